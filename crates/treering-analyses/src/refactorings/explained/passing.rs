//! Whether a value does the same with and without a variable or a parameter that it goes through.

use treering_code::{Access, Call, Code, bound_by, operator, written_type};
use treering_dag::{Node, Place};
use treering_diff::word_likeness;
use treering_syntax::{Construct, Meant, Tag};

use super::super::side::Side;
use super::names::is_name;
use super::order::{Needs, has_effect, is_written, needs};

/// The most levels of an expression that its type is looked for in.
const DEPTH: usize = 16;

fn parent<'d, S: Ord, T: Ord>(side: &Side<'_, 'd, S, T>, place: u32) -> Option<Code<'d>> {
    side.view.parent(Place::new(place)).map(|outer| side.code_at(outer))
}

/// The type that is written for the variable which a name declares. It is empty if there is none.
pub(super) fn declared_type<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, name: u32) -> String {
    let mut around = side.view.ancestors(Place::new(name)).take(4).map(|above| side.code_at(above));
    let written = |holder: Code<'_>| {
        let bound = bound_by(holder, false).into_iter().find(|bound| bound.name.place == name)?;
        Some(written_type(holder.node, bound.declarator.map(|own| own.node))).filter(|text| !text.is_empty())
    };
    around.find_map(written).unwrap_or_default()
}

/// A value's type, where its literals and the written types of its variables tell.
fn type_of<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, value: Code<'_>, depth: usize) -> Option<String> {
    let value = value.bare();
    match value.construct() {
        Some(Construct::Literal(name)) => Some(name.into()),
        Some(Construct::Cast | Construct::New) => Some(written_type(value.node, None)),
        _ if is_name(value.node) => Some(declared_type(side, side.declaration_of(Place::new(value.place))?)),
        _ if depth < DEPTH && matches!(operator(value.node), Some(b"+" | b"-" | b"*" | b"/" | b"%")) => {
            let types: Vec<_> = value.operands().map(|part| type_of(side, part, depth + 1)).collect::<Option<_>>()?;
            // The result has the widest type among them.
            let widenings = value.rules()?.typing.widenings;
            let fits = |own: &str, wide: &str| {
                own == wide
                    || widenings.iter().any(|all| all.iter().skip_while(|&&name| name != own).any(|&name| name == wide))
            };
            types.iter().find(|wide| types.iter().all(|own| fits(own, wide))).cloned()
        }
        _ => None,
    }
}

/// Whether a value is the same as one of a written type.
pub(super) fn keeps_type<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, written: &str, value: Code<'_>) -> bool {
    let Some(rules) = value.rules() else { return false };
    written.is_empty()
        || rules.typing.inferred.contains(&written)
        || !(rules.running.converts)(written, needs(side, value) == Needs::Nothing)
        || type_of(side, value, 0).is_some_and(|own| own == written)
}

/// Whether a use of a variable may change a part of its value.
fn changes_part<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, name: u32) -> bool {
    let inward = |&inner: &u32| {
        let is_part =
            |outer: &Code<'_>| Access::of(*outer).is_some() || matches!(outer.construct(), Some(Construct::Through(_)));
        parent(side, inner)
            .filter(|outer| is_part(outer) && outer.first() == side.code_at(Place::new(inner)).first())
            .map(|outer| outer.place)
    };
    let part = std::iter::successors(Some(name), inward).last().unwrap_or(name);
    let outer = parent(side, part);
    let is_called = part != name && outer.and_then(Call::of).is_some_and(|call| call.callee.place == part);
    is_called
        || is_written(side, part)
        || outer.is_some_and(|own| own.is(Tag::Unary) && operator(own.node) == Some(b"&"))
}

/// Whether a variable holds something, such as a lock, that works until its block ends.
pub(super) fn is_guard<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, name: u32, declaration: Code<'_>) -> bool {
    let guards = declaration.rules().map_or(&[][..], |rules| rules.running.guards);
    let is_telling = |leaf: Node<'_>| {
        is_name(leaf) && guards.iter().any(|word| word_likeness(word.as_bytes(), leaf.raw_label()) > 0.0)
    };
    let is_unused =
        || side.outline.enclosing(Place::new(name)).is_some_and(|at| side.variables(at).uses(name).next().is_none());
    !guards.is_empty() && declaration.holds_call() && (declaration.walk().any(is_telling) || is_unused())
}

/// Whether a value could stand in the place of each use of the variable or the parameter that `name` declares.
pub(super) fn passes<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, name: u32, value: Code<'_>, uses: &[u32]) -> bool {
    let Some(rules) = value.rules() else { return false };
    let (written, value) = (declared_type(side, name), value.bare());
    let is_copy = (rules.running.copies)(&written) && !has_effect(value);
    let is_fine = |&own: &u32| {
        let Some(outer) = parent(side, own) else { return false };
        // `r = a.run; r()` calls it on no object.
        let loses_object = Access::of(value).is_some() && Call::of(outer).is_some_and(|call| call.callee.place == own);
        let is_listed = !outer.is(Tag::Parentheses)
            && !matches!(outer.construct(), Some(Construct::Operation | Construct::Member | Construct::Through(_)));
        let is_last = outer.operands().last().is_some_and(|last| last.place == own);
        let spreads = rules.running.spreads_results && Call::of(value).is_some() && is_listed && is_last;
        !(spreads || (rules.typing.has_free_this && loses_object) || (is_copy && changes_part(side, own)))
    };
    keeps_type(side, &written, value) && uses.iter().all(is_fine)
}
