//! What a use means: by the scopes around it, or as a member of what stands before it.

use treering_syntax::{ModuleSystem, Sight};

use super::resolver::Resolver;
use super::types::{Def, FileId, Found, Hit, Hits, Ty};
use crate::summary::{Flag, Relation, ScopeId, ScopeSort, Seen, Sort, Space, SymbolId, Term, Use, UseId};
use crate::word::Word;

impl Resolver<'_> {
    pub(super) fn find(&self, file: FileId, id: UseId) -> Found {
        let (summary, used) = (self.of(file), &self.of(file)[id]);
        if summary.rules().modules.system != ModuleSystem::Named {
            return self.find_use(file, used);
        }
        let longer =
            summary.longer.get(&used.span.place).map(|&name| self.find_use(file, &Use { name, ..used.clone() }));
        let mut found = longer.filter(Found::is_declared).unwrap_or_else(|| self.find_use(file, used));
        if let Found::Declared(hits, _) = &mut found {
            // Namesakes differ by their type parameters, or by whether they are assigned to.
            let is_meant = |hit: &Hit| match self.symbol(hit.def) {
                ty if ty.sort == Sort::Type => ty.head().type_parameters.len() == usize::from(used.arity),
                own if used.arity > 0 => own.head().type_parameters.len() == usize::from(used.arity),
                own => own.has(Flag::Setter) == (used.relation == Relation::Write),
            };
            if hits.len() > 1 && hits.iter().any(is_meant) && (used.arity > 0 || !self.rules(file).scoping.calls_first)
            {
                hits.retain(|hit| is_meant(hit));
            }
        }
        found
    }

    fn find_use(&self, file: FileId, used: &Use) -> Found {
        let summary = self.of(file);
        match summary[used.term] {
            Term::Member(of, _) => {
                let owner = self.type_of(file, of);
                let mut found = self.member(file, &owner, used.name, used.space);
                if used.relation != Relation::Import {
                    found = self.or_extension(file, &owner, used, found);
                }
                match found {
                    Found::Place(Ty::Package(path)) if !used.is_lowercase && self.is_elsewhere(file, &owner, path) => {
                        Found::Place(Ty::Outside(used.name))
                    }
                    Found::Unknown if matches!(owner, Ty::Module(_)) => Found::Unknown,
                    Found::Unknown if !owner.is_known() || summary.rules().typing.is_dynamic => self.guess(file, used),
                    found => found,
                }
            }
            Term::Key(of, _) => {
                let owner = self.type_of(file, of);
                let is_table = self.through(file, &owner, "__index__").is_some();
                match if is_table { None } else { self.declared_member(file, &owner, used.name, used.space) } {
                    Some(found) => found,
                    None if is_table || summary.rules().scoping.calls_apart => self.plain(file, used),
                    None => self.member(file, &owner, used.name, used.space),
                }
            }
            _ => self.on_this(file, used, self.plain(file, used)),
        }
    }

    /// Whether a path in a package is no package of the program.
    fn is_elsewhere(&self, file: FileId, owner: &Ty, path: Word) -> bool {
        matches!(owner, Ty::Package(_))
            && self.rules(file).modules.system != ModuleSystem::Global
            && !self.is_package(file, path)
    }

    fn is_package(&self, file: FileId, path: Word) -> bool {
        self.is_named(file) && self.index(file).packages.contains(&path)
    }

    /// A variable of a function goes before the members of any `this`, and so does a constructor's parameter outside the methods.
    fn local(&self, file: FileId, used: &Use) -> Option<Found> {
        let summary = self.of(file);
        let is_local = |seen: &Seen| {
            matches!(summary[summary[seen.symbols[0]].scope].sort, ScopeSort::Block | ScopeSort::Function)
        };
        if let Some(seen) = summary.lookup(used).filter(is_local) {
            return self.followed(file, seen, used.space);
        }
        let is_outside_methods = |&scope: &ScopeId| {
            summary[scope].sort != ScopeSort::Function
                || summary[scope].owner.is_none_or(|id| summary[id].name == Word::NONE)
        };
        let scopes = summary.around(used.scope).take_while(is_outside_methods).filter(|_| used.space == Space::Value);
        Found::among(
            file,
            scopes.flat_map(|scope| summary.named_in(scope, used.name)).find(|&id| summary[id].sort == Sort::Parameter),
        )
    }

    /// What a name with nothing before it means.
    pub(super) fn plain(&self, file: FileId, used: &Use) -> Found {
        let (summary, mut is_later, mut early) = (self.of(file), false, None);
        let scoping = &summary.rules().scoping;
        if let Some(module) = self.relative(file, used) {
            return Found::Place(module);
        }
        if let Some(found) = scoping.calls_first.then(|| self.local(file, used)).flatten() {
            return found;
        }
        let (mut outer, mut is_innermost) = (ScopeId::FILE, true);
        for scope in summary.around(used.scope) {
            let sort = summary[scope].sort;
            let is_typed = matches!(sort, ScopeSort::Type | ScopeSort::Extension) && scoping.members == Sight::Always;
            // Of a type further out, only the constants are seen where any name may be a call.
            let is_seen = is_innermost || !used.is_lowercase || !summary.rules().typing.calls_bare;
            if is_typed
                && is_seen
                && let Some(found) = self.own_member(file, scope, used)
            {
                return found;
            }
            is_innermost &= !is_typed;
            if outer == ScopeId::FILE && matches!(sort, ScopeSort::Namespace | ScopeSort::Extension) {
                outer = scope;
            }
            // Where all files declare into one tree, the file's own declarations are not all that there are.
            let is_open = summary.rules().modules.system == ModuleSystem::Global
                && matches!(sort, ScopeSort::File | ScopeSort::Namespace);
            let is_shared = self.is_named(file)
                && matches!(sort, ScopeSort::File | ScopeSort::Namespace)
                && summary
                    .named_in(scope, used.name)
                    .all(|id| summary[id].has(Flag::Shared) && summary[id].sort != Sort::Import);
            if let Some(found) =
                is_shared.then(|| self.in_tree(file, summary[scope].package, used.name, used.space)).flatten()
            {
                return found;
            }
            match summary.seen_in(scope, used, is_later).filter(|_| !is_typed && !is_open) {
                Some(seen) if seen.is_early && early.is_none() && sort == ScopeSort::Type => early = Some(seen),
                seen => {
                    // `use a::a` brings in no module, so its path starts at the crate.
                    let is_path = used.space == Space::Path && summary.rules().modules.system == ModuleSystem::Tree;
                    let found = seen.and_then(|seen| self.followed(file, seen, used.space));
                    if let Some(found) = found.filter(|found| !(is_path && matches!(found, Found::Unknown))) {
                        return found;
                    }
                }
            }
            let is_inner = scope != ScopeId::FILE && !summary[scope].wildcards.is_empty();
            if is_inner && let Some(found) = self.by_wildcards(file, scope, used.name, used.space) {
                return found;
            }
            // A module does not see what the one around it declares.
            if sort == ScopeSort::Namespace
                && summary.rules().modules.system == ModuleSystem::Tree
                && used.space != Space::Macro
            {
                break;
            }
            is_later |= sort == ScopeSort::Function;
        }
        let key = (file, outer, used.name, used.space);
        match self.once(|known| &mut known.outer, (key, Found::Unknown), || self.beyond(file, outer, used)) {
            Found::Place(Ty::Outside(_)) | Found::Unknown if early.is_some() => {
                early.and_then(|seen| self.followed(file, seen, used.space)).unwrap_or(Found::Unknown)
            }
            found => found,
        }
    }

    /// A member of the type that has a scope, its own or inherited.
    fn own_member(&self, file: FileId, scope: ScopeId, used: &Use) -> Option<Found> {
        let mut owner = self.this(file, scope, false);
        if self.rules(file).typing.calls_bare && matches!(self.own_object(file, used.scope), Ty::Type(..)) {
            return self.inherited(file, &owner, used.name, used.space, true);
        }
        if let Ty::Variable(_) = owner {
            owner = self.supertypes(&owner).into_iter().next()?;
        }
        // A type from outside has the usual members, which hide those of the types further out.
        if matches!(owner, Ty::Outside(_))
            && self.is_named(file)
            && used.name.is_among(self.rules(file).typing.common_members)
        {
            return Some(Found::Place(Ty::OUTSIDE));
        }
        // An extension's owner is looked up from inside it.
        let is_type = matches!(owner, Ty::Value(..));
        self.inherited(file, Some(&owner).filter(|_| is_type)?, used.name, used.space, false)
    }

    /// What a name means that no scope of its file has. `outer` is the innermost namespace around it.
    fn beyond(&self, file: FileId, outer: ScopeId, used: &Use) -> Found {
        let (name, space, system) = (used.name, used.space, self.rules(file).modules.system);
        let found = (!self.is_prelude(file))
            .then(|| self.in_own_package(file, outer, name, space))
            .flatten()
            .or_else(|| {
                self.by_wildcards(file, ScopeId::FILE, name, space).filter(|_| {
                    system != ModuleSystem::Tree
                        || self.of(file).around(outer).all(|scope| self.of(file)[scope].sort != ScopeSort::Namespace)
                })
            })
            .or_else(|| self.in_prelude(file, name, space))
            .or_else(|| self.far(file, name, space));
        found.unwrap_or_else(|| {
            let is_package = used.is_lowercase && !matches!(space, Space::Type | Space::Call);
            // What a method calls on itself may come from a type that takes its module in, or that extends its class.
            if self.rules(file).typing.calls_bare && used.is_lowercase {
                return Found::Unknown;
            }
            Found::Place(if is_package { Ty::Package(Word::NONE.join(name)) } else { Ty::Outside(name) })
        })
    }

    pub(super) fn in_prelude(&self, file: FileId, name: Word, space: Space) -> Option<Found> {
        let prelude = self.prelude(file)?;
        let summary = self.of(prelude);
        let own = self.followed(
            prelude,
            Seen { symbols: summary.suiting(ScopeId::FILE, name, space), is_early: false },
            space,
        );
        own.or_else(|| self.by_wildcards(prelude, ScopeId::FILE, name, space).filter(|_| prelude != file))
    }

    /// What the modules and types that a scope takes all names from have.
    pub(super) fn by_wildcards(&self, file: FileId, scope: ScopeId, name: Word, space: Space) -> Option<Found> {
        let all = self.of(file)[scope].wildcards.iter();
        let is_include =
            |owner: &Ty| matches!(owner, Ty::Module(_)) && self.rules(file).modules.system == ModuleSystem::Global;
        let owners = all.map(|&term| self.type_of(file, term)).filter(|owner| !is_include(owner));
        owners.into_iter().find_map(|owner| self.step(|| self.declared_member(file, &owner, name, space))?)
    }

    /// What some symbols of a file stand for, once its imports are followed. `None` if none suits.
    pub(super) fn followed(&self, file: FileId, seen: Seen, space: Space) -> Option<Found> {
        let summary = self.of(file);
        let is_import = |id: &SymbolId| summary[*id].sort == Sort::Import;
        let (&first, mut symbols) = (seen.symbols.first()?, seen.symbols.clone());
        if !is_import(&first) {
            // A function that is defined again takes the place of the one before, but its overloads stay.
            let is_overload = |id: SymbolId| {
                summary.language.overloads || summary[id].has(Flag::Stub) || summary[id].has(Flag::Getter)
            };
            let has_overloads = symbols.iter().any(|&id| is_overload(id));
            symbols.retain(|&mut id| {
                id == first || (!is_import(&id) && (summary[id].sort != Sort::Function || has_overloads))
            });
            if has_overloads && symbols.iter().all(|&id| summary[id].sort == Sort::Function) {
                symbols.sort_unstable();
            }
            return Found::among(file, symbols);
        }
        let (mut hits, mut is_sure, mut place) = (Hits::new(), true, None);
        for symbol in symbols {
            let found = if is_import(&symbol) {
                Some(self.follow_import(Def { file, symbol }, space))
            } else {
                Found::among(file, [symbol])
            };
            match found {
                Some(Found::Declared(more, sure)) => {
                    is_sure &= sure;
                    hits.extend(
                        more.into_iter().filter(|hit| self.of(hit.def.file).suits(self.symbol(hit.def), space) > 0),
                    );
                }
                other => place = place.or(other),
            }
        }
        if hits.is_empty() { place } else { Some(Found::Declared(hits, is_sure)) }
    }

    /// What an imported name stands for.
    pub(super) fn follow_import(&self, import: Def, space: Space) -> Found {
        let (file, summary) = (import.file, self.of(import.file));
        let value = self.symbol(import).value;
        self.once(
            |known| &mut known.imports,
            ((import, space), Found::Unknown),
            || match summary[value] {
                Term::Member(of, id) => match self.member(file, &self.type_of(file, of), summary[id].name, space) {
                    // It may be of another space, which the caller then passes over.
                    found if found.is_declared() || space == Space::Any => {
                        self.named_outside(file, found, &summary[id])
                    }
                    _ => self.follow_import(import, Space::Any),
                },
                Term::Name(id) => match self.plain(file, &Use { space, ..summary[id].clone() }) {
                    found if found.is_declared() || space == Space::Any => found,
                    _ => self.follow_import(import, Space::Any),
                },
                Term::Symbol(symbol) => Found::among(file, [symbol]).unwrap_or(Found::Unknown),
                _ => Found::Place(self.type_of(file, value)),
            },
        )
    }

    /// A name with a capital that no package has is a type from outside.
    fn named_outside(&self, file: FileId, found: Found, used: &Use) -> Found {
        match found {
            Found::Place(Ty::Package(path)) if !used.is_lowercase && !self.is_package(file, path) => {
                Found::Place(Ty::Outside(used.name))
            }
            found => found,
        }
    }

    /// The one member of that name in the whole program, for a value of no known type.
    fn guess(&self, file: FileId, used: &Use) -> Found {
        let typing = &self.rules(file).typing;
        let may_guess = self.files.is_whole() && !self.is_prelude(file) && !used.name.is_among(typing.common_members);
        if !may_guess || !(typing.is_dynamic || self.rules(file).scoping.reads_down) {
            return Found::Unknown;
        }
        let all = self.index(file).members.get(&used.name).map_or(&[][..], Vec::as_slice);
        let owner = |def: &Def| (def.file, self.symbol(*def).scope);
        let is_only = all.iter().all(|def| owner(def) == owner(&all[0]));
        Found::of(all.iter().copied().filter(|_| is_only), false).unwrap_or(Found::Unknown)
    }
}
