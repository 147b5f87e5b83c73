//! Constructs and their parts, in terms that fit every language.
//!
//! A stored node has no field names, so a form finds a part by a few steps over the node's children.

use treering_dag::{Node, Role};

use super::tags::Tag;
use crate::variant::Names;

/// What a node is. Each lists the [parts](Part) that it may have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Construct {
    /// `this`.
    This,
    /// `super`.
    Super,
    /// The type around it, as a type.
    OwnType,
    /// `null`.
    Null,
    /// A type that is a keyword.
    Primitive,
    /// A value of the type with this name.
    Literal(&'static str),
    /// `Receiver.Name`, on a value. Several receivers stand for a chain.
    Member,
    /// A leaf that names a member of `this`, as `@a` does.
    OwnMember,
    /// `.Name`, on the value that the innermost switch chooses by, as in `a?.b`.
    Chained,
    /// `Receiver::Name`, on a type or a module.
    Path,
    /// `Receiver.Callee<TypeArguments>(Arguments)`.
    Call,
    /// `new Type(Arguments) Body`, or with `Entries` that set its members.
    New,
    /// `Type { Entries }`, as a value or a pattern. Without a type, its place says which.
    Record,
    /// `{ Entries }`, whose keys declare its members.
    Object,
    /// `Key: Value`, in a record or an object. With no value, the key stands for both.
    Entry,
    /// `Key = Value`, as an argument.
    Keyword,
    /// It has the type of its `Value`, as parentheses and pointers do.
    Same,
    /// It is one of its `Value`s.
    Either,
    /// It has the written `Type`, whatever its `Value` has.
    Cast,
    /// The type of a `Value`, as a type.
    TypeOf,
    /// What the first of these members of its `Value` gives, as `a[0]` and `await a` do. With none, it is that value.
    Through(Names),
    /// `Receiver.Value<TypeArguments>`.
    Applied,
    /// The prelude's generic type of this name, with `TypeArguments` or with the type of its first `Value`.
    Built(&'static str),
    /// Its `Value`s by position, as a value, a type or a pattern.
    Tuple,
    /// `Type(Value, ..)`, as a pattern.
    Variant,
    /// An operator between `Value`s, or before one.
    Operation,
    /// `Target: Type = Value`. It declares the target only where [`Scoping`](super::Scoping) says so.
    Assignment,
    /// `Target += Value`, or `Target++`.
    Update,
    /// `Target: Type = Value`, which declares. Inside another, it takes from that what it lacks.
    Binding,
    /// The same, where the targets name types.
    Aliases,
    /// The same, where each target gets what this member of the value gives. The last name serves for all further targets.
    Each(Names),
    /// Chooses by a `Value`, which a `Target` may name.
    Switch,
    /// A case whose `Target` is matched against that value. It may have a `Guard`.
    Arm,
    /// A case whose `Key`s may be members of that value's type, or in which the value has one `Type`.
    Label,
    /// `Owner.Name<TypeParameters>(Parameters): Type`. With no name it is a value or a type. Its `Value` is its result.
    /// With an `Extended` type it can be called as a member of that, and so can a binding be read.
    Function,
    /// The same, as the target of a binding whose type is its result.
    Declarator,
    /// A function with no name of its own, which is the member of this name.
    Callable(&'static str),
    /// `Name<TypeParameters>(Parameters): Supertypes`. With no name it is a type in place.
    Type,
    /// `Name<TypeParameters> = Value`.
    Alias,
    /// `Name { .. }`. With no `Body`, another file has that.
    Namespace,
    /// Gives an `Owner` more members and `Supertypes`.
    Extension,
    /// `Type`s whose members the type around it takes in. A `Name` is one more for that type.
    Embedded,
    /// `Name: Supertypes = Value`.
    TypeParameter,
    /// Gives the type parameter `Name` more `Supertypes`.
    Bound,
    /// Gives its `Value` as the function's result.
    Return,
    /// Brings in `Target`s from a `Source` or from the path `Receiver`. `Name` names that itself, and `Default` its default export.
    Import(Importing),
    /// The module that a `Source` names, as a value.
    Load,
    /// Gives a place in a function the `Name`.
    Mark,
    /// Goes to the place with that `Name`.
    Jump,
    /// Tokens that the grammar did not read.
    Tokens,
    /// One leaf whose words are code.
    Words,
    /// It holds no name that the program declares.
    Opaque,
}

/// What an import binds, beside its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Importing {
    /// Nothing more.
    Listed,
    /// All that its source has.
    All,
    /// Its source, by that one's own name, unless it has a `Name`.
    Whole,
    /// The first part of each `Source`'s path.
    First,
    /// Its targets are for other files, and not for this one.
    Exported,
    /// All that its source has is for other files.
    AllExported,
}

/// A part of a [`Construct`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each construct says what its parts are")]
#[rustfmt::skip]
pub enum Part {
    Name, Receiver, Callee, Arguments, TypeArguments, Type, Value, Target, Key, Entries, Parameters, TypeParameters, Supertypes, Owner,
    Body, Source, Default, Guard, Extended,
}

/// Narrows a list of nodes, which starts as a node's children. Tokens, modifiers and comments do not count, unless a step names them.
#[derive(Clone, Copy, Debug)]
pub enum Step {
    /// The first.
    First,
    /// The last.
    Last,
    /// All but the first so many.
    Skip(usize),
    /// All but the last so many.
    DropLast(usize),
    /// Those of these kinds.
    Of(Names),
    /// The others.
    Not(Names),
    /// Those with this role.
    Plays(Role),
    /// Those with this tag.
    Is(Tag),
    /// Those after this token. None if it is missing.
    After(&'static str),
    /// Those before it. All if it is missing.
    Before(&'static str),
    /// Those after the last of these kinds.
    Since(Names),
    /// Those before the first of them.
    Until(Names),
    /// Their children.
    Inside,
    /// The children of those of these kinds, and the others themselves.
    Open(Names),
    /// The innermost of these kinds among the declarators in them.
    Deepest(Names),
    /// The node itself.
    Itself,
}

/// Says that some kinds are a construct.
pub struct Form {
    pub(crate) kinds: Names,
    /// What they are.
    pub construct: Construct,
    /// The way to each part that they have. A part may have several.
    pub parts: &'static [(Part, &'static [Step])],
    pub(crate) when: Option<fn(Node<'_>) -> bool>,
}

pub(crate) const fn form(kinds: Names, construct: Construct, parts: &'static [(Part, &'static [Step])]) -> Form {
    Form { kinds, construct, parts, when: None }
}

impl Form {
    /// The same, for only the nodes that pass a test.
    #[allow(dead_code, reason = "each language is a feature")]
    pub(crate) const fn when(self, test: fn(Node<'_>) -> bool) -> Self {
        Self { when: Some(test), ..self }
    }
}
