//! All that a type has: its members, own and inherited, and its supertypes.

use std::rc::Rc;

use treering_syntax::Assigning;

use super::resolver::{Holdings, Resolver};
use super::types::{Def, FileId, Found, Ty, Types};
use crate::summary::{Flag, ScopeSort, Sort, Space, Span, SymbolId, Term};
use crate::word::Word;

/// A type among those that another gets its members from.
pub struct Ancestor {
    /// The type. It may be one of a prelude, which no file has.
    pub def: Def,
    /// What it declares or is given, in all its parts.
    pub members: Vec<Def>,
    /// Where its direct supertypes are named, with the file of each.
    pub supertypes: Vec<(Def, Span)>,
}

impl Resolver<'_> {
    /// The declarations that a symbol stands for: itself, unless it only passes on an import, a function or a type.
    pub fn meant(&self, def: Def) -> Vec<Def> {
        let (summary, symbol) = (self.of(def.file), self.symbol(def));
        let found = match (symbol.sort, summary[symbol.value]) {
            (Sort::Import, _) => self.follow_import(def, Space::Any),
            (Sort::Variable, Term::Name(id) | Term::Member(_, id)) if !symbol.ty.is_some() => self.find(def.file, id),
            _ => return vec![def],
        };
        let hits = if let Found::Declared(hits, _) = found { hits } else { Default::default() };
        let own = hits.iter().map(|hit| hit.def).filter(|own| !self.is_prelude(own.file));
        // A class that names another in a field leaves the choice to its subclasses.
        let is_in_class = summary[symbol.scope]
            .owner
            .is_some_and(|owner| summary[owner].name != Word::NONE && summary[owner].sort == Sort::Type);
        let is_passed = |own: &Def| {
            let target = self.symbol(*own);
            let is_type = target.sort == Sort::Type && !target.has(Flag::Constant);
            symbol.sort == Sort::Import
                || target.sort == Sort::Function
                || (own.file != def.file && !is_in_class && self.holder(*own).is_some())
                || (is_type && !is_in_class)
        };
        let all = Vec::from_iter(own.filter(is_passed));
        if all.is_empty() { vec![def] } else { all }
    }

    /// The type whose members can be named after a declaration: itself, or the object that it holds.
    pub(super) fn holder(&self, def: Def) -> Option<Def> {
        let (summary, symbol) = (self.of(def.file), self.symbol(def));
        match symbol.sort {
            Sort::Type => Some(def),
            Sort::Function => summary.rules().typing.has_free_this.then_some(def),
            // A written type says what a variable has, whatever its value is.
            Sort::Variable if symbol.ty.is_some() => None,
            Sort::Variable | Sort::Alias => {
                let term = if symbol.sort == Sort::Alias { symbol.ty } else { symbol.value };
                match self.type_of(def.file, term) {
                    Ty::Value(own, _) | Ty::Type(own, _) if self.symbol(own).name == Word::NONE => Some(own),
                    _ => Some(def).filter(|_| self.holdings(def.file).assignments.contains_key(&def)),
                }
            }
            _ => None,
        }
    }

    fn holdings(&self, file: FileId) -> Rc<Holdings> {
        let work = || {
            let (summary, mut found) = (self.of(file), Holdings::default());
            for (symbol, own) in (0..).map(SymbolId).zip(&summary.symbols) {
                let scope = &summary[own.scope];
                let is_member = own.name != Word::NONE
                    && !matches!(own.sort, Sort::TypeParameter | Sort::Parameter | Sort::Extension);
                if let Some(owner) =
                    scope.owner.filter(|_| is_member && matches!(scope.sort, ScopeSort::Type | ScopeSort::Extension))
                {
                    found.members.entry(owner).or_default().push(Def { file, symbol });
                }
                let variable = || match summary[own.value] {
                    Term::Name(id) if summary.rules().typing.has_free_this => match self.find(file, id) {
                        Found::Declared(hits, _) => Some(hits[0].def),
                        _ => None,
                    },
                    _ => None,
                };
                let is_assignment =
                    own.sort == Sort::Extension && summary.rules().scoping.assigning != Assigning::Nothing;
                if let Some(extended) = is_assignment
                    .then(|| {
                        self.extended(Def { file, symbol }).filter(|own| !self.is_prelude(own.file)).or_else(variable)
                    })
                    .flatten()
                {
                    found.assignments.entry(extended).or_default().push(Def { file, symbol });
                }
            }
            Rc::new(found)
        };
        self.once(|known| &mut known.holdings, (file, Rc::default()), work)
    }

    /// Whether a member stands in an extension that gives its type a supertype, as one of `impl Trait for Type` does.
    pub fn is_for_supertype(&self, member: Def) -> bool {
        let summary = self.of(member.file);
        let owner = summary[self.symbol(member).scope].owner.map(|owner| &summary[owner]);
        owner.is_some_and(|owner| owner.sort == Sort::Extension && !owner.head().supertypes.is_empty())
    }

    /// What one type declares or is given.
    pub fn ancestor(&self, def: Def) -> Ancestor {
        let mut parts = Vec::from_iter([def].into_iter().chain(self.other_parts(def)));
        parts.extend(self.extensions(def).iter());
        parts.extend(self.holdings(def.file).assignments.get(&def).into_iter().flatten());
        let members = |part: &Def| self.holdings(part.file).members.get(&part.symbol).cloned().unwrap_or_default();
        let written = |&part: &Def| self.of(part.file).supertype_names(self.symbol(part)).map(move |span| (part, span));
        Ancestor {
            def,
            members: parts.iter().flat_map(members).collect(),
            supertypes: parts.iter().flat_map(written).collect(),
        }
    }

    /// The types whose members can be named after a declaration, the nearest first.
    pub fn ancestry(&self, def: Def) -> Vec<Def> {
        let Some(own) = self.holder(def) else { return Vec::new() };
        if self.symbol(own).has(Flag::Constant) {
            return vec![own];
        }
        let mut all = Vec::from_iter(self.lineage(&Ty::Value(own, Types::default())).into_iter().map(|found| found.0));
        if let (Sort::Type, Some(Ty::Value(top, _))) = (self.symbol(own).sort, self.top(def.file)) {
            all.push(top);
        }
        all
    }
}
