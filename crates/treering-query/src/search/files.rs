//! The matches in any version of one repository's files.

use std::collections::BTreeSet;
use std::rc::Rc;

use hashbrown::HashMap;
use treering_code::TestCode;
use treering_dag::{Dag, EntryDiff, NodeId};
use treering_db::{BlobTree, CommitId, Nodes, Repo, RepoRecords, Result};
use treering_search::{Found, Hit, Index, Limits, Matcher};
use treering_syntax::{Encoding, Language, Offsets, ParseSettings, Parser, PathFilter, Source, is_test_path};

use super::options::SearchOptions;
use super::question::{Question, stopped};
use super::rows::CodeMatch;
use super::wanted::Wanted;
use crate::Queries;
use crate::references::Tie;

/// A file version that was searched.
#[derive(Clone, Copy)]
pub(super) struct Version {
    pub tree: BlobTree,
    /// The tree that was searched, if that is not the scanned record: it was fetched, or an earlier release's was parsed again.
    node: Option<NodeId>,
    /// Those of each pattern.
    pub hits: [Option<Hit>; 2],
}

/// A path with its versions before and after. One that is not searched is as if it were not there.
pub(super) struct ChangedFile {
    pub entry: EntryDiff,
    pub versions: [Option<Version>; 2],
    /// Whether one of them was not parsed, so that the other's matches only seem to come or go.
    pub is_partial: bool,
}

impl ChangedFile {
    /// Those of one pattern, before and after.
    pub(super) fn hits(&self, pattern: usize) -> [Option<Hit>; 2] {
        self.versions.map(|version| version?.hits[pattern])
    }
}

enum Read {
    Searched(Version),
    Unwanted,
    NotParsed,
}

pub(super) struct Files<'a> {
    pub db: &'a Queries,
    pub repo: &'a Repo,
    pub records: &'a RepoRecords,
    /// If the records are not loaded, what fetches each tree that is searched.
    nodes: Option<&'a Nodes>,
    pub dag: &'a Dag,
    pub matcher: Matcher<'a>,
    /// One for each pattern.
    pub indexes: Vec<Index<'a>>,
    /// The paths of which a version was not parsed.
    pub unread: BTreeSet<String>,
    pub question: &'a Question,
    /// The declaration that each hole of these names must denote.
    pub ties: Vec<(&'a str, Tie)>,
    /// The first parent of the commit at hand, and that commit.
    pub sides: [Option<i64>; 2],
    /// Whether any use of a tied name could not be bound.
    pub has_unbound: bool,
    pub wanted: Wanted,
    /// By the record of the stored tree.
    test_code: HashMap<u32, Rc<TestCode>>,
    trees: HashMap<String, Vec<BlobTree>>,
    parser: Parser<'a>,
    /// By the record of the stored tree.
    reparsed: HashMap<u32, Option<NodeId>>,
    /// Those of the last tree in another encoding than UTF-8.
    offsets: Option<((u32, Encoding), Offsets)>,
}

impl<'a> Files<'a> {
    /// About what an entry of `trees` takes, and a row beside its text.
    const BLOB_BYTES: usize = 200;
    const ROW_BYTES: usize = 1000;

