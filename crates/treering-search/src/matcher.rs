//! Runs a pattern at one node.
//!
//! `$$$` has a choice. It takes as little as it can, and one more each time that a later step fails,
//! also a step outside its own list. A modifier that fits a step may likewise be passed over after all. So a match is found if there is any.

use std::ops::Range;

use treering_dag::{Dag, Node, NodeId, Role, line_breaks};
use treering_syntax::{Meant, Tag};

use crate::budget::{Budget, Limits, Stop};
use crate::codes::{Code, Codes};
use crate::folded::Unfolder;
use crate::parts::{self, Placed, is_comment, is_leaf, is_modifier, is_string, is_template, is_token};
use crate::pattern::Pattern;
use crate::program::{Implied, Program, Start, Step, signs};

/// A match at a node. Its offsets count from that node's start.
#[derive(Clone, Debug)]
pub struct Match {
    /// The node, or for several statements their list.
    pub node: NodeId,
    /// Its text.
    pub range: Range<u32>,
    /// The line ends before it.
    pub line: u32,
    /// What its named holes took, by slot.
    pub holes: Vec<Bound>,
    pub(crate) code: Code,
}

/// What a hole took.
#[derive(Clone, Debug)]
pub struct Bound {
    /// The index of its name.
    pub slot: usize,
    /// Its text.
    pub range: Range<u32>,
    pub(crate) code: Code,
}

impl Match {
    /// The text of its range, or of a hole's.
    pub fn text(&self, dag: &Dag, range: &Range<u32>) -> String {
        parts::text(dag.node(self.node), range.clone())
    }
}

/// A child that is code. `gaps` are those since the one before it: a comment leaves two.
#[derive(Clone)]
struct Part<'d> {
    placed: Placed<'d>,
    gaps: Range<usize>,
}

/// The children of a node that was entered.
#[derive(Clone, Copy)]
struct List {
    start: usize,
    end: usize,
    outer: usize,
    /// The part after that node.
    resume: usize,
    /// Whether they are modifiers, so that a hole among them means one.
    are_modifiers: bool,
}

#[derive(Clone)]
struct Binding {
    slot: usize,
    parts: Range<usize>,
    range: Range<u32>,
    /// Known from the start only for a string's content.
    code: Option<Code>,
}

#[derive(Clone, Copy)]
struct Cursor {
    step: usize,
    list: usize,
    part: usize,
}

/// A `$$$` that could take more, or a step that could start further on.
struct Choice {
    at: Cursor,
    /// The end of what a `$$$` takes next.
    end: Option<usize>,
    /// The lengths of the four stacks.
    lengths: [usize; 4],
}

/// The offset and the line at which a subtree starts, without any of these keywords at its head.
fn start_after(whole: Placed<'_>, keywords: &[&str]) -> (u32, u32) {
    let mut start = (whole.start, whole.line);
    let is_one = |node: Node<'_>| is_token(node) && keywords.iter().any(|word| word.as_bytes() == node.raw_label());
    for ((_, child), after) in whole.children().zip(whole.node.gaps().skip(1)) {
        if child.start != start.0 || !is_one(child.node) {
            break;
        }
        let space = &after[..after.len() - after.trim_ascii_start().len()];
        start = (child.end() + space.len() as u32, child.line + line_breaks(space));
    }
    start
}

/// Matches patterns in one DAG, within one budget.
pub struct Matcher<'d> {
    pub(crate) dag: &'d Dag,
    pub(crate) unfolder: Unfolder<'d>,
    codes: Codes,
    budget: Budget,
    /// The memory that its caller holds, and how much of that is the answer.
    held: usize,
    answer: usize,
    parts: Vec<Part<'d>>,
    gaps: Vec<&'d [u8]>,
    lists: Vec<List>,
    bindings: Vec<Binding>,
    choices: Vec<Choice>,
}

