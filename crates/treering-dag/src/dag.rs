//! The interner.
//!
//! Invariant: two nodes with the same kind, text and children are one record, and two with the
//! same kind, label and children's syntax share one syntax id. Hashes only find candidates;
//! content decides. Nearly all syntax has one layout, so a node is looked for by its syntax, and only
//! further layouts have a table of their own: each table costs a cache miss.

use std::hash::BuildHasher;
use std::sync::atomic::{AtomicU32, Ordering};

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use parking_lot::Mutex;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use crate::hints::Hints;
use crate::kind::NESTED_BELOW;
use crate::layout::{self, line_breaks};
use crate::store::{HEADER_WORDS, Header, Store};
use crate::{Kind, KindInfo, Node, NodeId, Traits};

const SHARDS: usize = 256;

/// A cache line of its own keeps threads in different shards apart.
#[repr(align(64))]
#[derive(Default)]
struct Shard(Mutex<HashTable<Entry>>);

/// A node, with enough of its hash that a table can grow without looking at any node.
#[derive(Clone, Copy)]
struct Entry {
    offset: u32,
    tag: u32,
}

/// The hash by which a table files a tag. It uses the lowest and the highest bits.
#[inline]
fn spread(tag: u32) -> u64 {
    u64::from(tag) << 32 | u64::from(tag)
}

#[inline]
fn find(table: &HashTable<Entry>, hash: u64, mut is_it: impl FnMut(u32) -> bool) -> Option<u32> {
    let tag = hash as u32;
    table.find(spread(tag), |entry| entry.tag == tag && is_it(entry.offset)).map(|entry| entry.offset)
}

fn insert(table: &mut HashTable<Entry>, hash: u64, offset: u32) -> u32 {
    table.insert_unique(spread(hash as u32), Entry { offset, tag: hash as u32 }, |entry| spread(entry.tag));
    offset
}

struct Table(Box<[Shard]>);

impl Table {
    fn new() -> Self {
        Self((0..SHARDS).map(|_| Shard::default()).collect())
    }

    #[inline]
    fn shard(&self, hash: u64) -> &Mutex<HashTable<Entry>> {
        &self.0[(hash >> 40) as usize % SHARDS].0
    }

    fn sum(&self, measure: impl Fn(&HashTable<Entry>) -> usize) -> usize {
        self.0.iter().map(|shard| measure(&shard.0.lock())).sum()
    }
}

/// The store of all nodes. Threads share it by reference.
pub struct Dag {
    pub(crate) store: Store,
    /// The first node of each syntax.
    by_syntax: Table,
    /// All others.
    by_layout: Table,
    /// The leaves that were interned lately. The common ones are found here with no lock.
    leaves: Hints,
    hasher: DefaultHashBuilder,
    kinds_by_name: Mutex<HashMap<(String, String, Traits), Kind>>,
}

/// What a [`Dag`] holds, and what that costs.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// Distinct subtrees, layout ignored.
    pub distinct: usize,
    /// Distinct subtrees with their layout.
    pub layouts: usize,
    /// Bytes of records, text and tables.
    pub bytes: usize,
}

impl Default for Dag {
    fn default() -> Self {
        static MADE: AtomicU32 = AtomicU32::new(0);
        let next = MADE.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |made| made.checked_add(1));
        let number = next.expect("a process makes fewer than four billion DAGs");
        let dag = Self {
            store: Store::new(number),
            by_layout: Table::new(),
            by_syntax: Table::new(),
            leaves: Hints::new(number, 14),
            hasher: DefaultHashBuilder::default(),
            kinds_by_name: Mutex::default(),
        };
        for name in Kind::BUILT_IN {
            dag.kind("", name, Traits::default());
        }
        dag
    }
}

impl Dag {
    /// The kind with that name and these traits, which is registered if it is new. `None` past 65,536 kinds.
    ///
    /// Two releases may give one name other traits. Their trees then stand side by side, each read as it was made.
    pub fn kind(&self, namespace: &str, name: &str, traits: Traits) -> Option<Kind> {
        let mut by_name = self.kinds_by_name.lock();
        let key = (namespace.to_owned(), name.to_owned(), traits);
        if let Some(&kind) = by_name.get(&key) {
            return Some(kind);
        }
        let kind = Kind(u16::try_from(by_name.len()).ok()?);
        let hash = xxh3_64_with_seed(name.as_bytes(), xxh3_64(namespace.as_bytes()));
        self.store.add_kind(KindInfo {
            namespace: namespace.into(),
            name: name.into(),
            traits,
            hash,
            meaning: Default::default(),
        });
        by_name.insert(key, kind);
        Some(kind)
    }

    /// What is known of a kind.
    #[inline]
    pub fn kind_info(&self, kind: Kind) -> &KindInfo {
        &self.store.kinds[kind.index()]
    }

