//! Keeps two declarations of one commit from sharing an identity.
//!
//! A diff gives each declaration one successor. But a merge may keep what became of it on both branches, and a
//! revert may bring it back beside the place that it moved to. So there the commit's tree is searched.

use std::sync::Arc;

use hashbrown::HashMap;
use treering_dag::{Dag, Node};

use super::identities::{DECLARATIONS, Identities, UNSEEN};
use crate::error::Result;
use crate::load::Fetcher;
use crate::outlines::{Ids, unpack};
use crate::{Database, Repo};

/// One commit's tree.
pub(super) struct Rivals<'a> {
    pub db: &'a Database,
    pub identities: &'a Identities,
    pub root: Node<'a>,
}

impl Rivals<'_> {
    fn ids(&self, path: &str, blob: Option<&str>) -> Result<Ids> {
        let all = blob.map(|blob| self.db.outlines(self.identities.repo, path, blob)).transpose()?.unwrap_or_default();
        Ok(all
            .into_iter()
            .find(|(reading, _)| *reading == self.identities.reading)
            .map(|(_, ids)| ids)
            .unwrap_or_default())
    }

    /// Searches for rivals of the declarations that `parent` lacks, and of all those in the files that `is_whole` picks.
    pub(super) fn separate(&self, parent: Option<Node<'_>>, is_whole: impl Fn(&str) -> bool) -> Result<()> {
        let mut files: HashMap<Arc<str>, Ids> = HashMap::new();
        for (path, [before, after]) in self.root.entries_changed_since(parent) {
            let ids = self.ids(&path, after.as_deref())?;
            let before = before.filter(|_| !ids.is_empty() && !is_whole(&path));
            let known = self.ids(&path, before.as_deref())?;
            if ids == known {
                continue;
            }
            let mut known = known.to_vec();
            known.sort_unstable();
            for &id in ids.iter().filter(|id| known.binary_search(id).is_err()) {
                for other in self.identities.linked(self.db, id)? {
                    let Some(path) = self.identities.path(self.db, other)? else { continue };
                    if !files.contains_key(&path) {
                        files.insert(path.clone(), self.ids(&path, self.root.blob_at(&path).as_deref())?);
                    }
                    if files[&path].contains(&other) {
                        self.identities.separate(self.db, id, other)?;
                    }
                }
            }
        }
        Ok(())
    }
}

/// Whether a declaration started in a version of its file that had another. Such two are never one, though a diff may say so that
/// sees only the end of a branch on which the one replaced the other.
pub(super) fn began_beside(db: &Database, row: u32, other: u32) -> Result<bool> {
    // A start's rank holds the time of its commit. Few commits share one, and a rebase's are tried up to a limit.
    let sql = "SELECT declarations FROM _declarations d CROSS JOIN _files f ON f.new_path = d.path_id AND f.commit_id IN
                   (SELECT id FROM _commits WHERE repo_id = d.repo_id AND commit_time = coalesce(d.own_rank, d.rank) % ?2 LIMIT 100)
               CROSS JOIN _outlines o ON (o.path_id, o.blob, o.repo_id, o.reading) = (d.path_id, f.new_blob, d.repo_id, d.reading)
               WHERE d.id = ?1";
    let versions: Vec<Ids> = db.all(sql, (row, UNSEEN), |found| Ok(unpack(found.get_ref(0)?.as_bytes()?)))?;
    Ok(versions.iter().any(|ids| ids.contains(&row) && ids.contains(&other)))
}

impl Database {
    /// Searches the commits that were stored before their ancestors, whose lives were not yet linked then.
    pub fn separate_late_rivals(&self, repo: &Repo) -> Result<()> {
        /// The folders that are kept in memory take about this much.
        const BYTES: usize = 32 << 20;
        let sql = "SELECT c.root, p.root FROM _repos r CROSS JOIN _commits c ON c.repo_id = r.id AND c.id < r.unchecked_before
                   LEFT JOIN _parents x ON x.commit_id = c.id AND x.position = 0
                   LEFT JOIN _commits p ON (p.sha, p.repo_id) = (x.parent_sha, r.id)
                   WHERE r.id = ?1 AND r.unchecked_before NOT NULL AND c.reading = r.reading AND c.root NOT NULL ORDER BY c.id";
        let commits: Vec<(u32, Option<u32>)> = self.all(sql, [repo.id], |row| row.try_into())?;
        let (identities, mut rest) = (Identities::new(self, repo, &DECLARATIONS)?, commits.into_iter().peekable());
        while rest.peek().is_some() {
            let (dag, mut fetcher) = (Dag::default(), Fetcher::new(repo.id));
            while let Some((root, parent)) = rest.next_if(|_| dag.record_bytes() < BYTES) {
                let root = dag.node(fetcher.node(self, &dag, root)?);
                let parent = parent.map(|parent| fetcher.node(self, &dag, parent)).transpose()?;
                Rivals { db: self, identities: &identities, root }.separate(parent.map(|id| dag.node(id)), |_| true)?;
            }
        }
        self.run("UPDATE _repos SET unchecked_before = NULL WHERE id = ?1", [repo.id]).map(drop)
    }
}
