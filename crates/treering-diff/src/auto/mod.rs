//! The `auto` matcher: from large to small, each level inside the pairs of the one above.
//!
//! Equal code in the same place is paired first, and stays so.
//!
//! Code crosses from one declaration to another only as a whole declaration, through a call to a
//! method that was added or removed, or as a large identical statement. So nothing travels by
//! coincidence.

mod alignment;
mod alignment_scores;
mod anchors;
mod bodies;
mod chains;
mod comments;
mod containers;
mod expressions;
mod following;
mod helpers;
mod leftovers;
mod member_keys;
mod member_scores;
mod member_traits;
mod member_uses;
mod members;
mod replacements;
mod statements;
mod text;
mod unique;
mod weights;
mod wrappings;

use crate::matching::Matching;
use crate::{Pair, Phase};
use treering_code::Outline;

pub(crate) fn run(m: &mut Matching<'_, '_>, starting: &mut dyn FnMut(Phase)) {
    starting(Phase::TopDown);
    anchors::pair_files(m);
    let outlines = (Outline::new(m.old), Outline::new(m.new));
    let paired = members::pair(m, &outlines.0, &outlines.1);
    starting(Phase::BottomUp);
    bodies::pair(m, &outlines.0, &outlines.1, &paired);
    replacements::pair(m);
    m.declarations = Some((outlines.0.detach(), outlines.1.detach()));
}

impl Matching<'_, '_> {
    /// Records that `a` became `b`: for the script if it can use the pair, else as an extra one.
    /// Returns whether their children are still to be paired for the script.
    fn relate(&mut self, (a, b): Pair) -> bool {
        let (old, new) = (self.old.node(a), self.new.node(b));
        if self.map.both_free(a, b)
            && old.same_sort(new)
            && (old.kind() == new.kind() || (old.size() > 1) == (new.size() > 1))
        {
            let is_whole = self.link_or_whole(a, b);
            if !is_whole && self.identical(a, b) {
                anchors::pair_inside(self, (a, b));
            }
            return !is_whole;
        }
        if self.map.old.partner(a) != Some(b) {
            self.map.extra.push((a, b));
        }
        false
    }
}
