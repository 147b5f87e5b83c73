//! Roles that depend on where a node stands, such as an assignment that declares a field.
#![allow(dead_code, reason = "each language uses some, and is a feature")]

use treering_dag::{Note, Notes, Role, Spacing};

use crate::tree::Node;

/// Kinds or tokens, as a grammar names them.
pub(crate) type Names = &'static [&'static str];

/// What a tree-sitter symbol becomes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    /// A node with the grammar's children.
    Tree,
    /// Nothing itself: its children stand in its parent.
    Inlined,
    /// Nothing itself: its last child takes in the others, as a function takes in `export`.
    Absorbed,
    /// A node that takes in what stands before it in its parent, as `.b` takes in `a`.
    Suffix,
    /// A leaf, labelled with its text.
    Atom,
    /// The same, without the white space that ends it.
    Trimmed,
    /// A trimmed leaf that may stand anywhere.
    Comment,
    /// Layout, unless its parent keeps it.
    Silent,
}

/// A macro's tokens, which the grammar is not shown.
#[derive(Clone, Copy)]
pub(crate) struct Held<'t> {
    /// The role of the list that they are, if they are code.
    pub role: Option<Role>,
    pub text: &'t [u8],
}

/// A node of tree-sitter's, with what is known above it.
pub(crate) struct Site<'t> {
    pub node: Node<'t>,
    pub parent: Role,
    /// The node above it, and that one's kind.
    pub above: Node<'t>,
    pub within: &'t str,
    /// The text that was parsed.
    pub text: &'t [u8],
    /// What stands in the brackets that end it, if they are a macro's.
    pub held: Option<Held<'t>>,
}

/// Says whether something holds at a site.
pub(crate) type Test = fn(&Site<'_>) -> bool;

/// Where `when` holds, these kinds or tokens play another role.
pub(crate) struct Variant {
    pub kinds: Names,
    pub role: Role,
    pub when: Test,
    /// The kind's name there, if not the grammar's.
    pub name: Option<&'static str>,
    /// The kind and the role of a node that is put around it.
    pub wrapper: Option<(&'static str, Role)>,
    pub form: Option<Form>,
    pub spacing: Option<Spacing>,
    pub notes: Notes,
    /// Whether it keeps none of the silent tokens that its kind does.
    pub is_bare: bool,
}

/// As a [`Role::Name`] a kind is one leaf. A token is one too, even if it is silent elsewhere.
pub(crate) const fn variant(kinds: Names, role: Role, when: Test) -> Variant {
    let form = if matches!(role, Role::Name) { Some(Form::Atom) } else { None };
    Variant { kinds, role, when, name: None, wrapper: None, form, spacing: None, notes: Notes::NONE, is_bare: false }
}

/// Where `when` holds, the children of these kinds stand in their place.
pub(crate) const fn inlined(kinds: Names, when: Test) -> Variant {
    variant(kinds, Role::Other, when).shaped(Form::Inlined)
}

impl Variant {
    /// With the role that this name has anyway, it is the very kind of that name.
    pub(crate) const fn called(self, name: &'static str) -> Self {
        Self { name: Some(name), ..self }
    }

    pub(crate) const fn inside(self, kind: &'static str, role: Role) -> Self {
        Self { wrapper: Some((kind, role)), ..self }
    }

    pub(crate) const fn shaped(self, form: Form) -> Self {
        Self { form: Some(form), ..self }
    }

    pub(crate) const fn leaf(self, spacing: Spacing) -> Self {
        Self { form: Some(Form::Atom), spacing: Some(spacing), ..self }
    }

    pub(crate) const fn bare(self) -> Self {
        Self { is_bare: true, ..self }
    }

    pub(crate) const fn noted(self, note: Note) -> Self {
        Self { notes: self.notes.with(note), ..self }
    }

    /// Its kinds keep the grammar's names, so a namespace of their own tells them apart. Databases record it.
    pub(crate) fn namespace(&self, language: &str) -> String {
        format!("{language}/{:?}", self.role).to_ascii_lowercase()
    }
}

/// The children that are neither tokens nor comments.
pub(crate) fn parts(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    node.named_children().filter(|child| !child.is_extra())
}

/// Whether one of a node's children is of this kind, or is this token.
pub(crate) fn has_child(node: Node<'_>, kind: &str) -> bool {
    node.children().any(|child| child.kind() == kind)
}

/// The node at the end of a way down, by fields. An empty one stands for the first named child, and `$` for the last.
pub(crate) fn down<'t>(node: Node<'t>, way: &[&str]) -> Option<Node<'t>> {
    way.iter().try_fold(node, |node, &field| match field {
        "" => parts(node).next(),
        "$" => parts(node).last(),
        _ => node.child_by_field_name(field),
    })
}

impl<'t> Site<'t> {
    /// Whether it stands among the declarations of a file or a type.
    pub(crate) fn is_member(&self) -> bool {
        self.parent == Role::Members
    }

    /// Whether it stands in a list of declarations or of statements.
    pub(crate) fn is_item(&self) -> bool {
        self.parent.is_list()
    }

    /// Whether it ends in a macro's tokens that are a list with this role.
    pub(crate) fn holds(&self, role: Role) -> bool {
        self.held.is_some_and(|held| held.role == Some(role))
    }

    pub(crate) fn is(&self, field: &str) -> bool {
        self.node.field() == field
    }

    /// The kind at the end of a way [`down`].
    pub(crate) fn kind_at(&self, way: &[&str]) -> &'t str {
        down(self.node, way).map_or("", |node| node.kind())
    }

    pub(crate) fn text_of(&self, node: Option<Node<'_>>) -> &'t str {
        node.and_then(|node| std::str::from_utf8(self.text.get(node.byte_range())?).ok()).unwrap_or_default()
    }

    /// The text at the end of a way [`down`].
    pub(crate) fn text_at(&self, way: &[&str]) -> &'t str {
        self.text_of(down(self.node, way))
    }

    /// Whether one of its children is of this kind, or is this token.
    pub(crate) fn has(&self, kind: &str) -> bool {
        has_child(self.node, kind)
    }

    /// Whether no other part of its parent stands before it.
    pub(crate) fn is_first(&self) -> bool {
        parts(self.above).next() == Some(self.node)
    }

    /// Whether its parent is of one of these kinds, and has just one part.
    pub(crate) fn is_in_single(&self, kinds: &[&str]) -> bool {
        kinds.contains(&self.within) && parts(self.above).take(2).count() == 1
    }
}
