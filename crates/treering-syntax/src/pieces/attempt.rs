//! Gets the grammar's tree of one piece: as it stands, repaired, or with its error.

use std::ops::Range;
use std::sync::Arc;

use super::known::Within;
use super::lines::Body;
use super::reader::{Context, Reader, Reading};
use super::shell::{Attempt, Shell};
use super::split::Piece;
use crate::grammar::Grammar;
use crate::piece_facts::Blocks;
use crate::tree::{Node, Tree};

/// How often a piece is parsed again because a body proves to be no list.
const ROUNDS: usize = 4;
/// The tree of a longer shell is not kept.
const SHELL_BYTES: usize = 400;

impl<'a> Reader<'a> {
    /// The outermost bodies in some text that the grammar need not see.
    pub(super) fn bodies_in(&self, text: Range<usize>) -> Vec<&'a Body> {
        let mut found = Vec::from_iter(self.scan.bodies_in(text));
        // Without its directives, a branch is just more items of the list around it.
        let has_branches = matches!(self.with.facts.blocks, Blocks::Directives(_));
        while has_branches && found.iter().any(|body| !body.has_braces) {
            for body in std::mem::take(&mut found) {
                if body.has_braces { found.push(body) } else { found.extend(self.scan.bodies_in(body.text.clone())) }
            }
        }
        found
    }

    /// Parses a piece until each body that is left out is a list. If no try is sound, it gives the first.
    pub(super) fn attempt(
        &self,
        piece: &Piece,
        mut bodies: Vec<&'a Body>,
        context: Context,
        is_joined: bool,
    ) -> Option<Attempt<'a>> {
        let facts = self.with.facts;
        let list = piece.is_code.then(|| &facts.lists[usize::from(context.list)]);
        let lead = facts.prologue.filter(|_| piece.text.start >= self.scan.prologue).map_or("", |own| own.stand_in);
        let mut round = 0;
        loop {
            let attempt = self.best(
                Shell::new(self.shown, &piece.text, &bodies, facts, (lead, list)),
                bodies,
                context,
                is_joined,
            )?;
            let lists = self.lists_of(&attempt, context);
            let is_list = |at: usize| lists[at].is_some();
            if (0..attempt.bodies.len()).all(is_list) || !attempt.is_sound() {
                return Some(attempt);
            }
            round += 1;
            bodies = Vec::new();
            for (at, &body) in attempt.bodies.iter().enumerate().filter(|_| round < ROUNDS) {
                match is_list(at) {
                    true => bodies.push(body),
                    false => bodies.extend(self.bodies_in(body.text.clone())),
                }
            }
        }
    }

    /// For each body, the index in the table of the list that it proves to be.
    pub(super) fn lists_of(&self, attempt: &Attempt<'_>, context: Context) -> Vec<Option<u8>> {
        if attempt.bodies.is_empty() {
            return Vec::new();
        }
        let holders = attempt.shell.holders(&attempt.tree).enumerate();
        holders.map(|(body, holder)| self.list_of(attempt, body, holder?, context)).collect()
    }

    fn list_of(&self, attempt: &Attempt<'_>, body: usize, holder: Node<'_>, context: Context) -> Option<u8> {
        let facts = self.with.facts;
        match (attempt.bodies[body].has_braces, facts.blocks) {
            (false, Blocks::Preprocessor) => {
                // A branch holds what the list around it does.
                let mut around = std::iter::successors(Some(holder), Node::parent).take(8);
                let list = around.find(|node| !node.kind().starts_with("preproc"))?;
                (Some(list) == attempt.shell.list(&attempt.tree))
                    .then_some(context.list)
                    .or_else(|| attempt.grammar.symbol(list.kind_id()).list)
            }
            (false, _) => Some(1),
            (true, _) => {
                let is_fit = |&list: &u8| {
                    self.shown[attempt.bodies[body].text.start - 1] == b'{'
                        || facts.macros.as_ref().is_some_and(|macros| macros.tokens == list)
                };
                attempt.grammar.symbol(holder.kind_id()).list.filter(is_fit)
            }
        }
    }

    /// The first sound parse of a shell: as it is, by the other grammar, or repaired. Else the very first.
    fn best(&self, mut shell: Shell, bodies: Vec<&'a Body>, context: Context, is_joined: bool) -> Option<Attempt<'a>> {
        let Reading { grammar: usual, dialect, facts, .. } = *self.with;
        let dialect = dialect.filter(|_| usual.language.suggests_dialect(&shell.text));
        let (grammar, is_closed) = (dialect.unwrap_or(usual), bodies.iter().all(|body| body.is_closed));
        if self.is_spent.get() && !is_joined {
            return None;
        }
        let other = dialect.filter(|_| is_closed).map(|_| usual);
        let sound = |grammar: &'a Grammar, shell: &Shell| {
            Some((grammar, self.run_sound(grammar, shell).filter(|tree| shell.list(tree).is_some())?))
        };
        if let Some((grammar, tree)) = sound(grammar, &shell).or_else(|| sound(other?, &shell)) {
            return Some(Attempt { grammar, tree, shell, bodies });
        }
        // Joined pieces count only if they are sound as they stand.
        if is_joined {
            return None;
        }
        let (original, own) = (shell.text.clone(), shell.own.clone());
        for stage in (0..=facts.menders.len()).take_while(|_| is_closed) {
            let before = shell.text.clone();
            match stage.checked_sub(1) {
                None => usual.repairs().apply(&mut shell.text[own.clone()]),
                Some(mender) => facts.menders[mender](&mut shell.text[own.clone()]),
            }
            if shell.text != before
                && let Some((grammar, tree)) = sound(grammar, &shell).or_else(|| sound(other?, &shell))
            {
                return Some(Attempt { grammar, tree, shell, bodies });
            }
        }
        // A trial ends at any error, so none is worth recovering from.
        if context.within == Within::Trial {
            return None;
        }
        shell.text = original;
        Some(Attempt { grammar, tree: self.recover(grammar, &shell)?, shell, bodies })
    }

    /// The tree of a shell that parses as it stands. A piece that changed only in its bodies has the shell that it had.
    fn run_sound(&self, grammar: &Grammar, shell: &Shell) -> Option<Arc<Tree>> {
        let run = || grammar.run_sound(&shell.text).map(Arc::new);
        let memory = self.with.memory.filter(|_| !shell.holes.is_empty() && shell.text.len() <= SHELL_BYTES);
        let Some(memory) = memory else { return run() };
        let key = (memory.hash(&shell.text), grammar.token, grammar.is_dialect);
        memory
            .shells
            .get(&key)
            .or_else(|| run().inspect(|tree| memory.shells.put(key, tree.clone(), tree.bytes() + 100)))
    }

    /// What the grammar makes of a shell that has an error.
    fn recover(&self, grammar: &Grammar, shell: &Shell) -> Option<Arc<Tree>> {
        let tree = grammar.run(&shell.text);
        self.is_spent.set(tree.is_none());
        tree.map(Arc::new)
    }
}
