//! Looks into stored files by blob id, in bounded memory.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::HashMap;
use treering_code::TestCode;
use treering_dag::{Cache, Dag, Node, SyntaxId};
use treering_db::{Nodes, Result, StoredSource};
use treering_search::Limits;
use treering_syntax::{Encoding, Source, is_generated_code, is_generated_path};

use crate::{Interfaces, Notes, Queries};

/// A range of a blob's bytes.
#[derive(Clone, Debug)]
pub struct Slice {
    /// The blob's id.
    pub blob: String,
    /// The first byte.
    pub start: i64,
    /// The byte after the last. It may lie past the end.
    pub end: i64,
}

impl Slice {
    /// Its range in the file's UTF-8 text.
    pub(crate) fn text_range(&self, dag: &Dag, source: &Source) -> Range<u32> {
        let (offsets, len) = (source.offsets(dag), dag.node(source.root).text_len());
        let [start, end] =
            [self.start, self.end].map(|stored| offsets.text(stored.clamp(0, u32::MAX.into()) as u32).min(len));
        start.min(end)..end
    }

    fn text(&self, dag: &Dag, source: &Source) -> Option<String> {
        let range = self.text_range(dag, source);
        let (node, start) = dag.node(source.root).covering(range.clone());
        let text = node.print();
        let part = text.get((range.start - start) as usize..(range.end - start) as usize)?;
        Some(String::from_utf8_lossy(part).into())
    }
}

impl Queries {
    /// A slice's text, if its blob is stored.
    pub fn text_of(&self, slice: &Slice) -> Result<Option<String>> {
        let sources = self.sources_of(&slice.blob)?;
        let Some(stored) = sources.first() else { return Ok(None) };
        let nodes = self.nodes(stored.repo);
        Ok(slice.text(&nodes.dag, &nodes.stored(self, stored)?))
    }
}

/// The nodes that the last answer came from, with what was worked out of them.
struct Held {
    repo: i64,
    nodes: Arc<Nodes>,
    /// Trees of earlier releases that were parsed again, by blob.
    reparsed: HashMap<String, Option<Source>>,
    /// The hash last looked for, and how often it occurs in each subtree.
    counted: u64,
    counts: HashMap<SyntaxId, i64>,
}

impl Held {
    fn count(&mut self, source: Source, hash: u64) -> i64 {
        if std::mem::replace(&mut self.counted, hash) != hash {
            self.counts.clear();
        }
        let (root, counts) = (self.nodes.dag.node(source.root), &mut self.counts);
        let mut stack = vec![root];
        while let Some(&node) = stack.last() {
            let known = counts.contains_key(&node.syntax());
            let waiting = stack.len();
            stack.extend(node.children().filter(|child| !known && !counts.contains_key(&child.syntax())));
            if stack.len() == waiting {
                if !known {
                    let below: i64 = node.children().map(|child| counts[&child.syntax()]).sum();
                    counts.insert(node.syntax(), below + i64::from(node.hash() == hash));
                }
                stack.pop();
            }
        }
        counts[&root.syntax()]
    }
}

/// Serves SQL functions. It has a connection of its own, since the query's is busy.
pub struct Texts {
    pub(crate) db: Queries,
    /// What each search may spend.
    pub(crate) limits: Limits,
    pub(crate) interfaces: Interfaces,
    held: Option<Held>,
    /// The trees of the last few blobs: a row mostly asks for each of its two several times.
    recent: Cache<String, Arc<[StoredSource]>>,
    /// What was worked out of blobs.
    lines: Cache<String, Option<u32>>,
    tests: Cache<String, Arc<TestCode>>,
    /// What the answers so far lack.
    pub(crate) notes: Notes,
}

impl Texts {
    const RECENT: usize = 16;

    pub(crate) fn new(db: Queries) -> Self {
        Self {
            db,
            limits: Limits::default(),
            interfaces: Interfaces::default(),
            held: None,
            recent: Cache::new(Self::RECENT),
            lines: Cache::new(1 << 17),
            tests: Cache::new(1 << 16),
            notes: Notes::default(),
        }
    }

    fn sources_of(&mut self, blob: &str) -> Result<Arc<[StoredSource]>> {
        if let Some(sources) = self.recent.get(&blob.into()) {
            return Ok(sources);
        }
        let sources: Arc<[_]> = self.db.sources_of(blob)?.into();
        self.recent.put(blob.into(), sources.clone(), 1);
        Ok(sources)
    }

