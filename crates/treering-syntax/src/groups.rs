//! Nodes that a grammar lacks, such as a block whose braces stand loose in their parent.
#![allow(dead_code, reason = "each language uses some, and is a feature")]

use treering_dag::{Kind, Role};

use crate::variant::Names;

/// Some children in a row that get a node of their own. Tokens are written in quotes.
pub(crate) struct Group {
    pub parents: Names,
    /// It starts at one of these, or with none at its parent's start.
    pub opens: Names,
    /// It ends at one of these, or else at its parent's end.
    pub closes: Names,
    pub kind: &'static str,
    /// Whether it takes in what opens it, and what closes it.
    pub takes: [bool; 2],
}

/// A group of what stands between two children.
pub(crate) const fn between(parents: Names, opens: Names, closes: Names, kind: &'static str) -> Group {
    Group { parents, opens, closes, kind, takes: [false; 2] }
}

/// The same from the first of them on.
pub(crate) const fn from(parents: Names, opens: Names, closes: Names, kind: &'static str) -> Group {
    Group { parents, opens, closes, kind, takes: [true, false] }
}

/// The same with both.
pub(crate) const fn enclosed(parents: Names, opens: Names, closes: Names, kind: &'static str) -> Group {
    Group { parents, opens, closes, kind, takes: [true; 2] }
}

/// A group in the numbers of one grammar and one DAG.
#[derive(Clone)]
pub(crate) struct Grouping {
    pub opens: Vec<u16>,
    pub closes: Vec<u16>,
    pub kind: Kind,
    pub role: Role,
    pub takes: [bool; 2],
}

impl Grouping {
    pub(crate) fn new(group: &Group, grammar: &tree_sitter::Language, kind: Kind, role: Role) -> Self {
        let id = |name: &&str| match name.strip_prefix('\'').and_then(|name| name.strip_suffix('\'')) {
            Some(token) => grammar.id_for_node_kind(token, false),
            None => grammar.id_for_node_kind(name, true),
        };
        let [opens, closes] = [group.opens, group.closes].map(|names| names.iter().map(id).collect());
        Self { opens, closes, kind, role, takes: group.takes }
    }
}
