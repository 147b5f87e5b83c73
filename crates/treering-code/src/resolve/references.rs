//! The answer for one use: its target, and how sure that is.

use treering_syntax::ModuleSystem;

use super::resolver::Resolver;
use super::types::{Def, FileId, Found, Hit, Ty};
use crate::summary::{Flag, Reach, Relation, ScopeSort, Sort, Space, Term, Use, UseId};
use crate::word::Word;

/// How much is known of a use's target.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// Scopes, imports and types lead to it.
    Certain,
    /// It is the only one of its name, or the likeliest overload.
    Likely,
    /// There is none, since it lies outside the files.
    Outside,
    /// There is none, since too little is known.
    Unknown,
}

impl Certainty {
    /// Its name in JSON and SQL.
    pub fn name(self) -> &'static str {
        ["certain", "likely", "outside", "unknown"][self as usize]
    }
}

/// What a use denotes.
#[derive(Clone, Debug)]
pub struct Reference {
    /// The declaration that a compiler would pick.
    pub target: Option<Def>,
    /// Others that it is a use of too: the type of a constructor, and further declarations of one function.
    pub others: Vec<Def>,
    /// How sure that is.
    pub certainty: Certainty,
    /// What the use does with it.
    pub relation: Relation,
}

/// What a use may mean, for those who would rather have a wrong declaration than miss the right one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Candidates {
    /// One of these, the likeliest first. There are none if it should be among the files, and is not.
    Among(Vec<Def>),
    /// A member of a type or a module from outside.
    Foreign,
}

