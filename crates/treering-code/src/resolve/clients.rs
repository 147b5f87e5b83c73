//! What the clients of a package can reach, through its modules and what those pass on.

use hashbrown::HashSet;
use treering_dag::Place;
use treering_syntax::{Construct, Language, Meant, ModuleSystem, Visibility};

use super::folders::stem_of;
use super::resolver::Resolver;
use super::types::{Def, FileId, Found, Ty};
use crate::modifiers::written_visibility;
use crate::outline::Outline;
use crate::summary::{Flag, ScopeId, ScopeSort, Sort, Space, SymbolId, Term, TermId};
use crate::views::receiver;

/// The declarations at the top of modules that clients can name.
pub struct Clients<'r, 'f> {
    resolver: &'r Resolver<'f>,
    offered: HashSet<Def>,
    seen: HashSet<(FileId, ScopeId)>,
    waiting: Vec<(FileId, ScopeId)>,
}

impl Resolver<'_> {
    /// Whether a file, or a folder around it, has a name that keeps it from clients.
    pub(super) fn is_hidden(&self, file: FileId) -> bool {
        let Some(rules) = Language::of_path(self.path(file)).map(|own| &own.rules) else { return false };
        let mut parts = self.path(file).split('/').map(|part| part.split('.').next().unwrap_or_default());
        parts.any(rules.conventions.is_hidden)
    }

    /// Whether a module offers one of its own names, or with no symbol what the wildcard at a place brings in.
    pub(super) fn offers(&self, file: FileId, id: Option<SymbolId>, place: u32) -> bool {
        let (summary, path) = (self.of(file), self.path(file));
        let (rules, symbol) = (summary.rules(), id.map(|id| &summary[id]));
        if rules.conventions.offers.is_empty() {
            let is_global = rules.modules.has_globals && symbol.is_some_and(|own| own.has(Flag::Shared));
            return is_global || summary.offers.is_public(place);
        }
        // A package's own file passes on what it imports, and any other imports for itself.
        let passes_on = rules.modules.unnamed.contains(&stem_of(path));
        match (symbol, &summary.offers.listed) {
            (Some(symbol), Some(listed)) => listed.contains(&symbol.name),
            (Some(symbol), None) => passes_on || symbol.sort != Sort::Import,
            (None, _) => passes_on,
        }
    }

    /// What a file assigns to its own module.
    pub(super) fn module_members(&self, file: FileId) -> Vec<Def> {
        let summary = self.of(file);
        let is_module = |extension: SymbolId| {
            self.type_of(file, summary[extension].value).alternatives().contains(&Ty::Module(file))
        };
        let own = summary
            .attached
            .values()
            .flatten()
            .filter(|&&member| summary[summary[member].scope].owner.is_some_and(is_module));
        let mut all = Vec::from_iter(own.map(|&symbol| Def { file, symbol }));
        all.sort_unstable();
        all
    }
}

impl<'r, 'f> Clients<'r, 'f> {
    /// Follows all that is offered, in the languages whose files are modules.
    pub fn new(resolver: &'r Resolver<'f>) -> Self {
        let mut clients = Self { resolver, offered: HashSet::new(), seen: HashSet::new(), waiting: Vec::new() };
        for file in (0..resolver.files.paths().len() as u32).map(FileId) {
            let language = Language::of_path(resolver.path(file));
            if language.is_some_and(|own| own.rules.modules.go_by_path()) && resolver.summary(file).is_some() {
                clients.start_at(file);
            }
        }
        while let Some((file, scope)) = clients.waiting.pop() {
            clients.offer_all(file, scope);
        }
        clients
    }

    fn start_at(&mut self, file: FileId) {
        let summary = self.resolver.of(file);
        let has_parent =
            summary.rules().modules.system == ModuleSystem::Tree && self.resolver.modules_around(file).nth(1).is_some();
        if !has_parent && !self.resolver.is_hidden(file) {
            self.enter(file, ScopeId::FILE);
        }
        let exported =
            (0..).map(SymbolId).zip(&summary.symbols).filter(|(_, own)| summary.offers.is_exported(own.declaration));
        self.offered.extend(exported.map(|(symbol, _)| Def { file, symbol }));
    }

    fn enter(&mut self, file: FileId, scope: ScopeId) {
        self.waiting.extend(self.seen.insert((file, scope)).then_some((file, scope)));
    }

    fn offer_all(&mut self, file: FileId, scope: ScopeId) {
        let summary = self.resolver.of(file);
        let is_open = scope == ScopeId::EXPORTS || summary[scope].sort == ScopeSort::Type;
        for (symbol, own) in (0..).map(SymbolId).zip(&summary.symbols).filter(|(_, own)| own.scope == scope) {
            if is_open || self.resolver.offers(file, Some(symbol), own.declaration) {
                self.offer(Def { file, symbol });
            }
        }
        for &term in &summary[scope].wildcards {
            if is_open || self.resolver.offers(file, None, summary.place_of(term)) {
                self.offer_value(file, term);
            }
        }
        if scope == ScopeId::FILE {
            self.enter(file, ScopeId::EXPORTS);
            self.offer_value(file, summary.result);
            for member in self.resolver.module_members(file) {
                self.offer(member);
                self.offer_value(file, summary[member.symbol].value);
            }
        }
    }

    /// Offers what a term names, or the members of the object that it is.
    fn offer_value(&mut self, file: FileId, term: TermId) {
        match self.resolver.of(file)[term] {
            Term::Name(id) | Term::Member(_, id) => self.offer_found(self.resolver.find(file, id)),
            Term::Symbol(symbol) => self.offer(Def { file, symbol }),
            Term::Same(inner) => drop(self.resolver.step(|| self.offer_value(file, inner))),
            _ => self.offer_found(Found::Place(self.resolver.type_of(file, term))),
        }
    }

