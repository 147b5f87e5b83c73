//! Which function a call goes to, and what it gives.

use std::rc::Rc;

use super::fits::Argument;
use super::resolver::Resolver;
use super::types::{Def, FileId, Found, Given, Hit, Hits, Ty, Types};
use crate::summary::{Flag, List, Sort, Space, SymbolId, Term, TermId};
use crate::word::Word;

impl Resolver<'_> {
    /// The arguments of a call. A function among them is left closed, since its parameters depend on the call.
    pub(super) fn arguments(&self, file: FileId, call: TermId) -> Vec<Argument> {
        let summary = self.of(file);
        let (Term::Call(_, list) | Term::New(_, list)) = summary[call] else { return Vec::new() };
        let argument = |&term: &TermId| {
            let (name, value) =
                if let Term::Keyword(name, value) = summary[term] { (name, value) } else { (Word::NONE, term) };
            let is_untyped = matches!(summary[value], Term::Same(of) if matches!(summary[of], Term::Argument(..)));
            let ty = if is_untyped { Ty::Unknown } else { self.type_of(file, value) };
            Argument {
                name,
                ty,
                is_spread: matches!(summary[term], Term::Spread),
                is_trailing: self.is_trailing(file, list, term),
            }
        };
        summary.list(list).iter().map(argument).collect()
    }

    fn is_trailing(&self, file: FileId, arguments: List, term: TermId) -> bool {
        let summary = self.of(file);
        summary.rules().typing.has_trailing_functions
            && summary.list(arguments).last() == Some(&term)
            && matches!(summary[term], Term::Symbol(id) if summary[id].sort == Sort::Function)
    }

    /// The functions that calling something may go to.
    fn callable(&self, file: FileId, callee: &Ty, is_new: bool) -> Option<Rc<Hits>> {
        let member =
            |owner: &Ty, name: Word| match self.type_found(self.inherited(file, owner, name, Space::Call, false)?) {
                Ty::Function(hits) => Some(hits),
                _ => None,
            };
        match callee {
            Ty::Function(hits) => Some(hits.clone()),
            Ty::Type(..) => member(&self.instance(callee.clone()), Word::CONSTRUCTOR),
            Ty::Module(module) => {
                self.step(|| self.callable(file, &self.type_of(*module, self.of(*module).result), is_new))?
            }
            Ty::Either(all) => all.iter().find_map(|one| self.callable(file, one, is_new)),
            Ty::Value(..) | Ty::Variable(_) => {
                let name = if is_new { "__new__" } else { "__call__" };
                member(callee, Word::of(name))
                    .or_else(|| member(callee, Word::of("operator()")))
                    .or_else(|| self.signature(callee))
            }
            _ => None,
        }
    }

    /// The function that a type is or extends, or the one that an interface leaves open.
    pub(super) fn signature(&self, ty: &Ty) -> Option<Rc<Hits>> {
        if let Some(Ty::Function(hits)) = ty.alternatives().iter().find(|one| matches!(one, Ty::Function(_))) {
            return Some(hits.clone());
        }
        let mut found = None;
        self.ascend(ty, |def, ancestor| {
            let (summary, symbol) = (self.of(def.file), self.symbol(def));
            found = self
                .supertypes(ancestor)
                .into_iter()
                .find_map(|above| if let Ty::Function(hits) = above { Some(hits) } else { None });
            if let (Ty::Value(_, arguments), true) =
                (ancestor, symbol.has(Flag::Interface) && summary.has_inherited_overloads())
            {
                let members = (def.symbol.0..summary.symbols.len() as u32).map(SymbolId).take(256);
                let mut open =
                    members.filter(|&id| Some(summary[id].scope) == symbol.inner && summary[id].has(Flag::Stub));
                let hit = |symbol| Hit { given: self.given_for(def, arguments), ..Hit::of(Def { symbol, ..def }) };
                found = open.next().map(|symbol| Rc::new(Hits::from_elem(hit(symbol), 1)));
            }
            found.is_some()
        });
        found
    }

    /// The function that a call goes to, with what its arguments say of its type parameters, and whether the choice is sure.
    pub(super) fn callee(&self, file: FileId, call: TermId) -> Option<(Hit, bool)> {
        let (callee, is_new) = match self.of(file)[call] {
            Term::Call(callee, _) => (callee, false),
            Term::New(callee, _) => (callee, true),
            _ => return None,
        };
        let callee = self.type_of(file, callee);
        self.once(
            |known| &mut known.callees,
            ((file, call), None),
            || {
                let (mut hit, is_sure) =
                    self.call_with(file, &self.callable(file, &callee, is_new)?, &self.arguments(file, call))?;
                if let Some(&expected) = self.of(file).expected.get(&call) {
                    self.infer(&self.result_of(hit.def), &self.type_of(file, expected), &mut hit.given);
                }
                Some((hit, is_sure))
            },
        )
    }

    fn call_with(&self, file: FileId, hits: &[Hit], arguments: &[Argument]) -> Option<(Hit, bool)> {
        let (mut hit, is_sure) = self.choose(file, hits, arguments)?;
        for (index, argument) in
            arguments.iter().enumerate().filter(|(_, argument)| !matches!(argument.ty, Ty::Function(_)))
        {
            if let Some(parameter) = self.parameter_for(&hit, index, argument) {
                self.infer(&parameter, &argument.ty, &mut hit.given);
            }
        }
        Some((hit, is_sure))
    }

    /// The type that a function returns, as it is written or else by its `return`s.
    pub(super) fn result_of(&self, function: Def) -> Ty {
        let (symbol, of) = (self.symbol(function), |term| self.type_of(function.file, term));
        if symbol.ty.is_some() { of(symbol.ty) } else { Ty::either(symbol.head().results.iter().map(|&term| of(term))) }
    }

    pub(super) fn result_of_call(&self, file: FileId, call: TermId) -> Ty {
        let (Term::Call(callee, _) | Term::New(callee, _)) = self.of(file)[call] else { return Ty::Unknown };
        let (is_new, callee) = (matches!(self.of(file)[call], Term::New(..)), self.type_of(file, callee));
        let made = callee.alternatives().iter().find(|one| matches!(one, Ty::Type(..)));
        match (made.unwrap_or(&callee), self.callee(file, call)) {
            (Ty::Type(def, written), chosen) if written.is_empty() && self.symbol(*def).sort == Sort::Type => self
                .constructed(*def, chosen.map_or_else(|| self.given_by_fields(file, *def, call), |(hit, _)| hit.given)),
            (Ty::Type(..), _) => self.instance(made.unwrap_or(&callee).clone()),
            (Ty::Function(hits), _) if is_new => Ty::Value(hits[0].def, Types::default()),
            (_, Some((hit, _))) => self.result_with(hit, &self.arguments(file, call)),
            // An enum's constant with a payload, or the type around a method.
            (Ty::Value(def, _), None) if self.symbol(*def).has(Flag::Enum) => {
                self.constructed(*def, self.given_by_variant(file, call))
            }
            (Ty::Variable(def), None) if self.symbol(*def).sort == Sort::Type => callee.clone(),
            (Ty::Value(..), None) if is_new || self.rules(file).scoping.capitals_match => callee.clone(),
            (Ty::Outside(name), _) if is_new => Ty::Outside(*name),
            (Ty::Outside(_) | Ty::Package(_), _) => Ty::OUTSIDE,
            _ => Ty::Unknown,
        }
    }

    /// A value of a type, with the arguments that its construction shows.
    fn constructed(&self, def: Def, given: Given) -> Ty {
        let parameters = self.symbol(def).head().type_parameters.iter();
        Ty::Value(
            def,
            parameters.map(|&symbol| given.get(Def { symbol, ..def }).cloned().unwrap_or_default()).collect(),
        )
    }

    fn given_by_fields(&self, file: FileId, def: Def, call: TermId) -> Given {
        let mut given = Given::default();
        if !self.symbol(def).parameters().is_empty() {
            for (index, argument) in self.arguments(file, call).iter().enumerate() {
                self.infer(&self.parameter_type(&Hit::of(def), index).unwrap_or_default(), &argument.ty, &mut given);
            }
        }
        given
    }

    fn given_by_variant(&self, file: FileId, call: TermId) -> Given {
        let summary = self.of(file);
        if let Term::Call(callee, _) = summary[call]
            && let Term::Name(id) | Term::Member(_, id) = summary[callee]
            && let Found::Declared(hits, _) = self.find(file, id)
        {
            return self.given_by_fields(file, hits[0].def, call);
        }
        Given::default()
    }

    /// What a chosen function returns, once the functions among its arguments have said their part.
    fn result_with(&self, mut hit: Hit, arguments: &[Argument]) -> Ty {
        let result = self.result_of(hit.def);
        if matches!(result, Ty::Outside(_) | Ty::Unknown) {
            let is_outside = self.is_prelude(hit.def.file) && !result.is_known();
            return if is_outside { Ty::OUTSIDE } else { result };
        }
        for (index, argument) in arguments.iter().enumerate() {
            if let Ty::Function(given) = &argument.ty
                && let Some(parameter) = self.parameter_for(&hit, index, argument)
            {
                match self.signature(&parameter).filter(
                    |_| !matches!(parameter, Ty::Variable(def) if self.symbol(def).head().supertypes.is_empty()),
                ) {
                    Some(wanted) => {
                        let result = |hits: &Hits| hits[0].given.apply(&self.result_of(hits[0].def));
                        self.infer(&result(&wanted), &result(given), &mut hit.given);
                    }
                    None => self.infer(&parameter, &argument.ty, &mut hit.given),
                }
            }
        }
        // A parameter of its own that nothing gave is its default, or as good as its bound.
        for &symbol in &self.symbol(hit.def).head().type_parameters {
            let (variable, parameter) = (Def { symbol, ..hit.def }, &self.of(hit.def.file)[symbol]);
            let bound = parameter.value.or(parameter.head().supertypes.first().copied().unwrap_or_default());
            let is_outside = self.is_prelude(hit.def.file);
            let ty = if bound.is_some() {
                self.type_of(hit.def.file, bound)
            } else if is_outside {
                Ty::OUTSIDE
            } else {
                Ty::Unknown
            };
            hit.given.set(variable, ty);
        }
        hit.given.apply(&result)
    }

    /// What a function's decorators make of it, if that is a value of one of the program's types.
    pub(super) fn decorated(&self, function: Def) -> Ty {
        let file = function.file;
        let plain = Ty::Function(Rc::new(Hits::from_elem(Hit::of(function), 1)));
        self.symbol(function).head().decorators.iter().rev().fold(plain, |value, &decorator| {
            let (decorator, arguments) = (
                self.type_of(file, decorator),
                [Argument { name: Word::NONE, ty: value.clone(), is_spread: false, is_trailing: false }],
            );
            let result = match decorator {
                Ty::Type(..) => self.instance(decorator),
                _ => {
                    let chosen =
                        self.callable(file, &decorator, false).and_then(|hits| self.call_with(file, &hits, &arguments));
                    chosen.map(|(hit, _)| self.result_with(hit, &arguments)).unwrap_or_default()
                }
            };
            let is_own = |ty: &&Ty| matches!(ty, Ty::Value(def, _) if !self.is_prelude(def.file));
            result.alternatives().iter().find(is_own).cloned().unwrap_or(value)
        })
    }

    /// The type that the argument at an index of a call must have.
    pub(super) fn expected_argument(&self, file: FileId, call: TermId, index: usize) -> Ty {
        let summary = self.of(file);
        let (Term::Call(callee, list) | Term::New(callee, list)) = summary[call] else { return Ty::Unknown };
        let name = match summary.list(list).get(index).map(|&term| summary[term]) {
            Some(Term::Keyword(name, _)) => name,
            _ => Word::NONE,
        };
        let is_trailing = summary.list(list).get(index).is_some_and(|&term| self.is_trailing(file, list, term));
        match self.callee(file, call) {
            Some((hit, _)) => self
                .parameter_for(&hit, index, &Argument { name, ty: Ty::Unknown, is_spread: false, is_trailing })
                .unwrap_or_default(),
            None if matches!(self.type_of(file, callee), Ty::Outside(_) | Ty::Package(_)) => Ty::OUTSIDE,
            None => Ty::Unknown,
        }
    }

    /// The `this` that its place gives a function with no name.
    pub(super) fn expected_receiver(&self, function: Def) -> Option<Ty> {
        let hits = self.signature(&self.type_of(function.file, self.symbol(function).head().expected))?;
        Some(hits[0].given.apply(&self.extended_type(hits[0].def)?))
    }

    /// The type of a parameter of a function with no name, by what the function's place asks.
    pub(super) fn expected_parameter(&self, function: Def, index: usize) -> Ty {
        let expected = self.type_of(function.file, self.symbol(function).head().expected);
        match self.signature(&expected) {
            Some(hits) => self.parameter_type(&hits[0], index + self.receivers(&hits[0])).unwrap_or_default(),
            None if matches!(expected, Ty::Outside(_)) => Ty::OUTSIDE,
            None => Ty::Unknown,
        }
    }
}
