//! Finds the declarations of a tree, and what stands above each.

use std::cell::OnceCell;

use treering_dag::{Kind, Node, NodeId, Note, Place, Role, View};

use crate::code::Code;
use crate::views::name_of;

/// A type, method, constructor, field or initializer.
#[derive(Debug)]
pub struct Declaration<S> {
    /// Its node.
    pub place: Place<S>,
    /// The subtree there.
    pub(crate) node: NodeId,
    /// What it declares.
    pub role: Role,
    /// The index of the declaration around it.
    pub parent: Option<usize>,
    /// The place of its file's syntax tree.
    pub root: Place<S>,
    /// Whether it is part of an expression in a body, as the methods of an anonymous class are. The
    /// matcher pairs such a one among the statements around it.
    pub is_local: bool,
    /// The first place of the comments and attributes above it, or else of itself.
    pub(crate) first: u32,
    /// The leaf that names it, once that was looked for.
    pub(crate) name: OnceCell<Option<NodeId>>,
}

/// Whether a node belongs to the code below it. A comment at the end of a line belongs to that line, and a blank line sets
/// apart all but the nearest. `lines` gives the line ends before it, if it has a sibling there, and those after it.
#[inline]
fn belongs(above: Node<'_>, is_nearest: bool, lines: impl FnOnce() -> (Option<u32>, u32)) -> bool {
    let is_near = || {
        let (before, after) = lines();
        before != Some(0) && (after <= 1 || (is_nearest && above.line_breaks() > 0))
    };
    above.role() == Role::Annotation || (above.role() == Role::Comment && is_near() && !above.has(Note::Inside))
}

/// The comments and attributes that belong to a node, nearest first.
pub fn attached<S>(view: &View<'_, S>, place: Place<S>) -> impl Iterator<Item = Place<S>> + Clone {
    let between =
        move |above, below| view.line(below).saturating_sub(view.line(above) + view.node(above).line_breaks());
    let mut next = place;
    view.before(place).take_while(move |&above| {
        let below = std::mem::replace(&mut next, above);
        let lines = || (view.before(above).next().map(|code| between(code, above)), between(above, below));
        belongs(view.node(above), below.0 == place.0, lines)
    })
}

/// A node that may be or hold a declaration.
#[derive(Clone, Copy)]
struct Visit<'d> {
    code: Code<'d>,
    /// The first place of what is attached to it, or else of itself.
    first: u32,
    parent: Option<usize>,
    root: u32,
    /// The roles of the two nodes above it, and the blocks between it and its parent.
    around: [Option<Role>; 2],
    blocks: u32,
    /// Whether only files, types and their lists of members stand above it.
    is_member: bool,
    is_local: bool,
}

impl Visit<'_> {
    /// Whether it stands in an anonymous class, or in an expression of the function that is its parent.
    fn is_in_expression<S>(&self, owner: Option<(&Declaration<S>, Node<'_>)>) -> bool {
        // A factory, or a function around a whole module, defines a type by an object that its own statements build. A test
        // with a title defines none.
        let builds = |function: &Declaration<S>, node| {
            function.parent.is_none()
                && self.blocks == 1
                && name_of(node).is_some_and(|name| Code::root(name).is_name())
        };
        match self.around {
            [Some(Role::Members), outer] => outer == Some(Role::Other),
            [Some(Role::Block | Role::Clause | Role::Parameters), _] => false,
            _ => owner.is_some_and(|(own, node)| !matches!(own.role, Role::Type | Role::Field) && !builds(own, node)),
        }
    }
}

/// The first place of what is attached to the last of some siblings. `lines` has the line ends before each.
fn first_attached(siblings: &[Code<'_>], lines: &[u32]) -> u32 {
    let last = siblings.len() - 1;
    let is_own =
        |&at: &usize| belongs(siblings[at].node, at + 1 == last, || ((at > 0).then(|| lines[at]), lines[at + 1]));
    siblings[(0..last).rev().take_while(is_own).last().unwrap_or(last)].first()
}

/// The declarations below a root, each before those inside it.
pub(crate) fn list<S>(code: Code<'_>) -> Vec<Declaration<S>> {
    let (mut all, mut nodes) = (Vec::<Declaration<S>>::with_capacity(code.size() as usize / 32), Vec::new());
    let (mut siblings, mut lines, first, root) = (Vec::new(), Vec::new(), code.first(), code.place);
    let mut stack =
        vec![Visit { code, first, parent: None, root, around: [None; 2], blocks: 0, is_member: true, is_local: false }];
    while let Some(mut visit) = stack.pop() {
        let Visit { code, first, parent, is_member, .. } = visit;
        let role = if code.role() == Role::Block && is_member { Role::Initializer } else { code.role() };
        if code.kind() == Kind::FILE {
            visit.root = code.place - 1;
        }
        let mut has_members = is_member;
        if role.is_declaration() && (is_member || code.has(Note::Anywhere)) {
            visit.is_local |= !is_member && visit.is_in_expression(parent.map(|at| (&all[at], nodes[at])));
            let (place, root, is_local) = (Place::new(code.place), Place::new(visit.root), visit.is_local);
            all.push(Declaration {
                place,
                node: code.id(),
                role,
                parent,
                root,
                is_local,
                first,
                name: OnceCell::new(),
            });
            nodes.push(code.node);
            (visit.parent, visit.blocks) = (Some(all.len() - 1), 0);
            has_members = matches!(role, Role::Type | Role::Field)
                && code.holds_block()
                && code.children().any(|child| child.role() == Role::Members);
            if !has_members && !code.has_declaration_below() {
                continue;
            }
        } else {
            visit.blocks += u32::from(role == Role::Block);
        }
        visit.around = [Some(code.role()), visit.around[0]];
        siblings.clear();
        siblings.extend(code.inside());
        lines.clear();
        for (at, &child) in siblings.iter().enumerate().rev() {
            let is_member = has_members
                && match child.role() {
                    Role::Members => true,
                    Role::Block => role == Role::Members && visit.parent.is_some(),
                    inner => inner.is_declaration() || child.kind() == Kind::FILE,
                };
            if !is_member && !child.holds_declaration() {
                continue;
            }
            let has_above = at > 0 && siblings[at - 1].role().is_attached();
            if has_above && lines.is_empty() {
                lines.extend(code.gap_lines());
            }
            let first = if has_above { first_attached(&siblings[..=at], &lines) } else { child.first() };
            stack.push(Visit { code: child, first, is_member, ..visit });
        }
    }
    all
}
