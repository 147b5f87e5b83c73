//! The LR loop, and the search through the readings that a table leaves open.

use super::cursor::{State, Token};
use super::lexer::Lexer;
use super::stack::{BOTTOM, Stack};
use super::tables::{Action, Tables};
use crate::tree::Tree;

/// The lexer's mode in a state that needs no token, at the end of an extra node such as a comment with parts.
const NO_TOKEN: u16 = u16::MAX;
/// A search may take this many steps for each byte. One reading takes about one.
const STEPS: u64 = 8;
/// The entries that are kept for the next text.
const KEPT: usize = 1 << 14;

pub(crate) enum Outcome {
    /// The text has one reading, or one that the grammar prefers to all others.
    Sound(Tree),
    /// It has none.
    Flawed,
    /// Two are equally good, or there are too many to try.
    Undecided,
}

/// How far one reading has come.
#[derive(Clone, Copy)]
struct Reading {
    top: u32,
    scanner: State,
    /// The sum over its reductions. The highest wins.
    precedence: i64,
}

/// A reduction that is still to be tried.
struct Choice {
    from: Reading,
    action: Action,
    /// The entries that there were then.
    entries: usize,
}

/// The search has run out of steps.
struct Spent;

pub(crate) struct Driver {
    tables: &'static Tables,
    stack: Stack,
    choices: Vec<Choice>,
    states: Vec<u8>,
}

struct Search<'a> {
    tables: &'static Tables,
    stack: &'a mut Stack,
    choices: &'a mut Vec<Choice>,
    lexer: Lexer<'a>,
    steps: u64,
    /// Those that the lexer may take.
    most_steps: u64,
}

impl Driver {
    pub(crate) fn new(tables: &'static Tables) -> Self {
        Self { tables, stack: Stack::default(), choices: Vec::new(), states: Vec::new() }
    }

    /// Parses a text in at most so many steps.
    pub(crate) fn parse(&mut self, text: &[u8], most_steps: u64) -> Outcome {
        let Self { tables, stack, choices, states } = self;
        stack.clear();
        choices.clear();
        let steps = most_steps.min(STEPS * (text.len() as u64 + 100)).min(u64::from(u32::MAX / 2));
        let outcome =
            Search { tables, stack, choices, lexer: Lexer::new(tables, text, states), steps, most_steps }.run();
        if self.stack.entries.capacity() > KEPT {
            *self = Self::new(self.tables);
        }
        outcome.unwrap_or(Outcome::Undecided)
    }
}

impl Search<'_> {
    fn run(&mut self) -> Result<Outcome, Spent> {
        let mut reading = Reading { top: BOTTOM, scanner: [0; 2], precedence: 0 };
        // The highest precedence so far, and its tree unless it has two.
        let mut best: Option<(i64, Option<Tree>)> = None;
        loop {
            if let Some((Reading { top, precedence, .. }, end)) = self.follow(reading)? {
                let mut tree = || self.stack.tree(self.tables, top, end);
                best = match best {
                    Some((highest, known)) if precedence == highest => {
                        Some((highest, known.filter(|known| *known == tree())))
                    }
                    Some((highest, _)) if precedence < highest => best,
                    _ => Some((precedence, Some(tree()))),
                };
                self.steps = self.steps.checked_sub(self.stack.entries.len() as u64 / 2).ok_or(Spent)?;
            }
            let Some(Choice { from, action, entries }) = self.choices.pop() else { break };
            self.stack.entries.truncate(entries);
            reading = self.reduce(from, action, false);
        }
        Ok(best.map_or(Outcome::Flawed, |(_, tree)| tree.map_or(Outcome::Undecided, Outcome::Sound)))
    }

    #[inline]
    fn reduce(&mut self, from: Reading, action: Action, may_be_extra: bool) -> Reading {
        let top = self.stack.reduce(self.tables, from.top, action, may_be_extra);
        Reading { top, precedence: from.precedence + action.precedence(), ..from }
    }

    /// Goes on by the last action wherever there are several, and notes the others. Returns the accepted reading, with its last token.
    fn follow(&mut self, mut reading: Reading) -> Result<Option<(Reading, Token)>, Spent> {
        let (tables, mut ahead) = (self.tables, None);
        loop {
            self.steps = self.steps.checked_sub(1).ok_or(Spent)?;
            let top = self.stack.at(reading.top);
            let state = top.state;
            if ahead.is_none() && tables.modes[usize::from(state)].lexer != NO_TOKEN {
                if self.lexer.steps() > self.most_steps {
                    return Err(Spent);
                }
                let Some(token) = self.lexer.next(state, top.end, reading.scanner) else { return Ok(None) };
                ahead = Some(token);
            }
            let Some((&action, others)) = tables.actions(state, ahead.map_or(0, |token| token.symbol)).split_last()
            else {
                // The reductions since a keyword was read may have shown it to be a name.
                let keyword = ahead.filter(|token| token.is_keyword && !tables.is_reserved(state, token.symbol));
                let Some(keyword) = keyword else { return Ok(None) };
                ahead = Some(Token { symbol: tables.raw.word, is_keyword: false, ..keyword });
                continue;
            };
            for &action in others {
                self.choices.push(Choice { from: reading, action, entries: self.stack.entries.len() });
            }
            match (action.sort, ahead) {
                (Action::REDUCE, _) => reading = self.reduce(reading, action, ahead.is_none()),
                (Action::SHIFT, Some(token)) => {
                    reading =
                        Reading { top: self.stack.shift(reading.top, action, token), scanner: token.state, ..reading };
                    ahead = None;
                }
                (Action::ACCEPT, Some(token)) => return Ok(Some((reading, token))),
                _ => return Ok(None),
            }
        }
    }
}
