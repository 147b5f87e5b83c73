//! The changed statements of one version of a member, and what each differs in from its other version.

use std::cell::OnceCell;

use treering_code::Code;
use treering_dag::{Place, Role, View};

use super::side::Side;
use super::tokens::{Tokens, is_apart};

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

/// A statement whose head differs from that of its partner.
pub(super) struct Rewrite<S, T> {
    pub own: Place<S>,
    pub other: Place<T>,
    /// The tokens that only this version has.
    pub has: Tokens,
    /// Those that only the other has.
    pub lacks: Tokens,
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

    pub(super) fn rewrites(&self) -> &[Rewrite<S, T>] {
        self.rewrites.get_or_init(|| {
            let (view, mut all) = (self.side.view, Vec::new());
            for (own, other) in self.statements().flat_map(|at| self.side.all_partners(at).map(move |to| (at, to))) {
                let [a, b] = [view.node(own), self.other.node(other)];
                let head = |node: treering_dag::Node<'d>| node.children().filter(|&part| !is_apart(part)).map(|part| part.syntax());
                if !head(a).eq(head(b)) {
                    let [a, b] = [a, b].map(Tokens::of_head);
                    all.push(Rewrite { own, other, has: a.without(&b), lacks: b.without(&a) });
                }
            }
            all
        })
    }
}
