//! What speaks for one variable having taken the place of another.

use treering_diff::word_likeness;

use super::bodies::{Body, Rewrite};
use super::locals::Variable;
use super::tokens::Tokens;

/// Two variables of the two versions of one member.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    /// Whether the diff pairs their declarations.
    pub is_declared_alike: bool,
    /// How many uses of one became uses of the other.
    pub uses: usize,
    /// How many statements lost the one and gained the other.
    pub swaps: usize,
    /// How many uses of either kept their name.
    pub kept: usize,
    /// How many of those are not uses of a variable that only the other version has.
    pub strays: usize,
    pub is_unused: bool,
    pub is_same_type: bool,
    /// Whether both start as the same code, which is more than a name or a literal.
    pub is_same_value: bool,
    pub names: f64,
    pub types: f64,
    pub values: f64,
}

/// Whether the diff pairs the declarations of two variables.
pub(super) fn is_declared_alike<S: Ord, T: Ord>(
    one: &Variable<'_, '_, '_, S, T>,
    other: &Variable<'_, '_, '_, T, S>,
) -> bool {
    let side = one.side;
    side.partner(one.name)
        .map_or_else(|| side.all_partners(one.holder).any(|to| to == other.holder), |to| to == other.name)
}

/// How many statements use one variable and lack it in the other version, where they use the other.
pub(super) fn swaps<S: Ord, T: Ord>(
    body: &Body<'_, '_, '_, S, T>,
    one: &Variable<'_, '_, '_, S, T>,
    other: &Variable<'_, '_, '_, T, S>,
) -> usize {
    let swapped = body.rewrites().iter().filter(|own| body.swaps(own, one.token, other.token));
    let is_use = |own: &&Rewrite<S, T>| {
        one.uses().iter().any(|&at| one.side.view.contains(own.own, at))
            && other.uses().iter().any(|&at| other.side.view.contains(own.other, at))
            && own.own != one.side.place(one.member)
    };
    swapped.filter(is_use).count()
}

fn is_same_value<S: Ord, T: Ord>(one: &Variable<'_, '_, '_, S, T>, other: &Variable<'_, '_, '_, T, S>) -> bool {
    one.first_value().zip(other.first_value()).is_some_and(|(a, b)| a.size() > 3 && a.syntax() == b.syntax())
}

/// Whether anything may speak for two variables being one. It binds no uses, as [`Evidence::of`] does.
pub(super) fn may_be_one<S: Ord, T: Ord>(
    body: &Body<'_, '_, '_, S, T>,
    one: &Variable<'_, '_, '_, S, T>,
    other: &Variable<'_, '_, '_, T, S>,
) -> bool {
    one.token == other.token
        || is_declared_alike(one, other)
        || body.rewrites().iter().any(|own| own.has.count(one.token) > 0 && own.lacks.count(other.token) > 0)
        || is_same_value(one, other)
}

impl Evidence {
    pub(super) fn of<S: Ord, T: Ord>(
        body: &Body<'_, '_, '_, S, T>,
        one: &Variable<'_, '_, '_, S, T>,
        other: &Variable<'_, '_, '_, T, S>,
    ) -> Self {
        let partners = one.uses().iter().flat_map(|&at| one.side.all_partners(at));
        let types = [one.declared_type(), other.declared_type()];
        let values = [one.value(), other.value()].map(|value| value.map(|own| Tokens::all(own.node)));
        Self {
            is_declared_alike: is_declared_alike(one, other),
            uses: partners.filter(|to| other.uses().binary_search(to).is_ok()).count(),
            swaps: swaps(body, one, other),
            kept: one.kept_uses(other.side.view) + other.kept_uses(one.side.view),
            strays: one.stray_uses(other.side) + other.stray_uses(one.side),
            is_unused: one.uses().is_empty() && other.uses().is_empty(),
            is_same_type: types[0] == types[1],
            is_same_value: is_same_value(one, other),
            names: word_likeness(one.label(), other.label()),
            types: word_likeness(types[0].as_bytes(), types[1].as_bytes()),
            values: match &values {
                [Some(a), Some(b)] => a.likeness(b),
                [None, None] => 1.0,
                _ => 0.0,
            },
        }
    }

    /// Whether their names or their types have something in common.
    pub(super) fn is_kin(self) -> bool {
        self.is_same_type || self.names > 0.0 || self.types > 0.0
    }

    /// The higher, the likelier.
    pub(super) fn score(self) -> f64 {
        let counted = self.uses.min(4) + self.swaps.min(4) + 2 * usize::from(self.is_declared_alike);
        counted as f64 + self.names + self.types + 2.0 * self.values
    }
}

/// Makes the pairs with the highest scores first, where both are free. `pairs` has the partner of each of the first.
pub(super) fn link_best(mut scored: Vec<(f64, usize, usize)>, pairs: &mut [Option<usize>]) {
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, i, j) in scored {
        if pairs[i].is_none() && !pairs.contains(&Some(j)) {
            pairs[i] = Some(j);
        }
    }
}
