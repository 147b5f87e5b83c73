//! The declarations of a tree: types, their members, and named functions at any depth.

use std::cell::OnceCell;
use std::ops::Range;

use treering_dag::{Kind, Node, NodeId, Note, Place, Role, View};

use crate::code::Code;
use crate::views::{is_stub, name_of, receiver, shown_name, shown_qualifier, signature_of};

/// A type, method, constructor, field or initializer.
#[derive(Debug)]
pub struct Declaration<S> {
    /// Its node.
    pub place: Place<S>,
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
    first: u32,
    /// The leaf that names it, once that was looked for.
    name: OnceCell<Option<NodeId>>,
}

/// What [`Outline::kind`] can be.
const DECLARATION_KINDS: [&str; 5] = ["type", "method", "constructor", "field", "initializer"];

/// The declarations of a view, file by file, each before those inside it.
pub struct Outline<'v, 'd, S> {
    /// The tree.
    pub view: &'v View<'d, S>,
    /// The declarations.
    pub all: Vec<Declaration<S>>,
}

/// The comments and attributes that belong to a node, nearest first. A comment at the end of a
/// line belongs to that line, and a blank line sets apart all but the nearest.
pub fn attached<S>(view: &View<'_, S>, place: Place<S>) -> impl Iterator<Item = Place<S>> + Clone {
    let last_line = move |place| view.line(place) + view.node(place).line_breaks();
    let mut below = place;
    view.before(place).take_while(move |&above| {
        let trails = || view.before(above).next().is_some_and(|code| last_line(code) == view.line(above));
        let near =
            last_line(above) + 1 >= view.line(below) || (below.0 == place.0 && view.node(above).line_breaks() > 0);
        below = above;
        view.role(above) == Role::Annotation
            || (view.role(above) == Role::Comment && near && !trails() && !view.node(above).has(Note::Inside))
    })
}

/// A node that may be or hold a declaration.
struct Visit<S> {
    place: Place<S>,
    parent: Option<usize>,
    root: Place<S>,
    /// Whether only files, types and their lists of members stand above it.
    is_member: bool,
    is_local: bool,
}

/// Whether a declaration stands in an anonymous class, or in an expression of the function `owner`.
fn is_in_expression<S>(view: &View<'_, S>, place: Place<S>, owner: Option<&Declaration<S>>) -> bool {
    let mut around = view.ancestors(place).map(|above| view.role(above));
    match around.next() {
        Some(Role::Members) => around.next() == Some(Role::Other),
        Some(Role::Block | Role::Clause | Role::Parameters) => false,
        _ => owner.is_some_and(|owner| !matches!(owner.role, Role::Type | Role::Field) && !builds(view, owner, place)),
    }
}

/// Whether a function of the top level has a method in an object that its own statements build. That is how a factory, or a
/// function around a whole module, defines a type. A test with a title defines none.
fn builds<S>(view: &View<'_, S>, function: &Declaration<S>, method: Place<S>) -> bool {
    let between = view.ancestors(method).take_while(|above| above.0 != function.place.0);
    let is_named = || name_of(view.node(function.place)).is_some_and(|name| Code::root(name).is_name());
    function.parent.is_none()
        && between.filter(|&above| view.role(above) == Role::Block).take(2).count() == 1
        && is_named()
}