impl Resolver<'_> {
    /// All that a use may mean. After a value of no known type, that is every member of its name.
    pub fn candidates(&self, file: FileId, id: UseId) -> Candidates {
        let Some(summary) = self.summary(file) else { return Candidates::Foreign };
        let used = &summary[id];
        let owner = match summary[used.term] {
            Term::Member(of, _) => self.type_of(file, of),
            _ => Ty::Module(file),
        };
        let is_own = |ty: &Ty| match ty {
            Ty::Value(def, _) | Ty::Type(def, _) | Ty::Variable(def) => !self.is_prelude(def.file),
            Ty::Outside(name) => self.has_methods_here(file, *name),
            other => matches!(other, Ty::Module(_) | Ty::Function(_)),
        };
        match self.find(file, id) {
            Found::Declared(hits, _) if !self.is_prelude(hits[0].def.file) => {
                Candidates::Among(hits.iter().map(|hit| hit.def).filter(|def| !self.is_prelude(def.file)).collect())
            }
            _ if owner.alternatives().iter().any(is_own) => Candidates::Among(Vec::new()),
            _ if owner.is_known() || used.name.is_among(summary.rules().typing.common_members) => Candidates::Foreign,
            _ => {
                let named = self.index(file).members.get(&used.name).into_iter().flatten().copied();
                Candidates::Among(
                    named.filter(|&def| self.of(def.file).suits(self.symbol(def), used.space) > 0).collect(),
                )
            }
        }
    }

    /// What a use denotes. `None` if that is a module, a label or a type parameter, or a variable of a function.
    pub fn reference(&self, file: FileId, id: UseId) -> Option<Reference> {
        let used = &self.summary(file)?[id];
        let lacking = |certainty| {
            let relation = if used.relation == Relation::Read && used.space == Space::Path {
                Relation::Type
            } else {
                used.relation
            };
            Some(Reference { target: None, others: Vec::new(), certainty, relation })
        };
        let (hits, is_sure) = match self.find(file, id) {
            _ if used.space == Space::Label => return None,
            Found::Declared(hits, is_sure) => (hits, is_sure),
            Found::Place(Ty::Module(module)) if self.of(module).result.is_some() => match self.result_found(module) {
                Found::Declared(hits, is_sure)
                    if !used.is_qualifier || self.symbol(hits[0].def).sort != Sort::Variable =>
                {
                    (hits, is_sure)
                }
                _ => return lacking(Certainty::Unknown).filter(|_| used.relation == Relation::Call),
            },
            Found::Place(Ty::Module(_) | Ty::Folder(_) | Ty::Type(..)) => return None,
            Found::Place(Ty::Package(_)) if used.is_qualifier => return None,
            Found::Place(_) => return lacking(Certainty::Outside),
            Found::Unknown => return lacking(Certainty::Unknown),
        };
        let first = self.symbol(hits[0].def);
        if self.is_local(hits[0].def)
            || (first.sort == Sort::Namespace && used.is_qualifier)
            || first.span == used.span && hits[0].def.file == file && used.name != Word::CONSTRUCTOR
        {
            return None;
        }
        let is_type = matches!(first.sort, Sort::Type | Sort::Alias) && !first.has(Flag::Constant);
        // The key of a table's entry is read, where that of a record's is written.
        let is_index = matches!(self.of(file)[used.term], Term::Key(..))
            && (first.has(Flag::Constant) || self.of(hits[0].def.file)[first.scope].sort != ScopeSort::Type);
        let relation = match used.relation {
            Relation::Read if is_type => Relation::Type,
            Relation::Read if first.sort == Sort::Function && self.rules(file).typing.calls_bare => Relation::Call,
            Relation::Write if is_index => Relation::Read,
            relation => relation,
        };
        let Some((target, others, is_chosen)) = self.pick(file, used, &hits) else {
            return lacking(Certainty::Unknown);
        };
        // A macro that stands in for a name on another system.
        let is_stand_in = self.rules(file).scoping.reads_down
            && !self.symbol(target).has(Flag::Shared)
            && self.of(target.file).left_out.has(self.symbol(target).span.place)
            && self.of(target.file)[self.symbol(target).scope].sort == ScopeSort::File
            && self.of(file).is_usual
            && !self.of(file).left_out.has(used.span.place);
        if self.is_prelude(target.file) || is_stand_in {
            return lacking(Certainty::Outside).map(|outside| Reference { relation, ..outside });
        }
        let certainty = if is_sure && is_chosen { Certainty::Certain } else { Certainty::Likely };
        Some(Reference { target: Some(target), others, certainty, relation })
    }

    /// Whether a symbol is a type parameter, a parameter or a plain variable of a function.
    fn is_local(&self, def: Def) -> bool {
        let (summary, symbol) = (self.of(def.file), self.symbol(def));
        let is_in_function = || summary.around(symbol.scope).any(|scope| summary[scope].sort == ScopeSort::Function);
        match (symbol.sort, summary[symbol.scope].sort) {
            (Sort::TypeParameter | Sort::Parameter | Sort::Label, _) => true,
            (Sort::Variable | Sort::Function, ScopeSort::Function) => !symbol.role.is_declaration(),
            (Sort::Variable, ScopeSort::Block) => {
                !symbol.role.is_declaration()
                    && (is_in_function() || summary.rules().scoping.block_scopes || symbol.reach == Reach::Whole)
            }
            _ => false,
        }
    }

    /// The one of a name's declarations that a use means, the others that stand for the same, and whether the choice is sure.
    fn pick(&self, file: FileId, used: &Use, hits: &[Hit]) -> Option<(Def, Vec<Def>, bool)> {
        let (first, overloads) = (hits[0].def, self.of(file).language.overloads);
        let called = || self.callee(file, used.call).map(|(hit, is_sure)| (hit.def, is_sure));
        match self.symbol(first).sort {
            Sort::Type | Sort::Alias if used.call.is_some() => {
                let is_own =
                    |&(def, _): &(Def, bool)| self.symbol(def).name == Word::CONSTRUCTOR && !self.is_prelude(def.file);
                let is_of_type = |&(def, _): &(Def, bool)| {
                    let owner = self.of(def.file)[self.symbol(def).scope].owner;
                    owner.is_some_and(|symbol| self.symbol(Def { symbol, ..def }).name == self.symbol(first).name)
                };
                Some(match called().filter(is_own) {
                    Some((constructor, is_sure)) if overloads && is_of_type(&(constructor, is_sure)) => {
                        (constructor, [first].into_iter().chain(self.other_parts(first)).collect(), is_sure)
                    }
                    constructor => {
                        let constructor = constructor.filter(|_| !overloads).map(|found| found.0);
                        (first, constructor.into_iter().chain(self.other_parts(first)).collect(), true)
                    }
                })
            }
            Sort::Function if hits.len() > 1 => {
                let all = Vec::from_iter(
                    hits.iter().map(|hit| hit.def).filter(|&def| self.symbol(def).sort == Sort::Function),
                );
                let (chosen, is_sure) = match () {
                    () if !overloads => {
                        (all.iter().copied().find(|&def| self.symbol(def).has(Flag::Getter)).unwrap_or(first), true)
                    }
                    () if used.call.is_some() => called()?,
                    () => (first, all.iter().all(|&other| self.has_same_parameters(first, other))),
                };
                let is_same = |&other: &Def| {
                    let path = |def: Def| self.of(def.file)[self.symbol(def).scope].package;
                    let is_beside = self.is_named(file) && path(chosen) == path(other) && chosen.file != other.file;
                    (!overloads && self.symbol(other).has(Flag::Static) == self.symbol(chosen).has(Flag::Static))
                        || ((self.rules(file).scoping.reads_down || is_beside)
                            && self.has_same_parameters(chosen, other))
                };
                let mut same = Vec::from_iter(all.into_iter().filter(|other| *other == chosen || is_same(other)));
                // A function's life is with its code, and not with its prototype or its overloads' signatures.
                let is_bodied = |&def: &Def| !self.symbol(def).has(Flag::Stub);
                let is_apart = self.rules(file).modules.system == ModuleSystem::Folders;
                let target = if is_bodied(&chosen) || is_apart || self.is_named(file) {
                    self.usual(file, &same).unwrap_or(chosen)
                } else {
                    same.iter().copied().find(is_bodied).unwrap_or(chosen)
                };
                same.retain(|&def| def != target);
                Some((target, same, is_sure))
            }
            _ => Some((first, self.other_parts(first).collect(), true)),
        }
    }

    /// Of the declarations that different builds have of one method, the one of this file's build.
    fn usual(&self, file: FileId, all: &[Def]) -> Option<Def> {
        let is_apart = self.rules(file).modules.system == ModuleSystem::Folders;
        all.iter()
            .copied()
            .filter(|_| is_apart)
            .min_by_key(|def| (def.file != file, self.of(def.file).is_usual != self.of(file).is_usual))
    }

    fn has_same_parameters(&self, one: Def, other: Def) -> bool {
        let types = |def: Def| {
            let known = |ty| {
                if matches!(ty, Ty::Variable(_)) {
                    Ty::Unknown
                } else if let Ty::Value(def, _) = ty {
                    Ty::Variable(def)
                } else {
                    ty
                }
            };
            (0..).map_while(move |index| self.parameter_type(&Hit::of(def), index)).map(known)
        };
        types(one).eq(types(other))
    }
}
