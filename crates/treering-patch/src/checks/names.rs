//! The names of one version of a file, as the checks compare them.
//!
//! The resolver sees no other file here. That is enough, since it only has to give the same answer where nothing changed.

use std::sync::Arc;

use hashbrown::HashMap;
use treering_code::{Candidates, Reach, Resolver, ScopeId, ScopeSort, Single, Space, Summary, Symbol, SymbolId, UseId};
use treering_dag::Role;
use treering_syntax::{Meant, Tag};

use crate::tree::{Spot, Tree};

/// Where a name is declared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Sort {
    /// Not in this file.
    Outside,
    Import,
    File,
    Member,
    Local,
}

impl Sort {
    pub(crate) const ALL: [Self; 5] = [Self::Outside, Self::Import, Self::File, Self::Member, Self::Local];

    pub(crate) fn word(self) -> &'static str {
        ["outside", "import", "file", "member", "local"][self as usize]
    }
}

pub(super) struct Use {
    pub id: UseId,
    pub spot: Spot,
    /// A label's has a colon after it.
    pub name: String,
    pub scope: ScopeId,
    /// Whether it stands after a dot.
    pub is_member: bool,
}

/// What a use means.
pub(super) struct Binding {
    pub sort: Sort,
    /// The symbol, then the others that it may mean.
    pub symbols: Vec<SymbolId>,
    /// Whether it needs the declaration before that is made.
    pub is_early: bool,
    /// Whether it is a member of a type that the file does not declare.
    pub is_foreign: bool,
    /// Whether it is a plain name that only a type around it has, by inheriting it or from elsewhere in the file.
    pub is_inherited: bool,
}

pub(crate) struct Names<'a, 'd> {
    pub(super) tree: &'a Tree<'d>,
    pub(super) summary: Arc<Summary>,
    resolver: Resolver<'static>,
    /// By their place.
    pub(super) uses: Vec<Use>,
    /// For each name, the statements that take its meaning away, with their scope.
    pub(super) unbound: HashMap<String, Vec<(Spot, ScopeId)>>,
}

impl<'a, 'd> Names<'a, 'd> {
    /// `None` for plain text.
    pub(crate) fn of(tree: &'a Tree<'d>) -> Option<Self> {
        let summary = Arc::new(Summary::of(tree.node(tree.root()))?);
        let own = |(id, used): (u32, &treering_code::Use)| {
            let spot = Spot::new(used.span.place);
            let mut name = String::from_utf8_lossy(used.span.text_in(tree.node(spot))).into_owned();
            name.extend((used.space == Space::Label).then_some(':'));
            Use { id: UseId(id), spot, name, scope: used.scope, is_member: used.is_member }
        };
        let is_in_import =
            |used: &Use| tree.around(used.spot).take(8).any(|above| tree.view.role(above) == Role::Import);
        let is_exported = |used: &Use| !used.is_member && summary.lookup(&summary[used.id]).is_some();
        let mut uses =
            Vec::from_iter((0..).zip(&summary.uses).map(own).filter(|used| !is_in_import(used) || is_exported(used)));
        uses.sort_by_key(|used| used.spot);
        let mut unbound: HashMap<_, Vec<_>> = HashMap::new();
        for used in &uses {
            let statement = tree.around(used.spot).find(|&above| !tree.node(above).is(Tag::Sequence));
            if let Some(statement) = statement.filter(|&own| (summary.language.rules.scoping.unbinds)(tree.node(own))) {
                unbound.entry_ref(&used.name).or_default().push((statement, used.scope));
            }
        }
        Some(Self { tree, unbound, resolver: Resolver::new(Single::new(summary.clone())), summary, uses })
    }

    /// The use in a leaf that is like one of another version.
    pub(super) fn use_at(&self, spot: Spot, like: &Use) -> Option<&Use> {
        let first = self.uses.partition_point(|each| each.spot < spot);
        let named =
            self.uses[first..].iter().take_while(|each| each.spot == spot).filter(|each| each.name == like.name);
        named.min_by_key(|each| each.is_member != like.is_member)
    }

    /// The symbol that a binding means.
    pub(super) fn symbol(&self, binding: &Binding) -> Option<&Symbol> {
        binding.symbols.first().map(|&id| &self.summary[id])
    }

    fn sort(&self, symbol: &Symbol) -> Sort {
        match self.summary[symbol.scope].sort {
            _ if symbol.role == Role::Import => Sort::Import,
            ScopeSort::File => Sort::File,
            ScopeSort::Namespace | ScopeSort::Type | ScopeSort::Extension => Sort::Member,
            ScopeSort::Function | ScopeSort::Block => Sort::Local,
        }
    }

    pub(super) fn resolve(&self, used: &Use) -> Binding {
        let mut found = Binding {
            sort: Sort::Outside,
            symbols: Vec::new(),
            is_early: false,
            is_foreign: false,
            is_inherited: false,
        };
        let is_written = |&id: &SymbolId| {
            let own = &self.summary[id];
            own.span.len > 0 || own.is_receiver() || own.sort == treering_code::Sort::Parameter
        };
        if let Some(seen) = self.summary.lookup(&self.summary[used.id]).filter(|_| !used.is_member) {
            found.symbols.extend(seen.symbols.into_iter().filter(is_written));
            found.sort = self.symbol(&found).map_or(Sort::Outside, |symbol| self.sort(symbol));
            // A macro's body is read where the macro is used.
            found.is_early = seen.is_early && self.tree.view.role(used.spot) != Role::Value;
            return found;
        }
        match self.resolver.candidates(Single::ID, used.id) {
            Candidates::Foreign => found.is_foreign = used.is_member,
            Candidates::Among(all) => found.symbols.extend(all.iter().map(|def| def.symbol).filter(is_written)),
        }
        if let Some(symbol) = self.symbol(&found) {
            let is_below = symbol.span.place > used.spot.0 && symbol.role == Role::Field;
            let is_hoisted = self.summary.language.rules.scoping.hoisted.contains(&Role::Field);
            let runs_now = self.summary.around(used.scope).all(|scope| self.summary[scope].sort != ScopeSort::Function);
            (found.sort, found.is_inherited, found.is_early) =
                (Sort::Member, !used.is_member, is_below && !is_hoisted && runs_now);
        }
        found
    }

    /// How many local variables of its name are in force at a use. The innermost hides the others.
    pub(super) fn depth(&self, used: &Use) -> usize {
        let summary = &self.summary;
        let in_scope = |scope: ScopeId| {
            let named = summary.named_in(scope, summary[used.id].name).map(|id| &summary[id]);
            let seen = named
                .filter(|own| self.sort(own) == Sort::Local && (own.from <= used.spot.0 || own.reach == Reach::Whole));
            let (hiding, plain): (Vec<_>, Vec<_>) = seen.partition(|own| own.reach == Reach::Below);
            hiding.len() + plain.len().min(1)
        };
        summary.around(used.scope).map(in_scope).sum()
    }
}
