//! Reads one token, by showing a text to the grammar's generated lexer and to its scanner.

#![allow(unsafe_code, reason = "both are C functions, which call back")]

use std::ffi::{c_char, c_void};

use super::tables::{Action, Lex, Mode, Tables};

/// The most bytes in a scanner's state.
const STATE_BYTES: usize = 1024;
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// `TSLexer`, which is all that the C functions know of the structure.
#[repr(C)]
struct Interface {
    character: i32,
    symbol: u16,
    advance: unsafe extern "C" fn(*mut Callbacks, bool),
    mark_end: unsafe extern "C" fn(*mut Callbacks),
    column: unsafe extern "C" fn(*mut Callbacks) -> u32,
    is_at_start: unsafe extern "C" fn(*const Callbacks) -> bool,
    is_at_end: unsafe extern "C" fn(*const Callbacks) -> bool,
    log: unsafe extern "C" fn(*const Callbacks, *const c_char),
}

/// A place in a text, as the C functions move it.
#[repr(C)]
pub(super) struct Callbacks {
    interface: Interface,
    text: *const [u8],
    at: usize,
    /// Where the next character starts.
    next: usize,
    token_start: usize,
    token_end: Option<usize>,
    /// The last offset whose column was asked for, and that column.
    counted: (usize, u32),
}

// SAFETY, for the five below: each gets the pointer that `Lexer` gave to the C function which calls it.
unsafe extern "C" fn advance(this: *mut Callbacks, skips: bool) {
    // SAFETY: see above.
    let this = unsafe { &mut *this };
    if skips {
        this.token_start = this.next;
    }
    this.go_to(this.next);
}

unsafe extern "C" fn mark_end(this: *mut Callbacks) {
    // SAFETY: see above.
    unsafe { (*this).token_end = Some((*this).at) }
}

unsafe extern "C" fn column(this: *mut Callbacks) -> u32 {
    // SAFETY: see above.
    let this = unsafe { &mut *this };
    let first = if this.text().starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len().min(this.at) } else { 0 };
    let (from, before) = if (first..=this.at).contains(&this.counted.0) { this.counted } else { (first, 0) };
    let passed = &this.text()[from..this.at];
    let (line, before) = memchr::memrchr(b'\n', passed).map_or((passed, before), |end| (&passed[end + 1..], 0));
    let characters = line.utf8_chunks().map(|chunk| chunk.valid().chars().count() + chunk.invalid().len());
    this.counted = (this.at, before + characters.sum::<usize>() as u32);
    this.counted.1
}

unsafe extern "C" fn is_at_start(this: *const Callbacks) -> bool {
    // SAFETY: see above.
    unsafe { (*this).at == 0 && !(*this).text.is_empty() }
}

unsafe extern "C" fn is_at_end(this: *const Callbacks) -> bool {
    // SAFETY: see above.
    unsafe { (*this).at == (*this).text.len() }
}

extern "C" fn log(_: *const Callbacks, _: *const c_char) {}

impl Callbacks {
    #[inline]
    fn text(&self) -> &[u8] {
        // SAFETY: the `Lexer` that owns it borrows the text.
        unsafe { &*self.text }
    }

    #[inline]
    fn go_to(&mut self, at: usize) {
        self.at = at;
        match self.text().get(at) {
            Some(&byte) if byte.is_ascii() => (self.interface.character, self.next) = (byte.into(), at + 1),
            _ => self.decode(),
        }
    }

    /// The end reads as zero, and a byte that is no UTF-8 as minus one.
    #[cold]
    fn decode(&mut self) {
        let rest = &self.text()[self.at..];
        let first = rest[..rest.len().min(4)].utf8_chunks().next().map(|chunk| chunk.valid().chars().next());
        (self.interface.character, self.next) = match first {
            Some(Some(character)) => (character as i32, self.at + character.len_utf8()),
            Some(None) => (-1, self.at + 1),
            None => (0, self.at),
        };
    }

