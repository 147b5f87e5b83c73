//! What the scan must know of Ruby's text: where literals end, and which words start a block.

use crate::literals::{Literal, Literals, Quoting, first_word, is_among, is_word, last_word, line_end};

pub(super) const LITERALS: Literals = (b"#\"'`/%?<=_", literal);

const BEFORE_OPERAND: &[&str] = &[
    "if", "elsif", "unless", "while", "until", "when", "then", "else", "and", "or", "not", "do", "in", "return",
    "yield",
];

/// The text of a line before an offset.
fn line_before(text: &[u8], at: usize) -> &[u8] {
    let near = &text[at.saturating_sub(400)..at];
    memchr::memrchr(b'\n', near).map_or(near, |end| &near[end + 1..])
}

/// Whether the sign at an offset starts a value, and is no operator.
fn starts_operand(text: &[u8], at: usize) -> bool {
    let before = line_before(text, at);
    let (code, is_spaced) = (before.trim_ascii_end(), before.last().is_some_and(u8::is_ascii_whitespace));
    let word = last_word(code.strip_suffix(b"?").unwrap_or(code));
    match code.last() {
        None => true,
        _ if is_among(word, BEFORE_OPERAND) => true,
        _ if is_among(word, &["def", "class", "end"]) || word.first().is_some_and(u8::is_ascii_digit) => false,
        // The argument of a call without parentheses.
        _ if !word.is_empty() => is_spaced && text.get(at + 1).is_some_and(|next| !b" \t\r\n=".contains(next)),
        Some(b':') => is_spaced,
        Some(last) => !b")]}\"'`.".contains(last),
    }
}

fn literal(text: &[u8], at: usize) -> Option<Literal> {
    let before = at.checked_sub(1).map_or(b'\n', |before| text[before]);
    let delimited = |start: usize, interpolates: bool| {
        let pair = [b"()", b"[]", b"{}", b"<>"].into_iter().find(|pair| pair[0] == text[start]);
        let (opener, closer) = pair.map_or((None, &text[start..=start]), |pair| (Some(pair[0]), &pair[1..]));
        Quoting { closer, opener, ..Quoting::double(if interpolates { b"#{" } else { b"" }, true) }
            .read(text, start + 1)
    };
    let is_delimiter = |sign: u8| sign.is_ascii_punctuation() && sign != b'_';
    match text[at..] {
        // `$'` and its like are variables.
        _ if before == b'$' => None,
        [b'#', ..] => Some(Literal::Comment(line_end(text, at))),
        [b'=', ..] if before == b'\n' && first_word(&text[at + 1..]) == b"begin" => {
            let last = memchr::memmem::find(&text[at..], b"\n=end");
            Some(last.map_or(Literal::Unclosed, |len| Literal::Comment(line_end(text, at + len + 1))))
        }
        [b'_', ..] if before == b'\n' && text[at..line_end(text, at)].trim_ascii_end() == b"__END__" => {
            Some(Literal::Text(text.len()))
        }
        [b'=' | b'_', ..] => None,
        [b'"' | b'\'', ..] => delimited(at, text[at] == b'"'),
        [b'<', b'<', ..] => {
            let start = at + 2 + usize::from(text.get(at + 2).is_some_and(|sign| b"~-".contains(sign)));
            let quote = text.get(start).copied().filter(|quote| b"\"'`".contains(quote));
            let word = match quote {
                Some(quote) => start + 1..start + 1 + memchr::memchr(quote, &text[start + 1..line_end(text, start)])?,
                None => start..start + first_word(&text[start..]).len(),
            };
            let is_marked = start > at + 2 || (starts_operand(text, at) && !text.get(word.start)?.is_ascii_digit());
            let is_word = !word.is_empty() && (quote.is_some() || !text[word.start].is_ascii_digit());
            (is_marked && is_word).then(|| Literal::Below(word.end + usize::from(quote.is_some()), word))
        }
        _ if !starts_operand(text, at) => None,
        [b'/' | b'`', ..] => delimited(at, true),
        [b'%', letter, sign, ..] if b"qQwWiIrsx".contains(&letter) && is_delimiter(sign) => {
            delimited(at + 2, b"QWIrx".contains(&letter))
        }
        [b'%', sign, ..] if is_delimiter(sign) => delimited(at + 1, true),
        [b'?', b'\\', _, ..] => Some(Literal::Text(at + 3)),
        [b'?', sign, ..] if is_delimiter(sign) && !is_word(before) => Some(Literal::Text(at + 2)),
        _ => None,
    }
}

/// Whether a method's head, after `def`, goes on with `=` and so has no `end`.
fn is_endless(rest: &[u8]) -> bool {
    let rest = rest.trim_ascii_start();
    let mut rest = &rest[rest.iter().position(|byte| b" \t\r\n(;".contains(byte)).unwrap_or(rest.len())..];
    if rest.starts_with(b"(") {
        let mut depth = 0;
        let closes = |&byte: &u8| {
            depth += i32::from(byte == b'(') - i32::from(byte == b')');
            depth == 0
        };
        rest = rest.iter().take(2000).position(closes).map_or(&[], |end| &rest[end + 1..]);
    }
    rest.iter().find(|byte| !b" \t".contains(byte)) == Some(&b'=')
}

/// Whether the word at an offset starts or ends a block. It does not as a name, a key or a modifier.
pub(super) fn is_keyword(text: &[u8], at: usize) -> bool {
    let (word, before) = (first_word(&text[at..]), line_before(text, at));
    let (code, after) = (before.trim_ascii_end(), &text[at + word.len()..]);
    let is_name = before.last().is_some_and(|last| b":@".contains(last))
        || (code.ends_with(b".") && !code.ends_with(b".."))
        || last_word(code) == b"def"
        || matches!(after, [b'?' | b'!', ..] | [b':', b' ' | b'\t' | b'\r' | b'\n' | b',' | b')', ..]);
    let is_continued = || text[..at].trim_ascii_end().ends_with(b"\\");
    let starts_statement = code.ends_with(b";") || (code.is_empty() && !is_continued());
    match word {
        _ if is_name => false,
        b"def" => !is_endless(after),
        b"rescue" | b"in" => starts_statement,
        b"do" => !is_among(first_word(code.trim_ascii_start()), &["while", "until", "for"]),
        b"if" | b"unless" | b"while" | b"until" => {
            let follows_sign = match code {
                [.., b' ', b'?' | b'!' | b'*' | b'-' | b'/' | b'>'] | [.., b'=', b'>'] => true,
                [.., b'$' | b':', _] => false,
                [.., last] => b"=(,[{|&:<+".contains(last),
                [] => false,
            };
            starts_statement
                || follows_sign
                || is_among(last_word(code), &["then", "else", "do", "begin", "and", "or", "not"])
        }
        _ => true,
    }
}

/// Whether the head of a block goes on from one line to the next.
pub(super) fn head_goes_on(before: &[u8], after: &[u8]) -> bool {
    let is_open = match before {
        [.., b'|', b'|'] | [.., b' ', b'?' | b':' | b'*' | b'/' | b'<' | b'>' | b'|' | b'-' | b'+'] => true,
        [.., last] => b",.&=~".contains(last),
        [] => false,
    };
    is_open
        || is_among(last_word(before), &["and", "or", "not", "if", "elsif", "unless", "while", "until", "case", "when"])
        || after.first().is_some_and(|first| b".&|".contains(first))
        || is_among(first_word(after), &["then", "do"])
}
