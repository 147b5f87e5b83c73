//! The changes to the public interface between two stored commits.

mod causes;

use std::sync::Arc;

use treering_api::{ApiChange, Described, Interface, Library, Trees, compare};
use treering_code::{FileId, Resolver, Summary};
use treering_dag::{Cache, Node};
use treering_db::{CommitId, DbError, Result};

use self::causes::Causes;
use crate::Queries;
use crate::references::Snapshot;

/// What is kept from one pair of revisions for the next.
pub struct Interfaces {
    /// By path and blob.
    files: Cache<(String, String), Arc<Described>>,
    /// A release is the new side of one pair, and the old side of the next.
    last: Cache<(i64, Library), Arc<Interface>>,
}

impl Default for Interfaces {
    fn default() -> Self {
        Self { files: Cache::new(200 << 20), last: Cache::new(2) }
    }
}

struct StoredTrees<'a, 'q>(&'a Snapshot<'q>, &'a Interfaces);

impl Trees for StoredTrees<'_, '_> {
    fn tree(&self, file: FileId) -> Option<Node<'_>> {
        self.0.tree(file)
    }

    fn described(&self, file: FileId, path: &str, summary: &Summary) -> Arc<Described> {
        self.1.described(path, self.0.blob(file), || {
            Some(Described::of(path, summary, &self.0.nodes.dag, self.tree(file)?.id()))
        })
    }
}

impl Interfaces {
    fn described(&self, path: &str, blob: &str, read: impl FnOnce() -> Option<Described>) -> Arc<Described> {
        let key = (path.to_owned(), blob.to_owned());
        self.files.get(&key).unwrap_or_else(|| {
            let described = Arc::new(read().unwrap_or_default());
            self.files.put(key, described.clone(), described.bytes() + 1);
            described
        })
    }

    fn at(&self, snapshot: &Snapshot<'_>, library: &Library, notes: &mut Vec<String>) -> Result<Arc<Interface>> {
        let key = (snapshot.commit.id, library.clone());
        if let Some(known) = self.last.get(&key) {
            return Ok(known);
        }
        let (resolver, trees) = (Resolver::new(snapshot), StoredTrees(snapshot, self));
        let interface = Arc::new(Interface::of(&resolver, &trees, library, || snapshot.db.goes_on())?);
        notes.extend(snapshot.finish()?);
        self.last.put(key, interface.clone(), 1);
        Ok(interface)
    }
}

/// The changes between two revisions.
pub struct ApiChanges {
    /// The breaking ones first.
    pub changes: Vec<ApiChange>,
    /// Whether neither has anything public.
    pub is_void: bool,
    /// What the answer lacks.
    pub notes: Vec<String>,
}

impl Queries {
    /// What changed for the clients of `library` from one commit to another, with the commit that made each change.
    pub fn api_changes(&self, [old, new]: [CommitId; 2], library: &Library, kept: &Interfaces) -> Result<ApiChanges> {
        if old.repo != new.repo {
            return Err(DbError::Query("the two commits are of different repositories".into()));
        }
        self.transaction(|| {
            let (snapshots, mut notes) = ([Snapshot::new(self, old)?, Snapshot::new(self, new)?], Vec::new());
            let (before, after) =
                (kept.at(&snapshots[0], library, &mut notes)?, kept.at(&snapshots[1], library, &mut notes)?);
            let mut changes = compare(&before, &after);
            if !changes.is_empty() {
                let causes =
                    Causes::new(&snapshots, &|path, blob, read| kept.described(path, blob, read))?.of(&changes)?;
                for (change, (sha, refactoring)) in changes.iter_mut().zip(causes) {
                    (change.sha, change.refactoring) = (sha, refactoring);
                }
            }
            Ok(ApiChanges { changes, is_void: before.is_empty() && after.is_empty(), notes })
        })
    }
}
