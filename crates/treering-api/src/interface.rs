//! All names that clients can write, each with what it stands for.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hashbrown::HashMap;
use treering_code::{Ancestor, Code, Def, FileId, Resolver, Sort, Standing, Summary, Word, last_part};
use treering_dag::Node;
use treering_syntax::{ModuleSystem, Visibility};

use crate::describe::Described;
use crate::item::{Item, Kind};
use crate::library::Library;

/// The trees that a resolver's summaries were made from.
pub trait Trees {
    /// That of one file.
    fn tree(&self, file: FileId) -> Option<Node<'_>>;

    /// Its items. They may be kept for other revisions that have the same file.
    fn described(&self, file: FileId, path: &str, summary: &Summary) -> Arc<Described>;
}

/// An item under one name.
#[derive(Clone)]
pub(crate) struct Entry {
    pub item: Arc<Item>,
    pub visibility: Visibility,
    /// The index of its shape, if it has members.
    pub shape: Option<usize>,
    pub is_inherited: bool,
    /// Whether it overrides a method of no supertype that the files declare.
    pub is_from_outside: bool,
    /// Whether clients can write the name, although nothing offers it. It keeps an earlier promise, and makes none.
    pub is_unpromised: bool,
    /// The import or the variable that passes it on.
    pub by: Option<Arc<Item>>,
}

impl Entry {
    pub(crate) fn is_reached(&self) -> bool {
        self.visibility >= Visibility::Protected
    }
}

pub(crate) type Entries = BTreeMap<String, Vec<Entry>>;

/// What a type has.
#[derive(Default)]
pub(crate) struct Shape {
    pub members: Entries,
    /// The simple names of all that clients can name, at any distance.
    pub supertypes: BTreeSet<String>,
    /// The members that it has from the standard library.
    pub built_in: Vec<Word>,
    /// Whether a client's type can extend it.
    pub is_open: bool,
}

/// What the clients of some code can reach.
#[derive(Default)]
pub struct Interface {
    pub(crate) top: Entries,
    pub(crate) shapes: Vec<Shape>,
    /// The shape of a type, by its simple name.
    by_name: HashMap<String, usize>,
}

struct Builder<'a, 'f> {
    resolver: &'a Resolver<'f>,
    trees: &'a dyn Trees,
    /// Those that count, in order.
    files: &'a [FileId],
    described: HashMap<FileId, Arc<Described>>,
    ancestors: HashMap<Def, Arc<Ancestor>>,
    /// The index of each type's shape, and the types in that order.
    shapes: HashMap<Def, usize>,
    types: Vec<(Def, Arc<Item>)>,
}

/// Adds an entry, unless one of its name hides it. Of several that stand for one function, the one with the code counts.
fn add(entries: &mut Entries, name: &str, entry: Entry) {
    let known = entries.entry(name.into()).or_default();
    let hides = |other: &Entry| {
        let (a, b) = (&other.item, &entry.item);
        let are_apart = a.rules().scoping.types_apart && (a.kind == Kind::Type) != (b.kind == Kind::Type);
        let are_both = a.kind.is_called() != b.kind.is_called()
            && (a.rules().scoping.calls_apart || a.rules().scoping.calls_first);
        let are_static_and_not =
            a.rules().typing.is_dynamic && a.marks.contains("static") != b.marks.contains("static");
        let are_overloads = a.has_overloads() && b.has_overloads() && !a.takes_same(b);
        !(are_apart || are_both || are_static_and_not || are_overloads)
    };
    let Some(at) = known.iter().position(hides) else { return known.push(entry) };
    known[at].is_from_outside &= !entry.is_inherited;
    let (other, item) = (&known[at], &entry.item);
    let is_peer = other.is_inherited == entry.is_inherited && other.item.owner == item.owner;
    let is_code =
        is_peer && other.item.is_stub && !other.item.has_overloads() && other.item.kind == item.kind && !item.is_stub;
    // An attribute that a method assigns is the one that a supertype declares.
    let is_declaration = !other.item.is_declared && item.is_declared && other.item.kind == Kind::Field;
    if is_code
        || is_declaration
        || (other.is_unpromised && !entry.is_unpromised)
        || (is_peer && entry.visibility > other.visibility)
    {
        known[at] = entry;
    }
}

