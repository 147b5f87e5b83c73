//! A diff that owns its trees.

use std::sync::Arc;

use treering_dag::Dag;
use treering_diff::{Diff, Edit, MatchSettings, Pair, ReplayError, Stats, Trees};
use treering_syntax::JsonTree;

use crate::{Commit, FileChange, LineDiff, Problem, Status, Version, trees_of};

/// The difference between two files, two folders or two commits, whether it was computed or stored.
pub struct Changeset {
    dag: Arc<Dag>,
    commit: Option<Commit>,
    files: Vec<FileChange>,
    problems: Vec<Problem>,
    subject: Subject,
    script: Vec<Edit>,
    extra: Vec<Pair>,
}

/// What was compared.
enum Subject {
    Files,
    /// Two single files, whose names make no edit.
    Contents,
    /// Two trees without text. Their one file only gives names.
    Bare(JsonTree, JsonTree),
}

impl Changeset {
    fn unmatched(dag: Arc<Dag>, files: Vec<FileChange>, problems: Vec<Problem>, subject: Subject) -> Self {
        Self { dag, commit: None, files, problems, subject, script: Vec::new(), extra: Vec::new() }
    }

    fn matched(mut self, settings: &MatchSettings) -> Self {
        let diff = Diff::compute(self.trees(), settings);
        let (script, extra, problem) = (diff.edits().to_vec(), diff.extra_pairs().to_vec(), diff.problem());
        drop(diff);
        (self.script, self.extra) = (script, extra);
        self.problems.extend(problem.map(|reason| Problem::new(None, reason)));
        self
    }

    /// Diffs the changed files of two folders or commits.
    pub fn of_files(dag: Arc<Dag>, files: Vec<FileChange>, problems: Vec<Problem>, settings: &MatchSettings) -> Self {
        Self::unmatched(dag, files, problems, Subject::Files).matched(settings)
    }

    /// Diffs two files by their content alone.
    pub fn of_one_file(dag: Dag, file: FileChange, problems: Vec<Problem>, settings: &MatchSettings) -> Self {
        Self::unmatched(dag.into(), vec![file], problems, Subject::Contents).matched(settings)
    }

    /// Diffs two bare trees. `names` gives their paths.
    pub fn of_trees(dag: Dag, names: FileChange, (old, new): (JsonTree, JsonTree), settings: &MatchSettings) -> Self {
        Self::unmatched(dag.into(), vec![names], Vec::new(), Subject::Bare(old, new)).matched(settings)
    }

    /// A stored commit, if its script fits its files.
    pub fn of_commit(
        dag: Arc<Dag>,
        commit: Commit,
        files: Vec<FileChange>,
        problems: Vec<Problem>,
        (script, extra): (Vec<Edit>, Vec<Pair>),
    ) -> Result<Self, ReplayError> {
        Diff::from_script(trees_of(&dag, &files), script.clone(), Vec::new())?;
        Ok(Self { script, extra, commit: Some(commit), ..Self::unmatched(dag, files, problems, Subject::Files) })
    }

    /// The same as that of a commit.
    #[must_use]
    pub fn with_commit(self, commit: Commit) -> Self {
        Self { commit: Some(commit), ..self }
    }

    /// The diff of only the files that have a path which `keeps` passes. Code that left them is deleted.
    #[must_use]
    pub fn only(mut self, keeps: impl Fn(&str) -> bool, settings: &MatchSettings) -> Self {
        self.files.retain(|file| file.versions().any(|version| keeps(&version.path)));
        self.problems.retain(|problem| problem.path.as_deref().is_none_or(&keeps));
        self.matched(settings)
    }

    fn trees(&self) -> Trees<'_> {
        if let Subject::Bare(old, new) = &self.subject {
            return Trees::of_roots(&self.dag, (old.root, old.ranges.clone()), (new.root, new.ranges.clone()));
        }
        let mut pairs: Vec<_> = self.files.iter().map(FileChange::pair).collect();
        if self.is_nameless() {
            for file in pairs.iter_mut().flat_map(|pair| pair.old.iter_mut().chain(&mut pair.new)) {
                file.path = "";
            }
        }
        Trees::of_files(&self.dag, &pairs)
    }

    /// Its trees with their mapping and script.
    pub fn diff(&self) -> Diff<'_> {
        Diff::from_script(self.trees(), self.script.clone(), self.extra.clone())
            .expect("each constructor makes or checks the script")
    }

    /// The DAG that holds its files.
    pub fn dag(&self) -> &Dag {
        &self.dag
    }

    /// The commit, if this is one.
    pub fn commit(&self) -> Option<&Commit> {
        self.commit.as_ref()
    }

    /// The changed files.
    pub fn files(&self) -> &[FileChange] {
        &self.files
    }

    /// What could not be diffed in full.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// The script's actions, counted.
    pub fn stats(&self) -> Stats {
        Stats::of(&self.script)
    }

    /// The lines that one of its files gained and lost, if its text is known.
    pub fn line_counts(&self, file: &FileChange) -> Option<[u32; 2]> {
        LineDiff::of_stored(&self.dag, file).map(|lines| lines.counts())
    }

    /// Why a file's text is not known, in a word or two, such as `binary`.
    pub fn skipped(&self, file: &FileChange) -> Option<&str> {
        if file.has_text() {
            return None;
        }
        let is_own = |problem: &&Problem| file.versions().any(|version| problem.path.as_ref() == Some(&version.path));
        let problem = self.problems.iter().find(is_own).and_then(|problem| problem.reason.split(':').next());
        Some(problem.unwrap_or(if file.versions().any(Version::is_submodule) { "submodule" } else { "not parsed" }))
    }

    /// Whether it is of two single inputs, whose names make no edit.
    pub fn is_nameless(&self) -> bool {
        !matches!(self.subject, Subject::Files)
    }

    /// What happened to one of its files.
    pub fn status(&self, file: &FileChange) -> Status {
        match file.status() {
            Status::Renamed if self.is_nameless() => Status::Modified,
            status => status,
        }
    }

    /// Whether it is of two trees that came without their text.
    pub fn is_bare(&self) -> bool {
        matches!(self.subject, Subject::Bare(..))
    }
}
