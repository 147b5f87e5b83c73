//! The part of a language's table that says how the pattern of a search is read.

/// The text before and after something.
type Around = [&'static str; 2];

/// A pattern is a fragment, and a grammar reads whole files. These make the one into the other.
#[derive(Clone, Copy)]
pub struct PatternFacts {
    /// The places of statements, declarations and expressions. A pattern means what it is in any of them.
    pub usual: &'static [Around],
    /// The places of other code, such as a parameter or a `catch`. The first in which a pattern parses decides.
    pub others: &'static [Around],
    /// What makes a hole's name into a statement, a member or the like, where a name alone cannot stand.
    /// The first is for a hole that stands among statements.
    pub stand_ins: &'static [Around],
    /// Keywords that the tree puts into a declaration, and the language around it. A match starts after them.
    pub outside: &'static [&'static str],
    /// Keywords that the grammar takes for names where what follows them does not parse.
    pub keywords: &'static [&'static str],
    /// The language's own variables that look like holes.
    pub variables: &'static [&'static str],
}

impl PatternFacts {
    pub(crate) const PLAIN: Self =
        Self { usual: &[["", "\n"]], others: &[], stand_ins: &[], outside: &[], keywords: &[], variables: &[] };
}
