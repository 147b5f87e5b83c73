//! The members of a type: its own, those that extensions give it, and those that it inherits.

use std::rc::Rc;

use treering_syntax::{Assigning, ModuleSystem};

use super::resolver::Resolver;
use super::types::{Def, FileId, Found, Given, Hit, Hits, Ty, Types};
use crate::summary::{Flag, ScopeSort, Seen, Sort, Space};
use crate::word::Word;

/// The most types that one type's members come from.
const ANCESTORS: usize = 64;

impl Resolver<'_> {
    /// What `owner.name` means in a file.
    pub(super) fn member(&self, file: FileId, owner: &Ty, name: Word, space: Space) -> Found {
        if name.is_among(self.rules(file).typing.transparent) {
            return Found::Place(self.instance_of_function(owner));
        }
        let is_constructor = (space == Space::Call && name.is_among(self.rules(file).scoping.constructors))
            || (self.is_made(file, owner, name) && self.declared_member(file, owner, name, space).is_none());
        let name = if is_constructor { Word::CONSTRUCTOR } else { name };
        self.declared_member(file, owner, name, space).unwrap_or_else(|| match owner {
            Ty::Package(path) => {
                self.in_prelude(file, name, space).unwrap_or(Found::Place(Ty::Package(path.join(name))))
            }
            Ty::Unknown | Ty::Null | Ty::Module(_) | Ty::Folder(_) => Found::Unknown,
            Ty::Function(hits) if self.rules(file).typing.is_dynamic && !self.is_prelude(hits[0].def.file) => {
                Found::Unknown
            }
            // What a type of the program lacks, it may get in ways that only running it shows.
            _ if self.is_closed(owner) => Found::Unknown,
            _ => Found::OUTSIDE,
        })
    }

    /// Whether a member makes a value of its owner, as `new` does.
    pub(super) fn is_made(&self, file: FileId, owner: &Ty, name: Word) -> bool {
        matches!(owner, Ty::Type(..)) && name != Word::NONE && name == Word::of(self.rules(file).typing.maker)
    }

    fn instance_of_function(&self, owner: &Ty) -> Ty {
        match owner {
            Ty::Function(hits) => Ty::Value(hits[0].def, Types::default()),
            other => self.instance(other.clone()),
        }
    }

    /// Whether a type and all that it extends are the program's own.
    fn is_closed(&self, owner: &Ty) -> bool {
        let is_own = |ty: &Ty| match ty {
            Ty::Value(def, _) | Ty::Type(def, _) | Ty::Variable(def) => !self.is_prelude(def.file),
            _ => false,
        };
        let is_closed = |(def, _): &(Def, Given)| {
            let mut written = self.symbol(*def).head().supertypes.iter();
            self.is_prelude(def.file) || written.all(|&term| is_own(&self.type_of(def.file, term)))
        };
        owner.alternatives().iter().any(|one| is_own(one) && self.lineage(one).iter().all(is_closed))
    }

    /// The same, if any file declares it.
    pub(super) fn declared_member(&self, file: FileId, owner: &Ty, name: Word, space: Space) -> Option<Found> {
        match owner {
            Ty::Unknown | Ty::Null | Ty::Tuple(_) => None,
            // Among only some files, a type may have its methods here and its declaration elsewhere.
            Ty::Outside(own) if self.has_methods_here(file, *own) => {
                let (summary, extensions) = (self.of(file), &self.of(file).extensions[own]);
                Found::among(
                    file,
                    extensions
                        .iter()
                        .filter_map(|&id| summary[id].inner)
                        .flat_map(|inner| summary.suiting(inner, name, space)),
                )
            }
            Ty::Outside(primitive) => {
                let class = self.rules(file).typing.boxes.iter().find(|pair| Word::of(pair.0) == *primitive);
                let boxed = class.map(|pair| self.built_in(file, Word::of(pair.1), Types::default()));
                match boxed.filter(|boxed| matches!(boxed, Ty::Value(..))) {
                    Some(boxed) => self.inherited(file, &boxed, name, space, false),
                    None => self
                        .inherited(file, &self.top(file)?, name, space, false)
                        .filter(|_| self.rules(file).scoping.calls_apart),
                }
            }
            Ty::Package(path) => self.in_package(file, *path, name, space).or_else(|| {
                // A macro may open a namespace, so that its declarations seem to lie in none.
                let may_be_opened = self.rules(file).modules.system == ModuleSystem::Global
                    && self.in_prelude(file, name, space).is_none()
                    && *path != Word::NONE.join(Word::of(self.rules(file).modules.standard));
                may_be_opened.then(|| self.in_package(file, Word::NONE, name, space))?.map(Found::doubted)
            }),
            Ty::Folder(folder) => self.in_folder(file, *folder, name, space),
            Ty::Module(module) => self.in_module(*module, name, space),
            Ty::Either(all) => all.iter().find_map(|one| self.declared_member(file, one, name, space)),
            Ty::Function(_) => self.inherited(file, &self.instance_of_function(owner), name, space, true),
            Ty::Type(def, _) if self.symbol(*def).sort == Sort::Namespace => self.in_namespace(*def, name, space),
            Ty::Type(def, _) if self.symbol(*def).sort == Sort::Alias => {
                self.step(|| self.declared_member(file, &self.instance(owner.clone()), name, space))?
            }
            Ty::Type(..) | Ty::Value(..) | Ty::Variable(_) => self
                .inherited(file, owner, name, space, matches!(owner, Ty::Type(..)))
                .or_else(|| self.dereferenced(file, owner, name, space))
                .or_else(|| self.spread_member(file, owner, name, space)),
        }
    }

    pub(super) fn has_methods_here(&self, file: FileId, name: Word) -> bool {
        !self.files.is_whole() && name != Word::NONE && self.of(file).extensions.contains_key(&name)
    }

    /// A member of a module that was spread into an object.
    fn spread_member(&self, file: FileId, owner: &Ty, name: Word, space: Space) -> Option<Found> {
        let is_object = matches!(owner, Ty::Value(def, _) if self.symbol(*def).name == Word::NONE);
        let mut spread =
            is_object.then(|| self.supertypes(owner))?.into_iter().filter(|above| matches!(above, Ty::Module(_)));
        spread.find_map(|module| self.declared_member(file, &module, name, space))
    }

    /// A member of what a value points to.
    fn dereferenced(&self, file: FileId, owner: &Ty, name: Word, space: Space) -> Option<Found> {
        let is_plain = !name.is_among(&["__deref__", "__other__"]) && !name.is_among(self.rules(file).typing.derefs);
        let mut ways = ["__deref__"].iter().chain(self.rules(file).typing.derefs).filter(|_| is_plain);
        if let Some(inner) = ways.find_map(|way| self.through(file, owner, way)).filter(|inner| inner != owner) {
            return self.step(|| self.declared_member(file, &inner, name, space))?;
        }
        let is_table = is_plain && matches!(owner, Ty::Value(def, _) if self.is_prelude(def.file));
        is_table.then(|| self.through(file, owner, "__other__").map(Found::Place))?
    }

    pub(super) fn top(&self, file: FileId) -> Option<Ty> {
        let name = Some(self.rules(file).typing.top).filter(|name| !name.is_empty())?;
        Some(self.built_in(file, Word::of(name), Types::default()))
    }

    /// The types that a type extends directly.
    pub(super) fn supertypes(&self, ty: &Ty) -> Vec<Ty> {
        let (def, given) = match ty {
            Ty::Value(def, arguments) | Ty::Type(def, arguments) => (*def, self.given_for(*def, arguments)),
            Ty::Variable(def) if self.symbol(*def).sort == Sort::Type => return vec![self.own_value(*def)],
            Ty::Variable(def) => (*def, Given::default()),
            _ => return Vec::new(),
        };
        let (symbol, of) = (self.symbol(def), |file, term| self.instance(self.type_of(file, term)));
        let mut all = Vec::from_iter(symbol.head().supertypes.iter().map(|&term| given.apply(&of(def.file, term))));
        for part in self.other_parts(def) {
            all.extend(self.symbol(part).head().supertypes.iter().map(|&term| of(part.file, term)));
        }
        if symbol.has(Flag::Enum) {
            all.push(self.built_in(def.file, Word::of("Enum"), [ty.clone()].into_iter().collect()));
        }
        for &extension in self.extensions(def).iter() {
            let traits = &self.symbol(extension).head().supertypes;
            let given = if traits.is_empty() { Given::default() } else { self.given_in(extension, ty) };
            all.extend(traits.iter().map(|&term| given.apply(&of(extension.file, term))));
        }
        all
    }

    /// A type's declaration and all that it extends, the nearest first, each with what its parameters stand for.
    pub(super) fn lineage(&self, ty: &Ty) -> Vec<(Def, Given)> {
        let mut found = Vec::new();
        self.ascend(ty, |def, ancestor| {
            found.push((def, self.given_at(def, ancestor, ty)));
            false
        });
        found
    }

    /// Visits a type and those that it extends, the nearest first and classes before interfaces, until `visit` has enough.
    pub(super) fn ascend(&self, ty: &Ty, mut visit: impl FnMut(Def, &Ty) -> bool) {
        let (mut waiting, mut seen) = (vec![ty.clone()], Vec::new());
        while !waiting.is_empty() && seen.len() < ANCESTORS {
            let is_class = |ty: &Ty| !matches!(ty, Ty::Value(def, _) if self.symbol(*def).has(Flag::Interface));
            match waiting.remove(waiting.iter().position(is_class).unwrap_or(0)) {
                Ty::Either(all) => waiting.extend(all.iter().cloned()),
                Ty::Variable(def) if self.symbol(def).sort == Sort::Type => waiting.push(self.own_value(def)),
                Ty::Function(hits) if self.symbol(hits[0].def).name != Word::NONE => {
                    waiting.push(Ty::Value(hits[0].def, Types::default()))
                }
                ref one @ (Ty::Value(def, _) | Ty::Type(def, _) | Ty::Variable(def)) if !seen.contains(&def) => {
                    seen.push(def);
                    if visit(def, one) {
                        return;
                    }
                    waiting.extend(self.supertypes(one));
                }
                _ => {}
            }
        }
    }

    /// What the parameters of one of a receiver's ancestors stand for, its own type among them.
    fn given_at(&self, def: Def, ancestor: &Ty, receiver: &Ty) -> Given {
        let mut given = match ancestor {
            Ty::Value(_, arguments) | Ty::Type(_, arguments)
                if !arguments.is_empty() || matches!(ancestor, Ty::Value(..)) =>
            {
                self.given_for(def, arguments)
            }
            _ => Given::default(),
        };
        if !self.rules(def.file).scoping.calls_apart {
            given.set(def, self.instance(receiver.clone()));
        }
        given
    }

    /// What an extension's parameters stand for in a value of its type.
    fn given_in(&self, extension: Def, receiver: &Ty) -> Given {
        let mut given = Given::default();
        self.infer(
            &self.type_of(extension.file, self.symbol(extension).value),
            &self.instance(receiver.clone()),
            &mut given,
        );
        given
    }

    /// The methods of its type's supertypes that a method takes the place of. A call of those may reach it.
    pub fn overridden(&self, method: Def) -> Vec<Def> {
        let (symbol, file) = (self.symbol(method), method.file);
        let in_type = matches!(self.of(file)[symbol.scope].sort, ScopeSort::Type | ScopeSort::Extension);
        if symbol.sort != Sort::Function || !in_type || symbol.name == Word::CONSTRUCTOR {
            return Vec::new();
        }
        let above = Ty::either(self.supertypes(&self.this(file, symbol.scope, false)));
        let Some(Found::Declared(hits, _)) = self.inherited(file, &above, symbol.name, Space::Call, false) else {
            return Vec::new();
        };
        let is_alike = |hit: &&Hit| {
            let takes_same = |at: usize| match (self.parameter_type(hit, at), self.parameter_type(&Hit::of(method), at))
            {
                (Some(Ty::Value(a, _)), Some(Ty::Value(b, _))) => a == b,
                (Some(Ty::Variable(_)), Some(_)) => true,
                (theirs, own) => theirs == own,
            };
            !self.of(file).language.overloads || (0..=symbol.parameters().len()).all(takes_same)
        };
        hits.iter()
            .filter(is_alike)
            .map(|hit| hit.def)
            .filter(|def| !self.is_prelude(def.file) && *def != method)
            .collect()
    }

    /// The declaration that an extension adds to.
    pub(super) fn extended(&self, extension: Def) -> Option<Def> {
        match self.instance_of_function(&self.type_of(extension.file, self.symbol(extension).value)).alternatives() {
            [Ty::Value(def, _) | Ty::Variable(def), ..] => Some(*def),
            _ => None,
        }
    }

    /// The extensions that name a type, in any file that may have some.
    pub(super) fn extensions(&self, def: Def) -> Rc<[Def]> {
        let (symbol, rules) = (self.symbol(def), self.rules(def.file));
        if symbol.sort != Sort::Type
            || rules.scoping.assigning != Assigning::Nothing
            || matches!(rules.modules.system, ModuleSystem::Packages | ModuleSystem::Named)
        {
            return Rc::default();
        }
        self.once(
            |known| &mut known.extensions,
            (def, Rc::default()),
            || {
                let in_file = |file: FileId| {
                    let own = self.of(file).extensions.get(&symbol.name).into_iter().flatten();
                    own.map(move |&symbol| Def { file, symbol })
                };
                let named: Vec<_> = match rules.modules.system {
                    _ if self.is_prelude(def.file) => in_file(def.file).collect(),
                    ModuleSystem::Folders => self.siblings(def.file).into_iter().flat_map(in_file).collect(),
                    _ => self.index(def.file).extensions.get(&symbol.name).cloned().unwrap_or_default(),
                };
                named.into_iter().filter(|&extension| self.extended(extension) == Some(def)).collect()
            },
        )
    }

    /// The members of a name that assignments in a file give to what `is_owner` passes.
    pub(super) fn assigned(&self, file: FileId, name: Word, is_owner: impl Fn(Def) -> bool) -> Vec<Def> {
        /// The most assignments to members of one name that are looked at.
        const MOST: usize = 64;
        let summary = self.of(file);
        let members = summary.attached.get(&name).into_iter().flatten().take(MOST).map(|&symbol| Def { file, symbol });
        members
            .filter(|member| {
                summary[summary[member.symbol].scope].owner.is_some_and(|symbol| is_owner(Def { file, symbol }))
            })
            .collect()
    }

    /// The members of a name that one type declares or is given.
    fn own_members(&self, def: Def, ancestor: &Ty, name: Word, space: Space) -> Hits {
        let (summary, symbol) = (self.of(def.file), self.symbol(def));
        let mut hits = Hits::new();
        if let Some(Found::Declared(all, _)) = self.in_parts(def, name, space) {
            hits = all;
        } else if let Some(inner) = symbol.inner.filter(|&inner| summary[inner].sort == ScopeSort::Type) {
            let mut symbols = summary.suiting(inner, name, space);
            if symbols.len() > 1
                && summary.rules().scoping.assigning == Assigning::Local
                && summary[symbols[0]].sort == Sort::Function
            {
                symbols.rotate_right(1);
            }
            if let Some(Found::Declared(own, _)) = self.followed(def.file, Seen { symbols, is_early: false }, space) {
                hits = own;
            }
        }
        for &extension in self.extensions(def).iter() {
            let members = self.symbol(extension).inner.map(|inner| self.of(extension.file).suiting(inner, name, space));
            for symbol in members.into_iter().flatten() {
                hits.push(Hit { given: self.given_in(extension, ancestor), ..Hit::of(Def { symbol, ..extension }) });
            }
        }
        let best = hits.iter().map(|hit| self.of(hit.def.file).suits(self.symbol(hit.def), space)).max();
        hits.retain(|hit| Some(self.of(hit.def.file).suits(self.symbol(hit.def), space)) == best);
        hits
    }

    /// The members of a name that a type has, its own or inherited. `is_unbound` says that it is named as a type.
    pub(super) fn inherited(
        &self,
        file: FileId,
        owner: &Ty,
        name: Word,
        space: Space,
        is_unbound: bool,
    ) -> Option<Found> {
        let (rules, mut hits, mut assigned) = (self.rules(file), Hits::new(), Hits::new());
        let gathers = self.of(file).has_inherited_overloads() && space == Space::Call && name != Word::CONSTRUCTOR;
        let mut visit = |def: Def, ancestor: &Ty| {
            let mut own = self.own_members(def, ancestor, name, space);
            if rules.typing.calls_bare {
                own.sort_by_key(|hit| self.symbol(hit.def).has(Flag::Static) != is_unbound);
                own.retain(|hit| is_unbound || !self.symbol(hit.def).has(Flag::Static));
            }
            let mut more = Vec::new();
            if rules.scoping.assigning != Assigning::Nothing
                && !self.symbol(def).has(Flag::Interface)
                && !self.is_prelude(def.file)
            {
                // What a file assigns to another file's type counts in that file alone.
                for home in [Some(def.file), Some(file).filter(|&file| file != def.file)].into_iter().flatten() {
                    more.extend(self.assigned(home, name, |extension| {
                        self.extended(extension).is_some_and(|own| self.is_one_type(own, def))
                    }));
                }
            }
            if own.is_empty() && more.is_empty() {
                return false;
            }
            let given = self.given_at(def, ancestor, owner);
            let with = |mut hit: Hit| {
                given.pairs().iter().for_each(|(variable, ty)| hit.given.set(*variable, ty.clone()));
                Hit { is_unbound, ..hit }
            };
            // A class that only assigns to a member does not declare it, if one that it extends does.
            let is_written = |def: &Def| {
                let symbol = self.symbol(*def);
                !symbol.has(Flag::Assigned)
                    || symbol.ty.is_some()
                    || (rules.typing.is_dynamic && symbol.role.is_declaration())
            };
            hits.extend(
                own.into_iter().chain(more.iter().filter(|def| is_written(def)).map(|&def| Hit::of(def))).map(with),
            );
            let later = assigned.len();
            assigned.extend(more.iter().filter(|def| !is_written(def)).map(|&def| with(Hit::of(def))));
            assigned.rotate_left(later);
            !hits.is_empty() && !gathers
        };
        let mut is_done = false;
        self.ascend(owner, |def, ancestor| {
            is_done = visit(def, ancestor);
            is_done
        });
        if !is_done && let Some(top @ Ty::Value(def, _)) = self.top(file) {
            visit(def, &top);
        }
        hits.extend(assigned);
        (!hits.is_empty()).then_some(Found::Declared(hits, true))
    }
}
