//! Counts what the held-out rows still share with `train`.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use crate::facts::Row;
use crate::split::{NAMES, TRAIN};

/// For each kind of overlap that the recipe's columns can show, the rows of each held-out split that have it.
pub type Overlaps = BTreeMap<&'static str, BTreeMap<&'static str, u64>>;

type Read = fn(&Row) -> Option<u128>;

pub(crate) struct Kind {
    /// In the manifest.
    pub name: &'static str,
    /// On the card, after "Rows".
    pub words: &'static str,
    held_out: Read,
    train: Read,
}

const fn same(name: &'static str, words: &'static str, read: Read) -> Kind {
    Kind { name, words, held_out: read, train: read }
}

const BEFORE: Read = |row| Some(row.marks.before?.get().into());
const AFTER: Read = |row| Some(row.marks.after?.get().into());

pub(crate) const KINDS: [Kind; 10] = [
    same("duplicate", "with a duplicate in train", |row| Some(row.key)),
    same("near_duplicate", "with a near-duplicate in train", |row| Some(row.marks.near?.get().into())),
    same("input", "whose input is an input in train", BEFORE),
    same("output", "whose output is an output in train", AFTER),
    Kind { name: "input_is_output", words: "whose input is an output in train", held_out: BEFORE, train: AFTER },
    Kind { name: "output_is_input", words: "whose output is an input in train", held_out: AFTER, train: BEFORE },
    same("declaration", "whose declaration is in train", |row| Some(row.marks.declaration?.get().into())),
    same("commit", "whose commit is in train", |row| row.commit.map(Into::into)),
    same("file", "whose file is in train", |row| Some(row.marks.file?.get().into())),
    same("repository", "whose repository is in train", |row| Some(row.repo.into())),
];

pub(crate) fn count(rows: &[&Row], splits: &[Option<u8>]) -> Overlaps {
    let of = |split: u8| rows.iter().zip(splits).filter(move |(_, own)| **own == Some(split)).map(|(row, _)| *row);
    let mut overlaps = Overlaps::new();
    for kind in KINDS.iter().filter(|kind| rows.iter().any(|row| (kind.held_out)(row).is_some())) {
        let in_train: HashSet<u128> = of(TRAIN).filter_map(kind.train).collect();
        for split in [1, 2].into_iter().filter(|&split| of(split).next().is_some()) {
            let shared = of(split).filter_map(kind.held_out).filter(|value| in_train.contains(value)).count();
            overlaps.entry(kind.name).or_default().insert(NAMES[usize::from(split)], shared as u64);
        }
    }
    overlaps
}
