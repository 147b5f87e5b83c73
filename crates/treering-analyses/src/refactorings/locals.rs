//! The local variables and parameters that a change touched, and their uses.

use treering_dag::{Node, Place, Role, SyntaxId, View};
use treering_diff::{name_of, receiver};
use treering_syntax::{Binds, Rules, is_kind};

use super::End;
use super::heads::{is_assignment, is_function, is_type, rules_of, type_text};
use super::side::Side;

pub(super) struct Variable<S> {
    /// The leaf that declares it.
    pub name: Place<S>,
    /// The statement, parameter or other node that has its type.
    pub holder: Place<S>,
    declarator: Option<Place<S>>,
    /// The declaration that it is in.
    pub member: usize,
    /// Whether it is a parameter of that declaration.
    pub is_parameter: bool,
}

impl<S: Ord> Variable<S> {
    pub(super) fn token(&self, view: &View<'_, S>) -> SyntaxId {
        view.syntax(self.name)
    }

    pub(super) fn declared_type(&self, view: &View<'_, S>) -> String {
        if self.holder == self.name {
            String::new()
        } else {
            type_text(view.node(self.holder), self.declarator.map(|at| view.node(at)))
        }
    }

    /// Whether it is a parameter that gathers the remaining arguments, with no type to say so.
    pub(super) fn is_rest(&self, view: &View<'_, S>) -> bool {
        let is_gathering = |kind: &str| kind.ends_with("splat_pattern") || kind == "rest_pattern";
        view.parent(self.name).is_some_and(|pattern| is_gathering(&view.node(pattern).info().name))
    }

    /// Whether it is the `b` of `a instanceof B b`.
    pub(super) fn is_bound_by_test(&self, view: &View<'_, S>) -> bool {
        let holder = view.node(self.holder);
        holder.role() == Role::Other
            && holder.child_count() > 2
            && self.name.0 + 1 == self.holder.0
            && !view.parent(self.holder).is_some_and(|list| matches!(view.role(list), Role::Parameters | Role::Clause))
    }

    /// The values that are assigned to it after its declaration.
    pub(super) fn assigned<'d, T: Ord>(&self, side: &Side<'_, 'd, S, T>) -> Vec<Node<'d>> {
        let view = side.view;
        let targets = self.uses(side).into_iter().filter(|&at| view.index_in_parent(at) == 0);
        let assignments =
            targets.filter_map(|at| view.parent(at).map(|up| view.node(up)).filter(|&up| is_assignment(up)));
        assignments.filter_map(|assignment| assignment.children().next_back()).collect()
    }

    /// What it stands for: its first value that says something, or else the test that binds it, as `a instanceof B b` does.
    pub(super) fn value<'d, T: Ord>(&self, side: &Side<'_, 'd, S, T>) -> Option<Node<'d>> {
        let view = side.view;
        let test = || self.is_bound_by_test(view).then(|| view.node(self.holder));
        match self.first_value(view) {
            Some(value) if value.size() > 1 => Some(value),
            plain => self.assigned(side).first().copied().or(plain).or_else(test),
        }
    }

    /// What it starts as, if it is declared alone and with a value.
    fn first_value<'d>(&self, view: &View<'d, S>) -> Option<Node<'d>> {
        let outer = self.declarator.unwrap_or(self.holder);
        let (node, last) = (view.node(outer), view.children(outer).next_back()?);
        let is_alone = view.parent(self.name).is_some_and(|list| {
            list == outer || view.node(list).child_count() == 1 || view.role(list) == Role::Declarator
        });
        let is_value = !view.contains(last, self.name)
            && !view.role(last).is_list()
            && rules_of(node).is_some_and(|rules| !is_type(view.node(last), rules));
        (is_alone && is_value && node.role() != Role::Loop && !self.is_parameter).then(|| view.node(last))
    }

    /// The code in which its name may mean it.
    fn scope<T: Ord>(&self, side: &Side<'_, '_, S, T>) -> Place<S> {
        let (view, member) = (side.view, side.place(self.member));
        let is_scope = |&at: &Place<S>| {
            let node = view.node(at);
            rules_of(node).is_some_and(|rules| {
                is_kind(node, rules.scopes)
                    || node.role() == Role::Function
                    || (rules.block_scopes && matches!(node.role(), Role::Block | Role::Loop | Role::Clause))
            })
        };
        view.ancestors(self.name).take_while(|&at| at < member).find(is_scope).unwrap_or(member)
    }

    /// The leaves with its name that follow it in its scope, members of other things aside.
    pub(super) fn uses<T: Ord>(&self, side: &Side<'_, '_, S, T>) -> Vec<Place<S>> {
        let (view, label) = (side.view, side.view.node(self.name).raw_label());
        let is_member = |at: Place<S>| {
            let index = view.index_in_parent(at) as usize;
            view.parent(at)
                .and_then(|up| view.node(up).gaps().nth(index))
                .is_some_and(|gap| index > 0 && gap.trim_ascii() == b".")
        };
        (self.name.0 + 1..self.scope(side).0)
            .map(Place::new)
            .filter(|&at| view.node(at).raw_label() == label && !is_member(at))
            .collect()
    }

    pub(super) fn end<T: Ord>(&self, side: &Side<'_, '_, S, T>) -> End {
        let place =
            self.declarator.unwrap_or(if side.view.node(self.holder).holds_block() { self.name } else { self.holder });
        End {
            name: Some(String::from_utf8_lossy(side.view.node(self.name).raw_label()).into()),
            declared_type: self.declared_type(side.view),
            location: (side.locate)(side.change, place),
            place: place.0,
            ..side.end(self.member)
        }
    }
}

