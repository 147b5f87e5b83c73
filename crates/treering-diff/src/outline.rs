//! The declarations of a tree: types, and their members at any depth.
//!
//! What is declared inside a body, such as an anonymous class, is part of that body.

use std::ops::Range;

use treering_dag::{Kind, New, Node, Old, Place, Role, View};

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
    /// The first place of the comments and attributes above it, or else of itself.
    first: u32,
}

/// The declarations of two trees.
pub(crate) type Listed = (Vec<Declaration<Old>>, Vec<Declaration<New>>);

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
pub(crate) fn attached<S>(view: &View<'_, S>, place: Place<S>) -> impl Iterator<Item = Place<S>> + Clone {
    let last_line = move |place| view.line(place) + view.node(place).line_breaks();
    let mut below = place;
    view.before(place).take_while(move |&above| {
        let trails = || view.before(above).next().is_some_and(|code| last_line(code) == view.line(above));
        let near =
            last_line(above) + 1 >= view.line(below) || (below.0 == place.0 && view.node(above).line_breaks() > 0);
        below = above;
        view.role(above) == Role::Annotation || (view.role(above) == Role::Comment && near && !trails())
    })
}

/// The leaf that names what a node declares.
pub fn name_of(mut node: Node<'_>) -> Option<Node<'_>> {
    let mut last_type = node.role() == Role::Type;
    while node.size() > 1 {
        let with = |role| node.children().filter(move |child| child.role() == role);
        // `impl Trait for Type` belongs to the type.
        let typed = || if last_type { with(Role::TypeName).next_back() } else { with(Role::TypeName).next() };
        node = with(Role::Declarator).next().or_else(|| with(Role::Name).next()).or_else(typed)?;
        last_type = false;
    }
    Some(node).filter(|leaf| !leaf.raw_label().is_empty())
}

/// The type of a method that has a list of parameters before its name, as in Go.
pub fn receiver(node: Node<'_>) -> Option<Node<'_>> {
    let mut parts = node.children();
    let list = parts.next().filter(|first| node.role() == Role::Method && first.role() == Role::Parameters)?;
    parts.next().filter(|next| next.role() == Role::Name)?;
    list.walk().find(|part| part.size() == 1 && part.role() == Role::TypeName)
}

/// The name that a call's arguments go to, given the node before them: that node's last token.
pub(crate) fn called_name(mut callee: Node<'_>) -> Option<&[u8]> {
    while let Some(last) = callee.children().next_back() {
        callee = last;
    }
    (callee.role() == Role::Name).then(|| callee.raw_label())
}

/// The names that are called anywhere in a subtree.
pub(crate) fn called_names(node: Node<'_>) -> impl Iterator<Item = &[u8]> {
    let neighbours =
        node.walk().filter(|inner| inner.holds_call()).flat_map(|inner| inner.children().zip(inner.children().skip(1)));
    neighbours.filter(|(_, next)| next.role() == Role::Arguments).filter_map(|(callee, _)| called_name(callee))
}

/// A declaration's parameters. They may stand in its declarator, or in the function that it names.
pub(crate) fn parameters(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let is_list = |child: &Node<'_>| child.role() == Role::Parameters;
    let (mut owner, mut pending) = (Some(node), Vec::new());
    while let Some(outer) =
        owner.filter(|owner| node.role() == Role::Method && !owner.children().any(|child| is_list(&child)))
    {
        pending.extend(outer.children().rev().filter(|child| !child.role().is_list()));
        owner = pending.pop();
    }
    let lists = owner.into_iter().flat_map(Node::children).filter(is_list);
    lists.flat_map(Node::children).filter(|parameter| parameter.role() != Role::Comment)
}

/// The parts of a parameter that tell overloads apart.
pub(crate) fn type_parts(parameter: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let counts = move |part: &Node<'_>| match part.role() {
        Role::Name | Role::Declarator | Role::Modifiers | Role::Comment | Role::Annotation => false,
        // The rest of a declarator is its value.
        role => role == Role::TypeName || parameter.role() != Role::Declarator,
    };
    parameter.children().filter(counts)
}

/// Source text on one line, with only the spaces that words need.
pub fn compact<'d>(nodes: impl Iterator<Item = Node<'d>>) -> String {
    let mut out = String::new();
    for node in nodes {
        let is_bare = node.size() == 1 && node.raw_label().len() == node.text_len() as usize;
        let text = if is_bare { node.raw_label().into() } else { std::borrow::Cow::Owned(node.print()) };
        for part in String::from_utf8_lossy(&text).split_whitespace() {
            let is_word = |c: char| c.is_alphanumeric() || c == '_' || c == '?';
            out.extend((out.ends_with(',') || (out.ends_with(is_word) && part.starts_with(is_word))).then_some(' '));
            out.push_str(part);
        }
    }
    out
}

