//! Text as it is compared when a person types it: in any case, and with accents composed or not.

use rusqlite::Connection;
use rusqlite::functions::FunctionFlags;
use unicode_normalization::UnicodeNormalization;

pub(crate) fn folded(text: &str) -> String {
    if text.is_ascii() {
        return text.to_ascii_lowercase();
    }
    // By way of capitals, `ß` is `ss` and a last sigma is like any other.
    text.nfkc().flat_map(char::to_uppercase).flat_map(char::to_lowercase).nfc().collect()
}

/// Gives a connection the function `folded(text)`.
pub(crate) fn register(connection: &Connection) -> rusqlite::Result<()> {
    connection.create_scalar_function(
        "folded",
        1,
        FunctionFlags::SQLITE_UTF8 | FunctionFlags::SQLITE_DETERMINISTIC,
        |context| Ok(context.get_raw(0).as_bytes_or_null()?.map(|bytes| folded(&String::from_utf8_lossy(bytes)))),
    )
}

#[cfg(test)]
mod tests {
    use super::folded;

    #[test]
    fn case_and_composition_make_no_difference() {
        for (a, b) in [("ÉMILE", "e\u{301}mile"), ("Straße", "STRASSE"), ("ΟΔΟΣ", "οδος"), ("Ab", "aB")] {
            assert_eq!(folded(a), folded(b));
        }
    }
}
