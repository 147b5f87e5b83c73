//! Each item of a result must stand where it has the meaning that it had.

use treering_code::name_of;
use treering_dag::{Node, Note, Role, SyntaxId};
use treering_syntax::{Meant, Rules, Tag};

use super::fault::{Fault, brief};
use super::witness::{Witness, all_differ};
use crate::tree::{Spot, Tree};

/// The code that an attribute or a comment stands above.
fn item_below(tree: &Tree<'_>, lead: Spot) -> Option<Spot> {
    tree.after(lead).find(|&next| !tree.view.role(next).is_attached())
}

/// Whether it is an attribute, or with `documents` also a comment right above a declaration.
fn is_lead(tree: &Tree<'_>, spot: Spot, documents: bool) -> bool {
    let is_above = || {
        let next = tree.after(spot).next();
        let is_near = next.is_some_and(|next| tree.line(tree.range(next).start) <= tree.line(tree.range(spot).end) + 1);
        is_near && item_below(tree, spot).is_some_and(|item| tree.view.role(item).is_declaration())
    };
    match tree.view.role(spot) {
        Role::Annotation => true,
        Role::Comment => documents && !tree.node(spot).has(Note::Inside) && tree.starts_line(spot) && is_above(),
        _ => false,
    }
}

/// The section that an item is in, and for each conditional around it, whether that is the other branch of one.
fn setting<'d>(tree: &Tree<'d>, spot: Spot) -> (Option<&'d [u8]>, Vec<bool>) {
    let section = tree.view.before(spot).map(|above| tree.node(above)).find(|above| above.is(Tag::Section));
    let regions = tree.view.ancestors(spot).map(|above| tree.node(above)).take_while(|above| above.is(Tag::Region));
    // A change from `#ifdef` to `#if` leaves its items where they are.
    (section.map(Node::raw_label), regions.map(|region| region.is(Tag::Otherwise)).collect())
}

/// The lower it is, the earlier an item must stand. Most items have none.
fn rank(rules: &Rules, node: Node<'_>) -> Option<usize> {
    let is_directive =
        node.child_count() == 1 && node.children().all(|text| text.raw_label().get(1..5) == Some(b"use "));
    match node.role() {
        Role::Comment if node.raw_label().starts_with(b"#!") => Some(0),
        Role::Comment => node.has(Note::Inside).then_some(1),
        _ if is_directive => Some(1),
        _ => rules.merging.rank(node).map(|at| at + 2),
    }
}

fn is_in_time(tree: &Tree<'_>, rules: &Rules, spot: Spot) -> bool {
    let Some(own) = rank(rules, tree.node(spot)) else { return true };
    tree.view.before(spot).all(|above| {
        rank(rules, tree.node(above)).map_or(own > 0 && tree.view.role(above) == Role::Comment, |other| other <= own)
    })
}

/// What a case is for. A `default` may have nothing.
fn label_of(case: Node<'_>) -> Option<SyntaxId> {
    case.children()
        .next()
        .filter(|first| !first.role().is_list() && (!first.role().is_statement() || first.is(Tag::CaseLabel)))
        .map(Node::syntax)
}

/// The case that one runs on into.
fn next_case(tree: &Tree<'_>, case: Spot) -> Option<Spot> {
    fn last_code(node: Node<'_>) -> Option<Node<'_>> {
        node.children().rfind(|child| child.role() != Role::Comment)
    }
    let last = std::iter::successors(last_code(tree.node(case)), |&node| {
        last_code(node).filter(|_| node.role() == Role::Block)
    })
    .last();
    tree.after(case)
        .find(|&next| tree.node(next).is(Tag::RunsOn))
        .filter(|_| last.is_none_or(|last| last.role() != Role::Jump))
}

/// Whether an overload's signature is followed by another of its name, or by their implementation.
fn has_next_overload(tree: &Tree<'_>, signature: Spot) -> bool {
    let name = |spot: Spot| name_of(tree.node(spot)).map(Node::raw_label);
    item_below(tree, signature).is_some_and(|next| name(next) == name(signature))
}

/// With `documents`, doc comments are held to their declarations as attributes are.
pub(crate) fn faults(result: &Tree<'_>, witnesses: &[Witness<'_, '_>], documents: bool) -> Vec<Fault> {
    let Some(rules) = result.node(result.root()).rules() else { return Vec::new() };
    // The two are one, or the one was written anew in place of the other.
    let is_same = |witness: &Witness<'_, '_>, own: Option<Spot>, now: Option<Spot>| match (own, now) {
        (Some(own), Some(now)) => {
            witness.own(now).map_or(witness.pairing.new_of(own).is_none(), |partner| partner == own)
        }
        (own, now) => own.is_none() && now.is_none(),
    };
    let has_settings = result.node(result.root()).walk().any(|node| node.is(Tag::Section) || node.is(Tag::Region))
        || rules.scoping.reads_down;
    let mut faults = Vec::new();
    for list in result.lists() {
        // A list that is as some witness has it needs no look.
        let is_whole = |witness: &Witness<'_, '_>| {
            witness.own(list).is_some_and(|own| witness.tree.view.syntax(own) == result.view.syntax(list))
        };
        if witnesses.iter().any(is_whole) {
            continue;
        }
        for spot in result.view.children(list) {
            let (node, code) = (result.node(spot), || brief(result.text_of(spot)));
            let stays_above = |witness: &Witness<'_, '_>, own| {
                !is_lead(witness.tree, own, documents)
                    || is_same(witness, item_below(witness.tree, own), item_below(result, spot))
            };
            if node.role().is_attached() && all_differ(witnesses, spot, stays_above) {
                faults.push(Fault::Detached(code()));
            }
            let is_item = (node.role().is_declaration() || node.role().is_statement()) && has_settings;
            if is_item
                && all_differ(witnesses, spot, |witness, own| setting(witness.tree, own) == setting(result, spot))
            {
                faults.push(Fault::Misplaced(code()));
            }
            if !is_in_time(result, rules, spot)
                && all_differ(witnesses, spot, |witness, own| !is_in_time(witness.tree, rules, own))
            {
                faults.push(Fault::NotFirst(code()));
            }
            let is_implemented = || {
                let name = name_of(node).map(Node::raw_label);
                result
                    .node(list)
                    .children()
                    .any(|item| item.holds_block() && name_of(item).map(Node::raw_label) == name)
            };
            if node.is(Tag::Signature) && !has_next_overload(result, spot) && is_implemented() {
                let was_apart = |witness: &Witness<'_, '_>| {
                    witness.own(spot).is_some_and(|own| !has_next_overload(witness.tree, own))
                };
                if !witnesses.iter().any(was_apart) {
                    faults.push(Fault::Overload(code()));
                }
            }
            let runs_on_alike = |witness: &Witness<'_, '_>, own| {
                let (before, now) = (next_case(witness.tree, own), next_case(result, spot));
                // Cases are much alike, so their labels say more than the matcher, unless one was changed.
                let wanted = before.map(|case| label_of(witness.tree.node(case)));
                let is_there =
                    result.node(list).children().any(|case| case.is(Tag::RunsOn) && Some(label_of(case)) == wanted);
                if is_there {
                    now.map(|case| label_of(result.node(case))) == wanted
                } else {
                    is_same(witness, before, now)
                }
            };
            if node.is(Tag::RunsOn) && all_differ(witnesses, spot, runs_on_alike) {
                faults.push(Fault::FallsThrough(code()));
            }
        }
    }
    faults
}
