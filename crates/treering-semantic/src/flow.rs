//! Turns control flow into values, in one pass over structured code.
//!
//! Code ends in some pending jumps and maybe a normal end. The first jump whose condition holds is
//! the one taken. Each carries the variables as they were, and the construct that it aims at merges
//! them back in with φ vertices.

use crate::graph::{CONTROL, EFFECT, FALSE, Graph, PURE, TRUE, UNDEFINED, Vertex};

/// The first two variables: the world, and what is being returned or yielded.
pub(crate) const WORLD: usize = 0;
pub(crate) const RESULT: usize = 1;

/// The components that may have written a variable last.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Writers {
    None,
    Component(u32),
    /// Either of the two at this index of [`Flow::joins`].
    Join(u32),
}

pub(crate) type State = Vec<(Vertex, Writers)>;
const UNSET: (Vertex, Writers) = (UNDEFINED, Writers::None);

/// A statement is named by its place in the method.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Target {
    Return,
    Throw,
    Break(u32),
    Continue(u32),
    Case(u32),
}

pub(crate) struct Jump {
    target: Target,
    condition: Vertex,
    state: State,
}

/// Where a piece of code began.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    jumps: usize,
    control: Vertex,
}

/// A branch whose other arm is waiting.
pub(crate) struct Fork {
    condition: Vertex,
    mark: Mark,
    waiting: Option<State>,
}

pub(crate) struct Loop {
    pub body: Mark,
    outside: Mark,
    epoch: Vertex,
    /// The φ vertices at its entry.
    entries: Vec<(usize, Vertex, Writers)>,
}

/// What a `finally` interrupts.
pub(crate) struct Cleanup {
    jumps: Vec<Jump>,
    had_end: bool,
    saved: [Vertex; 2],
}

/// The code around a lambda.
pub(crate) struct Function {
    state: Option<State>,
    mark: Mark,
    epoch: Vertex,
    guards: u32,
}

pub(crate) struct Flow<'g> {
    pub graph: &'g mut Graph,
    /// `None` where no path leads.
    pub state: Option<State>,
    jumps: Vec<Jump>,
    pub joins: Vec<[Writers; 2]>,
    /// When the current code runs.
    pub control: Vertex,
    /// Differs between two runs of the same code: in each iteration, and in each call of a lambda.
    pub epoch: Vertex,
    loops: u32,
    /// The `try` blocks around. Outside all, a world that has thrown simply stays so, and needs no jump.
    guards: u32,
    /// Variables copied and merged so far.
    pub work: usize,
}

impl<'g> Flow<'g> {
    pub(crate) fn new(graph: &'g mut Graph) -> Self {
        let (jumps, joins) = Default::default();
        Self { graph, state: Some(Vec::new()), jumps, joins, control: TRUE, epoch: TRUE, loops: 0, guards: 0, work: 0 }
    }

    pub(crate) fn get(&self, variable: usize) -> (Vertex, Writers) {
        self.state.as_ref().and_then(|state| state.get(variable)).copied().unwrap_or(UNSET)
    }

    pub(crate) fn set(&mut self, variable: usize, value: Vertex, writers: Writers) {
        if let Some(state) = &mut self.state {
            state.resize(state.len().max(variable + 1), UNSET);
            state[variable] = (value, writers);
        }
    }

    pub(crate) fn world(&self) -> Vertex {
        self.get(WORLD).0
    }

    /// A value that depends on the world, and leaves it as it is.
    pub(crate) fn read(&mut self, name: &str, operands: &[Vertex]) -> Vertex {
        self.graph.add(name, EFFECT, &[&[self.world()], operands].concat())
    }

    /// A step of the world that cannot throw.
    pub(crate) fn step(&mut self, name: &str, operands: &[Vertex]) -> Vertex {
        let world = self.read(name, operands);
        self.set(WORLD, world, Writers::None);
        world
    }

    /// A step of the world that may throw. The vertex is both the new world and the result.
    pub(crate) fn effect(&mut self, name: &str, operands: &[Vertex]) -> Vertex {
        let world = self.step(name, operands);
        if self.guards > 0 {
            let threw = self.graph.add("threw", PURE, &[world]);
            self.jump_if(Target::Throw, threw);
        }
        world
    }

    pub(crate) fn jump_if(&mut self, target: Target, condition: Vertex) {
        if let Some(state) = self.state.clone() {
            self.work += state.len();
            self.jumps.push(Jump { target, condition, state });
        }
    }

    pub(crate) fn jump(&mut self, target: Target) {
        self.jump_if(target, TRUE);
        self.state = None;
    }

