//! The local variables and parameters that a change touched, and their uses.

use std::cell::OnceCell;

use treering_code::{Access, Assignment, Bound, Code, bound_by, is_own_object, is_type, receiver, written_type};
use treering_dag::{New, Node, Old, Place, Role, View};
use treering_syntax::{Construct, Meant, Part, Tag};

use super::bodies::{Body, is_member_name};
use super::heads::is_function;
use super::refactoring::{End, Sort};
use super::side::Side;
use super::tokens::{Token, token};

pub(super) struct Variable<'s, 'a, 'd, S, T> {
    pub side: &'s Side<'a, 'd, S, T>,
    /// The leaf that declares it.
    pub name: Place<S>,
    pub token: Token,
    /// The statement, parameter or other node that has its type.
    pub holder: Place<S>,
    declarator: Option<Place<S>>,
    /// The declaration that it is in.
    pub member: usize,
    /// Whether it is a parameter of that declaration.
    pub is_parameter: bool,
    uses: OnceCell<Vec<Place<S>>>,
    written: OnceCell<String>,
}

/// One of the old side, and one of the new.
pub(super) type Was<'s, 'a, 'd> = Variable<'s, 'a, 'd, Old, New>;
pub(super) type Is<'s, 'a, 'd> = Variable<'s, 'a, 'd, New, Old>;

impl<'d, S: Ord, T: Ord> Variable<'_, '_, 'd, S, T> {
    pub(super) fn label(&self) -> &'d [u8] {
        self.side.view.node(self.name).raw_label()
    }

    pub(super) fn declared_type(&self) -> &str {
        let view = self.side.view;
        let written = || written_type(view.node(self.holder), self.declarator.map(|at| view.node(at)));
        if self.holder == self.name { "" } else { self.written.get_or_init(written) }
    }

    /// Whether it is a parameter that gathers the remaining arguments, with no type to say so.
    pub(super) fn is_rest(&self) -> bool {
        let is_pattern = |node: Node<'_>| node.is(Tag::Rest) && node.construct() == Some(Construct::Same);
        self.side.view.parent(self.name).is_some_and(|above| is_pattern(self.side.view.node(above)))
    }

    /// Whether it is a parameter that callers fill, and that declares no attribute. One that does is reported as that.
    pub(super) fn is_plain_parameter(&self) -> bool {
        self.is_parameter && !is_own_object(self.label()) && self.side.view.role(self.holder) != Role::Field
    }

    /// Whether it is the `b` of `a instanceof B b`.
    pub(super) fn is_bound_by_test(&self) -> bool {
        let (view, holder) = (self.side.view, self.side.view.node(self.holder));
        holder.role() == Role::Other
            && holder.child_count() > 2
            && self.name.0 + 1 == self.holder.0
            && !view.parent(self.holder).is_some_and(|list| matches!(view.role(list), Role::Parameters | Role::Clause))
    }

    /// Whether a `switch` or one of its cases binds it, which gives it no value of its own.
    pub(super) fn is_bound_by_case(&self) -> bool {
        matches!(self.side.view.node(self.holder).construct(), Some(Construct::Switch | Construct::Arm))
    }

    /// Whether its function also has its name as a member of the own object.
    pub(super) fn hides_attribute(&self) -> bool {
        let is_it =
            |code: Code<'_>| Access::of(code).is_some_and(|own| own.is_own() && own.name.raw_label() == self.label());
        self.side.code(self.member).walk_in(|code| code.size() > 1).any(is_it)
    }

    /// The value that a name is assigned, if it stands before a `=`.
    pub(super) fn assigned_at(&self, name: Place<S>) -> Option<Code<'d>> {
        let mut around = self.side.view.ancestors(name).take(2);
        around.find_map(|above| Assignment::plain(self.side.code_at(above))?.value_of(name.0))
    }

    /// The values that are assigned to it after its declaration.
    pub(super) fn assigned(&self) -> Vec<Code<'d>> {
        self.uses().iter().filter_map(|&name| self.assigned_at(name)).collect()
    }

    /// What it stands for: its first value that says something, or else the test that binds it, as `a instanceof B b` does.
    pub(super) fn value(&self) -> Option<Code<'d>> {
        let test = || self.is_bound_by_test().then(|| self.side.code_at(self.holder));
        match self.first_value() {
            Some(value) if value.size() > 1 => Some(value),
            _ if self.is_parameter => None,
            plain => self.assigned().first().copied().or(plain).or_else(test),
        }
    }

    /// What it starts as, if it is declared with a value of its own.
    pub(super) fn first_value(&self) -> Option<Code<'d>> {
        let outer = self.side.code_at(self.declarator.unwrap_or(self.holder));
        if self.is_parameter || !matches!(outer.construct(), Some(Construct::Binding | Construct::Assignment)) {
            return None;
        }
        let (targets, values) = (outer.parts(Part::Target), outer.parts(Part::Value));
        let is_own = |target: &Code<'_>| {
            target.place == self.name.0 || (target.role() == Role::Declarator && target.holds(self.name.0))
        };
        let index = targets.iter().position(is_own).filter(|_| targets.len() == values.len())?;
        Some(values[index])
    }

    /// The names that mean it, in order.
    pub(super) fn uses(&self) -> &[Place<S>] {
        self.uses.get_or_init(|| self.side.variables(self.member).uses(self.name.0).map(Place::new).collect())
    }

    /// What its uses became, where those are still uses of a variable or an attribute of its name. A rename leaves none.
    fn namesakes(&self, other: &View<'_, T>) -> impl Iterator<Item = Place<T>> {
        let is_kept = |&to: &Place<T>| other.node(to).raw_label() == self.label() && !is_member_name(other, to);
        self.uses().iter().filter_map(|&at| self.side.partner(at)).filter(is_kept)
    }

    /// How many those are.
    pub(super) fn kept_uses(&self, other: &View<'_, T>) -> usize {
        self.namesakes(other).count()
    }

    /// The same without those of a variable whose declaration is new there, which only took the name over.
    pub(super) fn stray_uses(&self, other: &Side<'_, '_, T, S>) -> usize {
        let is_taken_over =
            |to| other.declaration_of(to).is_some_and(|name| other.partner(Place::new(name)) != Some(self.name));
        self.namesakes(other.view).filter(|&to| !is_taken_over(to)).count()
    }

    pub(super) fn end(&self) -> End {
        let holder = if self.side.view.node(self.holder).holds_block() { self.name } else { self.holder };
        End {
            name: Some(String::from_utf8_lossy(self.label()).into()),
            declared_type: self.declared_type().into(),
            leaf: Some(self.name.0),
            sort: if self.is_parameter { Sort::Parameter } else { Sort::Variable },
            ..self.side.placed(self.side.end(self.member), self.declarator.unwrap_or(holder))
        }
    }
}

