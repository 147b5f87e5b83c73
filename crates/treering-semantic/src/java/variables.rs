//! Local variables with their scopes, and all else that can be read and assigned.

use super::builder::{Builder, Result, Variable, unsupported};
use super::code::{Code, Declared};
use super::types::{Sort, Type, Value, typed};
use crate::flow::{RESULT, Writers};
use crate::graph::{UNDEFINED, Vertex};

/// The index among the flow's variables of the first local one.
pub(super) const FIRST: usize = RESULT + 1;

pub(super) enum Location<'d> {
    Local(usize),
    /// A name that is no local variable, with or without `this.`, which makes it no constant.
    Own(&'d str, bool),
    Field(Value, &'d str),
    Element(Value, Value),
}

impl<'d> Builder<'_, 'd> {
    pub(super) fn declare(&mut self, name: &'d str, first: Value) -> Value {
        self.variables.push(Variable { name, first, pattern: None, is_visible: true });
        self.assign(self.variables.len() - 1, first.vertex);
        first
    }

    fn assign(&mut self, variable: usize, value: Vertex) {
        self.flow.set(FIRST + variable, value, self.current.map_or(Writers::None, Writers::Component));
    }

    /// Declares a variable, which is in scope in its own initializer.
    pub(super) fn initialize(
        &mut self,
        declared: &Declared<'d>,
        is_final: bool,
        value: impl FnOnce(&mut Self, Type) -> Result<Value>,
    ) -> Result<Value> {
        let (index, written) = (self.variables.len(), self.type_named(&declared.written_type));
        self.declare(declared.name, written.of(UNDEFINED));
        let value = value(self, written)?;
        let is_exact = value.ty.sort != Sort::Unknown
            && !["<>", "?"].iter().any(|open| self.flow.graph.name(value.ty.name).contains(open));
        let value = self.convert(value, if declared.written_type == "var" && is_exact { value.ty } else { written });
        self.variables[index].first = value.constant_if(is_final && value.is_constant);
        self.assign(index, value.vertex);
        Ok(value)
    }

    pub(super) fn scoped<T>(&mut self, build: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let count = self.variables.len();
        let result = build(self);
        self.variables.truncate(count);
        self.flow.state.iter_mut().for_each(|state| state.truncate(FIRST + count));
        result
    }

    pub(super) fn local(&self, name: &str) -> Option<usize> {
        self.variables.iter().rposition(|variable| variable.name == name && variable.is_visible)
    }

    /// Brings into scope the pattern variables that are bound when `condition` comes out as `outcome`. Returns them.
    pub(super) fn bind(&mut self, condition: Code<'d>, outcome: bool) -> Vec<usize> {
        let mut bound = Vec::new();
        let mut pending = Vec::from_iter(
            self.variables.iter().any(|variable| variable.pattern.is_some()).then_some((condition, outcome)),
        );
        while let Some((code, outcome)) = pending.pop() {
            match (code.kind(), &code.parts()[..]) {
                ("parenthesized_expression", &[inner]) => pending.push((inner, outcome)),
                ("unary_expression", &[_, inner]) => pending.push((inner, !outcome)),
                ("binary_expression", &[left, operator, right])
                    if operator.label() == if outcome { "&&" } else { "||" } =>
                {
                    pending.extend([(left, outcome), (right, outcome)]);
                }
                _ => bound
                    .extend(self.variables.iter().position(|variable| outcome && variable.pattern == Some(code.place))),
            }
        }
        bound.iter().for_each(|&index| self.variables[index].is_visible = true);
        bound
    }

    /// Builds code with those variables in scope.
    pub(super) fn given<T>(
        &mut self,
        condition: Code<'d>,
        outcome: bool,
        build: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let (bound, result) = (self.bind(condition, outcome), build(self));
        bound.into_iter().for_each(|index| self.variables[index].is_visible = false);
        result
    }

    /// Evaluates what says where a value is.
    pub(super) fn location(&mut self, code: Code<'d>) -> Result<Location<'d>> {
        let code = code.without_parentheses();
        Ok(match (code.kind(), &code.parts()[..]) {
            ("identifier", _) => self.local(code.label()).map_or(Location::Own(code.label(), false), Location::Local),
            ("field_access", [owner, name]) if owner.kind() == "this" => Location::Own(name.label(), true),
            ("field_access", [owner @ .., name]) => Location::Field(self.receiver(owner)?, name.label()),
            ("array_access", &[array, index]) => {
                let (array, index, int) = (self.expression(array)?, self.expression(index)?, self.type_named("int"));
                Location::Element(array, self.convert(index, int))
            }
            _ => return unsupported(code),
        })
    }

    /// What tells a location apart, and its type if that is known.
    fn describe(&mut self, location: &Location<'d>) -> (Vec<Vertex>, Option<Type>) {
        match *location {
            Location::Local(index) => {
                let first = self.variables[index].first;
                (typed(&[first]), Some(first.ty).filter(|ty| ty.sort != Sort::Unknown))
            }
            Location::Own(name, _) => {
                self.typing.own_names.push(name);
                let ty = self.context.field(name).map(|field| self.type_named(&field.written_type));
                ([self.flow.graph.text(name)].into_iter().chain(ty.map(|ty| ty.name)).collect(), ty)
            }
            Location::Field(owner, name) => {
                let is_length = name == "length" && self.element(owner.ty).is_some();
                (
                    vec![self.flow.graph.text(name), owner.ty.name, owner.vertex],
                    is_length.then(|| self.type_named("int")),
                )
            }
            Location::Element(array, index) => (typed(&[array, index]), self.element(array.ty)),
        }
    }

    pub(super) fn load(&mut self, location: &Location<'d>) -> Value {
        let (is_plain, is_constant) = match *location {
            Location::Local(index) => {
                let (vertex, writers) = self.flow.get(FIRST + index);
                self.typing.locals.extend((self.lambdas > 0).then_some(index));
                self.current.iter().for_each(|&part| self.parts[part as usize].sources.push(writers));
                return Value { vertex, is_open_sum: false, ..self.variables[index].first };
            }
            Location::Own(name, has_this) => {
                let field = self.context.field(name);
                (
                    field.is_some_and(|field| !field.is_volatile),
                    !has_this && field.is_none_or(|field| field.may_be_constant),
                )
            }
            Location::Field(owner, _) => (false, owner.is_constant),
            Location::Element(..) => (false, false),
        };
        // Any other read may throw, load a class or synchronize.
        let (operands, ty) = self.describe(location);
        let vertex =
            if is_plain { self.flow.read("own field", &operands) } else { self.flow.effect("load", &operands) };
        ty.map_or_else(|| self.unknown(vertex), |ty| ty.of(vertex)).constant_if(is_constant)
    }

    /// Returns the value of the assignment. A compound one casts to the location's type.
    pub(super) fn store(&mut self, location: &Location<'d>, mut value: Value, is_compound: bool) -> Value {
        let (mut operands, ty) = self.describe(location);
        if let Some(ty) = ty {
            value = if is_compound { self.cast(value, ty) } else { self.convert(value, ty) }.constant_if(false);
        }
        if ty.is_none() || !matches!(location, Location::Local(_)) {
            operands.extend(typed(&[value]));
            let stored =
                self.flow.effect(if is_compound && ty.is_none() { "cast and store" } else { "store" }, &operands);
            value = ty.map_or_else(|| self.unknown(stored), |_| value);
        }
        if let Location::Local(index) = *location {
            self.assign(index, value.vertex);
        }
        value
    }
}
