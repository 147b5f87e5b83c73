//! Every loop, as one body that repeats until a jump leaves it.

use hashbrown::HashSet;

use super::builder::{Builder, Frame, GaveUp, Result, unsupported};
use super::code::{Code, Declared};
use super::types::typed;
use super::variables::FIRST;
use crate::flow::Target;
use crate::graph::{PURE, TRUE, Vertex};

/// The names that are assigned anywhere in some code.
fn assigned(code: Code<'_>) -> HashSet<&str> {
    let nodes = code.node.walk().filter(|node| node.height() > 0).map(Code::root);
    let targets = nodes
        .filter(|code| matches!(code.kind(), "assignment_expression" | "update_expression"))
        .flat_map(|code| code.parts().into_iter().take(2));
    targets.map(|target| target.without_parentheses().label()).collect()
}

/// What a loop does in each iteration.
#[derive(Default)]
struct Steps<'d> {
    /// The variable of a `for` over a collection, and what it goes through.
    each: Option<(Declared<'d>, Code<'d>)>,
    test_first: Option<Code<'d>>,
    body: Option<Code<'d>>,
    updates: Vec<Code<'d>>,
    test_last: Option<Code<'d>>,
}

impl<'d> Builder<'_, 'd> {
    /// Builds what runs once before a loop, and returns the rest.
    fn steps(&mut self, code: Code<'d>) -> Result<Steps<'d>> {
        let (mut parts, mut steps) = (code.parts(), Steps::default());
        // A body that is only a `;` leaves no node.
        let has_body = code.node.gaps().last().is_some_and(|gap| gap.trim_ascii().is_empty());
        if code.kind() == "do_statement" {
            (steps.test_last, steps.body) = (parts.pop(), parts.pop());
            return Ok(steps);
        }
        steps.body = parts.pop_if(|_| has_body);
        if code.kind() == "enhanced_for_statement" {
            let Some(each) = Declared::of(code).zip(parts.pop()) else { return unsupported(code) };
            return Ok(Steps { each: Some(each), ..steps });
        }
        for part in parts {
            match (part.kind(), &part.parts()[..]) {
                ("for_init", &[declaration]) if declaration.kind() == "local_variable_declaration" => {
                    self.statement(declaration)?
                }
                ("for_init", &[expression]) => {
                    _ = self.component("statement", [expression; 2], |this| this.expression(expression))?
                }
                ("for_update", &[expression]) => steps.updates.push(expression),
                _ => steps.test_first = Some(part),
            }
        }
        Ok(steps)
    }

    fn leave_unless(&mut self, code: Code<'d>, holds: Vertex) {
        if holds != TRUE {
            let (mark, fails) = (self.flow.mark(), self.flow.graph.not(holds));
            self.flow.jump_if(Target::Break(code.place), fails);
            self.flow.settle(mark);
        }
    }

    fn loop_test(&mut self, code: Code<'d>, test: Code<'d>) -> Result<()> {
        let holds = self.condition(code, test, |this| this.test(test))?;
        // To the compiler, only a constant is always true.
        let vertex = if holds.is_constant || holds.vertex != TRUE {
            holds.vertex
        } else {
            self.flow.graph.add("true at run time", PURE, &[])
        };
        self.typing.constant_loops.extend((holds.is_constant && vertex != TRUE).then_some(vertex));
        self.leave_unless(code, vertex);
        if self.bind(test, false).is_empty() {
            Ok(())
        } else {
            Err(GaveUp("a pattern's variable that outlives its loop is not modelled".into()))
        }
    }

    pub(super) fn repeat(&mut self, code: Code<'d>) -> Result<()> {
        let steps = self.steps(code)?;
        let iterator = steps.each.as_ref().map(|&(_, source)| {
            self.condition(code, source, |this| {
                let source = this.expression(source)?;
                Ok(source.ty.of(this.flow.effect("iterate", &typed(&[source]))))
            })
        });
        let (iterator, names, mark) = (iterator.transpose()?, assigned(code), self.flow.mark());
        let variables = self.variables.iter().enumerate().filter(|(_, variable)| names.contains(variable.name));
        let repeated = self.flow.begin_loop(variables.map(|(index, _)| FIRST + index));
        self.frames.push(Frame::Loop(code.place));

        if let Some(((declared, _), iterator)) = steps.each.as_ref().zip(iterator) {
            let has_next = self.flow.effect("has next", &[iterator.vertex]);
            self.leave_unless(code, has_next);
            let name = code.unmodified()[1];
            self.component("parameter", [name; 2], |this| {
                this.initialize(declared, false, |this, _| {
                    let next = this.flow.effect("next", &[iterator.vertex]);
                    Ok(this.element(iterator.ty).map_or_else(|| this.unknown(next), |ty| ty.of(next)))
                })
            })?;
        }
        if let Some(test) = steps.test_first {
            self.loop_test(code, test)?;
            self.bind(test, true);
        }
        steps.body.iter().try_for_each(|&body| self.nested(body))?;
        self.flow.land(repeated.body, Target::Continue(code.place));
        for &update in &steps.updates {
            self.component("statement", [update; 2], |this| this.expression(update))?;
        }
        steps.test_last.iter().try_for_each(|&test| self.loop_test(code, test))?;

        self.frames.pop();
        self.flow.end_loop(repeated);
        self.flow.land(mark, Target::Break(code.place));
        Ok(())
    }
}
