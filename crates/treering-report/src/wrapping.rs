//! Tells the moves that only follow from wrapping or unwrapping. To a reader such code stays where it is.

use std::ops::Range;

use treering_dag::{Old, Place};
use treering_diff::{Diff, Op, Pair, increasing};

/// The most nodes that are passed over in search of one that stayed.
const REACH: usize = 4000;

/// For each edit, whether it is a move under a new parent or out of a removed one that passes no other code.
pub(crate) fn stays_in_place(diff: &Diff<'_>) -> Vec<bool> {
    let (trees, edits) = (diff.trees(), diff.edits());
    let (old, new) = (&trees.old, &trees.new);
    let moves = edits.iter().enumerate().filter(|(_, edit)| edit.op == Op::Move);
    let mut moves: Vec<(Pair, usize)> =
        moves.filter_map(|(index, edit)| Some((edit.old.zip(edit.new)?, index))).collect();
    moves.sort_unstable();
    let has_moved = |place: Place<Old>| moves.binary_search_by_key(&place, |&((a, _), _)| a).is_ok();

    // The nearest token that kept its parents, as far up as they are not the moved node's too.
    let anchor = |a: Place<Old>, places: &mut dyn Iterator<Item = u32>| {
        let stayed = |&leaf: &Place<Old>| {
            let mut own = std::iter::once(leaf).chain(old.ancestors(leaf)).take_while(|&above| !old.contains(above, a));
            old.size(leaf) == 1 && diff.new_of(leaf).is_some() && !own.any(has_moved)
        };
        places.take(REACH).map(Place::new).find(stayed).and_then(|leaf| diff.new_of(leaf))
    };
    let is_in_place = |&&((a, b), _): &&(Pair, usize)| {
        let is_rehung = old.parent(a).is_some_and(|up| diff.new_of(up).is_none())
            || new.parent(b).is_some_and(|up| diff.old_of(up).is_none());
        // A closure that leaves its statement for the one beside it passes only the rest of that statement.
        let is_closure = old.node(a).holds_block() && !old.role(a).is_list() && !old.role(a).is_statement();
        let statement = || old.ancestors(a).take(4).take_while(|&up| !old.role(up).is_list()).last();
        let whole = is_closure.then(statement).flatten().filter(|&up| old.role(up).is_statement()).unwrap_or(a);
        let (file, Range { start, end }) = (trees.locate_old(a), old.span(whole));
        let last = trees.old_file(file.0).map_or(old.len(), |file| file.0);
        is_rehung
            && file.0 == trees.locate_new(b).0
            && anchor(a, &mut (a.0 - file.1..start).rev()).is_none_or(|before| before < b)
            && anchor(a, &mut (end..last)).is_none_or(|after| after > b)
    };
    let mut candidates: Vec<_> = moves.iter().filter(is_in_place).collect();
    candidates.sort_unstable_by_key(|((a, _), _)| (old.span(*a).start, std::cmp::Reverse(a.0)));
    // Of those that changed places among themselves, the largest stay.
    let mut ranks: Vec<_> = (0..candidates.len()).collect();
    ranks.sort_unstable_by_key(|&at| (new.span(candidates[at].0.1).start, std::cmp::Reverse(candidates[at].0.1)));
    let mut order = vec![0; ranks.len()];
    for (rank, at) in (0..).zip(ranks) {
        order[at] = rank;
    }
    let mut stays = vec![false; edits.len()];
    for ((_, index), keeps_order) in candidates.iter().zip(increasing(&order, |at| old.size(candidates[at].0.0).into()))
    {
        stays[*index] = keeps_order;
    }
    stays
}
