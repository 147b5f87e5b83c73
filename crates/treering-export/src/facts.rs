//! What the division into splits knows of each row: a few hashes, and none of its text.

use std::num::NonZeroU64;

use hashbrown::HashMap;
use serde::{Deserialize, Serialize};

/// The hash of a value that rows may share. `None` where the row or the recipe has no such value.
pub(crate) type Mark = Option<NonZeroU64>;

/// What a row may have in common with others.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Marks {
    /// Equal for rows that differ only by a consistent renaming, or in comments.
    pub near: Mark,
    pub declaration: Mark,
    pub file: Mark,
    pub before: Mark,
    pub after: Mark,
}

/// A row as it is read, or as it travels from the machine that mined it. Names are `Name`s.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Row<Name = u32> {
    /// Equal for duplicates.
    pub key: u128,
    pub time: i64,
    pub repo: Name,
    pub commit: Option<Name>,
    pub marks: Marks,
}

/// The rows that the filters kept, in the recipe's order.
#[derive(Default)]
pub(crate) struct Facts {
    pub rows: Vec<Row>,
    /// Those of repositories and commits.
    names: Vec<String>,
    numbers: HashMap<String, u32>,
}

impl Facts {
    fn number(&mut self, name: String) -> u32 {
        *self.numbers.entry(name).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.names.len() as u32 - 1
        })
    }

    pub(crate) fn name(&self, number: u32) -> &str {
        &self.names[number as usize]
    }

    pub(crate) fn add(&mut self, Row { key, time, repo, commit, marks }: Row<String>) {
        let (repo, commit) = (self.number(repo), commit.map(|commit| self.number(commit)));
        self.rows.push(Row { key, time, repo, commit, marks });
    }

    /// One row as a line of JSON, from which `add` can take it again.
    pub(crate) fn line(&self, at: usize) -> String {
        let Row { key, time, repo, commit, marks } = self.rows[at];
        let row = Row { key, time, repo: self.name(repo), commit: commit.map(|commit| self.name(commit)), marks };
        serde_json::to_string(&row).unwrap_or_default()
    }

    /// The rows' places, earliest first. The order of repositories in the recipe plays no part.
    pub(crate) fn by_time(&self) -> Vec<usize> {
        let mut places = Vec::from_iter(0..self.rows.len());
        places.sort_by_key(|&at| (self.rows[at].time, self.name(self.rows[at].repo)));
        places
    }
}
