//! What is wrong with a use by itself. It is a fault where the use came without it.

use treering_dag::Role;
use treering_syntax::{Rules, has_word, is_kind};

use super::fault::Fault;
use super::implicit::is_static;
use super::names::{Binder, Names, Sort};
use super::resolve::Binding;
use super::uses::Use;
use crate::tree::{Spot, Tree, rules_of};

#[rustfmt::skip]
const ASSIGNMENTS: &[&str] = &[
    "assignment", "assignment_expression", "assignment_statement", "augmented_assignment", "augmented_assignment_expression",
    "compound_assignment_expr", "inc_statement", "dec_statement",
];

/// Whether a name's variable is written to. Where the rules know `mutators`, that includes its parts.
fn is_written(tree: &Tree<'_>, rules: &Rules, used: &Use) -> bool {
    let (view, mut target) = (&tree.view, used.spot);
    for (steps, above) in tree.around(used.spot).enumerate() {
        let (node, is_first) = (view.node(above), view.index_in_parent(target) == 0);
        let is_part =
            !rules.mutators.is_empty() && is_first && is_kind(node, &["field_expression", "index_expression"]);
        let is_mutated =
            || view.children(above).next_back().is_some_and(|name| rules.mutators.contains(&tree.text_of(name)));
        let is_lent = is_kind(node, &["reference_expression"]) && has_word(node, &["mut"]);
        if is_lent || is_kind(node, &["update_expression"]) || (is_part && is_mutated()) {
            return true;
        }
        let is_target =
            is_part || (used.is_member && steps == 0) || is_kind(node, &["expression_list", "variable_list"]);
        if !is_target {
            return is_first && is_kind(node, ASSIGNMENTS);
        }
        target = above;
    }
    false
}

fn writes_constant(names: &Names<'_, '_>, rules: &Rules, used: &Use, binder: Binder) -> bool {
    let tree = names.tree;
    let constructs = |above: Spot| {
        matches!(tree.view.role(above), Role::Constructor | Role::Initializer)
            || tree.node(above).children().any(|name| name.raw_label() == b"constructor")
    };
    is_written(tree, rules, used)
        && names.declaration_of(binder.spot).is_some_and(|declaration| (rules.is_fixed)(tree.node(declaration)))
        && !(tree.view.role(binder.owner) == Role::Field && tree.around(used.spot).any(constructs))
}

/// Whether a statement between the declaration and the use takes the name away, on every way there.
fn is_unbound(names: &Names<'_, '_>, rules: &Rules, used: &Use, binder: Binder) -> bool {
    let view = &names.tree.view;
    let is_between = |&(statement, scope): &(Spot, usize)| {
        let is_before = rules.reads_down
            || (scope == used.scope && view.parent(statement).is_some_and(|list| view.contains(list, used.spot)));
        binder.spot < statement && statement < used.spot && is_before
    };
    !used.is_member && names.unbound.get(&used.name).is_some_and(|all| all.iter().any(is_between))
}

/// Whether `a += 1` makes a function's own variable of an outer one, which then has no value.
fn updates_outer(names: &Names<'_, '_>, rules: &Rules, used: &Use, binder: Binder) -> bool {
    !rules.outers.is_empty()
        && !used.is_member
        && binder.scope != used.scope
        && names.scopes[used.scope].is_function
        && is_written(names.tree, rules, used)
        && !names.outers.contains(&(used.scope, used.name.clone()))
}

/// Whether a static member names one that needs an object.
fn lacks_object(tree: &Tree<'_>, rules: &Rules, used: &Use, binding: &Binding) -> bool {
    let needs_object = |binder: &Binder| {
        let is_beside = |&above: &Spot| tree.view.parent(above) == tree.view.parent(binder.owner);
        matches!(tree.view.role(binder.owner), Role::Field | Role::Method)
            && !is_static(tree.node(binder.owner))
            && tree.around(used.spot).find(is_beside).is_some_and(|member| is_static(tree.node(member)))
    };
    rules.sees_members && !used.is_member && binding.sort == Sort::Member && binding.overloads.iter().all(needs_object)
}

pub(super) fn flaw(names: &Names<'_, '_>, used: &Use, binding: &Binding) -> Option<Fault> {
    let (rules, binder) = (rules_of(names.node(used.spot))?, binding.binder?);
    let fault = if binding.is_early || updates_outer(names, rules, used, binder) {
        Fault::Early
    } else if is_unbound(names, rules, used, binder) {
        Fault::Removed
    } else if writes_constant(names, rules, used, binder) {
        Fault::Constant
    } else if lacks_object(names.tree, rules, used, binding) {
        Fault::Context
    } else {
        return None;
    };
    Some(fault(used.name.clone()))
}
