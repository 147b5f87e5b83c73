//! Starts and joins the identities of declarations and files.
//!
//! Each row has a start, and links say which rows are one life. A life is named after its earliest start,
//! and every row has that name as its `key`. Rows of earlier readings keep the names that they have, and
//! pass them on for as long as they are there.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use treering_change::Version;
use treering_dag::Cache;
use xxhash_rust::xxh3::xxh3_64;

use super::neighbours::Neighbours;
use super::partition::{Link, Partition, RIVALS};
use crate::error::Result;
use crate::{Database, Reading, Repo};

/// Added to the rank of a start that was not seen, such as the old side of a range's first commit.
pub(super) const UNSEEN: i64 = 1 << 60;
/// Added to that of a row which goes on from another. It names a life only if the two prove to be rivals.
const FOLLOWING: i64 = 1 << 61;
/// What the paths of rows may take in memory.
const PATH_BYTES: usize = 2 << 20;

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

/// How sure a link is.
#[derive(Clone, Copy)]
pub(super) enum Step<'a> {
    /// It stayed where it was, or is the same text in another reading.
    Stay,
    /// It came to this start by a move, a rename or a merge. The later that was, the sooner it is doubted.
    To(&'a Start),
}

/// The statements on one table of rows, and on its links.
pub(crate) struct Tables {
    name: &'static str,
    /// Whether a start's key means the same in every reading.
    has_lasting_keys: bool,
    add: &'static str,
    read: &'static str,
    rename: &'static str,
    link: &'static str,
    links_of: &'static str,
    has_rivals: &'static str,
}

macro_rules! tables {
    ($name:literal, $has_lasting_keys:literal) => {
        Tables {
            name: $name,
            has_lasting_keys: $has_lasting_keys,
            add: concat!(
                "INSERT INTO ",
                $name,
                " (repo_id, key, rank, reading, own_key, own_rank, path_id) VALUES (?, ?, ?, ?, ?, ?, ?)"
            ),
            read: concat!(
                "SELECT rank, key, coalesce(own_rank, rank), coalesce(own_key, key), reading FROM ",
                $name,
                " WHERE id = ?1"
            ),
            rename: concat!(
                "UPDATE ",
                $name,
                " SET (own_rank, own_key, rank, key) = (coalesce(own_rank, rank), coalesce(own_key, key), ?1, ?2)
                 WHERE key = ?3 AND repo_id = ?4"
            ),
            link: concat!("INSERT OR IGNORE INTO ", $name, "_links VALUES (?1, ?2, ?3, ?4)"),
            // With an `OR`, SQLite makes a temporary table for each look-up.
            links_of: concat!(
                "SELECT rank, tie, a, b FROM ",
                $name,
                "_links WHERE a = ?1 UNION ALL SELECT rank, tie, a, b FROM ",
                $name,
                "_links WHERE b = ?1 AND a <> ?1"
            ),
            has_rivals: concat!(
                "SELECT 1 FROM ",
                $name,
                " d CROSS JOIN ",
                $name,
                "_links l ON l.a = d.id AND l.rank = -1 WHERE d.key IN (?1, ?2)"
            ),
        }
    };
}

pub(crate) const DECLARATIONS: Tables = tables!("_declarations", false);
pub(crate) const FILES: Tables = tables!("_lives", true);

struct Row {
    name: Start,
    own: Start,
    reading: Reading,
}

fn read_row(row: &rusqlite::Row<'_>) -> rusqlite::Result<Row> {
    let start = |at| Ok::<_, rusqlite::Error>(Start { rank: row.get(at)?, key: row.get(at + 1)? });
    Ok(Row { name: start(0)?, own: start(2)?, reading: row.get(4)? })
}

fn read_link(row: &rusqlite::Row<'_>) -> rusqlite::Result<Link> {
    Ok(Link { rank: row.get(0)?, tie: row.get(1)?, ends: [row.get(2)?, row.get(3)?] })
}

pub(crate) struct Identities {
    tables: &'static Tables,
    pub(super) repo: i64,
    pub(super) reading: Reading,
    /// Whether the repository has earlier readings.
    pub(super) is_mixed: bool,
    neighbours: Neighbours,
    paths: Cache<u32, Option<Arc<str>>>,
}

impl Identities {
    /// While it lives, no other may link the rows of this table and repository.
    pub(crate) fn new(db: &Database, repo: &Repo, tables: &'static Tables) -> Result<Self> {
        Ok(Self {
            tables,
            repo: repo.id,
            reading: db.current_reading(repo)?,
            is_mixed: db.has_earlier_readings(repo)?,
            paths: Cache::new(PATH_BYTES),
            neighbours: Neighbours::since(db.next_id(tables.name)? as u32),
        })
    }

