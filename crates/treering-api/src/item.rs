//! What a client can tell of one declaration.

use std::collections::BTreeSet;

use treering_syntax::{Language, Rules, Visibility};

use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Type,
    Method,
    Constructor,
    Field,
    /// A name for something that is declared outside.
    Import,
}

impl Kind {
    pub(crate) fn name(self) -> &'static str {
        ["type", "method", "constructor", "field", "import"][self as usize]
    }

    pub(crate) fn is_called(self) -> bool {
        matches!(self, Self::Method | Self::Constructor)
    }
}

/// Some code that is compared without its layout.
#[derive(Clone, Debug)]
pub(crate) struct Value {
    pub text: String,
    pub hash: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Parameter {
    pub name: String,
    pub ty: Type,
    pub default: Option<Value>,
    pub is_optional: bool,
    pub is_rest: bool,
    /// Whether a call may give it by its position, and by its name.
    pub by_position: bool,
    pub by_name: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Item {
    pub kind: Kind,
    pub language: &'static Language,
    /// As it is written, without what qualifies it.
    pub name: String,
    /// That of the type around it.
    pub owner: String,
    pub path: String,
    pub line: u32,
    /// The first byte of its name.
    pub offset: u32,
    /// Whether its file's outline has it. An attribute that a method assigns is no declaration there.
    pub is_declared: bool,
    /// Its head, on one line.
    pub signature: String,
    pub visibility: Visibility,
    /// Whether a mark takes it out of the interface.
    pub is_withdrawn: bool,
    pub is_deprecated: bool,
    /// For a type, whether it may leave its members to others.
    pub is_abstract: bool,
    pub is_override: bool,
    /// Whether it is a method that is read as a field.
    pub is_getter: bool,
    /// Whether it only repeats another of its name, as a setter or an overload's signature does.
    pub is_stub: bool,
    /// Whether it is one of an enum's constants.
    pub is_constant: bool,
    /// Whether clients may list all of its members.
    pub is_exhaustive: bool,
    /// Whether it is a type that can be constructed although it declares no constructor.
    pub is_class: bool,
    pub parameters: Vec<Parameter>,
    /// The receiver that it lists as a parameter, where that is more than a name.
    pub receiver: Type,
    /// A field's type, a function's result, or what an alias stands for.
    pub ty: Type,
    pub value: Option<Value>,
    /// Its modifiers, and the names of its annotations.
    pub marks: BTreeSet<String>,
    pub thrown: BTreeSet<String>,
    /// The supertypes that an annotation gives it.
    pub derived: Vec<String>,
    /// As they are written, with their bounds and defaults.
    pub type_parameters: Vec<String>,
}

impl Item {
    pub(crate) fn rules(&self) -> &'static Rules {
        &self.language.rules
    }

    /// Whether a call cannot tell it from another of its name.
    pub(crate) fn takes_same(&self, other: &Self) -> bool {
        let erases = self.rules().merging.erases;
        let is_same =
            |(a, b): (&Parameter, &Parameter)| if erases { a.ty.erased() == b.ty.erased() } else { a.ty == b.ty };
        self.kind.is_called() == other.kind.is_called()
            && (self.kind == Kind::Type) == (other.kind == Kind::Type)
            && (self.kind == Kind::Type
                || self.marks.contains("const") == other.marks.contains("const")
                || !self.kind.is_called())
            && self.parameters.len() == other.parameters.len()
            && self.parameters.iter().zip(&other.parameters).all(is_same)
    }

    /// Whether several functions of one name are each a part of the interface.
    pub(crate) fn has_overloads(&self) -> bool {
        self.kind.is_called() && (self.language.overloads || (self.is_stub && self.rules().publishing.checks_types))
    }
}