    pub(crate) fn mark(&self) -> Mark {
        Mark { jumps: self.jumps.len(), control: self.control }
    }

    /// What follows runs if the code since `mark` was entered, and took no jump that is still pending.
    pub(crate) fn settle(&mut self, mark: Mark) {
        self.work += self.jumps.len() - mark.jumps;
        self.control = self.jumps[mark.jumps..].iter().fold(mark.control, |control, jump| {
            let stays = self.graph.not(jump.condition);
            self.graph.add("when", CONTROL, &[control, stays])
        });
    }

    fn join_writers(&mut self, a: Writers, b: Writers) -> Writers {
        if a == b {
            return a;
        }
        self.joins.push([a, b]);
        Writers::Join(self.joins.len() as u32 - 1)
    }

    fn merge(&mut self, condition: Vertex, then: Option<&State>, otherwise: Option<State>) -> Option<State> {
        let (Some(then), Some(otherwise)) = (then, &otherwise) else { return otherwise.or_else(|| then.cloned()) };
        self.work += then.len();
        let merge = |variable: usize| match [then, otherwise].map(|state| state.get(variable).copied().unwrap_or(UNSET))
        {
            [a, b] if a == b => a,
            [a, b] => (self.graph.select(condition, a.0, b.0), self.join_writers(a.1, b.1)),
        };
        Some((0..then.len().max(otherwise.len())).map(merge).collect())
    }

    /// Starts the arm that runs if `condition` holds.
    pub(crate) fn fork(&mut self, condition: Vertex) -> Fork {
        let fork = Fork { condition, mark: self.mark(), waiting: self.state.clone() };
        self.control = self.graph.add("when", CONTROL, &[self.control, condition]);
        fork
    }

    fn end_arm(&mut self, fork: &Fork) {
        self.work += self.jumps.len() - fork.mark.jumps;
        for jump in &mut self.jumps[fork.mark.jumps..] {
            jump.condition = self.graph.select(fork.condition, jump.condition, FALSE);
        }
        self.control = fork.mark.control;
    }

    /// Ends the first arm, and starts the other.
    pub(crate) fn otherwise(&mut self, fork: Fork) -> Fork {
        self.end_arm(&fork);
        let (first, condition) = (std::mem::replace(&mut self.state, fork.waiting), self.graph.not(fork.condition));
        Fork { waiting: first, ..self.fork(condition) }
    }

    /// Ends an arm, and merges it with the one that waits.
    pub(crate) fn join(&mut self, fork: Fork) {
        self.end_arm(&fork);
        let arm = self.state.take();
        self.state = self.merge(fork.condition, arm.as_ref(), fork.waiting);
    }

    fn merge_all(&mut self, jumps: &[Jump], end: Option<State>) -> Option<State> {
        jumps.iter().rev().fold(end, |later, jump| self.merge(jump.condition, Some(&jump.state), later))
    }

    /// Takes out the jumps to `target`. Returns when one of them is taken, if no other is, and the state then.
    fn take(&mut self, mark: Mark, target: Target) -> (Vertex, Option<State>) {
        let (mut any, mut taken) = (FALSE, Vec::new());
        self.work += self.jumps.len() - mark.jumps;
        for mut jump in self.jumps.split_off(mark.jumps) {
            if jump.target == target {
                any = self.graph.select(any, TRUE, jump.condition);
                taken.push(jump);
            } else {
                jump.condition = self.graph.select(any, FALSE, jump.condition);
                self.jumps.push(jump);
            }
        }
        (any, self.merge_all(&taken, None))
    }

    /// The jumps to `target` land here.
    pub(crate) fn land(&mut self, mark: Mark, target: Target) {
        let ((any, landed), end) = (self.take(mark, target), self.state.take());
        self.state = self.merge(any, landed.as_ref(), end);
        self.settle(mark);
    }

    pub(crate) fn begin_try(&mut self) -> Mark {
        self.step("try", &[]);
        self.guards += 1;
        self.mark()
    }

    /// Ends a `try` block, and starts the arm in which it has thrown. `entry` serves if it cannot.
    pub(crate) fn begin_handlers(&mut self, mark: Mark, entry: Option<State>) -> Fork {
        self.guards -= 1;
        self.control = mark.control;
        let (threw, state) = self.take(mark, Target::Throw);
        let fork = self.fork(threw);
        self.state = state.or(entry);
        fork
    }

