//! One meaning of a pattern, as the steps that walk a matching tree in pre-order.

use treering_dag::{Node, Role};
use treering_syntax::Language;

use crate::draft::{Draft, placeholder};
use crate::folded::Unfolder;
use crate::holes::{Hole, Takes};
use crate::parts::{Placed, is_comment, is_leaf};

/// `gap` is the keywords and signs before a part, which the tree keeps as layout.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// Goes into a node of this kind, or into a list that is `implied` where none is written.
    Enter { kind: Box<str>, gap: Vec<u8>, implied: Implied },
    /// Comes out again. A node that ends in no bracket may have more, as an `if` may have an `else`.
    Leave { is_closed: bool },
    /// The body of a clause that has nothing else, such as `except:`.
    Body,
    /// A leaf with this label.
    Leaf { label: Vec<u8> },
    /// A hole for one subtree. If it `is_bare`, no sign may stand before it. One that `is_enclosed` by a keyword takes no block.
    One { slot: Option<usize>, gap: Vec<u8>, is_bare: bool, is_enclosed: bool },
    /// A hole for any number of siblings.
    Run { slot: Option<usize>, gap: Vec<u8> },
    /// A hole for all that is between a string's quotes.
    Quoted { slot: Option<usize>, kind: Box<str>, opening: Vec<u8> },
}

/// What stands for a list in code that has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Implied {
    Never,
    /// Nothing stands for an empty one.
    Empty,
    /// A node of one of these kinds stands for the list of itself.
    Lone(&'static [&'static str]),
}

/// Where a program starts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// At a node of this kind.
    Kind(Box<str>),
    /// At a string, of this kind or another.
    String(Box<str>),
    /// At any node: the pattern is one hole.
    Anywhere,
    /// At each item of a list: the pattern is several statements or members.
    InList,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Program {
    pub language: &'static str,
    pub start: Start,
    pub steps: Vec<Step>,
    /// How many parts its root must have. A list of modifiers has no bracket to say where it ends.
    pub parts: Option<usize>,
    /// The keywords before a match that are no part of it.
    pub outside: &'static [&'static str],
}

/// What counts of a gap. Commas, semicolons and parentheses may be left out in too many places.
pub(crate) fn signs(gap: &[u8]) -> impl Iterator<Item = u8> {
    gap.iter().copied().filter(|byte| !byte.is_ascii_whitespace() && !b",;()\\".contains(byte))
}

enum Task<'d> {
    Part(Vec<u8>, Placed<'d>),
    Leave { is_closed: bool },
}

/// A node's children that are code, each with the signs before it.
fn parts(parent: Placed<'_>) -> Vec<(Vec<u8>, Placed<'_>)> {
    let (mut parts, mut before) = (Vec::new(), Vec::new());
    for (gap, child) in parent.children() {
        before.extend(signs(gap));
        if !is_comment(child.node) {
            parts.push((std::mem::take(&mut before), child));
        }
    }
    parts
}

pub(crate) struct Compiler<'a, 'd> {
    pub language: &'static Language,
    pub pattern: &'a str,
    pub holes: &'a [Hole],
    pub draft: &'a Draft,
    pub unfolder: &'a mut Unfolder<'d>,
    /// Whether code may have no more at its end than the pattern has, a variable's first value aside.
    pub is_exact: bool,
    /// Whether a body may make it a declaration.
    pub may_declare: bool,
    /// A hole that must be a subtree, since other code was written for it.
    pub twin: Option<usize>,
}

