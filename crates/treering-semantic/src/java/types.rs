//! Static types, as far as a method shows them.

use crate::graph::Vertex;

/// From narrow to wide. Arithmetic promotes to `int` at least.
pub(super) const NUMBERS: [&str; 7] = ["byte", "short", "char", "int", "long", "float", "double"];
pub(super) const INT: usize = 3;
pub(super) const LONG: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    /// With its index in [`NUMBERS`].
    Number(usize),
    Boolean,
    String,
    /// A reference that may be unboxed.
    Box,
    Reference,
    Null,
    /// It is whatever the compiler finds. That follows from the vertex, whose operands include their own types.
    Unknown,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Type {
    pub name: Vertex,
    pub sort: Sort,
}

/// What an expression gives.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub vertex: Vertex,
    pub ty: Type,
    /// Whether it is a constant expression, provided that the fields in it are. Constants are interned and may narrow.
    pub is_constant: bool,
    /// Whether it is a sum that calls `toString`. The compiler may put those calls off until the whole sum is done.
    pub is_open_sum: bool,
}

pub(super) fn is_box(name: &str) -> bool {
    let last_word = name.rsplit(['.', ' ']).next().unwrap_or_default();
    matches!(last_word, "Boolean" | "Byte" | "Short" | "Character" | "Integer" | "Long" | "Float" | "Double")
}

/// Whether it is a primitive or `String`.
pub(super) fn is_plain(name: &str) -> bool {
    matches!(name, "boolean" | "String" | "java.lang.String") || NUMBERS.contains(&name)
}

impl Type {
    pub(super) fn is_primitive(self) -> bool {
        matches!(self.sort, Sort::Number(_) | Sort::Boolean)
    }

    pub(super) fn is_plain(self) -> bool {
        self.is_primitive() || self.sort == Sort::String
    }

    pub(super) fn is_reference(self) -> bool {
        !self.is_primitive() && self.sort != Sort::Unknown
    }

    pub(super) fn of(self, vertex: Vertex) -> Value {
        Value { vertex, ty: self, is_constant: false, is_open_sum: false }
    }
}

impl Value {
    pub(super) fn constant_if(self, is_constant: bool) -> Self {
        Self { is_constant: is_constant && (self.ty.is_plain() || self.ty.sort == Sort::Unknown), ..self }
    }
}

/// Each value after its type.
pub(super) fn typed(values: &[Value]) -> Vec<Vertex> {
    values.iter().flat_map(|value| [value.ty.name, value.vertex]).collect()
}
