//! Which parameter each argument of a call goes to.

use std::collections::BTreeSet;

use treering_dag::{Node, Role};
use treering_diff::{name_of, parameters};
use treering_syntax::{Rules, is_kind};

use super::names::Names;
use super::resolve::Binding;
use super::uses::Use;
use crate::declared::entry_name;
use crate::operations::is_test;
use crate::tree::{label, rules_of};

struct Parameter {
    name: String,
    is_optional: bool,
    takes_rest: bool,
}

impl Parameter {
    fn of(node: Node<'_>) -> Self {
        let text = String::from_utf8_lossy(&node.print()).into_owned();
        let takes_rest = text.starts_with('*') || text.contains("...");
        let is_optional = takes_rest
            || text.contains("?:")
            || text.replace("=>", "").rsplit(')').next().is_some_and(|end| end.contains('='))
            || text.contains(" = ");
        Self { name: name_of(node).map(label).unwrap_or_default(), is_optional, takes_rest }
    }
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

/// Where any argument may be left out: whether a function never tests a parameter, and does more than hand it on.
fn is_needed(rules: &Rules, function: Node<'_>, name: &str) -> bool {
    let is_it = |part: Node<'_>| part.raw_label() == name.as_bytes();
    let is_operand =
        |part: Node<'_>| is_it(part) || (is_kind(part, &["parenthesized_expression"]) && part.children().any(is_it));
    let users = || function.walk().filter(|user| user.children().any(is_operand));
    users().all(|user| !is_test(user) && !is_kind(user, rules.branches))
        && users().any(|user| !matches!(user.role(), Role::Arguments | Role::Parameters))
}

fn list_of(rules: &Rules, function: Node<'_>) -> Vec<Parameter> {
    let mut list = Vec::from_iter(parameters(function).map(Parameter::of));
    if list.first().is_some_and(|first| ["self", "cls", "this"].contains(&&*first.name)) {
        list.remove(0);
    }
    for parameter in list.iter_mut().filter(|parameter| rules.loose_calls && !parameter.name.is_empty()) {
        parameter.is_optional = parameter.is_optional || !is_needed(rules, function, &parameter.name);
    }
    list
}

/// The lists of parameters with which a declaration can be called. A type has its constructors', or else its fields.
fn lists(declaration: Node<'_>) -> Vec<Vec<Parameter>> {
    let Some(rules) = rules_of(declaration) else { return Vec::new() };
    let part = |role| declaration.children().find(|child| child.role() == role);
    let members = match (declaration.role(), part(Role::Members)) {
        (Role::Method, _) => return vec![list_of(rules, declaration)],
        (Role::Type, Some(members)) => members,
        (Role::Type, None) => {
            let tuple = declaration.children().filter(|&part| is_kind(part, &["ordered_field_declaration_list"]));
            let is_field = |part: &Node<'_>| !part.role().is_attached() && part.role() != Role::Modifiers;
            let unnamed = |_| Parameter { name: String::new(), is_optional: false, takes_rest: false };
            return tuple.map(|fields| fields.children().filter(is_field).map(unnamed).collect()).collect();
        }
        _ => return Vec::new(),
    };
    let own_name = name_of(declaration).map(Node::raw_label).filter(|_| rules.reads_down);
    let constructs = |member: &Node<'_>| {
        let name = name_of(*member).map(Node::raw_label).filter(|_| member.role() == Role::Method);
        member.role() == Role::Constructor
            || name.is_some_and(|name| matches!(name, b"__init__" | b"constructor") || Some(name) == own_name)
    };
    // An enum's other members stand in a list of their own.
    let inner = members.children().filter(|member| member.role() == Role::Members).flat_map(Node::children);
    let constructors = members
        .children()
        .chain(inner)
        .filter(constructs)
        .filter(|member| !is_kind(*member, &["compact_constructor_declaration"]));
    let record = part(Role::Parameters).map(|_| declaration);
    let lists = Vec::from_iter(constructors.chain(record).map(|function| list_of(rules, function)));
    let fields =
        members.children().filter(|&field| field.role() == Role::Field && (rules.is_positional)(members, field));
    let inherits =
        declaration.children().any(|part| is_kind(part, &["class_heritage", "base_class_clause", "argument_list"]));
    match Vec::from_iter(fields.map(Parameter::of)) {
        fields if lists.is_empty() && !(fields.is_empty() && inherits) => vec![fields],
        _ => lists,
    }
}

/// A literal that must name each field of its type, unless it takes the rest from another value.
fn fit_fields(literal: Node<'_>, declaration: Node<'_>) -> Fit {
    let fields = declaration.children().find(|part| part.role() == Role::Members);
    let Some(fields) = fields.filter(|_| literal.children().all(|part| !is_kind(part, &["base_field_initializer"])))
    else {
        return Fit::Unknown;
    };
    let names = |list: Node<'_>| {
        BTreeSet::from_iter(list.children().filter(|part| !part.role().is_attached()).filter_map(name_of).map(label))
    };
    if names(literal) == names(fields) { Fit::Fills(Vec::new(), 0) } else { Fit::None }
}

pub(super) fn fit(names: &Names<'_, '_>, used: &Use, binding: &Binding) -> Fit {
    let Some(arguments) = used.arguments else { return Fit::Unknown };
    if names.node(arguments).role() != Role::Arguments {
        return binding
            .binder
            .map_or(Fit::Unknown, |binder| fit_fields(names.node(arguments), names.node(binder.owner)));
    }
    let arguments =
        Vec::from_iter(names.node(arguments).children().filter(|argument| argument.role() != Role::Comment));
    let all = Vec::from_iter(binding.overloads.iter().flat_map(|binder| lists(names.node(binder.owner))));
    if all.is_empty()
        || arguments.iter().any(|argument| ["splat", "spread"].iter().any(|word| argument.info().name.contains(word)))
    {
        return Fit::Unknown;
    }
    let keywords = Vec::from_iter(arguments.iter().filter_map(|&argument| entry_name(argument)));
    let count = arguments.len() - keywords.len();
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
