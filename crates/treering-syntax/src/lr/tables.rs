//! A generated grammar, read through its binary interface, versions 14 and 15.

#![allow(unsafe_code, reason = "tree-sitter offers a grammar's tables only as a C structure")]

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;
use std::slice::from_raw_parts;
use std::sync::OnceLock;

use parking_lot::Mutex;
use tree_sitter::Language;

use super::cursor::Lex;
use super::guard::Scanner;

/// `TSLanguage`, as far as both versions have it.
#[repr(C)]
pub(super) struct Raw {
    version: u32,
    symbol_count: u32,
    alias_count: u32,
    token_count: u32,
    pub scanned_count: u32,
    state_count: u32,
    full_row_count: u32,
    production_count: u32,
    field_count: u32,
    alias_row_len: u16,
    full_rows: *const u16,
    short_rows: *const u16,
    short_row_starts: *const u32,
    actions: *const Action,
    names: [*const c_void; 2],
    field_ranges: *const [u16; 2],
    fields: *const Field,
    /// Whether each symbol is shown, whether it is named, and a flag that does not matter here.
    flags: *const [bool; 3],
    public_symbols: *const u16,
    alias_map: *const u16,
    aliases: *const u16,
    modes: *const u16,
    pub lex: Lex,
    pub lex_keyword: Option<Lex>,
    /// The token that keywords are first read as, or zero.
    pub word: u16,
    pub scanner: Scanner,
    primary_states: *const u16,
}

/// What follows in version 15.
#[repr(C)]
struct WithReserved {
    raw: Raw,
    name: *const c_char,
    reserved: *const u16,
    reserved_row_len: u16,
    supertype_count: u32,
    supertypes: [*const c_void; 3],
    release: [u8; 3],
}

// SAFETY: it points only to constants.
unsafe impl Sync for Raw {}

#[repr(C)]
struct Field {
    id: u16,
    child: u8,
    is_deeper: bool,
}

/// What to do in one state, at one token.
#[derive(Clone, Copy)]
#[repr(C)]
pub(super) struct Action {
    pub sort: u8,
    /// How many children a reduction takes.
    pub count: u8,
    /// The state that a shift goes to, or the symbol that a reduction makes.
    pub target: u16,
    /// Two flags of a shift, or the precedence of a reduction.
    detail: [u8; 2],
    pub production: u16,
}

impl Action {
    pub(super) const SHIFT: u8 = 0;
    pub(super) const REDUCE: u8 = 1;
    pub(super) const ACCEPT: u8 = 2;

    /// Whether a shift's token may stand anywhere, and so keeps the state.
    #[inline]
    pub(super) fn is_extra(self) -> bool {
        self.detail[0] != 0
    }

    /// Whether it only serves to reuse a part of a list.
    #[inline]
    fn is_repetition(self) -> bool {
        self.sort == Self::SHIFT && self.detail[1] != 0
    }

    #[inline]
    pub(super) fn precedence(self) -> i64 {
        i16::from_ne_bytes(self.detail).into()
    }
}

/// How the next token is read in one state.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Mode {
    pub lexer: u16,
    /// Zero if the scanner is not asked.
    pub scanner: u16,
    reserved: u16,
}

pub(crate) struct Symbol {
    pub name: &'static str,
    /// The first symbol that has this name.
    pub public: u16,
    pub is_shown: bool,
    pub is_named: bool,
}

