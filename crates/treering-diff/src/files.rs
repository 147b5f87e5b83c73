//! The two trees of a diff.
//!
//! For files, each tree is a folder of `file` nodes, each labelled with its whole path and
//! holding its syntax tree. A renamed or moved file is thus one update.

use std::ops::Range;

use treering_dag::{Dag, Kind, Layout, New, NodeId, Old, Place, View};

use crate::Pair;

/// One version of a file.
#[derive(Clone, Copy, Debug)]
pub struct File<'a> {
    /// Its path.
    pub path: &'a str,
    /// Its syntax tree.
    pub root: NodeId,
}

/// A changed file. An added one has no `old`, a deleted one no `new`.
#[derive(Clone, Copy, Debug)]
pub struct FilePair<'a> {
    /// Before.
    pub old: Option<File<'a>>,
    /// After.
    pub new: Option<File<'a>>,
}

/// The `file` nodes of one side, each with the index of its [`FilePair`].
struct Files<S>(Vec<(Place<S>, usize)>);

impl<S> Files<S> {
    fn build<'d, 'a>(dag: &'d Dag, files: impl Iterator<Item = Option<File<'a>>>) -> (View<'d, S>, Self) {
        let mut layout = Layout::default();
        let (indexes, nodes): (Vec<_>, Vec<_>) = files
            .enumerate()
            .filter_map(|(index, file)| Some((index, file?)))
            .map(|(index, file)| (index, dag.intern(Kind::FILE, layout.start(file.path).bytes(), &[file.root])))
            .unzip();
        let view = View::new(dag, dag.intern(Kind::DIRECTORY, b"", &nodes));
        let files = view.children(view.root()).zip(indexes).collect();
        (view, Self(files))
    }

    fn locate(&self, place: Place<S>) -> (usize, u32) {
        let at = self.0.partition_point(|file| file.0.0 < place.0);
        let first = at.checked_sub(1).map_or(0, |previous| self.0[previous].0.0 + 1);
        (self.0.get(at).map_or(0, |file| file.1), place.0 - first)
    }

    fn get(&self, file: usize) -> Option<Place<S>> {
        self.0.binary_search_by_key(&file, |file| file.1).ok().map(|at| self.0[at].0)
    }
}

/// What is to be diffed.
pub struct Trees<'d> {
    /// Before.
    pub old: View<'d, Old>,
    /// After.
    pub new: View<'d, New>,
    /// `None` for two bare trees.
    files: Option<(Files<Old>, Files<New>)>,
}

impl<'d> Trees<'d> {
    /// The changed files of a commit. Files that did not change are left out, which pins them.
    pub fn of_files(dag: &'d Dag, pairs: &[FilePair<'_>]) -> Self {
        let (old, old_files) = Files::build(dag, pairs.iter().map(|pair| pair.old));
        let (new, new_files) = Files::build(dag, pairs.iter().map(|pair| pair.new));
        Self { old, new, files: Some((old_files, new_files)) }
    }

    /// Two bare trees, each with its nodes' text ranges in post-order.
    pub fn of_roots(dag: &'d Dag, old: (NodeId, Vec<Range<u32>>), new: (NodeId, Vec<Range<u32>>)) -> Self {
        Self {
            old: View::new(dag, old.0).with_ranges(old.1),
            new: View::new(dag, new.0).with_ranges(new.1),
            files: None,
        }
    }

    /// The index of an old place's [`FilePair`], and its post-order index in that file.
    pub fn locate_old(&self, place: Place<Old>) -> (usize, u32) {
        self.files.as_ref().map_or((0, place.0), |files| files.0.locate(place))
    }

    /// The index of a new place's [`FilePair`], and its post-order index in that file.
    pub fn locate_new(&self, place: Place<New>) -> (usize, u32) {
        self.files.as_ref().map_or((0, place.0), |files| files.1.locate(place))
    }

    /// The `file` node of the old side of the pair with this index.
    pub fn old_file(&self, index: usize) -> Option<Place<Old>> {
        self.files.as_ref()?.0.get(index)
    }

    /// The `file` node of the new side of the pair with this index.
    pub fn new_file(&self, index: usize) -> Option<Place<New>> {
        self.files.as_ref()?.1.get(index)
    }

    /// Whether the roots are folders that only hold the files together.
    pub(crate) fn has_files(&self) -> bool {
        self.files.is_some()
    }

    /// Whether a place is the root of an old syntax tree.
    pub(crate) fn is_old_root(&self, place: Place<Old>) -> bool {
        self.old.parent(place).is_none_or(|parent| self.old.kind(parent) == Kind::FILE)
    }

    /// The roots of the old syntax trees.
    pub(crate) fn old_roots(&self) -> Vec<Place<Old>> {
        self.files.as_ref().map_or(vec![self.old.root()], |files| files.0.0.iter().map(|file| below(file.0)).collect())
    }

    /// The roots of the new syntax trees.
    pub(crate) fn new_roots(&self) -> Vec<Place<New>> {
        self.files.as_ref().map_or(vec![self.new.root()], |files| files.1.0.iter().map(|file| below(file.0)).collect())
    }

    /// The pairs that every matcher starts from: the two roots, and each file with its other version.
    pub(crate) fn pinned(&self) -> Vec<Pair> {
        let mut pairs = vec![(self.old.root(), self.new.root())];
        for &(old, index) in self.files.iter().flat_map(|files| &files.0.0) {
            if let Some(new) = self.new_file(index) {
                pairs.extend([(old, new), (below(old), below(new))]);
            }
        }
        pairs
    }
}

/// A `file` node's only child.
fn below<S>(file: Place<S>) -> Place<S> {
    Place::new(file.0 - 1)
}
