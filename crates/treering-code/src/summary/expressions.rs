//! Turns expressions and types into terms.

use treering_dag::Role;
use treering_syntax::{Construct, Form, Meant, Part, Tag};

use super::builder::Builder;
use super::data::{List, Relation, ScopeId, ScopeSort, Sort, Space, Term, TermId};
use super::jobs::{Around, Binder, Job, Want};
use super::names::Spelled;
use crate::code::Code;
use crate::word::Word;

/// A string's text, without its quotes.
pub(super) fn unquoted(string: Code<'_>) -> Spelled<'_> {
    let label = string.node.raw_label();
    let is_quoted = string.is(Tag::String) && label.len() >= 2;
    Spelled::part(string, if is_quoted { 1..label.len() - 1 } else { 0..label.len() })
}

impl<'d> Builder<'d> {
    pub(super) fn expression(&mut self, code: Code<'d>, form: &Form, want: Want, around: &mut Around) {
        let parts = |part| code.parts_by(form, part);
        let one = |part| parts(part).first().copied();
        let term = match form.construct {
            Construct::This if want.of.is_some() => Term::Instance(want.of),
            Construct::This | Construct::Super if want.space == Space::Call && want.call.is_some() => {
                return self.own_constructor(code, form, want, around.scope);
            }
            Construct::Super if self.rules.typing.calls_bare => {
                return self.own_constructor(code, form, want, around.scope);
            }
            Construct::This => self.labelled_this(code, around.scope),
            Construct::OwnMember => {
                let of = self.add(Term::This(around.scope));
                self.use_name(Spelled::whole(code), Want { of, ..want }, around.scope);
                return;
            }
            Construct::Chained => {
                let of = self.chained.remove(&code.place).unwrap_or_else(|| self.add(Term::Unknown));
                let name = Job::Fill(Want { of, ..want });
                return one(Part::Name).into_iter().for_each(|inner| self.give(inner, name));
            }
            Construct::Super => Term::Super(around.scope),
            Construct::OwnType => Term::OwnType(around.scope),
            Construct::Null => Term::Null,
            Construct::Primitive => Term::Named(Word::of(code.raw_label())),
            Construct::Literal(_) if want.is_type() && self.rules.typing.quotes_types && code.is(Tag::String) => {
                return self.use_quoted(code, want, around.scope);
            }
            Construct::Literal(name) => Term::Named(Word::of(name)),
            Construct::Member | Construct::Path => return self.access(code, form, want),
            Construct::Call | Construct::New => return self.call(code, form, want, around),
            Construct::Record => return self.record(code, form, want),
            Construct::Object => self.object(code, form, around),
            Construct::Keyword | Construct::Entry => {
                let keys = parts(Part::Key).into_iter().filter(|key| key.size() == 1 && key.place != code.place);
                keys.clone().for_each(|key| self.give(key, Job::Done));
                let key = keys.into_iter().next();
                let value = self.ask(one(Part::Value), Want { expected: want.expected, ..Want::VALUE });
                Term::Keyword(key.map_or(Word::NONE, |key| Word::of(key.raw_label())), value)
            }
            Construct::Same => return one(Part::Value).into_iter().for_each(|inner| self.give(inner, Job::Fill(want))),
            Construct::Either => {
                Term::Either(self.ask_all(&parts(Part::Value), Want { expected: want.expected, ..want.alike() }))
            }
            Construct::Cast => {
                let ty = self.ask(one(Part::Type), Want::TYPE);
                self.ask(one(Part::Value), Want { expected: ty, ..Want::VALUE });
                Term::Same(ty)
            }
            Construct::TypeOf => Term::Same(self.ask(one(Part::Value), Want::VALUE)),
            Construct::Through(_) if want.is_type() && !parts(Part::TypeArguments).is_empty() => {
                return self.applied(code, form, want);
            }
            Construct::Through(members) => {
                let of = self.ask(one(Part::Value), want.alike());
                match one(Part::Key) {
                    Some(key) => Term::Field(of, unquoted(key).word()),
                    None => Term::Through(of, members),
                }
            }
            Construct::Applied => return self.applied(code, form, want),
            Construct::Built(name) => Term::Built(Word::of(name), self.built(code, form, want)),
            Construct::Tuple => Term::Tuple(self.ask_all(&parts(Part::Value), want.alike())),
            Construct::Operation if want.slot.is_some() => self.operation(code, form),
            Construct::Load => self.source(one(Part::Source)),
            Construct::Tokens => return self.tokens(code, around.scope),
            Construct::Words => return self.use_words(code, around.scope),
            _ => return,
        };
        self.fill(want, term);
    }

    /// Gives each link of a chain the one before it, and returns the last one's term.
    fn chain(&mut self, links: &[Code<'d>], mut want: Want, is_path: bool) -> TermId {
        for &link in links {
            want.of = self.ask(link, self.qualifier(want, is_path));
        }
        want.of
    }

    fn access(&mut self, code: Code<'d>, form: &Form, want: Want) {
        let (receivers, is_path) = (code.parts_by(form, Part::Receiver), form.construct == Construct::Path);
        let of = match self.chain(&receivers, want, is_path || want.is_type()) {
            TermId::NONE if is_path => self.add(Term::Root),
            of => of,
        };
        match code.parts_by(form, Part::Name).first() {
            Some(&index) if index.is(Tag::Number) => {
                let index = str::from_utf8(index.raw_label()).ok().and_then(|digits| digits.parse().ok());
                self.fill(want, Term::Nth(of, index.unwrap_or(u32::MAX)));
            }
            Some(&name) => self.give(name, Job::Fill(Want { of, is_key: false, ..want })),
            // A reference to a method names it as a call would.
            None => {
                let callee = code.parts_by(form, Part::Callee).first().copied();
                self.ask(callee, Want { of, space: Space::Call, ..Want::VALUE });
            }
        }
    }

    /// `this`, or `this@a`, which is that of the type or the function `a`.
    fn labelled_this(&self, code: Code<'d>, scope: ScopeId) -> Term {
        let Some(label) = code.raw_label().split(|&byte| byte == b'@').nth(1).map(Word::of) else {
            return Term::This(scope);
        };
        let is_named = |&own: &ScopeId| self.out[own].owner.is_some_and(|owner| self.out[owner].name == label);
        self.out.around(scope).find(is_named).map_or(Term::Unknown, Term::This)
    }

    /// `this(..)` or `super(..)`. Where that names no constructor, it names what the method around it overrides.
    fn own_constructor(&mut self, code: Code<'d>, form: &Form, want: Want, scope: ScopeId) {
        let of = self.add(if form.construct == Construct::This { Term::This(scope) } else { Term::Super(scope) });
        self.use_name(Spelled::whole(code), Want { of, ..want }, scope);
        let owners = self.out.around(scope).filter_map(|own| Some(self.out[self.out[own].owner?].name));
        let method = owners.into_iter().find(|&name| name != Word::NONE).filter(|_| self.rules.typing.calls_bare);
        if let Some(used) = self.out.uses.last_mut() {
            used.name = method.unwrap_or(Word::CONSTRUCTOR);
        }
    }

    pub(super) fn arguments(&mut self, arguments: &[Code<'d>], call: TermId) -> List {
        self.list_of(arguments, |builder, index, argument| {
            if argument.is(Tag::Spread) {
                return builder.add(Term::Spread);
            }
            let needs_type =
                matches!(argument.construct(), Some(Construct::Function | Construct::Record | Construct::Keyword));
            let expected = if needs_type { builder.add(Term::Argument(call, index)) } else { TermId::NONE };
            builder.ask(argument, Want { expected, ..Want::VALUE })
        })
    }

    fn call(&mut self, code: Code<'d>, form: &Form, want: Want, around: &mut Around) {
        let parts = |part| code.parts_by(form, part);
        let (body, is_new) = (parts(Part::Body), form.construct == Construct::New);
        let call = if body.is_empty() { self.slot(want) } else { self.add(Term::Unknown) };
        let of = self.chain(&parts(Part::Receiver), Want::VALUE, false);
        let arity = parts(Part::TypeArguments).len() as u8;
        let called = Want { of, arity, relation: Relation::Call, call, scope: Some(around.scope), ..Want::VALUE };
        let mut callee = match parts(Part::Type).first() {
            Some(&ty) => self.ask(ty, Want { space: Space::Path, ..called }),
            None => {
                let space = if code.is(Tag::Macro) {
                    Space::Macro
                } else if is_new {
                    Space::Value
                } else {
                    Space::Call
                };
                self.ask(parts(Part::Callee).first().copied(), Want { space, ..called })
            }
        };
        let (types, arguments) = (parts(Part::TypeArguments), parts(Part::Arguments));
        if !types.is_empty() {
            let types = self.ask_all(&types, Want::TYPE);
            callee = self.add(Term::Applied(callee, types));
        }
        let list = self.arguments(&arguments, call);
        for (index, entry) in (0..).zip(parts(Part::Entries)) {
            self.give(entry, Job::Entry(call, index));
        }
        self.out[call] = if is_new { Term::New(callee, list) } else { Term::Call(callee, list) };
        if want.expected.is_some() && arguments.iter().any(|argument| argument.construct() == Some(Construct::Function))
        {
            self.out.expected.insert(call, want.expected);
        }
        if code.is(Tag::Macro) {
            arguments.iter().filter(|text| text.is(Tag::String)).for_each(|&text| self.use_format(text, around.scope));
        }
        if let Some(&body) = body.first() {
            let class = self.symbol(&Binder {
                declaration: (code.place, Role::Other),
                ..Binder::at(Sort::Type, code.place, around)
            });
            self.out[class].head_mut().supertypes.push(call);
            let scope = Some(self.open(ScopeSort::Type, Some(around.scope), Some(class)));
            self.give(body, Job::Fill(Want { scope, ..Want::VALUE }));
            self.fill(want, Term::Symbol(class));
        }
    }

    fn applied(&mut self, code: Code<'d>, form: &Form, want: Want) {
        let (base, types) = (code.parts_by(form, Part::Value), code.parts_by(form, Part::TypeArguments));
        let space = if want.space == Space::Type { Space::Path } else { want.space };
        let of = self.chain(&code.parts_by(form, Part::Receiver), want, true);
        let base = self.ask(base.first().copied(), Want { of, space, arity: types.len() as u8, ..want });
        let applied = Term::Applied(base, self.ask_all(&types, Want::TYPE));
        let term = if want.space == Space::Type { Term::Instance(self.add(applied)) } else { applied };
        self.fill(want, term);
    }

    fn built(&mut self, code: Code<'d>, form: &Form, want: Want) -> List {
        let values = code.parts_by(form, Part::Value);
        if values.is_empty() {
            return self.ask_all(&code.parts_by(form, Part::TypeArguments), Want::TYPE);
        }
        values[1..].iter().filter(|_| want.is_type()).for_each(|&value| self.give(value, Job::Fill(Want::TYPE)));
        self.ask_all(&values[..1], want.alike())
    }

    fn operation(&mut self, code: Code<'d>, form: &Form) -> Term {
        const TESTS: &[&[u8]] = &[
            b"==",
            b"!=",
            b"<",
            b">",
            b"<=",
            b">=",
            b"&&",
            b"||",
            b"!",
            b"===",
            b"!==",
            b"not",
            b"in",
            b"is",
            b"instanceof",
        ];
        let operator = code.children().find(|part| part.is(Tag::Token)).map_or(&[][..], |token| token.raw_label());
        if TESTS.contains(&operator) {
            return Term::Named(Word::of(self.rules.typing.boolean));
        }
        let operands = code.parts_by(form, Part::Value);
        let count = if operator.starts_with(b"<<") || operator.starts_with(b">>") { 1 } else { 2 };
        Term::Sum(self.ask_all(&operands[..count.min(operands.len())], Want::VALUE))
    }

    fn record(&mut self, code: Code<'d>, form: &Form, want: Want) {
        let written = code.parts_by(form, Part::Type).first().copied();
        let ending = self.rules.typing.annotation_ending;
        // An annotation's type is looked for under both of its names.
        if let Some(name) = written.and_then(Code::last_name).filter(|_| !ending.is_empty()) {
            self.out.longer.insert(name.place, Word::of([name.raw_label(), ending.as_bytes()].concat()));
        }
        let written = self.ask(written, Want::TYPE);
        let ty = match written.or(want.expected) {
            TermId::NONE => self.add(Term::Unknown),
            ty => ty,
        };
        for (index, entry) in (0..).zip(code.parts_by(form, Part::Entries)) {
            self.give(entry, Job::Entry(ty, index));
        }
        self.fill(want, Term::Same(ty));
    }

    /// An entry of a literal of the type `of`.
    pub(super) fn entry(
        &mut self,
        code: Code<'d>,
        form: Option<&Form>,
        (of, index): (TermId, u32),
        around: &mut Around,
    ) -> bool {
        let Some(pair) = form.filter(|form| form.construct == Construct::Entry) else {
            let expected = if code.size() > 1 { self.add(Term::Entry(of, index)) } else { TermId::NONE };
            return self.fill_in(code, form, Want { expected, ..Want::VALUE }, around);
        };
        let (key, value) = (code.parts_by(pair, Part::Key), code.parts_by(pair, Part::Value));
        let field = Want { of, is_key: true, relation: Relation::Write, ..Want::VALUE };
        let expected = match key.first() {
            Some(&key) if key.is_name() => {
                self.give(key, Job::Done);
                // Only a name that could be a variable's may be one.
                let is_key = value.len() == 1
                    && !key.is(Tag::MemberName)
                    && !self.rules.scoping.calls_apart
                    && !self.rules.modules.sees_outer;
                let space = if self.rules.scoping.calls_apart { Space::Call } else { Space::Value };
                let member = self.use_name(Spelled::whole(key), Want { is_key, space, ..field }, around.scope);
                if value.is_empty() {
                    self.use_name(Spelled::whole(key), Want::VALUE, around.scope);
                }
                let element = self.add(Term::Element(of, "__index__"));
                let either = self.list_of(&[key; 2], |_, at, _| [element, member][at as usize]);
                self.add(Term::Either(either))
            }
            _ => self.add(Term::Entry(of, u32::MAX)),
        };
        self.ask(value.first().copied(), Want { expected, ..Want::VALUE });
        true
    }

    fn object(&mut self, code: Code<'d>, form: &Form, around: &mut Around) -> Term {
        let object = self
            .symbol(&Binder { declaration: (code.place, Role::Other), ..Binder::at(Sort::Type, code.place, around) });
        self.capture(object);
        let scope = self.enter(ScopeSort::Type, around, Some(object));
        for entry in code.parts_by(form, Part::Entries) {
            match entry.operands().next().filter(|_| entry.is(Tag::Spread)) {
                Some(spread) => {
                    let other = self.ask(spread, Want::VALUE);
                    self.out[object].head_mut().supertypes.push(other);
                }
                None if matches!(entry.construct(), Some(Construct::Entry)) => self.give(entry, Job::Declare(scope)),
                None => {}
            }
        }
        Term::Symbol(object)
    }

    /// An entry of an object, which declares its key.
    pub(super) fn member_entry(
        &mut self,
        code: Code<'d>,
        form: Option<&Form>,
        scope: ScopeId,
        around: &mut Around,
    ) -> bool {
        let Some((form, &key)) = form.zip(form.map(|form| code.parts_by(form, Part::Key)).unwrap_or_default().first())
        else {
            return true;
        };
        let is_computed = code.children().next().is_some_and(|first| first.is(Tag::Token));
        if key.size() > 1 || is_computed {
            return true;
        }
        let value = code.parts_by(form, Part::Value).first().copied();
        // A key that only passes a name on stands for what that name does.
        let sort = if value.is_none() { Sort::Import } else { Sort::Variable };
        let value = match value {
            Some(value) => self.ask(value, Want::VALUE),
            None => self.use_name(Spelled::whole(key), Want::VALUE, around.scope),
        };
        let (id, name) = (self.symbol(&Binder { value, ..Binder::at(sort, code.place, around) }), unquoted(key));
        self.name(id, scope, name.word(), name.span);
        self.give(key, Job::Done);
        true
    }

    /// In tokens, a name after a dot or `::` is a member of the name before.
    fn tokens(&mut self, code: Code<'d>, scope: ScopeId) {
        let (all, mut last) = (Vec::from_iter(code.inside()), TermId::NONE);
        let label = |at: usize| all.get(at).map_or(&[][..], |token| token.node.raw_label());
        for (at, &token) in all.iter().enumerate() {
            let (before, after) = (label(at.wrapping_sub(1)), label(at + 1));
            if token.is(Tag::String) && token.size() == 1 {
                self.use_format(token, scope);
            } else if token.is_name() {
                let is_called = all
                    .get(at + 1)
                    .is_some_and(|next| next.children().next().is_some_and(|open| open.raw_label() == b"("));
                let (space, relation) = match after {
                    b"!" => (Space::Macro, Relation::Call),
                    b"::" => (Space::Path, Relation::Read),
                    _ if is_called => (Space::Call, Relation::Call),
                    _ if token.raw_label()[0].is_ascii_uppercase() => (Space::Any, Relation::Read),
                    _ => (Space::Value, Relation::Read),
                };
                let of = match before {
                    b"." | b"::" if all.get(at.wrapping_sub(2)).is_some_and(|owner| owner.is_name()) => last,
                    b"." | b"::" => self.add(Term::Unknown),
                    _ => TermId::NONE,
                };
                last = self.ask(token, Want { of, space, relation, is_qualifier: after == b"::", ..Want::VALUE });
            }
        }
    }
}
