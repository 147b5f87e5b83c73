//! The declarations of a tree: types, their members, and named functions at any depth.

use std::ops::{Range, RangeInclusive};

use treering_dag::{Node, Place, Role, View};

use crate::code::Code;
use crate::listing::{self, Declaration};
use crate::partials::Summaries;
use crate::views::{is_stub, name_of, receiver, shown_name, shown_qualifier, signature_of};

/// The most declarations in each other that are followed, and that a name has.
const LEVELS: usize = 16;
/// What [`Outline::kind`] can be.
const DECLARATION_KINDS: [&str; 5] = ["type", "method", "constructor", "field", "initializer"];

/// The declarations of a view, file by file, each before those inside it.
pub struct Outline<'v, 'd, S> {
    /// The tree.
    pub view: &'v View<'d, S>,
    /// The declarations.
    pub all: Vec<Declaration<S>>,
    pub(crate) summaries: Summaries,
}

/// An [`Outline`] without its view.
pub struct Listed<S>(Vec<Declaration<S>>, Summaries);

impl<'v, 'd, S> Outline<'v, 'd, S> {
    /// Lists the declarations. It enters only the nodes that hold some, and opens nothing of the view.
    pub fn new(view: &'v View<'d, S>) -> Self {
        Self { view, all: listing::list(Code::at(view, view.root())), summaries: Summaries::default() }
    }

    /// All that was found out, for a while in which the view cannot be borrowed.
    pub fn detach(self) -> Listed<S> {
        Listed(self.all, self.summaries)
    }

    /// The outline again, with the view that it had.
    pub fn resume(view: &'v View<'d, S>, Listed(all, summaries): Listed<S>) -> Self {
        Self { view, all, summaries }
    }

    /// The node of the declaration at `index`.
    #[inline]
    pub fn node(&self, index: usize) -> Node<'d> {
        self.view.dag().node(self.all[index].node)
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
        self.holding(self.view.span(place).start..=place.0)
    }

    /// The same for a run of places.
    pub(crate) fn holding(&self, places: RangeInclusive<u32>) -> Option<usize> {
        let last_before = self.all.partition_point(|found| found.first <= *places.start()).checked_sub(1);
        std::iter::successors(last_before, |&index| self.all[index].parent)
            .find(|&index| self.all[index].place.0 >= *places.end())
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

    /// The nearest declarations around one, the innermost first. Generated code nests without end.
    pub fn around(&self, index: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.all[index].parent, |&at| self.all[at].parent).take(LEVELS)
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
    pub fn lines(&self, index: usize) -> RangeInclusive<u32> {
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
