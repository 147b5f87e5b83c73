//! Extracted and inlined methods. One is the other, read backward.

use std::cell::OnceCell;

use hashbrown::HashMap;
use treering_dag::{Node, Role, SyntaxId};
use treering_diff::{Change, blocks, called_name, name_of, parameter_count, parameters};

use super::RefactoringType::*;
use super::findings::Findings;
use super::heads::is_function;
use super::locals::statement_around;
use super::side::Side;
use super::tokens::Tokens;

/// The most new methods that are looked into for one caller.
const CALLEES: usize = 64;

/// Each as an old declaration and a new one.
pub(super) struct Extractions {
    pub extracted: Vec<(usize, usize)>,
    pub inlined: Vec<(usize, usize)>,
}

/// A call's name, and the number of its arguments unless the function is only named. One constructor calls another with no name.
type Call<'d> = (&'d [u8], Option<usize>);

fn calls<'d>(node: Node<'d>, is_wanted: impl Fn(&[u8]) -> bool) -> Vec<Call<'d>> {
    let (mut found, mut stack) = (Vec::new(), vec![node]);
    while let Some(outer) = stack.pop() {
        let mut before = None;
        for child in outer.children() {
            let name = match (child.role(), outer.role()) {
                (Role::Arguments, role) if role.is_statement() => Some(&b""[..]),
                (Role::Arguments, _) => {
                    before.and_then(|callee: Node<'d>| called_name(callee).or(name_of(callee).map(Node::raw_label)))
                }
                _ => None,
            };
            let count = || child.children().filter(|argument| argument.role() != Role::Comment).count();
            found.extend(name.filter(|name| is_wanted(name)).map(|name| (name, Some(count()))));
            let is_passed = child.role() == Role::Name
                && (outer.role() == Role::Arguments || (before.is_some() && outer.info().name.ends_with("reference")));
            found.extend((is_passed && is_wanted(child.raw_label())).then_some((child.raw_label(), None)));
            stack.extend((child.size() > 1).then_some(child));
            before = Some(child);
        }
    }
    found.sort_unstable();
    found
}

/// How many arguments a call has too many or too few.
fn misfit(function: Node<'_>, count: usize) -> usize {
    let is_open = |last: Node<'_>| last.print().starts_with(b"*") || last.print().windows(3).any(|part| part == b"...");
    let own = parameter_count(function);
    if parameters(function).last().is_some_and(is_open) { own.saturating_sub(count + 1) } else { own.abs_diff(count) }
}

/// The names of a function's parameters and variables.
fn own_names(function: Node<'_>) -> Vec<SyntaxId> {
    let locals = function.walk().filter(|part| part.role() == Role::Declarator);
    parameters(function).chain(locals).filter_map(name_of).map(Node::syntax).collect()
}

/// The search in one direction: `before` has the code in its place, and `after` has it in a method of its own.
struct Search<'s, 'a, 'd, S, T> {
    before: &'s Side<'a, 'd, S, T>,
    after: &'s Side<'a, 'd, T, S>,
    /// The methods that only `after` has.
    lone: HashMap<&'d [u8], Vec<usize>>,
    /// The tokens of those, without the names of their parameters and variables.
    bodies: HashMap<usize, OnceCell<Tokens>>,
}

impl<'s, 'a, 'd, S: Ord, T: Ord> Search<'s, 'a, 'd, S, T> {
    fn new(before: &'s Side<'a, 'd, S, T>, after: &'s Side<'a, 'd, T, S>) -> Self {
        let (mut lone, mut bodies): (HashMap<_, Vec<_>>, _) = (HashMap::new(), HashMap::new());
        for &at in after.lone.iter().filter(|&&at| is_function(after.role(at)) && after.is_named(at)) {
            let name = after.outline.simple_name(at);
            if blocks(after.node(at)).next().is_some() && !after.outline.all[at].is_local {
                let name = if after.role(at) == Role::Constructor {
                    b""
                } else {
                    name.rsplit(|byte| b".:".contains(byte)).next().unwrap_or(name)
                };
                lone.entry(name).or_default().push(at);
                bodies.insert(at, OnceCell::new());
            }
        }
        Self { before, after, lone, bodies }
    }

    fn body(&self, callee: usize) -> &Tokens {
        self.bodies[&callee].get_or_init(|| {
            let node = self.after.node(callee);
            let names = own_names(node);
            let mut tokens = Tokens::of(blocks(node), |_| true);
            tokens.retain(|token| !names.contains(&token));
            tokens
        })
    }

