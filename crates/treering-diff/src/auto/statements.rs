//! A declaration's statements as one list, in the order of the text.
//!
//! Where a statement calls a method that only this side has, that method's statements are listed
//! before it, as if inlined. An extraction then looks like no change at all.

use hashbrown::HashMap;
use treering_dag::{Node, Place, Role, SyntaxId, View};

use super::helpers::Helpers;
use crate::similarity::Bag;
use treering_code::{Code, bound_by, is_own_object, leads_to_body, listed, name_of, parameters, receiver};
use treering_syntax::{Construct, Meant, Part};

/// A statement, or a declaration inside a body. Item 0 is the declaration that owns the list.
pub(super) struct Item<S> {
    pub place: Place<S>,
    pub parent: usize,
    /// The index after its last descendant.
    pub end: usize,
    pub previous: Option<usize>,
    pub next: Option<usize>,
    /// The index of the call through which it is listed.
    pub call: Option<usize>,
    /// Which of its parent's blocks or clauses it stands in.
    pub branch: u32,
}

/// A call of a method whose statements are listed.
pub(super) struct Call<'d, S> {
    /// The method's index in the outline.
    pub callee: usize,
    name: &'d [u8],
    /// The statement that calls, and its index once it is listed.
    statement: Place<S>,
    pub item: usize,
    /// The list of arguments.
    list: Place<S>,
    /// The call through which that statement is listed.
    pub within: Option<usize>,
    /// The argument for each parameter's name.
    arguments: HashMap<SyntaxId, Node<'d>>,
}

pub(super) struct Statements<'v, 'd, S> {
    pub view: &'v View<'d, S>,
    pub items: Vec<Item<S>>,
    pub calls: Vec<Call<'d, S>>,
}

/// Calls are followed until a list has this many items or calls.
const MOST: usize = 2000;

/// Whether a node is an item, given its role and its parent's.
pub(super) fn is_item(role: Role, parent: Role) -> bool {
    match role {
        // Outside a list, as in a type that is written in place, it is a part of that.
        Role::Field => parent.is_list(),
        _ => role.is_statement() || role.is_declaration() || (parent == Role::Block && !role.is_attached()),
    }
}

pub(super) fn is_container(role: Role) -> bool {
    matches!(role, Role::Block | Role::Clause | Role::Members)
}

fn holds_items(node: Node<'_>) -> bool {
    node.holds_block() || node.holds_declaration()
}

/// The statements that both versions of a declaration have, each with whether they have it equally
/// often. One that they have equally often is unchanged, so what is inside it is not listed.
pub(super) type Unchanged = HashMap<SyntaxId, bool>;

/// Whether a node is a function that a declaration names, or the way to one.
fn leads_to_function(node: Node<'_>) -> bool {
    leads_to_body(node) && (node.role() == Role::Function || node.children().any(leads_to_body))
}

pub(super) fn unchanged(old: Node<'_>, new: Node<'_>) -> Unchanged {
    let mut level = [vec![old], vec![new]];
    let mut counts: HashMap<SyntaxId, [u32; 2]> = HashMap::new();
    while level.iter().any(|nodes| !nodes.is_empty()) {
        let inner = |node: &Node<'_>| {
            node.role().is_statement() || matches!(node.role(), Role::Block | Role::Clause) || leads_to_function(*node)
        };
        level = level.map(|nodes| nodes.into_iter().flat_map(Node::children).filter(inner).collect());
        for (side, nodes) in level.iter().enumerate() {
            nodes
                .iter()
                .filter(|node| node.role().is_statement())
                .for_each(|node| counts.entry(node.syntax()).or_default()[side] += 1);
        }
        for nodes in &mut level {
            nodes.retain(|node| {
                node.height() > 1 && counts.get(&node.syntax()).is_none_or(|count| count[0] != count[1])
            });
        }
    }
    counts
        .into_iter()
        .filter(|(_, count)| count[0].min(count[1]) > 0)
        .map(|(id, count)| (id, count[0] == count[1]))
        .collect()
}