    /// What a start would name its life. In another reading the same index may be another declaration, so the
    /// key differs. The rank is higher, so that the name which users know stays.
    fn name(&self, start: &Start) -> Start {
        if !self.is_mixed {
            return start.clone();
        }
        let rank = start.rank.saturating_add(1);
        if self.tables.has_lasting_keys {
            return Start { rank, key: start.key.clone() };
        }
        Start::new(rank, &format!("{}\0{}", start.key, self.reading.0))
    }

    fn read(&self, db: &Database, id: u32) -> Result<Row> {
        let lost = || crate::DbError::Damaged("an identity has lost its row".into());
        db.first(self.tables.read, [id], read_row)?.ok_or_else(lost)
    }

    fn add(&self, db: &Database, name: &Start, own: &Start, path: i64) -> Result<u32> {
        let own = Some(own).filter(|&own| own != name);
        let row =
            (self.repo, &name.key, name.rank, self.reading, own.map(|own| &own.key), own.map(|own| own.rank), path);
        db.run(self.tables.add, row)?;
        Ok(db.connection.last_insert_rowid() as u32)
    }

    /// Adds a row in the file with this path, and returns its id.
    pub(super) fn begin(&self, db: &Database, start: &Start, path: i64) -> Result<u32> {
        self.add(db, &self.name(start), start, path)
    }

    /// The same for one that goes on from `source`.
    pub(super) fn follow(&self, db: &Database, source: u32, start: &Start, path: i64, step: Step<'_>) -> Result<u32> {
        let own = Start { rank: start.rank.saturating_add(FOLLOWING), key: start.key.clone() };
        let id = self.add(db, &self.read(db, source)?.name, &own, path)?;
        self.add_link(db, [id, source], step).map(|_| id)
    }

    /// Gives a row one more start.
    pub(super) fn begin_again(&self, db: &Database, id: u32, start: &Start) -> Result<()> {
        let Row { name, own, .. } = self.read(db, id)?;
        if *start < own {
            let sql = format!("UPDATE {} SET (own_rank, own_key) = (?2, ?3) WHERE id = ?1", self.tables.name);
            db.run(&sql, (id, start.rank, &start.key))?;
        }
        self.unite(db, name, self.name(start))
    }

    fn add_link(&self, db: &Database, [a, b]: [u32; 2], step: Step<'_>) -> Result<bool> {
        let (rank, tie) = match step {
            Step::Stay => (0, 0),
            Step::To(start) => (start.rank.max(1), xxh3_64(start.key.as_bytes()) as i64),
        };
        self.link(db, [a, b], rank, tie)
    }

    /// Returns whether the link is new.
    fn link(&self, db: &Database, [a, b]: [u32; 2], rank: i64, tie: i64) -> Result<bool> {
        let is_new = db.run(self.tables.link, (a, b, rank, tie))? > 0;
        if is_new {
            self.neighbours.note(a, b);
        }
        Ok(is_new)
    }

    /// Makes two rows one life, unless that would have two rivals. Returns whether the link is new.
    pub(super) fn join(&self, db: &Database, a: u32, b: u32, step: Step<'_>) -> Result<bool> {
        let is_new = self.add_link(db, [a, b], step)?;
        let (first, second) = (self.read(db, a)?.name, self.read(db, b)?.name);
        match db.first(self.tables.has_rivals, (&first.key, &second.key), |_| Ok(()))? {
            Some(()) => self.divide_around(db, a)?,
            None => self.unite(db, first, second)?,
        }
        Ok(is_new)
    }

    /// Keeps apart two linked rows that stand side by side.
    pub(super) fn separate(&self, db: &Database, a: u32, b: u32) -> Result<()> {
        let are_new = [self.link(db, [a, b], RIVALS, 0)?, self.link(db, [b, a], RIVALS, 0)?];
        if are_new.contains(&true) { self.divide_around(db, a) } else { Ok(()) }
    }

    fn unite(&self, db: &Database, a: Start, b: Start) -> Result<()> {
        let (first, second) = if a <= b { (a, b) } else { (b, a) };
        if first != second {
            db.run(self.tables.rename, (first.rank, first.key, second.key, self.repo))?;
        }
        Ok(())
    }

    /// The other rows that any chain of links leads to from this one.
    pub(super) fn linked(&self, db: &Database, id: u32) -> Result<Vec<u32>> {
        self.neighbours.reached(id, |row| {
            db.all(self.tables.links_of, [row], |link| {
                Ok(read_link(link)?.ends.into_iter().find(|&end| end != row).unwrap_or(row))
            })
        })
    }

