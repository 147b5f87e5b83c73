//! Turns tree-sitter's tree into DAG nodes, and splices cut runs back in.

use tree_sitter::TreeCursor;
use treering_dag::{Dag, Kind, Layout, NodeId, Role};

use crate::cuts::{self, Cut, Item};
use crate::grammar::{Form, Grammar, Symbol};
use crate::recall;
use crate::variant::Site;

/// A node whose children are being built.
struct Open<'g> {
    symbol: &'g Symbol,
    /// Its own role, or its parent's if it is inlined.
    role: Role,
    start: usize,
    /// Its end in the parsed text.
    parsed_end: usize,
    /// Where its children begin among the items.
    first: usize,
    wrapper: Option<Kind>,
}

pub(crate) struct Builder<'a> {
    dag: &'a Dag,
    grammar: &'a Grammar,
    /// The real text, from which labels and layout come.
    text: &'a [u8],
    /// The same with what the grammar must not see blanked out.
    masked: &'a [u8],
    cuts: &'a [Cut],
    /// What the cuts so far removed: add it to a parsed offset to get a real one.
    shift: usize,
    /// Where the last cut so far starts.
    last_cut: Option<usize>,
    /// The real end of the last token.
    seen: usize,
    items: Vec<Item>,
    children: Vec<NodeId>,
    layout: Layout,
}

impl<'a> Builder<'a> {
    pub(crate) fn new(dag: &'a Dag, grammar: &'a Grammar, text: &'a [u8], masked: &'a [u8], cuts: &'a [Cut]) -> Self {
        let (items, children, layout) = (Vec::with_capacity(256), Vec::with_capacity(128), Layout::default());
        Self { dag, grammar, text, masked, cuts, shift: 0, last_cut: None, seen: 0, items, children, layout }
    }

    /// The root, which spans the whole text. `None` if a cut did not land where it came from.
    /// `is_sound` says that the text parsed as it stands, so that its items can be remembered.
    pub(crate) fn build(mut self, tree: &tree_sitter::Tree, is_sound: bool) -> Option<NodeId> {
        let mut cursor = tree.walk();
        let symbol = self.grammar.symbol(cursor.node().kind_id());
        let has_errors = cursor.node().has_error();
        let root = Open { symbol, role: symbol.role, start: 0, parsed_end: 0, first: 0, wrapper: None };
        let mut open = Vec::with_capacity(32);
        let mut more = cursor.goto_first_child();
        while more {
            if let Some(inner) = self.enter(&mut cursor, open.last().unwrap_or(&root), has_errors)? {
                open.push(inner);
                continue;
            }
            while !cursor.goto_next_sibling() {
                let Some(done) = open.pop() else {
                    more = false;
                    break;
                };
                cursor.goto_parent();
                self.leave(&done, open.last().unwrap_or(&root), is_sound)?;
            }
        }
        self.pass_to(self.text.len());
        self.check_list(&root, self.text.len())?;
        self.close(symbol.kind, 0, 0, self.text.len());
        self.cuts.is_empty().then(|| self.items[0].node)
    }

    /// Makes the node whose children are all built.
    #[inline]
    fn leave(&mut self, done: &Open<'_>, parent: &Open<'_>, is_sound: bool) -> Option<()> {
        let (kind, end) = (done.symbol.kind, done.parsed_end + self.shift);
        self.pass_to(end);
        self.check_list(done, end)?;
        if done.symbol.form != Form::Inlined {
            self.close(kind, done.first, done.start, end);
            if is_sound {
                let (text, node) = (&self.text[done.start..end], self.items[done.first].node);
                recall::remember(self.dag, self.grammar, text, node, [kind, parent.symbol.kind]);
            }
        }
        self.wrap(done.wrapper);
        Some(())
    }

    /// `None` for a list whose items the cuts may have changed.
    #[inline]
    fn check_list(&self, list: &Open<'_>, end: usize) -> Option<()> {
        let has_cut = self.last_cut.is_some_and(|start| start >= list.start);
        let is_list = || self.grammar.cutting(list.symbol.kind).placeholder.is_some();
        let wavers = || cuts::wavers(self.dag, self.grammar, &self.text[..end], &self.items[list.first..]);
        (!(has_cut && is_list() && wavers())).then_some(())
    }

    /// Splices in the next cut, whose placeholder ends at `parsed_end`.
    fn splice(&mut self, cut: &Cut, parsed_end: usize) {
        self.pass_to(cut.start);
        self.items.extend(&cut.items);
        self.last_cut = Some(cut.start);
        (self.seen, self.shift, self.cuts) = (cut.end, cut.end - parsed_end, &self.cuts[1..]);
    }

