//! What a package promises its clients, and what breaks such a promise.

use treering_dag::Node;

use crate::variant::Names;

/// A module that a manifest offers.
#[derive(Debug, PartialEq, Eq)]
pub struct EntryPoint {
    /// What clients write after the package's name to get it.
    pub name: String,
    /// Where its source may lie below the manifest's folder, the likeliest first.
    pub paths: Vec<String>,
}

/// What clients can rely on.
#[derive(Clone)]
pub struct Publishing {
    /// The modules that a manifest offers. `None` if its package is not published.
    pub entry_points: fn(&str) -> Option<Vec<EntryPoint>>,
    /// Whether a file is one that no client imports, such as a program.
    pub is_apart: fn(&str, Node<'_>) -> bool,
    /// The folder that has all that is offered, in a project that has one.
    pub folder: &'static str,
    /// Parts of the annotations and doc comments that take a public declaration out of the interface.
    pub withdrawals: Names,
    /// Whether a compiler or the runtime holds clients to the types that are written.
    pub checks_types: bool,
    /// Whether a function with no written result has none.
    pub writes_results: bool,
    /// Spellings of a type, each with a shorter one that means the same.
    pub synonyms: &'static [(&'static str, &'static str)],
    /// The well-known exceptions and supertypes whose mention changes nothing for a client.
    pub unseen: Names,
    /// Whether a call may give any argument by its parameter's name.
    pub names_arguments: bool,
    /// Whether a parameter can be given only by its name.
    pub is_keyword: fn(Node<'_>) -> bool,
    /// Whether a parameter takes the block after a call, and no argument.
    pub is_block: fn(Node<'_>) -> bool,
    /// Whether each type that extends or builds its owner must supply a member.
    pub is_abstract: fn(member: Node<'_>, owner: Node<'_>) -> bool,
    /// Whether such a member must be supplied with the very same parameters.
    pub supplies_exactly: bool,
    /// What a named type is made of, where that is no list of members.
    pub underlying: fn(Node<'_>) -> Option<Node<'_>>,
    /// Parts of the annotations that make a member abstract.
    pub abstracts: Names,
    /// The modifiers and annotations of a method that takes the place of a supertype's.
    pub overrides: Names,
    /// Whether clients may list all of a type's constants or fields, unless it has the annotation `extensible`.
    pub is_exhaustive: fn(Node<'_>) -> bool,
    /// Part of that annotation.
    pub extensible: &'static str,
    /// The start of an annotation that lists supertypes.
    pub derives: &'static str,
    /// The modifiers and annotations that forbid clients something, so that to add one breaks them.
    pub limits: Names,
    /// Those that allow them something, so that to remove one does.
    pub permits: Names,
}

impl Publishing {
    pub(crate) const USUAL: Self = Self {
        entry_points: |_| Some(Vec::new()),
        is_apart: |_, _| false,
        folder: "",
        withdrawals: &["@internal"],
        checks_types: true,
        writes_results: false,
        synonyms: &[],
        unseen: &[],
        names_arguments: false,
        is_keyword: |_| false,
        is_block: |_| false,
        is_abstract: |_, _| false,
        supplies_exactly: true,
        underlying: |_| None,
        abstracts: &[],
        overrides: &["override"],
        is_exhaustive: |_| false,
        extensible: "",
        derives: "",
        limits: &["final", "sealed", "static", "readonly", "async"],
        permits: &["static", "async"],
    };
}
