//! An `if` or its like, as its condition and what stands on either hand of that.

use hashbrown::HashSet;
use treering_dag::{Role, SyntaxId};
use treering_syntax::{Meant, Tag};

use crate::tree::{Spot, Tree};

/// The statements after a conditional that count as its other branch, as they do after a guard.
const FOLLOWING: usize = 8;

pub(crate) struct Conditional {
    pub condition: Spot,
    /// What runs only if it holds, and what only if it does not.
    branches: [HashSet<SyntaxId>; 2],
}

/// The statements or the values of a branch, out of their blocks.
pub(crate) fn contents(tree: &Tree<'_>, mut pending: Vec<Spot>) -> Vec<Spot> {
    let mut found = Vec::new();
    while let Some(spot) = pending.pop() {
        match tree.view.role(spot) {
            Role::Comment => {}
            role if role.is_list() => pending.extend(tree.view.children(spot).rev()),
            _ => found.push(spot),
        }
    }
    found
}

impl Conditional {
    pub(crate) fn at(tree: &Tree<'_>, spot: Spot) -> Option<Self> {
        let node = Some(tree.node(spot)).filter(|node| node.is(Tag::Conditional))?;
        let is_code = |&part: &Spot| tree.view.role(part) != Role::Comment && !tree.node(part).is(Tag::Token);
        let mut parts = Vec::from_iter(tree.view.children(spot).filter(is_code));
        if parts.len() > 1 && node.gaps().nth(1).is_some_and(|gap| gap.trim_ascii() == b"if") {
            parts.swap(0, 1);
        }
        // An initialiser may stand before the condition.
        let has_initialiser =
            parts.len() > 2 && tree.view.role(parts[1]) == Role::Other && tree.view.role(parts[2]) == Role::Block;
        let (&[condition, then], otherwise) = parts[usize::from(has_initialiser)..].split_first_chunk()?;
        let item = tree.view.parent(spot).filter(|&parent| tree.node(parent).is(Tag::Statement)).unwrap_or(spot);
        let following = tree.after(item).take(if node.role() == Role::Other { 0 } else { FOLLOWING });
        let [then, otherwise] = [vec![then], otherwise.iter().copied().chain(following).collect()].map(|branch| {
            HashSet::<_>::from_iter(contents(tree, branch).into_iter().map(|item| tree.view.syntax(item)))
        });
        Some(Self { condition, branches: [&then - &otherwise, &otherwise - &then] })
    }

    /// How many of its two branches have code that another version has in the opposite one.
    pub(crate) fn crossings(&self, other: &Self) -> usize {
        (0..2).filter(|&at| !self.branches[at].is_disjoint(&other.branches[1 - at])).count()
    }
}
