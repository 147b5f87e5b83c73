//! Reads one token, by showing a text to the grammar's generated lexer and to its scanner.

#![allow(unsafe_code, reason = "both are C functions")]

use std::ffi::c_void;

use super::cursor::{BYTES_PER_STEP, Cursor, State, Token};
use super::guard;
use super::tables::{Action, Mode, Tables};

pub(super) struct Lexer<'t> {
    tables: &'static Tables,
    cursor: Cursor,
    scanner: *mut c_void,
    states: &'t mut Vec<u8>,
}

impl<'t> Lexer<'t> {
    /// `states` is any buffer. Each text gets a new scanner, since not all forget what they are told to.
    pub(super) fn new(tables: &'static Tables, text: &'t [u8], states: &'t mut Vec<u8>) -> Self {
        // SAFETY: the lexer borrows the text.
        let cursor = unsafe { Cursor::new(text) };
        // SAFETY: it takes nothing, and `drop` destroys what it gives.
        let scanner = tables.raw.scanner.create.map_or(std::ptr::null_mut(), |create| unsafe { create() });
        states.clear();
        Self { tables, cursor, scanner, states }
    }

    /// The steps that its reading has cost.
    #[inline]
    pub(super) fn steps(&self) -> u64 {
        self.cursor.read / BYTES_PER_STEP
    }

    /// The token at an offset, for a parser in `parsing`. If that state's own mode finds none, the mode of all tokens may.
    #[inline]
    pub(super) fn next(&mut self, parsing: u16, at: u32, state: State) -> Option<Token> {
        let modes = &self.tables.modes;
        let own = self.read(modes[usize::from(parsing)], parsing, at, state, true);
        own.or_else(|| self.read(modes[0], parsing, at, state, false))
    }

    #[inline]
    fn read(&mut self, mode: Mode, parsing: u16, at: u32, state: State, is_own_mode: bool) -> Option<Token> {
        let tables = self.tables;
        if mode.scanner != 0
            && let Some(token) = self.scan(mode.scanner, at, state)
        {
            // A token that changes nothing would be found for ever.
            let stays = |shift: &Action| shift.sort == Action::SHIFT && (shift.is_extra() || shift.target == parsing);
            let is_idle = token.end <= at && token.state == state;
            if !is_idle || (is_own_mode && !tables.actions(parsing, token.symbol).last().is_some_and(stays)) {
                return Some(token);
            }
        }
        let token = self.cursor.run(tables.raw.lex, mode.lexer, at as usize, state)?;
        let Some(lex) = tables.raw.lex_keyword.filter(|_| token.symbol == tables.raw.word) else { return Some(token) };
        let keyword = self.cursor.run(lex, 0, token.start as usize, state).filter(|keyword| {
            keyword.end == token.end
                && (tables.after(parsing, keyword.symbol) != 0 || tables.is_reserved(parsing, keyword.symbol))
        });
        Some(keyword.map_or(token, |keyword| Token { symbol: keyword.symbol, is_keyword: true, ..token }))
    }

    /// Asks the scanner. Its token keeps `state` if that has not changed.
    fn scan(&mut self, mode: u16, at: u32, state: State) -> Option<Token> {
        let (raw, before) = (self.tables.raw, state[0] as usize..state[1] as usize);
        let (restore, scan, save) = (raw.scanner.restore?, raw.scanner.scan?, raw.scanner.save?);
        self.cursor.begin(at as usize);
        // SAFETY: the scanner is this grammar's, which has a row for each mode. It gets only states that it saved.
        let is_found = unsafe {
            restore(self.scanner, self.states[before.clone()].as_ptr().cast(), before.len() as u32);
            let wanted = raw.scanner.wanted.add(usize::from(mode) * raw.scanned_count as usize);
            scan(self.scanner, &raw mut self.cursor, wanted)
        };
        let mut token =
            Some(self.cursor.token(state)).filter(|own| is_found && u32::from(own.symbol) < raw.scanned_count)?;
        let start = self.states.len();
        self.states.reserve(guard::ROOM);
        // SAFETY: its token is in range. It writes no more than that, and says how many.
        unsafe {
            token.symbol = *raw.scanner.symbols.add(token.symbol.into());
            let len = save(self.scanner, self.states.as_mut_ptr().add(start).cast()) as usize;
            if !guard::allows(before.len(), len) {
                return None;
            }
            self.states.set_len(start + len);
        }
        if self.states[before] == self.states[start..] {
            self.states.truncate(start);
        } else {
            token.state = [start as u32, self.states.len() as u32];
        }
        Some(token)
    }
}

impl Drop for Lexer<'_> {
    fn drop(&mut self) {
        if let Some(destroy) = self.tables.raw.scanner.destroy.filter(|_| !self.scanner.is_null()) {
            // SAFETY: `new` created it, and nothing uses it after this.
            unsafe { destroy(self.scanner) }
        }
    }
}
