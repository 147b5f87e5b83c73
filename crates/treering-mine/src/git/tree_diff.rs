//! The files that differ between two git trees, without entering equal folders.

use std::cmp::Ordering;

use gix::ObjectId;
use gix::objs::tree::{EntryMode, EntryRef, name_order};
use gix::objs::{Kind, TreeRefIter};
use treering_syntax::{AttributesFile, path_text};

use super::{Reader, Unreadable};

/// A file, a symbolic link or a submodule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Entry {
    pub id: ObjectId,
    pub mode: EntryMode,
}

#[derive(Clone, Debug)]
pub(crate) struct Change {
    pub path: String,
    pub old: Option<Entry>,
    pub new: Option<Entry>,
}

#[derive(Default)]
pub(crate) struct TreeDiff {
    /// Sorted by path.
    pub changes: Vec<Change>,
    /// The `.gitattributes` of each folder that was compared, outer ones first: its path with a closing slash, and its blob.
    pub attributes: Vec<(String, ObjectId)>,
    /// The folders that could not be compared.
    pub unreadable: Vec<(String, Unreadable)>,
}

fn entries(id: ObjectId, bytes: &[u8]) -> Result<Vec<EntryRef<'_>>, Unreadable> {
    let malformed = |_| Unreadable { id, cause: Some("the tree is malformed".into()) };
    // No entry is shorter than its mode, a name and an id.
    let mut entries = Vec::with_capacity(bytes.len() / 28);
    for entry in TreeRefIter::from_bytes(bytes, id.kind()) {
        entries.push(entry.map_err(malformed)?);
    }
    // Some tools have written trees out of order.
    if !entries.is_sorted_by(|a, b| order(a, b).is_le()) {
        entries.sort_by(order);
    }
    Ok(entries)
}

fn order(a: &EntryRef<'_>, b: &EntryRef<'_>) -> Ordering {
    name_order(a.filename, a.mode.is_tree(), b.filename, b.mode.is_tree())
}

/// A folder's path with its closing slash, and its two trees.
type Folder = (String, ObjectId, ObjectId);

impl Reader {
    /// From `old`, or from nothing, to `new`.
    pub(crate) fn tree_diff(&self, old: Option<ObjectId>, new: ObjectId) -> TreeDiff {
        let mut diff = TreeDiff::default();
        let mut pending = vec![(String::new(), old.unwrap_or(ObjectId::empty_tree(new.kind())), new)];
        while let Some(folder) = pending.pop() {
            if let Err(unreadable) = self.compare(&folder, &mut pending, &mut diff) {
                diff.unreadable.push((folder.0, unreadable));
            }
        }
        diff.changes.sort_by(|a, b| a.path.cmp(&b.path));
        diff
    }

    fn compare(
        &self,
        (folder, old, new): &Folder,
        pending: &mut Vec<Folder>,
        diff: &mut TreeDiff,
    ) -> Result<(), Unreadable> {
        if old == new {
            return Ok(());
        }
        let empty = ObjectId::empty_tree(new.kind());
        let (old_bytes, new_bytes) = (self.read(*old, Kind::Tree)?, self.read(*new, Kind::Tree)?);
        let mut olds = entries(*old, &old_bytes)?.into_iter().peekable();
        let mut news = entries(*new, &new_bytes)?.into_iter().peekable();
        loop {
            let next = match (olds.peek(), news.peek()) {
                (Some(a), Some(b)) => order(a, b),
                (a, b) => b.is_some().cmp(&a.is_some()),
            };
            let (a, b) = (olds.next_if(|_| next.is_le()), news.next_if(|_| next.is_ge()));
            let Some(either) = a.or(b) else { return Ok(()) };
            // A folder that is removed is judged by the attributes that it had.
            if let Some(entry) = if *new == empty { a } else { b }
                .filter(|entry| entry.filename == AttributesFile::NAME && entry.mode.is_blob())
            {
                diff.attributes.push((folder.clone(), entry.oid.into()));
            }
            if a.zip(b).is_some_and(|(a, b)| a.oid == b.oid && a.mode.kind() == b.mode.kind()) {
                continue;
            }
            let path = [folder.as_str(), &path_text(either.filename)].concat();
            let [old, new] = [a, b].map(|side| side.map(|entry| Entry { id: entry.oid.into(), mode: entry.mode }));
            if either.mode.is_tree() {
                pending.push((path + "/", old.map_or(empty, |entry| entry.id), new.map_or(empty, |entry| entry.id)));
            } else {
                diff.changes.push(Change { path, old, new });
            }
        }
    }
}
