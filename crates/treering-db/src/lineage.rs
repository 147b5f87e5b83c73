//! Gives each declaration one identity for life.
//!
//! A file version, a path with a blob, has a list of ids. A commit joins each declaration of a new
//! version to the one that it came from. The identities are the connected parts of that graph, and
//! each is named after its earliest start. So no order of runs, branches or merges changes them.

use hashbrown::HashMap;
use treering_report::{FileChange, Version};
use xxhash_rust::xxh3::xxh3_64;

use crate::Database;
use crate::declaration_rows::{DeclarationRows, Descent, Name, Slot};
use crate::error::Result;

/// Added to the rank of a start that was not seen, such as the old side of a range's first commit.
const UNSEEN: i64 = 1 << 60;

/// The ids of one file version's declarations.
pub(crate) type Ids = std::sync::Arc<[u32]>;

pub(crate) fn decode(bytes: &[u8]) -> Ids {
    bytes.as_chunks().0.iter().map(|&id| u32::from_le_bytes(id)).collect()
}

/// The ids of a commit's declarations, for each file its old and its new version's.
pub(crate) struct CommitIds(Vec<[Ids; 2]>);

impl CommitIds {
    pub(crate) fn get(&self, side: usize, (file, index): Slot) -> Option<u32> {
        self.0[file as usize][side].get(index as usize).copied()
    }
}

/// Remembers the latest version of each path, which is nearly always the next old side.
#[derive(Default)]
struct PathState {
    latest: Option<(String, Ids)>,
    names: Option<HashMap<u128, i64>>,
}

pub(crate) struct Lineage {
    repo: i64,
    paths: HashMap<String, i64>,
    states: HashMap<i64, PathState>,
}

impl Lineage {
    pub(crate) fn new(repo: i64) -> Self {
        Self { repo, paths: HashMap::new(), states: HashMap::new() }
    }

    pub(crate) fn path_id(&mut self, db: &Database, path: &str) -> Result<i64> {
        if let Some(&id) = self.paths.get(path) {
            return Ok(id);
        }
        let id = db.find_or_add("_paths", "path", "?1", &[&path])?;
        self.paths.insert(path.into(), id);
        Ok(id)
    }

    pub(crate) fn name_id(&mut self, db: &Database, path: &str, name: &Name) -> Result<i64> {
        let path = self.path_id(db, path)?;
        let names = match &mut self.states.entry(path).or_default().names {
            Some(names) => names,
            none => none.insert(db.all(
                "SELECT name, signature, kind, id FROM _names WHERE path_id = ?1",
                [path],
                |row| {
                    let text = |column| Ok::<_, rusqlite::Error>(row.get_ref(column)?.as_str()?);
                    Ok((Name::key([text(0)?, text(1)?, text(2)?]), row.get(3)?))
                },
            )?),
        };
        if let Some(&id) = names.get(&name.key) {
            return Ok(id);
        }
        db.run("INSERT INTO _names VALUES (NULL, ?1, ?2, ?3, ?4)", (path, &name.name, &name.signature, name.kind))?;
        Ok(*names.entry(name.key).or_insert(db.connection.last_insert_rowid()))
    }

    fn stored(&mut self, db: &Database, version: &Version) -> Result<Option<Ids>> {
        let path = self.path_id(db, &version.path)?;
        if let Some((_, ids)) =
            self.states.get(&path).and_then(|state| state.latest.as_ref()).filter(|latest| latest.0 == version.blob)
        {
            return Ok(Some(ids.clone()));
        }
        let sql = "SELECT declarations FROM _outlines WHERE (path_id, blob, repo_id) = (?1, ?2, ?3)";
        db.first(sql, (path, &version.blob, self.repo), |row| Ok(decode(row.get_ref(0)?.as_bytes()?)))
    }

    /// Stores a version that was not known. `origin` gives a declaration's id, or `None` to start one.
    fn add(
        &mut self,
        db: &Database,
        version: &Version,
        origins: impl Iterator<Item = Option<u32>>,
        rank: i64,
    ) -> Result<Ids> {
        let start = |index| {
            db.run("INSERT INTO _declarations VALUES (NULL, ?1, ?2, ?3)", (self.repo, key(version, index), rank))?;
            Ok(db.connection.last_insert_rowid() as u32)
        };
        let ids: Ids = origins
            .enumerate()
            .map(|(index, origin)| origin.map_or_else(|| start(index), Ok))
            .collect::<Result<_>>()?;
        let path = self.path_id(db, &version.path)?;
        let bytes: Vec<u8> = ids.iter().flat_map(|id| id.to_le_bytes()).collect();
        db.run("INSERT INTO _outlines VALUES (?1, ?2, ?3, ?4)", (path, &version.blob, self.repo, bytes))?;
        self.states.entry(path).or_default().latest = Some((version.blob.clone(), ids.clone()));
        Ok(ids)
    }