    /// The path of the file that a row is in.
    pub(super) fn path(&self, db: &Database, id: u32) -> Result<Option<Arc<str>>> {
        let sql = || {
            format!("SELECT path FROM {} d CROSS JOIN _paths p ON p.id = d.path_id WHERE d.id = ?1", self.tables.name)
        };
        if let Some(path) = self.paths.get(&id) {
            return Ok(path);
        }
        let path: Option<Arc<str>> = db.first(&sql(), [id], |row| row.get(0))?;
        self.paths.put(id, path.clone(), 100 + path.as_ref().map_or(0, |path| path.len()));
        Ok(path)
    }

    /// Names anew all rows that are linked to this one, or have the name of any that is.
    fn divide_around(&self, db: &Database, id: u32) -> Result<()> {
        let namesakes = format!("SELECT id FROM {} WHERE key = ?1 AND repo_id = ?2", self.tables.name);
        let (mut rows, mut links, mut keys, mut pending) = (HashMap::new(), Vec::new(), HashSet::new(), vec![id]);
        while let Some(id) = pending.pop() {
            if rows.contains_key(&id) {
                continue;
            }
            let (row, own): (_, Vec<_>) = (self.read(db, id)?, db.all(self.tables.links_of, [id], read_link)?);
            if keys.insert(row.name.key.clone()) {
                pending.extend(db.all::<u32, Vec<_>>(&namesakes, (&row.name.key, self.repo), |row| row.get(0))?);
            }
            pending.extend(own.iter().flat_map(|link| link.ends));
            links.extend(own);
            rows.insert(id, row);
        }
        self.divide(db, &rows, links)
    }

    /// Gives each of these rows the name that follows from the starts and the links.
    fn divide(&self, db: &Database, rows: &HashMap<u32, Row>, mut links: Vec<Link>) -> Result<()> {
        let (mut earlier, mut ids) = (HashMap::new(), Vec::from_iter(rows.keys().copied()));
        ids.sort_unstable();
        for &id in ids.iter().filter(|&id| rows[id].reading != self.reading) {
            let first = *earlier.entry(&rows[&id].name.key).or_insert(id);
            links.push(Link { rank: 0, tie: i64::MIN, ends: [id, first] });
        }
        let (mut parts, mut names) = (Partition::of(links), HashMap::<u32, Start>::new());
        for (&id, row) in rows {
            let start = if row.reading == self.reading { self.name(&row.own) } else { row.name.clone() };
            let name = names.entry(parts.root(id)).or_insert_with(|| start.clone());
            *name = start.min(name.clone());
        }
        let sql = format!("UPDATE {} SET (rank, key, own_rank, own_key) = (?, ?, ?, ?) WHERE id = ?", self.tables.name);
        for id in ids {
            let (name, row) = (&names[&parts.root(id)], &rows[&id]);
            if *name != row.name {
                let own = Some(&row.own).filter(|&own| own != name);
                db.run(&sql, (name.rank, &name.key, own.map(|own| own.rank), own.map(|own| &own.key), id))?;
            }
        }
        Ok(())
    }

    /// Removes the rows of the repository that `condition` picks, with their links. Its parameter is the current reading.
    pub(crate) fn remove(&self, db: &Database, condition: &str) -> Result<()> {
        let name = self.tables.name;
        let gone = format!("FROM {name} WHERE repo_id = ?1 AND {condition}");
        let links = format!("DELETE FROM {name}_links WHERE a IN (SELECT id {gone}) OR b IN (SELECT id {gone})");
        [links, format!("DELETE {gone}")].iter().try_for_each(|sql| db.run(sql, (self.repo, self.reading)).map(drop))
    }

    /// Gives every life the name that it has in a new database. No earlier reading may be left.
    pub(crate) fn name_all(&self, db: &Database) -> Result<()> {
        let name = self.tables.name;
        let sql = format!(
            "SELECT rank, key, coalesce(own_rank, rank), coalesce(own_key, key), reading, id FROM {name} WHERE repo_id = ?1"
        );
        let rows = db.all(&sql, [self.repo], |row| Ok((row.get(5)?, read_row(row)?)))?;
        let sql =
            format!("SELECT l.rank, tie, a, b FROM {name}_links l CROSS JOIN {name} d ON d.id = a WHERE repo_id = ?1");
        self.divide(db, &rows, db.all(&sql, [self.repo], read_link)?)
    }
}
