//! The part of storing that must keep the order of commits and is no SQL: folders, the numbering of nodes, and compression.
//!
//! It runs one batch ahead of the [`Writer`](super::Writer), and needs that one's connection only for a kind that is new.

use parking_lot::Mutex;
use treering_dag::{Dag, NodeId};
use treering_syntax::Source;

use super::new_commit::NewCommit;
use super::trees::{Chunks, PackedFile, Trees};
use crate::error::Result;
use crate::load::Loader;
use crate::{BlobKey, Database, Reading, Repo, StoredDag};

pub(super) struct PackedCommit {
    /// Its root folder, with its number.
    pub root: Option<(NodeId, u32)>,
    /// The one that was made from.
    pub base: Option<NodeId>,
    pub files: Vec<PackedFile>,
}

/// The nodes of a batch of commits, ready to be stored.
pub struct Packed {
    pub(super) commits: Vec<PackedCommit>,
    pub(super) chunks: Chunks,
}

/// Packs the commits of one repository, and loads the stored trees that they build on.
pub struct Packer<'a> {
    trees: Trees<'a>,
    loader: Loader,
    reading: Reading,
    /// For what is not loaded. Earlier writers have committed all of that, so it need not wait for this one.
    reader: Option<Database>,
}

impl<'a> Packer<'a> {
    /// One that extends `stored`, which was loaded into `dag`.
    pub fn new(db: &Database, repo: &Repo, dag: &'a Dag, stored: StoredDag) -> Result<Self> {
        let StoredDag { encoder, loader, .. } = stored;
        let reader = (!loader.has_all()).then(|| db.reader()).transpose()?;
        Ok(Self { trees: Trees::new(dag, encoder), loader, reading: db.current_reading(repo)?, reader })
    }

    /// Whether all stored trees are in the DAG, so that [`Self::load`] would find none.
    pub fn has_all(&self) -> bool {
        self.reader.is_none()
    }

    /// Brings into the DAG the trees of those blobs that are stored.
    pub fn load(&mut self, blobs: Vec<BlobKey>) -> Result<Vec<(BlobKey, Source)>> {
        let Some(db) = &self.reader else { return Ok(Vec::new()) };
        db.transaction(|| {
            let mut found = Vec::new();
            for blob in blobs {
                let source = self.loader.source(db, self.trees.dag, &mut self.trees.encoder, &blob, self.reading)?;
                found.extend(source.map(|source| (blob, source)));
            }
            Ok(found)
        })
    }

    /// Packs commits, parents first. They must then be written, in this order.
    pub fn pack<'c>(
        &mut self,
        db: &Mutex<Database>,
        commits: impl IntoIterator<Item = &'c NewCommit>,
    ) -> Result<Packed> {
        let commits = commits.into_iter().map(|commit| self.pack_commit(db, commit)).collect::<Result<_>>()?;
        Ok(Packed { commits, chunks: self.trees.take_chunks() })
    }

    /// A commit's root folder, if it is stored or packed.
    fn root(&mut self, sha: &str) -> Result<Option<NodeId>> {
        match &self.reader {
            Some(db) => self.loader.root(db, self.trees.dag, &mut self.trees.encoder, sha),
            None => Ok(self.loader.roots.get(sha).copied()),
        }
    }

    fn pack_commit(
        &mut self,
        db: &Mutex<Database>,
        NewCommit { change, snapshot, .. }: &NewCommit,
    ) -> Result<PackedCommit> {
        let (dag, db) = (self.trees.dag, || db.lock());
        let base = snapshot.as_ref().and_then(|own| own.base.as_ref()).map(|sha| self.root(sha)).transpose()?.flatten();
        let whole = snapshot.as_ref().filter(|own| own.base.is_some() == base.is_some());
        let root = whole.map(|own| dag.change_directory(base, &own.changes));
        self.loader.roots.extend(root.map(|root| (change.commit.sha.clone(), root)));
        let root = root.map(|root| self.trees.add(root, db).map(|number| (root, number))).transpose()?;
        let files =
            change.files.iter().map(|file| self.trees.add_file(file, db, |_| Ok(true))).collect::<Result<_>>()?;
        // If the writer met a kind first, its number would depend on how far ahead this is.
        for (_, diff) in &change.diffs {
            for kind in diff.edits.iter().map(|edit| edit.kind).chain(diff.extras.iter().map(|extra| extra.kind)) {
                self.trees.kinds.get(dag, kind, db)?;
            }
        }
        Ok(PackedCommit { root, base, files })
    }
}
