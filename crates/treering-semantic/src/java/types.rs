//! Static types, as far as a method shows them, and conversions.

use super::Builder;
use crate::graph::{PURE, Vertex};

/// From narrow to wide. Arithmetic promotes to `int` at least.
const NUMBERS: [&str; 7] = ["byte", "short", "char", "int", "long", "float", "double"];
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
    matches!(name, "boolean" | "String") || NUMBERS.contains(&name)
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

impl Builder<'_, '_> {
    pub(super) fn type_named(&mut self, name: &str) -> Type {
        let sort = match name {
            "boolean" => Sort::Boolean,
            "String" => Sort::String,
            "null" => Sort::Null,
            "var" => Sort::Unknown,
            _ if let Some(rank) = NUMBERS.iter().position(|&number| number == name) => Sort::Number(rank),
            _ if is_box(name) || self.context.has_boxed_variables => Sort::Box,
            // An annotation can stand before a primitive.
            _ if name.starts_with('@') => Sort::Unknown,
            _ => Sort::Reference,
        };
        Type { name: self.flow.graph.text(name), sort }
    }

    pub(super) fn number(&mut self, rank: usize) -> Type {
        self.type_named(NUMBERS[rank])
    }

    pub(super) fn unknown(&mut self, vertex: Vertex) -> Value {
        self.type_named("var").of(vertex)
    }

    /// That of an array's elements.
    pub(super) fn element(&mut self, array: Type) -> Option<Type> {
        self.flow.graph.name(array.name).strip_suffix("[]").map(|name| self.type_named(name))
    }

    /// The conversion of an assignment. Boxing makes an object, and unboxing may throw.
    pub(super) fn convert(&mut self, value: Value, to: Type) -> Value {
        let operands = [to.name, value.ty.name, value.vertex];
        let vertex = match (value.ty.sort, to.sort) {
            _ if (value.ty == to && to.is_primitive()) || (value.ty.is_reference() && to.is_reference()) => {
                value.vertex
            }
            (Sort::Number(_), Sort::Number(_)) => self.flow.graph.add("cast", PURE, &operands),
            _ => self.flow.effect("convert", &operands),
        };
        to.of(vertex).constant_if(value.is_constant)
    }

    /// A cast, which checks a reference.
    pub(super) fn cast(&mut self, value: Value, to: Type) -> Value {
        if to.is_primitive() || (value.ty == to && to.sort != Sort::Unknown) {
            return self.convert(value, to);
        }
        to.of(self.flow.effect("check", &[to.name, value.ty.name, value.vertex])).constant_if(value.is_constant)
    }
}
