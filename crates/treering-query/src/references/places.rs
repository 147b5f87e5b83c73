//! From the resolver's symbols and uses to lines, declarations and their identities.

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use hashbrown::HashMap;
use treering_code::{
    Def, FileId, Outline, Position, Reference, Resolver, Sort, Span, SymbolId, UseId, last_part, positions,
};
use treering_dag::{Old, Role, View};
use treering_db::Result;

use super::Snapshot;

/// A declaration of a file's outline.
struct Declared {
    /// With the comments and annotations above it.
    range: Range<u32>,
    parent: Option<usize>,
    role: Role,
    simple_name: Vec<u8>,
    name: String,
    signature: String,
    row: Option<u32>,
    named: OnceCell<Arc<Named>>,
}

/// A declaration as a row names it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Named {
    /// Its identity.
    pub key: Option<String>,
    pub name: String,
    pub signature: String,
}

/// What a use denotes.
#[derive(Debug)]
pub(crate) struct Target {
    pub named: Arc<Named>,
    pub file: FileId,
    /// Those of its name.
    pub line: u32,
    pub offset: u32,
    /// Whether it is a declaration of the outline, with a history of its own.
    pub is_own: bool,
}

/// Where the symbols and the declarations of one file stand.
struct Places {
    text: Vec<u8>,
    symbols: Vec<Position>,
    declarations: Vec<Declared>,
}

impl Places {
    /// The declarations around an offset, the innermost first.
    fn around(&self, offset: u32) -> impl Iterator<Item = &Declared> {
        let last = self.declarations.partition_point(|own| own.range.start <= offset).checked_sub(1);
        let chain = std::iter::successors(last, |&index| self.declarations[index].parent);
        chain.map(|index| &self.declarations[index]).filter(move |own| own.range.contains(&offset))
    }

    fn word(&self, at: Position, span: Span) -> &[u8] {
        self.text.get(at.offset as usize..at.offset as usize + usize::from(span.len)).unwrap_or_default()
    }
}

/// One use, with all that a row says of it.
pub(crate) struct Bound {
    pub file: FileId,
    pub at: Position,
    pub name: Box<str>,
    pub relation: &'static str,
    pub certainty: &'static str,
    /// The declaration around it.
    pub around: Option<Arc<Named>>,
    pub target: Option<Arc<Target>>,
}

/// Binds the names of one commit.
pub(crate) struct Binder<'s, 'q> {
    pub snapshot: &'s Snapshot<'q>,
    pub resolver: Resolver<'s>,
    places: RefCell<HashMap<FileId, Rc<Places>>>,
    targets: RefCell<HashMap<Def, Arc<Target>>>,
}

impl<'s, 'q> Binder<'s, 'q> {
    pub(crate) fn new(snapshot: &'s Snapshot<'q>) -> Self {
        Self { snapshot, resolver: Resolver::new(snapshot), places: RefCell::default(), targets: RefCell::default() }
    }

    fn places(&self, file: FileId) -> Result<Rc<Places>> {
        if let Some(known) = self.places.borrow().get(&file) {
            return Ok(known.clone());
        }
        let (snapshot, dag) = (self.snapshot, &self.snapshot.nodes.dag);
        let mut places = Places { text: Vec::new(), symbols: Vec::new(), declarations: Vec::new() };
        if let Some((summary, source)) = self.resolver.summary(file).zip(snapshot.current(file)?) {
            places.text = dag.node(source.root).print();
            places.symbols = positions(dag.node(source.root), &places.text, summary.symbols.iter().map(|own| own.span));
        }
        // Identities belong to the tree that mining made, which an earlier release may have read otherwise.
        if let Some((stored, rows)) = snapshot.outlined(file)? {
            let view = View::<Old>::new(dag, snapshot.nodes.stored(snapshot.db, &stored)?.root);
            let outline = Outline::new(&view);
            let declared = |index: usize| Declared {
                range: outline.text_range(index),
                parent: outline.all[index].parent,
                role: outline.all[index].role,
                simple_name: last_part(outline.simple_name(index)).into(),
                name: outline.name(index),
                signature: outline.signature(index),
                row: rows.get(index).copied(),
                named: OnceCell::new(),
            };
            places.declarations = (0..outline.all.len()).map(declared).collect();
        }
        Ok(self.places.borrow_mut().entry(file).or_insert(places.into()).clone())
    }

    fn named(&self, declared: &Declared) -> Result<Arc<Named>> {
        if let Some(known) = declared.named.get() {
            return Ok(known.clone());
        }
        let key = self.snapshot.db.declaration_key(declared.row)?;
        Ok(declared
            .named
            .get_or_init(|| Arc::new(Named { key, name: declared.name.clone(), signature: declared.signature.clone() }))
            .clone())
    }

    /// The declaration of a file that has this name and these parameters, and its first byte.
    pub(super) fn declared(&self, file: FileId, name: &str, signature: &str) -> Result<Option<(Arc<Named>, u32)>> {
        let places = self.places(file)?;
        let found = places.declarations.iter().find(|own| own.name == name && own.signature == signature);
        found.map(|own| Ok((self.named(own)?, own.range.start))).transpose()
    }

