//! One version of a file, with its text beside its places.

use std::ops::Range;

use treering_dag::{Dag, Layout, Node, NodeId, Place, Traits, View};
use treering_syntax::Source;

/// A place in a [`Tree`]. A merge has three trees that play like parts, so no side is in the type.
pub(crate) type Spot = Place<()>;

pub(crate) struct Tree<'d> {
    pub view: View<'d, ()>,
    pub text: String,
    /// `None` for plain text.
    pub source: Option<Source>,
    /// What was parsed for it, which serves for a like text.
    pub memory: Option<std::sync::Arc<treering_syntax::Memory>>,
    line_starts: Vec<usize>,
}

impl<'d> Tree<'d> {
    pub(crate) fn new(dag: &'d Dag, root: NodeId, text: &str, source: Option<Source>) -> Self {
        let ends = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at + 1);
        Self {
            view: View::new(dag, root),
            text: text.into(),
            source,
            memory: None,
            line_starts: [0].into_iter().chain(ends).collect(),
        }
    }

    /// Plain text, as a list of its lines that are not blank.
    pub(crate) fn of_lines(dag: &'d Dag, text: &str) -> Self {
        let kind = |name| dag.kind("text", name, Traits::default()).expect("a patch's DAG has few kinds");
        let (line_kind, mut layout, mut lines) = (kind("line"), Layout::default(), Vec::new());
        let (mut start, mut seen) = (0, 0);
        for line in text.split_inclusive('\n') {
            let content = line.trim_ascii();
            if !content.is_empty() {
                let from = start + line.len() - line.trim_ascii_start().len();
                layout.gap(&text.as_bytes()[seen..from]);
                lines.push(dag.intern(line_kind, content.as_bytes(), &[]));
                seen = from + content.len();
            }
            start += line.len();
        }
        Self::new(dag, dag.intern(kind("lines"), layout.gap(&text.as_bytes()[seen..]).bytes(), &lines), text, None)
    }

    /// Whether it was parsed, and has no syntax error.
    pub(crate) fn is_sound(&self) -> bool {
        self.source.is_some_and(|source| source.error_line.is_none())
    }

    pub(crate) fn root(&self) -> Spot {
        self.view.root()
    }

    pub(crate) fn node(&self, spot: Spot) -> Node<'d> {
        self.view.node(spot)
    }

    pub(crate) fn range(&self, spot: Spot) -> Range<usize> {
        let range = self.view.text_range(spot);
        range.start as usize..range.end as usize
    }

    pub(crate) fn text_of(&self, spot: Spot) -> &str {
        &self.text[self.range(spot)]
    }

    /// The nearest nodes around a place. What stands further out is not looked at, so that deep code takes linear time.
    pub(crate) fn around(&self, spot: Spot) -> impl Iterator<Item = Spot> {
        self.view.ancestors(spot).take(400)
    }

    /// The siblings after a node, nearest first.
    pub(crate) fn after(&self, spot: Spot) -> impl Iterator<Item = Spot> {
        let next = self.view.index_in_parent(spot) as usize + 1;
        self.view.parent(spot).into_iter().flat_map(move |list| self.view.children(list).skip(next))
    }

    /// Every list of statements or members, inner ones first.
    pub(crate) fn lists(&self) -> impl Iterator<Item = Spot> {
        self.view.subtree(self.root()).filter(|&spot| self.view.role(spot).is_list())
    }

    /// The line of an offset, from 1.
    pub(crate) fn line(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The white space that starts the line of an offset, up to that offset.
    pub(crate) fn indent(&self, offset: usize) -> &str {
        indent_of(&self.text[self.line_starts[self.line(offset) - 1]..offset])
    }

    /// Whether only white space stands before a node on its line.
    pub(crate) fn starts_line(&self, spot: Spot) -> bool {
        let start = self.range(spot).start;
        self.line_starts[self.line(start) - 1] + self.indent(start).len() == start
    }
}

pub(crate) fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// `text` with `to` in place of `from` at the start of each later line that is not blank.
pub(crate) fn reindent(text: &str, from: &str, to: &str) -> String {
    let mut lines = text.split_inclusive('\n').chain(text.ends_with('\n').then_some(""));
    let first = lines.next().unwrap_or_default().to_owned();
    lines.fold(first, |out, line| match line.strip_prefix(from) {
        Some(rest) if !(line.ends_with('\n') && line.trim_ascii().is_empty()) => out + to + rest,
        _ => out + line,
    })
}

pub(crate) fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

pub(crate) fn label(leaf: Node<'_>) -> String {
    String::from_utf8_lossy(leaf.raw_label()).into()
}
