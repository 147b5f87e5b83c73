//! The exact tree edit distance, by RTED (Pawlik and Augsten, 2011).
//!
//! An insert, a delete and an update each cost 1, and only nodes of one kind pair. For each pair of
//! subtrees the strategy picks the left, right or heavy path, in either tree, that needs the fewest
//! subproblems in all.

mod distance;
mod strategy;
mod tree;

use treering_dag::{New, Old, Place, View};

use crate::Pair;
use crate::matching::Matching;
use distance::Distances;
use strategy::{MAX_CELLS, Strategy};
use tree::Tree;

/// Maps the identical trees at both ends of two forests, which no cheapest script needs to touch,
/// and returns what is between.
fn trim(m: &mut Matching<'_, '_>, mut pair: Pair) -> (Vec<Place<Old>>, Vec<Place<New>>) {
    loop {
        let (old, new): (Vec<_>, Vec<_>) = (m.old.children(pair.0).collect(), m.new.children(pair.1).collect());
        let same = |&(&a, &b): &(&_, &_)| m.identical(a, b);
        let head = old.iter().zip(&new).take_while(same).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(same).count();
        for (&a, &b) in old.iter().zip(&new).take(head).chain(old.iter().rev().zip(new.iter().rev()).take(tail)) {
            if m.untouched(a, b) {
                m.link_whole(a, b);
            }
        }
        match (&old[head..old.len() - tail], &new[head..new.len() - tail]) {
            // Two lone roots that are equal pair in some cheapest script.
            (&[a], &[b]) if m.fits(a, b) && m.map.both_free(a, b) && m.old.node(a).same_label(m.new.node(b)) => {
                m.map.link(a, b);
                pair = (a, b);
            }
            (old, new) => return (old.into(), new.into()),
        }
    }
}

fn size<S>(view: &View<'_, S>, forest: &[Place<S>]) -> usize {
    forest.iter().map(|&root| view.size(root) as usize).sum()
}

/// Adds the free pairs of a cheapest script between two mapped nodes, as far as the budget allows.
pub(crate) fn optimal(m: &mut Matching<'_, '_>, pair: Pair) {
    let (old, new) = trim(m, pair);
    let (Some(&first_old), Some(&first_new)) = (old.first(), new.first()) else { return };
    let cells = (size(m.old, &old) + 2) * (size(m.new, &new) + 2);
    if !m.budget.spend(if cells > MAX_CELLS { usize::MAX } else { 2 * cells }) {
        return;
    }
    let trees = [Tree::above(old.iter().map(|&a| m.old.node(a))), Tree::above(new.iter().map(|&b| m.new.node(b)))];
    let strategy = Strategy::new(&trees);
    if !m.budget.spend(strategy.work) {
        return;
    }
    let starts = (m.old.span(first_old).start, m.new.span(first_new).start);
    for (i, j) in Distances::new(&trees, |v, w| strategy.path(v, w)).pairs() {
        let (a, b) = (Place::new(starts.0 + i as u32), Place::new(starts.1 + j as u32));
        if i < trees[0].root() && m.map.both_free(a, b) {
            m.map.link(a, b);
        }
    }
}