    /// Handles the node at the cursor. If it has children, steps to the first and returns it as open.
    #[inline]
    fn enter(&mut self, cursor: &mut TreeCursor<'_>, parent: &Open<'_>, has_errors: bool) -> Option<Option<Open<'a>>> {
        let node = cursor.node();
        let id = node.kind_id();
        let mut symbol = self.grammar.symbol(id);
        if !symbol.variants.is_empty() {
            let site = Site { node, field: cursor.field_name(), parent: parent.role };
            symbol = symbol.variants.iter().find(|(variant, _)| (variant.when)(&site)).map_or(symbol, |found| &found.1);
        }
        let (parsed_start, parsed_end) = (node.start_byte(), node.end_byte());
        let next_cut = self.cuts.first().filter(|cut| cut.at < parsed_end);
        if let Some(cut) = next_cut
            && (cut.at, cut.at + cut.placeholder.len()) == (parsed_start, parsed_end)
            && match cut.site {
                cuts::Site::Anywhere => symbol.form == Form::Comment,
                cuts::Site::List(list) => list == parent.symbol.kind,
                cuts::Site::Family(family) => self.grammar.cutting(parent.symbol.kind).holds == Some(family),
                cuts::Site::Head(_) => false,
            }
        {
            self.splice(cut, parsed_end);
            return Some(None);
        }

        let (start, end) = (parsed_start + self.shift, parsed_end + self.shift);
        let wrapper = match &parent.symbol.wraps[..] {
            [] => None,
            wraps => {
                cursor.field_id().and_then(|field| wraps.iter().find(|wrap| wrap.0 == field.get())).map(|wrap| wrap.1)
            }
        };
        self.pass_to(start);
        if matches!(symbol.form, Form::Tree | Form::Inlined) && cursor.goto_first_child() {
            let role = if symbol.form == Form::Inlined { parent.role } else { symbol.role };
            let first = self.items.len();
            if let Some(cut) =
                next_cut.filter(|cut| cut.at == parsed_start && cut.site == cuts::Site::Head(symbol.kind))
            {
                let body = cut.at + cut.placeholder.len();
                while cursor.node().start_byte() != body {
                    cursor.goto_next_sibling().then_some(())?;
                }
                self.splice(cut, body);
            }
            return Some(Some(Open { symbol, role, start, parsed_end, first, wrapper }));
        }
        if next_cut.is_some() {
            return None;
        }
        self.seen = end;
        if has_errors && node.is_missing() {
            let text = self.layout.start(node.kind()).gap(b"").bytes();
            self.items.push(Item { node: self.dag.intern(self.grammar.missing, text, &[]), start, end });
        } else if symbol.form == Form::Atom
            && self.masked[start..end].starts_with(b"\r")
            && self.masked[start..end].trim_ascii().is_empty()
        {
            // JSX's grammar skips the line break between two tags only if it is a line feed.
        } else if matches!(symbol.form, Form::Comment | Form::Trimmed) || (has_errors && node.is_error()) {
            self.trimmed_leaf(symbol.kind, start, end);
        } else if symbol.form != Form::Silent
            || parent.symbol.keeps_all
            || parent.symbol.keeps.contains(&id)
            || (parent.symbol.is_sparse && self.is_lone_comma(start, end))
        {
            self.leaf(symbol.kind, start, end);
            self.wrap(wrapper);
        }
        Some(None)
    }

    fn is_lone_comma(&self, start: usize, end: usize) -> bool {
        self.masked[start..end] == *b"," && matches!(self.masked[..start].trim_ascii_end().last(), Some(b',' | b'['))
    }

    /// Moves on to `offset`. Text on the way that belongs to no token becomes tokens, so that no
    /// change can hide in the layout.
    #[inline]
    fn pass_to(&mut self, offset: usize) {
        if offset > self.seen {
            if !self.masked[self.seen..offset].iter().all(u8::is_ascii_whitespace) {
                self.loose_tokens(self.seen, offset);
            }
            self.seen = offset;
        }
    }

    /// One leaf for each word and each other character.
    #[cold]
    fn loose_tokens(&mut self, mut start: usize, end: usize) {
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || *byte == b'_';
        for piece in self.masked[start..end].chunk_by(|a, b| is_word(a) && is_word(b)) {
            // Before a string, Python's grammar makes no node of a backslash that continues the line.
            if !(piece[0].is_ascii_whitespace() || (piece == b"\\" && self.grammar.language.indents)) {
                self.leaf(self.grammar.token, start, start + piece.len());
            }
            start += piece.len();
        }
    }

    #[inline]
    fn leaf(&mut self, kind: Kind, start: usize, end: usize) {
        self.items.push(Item { node: self.dag.intern(kind, &self.text[start..end], &[]), start, end });
    }

    fn trimmed_leaf(&mut self, kind: Kind, start: usize, end: usize) {
        let end = start + self.masked[start..end].trim_ascii_end().len();
        self.leaf(kind, end - self.masked[start..end].trim_ascii_start().len(), end);
    }

    /// Replaces the items from `first` on by their parent.
    #[inline]
    fn close(&mut self, kind: Kind, first: usize, start: usize, end: usize) {
        self.layout.start("");
        self.children.clear();
        let mut from = start;
        for item in self.items.drain(first..) {
            self.layout.gap(&self.text[from..item.start]);
            self.children.push(item.node);
            from = item.end;
        }
        self.layout.gap(&self.text[from..end]);
        self.items.push(Item { node: self.dag.intern(kind, self.layout.bytes(), &self.children), start, end });
    }

    #[inline]
    fn wrap(&mut self, wrapper: Option<Kind>) {
        if let (Some(kind), Some(&item)) = (wrapper, self.items.last()) {
            self.close(kind, self.items.len() - 1, item.start, item.end);
        }
    }
}
