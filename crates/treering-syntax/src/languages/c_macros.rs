//! Hides macros from the grammars of C and C++, which cannot know what they stand for.
//!
//! Each function blanks out more than the one before it, and is tried only on a piece that still
//! has an error. What is blanked out stays in the tree as loose tokens.

use std::ops::Range;

use crate::literals::{self, is_among, is_word, line_end};
use crate::repair::overwrite;
use crate::tokens::{closer, tokens};

#[rustfmt::skip]
const TYPES: &[&str] = &["void", "char", "short", "int", "long", "float", "double", "signed", "unsigned", "bool", "auto", "decltype"];
#[rustfmt::skip]
const SPECIFIERS: &[&str] = &[
    "static", "extern", "inline", "const", "volatile", "register", "constexpr", "consteval", "constinit", "virtual", "explicit",
    "friend", "typedef", "mutable", "thread_local", "restrict", "struct", "class", "union", "enum", "typename", "using", "namespace",
    "override", "final", "noexcept",
];
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "return", "if", "else", "while", "for", "do", "switch", "case", "goto", "sizeof", "new", "delete", "throw", "co_return", "catch",
];

/// A text with its tokens.
struct Code<'a> {
    text: &'a mut [u8],
    original: Vec<u8>,
    tokens: Vec<Range<usize>>,
}

/// A word, with its arguments if it is a macro: the indexes of its first and its last token.
#[derive(Clone, Copy)]
struct Word {
    first: usize,
    last: usize,
}

impl<'a> Code<'a> {
    fn new(text: &'a mut [u8]) -> Self {
        // A line of the preprocessor is only its `#`.
        let mut directive_end = 0;
        let is_code = |token: &Range<usize>| {
            let is_skipped = token.start < directive_end || text[token.start] == b'\\';
            if !is_skipped && text[token.start] == b'#' {
                directive_end = line_end(text, token.start);
                while directive_end < text.len() && text[..directive_end].trim_ascii_end().ends_with(b"\\") {
                    directive_end = line_end(text, directive_end + 1);
                }
            }
            !is_skipped
        };
        Self { original: text.to_vec(), tokens: tokens(text, literals::C).filter(is_code).collect(), text }
    }

    /// Empty before the first token and after the last.
    fn at(&self, index: usize) -> &[u8] {
        self.tokens.get(index).map_or(&[], |token| &self.original[token.clone()])
    }

    fn before(&self, index: usize) -> &[u8] {
        self.at(index.wrapping_sub(1))
    }

    fn is_name(&self, index: usize) -> bool {
        self.at(index).first().is_some_and(|&first| is_word(first) && !first.is_ascii_digit())
    }

    /// `LIB_API`, `__init` or `_In_`.
    fn is_macro(&self, index: usize) -> bool {
        let word = self.at(index);
        literals::is_macro(word) || matches!(word, [b'_', b'_' | b'A'..=b'Z', _, ..])
    }

    fn closer(&self, open: usize) -> Option<usize> {
        closer(&self.original, &self.tokens, open).filter(|_| self.at(open) == b"(")
    }

    fn word(&self, first: usize) -> Word {
        Word { first, last: self.closer(first + 1).filter(|_| self.is_macro(first)).unwrap_or(first) }
    }

    fn breaks_line_after(&self, index: usize) -> bool {
        self.tokens.get(index + 1).is_none_or(|next| self.original[self.tokens[index].end..next.start].contains(&b'\n'))
    }

    fn starts_statement(&self, index: usize) -> bool {
        matches!(self.before(index), b"" | b";" | b"{" | b"}" | b":" | b"#")
    }

    fn blank(&mut self, Word { first, last }: Word) {
        overwrite(self.text, self.tokens[first].start..self.tokens[last].end, b' ');
    }

    /// The words from this token on, up to the first token that is none.
    fn run(&self, mut at: usize) -> Vec<Word> {
        let mut words = Vec::new();
        while self.is_name(at) && !is_among(self.at(at), STATEMENTS) {
            words.push(self.word(at));
            at = self.word(at).last + 1;
        }
        words
    }

    /// Whether a word follows the parameters of a function, or the brackets of a declarator.
    fn follows_declarator(&self, index: usize) -> bool {
        let is_call =
            |&open: &usize| self.text[self.tokens[open].start] == b'(' && self.closer(open) == Some(index - 1);
        let opener = (self.before(index) == b")").then(|| (0..index).rev().take(200).find(is_call)).flatten();
        let is_declarator = |open: usize| {
            let name = self.before(open);
            let is_operator = (open.saturating_sub(4)..open).any(|at| self.at(at) == b"operator");
            is_operator
                || matches!(name, b")" | b">")
                || (self.is_name(open.wrapping_sub(1)) && !is_among(name, STATEMENTS))
        };
        self.before(index) == b"]" && self.before(index - 1) != b"]" || opener.is_some_and(is_declarator)
    }

