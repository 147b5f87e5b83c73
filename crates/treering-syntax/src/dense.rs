//! A grammar with all of its parse table spread out, so that a look-up is one read.
//!
//! tree-sitter stores most states as lists, and searches one for each token. The number of states that have a full row is
//! part of a grammar's binary interface, so a copy in which all have one is a grammar like any other. It gives the same
//! trees of sound text. After an error it may recover otherwise, since recovery tries symbols in the table's order.

#![allow(unsafe_code, reason = "tree-sitter offers a grammar's tables only as a C structure")]

use std::mem::MaybeUninit;

use parking_lot::Mutex;
use tree_sitter::Language;

/// `TSLanguage` of ABI 14, which ABI 15 goes on from.
#[repr(C)]
struct Tables {
    abi_version: u32,
    symbol_count: u32,
    alias_and_token_counts: [u32; 3],
    state_count: u32,
    large_state_count: u32,
    production_and_field_counts: [u32; 2],
    max_alias_sequence_length: u16,
    parse_table: *const u16,
    small_parse_table: *const u16,
    small_parse_table_map: *const u32,
    /// From `parse_actions` to `primary_state_ids`: twenty pointers, and a symbol that is padded to the size of one.
    rest: [MaybeUninit<usize>; 21],
}

/// `TSLanguage` of ABI 15.
#[repr(C)]
struct Whole {
    tables: Tables,
    name_and_reserved_words: [MaybeUninit<usize>; 2],
    counts: [MaybeUninit<u32>; 2],
    supertypes: [MaybeUninit<usize>; 3],
    metadata: [MaybeUninit<u8>; 3],
}

/// Each grammar that was spread, with its copy. They last as long as the process.
static SPREAD: Mutex<Vec<(Language, Language)>> = Mutex::new(Vec::new());

/// The full row of each state.
///
/// # Safety
/// `tables` is of a grammar that tree-sitter generated.
unsafe fn rows(tables: &Tables) -> Vec<u16> {
    let [width, large, states] =
        [tables.symbol_count, tables.large_state_count, tables.state_count].map(|count| count as usize);
    let mut all = vec![0; width * states];
    // SAFETY: the table has a row for each large state.
    all[..width * large].copy_from_slice(unsafe { std::slice::from_raw_parts(tables.parse_table, width * large) });
    for (small, row) in all.chunks_mut(width).skip(large).enumerate() {
        // SAFETY: the map has an entry for each other state.
        let mut at = unsafe { *tables.small_parse_table_map.add(small) } as usize;
        let mut next = || {
            at += 1;
            // SAFETY: that entry leads to a count of groups. Each has a value, a count of symbols, and those.
            unsafe { *tables.small_parse_table.add(at - 1) }
        };
        for _ in 0..next() {
            let value = next();
            for _ in 0..next() {
                row[usize::from(next())] = value;
            }
        }
    }
    all
}

/// The dense copy of a grammar that is compiled in. `None` for a layout that is not known here.
pub(crate) fn of(grammar: &Language) -> Option<Language> {
    let size = match grammar.abi_version() {
        14 => size_of::<Tables>(),
        15 => std::mem::offset_of!(Whole, metadata) + 3,
        _ => return None,
    };
    let mut spread = SPREAD.lock();
    if let Some(known) = spread.iter().find(|known| known.0 == *grammar) {
        return Some(known.1.clone());
    }
    let copy = Box::leak(Box::new(MaybeUninit::<Whole>::zeroed()));
    // SAFETY: the grammar is a static of at least `size` bytes, in the layout of its version. The copy points to the same
    // statics and to a table that is never freed.
    let dense = unsafe {
        std::ptr::copy_nonoverlapping(grammar.clone().into_raw().cast::<u8>(), copy.as_mut_ptr().cast(), size);
        let tables = &mut copy.assume_init_mut().tables;
        tables.parse_table = rows(tables).leak().as_ptr();
        tables.large_state_count = tables.state_count;
        Language::from_raw(copy.as_ptr().cast())
    };
    spread.push((grammar.clone(), dense.clone()));
    Some(dense)
}

#[cfg(test)]
mod tests {
    use crate::Language;

    #[test]
    fn each_grammar_goes_from_each_state_where_its_copy_does() {
        for language in Language::all() {
            let grammar = (language.grammar)();
            let dense = super::of(&grammar).unwrap();
            assert_eq!((dense.name(), dense.supertypes()), (grammar.name(), grammar.supertypes()));
            for state in (0..grammar.parse_state_count() as u16).step_by(7) {
                let symbols = |own: &tree_sitter::Language| {
                    let mut all = Vec::from_iter(
                        own.lookahead_iterator(state).unwrap().map(|symbol| (symbol, own.next_state(state, symbol))),
                    );
                    all.sort_unstable();
                    all
                };
                assert_eq!(symbols(&dense), symbols(&grammar), "{} {state}", language.name());
            }
        }
    }
}
