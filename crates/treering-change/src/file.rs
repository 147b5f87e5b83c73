//! The changed files of a commit or of two folders.

use treering_dag::Dag;
use treering_diff::{File, FilePair, Trees};
use treering_syntax::{Encoding, Language, Source, is_generated_code, is_generated_path};

use crate::Problem;

/// Before or after a change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Before.
    Old,
    /// After.
    New,
}

/// One side of a changed file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Version {
    /// Its path.
    pub path: String,
    /// An id that is equal for equal bytes: in a repository, git's.
    pub blob: String,
    /// git's mode for it, where that is known.
    pub mode: Option<u32>,
    /// Its syntax, if it was parsed.
    pub source: Option<Source>,
    /// Its text, if that is kept with no syntax. It takes no part in the diff.
    pub text: Option<Source>,
}

impl Version {
    /// One that is not read yet.
    pub fn new(path: String, blob: String, mode: Option<u32>) -> Self {
        Self { path, blob, mode, source: None, text: None }
    }

    /// The tree that prints it, with or without syntax.
    pub fn content(&self) -> Option<Source> {
        self.source.or(self.text)
    }

    /// Whether it is a commit of another repository.
    pub fn is_submodule(&self) -> bool {
        self.mode == Some(0o160_000)
    }

    pub(crate) fn file(&self) -> Option<File<'_>> {
        Some(File { path: &self.path, root: self.source?.root })
    }
}

/// What happened to a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// It is new.
    Added,
    /// It is gone.
    Deleted,
    /// It kept its path.
    Modified,
    /// It has another path, and maybe other content.
    Renamed,
}

impl Status {
    /// Its name in JSON and SQL.
    pub fn name(self) -> &'static str {
        ["added", "deleted", "modified", "renamed"][self as usize]
    }
}

/// A changed file.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FileChange {
    /// Its language, if it is to be parsed.
    pub language: Option<&'static Language>,
    /// Before.
    pub old: Option<Version>,
    /// After.
    pub new: Option<Version>,
    /// Whether it is generated or vendored, where the repository or the database says so.
    pub generated: Option<bool>,
}

impl FileChange {
    /// What happened to it.
    pub fn status(&self) -> Status {
        match (&self.old, &self.new) {
            (None, _) => Status::Added,
            (_, None) => Status::Deleted,
            (Some(old), Some(new)) if old.path == new.path => Status::Modified,
            _ => Status::Renamed,
        }
    }

    /// Its sides, the old one first.
    pub fn versions(&self) -> impl DoubleEndedIterator<Item = &Version> {
        self.old.iter().chain(&self.new)
    }

    /// One of its sides.
    pub fn version(&self, side: Side) -> Option<&Version> {
        match side {
            Side::Old => self.old.as_ref(),
            Side::New => self.new.as_ref(),
        }
    }

    /// Its last path.
    pub fn path(&self) -> &str {
        self.versions().next_back().map_or("", |version| &version.path)
    }

    /// Whether it takes part in the diff. With one side unread, the other would seem added or deleted.
    pub fn is_parsed(&self) -> bool {
        self.versions().all(|version| version.source.is_some())
    }

    /// Whether the text of each side is known.
    pub fn has_text(&self) -> bool {
        self.versions().all(|version| version.content().is_some())
    }

    /// Its two modes, if they are known and differ.
    pub fn mode_change(&self) -> Option<(u32, u32)> {
        self.old.as_ref()?.mode.zip(self.new.as_ref()?.mode).filter(|(old, new)| old != new)
    }

    /// Whether a program wrote it or it was copied in, going by its last version.
    pub fn is_generated(&self, dag: &Dag) -> bool {
        let source = self.versions().next_back().and_then(|version| version.source);
        self.generated.unwrap_or_else(|| {
            is_generated_path(self.path()) || source.is_some_and(|source| is_generated_code(dag.node(source.root)))
        })
    }

    /// Whether it is diffed by its lines, having no known language.
    pub fn is_plain_text(&self) -> bool {
        self.language.is_none() && self.has_text()
    }

    /// What a user should know about how it was read. `legacy` is the encoding that they named.
    pub fn problems(&self, legacy: Option<Encoding>) -> Vec<Problem> {
        let of =
            |version: &Version| version.source.iter().flat_map(|source| source.problems(legacy)).collect::<Vec<_>>();
        let mut reasons = self.new.as_ref().map(of).unwrap_or_default();
        for reason in self.old.as_ref().map(of).unwrap_or_default() {
            if !reasons.iter().any(|new| new.split(':').next() == reason.split(':').next()) {
                reasons.push(format!("{reason}, in the old version"));
            }
        }
        reasons.into_iter().map(|reason| Problem::new(Some(self.path()), reason)).collect()
    }

    /// Its two syntax trees, as the matchers take them.
    pub fn pair(&self) -> FilePair<'_> {
        let [old, new] = [&self.old, &self.new].map(|side| side.as_ref().filter(|_| self.is_parsed())?.file());
        FilePair { old, new }
    }
}

/// The trees to diff. A file's index in them is its index in `changes`.
pub fn trees_of<'d>(dag: &'d Dag, changes: &[FileChange]) -> Trees<'d> {
    Trees::of_files(dag, &changes.iter().map(FileChange::pair).collect::<Vec<_>>())
}
