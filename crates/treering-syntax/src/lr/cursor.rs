//! A place in a text, as a grammar's lexer and scanner see it and move it.

#![allow(unsafe_code, reason = "both are C functions, which call back")]

use std::ffi::c_char;

/// A generated lexer, which is given its mode.
pub(super) type Lex = unsafe extern "C" fn(*mut Cursor, u16) -> bool;

/// A lexer may read this many bytes for each step of its parser. An unclosed comment is read to the end for each that opens in it.
pub(super) const BYTES_PER_STEP: u64 = 32;
const BYTE_ORDER_MARK: &[u8] = "\u{FEFF}".as_bytes();

/// `TSLexer`, which is all that the C functions know of the structure.
#[repr(C)]
struct Interface {
    character: i32,
    symbol: u16,
    advance: unsafe extern "C" fn(*mut Cursor, bool),
    mark_end: unsafe extern "C" fn(*mut Cursor),
    column: unsafe extern "C" fn(*mut Cursor) -> u32,
    is_at_start: unsafe extern "C" fn(*const Cursor) -> bool,
    is_at_end: unsafe extern "C" fn(*const Cursor) -> bool,
    log: unsafe extern "C" fn(*const Cursor, *const c_char),
}

/// A place in a text, as the C functions move it.
#[repr(C)]
pub(super) struct Cursor {
    interface: Interface,
    text: *const [u8],
    at: usize,
    /// Where the next character starts.
    next: usize,
    token_start: usize,
    token_end: Option<usize>,
    /// The last offset whose column was asked for, and that column.
    counted: (usize, u32),
    /// Where it began last, and the bytes that it had read until then.
    began: usize,
    pub read: u64,
}

// SAFETY, for the five below: each gets the pointer that was given to the C function which calls it.
unsafe extern "C" fn advance(this: *mut Cursor, skips: bool) {
    // SAFETY: see above.
    let this = unsafe { &mut *this };
    if skips {
        this.token_start = this.next;
    }
    this.go_to(this.next);
}

unsafe extern "C" fn mark_end(this: *mut Cursor) {
    // SAFETY: see above.
    unsafe { (*this).token_end = Some((*this).at) }
}

unsafe extern "C" fn column(this: *mut Cursor) -> u32 {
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

unsafe extern "C" fn is_at_start(this: *const Cursor) -> bool {
    // SAFETY: see above.
    unsafe { (*this).at == 0 && !(*this).text.is_empty() }
}

unsafe extern "C" fn is_at_end(this: *const Cursor) -> bool {
    // SAFETY: see above.
    unsafe { (*this).at == (*this).text.len() }
}

extern "C" fn log(_: *const Cursor, _: *const c_char) {}

impl Cursor {
    /// # Safety
    /// The text must outlive it.
    pub(super) unsafe fn new(text: &[u8]) -> Self {
        let interface = Interface { character: 0, symbol: 0, advance, mark_end, column, is_at_start, is_at_end, log };
        Self { interface, text, at: 0, next: 0, token_start: 0, token_end: None, counted: (0, 0), began: 0, read: 0 }
    }

    #[inline]
    fn text(&self) -> &[u8] {
        // SAFETY: its maker has vouched that the text lasts.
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
    pub(super) fn begin(&mut self, at: usize) {
        let at = if at == 0 && self.text().starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { at };
        self.read += (self.at - std::mem::replace(&mut self.began, at)) as u64;
        (self.token_start, self.token_end, self.interface.symbol) = (at, None, 0);
        self.go_to(at);
    }

    /// What was read. A scanner may skip past the end that it has marked.
    #[inline]
    pub(super) fn token(&self, state: State) -> Token {
        let end = self.token_end.unwrap_or(self.at);
        let (symbol, start) = (self.interface.symbol, self.token_start.min(end) as u32);
        Token { symbol, start, end: end as u32, is_keyword: false, state }
    }

    #[inline]
    pub(super) fn run(&mut self, lex: Lex, mode: u16, at: usize, state: State) -> Option<Token> {
        self.begin(at);
        // SAFETY: the function and its mode are of one grammar, and it uses no more than the interface.
        unsafe { lex(self, mode) }.then(|| self.token(state))
    }
}

/// What a scanner remembers, as a range of the bytes that its lexer keeps.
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
