//! Which parameter each argument of a call goes to.

use treering_dag::{Node, Role};
use treering_diff::{name_of, parameters};

use super::names::{Binding, Names, Use};
use crate::declared::entry_name;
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

/// The lists of parameters with which a declaration can be called. A type has its constructors', or else its fields.
fn lists(declaration: Node<'_>) -> Vec<Vec<Parameter>> {
    let of = |function: Node<'_>| {
        let given = parameters(function).map(Parameter::of).enumerate();
        given
            .filter(|(at, first)| *at > 0 || !["self", "cls", "this"].contains(&&*first.name))
            .map(|(_, parameter)| parameter)
            .collect()
    };
    let members = declaration.children().find(|child| child.role() == Role::Members);
    match (declaration.role(), members.zip(rules_of(declaration))) {
        (Role::Method, _) => vec![of(declaration)],
        (Role::Type, Some((members, rules))) => {
            let is_named = |member: Node<'_>| {
                name_of(member).is_some_and(|name| matches!(name.raw_label(), b"__init__" | b"constructor"))
            };
            let constructors = Vec::from_iter(
                members
                    .children()
                    .filter(|&member| {
                        member.role() == Role::Constructor || (member.role() == Role::Method && is_named(member))
                    })
                    .map(of),
            );
            let fields = members
                .children()
                .filter(|&field| field.role() == Role::Field && (rules.is_positional)(members, field));
            let fields = Vec::from_iter(fields.map(Parameter::of));
            if constructors.is_empty() && !fields.is_empty() { vec![fields] } else { constructors }
        }
        _ => Vec::new(),
    }
}

pub(super) fn fit(names: &Names<'_, '_>, used: &Use, binding: &Binding) -> Fit {
    let Some(arguments) = used.arguments else { return Fit::Unknown };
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
