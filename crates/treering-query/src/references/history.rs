//! When each user of a declaration began and ceased to use it.
//!
//! Only a commit that changes a file with the declaration's name in it can do either. For each of those, the changed files are
//! bound before and after. Code that is known to use it at some time counts as a user while its use cannot be bound, as before it had types.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use hashbrown::{HashMap, HashSet};
use serde::Serialize;
use treering_code::{Certainty, Relation};
use treering_db::{CommitId, Result};

use super::wanted::{Findings, Wanted};
use super::{Binder, Snapshot, Use, Uses};
use crate::Queries;
use crate::graph::Graph;
use crate::queries::subject_of;

/// A commit in which some code began or ceased to use a declaration.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct UseChange {
    /// The commit.
    pub sha: String,
    /// When it was committed, in Unix seconds.
    pub commit_time: i64,
    /// Who wrote it.
    pub author_name: String,
    /// The first line of its message.
    pub subject: String,
    /// `began` or `ceased`.
    pub change: String,
    /// The user's first use: after the commit if it began, and before it if it ceased.
    #[serde(flatten)]
    pub first: Use,
}

/// The files that a commit changed and that have the name, each with its path before and after.
type Changed = Vec<[Option<String>; 2]>;

/// Each user's first use. Code outside all declarations goes by its file, and an import is no use yet.
type Users = BTreeMap<String, Use>;

impl Queries {
    /// The commits in which some declaration began or ceased to use `target`, newest first. Only the ancestors of `at` count.
    /// At a `deadline` it stops, and a note says where.
    pub fn uses_history(
        &self,
        target: &str,
        at: Option<&str>,
        repo: Option<&str>,
        deadline: Option<Instant>,
    ) -> Result<Uses<UseChange>> {
        self.transaction(|| {
            let mut notes = Vec::new();
            let tip = self.resolve_or_latest(at, repo, &mut notes)?;
            let mut wanted = self.wanted(target, tip, notes)?;
            let snapshot = Snapshot::new(self, tip)?;
            let binder = Binder::new(&snapshot);
            let (found, current) = self.uses_in(&binder, &wanted)?;
            let doubts = wanted.doubts(&binder, &found)?;
            wanted.notes.extend(doubts.into_iter().chain(snapshot.finish()?));
            let key = |used: &Use| used.declaration.clone().unwrap_or_else(|| used.path.clone());
            let mut sure = HashSet::<_>::from_iter(current.iter().map(key));
            let names = BTreeSet::from_iter(
                wanted
                    .names
                    .iter()
                    .chain(current.iter().map(|used| &used.name).filter(|_| !wanted.is_always_named()))
                    .map(String::as_str),
            );
            let named = self.blobs_with(tip.repo, &Vec::from_iter(names))?;
            let graph = Graph::load(self, tip.repo)?;
            let (ancestors, mut reshaping) = (graph.ancestors(tip.id), self.commits_that_reshape(&wanted)?);
            let mut commits = self.changed_with(&wanted, &named, &ancestors)?;
            for union in graph.unions(&ancestors) {
                commits.entry(union).or_default();
                reshaping.insert(union);
            }
            let mut commits = Vec::from_iter(commits);
            commits.sort_unstable_by_key(|(id, _)| std::cmp::Reverse((ancestors[id], *id)));
            let (mut rows, mut is_cut) = (Vec::new(), false);
            for (id, changed) in commits {
                if deadline.is_some_and(|deadline| Instant::now() > deadline) {
                    let sha = self.commit(CommitId { id, ..tip })?.sha;
                    wanted
                        .notes
                        .push(format!("it reached the time limit; ask again at {sha:.10} for the older commits"));
                    is_cut = true;
                    break;
                }
                let is_whole = reshaping.contains(&id).then_some(&named);
                let users =
                    |at: i64, side: usize| self.users(CommitId { id: at, ..tip }, &wanted, (&changed, side), is_whole);
                let (after, before) =
                    (users(id, 1)?, graph.parents(id).map(|parent| users(parent, 0)).collect::<Result<Vec<_>>>()?);
                let all = before.iter().chain([&after]).flat_map(Users::values);
                sure.extend(all.filter(|used| used.certainty != Certainty::Unknown.name()).map(key));
                // A merge did only what none of its parents had done.
                let began = after.iter().filter(|(key, _)| before.iter().all(|all| !all.contains_key(*key)));
                let ceased =
                    before.iter().take(1).flatten().filter(|(key, _)| {
                        !after.contains_key(*key) && before.iter().all(|all| all.contains_key(*key))
                    });
                let mut changes =
                    Vec::from_iter(began.map(|user| ("began", user.1)).chain(ceased.map(|user| ("ceased", user.1))));
                changes.sort_by_key(|(change, first)| (*change, &first.path, first.line));
                for (change, first) in changes {
                    let commit = self.commit(CommitId { id, ..tip })?;
                    let (subject, change, first) = (subject_of(&commit.message), change.into(), first.clone());
                    rows.push(UseChange {
                        sha: commit.sha,
                        commit_time: commit.commit_time,
                        author_name: commit.author_name,
                        subject,
                        change,
                        first,
                    });
                }
            }
            rows.retain(|row| sure.contains(&key(&row.first)));
            let began = HashSet::<_>::from_iter(
                rows.iter().filter(|row| row.change == "began").filter_map(|row| row.first.declaration.as_ref()),
            );
            let older = HashSet::<_>::from_iter(
                current.iter().filter_map(|used| used.declaration.as_ref()).filter(|key| !began.contains(key)),
            )
            .len();
            drop(began);
            wanted.notes.extend(
                (older > 0 && !is_cut)
                    .then(|| format!("for {older} of its users, no mined commit shows when they began")),
            );
            Ok(Uses::of(wanted, rows))
        })
    }

