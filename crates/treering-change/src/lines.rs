//! What changed in a file, counted in lines as git counts them.

use treering_dag::Dag;
use treering_syntax::{LineRange, Source, TextDiff};

use crate::{FileChange, Version};

/// Lines that were replaced by others, as in the header of `git diff -U0`: an empty side names the line before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hunk {
    /// The first line before, from 1, and how many there are.
    pub old: [u32; 2],
    /// The same after.
    pub new: [u32; 2],
}

/// One file's hunks, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LineDiff(pub Vec<Hunk>);

impl From<&TextDiff> for LineDiff {
    fn from(diff: &TextDiff) -> Self {
        let side =
            |LineRange { lines, .. }: &LineRange| [lines.start + u32::from(!lines.is_empty()), lines.len() as u32];
        Self(diff.0.iter().map(|[old, new]| Hunk { old: side(old), new: side(new) }).collect())
    }
}

impl LineDiff {
    /// That of a file, if the text of each of its sides is known. `text` gives a side's.
    pub fn of_file(file: &FileChange, text: impl Fn(&Version, Source) -> Vec<u8>) -> Option<Self> {
        if !file.has_text() {
            return None;
        }
        if file.old.as_ref().zip(file.new.as_ref()).is_some_and(|(old, new)| old.blob == new.blob) {
            return Some(Self::default());
        }
        let side = |side: &Option<Version>| side.as_ref().and_then(|version| Some(text(version, version.content()?)));
        let [old, new] = [&file.old, &file.new].map(side).map(Option::unwrap_or_default);
        Some(Self::from(&TextDiff::new(&old, &new)))
    }

    /// The same, from the text of its trees.
    pub fn of_stored(dag: &Dag, file: &FileChange) -> Option<Self> {
        Self::of_file(file, |_, source| dag.node(source.root).print())
    }

    /// The lines added, and those deleted.
    pub fn counts(&self) -> [u32; 2] {
        self.0.iter().fold([0, 0], |[added, deleted], hunk| [added + hunk.new[1], deleted + hunk.old[1]])
    }
}
