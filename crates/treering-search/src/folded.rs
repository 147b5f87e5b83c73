//! Opens the leaves that a table made of whole expressions.
//!
//! In `Cart.prototype.sum = function () {}` the left side is one leaf, because it is the method's
//! name. A search must see the same code there as anywhere else.

use hashbrown::HashMap;
use treering_dag::{Dag, KindInfo, Node, NodeId, Role};
use treering_syntax::{Language, ParseSettings, Parser};

use crate::holes::is_word;

/// Whether leaves of this kind may be folded. Such a kind is a variant, with a namespace of its own.
pub(crate) fn may_fold(kind: &KindInfo) -> bool {
    matches!(kind.traits.role, Role::Name | Role::Modifiers) && kind.namespace.contains('/')
}

/// Whether a label is more than a word or a string.
pub(crate) fn is_compound(label: &[u8]) -> bool {
    !label.starts_with(b"\"") && !label.starts_with(b"'") && !label.iter().all(|&byte| is_word(byte))
}

pub(crate) struct Unfolder<'d> {
    dag: &'d Dag,
    parser: Parser<'d>,
    opened: HashMap<NodeId, NodeId>,
}

impl<'d> Unfolder<'d> {
    pub(crate) fn new(dag: &'d Dag) -> Self {
        Self { dag, parser: Parser::new(dag, ParseSettings::default()), opened: HashMap::new() }
    }

    /// The tree of a folded leaf, which prints the same. Any other node is itself.
    #[inline]
    pub(crate) fn open(&mut self, node: Node<'d>) -> Node<'d> {
        let is_name = node.child_count() == 0 && matches!(node.role(), Role::Name | Role::Modifiers);
        if !is_name || !may_fold(node.info()) || !is_compound(node.raw_label()) {
            return node;
        }
        if let Some(&tree) = self.opened.get(&node.id()) {
            return self.dag.node(tree);
        }
        let tree = self.parse(node).unwrap_or(node);
        self.opened.insert(node.id(), tree.id());
        tree
    }

    fn parse(&mut self, leaf: Node<'d>) -> Option<Node<'d>> {
        let language = Language::of_namespace(&leaf.info().namespace)?;
        let text = std::str::from_utf8(leaf.raw_label()).ok()?;
        language.patterns.usual.iter().chain(language.patterns.others).find_map(|[before, after]| {
            let root = self.parser.parse_strictly(language, &[before, text, after].concat())?;
            let (outer, _) = self.dag.node(root).covering(before.len() as u32..(before.len() + text.len()) as u32);
            let is_it = |node: &Node<'d>| {
                node.child_count() > 0 && node.info().name == leaf.info().name && node.prints_as(text.as_bytes())
            };
            outer.walk().find(is_it)
        })
    }
}
