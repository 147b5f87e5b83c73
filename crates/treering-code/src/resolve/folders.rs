//! The tree of folders that the files lie in.

use hashbrown::HashMap;

use super::types::FileId;
use crate::word::Word;

#[derive(Default)]
pub(super) struct Folder {
    pub parent: Option<u32>,
    pub name: Word,
    pub files: Vec<FileId>,
}

/// Folders go by their index. The first is the root.
pub(super) struct Folders {
    pub all: Vec<Folder>,
    /// The folder of each file.
    homes: Vec<u32>,
    below: HashMap<(u32, Word), u32>,
    /// By their name up to its first dot.
    by_stem: HashMap<Word, Vec<FileId>>,
    /// By their name, with `_` for `-`.
    by_name: HashMap<Word, Vec<u32>>,
}

/// A file's name.
pub(super) fn name_of(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The same up to its first dot.
pub(super) fn stem_of(path: &str) -> &str {
    name_of(path).split('.').next().unwrap_or_default()
}

impl Folders {
    pub(super) fn new(paths: &[String]) -> Self {
        let (homes, below, by_stem, by_name) = Default::default();
        let mut tree = Self { all: vec![Folder::default()], homes, below, by_stem, by_name };
        for (file, path) in (0..).map(FileId).zip(paths) {
            let mut home = 0;
            for part in path.rsplit_once('/').into_iter().flat_map(|(folders, _)| folders.split('/')) {
                let (next, name) = (tree.all.len() as u32, Word::of(part));
                let parent = std::mem::replace(&mut home, 0);
                home = *tree.below.entry((parent, name)).or_insert(next);
                if home == next {
                    tree.all.push(Folder { parent: Some(parent), name, files: Vec::new() });
                    tree.by_name.entry(Word::of(part.replace('-', "_"))).or_default().push(home);
                }
            }
            tree.homes.push(home);
            tree.all[home as usize].files.push(file);
            tree.by_stem.entry(Word::of(stem_of(path))).or_default().push(file);
        }
        tree
    }

    pub(super) fn home(&self, file: FileId) -> u32 {
        self.homes.get(file.0 as usize).copied().unwrap_or_default()
    }

    pub(super) fn parent(&self, folder: u32) -> Option<u32> {
        self.all[folder as usize].parent
    }

    /// A folder and those around it.
    pub(super) fn around(&self, folder: u32) -> impl Iterator<Item = u32> + Clone {
        std::iter::successors(Some(folder), |&folder| self.parent(folder))
    }

    pub(super) fn child(&self, folder: u32, name: Word) -> Option<u32> {
        self.below.get(&(folder, name)).copied()
    }

    /// The folder that these parts of a path lead to.
    pub(super) fn follow<'p>(&self, folder: u32, mut parts: impl Iterator<Item = &'p str>) -> Option<u32> {
        parts.try_fold(folder, |folder, part| match part {
            "" | "." => Some(folder),
            ".." => self.parent(folder),
            name => self.child(folder, Word::of(name)),
        })
    }

    pub(super) fn with_stem(&self, stem: Word) -> &[FileId] {
        self.by_stem.get(&stem).map_or(&[], Vec::as_slice)
    }

    /// The folders of a name, in which `_` stands for `-` too.
    pub(super) fn named(&self, name: Word) -> &[u32] {
        self.by_name.get(&name).map_or(&[], Vec::as_slice)
    }

    /// How many steps up from one folder reach a folder around the other.
    pub(super) fn distance(&self, from: u32, to: u32) -> usize {
        self.around(from).position(|up| self.around(to).any(|other| other == up)).unwrap_or(usize::MAX)
    }
}
