//! Reads objects from packs in the order of history.
//!
//! A pack holds an old version as a delta against a later one, and that against a still later one. gix keeps only the
//! objects that it was asked for, so from old to new it inflates the whole chain for each. Here the links are kept.
//! All that is unusual or damaged is left to gix, which also names the fault.

use std::path::PathBuf;
use std::sync::Arc;

use gix::ObjectId;
use gix::objs::Kind;
use gix::odb::pack::Bundle;
use gix::odb::pack::data::entry::Header;
use libdeflater::Decompressor;

use super::delta;
use super::inflated::{Content, Inflated, Recent};

/// With more packs, only the largest are searched.
const PACKS: usize = 16;
/// The most bytes in an object, and in the deltas that lead to it.
const MOST_BYTES: usize = 16 << 20;
/// git makes no longer chain.
const LINKS: usize = 4096;
/// On a chain of twice this length, the version that is this far from the wanted one is kept, for those in between.
const AHEAD: usize = 8;

struct Pack {
    bundle: Bundle,
    key: u64,
}

impl Pack {
    fn offset(&self, id: ObjectId) -> Option<u64> {
        self.bundle.index.lookup(id).map(|index| self.bundle.index.pack_offset_at_index(index))
    }

    fn inflate(&self, offset: u64, inflate: &mut Decompressor) -> Option<Inflated> {
        let entry = self.bundle.pack.entry(offset).ok()?;
        let content = match entry.header {
            Header::OfsDelta { base_distance } => Content::Delta(entry.checked_base_pack_offset(base_distance)?),
            Header::RefDelta { base_id } => Content::Delta(self.offset(base_id)?),
            whole => Content::Object(whole.as_kind()?),
        };
        let mut bytes = vec![0; usize::try_from(entry.decompressed_size).ok().filter(|&size| size <= MOST_BYTES)?];
        // Most entries are small, and libdeflate starts on one sooner than gix's zlib does.
        let rest = self.bundle.pack.entry_slice(entry.data_offset..self.bundle.pack.pack_end() as u64)?;
        (inflate.zlib_decompress(rest, &mut bytes).ok()? == bytes.len()).then_some(Inflated { content, bytes })
    }
}

/// A repository's packs, and what was inflated of them.
pub(crate) struct Packs {
    /// The largest first.
    packs: Vec<Pack>,
    /// For blobs, and for trees and commits, which blobs would push out.
    caches: Arc<[Recent; 2]>,
}

fn open(objects: &gix::odb::Store) -> Vec<Pack> {
    let folders = objects.alternate_db_paths().unwrap_or_default().into_iter().chain([objects.path().into()]);
    let files = folders.flat_map(|folder| folder.join("pack").read_dir()).flatten().flatten();
    let indexes = files.filter(|file| file.path().extension().is_some_and(|extension| extension == "idx"));
    let mut indexes: Vec<(u64, PathBuf)> =
        indexes.filter_map(|file| Some((file.metadata().ok()?.len(), file.path()))).collect();
    indexes.sort_unstable();
    let pack = |(_, path)| {
        let bundle = Bundle::at(path, objects.object_hash()).ok()?;
        Some(Pack { key: u64::from_le_bytes(*bundle.pack.checksum().as_bytes().first_chunk()?), bundle })
    };
    indexes.into_iter().rev().take(PACKS).filter_map(pack).collect()
}

impl Packs {
    /// Those of an object store, with caches of about this many bytes.
    pub(super) fn new(objects: &gix::odb::Store, bytes: usize) -> Self {
        Self { packs: open(objects), caches: [bytes / 4 * 3, bytes / 4].map(Recent::new).into() }
    }

    /// The packs that are there now, in maps of their own, and with the same caches.
    pub(super) fn reopened(&self, objects: &gix::odb::Store) -> Self {
        Self { packs: open(objects), caches: self.caches.clone() }
    }

    /// The content of an object of that kind, if nothing is unusual about it.
    pub(super) fn read(&self, id: ObjectId, kind: Kind, inflate: &mut Decompressor) -> Option<Vec<u8>> {
        let (pack, mut offset) = self.packs.iter().find_map(|pack| Some((pack, pack.offset(id)?)))?;
        let cache = &self.caches[usize::from(kind != Kind::Blob)];
        let (mut deltas, mut delta_bytes) = (Vec::new(), 0);
        let base = loop {
            let inflated = || {
                let entry = Arc::new(pack.inflate(offset, inflate)?);
                cache.put((pack.key, offset), entry.clone());
                Some(entry)
            };
            let entry = cache.get((pack.key, offset)).or_else(inflated)?;
            let Content::Delta(base) = entry.content else { break entry };
            delta_bytes += entry.bytes.len();
            if delta_bytes > MOST_BYTES || deltas.len() == LINKS {
                return None;
            }
            deltas.push((std::mem::replace(&mut offset, base), entry));
        };
        if !matches!(base.content, Content::Object(found) if found == kind) {
            return None;
        }
        // A tree or a commit is read again for its child.
        let kept = if kind == Kind::Blob { (deltas.len() >= 2 * AHEAD).then_some(AHEAD) } else { Some(0) };
        let (mut object, mut next): (Option<Vec<u8>>, _) = (None, Vec::new());
        for (distance, (offset, entry)) in deltas.iter().enumerate().rev() {
            delta::apply(object.as_ref().unwrap_or(&base.bytes), &entry.bytes, MOST_BYTES, &mut next)?;
            if kept == Some(distance) {
                cache.put((pack.key, *offset), Inflated { content: base.content, bytes: next.clone() }.into());
            }
            next = object.replace(next).unwrap_or_default();
        }
        Some(object.unwrap_or_else(|| base.bytes.clone()))
    }
}
