//! What a merged text must pass to count as clean.

use hashbrown::HashMap;
use treering_dag::{Kind, Node, NodeId, Role, SyntaxId};
use treering_syntax::Language;

use super::{copies, rivals};
use crate::checks::{Fault, Names, Witness, brief, implicit_faults, name_faults, order_faults, shared_value, unused};
use crate::pairing::Pairing;
use crate::repeats::{new_contradiction, new_duplicate};
use crate::tree::{Spot, Tree};

/// How the text came about.
#[derive(Clone, Copy)]
pub(super) enum Made<'a, 'd> {
    /// git would give it too, so only what is sure to be wrong counts.
    ByLines,
    /// It was written for this tree, and doubt counts too. A fine merge gives its pairings.
    BySyntax(NodeId, Option<[&'a Pairing<'a, 'd>; 2]>),
}

/// The most items between two equal statements that are close together, by lines and by syntax.
const CLOSE: [usize; 2] = [3, 10];

/// Stands in an intended tree for a subtree that was merged by lines.
pub(super) const BY_LINES: Kind = Kind::FILE;

/// Whether a text came out as the tree that it was written for, comments aside.
fn is_as_intended(intended: Node<'_>, parsed: Node<'_>) -> bool {
    let mut pending = vec![(intended, parsed)];
    while let Some((a, b)) = pending.pop() {
        if a.syntax() == b.syntax() || a.kind() == BY_LINES {
            continue;
        }
        let [own, other] =
            [a, b].map(|node| Vec::from_iter(node.children().filter(|child| child.role() != Role::Comment)));
        if a.kind() != b.kind() || !a.same_label(b) || own.len() != other.len() {
            return false;
        }
        pending.extend(own.into_iter().zip(other));
    }
    true
}

pub(super) fn check<'d>(
    language: &'static Language,
    sides: [&Tree<'d>; 2],
    text: &str,
    made: Made<'_, 'd>,
) -> Result<(), Fault> {
    let dag = sides[0].view.dag();
    let result = Tree::parse(dag, language, text, Some(sides[0])).filter(Tree::is_sound).ok_or(Fault::Garbled)?;
    let (merged, doubts) = (result.node(result.root()), matches!(made, Made::BySyntax(..)));
    if let Made::BySyntax(intended, _) = made
        && !is_as_intended(dag.node(intended), merged)
    {
        return Err(Fault::Garbled);
    }
    let witnesses = sides.map(|side| Witness::new(side, &result));
    let names = Names::of(&result);
    let roots = sides.map(|side| side.node(side.root()));
    let fault = (new_duplicate(merged, &roots).map(Fault::Duplicate))
        .or_else(|| new_contradiction(merged, &roots).map(|word| Fault::Modifier(word.into())))
        .or_else(|| name_faults(names.as_ref()?, &witnesses).into_iter().min())
        .or_else(|| unused(names.as_ref()?, &witnesses))
        .or_else(|| order_faults(&result, &witnesses, false).into_iter().min())
        .or_else(|| implicit_faults(&result, &witnesses, false).into_iter().min())
        .or_else(|| rivals::inverted(&result, &witnesses))
        .or_else(|| shared_value(&result, sides, doubts).map(Fault::SameValue))
        .or_else(|| added_twice(&result, &witnesses, CLOSE[usize::from(matches!(made, Made::BySyntax(_, Some(_))))]))
        .or_else(|| {
            if let Made::BySyntax(_, Some(pairings)) = made {
                copies::missed(pairings, &result).or_else(|| rivals::wrapped_twice(pairings))
            } else {
                None
            }
        });
    fault.map_or(Ok(()), Err)
}

/// A statement that each side has once in a list, and the result twice.
fn added_twice(result: &Tree<'_>, witnesses: &[Witness<'_, '_>; 2], close: usize) -> Option<Fault> {
    let has_once = |witness: &Witness<'_, '_>, list: Spot, code: SyntaxId| {
        let view = &witness.tree.view;
        witness.own(list).is_some_and(|own| view.children(own).filter(|&item| view.syntax(item) == code).count() == 1)
    };
    for list in result.lists() {
        let mut last = HashMap::new();
        for (at, item) in result.view.children(list).filter(|&item| result.view.role(item).is_statement()).enumerate() {
            let code = result.view.syntax(item);
            if last.insert(code, at).is_some_and(|before| at - before <= close + 1)
                && witnesses.iter().all(|witness| has_once(witness, list, code))
            {
                return Some(Fault::Twice(brief(result.text_of(item))));
            }
        }
    }
    None
}
