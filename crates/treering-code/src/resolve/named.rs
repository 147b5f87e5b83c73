//! Declarations that every file can reach by their full names, and types that are declared in parts.

use treering_syntax::ModuleSystem;

use super::resolver::{Index, Resolver};
use super::types::{Def, FileId, Found, Ty};
use crate::summary::{Flag, ScopeId, ScopeSort, Sort, Space, Summary, SymbolId};
use crate::word::Word;

impl Index {
    /// Takes in what a file declares.
    pub(super) fn add_named(&mut self, file: FileId, summary: &Summary) {
        let is_named = summary.rules().modules.system == ModuleSystem::Named;
        let namespaces =
            summary.scopes.iter().filter(|scope| scope.sort == ScopeSort::Namespace && scope.owner.is_some());
        self.packages.extend(namespaces.map(|scope| scope.package).chain([summary.package()]));
        self.packages.extend(&summary.outer_packages);
        self.importers.extend((!summary[ScopeId::EXPORTS].wildcards.is_empty()).then_some(file));
        for (symbol, own) in (0..).map(SymbolId).zip(&summary.symbols).filter(|(_, own)| own.name != Word::NONE) {
            let (def, scope) = (Def { file, symbol }, &summary[own.scope]);
            let is_member = matches!(scope.sort, ScopeSort::Type | ScopeSort::Extension);
            let is_shared = match own.sort {
                Sort::Import | Sort::Namespace | Sort::Extension | Sort::Parameter => continue,
                _ if scope.sort == ScopeSort::Type => {
                    scope.owner.is_some_and(|owner| summary[owner].has(Flag::Partial))
                }
                _ => own.has(Flag::Shared) || own.has(Flag::Partial) || (!is_named && scope.sort == ScopeSort::File),
            };
            if is_shared {
                self.shared.entry((scope.package, own.name)).or_default().push(def);
            }
            if own.has(Flag::TakesExtended) || own.head().extended.is_some() {
                self.extending.entry(own.name).or_default().push(def);
            } else if is_member {
                self.members.entry(own.name).or_default().push(def);
            }
        }
    }
}

/// How many bytes two paths share at their start, in whole words: `src/jvm` of `src/jvmMain` and `src/jvmTest`.
fn shared_start(one: &str, other: &str) -> usize {
    let count = one.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
    let starts_word = |path: &str, at: usize| path.as_bytes().get(at).is_none_or(|byte| !byte.is_ascii_lowercase());
    let follows_sign = |at: usize| at == 0 || !one.as_bytes()[at - 1].is_ascii_alphanumeric();
    (0..=count).rfind(|&at| follows_sign(at) || (starts_word(one, at) && starts_word(other, at))).unwrap_or(0)
}

impl Resolver<'_> {
    pub(super) fn is_named(&self, file: FileId) -> bool {
        self.rules(file).modules.system == ModuleSystem::Named && !self.is_prelude(file)
    }

    /// Puts first the declarations that a file most likely means: those of its own platform or project, then one that announces
    /// the others, then one in a file of its name.
    pub(super) fn sort_for(&self, file: FileId, all: &mut [Def]) {
        if all.len() > 1 {
            all.sort_by_cached_key(|&def| {
                let (symbol, path) = (self.symbol(def), self.path(def.file));
                let owner = self.of(def.file)[symbol.scope].owner.map(|symbol| self.symbol(Def { symbol, ..def }));
                let is_announced = owner.into_iter().chain([symbol]).any(|own| own.has(Flag::Announced));
                let is_at_home = self.folders().with_stem(symbol.name).contains(&def.file);
                let near = shared_start(self.path(file), path.rsplit_once('/').map_or("", |(folder, _)| folder));
                // A type that any file may open again is one for all its users.
                let is_reopened = self.of(def.file).is_reopened(symbol);
                let closeness = (!is_reopened).then_some((def.file != file, std::cmp::Reverse(near)));
                let is_test = is_reopened && treering_syntax::is_test_path(path);
                (closeness, is_test, !is_announced, !is_at_home, path.len(), def)
            });
        }
    }

    /// What any file declares by a name in a package, a namespace or a type that has parts.
    pub(super) fn in_tree(&self, file: FileId, path: Word, name: Word, space: Space) -> Option<Found> {
        let index = self.index(file);
        let suits = |def: &Def| self.of(def.file).suits(self.symbol(*def), space);
        let mut all = index.shared.get(&(path, name)).cloned().unwrap_or_default();
        let best = all.iter().map(suits).max().unwrap_or(0).max(1);
        all.retain(|def| suits(def) == best);
        self.sort_for(file, &mut all);
        let inner = || {
            (space != Space::Call && index.packages.contains(&path.join(name))).then(|| Ty::Package(path.join(name)))
        };
        Found::of(all, true).or_else(|| inner().map(Found::Place))
    }

    /// The full name of a type that has parts.
    pub(super) fn path_of_parts(&self, def: Def) -> Option<Word> {
        let symbol = self.symbol(def);
        Some(self.of(def.file)[symbol.inner.filter(|_| symbol.has(Flag::Partial) && self.is_named(def.file))?].package)
    }

    /// Whether two declarations are of one type: parts of it, or what two preludes say of it.
    pub(super) fn is_one_type(&self, one: Def, other: Def) -> bool {
        let count = |def: Def| self.symbol(def).head().type_parameters.len();
        let are_parts = || self.path_of_parts(one).is_some_and(|path| Some(path) == self.path_of_parts(other));
        let are_built_in = || one.file != other.file && self.is_prelude(one.file) && self.is_prelude(other.file);
        one == other
            || (self.symbol(one).name == self.symbol(other).name
                && count(one) == count(other)
                && (are_parts() || are_built_in()))
    }

    /// The other declarations of a type.
    pub(super) fn other_parts(&self, def: Def) -> impl Iterator<Item = Def> {
        let symbol = self.symbol(def);
        let key = (self.of(def.file)[symbol.scope].package, symbol.name);
        let all = self.path_of_parts(def).and_then(|_| self.index(def.file).shared.get(&key));
        all.into_iter().flatten().copied().filter(move |&other| other != def && self.is_one_type(def, other))
    }

    /// The members of a name in all parts of a type.
    pub(super) fn in_parts(&self, def: Def, name: Word, space: Space) -> Option<Found> {
        let Found::Declared(mut hits, is_sure) = self.in_tree(def.file, self.path_of_parts(def)?, name, space)? else {
            return None;
        };
        hits.retain(|hit| {
            let owner = self.of(hit.def.file)[self.symbol(hit.def).scope].owner;
            owner.is_none_or(|symbol| {
                self.symbol(Def { symbol, ..hit.def }).sort != Sort::Type
                    || self.is_one_type(def, Def { symbol, ..hit.def })
            })
        });
        (!hits.is_empty()).then_some(Found::Declared(hits, is_sure))
    }
}