impl<'d> Matcher<'d> {
    /// One for the nodes of `dag`.
    pub fn new(dag: &'d Dag, limits: Limits) -> Self {
        Self {
            dag,
            unfolder: Unfolder::new(dag),
            codes: Codes::default(),
            budget: Budget::new(limits),
            held: 0,
            answer: 0,
            parts: Vec::new(),
            gaps: Vec::new(),
            lists: Vec::new(),
            bindings: Vec::new(),
            choices: Vec::new(),
        }
    }

    /// Fails if the time is up, or if its own memory and `bytes` more are over the limit.
    pub fn check(&self, bytes: usize) -> Result<(), Stop> {
        // The DAG's tables add about half to its records.
        self.budget.check(bytes + self.held + self.dag.record_bytes() / 2 * 3 + self.codes.bytes())
    }

    /// Counts memory that the caller holds from now on, and checks the limits.
    pub fn hold(&mut self, bytes: usize) -> Result<(), Stop> {
        self.held += bytes;
        self.check(0)
    }

    /// The same for a part of the answer, which outlives the matcher.
    pub fn hold_answer(&mut self, bytes: usize) -> Result<(), Stop> {
        self.answer += bytes;
        self.hold(bytes)
    }

    /// The memory that the answer takes.
    pub fn answer_bytes(&self) -> usize {
        self.answer
    }

    /// How many matches a node has itself. Only a list can have several.
    pub fn count(&mut self, pattern: &Pattern, node: Node<'d>) -> Result<u32, Stop> {
        let mut count = 0;
        self.each(pattern, node, &mut |_, _, _| count += 1)?;
        Ok(count)
    }

    /// The same matches, with their holes.
    pub fn matches(&mut self, pattern: &Pattern, node: Node<'d>) -> Result<Vec<Match>, Stop> {
        let mut found = Vec::new();
        self.each(pattern, node, &mut |matcher, program, taken| {
            let bindings = matcher.bindings.clone().into_iter();
            let mut holes = Vec::from_iter(bindings.map(|binding| Bound {
                slot: binding.slot,
                code: matcher.code(&binding),
                range: binding.range,
            }));
            holes.sort_by_key(|hole| hole.slot);
            let (start, line) = start_after(matcher.parts[taken.start].placed, program.outside);
            let range = start..matcher.range(&taken).end;
            found.push(Match { node: node.id(), range, line, holes, code: matcher.code_of(taken) });
        })?;
        Ok(found)
    }

    /// Calls `visit` with the parts of each match, while its bindings stand.
    fn each(
        &mut self,
        pattern: &Pattern,
        node: Node<'d>,
        visit: &mut dyn FnMut(&mut Self, &Program, Range<usize>),
    ) -> Result<(), Stop> {
        let root = Placed::root(self.unfolder.open(node));
        for program in pattern.programs.iter().filter(|program| !is_comment(node) && program.starts_at(node.info())) {
            if program.parts.is_some_and(|parts| parts != node.children().filter(|&child| !is_comment(child)).count()) {
                continue;
            }
            self.budget.earn();
            self.truncate([0; 4]);
            if program.start == Start::InList {
                self.push_children(root);
            } else {
                self.parts.push(Part { placed: root, gaps: 0..0 });
            }
            let count = self.parts.len();
            self.lists.push(List { start: 0, end: count, outer: 0, resume: count, are_modifiers: false });
            let (lengths, mut is_found) = (self.lengths(), false);
            for first in 0..count {
                self.truncate(lengths);
                if let Some(end) = self.run(pattern, &program.steps, root.node, first)? {
                    visit(self, program, first..end);
                    is_found = true;
                }
            }
            if is_found {
                break;
            }
        }
        Ok(())
    }

    fn lengths(&self) -> [usize; 4] {
        [self.parts.len(), self.gaps.len(), self.lists.len(), self.bindings.len()]
    }

    fn truncate(&mut self, [parts, gaps, lists, bindings]: [usize; 4]) {
        self.parts.truncate(parts);
        self.gaps.truncate(gaps);
        self.lists.truncate(lists);
        self.bindings.truncate(bindings);
    }

