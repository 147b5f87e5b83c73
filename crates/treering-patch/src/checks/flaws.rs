//! What is wrong with a use by itself. It is a fault where the use came without it.

use hashbrown::HashSet;
use treering_code::{Assignment, Code, ScopeSort, Space, Symbol, SymbolId, Word};
use treering_dag::Role;
use treering_syntax::{Assigning, Construct, Meant, Rules, Sight, Tag, has_word};

use super::fault::Fault;
use super::implicit::is_static;
use super::names::{Binding, Names, Sort, Use};
use super::witness::Witness;
use crate::tree::{Spot, Tree};

/// Whether a name's variable is written to. Where the rules know `mutators`, that includes its parts.
fn is_written(tree: &Tree<'_>, rules: &Rules, used: &Use) -> bool {
    let (view, mutators, mut target) = (&tree.view, rules.merging.mutators, used.spot);
    for above in tree.around(used.spot) {
        let node = view.node(above);
        if let Some(assignment) = Assignment::of(Code::at(view, above)) {
            return assignment.targets().iter().any(|own| own.holds(used.spot.0));
        }
        let is_access = matches!(node.construct(), Some(Construct::Member | Construct::Through(_)));
        let is_part = is_access && !mutators.is_empty() && view.index_in_parent(target) == 0;
        let is_mutated = || view.children(above).next_back().is_some_and(|name| mutators.contains(&tree.text_of(name)));
        if (node.is(Tag::Unary) && has_word(node, &["mut"])) || (is_part && is_mutated()) {
            return true;
        }
        if !(is_part || (used.is_member && target == used.spot) || node.is(Tag::Sequence)) {
            return false;
        }
        target = above;
    }
    false
}

fn writes_constant(names: &Names<'_, '_>, rules: &Rules, used: &Use, symbol: &Symbol) -> bool {
    let (tree, summary) = (names.tree, &names.summary);
    let constructs = || {
        summary
            .around(used.scope)
            .filter_map(|scope| summary[scope].owner)
            .any(|own| summary[own].name == Word::CONSTRUCTOR)
            || tree.around(used.spot).any(|above| tree.view.role(above) == Role::Initializer)
    };
    [symbol.holder, symbol.declaration].iter().any(|&place| (rules.merging.is_fixed)(tree.node(Spot::new(place))))
        && is_written(tree, rules, used)
        && !(summary[symbol.scope].sort == ScopeSort::Type && constructs())
}

/// Whether a statement between the declaration and the use takes the name away, on every way there.
fn is_unbound(names: &Names<'_, '_>, rules: &Rules, used: &Use, symbol: &Symbol) -> bool {
    let view = &names.tree.view;
    let is_between = |&(statement, scope): &(Spot, _)| {
        let is_before = rules.scoping.reads_down
            || (scope == used.scope && view.parent(statement).is_some_and(|list| view.contains(list, used.spot)));
        symbol.span.place < statement.0 && statement < used.spot && is_before
    };
    !used.is_member && names.unbound.get(&used.name).is_some_and(|all| all.iter().any(is_between))
}

/// Whether `a += 1` makes a function's own variable of an outer one, which then has no value.
fn updates_outer(names: &Names<'_, '_>, rules: &Rules, used: &Use, symbol: &Symbol) -> bool {
    rules.scoping.assigning == Assigning::Local
        && !used.is_member
        && symbol.scope != used.scope
        && names.summary[used.scope].sort == ScopeSort::Function
        && is_written(names.tree, rules, used)
        && !names.summary.is_outer(used.scope, symbol.name)
}

/// Whether a static member names one that needs an object.
fn lacks_object(names: &Names<'_, '_>, rules: &Rules, used: &Use, binding: &Binding) -> bool {
    let tree = names.tree;
    let needs_object = |&id: &SymbolId| {
        let member = Spot::new(names.summary[id].declaration);
        let is_beside = |&above: &Spot| tree.view.parent(above) == tree.view.parent(member);
        matches!(tree.view.role(member), Role::Field | Role::Method)
            && !is_static(tree.node(member))
            && tree.around(used.spot).find(is_beside).is_some_and(|user| is_static(tree.node(user)))
    };
    rules.scoping.members == Sight::Always
        && !used.is_member
        && binding.sort == Sort::Member
        && binding.symbols.iter().all(needs_object)
}

/// Whether a value has a name that is imported for types alone.
fn is_only_type(names: &Names<'_, '_>, rules: &Rules, used: &Use, symbol: &Symbol) -> bool {
    let (tree, words) = (names.tree, rules.merging.only_types);
    symbol.role == Role::Import
        && !words.is_empty()
        && matches!(names.summary[used.id].space, Space::Value | Space::Call)
        && !tree.around(used.spot).any(|above| matches!(tree.view.role(above), Role::TypeName | Role::Import))
        && tree.around(Spot::new(symbol.span.place)).take(4).any(|above| has_word(tree.node(above), words))
}

/// The names of the imports and local variables that nothing uses.
fn idle(names: &Names<'_, '_>) -> HashSet<String> {
    let used = HashSet::<_>::from_iter(names.uses.iter().flat_map(|used| names.resolve(used).symbols));
    let summary = &names.summary;
    let is_local = |own: &Symbol| {
        own.sort == treering_code::Sort::Variable
            && matches!(summary[own.scope].sort, ScopeSort::Function | ScopeSort::Block)
    };
    let all = (0..).map(SymbolId).zip(&summary.symbols);
    let idle =
        all.filter(|(id, own)| own.span.len > 0 && (own.role == Role::Import || is_local(own)) && !used.contains(id));
    idle.map(|(_, own)| String::from_utf8_lossy(own.span.text_in(names.tree.node(Spot::new(own.span.place)))).into())
        .collect()
}

/// A name that has lost its last use only in the result, where that is an error.
pub(crate) fn unused(result: &Names<'_, '_>, witnesses: &[Witness<'_, '_>]) -> Option<Fault> {
    let mut found = result.summary.language.rules.merging.needs_use.then(|| idle(result))?;
    for known in witnesses.iter().filter_map(|witness| witness.names.as_ref()).map(idle) {
        found.retain(|name| !known.contains(name));
    }
    found.into_iter().min().map(Fault::Unused)
}

pub(super) fn flaw(names: &Names<'_, '_>, used: &Use, binding: &Binding) -> Option<Fault> {
    let (rules, symbol) = (&names.summary.language.rules, names.symbol(binding)?);
    let fault = if binding.is_early || updates_outer(names, rules, used, symbol) {
        Fault::Early
    } else if is_unbound(names, rules, used, symbol) {
        Fault::Removed
    } else if writes_constant(names, rules, used, symbol) {
        Fault::Constant
    } else if lacks_object(names, rules, used, binding) {
        Fault::Context
    } else if is_only_type(names, rules, used, symbol) {
        Fault::OnlyType
    } else {
        return None;
    };
    Some(fault(used.name.clone()))
}
