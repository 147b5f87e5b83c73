//! What a plain name means by the scopes of its own file.

use smallvec::SmallVec;
use treering_syntax::{Assigning, Sight};

use super::data::{Flag, Reach, ScopeId, ScopeSort, Sort, Space, Span, Summary, Symbol, SymbolId, Term, TermId, Use};
use crate::word::Word;

/// Uses in code that nests deeper mean nothing that is known.
const SCOPES: usize = 200;
/// The most symbols of one name and scope that are looked at, from the use up.
const NAMESAKES: usize = 256;

/// What one scope has for a use.
#[derive(Debug)]
pub struct Seen {
    /// The symbol that it means, then the others of that name, such as its overloads.
    pub symbols: SmallVec<[SymbolId; 2]>,
    /// Whether it needs the declaration before that is made.
    pub is_early: bool,
}

impl Summary {
    /// A scope and those around it.
    pub fn around(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> + Clone {
        std::iter::successors(Some(scope), |&scope| self[scope].parent).take(SCOPES)
    }

    /// The symbols of a name in one scope, the last first.
    pub fn named_in(&self, scope: ScopeId, name: Word) -> impl Iterator<Item = SymbolId> + Clone {
        let last = if self[scope].has_symbols { self.named.get(&(scope, name)).copied() } else { None };
        std::iter::successors(last, |&id| self[id].previous)
    }

    pub(super) fn is_declared(&self, scope: ScopeId, name: Word) -> bool {
        self.around(scope).any(|scope| self.named_in(scope, name).next().is_some())
    }

    /// Whether a function assigns to this name without making it its own.
    pub fn is_outer(&self, scope: ScopeId, name: Word) -> bool {
        self.outers.contains(&(scope, name))
    }

    /// How well a symbol suits a use: not at all, if nothing better is there, or fully.
    pub(crate) fn suits(&self, symbol: &Symbol, space: Space) -> u8 {
        let scoping = &self.rules().scoping;
        let is_unnamed =
            symbol.has(Flag::Hidden) || (symbol.sort == Sort::Parameter && self[symbol.scope].sort == ScopeSort::Type);
        let is_apart = symbol.has(Flag::Macro) || is_unnamed || symbol.sort == Sort::Label;
        let is_type = matches!(symbol.sort, Sort::Type | Sort::Alias | Sort::TypeParameter | Sort::Namespace);
        let (is_constant, is_function) = (symbol.has(Flag::Constant), symbol.sort == Sort::Function);
        match space {
            Space::Label => 2 * u8::from(symbol.sort == Sort::Label),
            Space::Macro => 2 * u8::from(symbol.has(Flag::Macro) || symbol.sort == Sort::Import),
            Space::Any if symbol.sort == Sort::Namespace && scoping.capitals_match => 1,
            Space::Any => 2 * u8::from(symbol.sort != Sort::Label),
            _ if is_apart => 0,
            _ if symbol.sort == Sort::Import => 2,
            Space::Type | Space::Path if is_type => 2 - u8::from(is_constant && scoping.calls_apart),
            Space::Type | Space::Path if !scoping.types_apart => 2,
            // A name that the preprocessor replaces may stand anywhere.
            Space::Type | Space::Path => {
                u8::from(scoping.reads_down && symbol.scope == ScopeId::FILE && !symbol.ty.is_some())
            }
            Space::Call if is_function => 2,
            Space::Call if scoping.calls_first => {
                2 * u8::from(is_type || matches!(self[symbol.ty.or(symbol.value)], Term::Symbol(_)))
            }
            // A record's component is its accessor too.
            Space::Call if scoping.calls_apart => u8::from(symbol.sort == Sort::Variable && self.is_component(symbol)),
            Space::Value
                if symbol.has(Flag::OnlyType) || (is_function && (scoping.calls_apart || scoping.calls_first)) =>
            {
                0
            }
            Space::Value | Space::Call if !scoping.types_apart => 2,
            Space::Value if is_function => 1 + u8::from(self[symbol.scope].sort != ScopeSort::Extension),
            Space::Value | Space::Call if is_type && !is_constant => 1,
            Space::Call if self[symbol.scope].sort == ScopeSort::Type => 1,
            Space::Value | Space::Call => 2,
        }
    }

    fn is_component(&self, field: &Symbol) -> bool {
        let owner = self[field.scope].owner.filter(|_| self[field.scope].sort == ScopeSort::Type);
        owner.is_some_and(|owner| self[owner].parameters().iter().any(|&id| std::ptr::eq(&self[id], field)))
    }

    /// Those that suit a space best among the symbols of a name in one scope, in the order of the text.
    pub(crate) fn suiting(&self, scope: ScopeId, name: Word, space: Space) -> SmallVec<[SymbolId; 2]> {
        self.best(self.named_in(scope, name), space, false)
    }

    /// `is_left_out` says whether a plain build lacks the code that asks.
    fn best(
        &self,
        last_first: impl Iterator<Item = SymbolId>,
        space: Space,
        is_left_out: bool,
    ) -> SmallVec<[SymbolId; 2]> {
        let (mut found, mut best) = (SmallVec::<[SymbolId; 2]>::new(), 1);
        for id in last_first.take(NAMESAKES) {
            let suits = self.suits(&self[id], space);
            if suits > best {
                (best, found) = (suits, SmallVec::new());
            }
            found.extend((suits == best).then_some(id));
        }
        let is_beside = |id: &SymbolId| self.left_out.has(self[*id].span.place) == is_left_out;
        if found.len() > 1 && found.iter().any(is_beside) {
            found.retain(|id| is_beside(id));
        }
        found.reverse();
        found
    }

    /// What one of the scopes around a use has for it. `is_later` says that a function lies between the two.
    pub(crate) fn seen_in(&self, scope: ScopeId, used: &Use, is_later: bool) -> Option<Seen> {
        let (scoping, sort) = (&self.rules().scoping, self[scope].sort);
        let is_hidden = match scoping.members {
            Sight::Never => matches!(sort, ScopeSort::Type | ScopeSort::Extension),
            Sight::Beside => sort == ScopeSort::Extension || (sort == ScopeSort::Type && is_later),
            Sight::Always => false,
        };
        if is_hidden || !self[scope].has_symbols {
            return None;
        }
        // An import is no target for its own path.
        let is_own =
            |symbol: &Symbol| symbol.sort == Sort::Import && (symbol.value == used.term || symbol.span == used.span);
        let is_far_below = |&id: &SymbolId| {
            self[id].from > used.span.place && self[id].previous.is_some() && self[id].sort == Sort::Variable
        };
        let all = self.named_in(scope, used.name).skip_while(is_far_below).filter(|&id| !is_own(&self[id]));
        let mut symbols = self.best(all, used.space, self.left_out.has(used.span.place));
        let is_hoisted = |symbol: &Symbol| {
            symbol.reach == Reach::Whole
                || scoping.hoisted.contains(&symbol.role)
                || (sort == ScopeSort::Type && scoping.reads_down)
        };
        // In a block, a name that is declared further down still means the outer one.
        let is_local = matches!(sort, ScopeSort::Block | ScopeSort::Function) && scoping.block_scopes;
        let is_seen_above = |symbol: &Symbol| {
            symbol.reach != Reach::Below
                && (!is_local || is_hoisted(symbol) || (is_later && scoping.assigning != Assigning::Nothing))
        };
        let above = symbols.iter().rposition(|&id| self[id].from <= used.span.place || self[id].span == used.span);
        let chosen = above.or_else(|| symbols.first().filter(|&&id| is_seen_above(&self[id])).map(|_| 0))?;
        symbols[..=chosen].rotate_right(1);
        let symbol = &self[symbols[0]];
        if symbol.reach == Reach::Below {
            symbols.truncate(1);
        }
        let is_early =
            above.is_none() && !is_hoisted(symbol) && (!is_later || (scoping.reads_down && sort == ScopeSort::File));
        Some(Seen { symbols, is_early })
    }

    /// What a plain name means, as far as the file's own scopes say. It follows no import and no supertype.
    pub fn lookup(&self, used: &Use) -> Option<Seen> {
        let mut is_later = false;
        self.around(used.scope).find_map(|scope| {
            let seen = self.seen_in(scope, used, is_later);
            is_later |= self[scope].sort == ScopeSort::Function;
            seen
        })
    }

    /// The functions whose parameters a call of a symbol fills: itself, the one that it holds, or a type's constructors. A type
    /// with parameters of its own is one of those.
    pub fn called(&self, id: SymbolId) -> Vec<SymbolId> {
        let symbol = &self[id];
        match (symbol.sort, self[symbol.value]) {
            (Sort::Function, _) if !symbol.has(Flag::Macro) => vec![id],
            (Sort::Variable, Term::Symbol(held)) if self[held].sort == Sort::Function => vec![held],
            (Sort::Type, _) if !symbol.has(Flag::Constant) || !symbol.parameters().is_empty() => {
                let constructors = symbol.inner.into_iter().flat_map(|inner| self.named_in(inner, Word::CONSTRUCTOR));
                // Beside the type's own parameters, one with none only checks those.
                let is_compact = |&own: &SymbolId| !symbol.parameters().is_empty() && self[own].parameters().is_empty();
                constructors.filter(|own| !is_compact(own)).chain(symbol.parameters().first().map(|_| id)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The function that a symbol is, or holds as its value.
    pub fn held_function<'s>(&'s self, symbol: &'s Symbol) -> Option<&'s Symbol> {
        let held = if let Term::Symbol(held) = self[symbol.value] { Some(&self[held]) } else { None };
        [Some(symbol), held].into_iter().flatten().find(|own| own.sort == Sort::Function)
    }

    /// Where the name of each direct supertype of a type or an extension is written.
    pub fn supertype_names(&self, symbol: &Symbol) -> impl Iterator<Item = Span> {
        let inner = |&term: &TermId| match self[term] {
            Term::Applied(inner, _) | Term::Instance(inner) | Term::Same(inner) | Term::Through(inner, _) => {
                Some(inner)
            }
            _ => None,
        };
        symbol.head().supertypes.iter().filter_map(move |&term| {
            match self[std::iter::successors(Some(term), inner).take(8).last()?] {
                Term::Name(id) | Term::Member(_, id) => Some(self[id].span),
                _ => None,
            }
        })
    }

    /// Whether a symbol is a type that any file may open again, to add to it or to declare others in it.
    pub fn is_reopened(&self, symbol: &Symbol) -> bool {
        symbol.sort == Sort::Type && symbol.has(Flag::Partial) && self.rules().typing.is_dynamic
    }

    /// How many imports bring in names that the file does not show.
    pub fn wildcards(&self) -> usize {
        self.scopes.iter().map(|scope| scope.wildcards.len()).sum()
    }
}
