//! Turns the trees of changed files into stored nodes.

use hashbrown::HashMap;
use treering_change::{FileChange, Version};
use treering_code::module_of;
use treering_dag::{Dag, Encoder, Kind, NodeId};
use treering_syntax::{Encoding, Language};

use crate::Database;
use crate::error::Result;
use crate::schema::chunk_ids;

/// The stored number of each kind of one DAG, or zero.
#[derive(Default)]
pub(super) struct KindIds(Vec<u32>);

impl KindIds {
    /// A kind's number, which is added if the file has none. `db` is called only when the kind is first met.
    #[inline]
    pub(super) fn get<D: std::ops::Deref<Target = Database>>(
        &mut self,
        dag: &Dag,
        kind: Kind,
        db: impl FnOnce() -> D,
    ) -> Result<u32> {
        match self.0.get(kind.index()) {
            Some(&id) if id != 0 => Ok(id),
            _ => self.add(dag, kind, &db()),
        }
    }

    #[cold]
    fn add(&mut self, dag: &Dag, kind: Kind, db: &Database) -> Result<u32> {
        let info = dag.kind_info(kind);
        let (traits, before) = (info.traits.to_words(), db.connection.total_changes());
        let id =
            db.find_or_add("_kinds", "language, name, traits", "?1, ?2, ?3", &[&info.namespace, &info.name, &traits])?;
        db.added_kinds.set(db.added_kinds.get() + db.connection.total_changes() - before);
        self.0.resize(self.0.len().max(kind.index() + 1), 0);
        self.0[kind.index()] = id as u32;
        Ok(id as u32)
    }
}

/// What follows from the two trees of a changed file.
#[derive(Default)]
pub(super) struct PackedFile {
    /// The number of each root whose row may be lacking.
    pub roots: [Option<u32>; 2],
    pub modules: [Option<String>; 2],
}

/// Compressed records, each run with the number of its first.
pub(super) struct Chunks(Vec<(u32, Vec<u8>)>);

impl Chunks {
    pub(super) fn store(&self, db: &Database, repo: i64) -> Result<()> {
        for (first, bytes) in &self.0 {
            db.run("INSERT INTO _chunks VALUES (?1, ?2)", (chunk_ids(repo).start() + i64::from(*first), bytes))?;
        }
        Ok(())
    }
}

/// A path's tree, the language that it was stored under, and its module.
type Latest = ((NodeId, Encoding, &'static str), Option<String>);

pub(super) struct Trees<'a> {
    pub dag: &'a Dag,
    pub encoder: Encoder,
    pub kinds: KindIds,
    /// What was stored last for each path. That is mostly the old side of its next change.
    latest: HashMap<String, Latest>,
}

impl<'a> Trees<'a> {
    pub(super) fn new(dag: &'a Dag, encoder: Encoder) -> Self {
        Self { dag, encoder, kinds: KindIds::default(), latest: HashMap::new() }
    }

    /// Encodes what is new of a tree, and returns the number of its root.
    pub(super) fn add<D: std::ops::Deref<Target = Database>>(
        &mut self,
        root: NodeId,
        db: impl Fn() -> D,
    ) -> Result<u32> {
        self.encoder.add(self.dag, root, |kind| self.kinds.get(self.dag, kind, &db))
    }

    /// Encodes those versions of a file that `is_wanted` passes.
    pub(super) fn add_file<D: std::ops::Deref<Target = Database>>(
        &mut self,
        file: &FileChange,
        db: impl Fn() -> D,
        is_wanted: impl Fn(&Version) -> Result<bool>,
    ) -> Result<PackedFile> {
        let mut packed = PackedFile::default();
        for (side, version) in [&file.old, &file.new].into_iter().enumerate() {
            let Some((version, source)) = version.as_ref().and_then(|own| Some((own, own.content()?))) else {
                continue;
            };
            let tree = (source.root, source.encoding, file.language.map_or("", Language::name));
            if let Some((_, module)) = self.latest.get(&version.path).filter(|latest| latest.0 == tree) {
                packed.modules[side].clone_from(module);
                continue;
            }
            let parsed = file.language.zip(version.source);
            packed.modules[side] =
                parsed.and_then(|(language, own)| module_of(language, &version.path, self.dag.node(own.root)));
            if is_wanted(version)? {
                packed.roots[side] = Some(self.add(source.root, &db)?);
                self.latest.entry_ref(&version.path).insert((tree, packed.modules[side].clone()));
            }
        }
        Ok(packed)
    }

    /// The nodes that were encoded since the last call.
    pub(super) fn take_chunks(&mut self) -> Chunks {
        Chunks(
            self.encoder
                .take_chunks()
                .into_iter()
                .map(|chunk| (chunk.first, crate::chunks::pack(chunk.bytes)))
                .collect(),
        )
    }
}
