//! The part of a language's table that says how names are found, and where a place has a meaning. Merges, patches and analyses keep to it.

use treering_dag::{Node, Role};

use crate::variant::Names;

/// Which children of a node hold the names that it binds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Binds {
    /// The first that is no modifier or keyword.
    First,
    /// The last.
    Last,
    /// The first that is a name.
    Name,
    /// Each.
    Each,
}

/// What stands before the names of a file's declarations, to make them whole.
#[derive(Clone, Copy)]
pub enum Modules {
    /// The package that the file declares, if any.
    Declared,
    /// The file's path, without its extension and without a last part among these.
    ByPath(Names),
}

/// What roles do not say.
#[derive(Clone)]
pub struct Rules {
    /// Kinds that bind names, beside declarations, declarators, parameters and imports.
    pub binders: &'static [(&'static str, Binds)],
    /// Kinds that have a scope, beside types and functions.
    pub scopes: Names,
    /// Whether blocks and loops have one too.
    pub block_scopes: bool,
    /// Whether a method names its type's members with nothing before them.
    pub sees_members: bool,
    /// Whether a call never means a variable.
    pub calls_apart: bool,
    /// The declarations that can be used above their place.
    pub hoisted: &'static [Role],
    /// Whether even a function's body sees only what is declared above it.
    pub reads_down: bool,
    /// Kinds of declaration whose name may be repeated.
    pub repeatable: Names,
    /// Names that may be.
    pub repeatable_names: Names,
    /// Kinds of declaration whose names are apart from all others.
    pub apart: Names,
    /// Parts of the annotations that tell declarations of one name apart.
    pub conditions: Names,
    /// Parts of those that let a name be repeated freely.
    pub repeaters: Names,
    /// Kinds whose children count by their position, beside arguments and parameters.
    pub sequences: Names,
    /// Whether a field of a list, or a constant, gets its meaning from its position.
    pub is_positional: fn(list: Node<'_>, field: Node<'_>) -> bool,
    /// Whether a type's constants must have different values.
    pub is_enum: fn(Node<'_>) -> bool,
    /// Kinds of `case` that run on into the next.
    pub cases: Names,
    /// Kinds that hold for the members after them, as `private:` does.
    pub sections: Names,
    /// Kinds that decide whether their items are compiled.
    pub regions: Names,
    /// Kinds that must stand first in their list, in this order. What documents a list from inside stands before them.
    pub firsts: Names,
    /// Kinds that add a path through a function, beside loops.
    pub branches: Names,
    /// How a file qualifies its names.
    pub modules: Modules,
}

impl Rules {
    pub(crate) const USUAL: Self = Self {
        binders: &[],
        scopes: &[],
        block_scopes: true,
        sees_members: false,
        calls_apart: false,
        hoisted: &[Role::Type, Role::Method],
        reads_down: false,
        repeatable: &[],
        repeatable_names: &["_"],
        apart: &[],
        conditions: &[],
        repeaters: &[],
        sequences: &[],
        is_positional: |_, _| false,
        is_enum: |node| node.info().name.starts_with("enum"),
        cases: &[],
        sections: &[],
        regions: &[],
        firsts: &[],
        branches: &[],
        modules: Modules::Declared,
    };
}

/// Whether a node is of one of these kinds.
pub fn is_kind(node: Node<'_>, kinds: &[&str]) -> bool {
    kinds.contains(&&*node.info().name)
}
