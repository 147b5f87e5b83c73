//! Which of the methods that only one side has a declaration calls, by itself or through others of them.

use std::cell::OnceCell;

use hashbrown::HashMap;
use treering_dag::{Node, Role};
use treering_diff::{blocks, called_name, name_of, parameter_count, parameters};

use super::heads::is_function;
use super::side::Side;

/// The most new methods that are looked into for one caller.
const CALLEES: usize = 64;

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

/// A lone method that a caller leads to.
pub(super) struct Reached {
    pub callee: usize,
    /// Whether the caller did not make that call before.
    pub is_new: bool,
    /// Whether the caller calls it itself.
    pub is_direct: bool,
}

/// What a call needs to know of a method.
struct Head {
    parameters: usize,
    /// Whether its last parameter takes any number of arguments.
    is_open: bool,
    /// Whether it or a type around it is private.
    is_private: bool,
    owner: Option<usize>,
}

impl Head {
    /// How many arguments a call has too many or too few.
    fn misfit(&self, count: usize) -> usize {
        if self.is_open { self.parameters.saturating_sub(count + 1) } else { self.parameters.abs_diff(count) }
    }
}

/// What is worked out for a lone method, when it is first needed.
#[derive(Default)]
struct Known<'d> {
    head: OnceCell<Head>,
    /// Each call that it makes, with a method that this may go to.
    onward: OnceCell<Vec<(Call<'d>, usize)>>,
}

pub(super) struct Reach<'s, 'a, 'd, S, T> {
    side: &'s Side<'a, 'd, S, T>,
    by_name: HashMap<&'d [u8], Vec<usize>>,
    known: HashMap<usize, Known<'d>>,
}

impl<'s, 'a, 'd, S: Ord, T: Ord> Reach<'s, 'a, 'd, S, T> {
    pub(super) fn new(side: &'s Side<'a, 'd, S, T>) -> Self {
        let (mut by_name, mut known): (HashMap<_, Vec<_>>, _) = (HashMap::new(), HashMap::new());
        for &at in side.lone.iter().filter(|&&at| is_function(side.role(at)) && side.is_named(at)) {
            if blocks(side.node(at)).next().is_some() && !side.outline.all[at].is_local {
                let name = if side.role(at) == Role::Constructor { b"" } else { side.outline.simple_name(at) };
                by_name.entry(name.rsplit(|byte| b".:".contains(byte)).next().unwrap_or(name)).or_default().push(at);
                known.insert(at, Known::default());
            }
        }
        Self { side, by_name, known }
    }

    /// The lone methods.
    pub(super) fn all(&self) -> impl Iterator<Item = usize> {
        self.known.keys().copied()
    }

    fn head(&self, method: usize) -> &Head {
        let (side, node) = (self.side, self.side.node(method));
        let is_open = |text: Vec<u8>| text.starts_with(b"*") || text.windows(3).any(|part| part == b"...");
        self.known[&method].head.get_or_init(|| Head {
            parameters: parameter_count(node),
            is_open: parameters(node).last().map(Node::print).is_some_and(is_open),
            is_private: std::iter::once(method).chain(side.around(method)).any(|at| side.visibility(at) == "private"),
            owner: side.owner(method),
        })
    }

    fn calls(&self, node: Node<'d>) -> Vec<Call<'d>> {
        calls(node, |name| self.by_name.contains_key(name))
    }

    /// The methods that a call may go to: those of its name that come nearest to its number of arguments.
    fn resolve(&self, caller: usize, (name, count): Call<'_>) -> Vec<usize> {
        let (all, owner) = (&self.side.outline.all, self.side.owner(caller));
        let mut ranked = Vec::new();
        for &at in self.by_name.get(name).into_iter().flatten().filter(|&&at| at != caller) {
            let (head, is_far) = (self.head(at), all[at].root != all[caller].root);
            let misfit = count.map_or(0, |count| head.misfit(count));
            // Fewer arguments may do, where parameters have defaults.
            let has_too_many = misfit > 0 && count > Some(head.parameters);
            if !(has_too_many || (is_far && head.is_private)) {
                ranked.push(((misfit, head.owner != owner, is_far), at));
            }
        }
        let best = ranked.iter().map(|one| one.0).min();
        ranked.into_iter().filter(|one| Some(one.0) == best).map(|one| one.1).take(4).collect()
    }

    fn resolve_all(&self, caller: usize, made: &[Call<'d>]) -> Vec<(Call<'d>, usize)> {
        let distinct = made.chunk_by(|a, b| a == b).map(|same| same[0]);
        distinct.flat_map(|call| self.resolve(caller, call).into_iter().map(move |callee| (call, callee))).collect()
    }

    /// The lone methods that `caller` leads to, the nearest first. `former` is what it is on the other side.
    pub(super) fn from(&self, caller: usize, former: Node<'d>) -> Vec<Reached> {
        let made = if self.known.is_empty() { Vec::new() } else { self.calls(self.side.node(caller)) };
        if made.is_empty() {
            return Vec::new();
        }
        let earlier = self.calls(former);
        let count = |all: &[Call<'_>], call: Call<'_>| all.iter().filter(|&&own| own == call).count();
        let mut reached: Vec<Reached> = Vec::new();
        let add = |reached: &mut Vec<Reached>, one: Reached| {
            if reached.len() < CALLEES && reached.iter().all(|known| known.callee != one.callee) {
                reached.push(one);
            }
        };
        for (call, callee) in self.resolve_all(caller, &made) {
            add(&mut reached, Reached { callee, is_new: count(&made, call) > count(&earlier, call), is_direct: true });
        }
        for at in 0..CALLEES {
            let Some(&Reached { callee: outer, is_new, .. }) = reached.get(at) else { break };
            let onward = || self.resolve_all(outer, &self.calls(self.side.node(outer)));
            for &(call, callee) in self.known[&outer].onward.get_or_init(onward) {
                add(&mut reached, Reached { callee, is_new: is_new && count(&earlier, call) == 0, is_direct: false });
            }
        }
        reached
    }
}
