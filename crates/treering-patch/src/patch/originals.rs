//! Notices when a context fits only because its holes have slipped onto other code.
//!
//! A hole may hold anything, so a new statement or a longer chain can push each one along by a
//! place. Its first code then still stands in the list, outside the hole. An edit leaves none behind.

use std::cell::OnceCell;

use hashbrown::HashMap;

use crate::tree::{Spot, Tree};

/// What a hole held when the patch was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Original {
    pub hash: u32,
    /// How often that code stood in the hunk's list, or 0 if the hole cannot slip.
    pub count: usize,
    pub demand: Demand,
}

/// What a hole may hold now, so that the patch is not the second answer to one problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Demand {
    Any,
    /// The patch wraps it, so it must not have been wrapped already.
    Unwrapped,
    /// The patch edits the calculation that it is a part of, or turns its condition round.
    Same,
}

impl Demand {
    /// What follows its hash in a patch.
    pub(super) fn sign(self) -> &'static str {
        ["", "^", "="][self as usize]
    }
}

/// Where each subtree of a file stands, worked out when it is first asked.
pub(super) struct Census<'a, 'd> {
    tree: &'a Tree<'d>,
    places: OnceCell<HashMap<u32, Vec<u32>>>,
}

impl<'a, 'd> Census<'a, 'd> {
    pub(super) fn new(tree: &'a Tree<'d>) -> Self {
        Self { tree, places: OnceCell::new() }
    }

    fn count(&self, hash: u32, within: Spot) -> usize {
        let all = self.places.get_or_init(|| {
            let root = self.tree.node(self.tree.root());
            let (mut all, mut stack) = (HashMap::<_, Vec<_>>::new(), vec![root]);
            // Parents first and from the right is post-order backwards.
            for place in (0..root.size()).rev() {
                let Some(node) = stack.pop() else { break };
                all.entry(node.hash() as u32).or_default().push(place);
                stack.extend(node.children());
            }
            all
        });
        let (span, places) = (self.tree.view.span(within), all.get(&hash).map_or(&[][..], Vec::as_slice));
        places.partition_point(|&place| place >= span.start) - places.partition_point(|&place| place > within.0)
    }

    pub(super) fn original(&self, hole: Spot, list: Option<Spot>, demand: Demand) -> Original {
        let hash = self.tree.node(hole).hash() as u32;
        Original { hash, count: list.map_or(0, |list| self.count(hash, list)), demand }
    }

    pub(super) fn meets_demand(&self, hole: Spot, Original { hash, demand, .. }: Original) -> bool {
        let is_same = self.tree.node(hole).hash() as u32 == hash;
        match demand {
            Demand::Any => true,
            Demand::Unwrapped => is_same || self.count(hash, hole) == 0,
            Demand::Same => is_same,
        }
    }

    pub(super) fn has_slipped(&self, hole: Spot, list: Spot, Original { hash, count, .. }: Original) -> bool {
        count > 0
            && self.tree.node(hole).hash() as u32 != hash
            && self.count(hash, list).saturating_sub(self.count(hash, hole)) >= count
    }
}
