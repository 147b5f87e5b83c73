//! The stacks of all readings of a text, and the tree that one of them has come to.
//!
//! An entry is never changed, and names the one below it. So a stack is just its top, and readings share what they agree on.
//! A reduction leaves its children where they were, and names the last.

use super::cursor::Token;
use super::tables::{Action, Tables};
use crate::tree::{Record, Tree};

/// The entry below all others.
pub(super) const BOTTOM: u32 = 0;
/// The state that every grammar starts in.
const START: u16 = 1;

#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    below: u32,
    /// Its last child, if it has any.
    last: u32,
    start: u32,
    pub end: u32,
    pub state: u16,
    symbol: u16,
    production: u16,
    /// Its children, without the extra ones.
    count: u8,
    is_extra: bool,
}

/// An entry whose children are being listed, from the last to the first.
struct Open {
    next: u32,
    /// The children that are left, without the extra ones.
    left: u8,
    production: u16,
    /// The field of those that have none of their own.
    field: u16,
    /// Its own record, unless it is hidden. The size is how many were listed before it.
    own: Option<Record>,
}

#[derive(Default)]
pub(super) struct Stack {
    pub entries: Vec<Entry>,
    extras: Vec<u32>,
    open: Vec<Open>,
    records: Vec<Record>,
}

impl Stack {
    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.entries.push(Entry { state: START, ..Entry::default() });
    }

    #[inline]
    pub(super) fn at(&self, index: u32) -> &Entry {
        &self.entries[index as usize]
    }

    #[inline]
    fn push(&mut self, entry: Entry) -> u32 {
        self.entries.push(entry);
        self.entries.len() as u32 - 1
    }

    /// The new top, after a token.
    #[inline]
    pub(super) fn shift(&mut self, top: u32, action: Action, Token { symbol, start, end, .. }: Token) -> u32 {
        let is_extra = action.is_extra();
        let state = if is_extra { self.at(top).state } else { action.target };
        self.push(Entry { below: top, last: top, start, end, state, symbol, production: 0, count: 0, is_extra })
    }

    /// The new top, after a reduction. Extra entries after its last child stay outside. `may_be_extra` says that no token follows.
    #[inline]
    pub(super) fn reduce(&mut self, tables: &Tables, top: u32, action: Action, may_be_extra: bool) -> u32 {
        let Action { count, target: symbol, production, .. } = action;
        let mut last = top;
        while count > 0 && self.at(last).is_extra {
            self.extras.push(last);
            last = self.at(last).below;
        }
        let end = self.at(last).end;
        let (mut below, mut start, mut left) = (last, end, count);
        while left > 0 {
            let child = self.at(below);
            (below, start, left) = (child.below, child.start, left - u8::from(!child.is_extra));
        }
        let before = self.at(below).state;
        let state = tables.after(before, symbol);
        let is_extra = may_be_extra && state == before;
        let mut top = self.push(Entry { below, last, start, end, state, symbol, production, count, is_extra });
        while let Some(extra) = self.extras.pop() {
            top = self.push(Entry { below: top, state, ..*self.at(extra) });
        }
        top
    }

    /// The tree of an accepted stack. Its root takes in the extra entries around it, and the white space up to the last token, `end`.
    pub(super) fn tree(&mut self, tables: &'static Tables, top: u32, end: Token) -> Tree {
        let mut root = Record { start: end.start, end: end.end, is_named: true, ..Record::default() };
        for index in std::iter::successors(Some(top), |&at| Some(self.at(at).below)).take_while(|&at| at != BOTTOM) {
            let entry = self.at(index);
            root.start = if entry.is_extra || entry.count > 0 { entry.start } else { root.start };
            root.kind = if entry.is_extra { root.kind } else { tables.kinds[usize::from(entry.symbol)].public };
        }
        self.records.clear();
        let mut parent = Open { next: top, left: 1, production: 0, field: 0, own: Some(root) };
        loop {
            // Only the root has extra children before its first.
            if parent.left == 0 && (parent.next == BOTTOM || !self.open.is_empty()) {
                let listed = self.records.len() as u32;
                self.records.extend(parent.own.map(|own| Record { size: listed - own.size + 1, ..own }));
                match self.open.pop() {
                    Some(outer) => parent = outer,
                    None => return Tree::new(self.records.iter().rev().copied().collect(), tables),
                }
                continue;
            }
            let Entry { below, last, start, end, symbol, production, count, is_extra, .. } = *self.at(parent.next);
            parent.next = below;
            let (mut alias, mut field) = (0, 0);
            if !is_extra {
                parent.left -= 1;
                (alias, field) = tables.alias_and_field(parent.production, parent.left);
                field = if field == 0 { parent.field } else { field };
            }
            let shown = &tables.kinds[usize::from(if alias == 0 { symbol } else { alias })];
            let is_root = self.open.is_empty() && !is_extra;
            let own = ((alias != 0 || shown.is_shown) && !is_root).then(|| {
                let (kind, is_named, size) = (shown.public, shown.is_named, self.records.len() as u32);
                Record { start, end, size, kind, field, is_named, is_extra, ..Record::default() }
            });
            if count == 0 {
                self.records.extend(own.map(|own| Record { size: 1, ..own }));
                continue;
            }
            let field = if own.is_some() { 0 } else { field };
            self.open.push(std::mem::replace(&mut parent, Open { next: last, left: count, production, field, own }));
        }
    }
}
