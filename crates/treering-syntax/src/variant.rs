//! Roles that depend on where a node stands, such as an assignment that declares a field.

use treering_dag::Role;

/// Kinds or tokens, as a grammar names them.
pub(crate) type Names = &'static [&'static str];

/// A node of tree-sitter's, with what is known above it.
#[allow(dead_code, reason = "each language uses some, and is a feature")]
pub(crate) struct Site<'t> {
    pub node: tree_sitter::Node<'t>,
    /// Its name in its parent.
    pub field: Option<&'t str>,
    pub parent: Role,
}

/// Where `when` holds, these kinds play another role. As a [`Role::Name`] they are one leaf.
pub(crate) struct Variant {
    pub kinds: Names,
    pub role: Role,
    pub when: fn(&Site<'_>) -> bool,
}

impl Variant {
    /// Its kinds keep the grammar's names, so a namespace of their own tells them apart. Databases record it.
    pub(crate) fn namespace(&self, language: &str) -> String {
        format!("{language}/{:?}", self.role).to_ascii_lowercase()
    }
}

#[allow(dead_code, reason = "each language uses some, and is a feature")]
impl Site<'_> {
    /// Whether it stands among the declarations of a file or a type.
    pub(crate) fn is_member(&self) -> bool {
        self.parent == Role::Members
    }

    /// The kind at the end of a way down, by fields. An empty one stands for the first named child.
    pub(crate) fn kind_at(&self, way: &[&str]) -> &str {
        let mut way = way.iter();
        let end = way.try_fold(self.node, |node, field| {
            if field.is_empty() { node.named_child(0) } else { node.child_by_field_name(field) }
        });
        end.map_or("", |node| node.kind())
    }
}
