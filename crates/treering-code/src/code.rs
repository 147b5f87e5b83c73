//! A node with its place, and the way from it to its parts.

use smallvec::SmallVec;
use treering_dag::{Node, Place, Role, View};
use treering_syntax::{Construct, Form, Meant, Part, Step, Tag};

/// A node, with its post-order index in some tree.
#[derive(Clone, Copy, Debug)]
pub struct Code<'d> {
    /// The subtree.
    pub node: Node<'d>,
    /// Its place.
    pub place: u32,
}

/// A few nodes.
pub type Codes<'d> = SmallVec<[Code<'d>; 4]>;

impl<'d> std::ops::Deref for Code<'d> {
    type Target = Node<'d>;

    #[inline]
    fn deref(&self) -> &Node<'d> {
        &self.node
    }
}

/// Whether a child says something of its own, as a token or a modifier does not.
#[inline]
fn counts(node: Node<'_>) -> bool {
    match node.role() {
        Role::Comment | Role::Loose | Role::Annotation => false,
        Role::Modifiers => node.is(Tag::Identifier) || node.form().is_some(),
        Role::Other => !node.is(Tag::Token) && !node.is(Tag::Marker),
        _ => true,
    }
}

/// Whether a node spells a type.
pub fn is_type(node: Node<'_>) -> bool {
    node.role() == Role::TypeName || node.is(Tag::Type)
}

#[inline]
fn is_of(node: Node<'_>, kinds: &[&str]) -> bool {
    kinds.contains(&&*node.info().name)
}

impl<'d> Code<'d> {
    /// A node as the root of its own tree.
    #[inline]
    pub fn root(node: Node<'d>) -> Self {
        Self { node, place: node.size() - 1 }
    }

    /// The node at a place of a view.
    #[inline]
    pub fn at<S>(view: &View<'d, S>, place: Place<S>) -> Self {
        Self { node: view.node(place), place: place.0 }
    }

    /// Whether a place is its own, or lies in its subtree.
    #[inline]
    pub fn holds(self, place: u32) -> bool {
        (self.first()..=self.place).contains(&place)
    }

