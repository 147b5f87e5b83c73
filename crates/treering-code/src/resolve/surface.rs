//! Every name under which clients can reach a declaration at the top of a module or a package.

use hashbrown::HashMap;
use treering_dag::Node;
use treering_syntax::{Language, ModuleSystem};

use super::folders::{name_of, stem_of};
use super::modules::package_name;
use super::resolver::Resolver;
use super::types::{Def, FileId, Found, Ty};
use crate::code::Code;
use crate::modules::{declared_package, module_of};
use crate::summary::{Flag, ScopeId, ScopeSort, Sort, Space, Span, SymbolId, Term};
use crate::word::Word;

/// The most names that one module gets by being passed on.
const NAMES: u32 = 8;

/// One name of a declaration.
#[derive(Debug)]
pub struct Offer {
    /// In full, with dots.
    pub name: String,
    /// The symbol that makes the offer: an import, or the declaration itself.
    pub by: Def,
    /// The declaration. It is an import if that leads outside.
    pub def: Def,
    /// What its module says of it.
    pub standing: Standing,
}

/// Whether a module has a name for clients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It offers it.
    Offered,
    /// It imports it for itself, and nothing keeps a client from taking it from there.
    Reachable,
    /// It keeps it to itself.
    Kept,
    /// Only the declaration's own modifiers say.
    AsWritten,
}

/// A scope whose names clients can write after a qualifier.
struct Door {
    qualifier: String,
    file: FileId,
    scope: ScopeId,
    /// Whether its own module is the one that the qualifier names.
    is_home: bool,
}

struct Surface<'a, 'f, 'd> {
    resolver: &'a Resolver<'f>,
    tree: &'a dyn Fn(FileId) -> Option<Node<'d>>,
    found: Vec<Offer>,
    waiting: std::collections::VecDeque<Door>,
    visits: HashMap<(FileId, ScopeId), Vec<String>>,
}

fn joined(qualifier: &str, name: &str) -> String {
    Vec::from_iter([qualifier, name].into_iter().filter(|part| !part.is_empty())).join(".")
}

fn folder_of(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |parts| parts.0)
}

