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
    List { kinds, around: [before, after], ends: ends.as_bytes(), starts: b"" }
}

impl List {
    pub(crate) const fn starting(self, signs: &'static str) -> Self {
        Self { starts: signs.as_bytes(), ..self }
    }
}

pub(crate) struct PieceFacts {
    pub blocks: Blocks,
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
            literals,
            lists,
            placeholder: "",
            continuations: &[],
            dangling: &[],
            declaring: [&[], &[]],
            has_bare_heads: |_| true,
            attributes: &[],
            macros: None,
            always: None,
            menders: &[],
        }
    }
}