/// The nodes of an item that are not in an item inside it, in pre-order. The members of a type are no part of it.
pub(super) fn own_nodes<S>(view: &View<'_, S>, item: Place<S>) -> Vec<Place<S>> {
    let (mut found, mut stack) = (Vec::with_capacity(32), Vec::with_capacity(16));
    stack.push(item);
    while let Some(place) = stack.pop() {
        found.push(place);
        let role = view.role(place);
        stack.extend(view.children(place).rev().filter(|&child| !is_item(view.role(child), role)));
    }
    found
}

/// The places of a declaration's blocks.
pub(super) fn blocks_at<S>(view: &View<'_, S>, declaration: Place<S>) -> impl Iterator<Item = Place<S>> {
    let inward = |&outer: &Place<S>| view.children(outer).rfind(|&child| leads_to_body(view.node(child)));
    let holder = std::iter::successors(Some(declaration), inward).last().unwrap_or(declaration);
    view.children(holder).filter(|&child| view.role(child) == Role::Block)
}

/// The argument for each of a function's parameters, by that one's name. An argument may name its parameter, and the own object is none.
fn bind<'d>(function: Node<'d>, arguments: Node<'d>) -> HashMap<SyntaxId, Node<'d>> {
    let names = parameters(function).skip(usize::from(receiver(function).is_some())).filter_map(name_of);
    let mut names = Vec::from_iter(names.skip_while(|name| is_own_object(name.raw_label())));
    let mut bound = HashMap::new();
    for argument in listed(arguments).map(Code::root) {
        let key = argument.part(Part::Key).filter(|_| argument.construct() == Some(Construct::Keyword));
        let at = names.iter().position(|name| key.is_none_or(|key| key.raw_label() == name.raw_label()));
        let value = key.and_then(|_| argument.part(Part::Value)).unwrap_or(argument);
        bound.extend(at.map(|at| (names.remove(at).syntax(), value.node)));
    }
    bound
}

enum Task<S> {
    /// Look for items at and below a place.
    Visit {
        place: Place<S>,
        branch: u32,
        call: Option<usize>,
        in_expressions: bool,
    },
    /// List an item, its callees having been listed.
    Open {
        place: Place<S>,
        branch: u32,
        call: Option<usize>,
    },
    Close,
}

