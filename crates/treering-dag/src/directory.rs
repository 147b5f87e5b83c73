//! Folders as nodes, so that a whole commit is one root.
//!
//! An entry names its content by blob id instead of holding a syntax tree. A file is thus parsed
//! when a commit changes it, and not because it exists.

use std::collections::BTreeMap;

use crate::store::Store;
use crate::{Dag, Kind, Node, NodeId};

/// A path that gets the blob with this id, or is removed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EntryChange {
    /// Folder names and the file's name, joined by `/`.
    pub path: String,
    /// The blob's id. `None` removes the file.
    pub blob: Option<String>,
}

/// Splits a label: an entry's is `name/blob`, and a folder's its name.
pub fn name_and_blob(label: &[u8]) -> (&[u8], &[u8]) {
    memchr::memchr(b'/', label).map_or((label, &[]), |slash| (&label[..slash], &label[slash + 1..]))
}

fn search(store: &Store, children: &[NodeId], name: &str, kind: Kind) -> Result<usize, usize> {
    children.binary_search_by_key(&(name.as_bytes(), kind == Kind::DIRECTORY), |&id| {
        let node = store.node(id);
        (name_and_blob(node.raw_label()).0, node.kind() == Kind::DIRECTORY)
    })
}

/// A folder that is being rewritten. Its children stay sorted by name, a file before a folder.
struct Open<'p> {
    name: &'p str,
    children: Vec<NodeId>,
}

impl Dag {
    /// The root folder after `changes`, from `root` or from nothing. It costs one new node for each
    /// folder on a changed path, if the changes in one folder stand together.
    pub fn change_directory(&self, root: Option<NodeId>, changes: &[EntryChange]) -> NodeId {
        let children_of = |node: Option<NodeId>| node.map_or(Vec::new(), |id| self.node(id).child_ids().collect());
        let mut open = vec![Open { name: "", children: children_of(root) }];
        let close_to = |open: &mut Vec<Open<'_>>, depth: usize| {
            while open.len() > depth {
                let Some(Open { name, children }) = open.pop() else { break };
                let folder = (!children.is_empty()).then(|| self.intern(Kind::DIRECTORY, name.as_bytes(), &children));
                let last = open.len() - 1;
                self.put(&mut open[last].children, name, Kind::DIRECTORY, folder);
            }
        };
        for change in changes {
            let mut folders: Vec<&str> = change.path.split('/').collect();
            let name = folders.pop().unwrap_or_default();
            let shared = open[1..].iter().zip(&folders).take_while(|(open, name)| open.name == **name).count();
            close_to(&mut open, shared + 1);
            for &name in &folders[shared..] {
                let siblings = &open[open.len() - 1].children;
                let folder = search(&self.store, siblings, name, Kind::DIRECTORY).ok().map(|index| siblings[index]);
                open.push(Open { name, children: children_of(folder) });
            }
            let entry =
                change.blob.as_ref().map(|blob| self.intern(Kind::ENTRY, [name, "/", blob].concat().as_bytes(), &[]));
            self.put(&mut open[folders.len()].children, name, Kind::ENTRY, entry);
        }
        close_to(&mut open, 1);
        self.intern(Kind::DIRECTORY, b"", &open[0].children)
    }

    fn put(&self, children: &mut Vec<NodeId>, name: &str, kind: Kind, node: Option<NodeId>) {
        match (search(&self.store, children, name, kind), node) {
            (Ok(index), Some(node)) => children[index] = node,
            (Ok(index), None) => drop(children.remove(index)),
            (Err(index), Some(node)) => children.insert(index, node),
            (Err(_), None) => {}
        }
    }
}

impl Node<'_> {
    /// The blob id of the file at `path` below this root folder.
    pub fn blob_at(self, path: &str) -> Option<String> {
        let (mut node, mut parts) = (self, path.split('/').peekable());
        while let Some(name) = parts.next() {
            let children: Vec<_> = node.child_ids().collect();
            let kind = if parts.peek().is_some() { Kind::DIRECTORY } else { Kind::ENTRY };
            node = self.store.node(children[search(self.store, &children, name, kind).ok()?]);
        }
        Some(String::from_utf8_lossy(name_and_blob(node.raw_label()).1).into())
    }

    /// The files below this root folder that `old` lacks or has otherwise, and those that only `old` has.
    /// Each is a path with its old and its new blob id. Folders that the two share are not opened.
    pub fn entries_changed_since(self, old: Option<Node<'_>>) -> Vec<(String, [Option<String>; 2])> {
        let (mut found, mut stack) = (Vec::new(), vec![(String::new(), [old.map(Node::id), Some(self.id())])]);
        while let Some((folder, sides)) = stack.pop() {
            let mut inside: BTreeMap<(&[u8], Kind), [Option<NodeId>; 2]> = BTreeMap::new();
            let [olds, news] =
                sides.map(|side| Vec::from_iter(side.into_iter().flat_map(|id| self.store.node(id).child_ids())));
            let start = olds.iter().zip(&news).take_while(|(a, b)| a == b).count();
            let end = olds[start..].iter().rev().zip(news[start..].iter().rev()).take_while(|(a, b)| a == b).count();
            for (side, ids) in [&olds, &news].into_iter().enumerate() {
                for child in ids[start..ids.len() - end].iter().map(|&id| self.store.node(id)) {
                    inside.entry((name_and_blob(child.raw_label()).0, child.kind())).or_default()[side] =
                        Some(child.id());
                }
            }
            for ((name, kind), sides) in inside.into_iter().filter(|(_, [old, new])| old != new) {
                let path = format!("{folder}{}", String::from_utf8_lossy(name));
                let blob = |id| String::from_utf8_lossy(name_and_blob(self.store.node(id).raw_label()).1).into_owned();
                match kind {
                    Kind::ENTRY => found.push((path, sides.map(|side| side.map(blob)))),
                    _ => stack.push((path + "/", sides)),
                }
            }
        }
        found.sort_unstable();
        found
    }

    /// Every file below this root folder: its path and its blob id.
    pub fn entries(self) -> Vec<(String, String)> {
        let mut found = Vec::new();
        let mut stack: Vec<_> = self.children().rev().map(|child| (String::new(), child)).collect();
        while let Some((folder, node)) = stack.pop() {
            let (name, blob) = name_and_blob(node.raw_label());
            let path = folder + &String::from_utf8_lossy(name);
            if node.kind() == Kind::ENTRY {
                found.push((path, String::from_utf8_lossy(blob).into_owned()));
            } else {
                stack.extend(node.children().rev().map(|child| (format!("{path}/"), child)));
            }
        }
        found
    }
}
