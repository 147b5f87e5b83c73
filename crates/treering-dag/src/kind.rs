//! Kinds of node, and what the DAG must know about each.

use std::sync::OnceLock;

use crate::Spacing;

/// The kind of a node, within one [`Dag`](crate::Dag). Its value means nothing elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Kind(pub(crate) u16);

impl Kind {
    /// A folder, labelled with its name.
    pub const DIRECTORY: Self = Self(0);
    /// A file in a folder, which names its content by blob id.
    pub(crate) const ENTRY: Self = Self(1);
    /// A file in a diff: labelled with its path, above its syntax tree.
    pub const FILE: Self = Self(2);

    pub(crate) const BUILT_IN: [&'static str; 3] = ["directory", "entry", "file"];

    /// A small number, for tables indexed by kind.
    #[inline]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// The part that a kind plays in a program, in terms that fit every language.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Role {
    /// None of the others.
    #[default]
    Other,
    /// Declares a class, an interface or their like.
    Type,
    /// Declares a method or a function.
    Method,
    /// Declares a constructor.
    Constructor,
    /// Declares a field, a constant or an enum's case.
    Field,
    /// Code that runs when a type is loaded.
    Initializer,
    /// Holds declarations.
    Members,
    /// Names the package that a file's declarations are in.
    Package,
    /// Names what a file uses.
    Import,
    /// A statement.
    Statement,
    /// A statement that leaves its block, such as `return` or `break`.
    Jump,
    /// A statement that repeats its body.
    Loop,
    /// Holds statements.
    Block,
    /// A part of a statement that holds statements, such as `catch`.
    Clause,
    /// An identifier.
    Name,
    /// Refers to a type.
    TypeName,
    /// Holds a declared name, and maybe its value.
    Declarator,
    /// Holds a declaration's parameters.
    Parameters,
    /// Holds a call's arguments, and follows what is called.
    Arguments,
    /// A modifier, or a node that holds modifiers and annotations.
    Modifiers,
    /// An annotation, an attribute or a decorator.
    Annotation,
    /// A comment.
    Comment,
    /// A function that has no name of its own.
    Function,
    /// The body of a declaration that has no block, such as a macro.
    Value,
    /// Tells apart declarations of one name, as the trait of an `impl` does.
    Qualifier,
    /// A token that the grammar was not shown, such as a macro before a declaration.
    Loose,
}

impl Role {
    /// In the order of their numbers.
    #[rustfmt::skip]
    pub(crate) const ALL: [Self; 26] = [
        Self::Other, Self::Type, Self::Method, Self::Constructor, Self::Field, Self::Initializer, Self::Members,
        Self::Package, Self::Import, Self::Statement, Self::Jump, Self::Loop, Self::Block, Self::Clause, Self::Name,
        Self::TypeName, Self::Declarator, Self::Parameters, Self::Arguments, Self::Modifiers, Self::Annotation,
        Self::Comment, Self::Function, Self::Value, Self::Qualifier, Self::Loose,
    ];

    /// The one with this number.
    #[inline]
    pub(crate) fn numbered(number: u8) -> Self {
        static BY_NUMBER: [Role; 256] = {
            let mut all = [Role::Other; 256];
            all.split_at_mut(Role::ALL.len()).0.copy_from_slice(&Role::ALL);
            all
        };
        BY_NUMBER[usize::from(number)]
    }

    /// The bit that a node with this role passes on to its ancestors, so that a search can skip subtrees.
    #[inline]
    pub(crate) const fn mark(self) -> u8 {
        match self {
            Self::Block | Self::Clause | Self::Members => 1,
            Self::Arguments => 2,
            Self::Comment => 4,
            Self::Loose => 8,
            _ => 0,
        }
    }

    /// Whether it declares something that has a history of its own.
    #[inline]
    pub fn is_declaration(self) -> bool {
        matches!(self, Self::Type | Self::Method | Self::Constructor | Self::Field | Self::Initializer)
    }

    /// Whether it is any kind of statement but a block.
    #[inline]
    pub fn is_statement(self) -> bool {
        matches!(self, Self::Statement | Self::Jump | Self::Loop)
    }

    /// Whether it holds statements or declarations.
    #[inline]
    pub fn is_list(self) -> bool {
        matches!(self, Self::Block | Self::Clause | Self::Members)
    }

    /// Whether it belongs to the sibling that follows it.
    #[inline]
    pub fn is_attached(self) -> bool {
        matches!(self, Self::Comment | Self::Annotation)
    }
}

/// A further fact about a kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Note {
    /// It is a declaration at any depth, and not only among the members of a file or a type.
    Anywhere,
    /// It documents what it stands in, and not what follows it.
    Inside,
    /// Its parameters are known by their names, and not by their types.
    Names,
    /// Several of its parameters may share one type.
    Grouped,
}

impl Note {
    const ALL: [Self; 4] = [Self::Anywhere, Self::Inside, Self::Names, Self::Grouped];
}

/// A set of notes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Notes(u8);

impl Notes {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// The same and one more.
    #[must_use]
    pub const fn with(self, note: Note) -> Self {
        Self(self.0 | 1 << note as u8)
    }

    /// Whether it has this one.
    #[inline]
    pub fn has(self, note: Note) -> bool {
        self.0 >> note as u8 & 1 == 1
    }
}

/// The mark of a subtree that holds a kind with [`Note::Anywhere`].
pub(crate) const NESTED: u8 = 16;
/// The mark of a node that has a child with that mark.
pub(crate) const NESTED_BELOW: u8 = 32;

/// Facts about a kind, given when it is registered. Databases store them by name, so no variant is ever renamed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Traits {
    /// Which white space in the label is layout.
    pub spacing: Spacing,
    /// The part that it plays.
    pub role: Role,
    /// What else is known of it.
    pub notes: Notes,
}

impl Traits {
    /// The marks that a node of this kind passes on to its ancestors.
    pub(crate) fn marks(self) -> u8 {
        self.role.mark() | if self.notes.has(Note::Anywhere) { NESTED } else { 0 }
    }

    /// The words under which they are stored, such as `method lineends`.
    pub fn to_words(self) -> String {
        let notes = Note::ALL.into_iter().filter(|&note| self.notes.has(note));
        notes
            .fold(format!("{:?} {:?}", self.role, self.spacing), |words, note| format!("{words} {note:?}"))
            .to_ascii_lowercase()
    }

    /// The traits that these words stand for.
    pub fn from_words(words: &str) -> Self {
        let has = |name: String| words.split(' ').any(|word| word.eq_ignore_ascii_case(&name));
        Self {
            spacing: Spacing::ALL.into_iter().find(|spacing| has(format!("{spacing:?}"))).unwrap_or_default(),
            notes: Note::ALL.into_iter().filter(|note| has(format!("{note:?}"))).fold(Notes::NONE, Notes::with),
            role: Role::ALL.into_iter().find(|role| has(format!("{role:?}"))).unwrap_or_default(),
        }
    }
}

/// A registered kind.
#[derive(Debug)]
pub struct KindInfo {
    /// Keeps apart kinds of one name, such as each language's `identifier`.
    pub namespace: Box<str>,
    /// The name that users see.
    pub name: Box<str>,
    /// What was said of it.
    pub traits: Traits,
    /// A hash of the names, the same in every DAG.
    pub hash: u64,
    /// What the language tables say of it, once somebody has asked them: some flags, and where they have the rest.
    pub meaning: OnceLock<(u64, usize)>,
}