impl<'v, 'd, S> Statements<'v, 'd, S> {
    /// Lists the statements of `root`. Those in `unchanged` are not searched for lambdas and calls.
    /// `follow` says whether to list one of `callees`, given how often it is listed already.
    pub(super) fn new(
        root: Place<S>,
        unchanged: &Unchanged,
        callees: &Helpers<'_, 'v, 'd, S>,
        follow: impl Fn(usize, usize) -> bool,
    ) -> Self {
        let view = callees.outline.view;
        let mut list = Self { view, items: Vec::with_capacity(16), calls: Vec::new() };
        let (mut open, mut last_child): (Vec<usize>, Vec<Option<usize>>) = (Vec::new(), vec![None]);
        let mut tasks = Vec::with_capacity(32);
        tasks.push(Task::Open { place: root, branch: 0, call: None });
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit { place, branch, call, in_expressions } => {
                    let role = view.role(place);
                    let parent = view.parent(place).map_or(Role::Other, |parent| view.role(parent));
                    if is_item(role, parent) {
                        if callees.stands_apart(place, parent) {
                            continue;
                        }
                        tasks.push(Task::Open { place, branch, call });
                        if !callees.is_empty()
                            && view.node(place).holds_call()
                            && !unchanged.contains_key(&view.syntax(place))
                        {
                            tasks.extend(list.follow_calls(place, branch, call, callees, &follow).into_iter().rev());
                        }
                    } else if is_container(role) || (in_expressions && holds_items(view.node(place))) {
                        tasks.extend(view.children(place).rev().map(|place| Task::Visit {
                            place,
                            branch,
                            call,
                            in_expressions,
                        }));
                    }
                }
                Task::Open { place, branch, call } => {
                    let index = list.items.len();
                    let previous = last_child
                        .last_mut()
                        .and_then(|last| last.replace(index))
                        .filter(|&at| list.items[at].branch == branch);
                    if let Some(at) = previous {
                        list.items[at].next = Some(index);
                    }
                    list.items.push(Item {
                        place,
                        parent: open.last().copied().unwrap_or(0),
                        end: 0,
                        previous,
                        next: None,
                        call,
                        branch,
                    });
                    list.calls
                        .iter_mut()
                        .filter(|made| made.item == 0 && made.statement.0 == place.0)
                        .for_each(|made| made.item = index);
                    open.push(index);
                    last_child.push(None);
                    tasks.push(Task::Close);
                    let node = view.node(place);
                    let may_nest = holds_items(node) || node.children().any(|child| child.role().is_statement());
                    if (call.is_none() && unchanged.get(&node.syntax()) == Some(&true)) || !may_nest {
                        continue;
                    }
                    let in_expressions = !unchanged.contains_key(&view.syntax(place));
                    let flat = is_container(view.role(place));
                    let mut branches = 0..;
                    let children = view.children(place).map(|child| {
                        let counts = is_container(view.role(child)) || view.role(child).is_statement();
                        let branch = if flat || !counts { 0 } else { branches.next().unwrap_or(0) };
                        Task::Visit { place: child, branch, call, in_expressions }
                    });
                    let first = tasks.len();
                    tasks.extend(children);
                    tasks[first..].reverse();
                }
                Task::Close => {
                    let end = list.items.len();
                    if let Some(index) = open.pop() {
                        list.items[index].end = end;
                    }
                    last_child.pop();
                }
            }
        }
        // What follows a callee's last statement is what follows its call.
        for index in (0..list.items.len()).rev() {
            if let (Some(call), Some(next)) = (list.items[index].call, list.items[index].next)
                && list.calls[call].item == next
                && list.only_calls(next)
            {
                list.items[index].next = list.items[next].next;
            }
        }
        list
    }

    /// Whether an item is one call of a listed callee and nothing more, as in `return helper(x);`.
    pub(super) fn only_calls(&self, index: usize) -> bool {
        let place = self.items[index].place;
        self.calls.iter().any(|call| call.item == index && place.0 <= call.list.0 + 2)
    }

    /// The tasks that list the bodies of the methods that a statement calls.
    fn follow_calls(
        &mut self,
        statement: Place<S>,
        branch: u32,
        within: Option<usize>,
        callees: &Helpers<'_, 'v, 'd, S>,
        follow: impl Fn(usize, usize) -> bool,
    ) -> Vec<Task<S>> {
        let view = self.view;
        let mut tasks = Vec::new();
        for arguments in own_nodes(view, statement).into_iter().filter(|&place| view.role(place) == Role::Arguments) {
            for callee in callees.called(arguments, |callee| follow(callee, 0)) {
                let on_the_way = std::iter::successors(within, |&at| self.calls[at].within)
                    .any(|at| self.calls[at].callee == callee);
                if on_the_way
                    || self.calls.len().max(self.items.len()) >= MOST
                    || !follow(callee, self.calls.iter().filter(|call| call.callee == callee).count())
                {
                    continue;
                }
                self.calls.push(Call {
                    callee,
                    name: callees.outline.simple_name(callee),
                    statement,
                    item: 0,
                    list: arguments,
                    within,
                    arguments: bind(callees.outline.node(callee), view.node(arguments)),
                });
                let call = Some(self.calls.len() - 1);
                let bodies = blocks_at(view, callees.outline.all[callee].place);
                tasks.extend(bodies.map(|place| Task::Visit { place, branch, call, in_expressions: true }));
            }
        }
        tasks
    }

    pub(super) fn node(&self, index: usize) -> Node<'d> {
        self.view.node(self.items[index].place)
    }

    /// An item's own leaves.
    pub(super) fn leaves(&self, index: usize) -> impl Iterator<Item = Node<'d>> {
        let mut stack = Vec::with_capacity(16);
        stack.push(self.node(index));
        std::iter::from_fn(move || {
            loop {
                let node = stack.pop()?;
                if node.size() == 1 {
                    return Some(node);
                }
                stack.extend(
                    node.children()
                        .rev()
                        .filter(|child| !is_item(child.role(), node.role()) && !is_container(child.role())),
                );
            }
        })
    }

    /// An item's tokens: as written, then as they would read without a rename, an extracted variable
    /// or an extracted method. `replacements` has the new names and the variables' values.
    pub(super) fn bags(
        &self,
        index: usize,
        leaves: &[Node<'d>],
        replacements: &HashMap<SyntaxId, Node<'d>>,
    ) -> Vec<Bag> {
        let mut bags = vec![Bag::of(leaves.iter().copied())];
        let arguments = self.items[index].call.map(|call| &self.calls[call].arguments);
        for replacements in [Some(replacements), arguments].into_iter().flatten().filter(|known| !known.is_empty()) {
            let own = self.local(index).map(|(name, _)| name.syntax());
            let replacement = |leaf: &Node<'d>| {
                replacements
                    .get(&leaf.syntax())
                    .filter(|other| {
                        other.syntax() != leaf.syntax() && (other.size() == 1 || own != Some(leaf.syntax()))
                    })
                    .copied()
            };
            if leaves.iter().any(|leaf| replacement(leaf).is_some()) {
                let replaced = leaves.iter().flat_map(|leaf| replacement(leaf).unwrap_or(*leaf).walk());
                bags.push(Bag::of(replaced.filter(|node| node.size() == 1)));
            }
        }
        for (call, _) in self.calls.iter().enumerate().filter(|(_, call)| call.item == index && !self.only_calls(index))
        {
            let results = (0..index)
                .rev()
                .take_while(|&at| self.items[at].call.is_some())
                .filter(|&at| self.items[at].call == Some(call) && self.node(at).role() == Role::Jump);
            for result in results.take(8) {
                let outside = leaves.iter().take_while(|leaf| leaf.raw_label() != self.calls[call].name).copied();
                bags.push(Bag::of(outside.chain(self.leaves(result))));
            }
        }
        bags
    }

    /// The local variable that an item declares, with any value.
    fn local(&self, index: usize) -> Option<(Node<'d>, Option<Node<'d>>)> {
        let item = self.node(index);
        if let Some(declarator) = item.children().find(|child| child.role() == Role::Declarator) {
            return Some((name_of(declarator)?, declarator.children().skip(1).next_back()));
        }
        let binding = Code::root(item.children().next().filter(|_| item.child_count() == 1).unwrap_or(item));
        if !matches!(binding.construct(), Some(Construct::Binding | Construct::Assignment)) {
            return None;
        }
        let [bound] = bound_by(binding, false)[..] else { return None };
        Some((bound.name.node, binding.part(Part::Value).map(|value| value.node)))
    }

    /// All the local variables.
    pub(super) fn locals(&self) -> impl Iterator<Item = (Node<'d>, Option<Node<'d>>)> {
        (1..self.items.len()).filter_map(|index| self.local(index))
    }

    pub(super) fn children(&self, index: usize) -> impl Iterator<Item = usize> {
        let end = self.items[index].end;
        std::iter::successors(Some(index + 1).filter(|&at| at < end), move |&at| {
            Some(self.items[at].end).filter(|&at| at < end)
        })
    }

    /// The item's parent, its parent and so on, up to the declaration.
    pub(super) fn ancestors(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(index), |&at| (at != 0).then(|| self.items[at].parent)).skip(1)
    }
}
