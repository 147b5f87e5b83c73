//! A file whose lines all end in CRLF is worked on with LF, and converted back.

/// Whether it has line ends, and all are CRLF.
pub(crate) fn is_crlf(text: &str) -> bool {
    let pairs = text.matches("\r\n").count();
    pairs > 0 && text.bytes().filter(|byte| b"\r\n".contains(byte)).count() == 2 * pairs
}

pub(crate) fn to_lf(text: &str, was_crlf: bool) -> String {
    if was_crlf { text.replace("\r\n", "\n") } else { text.into() }
}

pub(crate) fn from_lf(text: String, to_crlf: bool) -> String {
    if to_crlf { text.replace("\r\n", "\n").replace('\n', "\r\n") } else { text }
}