/// The types of a method's parameters, as in `(int, String)`. Empty for anything else.
pub fn signature_of(node: Node<'_>) -> String {
    if !matches!(node.role(), Role::Method | Role::Constructor) {
        return String::new();
    }
    // In C, `*` and `[]` stand in the declarator.
    let around_name = |parameter: Node<'_>| {
        let declarator = parameter.children().find(|part| part.role() == Role::Declarator)?;
        let [text, name] = [declarator, name_of(declarator)?].map(|node| compact([node].into_iter()));
        text.rsplit_once(&name).map(|(before, after)| format!("{before}{after}"))
    };
    let text = |parameter: Node<'_>| match compact(type_parts(parameter)) {
        text if text.is_empty() => compact(name_of(parameter).or(Some(parameter)).into_iter()),
        text if parameter.gaps().any(|gap| gap.trim_ascii() == b"...") => text + "...",
        text if text.starts_with(':') => text[1..].into(),
        text => text + &around_name(parameter).unwrap_or_default(),
    };
    format!("({})", parameters(node).map(text).collect::<Vec<_>>().join(", "))
}

impl<'v, 'd, S> Outline<'v, 'd, S> {
    /// Lists the declarations. It opens only the nodes that hold some.
    pub fn new(view: &'v View<'d, S>) -> Self {
        let mut all = Vec::with_capacity(view.len() as usize / 32);
        let mut stack = vec![(view.root(), None, view.root())];
        while let Some((place, mut parent, mut root)) = stack.pop() {
            let role = match view.role(place) {
                Role::Block => Role::Initializer,
                role => role,
            };
            if view.kind(place) == Kind::FILE {
                root = Place::new(place.0 - 1);
            }
            if role.is_declaration() {
                let first = view.span(attached(view, place).last().unwrap_or(place)).start;
                all.push(Declaration { place, role, parent, root, first });
                parent = Some(all.len() - 1);
                if !matches!(role, Role::Type | Role::Field)
                    || !view.node(place).children().any(|child| child.role() == Role::Members)
                {
                    continue;
                }
            }
            let leads_on = |&child: &Place<S>| match view.role(child) {
                Role::Members => true,
                Role::Block => role == Role::Members && parent.is_some(),
                inner => inner.is_declaration() || view.kind(child) == Kind::FILE,
            };
            stack.extend(view.children(place).rev().filter(leads_on).map(|child| (child, parent, root)));
        }
        Self { view, all }
    }

    /// The node of the declaration at `index`.
    pub fn node(&self, index: usize) -> Node<'d> {
        self.view.node(self.all[index].place)
    }

    /// The indexes of the declarations in the file with this `file` node.
    pub fn in_file(&self, file: Place<S>) -> Range<usize> {
        self.all.partition_point(|found| found.root.0 + 1 < file.0)
            ..self.all.partition_point(|found| found.root.0 < file.0)
    }

    /// The innermost declaration that a node is part of, its comments included.
    pub fn enclosing(&self, place: Place<S>) -> Option<usize> {
        let first = self.view.span(place).start;
        let last_before = self.all.partition_point(|found| found.first <= first).checked_sub(1);
        std::iter::successors(last_before, |&index| self.all[index].parent)
            .find(|&index| self.all[index].place.0 >= place.0)
    }

    /// The index of the declaration whose node this is.
    pub(crate) fn index_of(&self, place: Place<S>) -> Option<usize> {
        self.enclosing(place).filter(|&index| self.all[index].place.0 == place.0)
    }

    /// The lines of a declaration, with the comments above it.
    pub fn lines(&self, index: usize) -> std::ops::RangeInclusive<u32> {
        let place = self.all[index].place;
        self.view.line(attached(self.view, place).last().unwrap_or(place))
            ..=self.view.line(place) + self.node(index).line_breaks()
    }

    /// The text of a declaration, with the comments above it.
    pub fn text_range(&self, index: usize) -> Range<u32> {
        let place = self.all[index].place;
        self.view.text_range(attached(self.view, place).last().unwrap_or(place)).start..self.view.text_range(place).end
    }

    /// The bare name of a declaration. An initializer has none.
    pub(crate) fn simple_name(&self, index: usize) -> &'d [u8] {
        name_of(self.node(index)).filter(|_| self.all[index].role != Role::Initializer).map_or(&[], Node::raw_label)
    }

    /// Its name, after those of the types around it: `Outer.Inner.method`.
    pub fn name(&self, index: usize) -> String {
        // Generated code nests without end, and names must not grow with it.
        const LEVELS: usize = 16;
        let part = |index: usize| match self.simple_name(index) {
            [] => format!("<{}>", self.kind(index)).into(),
            name => String::from_utf8_lossy(name),
        };
        let mut parts: Vec<_> =
            std::iter::successors(Some(index), |&at| self.all[at].parent).take(LEVELS).map(part).collect();
        parts.extend(receiver(self.node(index)).map(|owner| String::from_utf8_lossy(owner.raw_label())));
        parts.reverse();
        // C++ and Lua may name the owner in the declaration itself, after their own fashion.
        let name = parts.join(".");
        if name.contains(':') { name.replace("::", ".").replace(':', ".") } else { name }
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
