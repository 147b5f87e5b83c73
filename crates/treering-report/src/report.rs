//! A diff that owns its trees.

use std::sync::Arc;

use serde::Serialize;
use treering_dag::Dag;
use treering_diff::{Diff, Edit, MatchSettings, Pair, ReplayError, Stats, Trees};
use treering_syntax::JsonTree;

use crate::{DeclarationName, FileChange, trees_of};

/// Something that kept a file or a commit from being diffed in full.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct Problem {
    /// The file, unless it concerns the whole commit.
    pub path: Option<String>,
    /// A category, a colon, and what happened.
    pub reason: String,
}

impl Problem {
    #[doc(hidden)]
    pub fn new(path: Option<&str>, reason: impl Into<String>) -> Self {
        Self { path: path.map(Into::into), reason: reason.into() }
    }
}

/// A commit's metadata.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, utoipa::ToSchema)]
#[non_exhaustive]
pub struct Commit {
    /// Its id, in hexadecimal.
    pub sha: String,
    /// Its parents' ids.
    pub parents: Vec<String>,
    /// Who wrote the change.
    pub author_name: String,
    /// Their address.
    pub author_email: String,
    /// When, in Unix seconds.
    pub author_time: i64,
    /// When it was committed, in Unix seconds.
    pub commit_time: i64,
    /// The whole message.
    pub message: String,
}

/// The difference between two files, two folders, or a commit and its parent.
pub struct Report {
    pub(crate) dag: Arc<Dag>,
    pub(crate) files: Vec<FileChange>,
    /// Set for two bare trees, whose `files` then only give names.
    pub(crate) bare: Option<(JsonTree, JsonTree)>,
    pub(crate) script: Vec<Edit>,
    pub(crate) extra: Vec<Pair>,
    pub(crate) judged: Vec<crate::Judged>,
    /// The one declaration to print, before and after.
    pub(crate) focus: Option<(Option<DeclarationName>, Option<DeclarationName>)>,
    pub(crate) commit: Option<Commit>,
    pub(crate) problems: Vec<Problem>,
    /// Set for two single files, whose names make no edit.
    pub(crate) nameless: bool,
}

impl Report {
    fn unmatched(dag: impl Into<Arc<Dag>>, files: Vec<FileChange>, problems: Vec<Problem>) -> Self {
        Self {
            dag: dag.into(),
            files,
            bare: None,
            script: Vec::new(),
            extra: Vec::new(),
            judged: Vec::new(),
            focus: None,
            commit: None,
            problems,
            nameless: false,
        }
    }

    fn matched(mut self, settings: &MatchSettings) -> Self {
        let diff = Diff::compute(self.trees(), settings);
        let (script, extra, problem) = (diff.edits().to_vec(), diff.extra_pairs().to_vec(), diff.problem());
        drop(diff);
        (self.script, self.extra) = (script, extra);
        self.problems.extend(problem.map(|reason| Problem::new(None, reason)));
        self
    }

    /// Diffs the changed files of two folders.
    #[doc(hidden)]
    pub fn of_files(
        dag: impl Into<Arc<Dag>>,
        files: Vec<FileChange>,
        problems: Vec<Problem>,
        settings: &MatchSettings,
    ) -> Self {
        Self::unmatched(dag, files, problems).matched(settings)
    }

    /// Diffs two files by their content alone.
    #[doc(hidden)]
    pub fn of_one_file(dag: Dag, file: FileChange, problems: Vec<Problem>, settings: &MatchSettings) -> Self {
        Self { nameless: true, ..Self::unmatched(dag, vec![file], problems) }.matched(settings)
    }

    /// Diffs two bare trees. `names` gives their paths.
    #[doc(hidden)]
    pub fn of_trees(dag: Dag, names: FileChange, trees: (JsonTree, JsonTree), settings: &MatchSettings) -> Self {
        Self { bare: Some(trees), nameless: true, ..Self::unmatched(dag, vec![names], Vec::new()) }.matched(settings)
    }

    /// A stored commit, if its script fits its files.
    #[doc(hidden)]
    pub fn of_commit(
        dag: Arc<Dag>,
        commit: Commit,
        files: Vec<FileChange>,
        problems: Vec<Problem>,
        (script, extra): (Vec<Edit>, Vec<Pair>),
    ) -> Result<Self, ReplayError> {
        Diff::from_script(trees_of(&dag, &files), script.clone(), Vec::new())?;
        Ok(Self { script, extra, commit: Some(commit), ..Self::unmatched(dag, files, problems) })
    }

    /// The same report, whose text shows only the lines of one declaration.
    #[doc(hidden)]
    #[must_use]
    pub fn focused(self, old: Option<DeclarationName>, new: Option<DeclarationName>) -> Self {
        Self { focus: Some((old, new)), ..self }
    }

    fn trees(&self) -> Trees<'_> {
        if let Some((old, new)) = &self.bare {
            return Trees::of_roots(&self.dag, (old.root, old.ranges.clone()), (new.root, new.ranges.clone()));
        }
        let mut pairs: Vec<_> = self.files.iter().map(FileChange::pair).collect();
        if self.nameless {
            pairs.iter_mut().flat_map(|pair| pair.old.iter_mut().chain(&mut pair.new)).for_each(|file| file.path = "");
        }
        Trees::of_files(&self.dag, &pairs)
    }

    pub(crate) fn diff(&self) -> Diff<'_> {
        Diff::from_script(self.trees(), self.script.clone(), self.extra.clone())
            .expect("each constructor makes or checks the script")
    }

    /// Whether running the script on the old trees gives the new ones.
    #[doc(hidden)]
    pub fn replays(&self) -> bool {
        self.diff().replay().is_ok()
    }

    /// The changed files.
    #[doc(hidden)]
    pub fn files(&self) -> &[FileChange] {
        &self.files
    }

    /// The bytes of one of their versions, if it was parsed.
    #[doc(hidden)]
    pub fn bytes(&self, version: &crate::Version) -> Option<Vec<u8>> {
        version.source.map(|source| source.bytes(&self.dag))
    }

    /// The script's actions, counted.
    pub fn stats(&self) -> Stats {
        Stats::of(&self.script)
    }

    /// The commit, if this is one.
    pub fn commit(&self) -> Option<&Commit> {
        self.commit.as_ref()
    }

    /// What could not be diffed in full.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }
}
