//! Finished nodes that wait for their parent.

use std::ops::Range;

use treering_dag::{Dag, Kind, Layout, Node, NodeId, Role};

use crate::grammar::Grammar;
use crate::literals::is_among;
use crate::tokens::comments;

/// A finished node and its bytes in the real text.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub node: NodeId,
    pub start: usize,
    pub end: usize,
}

impl Item {
    /// The children of a node that starts at `start`.
    pub(crate) fn children(node: Node<'_>, start: usize) -> impl Iterator<Item = Self> {
        let mut end = start;
        node.children().zip(node.gaps()).map(move |(child, gap)| {
            let start = end + gap.len();
            end = start + child.text_len() as usize;
            Self { node: child.id(), start, end }
        })
    }
}

pub(crate) struct Items<'a> {
    pub dag: &'a Dag,
    pub grammar: &'a Grammar,
    /// The real text, from which labels and layout come.
    pub text: &'a [u8],
    /// The same with what no grammar must see blanked out.
    pub masked: &'a [u8],
    pub list: Vec<Item>,
    /// Whether any loose token was made.
    pub has_loose: bool,
    children: Vec<NodeId>,
    layout: Layout,
}

impl<'a> Items<'a> {
    pub(crate) fn new(dag: &'a Dag, grammar: &'a Grammar, text: &'a [u8], masked: &'a [u8]) -> Self {
        Self {
            dag,
            grammar,
            text,
            masked,
            list: Vec::new(),
            has_loose: false,
            children: Vec::new(),
            layout: Layout::default(),
        }
    }

