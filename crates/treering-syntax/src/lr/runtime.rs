//! tree-sitter's own parser, with bounds on its work and a guard before its scanner.

use std::cell::Cell;
use std::ops::ControlFlow;

use tree_sitter::{LogType, ParseOptions, ParseState, Parser};

use super::cursor::BYTES_PER_STEP;
use super::tables::Tables;

/// It reports progress after this many steps.
const REPORTED: u64 = 100;
/// It gets a text in parts of this size, which shows how much its lexer reads.
const PART: usize = 1024;
/// To parse a byte takes far longer than to fill in this many cells of a table.
const CELLS_PER_BYTE: usize = 8;

pub(crate) struct Runtime {
    parser: Parser,
    tables: &'static Tables,
    /// The bytes that it is still to parse before full rows pay, unless it has those.
    until_full: Option<usize>,
}

impl Runtime {
    pub(crate) fn new(tables: &'static Tables) -> Self {
        let mut parser = Parser::new();
        parser.set_language(&tables.guarded).expect("the grammar crates are pinned to versions that tree-sitter reads");
        Self { parser, tables, until_full: Some(tables.cells() / CELLS_PER_BYTE) }
    }

    pub(crate) fn log_to(&mut self, logger: impl FnMut(LogType, &str) + Send + 'static) {
        self.parser.set_logger(Some(Box::new(logger)));
    }

    /// Parses a text in at most so many steps, unless it `stops` before.
    pub(crate) fn parse(
        &mut self,
        text: &[u8],
        steps: u64,
        stops: impl Fn(&ParseState) -> bool,
    ) -> Option<tree_sitter::Tree> {
        if let Some(left) = self.until_full {
            self.until_full = left.checked_sub(text.len());
            if self.until_full.is_none() {
                self.parser.set_language(self.tables.full()).expect("it has the version of the first");
            }
        }
        let (mut reports, parts) = (steps / REPORTED, Cell::new(steps.saturating_mul(BYTES_PER_STEP) / PART as u64));
        let mut progress = |state: &ParseState| {
            reports = reports.saturating_sub(1);
            if reports == 0 || parts.get() == 0 || stops(state) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let mut read = |at: usize, _| {
            parts.set(parts.get().saturating_sub(1));
            text.get(at..text.len().min(at + PART)).filter(|_| parts.get() > 0).unwrap_or_default()
        };
        self.tables.raw.scanner.announce();
        let tree =
            self.parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut progress)));
        if tree.is_none() {
            self.parser.reset();
        }
        tree.filter(|_| parts.get() > 0)
    }
}

#[cfg(test)]
mod tests {
    use super::{Runtime, Tables};
    use crate::Language;

    #[test]
    fn full_rows_recover_as_the_short_ones_do() {
        let text = b"class A { f(a, { if (b) else [1, } end\ndescribe 'it' do g(1 2) -> x\n";
        for language in Language::all() {
            let mut runtime = Runtime::new(Tables::of(&(language.grammar)()));
            let trees = [usize::MAX, 0].map(|left| {
                runtime.until_full = Some(left);
                runtime.parse(text, u64::MAX, |_| false).unwrap().root_node().to_sexp()
            });
            assert!(runtime.until_full.is_none());
            assert_eq!(trees[0], trees[1], "{}", language.name());
        }
    }
}
