//! Throwing, catching, and code that runs however a block ends.

use super::builder::{Builder, Result, unsupported};
use super::code::{Code, Declared};
use super::types::typed;
use crate::flow::Target;
use crate::graph::{PURE, UNDEFINED};

impl<'d> Builder<'_, 'd> {
    pub(super) fn throw(&mut self, code: Code<'d>, exception: Code<'d>) -> Result<()> {
        self.component("throw", [code; 2], |this| {
            let value = this.expression(exception)?;
            Ok(value.ty.of(this.flow.step("throw", &[value.vertex])))
        })?;
        self.leave(Target::Throw, UNDEFINED);
        Ok(())
    }

    pub(super) fn assert(&mut self, code: Code<'d>, test: Code<'d>, message: Option<Code<'d>>) -> Result<()> {
        let enabled = self.flow.graph.add("assertions", PURE, &[UNDEFINED]);
        let outer = self.flow.fork(enabled);
        let holds = self.scoped(|this| this.condition(code, test, |this| this.test(test)))?;
        let fails = self.flow.graph.not(holds.vertex);
        let inner = self.flow.fork(fails);
        let message = message
            .map(|message| self.component("throw", [message; 2], |this| this.expression(message)))
            .transpose()?;
        self.flow.step("fail", &typed(message.as_slice()));
        self.leave(Target::Throw, UNDEFINED);
        self.flow.join(inner);
        self.flow.join(outer);
        Ok(())
    }

    pub(super) fn synchronize(&mut self, code: Code<'d>, monitor: Code<'d>, body: Code<'d>) -> Result<()> {
        let lock = self.condition(code, monitor, |this| {
            let monitor = this.expression(monitor)?;
            Ok(monitor.ty.of(this.flow.effect("lock", &[monitor.vertex])))
        })?;
        let mark = self.flow.begin_try();
        self.statement(body)?;
        let cleanup = self.flow.begin_cleanup(mark);
        self.flow.step("unlock", &[lock.vertex]);
        self.flow.end_cleanup(cleanup);
        Ok(())
    }

    /// A `try`: its resources are closed first, then its handlers run, then its `finally`.
    pub(super) fn attempt(&mut self, parts: &[Code<'d>]) -> Result<()> {
        let of_kind = |kind: &'static str| parts.iter().copied().filter(move |part| part.kind() == kind);
        let finally = of_kind("finally_clause").next().map(|clause| (clause, self.flow.begin_try()));
        let catching = of_kind("catch_clause").next().map(|_| (self.flow.begin_try(), self.flow.state.clone()));
        self.scoped(|this| {
            this.with_resources(of_kind("resource_specification").flat_map(Code::parts), of_kind("block"))
        })?;
        if let Some((mark, entry)) = catching {
            let mut forks = vec![self.flow.begin_handlers(mark, entry)];
            for clause in of_kind("catch_clause") {
                forks.push(self.scoped(|this| this.catch(clause))?);
            }
            self.leave(Target::Throw, UNDEFINED);
            forks.into_iter().rev().for_each(|fork| self.flow.join(fork));
        }
        if let Some((clause, mark)) = finally {
            let cleanup = self.flow.begin_cleanup(mark);
            clause.parts().into_iter().try_for_each(|block| self.statement(block))?;
            self.flow.end_cleanup(cleanup);
        }
        Ok(())
    }

    fn with_resources(
        &mut self,
        resources: impl Iterator<Item = Code<'d>>,
        mut body: impl Iterator<Item = Code<'d>>,
    ) -> Result<()> {
        let mut open = Vec::new();
        for resource in resources {
            let value = self.component("statement", [resource; 2], |this| {
                match (&resource.parts()[..], Declared::of(resource)) {
                    (&[existing], _) => this.expression(existing),
                    (&[.., value], Some(declared)) => {
                        this.initialize(&declared, false, |this, _| this.expression(value))
                    }
                    _ => unsupported(resource),
                }
            })?;
            open.push((value, self.flow.begin_try()));
        }
        body.try_for_each(|block| self.statement(block))?;
        for (resource, mark) in open.into_iter().rev() {
            let cleanup = self.flow.begin_cleanup(mark);
            self.flow.effect("close", &typed(&[resource]));
            self.flow.end_cleanup(cleanup);
        }
        Ok(())
    }

    /// Builds a handler, and returns the arm in which it does not take the exception.
    fn catch(&mut self, clause: Code<'d>) -> Result<crate::flow::Fork> {
        let [parameter, body] = clause.parts()[..] else { return unsupported(clause) };
        let Some(declared) = Declared::of(parameter) else { return unsupported(clause) };
        let (ty, condition) = (self.type_named(&declared.written_type), self.condition);
        let takes = self.flow.graph.add("catches", PURE, &[self.flow.world(), ty.name]);
        let fork = self.flow.fork(takes);
        self.condition(clause, parameter, |this| {
            let exception = ty.of(this.flow.step("catch", &[ty.name]));
            Ok(this.declare(declared.name, exception))
        })?;
        self.statement(body)?;
        self.condition = condition;
        Ok(self.flow.otherwise(fork))
    }
}