    fn node(&self, index: usize) -> Node<'a> {
        self.dag.node(self.list[index].node)
    }

    #[inline]
    pub(crate) fn leaf(&mut self, kind: Kind, Range { start, end }: Range<usize>) {
        self.list.push(Item { node: self.dag.intern(kind, &self.text[start..end], &[]), start, end });
    }

    pub(crate) fn trimmed_leaf(&mut self, kind: Kind, Range { start, end }: Range<usize>) {
        let end = start + self.masked[start..end].trim_ascii_end().len();
        self.leaf(kind, end - self.masked[start..end].trim_ascii_start().len()..end);
    }

    /// A token that the grammar expected and did not find.
    pub(crate) fn missing(&mut self, token: &str, at: usize) {
        let text = self.layout.start(token).gap(b"").bytes();
        self.list.push(Item { node: self.dag.intern(self.grammar.missing, text, &[]), start: at, end: at });
    }

    /// The leaves of text that the grammar made no node of.
    #[cold]
    pub(crate) fn unseen(&mut self, Range { mut start, end }: Range<usize>) {
        let language = self.grammar.language;
        if let Some((kinds, facts)) = language.hidden_comments.zip(language.pieces) {
            for comment in comments(&self.masked[..end], start, facts.literals) {
                self.loose_tokens(start..comment.start, language.hidden);
                let name = kinds[usize::from(self.masked[comment.clone()].starts_with(b"/*"))];
                start = comment.end;
                self.trimmed_leaf(self.grammar.named(self.dag, name, Role::Comment), comment);
            }
        }
        self.loose_tokens(start..end, language.hidden);
    }

    /// One leaf for each word and each other character, but those that are `silent`.
    #[cold]
    fn loose_tokens(&mut self, Range { mut start, end }: Range<usize>, silent: &[&str]) {
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || *byte == b'_';
        for piece in self.masked[start..end].chunk_by(|a, b| is_word(a) && is_word(b)) {
            // Before a string, Python's grammar makes no node of a backslash that continues the line.
            let is_silent = (piece == b"\\" && self.grammar.language.indents) || is_among(piece, silent);
            if !(piece[0].is_ascii_whitespace() || is_silent) {
                self.leaf(self.grammar.token, start..start + piece.len());
                self.has_loose = true;
            }
            start += piece.len();
        }
    }

    /// The same under one `ERROR` node.
    pub(crate) fn error_tokens(&mut self, range: Range<usize>) {
        let first = self.list.len();
        self.loose_tokens(range, &[]);
        self.gather(self.grammar.error, first);
    }

    /// Gives any items from `first` on a parent that has no text of its own around them.
    #[inline]
    pub(crate) fn gather(&mut self, kind: Kind, first: usize) {
        if let Some((head, last)) = self.list.get(first).zip(self.list.last()) {
            self.close(kind, first, head.start..last.end);
        }
    }

    /// The same, but a list leaves out the parameters that it starts with, and any other node the comments at its ends.
    /// It starts at `start`, if that is given.
    pub(crate) fn group(&mut self, kind: Kind, mut first: usize, start: Option<usize>) {
        let (mut end, plays) = (self.list.len(), |at: &usize, role| self.node(*at).role() == role);
        if self.dag.kind_info(kind).traits.role.is_list() {
            let code = (first..end).find(|at| !plays(at, Role::Comment));
            first = code.filter(|at| plays(at, Role::Parameters)).map_or(first, |at| at + 1);
        } else {
            end = (first..end).rfind(|at| !plays(at, Role::Comment)).map_or(first, |at| at + 1);
            first = (first..end).find(|at| start.is_some() || !plays(at, Role::Comment)).unwrap_or(end);
        }
        if first < end {
            let after = self.list.split_off(end);
            self.close(kind, first, start.unwrap_or(self.list[first].start)..self.list[end - 1].end);
            self.list.extend(after);
        }
    }

    /// Makes the last item a child of the code before it, if there is any from `first` on.
    pub(crate) fn attach_last(&mut self, first: usize) {
        let Some((last, before)) = self.list.split_last() else { return };
        let (end, code) = (last.end, (first..before.len()).rfind(|&at| self.node(at).role() != Role::Comment));
        if let Some(at) = code.filter(|&at| self.node(at).child_count() > 0) {
            let (node, start) = (self.node(at), self.list[at].start);
            self.list.splice(at..=at, Item::children(node, start));
            self.close(node.kind(), at, start..end);
        }
    }

    /// Replaces the items from `first` on by their parent.
    #[inline]
    pub(crate) fn close(&mut self, kind: Kind, first: usize, Range { start, end }: Range<usize>) {
        self.layout.start("");
        self.children.clear();
        let mut from = start;
        for item in self.list.drain(first..) {
            self.layout.gap(&self.text[from..item.start]);
            self.children.push(item.node);
            from = item.end;
        }
        self.layout.gap(&self.text[from..end]);
        self.list.push(Item { node: self.dag.intern(kind, self.layout.bytes(), &self.children), start, end });
    }

    /// The same, but the last of them that has children is their parent.
    pub(crate) fn absorb(&mut self, first: usize, range: Range<usize>) {
        let is_inner = |&at: &usize| self.node(at).child_count() > 0;
        let Some(at) = (first..self.list.len()).rfind(is_inner) else { return };
        let (node, start) = (self.node(at), self.list[at].start);
        self.list.splice(at..=at, Item::children(node, start));
        self.close(node.kind(), first, range);
    }

    /// In a list, the loose tokens of a line go into the item that follows them there, or else make one of their own.
    pub(crate) fn settle_loose(&mut self, first: usize) {
        let mut waiting: Option<usize> = None;
        for item in self.list.split_off(first) {
            let node = self.dag.node(item.node);
            if let Some(from) = waiting {
                let is_on_line = !self.masked[self.list[self.list.len() - 1].end..item.start].contains(&b'\n');
                if is_on_line && node.child_count() > 0 && !node.role().is_list() {
                    self.list.push(item);
                    self.absorb(from, self.list[from].start..item.end);
                    waiting = None;
                    continue;
                }
                if !is_on_line || node.role() != Role::Loose {
                    self.gather(self.grammar.tokens, from);
                    waiting = None;
                }
            }
            waiting = waiting.or((node.role() == Role::Loose).then_some(self.list.len()));
            self.list.push(item);
        }
        if let Some(from) = waiting {
            self.gather(self.grammar.tokens, from);
        }
    }

    /// Among items that stand in running text, all between two others is one text, if it shows at all.
    pub(crate) fn settle_text(&mut self, first: usize, kind: Kind) {
        let mut from = None;
        for item in self.list.split_off(first).into_iter().filter(|item| self.dag.node(item.node).kind() != kind) {
            if let Some(start) = from {
                let between = &self.masked[start..item.start];
                let is_layout = between.trim_ascii().is_empty() && (between.is_empty() || between.contains(&b'\n'));
                if !is_layout {
                    // White space that holds a line end stays outside, so that the text starts on its own line.
                    let words = between.trim_ascii_start();
                    let (before, after) =
                        (&between[..between.len() - words.len()], &words[words.trim_ascii_end().len()..]);
                    let [left, right] = [before, after].map(|side| if side.contains(&b'\n') { side.len() } else { 0 });
                    self.leaf(kind, start + left..item.start - right);
                }
            }
            from = Some(item.end);
            self.list.push(item);
        }
    }
}
