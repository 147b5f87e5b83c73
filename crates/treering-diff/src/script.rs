//! Chawathe's edit script, made without entering any identical pair.
//!
//! The actions are those of Chawathe et al.: insert an unmapped new node, update a changed label,
//! move a node whose parent changed or that left its siblings' order, and delete an unmapped old
//! node. Positions are final ones, so no working copy of the tree is needed.

use serde::Serialize;
use treering_dag::{New, Old, Place};

use crate::Trees;
use crate::lcs::increasing;
use crate::mapping::Mapping;

/// What an edit does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Op {
    /// A node or a whole subtree is new.
    Insert,
    /// A node or a whole subtree is gone.
    Delete,
    /// A node's label changed.
    Update,
    /// A subtree has another parent, or another place among its siblings.
    Move,
}

impl Op {
    /// Every operation.
    pub const ALL: [Self; 4] = [Self::Insert, Self::Delete, Self::Update, Self::Move];

    /// Its name in JSON and SQL.
    pub fn name(self) -> &'static str {
        ["insert", "delete", "update", "move"][self as usize]
    }
}

/// The node that receives a child.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Parent {
    /// One of the old tree.
    Old(Place<Old>),
    /// The one that the edit with this index inserted.
    Inserted(u32),
}

/// Where an insert or a move puts its node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    /// The new parent.
    pub parent: Parent,
    /// The node's index among that parent's children, once the whole script has run.
    pub position: u32,
}

/// One entry of a script.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What it does.
    pub op: Op,
    /// The node before. An insert has none.
    pub old: Option<Place<Old>>,
    /// The node after. A delete has none.
    pub new: Option<Place<New>>,
    /// The nodes that it inserts, deletes or moves. An insert or delete takes its whole subtree,
    /// or else its one node.
    pub size: u32,
    /// Where an insert or a move goes.
    pub target: Option<Target>,
}

/// Chawathe's actions: one for each node inserted, deleted or updated, and each subtree moved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Stats {
    /// Nodes inserted.
    pub insert: u64,
    /// Nodes deleted.
    pub delete: u64,
    /// Labels changed.
    pub update: u64,
    /// Subtrees moved.
    pub r#move: u64,
}

impl Stats {
    /// Those of a script.
    pub fn of(edits: &[Edit]) -> Self {
        let mut stats = Self::default();
        for edit in edits {
            match edit.op {
                Op::Insert => stats.insert += u64::from(edit.size),
                Op::Delete => stats.delete += u64::from(edit.size),
                Op::Update => stats.update += 1,
                Op::Move => stats.r#move += 1,
            }
        }
        stats
    }

    /// All actions.
    pub fn total(&self) -> u64 {
        self.insert + self.delete + self.update + self.r#move
    }
}

/// Inserts, updates and moves in the new tree's pre-order, then deletes in the old one's post-order.
pub(crate) fn generate(trees: &Trees<'_>, map: &Mapping) -> Vec<Edit> {
    let (old, new) = (&trees.old, &trees.new);
    let mut edits = Vec::new();
    // A node to visit, with its target unless it stays where it is.
    let mut stack = vec![(new.root(), None)];
    while let Some((b, target)) = stack.pop() {
        let partner = map.new.partner(b);
        let parent = if let Some(a) = partner {
            let is_same = || old.node(a).same_sort(new.node(b)) && old.node(a).same_label(new.node(b));
            if !map.new.is_whole(b) && !is_same() {
                edits.push(Edit { op: Op::Update, old: partner, new: Some(b), size: 1, target: None });
            }
            if target.is_some() {
                edits.push(Edit { op: Op::Move, old: partner, new: Some(b), size: new.size(b), target });
            }
            if map.new.is_whole(b) {
                continue;
            }
            Parent::Old(a)
        } else {
            let whole = map.new.all_free(new.span(b));
            edits.push(Edit {
                op: Op::Insert,
                old: None,
                new: Some(b),
                size: if whole { new.size(b) } else { 1 },
                target,
            });
            if whole {
                continue;
            }
            Parent::Inserted(edits.len() as u32 - 1)
        };

        let old_sibling = |child| map.new.partner(child).filter(|&a| partner.is_some() && old.parent(a) == partner);
        let order: Vec<_> = new.children(b).filter_map(old_sibling).map(|a| a.0).collect();
        // As many as possible stay, and among equal choices the larger ones.
        let mut in_order = increasing(&order, |at| 1 << 32 | u64::from(old.size(Place::new(order[at]))));
        for (position, child) in new.children(b).enumerate().rev() {
            let stays = old_sibling(child).is_some() && in_order.pop() == Some(true);
            if !stays || !map.new.is_whole(child) {
                stack.push((child, (!stays).then_some(Target { parent, position: position as u32 })));
            }
        }
    }

    let first_delete = edits.len();
    let mut stack = Vec::from_iter(Some(old.root()).filter(|&root| !map.old.is_whole(root)));
    while let Some(a) = stack.pop() {
        let whole = map.old.all_free(old.span(a));
        if map.old.is_free(a) {
            edits.push(Edit {
                op: Op::Delete,
                old: Some(a),
                new: None,
                size: if whole { old.size(a) } else { 1 },
                target: None,
            });
        }
        if !whole {
            stack.extend(old.children(a).filter(|&child| !map.old.is_whole(child)));
        }
    }
    edits[first_delete..].reverse();
    edits
}
