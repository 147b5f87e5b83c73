//! Variables, parameters and the patterns that bind them.

use treering_dag::Role;
use treering_syntax::{Assigning, Construct, Form, Meant, Part, Tag, has_word};

use super::builder::{Builder, bit};
use super::data::{Flag, Reach, Relation, ScopeId, ScopeSort, Sort, Space, SymbolId, Term, TermId};
use super::jobs::{Around, Binder, Job, Want};
use super::names::{Spelled, path};
use crate::code::Code;
use crate::views::is_rest;
use crate::word::Word;

const WRITTEN: Want = Want { relation: Relation::Write, ..Want::VALUE };

/// Whether a value is a module, or a member of one.
fn is_loaded(value: Code<'_>) -> bool {
    let is_load = |value: Code<'_>| value.construct() == Some(Construct::Load);
    is_load(value) || (value.construct() == Some(Construct::Member) && value.part(Part::Receiver).is_some_and(is_load))
}

impl<'d> Builder<'d> {
    /// The term of a written type. None if the value is to say it.
    pub(super) fn written_type(&mut self, ty: Option<Code<'d>>) -> TermId {
        let is_inferred = |ty: &Code<'_>| {
            let word = ty.last_name().filter(|_| ty.size() <= 4).map_or(&[][..], |name| name.node.raw_label());
            self.rules.typing.inferred.iter().any(|inferred| inferred.as_bytes() == word)
        };
        match ty {
            Some(ty) if is_inferred(&ty) && !self.rules.typing.is_dynamic => {
                self.give(ty, Job::Done);
                TermId::NONE
            }
            Some(ty) if is_inferred(&ty) => {
                self.give(ty, Job::Fill(Want::TYPE));
                TermId::NONE
            }
            ty => self.ask(ty, Want::TYPE),
        }
    }

    /// A declaration of variables or a parameter. `outer` is what the one around it said.
    pub(super) fn binding(
        &mut self,
        code: Code<'d>,
        form: &Form,
        outer: Option<Binder>,
        want: Want,
        around: &mut Around,
    ) {
        let parts = |part| code.parts_by(form, part);
        self.computed_key(code);
        let mut binder = outer.unwrap_or_else(|| self.first_binder(code, form, around));
        let generics = parts(Part::TypeParameters);
        if !generics.is_empty() {
            binder.named = Some(self.symbol(&Binder { sort: Sort::Function, ..binder }));
            self.type_parameters(&generics, binder.named, around);
        }
        let (written, values, targets) = (parts(Part::Type), parts(Part::Value), parts(Part::Target));
        if !written.is_empty() {
            (binder.ty, binder.holder) = (self.written_type(written.first().copied()), code.place);
        }
        if code.is(Tag::Rest) || (binder.parameter_of.is_some() && is_rest(code.node)) {
            binder.flags |= bit(Flag::Rest);
        }
        if let Some(&written) = parts(Part::Extended).first() {
            let (id, extended) =
                (self.symbol(&binder), self.ask(written, Want { scope: Some(around.scope), ..Want::TYPE }));
            (self.out[id].head_mut().extended, binder.named) = (extended, Some(id));
            self.receive(extended, code.place, around);
        }
        if binder.parameter_of.is_some() {
            let is_optional = code.is(Tag::Optional) || !values.is_empty();
            binder.flags |= if is_optional { bit(Flag::Optional) } else { 0 };
            binder.flags |= if (self.rules.scoping.is_field)(code.node) { bit(Flag::Field) } else { 0 };
            if code.role() == Role::Field {
                binder.declaration = (code.place, Role::Field);
            }
        }
        if targets.is_empty()
            && binder.parameter_of.is_some()
            && !written.iter().any(|ty| ty.prints_as(b"void") && code.size() == 2)
        {
            self.parameter(&mut binder);
        }
        if outer.is_none() {
            self.fill(
                want,
                if binder.ty.is_some() && values.is_empty() { Term::Same(binder.ty) } else { Term::Unknown },
            );
        }
        self.bind_targets(form, &targets, &values, binder);
    }

    /// The `a` of a member that is named `[a]` is a value.
    pub(super) fn computed_key(&mut self, member: Code<'d>) {
        let mut parts = member.inside().take_while(|_| member.is(Tag::Property));
        if let Some(key) = parts.find(|part| part.is(Tag::Token) && part.raw_label() == b"[").and_then(|_| parts.next())
        {
            self.give(key, Job::Fill(Want::VALUE));
        }
    }

    fn first_binder(&mut self, code: Code<'d>, form: &Form, around: &Around) -> Binder {
        let scoping = &self.rules.scoping;
        let sort = if form.construct == Construct::Aliases { Sort::Alias } else { Sort::Variable };
        let mut binder = Binder::at(sort, code.place, around);
        if (scoping.is_file_wide)(code.node) {
            binder.scope = ScopeId::FILE;
        } else if (scoping.is_function_wide)(code.node) {
            (binder.scope, binder.reach) = (self.function_scope(around.scope), Reach::Whole);
        } else if (scoping.shadows)(code.node) {
            binder.reach = Reach::Below;
        } else if !scoping.block_scopes && self.out[around.scope].sort == ScopeSort::Block {
            // A comprehension names its variable after its uses.
            binder.reach = Reach::Whole;
        }
        binder.flags |= self.flags_of(code, binder.scope);
        binder
    }

    /// The flags that say from where a declaration in a scope is reached.
    pub(super) fn flags_of(&self, declaration: Code<'_>, scope: ScopeId) -> u32 {
        let (sort, announcing) = (self.out[scope].sort, self.rules.scoping.announcing);
        let is_shared =
            matches!(sort, ScopeSort::File | ScopeSort::Namespace) && (self.rules.modules.is_shared)(declaration.node);
        let is_hidden = sort == ScopeSort::Type && declaration.children().any(|part| part.role() == Role::Qualifier);
        let is_announced = !announcing.is_empty() && has_word(declaration.node, announcing);
        let flags = [(Flag::Shared, is_shared), (Flag::Hidden, is_hidden), (Flag::Announced, is_announced)];
        flags.into_iter().filter(|flag| flag.1).map(|flag| bit(flag.0)).sum()
    }

    /// Gives each target its value: its own, its share of the only one, or what a loop takes from that.
    fn bind_targets(&mut self, form: &Form, targets: &[Code<'d>], values: &[Code<'d>], binder: Binder) -> TermId {
        let is_each = matches!(form.construct, Construct::Each(_));
        let list =
            self.ask_all(values, Want { expected: if is_each { TermId::NONE } else { binder.ty }, ..Want::VALUE });
        let value_at = |builder: &Self, index: usize| builder.out.list(list).get(index).copied().unwrap_or_default();
        let from = values.last().map_or(binder.from, |last| last.place + 1);
        for (index, &target) in targets.iter().enumerate() {
            let value = match form.construct {
                _ if values.is_empty() => binder.value,
                Construct::Each(members) => {
                    self.add(Term::Element(value_at(self, 0), members[index.min(members.len() - 1)]))
                }
                _ if values.len() == 1 && targets.len() > 1 => self.add(Term::Nth(value_at(self, 0), index as u32)),
                _ => value_at(self, index),
            };
            let is_import = !binder.is_assigned && values.get(index).is_some_and(|&value| is_loaded(value));
            let sort = if is_import { Sort::Import } else { binder.sort };
            // What a part of a pattern is matched against says more than its default.
            let value = if binder.parameter_of.is_none() && binder.value.is_some() { binder.value } else { value };
            // `export default a` passes a name on.
            let is_passed = target.raw_label() == self.rules.modules.default.as_bytes()
                && binder.scope == ScopeId::FILE
                && values.get(index).is_some_and(|value| value.is_name() && !target.raw_label().is_empty());
            let (sort, scope) = if is_passed { (Sort::Import, ScopeId::EXPORTS) } else { (sort, binder.scope) };
            self.give(target, Job::Bind(Binder { sort, scope, value, from, ..binder }));
        }
        value_at(self, 0)
    }

    pub(super) fn assignment(&mut self, code: Code<'d>, form: &Form, want: Want, around: &mut Around) {
        let parts = |part| code.parts_by(form, part);
        let (targets, values) = (parts(Part::Target), parts(Part::Value));
        if form.construct == Construct::Update || self.rules.scoping.assigning == Assigning::Nothing {
            let mut first = TermId::NONE;
            for (index, &target) in targets.iter().enumerate() {
                let expected = self.ask(target, WRITTEN);
                self.ask(values.get(index).copied().filter(|value| value.size() > 1), Want { expected, ..Want::VALUE });
                first = first.or(expected);
            }
            return self.fill(want, Term::Same(first));
        }
        let ty = self.written_type(parts(Part::Type).first().copied());
        let mut binder = Binder { ty, is_assigned: true, ..Binder::at(Sort::Variable, code.place, around) };
        binder.scope = self.function_scope(around.scope);
        binder.flags |= bit(Flag::Assigned) | self.flags_of(code, binder.scope);
        // In `a = b = c`, each target gets the whole value.
        if let ([_, second, ..], [value]) = (&targets[..], &values[..])
            && code.operands().any(|own| own.place == second.place)
        {
            let (from, value) = (value.place + 1, self.ask(*value, Want::VALUE));
            targets.iter().for_each(|&target| self.give(target, Job::Bind(Binder { value, from, ..binder })));
            return self.fill(want, Term::Same(value));
        }
        let value = self.bind_targets(form, &targets, &values, binder);
        self.fill(want, Term::Same(value));
    }

    pub(super) fn choice(&mut self, code: Code<'d>, form: &Form, want: Want, around: &mut Around) {
        let parts = |part| code.parts_by(form, part);
        let (targets, (subject, named)) = (parts(Part::Target), around.subject);
        let mut binder = Binder { value: subject, ..Binder::at(Sort::Variable, code.place, around) };
        if form.construct == Construct::Switch {
            let value = parts(Part::Value).first().copied();
            (binder.value, binder.from) = (self.ask(value, Want::VALUE), value.map_or(0, |value| value.place + 1));
            around.subject = (binder.value, (!targets.is_empty()).then_some(self.subjects.len() as u32));
            self.subjects.extend(targets.first());
            for body in parts(Part::Body) {
                let mut firsts = std::iter::successors(Some(body), |outer| outer.inside().next());
                let link = firsts.find(|own| own.construct() == Some(Construct::Chained));
                self.chained.extend(link.map(|link| (link.place, binder.value)));
                self.give(body, Job::Fill(want));
            }
        }
        targets.into_iter().for_each(|target| self.give(target, Job::Bind(binder)));
        for key in parts(Part::Key) {
            self.give(key, Job::Fill(Want { of: subject, is_key: true, ..Want::VALUE }));
        }
        if let (&[ty], Some(named)) = (&parts(Part::Type)[..], named) {
            let (ty, name) = (self.ask(ty, Want::TYPE), Spelled::whole(self.subjects[named as usize]));
            let id = self.symbol(&Binder { ty, ..binder });
            self.name(id, around.scope, name.word(), name.span);
        }
    }

    /// Makes a parameter of what a binder has, and leaves the binder with that as its value.
    fn parameter(&mut self, binder: &mut Binder) -> Option<SymbolId> {
        let owner = binder.parameter_of.take()?;
        let id = binder.named.take().unwrap_or_else(|| self.symbol(binder));
        let (index, scoping) = (self.out[owner].parameters().len(), &self.rules.scoping);
        self.out[owner].head_mut().parameters.push(id);
        self.out[id].sort = if self.out[id].sort == Sort::Function { Sort::Function } else { binder.sort };
        if index == 0 && scoping.takes_self && self.out[owner].value.is_some() {
            (self.out[id].value, self.out[id].ty) = (self.out[owner].value, TermId::NONE);
            self.out[id].set(Flag::Receiver, true);
        } else if self.out[owner].head().expected.is_some() && !self.out[id].ty.is_some() {
            self.out[id].value = self.add(Term::Expected(owner, index as u32));
        }
        (binder.sort, binder.ty, binder.value) = (Sort::Parameter, TermId::NONE, self.add(Term::Symbol(id)));
        Some(id)
    }

    /// Declares a name, and returns its symbol.
    pub(super) fn declare(&mut self, name: Spelled<'_>, mut binder: Binder) -> SymbolId {
        let (scope, is_parameter) = (binder.scope, binder.parameter_of.is_some());
        let id = self.parameter(&mut binder).or(binder.named).unwrap_or_else(|| self.symbol(&binder));
        if binder.named.is_some() && self.out[id].sort == Sort::Variable {
            (self.out[id].ty, self.out[id].value) = (binder.ty, binder.value);
        }
        let scoping = &self.rules.scoping;
        let is_own = |own: &str| own.as_bytes() == name.text;
        let owner =
            self.out[scope].owner.filter(|_| matches!(self.out[scope].sort, ScopeSort::Type | ScopeSort::Extension));
        let is_constructor = owner.is_some_and(|owner| {
            let is_namesake = self.out[owner].name == name.word() && scoping.reads_down;
            self.out[id].sort == Sort::Function
                && (self.out[id].role == Role::Constructor
                    || is_namesake
                    || scoping.constructors.iter().any(|own| is_own(own)))
        });
        let is_setter = self.rules.typing.calls_bare && matches!(name.text, [b'a'..=b'z' | b'_', .., b'=']);
        let word = match () {
            () if is_constructor => Word::CONSTRUCTOR,
            () if is_setter => Word::of(&name.text[..name.text.len() - 1]),
            () if self.out[id].has(Flag::Field) => Word::of([scoping.sigil.as_bytes(), name.text].concat()),
            () => name.word(),
        };
        self.out[id].set(Flag::Setter, is_setter);
        self.name(id, scope, word, name.span);
        if is_parameter && is_own(scoping.own_name) {
            self.out[id].value = self.add(Term::This(scope));
            self.out[id].set(Flag::Receiver, true);
        }
        let class = || self.out.around(scope).find(|&outer| self.out[outer].sort == ScopeSort::Type);
        if let Some(class) = self.out[id].has(Flag::Field).then(class).flatten() {
            // One that declares nothing is still seen by the values of its type's fields.
            let is_plain = self.rules.scoping.calls_first && binder.declaration.1 != Role::Field;
            let field = self.symbol(&Binder {
                sort: if is_plain { Sort::Parameter } else { Sort::Variable },
                flags: 0,
                ..binder
            });
            self.name(field, class, name.word(), name.span);
        }
        id
    }

    /// A name or a pattern that a binder is for. Returns whether to go inside.
    pub(super) fn pattern(
        &mut self,
        code: Code<'d>,
        form: Option<&Form>,
        mut binder: Binder,
        around: &mut Around,
    ) -> bool {
        if code.is(Tag::Rest) && code.construct() != Some(Construct::Binding) {
            binder.flags |= bit(Flag::Rest);
        }
        if code.is(Tag::Separator) || (code.construct() == Some(Construct::This) && binder.parameter_of.is_some()) {
            return false;
        }
        let is_bare_type = binder.parameter_of.is_some() && !binder.ty.is_some() && code.is_type();
        if is_bare_type {
            binder.ty = self.add(Term::Unknown);
            let want = Want { slot: binder.ty, ..Want::TYPE };
            self.parameter(&mut binder);
            return self.fill_in(code, form, want, around);
        }
        if code.construct() == Some(Construct::OwnMember) {
            let owner = self.add(Term::This(around.scope));
            self.use_name(Spelled::whole(code), Want { of: owner, ..WRITTEN }, around.scope);
            self.attach(Spelled::whole(code), (owner, Word::NONE), binder, around.scope);
            return false;
        }
        if code.is_name() {
            self.bind_name(code, binder, around);
            return false;
        }
        let Some(form) = form else {
            self.parameter(&mut binder);
            return true;
        };
        let parts = |part| code.parts_by(form, part);
        match form.construct {
            Construct::Binding => self.binding(code, form, Some(binder), Want::VALUE, around),
            Construct::Declarator => self.declarator(code, form, binder, around),
            Construct::TypeParameter => self.type_parameter(code, form, (binder.parameter_of, binder.scope), around),
            Construct::Same | Construct::Applied => {
                parts(Part::Value).into_iter().for_each(|inner| self.give(inner, Job::Bind(binder)));
            }
            Construct::Member if parts(Part::Receiver).is_empty() => {
                parts(Part::Name).into_iter().for_each(|name| self.give(name, Job::Bind(binder)));
            }
            Construct::Member if binder.is_assigned && !self.rules.typing.calls_bare => {
                self.assign_member(code, form, binder, around)
            }
            Construct::Either | Construct::Tuple | Construct::Variant | Construct::Record | Construct::Built(_) => {
                self.parameter(&mut binder);
                self.destructure(code, form, binder);
            }
            _ => {
                self.parameter(&mut binder);
                return self.fill_in(code, Some(form), if binder.is_assigned { WRITTEN } else { Want::VALUE }, around);
            }
        }
        true
    }

    fn destructure(&mut self, code: Code<'d>, form: &Form, binder: Binder) {
        let parts = |part| code.parts_by(form, part);
        let (whole, binder) = (binder.ty.or(binder.value), Binder { ty: TermId::NONE, named: None, ..binder });
        let written = parts(Part::Type).first().copied();
        if form.construct == Construct::Record {
            let value = self.ask(written, Want::TYPE).or(whole);
            return parts(Part::Entries)
                .into_iter()
                .for_each(|entry| self.give(entry, Job::Take(Binder { value, ..binder })));
        }
        let variant = self.ask(written, Want::VALUE);
        for (index, part) in (0..).zip(parts(Part::Value)) {
            let value = match form.construct {
                Construct::Either => whole,
                Construct::Variant => self.add(Term::Payload(variant, whole, index)),
                _ => self.add(Term::Nth(whole, index)),
            };
            self.give(part, Job::Bind(Binder { value, ..binder }));
        }
    }

    /// An entry of a pattern, which takes a member of the binder's value.
    pub(super) fn take(&mut self, code: Code<'d>, form: Option<&Form>, binder: Binder, around: &mut Around) -> bool {
        let Some(entry) = form.filter(|form| form.construct == Construct::Entry) else {
            return self.pattern(code, form, Binder { value: TermId::NONE, ..binder }, around);
        };
        let (key, inner) = (code.parts_by(entry, Part::Key).first().copied(), code.parts_by(entry, Part::Value));
        let mut value = TermId::NONE;
        if let Some(key) = key.filter(|key| key.is_name()) {
            let of = if binder.value.is_some() { binder.value } else { self.add(Term::Unknown) };
            let relation = if binder.sort == Sort::Import { Relation::Import } else { Relation::Read };
            value = self.use_name(Spelled::whole(key), Want { of, relation, ..Want::VALUE }, around.scope);
            self.give(key, Job::Done);
            if inner.is_empty() {
                self.bind_name(key, Binder { value, ..binder }, around);
            }
        }
        inner.into_iter().for_each(|inner| self.give(inner, Job::Bind(Binder { value, ..binder })));
        true
    }

    fn bind_name(&mut self, leaf: Code<'d>, binder: Binder, around: &Around) {
        let names = path(leaf);
        let Some((&name, owners)) = names.split_last() else { return };
        if let Some(last) = owners.last() {
            let (space, scope) = if leaf.construct() == Some(Construct::Path) {
                (Space::Path, binder.scope)
            } else {
                (Space::Value, around.scope)
            };
            let owner = self.use_path(owners, Want { is_qualifier: true, space, ..Want::VALUE }, scope);
            let key =
                owners.iter().rfind(|owner| !owner.word().is_among(self.rules.typing.transparent)).unwrap_or(last);
            return self.attach(name, (owner, key.word()), binder, around.scope);
        }
        let (scoping, is_bare) = (
            &self.rules.scoping,
            !binder.declaration.1.is_declaration() && binder.sort != Sort::TypeParameter && !binder.ty.is_some(),
        );
        if scoping.capitals_match && is_bare && binder.named.is_none() && name.text[0].is_ascii_uppercase() {
            self.use_name(name, Want::VALUE, around.scope);
        } else if binder.is_assigned {
            let is_new = match scoping.assigning {
                Assigning::Local if scoping.assigns_outward && self.is_around(name.word(), binder.scope) => false,
                Assigning::Local => !self.out.outers.contains(&(binder.scope, name.word())),
                _ => binder.scope == ScopeId::FILE && !self.out.is_declared(around.scope, name.word()),
            };
            // Where to assign is to declare, another version of the code may assign to an outer variable here.
            if !is_new || self.out[binder.scope].sort == ScopeSort::Function {
                self.use_name(name, WRITTEN, around.scope);
            }
            if is_new {
                self.declare(name, binder);
            }
        } else if name.text == b"_"
            && !self.rules.typing.is_dynamic
            && !self.rules.typing.loose_calls
            && binder.named.is_none()
        {
            self.parameter(&mut { binder });
        } else if leaf.raw_label().starts_with(b":") && binder.declaration.1 == Role::Field {
            // `attr_reader :a` gives what `@a` holds.
            let own = self.add(Term::This(binder.scope));
            let value = self.add(Term::Field(own, Word::of([b"@", name.text].concat())));
            self.declare(name, Binder { value, ..binder });
        } else {
            self.declare(name, binder);
        }
    }

    /// Whether a function with no name, or one around it, stands where a variable has this name.
    fn is_around(&self, name: Word, scope: ScopeId) -> bool {
        let is_closure = |&own: &ScopeId| {
            self.out[own].owner.is_some_and(|id| self.out[id].sort == Sort::Function && self.out[id].name == Word::NONE)
        };
        let mut outer = self.out.around(scope).take_while(is_closure).filter_map(|own| self.out[own].parent);
        outer.any(|own| {
            self.out
                .named_in(own, name)
                .any(|id| !self.out[id].role.is_declaration() || self.out[id].sort == Sort::Parameter)
        })
    }

    /// `owner.name = value`, which declares that member unless something else does.
    fn assign_member(&mut self, code: Code<'d>, form: &Form, binder: Binder, around: &Around) {
        let (receiver, name) = (code.parts_by(form, Part::Receiver), code.parts_by(form, Part::Name));
        let (&[receiver], &[name]) = (&receiver[..], &name[..]) else { return };
        let owner = self.ask(receiver, Want { is_qualifier: true, ..Want::VALUE });
        let key = receiver.last_name().map_or(Word::NONE, |last| Word::of(last.raw_label()));
        self.give(name, Job::Fill(Want { of: owner, ..WRITTEN }));
        self.attach(Spelled::whole(name), (owner, key), binder, around.scope);
    }

    /// Declares a member of `owner`, whose last name is `key`.
    fn attach(&mut self, name: Spelled<'_>, (owner, key): (TermId, Word), binder: Binder, scope: ScopeId) {
        if let [first, .., last] = self.rules.modules.own_names
            && (key, name.word()) == (Word::of(first), Word::of(last))
        {
            self.out.result = binder.value;
        }
        // A function's scope is open by now, and must see the extension around it.
        let outer = binder.named.and_then(|function| self.outermost_scope(function, binder.scope));
        let (_, members) =
            self.extend(&Binder { scope: if outer.is_some() { binder.scope } else { scope }, ..binder }, owner, key);
        if let Some(outer) = outer {
            self.out[outer].parent = Some(members);
        }
        let id = self.declare(name, Binder { scope: members, ..binder });
        self.out[id].reach = Reach::Usual;
    }

    /// The outermost scope of a function that is declared in `outer`.
    fn outermost_scope(&self, function: SymbolId, outer: ScopeId) -> Option<ScopeId> {
        let inner = self.out[function].inner?;
        let is_own =
            |scope: &ScopeId| *scope == inner || (self.out[*scope].sort == ScopeSort::Block && scope.0 + 1 == inner.0);
        self.out.around(inner).take_while(|scope| *scope != outer && is_own(scope)).last()
    }

    pub(super) fn label(&mut self, code: Code<'d>, form: &Form, around: &Around) {
        let Some(&name) = code.parts_by(form, Part::Name).first().filter(|name| name.size() == 1) else { return };
        self.give(name, Job::Done);
        if form.construct == Construct::Jump {
            self.use_name(Spelled::whole(name), Want { space: Space::Label, ..Want::VALUE }, around.scope);
        } else {
            let scope = self.function_scope(around.scope);
            self.declare(
                Spelled::whole(name),
                Binder { scope, reach: Reach::Whole, ..Binder::at(Sort::Label, name.place, around) },
            );
        }
    }
}
