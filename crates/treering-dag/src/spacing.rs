//! What of a label is layout.

use std::borrow::Cow;

/// Which white space in a node's label is layout.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Spacing {
    /// None of it.
    #[default]
    Exact,
    /// The style of its line ends, as in a string literal.
    LineEnds,
    /// All that stands at either end of a line, as in a comment.
    Margins,
    /// All of it, as in `[ ] [ ]`.
    Free,
    /// As for `LineEnds`, and which quotes stand around a string.
    Quoted,
    /// As for `Margins`, and which quotes stand around it, as in a docstring.
    QuotedMargins,
    /// All but one space between two words, outside quotes, as in the body of a macro.
    Words,
    /// All around a line end, as in the text between two tags.
    Markup,
}

impl Spacing {
    pub(crate) const ALL: [Self; 8] = [
        Self::Exact,
        Self::LineEnds,
        Self::Margins,
        Self::Free,
        Self::Quoted,
        Self::QuotedMargins,
        Self::Words,
        Self::Markup,
    ];

    /// `text` without its layout.
    #[inline]
    pub(crate) fn strip(self, text: &[u8]) -> Cow<'_, [u8]> {
        if self == Self::Exact { Cow::Borrowed(text) } else { self.strip_some(text) }
    }

    fn strip_some(self, text: &[u8]) -> Cow<'_, [u8]> {
        match self {
            Self::LineEnds if memchr::memchr(b'\r', text).is_some() => Cow::Owned(rejoin(text, |line| line)),
            Self::Margins if memchr::memchr2(b'\r', b'\n', text).is_some() => {
                Cow::Owned(rejoin(text, <[u8]>::trim_ascii))
            }
            Self::Free if text.iter().any(u8::is_ascii_whitespace) => {
                text.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect()
            }
            Self::Quoted => requoted(Self::LineEnds.strip(text)),
            Self::QuotedMargins => requoted(Self::Margins.strip(text)),
            Self::Words => Cow::Owned(words(text)),
            Self::Markup if memchr::memchr2(b'\r', b'\n', text).is_some() => Cow::Owned(markup(text)),
            _ => Cow::Borrowed(text),
        }
    }
}

/// The lines of `text`, each through `trim`, joined by line feeds.
fn rejoin(mut text: &[u8], trim: impl Fn(&[u8]) -> &[u8]) -> Vec<u8> {
    let mut out = Vec::with_capacity(text.len());
    while let Some(end) = memchr::memchr2(b'\r', b'\n', text) {
        out.extend_from_slice(trim(&text[..end]));
        out.push(b'\n');
        text = &text[end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 }..];
    }
    out.extend_from_slice(trim(text));
    out
}

fn is_quote(byte: &u8) -> bool {
    matches!(byte, b'"' | b'\'')
}

/// A string in double quotes. Its opening alone, such as `f'`, gives `f"`.
fn requoted(text: Cow<'_, [u8]>) -> Cow<'_, [u8]> {
    let letters = text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let (prefix, rest) = text.split_at(letters);
    let Some(&quote) = rest.first().filter(|byte| is_quote(byte)) else { return text };
    let width = if rest.starts_with(&[quote; 3]) { 3 } else { 1 };
    let content = rest[width..].strip_suffix(&rest[..width]);
    let is_plain = |content: &[u8]| memchr::memmem::find(content, b"\\'").is_none();
    if quote == b'"' && width == 1 && !prefix.iter().any(u8::is_ascii_uppercase) && content.is_none_or(is_plain) {
        return text;
    }
    let mut out = Vec::with_capacity(text.len() + 2);
    out.extend(prefix.iter().map(u8::to_ascii_lowercase));
    let is_raw = out.contains(&b'r');
    out.push(b'"');
    let Some(content) = content else { return Cow::Owned([&out, &rest[width..]].concat()) };
    let mut bytes = content.iter().copied();
    while let Some(byte) = bytes.next() {
        match byte {
            _ if is_raw => out.push(byte),
            b'"' => out.extend(b"\\\""),
            b'\\' => match bytes.next() {
                Some(b'\'') => out.push(b'\''),
                next => out.extend([byte].into_iter().chain(next)),
            },
            _ => out.push(byte),
        }
    }
    out.push(b'"');
    Cow::Owned(out)
}

/// A space stays only where two tokens would become one without it.
fn words(text: &[u8]) -> Vec<u8> {
    let class = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_\"'".contains(&byte) => 1,
        _ if b"()[]{},;".contains(&byte) => 0,
        _ => 2,
    };
    let mut out = Vec::with_capacity(text.len());
    let (mut quote, mut is_escaped, mut has_space) = (None, false, false);
    for (at, &byte) in text.iter().enumerate().filter(|(_, byte)| **byte != b'\r') {
        let continues = byte == b'\\' && matches!(text.get(at + 1), Some(b'\r' | b'\n'));
        if quote.is_none() && (byte.is_ascii_whitespace() || continues) {
            has_space = true;
            continue;
        }
        if std::mem::take(&mut has_space)
            && out.last().is_some_and(|&last| class(last) != 0 && class(last) == class(byte))
        {
            out.push(b' ');
        }
        out.push(byte);
        if quote.is_none() {
            quote = is_quote(&byte).then_some(byte);
        } else if byte == b'\n' || (quote == Some(byte) && !is_escaped) {
            quote = None;
        }
        is_escaped = byte == b'\\' && !is_escaped;
    }
    out
}

/// Lines are trimmed where they meet, and those that are left are joined by one space.
fn markup(text: &[u8]) -> Vec<u8> {
    let lines: Vec<_> = text.split(|byte| b"\r\n".contains(byte)).collect();
    let trimmed = lines.iter().enumerate().map(|(at, &line)| {
        let line = if at > 0 { line.trim_ascii_start() } else { line };
        if at + 1 < lines.len() { line.trim_ascii_end() } else { line }
    });
    trimmed.filter(|line| !line.is_empty()).collect::<Vec<_>>().join(&b' ')
}
