//! Aligns one pair of declarations, following its statements into extracted methods and out of inlined ones.

use std::cell::LazyCell;

use hashbrown::HashSet;
use treering_dag::{New, Node, Old, Place, Role, SyntaxId};

use super::alignment::Alignment;
use super::helpers::{Helpers, distinct_leaves};
use super::statements::{Statements, Unchanged, unchanged};
use crate::Pair;
use crate::matching::Matching;

/// What the statements of one pair of declarations came to.
pub(super) struct Body {
    /// The paired items, outer ones first. The first pair is the declarations.
    pub items: Vec<Pair>,
    pub old_left: Vec<Place<Old>>,
    pub new_left: Vec<Place<New>>,
}

/// Aligns two declarations' statements, following only the calls that prove to hold moved code.
pub(super) fn align<'t, 'd>(
    m: &Matching<'t, 'd>,
    (a, b): Pair,
    callees: &(Helpers<'_, 't, 'd, Old>, Helpers<'_, 't, 'd, New>),
) -> Body {
    let same = unchanged(m.old.node(a), m.new.node(b));
    // Code can only have come into a callee if some has left the caller.
    let lost = LazyCell::new(|| own_leaves(m.old.node(a), &same));
    let gained = LazyCell::new(|| own_leaves(m.new.node(b), &same));
    // The first round tries every likely callee. Each later one keeps those that the last bore out.
    let mut kept: Option<(HashSet<usize>, HashSet<usize>)> = None;
    loop {
        let old = Statements::new(a, &same, &callees.0, |callee, listed| {
            kept.as_ref()
                .map_or_else(|| listed < TRIALS && callees.0.may_hold(callee, &gained), |kept| kept.0.contains(&callee))
        });
        let new = Statements::new(b, &same, &callees.1, |callee, listed| {
            kept.as_ref()
                .map_or_else(|| listed < TRIALS && callees.1.may_hold(callee, &lost), |kept| kept.1.contains(&callee))
        });
        let alignment = Alignment::new(&old, &new, m);
        let old_callees = judge_callees(
            &old,
            |callee| m.old.contains(callees.0.outline.all[callee].root, a),
            |i| alignment.new_of[i].map(|_| alignment.likeness[i]),
        );
        let new_callees = judge_callees(
            &new,
            |callee| m.new.contains(callees.1.outline.all[callee].root, b),
            |j| alignment.old_of[j].map(|i| alignment.likeness[i]),
        );
        let has_more = kept.is_none() && (is_cut_short(&old, &old_callees.0) || is_cut_short(&new, &new_callees.0));
        if !old_callees.1 && !new_callees.1 && !has_more {
            return Body {
                items: alignment.pairs().map(|(i, j)| (old.items[i].place, new.items[j].place)).collect(),
                old_left: alignment.free_olds().map(|i| old.items[i].place).collect(),
                new_left: alignment.free_news().map(|j| new.items[j].place).collect(),
            };
        }
        kept = Some((old_callees.0, new_callees.0));
    }
}

/// How often the first round lists one callee.
const TRIALS: usize = 3;

fn is_cut_short<S>(list: &Statements<'_, '_, S>, kept: &HashSet<usize>) -> bool {
    kept.iter().any(|&callee| list.calls.iter().filter(|call| call.callee == callee).count() >= TRIALS)
}

/// The leaves of a declaration's code that is not in a statement of the other version.
fn own_leaves(root: Node<'_>, other: &Unchanged) -> Vec<SyntaxId> {
    let is_code = |part: &Node<'_>| {
        matches!(part.role(), Role::Block | Role::Declarator | Role::Function) || part.role().is_statement()
    };
    let (mut stack, mut own): (Vec<_>, _) = (root.children().filter(is_code).collect(), Vec::new());
    while let Some(node) = stack.pop() {
        if !other.contains_key(&node.syntax()) && node.role() != Role::Comment {
            stack.extend(node.children());
            own.extend((node.size() == 1).then_some(node));
        }
    }
    distinct_leaves(own.into_iter())
}

/// The callees that hold moved code or lead to some, and whether any other took a statement.
fn judge_callees<S>(
    list: &Statements<'_, '_, S>,
    in_file: impl Fn(usize) -> bool,
    likeness: impl Fn(usize) -> Option<f64>,
) -> (HashSet<usize>, bool) {
    let mut tallies = vec![(0.0, 0.0, 0.0); list.calls.len()];
    for (index, item) in list.items.iter().enumerate() {
        if let Some(call) = item.call {
            let found = likeness(index);
            let weight = if list.node(index).size() <= 2 { 0.3 } else { 1.0 };
            tallies[call] = (
                tallies[call].0 + 1.0,
                tallies[call].1 + found.map_or(0.0, |likeness| likeness * weight),
                f64::max(tallies[call].2, found.unwrap_or(0.0) * weight),
            );
        }
    }
    let in_all_calls = |callee: usize| -> f64 {
        list.calls.iter().zip(&tallies).filter(|(call, _)| call.callee == callee).map(|(_, tally)| tally.1).sum()
    };
    let strong = |callee, &(all, paired, best): &(f64, f64, f64)| {
        best >= (if in_file(callee) { 0.55 } else { 0.85 }) && (paired >= 0.15 * all || in_all_calls(callee) >= 2.5)
    };
    let proven = (0..list.calls.len()).filter(|&call| strong(list.calls[call].callee, &tallies[call]));
    let kept: HashSet<_> = proven
        .flat_map(|call| std::iter::successors(Some(call), |&at| list.calls[at].within))
        .map(|call| list.calls[call].callee)
        .collect();
    let misled = list
        .calls
        .iter()
        .zip(&tallies)
        .any(|(call, tally)| (tally.1 > 0.0 || list.only_calls(call.item)) && !kept.contains(&call.callee));
    (kept, misled)
}