    /// The first of some trees that is in the repository held, or else the first of all.
    fn nearest<'s>(&self, sources: impl Iterator<Item = &'s StoredSource>) -> Option<&'s StoredSource> {
        sources.min_by_key(|stored| self.held.as_ref().is_none_or(|held| held.repo != stored.repo))
    }

    fn hold(&mut self, repo: i64) -> (&Queries, &mut Held) {
        let nodes = self.db.nodes(repo);
        self.held.take_if(|held| !Arc::ptr_eq(&held.nodes, &nodes));
        let new = || Held { repo, nodes, reparsed: HashMap::new(), counted: 0, counts: HashMap::new() };
        (&self.db, self.held.get_or_insert_with(new))
    }

    /// Any tree of a blob: all print the same.
    fn any_source(&mut self, blob: &str) -> Result<Option<(&Dag, Source)>> {
        let sources = self.sources_of(blob)?;
        let Some(stored) = self.nearest(sources.iter()) else { return Ok(None) };
        let (db, held) = self.hold(stored.repo);
        Ok(Some((&held.nodes.dag, held.nodes.stored(db, stored)?)))
    }

    /// Whether the file at a path is generated or vendored: as mining found it, or else by its path and its text.
    pub fn is_generated(&mut self, path: &str, blob: Option<&str>) -> Result<bool> {
        if let Some(stored) = self.db.was_generated(path, blob)? {
            return Ok(stored);
        }
        let source = blob.map(|blob| self.any_source(blob)).transpose()?.flatten();
        Ok(is_generated_path(path) || source.is_some_and(|(dag, source)| is_generated_code(dag.node(source.root))))
    }

    /// The length of a blob's text, if it is stored.
    pub fn size(&mut self, blob: &str) -> Result<Option<u32>> {
        Ok(self.any_source(blob)?.map(|(dag, source)| dag.node(source.root).text_len()))
    }

    /// The lines of a blob as git counts them, if its text is stored.
    pub(crate) fn lines(&mut self, blob: &str) -> Result<Option<u32>> {
        if let Some(known) = self.lines.get(&blob.into()) {
            return Ok(known);
        }
        let text = self.any_source(blob)?.map(|(dag, source)| dag.node(source.root).print());
        let count = text.map(|text| text.split_inclusive(|&byte| byte == b'\n').count() as u32);
        self.lines.put(blob.into(), count, 1);
        Ok(count)
    }

    /// Whether a byte of a blob lies in code that is marked as a test.
    pub(crate) fn is_marked_as_test(&mut self, blob: &str, start: u32) -> Result<bool> {
        let known = self.tests.get(&blob.into());
        if known.as_ref().is_some_and(|tests| tests.is_empty()) {
            return Ok(false);
        }
        let Some((dag, source)) = self.current(blob)? else { return Ok(false) };
        let tests = known.unwrap_or_else(|| TestCode::of(dag, source.root).into());
        let has_it = tests.has(source.offsets(dag).text(start));
        self.tests.put(blob.into(), tests, 1);
        Ok(has_it)
    }

    /// A parsed blob's tree as this build reads it, so that those of any two blobs can be compared.
    pub fn root(&mut self, blob: &str) -> Result<Option<Node<'_>>> {
        Ok(self.current(blob)?.map(|(dag, source)| dag.node(source.root)))
    }

    /// The same, with its DAG and its encoding.
    pub(crate) fn current(&mut self, blob: &str) -> Result<Option<(&Dag, Source)>> {
        let sources = self.sources_of(blob)?;
        let current = self.nearest(sources.iter().filter(|stored| stored.is_current));
        let Some(stored) = current.or(sources.first()) else { return Ok(None) };
        let (db, held) = self.hold(stored.repo);
        let source = match held.reparsed.get(blob) {
            Some(&source) => source,
            None => held.nodes.current(db, stored)?,
        };
        held.reparsed.extend((!stored.is_current).then(|| (blob.to_owned(), source)));
        Ok(source.map(|source| (&*held.nodes.dag, source)))
    }

    /// A slice's text, if its blob is stored.
    pub fn text(&mut self, slice: &Slice) -> Result<Option<String>> {
        Ok(self.any_source(&slice.blob)?.and_then(|(dag, source)| slice.text(dag, &source)))
    }

    /// For each stored offset in a slice, how many characters of the slice stand before it.
    pub(crate) fn character_counter(&mut self, slice: &Slice) -> Result<Box<dyn Fn(u32) -> u32>> {
        let text = self.text(slice)?.unwrap_or_default();
        let start = slice.start as u32;
        Ok(match self.any_source(&slice.blob)? {
            Some((dag, source)) if !text.is_ascii() || source.encoding != Encoding::UTF_8 => {
                let offsets = source.offsets(dag);
                let starts: Vec<_> =
                    text.char_indices().map(|(at, _)| offsets.stored(offsets.text(start) + at as u32)).collect();
                Box::new(move |stored| starts.partition_point(|&at| at < stored) as u32)
            }
            _ => Box::new(move |stored| stored - start),
        })
    }

    /// The smallest subtree around each of two slices, in the latest reading of a repository that has both.
    pub fn subtrees(&mut self, slices: &[Slice; 2]) -> Result<Option<[Node<'_>; 2]>> {
        let (olds, news) = (self.sources_of(&slices[0].blob)?, self.sources_of(&slices[1].blob)?);
        let partner = |old: &StoredSource| news.iter().find(|new| (new.repo, new.reading) == (old.repo, old.reading));
        let Some(old) = self.nearest(olds.iter().filter(|old| partner(old).is_some())) else { return Ok(None) };
        let Some(new) = partner(old) else { return Ok(None) };
        let (db, Held { nodes, .. }) = self.hold(old.repo);
        let sources = [nodes.stored(db, old)?, nodes.stored(db, new)?];
        let dag = &nodes.dag;
        Ok(Some(
            [0, 1].map(|side| dag.node(sources[side].root).covering(slices[side].text_range(dag, &sources[side])).0),
        ))
    }

    /// How many subtrees of a blob have this hash, which any of its readings may have given.
    pub(crate) fn occurrences(&mut self, blob: &str, hash: u64) -> Result<i64> {
        let sources = self.sources_of(blob)?;
        let Some(repo) = self.nearest(sources.iter()).map(|stored| stored.repo) else { return Ok(0) };
        let (db, held) = self.hold(repo);
        let mut most = 0;
        for stored in sources.iter().filter(|stored| stored.repo == repo) {
            let source = held.nodes.stored(db, stored)?;
            most = most.max(held.count(source, hash));
        }
        Ok(most)
    }
}