impl<'v, 'd, S> Outline<'v, 'd, S> {
    /// Lists the declarations. It opens only the nodes that hold some.
    pub fn new(view: &'v View<'d, S>) -> Self {
        let mut all = Vec::with_capacity(view.len() as usize / 32);
        let mut stack =
            vec![Visit { place: view.root(), parent: None, root: view.root(), is_member: true, is_local: false }];
        while let Some(Visit { place, mut parent, mut root, is_member, mut is_local }) = stack.pop() {
            let (node, own_role) = (view.node(place), view.role(place));
            let role = if own_role == Role::Block && is_member { Role::Initializer } else { own_role };
            if view.kind(place) == Kind::FILE {
                root = Place::new(place.0 - 1);
            }
            let mut has_members = is_member;
            if role.is_declaration() && (is_member || node.has(Note::Anywhere)) {
                is_local |= !is_member && is_in_expression(view, place, parent.map(|index: usize| &all[index]));
                let first = view.span(attached(view, place).last().unwrap_or(place)).start;
                all.push(Declaration { place, role, parent, root, is_local, first, name: OnceCell::new() });
                parent = Some(all.len() - 1);
                has_members = matches!(role, Role::Type | Role::Field)
                    && node.holds_block()
                    && node.children().any(|child| child.role() == Role::Members);
                if !has_members && !node.has_declaration_below() {
                    continue;
                }
            }
            for child in view.children(place).rev() {
                let is_member = has_members
                    && match view.role(child) {
                        Role::Members => true,
                        Role::Block => role == Role::Members && parent.is_some(),
                        inner => inner.is_declaration() || view.kind(child) == Kind::FILE,
                    };
                if is_member || view.node(child).holds_declaration() {
                    stack.push(Visit { place: child, parent, root, is_member, is_local });
                }
            }
        }
        Self { view, all }
    }

