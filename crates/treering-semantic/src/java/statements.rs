//! Statements: declarations, branches and jumps.

use super::builder::{Builder, Frame, GaveUp, Result, unsupported};
use super::code::{Code, Declared};
use super::types::{Sort, Value, typed};
use crate::flow::{RESULT, Target, Writers};
use crate::graph::{PURE, UNDEFINED, Vertex};

impl<'d> Builder<'_, 'd> {
    /// A statement that is part of another.
    pub(super) fn nested(&mut self, code: Code<'d>) -> Result<()> {
        self.scoped(|this| this.statement(code))
    }

    pub(super) fn statement(&mut self, code: Code<'d>) -> Result<()> {
        self.check_budget()?;
        let (mark, condition) = (self.flow.mark(), self.condition);
        match (code.kind(), &code.parts()[..]) {
            ("block" | "constructor_body", statements) => {
                self.scoped(|this| statements.iter().try_for_each(|&inner| this.statement(inner)))?
            }
            // A `;` by itself.
            ("operator", _) => {}
            ("expression_statement", &[switch]) if switch.kind() == "switch_expression" => self.statement(switch)?,
            ("expression_statement", &[expression]) => {
                _ = self.component("statement", [code; 2], |this| this.expression(expression))?
            }
            ("explicit_constructor_invocation", _) => {
                _ = self.component("statement", [code; 2], |this| this.expression(code))?
            }
            ("local_variable_declaration", _) => self.declaration(code)?,
            ("if_statement", &[test, then, ref otherwise @ ..]) => {
                self.branch(code, test, then, otherwise.first().copied())?
            }
            ("while_statement" | "do_statement" | "for_statement" | "enhanced_for_statement", _) => {
                self.scoped(|this| this.repeat(code))?
            }
            ("switch_expression", &[selector, cases]) => {
                _ = self.switch(code, selector, cases, Frame::Switch(code.place))?
            }
            ("labeled_statement", &[label, ref inner @ ..]) => {
                inner.iter().try_for_each(|&inner| self.labelled(label.label(), inner))?
            }
            ("break_statement" | "continue_statement", label) => {
                self.break_out(code, label.first().map(|label| label.label()))?
            }
            ("return_statement", result) => self.give_back(code, result.first().copied())?,
            ("yield_statement", &[result]) => self.yield_value(code, result)?,
            ("throw_statement", &[exception]) => self.throw(code, exception)?,
            ("assert_statement", &[test, ref message @ ..]) => self.assert(code, test, message.first().copied())?,
            ("try_statement" | "try_with_resources_statement", parts) => self.attempt(parts)?,
            ("synchronized_statement", &[monitor, body]) => self.synchronize(code, monitor, body)?,
            _ => return unsupported(code),
        }
        self.flow.settle(mark);
        self.condition = condition;
        Ok(())
    }

    fn declaration(&mut self, code: Code<'d>) -> Result<()> {
        let parts = code.unmodified();
        // An annotation such as Lombok's `@Cleanup` can add code.
        let annotations = code
            .node
            .children()
            .take(1)
            .flat_map(|modifiers| modifiers.children())
            .filter(|part| part.role() == treering_dag::Role::Annotation);
        let annotations = Vec::from_iter(
            annotations.map(Code::root).filter(|annotation| !annotation.text().starts_with("@SuppressWarnings")),
        );
        for &declarator in parts.iter().skip(1) {
            let Some(declared) = Declared::new(parts[0], &declarator.parts()) else { return unsupported(code) };
            let shown = if parts.len() == 2 { code } else { declarator };
            let value = match declared.rest[..] {
                [] => {
                    let ty = self.type_named(&declared.written_type);
                    self.declare(declared.name, ty.of(UNDEFINED))
                }
                [value] => self.component("statement", [shown; 2], |this| {
                    this.initialize(&declared, code.has_modifier("final"), |this, ty| this.initializer(value, ty))
                })?,
                _ => return unsupported(code),
            };
            if !annotations.is_empty() {
                let written = self.opaque(&annotations);
                self.flow.effect("annotated", &[written, value.vertex]);
            }
        }
        Ok(())
    }

    fn branch(&mut self, code: Code<'d>, test: Code<'d>, then: Code<'d>, otherwise: Option<Code<'d>>) -> Result<()> {
        let holds = self.condition(code, test, |this| this.test(test))?;
        let (fork, loops) = (self.flow.fork(holds.vertex), self.typing.constant_loops.len());
        self.given(test, true, |this| this.nested(then))?;
        let (then_ends, fork) = (self.flow.state.is_some(), self.flow.otherwise(fork));
        self.given(test, false, |this| otherwise.map_or(Ok(()), |otherwise| this.nested(otherwise)))?;
        let otherwise_ends = self.flow.state.is_some();
        self.flow.join(fork);
        let has_pattern =
            || test.node.walk().any(|part| &*part.info().name == "instanceof_expression" && part.child_count() > 2);
        if self.typing.constant_loops.len() > loops && has_pattern() {
            return Err(GaveUp("a pattern's scope hangs on whether a loop's condition is a constant".into()));
        }
        if then_ends != otherwise_ends {
            self.bind(test, then_ends);
        }
        Ok(())
    }

    fn labelled(&mut self, label: &'d str, inner: Code<'d>) -> Result<()> {
        let innermost = |code: &Code<'d>| code.parts().get(1).copied().filter(|_| code.kind() == "labeled_statement");
        let (mark, place) =
            (self.flow.mark(), std::iter::successors(Some(inner), innermost).last().unwrap_or(inner).place);
        self.frames.push(Frame::Label(label, place));
        self.statement(inner)?;
        self.frames.pop();
        self.flow.land(mark, Target::Break(place));
        Ok(())
    }

    fn break_out(&mut self, code: Code<'d>, label: Option<&str>) -> Result<()> {
        let is_break = code.kind() == "break_statement";
        let aims_at = |(distance, frame): (usize, &Frame<'d>)| match (frame, label) {
            (Frame::Loop(place), None) => Some((distance, *place)),
            (Frame::Switch(place), None) if is_break => Some((distance, *place)),
            (Frame::Label(name, place), Some(label)) if *name == label => Some((distance, *place)),
            _ => None,
        };
        let Some((distance, place)) = self.frames.iter().rev().enumerate().find_map(aims_at) else {
            return unsupported(code);
        };
        self.component("jump", [code; 2], |this| Ok(this.literal(code.kind(), &distance.to_string())))?;
        self.flow.jump(if is_break { Target::Break(place) } else { Target::Continue(place) });
        Ok(())
    }

    fn give_back(&mut self, code: Code<'d>, result: Option<Code<'d>>) -> Result<()> {
        let value = self.component("return", [code; 2], |this| {
            let Some(result) = result else { return Ok(this.unknown(UNDEFINED)) };
            let value = this.expression(result)?;
            Ok(match this.returns {
                Some(ty) => this.convert(value, ty),
                None => {
                    // Where a type is not known, the value stands for it.
                    let known = if value.ty.sort == Sort::Unknown || value.is_constant {
                        this.in_context(value)
                    } else {
                        value.ty.name
                    };
                    this.typing.results.push(known);
                    value.ty.of(this.in_context(value))
                }
            })
        })?;
        self.leave(Target::Return, value.vertex);
        Ok(())
    }

    fn yield_value(&mut self, code: Code<'d>, result: Code<'d>) -> Result<()> {
        let value = self.component("return", [code; 2], |this| this.expression(result))?;
        let value = self.in_context(value);
        let Some(Frame::Value(place, yielded)) =
            self.frames.iter_mut().rfind(|frame| matches!(frame, Frame::Value(..)))
        else {
            return unsupported(code);
        };
        yielded.push(value);
        let target = Target::Break(*place);
        self.leave(target, value);
        Ok(())
    }

    /// The types of all that it yields decide its own, so they are its operands.
    pub(super) fn switch_value(&mut self, code: Code<'d>, selector: Code<'d>, cases: Code<'d>) -> Result<Value> {
        let (control, condition) = (self.flow.control, self.condition);
        let mut operands = self.switch(code, selector, cases, Frame::Value(code.place, Vec::new()))?;
        (self.flow.control, self.condition) = (control, condition);
        operands.push(self.flow.get(RESULT).0);
        self.flow.set(RESULT, UNDEFINED, Writers::None);
        let vertex = self.flow.effect("switch value", &operands);
        Ok(self.unknown(vertex))
    }

    /// Returns the conditions of its cases, and what it yields.
    fn switch(&mut self, code: Code<'d>, selector: Code<'d>, cases: Code<'d>, frame: Frame<'d>) -> Result<Vec<Vertex>> {
        let (has_value, end) = (matches!(frame, Frame::Value(..)), Target::Break(code.place));
        let chosen = self.condition(code, selector, |this| {
            let value = this.expression(selector)?;
            Ok(if value.ty.is_primitive() { value } else { value.ty.of(this.flow.effect("switch", &typed(&[value]))) })
        })?;
        let groups = Vec::from_iter(cases.parts().into_iter().map(|group| (group, group.parts())));
        let (mut tests, mut default) = (Vec::new(), end);
        for (group, label) in groups.iter().flat_map(|(group, parts)| {
            parts.iter().filter(|part| part.kind() == "switch_label").map(move |label| (group, label))
        }) {
            default = if label.parts().is_empty() { Target::Case(group.place) } else { default };
            for constant in label.parts() {
                let constant = match constant.kind() {
                    "pattern" | "guard" | "null_literal" => {
                        return Err(GaveUp("a switch on patterns is not modelled".into()));
                    }
                    // It may name an enum's constant, whatever the variables around are called.
                    "identifier" if !matches!(chosen.ty.sort, Sort::Number(_) | Sort::String) => {
                        self.opaque(&[constant])
                    }
                    _ => self.expression(constant)?.vertex,
                };
                tests.push((Target::Case(group.place), self.flow.graph.add("case", PURE, &[chosen.vertex, constant])));
            }
        }
        let mark = self.flow.mark();
        tests.iter().for_each(|&(target, test)| self.flow.jump_if(target, test));
        self.flow.jump(default);
        self.frames.push(frame);
        self.scoped(|this| {
            for (group, parts) in &groups {
                this.flow.land(mark, Target::Case(group.place));
                let (is_rule, variables) = (group.kind() == "switch_rule", this.variables.len());
                for &part in parts.iter().filter(|part| part.kind() != "switch_label") {
                    match part.parts()[..] {
                        [result] if is_rule && has_value && part.kind() == "expression_statement" => {
                            this.yield_value(part, result)?
                        }
                        _ => this.statement(part)?,
                    }
                }
                this.variables[variables..]
                    .iter_mut()
                    .for_each(|variable| variable.is_visible &= variable.pattern.is_none());
                if is_rule {
                    this.flow.jump(end);
                }
            }
            Ok(())
        })?;
        self.flow.land(mark, end);
        let yielded = if let Some(Frame::Value(_, yielded)) = self.frames.pop() { yielded } else { Vec::new() };
        Ok(tests.into_iter().map(|test| test.1).chain(yielded).collect())
    }
}
