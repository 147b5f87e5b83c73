//! Cuts for the text that a base leaves: items that were parsed before in any file, and long comments.
//!
//! Most lines of a new file stand in some older one. They are found by a hash of their start and
//! compared byte for byte. As with every cut, the parser then has to find the placeholder in the
//! right kind of list, so a line that only looks like an item costs time and changes nothing.

use std::ops::Range;

use treering_dag::{Dag, NodeId};
use xxhash_rust::xxh3::xxh3_64;

use crate::build::Item;
use crate::cuts::{Cut, Site};
use crate::grammar::Grammar;

/// An item of several lines is known by this many bytes.
const HEAD: usize = 80;
/// A shorter comment is as quickly parsed as cut.
const COMMENT: usize = 16;

/// Notes an item that was parsed with no error.
#[inline]
pub(crate) fn remember(dag: &Dag, text: &[u8], node: NodeId) {
    let key = if dag.node(node).line_breaks() == 0 { Some(text) } else { text.get(..HEAD) };
    key.into_iter().for_each(|key| dag.by_text().put(xxh3_64(key), node));
}

struct Scanner<'a> {
    dag: &'a Dag,
    grammar: &'a Grammar,
    text: &'a [u8],
    cuts: Vec<Cut>,
    /// Whether the text so far ends as it does before an item.
    is_between_items: bool,
}

/// `cuts`, with more between them.
pub(crate) fn add_cuts(dag: &Dag, grammar: &Grammar, text: &[u8], cuts: &[Cut]) -> Vec<Cut> {
    let mut scanner =
        Scanner { dag, grammar, text, cuts: Vec::with_capacity(2 * cuts.len() + 8), is_between_items: true };
    let mut from = 0;
    for cut in cuts {
        scanner.scan(from..cut.start());
        from = cut.end();
        scanner.is_between_items |= cut.site != Site::Anywhere;
        scanner.cuts.push(cut.clone());
    }
    scanner.scan(from..text.len());
    scanner.cuts
}

impl Scanner<'_> {
    fn scan(&mut self, Range { mut start, end }: Range<usize>) {
        loop {
            let rest = self.text[start..end].trim_ascii_start();
            if rest.is_empty() {
                return;
            }
            start = end - rest.len();
            let line = rest[..memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())].trim_ascii_end();
            start += self.comment(start, rest).or_else(|| self.item(start, rest, line)).unwrap_or_else(|| {
                if !line.starts_with(b"//") {
                    self.is_between_items = line.last().is_some_and(|last| b";{}".contains(last));
                }
                line.len()
            });
        }
    }

    /// Passes the comment that starts `rest`, and returns its length.
    fn comment(&mut self, start: usize, rest: &[u8]) -> Option<usize> {
        let kind = self.grammar.block_comment?;
        let len = memchr::memmem::find(rest.strip_prefix(b"/*")?, b"*/")? + 4;
        if len >= COMMENT {
            let item = Item { node: self.dag.intern(kind, &rest[..len], &[]), start, end: start + len };
            self.cuts.push(Cut {
                items: vec![item],
                site: Site::Anywhere,
                placeholder: self.grammar.language.cuts.comment,
                at: 0,
            });
        }
        Some(len)
    }

    /// Cuts the known item that starts `rest`, and returns its length.
    fn item(&mut self, start: usize, rest: &[u8], line: &[u8]) -> Option<usize> {
        if !self.is_between_items || self.grammar.language.cuts.may_continue(rest) {
            return None;
        }
        let key = if line.ends_with(b";") { line } else { rest.get(..HEAD)? };
        let node = self.dag.node(self.dag.by_text().get(xxh3_64(key))?);
        let family = self.grammar.cutting(node.kind()).family?;
        let text = rest.get(..node.text_len() as usize)?;
        let next = self.text[start + text.len()..].trim_ascii_start();
        let is_whole = self.grammar.cutting(node.kind()).closed
            || next.starts_with(b"}")
            || !self.grammar.language.cuts.may_continue(next);
        (is_whole && *node.print() == *text).then_some(())?;
        let (item, site) =
            (Item { node: node.id(), start, end: start + node.text_len() as usize }, Site::Family(family));
        match self
            .cuts
            .last_mut()
            .filter(|last| last.site == site && self.text[last.end()..start].trim_ascii_start().is_empty())
        {
            Some(last) => last.items.push(item),
            None => {
                let placeholder = self.grammar.language.cuts.families[usize::from(family)].placeholder;
                self.cuts.push(Cut { items: vec![item], site, placeholder, at: 0 });
            }
        }
        Some(item.end - start)
    }
}