impl<'d> Compiler<'_, 'd> {
    /// `None` if the pattern, or the code of one of its holes, is no subtree of the draft.
    /// With `as_list`, a lone modifier is the list of only that one.
    pub(crate) fn compile(&mut self, root: Node<'d>, as_list: bool) -> Option<Program> {
        let tops = self.tops(root, as_list)?;
        if self.draft.body > 0
            && !matches!(&tops[..], [above @ .., top] if self.is_head(*top) && above.iter().all(|own| own.node.role().is_attached()))
        {
            return None;
        }
        let mut tasks = Vec::from_iter(tops.iter().rev().map(|&top| Task::Part(Vec::new(), top)));
        let (mut steps, mut is_met) = (Vec::new(), vec![false; self.holes.len()]);
        while let Some(task) = tasks.pop() {
            let (gap, part) = match task {
                Task::Part(gap, part) => (gap, Placed { node: self.unfolder.open(part.node), ..part }),
                Task::Leave { is_closed } => {
                    steps.push(Step::Leave { is_closed });
                    continue;
                }
            };
            if let Some(index) = self.hole_at(part) {
                is_met[index] = true;
                steps.push(match self.holes[index] {
                    Hole { takes: Takes::Run, slot, .. } => Step::Run { slot, gap },
                    Hole { slot, .. } => {
                        // After a `$$$` that took nothing, or among statements, the signs are those of the list.
                        let is_top = tops.iter().any(|top| top.start == part.start && top.node.id() == part.node.id());
                        let is_bare = gap.is_empty() && !is_top && !matches!(steps.last(), Some(Step::Run { .. }));
                        let is_body = part.node.role().is_statement() || part.node.role().is_list();
                        let is_enclosed = !is_body && !gap.is_empty() && gap.iter().all(u8::is_ascii_alphabetic);
                        Step::One { slot, gap, is_bare, is_enclosed }
                    }
                });
            } else if is_leaf(part.node) || self.is_quoted_hole(part) {
                steps.push(self.leaf(part.node));
            } else {
                let implied = if steps.is_empty() { Implied::Never } else { self.implied(part.node) };
                steps.push(Step::Enter { kind: part.node.info().name.clone(), gap, implied });
                tasks.push(Task::Leave { is_closed: self.is_closed(part) });
                let is_own =
                    |(_, child): &(_, Placed<'_>)| self.draft.body == 0 || child.range().start < self.draft.own.end;
                tasks.extend(parts(part).into_iter().filter(is_own).rev().map(|(gap, child)| Task::Part(gap, child)));
            }
        }
        if self.draft.body > 0 && steps.len() == 2 && tops[0].node.role() == Role::Clause {
            steps.insert(1, Step::Body);
        }
        let start = match (&tops[..], steps.first()?) {
            ([_], Step::One { .. } | Step::Run { .. }) => Start::Anywhere,
            ([top], Step::Quoted { .. }) => Start::String(top.node.info().name.clone()),
            ([top], _) => Start::Kind(top.node.info().name.clone()),
            _ => Start::InList,
        };
        let is_whole = is_met.iter().zip(&self.draft.stand_ins).all(|(is_met, stand_in)| *is_met || stand_in.is_none())
            && self.twin.is_none_or(|hole| is_met[hole]);
        let has_run = steps.iter().any(|step| matches!(step, Step::Run { .. }));
        let parts = match (&tops[..], &steps[0]) {
            ([top], Step::Enter { .. }) if top.node.role() == Role::Modifiers && !has_run => Some(parts(*top).len()),
            _ => None,
        };
        let is_written = |word: &&str| matches!(steps.get(1), Some(Step::Leaf { label }) if label == word.as_bytes());
        let outside = Some(self.language.patterns.outside).filter(|words| !words.iter().any(is_written));
        is_whole.then_some(Program {
            language: self.language.name(),
            start,
            steps,
            parts,
            outside: outside.unwrap_or_default(),
        })
    }

    /// The innermost subtree that is the whole pattern, or else the items of a list that are.
    fn tops(&self, root: Node<'d>, as_list: bool) -> Option<Vec<Placed<'d>>> {
        let (own, latest_end) = (&self.draft.own, self.draft.latest_end());
        let mut outer = Placed::root(root);
        loop {
            let overlaps = |part: &Placed<'d>| part.range().start < own.end && part.range().end > own.start;
            let inside = Vec::from_iter(outer.children().map(|(_, child)| child).filter(overlaps));
            let code = Vec::from_iter(inside.iter().copied().filter(|part| !is_comment(part.node)));
            let is_root = outer.node.id() == root.id();
            let span = inside.first().zip(inside.last()).map(|(first, last)| first.range().start..last.range().end);
            let covers = span.as_ref().is_some_and(|span| span.start <= own.start && span.end >= own.end);
            let is_within = |part: &Placed<'d>| part.range().start >= own.start && part.range().end <= latest_end;
            match code[..] {
                [_] if as_list && outer.node.role() == Role::Modifiers && is_within(&outer) => {
                    return Some(vec![outer]);
                }
                [only] if covers && self.hole_at(outer).is_none_or(|_| is_root) => outer = only,
                [] if covers => return None,
                _ if !is_root && is_within(&outer) && !(covers && outer.node.role().is_list()) => {
                    return Some(vec![outer]);
                }
                _ => return (covers && outer.node.role().is_list() && code.iter().all(is_within)).then_some(code),
            }
        }
    }

    /// Whether a subtree is a statement, a clause or a declaration that ends in the body which was put after the pattern.
    fn is_head(&self, top: Placed<'d>) -> bool {
        let is_added = |part: &Placed<'_>| part.range().start >= self.draft.own.end;
        let mut lasts = std::iter::successors(Some(top), |outer| {
            outer.children().last().map(|(_, child)| child).filter(|_| !is_added(outer))
        });
        let role = top.node.role();
        let has_list = lasts.any(|part| is_added(&part) && part.node.role().is_list());
        let is_empty = top.range().end > self.draft.own.end && top.children().all(|(_, child)| !is_added(&child));
        let declares = role.is_declaration() || role == Role::Function;
        (role.is_statement() || role == Role::Clause || (declares && self.may_declare)) && (has_list || is_empty)
    }

    fn implied(&self, list: Node<'_>) -> Implied {
        let facts = &self.language.patterns;
        match list.role() {
            _ if facts.optional_lists.contains(&&*list.info().name) => Implied::Empty,
            Role::Arguments if !facts.lone_arguments.is_empty() => Implied::Lone(facts.lone_arguments),
            _ => Implied::Never,
        }
    }

    /// The hole that a subtree is. `$$$;` is any statements, and not one statement of any parts.
    fn hole_at(&self, part: Placed<'d>) -> Option<usize> {
        let range = part.range();
        // Arguments with no parentheses are still a list.
        let is_it = |span: &std::ops::Range<usize>| span.start == range.start && part.node.role() != Role::Arguments;
        let index = self.draft.spans.iter().position(is_it)?;
        let (span, is_run) = (&self.draft.spans[index], self.holes[index].takes == Takes::Run);
        (*span == range || (is_run && self.draft.is_statement_of(index, &range))).then_some(index)
    }

    /// Whether the pattern has something after the node's last child, such as `)` or `;`.
    fn is_closed(&self, part: Placed<'d>) -> bool {
        if self.draft.body > 0 && part.range().end > self.draft.own.end {
            return false;
        }
        let last = part.node.gaps().last().unwrap_or_default();
        let supplied = part.range().end.saturating_sub(self.draft.own.end);
        let is_exact = self.is_exact && !matches!(part.node.role(), Role::Field | Role::Declarator);
        is_exact
            || part.node.role() == Role::Arguments
            || part.node.child_count() == 0
            || !last[..last.len().saturating_sub(supplied)].trim_ascii().is_empty()
    }

    /// Whether a subtree is a template that has only a hole between its quotes.
    fn is_quoted_hole(&self, part: Placed<'d>) -> bool {
        let is_around = |span: &std::ops::Range<usize>| part.range() == (span.start.saturating_sub(1)..span.end + 1);
        self.draft.spans.iter().any(is_around) && matches!(self.leaf(part.node), Step::Quoted { .. })
    }

    /// A hole in a string is text, unless it is all of the string.
    fn leaf(&self, node: Node<'d>) -> Step {
        let mut label =
            String::from_utf8_lossy(&if is_leaf(node) { node.label() } else { node.print().into() }).into_owned();
        let is_quotes = |text: &str| !text.is_empty() && text.bytes().all(|byte| b"\"'`".contains(&byte));
        for (index, hole) in self.holes.iter().enumerate() {
            let Some((before, after)) = label.split_once(&placeholder(index)) else { continue };
            if is_quotes(before.trim_start_matches(|c: char| c.is_ascii_alphabetic())) && is_quotes(after) {
                return Step::Quoted { slot: hole.slot, kind: node.info().name.clone(), opening: before.into() };
            }
            label = [before, &self.pattern[hole.range.clone()], after].concat();
        }
        Step::Leaf { label: label.into() }
    }
}