    /// The commits that add or remove a declaration of its name, or change the head of one. They may bind names anew in any file.
    fn commits_that_reshape(&self, wanted: &Wanted) -> Result<HashSet<i64>> {
        let sql = "WITH named AS (SELECT id FROM _names WHERE instr(name, ?1) AND (name = ?1 OR substr(name, -length(?1) - 1) = '.' || ?1))
                   SELECT DISTINCT commit_id FROM _declaration_changes
                   WHERE old_name IS NOT new_name AND (old_name IN named OR new_name IN named)";
        let each = wanted.names.iter().map(|name| self.all::<i64, Vec<i64>>(sql, [name], |row| row.get(0)));
        Ok(each.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    fn changed_with(
        &self,
        wanted: &Wanted,
        named: &HashSet<String>,
        among: &HashMap<i64, i64>,
    ) -> Result<HashMap<i64, Changed>> {
        let sql = "SELECT commit_id, old_blob, new_blob, (SELECT path FROM _paths WHERE id = old_path), (SELECT path FROM _paths WHERE id = new_path)
                   FROM _files WHERE commit_id BETWEEN ?1 AND ?2";
        let mut commits: HashMap<_, Changed> = HashMap::new();
        self.all::<(), ()>(sql, (among.keys().min(), among.keys().max()), |row| {
            let has_name = |at: usize| {
                Ok::<_, rusqlite::Error>(row.get_ref(at)?.as_str_or_null()?.is_some_and(|blob| named.contains(blob)))
            };
            let (commit, is_named) = (row.get(0)?, has_name(1)? || has_name(2)?);
            if is_named && among.contains_key(&commit) {
                let paths: [Option<String>; 2] = [row.get(3)?, row.get(4)?];
                if paths.iter().flatten().any(|path| wanted.is_kin(path)) {
                    commits.entry(commit).or_default().push(paths);
                }
            }
            Ok(())
        })?;
        Ok(commits)
    }

    /// The users at a commit, in one side of some changed files, and in all files of the blobs in `further`.
    fn users(
        &self,
        commit: CommitId,
        wanted: &Wanted,
        (changed, side): (&Changed, usize),
        further: Option<&HashSet<String>>,
    ) -> Result<Users> {
        let mut users = Users::new();
        if self.root_number(commit).is_err() {
            return Ok(users);
        }
        let snapshot = Snapshot::new(self, commit)?;
        // A merge's other parents may have a file under either path.
        let paths = HashSet::<_>::from_iter(changed.iter().flatten().flatten().map(String::as_str));
        let is_read = |file| {
            paths.contains(snapshot.path(file))
                || (further.is_some_and(|all| all.contains(snapshot.blob(file))) && wanted.is_kin(snapshot.path(file)))
        };
        let (binder, files) = (Binder::new(&snapshot), Vec::from_iter(snapshot.files().filter(|&file| is_read(file))));
        let Findings { mut rows, unknown, .. } = wanted.find(&binder, &files)?;
        for same in unknown.chunk_by(|a, b| a.0 == b.0) {
            rows.extend(binder.rows(same[0].0, same.iter().map(|(_, own)| own.clone()).collect())?);
        }
        for row in rows.into_iter().filter(|row| row.relation != Relation::Import.name()) {
            let path = snapshot.path(row.file);
            let renamed = || {
                changed.iter().find(|paths| paths[side].as_deref() == Some(path)).and_then(|paths| paths[1].as_deref())
            };
            let key = row
                .around
                .as_ref()
                .and_then(|around| around.key.as_deref())
                .unwrap_or_else(|| renamed().unwrap_or(path));
            if !users.contains_key(key) {
                users.insert(key.into(), Use::of(&binder, &row)?);
            }
        }
        snapshot.finish()?;
        Ok(users)
    }
}