    fn push_children(&mut self, parent: Placed<'d>) {
        let mut first_gap = self.gaps.len();
        for (gap, child) in parent.children() {
            self.gaps.push(gap);
            if !is_comment(child.node) {
                let placed = Placed { node: self.unfolder.open(child.node), ..child };
                self.parts.push(Part { placed, gaps: first_gap..self.gaps.len() });
                first_gap = self.gaps.len();
            }
        }
    }

    /// The end of the parts that match from `first` on.
    fn run(&mut self, pattern: &Pattern, steps: &[Step], root: Node<'d>, first: usize) -> Result<Option<usize>, Stop> {
        self.choices.clear();
        let mut at = Cursor { step: 0, list: 0, part: first };
        // Where the `$$$` at the cursor is to end, if it is tried again.
        let mut retry = None;
        while let Some(step) = steps.get(at.step) {
            self.budget.spend(1)?;
            let next = match step {
                // The gap tells a function's body from its return type.
                Step::Run { gap, .. } if matches!(self.after_gap(at, gap), Some((_, false))) => None,
                Step::Run { slot, .. } => {
                    let is_last = matches!(steps.get(at.step + 1), None | Some(Step::Leave { .. }));
                    let most = self.lists[at.list].end;
                    let end = retry.take().unwrap_or(if is_last { most } else { at.part });
                    if end < most {
                        self.choices.push(Choice { at, end: Some(end + 1), lengths: self.lengths() });
                    }
                    self.bind(pattern, root, *slot, at.part..end, None)?.then_some(Cursor { part: end, ..at })
                }
                Step::Leave { .. } => self.advance(pattern, root, step, at)?,
                _ => {
                    let free = self.free_part(at);
                    self.choices.extend(free.map(|part| Choice {
                        at: Cursor { part: part + 1, ..at },
                        end: None,
                        lengths: self.lengths(),
                    }));
                    let takes_none = matches!(step, Step::One { .. }) && !self.lists[at.list].are_modifiers;
                    if free.is_some() && takes_none { None } else { self.advance(pattern, root, step, at)? }
                }
            };
            match next {
                Some(next) => at = Cursor { step: at.step + 1, ..next },
                None => {
                    let Some(choice) = self.choices.pop() else { return Ok(None) };
                    self.truncate(choice.lengths);
                    (at, retry) = (choice.at, choice.end);
                }
            }
        }
        Ok(Some(at.part))
    }

    /// Whether a pattern may leave a part of a list out: a modifier, type parameters or arguments, or a qualifier at the head.
    fn is_free(&self, part: usize, list: List) -> bool {
        let node = self.node(part);
        let is_qualifier =
            || node.language().is_some_and(|language| language.patterns.qualifiers.contains(&&*node.info().name));
        let is_at_head = || part == list.start || is_modifier(self.node(part - 1));
        is_modifier(node)
            || node.is(Tag::TypeParameters)
            || node.is(Tag::TypeArguments)
            || (is_at_head() && is_qualifier())
    }

    /// The next part but tokens, if it is free.
    fn free_part(&self, at: Cursor) -> Option<usize> {
        let list = self.lists[at.list];
        (at.part..list.end)
            .find(|&part| !is_token(self.node(part)))
            .filter(|&part| at.list > 0 && self.is_free(part, list))
    }

    /// Passes over the keywords at a node's head, such as the `type` of `import type`.
    fn after_keywords(&self, part: usize, at: Cursor) -> usize {
        let list = self.lists[at.list];
        let is_head = at.list > 0 && at.part == list.start;
        let is_keyword = |&part: &usize| {
            is_head && is_token(self.node(part)) && self.node(part).raw_label().iter().all(u8::is_ascii_alphabetic)
        };
        (part..list.end).find(|part| !is_keyword(part)).unwrap_or(part)
    }

