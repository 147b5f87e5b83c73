//! The local variables and parameters that a change touched, and their uses.

use std::cell::OnceCell;

use treering_code::{Assignment, Bound, Code, bound_by, is_type, receiver, uses_of, written_type};
use treering_dag::{Node, Place, Role, SyntaxId, View};
use treering_syntax::{Construct, Meant, Tag};

use super::End;
use super::heads::is_function;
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
    uses: OnceCell<Vec<Place<S>>>,
}

impl<S: Ord> Variable<S> {
    pub(super) fn token(&self, view: &View<'_, S>) -> SyntaxId {
        view.syntax(self.name)
    }

    pub(super) fn declared_type(&self, view: &View<'_, S>) -> String {
        if self.holder == self.name {
            String::new()
        } else {
            written_type(view.node(self.holder), self.declarator.map(|at| view.node(at)))
        }
    }

    /// Whether it is a parameter that gathers the remaining arguments, with no type to say so.
    pub(super) fn is_rest(&self, view: &View<'_, S>) -> bool {
        let is_pattern = |node: Node<'_>| node.is(Tag::Rest) && node.construct() == Some(Construct::Same);
        view.parent(self.name).is_some_and(|above| is_pattern(view.node(above)))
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
        let value = |&used: &Place<S>| {
            let mut around = side.view.ancestors(used).take(2);
            around.find_map(|above| Assignment::plain(Code::at(side.view, above))?.value_of(used.0))
        };
        self.uses(side).iter().filter_map(value).map(|value| value.node).collect()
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
        let is_value = !view.contains(last, self.name) && !view.role(last).is_list() && !is_type(view.node(last));
        (is_alone && is_value && node.role() != Role::Loop && !self.is_parameter).then(|| view.node(last))
    }

    /// The names that mean it, in order.
    pub(super) fn uses<T: Ord>(&self, side: &Side<'_, '_, S, T>) -> &[Place<S>] {
        let find = || uses_of(side.code(self.member), Code::at(side.view, self.name));
        self.uses.get_or_init(|| find().into_iter().map(Place::new).collect())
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

/// A declaration's parameters, and its variables in code that is not the same on the other side. They are in the order of the text.
pub(super) fn variables<S: Ord, T: Ord>(
    side: &Side<'_, '_, S, T>,
    other: &View<'_, T>,
    member: usize,
) -> Vec<Variable<S>> {
    let (view, root) = (side.view, side.place(member));
    let (mut found, mut stack): (Vec<Variable<S>>, _) = (Vec::new(), vec![(root, true)]);
    let has_scopes = view.node(root).rules().is_some_and(|rules| rules.scoping.block_scopes);
    // The first list is that of a receiver.
    let skipped = view.children(root).next().filter(|_| receiver(view.node(root)).is_some());
    while let Some((at, is_head)) = stack.pop() {
        let node = view.node(at);
        let is_listed = view.parent(at).is_some_and(|list| view.role(list) == Role::Parameters);
        if at != root
            && (node.role().is_declaration()
                || Some(at) == skipped
                || (is_type(node) && !is_head)
                || (!is_head && side.partner(at).is_some_and(|to| other.syntax(to) == node.syntax())))
        {
            continue;
        }
        let may_bind = at != root && (is_listed || node.role() != Role::Declarator);
        for Bound { name, declarator } in if may_bind { bound_by(Code::at(view, at), is_listed) } else { Vec::new() } {
            let (name, declarator) = (Place::new(name.place), declarator.map(|own| Place::new(own.place)));
            // Where to assign is to declare, only the first assignment does.
            let is_again =
                node.construct() == Some(Construct::Assignment) || (node.role() == Role::Loop && !has_scopes);
            let mut before = (view.span(root).start..name.0).map(Place::new);
            let is_known =
                found.iter().rev().take_while(|one| view.contains(one.holder, at)).any(|one| one.name == name);
            if !is_known && !(is_again && before.any(|other| view.syntax(other) == view.syntax(name))) {
                let is_parameter = is_listed && is_head && is_function(side.role(member));
                found.push(Variable { name, holder: at, declarator, member, is_parameter, uses: OnceCell::new() });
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
