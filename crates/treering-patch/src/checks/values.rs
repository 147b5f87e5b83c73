//! Two constants of one enumeration must not come to share a value, nor a new one take another than it was given.

use hashbrown::{HashMap, HashSet};
use treering_code::name_of;
use treering_dag::{Node, Role};
use treering_syntax::{Meant, Tag};

use super::fault::Fault;
use super::witness::Witness;
use crate::positions::is_positional;
use crate::tree::{Spot, Tree, label};

/// Fewer numbered constants than this are no enumeration, unless their type says so.
const FEWEST: usize = 3;

/// The literal that is a constant's whole value, or its first argument.
fn literal(field: Node<'_>) -> Option<String> {
    let mut value = field;
    while value.size() > 1 {
        let (holds_value, mut parts) = (
            value.id() == field.id() || value.role() == Role::Declarator,
            value.children().filter(|part| part.role() != Role::Comment),
        );
        value = match value.role() {
            Role::Arguments => parts.next(),
            _ => parts.next_back().filter(|_| holds_value || value.child_count() == 1),
        }?;
    }
    let text = String::from_utf8_lossy(&value.label()).into_owned();
    let number = text.strip_prefix("0x").and_then(|digits| i128::from_str_radix(digits, 16).ok());
    text.starts_with(|c: char| c.is_ascii_digit() || c == '"').then(|| number.map_or(text, |number| number.to_string()))
}

/// The pairs of constants that share a value, each in order. With `unmarked`, numbered names in capitals count too.
fn twins(tree: &Tree<'_>, unmarked: bool) -> HashSet<[String; 2]> {
    let mut twins = HashSet::new();
    let Some(rules) = tree.node(tree.root()).rules().map(|rules| &rules.merging) else { return twins };
    for list in tree.lists().filter(|&list| tree.view.role(list) == Role::Members) {
        let is_enum = [Some(list), tree.view.parent(list)]
            .into_iter()
            .flatten()
            .any(|spot| tree.node(spot).is(Tag::Enum) || (rules.is_enum)(tree.node(spot)));
        let (mut values, mut pairs, mut last) = (HashMap::new(), Vec::new(), Some(-1i128));
        for field in tree.node(list).children().filter(|item| item.role() == Role::Field && (is_enum || unmarked)) {
            let is_counted = is_enum && field.child_count() < 2 && (rules.is_positional)(tree.node(list), field);
            let value = if is_counted { last.map(|last| last.saturating_add(1).to_string()) } else { literal(field) };
            last = value.as_ref().and_then(|value| value.parse().ok());
            let name = name_of(field)
                .map(label)
                .filter(|name| is_enum || (last.is_some() && !name.contains(char::is_lowercase)));
            if let Some((name, value)) = name.zip(value)
                && let Some(other) = values.insert(value, name.clone())
            {
                pairs.push(if other < name { [other, name] } else { [name, other] });
            }
        }
        if is_enum || (pairs.len() == 1 && values.len() >= FEWEST) {
            twins.extend(pairs);
        }
    }
    twins
}

/// A constant that one side added with the value of one that the other added.
pub(crate) fn shared_value(result: &Tree<'_>, sides: [&Tree<'_>; 2], unmarked: bool) -> Option<String> {
    let has =
        |side: &Tree<'_>, name: &String| side.node(side.root()).walk().any(|leaf| leaf.raw_label() == name.as_bytes());
    let is_new = |pair: &[String; 2]| sides.iter().all(|side| !pair.iter().all(|name| has(side, name)));
    twins(result, unmarked).into_iter().filter(is_new).map(|[_, name]| name).min()
}

/// What one change does to values: the constants that come to share one, and where it adds to a list whose positions count.
pub(crate) fn value_faults(result: &Tree<'_>, before: &Witness<'_, '_>) -> Vec<Fault> {
    let known = twins(before.tree, true);
    let mut faults = Vec::from_iter(
        twins(result, true).into_iter().filter(|pair| !known.contains(pair)).map(|[_, name]| Fault::SameValue(name)),
    );
    faults.sort();
    let fields = |tree: &Tree<'_>, list: Spot| {
        let list = tree.node(list);
        Vec::from_iter(
            list.children().filter_map(|field| Some((name_of(field).map(label), is_positional(list, field)?))),
        )
    };
    for list in result.lists().filter(|&list| result.view.role(list) == Role::Members) {
        let Some(own) = before.own(list).filter(|&own| before.tree.view.syntax(own) != result.view.syntax(list)) else {
            continue;
        };
        let (old, new) = (fields(before.tree, own), fields(result, list));
        let at = old.iter().zip(&new).take_while(|(a, b)| a.0 == b.0).count();
        if new.len() > old.len() && new[at].1 {
            faults.push(Fault::Shifted(format!("{} of {}", at + 1, new.len())));
        }
    }
    faults
}
