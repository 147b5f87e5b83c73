//! Parses one version after another, each as little as it can.

use std::borrow::Cow;
use std::ops::ControlFlow;

use tree_sitter::{ParseOptions, Tree};
use treering_dag::{Dag, NodeId, line_breaks};

use crate::build::Builder;
use crate::grammar::Grammar;
use crate::repair::Repairs;
use crate::{Encoding, Language, Skip, Source, cuts, recall};

/// How files are read, and when they are given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseSettings {
    /// The encoding of files that are not Unicode. Without it they are read as Windows-1252.
    pub encoding: Option<Encoding>,
    /// The most bytes in a file.
    pub max_file_size: u64,
    /// The most levels in a file's tree.
    pub max_depth: u32,
    /// The most parser steps for each byte of a file.
    pub max_parse_work: u32,
}

impl Default for ParseSettings {
    fn default() -> Self {
        Self { encoding: None, max_file_size: 8 << 20, max_depth: 1_000_000, max_parse_work: 20 }
    }
}

impl ParseSettings {
    /// Settings that give up on no file.
    pub fn unlimited() -> Self {
        Self { encoding: None, max_file_size: u64::MAX, max_depth: u32::MAX, max_parse_work: u32::MAX }
    }

    /// Refuses a file by its size alone, so that it need not be read.
    pub fn check_size(&self, size: u64) -> Result<(), Skip> {
        // Offsets have 32 bits, and decoding can triple a text.
        let limit = self.max_file_size.min(1 << 30);
        if size > limit { Err(Skip::TooLarge { size, limit }) } else { Ok(()) }
    }
}

/// What a parser has done.
#[derive(Clone, Copy, Debug, Default)]
pub struct ParseCounts {
    /// Bytes of text that it was given.
    pub given: u64,
    /// Bytes that tree-sitter saw.
    pub parsed: u64,
    /// Reduced parses that were thrown away for a full one.
    pub retries: u64,
}

/// A parser for every language. Use one on each thread.
pub struct Parser<'d> {
    dag: &'d Dag,
    settings: ParseSettings,
    grammars: Vec<Grammar>,
    /// The last result and its text, which is usually the next base.
    last: Option<(NodeId, Vec<u8>)>,
    counts: ParseCounts,
    reduces: bool,
}

impl<'d> Parser<'d> {
    /// A parser that adds its nodes to `dag`.
    pub fn new(dag: &'d Dag, settings: ParseSettings) -> Self {
        Self { dag, settings, grammars: Vec::new(), last: None, counts: ParseCounts::default(), reduces: true }
    }

    /// The same, giving all of each text to tree-sitter: what the reduced parse is held against.
    #[must_use]
    pub fn unreduced(self) -> Self {
        Self { reduces: false, ..self }
    }

    /// The last tree and its text. Put a base's here, and it need not be printed.
    pub fn last(&mut self) -> &mut Option<(NodeId, Vec<u8>)> {
        &mut self.last
    }

    /// What it has done so far.
    pub fn counts(&self) -> ParseCounts {
        self.counts
    }

    /// Parses a file. `base` is any similar file of that language: it saves time and changes nothing.
    pub fn parse(&mut self, language: &'static Language, bytes: &[u8], base: Option<&Source>) -> Result<Source, Skip> {
        self.settings.check_size(bytes.len() as u64)?;
        if bytes.len() < 1024 && bytes.starts_with(b"version https://git-lfs.github.com/spec/") {
            return Err(Skip::LfsPointer);
        }
        let (encoding, text) = Encoding::detect(bytes, self.settings.encoding).ok_or(Skip::Binary)?;
        let text = text.as_bytes();
        let masked = mask(text);
        self.counts.given += text.len() as u64;

        let mut signs = language.dialect.iter().flat_map(|dialect| dialect.signs);
        let is_dialect = signs.any(|sign| memchr::memmem::find(text, sign.as_bytes()).is_some());
        let index = self.grammar(language, is_dialect);
        let (mut root, mut error_line) = match self.parse_reduced(index, text, &masked, base) {
            Some(root) => (root, None),
            None => self.parse_whole(index, text, &masked)?,
        };
        if is_dialect && error_line.is_some() {
            let usual = self.grammar(language, false);
            if let Ok(sound @ (_, None)) = self.parse_whole(usual, text, &masked) {
                (root, error_line) = sound;
            }
        }
        let (depth, limit) = (self.dag.node(root).height(), self.settings.max_depth);
        if depth > limit {
            return Err(Skip::TooDeep { depth, limit });
        }
        self.last = Some((root, text.to_vec()));
        Ok(Source { root, encoding, error_line })
    }

