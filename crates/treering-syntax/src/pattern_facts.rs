//! The part of a language's table that says how the pattern of a search is read.

/// The text before and after something.
type Around = [&'static str; 2];

/// Some code, and a test of the text before and after a hole that says whether the hole is read as that too.
type Twin = (&'static str, fn(&str, &str) -> bool);

/// Whether a hole is all that stands in the parentheses of a cast or of `sizeof`.
#[allow(dead_code, reason = "each language is a feature")]
pub(crate) fn may_be_cast(before: &str, after: &str) -> bool {
    let is_call = |callee: &str| {
        callee.ends_with(|c: char| c.is_alphanumeric() || c == '_')
            && !callee.ends_with("sizeof")
            && !callee.ends_with("alignof")
            && !callee.ends_with("return")
    };
    after.starts_with(')') && before.strip_suffix('(').is_some_and(|before| !is_call(before.trim_end()))
}

/// A pattern is a fragment, and a grammar reads whole files. These make the one into the other.
#[derive(Clone, Copy)]
pub struct PatternFacts {
    /// The places of statements, declarations and expressions.
    pub usual: &'static [Around],
    /// The places of other code, such as a parameter or a `catch`. A pattern means what it is in any place.
    pub others: &'static [Around],
    /// What makes a hole's name into a statement, a member or the like, where a name alone cannot stand.
    /// The first is for a hole that stands among statements.
    pub stand_ins: &'static [Around],
    /// What may complete a head that has no body.
    pub bodies: &'static [&'static str],
    /// Code that a hole is also read as, because it gives another tree than a name does there.
    pub twins: &'static [Twin],
    /// The kinds beside modifiers that a pattern may leave out at a node's head.
    pub qualifiers: &'static [&'static str],
    /// The kinds of string in backticks.
    pub templates: &'static [&'static str],
    /// The kinds of list that code may leave out if they are empty.
    pub optional_lists: &'static [&'static str],
    /// The kinds that stand in place of a list of arguments of which they are the only one.
    pub lone_arguments: &'static [&'static str],
    /// Keywords that the tree puts into a declaration, and the language around it. A match starts after them.
    pub outside: &'static [&'static str],
    /// Keywords that the grammar takes for names where what follows them does not parse.
    pub keywords: &'static [&'static str],
    /// The language's own variables that look like holes.
    pub variables: &'static [&'static str],
}

impl PatternFacts {
    pub(crate) const PLAIN: Self = Self {
        usual: &[["", "\n"]],
        others: &[],
        stand_ins: &[],
        bodies: &[" {}"],
        twins: &[],
        qualifiers: &[],
        templates: &[],
        optional_lists: &[],
        lone_arguments: &[],
        outside: &[],
        keywords: &[],
        variables: &[],
    };
}