pub(crate) struct Tables {
    pub(super) raw: &'static Raw,
    /// The grammar as tree-sitter's runtime gets it.
    pub(super) guarded: Language,
    /// The same with a full row for each state, once that was needed.
    full: OnceLock<Language>,
    pub kinds: Box<[Symbol]>,
    /// The first is empty.
    pub fields: Box<[&'static str]>,
    pub(super) modes: Box<[Mode]>,
    /// A value for each symbol, in the states that were met. The grammar has most as lists, which would need a search.
    rows: Box<[OnceLock<Box<[u16]>>]>,
    reserved: Box<[&'static [u16]]>,
}

/// A copy of a grammar that is never freed, and that points to the same constants.
///
/// # Safety
/// The grammar is in version 14 or 15 and is never freed itself, and `alter` leaves a valid one.
unsafe fn altered(grammar: &Language, alter: impl FnOnce(&mut Raw)) -> Language {
    let copy = Box::leak(Box::new(MaybeUninit::<WithReserved>::zeroed())).as_mut_ptr();
    let size = if grammar.abi_version() == 14 { size_of::<Raw>() } else { size_of::<WithReserved>() };
    // SAFETY: that is the size of its version.
    unsafe {
        copy.cast::<u8>().copy_from_nonoverlapping(grammar.clone().into_raw().cast(), size);
        alter(&mut (*copy).raw);
        Language::from_raw(copy.cast_const().cast())
    }
}

impl Tables {
    /// Those of a grammar that is compiled in. They last as long as the process.
    ///
    /// # Panics
    /// If the grammar has another version of the interface. The grammar crates are pinned, and a test reads each.
    pub(crate) fn of(grammar: &Language) -> &'static Self {
        static ALL: Mutex<Vec<(&Language, &Tables)>> = Mutex::new(Vec::new());
        let mut all = ALL.lock();
        if let Some(known) = all.iter().find(|known| known.0 == grammar) {
            return known.1;
        }
        assert!(matches!(grammar.abi_version(), 14 | 15), "a grammar has an unknown layout");
        let grammar = Box::leak(Box::new(grammar.clone()));
        // SAFETY: the version was just checked.
        let tables = Box::leak(Box::new(unsafe { Self::new(grammar) }));
        all.push((grammar, tables));
        tables
    }

    /// # Safety
    /// The grammar is a generated static, in version 14 or 15.
    unsafe fn new(grammar: &'static Language) -> Self {
        let start = grammar.clone().into_raw();
        // SAFETY: both versions start so. Each of these arrays has the length that the structure gives.
        let (raw, flags, public, modes) = unsafe {
            let raw = &*start.cast::<Raw>();
            let symbols = (raw.symbol_count + raw.alias_count) as usize;
            let width = if raw.version == 14 { 2 } else { 3 };
            let modes = from_raw_parts(raw.modes, raw.state_count as usize * width).chunks(width);
            (raw, from_raw_parts(raw.flags, symbols), from_raw_parts(raw.public_symbols, symbols), modes)
        };
        let mode = |own: &[u16]| Mode { lexer: own[0], scanner: own[1], reserved: own.get(2).copied().unwrap_or(0) };
        let modes: Box<[Mode]> = modes.map(mode).collect();
        let reserved = |set: u16| match usize::from(set) {
            0 => &[][..],
            // SAFETY: only version 15 has a mode with such a set, and it has a row for each.
            set => unsafe {
                let WithReserved { reserved, reserved_row_len, .. } = *start.cast::<WithReserved>();
                from_raw_parts(reserved.add(set * usize::from(reserved_row_len)), reserved_row_len.into())
            },
        };
        let symbol = |(id, (&[is_shown, is_named, _], &public)): (u16, (&[bool; 3], &u16))| Symbol {
            name: grammar.node_kind_for_id(id).unwrap_or_default(),
            public,
            is_shown,
            is_named,
        };
        // SAFETY: the guard keeps the scanner's contract.
        let guarded = unsafe { altered(grammar, |copy| copy.scanner = raw.scanner.guarded()) };
        Self {
            raw,
            guarded,
            full: OnceLock::new(),
            kinds: (0..).zip(flags.iter().zip(public)).map(symbol).collect(),
            fields: (0..=raw.field_count as u16).map(|id| grammar.field_name_for_id(id).unwrap_or_default()).collect(),
            rows: modes.iter().map(|_| OnceLock::new()).collect(),
            reserved: (0..=modes.iter().map(|mode| mode.reserved).max().unwrap_or(0)).map(reserved).collect(),
            modes,
        }
    }

    /// The number of values in all rows.
    pub(super) fn cells(&self) -> usize {
        self.modes.len() * self.raw.symbol_count as usize
    }

    /// The guarded grammar, with rows that need no search. They take two bytes for each cell.
    pub(super) fn full(&self) -> &Language {
        self.full.get_or_init(|| {
            let mut rows = Vec::with_capacity(self.cells());
            (0..self.modes.len()).for_each(|state| rows.extend(self.row(state)));
            let full_rows = rows.leak().as_ptr();
            // SAFETY: each state has the values that it had.
            unsafe {
                altered(&self.guarded, |copy| (copy.full_rows, copy.full_row_count) = (full_rows, copy.state_count))
            }
        })
    }

    #[cold]
    fn row(&self, state: usize) -> Box<[u16]> {
        let (raw, width) = (self.raw, self.raw.symbol_count as usize);
        let Some(short) = state.checked_sub(raw.full_row_count as usize) else {
            // SAFETY: each of the first states has a full row.
            return unsafe { from_raw_parts(raw.full_rows.add(state * width), width) }.into();
        };
        // SAFETY: each other state has a start.
        let mut at = unsafe { *raw.short_row_starts.add(short) } as usize;
        let mut next = || {
            at += 1;
            // SAFETY: there stands a count of groups. Each has a value, a count of symbols, and those.
            unsafe { *raw.short_rows.add(at - 1) }
        };
        let mut row = vec![0; width];
        for _ in 0..next() {
            let value = next();
            for _ in 0..next() {
                row[usize::from(next())] = value;
            }
        }
        row.into()
    }

    /// The state after a reduction to this symbol. For a token, where its actions are.
    #[inline]
    pub(super) fn after(&self, state: u16, symbol: u16) -> u16 {
        self.rows[usize::from(state)].get_or_init(|| self.row(state.into()))[usize::from(symbol)]
    }

    /// All that may be done at a token. Any shift is last.
    #[inline]
    pub(super) fn actions(&self, state: u16, token: u16) -> &'static [Action] {
        assert!(u32::from(token) < self.raw.token_count, "only a token has actions");
        // SAFETY: a token's value leads to a record whose first byte counts the actions after it.
        let all = unsafe {
            let head = self.raw.actions.add(self.after(state, token).into());
            from_raw_parts(head.add(1), (*head.cast::<u8>()).into())
        };
        match all {
            [others @ .., last] if last.is_repetition() => others,
            _ => all,
        }
    }

    /// Whether a keyword can be no name in this state.
    #[inline]
    pub(super) fn is_reserved(&self, state: u16, keyword: u16) -> bool {
        self.reserved[usize::from(self.modes[usize::from(state)].reserved)].contains(&keyword)
    }

    /// The symbol that a production shows for one of its children, and that child's field. Zero stands for none.
    #[inline]
    pub(super) fn alias_and_field(&self, production: u16, child: u8) -> (u16, u16) {
        let (raw, production) = (self.raw, usize::from(production));
        if production == 0 {
            return (0, 0);
        }
        assert!(production < raw.production_count as usize && u16::from(child) < raw.alias_row_len);
        // SAFETY: each production has a row of aliases, and a range of fields if the grammar has any.
        unsafe {
            let alias = *raw.aliases.add(production * usize::from(raw.alias_row_len) + usize::from(child));
            if raw.field_count == 0 {
                return (alias, 0);
            }
            let [start, len] = *raw.field_ranges.add(production);
            let mut fields = from_raw_parts(raw.fields.add(start.into()), len.into()).iter();
            (alias, fields.find(|field| field.child == child && !field.is_deeper).map_or(0, |field| field.id))
        }
    }
}
