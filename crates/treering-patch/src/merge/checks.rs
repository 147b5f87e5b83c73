//! What a merged text must pass to count as clean.

use hashbrown::{HashMap, HashSet};
use thiserror::Error;
use treering_dag::{Node, NodeId, Role};
use treering_diff::{Outline, same_code};
use treering_syntax::Language;

use crate::declared::{assigned, new_duplicate, scopes};
use crate::tree::{Tree, label};

#[derive(Debug, Error)]
pub(super) enum Fault {
    #[error("the changes together do not give valid code")]
    Garbled,
    #[error("the changes together would declare `{0}` twice")]
    Duplicate(String),
    #[error("one side removes `{0}`, and the other uses it")]
    Removed(String),
}

impl Fault {
    pub(super) fn name(&self) -> Option<&str> {
        match self {
            Self::Garbled => None,
            Self::Duplicate(name) | Self::Removed(name) => Some(name),
        }
    }
}

/// `intended` is the tree that the text was written for.
pub(super) fn check(
    language: &'static Language,
    inputs: [&Tree<'_>; 3],
    text: &str,
    intended: Option<NodeId>,
) -> Result<(), Fault> {
    let dag = inputs[0].view.dag();
    let result = Tree::parse(dag, language, text, Some(inputs[1])).filter(Tree::is_sound).ok_or(Fault::Garbled)?;
    let trees = [inputs[0], inputs[1], inputs[2], &result];
    let roots @ [_, ours, theirs, merged] = trees.map(|tree| tree.node(tree.root()));
    if intended.is_some_and(|intended| !same_code(vec![dag.node(intended)], vec![merged])) {
        return Err(Fault::Garbled);
    }
    if let Some(name) = new_duplicate(merged, &[ours, theirs]) {
        return Err(Fault::Duplicate(name));
    }
    // A local variable may share its name with others in the file, so each method is checked by itself too.
    let [base, ours, theirs, merged] = trees.map(methods);
    let members: HashSet<_> = outline_names(&result).collect();
    let in_methods = merged.iter().filter_map(|(key, &merged)| {
        let versions = [*base.get(key)?, *ours.get(key)?, *theirs.get(key)?, merged];
        versions[1..3].iter().all(|side| side.syntax() != merged.syntax()).then_some(versions)
    });
    let removed = in_methods.flat_map(removed_but_used).filter(|name| !members.contains(name));
    removed.chain(removed_but_used(roots)).min().map_or(Ok(()), |name| Err(Fault::Removed(name)))
}

fn methods<'d>(tree: &Tree<'d>) -> HashMap<String, Node<'d>> {
    let outline = Outline::new(&tree.view);
    let methods = (0..outline.all.len()).filter(|&at| matches!(outline.all[at].role, Role::Method | Role::Constructor));
    methods.map(|at| (outline.name(at) + &outline.signature(at), outline.node(at))).collect()
}

fn outline_names(tree: &Tree<'_>) -> impl Iterator<Item = String> {
    let outline = Outline::new(&tree.view);
    (0..outline.all.len()).filter_map(move |at| treering_diff::name_of(outline.node(at)).map(label))
}

/// The names that stand by themselves, and not after a dot.
fn used(root: Node<'_>) -> HashSet<String> {
    let children = root.walk().flat_map(|node| {
        let is_own = node.children().next().is_some_and(|first| matches!(first.raw_label(), b"this" | b"self"));
        node.children().zip(node.gaps()).filter(move |(_, gap)| is_own || gap.trim_ascii() != b".")
    });
    let is_name = |leaf: &Node<'_>| leaf.size() == 1 && matches!(leaf.role(), Role::Name | Role::TypeName);
    children.map(|(child, _)| child).filter(is_name).map(label).collect()
}

fn declared(root: Node<'_>) -> HashSet<String> {
    let statements = root.walk().filter(|node| node.role() == Role::Statement);
    scopes(root).flatten().map(|key| key.name).chain(statements.flat_map(assigned)).collect()
}

/// What the base declares and a side is wholly rid of, while the result uses it undeclared.
fn removed_but_used([base, ours, theirs, merged]: [Node<'_>; 4]) -> Vec<String> {
    let mut names = Vec::from_iter(declared(base).difference(&declared(merged)).cloned());
    if !names.is_empty() {
        let [ours, theirs, merged] = [ours, theirs, merged].map(used);
        names.retain(|name| merged.contains(name) && !(ours.contains(name) && theirs.contains(name)));
    }
    names
}
