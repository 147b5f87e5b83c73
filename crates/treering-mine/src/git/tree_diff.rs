//! The files that differ between two git trees, without entering equal folders.

use std::cmp::Ordering;
use std::sync::LazyLock;

use gix::ObjectId;
use gix::objs::tree::{EntryMode, EntryRef, name_order};
use gix::objs::{Kind, TreeRefIter};
use memchr::memmem::Finder;
use treering_syntax::{AttributesFile, common_end, common_start, path_text};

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

impl TreeDiff {
    pub(crate) fn change_at(&self, path: &str) -> Option<&Change> {
        self.changes.binary_search_by(|change| (*change.path).cmp(path)).ok().map(|at| &self.changes[at])
    }

    /// Whether anything below a folder changed. Its path has its closing slash.
    fn touches(&self, folder: &str) -> bool {
        let first = self.changes.partition_point(|change| *change.path < *folder);
        self.changes.get(first).is_some_and(|change| change.path.starts_with(folder))
    }
}

/// Two trees without the equal entries at their starts and their ends, which are most.
fn differing_parts<'t>(mut old: &'t [u8], mut new: &'t [u8], id_len: usize) -> [&'t [u8]; 2] {
    let entry_len = |tree: &[u8]| memchr::memchr(0, tree).map(|end| end + 1 + id_len).filter(|&len| len <= tree.len());
    let mut start = common_start(old, new);
    while let Some(len) = entry_len(&old[..start]) {
        (old, new, start) = (&old[len..], &new[len..], start - len);
    }
    let (end, mut rests) = (common_end(old, new), [old, new]);
    while rests[0].len() != rests[1].len() || rests[0].len() > end {
        let longer = &mut rests[usize::from(rests[1].len() > rests[0].len())];
        let Some(len) = entry_len(longer) else { return [old, new] };
        *longer = &longer[len..];
    }
    [old, new].map(|tree| &tree[..tree.len() - rests[0].len()])
}

fn attributes_blob(id: ObjectId, tree: &[u8]) -> Option<ObjectId> {
    static NAME: LazyLock<Finder<'_>> = LazyLock::new(|| Finder::new(AttributesFile::NAME));
    NAME.find(tree)?;
    let mut entries = TreeRefIter::from_bytes(tree, id.kind()).map_while(Result::ok);
    entries.find(|entry| entry.filename == AttributesFile::NAME && entry.mode.is_blob()).map(|entry| entry.oid.into())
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
        self.diff_folders(old, new, |_| true)
    }

    /// The same, in only the folders in which `other` has changes.
    pub(crate) fn tree_diff_beside(&self, old: ObjectId, new: ObjectId, other: &TreeDiff) -> TreeDiff {
        self.diff_folders(Some(old), new, |folder| other.touches(folder))
    }

    fn diff_folders(&self, old: Option<ObjectId>, new: ObjectId, enters: impl Fn(&str) -> bool) -> TreeDiff {
        let mut diff = TreeDiff::default();
        let mut pending = vec![(String::new(), old.unwrap_or(ObjectId::empty_tree(new.kind())), new)];
        while let Some(folder) = pending.pop() {
            if enters(&folder.0)
                && let Err(unreadable) = self.compare(&folder, &mut pending, &mut diff)
            {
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
        let [old_part, new_part] = differing_parts(&old_bytes, &new_bytes, new.as_bytes().len());
        let mut olds = entries(*old, old_part)?.into_iter().peekable();
        let mut news = entries(*new, new_part)?.into_iter().peekable();
        // A folder that is removed is judged by the attributes that it had.
        let attributes = attributes_blob(*new, if *new == empty { &old_bytes } else { &new_bytes });
        diff.attributes.extend(attributes.map(|blob| (folder.clone(), blob)));
        loop {
            let next = match (olds.peek(), news.peek()) {
                (Some(a), Some(b)) => order(a, b),
                (a, b) => b.is_some().cmp(&a.is_some()),
            };
            let (a, b) = (olds.next_if(|_| next.is_le()), news.next_if(|_| next.is_ge()));
            let Some(either) = a.or(b) else { return Ok(()) };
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