    /// Goes into a list of the parts from `first` on.
    fn enter(&mut self, at: Cursor, first: usize, resume: usize, are_modifiers: bool) -> Cursor {
        self.lists.push(List { start: first, end: self.parts.len(), outer: at.list, resume, are_modifiers });
        Cursor { list: self.lists.len() - 1, part: first, ..at }
    }

    /// Takes a step that has no choice. Keywords and operators that the pattern leaves out, such as `async`,
    /// are passed over on the way to one that it has.
    fn advance(&mut self, pattern: &Pattern, root: Node<'d>, step: &Step, at: Cursor) -> Result<Option<Cursor>, Stop> {
        let list = self.lists[at.list];
        let after = |part: usize| Cursor { part: part + 1, ..at };
        Ok(match step {
            Step::Leave { is_closed } => {
                let is_done = !is_closed || (at.part..list.end).all(|part| is_token(self.node(part)));
                is_done.then_some(Cursor { list: list.outer, part: list.resume, ..at })
            }
            Step::Body => (at.part..list.end)
                .next()
                .is_none_or(|part| self.node(part).role().is_list() || self.node(part).role().is_statement())
                .then_some(at),
            Step::Leaf { label } => {
                let is_it = |&part: &usize| is_leaf(self.node(part)) && *self.node(part).label() == **label;
                (at.part..list.end).find(|part| is_it(part) || !is_token(self.node(*part))).filter(is_it).map(after)
            }
            Step::Enter { kind, gap, implied } => {
                let (found, first) =
                    (self.after_gap(at, gap).map(|(part, _)| self.after_keywords(part, at)), self.parts.len());
                let is_of =
                    |part: usize, kind: &str| *self.node(part).info().name == *kind && !is_leaf(self.node(part));
                match (found, implied) {
                    (Some(part), _) if is_of(part, kind) => {
                        self.push_children(self.parts[part].placed);
                        self.budget.spend((self.parts.len() - first) / 4)?;
                        Some(self.enter(at, first, part + 1, self.node(part).role() == Role::Modifiers))
                    }
                    (Some(part), Implied::Lone(kinds)) if kinds.iter().any(|kind| is_of(part, kind)) => {
                        self.parts.push(self.parts[part].clone());
                        Some(self.enter(at, first, part + 1, false))
                    }
                    (_, Implied::Empty) => Some(self.enter(at, first, at.part, false)),
                    _ => None,
                }
            }
            // The gap tells the `b` of `let a = b` from that of `let a: b`.
            Step::One { slot, gap, is_bare, is_enclosed } => {
                match self.after_gap(at, gap).map(|(part, has)| (self.after_keywords(part, at), has)) {
                    Some((part, _)) if *is_enclosed && self.node(part).role() == Role::Block => None,
                    Some((part, true)) if !(is_token(self.node(part)) || (*is_bare && self.has_signs(part))) => {
                        self.bind(pattern, root, *slot, part..part + 1, None)?.then(|| after(part))
                    }
                    _ => None,
                }
            }
            Step::Quoted { slot, kind, opening }
                if at.part < list.end
                    && (self.node(at.part).info().name == *kind || is_string(self.node(at.part).info())) =>
            {
                let Some(content) = self.content(at.part, kind, opening) else { return Ok(None) };
                self.bind(pattern, root, *slot, at.part..at.part + 1, Some(content))?.then(|| after(at.part))
            }
            Step::Quoted { .. } | Step::Run { .. } => None,
        })
    }