    /// The ids of the old side of each file.
    fn old_ids(&mut self, db: &Database, files: &[FileChange], descent: &Descent, time: i64) -> Result<Vec<Ids>> {
        let ids = |(file, &count): (&FileChange, &u32)| match file.old.as_ref().filter(|_| count > 0) {
            None => Ok(Ids::default()),
            Some(version) => match self.stored(db, version)? {
                Some(ids) => Ok(ids),
                None => self.add(db, version, (0..count).map(|_| None), time.saturating_add(UNSEEN)),
            },
        };
        files.iter().zip(&descent.old_counts).map(ids).collect()
    }

    /// Joins a commit's declarations to their origins. Doing it again changes nothing.
    /// `is_boundary` says that its parents are missing, so that nothing really starts here.
    pub(crate) fn record(
        &mut self,
        db: &Database,
        files: &[FileChange],
        rows: &DeclarationRows,
        time: i64,
        is_boundary: bool,
    ) -> Result<CommitIds> {
        let rank = if is_boundary { time.saturating_add(UNSEEN) } else { time };
        let old = self.old_ids(db, files, &rows.descent, time)?;
        let id_in = |ids: &[Ids], slot: &Option<Slot>| {
            slot.and_then(|(file, index)| ids[file as usize].get(index as usize).copied())
        };
        let mut inherited: HashMap<&str, Vec<Vec<Option<u32>>>> = HashMap::new();
        for (files, descent) in &rows.others {
            let ids = self.old_ids(db, files, descent, time)?;
            for (version, origins) in
                files.iter().zip(&descent.origins).filter_map(|(file, origins)| Some((file.new.as_ref()?, origins)))
            {
                inherited
                    .entry(&version.path)
                    .or_default()
                    .push(origins.iter().map(|slot| id_in(&ids, slot)).collect());
            }
        }
        let mut all = Vec::with_capacity(files.len());
        for ((file, origins), old_ids) in files.iter().zip(&rows.descent.origins).zip(&old) {
            let Some(version) = file.new.as_ref().filter(|_| !origins.is_empty()) else {
                all.push([old_ids.clone(), Ids::default()]);
                continue;
            };
            let others = inherited.get(&*version.path).map_or(&[][..], Vec::as_slice);
            let sources = |index: usize| {
                id_in(&old, &origins[index]).into_iter().chain(others.iter().filter_map(move |ids| *ids.get(index)?))
            };
            let known = self.stored(db, version)?;
            let ids = match &known {
                Some(ids) => ids.clone(),
                None => self.add(db, version, (0..origins.len()).map(|index| sources(index).next()), rank)?,
            };
            for (index, &id) in ids.iter().enumerate().take(origins.len()) {
                if known.is_some() && sources(index).next().is_none() {
                    self.unite(db, self.identity(db, id)?, (rank, key(version, index)))?;
                }
                for source in sources(index).filter(|&source| source != id) {
                    self.unite(db, self.identity(db, id)?, self.identity(db, source)?)?;
                }
            }
            all.push([old_ids.clone(), ids]);
        }
        Ok(CommitIds(all))
    }

    fn identity(&self, db: &Database, id: u32) -> Result<(i64, String)> {
        Ok(db
            .first("SELECT rank, key FROM _declarations WHERE id = ?1", [id], |row| row.try_into())?
            .unwrap_or_default())
    }

    /// Makes two identities one, under the earlier's name.
    fn unite(&self, db: &Database, a: (i64, String), b: (i64, String)) -> Result<()> {
        let (first, second) = if a <= b { (a, b) } else { (b, a) };
        if first != second {
            db.run(
                "UPDATE _declarations SET rank = ?1, key = ?2 WHERE key = ?3 AND repo_id = ?4",
                (first.0, first.1, second.1, self.repo),
            )?;
        }
        Ok(())
    }
}

/// The name of a life that starts with this declaration of this version.
fn key(version: &Version, index: usize) -> String {
    format!("{:016x}", xxh3_64(format!("{}\0{}\0{index}", version.path, version.blob).as_bytes()))
}
