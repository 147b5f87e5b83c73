//! The commit and the refactoring that made a change to an interface.
//!
//! The stored changes of a declaration name the few commits to look at. What has none, such as a re-export, is looked for in each
//! version of its file.

use std::sync::Arc;

use hashbrown::HashMap;
use treering_api::{ApiChange, Change, Described, End};
use treering_code::Summary;
use treering_db::{Result, StoredFile};
use treering_diff::{Change as Event, Changes};

use crate::graph::Graph;
use crate::references::{Binder, Snapshot};

/// Gives a file version's items by its path and blob, and is told how to read them.
pub(super) type Keeper<'a> = dyn Fn(&str, &str, &dyn Fn() -> Option<Described>) -> Arc<Described> + 'a;

pub(super) struct Causes<'s, 'q> {
    binders: [Binder<'s, 'q>; 2],
    keeper: &'s Keeper<'s>,
    /// The commits that only the new side has, each with a time that is later than its ancestors'.
    between: HashMap<i64, i64>,
}

/// What happens to a declaration when its interface changes so.
fn events(change: Change) -> u32 {
    let all: &[Event] = match change {
        Change::Removed => &[Event::Removed, Event::Inlined, Event::Renamed, Event::Moved, Event::Signature],
        Change::Added => {
            &[Event::Added, Event::Extracted, Event::Renamed, Event::Moved, Event::Signature, Event::Modifiers]
        }
        Change::Deprecated | Change::Visibility => {
            &[Event::Modifiers, Event::Annotations, Event::Comments, Event::Body]
        }
        Change::Value | Change::Abstract | Change::Kind => {
            &[Event::Body, Event::Signature, Event::Modifiers, Event::Annotations]
        }
        _ => &[Event::Signature, Event::Modifiers, Event::Annotations],
    };
    all.iter().map(|&event| u32::from(Changes::from(event).0)).sum()
}

