//! `this`, `return` and their like mean what the code around them says, so they cannot go along to just any place.

use treering_code::{is_function, name_of};
use treering_dag::{Node, Role};
use treering_syntax::{Construct, Meant, Rules, Tag, has_word};

use super::fault::Fault;
use super::witness::{Witness, all_differ};
use crate::tree::{Spot, Tree, is_word};

/// What gives a word its meaning.
#[derive(Clone, Copy, PartialEq)]
enum Bond {
    /// The object of a method, which all methods of a type share.
    Object,
    /// One call of a function that has a `this` of its own.
    Arguments,
    Function,
    /// Any function that is asynchronous.
    Async,
    Loop,
    LoopOrSwitch,
}

pub(super) fn is_static(member: Node<'_>) -> bool {
    has_word(member, &["static"]) || member.role() == Role::Initializer
}

fn bond(rules: &Rules, node: Node<'_>) -> Option<Bond> {
    let names_call = rules.scoping.call_names.iter().any(|name| name.as_bytes() == node.raw_label());
    Some(match node.construct() {
        Some(Construct::This | Construct::Super) if node.size() == 1 => Bond::Object,
        _ if names_call && node.is(Tag::Identifier) && !node.is(Tag::MemberName) => Bond::Arguments,
        _ if node.is(Tag::Exit) => Bond::Function,
        _ if node.is(Tag::Await) => Bond::Async,
        _ if node.is(Tag::Continue) => Bond::Loop,
        _ if node.is(Tag::Break) => Bond::LoopOrSwitch,
        _ if node.role().is_statement() && has_word(node, &["async", "await"]) => Bond::Async,
        _ => return None,
    })
}

/// The node that gives a word its meaning, and whether that can. Outside any, it is the file.
fn owner(tree: &Tree<'_>, spot: Spot, bond: Bond) -> (Spot, bool) {
    let binds = |node: Node<'_>| match bond {
        Bond::Object | Bond::Arguments => node.is(Tag::Receiver),
        _ if is_function(node) || node.is(Tag::Async) => true,
        Bond::Function | Bond::Async => false,
        Bond::Loop => node.role() == Role::Loop,
        Bond::LoopOrSwitch => node.role() == Role::Loop || node.is(Tag::Case),
    };
    let Some(owner) = tree.around(spot).find(|&above| binds(tree.node(above))) else { return (tree.root(), true) };
    let (node, list) = (tree.node(owner), tree.view.parent(owner).unwrap_or(owner));
    match bond {
        Bond::Object => {
            let is_member = node.role().is_declaration() && tree.view.role(list) != Role::Block;
            (if is_member { list } else { owner }, !is_static(node))
        }
        Bond::Async => (tree.root(), has_word(node, &["async"]) || node.is(Tag::Async)),
        Bond::LoopOrSwitch if node.is(Tag::Case) => (list, true),
        Bond::Loop | Bond::LoopOrSwitch => (owner, !is_function(node)),
        Bond::Function if tree.node(spot).is(Tag::Yield) => (owner, has_word(node, &["*"])),
        Bond::Arguments | Bond::Function => (owner, true),
    }
}

/// One for each word that belongs to other code than in every witness that has it. With `unseen`, also for each that
/// no witness has and that can mean nothing where it is.
pub(crate) fn faults(result: &Tree<'_>, witnesses: &[Witness<'_, '_>], unseen: bool) -> Vec<Fault> {
    let Some(rules) = result.node(result.root()).rules() else { return Vec::new() };
    let mut faults = Vec::new();
    for spot in result.view.subtree(result.root()) {
        let Some(bond) = bond(rules, result.node(spot)) else { continue };
        let (now, is_able) = owner(result, spot, bond);
        let agrees = |witness: &Witness<'_, '_>, own: Spot| {
            let (before, was_able) = owner(witness.tree, own, bond);
            let (a, b) = (witness.tree.node(before), result.node(now));
            let name = |node| name_of(node).map(Node::raw_label);
            // The matcher may have missed it, or it was written anew in place of the other.
            let is_same = witness.own(now) == Some(before)
                || (a.role() == b.role() && witness.pairing.new_of(before).is_none())
                || (a.role().is_declaration() && name(a).is_some() && name(a) == name(b));
            is_same && (is_able == was_able || (is_able && bond != Bond::Object))
        };
        // Code that is whole as a witness has it means what it meant there, however its words were paired.
        let is_whole = |witness: &Witness<'_, '_>| {
            witness.own(now).is_some_and(|own| witness.tree.view.syntax(own) == result.view.syntax(now))
        };
        let is_new = || witnesses.iter().all(|witness| witness.own(spot).is_none());
        if (all_differ(witnesses, spot, agrees) && !witnesses.iter().any(is_whole)) || (unseen && !is_able && is_new())
        {
            let text = result.text_of(spot);
            let word = match bond {
                Bond::Async => "await",
                _ if text.ends_with('?') => "?",
                _ => text.split(|c| !is_word(c)).next().unwrap_or_default(),
            };
            faults.push(Fault::Context(word.into()));
        }
    }
    faults
}
