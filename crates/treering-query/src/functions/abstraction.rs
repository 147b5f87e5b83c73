//! Code with its names replaced by numbered placeholders, as in Tufano et al. (2019).

use hashbrown::HashMap;
use treering_dag::{Node, Role};
use treering_syntax::{Meant, Tag};

/// Names and literals so common that a model is better off seeing them.
#[rustfmt::skip]
const IDIOMS: &[&str] = &[
    "0", "1", "2", "\"\"", "i", "j", "e", "size", "length", "get", "add", "put", "remove", "contains", "isEmpty", "equals",
    "toString", "hashCode", "append", "close", "String", "Object", "Integer", "List", "Map", "Set", "Exception", "Math",
];

/// A token, with the family of placeholders that it belongs to, if any.
type Token = (String, Option<&'static str>);

fn family(leaf: Node<'_>, next: Option<Node<'_>>) -> Option<&'static str> {
    let literals = [(Tag::String, "STRING"), (Tag::Character, "CHAR"), (Tag::Fraction, "FLOAT"), (Tag::Number, "INT")];
    match leaf.role() {
        Role::Name if next.is_some_and(|next| matches!(next.role(), Role::Arguments | Role::Parameters)) => {
            Some("METHOD")
        }
        Role::Name => Some("VAR"),
        Role::TypeName => Some("TYPE"),
        _ => literals.into_iter().find(|&(tag, _)| leaf.is(tag)).map(|found| found.1),
    }
}

/// A subtree's tokens, without comments, and without annotations unless they are `annotated`.
fn tokens(root: Node<'_>, annotated: bool) -> Vec<Token> {
    enum Part<'d> {
        Node(Node<'d>, Option<Node<'d>>),
        Gap(&'d [u8]),
    }
    let (mut tokens, mut stack) = (Vec::new(), vec![Part::Node(root, None)]);
    while let Some(part) = stack.pop() {
        match part {
            Part::Gap(gap) => {
                let joins = |a: &u8, b: &u8| {
                    (a.is_ascii_alphabetic() && b.is_ascii_alphabetic())
                        || [b"->", b"::", b"..", b"=>"].contains(&&[*a, *b])
                };
                let pieces = gap.chunk_by(joins).filter(|piece| piece[0].is_ascii_graphic());
                tokens.extend(pieces.map(|piece| (String::from_utf8_lossy(piece).into(), None)));
            }
            Part::Node(node, _) if node.role() == Role::Comment || (node.role() == Role::Annotation && !annotated) => {}
            Part::Node(leaf, next) if !leaf.raw_label().is_empty() => {
                tokens.push((String::from_utf8_lossy(&leaf.label()).into(), family(leaf, next)))
            }
            Part::Node(node, _) => {
                let first = stack.len();
                let mut children = node.children().peekable();
                for gap in node.gaps() {
                    stack.push(Part::Gap(gap));
                    stack.extend(children.next().map(|child| Part::Node(child, children.peek().copied())));
                }
                stack[first..].reverse();
            }
        }
    }
    tokens
}

/// Both sides, with one numbering. `replaces` says whether a token of a family is replaced.
fn replace(sides: [Vec<Token>; 2], replaces: impl Fn(&str, &str) -> bool) -> [String; 2] {
    let mut numbers: HashMap<&str, HashMap<String, usize>> = HashMap::new();
    let mut word = |(text, family): Token| match family.filter(|family| replaces(&text, family)) {
        Some(family) => {
            let known = numbers.entry(family).or_default();
            let next = known.len() + 1;
            format!("{family}_{}", known.entry(text).or_insert(next))
        }
        None => text,
    };
    sides.map(|tokens| tokens.into_iter().map(&mut word).collect::<Vec<_>>().join(" "))
}

/// Names and literals replaced, idioms aside.
pub(crate) fn abstracted(pair: [Node<'_>; 2]) -> [String; 2] {
    replace(pair.map(|node| tokens(node, false)), |text, _| !IDIOMS.contains(&text))
}

/// Equal for two pairs that differ only in their comments, or by a consistent renaming.
pub(crate) fn renaming_key(pair: [Node<'_>; 2]) -> String {
    let [before, after] =
        replace(pair.map(|node| tokens(node, true)), |_, family| ["METHOD", "VAR", "TYPE"].contains(&family));
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(format!("{before}\0{after}").as_bytes()))
}
