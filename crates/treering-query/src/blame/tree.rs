//! The blame of every statement at one commit.
//!
//! The files are divided among threads. Each follows all of its statements in one pass, so a version is compared once, however
//! many files got code from it.

use std::sync::Arc;

use hashbrown::HashMap;
use rayon::prelude::*;
use treering_change::Version;
use treering_code::Outline;
use treering_dag::{Old, View};
use treering_db::{CommitId, NodeCache, Result};
use treering_files::in_parallel;
use treering_syntax::{Language, is_test_path};

use super::own_lines::own_lines;
use super::parts::{Blamed, blamed};
use super::steps::{IgnoreRevs, Steps};
use super::trace::{Goal, Trace, Tracer};
use crate::Queries;
use crate::references::Snapshot;

/// Files that stand side by side share code and commits, so this many go to one thread together.
const RUN: usize = 32;
/// What the nodes of all threads may take, and their pages of the database.
const NODE_BYTES: usize = 400 << 20;
const PAGE_BYTES: usize = 48 << 20;

/// A statement, a declaration or an entry, without those inside it.
pub(crate) struct Statement {
    pub line: u32,
    /// The lines of code that are its own. A line with the code of several counts for the first.
    pub lines: u32,
    pub kind: Arc<str>,
    /// The row of the declaration that it is, or that is around it.
    pub declaration: Option<u32>,
    pub is_test: bool,
    pub trace: Trace,
}

/// The statements of one file.
pub(crate) struct BlamedFile {
    pub path: String,
    pub blob: String,
    pub language: &'static Language,
    pub statements: Vec<Statement>,
}

impl Queries {
    /// A file's statements with no trace yet, and their places. `None` if it has no syntax tree.
    fn statements(
        &self,
        steps: &Steps<'_>,
        commit: CommitId,
        path: &str,
        blob: &str,
    ) -> Result<Option<(Version, BlamedFile, Vec<u32>)>> {
        let (version, Some(language)) = self.version(&steps.nodes, commit.repo, path, blob.into())? else {
            return Ok(None);
        };
        let (Some(source), Some((stored, rows))) =
            (version.source, self.outlined(commit.repo, self.reading_of(commit)?, path, blob)?)
        else {
            return Ok(None);
        };
        let view = View::<Old>::new(&steps.nodes.dag, source.root);
        let parts = Vec::from_iter(blamed(&view).into_iter().filter(|own| own.is_part));
        let lines = own_lines(view.node(view.root()), &Vec::from_iter(parts.iter().map(|own| own.place.0)));
        // Identities belong to the tree that mining made, which an earlier release may have read otherwise.
        let mined = View::<Old>::new(&steps.nodes.dag, steps.nodes.stored(self, &stored)?.root);
        let outline = Outline::new(if stored.is_current { &view } else { &mined });
        let (tests, mut kinds) = (outline.tests(path), HashMap::new());
        let statement = |(part, lines): (&Blamed<Old>, u32)| {
            let index = if stored.is_current {
                outline.enclosing(part.place)
            } else {
                outline.at_offset(view.text_range(part.place).start)
            };
            let node = view.node(part.place);
            Statement {
                line: view.line(part.place),
                lines,
                kind: kinds.entry(node.kind()).or_insert_with(|| Arc::<str>::from(&*node.info().name)).clone(),
                declaration: index.and_then(|index| rows.get(index).copied()),
                is_test: index.map_or_else(|| is_test_path(path), |index| tests[index]),
                trace: Trace::default(),
            }
        };
        let file = BlamedFile {
            path: path.into(),
            blob: blob.into(),
            language,
            statements: parts.iter().zip(lines).map(statement).collect(),
        };
        Ok(Some((version, file, parts.iter().map(|own| own.place.0).collect())))
    }

    fn blame_pass(&self, commit: CommitId, files: &[(&String, &String)]) -> Result<Vec<BlamedFile>> {
        let mut steps = Steps::new(self, commit.repo, &IgnoreRevs::default())?;
        let (mut tracer, mut all) = (Tracer::new(Goal::Life), Vec::new());
        for (path, blob) in files {
            self.goes_on()?;
            steps.make_room();
            if let Some((version, file, places)) = self.statements(&steps, commit, path, blob)? {
                tracer.start(&steps, Some(commit.id), &version, &places)?;
                all.push(file);
            }
        }
        while tracer.advance(&steps)? {
            steps.make_room();
        }
        let statements = all.iter_mut().flat_map(|file| &mut file.statements);
        statements.zip(tracer.finish(&steps)?).for_each(|(statement, trace)| statement.trace = trace);
        Ok(all)
    }

    /// The statements of each file of code at a commit that `is_wanted`, by path, and what the answer lacks.
    pub(crate) fn blame_tree(
        &self,
        commit: CommitId,
        is_wanted: impl Fn(&str) -> bool,
    ) -> Result<(Vec<BlamedFile>, Vec<String>)> {
        let snapshot = Snapshot::new(self, commit)?;
        let files = Vec::from_iter(snapshot.paths.iter().zip(&snapshot.blobs).filter(|file| is_wanted(file.0)));
        snapshot.note_lacking(snapshot.files().filter(|&file| is_wanted(snapshot.path(file))))?;
        let threads =
            std::thread::available_parallelism().map_or(1, usize::from).min(8).min(files.len().div_ceil(RUN)).max(1);
        let (path, patience) = (self.path(), &self.patience);
        let pass = |share: usize| {
            let db = Self::sharing(path, &NodeCache::of_size(NODE_BYTES / threads))?.waiting(patience)?;
            db.set_cache_size(PAGE_BYTES / threads)?;
            let own = Vec::from_iter(files.chunks(RUN).skip(share).step_by(threads).flatten().copied());
            db.transaction(|| db.blame_pass(commit, &own))
        };
        let shares: Vec<_> = in_parallel(|| (0..threads).into_par_iter().map(pass).collect::<Result<_>>())?;
        let mut all = Vec::from_iter(shares.into_iter().flatten());
        all.sort_by(|a, b| a.path.cmp(&b.path));
        let mut notes = Vec::from_iter(snapshot.finish()?);
        if all.iter().flat_map(|file| &file.statements).any(|own| own.trace.is_cut_short) {
            notes.push(
                "some code is older than the mined commits, and has the earliest of those; `boundary` marks it".into(),
            );
        }
        Ok((all, notes))
    }
}