    /// The methods that a call may go to: those of its name that come nearest to its number of arguments.
    fn resolve(&self, caller: usize, (name, count): Call<'_>) -> Vec<usize> {
        let after = self.after;
        let rank = |at: usize| {
            let is_far = after.outline.all[at].root != after.outline.all[caller].root;
            (count.map_or(0, |count| misfit(after.node(at), count)), after.owner(at) != after.owner(caller), is_far)
        };
        let is_hidden = |at: usize| {
            after.outline.all[at].root != after.outline.all[caller].root
                && std::iter::once(at).chain(after.around(at)).any(|own| after.visibility(own) == "private")
        };
        // Fewer arguments may do, where parameters have defaults.
        let takes = |at: usize| {
            count.is_none_or(|count| count <= parameter_count(after.node(at)) || misfit(after.node(at), count) == 0)
        };
        let named = self
            .lone
            .get(name)
            .into_iter()
            .flatten()
            .copied()
            .filter(|&at| at != caller && !is_hidden(at) && takes(at));
        let best = named.clone().map(rank).min();
        named.filter(|&at| Some(rank(at)) == best).take(4).collect()
    }

    /// How many of a callee's statements came from a declaration, and how many it has.
    fn statements_from(&self, source: usize, callee: usize) -> (usize, usize) {
        let (view, origin) = (self.after.view, self.before.place(source));
        let (mut stack, mut taken, mut all) = (vec![(self.after.place(callee), false)], 0, 0);
        while let Some((place, is_copy)) = stack.pop() {
            let node = view.node(place);
            let is_item = node.role().is_statement()
                || (view.parent(place).is_some_and(|up| view.role(up) == Role::Block) && !node.role().is_attached());
            let from = self.after.all_partners(place).find(|&at| self.before.view.contains(origin, at));
            all += usize::from(is_item);
            taken += usize::from(is_item && (is_copy || from.is_some()));
            if node.holds_block() {
                let is_copy = is_copy || from.is_some_and(|at| self.before.view.syntax(at) == node.syntax());
                stack.extend(view.children(place).map(|child| (child, is_copy)));
            }
        }
        (taken, all)
    }

    /// The tokens that the statements which call a method have lost, if any of those was there before.
    fn lost_at_calls(&self, caller: usize, callee: usize) -> Option<Tokens> {
        let (view, name) = (self.after.view, self.after.outline.simple_name(callee));
        let calls = view.subtree(self.after.place(caller)).filter(|&at| view.node(at).raw_label() == name);
        let pairs =
            calls.filter_map(|at| statement_around(view, at)).filter_map(|own| Some((own, self.after.partner(own)?)));
        let lost = |(own, former)| {
            let now = Tokens::of([view.node(own)], |part| !part.role().is_list() && part.raw_label() != name);
            Tokens::of_head(self.before.view.node(former)).without(&now)
        };
        pairs.map(lost).max_by_key(|lost| self.body(callee).shared(lost))
    }

    /// The lone methods that hold code which `source` had, and that `caller` reaches.
    fn callees(&self, source: usize, caller: usize) -> Vec<usize> {
        let is_lone = |name: &[u8]| self.lone.contains_key(name);
        let mut made = calls(self.after.node(caller), is_lone);
        if made.is_empty() {
            return Vec::new();
        }
        let earlier = calls(self.before.node(source), is_lone);
        let count = |all: &[Call<'_>], call: Call<'_>| all.iter().filter(|&&own| own == call).count();
        let is_new = Vec::from_iter(made.iter().map(|&call| count(&made, call) > count(&earlier, call)));
        let mut reached: Vec<Reached> = Vec::new();
        for (call, is_new) in made.drain(..).zip(is_new) {
            for callee in self.resolve(caller, call) {
                if reached.iter().all(|known| known.callee != callee) {
                    reached.push(Reached { callee, is_new, is_direct: true });
                }
            }
        }
        for at in 0..CALLEES {
            let Some(&Reached { callee: outer, is_new, .. }) = reached.get(at) else { break };
            for call in calls(self.after.node(outer), is_lone) {
                for callee in self.resolve(outer, call) {
                    if reached.iter().all(|known| known.callee != callee) {
                        reached.push(Reached {
                            callee,
                            is_new: is_new && count(&earlier, call) == 0,
                            is_direct: false,
                        });
                    }
                }
            }
        }
        // A method that wraps a namesake holds that name, although the caller still has it.
        let is_code = |node: Node<'_>| {
            !(node.role() == Role::Name
                && reached.iter().any(|one| self.after.outline.simple_name(one.callee) == node.raw_label()))
        };
        let lost = Tokens::of(blocks(self.before.node(source)), |_| true)
            .without(&Tokens::of(blocks(self.after.node(caller)), is_code));
        reached
            .iter()
            .take(CALLEES)
            .filter(|one| self.holds_code(source, caller, one, &lost))
            .map(|one| one.callee)
            .collect()
    }

