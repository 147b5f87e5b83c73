//! What the declarations of one side are compared by, each worked out when it is first needed.

use std::cell::OnceCell;

use treering_dag::{Node, Role};

use crate::similarity::{Bag, has_word};
use treering_code::Outline;
use treering_code::{called_names, name_of, parameters, type_parts};

/// What a declaration is compared by, once its signature has found no partner.
pub(super) struct Traits {
    /// The hashes of its parameters' types, and of their names.
    pub parameters: Vec<u64>,
    /// All of its head but the name and the parameters.
    pub head: Bag,
    pub body: Bag,
}

fn is_body(part: &Node<'_>) -> bool {
    matches!(
        part.role(),
        Role::Block | Role::Members | Role::Declarator | Role::Arguments | Role::Function | Role::Value
    ) || part.role().is_statement()
}

impl Traits {
    fn of(node: Node<'_>) -> Self {
        let name = name_of(node).map(Node::id);
        let is_token = |leaf: &Node<'_>| leaf.size() == 1 && Some(leaf.id()) != name;
        let head =
            node.children().filter(|child| !is_body(child) && child.role() != Role::Parameters).flat_map(Node::walk);
        let body = node.children().filter(is_body).flat_map(Node::walk);
        let mut parameters: Vec<_> =
            parameters(node).flat_map(|each| type_parts(each).chain(name_of(each))).map(Node::hash).collect();
        parameters.sort_unstable();
        Self { parameters, head: Bag::of(head.filter(is_token)), body: Bag::of(body.filter(is_token)) }
    }
}

/// The sorted hashes of a declaration's statements and members, at any depth.
pub(super) fn parts(node: Node<'_>) -> Vec<u64> {
    let (mut stack, mut hashes) = (vec![node], Vec::new());
    while let Some(node) = stack.pop() {
        hashes.extend(
            node.children().filter(|part| part.role().is_statement() || part.role().is_declaration()).map(Node::hash),
        );
        stack.extend(node.children().filter(|part| part.holds_block()));
    }
    hashes.sort_unstable();
    hashes
}

pub(super) struct Side<'a, 'v, 'd, S> {
    pub outline: &'a Outline<'v, 'd, S>,
    /// The members of each declaration.
    pub members: Vec<Vec<usize>>,
    traits: Vec<OnceCell<Box<Traits>>>,
    parts: Vec<OnceCell<Vec<u64>>>,
    /// The text of each type, in which other types' names are looked for.
    texts: Vec<OnceCell<Vec<u8>>>,
}

impl<'a, 'v, 'd, S> Side<'a, 'v, 'd, S> {
    pub(super) fn new(outline: &'a Outline<'v, 'd, S>) -> Self {
        let mut members = vec![Vec::new(); outline.all.len()];
        for (index, declaration) in outline.all.iter().enumerate() {
            if let Some(parent) = declaration.parent.filter(|_| !declaration.is_local) {
                members[parent].push(index);
            }
        }
        fn cells<T>(count: usize) -> Vec<OnceCell<T>> {
            (0..count).map(|_| OnceCell::new()).collect()
        }
        let count = members.len();
        Self { outline, members, traits: cells(count), parts: cells(count), texts: cells(count) }
    }

    pub(super) fn role(&self, index: usize) -> Role {
        self.outline.all[index].role
    }

    pub(super) fn traits(&self, index: usize) -> &Traits {
        self.traits[index].get_or_init(|| Traits::of(self.outline.node(index)).into())
    }

    pub(super) fn parts(&self, index: usize) -> &[u64] {
        self.parts[index].get_or_init(|| parts(self.outline.node(index)))
    }

    /// Whether `name` stands as a word in a declaration.
    pub(super) fn mentions(&self, index: usize, name: &[u8]) -> bool {
        has_word(self.texts[index].get_or_init(|| self.outline.node(index).print()), name)
    }

    /// A constructor's name is its class's, and says nothing of itself.
    pub(super) fn name(&self, index: usize) -> &'d [u8] {
        if self.role(index) == Role::Constructor { b"" } else { self.outline.simple_name(index) }
    }

    /// Equal for two declarations that a program could not hold side by side.
    pub(super) fn signature(&self, index: usize) -> (u8, &'d [u8], Vec<u64>) {
        let node = self.outline.node(index);
        let parts = match self.role(index) {
            Role::Type => std::iter::once(node.info().hash)
                .chain(
                    node.children()
                        .filter(|child| matches!(child.role(), Role::TypeName | Role::Qualifier))
                        .map(Node::hash),
                )
                .collect(),
            Role::Initializer => vec![node.hash()],
            _ => parameters(node).flat_map(|each| type_parts(each).map(Node::hash).chain([each.info().hash])).collect(),
        };
        (self.role(index) as u8, self.name(index), parts)
    }
}

/// Whether a function calls another, or either of two types names the other.
pub(super) fn leans_on<S>(side: &Side<'_, '_, '_, S>, one: usize, other: usize) -> bool {
    if side.role(one) == Role::Type {
        return side.mentions(one, side.name(other)) || side.mentions(other, side.name(one));
    }
    called_names(side.outline.node(one)).any(|called| called == side.name(other))
}
