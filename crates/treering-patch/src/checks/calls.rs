//! Which parameter each argument of a call goes to.

use std::collections::BTreeSet;

use treering_code::{Call, Code, Relation, SymbolId, listed, name_of};
use treering_dag::{Node, Role};
use treering_syntax::{Meant, Part, Tag};

use super::names::{Binding, Names, Use};
use crate::declared::entry_name;
use crate::operations::is_test;
use crate::tree::{Spot, label};

struct Parameter {
    name: String,
    is_optional: bool,
    takes_rest: bool,
}

/// How a call meets what it calls.
#[derive(PartialEq)]
pub(super) enum Fit {
    /// It is no call, or nothing is known.
    Unknown,
    /// No overload takes these arguments.
    None,
    /// The names of all parameters, and how many of them are filled by position.
    Fills(Vec<String>, usize),
}

/// The arguments that go to what a use names, or the fields of a literal that must give all.
pub(super) fn arguments(names: &Names<'_, '_>, used: &Use) -> Option<Spot> {
    let view = &names.tree.view;
    let (relation, mut around) = (names.summary[used.id].relation, view.ancestors(used.spot).take(4));
    around.find_map(|above| {
        let (whole, last) = (Code::at(view, above), view.children(above).next_back()?);
        let is_named = |callee: Code<'_>| callee.last_name().is_some_and(|name| name.place == used.spot.0);
        let list = match Call::of(whole) {
            Some(call) => (relation == Relation::Call && is_named(call.callee)).then_some(call.arguments),
            None if !whole.part(Part::Type).is_some_and(is_named) => None,
            None if view.node(last).is(Tag::Complete) => return Some(last),
            // In `A a(1)`, they go to the type.
            None => Call::of(whole.part(Part::Target).filter(|own| own.role() == Role::Declarator)?)
                .map(|call| call.arguments),
        };
        list.map(|list| Spot::new(list.place))
    })
}

/// Where any argument may be left out: whether a function never tests a parameter, and does more than hand it on.
fn is_needed(function: Node<'_>, name: &str) -> bool {
    let is_it = |part: Node<'_>| part.raw_label() == name.as_bytes();
    let is_operand = |part: Node<'_>| is_it(part) || (part.is(Tag::Holder) && part.children().any(is_it));
    let users = || function.walk().filter(|user| user.children().any(is_operand));
    users().all(|user| !is_test(user) && !user.is(Tag::Branch))
        && users().any(|user| !matches!(user.role(), Role::Arguments | Role::Parameters))
}

fn list_of(names: &Names<'_, '_>, function: SymbolId) -> Vec<Parameter> {
    let (summary, node) = (&names.summary, |place| names.tree.node(Spot::new(place)));
    let parameter = |&id: &SymbolId| {
        let own = &summary[id];
        let name = String::from_utf8_lossy(own.span.text_in(node(own.span.place))).into_owned();
        let is_loose = summary.language.rules.typing.loose_calls && !name.is_empty();
        let is_optional = own.is_optional() || (is_loose && !is_needed(node(summary[function].holder), &name));
        Parameter { name, is_optional, takes_rest: own.is_rest() }
    };
    summary[function].parameters().iter().filter(|&&id| !summary[id].is_receiver()).map(parameter).collect()
}

/// The lists of parameters with which a symbol can be called. A type with no constructor takes its fields.
fn lists(names: &Names<'_, '_>, id: SymbolId) -> Vec<Vec<Parameter>> {
    let lists = Vec::from_iter(names.summary.called(id).into_iter().map(|function| list_of(names, function)));
    let declaration = Code::at(&names.tree.view, Spot::new(names.summary[id].holder));
    let members = declaration.children().find(|part| part.role() == Role::Members);
    let Some(members) = members.filter(|_| lists.is_empty() && declaration.role() == Role::Type) else { return lists };
    let is_positional = names.summary.language.rules.merging.is_positional;
    let fields = members.children().filter(|&field| field.role() == Role::Field && is_positional(members, field));
    let parameter = |field: Node<'_>| {
        let is_optional = field
            .walk()
            .take(4)
            .any(|part| Code::root(part).part(Part::Value).is_some() && part.size() + 1 >= field.size());
        Parameter { name: name_of(field).map(label).unwrap_or_default(), is_optional, takes_rest: false }
    };
    let fields = Vec::from_iter(fields.map(parameter));
    if fields.is_empty() && declaration.part(Part::Supertypes).is_some() { lists } else { vec![fields] }
}

/// A literal that must name each field of its type, unless it takes the rest from another value.
fn fit_fields(literal: Node<'_>, declaration: Node<'_>) -> Fit {
    let fields = declaration.children().find(|part| part.role() == Role::Members);
    let Some(fields) = fields.filter(|_| literal.children().all(|part| !part.is(Tag::Spread))) else {
        return Fit::Unknown;
    };
    let names = |list: Node<'_>| BTreeSet::from_iter(listed(list).filter_map(name_of).map(label));
    if names(literal) == names(fields) { Fit::Fills(Vec::new(), 0) } else { Fit::None }
}

pub(super) fn fit(names: &Names<'_, '_>, used: &Use, binding: &Binding) -> Fit {
    let Some((given, symbol)) = arguments(names, used).map(|list| names.tree.node(list)).zip(names.symbol(binding))
    else {
        return Fit::Unknown;
    };
    if given.is(Tag::Complete) {
        return fit_fields(given, names.tree.node(Spot::new(symbol.holder)));
    }
    let all = Vec::from_iter(binding.symbols.iter().flat_map(|&id| lists(names, id)));
    if all.is_empty() || listed(given).any(|argument| argument.is(Tag::Spread)) {
        return Fit::Unknown;
    }
    let keywords = Vec::from_iter(listed(given).filter_map(entry_name));
    let count = listed(given).count() - keywords.len();
    let takes = |list: &&Vec<Parameter>| {
        let has_rest = list.iter().any(|parameter| parameter.takes_rest);
        (has_rest
            || (count <= list.len()
                && keywords.iter().all(|keyword| list.iter().any(|parameter| parameter.name == *keyword))))
            && list.iter().skip(count).all(|parameter| parameter.is_optional || keywords.contains(&parameter.name))
    };
    match all.iter().filter(takes).collect::<Vec<_>>()[..] {
        [] => Fit::None,
        [list] => Fit::Fills(list.iter().map(|parameter| parameter.name.clone()).collect(), count),
        _ => Fit::Fills(Vec::new(), count),
    }
}

/// Whether each argument still goes to its parameter, whatever that is now called.
pub(super) fn is_kept(before: &Fit, after: &Fit) -> bool {
    match (before, after) {
        (Fit::Fills(..), Fit::None) => false,
        (Fit::Fills(old, count), Fit::Fills(new, _)) => {
            old.iter().take(*count).zip(new).all(|(name, now)| name == now || name.is_empty() || !new.contains(name))
        }
        _ => true,
    }
}