impl Builder<'_, '_> {
    fn item(&mut self, def: Def) -> Option<Arc<Item>> {
        let (resolver, trees) = (self.resolver, self.trees);
        let summary = resolver.summary(def.file).filter(|_| !resolver.is_prelude(def.file))?;
        let described = self
            .described
            .entry(def.file)
            .or_insert_with(|| trees.described(def.file, resolver.path(def.file), summary));
        described.items.get(&def.symbol).cloned()
    }

    /// The entry for `def` as the symbol `by` offers it. `visibility` is given where it is not the item's own.
    fn entry(&mut self, by: Def, def: Def, visibility: Option<Visibility>) -> Option<Entry> {
        let (item, by) = (self.item(def)?, self.item(by).filter(|_| by != def));
        let is_withdrawn = item.is_withdrawn || by.as_ref().is_some_and(|by| by.is_withdrawn);
        let own = visibility.unwrap_or(by.as_ref().filter(|by| by.kind != Kind::Import).unwrap_or(&item).visibility);
        let visibility = if is_withdrawn { own.min(Visibility::Package) } else { own };
        let has_members = visibility >= Visibility::Protected && !self.resolver.ancestry(def).is_empty();
        let shape = has_members.then(|| {
            *self.shapes.entry(def).or_insert_with(|| {
                self.types.push((def, item.clone()));
                self.types.len() - 1
            })
        });
        Some(Entry {
            is_from_outside: item.is_override,
            item,
            visibility,
            shape,
            is_inherited: false,
            is_unpromised: false,
            by,
        })
    }

    fn ancestor(&mut self, def: Def) -> Arc<Ancestor> {
        self.ancestors.entry(def).or_insert_with(|| self.resolver.ancestor(def).into()).clone()
    }

    fn add_supertypes(&mut self, ancestor: &Ancestor, hidden: &[Word], shape: &mut Shape) {
        for &(part, span) in &ancestor.supertypes {
            let Some(root) = self.trees.tree(part.file) else { continue };
            let name = last_part(span.text(Code::root(root)));
            let rules = &self.resolver.summary(part.file).map(|summary| &summary.language.rules);
            let is_top = rules.is_some_and(|rules| {
                (rules.typing.top.as_bytes() == name && rules.modules.system != ModuleSystem::Tree)
                    || Word::of(name).is_among(rules.publishing.unseen)
            });
            if !hidden.contains(&Word::of(name)) && !is_top {
                shape.supertypes.insert(String::from_utf8_lossy(name).rsplit('\\').next().unwrap_or_default().into());
            }
        }
    }

    /// The constructor that a type has by its own parameters, or for want of any other.
    fn implied_constructor(item: &Item, shape: &Shape) -> Option<Entry> {
        let has_one = shape.members.values().flatten().any(|own| own.item.kind == Kind::Constructor);
        let is_implied = item.is_class && (!item.marks.contains("static") || item.rules().merging.erases);
        (item.language.overloads && is_implied && (!has_one || !item.parameters.is_empty())).then(|| {
            let own = Item {
                kind: Kind::Constructor,
                owner: item.name.clone(),
                is_abstract: false,
                is_deprecated: false,
                marks: BTreeSet::new(),
                ..item.clone()
            };
            Entry {
                item: own.into(),
                visibility: Visibility::Public,
                shape: None,
                is_from_outside: false,
                is_inherited: false,
                is_unpromised: false,
                by: None,
            }
        })
    }

