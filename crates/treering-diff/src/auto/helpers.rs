//! The added or removed methods that code may have gone into, or come from.

use std::cell::OnceCell;

use hashbrown::HashSet;
use treering_code::{Call, Callees, Outline, Site, blocks};
use treering_dag::{Node, Place, Role, SyntaxId};

use crate::similarity::shared;

/// The distinct leaves of some subtrees that have a label, sorted.
pub(super) fn distinct_leaves<'d>(roots: impl Iterator<Item = Node<'d>>) -> Vec<SyntaxId> {
    let leaves = roots
        .flat_map(Node::walk)
        .filter(|node| node.size() == 1 && node.raw_label().iter().any(u8::is_ascii_alphanumeric));
    let mut leaves: Vec<_> = leaves.map(Node::syntax).collect();
    leaves.sort_unstable();
    leaves.dedup();
    leaves
}

/// The methods of one side that may have taken in code.
pub(super) struct Helpers<'a, 'v, 'd, S> {
    pub outline: &'a Outline<'v, 'd, S>,
    callees: Callees<'a, 'v, 'd, S>,
    /// The names in each, once they were asked for.
    names: Vec<OnceCell<Vec<SyntaxId>>>,
    /// The statements that are paired with declarations.
    recast: HashSet<u32>,
}

impl<'a, 'v, 'd, S> Helpers<'a, 'v, 'd, S> {
    pub(super) fn new(
        outline: &'a Outline<'v, 'd, S>,
        is_helper: impl Fn(usize) -> bool,
        has_changed: Vec<bool>,
    ) -> Self {
        let callees = Callees::new(outline, (0..outline.all.len()).filter(|&index| is_helper(index)), has_changed);
        let names = outline.all.iter().filter(|_| !callees.is_empty()).map(|_| OnceCell::new()).collect();
        Self { outline, callees, names, recast: HashSet::new() }
    }

    /// The same, where these statements are paired with declarations.
    pub(super) fn beside(self, recast: impl Iterator<Item = Place<S>>) -> Self {
        Self { recast: recast.map(|place| place.0).collect(), ..self }
    }

    /// Whether an item is aligned by itself, and not among the statements around it.
    pub(super) fn stands_apart(&self, item: Place<S>, parent: Role) -> bool {
        let may_be_member = self.outline.view.role(item).is_declaration() || parent == Role::Members;
        (may_be_member && self.outline.is_member(item)) || self.recast.contains(&item.0)
    }

    /// Whether a method has enough of the names in `lost` to be worth a closer look.
    pub(super) fn may_hold(&self, callee: usize, lost: &[SyntaxId]) -> bool {
        let body = || blocks(self.outline.node(callee));
        // A short method may only pass the call on.
        if !lost.is_empty() && body().all(|body| body.holds_call() && body.child_count() == 1 && body.size() < 30) {
            return true;
        }
        let own = self.names[callee].get_or_init(|| distinct_leaves(body()));
        shared(own, lost) as f64 >= (0.5 * own.len().min(lost.len()) as f64).max(1.0)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.callees.is_empty()
    }

    /// The methods that these arguments may go to. It finds none if no method of that name `is_wanted`, which spares the search.
    pub(super) fn called(&self, arguments: Place<S>, is_wanted: impl Fn(usize) -> bool) -> Vec<usize> {
        let site = Call::with(self.outline.view, arguments).and_then(Site::of);
        let site = site.filter(|site| self.callees.named(site.name).iter().any(|&index| is_wanted(index)));
        site.map(|site| self.callees.of(site)).unwrap_or_default()
    }
}