    /// Ends a `try` block, and starts code that runs however it ended.
    pub(crate) fn begin_cleanup(&mut self, mark: Mark) -> Cleanup {
        self.guards -= 1;
        self.control = mark.control;
        let (jumps, end) = (self.jumps.split_off(mark.jumps), self.state.take());
        let had_end = end.is_some();
        self.state = self.merge_all(&jumps, end);
        let saved = [self.world(), self.get(RESULT).0];
        self.step("finally", &[]);
        Cleanup { jumps, had_end, saved }
    }

    pub(crate) fn end_cleanup(&mut self, Cleanup { jumps, had_end, saved }: Cleanup) {
        self.step("resume", &[saved[WORLD]]);
        self.set(RESULT, saved[RESULT], Writers::None);
        jumps.iter().for_each(|jump| self.jump_if(jump.target, jump.condition));
        self.state.take_if(|_| !had_end);
    }

    /// The φ at a loop's entry: `first`, and in each later iteration its last operand.
    fn entry(&mut self, first: Vertex) -> Vertex {
        let level = self.graph.number(self.loops as usize);
        let entry = self.graph.distinct("enter", PURE, &[level, first, first]);
        self.graph.at_depth(entry, self.loops)
    }

    /// Starts a loop that may assign these variables.
    pub(crate) fn begin_loop(&mut self, assigned: impl Iterator<Item = usize>) -> Loop {
        self.loops += 1;
        let (outside, epoch, mut entries) = (self.mark(), self.epoch, Vec::new());
        for variable in assigned.chain([WORLD]) {
            let (first, writers) = self.get(variable);
            self.joins.push([writers; 2]);
            let (entry, writers) = (self.entry(first), Writers::Join(self.joins.len() as u32 - 1));
            self.set(variable, entry, writers);
            entries.push((variable, entry, writers));
        }
        self.epoch = self.entry(epoch);
        self.control = self.graph.distinct("loop", CONTROL, &[self.control, FALSE]);
        Loop { body: self.mark(), outside, epoch, entries }
    }

    /// Ends the body. Every jump that is still pending leaves the loop, with the values of the first iteration that takes one.
    pub(crate) fn end_loop(&mut self, Loop { body, outside, epoch, entries }: Loop) {
        // A loop without an exit still has its effects.
        if self.jumps.len() == body.jumps {
            self.jump_if(Target::Return, FALSE);
        }
        for (variable, entry, joined) in entries {
            let (next, writers) = self.get(variable);
            self.graph.close(entry, next);
            if let Writers::Join(index) = joined {
                self.joins[index as usize][1] = writers;
            }
        }
        let (graph, jumps) = (&mut *self.graph, &mut self.jumps[body.jumps..]);
        let ends = jumps.iter().fold(FALSE, |any, jump| graph.select(any, TRUE, jump.condition));
        graph.close(body.control, ends);
        let level = graph.number(self.loops as usize);
        // The world always depends on the loop's entry, so whether the loop ends is part of it.
        let mut exit = |value: &mut Vertex| {
            if graph.depth(*value) >= self.loops {
                let exit = graph.add("exit", PURE, &[level, ends, *value]);
                *value = graph.at_depth(exit, self.loops - 1);
            }
        };
        for jump in jumps {
            jump.condition = if ends == FALSE { TRUE } else { jump.condition };
            exit(&mut jump.condition);
            jump.state.iter_mut().for_each(|variable| exit(&mut variable.0));
            self.work += jump.state.len();
        }
        (self.state, self.control, self.epoch, self.loops) = (None, outside.control, epoch, self.loops - 1);
    }

    /// Starts a method or a lambda, whose world on entry is `world`.
    pub(crate) fn begin_function(&mut self, world: Vertex) -> Function {
        let guards = std::mem::take(&mut self.guards);
        let outer = Function { state: self.state.clone(), mark: self.mark(), epoch: self.epoch, guards };
        self.set(WORLD, world, Writers::None);
        self.set(RESULT, UNDEFINED, Writers::None);
        (self.epoch, self.control) = (world, self.graph.add("when", CONTROL, &[self.control, world]));
        outer
    }

    /// Returns its last world and its result.
    pub(crate) fn end_function(&mut self, outer: Function) -> [Vertex; 2] {
        let (jumps, end) = (self.jumps.split_off(outer.mark.jumps), self.state.take());
        self.state = self.merge_all(&jumps, end);
        let outcome = [self.world(), self.get(RESULT).0];
        (self.state, self.control, self.epoch, self.guards) =
            (outer.state, outer.mark.control, outer.epoch, outer.guards);
        outcome
    }
}