    /// The node of the declaration at `index`.
    pub fn node(&self, index: usize) -> Node<'d> {
        self.view.node(self.all[index].place)
    }

    /// The comments and attributes above the declaration at `index`, nearest first.
    pub fn above(&self, index: usize) -> impl Iterator<Item = Place<S>> + Clone {
        let Declaration { place, first, .. } = self.all[index];
        self.view.before(place).take_while(move |above| above.0 >= first)
    }

    /// The indexes of the declarations in the file with this `file` node.
    pub fn in_file(&self, file: Place<S>) -> Range<usize> {
        self.all.partition_point(|found| found.root.0 + 1 < file.0)
            ..self.all.partition_point(|found| found.root.0 < file.0)
    }

    /// The indexes of the declarations inside the one at `index`, at any depth.
    pub fn inside(&self, index: usize) -> Range<usize> {
        let (place, after) = (self.all[index].place, &self.all[index + 1..]);
        index + 1..index + 1 + after.partition_point(|found| found.place.0 < place.0)
    }

    /// The innermost declaration that a node is part of, its comments included.
    pub fn enclosing(&self, place: Place<S>) -> Option<usize> {
        let first = self.view.span(place).start;
        let last_before = self.all.partition_point(|found| found.first <= first).checked_sub(1);
        std::iter::successors(last_before, |&index| self.all[index].parent)
            .find(|&index| self.all[index].place.0 >= place.0)
    }

    /// The index of the declaration whose node this is.
    pub fn index_of(&self, place: Place<S>) -> Option<usize> {
        self.enclosing(place).filter(|&index| self.all[index].place.0 == place.0)
    }

    /// Whether a node is a declaration that is paired with others of its owner, and not among statements.
    pub fn is_member(&self, place: Place<S>) -> bool {
        self.index_of(place).is_some_and(|index| !self.all[index].is_local)
    }

    /// The declaration that one is a member of: that around it, or for a field among a constructor's parameters the type.
    pub fn owner(&self, index: usize) -> Option<usize> {
        let Declaration { parent, role, place, .. } = self.all[index];
        let is_parameter =
            role == Role::Field && self.view.parent(place).is_some_and(|list| self.view.role(list) == Role::Parameters);
        parent.and_then(|at| if is_parameter && self.all[at].role != Role::Type { self.all[at].parent } else { parent })
    }

    /// Whether a declaration stands inside a function or a value, at any depth.
    pub fn is_nested(&self, index: usize) -> bool {
        let mut owners = std::iter::successors(self.owner(index), |&at| self.all[at].parent);
        self.all[index].is_local || owners.any(|at| !matches!(self.all[at].role, Role::Type | Role::Field))
    }

    /// Whether it is a prototype, an overload's signature or a function with no code.
    pub fn is_stub(&self, index: usize) -> bool {
        is_stub(self.node(index))
    }

    /// The annotations that stand before a declaration's node, as Python's and Rust's do, nearest first.
    pub fn annotations(&self, index: usize) -> impl Iterator<Item = Place<S>> {
        self.above(index).filter(|&above| self.view.role(above) == Role::Annotation)
    }

    /// Where a declaration starts: at its first annotation, and below the comments above that.
    pub fn start(&self, index: usize) -> Place<S> {
        self.annotations(index).last().unwrap_or(self.all[index].place)
    }

    /// The text of a declaration from its [start](Self::start).
    pub fn own_text(&self, index: usize) -> Range<u32> {
        self.view.text_range(self.start(index)).start..self.view.text_range(self.all[index].place).end
    }

    /// The lines of a declaration, with the comments above it.
    pub fn lines(&self, index: usize) -> std::ops::RangeInclusive<u32> {
        let place = self.all[index].place;
        self.view.line(self.above(index).last().unwrap_or(place))
            ..=self.view.line(place) + self.node(index).line_breaks()
    }

    /// The innermost declaration that has a line, in a view of one file.
    pub fn at_line(&self, line: u32) -> Option<usize> {
        (0..self.all.len()).rfind(|&index| self.lines(index).contains(&line))
    }

    /// The innermost declaration that has a byte, in a view of one file.
    pub fn at_offset(&self, offset: u32) -> Option<usize> {
        let (mut low, mut high) = (0, self.all.len());
        while low < high {
            let middle = low.midpoint(high);
            if self.text_range(middle).start <= offset { low = middle + 1 } else { high = middle }
        }
        std::iter::successors(low.checked_sub(1), |&index| self.all[index].parent)
            .find(|&index| self.text_range(index).contains(&offset))
    }

    /// The text of a declaration, with the comments above it.
    pub fn text_range(&self, index: usize) -> Range<u32> {
        let place = self.all[index].place;
        self.view.text_range(self.above(index).last().unwrap_or(place)).start..self.view.text_range(place).end
    }

    /// The leaf that names a declaration. An initializer has none, and a constructor with none goes by its type's.
    pub fn name_leaf(&self, index: usize) -> Option<Node<'d>> {
        let Declaration { role, parent, .. } = self.all[index];
        let of_type = || name_of(self.node(parent.filter(|_| role == Role::Constructor)?));
        let find = || name_of(self.node(index)).filter(|_| role != Role::Initializer).or_else(of_type).map(Node::id);
        self.all[index].name.get_or_init(find).map(|id| self.view.dag().node(id))
    }

    /// The text of that.
    pub fn simple_name(&self, index: usize) -> &'d [u8] {
        self.name_leaf(index).map_or(&[], Node::raw_label)
    }

    /// Its name, after those of the types around it: `Outer.Inner.method`.
    pub fn name(&self, index: usize) -> String {
        // Generated code nests without end, and names must not grow with it.
        const LEVELS: usize = 16;
        let part = |index: usize| {
            let node = self.node(index);
            let name = self.name_leaf(index);
            let name = name.map_or_else(|| format!("<{}>", self.kind(index)).into(), shown_name);
            match node.children().find(|child| child.role() == Role::Qualifier) {
                Some(qualifier) => format!("{name} as {}", shown_qualifier(qualifier)).into(),
                None => name,
            }
        };
        let mut parts: Vec<_> =
            std::iter::successors(Some(index), |&at| self.owner(at)).take(LEVELS).map(part).collect();
        parts.splice(1..1, receiver(self.node(index)).map(|owner| String::from_utf8_lossy(owner.raw_label())));
        parts.reverse();
        parts.join(".")
    }

    /// The types of its parameters, as in `(int, String)`. Empty for what has none.
    pub fn signature(&self, index: usize) -> String {
        signature_of(self.node(index))
    }

    /// `type`, `method`, `constructor`, `field` or `initializer`.
    pub fn kind(&self, index: usize) -> &'static str {
        let roles = [Role::Type, Role::Method, Role::Constructor, Role::Field];
        DECLARATION_KINDS[roles.iter().position(|&role| role == self.all[index].role).unwrap_or(roles.len())]
    }
}