    fn shape(&mut self, def: Def, item: &Item) -> Shape {
        let (resolver, rules) = (self.resolver, item.rules());
        let mut shape = Shape { supertypes: item.derived.iter().cloned().collect(), ..Shape::default() };
        let ancestry = resolver.ancestry(def);
        let is_hidden = |own: Arc<Item>| {
            own.visibility < Visibility::Protected || (rules.conventions.is_hidden)(&own.name) || own.is_withdrawn
        };
        let hidden = Vec::from_iter(
            ancestry.iter().filter(|&&own| self.item(own).is_some_and(is_hidden)).map(|&own| resolver.symbol(own).name),
        );
        // A trait's members are no part of the types that have it.
        let inherits = rules.modules.system != ModuleSystem::Tree;
        for (level, &own) in ancestry.iter().enumerate().take_while(|(level, _)| inherits || *level == 0) {
            let ancestor = self.ancestor(own);
            if resolver.is_prelude(own.file) {
                shape.built_in.extend(ancestor.members.iter().map(|&member| resolver.symbol(member).name));
                continue;
            }
            self.add_supertypes(&ancestor, &hidden, &mut shape);
            for &member in ancestor.members.iter().filter(|&&member| inherits || !resolver.is_for_supertype(member)) {
                let is_passed_over = resolver.symbol(member).sort == Sort::Import
                    || resolver
                        .summary(member.file)
                        .is_some_and(|summary| summary.is_reopened(resolver.symbol(member)))
                    || (member.file != own.file && self.files.binary_search(&member.file).is_err())
                    || (level > 0 && item.language.overloads && resolver.symbol(member).name == Word::CONSTRUCTOR);
                let Some(name) = self.item(member).filter(|_| !is_passed_over).map(|own| own.name.clone()) else {
                    continue;
                };
                let is_unnamed = resolver.symbol(member).name == Word::CONSTRUCTOR && item.language.overloads;
                for target in resolver.meant(member) {
                    if let Some(entry) = self.entry(member, target, None) {
                        add(
                            &mut shape.members,
                            if is_unnamed { &item.name } else { &name },
                            Entry { is_inherited: level > 0, ..entry },
                        );
                    }
                }
            }
        }
        if let Some(entry) = Self::implied_constructor(item, &shape).filter(|_| item.kind == Kind::Type) {
            add(&mut shape.members, &item.name, entry);
        }
        let mut constructors =
            shape.members.values().flatten().filter(|own| own.item.kind == Kind::Constructor).peekable();
        let can_be_built = constructors.peek().is_none() || constructors.any(Entry::is_reached);
        let can_be_supplied = shape.members.values().flatten().all(|own| {
            !own.item.is_abstract || own.is_reached() || own.item.is_withdrawn || own.item.rules().typing.is_dynamic
        });
        shape.is_open = can_be_built
            && can_be_supplied
            && !["final", "sealed", "@final"].iter().any(|mark| item.marks.contains(*mark));
        for member in
            shape.members.values_mut().flatten().filter(|own| own.visibility == Visibility::Protected && !shape.is_open)
        {
            member.visibility = Visibility::Package;
        }
        shape
    }
}

impl Interface {
    /// That of the files of a resolver that are in `library`. `goes_on` is asked now and then whether anybody still waits.
    pub fn of<E>(
        resolver: &Resolver<'_>,
        trees: &dyn Trees,
        library: &Library,
        goes_on: impl Fn() -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut files = Vec::new();
        for file in library.among(resolver.paths()).map(|at| FileId(at as u32)) {
            goes_on()?;
            files.extend(resolver.summary(file).map(|summary| (file, summary.language.rules.publishing.folder)));
        }
        let is_in = |(file, folder): &(FileId, &str)| resolver.path(*file).split('/').any(|part| part == *folder);
        let folders = BTreeSet::from_iter(files.iter().filter(|own| is_in(own)).map(|own| own.1));
        let files = Vec::from_iter(files.iter().filter(|own| !folders.contains(own.1) || is_in(own)).map(|own| own.0));
        let (described, ancestors, shapes, types) = Default::default();
        let (mut builder, mut interface) =
            (Builder { resolver, trees, files: &files, described, ancestors, shapes, types }, Self::default());
        for offer in resolver.surface(&files, &|file| trees.tree(file)) {
            goes_on()?;
            let visibility = match offer.standing {
                Standing::Offered | Standing::Reachable => Some(Visibility::Public),
                Standing::Kept => Some(Visibility::Private),
                Standing::AsWritten => None,
            };
            if let Some(entry) = builder.entry(offer.by, offer.def, visibility) {
                add(
                    &mut interface.top,
                    &offer.name,
                    Entry { is_unpromised: offer.standing == Standing::Reachable, ..entry },
                );
            }
        }
        while let Some((def, item)) = builder.types.get(interface.shapes.len()).cloned() {
            goes_on()?;
            interface.by_name.entry(item.name.clone()).or_insert(interface.shapes.len());
            interface.shapes.push(builder.shape(def, &item));
        }
        Ok(interface)
    }

    /// Whether a type of one simple name has a supertype of another.
    pub(crate) fn extends(&self, name: &str, supertype: &str) -> bool {
        self.by_name.get(name).is_some_and(|&shape| self.shapes[shape].supertypes.contains(supertype))
    }

    /// Whether clients can reach nothing.
    pub fn is_empty(&self) -> bool {
        !self.top.values().flatten().any(Entry::is_reached)
    }
}