    /// Whether all that is left of `source` is a call to a method of its former shape, as when it is deprecated.
    fn only_forwards(&self, source: usize, caller: usize, callee: usize) -> bool {
        let shapes = |node| Vec::from_iter(blocks(node).map(Node::shape));
        let (before, after) = (shapes(self.before.node(source)), self.after.node(caller));
        blocks(after).all(|block| block.child_count() == 1)
            && before != shapes(after)
            && before == shapes(self.after.node(callee))
    }

    /// Whether most of what the source lost is in a method, whatever else that has.
    fn took_most(&self, callee: usize, lost: &Tokens) -> bool {
        let (mut gone, names) = (lost.clone(), own_names(self.after.node(callee)));
        gone.retain(|token| !names.contains(&token));
        gone.len() >= 4 && 10 * self.body(callee).shared(&gone) >= 7 * gone.len()
    }

    /// Whether a method holds code of `source`, which lost the tokens `lost` in becoming `caller`.
    fn holds_code(&self, source: usize, caller: usize, one: &Reached, lost: &Tokens) -> bool {
        let (body, (taken, all)) = (self.body(one.callee), self.statements_from(source, one.callee));
        let share_of = |tokens: &Tokens| body.shared(tokens) as f64 / body.len().max(1) as f64;
        let share = share_of(lost);
        if taken > 0 && (share >= 0.3 || 2 * taken >= all) {
            return true;
        }
        if !one.is_direct {
            return false;
        }
        // With no statement to show for it, the code must have gone where the call came.
        let replaced = self.lost_at_calls(caller, one.callee);
        let in_place = replaced.as_ref().map_or(0.0, share_of);
        // A helper may hold the code that its call replaced among much else.
        let is_held = replaced.is_some_and(|code| body.shared(&code) >= 2 && 5 * body.shared(&code) >= 4 * code.len());
        // A method in another file, or one that was called before, needs more to speak for it.
        let is_near = self.after.outline.all[one.callee].root == self.after.outline.all[caller].root;
        match (is_near, one.is_new) {
            (true, true) => {
                is_held
                    || self.only_forwards(source, caller, one.callee)
                    || share >= 0.45
                    || (share >= 0.3 && (all > 1 || in_place > 0.0))
            }
            (true, false) => is_held || (share > 0.0 && in_place >= 0.8),
            (false, true) => {
                self.took_most(one.callee, lost)
                    || (share >= 0.8 && body.len() >= 4)
                    || (share > 0.0 && body.len() >= 2 && in_place >= 0.6)
            }
            (false, false) => false,
        }
    }
}

/// A lone method that a caller leads to.
struct Reached {
    callee: usize,
    /// Whether the caller did not make that call before.
    is_new: bool,
    /// Whether the caller calls it itself.
    is_direct: bool,
}

pub(super) fn find(found: &mut Findings<'_, '_>) -> Extractions {
    let (forward, backward) = (Search::new(&found.old, &found.new), Search::new(&found.new, &found.old));
    let (mut extracted, mut inlined, mut list) = (Vec::new(), Vec::new(), Vec::new());
    // An anonymous class's method counts as a part of the code around it.
    let is_source = |j: usize| {
        (is_function(found.new.role(j))
            && !(found.new.outline.all[j].is_local && found.new.around(j).any(|at| is_function(found.new.role(at)))))
            || found.new.role(j) == Role::Initializer
    };
    for kept in found.kept.iter().filter(|kept| kept.changes.has(Change::Body) && is_source(kept.new)) {
        if !forward.lone.is_empty() {
            for j in forward.callees(kept.old, kept.new) {
                // What goes into the constructor of a supertype is pulled up.
                if found.new.role(j) == Role::Constructor && !found.have_one_home(kept.old, j) {
                    continue;
                }
                list.push((
                    if found.have_one_home(kept.old, j) { ExtractMethod } else { ExtractAndMoveMethod },
                    kept.old,
                    j,
                ));
                extracted.push((kept.old, j));
            }
        }
        if !backward.lone.is_empty() {
            for i in backward.callees(kept.new, kept.old) {
                list.push((
                    if found.have_one_home(i, kept.new) { InlineMethod } else { MoveAndInlineMethod },
                    i,
                    kept.new,
                ));
                inlined.push((i, kept.new));
            }
        }
    }
    for (kind, i, j) in list {
        found.add(kind, i, j);
    }
    Extractions { extracted, inlined }
}
