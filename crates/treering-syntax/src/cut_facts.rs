//! The part of a language's table that the reduced parse relies on.

use memchr::memmem;

use crate::variant::Names;

/// What the reduced parse may leave out. With no `lists`, every version is parsed in full.
#[derive(Clone)]
pub(crate) struct CutFacts {
    /// Lists whose items parse the same whatever their neighbours, each with its shortest item.
    pub lists: &'static [(&'static str, &'static str)],
    /// The shortest comment.
    pub comment: &'static str,
    /// Items that must come first in their list, and so always stay.
    pub anchors: Names,
    /// Items that no following token can extend.
    pub closed: Names,
    /// Words that extend the item before them, yet parse as a name where they cannot.
    pub continuations: Names,
    /// A word that starts a statement which may also be an operand. Whether the grammar joins it to a
    /// `;` or a sign after it depends on all the items before it.
    pub wavering: Option<&'static str>,
    /// The quote of strings in which the grammar takes `/*` for a comment, if any `*/` follows in the file.
    pub leaky_quote: Option<&'static str>,
    /// The kind of a comment that runs from `/*` to the first `*/`.
    pub block_comment: Option<&'static str>,
    /// The kind of a comment that runs from `//` to the end of its line.
    pub line_comment: Option<&'static str>,
    pub families: &'static [Family],
    /// Kinds whose text before the `{` of their body parses the same anywhere, each with the shortest such head.
    pub heads: &'static [(&'static str, &'static str)],
    /// With this, items and heads are known by their shapes too, so no variant or form may go by their text. It has
    /// the words that are kinds of their own, beside the grammar's tokens.
    pub named_words: Option<Names>,
}

/// Items whose text parses the same in any of some lists, so that they can be known again in any file.
pub(crate) struct Family {
    pub items: Names,
    pub lists: Names,
    pub placeholder: &'static str,
}

impl CutFacts {
    pub(crate) const NONE: Self = Self {
        lists: &[],
        comment: "",
        anchors: &[],
        closed: &[],
        continuations: &[],
        wavering: None,
        leaky_quote: None,
        block_comment: None,
        line_comment: None,
        families: &[],
        heads: &[],
        named_words: None,
    };

    /// That of the family with this index.
    pub(crate) fn placeholder(&self, family: u8) -> &'static str {
        self.families[usize::from(family)].placeholder
    }

    /// Whether parts of this text may be left out.
    pub(crate) fn apply_to(&self, text: &[u8]) -> bool {
        let quotes = Vec::from_iter(self.leaky_quote.into_iter().flat_map(|quote| memmem::find_iter(text, quote)));
        let leaks = |string: &[u8]| {
            memmem::rfind(string, b"/*").is_some_and(|at| memmem::find(&string[at + 2..], b"*/").is_none())
        };
        !self.lists.is_empty() && !quotes.windows(2).any(|ends| leaks(&text[ends[0]..ends[1]]))
    }

    /// Whether text that starts so could extend the item before it.
    pub(crate) fn may_continue(&self, text: &[u8]) -> bool {
        let word = &text[..text.iter().take_while(|byte| byte.is_ascii_alphabetic() || b"_@#".contains(byte)).count()];
        word.is_empty() || self.continuations.iter().any(|known| known.as_bytes() == word)
    }
}
