//! The parts of a declaration, found by their roles: its name, its parameters and its body.

use treering_dag::{Node, Note, Role};
use treering_syntax::{Construct, Meant, Tag};

/// The leaf that names what a node declares.
pub fn name_of(mut node: Node<'_>) -> Option<Node<'_>> {
    let mut last_type = node.role() == Role::Type;
    while node.size() > 1 {
        let (mut declarator, mut name, mut typed) = (None, None, None);
        for child in node.children() {
            match child.role() {
                Role::Declarator => {
                    declarator = Some(child);
                    break;
                }
                Role::Name => name = name.or(Some(child)),
                // `impl Trait for Type` belongs to the type.
                Role::TypeName if last_type || typed.is_none() => typed = Some(child),
                _ => {}
            }
        }
        node = declarator.or(name).or(typed)?;
        last_type = false;
    }
    Some(node).filter(|leaf| !leaf.raw_label().is_empty())
}

/// The type of a member that has a list of parameters before its name, as a method in Go and an extension in Kotlin have.
pub fn receiver(node: Node<'_>) -> Option<Node<'_>> {
    let is_before = |part: &Node<'_>| part.role() == Role::Modifiers || part.is(Tag::TypeParameters);
    let mut parts = node.children().skip_while(is_before);
    let list = parts.next().filter(|first| node.role().is_declaration() && first.role() == Role::Parameters)?;
    parts.next().filter(|next| matches!(next.role(), Role::Name | Role::Declarator))?;
    list.walk().find(|part| part.size() == 1 && part.role() == Role::TypeName)
}

/// Whether a parameter's name makes it the object of its method.
pub fn is_own_object(name: &[u8]) -> bool {
    matches!(name, b"self" | b"cls" | b"this")
}

/// Whether a node's code runs when it is called.
pub fn is_function(node: Node<'_>) -> bool {
    matches!(node.role(), Role::Method | Role::Constructor | Role::Function)
        || (node.construct() == Some(Construct::Function) && !node.is(Tag::Type))
}

/// A declaration's parameters, a receiver's first. They may stand in its declarator, or in the function that it names.
pub fn parameters(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    parameter_lists(node).flat_map(listed)
}

/// The parameters or the arguments in a list of them.
pub fn listed(list: Node<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    list.children().filter(|item| !matches!(item.role(), Role::Comment | Role::Loose | Role::Annotation))
}

pub(super) fn parameter_lists(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let holder = if node.role() == Role::Method { parameter_holder(node) } else { Some(node) };
    holder.into_iter().flat_map(Node::children).filter(|child| child.role() == Role::Parameters)
}

fn has_parameters(node: Node<'_>) -> bool {
    node.children().any(|child| child.role() == Role::Parameters)
}

/// The node that has a method's parameters among its children.
fn parameter_holder(method: Node<'_>) -> Option<Node<'_>> {
    // In `void (*pick(int))(char)`, the list nearest to the name is the function's own.
    let inner = |outer: &Node<'_>| outer.children().position(|child| child.role() == Role::Declarator);
    let declarators = std::iter::successors(Some(method), |outer| outer.children().nth(inner(outer)?));
    if let Some(holder) = declarators.filter(|&node| has_parameters(node)).last() {
        return Some(holder);
    }
    // Otherwise it names a function that stands in its value.
    let mut pending = vec![method];
    while let Some(node) = pending.pop() {
        if has_parameters(node) {
            return Some(node);
        }
        let leads_on = |child: &Node<'_>| matches!(child.role(), Role::Declarator | Role::Function);
        let may_lead_on = |child: &Node<'_>| !leads_on(child) && !child.role().is_list() && child.role() != Role::Loose;
        pending.extend(node.children().rev().filter(may_lead_on));
        pending.extend(node.children().rev().filter(leads_on));
    }
    None
}

/// How many parameters an item of a list stands for. The marks `*` and `/` of Python, and C's `(void)`, are none.
pub(super) fn weight(list: Node<'_>, parameter: Node<'_>) -> usize {
    if parameter.is(Tag::Separator) || (parameter.text_len() == 4 && parameter.prints_as(b"void")) {
        0
    } else if list.has(Note::Grouped) {
        parameter.children().filter(|part| part.role() == Role::Name).count().max(1)
    } else {
        1
    }
}

/// How many parameters a function takes, a receiver before its name aside.
pub fn parameter_count(node: Node<'_>) -> usize {
    let lists = parameter_lists(node).skip(usize::from(receiver(node).is_some()));
    lists.flat_map(|list| listed(list).map(move |parameter| weight(list, parameter))).sum()
}

/// Whether a parameter takes any number of arguments.
pub fn is_rest(parameter: Node<'_>) -> bool {
    parameter.is(Tag::Rest) || parameter.children().take(2).any(|part| part.is(Tag::Rest))
}

/// A declaration's blocks. They may stand in its declarator, or in the function that it names.
pub fn blocks(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let holder =
        std::iter::successors(Some(node), |outer| outer.children().rfind(|&child| leads_to_body(child))).last();
    holder.into_iter().flat_map(Node::children).filter(|child| child.role() == Role::Block)
}

/// Whether a declaration's body may stand in this child of it.
pub fn leads_to_body(child: Node<'_>) -> bool {
    matches!(child.role(), Role::Declarator | Role::Function) && child.holds_block()
}

/// Whether a function only announces itself, as a prototype, an overload's signature or a stub does.
pub fn is_stub(node: Node<'_>) -> bool {
    let is_empty = |block: Node<'_>| {
        block.children().all(|item| {
            item.role() == Role::Comment || (item.size() <= 2 && !item.role().is_list() && name_of(item).is_none())
        })
    };
    node.role() == Role::Method && blocks(node).all(is_empty)
}

/// Whether a function does next to nothing: it is a stub, or only throws or gives a constant.
pub fn is_hollow(node: Node<'_>) -> bool {
    /// The most nodes of its one statement.
    const SMALL: u32 = 8;
    let mut code = blocks(node).flat_map(Node::children).filter(|item| item.role() != Role::Comment);
    node.role() == Role::Method && code.next().is_none_or(|only| only.size() <= SMALL) && code.next().is_none()
}
