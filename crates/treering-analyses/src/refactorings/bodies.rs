//! The changed statements of one version of a member, and what each differs in from its other version.

use std::cell::OnceCell;

use treering_code::{Access, Call, Code};
use treering_dag::{Node, Place, Role, View};
use treering_syntax::{Construct, Meant, Part, Tag};

use super::side::Side;
use super::tokens::{Token, Tokens, is_apart};

fn is_item<S>(view: &View<'_, S>, place: Place<S>) -> bool {
    let role = view.role(place);
    role.is_statement()
        || role.is_declaration()
        || role == Role::Clause
        || (!role.is_attached() && view.parent(place).is_some_and(|up| view.role(up) == Role::Block))
}

/// The innermost statement, clause or declaration around a node.
pub(super) fn statement_around<S>(view: &View<'_, S>, place: Place<S>) -> Option<Place<S>> {
    std::iter::once(place).chain(view.ancestors(place)).find(|&at| is_item(view, at))
}

/// Whether a name stands after a dot, or is the key of an entry or an argument.
pub(super) fn is_member_name<S>(view: &View<'_, S>, name: Place<S>) -> bool {
    let Some(outer) = view.parent(name).map(|above| Code::at(view, above)) else { return false };
    let is_it = |part: Code<'_>| part.place == name.0;
    let has_receiver = || outer.part(Part::Receiver).is_some();
    match outer.construct() {
        Some(Construct::Member) => Access::of(outer).is_some_and(|access| is_it(access.name)),
        Some(Construct::Call) => Call::of(outer).is_some_and(|call| is_it(call.callee)) && has_receiver(),
        Some(Construct::Keyword) => outer.part(Part::Key).is_some_and(is_it),
        _ => view.node(name).is(Tag::MemberName),
    }
}

/// A statement whose head differs from that of its partner.
pub(super) struct Rewrite<S, T> {
    pub own: Place<S>,
    pub other: Place<T>,
    /// The tokens that only this version has.
    pub has: Tokens,
    /// Those that only the other has.
    pub lacks: Tokens,
    /// The same two for the names that may be variables.
    names: OnceCell<[Tokens; 2]>,
}

/// A member, with the methods that only its side has and that hold some of the other version's code.
pub(super) struct Body<'s, 'a, 'd, S, T> {
    pub side: &'s Side<'a, 'd, S, T>,
    /// The member first.
    pub members: Vec<usize>,
    /// Their nodes that are not the same on the other side, each before those in it. A declaration inside them is left out.
    pub changed: Vec<Code<'d>>,
    other: &'a View<'d, T>,
    rewrites: OnceCell<Vec<Rewrite<S, T>>>,
}

impl<'s, 'a, 'd, S: Ord, T: Ord> Body<'s, 'a, 'd, S, T> {
    pub(super) fn new(side: &'s Side<'a, 'd, S, T>, other: &'a View<'d, T>, members: Vec<usize>) -> Self {
        let differs = |code: Code<'_>| {
            let is_same = || side.partner(Place::new(code.place)).is_some_and(|to| other.syntax(to) == code.syntax());
            code.size() > 1 && !code.role().is_declaration() && !is_same()
        };
        let changed = members.iter().flat_map(|&member| side.code(member).walk_in(differs)).collect();
        Self { side, members, changed, other, rewrites: OnceCell::new() }
    }

    /// The statements among the changed nodes.
    pub(super) fn statements(&self) -> impl Iterator<Item = Place<S>> {
        self.changed.iter().map(|code| Place::new(code.place)).filter(|&at| is_item(self.side.view, at))
    }

    /// Whether a node has no partner.
    pub(super) fn is_lone(&self, code: Code<'_>) -> bool {
        self.side.all_partners(Place::new(code.place)).next().is_none()
    }

    /// Whether a statement has one name less in its other version, and another more. Names of members do not count.
    pub(super) fn swaps(&self, rewrite: &Rewrite<S, T>, own: Token, other: Token) -> bool {
        fn names<S>(view: &View<'_, S>, statement: Place<S>) -> Tokens {
            let head = Code::at(view, statement).walk_in(|part| !is_apart(part.node));
            let leaves = head.filter(|leaf| leaf.size() == 1 && !is_member_name(view, Place::new(leaf.place)));
            Tokens::of(leaves.map(|leaf| leaf.node), |_| true)
        }
        let [has, lacks] = rewrite.names.get_or_init(|| {
            let [a, b] = [names(self.side.view, rewrite.own), names(self.other, rewrite.other)];
            [a.without(&b), b.without(&a)]
        });
        has.count(own) > 0 && lacks.count(other) > 0
    }

    pub(super) fn rewrites(&self) -> &[Rewrite<S, T>] {
        self.rewrites.get_or_init(|| {
            let (view, mut all) = (self.side.view, Vec::new());
            for (own, other) in self.statements().flat_map(|at| self.side.all_partners(at).map(move |to| (at, to))) {
                let [a, b] = [view.node(own), self.other.node(other)];
                let head = |node: Node<'d>| node.children().filter(|&part| !is_apart(part)).map(|part| part.syntax());
                if !head(a).eq(head(b)) {
                    let [a, b] = [a, b].map(Tokens::of_head);
                    all.push(Rewrite { own, other, has: a.without(&b), lacks: b.without(&a), names: OnceCell::new() });
                }
            }
            all
        })
    }
}
