//! Parses one version after another, each as little as it can.

use std::borrow::Cow;
use std::sync::Arc;

use treering_dag::{Dag, NodeId, line_breaks};

use crate::build::Builder;
use crate::grammar::Grammar;
use crate::items::Items;
use crate::piece_facts::PieceFacts;
use crate::pieces::{self, Reading};
use crate::{Encoding, Language, Memory, ParseSettings, Skip, Source, stuck};

/// What a parser has done.
#[derive(Clone, Copy, Debug, Default)]
pub struct ParseCounts {
    /// Bytes of text that it was given.
    pub given: u64,
    /// Bytes that a grammar saw.
    pub parsed: u64,
}

/// A parser for every language. Use one on each thread.
pub struct Parser<'d> {
    dag: &'d Dag,
    settings: ParseSettings,
    grammars: Vec<Grammar>,
    counts: ParseCounts,
    reduces: bool,
    memory: Arc<Memory>,
}

impl<'d> Parser<'d> {
    /// A parser that adds its nodes to `dag`.
    pub fn new(dag: &'d Dag, settings: ParseSettings) -> Self {
        Self {
            dag,
            settings,
            grammars: Vec::new(),
            counts: ParseCounts::default(),
            reduces: true,
            memory: Arc::default(),
        }
    }

    /// The same, reusing nothing of any other text: what the reduced parse is held against.
    #[must_use]
    pub fn unreduced(self) -> Self {
        Self { reduces: false, ..self }
    }

    /// The same, sharing what it has parsed with other parsers of this DAG and these settings.
    #[must_use]
    pub fn sharing(self, memory: &Arc<Memory>) -> Self {
        Self { memory: memory.clone(), ..self }
    }

    /// What it has done so far.
    pub fn counts(&self) -> ParseCounts {
        ParseCounts { parsed: self.grammars.iter().map(|grammar| grammar.parsed.get()).sum(), ..self.counts }
    }

    /// Parses a file. What this parser has met before saves time, and changes nothing.
    pub fn parse(&mut self, language: &'static Language, bytes: &[u8]) -> Result<Source, Skip> {
        self.settings.check_size(bytes.len() as u64)?;
        if bytes.len() < 1024 && bytes.starts_with(b"version https://git-lfs.github.com/spec/") {
            return Err(Skip::LfsPointer);
        }
        let (encoding, text) = Encoding::detect(bytes, self.settings.encoding).ok_or(Skip::Binary)?;
        let text = text.as_bytes();
        let masked = mask(text);
        self.counts.given += text.len() as u64;

        let is_dialect = language.suggests_dialect(text);
        let (mut root, mut error) = match language.pieces {
            Some(facts) => self.parse_in_pieces(language, facts, is_dialect, [text, &masked])?,
            None => self.parse_as_one(language, is_dialect, text, &masked)?,
        };
        // A file may get its new extension one commit before it is ported.
        if let Some(former) =
            language.extends.filter(|_| language.falls_back && error.is_some()).and_then(Language::named)
            && let Some(facts) = former.pieces
            && let Ok((other, None)) = self.parse_in_pieces(former, facts, false, [text, &masked])
        {
            (root, error) = (other, None);
        }
        let error_line = error.map(|offset| line_breaks(&text[..offset.min(text.len())]) + 1);
        let (depth, limit) = (self.dag.node(root).height(), self.settings.max_depth);
        if depth > limit {
            return Err(Skip::TooDeep { depth, limit });
        }
        Ok(Source { root, encoding, error_line })
    }

    /// Parses a short text as it stands, with no repair.
    pub fn parse_strictly(&mut self, language: &'static Language, text: &str) -> Option<NodeId> {
        let (text, masked) = (text.as_bytes(), mask(text.as_bytes()));
        let dialect = language.dialect.as_ref().filter(|_| language.suggests_dialect(text));
        dialect.map(Some).into_iter().chain([None]).find_map(|dialect| {
            let index = self.grammar(language, dialect.is_some());
            let whole = self.parse_sound(index, text, &masked);
            // Only the reading in pieces finds the code in macros, and mends what a rough grammar misreads.
            let facts = language.pieces.filter(|facts| facts.is_rough || (whole.is_some() && facts.macros.is_some()));
            let read = facts.and_then(|facts| self.parse_in_pieces(language, facts, false, [text, &masked]).ok());
            read.filter(|(_, error)| error.is_none()).map(|(root, _)| root).or(whole)
        })
    }

    /// The offset at which the grammar cannot go on, in a text that does not parse strictly.
    pub fn stuck_at(language: &Language, text: &str) -> usize {
        let dialect = language.dialect.as_ref().filter(|_| language.suggests_dialect(text.as_bytes()));
        let (grammars, masked) =
            (dialect.map(|own| own.grammar).into_iter().chain([language.grammar]), mask(text.as_bytes()));
        grammars.map(|grammar| stuck::offset(&grammar(), &masked)).max().unwrap_or(0)
    }