    #[inline]
    fn begin(&mut self, at: usize) {
        let at = if at == 0 && self.text().starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { at };
        (self.token_start, self.token_end, self.interface.symbol) = (at, None, 0);
        self.go_to(at);
    }

    /// What was read. A scanner may skip past the end that it has marked.
    #[inline]
    fn token(&self, state: State) -> Token {
        let end = self.token_end.unwrap_or(self.at);
        let (symbol, start) = (self.interface.symbol, self.token_start.min(end) as u32);
        Token { symbol, start, end: end as u32, is_keyword: false, state }
    }

    #[inline]
    fn run(&mut self, lex: Lex, mode: u16, at: usize, state: State) -> Option<Token> {
        self.begin(at);
        // SAFETY: the function and its mode are of one grammar, and it uses no more than the interface.
        unsafe { lex(self, mode) }.then(|| self.token(state))
    }
}

/// What a scanner remembers, as a range of the bytes that its [`Lexer`] keeps.
pub(super) type State = [u32; 2];

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub symbol: u16,
    pub start: u32,
    pub end: u32,
    /// Whether it could be a name too.
    pub is_keyword: bool,
    /// The scanner's, once it is taken.
    pub state: State,
}

pub(super) struct Lexer<'t> {
    tables: &'static Tables,
    callbacks: Callbacks,
    scanner: *mut c_void,
    states: &'t mut Vec<u8>,
}

impl<'t> Lexer<'t> {
    /// `states` is any buffer. Each text gets a new scanner, since not all forget what they are told to.
    pub(super) fn new(tables: &'static Tables, text: &'t [u8], states: &'t mut Vec<u8>) -> Self {
        let interface = Interface { character: 0, symbol: 0, advance, mark_end, column, is_at_start, is_at_end, log };
        let callbacks = Callbacks { interface, text, at: 0, next: 0, token_start: 0, token_end: None, counted: (0, 0) };
        // SAFETY: it takes nothing, and `drop` destroys what it gives.
        let scanner = tables.raw.scanner.create.map_or(std::ptr::null_mut(), |create| unsafe { create() });
        states.clear();
        Self { tables, callbacks, scanner, states }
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
        let token = self.callbacks.run(tables.raw.lex, mode.lexer, at as usize, state)?;
        let Some(lex) = tables.raw.lex_keyword.filter(|_| token.symbol == tables.raw.word) else { return Some(token) };
        let keyword = self.callbacks.run(lex, 0, token.start as usize, state).filter(|keyword| {
            keyword.end == token.end
                && (tables.after(parsing, keyword.symbol) != 0 || tables.is_reserved(parsing, keyword.symbol))
        });
        Some(keyword.map_or(token, |keyword| Token { symbol: keyword.symbol, is_keyword: true, ..token }))
    }

    /// Asks the scanner. Its token keeps `state` if that has not changed.
    fn scan(&mut self, mode: u16, at: u32, state: State) -> Option<Token> {
        let (raw, before) = (self.tables.raw, state[0] as usize..state[1] as usize);
        let (restore, scan, save) = (raw.scanner.restore?, raw.scanner.scan?, raw.scanner.save?);
        self.callbacks.begin(at as usize);
        // SAFETY: the scanner is this grammar's, which has a row for each mode. It gets only states that it saved.
        let is_found = unsafe {
            restore(self.scanner, self.states[before.clone()].as_ptr().cast(), before.len() as u32);
            let wanted = raw.scanner.wanted.add(usize::from(mode) * raw.scanned_count as usize);
            scan(self.scanner, &raw mut self.callbacks, wanted)
        };
        let mut token =
            Some(self.callbacks.token(state)).filter(|own| is_found && u32::from(own.symbol) < raw.scanned_count)?;
        let start = self.states.len();
        self.states.reserve(STATE_BYTES);
        // SAFETY: its token is in range. It writes at most `STATE_BYTES`, and says how many.
        unsafe {
            token.symbol = *raw.scanner.symbols.add(token.symbol.into());
            let len = save(self.scanner, self.states.as_mut_ptr().add(start).cast()) as usize;
            self.states.set_len(start + len.min(STATE_BYTES));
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
