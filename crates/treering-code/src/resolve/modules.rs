//! From an import's path to a file or a folder, and what those have for other files.

use treering_syntax::{Language, ModuleSystem};

use super::folders::{name_of, stem_of};
use super::resolver::Resolver;
use super::types::{Def, FileId, Found, Ty, Types};
use crate::summary::{Relation, ScopeId, ScopeSort, Seen, Sort, Space, SymbolId, Term, TermId, Use};
use crate::word::Word;

impl Resolver<'_> {
    /// The module that a path in an import names. One that no file has lies outside.
    pub(super) fn module(&self, file: FileId, source: &str) -> Ty {
        let found = match self.rules(file).modules.system {
            _ if self.is_prelude(file) => None,
            ModuleSystem::Folders => self.go_to_package(source).map(Ty::Folder),
            ModuleSystem::Dotted => self.dotted(file, source),
            ModuleSystem::Paths => self.by_path(file, source).map(Ty::Module),
            ModuleSystem::Tree => self.other_crate(file, Word::of(source)),
            ModuleSystem::Global | ModuleSystem::Named | ModuleSystem::Packages => {
                self.included(file, source).map(Ty::Module)
            }
        };
        found.unwrap_or_else(|| if source.starts_with('.') { Ty::Unknown } else { Ty::Package(Word::of(source)) })
    }

    pub(super) fn root(&self, file: FileId) -> Ty {
        let is_by_path = self.rules(file).modules.system == ModuleSystem::Dotted;
        if is_by_path { Ty::Folder(u32::MAX) } else { Ty::Package(Word::NONE) }
    }

    /// The code in a folder whose name, without its extension, is this one.
    fn file_in(&self, from: FileId, folder: u32, name: &str) -> Option<FileId> {
        let is_named = |&&file: &&FileId| {
            let rest = name_of(self.path(file)).strip_prefix(name).and_then(|rest| rest.strip_prefix('.'));
            rest.is_some_and(|rest| !rest.trim_start_matches("d.").contains('.'))
        };
        let all = self
            .folders()
            .with_stem(Word::of(stem_of(name)))
            .iter()
            .filter(|&&file| self.folders().home(file) == folder);
        // Code goes before the declarations that describe it.
        all.filter(is_named).copied().filter(|&file| self.is_kin(from, file)).min_by_key(|&file| self.path(file).len())
    }

    /// The file that stands for a folder.
    pub(super) fn unnamed_in(&self, from: FileId, folder: u32) -> Option<FileId> {
        self.rules(from).modules.unnamed.iter().find_map(|name| self.file_in(from, folder, name))
    }

    /// The module of a name in a folder: a file, a folder's own file, or else the bare folder.
    fn module_in(&self, from: FileId, folder: u32, name: Word) -> Option<Ty> {
        let folders = self.folders();
        let is_it = |&&file: &&FileId| {
            folders.home(file) == folder
                && name_of(self.path(file)).matches('.').count() == 1
                && self.is_kin(from, file)
        };
        let (file, below) = (folders.with_stem(name).iter().find(is_it), folders.child(folder, name));
        let own = || self.unnamed_in(from, below?);
        file.copied().or_else(own).map(Ty::Module).or(below.map(Ty::Folder))
    }

    /// The folder of the modules below a file's.
    fn folder_below(&self, file: FileId) -> Option<u32> {
        let (home, stem) = (self.folders().home(file), stem_of(self.path(file)));
        let is_unnamed = self.rules(file).modules.unnamed.contains(&stem);
        if is_unnamed { Some(home) } else { self.folders().child(home, Word::of(stem)) }
    }

    /// The module that the first name of a dotted path means: the nearest that no package holds.
    fn top_module(&self, from: FileId, name: Word) -> Option<Ty> {
        let (folders, home) = (self.folders(), self.folders().home(from));
        let of_files = folders.with_stem(name).iter().map(|&file| folders.home(file));
        let roots = of_files.chain(folders.named(name).iter().filter_map(|&folder| folders.parent(folder)));
        let is_near = |root: u32| folders.around(home).any(|up| up == root);
        let is_usual =
            |root: u32| root == 0 || folders.all[root as usize].name.is_among(&["src", "lib", "lua", "python"]);
        let found = roots.filter(|&root| self.unnamed_in(from, root).is_none() || root == 0).filter_map(|root| {
            let module = self.module_in(from, root, name)?;
            let is_package = matches!(module, Ty::Module(file) if folders.home(file) != root);
            let is_own = matches!(module, Ty::Module(file) if file == from);
            ((is_package || is_near(root) || is_usual(root)) && !is_own)
                .then(|| ((matches!(module, Ty::Folder(_)), folders.distance(home, root), root), module))
        });
        found.min_by_key(|found| found.0).map(|found| found.1)
    }

    fn dotted(&self, file: FileId, source: &str) -> Option<Ty> {
        let (folders, rest) = (self.folders(), source.trim_start_matches('.'));
        let mut parts = rest.split(['.', '/']).filter(|part| !part.is_empty()).map(Word::of);
        let start = match source.len() - rest.len() {
            0 => self.top_module(file, parts.next()?)?,
            dots => {
                let folder = folders.around(folders.home(file)).nth(dots - 1)?;
                self.unnamed_in(file, folder).map_or(Ty::Folder(folder), Ty::Module)
            }
        };
        parts.try_fold(start, |module, name| match module {
            Ty::Module(own) => self.module_in(file, self.folder_below(own)?, name),
            Ty::Folder(folder) => self.module_in(file, folder, name),
            _ => None,
        })
    }

    /// The file that a path leads to from a folder, with any extension of its family or as a folder's own.
    pub(super) fn file_at(&self, from: FileId, folder: u32, path: &str) -> Option<FileId> {
        let (before, name) = path.rsplit_once('/').unwrap_or(("", path));
        let bare = name.rsplit_once('.').filter(|_| Language::of_path(name).is_some()).map_or(name, |(bare, _)| bare);
        let own = || self.unnamed_in(from, self.folders().follow(folder, path.split('/'))?);
        self.file_in(from, self.folders().follow(folder, before.split('/'))?, bare)
            .filter(|_| !bare.is_empty())
            .or_else(own)
    }

    fn by_path(&self, file: FileId, source: &str) -> Option<FileId> {
        let (folders, home) = (self.folders(), self.folders().home(file));
        if source.starts_with('.') {
            return self.file_at(file, home, source);
        }
        let in_sources = |folder: u32, rest: &str| {
            let sources =
                ["src", "source", "lib", ""].into_iter().filter_map(|name| folders.follow(folder, [name].into_iter()));
            sources.into_iter().find_map(|folder| self.file_at(file, folder, rest))
        };
        // By custom these stand for the sources of the own package.
        if let Some(rest) = ["@/", "~/", "src/"].iter().find_map(|alias| source.strip_prefix(alias)) {
            return folders.around(home).find_map(|folder| in_sources(folder, rest));
        }
        self.packages_with(source).into_iter().find_map(|(folder, rest)| in_sources(folder, rest))
    }

    /// The packages that a path starts with, the longest first, each with its folder and the rest of the path.
    fn packages_with<'s>(&self, source: &'s str) -> Vec<(u32, &'s str)> {
        let rest = |name: &str| source.strip_prefix(name).filter(|rest| rest.is_empty() || rest.starts_with('/'));
        let mut found = Vec::from_iter(
            self.packages().iter().filter_map(|(name, folder)| Some((*folder, rest(name)?.trim_start_matches('/')))),
        );
        found.sort_by_key(|found| found.1.len());
        found
    }

    fn packages(&self) -> &[(String, u32)] {
        self.packages.get_or_init(|| {
            let mut manifests = Vec::from_iter(Language::all().iter().map(|language| language.rules.modules.manifest));
            manifests.sort_unstable();
            manifests.dedup();
            let named = |[manifest, key]: [&'static str; 2]| {
                let files = self.folders().with_stem(Word::of(stem_of(manifest))).iter();
                files.filter(move |&&file| name_of(self.path(file)) == manifest).filter_map(move |&file| {
                    Some((package_name(&self.files.text(file.0 as usize)?, key)?, self.folders().home(file)))
                })
            };
            manifests.into_iter().filter(|manifest| !manifest[0].is_empty()).flat_map(named).collect()
        })
    }

    fn go_to_package(&self, source: &str) -> Option<u32> {
        let folders = self.folders();
        let declared =
            self.packages_with(source).into_iter().find_map(|(folder, rest)| folders.follow(folder, rest.split('/')));
        // With no manifest, a path from a host ends in a folder's own.
        let is_hosted = source.split('/').next().is_some_and(|host| host.contains('.')) && self.packages().is_empty();
        let guess = || {
            let count = source.split('/').count();
            (3..count).find_map(|skipped| folders.follow(0, source.split('/').skip(skipped))).filter(|_| is_hosted)
        };
        declared.or_else(guess).or_else(|| folders.follow(folders.child(0, Word::of("vendor"))?, source.split('/')))
    }

    /// The file that an include names: beside the file, or else the nearest whose path ends so.
    pub(super) fn included(&self, file: FileId, source: &str) -> Option<FileId> {
        let (folders, home, ending) =
            (self.folders(), self.folders().home(file), format!("/{}", source.trim_start_matches(['.', '/'])));
        let all = folders.with_stem(Word::of(stem_of(source))).iter().copied();
        let fitting =
            all.filter(|&other| format!("/{}", self.path(other)).ends_with(&ending) && self.is_kin(file, other));
        fitting.min_by_key(|&other| (folders.home(other) != home, folders.distance(home, folders.home(other))))
    }

    pub(super) fn other_crate(&self, file: FileId, name: Word) -> Option<Ty> {
        let declared = self
            .packages()
            .iter()
            .filter(|package| Word::of(package.0.replace('-', "_")) == name)
            .map(|package| package.1);
        let by_folder = self.folders().named(name).iter().copied().filter(|_| self.packages().is_empty());
        declared.chain(by_folder).find_map(|folder| self.file_at(file, folder, "src/lib")).map(Ty::Module)
    }

    /// The file of a module that another declares.
    pub(super) fn submodule(&self, def: Def) -> Ty {
        let (summary, folders) = (self.of(def.file), self.folders());
        let mut inline =
            Vec::from_iter(summary.around(self.symbol(def).scope).filter_map(|scope| summary[scope].owner));
        inline.reverse();
        let found =
            [self.folder_below(def.file), Some(folders.home(def.file))].into_iter().flatten().find_map(|start| {
                let folder =
                    inline.iter().try_fold(start, |folder, &outer| folders.child(folder, summary[outer].name))?;
                self.module_in(def.file, folder, self.symbol(def).name).filter(|module| matches!(module, Ty::Module(_)))
            });
        found.unwrap_or_default()
    }

    /// The file that declares a file's module.
    fn parent_module(&self, file: FileId) -> Option<FileId> {
        let (folders, stem) = (self.folders(), stem_of(self.path(file)));
        let (home, unnamed) = (folders.home(file), self.rules(file).modules.unnamed);
        let (folder, name) = match unnamed.iter().position(|&own| own == stem) {
            Some(0) => (folders.parent(home)?, folders.all[home as usize].name),
            Some(_) => return None,
            None => (home, Word::of(stem)),
        };
        let above = folders.parent(folder).into_iter().flat_map(|up| {
            folders.with_stem(folders.all[folder as usize].name).iter().filter(move |&&other| folders.home(other) == up)
        });
        let mut near = Vec::from_iter(above.chain(&folders.all[folder as usize].files).copied());
        near.sort_by_key(|&other| !unnamed.contains(&stem_of(self.path(other))) && folders.home(other) == folder);
        let declares = |&other: &FileId| {
            let is_it = |id: SymbolId| self.of(other)[id].sort == Sort::Namespace;
            other != file && self.is_kin(file, other) && self.of(other).named_in(ScopeId::FILE, name).any(is_it)
        };
        let usual = near
            .first()
            .copied()
            .filter(|&first| first != file && unnamed.contains(&stem_of(self.path(first))) && self.is_kin(file, first));
        near.iter().copied().find(declares).or(usual)
    }

    /// The modules around a file's own, up to the root of its crate.
    pub(super) fn modules_around(&self, file: FileId) -> impl Iterator<Item = FileId> {
        std::iter::successors(Some(file), |&file| {
            self.once(|known| &mut known.parents, (file, None), || self.parent_module(file))
        })
        .take(32)
    }

    /// The module that a word such as `super` means, if a use is one.
    pub(super) fn relative(&self, file: FileId, used: &Use) -> Option<Ty> {
        let (summary, relatives) = (self.of(file), self.rules(file).modules.relatives);
        let is_path = used.space == Space::Path || used.relation == Relation::Import;
        let which = relatives.iter().position(|&word| is_path && !word.is_empty() && Word::of(word) == used.name)?;
        let inline = summary.around(used.scope).filter(|&scope| summary[scope].sort == ScopeSort::Namespace);
        let inline =
            inline.filter_map(|scope| Some(Ty::Type(Def { file, symbol: summary[scope].owner? }, Types::default())));
        let mut around = inline.chain(self.modules_around(file).map(Ty::Module));
        Some(if which == 2 { around.last() } else { around.nth(which) }.unwrap_or_default())
    }

    /// What a file has of a name for others.
    pub(super) fn in_module(&self, module: FileId, name: Word, space: Space) -> Option<Found> {
        let (summary, modules) = (self.of(module), &self.rules(module).modules);
        if name.is_among(&modules.relatives[1..2]) {
            return self.modules_around(module).nth(1).map(|parent| Found::Place(Ty::Module(parent)));
        }
        if name.is_among(modules.own_names) {
            return Some(Found::Place(Ty::Module(module)));
        }
        let in_scope = |scope| {
            let mut symbols = summary.suiting(scope, name, space);
            let is_last_best = symbols.len() > 1
                && summary[symbols[0]].sort == Sort::Function
                && !summary.rules().scoping.block_scopes;
            symbols.rotate_right(usize::from(is_last_best));
            self.followed(module, Seen { symbols, is_early: false }, space)
                .filter(|found| !matches!(found, Found::Unknown))
        };
        let assigned = || {
            let is_own = |extension: Def| {
                self.type_of(module, self.symbol(extension).value).alternatives().contains(&Ty::Module(module))
            };
            Found::of(self.assigned(module, name, is_own), true)
        };
        let of_result = || match self.declared_member(module, &self.type_of(module, summary.result), name, space) {
            None if name == Word::of(modules.default) && summary.result.is_some() => Some(self.result_found(module)),
            found => found,
        };
        let below = || {
            let folder = self.folder_below(module).filter(|_| modules.system == ModuleSystem::Dotted)?;
            self.module_in(module, folder, name).map(Found::Place)
        };
        let found = self.once(
            |known| &mut known.exported,
            ((module, name, space), None),
            || {
                let own = || in_scope(ScopeId::FILE).filter(|_| !summary.result.is_some());
                let taken = || {
                    [ScopeId::EXPORTS, ScopeId::FILE]
                        .into_iter()
                        .find_map(|scope| self.by_wildcards(module, scope, name, space))
                };
                // What a file imports for itself goes after what it passes on.
                let is_imported = modules.system == ModuleSystem::Paths
                    && summary.named_in(ScopeId::FILE, name).all(|id| summary[id].sort == Sort::Import);
                let found = in_scope(ScopeId::EXPORTS).or_else(assigned).or_else(of_result);
                found.or_else(|| if is_imported { taken() } else { own().or_else(taken) })
            },
        );
        // An exported macro stands at the root of its crate, wherever it is declared.
        let is_macro = modules.system == ModuleSystem::Tree && matches!(space, Space::Macro | Space::Any);
        let exported = || self.in_package(module, Word::NONE, name, Space::Macro).map(Found::sure);
        found.or_else(below).or_else(|| (is_macro && self.modules_around(module).count() == 1).then(exported)?)
    }

    /// What the value that a file stands for was declared as.
    pub(super) fn result_found(&self, module: FileId) -> Found {
        let summary = self.of(module);
        let inner = |&term: &TermId| if let Term::Same(inner) = summary[term] { Some(inner) } else { None };
        let result = std::iter::successors(Some(summary.result), inner).take(8).last().unwrap_or_default();
        let found = match summary[result] {
            Term::Name(id) => self.find(module, id),
            Term::Symbol(symbol) if summary[symbol].name != Word::NONE => {
                Found::among(module, [symbol]).unwrap_or(Found::Unknown)
            }
            _ => Found::Place(self.type_of(module, result)),
        };
        match found {
            Found::Place(Ty::Module(other)) if other != module && self.of(other).result.is_some() => {
                self.step(|| self.result_found(other)).unwrap_or(Found::Unknown)
            }
            found => found,
        }
    }

    /// What a folder has of a name: a module, or a declaration of its package.
    pub(super) fn in_folder(&self, file: FileId, folder: u32, name: Word, space: Space) -> Option<Found> {
        match self.rules(file).modules.system {
            ModuleSystem::Folders => {
                let files =
                    self.folders().all[folder as usize].files.iter().copied().filter(|&other| self.is_kin(file, other));
                self.in_files(file, files, name, space)
            }
            _ if folder == u32::MAX => Some(Found::Place(self.top_module(file, name).unwrap_or(Ty::Package(name)))),
            _ => self.module_in(file, folder, name).map(Found::Place),
        }
    }

    /// What an inline module or a namespace of one file has.
    pub(super) fn in_namespace(&self, def: Def, name: Word, space: Space) -> Option<Found> {
        let (summary, symbol) = (self.of(def.file), self.symbol(def));
        if name.is_among(&summary.rules().modules.relatives[1..2]) {
            let outer = summary.around(symbol.scope).find_map(|scope| summary[scope].owner);
            return Some(Found::Place(
                outer.map_or(Ty::Module(def.file), |symbol| Ty::Type(Def { symbol, ..def }, Types::default())),
            ));
        }
        let own = self.followed(
            def.file,
            Seen { symbols: summary.suiting(symbol.inner?, name, space), is_early: false },
            space,
        );
        own.or_else(|| self.by_wildcards(def.file, symbol.inner?, name, space))
    }

    /// What the name of a namespace or a module stands for.
    pub(super) fn namespace(&self, def: Def) -> Ty {
        let (summary, symbol) = (self.of(def.file), self.symbol(def));
        match symbol.inner {
            None => self.type_of(def.file, symbol.value),
            Some(inner) if summary.rules().modules.is_one_tree() => Ty::Package(summary[inner].package),
            Some(_) => Ty::Type(def, Types::default()),
        }
    }
}

/// The name that follows the first `key` of a manifest.
pub(super) fn package_name(text: &str, key: &str) -> Option<String> {
    let is_sign = |c: char| c.is_whitespace() || "\"':={".contains(c);
    let rest = text.lines().find_map(|line| {
        line.trim_start_matches(|c: char| c.is_whitespace() || c == '{')
            .strip_prefix(key)
            .filter(|rest| rest.starts_with(is_sign))
    })?;
    rest.split(|c| is_sign(c) || c == ',' || c == '}').find(|word| !word.is_empty()).map(String::from)
}
