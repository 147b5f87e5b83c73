//! A diff with its files and declarations, which can say where each of its nodes stands.

use std::cell::OnceCell;

use treering_code::Outline;
use treering_dag::{Kind, New, Old, Place, View};
use treering_diff::{Declarations, Diff};
use treering_syntax::Offsets;

use crate::{FileChange, Name, Named, Side, Slot};

/// A node's place in a file, which outlives the trees of its diff.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// The index of its file in the commit.
    pub file: u32,
    /// Its post-order index in that file.
    pub node: u32,
    /// Its first byte, in the file as it is stored.
    pub start: u32,
    /// The byte after its last.
    pub end: u32,
    /// Its first line, from 1.
    pub line: u32,
    /// Its content's hash.
    pub hash: i64,
    /// Its label, if it has one.
    pub label: Option<Box<str>>,
}

impl Location {
    /// Its place again, or `None` if the trees lack it. `file` gives the node of a file.
    pub(crate) fn place<S>(
        &self,
        view: &View<'_, S>,
        file: impl FnOnce(usize) -> Option<Place<S>>,
    ) -> Option<Place<S>> {
        view.span(file(self.file as usize)?).nth(self.node as usize).map(Place::new)
    }
}

/// What analyses and storage read of one change.
pub struct Compared<'a, 'd> {
    /// The changed files.
    pub files: &'a [FileChange],
    /// Their diff.
    pub diff: &'a Diff<'d>,
    /// Their declarations, and what became of them.
    pub declarations: Declarations<'a, 'd>,
    /// For each file, those of its old and its new version.
    offsets: Vec<[OnceCell<Offsets>; 2]>,
    pub(crate) old_slots: Vec<Slot>,
    pub(crate) new_slots: Vec<Slot>,
}

/// The slots of one side's declarations, which stand file by file.
fn slots<S>(outline: &Outline<'_, '_, S>, side: Side, file_of: impl Fn(Place<S>) -> usize) -> Vec<Slot> {
    let mut slots: Vec<Slot> = Vec::with_capacity(outline.all.len());
    for declaration in &outline.all {
        let file = file_of(declaration.place) as u32;
        let index = slots.last().filter(|last| last.file == file).map_or(0, |last| last.index + 1);
        slots.push(Slot { side, file, index });
    }
    slots
}

fn annotated<S>(outline: &Outline<'_, '_, S>, place: Place<S>, locate: impl Fn(Place<S>) -> Location) -> Location {
    let annotations = outline.index_of(place).into_iter().flat_map(|index| outline.annotations(index));
    annotations.map(&locate).fold(locate(place), |whole, first| Location {
        start: first.start,
        line: first.line,
        hash: whole.hash.rotate_left(5) ^ first.hash,
        ..whole
    })
}

impl<'a, 'd> Compared<'a, 'd> {
    /// Reads the declarations off a diff of these files.
    pub fn new(diff: &'a Diff<'d>, files: &'a [FileChange]) -> Self {
        let (trees, declarations) = (diff.trees(), Declarations::of(diff));
        Self {
            old_slots: slots(&declarations.old, Side::Old, |a| trees.locate_old(a).0),
            new_slots: slots(&declarations.new, Side::New, |b| trees.locate_new(b).0),
            offsets: files.iter().map(|_| Default::default()).collect(),
            files,
            diff,
            declarations,
        }
    }

    /// Where an old node stands.
    pub fn locate_old(&self, place: Place<Old>) -> Location {
        self.locate(&self.diff.trees().old, Side::Old, place, self.diff.trees().locate_old(place))
    }

    /// Where a new node stands.
    pub fn locate_new(&self, place: Place<New>) -> Location {
        self.locate(&self.diff.trees().new, Side::New, place, self.diff.trees().locate_new(place))
    }

    /// Where an old node stands. A declaration takes in the annotations before it.
    pub fn span_old(&self, place: Place<Old>) -> Location {
        annotated(&self.declarations.old, place, |part| self.locate_old(part))
    }

    /// The same for a new node.
    pub fn span_new(&self, place: Place<New>) -> Location {
        annotated(&self.declarations.new, place, |part| self.locate_new(part))
    }

    /// The declaration with this index in the old outline.
    pub fn old_declaration(&self, index: usize) -> Named {
        Named { slot: self.old_slots[index], name: Name::of(&self.declarations.old, index) }
    }

    /// The declaration with this index in the new outline.
    pub fn new_declaration(&self, index: usize) -> Named {
        Named { slot: self.new_slots[index], name: Name::of(&self.declarations.new, index) }
    }

    fn locate<S>(&self, view: &View<'_, S>, side: Side, place: Place<S>, (file, node): (usize, u32)) -> Location {
        let offsets = self.offsets[file][side as usize].get_or_init(|| {
            let source = self.files[file].version(side).and_then(|version| version.source);
            source.map(|source| source.offsets(view.dag())).unwrap_or_default()
        });
        let (range, shared) = (view.text_range(place), view.node(place));
        // A file's hash is that of its content, whatever its path.
        let content = if shared.kind() == Kind::FILE { view.node(Place::new(place.0 - 1)) } else { shared };
        Location {
            file: file as u32,
            node,
            start: offsets.stored(range.start),
            end: offsets.stored(range.end),
            line: view.line(place),
            hash: content.hash() as i64,
            label: (!shared.raw_label().is_empty()).then(|| String::from_utf8_lossy(&shared.label()).into()),
        }
    }
}
