//! A summary under way: its new scopes, symbols and terms, and the jobs that wait.

use hashbrown::HashMap;
use treering_syntax::{Language, Rules};

use super::data::{Flag, List, Scope, ScopeId, ScopeSort, Sort, Span, Summary, Symbol, SymbolId, Term, TermId};
use super::jobs::{Around, Binder, Job, Want};
use crate::code::Code;
use crate::word::Word;

pub(super) struct Builder<'d> {
    pub out: Summary,
    pub rules: &'static Rules,
    /// For each place from `first` on, one more than the index of its job.
    waiting: Vec<u32>,
    jobs: Vec<Job>,
    first: u32,
    /// The annotations before the declaration at a place, each with its term.
    pub annotations: HashMap<u32, Vec<(Code<'d>, TermId)>>,
    /// The type parameters that each scope declares.
    pub generics: HashMap<ScopeId, Vec<SymbolId>>,
    /// The names that switches give their values.
    pub subjects: Vec<Code<'d>>,
    /// The value that each `.b` of an `a?.b` is a member of, by its place.
    pub chained: HashMap<u32, TermId>,
}

impl<'d> Builder<'d> {
    pub(super) fn new(language: &'static Language, root: Code<'d>) -> Self {
        let (scopes, symbols, uses, lists, named, attached, extensions, outers, expected, sources) = Default::default();
        let (terms, result, is_usual) = (vec![Term::Unknown], TermId::NONE, true);
        #[rustfmt::skip]
        let out = Summary { language, scopes, symbols, uses, terms, lists, named, attached, extensions, outers, expected, sources, result, is_usual, outer_packages: Vec::new(), longer: HashMap::new(), offers: Default::default(), left_out: Default::default() };
        let (waiting, (jobs, annotations, generics, subjects, chained)) =
            (vec![0; root.size() as usize], Default::default());
        let mut builder = Self {
            out,
            rules: &language.rules,
            waiting,
            jobs,
            first: root.first(),
            annotations,
            generics,
            subjects,
            chained,
        };
        let expected = root.size().min(2048) as usize;
        builder.jobs.reserve(expected / 2);
        builder.out.terms.reserve(expected / 2);
        builder.out.uses.reserve(expected / 3);
        builder.out.symbols.reserve(expected / 16);
        builder.open(ScopeSort::File, None, None);
        builder.open(ScopeSort::File, Some(ScopeId::FILE), None);
        builder
    }

    /// Leaves a job for when the walk comes to a node, unless a node further out has left one.
    #[inline]
    pub(super) fn give(&mut self, code: Code<'_>, job: Job) {
        let waiting = &mut self.waiting[(code.place - self.first) as usize];
        if *waiting == 0 {
            self.jobs.push(job);
            *waiting = self.jobs.len() as u32;
        }
    }

    #[inline]
    pub(super) fn job(&self, code: Code<'_>) -> Job {
        match self.waiting[(code.place - self.first) as usize] {
            0 => Job::Plain,
            at => self.jobs[at as usize - 1],
        }
    }

    #[inline]
    pub(super) fn add(&mut self, term: Term) -> TermId {
        self.out.terms.push(term);
        TermId(self.out.terms.len() as u32 - 1)
    }

    /// Says what a node is, if anybody asked.
    #[inline]
    pub(super) fn fill(&mut self, want: Want, term: Term) {
        if want.slot.is_some() {
            self.out[want.slot] = term;
        }
    }

    /// The term that a node is asked for, or else a new one.
    #[inline]
    pub(super) fn slot(&mut self, want: Want) -> TermId {
        if want.slot.is_some() { want.slot } else { self.add(Term::Unknown) }
    }

    /// The term that a part will fill in. None if there is no such part.
    #[inline]
    pub(super) fn ask(&mut self, part: impl Into<Option<Code<'d>>>, want: Want) -> TermId {
        let Some(part) = part.into() else { return TermId::NONE };
        let slot = self.add(Term::Unknown);
        self.give(part, Job::Fill(Want { slot, ..want }));
        slot
    }

