//! Names that several files declare into one package or namespace, and so need no import.

use std::rc::Rc;

use hashbrown::HashSet;
use treering_syntax::ModuleSystem;

use super::prelude;
use super::resolver::{Index, Resolver};
use super::types::{Def, FileId, Found, Ty};
use crate::summary::{Flag, ScopeId, ScopeSort, Seen, Sort, Space, SymbolId, Term};
use crate::word::Word;

impl Resolver<'_> {
    /// What all files of a file's family declare. It reads every one of them.
    pub(super) fn index(&self, file: FileId) -> &Index {
        self.indexes[prelude::index_of(self.of(file).language)].get_or_init(|| {
            let mut index = Index::default();
            for other in (0..self.files.paths().len() as u32).map(FileId).filter(|&other| self.is_kin(file, other)) {
                let summary = self.of(other);
                if self.is_named(file) {
                    index.add_named(other, summary);
                    continue;
                }
                let is_global = summary.rules().modules.system == ModuleSystem::Global;
                for (symbol, own) in (0..).map(SymbolId).zip(&summary.symbols).filter(|(_, own)| own.name != Word::NONE)
                {
                    let (def, scope) = (Def { file: other, symbol }, &summary[own.scope]);
                    let list = match scope.sort {
                        _ if own.sort == Sort::Extension => index.extensions.entry(own.name),
                        ScopeSort::File | ScopeSort::Namespace if is_global || own.has(Flag::Shared) => {
                            index.shared.entry((scope.package, own.name)).or_default().push(def);
                            continue;
                        }
                        ScopeSort::Type | ScopeSort::Extension if own.sort != Sort::Import => {
                            index.members.entry(own.name)
                        }
                        _ => continue,
                    };
                    list.or_default().push(def);
                }
            }
            index
        })
    }

    /// The files of a file's package in its folder, itself among them.
    pub(super) fn siblings(&self, file: FileId) -> Vec<FileId> {
        let beside = self.folders().all[self.folders().home(file) as usize].files.iter().copied();
        beside
            .filter(|&other| self.is_kin(file, other) && self.of(other).package() == self.of(file).package())
            .collect()
    }

    /// What the first of these files that has a name declares by it. One that a plain build has goes first.
    pub(super) fn in_files(
        &self,
        from: FileId,
        files: impl Iterator<Item = FileId>,
        name: Word,
        space: Space,
    ) -> Option<Found> {
        let declared = |file: FileId| {
            let mut symbols = self.of(file).suiting(ScopeId::FILE, name, space);
            symbols.retain(|&mut id| self.of(file)[id].sort != Sort::Import);
            (!symbols.is_empty()).then_some((file, symbols))
        };
        let (file, symbols) =
            files.filter_map(declared).min_by_key(|(file, _)| self.of(*file).is_usual != self.of(from).is_usual)?;
        Found::among(file, symbols)
    }

    /// What a name means in the package that a file is in, or in the namespaces around `scope`.
    pub(super) fn in_own_package(&self, file: FileId, scope: ScopeId, name: Word, space: Space) -> Option<Found> {
        let summary = self.of(file);
        match summary.rules().modules.system {
            ModuleSystem::Folders => self.in_files(file, self.siblings(file).into_iter(), name, space),
            ModuleSystem::Packages => self.in_package(file, summary.package(), name, space),
            ModuleSystem::Named => {
                let packages = [summary.package()].into_iter().chain(summary.seen_packages().iter().rev().copied());
                packages.into_iter().find_map(|package| self.in_package(file, package, name, space))
            }
            ModuleSystem::Global => {
                let own = summary.around(scope).map(|scope| (file, scope));
                // A member that is defined outside its type sees the namespaces around that type.
                let owner = summary[scope].owner.filter(|_| summary[scope].sort == ScopeSort::Extension);
                let owner = owner.map(|extension| self.type_of(file, summary[extension].value)).unwrap_or_default();
                let (of_type, package) = match owner {
                    Ty::Type(def, _) | Ty::Value(def, _) => (
                        Some(self.of(def.file).around(self.symbol(def).scope).map(move |scope| (def.file, scope))),
                        None,
                    ),
                    Ty::Package(path) => (None, Some(path)),
                    _ => (None, None),
                };
                let mut packages =
                    Vec::from_iter(package.into_iter().chain(
                        of_type.into_iter().flatten().chain(own).map(|(file, scope)| self.of(file)[scope].package),
                    ));
                packages.dedup();
                packages.into_iter().find_map(|package| self.in_package(file, package, name, space))
            }
            _ => None,
        }
    }

    /// What a name means that neither a file's package nor the prelude has.
    pub(super) fn far(&self, file: FileId, name: Word, space: Space) -> Option<Found> {
        let summary = self.of(file);
        match summary.rules().modules.system {
            _ if self.is_prelude(file) => None,
            // A file may have further types beside the one that it is named after.
            ModuleSystem::Packages if matches!(space, Space::Type | Space::Path | Space::Value) => {
                self.in_files(file, self.siblings_with(file, name).into_iter(), name, Space::Type)
            }
            ModuleSystem::Tree if space != Space::Macro => {
                self.other_crate(file, name).filter(|_| space != Space::Value).map(Found::Place)
            }
            ModuleSystem::Tree => self.in_package(file, Word::NONE, name, space),
            ModuleSystem::Named => {
                let mut importers = self.index(file).importers.iter();
                let imported = importers.find_map(|&other| self.by_wildcards(other, ScopeId::EXPORTS, name, space));
                imported.or_else(|| self.in_package(file, Word::NONE, name, space))
            }
            _ if summary.rules().modules.has_globals => {
                self.in_package(file, Word::NONE, name, space).map(Found::doubted)
            }
            _ => None,
        }
    }

    fn siblings_with(&self, file: FileId, name: Word) -> Vec<FileId> {
        let beside = self.folders().all[self.folders().home(file) as usize].files.iter().copied();
        let is_of_package =
            |&other: &FileId| self.is_kin(file, other) && self.of(other).package() == self.of(file).package();
        beside.filter(|other| self.files.may_declare(other.0 as usize, name) && is_of_package(other)).collect()
    }

    /// What a package or a namespace has of a name, as a file sees it.
    pub(super) fn in_package(&self, file: FileId, package: Word, name: Word, space: Space) -> Option<Found> {
        if self.is_prelude(file) {
            let symbols = self.of(file).suiting(ScopeId::FILE, name, space);
            return self.followed(file, Seen { symbols, is_early: false }, space);
        }
        if self.is_named(file) {
            return self.in_tree(file, package, name, space);
        }
        let (folders, home) = (self.folders(), self.folders().home(file));
        if self.rules(file).modules.system == ModuleSystem::Packages {
            let named = folders
                .with_stem(name)
                .iter()
                .copied()
                .filter(|&other| self.is_kin(file, other) && self.of(other).package() == package);
            let nearest = named.min_by_key(|&other| folders.distance(home, folders.home(other)))?;
            return self.in_files(file, [nearest].into_iter(), name, space);
        }
        if self.rules(file).modules.system == ModuleSystem::Paths
            || (package != Word::NONE && self.rules(file).modules.system != ModuleSystem::Global)
        {
            return None;
        }
        let all = self.index(file).shared.get(&(package, name))?;
        let included = self.includes(file);
        let suits = |def: &Def| self.of(def.file).suits(self.symbol(*def), space);
        let is_seen = |def: &Def| def.file == file || included.contains(&def.file);
        let best = all.iter().map(suits).max().filter(|&best| best > 0)?;
        let mut all = Vec::from_iter(
            all.iter()
                .copied()
                .filter(|def| suits(def) == best && (is_seen(def) || self.symbol(*def).has(Flag::Shared))),
        );
        // What the file does not include can only be the definition of something that it does.
        if all.iter().any(is_seen) {
            let is_announced = all.iter().any(|def| is_seen(def) && self.is_announcement(*def));
            all.retain(|def| is_seen(def) || (is_announced && !self.is_announcement(*def)));
        }
        let is_sure = all.iter().any(is_seen);
        all.sort_by_key(|def| {
            (
                self.of(def.file).left_out.has(self.symbol(*def).span.place) == self.of(file).is_usual,
                def.file != file,
                self.of(def.file).is_usual != self.of(file).is_usual,
                folders.distance(home, folders.home(def.file)),
                *def,
            )
        });
        match *all.first()? {
            first if self.symbol(first).sort == Sort::Import => Some(self.follow_import(first, space)),
            first if self.symbol(first).sort == Sort::Namespace => Some(Found::Place(self.namespace(first))),
            _ => Found::of(all.into_iter().filter(|&def| self.symbol(def).sort != Sort::Import), is_sure),
        }
    }

    /// Whether it only says that a function is defined somewhere.
    fn is_announcement(&self, def: Def) -> bool {
        self.symbol(def).sort == Sort::Function && self.symbol(def).has(Flag::Stub)
    }

    /// The files that a file includes, by itself or through others.
    fn includes(&self, file: FileId) -> Rc<HashSet<FileId>> {
        self.once(
            |known| &mut known.included,
            (file, Rc::default()),
            || {
                let (mut found, mut waiting, is_usual) = (HashSet::new(), vec![file], self.of(file).is_usual);
                while let Some(next) = waiting.pop() {
                    let summary = self.of(next);
                    let sources = summary
                        .scopes
                        .iter()
                        .flat_map(|scope| &scope.wildcards)
                        .filter(|&&term| matches!(summary[term], Term::Source(index) if !is_usual || next == file || !summary.left_out.has(summary.sources[index as usize].1)));
                    for &term in sources {
                        if let Ty::Module(other) = self.type_of(next, term) {
                            waiting.extend(found.insert(other).then_some(other));
                        }
                    }
                }
                Rc::new(found)
            },
        )
    }
}
