//! Makes a pattern into a file that its grammar reads: a place around it, and code in each hole's stead.

use std::ops::Range;

use treering_dag::{Dag, NodeId, Role};
use treering_syntax::{Language, Parser};

use crate::holes::{Hole, Takes, is_word};

/// How many holes before an error may be its cause.
const SUSPECTS: usize = 3;

/// One such file.
pub(crate) struct Draft {
    text: String,
    /// Where the pattern stands in it.
    pub own: Range<usize>,
    /// The length of the body that was put after it.
    pub body: usize,
    /// Where each hole's code stands.
    pub spans: Vec<Range<usize>>,
    /// For each hole, which of the table's stand-ins it is written as. `None` is its bare name.
    pub stand_ins: Vec<Option<usize>>,
}

/// The name that is written for a hole. No such name is the start of another.
pub(crate) fn placeholder(index: usize) -> String {
    format!("treering_hole_{index}_")
}

impl Draft {
    /// The offset at which code that reaches the pattern's end may end: the place may supply its `;` or its line end.
    pub(crate) fn latest_end(&self) -> usize {
        self.own.end + self.body + usize::from(self.text[self.own.end..].starts_with([';', '\n']))
    }

    /// Whether a range is a hole's code and the `;` after it.
    pub(crate) fn is_statement_of(&self, hole: usize, range: &Range<usize>) -> bool {
        let span = &self.spans[hole];
        range.start == span.start && self.text.get(span.end..range.end).is_some_and(|rest| rest.trim() == ";")
    }
}

pub(crate) struct Drafter<'a, 'd> {
    pub dag: &'d Dag,
    pub parser: Parser<'d>,
    pub language: &'static Language,
    pub pattern: &'a str,
    pub holes: &'a [Hole],
    /// What completes the pattern, if it is read as a head.
    pub body: &'static str,
    /// A hole, and the code that is written for it in place of its name.
    pub twin: Option<(usize, &'static str)>,
    /// The bytes that may still be parsed in vain. Once they are used up, no more stand-ins are tried.
    pub left: usize,
}

impl Drafter<'_, '_> {
    /// The pattern's tree in one place. The error is the offset in the pattern that no choice of stand-ins gets past.
    pub(crate) fn parse(&mut self, place: [&str; 2]) -> Result<(Draft, NodeId), usize> {
        let choices = self.language.patterns.stand_ins.len();
        let first = |hole: &Hole| (choices > 0 && self.is_among_statements(hole)).then_some(0);
        let mut best = Vec::from_iter(self.holes.iter().map(first));
        let mut reached = match self.attempt(place, best.clone()) {
            Ok(parsed) => return Ok(parsed),
            Err(offset) => offset,
        };
        loop {
            let (base, stuck) = (best.clone(), reached);
            let before = self.holes.partition_point(|hole| hole.range.start <= stuck);
            for hole in (0..before).rev().take(SUSPECTS) {
                for choice in std::iter::once(None).chain((0..choices).map(Some)) {
                    if choice == base[hole] || self.left == 0 {
                        continue;
                    }
                    let mut stand_ins = base.clone();
                    stand_ins[hole] = choice;
                    match self.attempt(place, stand_ins.clone()) {
                        Ok(parsed) => return Ok(parsed),
                        Err(offset) if offset > reached => (best, reached) = (stand_ins, offset),
                        Err(_) => {}
                    }
                }
                if reached > stuck {
                    break;
                }
            }
            if reached == stuck {
                return Err(reached);
            }
        }
    }

    /// A bare name would make `{ $$$ x = 1; }` a declaration of `x`.
    fn is_among_statements(&self, hole: &Hole) -> bool {
        let (before, after) =
            (self.pattern[..hole.range.start].trim_end(), self.pattern[hole.range.end..].trim_start());
        !self.language.indents
            && hole.takes == Takes::Run
            && before.ends_with(['{', '}', ';'])
            && after.bytes().next().is_some_and(is_word)
    }

    fn attempt(&mut self, [before, after]: [&str; 2], stand_ins: Vec<Option<usize>>) -> Result<(Draft, NodeId), usize> {
        let (mut text, mut spans, mut copied) = (before.to_owned(), Vec::new(), 0);
        for (index, (hole, stand_in)) in self.holes.iter().zip(&stand_ins).enumerate() {
            text += &self.pattern[copied..hole.range.start];
            let [left, right] = stand_in.map_or(["", ""], |at| self.language.patterns.stand_ins[at]);
            let start = text.len();
            match self.twin.filter(|twin| twin.0 == index) {
                Some((_, code)) => text += code,
                None => text += &[left, &placeholder(index), right].concat(),
            }
            spans.push(start..text.trim_end().len());
            copied = hole.range.end;
        }
        text += &self.pattern[copied..];
        let own = before.len()..text.len();
        text.extend([self.body, after]);
        let offset = match self.parser.parse_strictly(self.language, &text) {
            Some(root) if self.misreads_keyword(root) => self.pattern.len(),
            Some(root) => return Ok((Draft { text, own, body: self.body.len(), spans, stand_ins }, root)),
            None => {
                self.in_pattern(Parser::stuck_at(self.language, &text).clamp(own.start, own.end), own.start, &spans)
            }
        };
        self.left = self.left.saturating_sub(text.len());
        Err(offset)
    }

    fn misreads_keyword(&self, root: NodeId) -> bool {
        let is_keyword = |label: &[u8]| self.language.patterns.keywords.iter().any(|word| word.as_bytes() == label);
        self.dag
            .node(root)
            .walk()
            .any(|leaf| matches!(leaf.role(), Role::Name | Role::TypeName) && is_keyword(leaf.raw_label()))
    }

    /// The offset in the pattern for one in a draft. All of a hole's code stands for the hole's start.
    fn in_pattern(&self, offset: usize, start: usize, spans: &[Range<usize>]) -> usize {
        match spans.iter().zip(self.holes).rfind(|(span, _)| span.start <= offset) {
            Some((span, hole)) if offset < span.end => hole.range.start,
            Some((span, hole)) => hole.range.end + offset - span.end,
            None => offset - start,
        }
    }
}
