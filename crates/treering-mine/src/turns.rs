//! Keeps the order of a list where it decides a row, while its repositories are mined at once.
//!
//! An entry only ever waits for earlier ones, which have all been started, so no two wait for each other.

use parking_lot::{Condvar, Mutex};

#[derive(PartialEq)]
enum State {
    Unregistered,
    /// It is being mined under this name.
    Mining(String),
    Ended,
}

pub(crate) struct Turns {
    /// Each entry's path or URL.
    given: Vec<String>,
    states: Mutex<Vec<State>>,
    changed: Condvar,
}

/// One entry's place in the order. The entry has ended when this is dropped.
pub(crate) struct Turn<'a> {
    turns: &'a Turns,
    index: usize,
}

impl Turns {
    pub(crate) fn new(given: impl Iterator<Item = String>) -> Self {
        let given = Vec::from_iter(given);
        let states = Vec::from_iter(given.iter().map(|_| State::Unregistered));
        Self { given, states: states.into(), changed: Condvar::new() }
    }

    /// Waits for earlier entries of the same path or URL, since two fetches into one clone may fail.
    pub(crate) fn start(&self, index: usize) -> Turn<'_> {
        let turn = Turn { turns: self, index };
        turn.wait_while_any(|earlier, state| *state != State::Ended && self.given[earlier] == self.given[index]);
        turn
    }
}

impl Turn<'_> {
    /// Waits until each earlier entry has its name, or has failed.
    pub(crate) fn wait_to_register(&self) {
        self.wait_while_any(|_, state| *state == State::Unregistered);
    }

    /// Waits until no earlier entry is being mined under this name.
    pub(crate) fn wait_for(&self, name: &str) {
        self.wait_while_any(|_, state| matches!(state, State::Mining(other) if other == name));
    }

    pub(crate) fn registered(&self, name: &str) {
        self.set(State::Mining(name.into()));
    }

    fn wait_while_any(&self, blocks: impl Fn(usize, &State) -> bool) {
        self.turns.changed.wait_while(&mut self.turns.states.lock(), |states| {
            states[..self.index].iter().enumerate().any(|(earlier, state)| blocks(earlier, state))
        });
    }

    fn set(&self, state: State) {
        self.turns.states.lock()[self.index] = state;
        self.turns.changed.notify_all();
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        self.set(State::Ended);
    }
}
