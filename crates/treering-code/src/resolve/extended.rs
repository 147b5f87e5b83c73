//! Functions that are called as members of a type which does not declare them, as `fun String.trimmed()` is.

use super::fits::Fit;
use super::resolver::Resolver;
use super::types::{Def, FileId, Found, Hit, Hits, Ty};
use crate::summary::{Flag, ScopeId, ScopeSort, Sort, Term, TermId, Use};
use crate::word::Word;

impl Resolver<'_> {
    /// The type that a declaration extends.
    pub(super) fn extended_type(&self, def: Def) -> Option<Ty> {
        let symbol = self.symbol(def);
        if symbol.has(Flag::TakesExtended) {
            return self.parameter_type(&Hit::of(def), 0);
        }
        Some(symbol.head().extended).filter(|term| term.is_some()).map(|term| self.type_of(def.file, term))
    }

    /// Whether a declaration is named only on a value of the type that it extends.
    pub(super) fn needs_receiver(&self, def: Def) -> bool {
        self.symbol(def).head().extended.is_some()
    }

    /// The packages whose declarations a scope sees with nothing before them.
    fn packages_seen(&self, file: FileId, scope: ScopeId) -> Vec<Word> {
        let summary = self.of(file);
        let mut all = Vec::from_iter(summary.around(scope).map(|own| summary[own].package));
        all.extend(summary.seen_packages().iter().chain([&Word::NONE]));
        let importers = self.index(file).importers.iter().map(|&other| (other, ScopeId::EXPORTS));
        for (file, scope) in summary.around(scope).map(|own| (file, own)).chain(importers) {
            let imported = self.of(file)[scope].wildcards.iter().map(|&term| self.type_of(file, term));
            all.extend(imported.filter_map(|ty| if let Ty::Package(path) = ty { Some(path) } else { None }));
        }
        all
    }

    /// The declarations of a use's name that extend any type and are in sight.
    fn extending(&self, file: FileId, used: &Use) -> Vec<Def> {
        let suits = |def: &Def| self.of(def.file).suits(self.symbol(*def), used.space) > 0;
        let mut all =
            Vec::from_iter(self.index(file).extending.get(&used.name).into_iter().flatten().copied().filter(suits));
        if !all.is_empty() {
            let packages = self.packages_seen(file, used.scope);
            let mut named = Hits::new();
            let imported =
                self.of(file).named_in(ScopeId::FILE, used.name).filter(|&id| self.of(file)[id].sort == Sort::Import);
            let imported = imported.map(|symbol| self.follow_import(Def { file, symbol }, used.space));
            for found in imported.chain([self.plain(file, &Use { term: TermId::NONE, ..used.clone() })]) {
                if let Found::Declared(hits, _) = found {
                    named.extend(hits);
                }
            }
            all.retain(|&def| {
                let (summary, symbol) = (self.of(def.file), self.symbol(def));
                let is_outer = |&own: &ScopeId| matches!(summary[own].sort, ScopeSort::File | ScopeSort::Namespace);
                let package = summary.around(symbol.scope).find(is_outer).map(|own| summary[own].package);
                let is_for_all = symbol.has(Flag::Shared) || symbol.has(Flag::TakesExtended);
                def.file == file
                    || named.iter().any(|hit| hit.def == def)
                    || (is_for_all && package.is_some_and(|own| packages.contains(&own)))
            });
            self.sort_for(file, &mut all);
        }
        let prelude = self.prelude(file).into_iter().flat_map(|file| {
            self.of(file)
                .suiting(ScopeId::FILE, used.name, used.space)
                .into_iter()
                .map(move |symbol| Def { file, symbol })
        });
        all.extend(prelude.filter(|&def| self.needs_receiver(def)));
        all
    }

    /// Those among some declarations that best extend a value, the narrowest first, and how well the value fits.
    fn taking(&self, file: FileId, value: &Ty, all: &[Def]) -> Option<(Hits, Fit)> {
        let fitted = |&def: &Def| {
            let wanted = self.extended_type(def)?;
            Some((self.fit(file, value, &wanted), def, wanted))
        };
        let mut fitting = Vec::from_iter(all.iter().filter_map(fitted));
        let best = fitting.iter().map(|one| one.0.min(Fit::Boxed)).max().filter(|&best| best > Fit::No)?;
        fitting.retain(|one| one.0 >= best);
        if best < Fit::Boxed && fitting.iter().any(|one| one.2 != fitting[0].2) {
            return None;
        }
        let wider = |own: &Ty| {
            fitting.iter().filter(|other| other.2 != *own && self.fit(file, &other.2, own) == Fit::Yes).count()
        };
        let mut ranked = Vec::from_iter(fitting.iter().map(|(_, def, wanted)| {
            let mut hit = Hit { is_extension: true, ..Hit::of(*def) };
            self.infer(wanted, value, &mut hit.given);
            (wider(wanted), hit)
        }));
        ranked.sort_by_key(|one| one.0);
        Some((ranked.into_iter().map(|one| one.1).collect(), best))
    }

    /// What `owner.name` means if no member of the owner takes the call. `found` is what its members gave.
    pub(super) fn or_extension(&self, file: FileId, owner: &Ty, used: &Use, found: Found) -> Found {
        let is_taken = |hits: &Hits| {
            let own = Vec::from_iter(hits.iter().filter(|hit| !self.needs_receiver(hit.def)).cloned());
            own.iter().any(|hit| self.symbol(hit.def).sort != Sort::Function) || self.any_takes(file, &own, used.call)
        };
        let is_value = matches!(owner, Ty::Value(..) | Ty::Outside(_) | Ty::Variable(_) | Ty::Either(_) | Ty::Unknown);
        let all = if is_value && self.is_named(file) { self.extending(file, used) } else { Vec::new() };
        if all.is_empty() || matches!(&found, Found::Declared(hits, _) if is_taken(hits)) {
            return found;
        }
        let is_telling = || {
            let is_member = self.index(file).members.contains_key(&used.name);
            !is_member && !found.is_declared() && !used.name.is_among(self.rules(file).typing.common_members)
        };
        match self.taking(file, owner, &all) {
            Some((hits, fit)) if fit >= Fit::Boxed => Found::Declared(hits, true),
            Some((hits, fit))
                if is_telling() || (fit == Fit::Hardly && self.symbol(hits[0].def).has(Flag::TakesExtended)) =>
            {
                Found::Declared(hits, false)
            }
            _ => found,
        }
    }

    /// Narrows what a plain name means to the extensions of the nearest `this` that has any.
    pub(super) fn on_this(&self, file: FileId, used: &Use, found: Found) -> Found {
        let Found::Declared(hits, is_sure) = &found else { return found };
        if !self.is_named(file)
            || !hits.iter().any(|hit| self.needs_receiver(hit.def))
            || !matches!(self.of(file)[used.term], Term::Name(_))
        {
            return found;
        }
        let (summary, all) = (self.of(file), self.extending(file, used));
        let scopes = summary
            .around(used.scope)
            .filter(|&own| matches!(summary[own].sort, ScopeSort::Type | ScopeSort::Extension));
        let mut taken = scopes.filter_map(|own| self.taking(file, &self.this(file, own, false), &all));
        match taken.find(|(_, fit)| *fit >= Fit::Boxed) {
            Some((mut own, _)) => {
                own.extend(hits.iter().filter(|hit| !self.needs_receiver(hit.def)).cloned());
                Found::Declared(own, *is_sure)
            }
            None => {
                let plain = hits.iter().map(|hit| hit.def).filter(|&def| !self.needs_receiver(def));
                let only = || {
                    Some(found.clone().doubted())
                        .filter(|_| hits.len() == 1 && !self.index(file).members.contains_key(&used.name))
                };
                Found::of(plain, *is_sure).or_else(only).unwrap_or(Found::Unknown)
            }
        }
    }
}