    /// Blanks the macros in a run of words that has more than a type and a name. With `all`, it keeps no macro as the type.
    fn thin(&mut self, words: &[Word], all: bool) {
        let (start, next) = (words[0].first, words[words.len() - 1].last + 1);
        let counts = |word: &Word| !is_among(self.at(word.first), SPECIFIERS) && !is_among(self.at(word.first), TYPES);
        let mut names: Vec<Word> = words.iter().copied().filter(counts).collect();
        // What follows `::` is part of the name before it.
        names.retain(|word| self.before(word.first) != b"::");
        let has_type = words.iter().any(|word| is_among(self.at(word.first), TYPES) || self.at(word.first) == b"using");
        let follows_type = matches!(self.before(start), b"*" | b"&" | b"::")
            || (self.before(start) == b">" && !self.follows_template(start));
        let ends_in_name = !matches!(self.at(next), b"*" | b"&" | b"<" | b"::" | b"~");
        let ends_in_name = ends_in_name && self.before(words[words.len() - 1].first) != b"::";
        let mut room = usize::from(!has_type && !follows_type) + usize::from(ends_in_name);
        if self.follows_declarator(start) {
            room = 0;
        } else if self.at(next) == b"~"
            || (all && room > 1)
            || words.iter().any(|word| self.at(word.first) == b"explicit")
        {
            room = room.saturating_sub(1);
        }
        while names.len() > room {
            // A name comes last, and a type mostly has no underscore.
            let rank = |&(at, word): &(usize, &Word)| {
                let is_last = at + 1 == names.len();
                let is_plain = !self.at(word.first).contains(&b'_') && !self.at(word.first).ends_with(b"API");
                (is_last, word.first == word.last, is_plain, is_plain && at == 0, at)
            };
            // In the last resort, any word with an underscore may be one.
            let may_be = |at: usize, word: &Word| all && at + 1 < names.len() && self.at(word.first).contains(&b'_');
            let macros = names.iter().enumerate().filter(|&(at, word)| self.is_macro(word.first) || may_be(at, word));
            let Some((at, _)) = macros.min_by_key(rank) else { break };
            let word = names.remove(at);
            self.blank(word);
        }
    }

    fn follows_template(&self, index: usize) -> bool {
        let opens =
            |&at: &usize| self.at(at) == b"template" && closer(&self.original, &self.tokens, at + 1) == Some(index - 1);
        (0..index).rev().take(400).any(|at| opens(&at))
    }

    /// Blanks the macros that stand for specifiers, for whole statements and for the heads of loops.
    fn specifiers(&mut self, all: bool) {
        let mut at = 0;
        let mut starts_statement = true;
        while at < self.tokens.len() {
            starts_statement |= self.starts_statement(at) || self.before(at) == b"else";
            // The parameters of a template may be in capitals, and what follows them starts a declaration.
            if self.at(at) == b"template"
                && let Some(end) = closer(&self.original, &self.tokens, at + 1)
            {
                at = end + 1;
                continue;
            }
            let words = self.run(at);
            let Some(&first) = words.first() else {
                (at, starts_statement) = (at + 1, false);
                continue;
            };
            let call = Word { first: at, last: self.closer(at + 1).unwrap_or(at) };
            let next = self.at(call.last + 1);
            let is_loop = next == b"{" && (self.is_macro(at) || self.at(at).windows(4).any(|part| part == b"each"));
            let is_whole =
                self.breaks_line_after(call.last) && (matches!(next, b"" | b"}" | b"#") || self.is_name(call.last + 1));
            let may_be_type = first.first == first.last
                && self.at(call.last + 2) == b"("
                && !self.is_macro(call.last + 1)
                && !is_among(next, STATEMENTS);
            if starts_statement && (is_loop || (self.is_macro(at) && is_whole && !may_be_type)) {
                self.blank(call);
                at = call.last + 1;
                continue;
            }
            self.thin(&words, all);
            // The arguments of a last word may be parameters, with macros of their own.
            (at, starts_statement) = (words[words.len() - 1].first + 1, false);
        }
    }

    /// Blanks the arguments of the calls that `is_odd` picks by their name's index and their closer's.
    fn arguments(&mut self, is_odd: impl Fn(&Self, usize, usize) -> bool) {
        let mut at = 0;
        while at < self.tokens.len() {
            match self.closer(at + 1).filter(|&end| self.is_name(at) && end > at + 2 && is_odd(self, at, end)) {
                Some(last) => {
                    self.blank(Word { first: at + 2, last: last - 1 });
                    at = last;
                }
                None => at += 1,
            }
        }
    }

