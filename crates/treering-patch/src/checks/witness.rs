//! A version that a result was made from.

use super::names::Names;
use crate::pairing::Pairing;
use crate::tree::{Spot, Tree};

pub(crate) struct Witness<'a, 'd> {
    /// From it to the result.
    pub pairing: Pairing<'a, 'd>,
    pub tree: &'a Tree<'d>,
    pub names: Names<'a, 'd>,
}

impl<'a, 'd> Witness<'a, 'd> {
    pub(crate) fn new(tree: &'a Tree<'d>, result: &'a Tree<'d>) -> Self {
        Self { pairing: Pairing::new(tree, result), tree, names: Names::of(tree) }
    }

    /// Its own version of a node of the result.
    pub(crate) fn own(&self, spot: Spot) -> Option<Spot> {
        self.pairing.old_of(spot)
    }
}

/// Whether some witnesses have a node of the result, and `agrees` holds for none of them. It is given their version.
pub(super) fn all_differ<'a, 'd>(
    witnesses: &[Witness<'a, 'd>],
    spot: Spot,
    agrees: impl Fn(&Witness<'a, 'd>, Spot) -> bool,
) -> bool {
    let mut answers = witnesses.iter().filter_map(|witness| Some(agrees(witness, witness.own(spot)?))).peekable();
    answers.peek().is_some() && answers.all(|agrees| !agrees)
}