/// The leaf in a subtree that names what it declares.
fn name_in<S: Ord>(view: &View<'_, S>, outer: Place<S>) -> Option<Place<S>> {
    let name = name_of(view.node(outer)).filter(|name| name.role() == Role::Name)?;
    view.subtree(outer).find(|&at| view.node(at).id() == name.id())
}

/// The names in a pattern or a list of them.
fn names_in<S: Ord>(view: &View<'_, S>, pattern: Place<S>) -> Vec<Place<S>> {
    let (mut names, mut stack) = (Vec::new(), vec![pattern]);
    while let Some(at) = stack.pop() {
        let (node, kind) = (view.node(at), &*view.node(at).info().name);
        let is_constructor = at != pattern && node.raw_label().first().is_some_and(u8::is_ascii_uppercase);
        if node.role() == Role::Name && node.size() == 1 && !is_constructor && node.raw_label() != b"_" {
            names.push(at);
        } else if kind == "assignment_statement" {
            stack.extend(view.children(at).next());
        } else if kind.ends_with("pattern") || kind.ends_with("_list") || kind == "inferred_parameters" {
            stack.extend(view.children(at).rev());
        }
    }
    names
}

/// The names that one node binds, each with its declarator.
fn bound<S: Ord>(
    view: &View<'_, S>,
    rules: &Rules,
    at: Place<S>,
    is_listed: bool,
) -> Vec<(Place<S>, Option<Place<S>>)> {
    let node = view.node(at);
    let declarators = view.children(at).filter(|&child| view.role(child) == Role::Declarator);
    let plain = |names: Vec<Place<S>>| names.into_iter().map(|name| (name, None)).collect();
    if node.role() != Role::Declarator
        && !node.role().is_declaration()
        && declarators.clone().next().is_some()
        && node.role() != Role::Parameters
    {
        return declarators.filter_map(|declarator| Some((name_in(view, declarator)?, Some(declarator)))).collect();
    }
    let mut parts = view.children(at).filter(|&child| {
        !matches!(view.role(child), Role::Modifiers | Role::Comment)
            && !is_kind(view.node(child), &["keyword", "label"])
    });
    match rules.binders.iter().find(|binder| binder.0 == &*node.info().name).map(|binder| binder.1) {
        _ if node.role() == Role::Declarator && !is_listed => Vec::new(),
        Some(Binds::First) => plain(parts.next().map(|first| names_in(view, first)).unwrap_or_default()),
        Some(Binds::Last) => plain(parts.next_back().map(|last| names_in(view, last)).unwrap_or_default()),
        Some(Binds::Name) => plain(Vec::from_iter(parts.find(|&child| view.role(child) == Role::Name))),
        Some(Binds::Each) => plain(parts.flat_map(|part| names_in(view, part)).collect()),
        Some(Binds::Type) => Vec::new(),
        None if !is_listed => Vec::new(),
        // In `*rest: int` the name stands in a pattern.
        None => match view.children(at).next().filter(|&first| view.node(first).info().name.ends_with("splat_pattern"))
        {
            Some(pattern) => plain(names_in(view, pattern)),
            None => plain(Vec::from_iter(name_in(view, at))),
        },
    }
}

/// A declaration's parameters, and its variables in code that is not the same on the other side. They are in the order of the text.
pub(super) fn variables<S: Ord, T: Ord>(
    side: &Side<'_, '_, S, T>,
    other: &View<'_, T>,
    member: usize,
) -> Vec<Variable<S>> {
    let (view, root) = (side.view, side.place(member));
    let Some(rules) = rules_of(view.node(root)) else { return Vec::new() };
    let (mut found, mut stack): (Vec<Variable<S>>, _) = (Vec::new(), vec![(root, true)]);
    // The first list is that of a receiver.
    let skipped = view.children(root).next().filter(|_| receiver(view.node(root)).is_some());
    while let Some((at, is_head)) = stack.pop() {
        let node = view.node(at);
        let is_listed = view.parent(at).is_some_and(|list| view.role(list) == Role::Parameters);
        if at != root
            && (node.role().is_declaration()
                || Some(at) == skipped
                || (is_type(node, rules) && !is_head)
                || (!is_head && side.partner(at).is_some_and(|to| other.syntax(to) == node.syntax())))
        {
            continue;
        }
        for (name, declarator) in
            if node.size() > 1 || is_listed { bound(view, rules, at, is_listed) } else { Vec::new() }
        {
            // Where blocks have no scope, only the first assignment declares.
            let is_first = || {
                rules.block_scopes
                    || view.parent(at).is_some_and(|above| is_kind(view.node(above), rules.scopes))
                    || (view.span(root).start..name.0)
                        .all(|before| view.syntax(Place::new(before)) != view.syntax(name))
            };
            if at != root && (is_listed || is_first()) && found.last().is_none_or(|last| last.name != name) {
                let is_parameter = is_listed && is_head && is_function(side.role(member));
                found.push(Variable { name, holder: at, declarator, member, is_parameter });
            }
        }
        let leads_to_parameters = |child| {
            is_head
                && !is_listed
                && (node.role() == Role::Parameters
                    || matches!(view.role(child), Role::Parameters | Role::Declarator | Role::Function))
        };
        stack.extend(
            view.children(at)
                .rev()
                .filter(|&child| view.size(child) > 1 || node.role() == Role::Parameters)
                .map(|child| (child, leads_to_parameters(child))),
        );
    }
    found
}

/// The innermost statement, or else declaration, around a node.
pub(super) fn statement_around<S: Ord>(view: &View<'_, S>, place: Place<S>) -> Option<Place<S>> {
    let is_item = |&at: &Place<S>| {
        let role = view.role(at);
        role.is_statement() || role.is_declaration() || view.parent(at).is_some_and(|up| view.role(up) == Role::Block)
    };
    std::iter::once(place).chain(view.ancestors(place)).find(is_item)
}
