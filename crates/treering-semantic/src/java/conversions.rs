//! Types by their names, and the conversions between them.

use super::builder::Builder;
use super::types::{NUMBERS, Sort, Type, Value, is_box};
use crate::graph::{PURE, Vertex};

impl Builder<'_, '_> {
    pub(super) fn type_named(&mut self, name: &str) -> Type {
        let name = name.strip_prefix("java.lang.").filter(|&name| name == "String").unwrap_or(name);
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
            _ if value.ty == to && to.sort != Sort::Unknown => value.vertex,
            // A type variable is erased to its first bound, so to take it for another is a checked cast.
            _ if value.ty.is_reference() && to.is_reference() && !self.context.has_several_bounds => value.vertex,
            (Sort::Number(_), Sort::Number(_)) => self.flow.graph.add("cast", PURE, &operands),
            _ => self.flow.effect("convert", &operands),
        };
        to.of(vertex).constant_if(value.is_constant)
    }

    /// A cast, which checks a reference.
    pub(super) fn cast(&mut self, value: Value, to: Type) -> Value {
        // A generic call infers its type from an assignment, and not from a cast.
        if (to.is_primitive() && value.ty.sort != Sort::Unknown) || (value.ty == to && to.sort != Sort::Unknown) {
            return self.convert(value, to);
        }
        to.of(self.flow.effect("check", &[to.name, value.ty.name, value.vertex])).constant_if(value.is_constant)
    }
}
