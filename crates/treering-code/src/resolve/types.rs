//! Types, and what a look-up finds.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::summary::SymbolId;
use crate::word::Word;

/// A file, by its index among the resolver's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(pub u32);

/// A symbol of some file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Def {
    /// The file.
    pub file: FileId,
    /// The symbol in its summary.
    pub symbol: SymbolId,
}

/// Some types. None take no memory.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Types(Option<Rc<Vec<Ty>>>);

impl std::ops::Deref for Types {
    type Target = [Ty];

    fn deref(&self) -> &[Ty] {
        self.0.as_deref().map_or(&[], Vec::as_slice)
    }
}

impl FromIterator<Ty> for Types {
    fn from_iter<I: IntoIterator<Item = Ty>>(all: I) -> Self {
        Self(Some(Vec::from_iter(all)).filter(|all| !all.is_empty()).map(Rc::new))
    }
}

/// What an expression is.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Ty {
    #[default]
    Unknown,
    Null,
    /// A type that no file declares, or a value of it. It has a name if it is written.
    Outside(Word),
    /// A package or a namespace, which may lie outside.
    Package(Word),
    Folder(u32),
    Module(FileId),
    /// A type as such, with its arguments.
    Type(Def, Types),
    /// A value of that type.
    Value(Def, Types),
    /// A type parameter, or the type around a method as that method's result.
    Variable(Def),
    /// A function, with its overloads.
    Function(Rc<Hits>),
    Tuple(Types),
    Either(Types),
}

/// What type parameters stand for.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Given(Option<Rc<Vec<(Def, Ty)>>>);

/// A declaration that a name may mean.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Hit {
    pub def: Def,
    pub given: Given,
    /// Whether it was reached through its type, so that a call gives its receiver as an argument.
    pub is_unbound: bool,
    /// Whether it was reached as a member of a value that it extends.
    pub is_extension: bool,
}

pub(super) type Hits = SmallVec<[Hit; 2]>;

/// What a name means.
#[derive(Clone, Debug)]
pub(super) enum Found {
    /// One of these, and whether that is more than likely.
    Declared(Hits, bool),
    /// A module or a package, or something outside.
    Place(Ty),
    Unknown,
}

/// A type whose arguments nest deeper is not known there.
const DEPTH: u32 = 6;
/// The most alternatives of one type that are kept.
const ALTERNATIVES: usize = 8;

impl Ty {
    pub(super) const OUTSIDE: Self = Self::Outside(Word::NONE);

    /// Whether it says anything of a value.
    pub(super) fn is_known(&self) -> bool {
        !matches!(self, Self::Unknown | Self::Null)
    }

    /// One of several types. What comes from outside counts only if nothing else is known.
    pub(super) fn either(all: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for ty in all.into_iter().filter(Self::is_known) {
            for one in ty.alternatives() {
                if kept.len() < ALTERNATIVES && !kept.contains(one) {
                    kept.push(one.clone());
                }
            }
        }
        if kept.len() > 1 { Self::Either(kept.into_iter().collect()) } else { kept.pop().unwrap_or_default() }
    }

    pub(super) fn alternatives(&self) -> &[Self] {
        match self {
            Self::Either(all) => all,
            one => std::slice::from_ref(one),
        }
    }
}

impl Given {
    pub(super) fn pairs(&self) -> &[(Def, Ty)] {
        self.0.as_deref().map_or(&[], Vec::as_slice)
    }

    pub(super) fn get(&self, variable: Def) -> Option<&Ty> {
        self.pairs().iter().find(|pair| pair.0 == variable).map(|pair| &pair.1)
    }

    /// Says what a parameter stands for, unless that is known already.
    pub(super) fn set(&mut self, variable: Def, ty: Ty) {
        if self.get(variable).is_none() {
            Rc::make_mut(self.0.get_or_insert_default()).push((variable, ty));
        }
    }

    /// A type with each parameter in it replaced.
    pub(super) fn apply(&self, ty: &Ty) -> Ty {
        if self.0.is_none() { ty.clone() } else { self.apply_within(ty, DEPTH) }
    }

    fn apply_within(&self, ty: &Ty, depth: u32) -> Ty {
        let Some(below) = depth.checked_sub(1) else { return Ty::Unknown };
        let each = |all: &Types| all.iter().map(|one| self.apply_within(one, below)).collect();
        match ty {
            Ty::Variable(def) => self.get(*def).map_or(ty.clone(), |given| Self::default().apply_within(given, depth)),
            Ty::Type(def, arguments) => Ty::Type(*def, each(arguments)),
            Ty::Value(def, arguments) => Ty::Value(*def, each(arguments)),
            Ty::Tuple(all) => Ty::Tuple(each(all)),
            Ty::Either(all) => Ty::either(all.iter().map(|one| self.apply_within(one, below))),
            Ty::Function(hits) if self.0.is_some() => {
                let with = |hit: &Hit| {
                    let mut given = Self::default();
                    hit.given.pairs().iter().for_each(|(def, ty)| given.set(*def, self.apply_within(ty, below)));
                    self.pairs().iter().for_each(|(def, ty)| given.set(*def, ty.clone()));
                    Hit { given, ..hit.clone() }
                };
                Ty::Function(Rc::new(hits.iter().map(with).collect()))
            }
            _ => ty.clone(),
        }
    }
}

impl Hit {
    pub(super) fn of(def: Def) -> Self {
        Self { def, given: Given::default(), is_unbound: false, is_extension: false }
    }
}

impl Found {
    pub(super) const OUTSIDE: Self = Self::Place(Ty::OUTSIDE);

    /// These symbols of a file, if there are any.
    pub(super) fn among(file: FileId, symbols: impl IntoIterator<Item = SymbolId>) -> Option<Self> {
        Self::of(symbols.into_iter().map(|symbol| Def { file, symbol }), true)
    }

    pub(super) fn of(defs: impl IntoIterator<Item = Def>, is_sure: bool) -> Option<Self> {
        Some(Hits::from_iter(defs.into_iter().map(Hit::of)))
            .filter(|hits| !hits.is_empty())
            .map(|hits| Self::Declared(hits, is_sure))
    }

    pub(super) fn is_declared(&self) -> bool {
        matches!(self, Self::Declared(..))
    }

    /// The same, as certain.
    pub(super) fn sure(self) -> Self {
        match self {
            Self::Declared(hits, _) => Self::Declared(hits, true),
            other => other,
        }
    }

    /// The same, as no more than likely.
    pub(super) fn doubted(self) -> Self {
        match self {
            Self::Declared(hits, _) => Self::Declared(hits, false),
            other => other,
        }
    }
}