    pub(super) fn ask_all(&mut self, parts: &[Code<'d>], want: Want) -> List {
        self.list_of(parts, |builder, _, part| builder.ask(part, want))
    }

    /// One term for each part. `term` must make no list itself.
    pub(super) fn list_of(
        &mut self,
        parts: &[Code<'d>],
        mut term: impl FnMut(&mut Self, u32, Code<'d>) -> TermId,
    ) -> List {
        let start = self.out.lists.len() as u32;
        for (index, &part) in (0..).zip(parts) {
            let term = term(self, index, part);
            self.out.lists.push(term);
        }
        List { start, len: parts.len() as u32 }
    }

    pub(super) fn open(&mut self, sort: ScopeSort, parent: Option<ScopeId>, owner: Option<SymbolId>) -> ScopeId {
        let package = parent.map_or(Word::NONE, |parent| self.out[parent].package);
        self.out.scopes.push(Scope { parent, sort, owner, package, wildcards: Vec::new(), has_symbols: false });
        let scope = ScopeId(self.out.scopes.len() as u32 - 1);
        if let Some(owner) = owner {
            self.out[owner].inner = Some(scope);
        }
        scope
    }

    /// Opens a scope for the children of the node that the walk is at.
    pub(super) fn enter(&mut self, sort: ScopeSort, around: &mut Around, owner: Option<SymbolId>) -> ScopeId {
        around.scope = self.open(sort, Some(around.scope), owner);
        around.declaration = None;
        around.scope
    }

    /// A symbol that has no name yet.
    pub(super) fn symbol(&mut self, binder: &Binder) -> SymbolId {
        let Binder { sort, scope, ty, value, holder, declaration: (declaration, role), from, reach, flags, .. } =
            *binder;
        let (name, span, (inner, previous, head)) =
            (Word::NONE, Span { place: holder, ..Span::default() }, Default::default());
        #[rustfmt::skip]
        self.out.symbols.push(Symbol { name, span, sort, scope, holder, declaration, role, from, reach, inner, ty, value, previous, flags, head });
        SymbolId(self.out.symbols.len() as u32 - 1)
    }

    /// Enters a symbol into a scope.
    pub(super) fn name(&mut self, id: SymbolId, scope: ScopeId, name: Word, span: Span) {
        let previous = self.out.named.insert((scope, name), id);
        self.out[scope].has_symbols = true;
        let symbol = &mut self.out[id];
        (symbol.name, symbol.span, symbol.scope, symbol.previous) = (name, span, scope, previous);
        symbol.from = symbol.from.max(span.place);
        if self.out[scope].sort == ScopeSort::Extension {
            self.out.attached.entry(name).or_default().push(id);
        }
    }

    /// Opens the scope of members that are given to the type `owner`, whose last name is `name`.
    pub(super) fn extend(&mut self, binder: &Binder, owner: TermId, name: Word) -> (SymbolId, ScopeId) {
        let id = self.symbol(&Binder { sort: Sort::Extension, value: owner, ty: TermId::NONE, ..*binder });
        self.out[id].name = name;
        self.out.extensions.entry(name).or_default().push(id);
        (id, self.open(ScopeSort::Extension, Some(binder.scope), Some(id)))
    }

    /// Opens a scope in which `this` is a value of the type `extended`, and has the type's members.
    pub(super) fn receive(&mut self, extended: TermId, place: u32, around: &mut Around) {
        let id = self.symbol(&Binder { value: extended, ..Binder::at(Sort::Extension, place, around) });
        around.scope = self.open(ScopeSort::Extension, Some(around.scope), Some(id));
    }

    /// Makes a type with no name generic in the type parameters around it, so that its values carry what those stand for.
    pub(super) fn capture(&mut self, id: SymbolId) {
        if !self.generics.is_empty() {
            let around = self.out.around(self.out[id].scope).filter_map(|scope| self.generics.get(&scope));
            self.out[id].head_mut().type_parameters = around.flatten().copied().take(16).collect();
        }
    }

    /// The scope of the function or the file that a scope lies in.
    pub(super) fn function_scope(&self, scope: ScopeId) -> ScopeId {
        self.out.around(scope).find(|&scope| self.out[scope].sort != ScopeSort::Block).unwrap_or(scope)
    }
}

pub(super) const fn bit(flag: Flag) -> u32 {
    1 << flag as u16
}
