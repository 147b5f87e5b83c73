//! Builds the graph of a Java method.
//!
//! It recurses on the syntax, so it gives up on a method that is nested too deeply.

mod builder;
mod calls;
mod code;
mod context;
mod conversions;
mod exceptions;
mod expressions;
mod header;
mod loops;
mod operators;
mod statements;
mod types;
mod variables;

use treering_dag::{Node, Role};

use crate::flow::{Flow, Writers};
use crate::graph::{Graph, UNDEFINED, Vertex};
use builder::{Builder, Result, unsupported};
pub(crate) use builder::{GaveUp, Part};
use code::{Code, Declared};
pub(crate) use context::Context;
pub(crate) use header::difference;

const MAX_HEIGHT: u32 = 300;
pub(crate) struct Built {
    /// The last world, and the result.
    pub outcome: [Vertex; 2],
    pub parts: Vec<Part>,
    pub joins: Vec<[Writers; 2]>,
    /// The sums that make a string and have no other effect.
    pub strings: Vec<Vertex>,
}

/// A Unicode escape can end a comment or a string, and the grammar does not know it. In a name, an escape or a character that
/// the compiler ignores makes two spellings one.
pub(crate) fn hides_code(method: Node<'_>) -> bool {
    let hides = |leaf: Node<'_>| {
        let text = Code::root(leaf).label();
        let has = |escapes: &[&str]| {
            text.contains("\\u") && escapes.iter().any(|escape| text.to_ascii_lowercase().contains(escape))
        };
        match leaf.role() {
            Role::Comment => has(&["u000a", "u000d", "u002a", "u002f"]),
            Role::Name | Role::TypeName => {
                text.contains(|c: char| c == '\\' || c.is_control() || (!c.is_ascii() && !c.is_alphanumeric()))
            }
            _ => has(&["u0022", "u0027", "u005c", "u000a", "u000d"]),
        }
    };
    method.walk().any(|node| node.size() == 1 && hides(node))
}

pub(crate) fn build(graph: &mut Graph, method: Node<'_>, context: &Context, is_strict: bool) -> Result<Built> {
    if method.height() > MAX_HEIGHT {
        return Err(GaveUp(format!("it nests more than {MAX_HEIGHT} levels deep")));
    }
    if method.walk().any(|node| matches!(&*node.info().name, "ERROR" | "MISSING" | "token")) {
        return Err(GaveUp("it has a syntax error".into()));
    }
    let (strings, variables, frames, returns, lambdas, parts, current, condition, typing) = Default::default();
    let flow = Flow::new(graph);
    let mut builder = Builder {
        flow,
        context,
        is_strict,
        strings,
        variables,
        frames,
        returns,
        lambdas,
        parts,
        current,
        condition,
        typing,
    };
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
}
