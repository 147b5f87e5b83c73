//! The part of a language's table that says how a file falls into pieces which parse alone.
#![allow(dead_code, reason = "each language uses some, and is a feature")]

use crate::literals::Literals;
use crate::variant::Names;

/// What holds a list of statements together, beside braces.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Blocks {
    /// Nothing else.
    Braces,
    /// The branches of `#if`.
    Preprocessor,
    /// The same where the grammar is shown no directive. These are the kinds of a conditional, of a further branch, of a line that
    /// only marks a region, and of any other.
    Directives([&'static str; 4]),
    /// Deeper lines after a colon.
    Indentation,
    /// Words.
    Words {
        /// Those that start a block.
        opening: Names,
        /// Those that end one. A word such as `else` does both.
        closing: Names,
    },
}

impl Blocks {
    /// Whether a line that starts with `#` is the preprocessor's.
    pub(crate) fn has_directives(self) -> bool {
        matches!(self, Self::Preprocessor | Self::Directives(_))
    }

    /// The words that start a block, and those that end one.
    pub(crate) fn words(self) -> [Names; 2] {
        if let Self::Words { opening, closing } = self { [opening, closing] } else { [&[]; 2] }
    }
}

/// A kind of list whose items can be parsed one by one.
pub(crate) struct List {
    pub kinds: Names,
    /// The text before and after an item that puts it in such a list.
    pub around: [&'static str; 2],
    /// The bytes that end an item. A line feed stands for any token that may end an expression.
    pub ends: &'static [u8],
    /// Signs that start an item, although they could go on with the one on the line before.
    pub starts: &'static [u8],
    /// The sign that ends the parameters with which it may start.
    pub head: &'static str,
}

/// Macros whose tokens may be code, and are called as in `name!(…)`.
pub(crate) struct Macros {
    /// The kind of a call.
    pub call: &'static str,
    /// The indexes of two lists: that of tokens, and that of expressions.
    pub tokens: u8,
    pub expressions: u8,
    /// What stands before the name of a macro that is being defined. Its rules are no code yet.
    pub definer: &'static str,
    /// Words after which `!` is an operator.
    pub operators: Names,
}

pub(crate) const fn list(kinds: Names, before: &'static str, after: &'static str, ends: &'static str) -> List {
    List { kinds, around: [before, after], ends: ends.as_bytes(), starts: b"", head: "" }
}

impl List {
    pub(crate) const fn headed(self, head: &'static str) -> Self {
        Self { head, ..self }
    }

    pub(crate) const fn starting(self, signs: &'static str) -> Self {
        Self { starts: signs.as_bytes(), ..self }
    }
}

/// Whether a line goes on with an earlier one.
type GoesOn = fn(earlier: &[u8], line: &[u8]) -> bool;

/// The text before a file's code.
#[derive(Clone, Copy)]
pub(crate) struct Prologue {
    /// Where it ends.
    pub end: fn(&[u8]) -> usize,
    /// What the grammar must see in its stead before any other piece.
    pub stand_in: &'static str,
}

pub(crate) struct PieceFacts {
    pub blocks: Blocks,
    /// Whether such a word, at an offset of a text, has that meaning there.
    pub is_keyword: fn(&[u8], usize) -> bool,
    /// Where the head of such a block may take several lines: whether it goes on between two.
    pub head_goes_on: Option<GoesOn>,
    pub prologue: Option<Prologue>,
    /// The bytes at which a comment or a literal may start, and the function that finds its end.
    pub literals: Literals,
    /// A file's list comes first, then that of a function's body, then that of a type's.
    pub lists: &'static [List],
    /// The shortest item of a list that has no brackets, and so cannot be empty.
    pub placeholder: &'static str,
    /// Words that go on with the item before them.
    pub continuations: Names,
    /// Words after which an item goes on, although a line may end there.
    pub dangling: Names,
    /// The same for what no word tells, given the item's first line.
    pub goes_on: GoesOn,
    /// Whether a line only has annotations for what follows.
    pub decorates: fn(&[u8]) -> bool,
    /// The signs that may start an item beside a word, and those that may end one beside a word, a bracket and a quote.
    pub signs: [&'static [u8]; 2],
    /// Whether valid items may be divided so that no few of them parse together. Their body is then tried as one piece.
    pub is_rough: bool,
    /// Whether a text with an error in some piece is always tried whole too, and not only where its brackets do not match.
    pub trusts_grammar: bool,
    /// Words that stand before the name of a function, and of a type.
    pub declaring: [Names; 2],
    /// Whether a name and a bracket declare a function, with no word before them, in the list with this index.
    pub has_bare_heads: fn(u8) -> bool,
    /// How an attribute starts, if it has square brackets.
    pub attributes: Names,
    pub macros: Option<Macros>,
    /// Changes the text of every piece, where the grammar would misread it and see no error.
    pub always: Option<fn(&mut [u8])>,
    /// After the repairs, each of these in turn changes the text of a piece that still has an error.
    pub menders: &'static [fn(&mut [u8])],
}

impl PieceFacts {
    pub(crate) const fn new(literals: Literals, lists: &'static [List]) -> Self {
        Self {
            blocks: Blocks::Braces,
            is_keyword: |_, _| true,
            head_goes_on: None,
            prologue: None,
            literals,
            lists,
            placeholder: "",
            continuations: &[],
            dangling: &[],
            goes_on: |_, _| false,
            decorates: |line| line.starts_with(b"@"),
            signs: [b"@#~", b""],
            is_rough: false,
            trusts_grammar: false,
            declaring: [&[], &[]],
            has_bare_heads: |_| true,
            attributes: &[],
            macros: None,
            always: None,
            menders: &[],
        }
    }
}