    fn node(&self, part: usize) -> Node<'d> {
        self.parts[part].placed.node
    }

    fn has_signs(&self, part: usize) -> bool {
        self.gaps[self.parts[part].gaps.clone()].iter().any(|gap| signs(gap).next().is_some())
    }

    /// The next part that is no token or has all of `signs` before it, and whether it has. Those before a free part count too.
    fn after_gap(&self, at: Cursor, mut signs: &[u8]) -> Option<(usize, bool)> {
        let list = self.lists[at.list];
        let passed =
            (list.start..at.part).rev().take_while(|&part| !signs.is_empty() && self.is_free(part, list)).count();
        for part in at.part - passed..list.end {
            for byte in self.gaps[self.parts[part].gaps.clone()].iter().copied().flatten() {
                match signs {
                    [] => break,
                    [first, rest @ ..] if first == byte => signs = rest,
                    _ => {}
                }
            }
            if part >= at.part && (signs.is_empty() || !is_token(self.node(part))) {
                return Some((part, signs.is_empty()));
            }
        }
        None
    }

    /// The range and the code of what stands between a string's quotes. It may have more letters before them than `open` has.
    fn content(&mut self, part: usize, kind: &str, open: &[u8]) -> Option<(Range<u32>, Code)> {
        let placed = self.parts[part].placed;
        let is_kind = *placed.node.info().name == *kind || is_template(placed.node.info());
        let text = if is_leaf(placed.node) { placed.node.raw_label().into() } else { placed.node.print() };
        let is_quote = |byte: &u8| b"\"'`".contains(byte);
        let [letters, wanted] = [&text[..], open].map(|own| own.iter().take_while(|byte| !is_quote(byte)).count());
        let (quote, prefix) = (*text.get(letters)?, &text[..letters]);
        // Where single quotes make a character, that is another kind of leaf.
        let is_same_quote = quote == open[wanted] || open[wanted] != b'`';
        let is_prefix =
            prefix.len() <= 3 && prefix.iter().all(|byte| byte.is_ascii_alphabetic() || b"$@".contains(byte));
        let has_letters = open[..wanted].iter().all(|own| prefix.iter().any(|byte| byte.eq_ignore_ascii_case(own)));
        let width = if text.len() >= letters + 6 && text[letters..].starts_with(&[quote; 3]) { 3 } else { 1 };
        let inner = text.get(letters + width..text.len() - width).filter(|_| text.ends_with(&[quote]))?;
        let range = placed.start + (letters + width) as u32..placed.end() - width as u32;
        (is_same_quote && (is_kind || !is_leaf(placed.node)) && is_prefix && has_letters)
            .then(|| (range, self.codes.word(inner)))
    }

    fn range(&self, parts: &Range<usize>) -> Range<u32> {
        if parts.is_empty() {
            0..0
        } else {
            self.parts[parts.start].placed.start..self.parts[parts.end - 1].placed.end()
        }
    }

    fn code_of(&mut self, parts: Range<usize>) -> Code {
        self.codes.run(&mut self.unfolder, self.parts[parts].iter().map(|part| part.placed.node))
    }

    fn code(&mut self, binding: &Binding) -> Code {
        binding.code.unwrap_or_else(|| self.code_of(binding.parts.clone()))
    }

    /// Gives a hole some parts, unless it has other code already or its regular expressions refuse them.
    fn bind(
        &mut self,
        pattern: &Pattern,
        root: Node<'d>,
        slot: Option<usize>,
        parts: Range<usize>,
        content: Option<(Range<u32>, Code)>,
    ) -> Result<bool, Stop> {
        let Some(slot) = slot else { return Ok(true) };
        let (range, code) = content.unzip();
        let binding = Binding { slot, range: range.unwrap_or_else(|| self.range(&parts)), parts, code };
        if let Some(earlier) = self.bindings.iter().find(|earlier| earlier.slot == slot).cloned() {
            self.budget.spend(binding.parts.len() + earlier.parts.len())?;
            return Ok(self.code(&earlier) == self.code(&binding));
        }
        if !pattern.regexes[slot].is_empty() {
            // The text of a run is cut from that of its whole list.
            let printed = if binding.range.is_empty() { 0 } else { root.covering(binding.range.clone()).0.text_len() };
            self.budget.spend(printed as usize / 64)?;
            let text = parts::text(root, binding.range.clone());
            if !pattern.regexes[slot].iter().all(|regex| regex.is_match(&text)) {
                return Ok(false);
            }
        }
        self.bindings.push(binding);
        Ok(true)
    }
}
