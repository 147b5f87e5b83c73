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
    /// The first that names a type.
    Type,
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
    /// Whether a declaration makes a new variable from its end on, which may hide another of its block.
    pub shadows: fn(Node<'_>) -> bool,
    /// Kinds whose names a function assigns to without making them its own.
    pub outers: Names,
    /// Whether a statement takes the meaning from its names.
    pub unbinds: fn(Node<'_>) -> bool,
    /// Whether a function has a `self` that is no named parameter.
    pub has_self: fn(Node<'_>) -> bool,
    /// Kinds that give `this` its meaning, and the names that each call of them binds.
    pub receivers: (Names, Names),
    /// Whether a declaration forbids to write to its variables.
    pub is_fixed: fn(Node<'_>) -> bool,
    /// Where that also holds for a value's parts: the well-known methods that write to it.
    pub mutators: Names,
    /// Members of the built-in types. After a value of no known type, they are not taken for the file's own.
    pub common_members: Names,
    /// Whether a call may leave out any argument.
    pub loose_calls: bool,
    /// Whether overloads must differ in more than their type arguments.
    pub erases: bool,
    /// Kinds of overload that are tried in order, and stand together above their implementation.
    pub signatures: Names,
    /// Kinds of `case` or handler, of which one statement has one for each value.
    pub alternatives: Names,
    /// Kinds of member that share their names, whether methods or values, and whether quoted or not.
    pub properties: Names,
    /// Whether a type's constants are named in the scope around it.
    pub is_open: fn(Node<'_>) -> bool,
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
    /// Kinds of literal and markup, each with the kinds of its entries. With none, every child is one.
    pub entries: &'static [(&'static str, Names)],
    /// Kinds that only put parentheses around their child.
    pub parentheses: Names,
    /// Pairs of kinds that are one thing, written with parentheses and without.
    pub synonyms: &'static [[&'static str; 2]],
    /// Kinds that hold a macro's tokens, commas too.
    pub tokens: Names,
    /// How a file qualifies its names.
    pub modules: Modules,
    /// Kinds that are a type or a part of one, beside those whose role or name says so.
    pub types: Names,
    /// Kinds that name the supertypes in a type's head.
    pub supertypes: Names,
    /// The visibility of a declaration that has none written: in general, and in an interface.
    pub unwritten_visibility: [&'static str; 2],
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
        shadows: |_| false,
        outers: &[],
        unbinds: |_| false,
        has_self: |_| false,
        receivers: (&[], &[]),
        is_fixed: |_| false,
        mutators: &[],
        common_members: &[],
        loose_calls: false,
        erases: false,
        signatures: &[],
        alternatives: &[],
        properties: &[],
        is_open: |_| false,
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
        entries: &[],
        parentheses: &["parenthesized_expression"],
        synonyms: &[],
        tokens: &[],
        modules: Modules::Declared,
        types: &[],
        supertypes: &[],
        unwritten_visibility: ["default"; 2],
    };
}

/// Whether one of these words stands in a node as a modifier or a keyword.
pub fn has_word(node: Node<'_>, words: &[&str]) -> bool {
    let is_word =
        |part: Node<'_>| part.role() != Role::Name && words.iter().any(|word| word.as_bytes() == part.raw_label());
    let holds_words = |part: Node<'_>| part.role() == Role::Modifiers || is_kind(part, &["type_qualifier"]);
    node.children().any(|part| is_word(part) || (holds_words(part) && part.children().any(is_word)))
}

/// Whether a node is of one of these kinds.
pub fn is_kind(node: Node<'_>, kinds: &[&str]) -> bool {
    kinds.contains(&&*node.info().name)
}