    /// The node of an id that this DAG gave out.
    ///
    /// # Panics
    /// If another DAG gave it out.
    #[inline]
    pub fn node(&self, id: NodeId) -> Node<'_> {
        self.store.node(id)
    }

    /// The one node with this kind, text and children. `text` is a bare label, or comes from a
    /// [`Layout`](crate::Layout).
    pub fn intern(&self, kind: Kind, text: &[u8], children: &[NodeId]) -> NodeId {
        let offsets = || children.iter().map(|child| child.offset_in(self.store.number));
        let hash = || self.layout_hash(kind, text, offsets());
        let is_it = |offset| {
            let node = self.store.at(offset);
            node.kind() == kind && {
                let (its_children, its_text) = node.parts();
                layout::same_bytes(its_text, text) && its_children.iter().copied().eq(offsets())
            }
        };
        if let Some(id) =
            children.is_empty().then(|| self.leaves.get(hash())).flatten().filter(|id| is_it(id.offset.get()))
        {
            return id;
        }
        let label = self.kind_info(kind).traits.spacing.strip(layout::split(text).0);
        let nodes = children.iter().map(|&child| self.node(child));
        let syntax_hash = self.syntax_hash(kind, &label, nodes.clone());
        let mut table = self.by_syntax.shard(syntax_hash).lock();
        let mut is_first = false;
        let first = find(&table, syntax_hash, |offset| {
            is_first = is_it(offset);
            is_first || self.store.at(offset).has_syntax(syntax_hash, kind, &label, nodes.clone())
        });
        let create = || self.create(kind, text, children, syntax_hash, first);
        let id = NodeId::at(
            self.store.number,
            match first {
                Some(first) if is_first => first,
                Some(_) => {
                    drop(table);
                    let hash = hash();
                    let mut table = self.by_layout.shard(hash).lock();
                    find(&table, hash, is_it).unwrap_or_else(|| insert(&mut table, hash, create()))
                }
                None => insert(&mut table, syntax_hash, create()),
            },
        );
        if children.is_empty() {
            self.leaves.put(hash(), id);
        }
        id
    }

    /// The bytes of its records, which costs nothing to find out.
    pub fn record_bytes(&self) -> usize {
        self.store.arena.words() * 4
    }

    /// Counts nodes and bytes.
    pub fn usage(&self) -> Usage {
        let tables = self.by_layout.sum(HashTable::allocation_size) + self.by_syntax.sum(HashTable::allocation_size);
        let distinct = self.by_syntax.sum(HashTable::len);
        Usage { distinct, layouts: distinct + self.by_layout.sum(HashTable::len), bytes: self.record_bytes() + tables }
    }

    #[inline]
    fn layout_hash(&self, kind: Kind, text: &[u8], children: impl Iterator<Item = u32>) -> u64 {
        children.fold(self.hasher.hash_one((kind, text)), |hash, child| mix(hash, u64::from(child)))
    }

    #[inline]
    fn syntax_hash<'d>(&self, kind: Kind, label: &[u8], children: impl Iterator<Item = Node<'d>>) -> u64 {
        children.fold(xxh3_64_with_seed(label, self.kind_info(kind).hash), |hash, child| mix(hash, child.hash()))
    }

    /// Writes the record of a new node. `syntax` is the first node of its syntax, unless it is that itself.
    fn create(&self, kind: Kind, text: &[u8], children: &[NodeId], hash: u64, syntax: Option<u32>) -> u32 {
        let info = self.kind_info(kind);
        let packed_gaps = layout::split(text).1;
        let mut header = Header {
            size: 1,
            kind: kind.0,
            role: info.traits.role as u8,
            count: children.len() as u32,
            packed: text.len() as u32,
            ..bytemuck::Zeroable::zeroed()
        };
        let mut add_text = |len: u32, lines: u32| {
            header.printed = header.printed.saturating_add(len);
            header.lines = header.lines.saturating_add(lines);
        };
        if children.is_empty() && packed_gaps.is_empty() {
            add_text(text.len() as u32, line_breaks(text));
        } else {
            layout::gap_sizes(packed_gaps).take(children.len() + 1).for_each(|[len, lines]| add_text(len, lines));
        }
        let mut shape = info.hash;
        let (mut size, mut height, mut marks) = (1u32, 0, info.traits.marks());
        for child in children.iter().map(|&child| self.node(child)) {
            add_text(child.text_len(), child.line_breaks());
            shape = mix(shape, u64::from(child.shape()));
            size = size.saturating_add(child.size());
            marks |= child.header().marks | if child.holds_declaration() { NESTED_BELOW } else { 0 };
            height = height.max(child.height() + 1);
        }
        header =
            Header { hash: [hash as u32, (hash >> 32) as u32], shape: shape as u32, size, height, marks, ..header };

        self.store.arena.push(header.words(), |offset, words| {
            (header.offset, header.syntax) = (offset, syntax.unwrap_or(offset));
            let (head, rest) = words.split_at_mut(HEADER_WORDS);
            head.copy_from_slice(bytemuck::cast_slice(&[header]));
            let (slots, rest) = rest.split_at_mut(children.len());
            for (slot, child) in slots.iter_mut().zip(children) {
                *slot = child.offset.get();
            }
            bytemuck::cast_slice_mut(rest)[..text.len()].copy_from_slice(text);
        })
    }
}

/// Folds one more value into a hash, order counting. Stored hashes depend on it: never change it.
#[inline]
fn mix(hash: u64, value: u64) -> u64 {
    let x = (hash.rotate_left(23) ^ 0x9E37_79B9_7F4A_7C15).wrapping_mul(0xD6E8_FEB8_6659_FD93).wrapping_add(value);
    let x = (x ^ (x >> 32)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    x ^ (x >> 29)
}