    /// Reads text of no known language.
    pub fn lines(&self, bytes: &[u8]) -> Result<Source, Skip> {
        Source::of_lines(self.dag, bytes, &self.settings)
    }

    /// Keeps text of no known language.
    pub fn blocks(&self, bytes: &[u8]) -> Result<Source, Skip> {
        Source::of_blocks(self.dag, bytes, &self.settings)
    }

    /// The index of a grammar, which is set up when it is first needed.
    fn grammar(&mut self, language: &'static Language, is_dialect: bool) -> usize {
        let known = self
            .grammars
            .iter()
            .position(|grammar| std::ptr::eq(grammar.language, language) && grammar.is_dialect == is_dialect);
        known.unwrap_or_else(|| {
            self.grammars.push(Grammar::new(self.dag, language, is_dialect, self.settings.max_parse_work));
            self.grammars.len() - 1
        })
    }

    fn items<'a>(&'a self, index: usize, text: &'a [u8], masked: &'a [u8]) -> Items<'a> {
        Items::new(self.dag, &self.grammars[index], text, masked)
    }

    /// The root, and the offset of the first error.
    fn parse_in_pieces(
        &mut self,
        language: &'static Language,
        facts: &'static PieceFacts,
        is_dialect: bool,
        [text, masked]: [&[u8]; 2],
    ) -> Result<(NodeId, Option<usize>), Skip> {
        let (usual, dialect) = (self.grammar(language, false), is_dialect.then(|| self.grammar(language, true)));
        let (grammar, memory) = (&self.grammars[usual], self.reduces.then_some(&*self.memory));
        let reading = Reading {
            dag: self.dag,
            facts,
            grammar,
            dialect: dialect.map(|at| &self.grammars[at]),
            memory,
            text,
            masked,
        };
        let (root, error, is_guessed) = pieces::read(&reading)?;
        // The scan is rougher than the grammar, and may have been misled.
        let whole = (error.is_some() && (is_guessed || facts.trusts_grammar))
            .then(|| self.parse_sound(dialect.unwrap_or(usual), text, masked));
        Ok(whole.flatten().map_or((root, error), |root| (root, None)))
    }

    /// The root of a text that the grammar reads as it stands.
    fn parse_sound(&self, index: usize, text: &[u8], masked: &[u8]) -> Option<NodeId> {
        let tree = self.grammars[index].run_sound(masked)?;
        Some(Builder::new(self.items(index, text, masked), masked, &[]).file(&tree))
    }

    /// Parses as the first tables do: all at once, with whatever the grammar makes of an error.
    fn parse_as_one(
        &mut self,
        language: &'static Language,
        is_dialect: bool,
        text: &[u8],
        masked: &[u8],
    ) -> Result<(NodeId, Option<usize>), Skip> {
        let (usual, index) = (self.grammar(language, false), self.grammar(language, is_dialect));
        let grammar = &self.grammars[index];
        let mut tree = grammar.run(masked).ok_or(Skip::ParseBudget)?;
        let error = tree.first_error();
        if error.is_some() {
            if let Some(root) = is_dialect.then(|| self.parse_sound(usual, text, masked)).flatten() {
                return Ok((root, None));
            }
            // The first that has no error, else the first of all: it is rid of some.
            for (turn, attempt) in grammar.repairs().attempts(masked).iter().enumerate() {
                tree = if turn == 0 { grammar.run(attempt) } else { grammar.run_sound(attempt) }.unwrap_or(tree);
                if !tree.root().has_error() {
                    break;
                }
            }
        }
        Ok((Builder::new(self.items(index, text, masked), masked, &[]).file(&tree), error))
    }
}

/// The text as the grammar must see it, with every offset kept: a lone CR ends a line, and a
/// byte-order mark, a final Ctrl-Z or a zero is white space.
fn mask(text: &[u8]) -> Cow<'_, [u8]> {
    let mut masked = Cow::Borrowed(text);
    if text.starts_with("\u{FEFF}".as_bytes()) {
        masked.to_mut()[..3].fill(b' ');
    }
    for at in memchr::memchr3_iter(b'\r', 0, 0x1A, text) {
        match text[at] {
            b'\r' if text.get(at + 1) != Some(&b'\n') => masked.to_mut()[at] = b'\n',
            0x1A if text[at + 1..].trim_ascii_start().is_empty() => masked.to_mut()[at] = b' ',
            0 => masked.to_mut()[at] = b' ',
            _ => {}
        }
    }
    masked
}
