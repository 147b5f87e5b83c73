//! Starts and joins the identities of declarations and files.
//!
//! An identity is named after its earliest start. While a repository has earlier readings, each new
//! row has two: one across all readings, which users see, and one within its own, which takes over
//! once the earlier ones are gone.

use treering_change::Version;
use xxhash_rust::xxh3::xxh3_64;

use crate::error::Result;
use crate::{Database, Reading};

/// Added to the rank of a start that was not seen, such as the old side of a range's first commit.
pub(super) const UNSEEN: i64 = 1 << 60;

/// The lowest among the starts of a life names it.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Start {
    pub rank: i64,
    pub key: String,
}

impl Start {
    fn new(rank: i64, text: &str) -> Self {
        Self { rank, key: format!("{:016x}", xxh3_64(text.as_bytes())) }
    }

    /// That of a file's life.
    pub(super) fn of_file(version: &Version, rank: i64) -> Self {
        Self::new(rank, &format!("{}\0{}", version.path, version.blob))
    }

    /// That of a life which begins with this declaration of this version.
    pub(super) fn at(version: &Version, index: usize, rank: i64) -> Self {
        Self::new(rank, &format!("{}\0{}\0{index}", version.path, version.blob))
    }
}

/// The statements that read and rename one of a row's two identities.
pub(super) struct Level {
    read: &'static str,
    rename: &'static str,
}

const OVERALL: Level = Level {
    read: "SELECT rank, key FROM _declarations WHERE id = ?1",
    rename: "UPDATE _declarations SET rank = ?1, key = ?2 WHERE key = ?3 AND repo_id = ?4",
};

pub(super) const FILES: Level = Level {
    read: "SELECT rank, key FROM _lives WHERE id = ?1",
    rename: "UPDATE _lives SET rank = ?1, key = ?2 WHERE key = ?3 AND repo_id = ?4",
};
const OWN: Level = Level {
    read: "SELECT own_rank, own_key FROM _declarations WHERE id = ?1",
    rename: "UPDATE _declarations SET own_rank = ?1, own_key = ?2 WHERE own_key = ?3 AND repo_id = ?4
             AND reading = (SELECT reading FROM _repos WHERE id = ?4)",
};

pub(super) struct Identities {
    pub repo: i64,
    pub reading: Reading,
    /// Whether the repository has earlier readings.
    pub is_mixed: bool,
}

impl Identities {
    /// In another reading the same index may be another declaration, so the key differs. The rank
    /// is higher, so that the name which users know stays.
    fn overall(&self, start: &Start) -> Start {
        if !self.is_mixed {
            return start.clone();
        }
        Start::new(start.rank.saturating_add(1), &format!("{}\0{}", start.key, self.reading.0))
    }

    /// Adds a row, and returns its id.
    pub(super) fn begin(&self, db: &Database, start: &Start) -> Result<u32> {
        let (overall, own) = (self.overall(start), self.is_mixed.then_some(start));
        let row =
            (self.repo, overall.key, overall.rank, self.reading, own.map(|own| &own.key), own.map(|own| own.rank));
        db.run("INSERT INTO _declarations VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6)", row)?;
        Ok(db.connection.last_insert_rowid() as u32)
    }

    /// Gives a row's life one more start.
    pub(super) fn begin_again(&self, db: &Database, id: u32, start: Start) -> Result<()> {
        unite(db, self.repo, &OVERALL, read(db, &OVERALL, id)?, self.overall(&start))?;
        if self.is_mixed { unite(db, self.repo, &OWN, read(db, &OWN, id)?, start) } else { Ok(()) }
    }

    /// Makes two rows of the current reading one declaration.
    pub(super) fn join(&self, db: &Database, a: u32, b: u32) -> Result<()> {
        self.bridge(db, a, b)?;
        if self.is_mixed { unite(db, self.repo, &OWN, read(db, &OWN, a)?, read(db, &OWN, b)?) } else { Ok(()) }
    }

    /// The same for rows of two readings.
    pub(super) fn bridge(&self, db: &Database, a: u32, b: u32) -> Result<()> {
        unite(db, self.repo, &OVERALL, read(db, &OVERALL, a)?, read(db, &OVERALL, b)?)
    }
}

pub(super) fn unite(db: &Database, repo: i64, level: &Level, a: Start, b: Start) -> Result<()> {
    let (first, second) = if a <= b { (a, b) } else { (b, a) };
    if first != second {
        db.run(level.rename, (first.rank, first.key, second.key, repo))?;
    }
    Ok(())
}

pub(super) fn read(db: &Database, level: &Level, id: u32) -> Result<Start> {
    Ok(db.first(level.read, [id], |row| Ok(Start { rank: row.get(0)?, key: row.get(1)? }))?.unwrap_or_default())
}
