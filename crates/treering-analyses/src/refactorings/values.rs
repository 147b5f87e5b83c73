//! Extracted variables: one side has a value where the other has a name for it. Read backward, they are inlined.

use treering_code::{Assignment, Code};
use treering_dag::{Place, Role};
use treering_syntax::{Meant, Tag};

use super::RefactoringType::*;
use super::bodies::{Body, Rewrite, statement_around};
use super::findings::Findings;
use super::locals::Variable;
use super::tokens::Tokens;

/// The share of a value's tokens that a statement must have lost.
const LEAST: f64 = 0.6;
/// The most uses that are looked at.
const USES: usize = 32;

/// `lone` has the variables that only `body` has. Returns the names of those that stand for code of `other`.
pub(super) fn find<S: Ord, T: Ord>(
    found: &Findings<'_, '_>,
    body: &Body<'_, '_, '_, S, T>,
    other: &Body<'_, '_, '_, T, S>,
    lone: &[&Variable<'_, '_, '_, S, T>],
) -> Vec<Place<S>> {
    let mut names = Vec::new();
    for variable in lone.iter().filter(|one| !one.is_parameter && other.changed.len() > 1 && !one.is_bound_by_case()) {
        let former = rewritten_use(body, other, variable, lone).or_else(|| same_value(other, variable));
        if let Some((member, at)) = former.and_then(|at| Some((other.side.outline.enclosing(at)?, at))) {
            let end = other.side.placed(other.side.end(member), at);
            found.add_from(body.side, [InlineVariable, ExtractVariable], variable.end(), end);
            names.push(variable.name);
        }
    }
    names
}

/// The statement of the other side that has a variable's value where this side uses the variable. The use may come through the
/// values of other `lone` variables.
fn rewritten_use<S: Ord, T: Ord>(
    body: &Body<'_, '_, '_, S, T>,
    other: &Body<'_, '_, '_, T, S>,
    variable: &Variable<'_, '_, '_, S, T>,
    lone: &[&Variable<'_, '_, '_, S, T>],
) -> Option<Place<T>> {
    let view = body.side.view;
    if body.rewrites().iter().all(|rewrite| rewrite.lacks.len() == 0) {
        return None;
    }
    let whole = variable.value()?;
    let mut value = Tokens::all(whole.node);
    // As in `size = this.size`, a variable may be named after its value. Then the name was there before.
    let is_namesake = value.count(variable.token) > 0;
    value.retain(|token| lone.iter().all(|one| one.token != token));
    // Most variables are new code, and that spares binding their uses.
    let may_be_it = |rewrite: &Rewrite<S, T>| {
        value.share_in(&rewrite.lacks) >= LEAST
            || (rewrite.lacks.len() > 0 && (is_namesake || rewrite.has.count(variable.token) > 0))
    };
    if !body.rewrites().iter().any(may_be_it) || (!is_namesake && variable.kept_uses(other.side.view) > 0) {
        return None;
    }
    let mut uses = variable.uses().to_vec();
    let direct = uses.len();
    let alternatives = variable.assigned().into_iter().chain(Some(whole).filter(|own| own.is(Tag::Conditional)));
    let alternatives = Vec::from_iter(alternatives.map(|one| Tokens::all(one.node)));
    for at in 0..USES {
        let statement = statement_around(view, *uses.get(at)?)?;
        for rewrite in body.rewrites().iter().filter(|rewrite| rewrite.own == statement) {
            let lost = &rewrite.lacks;
            let is_new_use = rewrite.has.count(variable.token) > 0 || at > 0 || is_namesake;
            // The variable may also stand for more than the statement lost, as one that is set in two branches does.
            let is_among = |one: &Tokens| lost.len() > 0 && one.shared(lost) == lost.len();
            if is_new_use && (value.share_in(lost) >= LEAST || (at < direct && alternatives.iter().any(is_among))) {
                return Some(rewrite.other);
            }
        }
        let carrier = lone.iter().find(|one| {
            one.name != variable.name && view.contains(statement, one.name) && view.contains(one.holder, uses[at])
        });
        uses.extend(carrier.map(|one| one.uses()).unwrap_or_default());
    }
    None
}

/// The statement that uses a variable may have changed beyond recognition, and still the other side has its very value.
fn same_value<S: Ord, T: Ord>(
    other: &Body<'_, '_, '_, T, S>,
    variable: &Variable<'_, '_, '_, S, T>,
) -> Option<Place<T>> {
    let (side, view) = (other.side, other.side.view);
    let value = variable.first_value().filter(|value| value.size() > 2)?.bare();
    let is_taken = |outer: Code<'_>, code: Code<'_>| {
        let at = Place::new(code.place);
        code.syntax() == value.syntax()
            && outer.role() != Role::Declarator
            && Assignment::plain(outer).is_none()
            && statement_around(view, at).is_some_and(|own| view.size(own) > value.size() + 1)
            && side.partner(at).is_none_or(|to| variable.side.view.contains(variable.holder, to))
    };
    let taken = other.changed.iter().find_map(|&outer| outer.inside().find(|&code| is_taken(outer, code)))?;
    // One whose uses kept their name only gave way to a parameter of an extracted method.
    statement_around(view, Place::new(taken.place))
        .filter(|_| !variable.uses().is_empty() && variable.kept_uses(view) == 0)
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn a_variable_is_extracted_and_inlined() {
        let [inline, named] = ["show(cart.size() * 2);", "int width = cart.size() * 2; show(width);"];
        assert_eq!(in_method(inline, named), ["Extract Variable width in A.f()"]);
        assert_eq!(in_method(named, inline), ["Inline Variable width in A.f()"]);
    }

    #[test]
    fn a_variable_may_stand_for_one_of_several_values() {
        for start in [
            "Item item = cache.has(key) ? cache.get(key, true) : find(key);",
            "Item item = cache.get(0); if (item == null) item = find(key);",
        ] {
            let found = in_method("put(key, find(key), listener);", &format!("{start} put(key, item, listener);"));
            assert_eq!(found, ["Extract Variable item in A.f()"]);
        }
    }
}
