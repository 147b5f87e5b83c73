//! Gives equal code one number.
//!
//! A syntax id is too fine for a hole. It counts comments, and it tells the name in `f(a)` from that in `b.a`.

use hashbrown::HashMap;
use treering_dag::{Node, Role, SyntaxId};

use crate::folded::Unfolder;
use crate::parts::{is_comment, is_leaf};

/// Code without its layout and comments. Its order means nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Code(u32);

#[derive(Default)]
pub(crate) struct Codes {
    words: HashMap<Box<[u8]>, Code>,
    /// A tree is its kind's name and its children. Siblings have no name.
    lists: HashMap<(Option<Code>, Vec<Code>), Code>,
    known: HashMap<SyntaxId, Code>,
}

/// Whether it adds nothing to its only child, as a parameter to its name. A statement is more than its expression, with
/// or without its `;`. One parameter is the same with or without its parentheses.
fn only_wraps(node: Node<'_>) -> bool {
    let (role, is_bare) = (node.role(), node.gaps().all(|gap| gap.trim_ascii().is_empty()));
    role == Role::Parameters || (is_bare && !role.is_statement() && !role.is_declaration())
}

impl Codes {
    fn next(&self) -> Code {
        Code((self.words.len() + self.lists.len()) as u32)
    }

    /// About the memory that it takes.
    pub(crate) fn bytes(&self) -> usize {
        (self.words.len() + self.lists.len()) * 96 + self.known.len() * 16
    }

    pub(crate) fn word(&mut self, text: &[u8]) -> Code {
        if let Some(&code) = self.words.get(text) {
            return code;
        }
        let code = self.next();
        self.words.insert(text.into(), code);
        code
    }

    fn list(&mut self, name: Option<Code>, items: Vec<Code>) -> Code {
        let next = self.next();
        *self.lists.entry((name, items)).or_insert(next)
    }

    /// The code of some siblings.
    pub(crate) fn run<'d>(&mut self, unfolder: &mut Unfolder<'d>, nodes: impl Iterator<Item = Node<'d>>) -> Code {
        let items = Vec::from_iter(nodes.map(|node| self.tree(unfolder, node)));
        if let [only] = items[..] { only } else { self.list(None, items) }
    }

    fn tree<'d>(&mut self, unfolder: &mut Unfolder<'d>, root: Node<'d>) -> Code {
        let mut stack = vec![root];
        while let Some(&stored) = stack.last() {
            if self.known.contains_key(&stored.syntax()) {
                stack.pop();
                continue;
            }
            let (node, waiting) = (unfolder.open(stored), stack.len());
            let mut items = Vec::new();
            for child in node.children().filter(|&child| !is_comment(child)) {
                match self.known.get(&child.syntax()) {
                    Some(&code) => items.push(code),
                    None => stack.push(child),
                }
            }
            if stack.len() > waiting {
                continue;
            }
            let code = match items[..] {
                [] if is_leaf(node) => self.word(&node.label()),
                [only] if only_wraps(node) => only,
                _ => {
                    let name = self.word(node.info().name.as_bytes());
                    self.list(Some(name), items)
                }
            };
            self.known.insert(stored.syntax(), code);
        }
        self.known[&root.syntax()]
    }
}
