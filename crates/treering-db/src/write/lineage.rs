//! Gives each declaration one identity for life.
//!
//! A file version, a path with a blob, has a list of ids. A commit joins each declaration of a new
//! version to the one that it came from, and a version that two readings have joins its two lists.
//! The identities are the connected parts of that graph, less the links between [rivals](super::rivals),
//! so no order of runs, branches or merges changes them.

use hashbrown::HashMap;
use treering_change::{CommitChange, Descent, FileChange, Slot, Version, counterparts};
use treering_dag::Dag;
use treering_syntax::Language;

use super::commit_ids::{SideIds, id_at};
use super::identities::{DECLARATIONS, Identities, Start, Step, UNSEEN};
use super::names::Names;
use super::rivals::began_beside;
use crate::error::Result;
use crate::load::Fetcher;
use crate::outlines::Ids;
use crate::{Database, Repo};

/// What a declaration was in one parent.
#[derive(Clone, Copy)]
struct Source {
    id: u32,
    /// Whether it was in the same file there.
    is_in_file: bool,
    /// Whether it had the same name and owner too.
    stays: bool,
}

/// What each declaration of the file with this index was. `ids` are those of the old side.
fn sources(files: &[FileChange], descent: &Descent, ids: &SideIds, file: usize) -> Vec<Option<Source>> {
    let source = |(origin, &stays): (&Option<Slot>, &bool)| {
        let slot = (*origin)?;
        let paths = [&files[slot.file as usize].old, &files[file].new].map(|side| side.as_ref().map(|own| &own.path));
        Some(Source { id: id_at(ids, slot)?, is_in_file: paths[0] == paths[1], stays: stays && paths[0] == paths[1] })
    };
    // Another commit that changed the same parsed files shares its descent, and may have fewer files after those.
    let own = descent.origins.get(file).zip(descent.stays.get(file));
    own.into_iter().flat_map(|(origins, stays)| origins.iter().zip(stays)).map(source).collect()
}

/// Where a merge's parents name two sources, and one began beside the other, drops that other. Its parent never saw both.
fn drop_replaced(db: &Database, parents: &mut [Vec<Option<Source>>]) -> Result<()> {
    for index in 0..if parents.len() > 1 { parents[0].len() } else { 0 } {
        let id = |own: &[Option<Source>]| Some(own.get(index)?.filter(|source| source.is_in_file)?.id);
        for (a, b) in (0..parents.len()).flat_map(|a| [(0, a), (a, 0)]) {
            if let Some((kept, other)) = id(&parents[a]).zip(id(&parents[b])).filter(|(kept, other)| kept != other)
                && began_beside(db, kept, other)?
                && !began_beside(db, other, kept)?
            {
                parents[b][index] = None;
            }
        }
    }
    Ok(())
}

/// The ids of a commit's declarations.
pub(super) struct Recorded {
    /// The old side's, then the new side's.
    pub ids: [SideIds; 2],
    /// Whether a file has come to a version that was known.
    pub has_known: bool,
}

pub(super) struct Lineage<'a> {
    dag: &'a Dag,
    pub identities: Identities,
    /// For the trees of earlier readings.
    fetcher: Fetcher,
    /// The latest blob of each path, which is nearly always the next old side.
    latest: HashMap<String, (String, Ids)>,
}

impl<'a> Lineage<'a> {
    pub(super) fn new(db: &Database, repo: &Repo, dag: &'a Dag) -> Result<Self> {
        let identities = Identities::new(db, repo, &DECLARATIONS)?;
        Ok(Self { dag, identities, fetcher: Fetcher::new(repo.id), latest: HashMap::new() })
    }

    fn stored(&self, db: &Database, version: &Version) -> Result<Option<Ids>> {
        if let Some((_, ids)) = self.latest.get(&version.path).filter(|(blob, _)| *blob == version.blob) {
            return Ok(Some(ids.clone()));
        }
        let all = db.outlines(self.identities.repo, &version.path, &version.blob)?;
        Ok(all.into_iter().find(|(reading, _)| *reading == self.identities.reading).map(|(_, ids)| ids))
    }