    fn offer_found(&mut self, found: Found) {
        match found {
            Found::Declared(hits, _) => hits.iter().for_each(|hit| self.offer(hit.def)),
            Found::Place(Ty::Module(module)) => self.enter(module, ScopeId::FILE),
            _ => {}
        }
    }

    fn offer(&mut self, def: Def) {
        let resolver = self.resolver;
        let (summary, symbol) = (resolver.of(def.file), resolver.symbol(def));
        if resolver.is_prelude(def.file) || !self.offered.insert(def) {
            return;
        }
        resolver.step(|| match (symbol.sort, symbol.inner) {
            (Sort::Import, _) => {
                let found = resolver.follow_import(def, Space::Any);
                // A module that is hidden by its name stays so, although a package imports it.
                if !matches!(found, Found::Place(Ty::Module(module)) if self.resolver.is_hidden(module)) {
                    self.offer_found(found);
                }
            }
            (Sort::Namespace, None) => self.offer_value(def.file, symbol.value),
            (Sort::Namespace, Some(inner)) => self.enter(def.file, inner),
            (Sort::Type, Some(inner)) if symbol.span.len == 0 => self.enter(def.file, inner),
            (Sort::Variable, _) if summary[symbol.scope].sort == ScopeSort::Type => {
                self.offer_value(def.file, symbol.value)
            }
            _ => {}
        });
    }

    /// Whether clients can name a symbol, or the type that an extension around it adds to.
    fn reaches(&self, def: Def) -> bool {
        let (resolver, summary) = (self.resolver, self.resolver.of(def.file));
        let is_extension = |id: &SymbolId| summary[*id].sort == Sort::Extension;
        let Some(extension) =
            Some(def.symbol).filter(is_extension).or(summary[summary[def.symbol].scope].owner.filter(is_extension))
        else {
            return self.offered.contains(&def);
        };
        let mut named = summary.named_in(ScopeId::FILE, summary[extension].name).map(|symbol| Def { symbol, ..def });
        let extended = resolver.extended(Def { symbol: extension, ..def });
        let is_hidden = |&term: &TermId| matches!(resolver.type_of(def.file, term), Ty::Value(own, _) if !resolver.is_prelude(own.file) && !self.offered.contains(&own));
        if summary[extension].head().supertypes.iter().any(is_hidden) {
            return false;
        }
        // What is added to a type from outside comes with that type.
        let is_outside = summary.rules().modules.system == ModuleSystem::Tree
            && extended.is_none_or(|own| resolver.is_prelude(own.file) || resolver.symbol(own).sort != Sort::Type);
        is_outside
            || extended.into_iter().chain([def]).any(|own| self.offered.contains(&own))
            || named.any(|own| self.offered.contains(&own))
    }

    /// Who can reach each declaration of a file. `outline` is that of the tree that its summary was made from.
    pub fn visibilities<S>(&self, file: FileId, outline: &Outline<'_, '_, S>) -> Vec<Visibility> {
        let (mut all, is_hidden) = (Vec::with_capacity(outline.all.len()), self.resolver.is_hidden(file));
        let by_path = Language::of_path(self.resolver.path(file)).is_some_and(|own| own.rules.modules.go_by_path());
        let summary = by_path.then(|| self.resolver.summary(file)).flatten();
        // For each declaration at the top of a module, whether clients can name it.
        let mut reached = vec![None; outline.all.len()];
        for (symbol, own) in (0..).map(SymbolId).zip(summary.iter().flat_map(|summary| &summary.symbols)) {
            let index = outline.enclosing(Place::new(if own.span.len > 0 { own.span.place } else { own.holder }));
            let is_in_module = |index: usize| outline.all[index].parent.is_none_or(|parent| is_module(outline, parent));
            let is_named = own.span.len > 0 || own.sort == Sort::Extension || own.sort == Sort::Function;
            if let Some(index) = index.filter(|&index| is_named && is_in_module(index)) {
                *reached[index].get_or_insert(false) |= self.reaches(Def { file, symbol });
            }
        }
        for (index, declaration) in outline.all.iter().enumerate() {
            let (own, node) = (outline.own_visibility(index), outline.node(index));
            let of_receiver = || {
                let name = String::from_utf8_lossy(receiver(node)?.raw_label());
                Some((node.rules()?.conventions.unwritten)(node, &name, None))
            };
            let is_by_name = summary.is_some_and(|summary| {
                summary.rules().modules.system == ModuleSystem::Dotted && summary.offers.listed.is_none()
            });
            all.push(match (reached[index], declaration.parent) {
                _ if outline.is_nested(index) => Visibility::Private,
                _ if node.rules().is_some_and(|rules| (rules.conventions.stays_in)(self.resolver.path(file), node)) => {
                    Visibility::Private
                }
                (Some(true), _) if is_by_name && written_visibility(node).is_none() => own,
                (Some(true), _) => Visibility::Public,
                (Some(false), _) => own.min(Visibility::Package),
                (None, Some(parent)) => own.min(all[outline.owner(index).unwrap_or(parent)]),
                (None, None) if is_hidden => own.min(Visibility::Package),
                (None, None) => own.min(of_receiver().unwrap_or(own)),
            });
        }
        all
    }
}

fn is_module<S>(outline: &Outline<'_, '_, S>, index: usize) -> bool {
    outline.node(index).construct() == Some(Construct::Namespace)
}
