//! Builds the graph of a Java method.
//!
//! It recurses on the syntax, so it gives up on a method that is nested too deeply.

mod calls;
mod code;
mod context;
mod exceptions;
mod expressions;
mod header;
mod loops;
mod operators;
mod statements;
mod types;
mod variables;

use treering_dag::{Node, Role};

use crate::flow::{Flow, RESULT, Target, Writers};
use crate::graph::{COMPONENT, Graph, UNDEFINED, Vertex};
use code::{Code, Declared};
pub(crate) use context::Context;
pub(crate) use header::difference;
use statements::Frame;
use types::{Type, Value};
use variables::Variable;

const MAX_HEIGHT: u32 = 300;
const MAX_WORK: usize = 2_000_000;

/// Why a method cannot be modelled.
pub(crate) struct GaveUp(pub String);

type Result<T> = std::result::Result<T, GaveUp>;

fn unsupported<T>(code: Code<'_>) -> Result<T> {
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

pub(crate) struct Built {
    /// The last world, and the result.
    pub outcome: [Vertex; 2],
    pub parts: Vec<Part>,
    pub joins: Vec<[Writers; 2]>,
    /// The sums that make a string and have no other effect.
    pub strings: Vec<Vertex>,
}

struct Builder<'g, 'd> {
    flow: Flow<'g>,
    context: &'g Context,
    /// Whether making a string is an effect.
    is_strict: bool,
    strings: Vec<Vertex>,
    variables: Vec<Variable<'d>>,
    /// The statements that a jump can aim at.
    frames: Vec<Frame<'d>>,
    /// The method's. A lambda's is not known.
    returns: Option<Type>,
    lambdas: usize,
    parts: Vec<Part>,
    /// The component that is being built, and the condition around it.
    current: Option<u32>,
    condition: Option<u32>,
}

/// A Unicode escape can end a comment, and the grammar does not know it.
pub(crate) fn hides_code(method: Node<'_>) -> bool {
    let has_escape = |comment: Node<'_>| {
        let text = Code::root(comment).label().to_ascii_lowercase();
        text.contains("\\u") && ["u000a", "u000d", "u002a", "u002f"].iter().any(|escape| text.contains(escape))
    };
    method.holds_comment() && method.walk().any(|node| node.role() == Role::Comment && has_escape(node))
}

pub(crate) fn build(graph: &mut Graph, method: Node<'_>, context: &Context, is_strict: bool) -> Result<Built> {
    if method.height() > MAX_HEIGHT {
        return Err(GaveUp(format!("it nests more than {MAX_HEIGHT} levels deep")));
    }
    if method.walk().any(|node| matches!(&*node.info().name, "ERROR" | "MISSING" | "token")) {
        return Err(GaveUp("it has a syntax error".into()));
    }
    let (strings, variables, frames, returns, lambdas, parts, current, condition) = Default::default();
    let flow = Flow::new(graph);
    let mut builder =
        Builder { flow, context, is_strict, strings, variables, frames, returns, lambdas, parts, current, condition };
    let outcome = builder.method(Code::root(method))?;
    Ok(Built { outcome, parts: builder.parts, joins: builder.flow.joins, strings: builder.strings })
}

impl<'d> Builder<'_, 'd> {
    fn method(&mut self, method: Code<'d>) -> Result<[Vertex; 2]> {
        let parts = method.parts();
        self.returns = Some(self.type_named(&header::return_type(&parts).unwrap_or("void".into())));
        let entry = self.flow.graph.add("entry", &[], &[UNDEFINED]);
        let function = self.flow.begin_function(entry);
        for part in parts {
            match part.node.role() {
                Role::Parameters => self.parameters(entry, &part.parts()).map(drop)?,
                Role::Block => self.statement(part)?,
                _ => {}
            }
        }
        Ok(self.flow.end_function(function))
    }

    /// Declares those of the function with this entry, and returns their types.
    fn parameters(&mut self, entry: Vertex, parameters: &[Code<'d>]) -> Result<Vec<Vertex>> {
        let declare = |(index, &code): (usize, &Code<'d>)| {
            let inferred = || Declared { name: code.label(), written_type: "var".into(), rest: Vec::new() };
            let Some(parameter) = (code.node.size() == 1).then(inferred).or_else(|| Declared::of(code)) else {
                return unsupported(code);
            };
            let (ty, index) = (self.type_named(&parameter.written_type), self.flow.graph.number(index));
            let value = ty.of(self.flow.graph.add("parameter", &[], &[entry, index, ty.name]));
            self.component("parameter", [code; 2], |this| Ok(this.declare(parameter.name, value)))?;
            Ok(ty.name)
        };
        parameters.iter().enumerate().map(declare).collect()
    }

    fn check_budget(&self) -> Result<()> {
        match self.flow.work + 4 * self.flow.graph.len() {
            ..MAX_WORK => Ok(()),
            _ => Err(GaveUp("it is too large".into())),
        }
    }

    /// Builds a component, whose values are those that `build` gives.
    fn component(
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
    fn condition(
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

    fn leave(&mut self, target: Target, result: Vertex) {
        self.flow.set(RESULT, result, Writers::None);
        self.flow.jump(target);
    }
}