    /// Itself and the nodes below it on the way to a place.
    pub fn down_to(self, place: u32) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), move |outer| outer.inside().find(|child| child.holds(place)))
    }

    /// The first place in its subtree.
    #[inline]
    pub fn first(self) -> u32 {
        self.place + 1 - self.node.size()
    }

    /// All of its children.
    #[inline]
    pub fn inside(self) -> impl Iterator<Item = Self> + Clone + use<'d> {
        let mut next = self.first();
        self.node.children().map(move |node| {
            next += node.size();
            Self { node, place: next - 1 }
        })
    }

    /// Those that are no tokens, modifiers or comments.
    #[inline]
    pub fn operands(self) -> impl Iterator<Item = Self> + Clone + use<'d> {
        self.inside().filter(|child| counts(child.node))
    }

    /// The nodes that are this part of it.
    #[inline]
    pub fn parts(self, part: Part) -> Codes<'d> {
        self.form().map(|form| self.parts_by(form, part)).unwrap_or_default()
    }

    /// The first of those.
    #[inline]
    pub fn part(self, part: Part) -> Option<Self> {
        self.parts(part).first().copied()
    }

    /// The same where its form is at hand.
    #[inline]
    pub(crate) fn parts_by(self, form: &Form, part: Part) -> Codes<'d> {
        let mut ways = form.parts.iter().filter(|own| own.0 == part).map(|own| own.1);
        let mut found = ways.next().map(|way| self.follow(way)).unwrap_or_default();
        ways.for_each(|way| found.extend(self.follow(way)));
        found
    }

    /// The place of the last node before a token that stands among its children or between them.
    fn sign(self, sign: &str) -> Option<u32> {
        let sign = sign.as_bytes();
        let is_in = |gap: &[u8]| gap.windows(sign.len()).any(|part| part == sign);
        let is_it = |child: Self| child.raw_label() == sign && child.is(Tag::Token);
        self.inside().zip(self.gaps()).find(|&(child, gap)| is_in(gap) || is_it(child)).map(|(child, _)| child.first())
    }

    fn follow(self, way: &[Step]) -> Codes<'d> {
        // Most ways are one step to one child, and need no list.
        let one = |found: Option<Self>| found.map(|code| Codes::from_buf_and_len([code; 4], 1)).unwrap_or_default();
        match *way {
            [Step::First] => return one(self.operands().next()),
            [Step::Last] => return one(self.operands().last()),
            [Step::Skip(count), Step::First] => return one(self.operands().nth(count)),
            _ => {}
        }
        let mut all = Codes::new();
        self.operands().for_each(|code| all.push(code));
        for &step in way {
            match step {
                Step::First => all.truncate(1),
                Step::Last => drop(all.drain(..all.len().saturating_sub(1))),
                Step::Skip(count) => drop(all.drain(..count.min(all.len()))),
                Step::DropLast(count) => all.truncate(all.len().saturating_sub(count)),
                Step::Of(kinds) => all = self.named(all, kinds),
                Step::Not(kinds) => all.retain(|code| !is_of(code.node, kinds)),
                Step::Plays(role) => all.retain(|code| code.role() == role),
                Step::Is(tag) => all.retain(|code| code.is(tag)),
                Step::After(sign) => {
                    let first = self.sign(sign).unwrap_or(u32::MAX);
                    all.retain(|code| code.place >= first);
                }
                Step::Before(sign) => {
                    let first = self.sign(sign).unwrap_or(u32::MAX);
                    all.retain(|code| code.place < first);
                }
                Step::Since(kinds) => {
                    let count = all.iter().rposition(|code| is_of(code.node, kinds)).map_or(0, |at| at + 1);
                    all.drain(..count);
                }
                Step::Until(kinds) => {
                    all.truncate(all.iter().position(|code| is_of(code.node, kinds)).unwrap_or(all.len()));
                }
                Step::Inside => all = all.into_iter().flat_map(Self::operands).collect(),
                Step::Open(kinds) => {
                    for code in std::mem::take(&mut all) {
                        if is_of(code.node, kinds) { all.extend(code.operands()) } else { all.push(code) }
                    }
                }
                Step::Deepest(kinds) => {
                    let inner = |outer: &Self| outer.inside().find(|child| child.role() == Role::Declarator);
                    let declarators = std::iter::successors(inner(&self), inner);
                    all = declarators.filter(|code| is_of(code.node, kinds)).last().into_iter().collect();
                }
                Step::Itself => all = Codes::from_elem(self, 1),
            }
        }
        all
    }

    /// Those of some kinds among these nodes, or else among its markers.
    fn named(self, mut all: Codes<'d>, kinds: &[&str]) -> Codes<'d> {
        all.retain(|code| is_of(code.node, kinds));
        if all.is_empty() {
            all.extend(
                self.inside().filter(|code| code.size() == 1 && code.is(Tag::Marker) && is_of(code.node, kinds)),
            );
        }
        all
    }

    /// Whether it is a leaf that spells a name, or a path of names.
    pub fn is_name(self) -> bool {
        let is_named = matches!(self.role(), Role::Name | Role::TypeName | Role::Loose)
            || self.is(Tag::Identifier)
            || matches!(self.construct(), Some(Construct::Member | Construct::Path));
        let starts_word = |first: &u8| first.is_ascii_alphabetic() || b"_$#~@`:".contains(first) || !first.is_ascii();
        self.size() == 1 && is_named && self.raw_label().first().is_some_and(starts_word)
    }

    /// Whether it spells a type.
    pub fn is_type(self) -> bool {
        is_type(self.node)
    }

    /// What is left of it without parentheses around it.
    pub fn bare(mut self) -> Self {
        while self.is(Tag::Parentheses) && self.child_count() == 1 {
            self = self.inside().next().unwrap_or(self);
        }
        self
    }

    /// Itself and the nodes below it, each before its children, without the children that `enters` turns down.
    pub fn walk_in(self, enters: impl Fn(Self) -> bool) -> impl Iterator<Item = Self> {
        let mut pending = Vec::with_capacity(self.size().min(32) as usize);
        pending.push(self);
        std::iter::from_fn(move || {
            let code = pending.pop()?;
            let mut place = code.place;
            for node in code.children().rev() {
                let child = Self { node, place: place - 1 };
                place -= node.size();
                if enters(child) {
                    pending.push(child);
                }
            }
            Some(code)
        })
    }

    /// The name that it ends in, as `c` of `a.b.c<T>` and of `*c`.
    pub fn last_name(mut self) -> Option<Self> {
        while self.size() > 1 {
            self = match self.construct()? {
                Construct::Member | Construct::Path | Construct::Chained => {
                    self.part(Part::Name).or(self.part(Part::Callee))
                }
                Construct::Same | Construct::Applied => self.part(Part::Value),
                Construct::Embedded => self.part(Part::Type),
                _ => None,
            }?;
        }
        Some(self)
    }
}
