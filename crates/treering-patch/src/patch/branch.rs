//! Tells a block from the others of its statement, where the statement's label does not.

use treering_dag::Role;
use xxhash_rust::xxh3::xxh3_64;

use super::items::{LABEL, lists_in};
use crate::conditional::contents;
use crate::tree::{Spot, Tree, is_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Branch {
    /// The hash of the head that decides whether it runs.
    pub head: u32,
    /// The hash of a statement that it has and the others have not, or 0.
    pub own: u32,
}

/// The text of a node's leaves in a range, without comments.
fn code(tree: &Tree<'_>, item: Spot, range: std::ops::Range<usize>) -> String {
    let (mut text, mut from, mut stack) = (String::new(), range.start, vec![item]);
    while let Some(spot) = stack.pop() {
        let own = tree.range(spot);
        if own.end <= range.start || own.start >= range.end {
            continue;
        }
        if tree.view.role(spot) == Role::Comment {
            text += tree.text.get(from..own.start).unwrap_or_default();
            from = own.end;
        } else if tree.node(spot).holds_comment() {
            stack.extend(tree.view.children(spot).rev());
        }
    }
    (text + tree.text.get(from..range.end).unwrap_or_default()).split_whitespace().collect()
}

/// What stands between a list's statements and the list before. A bare `else` goes by the head that it is the opposite of.
fn head(tree: &Tree<'_>, item: Spot, lists: &[Spot], index: usize) -> String {
    let own = |at: usize| {
        let start = at.checked_sub(1).map_or(tree.range(item).start, |before| tree.range(lists[before]).end);
        let is_clause = tree.view.role(lists[at]) == Role::Clause;
        let block = tree
            .view
            .children(lists[at])
            .find(|&part| is_clause && (tree.view.role(part).is_list() || tree.view.role(part).is_statement()));
        code(tree, item, start..tree.range(block.unwrap_or(lists[at])).start)
    };
    let text = own(index);
    if index > 0 && text.trim_matches(|c| !is_word(c)) == "else" { own(index - 1) + &text } else { text }
}

fn hashes(tree: &Tree<'_>, lists: Vec<Spot>) -> Vec<u32> {
    contents(tree, lists).into_iter().map(|item| tree.node(item).hash() as u32).collect()
}

/// The statements of one list, and those of the others.
fn statements(tree: &Tree<'_>, lists: &[Spot], index: usize) -> [Vec<u32>; 2] {
    [hashes(tree, vec![lists[index]]), hashes(tree, [&lists[..index], &lists[index + 1..]].concat())]
}

impl Branch {
    /// `None` if the label says all: the item is a declaration, or has one block and a short head.
    pub(super) fn of(tree: &Tree<'_>, item: Spot, lists: &[Spot], index: usize) -> Option<Self> {
        let role = tree.view.role(item);
        let head = (role.is_statement() || role == Role::Other).then(|| head(tree, item, lists, index))?;
        if lists.len() == 1 && head.chars().count() <= LABEL {
            return None;
        }
        let [own, others] = statements(tree, lists, index);
        let own = own.into_iter().find(|hash| lists.len() > 1 && !others.contains(hash));
        Some(Self { head: xxh3_64(head.as_bytes()) as u32, own: own.unwrap_or(0) })
    }

    /// Why a list of an item is not this branch.
    pub(super) fn mismatch(self, tree: &Tree<'_>, item: Spot, list: Spot) -> Option<&'static str> {
        let lists = lists_in(tree, item);
        let index = lists.iter().position(|&each| each == list)?;
        if xxh3_64(head(tree, item, &lists, index).as_bytes()) as u32 != self.head {
            return Some("this block runs under another condition than the one that the patch is about");
        }
        let [own, others] = statements(tree, &lists, index);
        (!own.contains(&self.own) && others.contains(&self.own))
            .then_some("the code that the patch is about is now in another branch")
    }
}
