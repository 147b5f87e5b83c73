//! Gives each declaration one identity for life.
//!
//! A file version, a path with a blob, has a list of ids. A commit joins each declaration of a new
//! version to the one that it came from, and a version that two readings have joins its two lists.
//! The identities are the connected parts of that graph, so no order of runs, branches or merges
//! changes them.

use hashbrown::HashMap;
use treering_change::{CommitChange, Descent, FileChange, Version, counterparts};
use treering_dag::Dag;
use treering_syntax::Language;

use super::commit_ids::{SideIds, id_at};
use super::identities::{Identities, Start, UNSEEN};
use super::names::Names;
use crate::error::Result;
use crate::load::Fetcher;
use crate::outlines::Ids;
use crate::{Database, Repo};

pub(super) struct Lineage<'a> {
    dag: &'a Dag,
    identities: Identities,
    /// For the trees of earlier readings.
    fetcher: Fetcher,
    /// The latest blob of each path, which is nearly always the next old side.
    latest: HashMap<String, (String, Ids)>,
}

impl<'a> Lineage<'a> {
    pub(super) fn new(db: &Database, repo: &Repo, dag: &'a Dag) -> Result<Self> {
        let identities =
            Identities { repo: repo.id, reading: db.current_reading(repo)?, is_mixed: db.has_earlier_readings(repo)? };
        Ok(Self { dag, identities, fetcher: Fetcher::new(repo.id), latest: HashMap::new() })
    }

    fn stored(&self, db: &Database, version: &Version) -> Result<Option<Ids>> {
        if let Some((_, ids)) = self.latest.get(&version.path).filter(|(blob, _)| *blob == version.blob) {
            return Ok(Some(ids.clone()));
        }
        let all = db.outlines(self.identities.repo, &version.path, &version.blob)?;
        Ok(all.into_iter().find(|(reading, _)| *reading == self.identities.reading).map(|(_, ids)| ids))
    }

    /// Stores a version that was not known. Each of `origins` is a declaration's id, or `None` to start one.
    fn add(
        &mut self,
        db: &Database,
        names: &mut Names,
        (file, version): (&FileChange, &Version),
        origins: impl Iterator<Item = Option<u32>>,
        rank: i64,
    ) -> Result<Ids> {
        let begin = |index| self.identities.begin(db, &Start::at(version, index, rank));
        let ids: Ids = origins
            .enumerate()
            .map(|(index, origin)| origin.map_or_else(|| begin(index), Ok))
            .collect::<Result<_>>()?;
        if self.identities.is_mixed {
            self.bridge(db, file, version, &ids)?;
        }
        let path = names.path_id(db, &version.path)?;
        db.add_outline(self.identities.repo, path, &version.blob, self.identities.reading, &ids)?;
        self.latest.entry_ref(&version.path).insert((version.blob.clone(), ids.clone()));
        Ok(ids)
    }

    /// Joins a version's declarations to those that earlier readings found in the same text.
    fn bridge(&mut self, db: &Database, file: &FileChange, version: &Version, ids: &[u32]) -> Result<()> {
        let Some((language, source)) = file.language.zip(version.source) else { return Ok(()) };
        for (reading, earlier_ids) in db.outlines(self.identities.repo, &version.path, &version.blob)? {
            let Some(earlier) = self.fetcher.source(db, self.dag, &version.blob, Some(language), reading)? else {
                continue;
            };
            for (i, j) in counterparts(self.dag, earlier.root, source.root) {
                if let Some((&a, &b)) = earlier_ids.get(i).zip(ids.get(j)) {
                    self.identities.bridge(db, a, b)?;
                }
            }
        }
        Ok(())
    }

    /// The ids of a version that is read in another language than before, since it is being renamed into that.
    fn translated(
        &mut self,
        db: &Database,
        (file, version): (&FileChange, &Version),
        ids: &[u32],
        count: u32,
        time: i64,
    ) -> Result<Ids> {
        let mut found = vec![None; count as usize];
        let former = file.language.and_then(|language| Language::named(language.extends?));
        if let Some((language, source)) = former.zip(version.source)
            && let Some(earlier) =
                self.fetcher.source(db, self.dag, &version.blob, Some(language), self.identities.reading)?
        {
            for (i, j) in counterparts(self.dag, earlier.root, source.root) {
                found[j] = ids.get(i).copied();
            }
        }
        let begin = |index| self.identities.begin(db, &Start::at(version, index, time.saturating_add(UNSEEN)));
        found.into_iter().enumerate().map(|(index, id)| id.map_or_else(|| begin(index), Ok)).collect()
    }

    fn old_ids(
        &mut self,
        db: &Database,
        names: &mut Names,
        files: &[FileChange],
        descent: &Descent,
        time: i64,
    ) -> Result<SideIds> {
        let ids = |(file, &count): (&FileChange, &u32)| {
            let Some(version) = file.old.as_ref().filter(|_| count > 0) else { return Ok(Ids::default()) };
            match self.stored(db, version)? {
                Some(ids) if ids.len() != count as usize => self.translated(db, (file, version), &ids, count, time),
                Some(ids) => Ok(ids),
                None => self.add(db, names, (file, version), (0..count).map(|_| None), time.saturating_add(UNSEEN)),
            }
        };
        files.iter().zip(&descent.old_counts).map(ids).collect()
    }

    /// Joins a commit's declarations to their origins. Doing it again changes nothing.
    /// `is_boundary` says that its parents are missing, so that nothing really starts here.
    pub(super) fn record(
        &mut self,
        db: &Database,
        names: &mut Names,
        change: &CommitChange,
        is_boundary: bool,
    ) -> Result<[SideIds; 2]> {
        let (time, declarations) = (change.commit.commit_time, &change.declarations);
        let rank = if is_boundary { time.saturating_add(UNSEEN) } else { time };
        let old = self.old_ids(db, names, &change.files, &declarations.descent, time)?;
        // For each path, and each further parent, the origin of each declaration.
        let mut inherited: HashMap<&str, Vec<Vec<Option<u32>>>> = HashMap::new();
        for (files, descent) in &declarations.others {
            let ids = self.old_ids(db, names, files, descent, time)?;
            for (file, origins) in files.iter().zip(&descent.origins) {
                if let Some(version) = &file.new {
                    inherited
                        .entry(&version.path)
                        .or_default()
                        .push(origins.iter().map(|slot| id_at(&ids, (*slot)?)).collect());
                }
            }
        }
        let mut new = Vec::with_capacity(old.len());
        for (file, origins) in change.files.iter().zip(&declarations.descent.origins) {
            let Some(version) = file.new.as_ref().filter(|_| !origins.is_empty()) else {
                new.push(Ids::default());
                continue;
            };
            let others = inherited.get(&*version.path).map_or(&[][..], Vec::as_slice);
            let sources = |index: usize| {
                let first = origins[index].and_then(|slot| id_at(&old, slot));
                first.into_iter().chain(others.iter().filter_map(move |ids| *ids.get(index)?))
            };
            let known = self.stored(db, version)?;
            let ids = match &known {
                Some(ids) => ids.clone(),
                None => {
                    self.add(db, names, (file, version), (0..origins.len()).map(|index| sources(index).next()), rank)?
                }
            };
            for (index, &id) in ids.iter().enumerate().take(origins.len()) {
                if known.is_some() && sources(index).next().is_none() {
                    self.identities.begin_again(db, id, Start::at(version, index, rank))?;
                }
                for source in sources(index).filter(|&source| source != id) {
                    self.identities.join(db, id, source)?;
                }
            }
            new.push(ids);
        }
        Ok([old, new])
    }
}
