//! Functions, types and namespaces.

use treering_dag::Role;
use treering_syntax::{Construct, Form, Meant, ModuleSystem, Part, Tag, has_word};

use super::builder::{Builder, bit};
use super::data::{Flag, Reach, Relation, ScopeId, ScopeSort, Sort, Space, Span, SymbolId, Term, TermId};
use super::expressions::unquoted;
use super::jobs::{Around, Binder, Job, Want};
use super::names::{Spelled, path};
use crate::code::Code;
use crate::word::Word;

/// The most `return`s of one function that are asked for its type.
const RESULTS: usize = 4;

impl<'d> Builder<'d> {
    /// Opens a scope for these type parameters, if there are any.
    pub(super) fn type_parameters(&mut self, all: &[Code<'d>], owner: Option<SymbolId>, around: &mut Around) {
        if all.is_empty() {
            return;
        }
        around.scope = self.open(ScopeSort::Block, Some(around.scope), None);
        for &one in all {
            let binder = Binder { reach: Reach::Whole, ..Binder::at(Sort::TypeParameter, one.place, around) };
            if one.is_name() {
                self.declare_type_parameter(one, binder, owner);
            } else if one.construct() == Some(Construct::TypeParameter) {
                self.give(one, Job::Bind(Binder { parameter_of: owner, ..binder }));
            }
        }
    }

    fn declare_type_parameter(&mut self, name: Code<'d>, binder: Binder, owner: Option<SymbolId>) -> SymbolId {
        self.give(name, Job::Done);
        let id = self.declare(Spelled::whole(name), binder);
        self.generics.entry(binder.scope).or_default().push(id);
        owner.into_iter().for_each(|owner| self.out[owner].head_mut().type_parameters.push(id));
        id
    }

    pub(super) fn type_parameter(
        &mut self,
        code: Code<'d>,
        form: &Form,
        (owner, scope): (Option<SymbolId>, ScopeId),
        around: &Around,
    ) {
        let bounds = self.ask_all(&code.parts_by(form, Part::Supertypes), Want::TYPE);
        let value = self.ask(code.parts_by(form, Part::Value).first().copied(), Want::TYPE);
        let binder = Binder {
            value,
            scope,
            reach: Reach::Whole,
            declaration: (code.place, Role::Other),
            ..Binder::at(Sort::TypeParameter, code.place, around)
        };
        for name in code.parts_by(form, Part::Name).into_iter().filter(|name| name.is_name()) {
            let (id, bounds) = (self.declare_type_parameter(name, binder, owner), self.out.list(bounds).to_vec());
            self.out[id].head_mut().supertypes = bounds;
        }
    }

    pub(super) fn bound(&mut self, code: Code<'d>, form: &Form, around: &Around) {
        let bounds = self.ask_all(&code.parts_by(form, Part::Supertypes), Want::TYPE);
        let name = code.parts_by(form, Part::Name).first().map_or(Word::NONE, |name| Word::of(name.raw_label()));
        let found = self.out.around(around.scope).find_map(|scope| self.out.named_in(scope, name).next());
        if let Some(id) = found.filter(|&id| self.out[id].sort == Sort::TypeParameter) {
            let bounds = self.out.list(bounds).to_vec();
            self.out[id].head_mut().supertypes.extend(bounds);
        }
    }

    /// Whether a declaration has one of these words as a modifier, or as the last name of an annotation before it.
    fn is_marked(&self, code: Code<'d>, words: &[&str]) -> bool {
        let names = self.annotations.get(&code.place).into_iter().flatten().filter_map(|(above, _)| above.last_name());
        !words.is_empty()
            && (has_word(code.node, words) || names.into_iter().any(|name| Word::of(name.raw_label()).is_among(words)))
    }

    /// Has a declaration's name declare `id`, and notes the second name that `default` gives it.
    fn name_declaration(&mut self, code: Code<'d>, name: Option<Code<'d>>, id: SymbolId, binder: Binder) {
        let binder = Binder { named: Some(id), ..binder };
        match name {
            Some(name) if name.is(Tag::String) => {
                self.declare(unquoted(name), binder);
            }
            Some(name) => self.give(name, Job::Bind(binder)),
            None => return,
        }
        let default = self.rules.modules.default;
        if !default.is_empty() && has_word(code.node, &[default]) {
            let value = self.add(Term::Symbol(id));
            let alias = self.symbol(&Binder { sort: Sort::Import, value, ..binder });
            self.name(alias, ScopeId::EXPORTS, Word::of(default), Span::default());
        }
    }

    pub(super) fn function(&mut self, code: Code<'d>, form: &Form, want: Want, around: &mut Around) {
        let (parts, rules) = (|part| code.parts_by(form, part), self.rules);
        let (name, owner) = (parts(Part::Name).first().copied(), parts(Part::Owner).first().copied());
        self.computed_key(code);
        let mut binder = Binder::at(Sort::Function, code.place, around);
        let is_known = name.is_some_and(|name| self.out.is_declared(around.scope, Word::of(name.raw_label())));
        if (rules.scoping.is_file_wide)(code.node) && !is_known {
            binder.scope = ScopeId::FILE;
        } else if (rules.scoping.shadows)(code.node) {
            binder.reach = Reach::Below;
        }
        let owner =
            owner.map(|owner| (self.ask(owner, Want { scope: Some(around.scope), ..Want::TYPE }), owner.last_name()));
        if let Some((term, last)) = owner {
            (_, around.scope) = self.extend(&binder, term, last.map_or(Word::NONE, |last| Word::of(last.raw_label())));
            binder.scope = around.scope;
        }
        binder.flags |= self.flags_of(code, binder.scope);
        let (id, is_member) = (self.symbol(&binder), self.out[binder.scope].sort == ScopeSort::Type);
        self.mark_function(code, id, !parts(Part::Value).is_empty());
        self.type_parameters(&parts(Part::TypeParameters), Some(id), around);
        self.out[id].set(Flag::Static, around.is_static);
        self.extended(code, form, (id, want), around);
        let inner = self.enter(ScopeSort::Function, around, Some(id));
        around.function = Some(id);

        if let Construct::Callable(member) = form.construct {
            self.name(id, binder.scope, Word::of(member), Span { place: code.place, ..Span::default() });
        } else if name.is_none() && code.role() == Role::Constructor {
            self.name(id, binder.scope, Word::CONSTRUCTOR, Span { place: code.place, ..Span::default() });
        } else if name.is_some() && want.slot.is_some() && !code.role().is_declaration() {
            // A function that is a value has its name only for itself.
            binder.scope = inner;
        }
        self.name_declaration(code, name, id, binder);
        if want.expected.is_some() {
            self.out[id].head_mut().expected = want.expected;
        }
        if rules.scoping.takes_self && is_member && name.is_some() && !self.is_marked(code, rules.typing.statics[0]) {
            let is_of_type = self.is_marked(code, rules.typing.statics[1]);
            self.out[id].value = self.add(if is_of_type { Term::OwnType(inner) } else { Term::This(inner) });
        }
        let receiver = Binder {
            scope: inner,
            reach: Reach::Whole,
            flags: bit(Flag::Receiver),
            ..Binder::at(Sort::Parameter, code.place, around)
        };
        if let Some(((ty, _), &name)) = owner.zip(parts(Part::Receiver).first()) {
            self.give(name, Job::Bind(Binder { ty, ..receiver }));
        } else if (rules.scoping.has_self)(code.node) {
            let value = self.add(Term::This(inner));
            let own = self.symbol(&Binder { value, ..receiver });
            self.name(own, inner, Word::of(rules.scoping.own_name), Span { place: code.place, ..Span::default() });
        }
        let unlisted = (rules.scoping.unlisted)(code.node);
        if !unlisted.is_empty() {
            let own = Binder { flags: bit(Flag::Optional), parameter_of: Some(id), ..receiver };
            self.declare(
                Spelled { text: unlisted.as_bytes(), span: Span { place: code.place, ..Span::default() } },
                own,
            );
        }
        self.parameters(&parts(Part::Parameters), id, Sort::Parameter, around);
        self.out[id].ty = self.written_type(parts(Part::Type).last().copied());
        self.result(parts(Part::Value).first().copied(), around);
        self.fill(want, Term::Symbol(id));
    }

    /// Notes the type that a function extends. That is its `this`, unless a parameter stands for it.
    fn extended(&mut self, code: Code<'d>, form: &Form, (id, want): (SymbolId, Want), around: &mut Around) {
        let Some(&written) = code.parts_by(form, Part::Extended).first() else {
            if want.expected.is_some() && self.rules.typing.has_trailing_functions {
                let given = self.add(Term::Receiver(id));
                self.receive(given, code.place, around);
            }
            return;
        };
        if code.parts_by(form, Part::Parameters).first().is_some_and(|first| first.holds(written.place)) {
            return self.out[id].set(Flag::TakesExtended, true);
        }
        let extended = self.ask(written, Want { scope: Some(around.scope), ..Want::TYPE });
        self.out[id].head_mut().extended = extended;
        if !code.is_type() {
            self.receive(extended, code.place, around);
        }
    }

    fn mark_function(&mut self, code: Code<'d>, id: SymbolId, has_value: bool) {
        let (typing, repeaters) = (&self.rules.typing, self.rules.merging.repeaters);
        let is_stub = !(has_value || code.holds_block() || code.children().any(|part| part.role() == Role::Value));
        let (is_getter, is_overload) = (self.is_marked(code, typing.getters), self.is_marked(code, repeaters));
        let decorators = self.annotations.get(&code.place).filter(|_| typing.decorates);
        let symbol = &mut self.out[id];
        symbol.set(Flag::Stub, is_stub || is_overload);
        symbol.set(Flag::Getter, is_getter);
        symbol.set(Flag::Macro, code.is(Tag::Macro));
        symbol.set(Flag::OwnsThis, code.is(Tag::Receiver));
        if let Some(decorators) = decorators {
            symbol.head_mut().decorators = decorators.iter().map(|&(_, term)| term).collect();
        }
    }

    fn parameters(&mut self, all: &[Code<'d>], owner: SymbolId, sort: Sort, around: &Around) {
        for &one in all {
            self.give(one, Job::Bind(Binder { parameter_of: Some(owner), ..Binder::at(sort, one.place, around) }));
        }
    }

    /// The `f(int)` of `int f(int)`.
    pub(super) fn declarator(&mut self, code: Code<'d>, form: &Form, binder: Binder, around: &mut Around) {
        let name = code.parts_by(form, Part::Name).first().copied();
        let trailing = self.written_type(code.parts_by(form, Part::Type).first().copied());
        let function = Binder {
            sort: Sort::Function,
            ty: trailing.or(binder.ty),
            flags: binder.flags | bit(Flag::Stub),
            ..binder
        };
        // Around a name in parentheses, it is the type of a variable.
        let is_pointer = name.is_some_and(|name| name.role() == Role::Declarator) || binder.sort == Sort::Alias;
        let id = binder.named.filter(|_| !is_pointer).unwrap_or_else(|| self.symbol(&function));
        (self.out[id].ty, self.out[id].flags) = (function.ty, function.flags);
        self.enter(ScopeSort::Function, around, Some(id));
        self.parameters(&code.parts_by(form, Part::Parameters), id, Sort::Parameter, around);
        let named = match is_pointer {
            true => Binder { ty: self.add(Term::Symbol(id)), named: None, ..binder },
            false => Binder { named: Some(id), ..binder },
        };
        name.into_iter().for_each(|name| self.give(name, Job::Bind(named)));
    }

    /// Notes a value that the function around it returns.
    pub(super) fn result(&mut self, value: Option<Code<'d>>, around: &Around) {
        let Some(value) = value else { return };
        let expected = around.function.map_or(TermId::NONE, |function| self.out[function].ty);
        let term = self.ask(value, Want { expected, ..Want::VALUE });
        match around.function {
            Some(function) if expected.is_some() || self.out[function].head().results.len() >= RESULTS => {}
            Some(function) => self.out[function].head_mut().results.push(term),
            None => self.out.result = term,
        }
    }

    pub(super) fn type_declaration(&mut self, code: Code<'d>, form: &Form, want: Want, around: &mut Around) {
        let parts = |part| code.parts_by(form, part);
        let (name, outer) = (parts(Part::Name).first().copied(), around.scope);
        // A specialisation uses the name of its template, and has none of its own.
        let special = name.filter(|name| name.construct() == Some(Construct::Applied));
        special.into_iter().for_each(|name| self.give(name, Job::Fill(Want::TYPE)));
        let name = name.filter(|_| special.is_none());
        let is_named = self.rules.modules.system == ModuleSystem::Named;
        let names = name.filter(|name| is_named && name.is_name()).map(path).unwrap_or_default();
        // `class A::B` declares into `A`.
        let (own, owners) = names.split_last().map_or((None, &[][..]), |(own, owners)| (Some(*own), owners));
        self.use_path(owners, Want { space: Space::Path, is_qualifier: true, ..Want::VALUE }, outer);
        for owner in owners {
            around.scope = self.open(ScopeSort::Namespace, Some(around.scope), None);
            self.out[around.scope].package = self.out[around.scope].package.join(owner.word());
        }
        let mut binder = Binder::at(Sort::Type, code.place, around);
        binder.flags |= self.flags_of(code, around.scope);
        let (id, is_constant) = (self.symbol(&binder), code.is(Tag::Constant));
        if name.is_none() {
            self.capture(id);
        }
        self.out[id].set(Flag::Interface, code.is(Tag::Interface));
        self.out[id].set(Flag::Final, has_word(code.node, &["final"]));
        self.out[id].set(Flag::Partial, own.is_some() && (self.rules.scoping.is_partial)(code.node));
        self.out[id].set(Flag::Constant, is_constant);
        self.out[id].set(Flag::OnlyType, self.rules.scoping.capitals_match && !is_constant && code.holds_block());
        self.out[id].set(Flag::Open, (self.rules.scoping.is_open)(code.node));
        self.out[id].set(Flag::Enum, code.is(Tag::Enum));
        match name.zip(own).filter(|_| !owners.is_empty()) {
            Some((leaf, own)) => {
                self.give(leaf, Job::Done);
                self.name(id, binder.scope, own.word(), own.span);
            }
            None => self.name_declaration(code, name, id, binder),
        }
        self.type_parameters(&parts(Part::TypeParameters), Some(id), around);
        let head = if owners.is_empty() { around.scope } else { outer };
        let inherited = Want { relation: Relation::Inherit, scope: Some(head), ..Want::TYPE };
        let supertypes = self.ask_all(&parts(Part::Supertypes), inherited);
        let mut supertypes = self.out.list(supertypes).to_vec();
        if is_constant {
            supertypes.push(self.constant(name, id, &parts(Part::Arguments), binder));
        }
        self.out[id].head_mut().supertypes = supertypes;
        let inner = self.enter(ScopeSort::Type, around, Some(id));
        if let Some(own) = own {
            self.out[inner].package = self.out[inner].package.join(own.word());
        }
        self.parameters(&parts(Part::Parameters), id, Sort::Variable, around);
        self.fill(want, Term::Symbol(id));
    }

    /// Notes what a constant has of its enum: the call of its constructor, and a name beside it. Returns the enum's term.
    fn constant(&mut self, name: Option<Code<'d>>, id: SymbolId, arguments: &[Code<'d>], binder: Binder) -> TermId {
        let (own, name) =
            (self.add(Term::OwnType(binder.scope)), name.filter(|name| name.is_name()).map(Spelled::whole));
        let Some((name, owner)) = name.zip(self.out[binder.scope].owner) else { return own };
        if !arguments.is_empty() {
            let call = self.add(Term::Unknown);
            let want = Want { of: own, space: Space::Call, relation: Relation::Call, call, ..Want::VALUE };
            let callee = self.use_name(name, want, binder.scope);
            self.out.uses.iter_mut().next_back().into_iter().for_each(|used| used.name = Word::CONSTRUCTOR);
            self.out[call] = Term::Call(callee, self.arguments(arguments, call));
        }
        if self.out[owner].has(Flag::Open) {
            let is_outer = |&scope: &ScopeId| self.out[scope].owner.is_none_or(|outer| outer != owner);
            let scope = self.out.around(binder.scope).find(is_outer).unwrap_or_default();
            let (value, flags) = (self.add(Term::Symbol(id)), self.out[owner].flags & bit(Flag::Shared));
            self.declare(name, Binder { sort: Sort::Import, scope, value, flags, ..binder });
        }
        own
    }

    pub(super) fn alias(&mut self, code: Code<'d>, form: &Form, around: &mut Around) {
        let mut binder = Binder::at(Sort::Alias, code.place, around);
        binder.flags |= self.flags_of(code, around.scope);
        let id = self.symbol(&binder);
        self.name_declaration(code, code.parts_by(form, Part::Name).first().copied(), id, binder);
        self.type_parameters(&code.parts_by(form, Part::TypeParameters), Some(id), around);
        self.out[id].ty = self.ask(code.parts_by(form, Part::Value).first().copied(), Want::TYPE);
    }

    pub(super) fn namespace(&mut self, code: Code<'d>, form: &Form, around: &mut Around) {
        let Some(&written) = code.parts_by(form, Part::Name).first() else { return };
        self.give(written, Job::Done);
        let leaves = written.walk_in(|_| true).filter(|leaf| leaf.size() == 1);
        for name in leaves.flat_map(|leaf| if leaf.is_name() { path(leaf).to_vec() } else { vec![unquoted(leaf)] }) {
            let binder =
                Binder { flags: self.flags_of(code, around.scope), ..Binder::at(Sort::Namespace, code.place, around) };
            let id = self.declare(name, binder);
            if code.parts_by(form, Part::Body).is_empty() {
                self.out[id].value = self.add(Term::Submodule(id));
                return;
            }
            let inner = self.enter(ScopeSort::Namespace, around, Some(id));
            if self.rules.modules.is_one_tree() {
                self.out[inner].package = self.out[inner].package.join(name.word());
            }
        }
    }

    pub(super) fn extension(&mut self, code: Code<'d>, form: &Form, around: &mut Around) {
        let (binder, owner) =
            (Binder::at(Sort::Extension, code.place, around), code.parts_by(form, Part::Owner).first().copied());
        self.type_parameters(&code.parts_by(form, Part::TypeParameters), None, around);
        let head = Want { scope: Some(around.scope), ..Want::TYPE };
        let supertypes =
            self.ask_all(&code.parts_by(form, Part::Supertypes), Want { relation: Relation::Inherit, ..head });
        let last = owner.and_then(Code::last_name).and_then(|last| path(last).pop());
        let term = self.ask(owner, head);
        let (id, scope) =
            self.extend(&Binder { scope: around.scope, ..binder }, term, last.map_or(Word::NONE, Spelled::word));
        let supertypes = self.out.list(supertypes).to_vec();
        self.out[id].head_mut().supertypes = supertypes;
        (around.scope, around.declaration) = (scope, None);
    }

    pub(super) fn embedded(&mut self, code: Code<'d>, form: &Form, want: Want, around: &Around) {
        for name in code.parts_by(form, Part::Name) {
            let value = self.add(Term::OwnType(around.scope));
            self.give(name, Job::Bind(Binder { value, ..Binder::at(Sort::Import, code.place, around) }));
        }
        code.parts_by(form, Part::Type).into_iter().for_each(|written| self.embed(code, written, want, around));
    }

    fn embed(&mut self, code: Code<'d>, written: Code<'d>, want: Want, around: &Around) {
        let owner = self.out[around.scope].owner.filter(|_| self.out[around.scope].sort == ScopeSort::Type);
        let Some(owner) = owner.filter(|_| !want.slot.is_some()) else { return self.give(written, Job::Fill(want)) };
        if written.construct() == Some(Construct::Type) && written.part(Part::Name).is_some() {
            return;
        }
        let ty = self.ask(written, Want { relation: Relation::Inherit, ..Want::TYPE });
        self.out[owner].head_mut().supertypes.push(ty);
        if let Some(name) = written.last_name().filter(|_| code.role() == Role::Field) {
            self.declare(Spelled::whole(name), Binder { ty, ..Binder::at(Sort::Variable, code.place, around) });
        }
    }
}
