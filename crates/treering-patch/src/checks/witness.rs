//! A version that a result was made from.

use super::names::{Names, Use};
use crate::pairing::Pairing;
use crate::tree::{Spot, Tree};

/// Among more siblings than this, the matcher alone decides.
const SHORT: usize = 16;

pub(crate) struct Witness<'a, 'd> {
    /// From it to the result.
    pub pairing: Pairing<'a, 'd>,
    pub tree: &'a Tree<'d>,
    pub names: Option<Names<'a, 'd>>,
}

impl<'a, 'd> Witness<'a, 'd> {
    pub(crate) fn new(tree: &'a Tree<'d>, result: &'a Tree<'d>) -> Self {
        Self { pairing: Pairing::new(tree, result), tree, names: Names::of(tree) }
    }

    /// Its own version of a use of the result, and its names.
    pub(super) fn own_use(&self, used: &Use) -> Option<(&Names<'a, 'd>, &Use)> {
        let names = self.names.as_ref()?;
        Some((names, names.use_at(self.own(used.spot)?, used)?))
    }

    /// Its own version of a node of the result.
    pub(crate) fn own(&self, spot: Spot) -> Option<Spot> {
        let matched = self.pairing.old_of(spot);
        let (old, new) = (&self.tree.view, &self.pairing.new.view);
        // Among equal tokens, as in `f(a, a)`, the matcher's choice is arbitrary. Position is the better guide.
        let parent = new.parent(spot).filter(|&parent| {
            new.size(spot) == 1 && !new.role(parent).is_list() && new.children(parent).len() <= SHORT
        });
        let parents = parent.and_then(|parent| Some((self.pairing.old_of(parent)?, parent)));
        let Some((own, parent)) =
            parents.filter(|&(own, parent)| old.children(own).len() == new.children(parent).len())
        else {
            return matched;
        };
        let in_place = |index: u32| {
            let (a, b) = (old.children(own).nth(index as usize)?, new.children(parent).nth(index as usize)?);
            (old.syntax(a) == new.syntax(b)).then_some(a)
        };
        let is_taken =
            |&partner: &Spot| old.parent(partner) == Some(own) && in_place(old.index_in_parent(partner)).is_some();
        in_place(new.index_in_parent(spot)).or(matched.filter(|partner| !is_taken(partner)))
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
