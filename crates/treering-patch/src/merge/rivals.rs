//! Changes of the two sides that fit together as text, and that each take the other's absence for granted.

use treering_dag::Role;

use crate::checks::{Fault, Witness, brief};
use crate::conditional::Conditional;
use crate::pairing::Pairing;
use crate::tree::{Spot, Tree};

/// The most nodes that a wrapper adds around an expression.
const WRAPPER: u32 = 40;

/// A condition that one side edited, while the other exchanged its branches.
pub(super) fn inverted(result: &Tree<'_>, witnesses: &[Witness<'_, '_>; 2]) -> Option<Fault> {
    result.view.subtree(result.root()).find_map(|spot| {
        let now = Conditional::at(result, spot)?;
        let compare = |witness: &Witness<'_, '_>| {
            let own = Conditional::at(witness.tree, witness.own(spot)?)?;
            Some((witness.tree.view.syntax(own.condition) != result.view.syntax(now.condition), own.crossings(&now)))
        };
        let is_wrong = match [compare(&witnesses[0])?, compare(&witnesses[1])?] {
            [(true, a), (true, b)] => a + b > 0,
            [(true, _), (false, crossings)] | [(false, crossings), (true, _)] => crossings == 2,
            _ => false,
        };
        is_wrong.then(|| Fault::Inverted(brief(result.text_of(now.condition))))
    })
}

/// The code that a side put around an expression of the base.
fn wrapper(pairing: &Pairing<'_, '_>, base: Spot) -> Option<Spot> {
    let (old, new, own) = (&pairing.old.view, &pairing.new.view, pairing.new_of(base)?);
    if old.syntax(base) != new.syntax(own) {
        // The matcher may take the wrapper for the expression, if they are of one kind.
        let added = new.size(own).checked_sub(old.size(base))?;
        let holds_it =
            (1..=WRAPPER).contains(&added) && new.node(own).walk().any(|part| part.syntax() == old.syntax(base));
        return holds_it.then_some(own);
    }
    // It stands deeper in its statement, and what uses it is no longer the same.
    let way = |tree: &Tree<'_>, spot| {
        let inside = tree.around(spot).take_while(|&above| !tree.view.role(above).is_list());
        Vec::from_iter(inside.filter(|&above| tree.view.role(above) != Role::Arguments))
    };
    let (before, after) = (way(pairing.old, base), way(pairing.new, own));
    let (&user, &outer) = before.first().zip(after.first())?;
    let is_kept = old.kind(user) == new.kind(outer)
        && old.node(user).children().next()?.syntax() == new.node(outer).children().next()?.syntax();
    (after.len() > before.len() && !is_kept).then_some(outer)
}

/// An expression that both sides wrapped in different ways. Neither chose which goes inside.
pub(super) fn wrapped_twice(pairings: [&Pairing<'_, '_>; 2]) -> Option<Fault> {
    let base = pairings[0].old;
    let is_wrapped = |&spot: &Spot| {
        let code = |pairing: &Pairing<'_, '_>| wrapper(pairing, spot).map(|outer| pairing.new.view.syntax(outer));
        matches!(base.view.role(spot), Role::Other | Role::Name)
            && code(pairings[0]).is_some_and(|ours| code(pairings[1]).is_some_and(|theirs| ours != theirs))
    };
    base.view.subtree(base.root()).find(is_wrapped).map(|spot| Fault::Wrapped(brief(base.text_of(spot))))
}
