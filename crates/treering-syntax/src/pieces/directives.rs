//! Reads the preprocessor's lines where the grammar is shown none: a conditional holds the items of its branches.

use treering_dag::Role;

use super::lines::{Body, Group, Line, Sort, trimmed};
use super::reader::{Context, Reader};
use super::split::Piece;
use crate::items::Items;
use crate::literals::{first_word, is_among};
use crate::piece_facts::Blocks;

impl<'a> Reader<'a> {
    /// The item of a piece that is one directive, or one conditional.
    pub(super) fn directive(&self, piece: &Piece, context: Context) -> Option<Items<'a>> {
        let Blocks::Directives([conditional, otherwise, remark, plain]) = self.with.facts.blocks else { return None };
        let lines = &self.scan.lines[self.scan.lines_in(&piece.text)];
        let first = lines.first().filter(|line| line.code.start as usize == piece.text.start)?;
        let (mut items, kind) = (self.items(), |name, role| self.with.grammar.named(self.with.dag, name, role));
        let range = |line: &Line| line.code.start as usize..line.code.end as usize;
        let word = |line: &Line| first_word(line.text(self.shown).get(1..).unwrap_or_default().trim_ascii_start());
        match first.sort {
            Sort::Directive if lines.len() == 1 && is_among(word(first), &["region", "endregion"]) => {
                items.leaf(kind(remark, Role::Comment), range(first));
            }
            Sort::Directive if lines.len() == 1 => items.leaf(kind(plain, Role::Other), range(first)),
            Sort::Conditional(count) if count as usize + 1 == lines.len() => {
                let role = if context.role == Role::Members { Role::Members } else { Role::Clause };
                let (mut forks, mut at) = (vec![first], 1);
                while let Some(line) = lines.get(at) {
                    let is_fork = line.sort == Sort::Directive && is_among(word(line), &["else", "elif", "endif"]);
                    forks.extend(is_fork.then_some(line));
                    at += if let Sort::Conditional(count) = line.sort { count as usize + 1 } else { 1 };
                }
                let mut starts = Vec::new();
                for pair in forks.windows(2) {
                    starts.push(items.list.len());
                    items.leaf(kind(plain, Role::Other), range(pair[0]));
                    let text = trimmed(self.shown, range(pair[0]).end..range(pair[1]).start);
                    let body =
                        Body { text, depth: first.depth, has_braces: false, is_closed: true, group: Group::None };
                    items.list.extend(self.body(&body, Context { nesting: context.nesting + 1, ..context }));
                }
                for &first in starts.iter().skip(1).rev() {
                    items.gather(kind(otherwise, role), first);
                }
                items.close(kind(conditional, role), 0, piece.text.clone());
            }
            _ => return None,
        }
        Some(items)
    }
}
