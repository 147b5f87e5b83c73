//! The state in which a method's graph is built, and the steps that all its parts share.

use super::code::Code;
use super::context::Context;
use super::types::{Type, Value};
use crate::flow::{Flow, RESULT, Target, Writers};
use crate::graph::{COMPONENT, UNDEFINED, Vertex};

const MAX_WORK: usize = 2_000_000;

/// Why a method cannot be modelled.
pub(crate) struct GaveUp(pub String);

pub(super) type Result<T> = std::result::Result<T, GaveUp>;

pub(super) fn unsupported<T>(code: Code<'_>) -> Result<T> {
    Err(GaveUp(format!("{} is not modelled in this form", code.kind())))
}

/// A component: a statement, a condition or a parameter.
pub(crate) struct Part {
    pub kind: &'static str,
    /// The places in the method of the node by which it is matched, and of its text.
    pub anchor: u32,
    pub span: u32,
    pub vertex: Vertex,
    /// What wrote the variables that it reads, and the condition that it stands under.
    pub sources: Vec<Writers>,
}

/// A statement that a jump can aim at, by its place.
#[derive(Clone)]
pub(super) enum Frame<'d> {
    Loop(u32),
    Switch(u32),
    Label(&'d str, u32),
    /// A `switch` with a value, and what it has yielded so far.
    Value(u32, Vec<Vertex>),
}

pub(super) struct Variable<'d> {
    pub name: &'d str,
    /// Its first value, which decides its type where none is written.
    pub first: Value,
    /// For a pattern's variable, the place of its `instanceof`.
    pub pattern: Option<u32>,
    pub is_visible: bool,
}

pub(super) struct Builder<'g, 'd> {
    pub flow: Flow<'g>,
    pub context: &'g Context,
    /// Whether making a string is an effect.
    pub is_strict: bool,
    pub strings: Vec<Vertex>,
    pub variables: Vec<Variable<'d>>,
    /// The statements that a jump can aim at.
    pub frames: Vec<Frame<'d>>,
    /// The method's. A lambda's is not known.
    pub returns: Option<Type>,
    pub lambdas: usize,
    pub parts: Vec<Part>,
    /// The component that is being built, and the condition around it.
    pub current: Option<u32>,
    pub condition: Option<u32>,
    pub typing: Typing<'d>,
}

/// What the compiler goes by even in code that never runs, in the order in which it was met.
#[derive(Default)]
pub(super) struct Typing<'d> {
    /// The conditions of loops that may be constant. Such a loop may be known never to end.
    pub constant_loops: Vec<Vertex>,
    /// The type of each value that a lambda returns.
    pub results: Vec<Vertex>,
    /// The local variables that are read, constants aside.
    pub locals: Vec<usize>,
    /// The names that may need `this`.
    pub own_names: Vec<&'d str>,
    /// The lambdas and method references. Each that captures nothing has one object of its own.
    pub sites: usize,
}

impl<'d> Builder<'_, 'd> {
    pub(super) fn check_budget(&self) -> Result<()> {
        match self.flow.work + 4 * self.flow.graph.len() {
            ..MAX_WORK => Ok(()),
            _ => Err(GaveUp("it is too large".into())),
        }
    }

    /// Builds a component, whose values are those that `build` gives.
    pub(super) fn component(
        &mut self,
        kind: &'static str,
        [anchor, span]: [Code<'d>; 2],
        build: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let (index, world, control) = (self.parts.len(), self.flow.world(), self.flow.control);
        let sources = Vec::from_iter(self.condition.map(Writers::Component));
        self.parts.push(Part { kind, anchor: anchor.place, span: span.place, vertex: UNDEFINED, sources });
        let outer = self.current.replace(index as u32);
        let value = build(self)?;
        self.current = outer;
        let effects = Some(self.flow.world()).filter(|&after| after != world).unwrap_or(UNDEFINED);
        let operator = self.flow.graph.text(kind);
        self.parts[index].vertex =
            self.flow.graph.add("component", COMPONENT, &[effects, control, operator, value.vertex]);
        Ok(value)
    }

    /// The same for one that decides whether the following components run.
    pub(super) fn condition(
        &mut self,
        statement: Code<'d>,
        span: Code<'d>,
        build: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        let index = self.parts.len() as u32;
        let value = self.component("condition", [statement, span.without_parentheses()], build)?;
        self.condition = Some(index);
        Ok(value)
    }

    pub(super) fn leave(&mut self, target: Target, result: Vertex) {
        self.flow.set(RESULT, result, Writers::None);
        self.flow.jump(target);
    }
}
