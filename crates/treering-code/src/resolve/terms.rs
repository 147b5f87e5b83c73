//! The type of each term and each symbol.

use std::rc::Rc;

use super::resolver::Resolver;
use super::types::{Def, FileId, Found, Given, Hit, Hits, Ty, Types};
use crate::summary::{Flag, List, ScopeId, ScopeSort, Sort, Space, Term, TermId};
use crate::word::Word;

impl Resolver<'_> {
    fn known(&self, file: FileId, term: TermId) -> Option<Ty> {
        self.known.borrow().terms[file.0 as usize].get(term.0 as usize)?.clone()
    }

    fn remember(&self, file: FileId, term: TermId, ty: Ty) {
        let terms = &mut self.known.borrow_mut().terms[file.0 as usize];
        terms.resize(self.of(file).terms.len(), None);
        terms[term.0 as usize] = Some(ty);
    }

    /// Forgets the types of a file's terms. Those of its symbols stay.
    pub fn release(&self, file: FileId) {
        self.known.borrow_mut().terms[file.0 as usize] = Vec::new();
    }

    pub(super) fn type_of(&self, file: FileId, term: TermId) -> Ty {
        if let Some(ty) = if term.is_some() { self.known(file, term) } else { Some(Ty::Unknown) } {
            return ty;
        }
        // A chain of calls is worked out from its start, so that its length takes no depth.
        let summary = self.of(file);
        let before = |&term: &TermId| match summary[term] {
            Term::Member(of, _) | Term::Call(of, _) | Term::Through(of, _) | Term::Applied(of, _) | Term::Same(of) => {
                Some(of)
            }
            Term::Sum(all) | Term::Either(all) => summary.list(all).first().copied(),
            _ => None,
        };
        let is_open = |term: &TermId| term.is_some() && self.known(file, *term).is_none();
        let chain = smallvec::SmallVec::<[_; 8]>::from_iter(std::iter::successors(Some(term), |term| {
            before(term).filter(is_open)
        }));
        let worked_out = self.step(|| {
            for &link in chain.iter().rev().filter(|link| is_open(link)) {
                self.remember(file, link, Ty::Unknown);
                self.remember(file, link, self.work_out(file, link));
            }
        });
        worked_out.and_then(|()| self.known(file, term)).unwrap_or_default()
    }

    pub(super) fn types_of(&self, file: FileId, list: List) -> impl Iterator<Item = Ty> {
        self.of(file).list(list).iter().map(move |&term| self.type_of(file, term))
    }

    fn work_out(&self, file: FileId, term: TermId) -> Ty {
        let (summary, of) = (self.of(file), |term| self.type_of(file, term));
        match summary[term] {
            Term::Unknown | Term::Spread => Ty::Unknown,
            Term::Null => Ty::Null,
            Term::Named(name) => self.built_in(file, name, Types::default()),
            Term::Name(id) | Term::Member(_, id) | Term::Key(_, id) => {
                let (used, is_bare) = (&summary[id], summary.rules().typing.calls_bare);
                let owner = || match summary[term] {
                    Term::Member(owner, _) => of(owner),
                    _ => self.own_object(file, used.scope),
                };
                match is_bare.then(owner).filter(|owner| self.is_made(file, owner, used.name)) {
                    Some(made) if used.call.is_some() => made,
                    Some(made) => self.instance(made),
                    None => match self.type_found(self.find(file, id)) {
                        Ty::Function(hits) if is_bare && !used.call.is_some() => self.result_of(hits[0].def),
                        ty if used.space == Space::Type => self.instance(ty),
                        ty => ty,
                    },
                }
            }
            Term::Field(owner, name) => self.type_found(self.member(file, &of(owner), name, Space::Value)),
            Term::Call(..) | Term::New(..) => self.result_of_call(file, term),
            Term::Keyword(_, value) | Term::Same(value) => of(value),
            Term::Either(all) => Ty::either(self.types_of(file, all)),
            Term::Through(owner, members) => {
                let owner = of(owner);
                let is_plain = !owner.is_known() || !members[0].starts_with("__index");
                let found = members.iter().find_map(|name| self.through(file, &owner, name));
                found.unwrap_or_else(|| {
                    if is_plain || matches!(owner, Ty::Function(_) | Ty::Type(..)) { owner } else { self.lost(&owner) }
                })
            }
            Term::Element(owner, name) => {
                let owner = of(owner);
                self.through(file, &owner, name)
                    .unwrap_or_else(|| if name == "__enter__" { owner } else { self.lost(&owner) })
            }
            Term::Applied(base, arguments) => self.applied(file, base, self.types_of(file, arguments).collect()),
            Term::Instance(ty) => self.instance(of(ty)),
            Term::Built(name, arguments) => self.built_in(file, name, self.types_of(file, arguments).collect()),
            Term::Tuple(all) if summary.list(all).len() == 1 => of(summary.list(all)[0]),
            Term::Tuple(all) => Ty::Tuple(self.types_of(file, all).collect()),
            Term::Nth(whole, index) => self.nth(file, &of(whole), index as usize),
            Term::Payload(variant, whole, index) => self.payload(file, variant, &of(whole), index as usize),
            Term::Sum(all) => self.sum(file, self.types_of(file, all).collect()),
            Term::Symbol(symbol) => match self.type_of_hit(&Hit::of(Def { file, symbol })) {
                Ty::Type(def, _) if !summary[symbol].has(Flag::Constant) => self.own_value(def),
                ty => ty,
            },
            Term::This(scope) => self.own_object(file, scope),
            Term::Receiver(symbol) => self.expected_receiver(Def { file, symbol }).unwrap_or_default(),
            Term::Super(scope) => Ty::either(self.supertypes(&self.this(file, scope, true))),
            Term::OwnType(scope) => match self.this(file, scope, false) {
                Ty::Value(def, _)
                    if self.symbol(def).inner.is_some_and(|inner| summary.around(scope).any(|up| up == inner)) =>
                {
                    Ty::Variable(def)
                }
                ty => ty,
            },
            Term::Source(index) => self.module(file, &summary.sources[index as usize].0),
            Term::Root => self.root(file),
            Term::OwnModule => Ty::Module(file),
            Term::Submodule(symbol) => self.submodule(Def { file, symbol }),
            Term::Argument(call, index) => self.expected_argument(file, call, index as usize),
            Term::Expected(symbol, index) => self.expected_parameter(Def { file, symbol }, index as usize),
            Term::Entry(whole, index) => self.entry(file, &of(whole), index as usize),
        }
    }

    /// What is known of something that was taken from a value in an unknown way.
    fn lost(&self, whole: &Ty) -> Ty {
        if matches!(whole, Ty::Outside(_) | Ty::Package(_)) { Ty::OUTSIDE } else { Ty::Unknown }
    }

    /// A value of the prelude's type with this name, or else of a primitive.
    pub(super) fn built_in(&self, file: FileId, name: Word, arguments: Types) -> Ty {
        let found = self.prelude(file).and_then(|prelude| {
            Some(Def { file: prelude, symbol: *self.of(prelude).suiting(ScopeId::FILE, name, Space::Type).first()? })
        });
        found
            .filter(|&def| self.symbol(def).sort == Sort::Type)
            .map_or(Ty::Outside(name), |def| Ty::Value(def, arguments))
    }

    /// A value of a type, as the type's own code sees it.
    pub(super) fn own_value(&self, def: Def) -> Ty {
        Ty::Value(
            def,
            self.symbol(def).head().type_parameters.iter().map(|&symbol| Ty::Variable(Def { symbol, ..def })).collect(),
        )
    }

    /// A value of what a name in a type denotes.
    pub(super) fn instance(&self, ty: Ty) -> Ty {
        match ty {
            Ty::Type(def, arguments) if self.symbol(def).sort == Sort::Alias => {
                self.given_for(def, &arguments).apply(&self.type_of(def.file, self.symbol(def).ty))
            }
            Ty::Type(def, arguments) => Ty::Value(def, arguments),
            Ty::Either(all) => Ty::either(all.iter().map(|one| self.instance(one.clone()))),
            Ty::Package(name) => Ty::Outside(name),
            other => other,
        }
    }

    /// What a declaration's type parameters stand for, given its arguments. One that is left out has its default.
    pub(super) fn given_for(&self, def: Def, arguments: &[Ty]) -> Given {
        let mut given = Given::default();
        for (index, &symbol) in self.symbol(def).head().type_parameters.iter().enumerate() {
            let default = || given.apply(&self.type_of(def.file, self.of(def.file)[symbol].value));
            let ty = arguments.get(index).cloned().unwrap_or_else(default);
            // With nothing known of it, a parameter is as good as its bound.
            if ty.is_known() {
                given.set(Def { symbol, ..def }, ty);
            }
        }
        given
    }

    fn applied(&self, file: FileId, base: TermId, arguments: Types) -> Ty {
        let (summary, typing) = (self.of(file), &self.rules(file).typing);
        let name = match summary[base] {
            Term::Name(id) | Term::Member(_, id) => summary[id].name,
            _ => Word::NONE,
        };
        match self.type_of(file, base) {
            Ty::Type(def, _) => Ty::Type(def, arguments),
            Ty::Outside(_) | Ty::Package(_) if name.is_among(typing.wrappers) => {
                Ty::either(arguments.iter().take(if name == Word::of("Union") { usize::MAX } else { 1 }).cloned())
            }
            Ty::Function(hits) => {
                let with = |hit: &Hit| {
                    let mut given = hit.given.clone();
                    let parameters = self.symbol(hit.def).head().type_parameters.iter().zip(arguments.iter());
                    parameters.for_each(|(&symbol, ty)| given.set(Def { symbol, ..hit.def }, ty.clone()));
                    Hit { given, ..hit.clone() }
                };
                Ty::Function(Rc::new(hits.iter().map(with).collect()))
            }
            other => other,
        }
    }

    pub(super) fn type_found(&self, found: Found) -> Ty {
        let hits = match found {
            Found::Declared(hits, _) => hits,
            Found::Place(ty) => return ty,
            Found::Unknown => return Ty::Unknown,
        };
        let is_function = |hit: &Hit| self.symbol(hit.def).sort == Sort::Function;
        if let Some(getter) = hits.iter().find(|hit| self.symbol(hit.def).has(Flag::Getter)) {
            return getter.given.apply(&self.result_of(getter.def));
        }
        if is_function(&hits[0]) {
            let decorated = Some(self.type_of_symbol(hits[0].def)).filter(|ty| matches!(ty, Ty::Value(..)));
            return decorated
                .unwrap_or_else(|| Ty::Function(Rc::new(Hits::from_iter(hits.into_iter().filter(is_function)))));
        }
        // Declarations of one type add up, and of a variable's assignments the first that says something counts.
        if matches!(self.symbol(hits[0].def).sort, Sort::Type | Sort::Namespace)
            && hits.len() > 1
            && self.rules(hits[0].def.file).typing.merges_types
        {
            return Ty::either(hits.iter().map(|hit| self.type_of_hit(hit)));
        }
        let mut types = hits.iter().take(8).map(|hit| self.type_of_hit(hit));
        let first = types.next().unwrap_or_default();
        let is_telling = |ty: &Ty| ty.is_known() && *ty != Ty::OUTSIDE;
        if is_telling(&first) { first } else { types.find(is_telling).unwrap_or(first) }
    }

    pub(super) fn type_of_hit(&self, hit: &Hit) -> Ty {
        let symbol = self.symbol(hit.def);
        match symbol.sort {
            Sort::Function => Ty::Function(Rc::new(Hits::from_elem(hit.clone(), 1))),
            Sort::Type | Sort::Alias if !symbol.has(Flag::Constant) && hit.given.pairs().is_empty() => {
                Ty::Type(hit.def, Types::default())
            }
            Sort::Alias => hit.given.apply(&self.type_of(hit.def.file, symbol.ty)),
            Sort::Type if !symbol.has(Flag::Constant) => Ty::Type(hit.def, Types::default()),
            Sort::TypeParameter => Ty::Variable(hit.def),
            _ => hit.given.apply(&self.type_of_symbol(hit.def)),
        }
    }

    /// The type of a variable, a constant or a namespace, and that of a function as its decorators leave it.
    pub(super) fn type_of_symbol(&self, def: Def) -> Ty {
        let (summary, symbol, of) = (self.of(def.file), self.symbol(def), |term| self.type_of(def.file, term));
        if symbol.sort == Sort::Function && symbol.head().decorators.is_empty() {
            return Ty::Unknown;
        }
        let gathered = summary.rules().typing.gathered;
        self.once(
            |known| &mut known.symbols,
            (def, Ty::Unknown),
            || match symbol.sort {
                Sort::Function => self.decorated(def),
                Sort::Type => self.this(def.file, symbol.scope, false),
                Sort::Namespace => self.namespace(def),
                Sort::Import => self.type_found(self.follow_import(def, Space::Any)),
                _ if self.is_type_variable(def) => Ty::Variable(def),
                _ => match of(symbol.ty.or(symbol.value)) {
                    ty if symbol.has(Flag::Rest) && !gathered.is_empty() => {
                        self.built_in(def.file, Word::of(gathered), [ty].into_iter().collect())
                    }
                    // What is given members is a type of its own.
                    Ty::Unknown | Ty::Null | Ty::Outside(_)
                        if symbol.sort == Sort::Variable
                            && summary.rules().typing.is_dynamic
                            && summary.extensions.contains_key(&symbol.name) =>
                    {
                        Ty::Value(def, Types::default())
                    }
                    ty => ty,
                },
            },
        )
    }

    fn is_type_variable(&self, def: Def) -> bool {
        let (summary, makers) = (self.of(def.file), self.rules(def.file).typing.variables);
        let Term::Call(callee, _) = summary[self.symbol(def).value] else { return false };
        matches!(summary[callee], Term::Name(id) | Term::Member(_, id) if summary[id].name.is_among(makers))
    }

    /// What `this` is in a scope. In a method of a type itself, it may be that type.
    pub(super) fn own_object(&self, file: FileId, scope: ScopeId) -> Ty {
        let summary = self.of(file);
        let mut owners = summary.around(scope).filter_map(|own| Some(&summary[summary[own].owner?]));
        let is_static = summary.rules().typing.calls_bare
            && owners.find(|owner| owner.name != Word::NONE).is_some_and(|owner| owner.has(Flag::Static));
        match self.this(file, scope, true) {
            Ty::Value(def, _) if is_static => Ty::Type(def, Types::default()),
            value => value,
        }
    }

    /// The value of the type around a scope. With `is_this`, a function that has a `this` of its own hides those further out.
    pub(super) fn this(&self, file: FileId, scope: ScopeId, is_this: bool) -> Ty {
        let summary = self.of(file);
        let (mut is_in_method, is_free) = (false, summary.rules().typing.has_free_this);
        for scope in summary.around(scope) {
            let Some(symbol) = summary[scope].owner else { continue };
            let (owner, def) = (&summary[symbol], Def { file, symbol });
            match summary[scope].sort {
                // An object has a `this` only for its own methods.
                ScopeSort::Type if owner.name == Word::NONE && is_free && !is_in_method => {}
                ScopeSort::Type if owner.has(Flag::Constant) && !summary.has_inherited_overloads() => {}
                ScopeSort::Type => return self.own_value(def),
                ScopeSort::Extension
                    if matches!(summary[owner.value], Term::Receiver(_))
                        && !self.type_of(file, owner.value).is_known() => {}
                ScopeSort::Extension => return self.instance(self.type_of(file, owner.value)),
                ScopeSort::Function if is_this && is_free && owner.has(Flag::OwnsThis) => {
                    if summary[owner.scope].sort != ScopeSort::Type {
                        return self.bound_this(def);
                    }
                    is_in_method = true;
                }
                _ => {}
            }
        }
        Ty::Unknown
    }

    /// The `this` of a function outside any type: what it is assigned to a member of, or else what it constructs.
    fn bound_this(&self, function: Def) -> Ty {
        let summary = self.of(function.file);
        let own = &summary[function.symbol];
        let is_it = |term: TermId| matches!(summary[term], Term::Symbol(symbol) if symbol == function.symbol);
        let near = (function.symbol.0.saturating_sub(4)..function.symbol.0).map(|id| &summary.symbols[id as usize]);
        let holder =
            near.into_iter().find(|holder| is_it(holder.value) && summary[holder.scope].sort == ScopeSort::Extension);
        match holder {
            Some(holder) => self.this(function.file, holder.scope, false),
            None if own.name != Word::NONE => Ty::Value(function, Types::default()),
            None => Ty::Unknown,
        }
    }

    /// What a member that stands for syntax gives.
    pub(super) fn through(&self, file: FileId, owner: &Ty, name: &str) -> Option<Ty> {
        if let Ty::Tuple(all) = owner {
            return Some(Ty::either(all.iter().cloned()));
        }
        let found = Some(self.declared_member(file, owner, Word::of(name), Space::Any)?).filter(Found::is_declared)?;
        Some(match self.type_found(found) {
            Ty::Function(hits) => hits[0].given.apply(&self.result_of(hits[0].def)),
            ty => self.instance(ty),
        })
    }

    /// The type of the parameter or the positional field at an index.
    pub(super) fn parameter_type(&self, hit: &Hit, index: usize) -> Option<Ty> {
        let parameter = &self.of(hit.def.file)[*self.symbol(hit.def).parameters().get(index)?];
        Some(hit.given.apply(&self.type_of(hit.def.file, parameter.ty)))
    }

    fn nth(&self, file: FileId, whole: &Ty, index: usize) -> Ty {
        match whole {
            Ty::Tuple(all) => all.get(index).cloned().unwrap_or_default(),
            Ty::Either(all) => Ty::either(all.iter().map(|one| self.nth(file, one, index))),
            Ty::Variable(def) if self.symbol(*def).sort == Sort::Type => self.nth(file, &self.own_value(*def), index),
            Ty::Value(def, arguments) if !self.symbol(*def).parameters().is_empty() => self
                .parameter_type(&Hit { given: self.given_for(*def, arguments), ..Hit::of(*def) }, index)
                .unwrap_or_default(),
            // A second result, such as whether a key was there, says nothing of the first.
            _ if self.rules(file).typing.has_second_results => {
                if index == 0 {
                    whole.clone()
                } else {
                    self.lost(whole)
                }
            }
            _ => {
                let inner = || {
                    Some(self.nth(file, &self.through(file, whole, "__deref__").filter(|inner| inner != whole)?, index))
                };
                self.through(file, whole, "__item__").or_else(|| self.step(inner)?).unwrap_or_else(|| self.lost(whole))
            }
        }
    }

    fn payload(&self, file: FileId, variant: TermId, whole: &Ty, index: usize) -> Ty {
        let (Term::Name(id) | Term::Member(_, id)) = self.of(file)[variant] else {
            return self.nth(file, &self.type_of(file, variant), index);
        };
        let Found::Declared(hits, _) = self.find(file, id) else { return Ty::OUTSIDE };
        let given = match whole {
            Ty::Value(def, arguments) => self.given_for(*def, arguments),
            _ => Given::default(),
        };
        match self.parameter_type(&Hit { given, ..hits[0].clone() }, index) {
            Some(Ty::Variable(def)) if def.file != file => self.lost(whole),
            ty => ty.unwrap_or_default(),
        }
    }

    /// The type of the entry at an index of a literal.
    fn entry(&self, file: FileId, whole: &Ty, index: usize) -> Ty {
        let field = || {
            let with_members = self.lineage(whole).into_iter().map(|(def, _)| def);
            with_members.into_iter().find_map(|def| {
                let (summary, inner) = (self.of(def.file), self.symbol(def).inner?);
                let members = (def.symbol.0 as usize..summary.symbols.len()).take(256).map(|at| &summary.symbols[at]);
                let field = members.filter(|field| field.scope == inner && field.sort == Sort::Variable).nth(index)?;
                Some(self.type_of(def.file, field.ty))
            })
        };
        let is_flat = self.rules(file).typing.is_flat;
        self.through(file, whole, "__index__")
            .or_else(|| if is_flat { Some(whole.clone()) } else { field() })
            .unwrap_or_default()
    }

    fn sum(&self, file: FileId, operands: Vec<Ty>) -> Ty {
        let typing = &self.rules(file).typing;
        let string = self.built_in(file, Word::of(typing.string), Types::default());
        if operands.contains(&string) {
            return string;
        }
        let Some(numbers) = typing.widenings.first() else { return operands.into_iter().next().unwrap_or_default() };
        let rank = |ty: &Ty| {
            let name = self.unboxed(file, ty)?;
            Some(numbers.iter().position(|number| Word::of(number) == name).unwrap_or(0))
        };
        let widest =
            operands.iter().try_fold(numbers.iter().position(|&number| number == "int").unwrap_or(0), |widest, ty| {
                Some(widest.max(rank(ty)?))
            });
        match widest {
            Some(_) if operands[0] == Ty::Outside(Word::of(typing.boolean)) => operands[0].clone(),
            Some(widest) => Ty::Outside(Word::of(numbers[widest])),
            None if typing.is_structural => operands.into_iter().next().unwrap_or_default(),
            None => Ty::OUTSIDE,
        }
    }
}