    /// The identity of the innermost declaration at an offset.
    pub(crate) fn key_at(&self, file: FileId, offset: u32) -> Result<Option<String>> {
        let named = self.places(file)?.around(offset).next().map(|own| self.named(own)).transpose()?;
        Ok(named.and_then(|own| own.key.clone()))
    }

    /// A symbol as a row names it. One that is no declaration of its own, such as an attribute that a method assigns, goes by the
    /// type around it or else by its file.
    pub(crate) fn target(&self, def: Def) -> Result<Arc<Target>> {
        if let Some(known) = self.targets.borrow().get(&def) {
            return Ok(known.clone());
        }
        let (places, symbol) = (self.places(def.file)?, self.resolver.symbol(def));
        let at = places.symbols.get(def.symbol.0 as usize).copied().unwrap_or_default();
        let word = places.word(at, symbol.span);
        let is_own = |declared: &&Declared| {
            let is_unnamed = word.is_empty() && symbol.sort == Sort::Function;
            declared.simple_name == word
                || is_unnamed
                || declared.simple_name.trim_ascii().ends_with(&[b" ", word].concat())
        };
        let own = places.around(at.offset).next().filter(is_own);
        let named = match own {
            Some(declared) => self.named(declared)?,
            None => {
                let owner = places
                    .around(at.offset)
                    .find(|own| own.role == Role::Type || (own.role == Role::Field && symbol.role != Role::Field));
                let (owner, word) = (owner.map(|own| self.named(own)).transpose()?, String::from_utf8_lossy(word));
                let key = owner.as_ref().map_or(Some(self.snapshot.path(def.file)), |own| own.key.as_deref());
                let name = owner.as_ref().map_or(word.to_string(), |own| format!("{}.{word}", own.name));
                Arc::new(Named { key: key.map(|key| format!("{key}:{word}")), name, signature: String::new() })
            }
        };
        let target =
            Arc::new(Target { named, file: def.file, line: at.line, offset: at.offset, is_own: own.is_some() });
        Ok(self.targets.borrow_mut().entry(def).or_insert(target).clone())
    }

    /// The names that a file's declarations give themselves, each with its place.
    pub(super) fn declared_names(&self, file: FileId) -> Result<Vec<(Position, String, Arc<Target>)>> {
        let (places, mut found) = (self.places(file)?, Vec::new());
        for (symbol, &at) in (0..).map(SymbolId).zip(&places.symbols) {
            let def = Def { file, symbol };
            let word = places.word(at, self.resolver.symbol(def).span);
            if places.around(at.offset).next().is_some_and(|own| own.simple_name == word && !word.is_empty()) {
                found.push((at, String::from_utf8_lossy(word).into(), self.target(def)?));
            }
        }
        Ok(found)
    }

    /// The rows for some uses of a file, in the order of its text.
    pub(crate) fn rows(&self, file: FileId, references: Vec<(UseId, Reference)>) -> Result<Vec<Bound>> {
        let Some(summary) = self.resolver.summary(file).filter(|_| !references.is_empty()) else {
            return Ok(Vec::new());
        };
        let (Some(source), places) = (self.snapshot.current(file)?, self.places(file)?) else { return Ok(Vec::new()) };
        let spans = references.iter().map(|(id, _)| summary[*id].span);
        let (mut rows, all) = (Vec::new(), positions(self.snapshot.nodes.dag.node(source.root), &places.text, spans));
        for ((id, reference), at) in references.iter().zip(all) {
            rows.push(Bound {
                file,
                at,
                name: String::from_utf8_lossy(places.word(at, summary[*id].span)).into(),
                relation: reference.relation.name(),
                certainty: reference.certainty.name(),
                around: places.around(at.offset).next().map(|own| self.named(own)).transpose()?,
                target: reference.target.map(|def| self.target(def)).transpose()?,
            });
        }
        rows.sort_by_key(|row| row.at.offset);
        Ok(rows)
    }

    /// What those uses of a file denote that `is_wanted` passes.
    pub(crate) fn references(
        &self,
        file: FileId,
        is_wanted: impl Fn(&treering_code::Use) -> bool,
    ) -> Vec<(UseId, Reference)> {
        let uses = self.resolver.summary(file).into_iter().flat_map(|summary| (0..).map(UseId).zip(&summary.uses));
        let found = uses
            .filter(|(_, used)| is_wanted(used))
            .filter_map(|(id, _)| Some((id, self.resolver.reference(file, id)?)))
            .collect();
        self.resolver.release(file);
        found
    }

    /// The line of text that a row stands on, without its margins. A long one is cut around the name.
    pub(crate) fn line_of(&self, row: &Bound) -> Result<String> {
        const REACH: usize = 120;
        let text = &self.places(row.file)?.text;
        let (before, after) = text.split_at(row.at.offset as usize);
        let is_inside = |byte: &&u8| **byte != b'\n';
        let (start, end) = (
            before.iter().rev().take(REACH).take_while(is_inside).count(),
            after.iter().take(REACH).take_while(is_inside).count(),
        );
        Ok(String::from_utf8_lossy(&text[before.len() - start..before.len() + end])
            .trim_matches(|c: char| c.is_whitespace() || c == '\u{fffd}')
            .into())
    }
}