    /// Tests all records that are loaded.
    pub(super) fn scan(
        db: &'a Queries,
        repo: &'a Repo,
        (records, nodes, dag): (&'a RepoRecords, Option<&'a Nodes>, &'a Dag),
        question: &'a Question,
        options: &SearchOptions,
        limits: Limits,
    ) -> Result<Self> {
        let (mut matcher, mut indexes) = (Matcher::new(dag, limits), Vec::new());
        matcher.hold(records.table.bytes()).map_err(stopped)?;
        for pattern in &question.patterns {
            let mut index = Index::new(pattern, question.inside.as_ref());
            index.scan(&mut matcher, &records.table).map_err(stopped)?;
            matcher.hold(index.bytes()).map_err(stopped)?;
            indexes.push(index);
        }
        Ok(Self {
            db,
            repo,
            records,
            nodes,
            dag,
            matcher,
            indexes,
            unread: BTreeSet::new(),
            question,
            ties: Vec::new(),
            sides: [None; 2],
            has_unbound: false,
            wanted: Wanted::new(db, repo.id, question.paths.clone(), options)?,
            test_code: HashMap::new(),
            trees: HashMap::new(),
            parser: Parser::new(dag, ParseSettings { max_file_size: u64::MAX, ..ParseSettings::default() }),
            reparsed: HashMap::new(),
            offsets: None,
        })
    }

    fn node(&self, record: u32) -> Result<NodeId> {
        self.nodes.map_or_else(|| Ok(self.records.table.node(self.dag, record)?), |nodes| nodes.node(self.db, record))
    }

    /// All files of a commit, by path.
    pub(super) fn entries(&self, commit: CommitId) -> Result<Vec<EntryDiff>> {
        let root = self.db.root_number(commit)?;
        if self.nodes.is_none() {
            return Ok(self.records.table.changed_entries([None, Some(root)])?);
        }
        let mut all = self.dag.node(self.node(root)?).entries();
        all.sort_unstable();
        Ok(all.into_iter().map(|(path, blob)| EntryDiff { path, blobs: [None, Some(blob)] }).collect())
    }

    /// Takes other paths, before any file was read.
    pub(super) fn keep_only(&mut self, paths: PathFilter) {
        self.wanted.paths = paths;
    }

    pub(super) fn changed(&mut self, entries: Vec<EntryDiff>) -> Result<Vec<ChangedFile>> {
        self.matcher.check(0).map_err(stopped)?;
        let mut files = Vec::with_capacity(entries.len());
        for entry in entries {
            let (mut versions, mut is_partial) = ([None; 2], false);
            for (version, blob) in versions.iter_mut().zip(&entry.blobs) {
                match blob.as_ref().map(|blob| self.read(&entry.path, blob)).transpose()? {
                    Some(Read::Searched(found)) => *version = Some(found),
                    Some(Read::NotParsed) => is_partial = true,
                    Some(Read::Unwanted) | None => {}
                }
            }
            if is_partial {
                self.unread.insert(entry.path.clone());
            }
            files.push(ChangedFile { entry, versions, is_partial });
        }
        Ok(files)
    }

    fn read(&mut self, path: &str, blob: &str) -> Result<Read> {
        if !self.wanted.has(path, blob) {
            return Ok(Read::Unwanted);
        }
        let is_searched = |language| self.question.languages.contains(&language);
        let Some(tree) = self.tree(path, blob)? else {
            let is_code = Language::of_path_among(path, &self.question.languages).is_some();
            return Ok(if is_code { Read::NotParsed } else { Read::Unwanted });
        };
        if !is_searched(tree.language) {
            return Ok(Read::Unwanted);
        }
        let mut version = Version { tree, node: None, hits: [None; 2] };
        if !tree.is_current {
            let Some(root) = self.reparse(tree)? else { return Ok(Read::NotParsed) };
            version.node = Some(root);
        } else if self.nodes.is_some() {
            version.node = Some(self.node(tree.root)?);
            self.matcher.check(self.indexes[0].bytes()).map_err(stopped)?;
        }
        for (index, hit) in self.indexes.iter_mut().zip(&mut version.hits) {
            *hit = match version.node {
                Some(root) => index.of_tree(&mut self.matcher, self.dag.node(root)).map_err(stopped)?,
                None => index.of_record(tree.root),
            };
        }
        Ok(Read::Searched(version))
    }

    /// The blob's tree in the language that mining gave it at this path.
    fn tree(&mut self, path: &str, blob: &str) -> Result<Option<BlobTree>> {
        if !self.trees.contains_key(blob) {
            self.matcher.hold(Self::BLOB_BYTES).map_err(stopped)?;
            self.trees.insert(blob.into(), self.records.trees(self.db, blob)?);
        }
        let trees = &self.trees[blob];
        let mut language = Language::of_path_among(path, &Vec::from_iter(trees.iter().map(|tree| tree.language)));
        if language.is_none() && !trees.is_empty() {
            // A first line or an attribute named it, or else the same bytes are code at another path.
            let sql = "SELECT language FROM _files, (SELECT id AS wanted FROM _paths WHERE path = ?1)
                       WHERE parsed AND ((new_path, new_blob) = (wanted, ?2) OR (old_path, old_blob) = (wanted, ?2))";
            let name: Option<Option<String>> = self.db.first(sql, (path, blob), |row| row.get(0))?;
            language = name.flatten().and_then(|name| Language::named(&name));
        }
        let own = trees.iter().filter(|tree| Some(tree.language) == language);
        Ok(own.min_by_key(|tree| !tree.is_current).copied())
    }

    fn reparse(&mut self, tree: BlobTree) -> Result<Option<NodeId>> {
        if let Some(&known) = self.reparsed.get(&tree.root) {
            return Ok(known);
        }
        let text = self.dag.node(self.node(tree.root)?).print();
        let root = self.parser.parse(tree.language, &text).ok().map(|source| source.root);
        self.reparsed.insert(tree.root, root);
        Ok(root)
    }

    /// The tests inside one side of a file, if the question tells tests from other code and the path does not.
    pub(super) fn tests_inside(&mut self, file: &ChangedFile, side: usize) -> Result<Option<Rc<TestCode>>> {
        let is_asked = self.wanted.tests.is_some() && !is_test_path(&file.entry.path);
        let Some(version) = file.versions[side].filter(|_| is_asked) else { return Ok(None) };
        if !self.test_code.contains_key(&version.tree.root) {
            self.test_code.insert(version.tree.root, TestCode::of(self.dag, self.source(version)?.root).into());
        }
        Ok(self.test_code.get(&version.tree.root).cloned())
    }

    /// The number of wanted matches of the only pattern in one side of a file.
    pub(super) fn count(&mut self, file: &ChangedFile, side: usize) -> Result<u64> {
        let Some(hit) = file.hits(0)[side] else { return Ok(0) };
        Ok(match self.tests_inside(file, side)? {
            Some(tests) if !tests.is_empty() => {
                let all = self.indexes[0].list(&mut self.matcher, 0, hit).map_err(stopped)?;
                all.iter().filter(|one| Some(tests.has(one.range().start)) == self.wanted.tests).count() as u64
            }
            Some(_) if self.wanted.tests == Some(true) => 0,
            _ => self.indexes[0].count(Some(hit)).into(),
        })
    }

    /// A version's whole tree.
    pub(super) fn source(&self, version: Version) -> Result<Source> {
        let root = version.node.map_or_else(|| self.node(version.tree.root), Ok)?;
        Ok(Source { root, encoding: version.tree.encoding, error_line: None })
    }

    /// The rows for matches of one pattern, on one side of some files.
    pub(super) fn rows(
        &mut self,
        pattern: usize,
        files: &[ChangedFile],
        side: usize,
        found: &[Found],
    ) -> Result<Vec<CodeMatch>> {
        let (names, mut rows) = (self.question.patterns[pattern].names(), Vec::with_capacity(found.len()));
        for one @ Found { matched, .. } in found {
            let ChangedFile { entry, versions, .. } = &files[one.file];
            let (Some(version), Some(blob)) = (versions[side], &entry.blobs[side]) else { continue };
            let holes_len: usize = matched.holes.iter().map(|hole| hole.range.len()).sum();
            self.matcher.hold_answer(Self::ROW_BYTES + matched.range.len() + holes_len).map_err(stopped)?;
            let holes =
                matched.holes.iter().map(|hole| (names[hole.slot].clone(), matched.text(self.dag, &hole.range)));
            let holes = holes.collect();
            let [start, end] = self.stored_offsets(version, [one.range().start, one.range().end])?;
            rows.push(CodeMatch {
                repo: self.repo.name.clone(),
                path: entry.path.clone(),
                blob: blob.clone(),
                language: version.tree.language.name(),
                start,
                end,
                line: one.line,
                text: matched.text(self.dag, &matched.range),
                holes,
            });
        }
        Ok(rows)
    }

    /// From offsets in a version's text to those in its bytes.
    fn stored_offsets(&mut self, version: Version, in_text: [u32; 2]) -> Result<[u32; 2]> {
        let key = (version.tree.root, version.tree.encoding);
        if key.1 == Encoding::UTF_8 {
            return Ok(in_text);
        }
        let offsets = match self.offsets.take() {
            Some((known, offsets)) if known == key => offsets,
            _ => self.source(version)?.offsets(self.dag),
        };
        let (_, offsets) = self.offsets.insert((key, offsets));
        Ok(in_text.map(|offset| offsets.stored(offset)))
    }
}