    /// Stores a version that was not known. `id` gives each declaration's, from its index and the id of the path.
    fn add(
        &mut self,
        db: &Database,
        names: &mut Names,
        (file, version): (&FileChange, &Version),
        count: usize,
        id: impl Fn(&Identities, usize, i64) -> Result<u32>,
    ) -> Result<Ids> {
        let path = names.path_id(db, &version.path)?;
        let ids: Ids = (0..count).map(|index| id(&self.identities, index, path)).collect::<Result<_>>()?;
        if self.identities.is_mixed {
            self.bridge(db, file, version, &ids)?;
        }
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
                    self.identities.join(db, a, b, Step::Stay)?;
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
        (time, path): (i64, i64),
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
        let begin = |index| self.identities.begin(db, &Start::at(version, index, time.saturating_add(UNSEEN)), path);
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
                Some(ids) if ids.len() != count as usize => {
                    self.translated(db, (file, version), &ids, count, (time, names.path_id(db, &version.path)?))
                }
                Some(ids) => Ok(ids),
                None => self.add(db, names, (file, version), count as usize, |identities, index, path| {
                    identities.begin(db, &Start::at(version, index, time.saturating_add(UNSEEN)), path)
                }),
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
    ) -> Result<Recorded> {
        let (time, declarations) = (change.commit.commit_time, &change.declarations);
        let rank = if is_boundary { time.saturating_add(UNSEEN) } else { time };
        let old = self.old_ids(db, names, &change.files, &declarations.descent, time)?;
        // For each path, and each further parent, the source of each declaration.
        let mut inherited: HashMap<&str, Vec<Vec<Option<Source>>>> = HashMap::new();
        for (files, descent) in &declarations.others {
            let ids = self.old_ids(db, names, files, descent, time)?;
            for (at, version) in files.iter().enumerate().filter_map(|(at, file)| Some((at, file.new.as_ref()?))) {
                inherited.entry(&version.path).or_default().push(sources(files, descent, &ids, at));
            }
        }
        let (mut new, mut has_known) = (Vec::with_capacity(old.len()), false);
        for (at, file) in change.files.iter().enumerate() {
            let first = sources(&change.files, &declarations.descent, &old, at);
            let Some(version) = file.new.as_ref().filter(|_| !first.is_empty()) else {
                new.push(Ids::default());
                continue;
            };
            let (count, mut parents) = (first.len(), vec![first]);
            parents.extend(inherited.get(&*version.path).into_iter().flatten().cloned());
            drop_replaced(db, &mut parents)?;
            // Where one parent has it as it is called now, a rename from another parent is only a guess.
            let sources = |index: usize| {
                let all =
                    parents.iter().enumerate().filter_map(move |(parent, own)| Some((parent, (*own.get(index)?)?)));
                let any_stays = all.clone().any(|(_, source)| source.stays);
                all.filter(move |(_, source)| source.stays || !any_stays)
            };
            let known = self.stored(db, version)?;
            let ids = match &known {
                Some(ids) => ids.clone(),
                None => self.add(db, names, (file, version), count, |identities, index, path| {
                    let start = || Start::at(version, index, rank);
                    match sources(index).next() {
                        Some((0, source)) if source.is_in_file => Ok(source.id),
                        Some((_, source)) if source.stays => {
                            identities.follow(db, source.id, &start(), path, Step::Stay)
                        }
                        Some((_, source)) => identities.follow(db, source.id, &start(), path, Step::To(&start())),
                        None => identities.begin(db, &start(), path),
                    }
                })?,
            };
            for (index, &id) in ids.iter().enumerate().take(count) {
                let start = || Start::at(version, index, rank);
                if known.is_some() && sources(index).next().is_none() {
                    self.identities.begin_again(db, id, &start())?;
                }
                for (parent, source) in
                    sources(index).skip(usize::from(known.is_none())).filter(|(_, source)| source.id != id)
                {
                    let start = start();
                    let step = if parent == 0 && source.is_in_file { Step::Stay } else { Step::To(&start) };
                    let is_new = self.identities.join(db, id, source.id, step)?;
                    if is_new
                        && source.is_in_file
                        && (began_beside(db, id, source.id)? || began_beside(db, source.id, id)?)
                    {
                        self.identities.separate(db, id, source.id)?;
                    }
                }
            }
            has_known |= known.is_some();
            new.push(ids);
        }
        Ok(Recorded { ids: [old, new], has_known })
    }
}