/// A function's own list of parameters.
pub(super) fn own_parameters<'d>(function: Code<'d>) -> Option<Code<'d>> {
    let leads_on = |part: Code<'_>| matches!(part.role(), Role::Declarator | Role::Function | Role::Parameters);
    let holds_list = |code: &Code<'_>| code.children().any(|part| part.role() == Role::Parameters);
    let holder = function.walk_in(|part| leads_on(part) && part.role() != Role::Parameters).find(holds_list)?;
    holder.inside().filter(|part| part.role() == Role::Parameters).nth(usize::from(receiver(function.node).is_some()))
}

/// The parameters of a body's member, and the variables that its changed code declares, in the order of the text.
pub(super) fn variables<'s, 'a, 'd, S: Ord, T: Ord>(body: &Body<'s, 'a, 'd, S, T>) -> Vec<Variable<'s, 'a, 'd, S, T>> {
    let (side, view) = (body.side, body.side.view);
    let mut found: Vec<Variable<'s, 'a, 'd, S, T>> = Vec::new();
    let mut add = |member: usize, holder: Code<'d>, is_listed: bool, is_parameter: bool| {
        for Bound { name, declarator } in bound_by(holder, is_listed) {
            // Where to assign is to declare, only the first assignment does.
            let has_scopes = holder.rules().is_some_and(|rules| rules.scoping.block_scopes);
            let may_be_again =
                !has_scopes && (holder.construct() == Some(Construct::Assignment) || holder.role() == Role::Loop);
            let mut known = found.iter().rev().take_while(|one| view.contains(one.holder, Place::new(holder.place)));
            let is_attribute = name.construct() == Some(Construct::OwnMember);
            if is_attribute
                || known.any(|one| one.name.0 == name.place)
                || (may_be_again && stands_above(side.code(member), name))
            {
                continue;
            }
            found.push(Variable {
                side,
                name: Place::new(name.place),
                token: token(name.node),
                holder: Place::new(holder.place),
                declarator: declarator.map(|own| Place::new(own.place)),
                member,
                is_parameter,
                uses: OnceCell::new(),
                written: OnceCell::new(),
            });
        }
    };
    let first = body.members[0];
    for parameter in
        own_parameters(side.code(first)).filter(|_| is_function(side.role(first))).into_iter().flat_map(Code::operands)
    {
        add(first, parameter, true, true);
    }
    let (mut member, mut skipped): (_, Option<Code<'_>>) = (first, None);
    for &code in &body.changed {
        if let Some(&own) = body.members.iter().find(|&&own| side.place(own).0 == code.place) {
            member = own;
        } else if skipped.is_some_and(|outer| outer.holds(code.place)) {
            continue;
        } else if is_type(code.node) || code.role() == Role::Parameters {
            skipped = Some(code);
        } else if code.construct() == Some(Construct::Function) {
            let is_own = own_parameters(side.code(member)).is_some_and(|list| code.holds(list.place));
            let is_own = is_own && is_function(side.role(member));
            code.parts(Part::Parameters).into_iter().filter(|_| !is_own).for_each(|own| add(member, own, true, false));
        } else if code.role() != Role::Declarator {
            add(member, code, false, false);
        }
    }
    found
}

/// Whether a name has a namesake further up in a function, other than a member's.
fn stands_above(function: Code<'_>, name: Code<'_>) -> bool {
    let mut above = function.walk_in(|code| code.first() < name.place);
    above.any(|outer| {
        let skipped = match outer.construct() {
            Some(Construct::Member) => outer.part(Part::Name),
            Some(Construct::Keyword) => outer.part(Part::Key),
            _ => None,
        };
        let is_namesake = |leaf: Code<'_>| leaf.syntax() == name.syntax() && leaf.place < name.place;
        outer.inside().any(|leaf| is_namesake(leaf) && skipped.is_none_or(|own| own.place != leaf.place))
    })
}