impl<'s, 'q> Causes<'s, 'q> {
    pub(super) fn new(snapshots: &'s [Snapshot<'q>; 2], keeper: &'s Keeper<'s>) -> Result<Self> {
        let [old, new] = snapshots;
        let graph = Graph::load(new.db, new.commit.repo)?;
        let (before, mut between) = (graph.ancestors(old.commit.id), graph.ancestors(new.commit.id));
        between.retain(|id, _| !before.contains_key(id));
        Ok(Self { binders: [Binder::new(old), Binder::new(new)], keeper, between })
    }

    /// Whether a side of a changed file has the change. A side that is absent has only a removal.
    fn shows(&self, change: &ApiChange, version: Option<&treering_change::Version>) -> Result<bool> {
        let Snapshot { db, nodes, commit, .. } = self.binders[1].snapshot;
        let Some(version) = version else { return Ok(change.new.is_none()) };
        let failure = std::cell::Cell::new(None);
        let read = || {
            let own = db
                .version(nodes, commit.repo, &version.path, version.blob.clone())
                .map_err(|error| failure.set(Some(error)));
            let root = nodes.dag.node(own.ok()?.0.source?.root);
            Some(Described::of(&version.path, &Summary::of_file(&version.path, root)?, &nodes.dag, root.id()))
        };
        let described = (self.keeper)(&version.path, &version.blob, &read);
        failure.take().map_or(Ok(change.shows_in(&described)), Err)
    }

    /// The commit of the last of these files that lacked the change before and has it after. A merge goes after all others.
    fn last_to_make(&self, change: &ApiChange, mut files: Vec<StoredFile>) -> Result<Option<i64>> {
        let db = self.binders[1].snapshot.db;
        files.retain(|file| self.between.contains_key(&file.commit));
        files.sort_by_key(|file| std::cmp::Reverse((self.between[&file.commit], file.id)));
        let mut merge = None;
        for StoredFile { file, commit, .. } in files {
            db.goes_on()?;
            if self.shows(change, file.new.as_ref())? && !self.shows(change, file.old.as_ref())? {
                if db.first("SELECT 1 FROM _commits WHERE id = ?1 AND is_merge", [commit], |_| Ok(()))?.is_none() {
                    return Ok(Some(commit));
                }
                merge = merge.or(Some(commit));
            }
        }
        Ok(merge)
    }

    /// The changed files and the commits in which the declaration at one end had one of some events.
    fn events_of(&self, side: usize, end: &End, events: u32) -> Result<Vec<(i64, i64)>> {
        let (binder, snapshot) = (&self.binders[side], self.binders[side].snapshot);
        let place = snapshot.file_at(&end.path).zip(end.offset());
        let Some(key) = place.map(|(file, offset)| binder.key_at(file, offset)).transpose()?.flatten() else {
            return Ok(Vec::new());
        };
        let sql = "SELECT coalesce(CASE WHEN ?3 THEN new_file END, old_file, new_file), commit_id
                   FROM _declarations d CROSS JOIN _declaration_changes x ON x.declaration_id = d.id WHERE d.key = ?1 AND x.changes & ?2";
        let mut all: Vec<(i64, i64)> = snapshot.db.all(sql, (key, events, side == 1), |row| row.try_into())?;
        all.retain(|(_, commit)| self.between.contains_key(commit));
        Ok(all)
    }

    fn commit(&self, change: &ApiChange) -> Result<Option<i64>> {
        let db = self.binders[1].snapshot.db;
        let ends =
            || [&change.old, &change.new].into_iter().enumerate().filter_map(|(side, end)| Some((side, end.as_ref()?)));
        let (mut files, mut latest) = (Vec::new(), None);
        for (side, end) in
            ends().filter(|(_, end)| end.offering_path() == end.path || (change.old.is_some() && change.new.is_some()))
        {
            for (file, commit) in self.events_of(side, end, events(change.change))? {
                files.extend(db.stored_files("f.id = ?1", [file])?);
                latest = latest.max(Some((self.between[&commit], commit)));
            }
        }
        // A move may change a full name and no more.
        let commit = self
            .last_to_make(change, files)?
            .or(latest.map(|own| own.1).filter(|_| change.change != Change::Supertypes));
        if commit.is_some() {
            return Ok(commit);
        }
        let paths = Vec::from_iter(ends().map(|(_, end)| {
            if change.old.is_some() && change.new.is_some() { &end.path } else { end.offering_path() }
        }));
        let condition = "old_path IN (SELECT id FROM _paths WHERE path IN (?1, ?2)) OR new_path IN (SELECT id FROM _paths WHERE path IN (?1, ?2))";
        self.last_to_make(change, db.stored_files(condition, (paths.first(), paths.last()))?)
    }

    fn refactoring(&self, change: &ApiChange, commit: i64) -> Result<Option<String>> {
        let sql = "SELECT type, detail, old_class, old_member, new_class, new_member FROM _refactorings WHERE commit_id = ?1 ORDER BY seq";
        let all: Vec<_> = self.binders[1].snapshot.db.all(sql, [commit], |row| {
            let text = |at| Ok::<_, rusqlite::Error>(row.get_ref(at)?.as_str_or_null()?);
            let (kind, ends) = (text(0)?.unwrap_or_default(), [[text(2)?, text(3)?], [text(4)?, text(5)?]]);
            Ok(change
                .may_come_from(kind, ends)
                .then_some((kind, text(1)?.unwrap_or_default()))
                .map(|(kind, detail)| format!("{kind} {detail}")))
        })?;
        Ok(change.likeliest(all.into_iter().flatten()))
    }

    /// For each change, the id of its commit and its refactoring, where they are found.
    pub(super) fn of(&self, changes: &[ApiChange]) -> Result<Vec<(Option<String>, Option<String>)>> {
        let db = self.binders[1].snapshot.db;
        let cause = |change: &ApiChange| {
            let Some(commit) = self.commit(change)? else { return Ok((None, None)) };
            Ok((
                db.first("SELECT sha FROM _commits WHERE id = ?1", [commit], |row| row.get(0))?,
                self.refactoring(change, commit)?,
            ))
        };
        changes.iter().map(cause).collect()
    }
}
