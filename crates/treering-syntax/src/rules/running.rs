//! What a running program does that its text does not show. Code that looks the same after a refactoring may differ in these.

use treering_dag::Node;

use crate::variant::Names;

/// What happens to a value that goes through a variable, and which names mean something by themselves.
#[derive(Clone)]
pub struct Running {
    /// Whether a value of another type becomes one of this written type by being put into such a variable.
    pub converts: fn(written: &str, is_constant: bool) -> bool,
    /// Whether a variable of this written type holds a copy, so that to change a part of it leaves the original as it is.
    pub copies: fn(written: &str) -> bool,
    /// Words in the names of what gives a value that does its work until its variable's block ends, such as a lock.
    pub guards: Names,
    /// Whether a call gives all of its results at the end of a list, and only the first to a variable.
    pub spreads_results: bool,
    /// Whether a literal remembers its last use.
    pub has_state: fn(Node<'_>) -> bool,
    /// What the language or its test runner calls a function of this name for.
    pub purpose: fn(&str) -> Option<&str>,
}

impl Running {
    pub(crate) const USUAL: Self = Self {
        converts: |_, _| false,
        copies: |_| false,
        guards: &[],
        spreads_results: false,
        has_state: |_| false,
        purpose: |_| None,
    };
}

/// The purpose of a name that is among `names`, or starts with one of `families`.
pub(crate) fn purpose(name: &str, names: Names, families: Names) -> Option<&str> {
    let family = || families.iter().copied().find(|start| name.starts_with(start));
    if names.contains(&name) { Some(name) } else { family() }
}