    /// Whether the arguments between two brackets have a type, an operator or a statement among them.
    fn has_odd_argument(&self, open: usize, close: usize) -> bool {
        let mut at = open + 1;
        let mut is_odd = false;
        while at <= close {
            let ends_argument = matches!(self.at(at), b"," | b")");
            let starts_argument = matches!(self.before(at), b"," | b"(");
            is_odd |= (ends_argument && matches!(self.before(at), b"*" | b"&" | b"<" | b">" | b"=" | b"," | b"("))
                || self.at(at) == b";"
                || (starts_argument
                    && ["struct", "union", "enum", "const", "{", "."]
                        .iter()
                        .chain(TYPES)
                        .any(|word| word.as_bytes() == self.at(at)));
            at = self.closer(at).unwrap_or(at) + 1;
        }
        is_odd
    }
}

/// In `class LIB_API box {` the grammar sees a function, and no error.
pub(super) fn before_type_names(text: &mut [u8]) {
    let is_next_macro = |at: usize| literals::is_macro(literals::first_word(text[at..].trim_ascii_start()));
    if !["class ", "struct "]
        .iter()
        .any(|word| memchr::memmem::find_iter(text, word).any(|at| is_next_macro(at + word.len())))
    {
        return;
    }
    let mut code = Code::new(text);
    for at in 0..code.tokens.len() {
        let mut words = if matches!(code.at(at), b"class" | b"struct") { code.run(at + 1) } else { continue };
        let Some(last) = words.last().map(|word| word.last) else { continue };
        words.retain(|word| code.at(word.first) != b"final");
        if matches!(code.at(last + 1), b"{" | b":" | b"<")
            && words.pop().is_some()
            && words.iter().all(|word| code.is_macro(word.first))
        {
            for word in words {
                code.blank(word);
            }
        }
    }
}

/// Macros beside a declaration's type and name, and comments inside a macro's body.
pub(super) fn around_declarations(text: &mut [u8]) {
    if text.starts_with(b"#") && text[1..].trim_ascii_start().starts_with(b"define") {
        for byte in text.iter_mut().filter(|byte| **byte == b'/') {
            *byte = b'_';
        }
        // The grammar takes the line after a last backslash for part of the macro.
        let end = text.len() - text.iter().rev().take_while(|byte| b"\\ \t\r\n".contains(byte)).count();
        return overwrite(text, end..text.len(), b' ');
    }
    if text.starts_with(b"#") && line_end(text, 0) == text.len() {
        return overwrite(text, 0..text.len(), b' ');
    }
    Code::new(text).specifiers(false);
}

/// The arguments of a macro or a call that are no expressions, as in `container_of(p, struct a, b)`.
pub(super) fn odd_arguments(text: &mut [u8]) {
    Code::new(text).arguments(|code, name, end| {
        let is_declared = code.is_name(name.wrapping_sub(1)) && !is_among(code.before(name), STATEMENTS)
            || matches!(code.at(end + 1), b"{" | b":");
        let is_call = code.is_macro(name) || !(is_declared || matches!(code.before(name), b"*" | b"&" | b"::" | b">"));
        is_call && !is_among(code.at(name), STATEMENTS) && code.has_odd_argument(name + 1, end)
    });
}

/// Words and calls that fill a line where an item may start, as in a list of fields or of `X` macros.
pub(super) fn whole_lines(text: &mut [u8]) {
    let mut code = Code::new(text);
    let (mut at, mut starts_item) = (0, true);
    while at < code.tokens.len() {
        let call = Word { first: at, last: code.closer(at + 1).unwrap_or(at) };
        let is_keyword = [TYPES, SPECIFIERS, STATEMENTS].iter().any(|words| is_among(code.at(at), words));
        let goes_on = !matches!(code.at(call.last + 1), b"" | b"}" | b"#") && !code.is_name(call.last + 1);
        if starts_item && code.is_name(at) && !is_keyword && code.breaks_line_after(call.last) && !goes_on {
            code.blank(call);
            at = call.last + 1;
        } else {
            starts_item = matches!(code.at(at), b";" | b"{" | b"}" | b"," | b"#") && code.breaks_line_after(at);
            at += 1;
        }
    }
}

/// The macro that was taken for a type too, as before a constructor.
pub(super) fn every_specifier(text: &mut [u8]) {
    Code::new(text).specifiers(true);
}

/// The arguments of every macro.
pub(super) fn every_argument(text: &mut [u8]) {
    Code::new(text).arguments(|code, name, _| code.is_macro(name));
}

/// The brackets after every macro, for one that stands for a type.
pub(super) fn every_bracket(text: &mut [u8]) {
    let mut code = Code::new(text);
    for at in 0..code.tokens.len() {
        let Word { first, last } = code.word(at);
        if last > first {
            code.blank(Word { first: first + 1, last });
        }
    }
}