    /// The index of a grammar, which is set up when it is first needed.
    fn grammar(&mut self, language: &'static Language, is_dialect: bool) -> usize {
        let known =
            self.grammars.iter().position(|grammar| (grammar.language, grammar.is_dialect) == (language, is_dialect));
        known.unwrap_or_else(|| {
            self.grammars.push(Grammar::new(self.dag, language, is_dialect));
            self.grammars.len() - 1
        })
    }

    fn parse_whole(&mut self, index: usize, text: &[u8], masked: &[u8]) -> Result<(NodeId, Option<u32>), Skip> {
        let mut tree = self.run(index, masked, false).ok_or(Skip::ParseBudget)?;
        let error_line = first_error(&tree).map(|offset| line_breaks(&text[..offset]) + 1);
        if error_line.is_some() {
            let Grammar { repairs, language, .. } = &mut self.grammars[index];
            let attempts = repairs.get_or_insert_with(|| Repairs::new(language.repairs)).attempts(masked);
            // The first that has no error, else the first of all: it is rid of some.
            for (turn, attempt) in attempts.iter().enumerate() {
                let repaired = self
                    .run(index, attempt, turn > 0)
                    .filter(|repaired| turn == 0 || !repaired.root_node().has_error());
                tree = repaired.unwrap_or(tree);
                if !tree.root_node().has_error() {
                    break;
                }
            }
        }
        let root = Builder::new(self.dag, &self.grammars[index], text, masked, &[]).build(&tree, error_line.is_none());
        Ok((root.expect("only a cut makes a build fail"), error_line))
    }

    fn parse_reduced(&mut self, index: usize, text: &[u8], masked: &[u8], base: Option<&Source>) -> Option<NodeId> {
        let grammar = &self.grammars[index];
        // After a version with an error, the next most likely has one too.
        if !self.reduces || !grammar.language.cuts.apply_to(text) || base.is_some_and(|base| base.error_line.is_some())
        {
            return None;
        }
        let base =
            base.map(|base| self.dag.node(base.root)).filter(|node| *node.info().namespace == *grammar.language.name);
        let kept = base.map(|node| {
            let old = self.last.take().filter(|last| last.0 == node.id()).map_or_else(|| node.print(), |last| last.1);
            cuts::plan(grammar, node, &old, text)
        });
        let kept = kept.unwrap_or_default();
        let more = recall::add_cuts(self.dag, grammar, text, &kept);
        let bytes = |cuts: &[cuts::Cut]| cuts.iter().map(|cut| cut.end - cut.start).sum::<usize>();
        let has_more = bytes(&more) > bytes(&kept);
        self.parse_cut(index, text, masked, more)
            .or_else(|| has_more.then(|| self.parse_cut(index, text, masked, kept))?)
    }

    fn parse_cut(&mut self, index: usize, text: &[u8], masked: &[u8], mut cuts: Vec<cuts::Cut>) -> Option<NodeId> {
        if cuts.is_empty() {
            return None;
        }
        let tree = self.run(index, &cuts::apply(&mut cuts, masked), true).filter(|tree| !tree.root_node().has_error());
        let root =
            tree.and_then(|tree| Builder::new(self.dag, &self.grammars[index], text, masked, &cuts).build(&tree, true));
        self.counts.retries += u64::from(root.is_none());
        root
    }

    /// Runs tree-sitter within the budget, which counts steps so that every machine agrees.
    fn run(&mut self, index: usize, text: &[u8], stop_at_error: bool) -> Option<Tree> {
        /// tree-sitter reports progress after this many steps.
        const STEPS: u64 = 100;
        self.counts.parsed += text.len() as u64;
        let mut left = u64::from(self.settings.max_parse_work) * (text.len() as u64 + 10_000) / STEPS;
        let mut progress = |state: &tree_sitter::ParseState| {
            left = left.saturating_sub(1);
            if left == 0 || (stop_at_error && state.has_error()) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let parser = &mut self.grammars[index].parser;
        let options = ParseOptions::new().progress_callback(&mut progress);
        let tree = parser.parse_with_options(&mut |at, _| text.get(at..).unwrap_or_default(), None, Some(options));
        if tree.is_none() {
            parser.reset();
        }
        tree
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

/// The offset of the first syntax error.
fn first_error(tree: &Tree) -> Option<usize> {
    let mut cursor = tree.walk();
    if !cursor.node().has_error() {
        return None;
    }
    loop {
        let start = cursor.node().start_byte();
        if !cursor.goto_first_child() {
            return Some(start);
        }
        while !cursor.node().has_error() {
            if !cursor.goto_next_sibling() {
                return Some(start);
            }
        }
    }
}