impl Surface<'_, '_, '_> {
    fn spelling(&self, def: Def) -> String {
        let symbol = self.resolver.symbol(def);
        let written = (self.tree)(def.file).map(|root| symbol.spelling(root)).unwrap_or_default();
        let default = self.resolver.rules(def.file).modules.default;
        if symbol.name == Word::of(default) { default.into() } else { written }
    }

    fn open(&mut self, door: Door) {
        let known = self.visits.entry((door.file, door.scope)).or_default();
        // A module that passes itself on would get ever longer names.
        let is_known = |name: &String| {
            door.qualifier
                .strip_prefix(&**name)
                .is_some_and(|rest| rest.is_empty() || (rest.starts_with('.') && door.is_home))
        };
        if known.len() < NAMES as usize && !known.iter().any(is_known) {
            known.push(door.qualifier.clone());
            self.waiting.push_back(door);
        }
    }

    /// Opens the module or the namespace that a type stands for.
    fn open_type(&mut self, ty: &Ty, qualifier: String, is_home: bool) {
        match *ty {
            Ty::Module(file) => self.open(Door { qualifier, file, scope: ScopeId::FILE, is_home }),
            Ty::Type(def, _) if self.resolver.symbol(def).sort == Sort::Namespace => {
                let scope = self.resolver.symbol(def).inner.unwrap_or_default();
                self.open(Door { qualifier, file: def.file, scope, is_home });
            }
            _ => {}
        }
    }

    /// The modules that the manifests offer, and the folders whose other files are thus none.
    fn open_entry_points(&mut self, language: &Language, wanted: &[FileId]) -> Vec<(String, bool)> {
        let (resolver, [manifest, key]) = (self.resolver, language.rules.modules.manifest);
        let manifests = resolver.folders().with_stem(Word::of(stem_of(manifest))).iter();
        let mut packages = Vec::new();
        for &file in manifests.filter(|&&file| name_of(resolver.path(file)) == manifest) {
            let (text, home) =
                (resolver.files.text(file.0 as usize).unwrap_or_default(), resolver.folders().home(file));
            let (name, entries) = (
                package_name(&text, key).unwrap_or(folder_of(resolver.path(file)).into()),
                (language.rules.publishing.entry_points)(&text),
            );
            let mut is_closed = entries.is_none();
            for entry in entries.into_iter().flatten() {
                let mut files = entry.paths.iter().filter_map(|path| resolver.file_at(wanted[0], home, path));
                let Some(file) = files.find(|file| wanted.binary_search(file).is_ok()) else { continue };
                let is_tree = language.rules.modules.system == ModuleSystem::Tree;
                let qualifier = if is_tree { name.replace('-', "_") } else { name.clone() + &entry.name };
                self.open(Door { qualifier, file, scope: ScopeId::FILE, is_home: true });
                is_closed = true;
            }
            packages.push((folder_of(resolver.path(file)).to_owned(), is_closed));
        }
        packages
    }

    /// The name of a file's module, from the outermost folder that is a package.
    fn module_name(&self, file: FileId, root: Node<'_>) -> String {
        let (resolver, path) = (self.resolver, self.resolver.path(file));
        let (folders, language) = (resolver.folders(), resolver.of(file).language);
        let around = Vec::from_iter(folders.around(folders.home(file)));
        let outermost = around.iter().rposition(|&folder| resolver.unnamed_in(file, folder).is_some());
        let skipped = match outermost.filter(|_| language.rules.modules.system == ModuleSystem::Dotted) {
            Some(levels) => around.len().saturating_sub(levels + 2),
            None => 0,
        };
        module_of(language, path.splitn(skipped + 1, '/').last().unwrap_or(path), root).unwrap_or_default()
    }

    /// Opens the files of one family of languages that clients can import.
    fn open_all(&mut self, files: &[FileId]) {
        let (resolver, language) = (self.resolver, self.resolver.of(files[0]).language);
        let modules = &language.rules.modules;
        let before = self.waiting.len();
        let mut packages = if modules.go_by_path() { self.open_entry_points(language, files) } else { Vec::new() };
        // Where nothing is published, all that the files export is the best answer.
        packages.retain(|_| self.waiting.len() > before);
        for &file in files {
            let (path, Some(root)) = (resolver.path(file), (self.tree)(file)) else { continue };
            let holds = |(folder, _): &&(String, bool)| {
                folder.is_empty() || path.strip_prefix(&**folder).is_some_and(|rest| rest.starts_with('/'))
            };
            let is_closed = packages.iter().filter(holds).max_by_key(|own| own.0.len()).is_some_and(|own| own.1);
            let has_parent = modules.system == ModuleSystem::Tree && resolver.modules_around(file).nth(1).is_some();
            if is_closed
                || has_parent
                || resolver.is_hidden(file)
                || (resolver.rules(file).publishing.is_apart)(path, root)
            {
                continue;
            }
            let qualifier = match modules.system {
                _ if modules.go_by_path() => self.module_name(file, root),
                ModuleSystem::Folders if !folder_of(path).is_empty() => folder_of(path).into(),
                _ => declared_package(root).unwrap_or_default(),
            };
            self.open(Door { qualifier, file, scope: ScopeId::FILE, is_home: true });
        }
    }

    /// Whether a module that must list its offers says of an import that it is one: by that list, or by `a as a`.
    fn is_stated(&self, import: Def) -> bool {
        let summary = self.resolver.of(import.file);
        let symbol = &summary[import.symbol];
        let is_repeated = matches!(summary[symbol.value], Term::Name(id) | Term::Member(_, id)
            if summary[id].name == symbol.name && summary[id].span != symbol.span);
        summary.rules().conventions.offers.is_empty() || summary.offers.listed.is_some() || is_repeated
    }

    fn offer(&mut self, name: String, by: Def, standing: Standing) {
        let resolver = self.resolver;
        let (is_import, rules) = (resolver.symbol(by).sort == Sort::Import, resolver.rules(by.file));
        if is_import && standing == Standing::Kept {
            return;
        }
        let value = || Found::Place(resolver.type_of(by.file, resolver.symbol(by).value));
        if let Found::Place(ty @ Ty::Module(module)) =
            if is_import { resolver.follow_import(by, Space::Any) } else { value() }
        {
            // A module that clients can import has its own name.
            let has_own = rules.modules.system == ModuleSystem::Dotted && !resolver.is_hidden(module);
            return if !has_own && standing == Standing::Offered && self.is_stated(by) {
                self.open_type(&ty, name, true)
            };
        }
        for def in resolver.meant(by) {
            // Unless it says more, a package passes on only what is its own.
            let is_own = def != by && resolver.path(def.file).starts_with(folder_of(resolver.path(by.file)));
            let standing = if is_import && !is_own && !self.is_stated(by) { Standing::Reachable } else { standing };
            match resolver.symbol(def).sort {
                Sort::Namespace if standing == Standing::Offered => {
                    self.open_type(&resolver.namespace(def), name.clone(), true)
                }
                Sort::Namespace => {}
                _ => self.found.push(Offer { name: name.clone(), by, def, standing }),
            }
        }
    }

    /// Offers what a file stands for as a whole, and what it assigns to its own module.
    fn enter_result(&mut self, qualifier: &str, file: FileId) {
        let (resolver, summary) = (self.resolver, self.resolver.of(file));
        let mut members = resolver.module_members(file);
        let whole = resolver.type_of(file, summary.result);
        // A call such as `setmetatable(m, ..)` or `Object.freeze(m)` gives the object back.
        let first = if let Term::Call(_, all) = summary[summary.result] { summary.list(all).first() } else { None };
        let wrapped = first
            .and_then(|&term| if let Term::Name(id) = summary[term] { Some(resolver.find(file, id)) } else { None });
        let targets = match wrapped.filter(Found::is_declared).unwrap_or_else(|| resolver.result_found(file)) {
            _ if matches!(whole, Ty::Module(other) if other != file) => {
                self.open_type(&whole, qualifier.into(), false);
                Vec::new()
            }
            Found::Declared(hits, _) => Vec::from_iter(hits.iter().map(|hit| hit.def)),
            Found::Place(Ty::Value(def, _) | Ty::Type(def, _)) => vec![def],
            Found::Place(Ty::Function(hits)) => vec![hits[0].def],
            _ => Vec::new(),
        };
        for def in targets.into_iter().filter(|def| !resolver.is_prelude(def.file)) {
            match resolver.holder(def).filter(|&own| {
                matches!(
                    (resolver.symbol(own).sort, resolver.symbol(own).name),
                    (Sort::Type, Word::NONE) | (Sort::Variable, _)
                )
            }) {
                Some(object) => members.extend(resolver.ancestor(object).members),
                None => self.found.push(Offer { name: qualifier.into(), by: def, def, standing: Standing::Offered }),
            }
        }
        for member in members {
            let (name, rules) = (self.spelling(member), resolver.rules(member.file));
            let is_public = (self.tree)(member.file).is_some_and(|root| {
                (rules.conventions.unwritten)(root, &name, Some(root)) == treering_syntax::Visibility::Public
            });
            if !resolver.symbol(member).name.is_among(rules.modules.own_names) {
                self.offer(
                    joined(qualifier, &name),
                    member,
                    if is_public { Standing::Offered } else { Standing::Kept },
                );
            }
        }
    }

    /// The namespaces around a scope, where all files declare into one tree.
    fn namespaces_around(&self, file: FileId, scope: ScopeId) -> Vec<String> {
        let summary = self.resolver.of(file);
        let owners = summary.around(scope).filter_map(|scope| summary[scope].owner);
        let mut names = Vec::from_iter(owners.map(|symbol| self.spelling(Def { file, symbol })));
        names.reverse();
        names
    }

    /// The declarations of a file whose names do not go by its path.
    fn enter_package(&mut self, Door { qualifier, file, .. }: &Door) {
        let (file, summary) = (*file, self.resolver.of(*file));
        let is_outer = |scope: ScopeId| matches!(summary[scope].sort, ScopeSort::File | ScopeSort::Namespace);
        let is_reopened =
            |scope: ScopeId| summary[scope].owner.is_some_and(|owner| summary.is_reopened(&summary[owner]));
        for (symbol, own) in (0..).map(SymbolId).zip(&summary.symbols).filter(|(_, own)| own.name != Word::NONE) {
            let is_declared = matches!(own.sort, Sort::Variable | Sort::Function | Sort::Type | Sort::Alias);
            if !is_declared
                || !summary
                    .around(own.scope)
                    .all(|scope| is_outer(scope) || (summary.is_reopened(own) && is_reopened(scope)))
            {
                continue;
            }
            let (def, around) = (Def { file, symbol }, self.namespaces_around(file, own.scope));
            let is_hidden = around.iter().any(|name| (summary.rules().conventions.is_hidden)(name));
            let qualifier = if around.is_empty() { qualifier.clone() } else { around.join(".") };
            // `class A::B` has its qualifier before its name, in one leaf.
            let before = Span { offset: 0, len: own.span.offset as u16, ..own.span };
            let before = (self.tree)(file)
                .filter(|_| summary.is_reopened(own))
                .map_or(&[][..], |root| before.text(Code::root(root)));
            let name = joined(
                &qualifier,
                &(String::from_utf8_lossy(before).trim_start_matches(':').replace("::", ".") + &self.spelling(def)),
            );
            self.found.push(Offer {
                name,
                by: def,
                def,
                standing: if is_hidden { Standing::Kept } else { Standing::AsWritten },
            });
        }
    }

    fn enter_module(&mut self, Door { qualifier, file, scope, is_home }: Door) {
        let (resolver, summary) = (self.resolver, self.resolver.of(file));
        let (rules, is_top) = (summary.rules(), scope == ScopeId::FILE);
        let is_here = |own: ScopeId| own == scope || (is_top && own == ScopeId::EXPORTS);
        for (symbol, own) in (0..).map(SymbolId).zip(&summary.symbols) {
            let is_global = is_top && summary.offers.is_exported(own.declaration);
            let is_named = own.name != Word::NONE && !own.name.is_among(rules.modules.own_names);
            if !is_here(own.scope) || !is_named || is_global || matches!(own.sort, Sort::Extension | Sort::Label) {
                continue;
            }
            let (def, name) = (Def { file, symbol }, self.spelling(Def { file, symbol }));
            let is_listed = summary.offers.listed.is_some() || !(rules.conventions.is_hidden)(&name);
            let is_offered =
                own.scope == ScopeId::EXPORTS || (is_listed && resolver.offers(file, Some(symbol), own.declaration));
            // `export default` gives no other name, and `export *` does not pass it on.
            let is_default = |id: SymbolId| matches!(summary[summary[id].value], Term::Symbol(own) if own == symbol);
            let default = Word::of(rules.modules.default);
            let has_none =
                summary.named_in(ScopeId::EXPORTS, default).any(is_default) || (own.name == default && !is_home);
            if !has_none
                && name != rules.conventions.offers
                && (is_offered || is_home)
                && !(own.has(Flag::Macro) && own.sort != Sort::Import)
            {
                let is_open = !rules.conventions.offers.is_empty() && summary.offers.listed.is_none() && is_listed;
                // `a = None` only stands in for an import that failed.
                let is_imported = summary.named_in(own.scope, own.name).any(|id| summary[id].sort == Sort::Import);
                let standing = match own.sort {
                    Sort::Import if is_open && self.is_stated(def) => Standing::Offered,
                    Sort::Import if is_open && !is_offered => Standing::Reachable,
                    Sort::Variable if is_open && is_imported => continue,
                    _ if is_offered => Standing::Offered,
                    _ => Standing::Kept,
                };
                if !rules.modules.has_globals {
                    self.offer(joined(&qualifier, &name), def, standing);
                } else if is_offered {
                    self.offer(name, def, Standing::AsWritten);
                }
            }
        }
        for inner in [scope, ScopeId::EXPORTS].into_iter().filter(|&own| is_here(own)) {
            for &term in &summary[inner].wildcards {
                if inner == ScopeId::EXPORTS || resolver.offers(file, None, summary.place_of(term)) {
                    self.open_type(&resolver.type_of(file, term), qualifier.clone(), false);
                }
            }
        }
        if is_top {
            self.enter_result(&qualifier, file);
        }
    }

    /// What an annotation offers from wherever it stands, under the name of the outermost module around it.
    fn offer_exported(&mut self, file: FileId) {
        let (resolver, summary) = (self.resolver, self.resolver.of(file));
        let mut exported = (0..)
            .map(SymbolId)
            .zip(&summary.symbols)
            .filter(|(_, own)| own.sort == Sort::Function && summary.offers.is_exported(own.declaration))
            .peekable();
        let top = exported.peek().and_then(|_| resolver.modules_around(file).last());
        let Some(qualifier) = top.and_then(|top| self.visits.get(&(top, ScopeId::FILE))?.first().cloned()) else {
            return;
        };
        for (symbol, _) in exported {
            let def = Def { file, symbol };
            self.found.push(Offer {
                name: joined(&qualifier, &self.spelling(def)),
                by: def,
                def,
                standing: Standing::Offered,
            });
        }
    }
}

impl Resolver<'_> {
    /// The names that some files have at their top, with those that they pass on. `tree` gives the tree of a file's summary.
    pub fn surface<'d>(&self, files: &[FileId], tree: &dyn Fn(FileId) -> Option<Node<'d>>) -> Vec<Offer> {
        let (found, waiting, visits) = Default::default();
        let mut surface = Surface { resolver: self, tree, found, waiting, visits };
        let mut files = Vec::from_iter(files.iter().copied().filter(|&file| self.summary(file).is_some()));
        let family = |file: &FileId| self.rules(*file).modules.family;
        files.sort_by_key(|file| (family(file), *file));
        files.chunk_by(|a, b| family(a) == family(b)).for_each(|own| surface.open_all(own));
        while let Some(door) = surface.waiting.pop_front() {
            if self.rules(door.file).modules.go_by_path() {
                surface.enter_module(door)
            } else {
                surface.enter_package(&door)
            }
        }
        files.iter().for_each(|&file| surface.offer_exported(file));
        surface.found
    }
}
