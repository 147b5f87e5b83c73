//! Turns the grammar's tree into DAG nodes, and puts the items of the bodies that were left out back in.

use std::cell::Cell;
use std::ops::Range;

use treering_dag::{Kind, NodeId, Role};

use crate::grammar::{Grammar, Symbol};
use crate::items::{Item, Items};
use crate::tree::{Node, Tree};
use crate::variant::{Form, Held, Site};

/// A body that is left out of the text that the grammar sees.
pub(crate) struct Hole {
    /// Its bytes in the real text.
    pub start: usize,
    pub end: usize,
    /// What stands in for it, and where.
    pub placeholder: &'static str,
    pub at: usize,
}

/// A node whose children are being built.
struct Open<'g, 't> {
    node: Node<'t>,
    symbol: &'g Symbol,
    /// Its own role, or its parent's if it is inlined.
    role: Role,
    start: usize,
    /// Where its children begin among the items.
    first: usize,
    wrapper: Option<Kind>,
    /// The first item and the offset of the group that is open among its children.
    group: Cell<Option<(usize, usize)>>,
}

impl<'g, 't> Open<'g, 't> {
    fn root(node: Node<'t>, symbol: &'g Symbol, role: Role, start: usize) -> Self {
        Self { node, symbol, role, start, first: 0, wrapper: None, group: Cell::new(None) }
    }

    /// The role of what its next child stands in.
    #[inline]
    fn inner_role(&self) -> Role {
        self.group.get().and(self.symbol.grouping.as_ref()).map_or(self.role, |grouping| grouping.role)
    }
}

/// Gives the items of the body with this index, whose list has this role.
type Fill<'b> = &'b dyn Fn(usize, Role) -> Vec<Item>;

/// Says what the body with this index is, if it is a macro's.
type Holds<'b> = &'b dyn Fn(usize) -> Option<Held<'b>>;

pub(crate) struct Builder<'a, 'b> {
    items: Items<'a>,
    grammar: &'a Grammar,
    /// The text that the grammar saw, and the part of it that is wanted.
    parsed: &'b [u8],
    own: Range<usize>,
    holes: &'b [Hole],
    /// How many of those are filled.
    filled: usize,
    fill: Option<Fill<'b>>,
    holds: Holds<'b>,
    /// Add it to a parsed offset, wrapping, to get a real one.
    shift: usize,
    /// The real end of the last token.
    seen: usize,
    /// Whether a piece has any comment.
    has_comments: bool,
    has_errors: bool,
}

impl<'a, 'b> Builder<'a, 'b> {
    pub(crate) fn new(mut items: Items<'a>, parsed: &'b [u8], holes: &'b [Hole]) -> Self {
        items.list.reserve(parsed.len().min(1024) / 4);
        let (grammar, own) = (items.grammar, 0..usize::MAX);
        Self {
            items,
            grammar,
            parsed,
            own,
            holes,
            filled: 0,
            fill: None,
            holds: &|_| None,
            shift: 0,
            seen: 0,
            has_comments: false,
            has_errors: false,
        }
    }

    /// The root, which spans the whole text. That has no holes.
    pub(crate) fn file(mut self, tree: &Tree) -> NodeId {
        let (node, end) = (tree.root(), self.items.text.len());
        let symbol = self.grammar.symbol(node.kind_id());
        self.children(&Open::root(node, symbol, symbol.role, 0), end);
        self.items.close(symbol.kind, 0, 0..end);
        self.items.list[0].node
    }

    /// The items of `list` that lie in `own`, which is `real` in the file. `None` if a hole is not where a list has its items.
    pub(crate) fn piece(
        mut self,
        list: Node<'_>,
        own: Range<usize>,
        real: Range<usize>,
        role: Role,
        (fill, holds): (Fill<'b>, Holds<'b>),
    ) -> Option<Items<'a>> {
        self.shift = real.start.wrapping_sub(own.start);
        self.seen = real.start;
        self.own = own;
        self.fill = Some(fill);
        self.holds = holds;
        let symbol = self.grammar.symbol(list.kind_id());
        self.children(&Open::root(list, symbol, role, real.start), real.end)?;
        Some(self.items)
    }

    /// Builds all below `root`, whose real text ends at `end`.
    fn children<'t>(&mut self, root: &Open<'a, 't>, end: usize) -> Option<()> {
        self.has_errors = root.node.has_error();
        let mut open = Vec::with_capacity(32);
        let mut next = root.node.first_child();
        loop {
            if let Some(node) = next {
                let inner = self.enter(node, open.last().unwrap_or(root))?;
                next = if inner.is_some() { node.first_child() } else { node.next_sibling() };
                open.extend(inner);
                continue;
            }
            let Some(done) = open.pop() else { break };
            self.leave(&done, open.last().unwrap_or(root));
            next = done.node.next_sibling();
        }
        (self.filled == self.holes.len()).then_some(())?;
        self.pass_to(end);
        self.settle(root);
        Some(())
    }

    #[inline]
    fn real(&self, parsed: usize) -> usize {
        parsed.clamp(self.own.start, self.own.end).wrapping_add(self.shift)
    }

    /// Makes the node whose children are all built.
    #[inline]
    fn leave(&mut self, done: &Open<'_, '_>, parent: &Open<'_, '_>) {
        let (kind, mut end) = (done.symbol.kind, self.real(done.node.end_byte()).max(self.seen));
        self.pass_to(end);
        self.close_group(done, end);
        if done.symbol.form == Form::Inlined {
            return self.wrap(done.wrapper);
        }
        let comments = if self.has_comments { self.take_last_comments(done, &mut end) } else { Vec::new() };
        self.settle(done);
        if done.symbol.form == Form::Absorbed {
            self.items.absorb(done.first, done.start..end);
        } else if done.symbol.form == Form::Suffix {
            self.items.close(kind, parent.first, parent.start..end);
        } else {
            self.items.close(kind, done.first, done.start..end);
        }
        self.wrap(done.wrapper);
        self.attach(done.symbol, parent);
        self.items.list.extend(comments);
    }

    /// Moves the node that was just made into the item before it, if it belongs there.
    #[inline]
    fn attach(&mut self, symbol: &Symbol, parent: &Open<'_, '_>) {
        if symbol.is_trailing && parent.inner_role().is_list() {
            self.items.attach_last(parent.group.get().map_or(parent.first, |(first, _)| first));
        }
    }

    /// Makes a node of the group that is open among a node's children.
    #[inline]
    fn close_group(&mut self, parent: &Open<'_, '_>, end: usize) {
        let Some(((first, start), grouping)) = parent.group.take().zip(parent.symbol.grouping.as_ref()) else { return };
        if self.items.has_loose && grouping.role == Role::Block {
            self.items.settle_loose(first);
        }
        match grouping.takes {
            [true, takes_end] if takes_end || grouping.closes.is_empty() => {
                self.items.close(grouping.kind, first, start..end);
            }
            [takes_start, _] => self.items.group(grouping.kind, first, takes_start.then_some(start)),
        }
    }

    /// Ends and starts groups at a child with this text. Returns whether it is a token that a group took.
    fn regroup(&mut self, parent: &Open<'_, '_>, id: u16, Range { start, end }: Range<usize>) -> bool {
        let Some(grouping) = &parent.symbol.grouping else { return false };
        if parent.group.get().is_some() && grouping.closes.contains(&id) {
            let takes_end = grouping.takes[1];
            self.seen = if takes_end { end.max(self.seen) } else { self.seen };
            self.close_group(parent, self.seen);
            if takes_end {
                return true;
            }
        }
        if parent.group.get().is_none() && grouping.opens.contains(&id) {
            parent.group.set(Some((self.items.list.len(), start)));
        }
        false
    }

    /// Where a line's end may end a statement, a grammar counts the comments after it as its own. They are not.
    fn take_last_comments(&mut self, done: &Open<'_, '_>, end: &mut usize) -> Vec<Item> {
        let Items { list, dag, masked, .. } = &mut self.items;
        let mut count = 0;
        for item in list[done.first..].iter().rev() {
            let is_own =
                self.holes[..self.filled].last().is_none_or(|hole| hole.end <= item.start) && item.start > done.start;
            if !is_own
                || masked.get(item.end..*end).is_none_or(|between| !between.trim_ascii().is_empty())
                || !self.grammar.comments.contains(&dag.node(item.node).kind())
            {
                break;
            }
            *end = done.start + masked[done.start..item.start].trim_ascii_end().len();
            count += 1;
        }
        let comments = list.split_off(list.len() - count);
        *end = list.last().map_or(*end, |last| last.end.max(*end));
        comments
    }

    #[inline]
    fn settle(&mut self, list: &Open<'_, '_>) {
        if self.items.has_loose
            && matches!(list.role, Role::Members | Role::Block)
            && self.grammar.language.pieces.is_some()
        {
            self.items.settle_loose(list.first);
        }
        if let Some(kind) = list.symbol.text {
            self.items.settle_text(list.first, kind);
        }
    }

    /// Fills the next hole, whose placeholder ends at `parsed_end` in a list with this role.
    fn splice(&mut self, hole: &Hole, parsed_end: usize, role: Role) {
        self.pass_to(hole.start);
        if let Some(fill) = self.fill {
            self.items.list.extend(fill(self.filled, role));
        }
        self.seen = hole.end;
        self.shift = hole.end.wrapping_sub(parsed_end);
        self.filled += 1;
    }

    /// What the next hole holds, if its brackets end the node with this parsed text, a `;` aside.
    #[inline]
    fn held(&self, node: Range<usize>) -> Option<Held<'b>> {
        let hole = self.holes.get(self.filled).filter(|hole| node.start < hole.at && hole.at < node.end)?;
        (self.holds)(self.filled).filter(|_| matches!(self.parsed[hole.at + 1..node.end].trim_ascii(), b"" | b";"))
    }

    /// Handles a node, and returns it as open if its children are to be built. `None` if a hole is inside a leaf.
    #[inline]
    fn enter<'t>(&mut self, node: Node<'t>, parent: &Open<'_, 't>) -> Option<Option<Open<'a, 't>>> {
        let (id, parsed_start, parsed_end) = (node.kind_id(), node.start_byte(), node.end_byte());
        // A token that is missing at the end of a piece has no width, and still belongs to it.
        let is_last =
            || node.is_missing() && parent.node.start_byte() >= self.own.start && parent.node.parent().is_some();
        if (parsed_start >= self.own.end && !is_last()) || (parsed_end <= self.own.start && self.own.start > 0) {
            return Some(None);
        }
        let mut symbol = self.grammar.symbol(id);
        let (outer, mut wrapper) = (parent.inner_role(), None);
        let has_statements = outer.is_list() || outer.is_statement();
        if !symbol.variants.is_empty() || (symbol.may_be_statement && has_statements) {
            let (above, within) = (parent.node, &*parent.symbol.name);
            let (text, held) = (self.parsed, self.held(parsed_start..parsed_end));
            let site = Site { node, parent: outer, above, within, text, held };
            symbol = symbol.variants.iter().find(|(variant, _)| (variant.when)(&site)).map_or(symbol, |found| &found.1);
            let is_statement = || self.grammar.language.statement.is_some_and(|(_, stands)| stands(&site));
            let statement =
                self.grammar.statement.filter(|_| symbol.may_be_statement && has_statements && is_statement());
            wrapper = symbol.wrapper.or(statement);
        }
        if let Some(hole) = self.holes.get(self.filled).filter(|hole| hole.at == parsed_start && hole.at < parsed_end) {
            if hole.placeholder.is_empty() {
                self.splice(hole, parsed_start, outer);
            } else if !symbol.role.is_list() && hole.at + hole.placeholder.len() == parsed_end {
                self.splice(hole, parsed_end, outer);
                return Some(None);
            }
        }

        let (start, end) = (self.real(parsed_start).max(self.seen), self.real(parsed_end));
        if let wraps @ [_, ..] = &parent.symbol.wraps[..] {
            wrapper = wraps.iter().find(|wrap| wrap.0 == node.field_id()).map(|wrap| wrap.1).or(wrapper);
        }
        self.pass_to(start);
        if parent.symbol.grouping.is_some() && !node.is_missing() && self.regroup(parent, id, start..end) {
            return Some(None);
        }
        if matches!(symbol.form, Form::Tree | Form::Inlined | Form::Absorbed | Form::Suffix)
            && node.first_child().is_some()
        {
            let role = if symbol.form == Form::Tree { symbol.role } else { parent.inner_role() };
            let first = self.items.list.len();
            let group = symbol.grouping.as_ref().filter(|own| own.opens.is_empty()).map(|_| (first, start)).into();
            return Some(Some(Open { node, symbol, role, start, first, wrapper, group }));
        }
        if self.holes.get(self.filled).is_some_and(|hole| hole.at < parsed_end) {
            return None;
        }
        self.seen = end.max(start);
        self.token(node, symbol, parent.symbol, wrapper, start..self.seen);
        self.attach(symbol, parent);
        Some(None)
    }

    #[inline]
    fn token(&mut self, node: Node<'_>, symbol: &Symbol, parent: &Symbol, wrapper: Option<Kind>, range: Range<usize>) {
        let text = &self.items.masked[range.clone()];
        if self.has_errors && node.is_missing() {
            self.items.missing(node.kind(), range.start);
        } else if symbol.form == Form::Atom
            && text.starts_with(b"\r")
            && text.trim_ascii().is_empty()
            && self.fill.is_none()
        {
            // JSX's grammar skips the line break between two tags only if it is a line feed.
        } else if matches!(symbol.form, Form::Comment | Form::Trimmed) || (self.has_errors && node.is_error()) {
            self.has_comments |= symbol.form == Form::Comment && self.fill.is_some();
            self.items.trimmed_leaf(symbol.kind, range);
        } else if symbol.form != Form::Silent
            || (parent.keeps_all && (self.grammar.language.pieces.is_none() || !text.starts_with(b"\\")))
            || parent.keeps.contains(&node.kind_id())
            || (parent.is_sparse
                && text == b","
                && matches!(self.items.masked[..range.start].trim_ascii_end().last(), Some(b',' | b'[' | b'(')))
        {
            self.items.leaf(symbol.kind, range);
            self.wrap(wrapper);
        }
    }

    /// Moves on to `offset`. Text on the way that belongs to no token becomes tokens, so that no
    /// change can hide in the layout.
    #[inline]
    fn pass_to(&mut self, offset: usize) {
        if offset > self.seen {
            if !self.items.masked[self.seen..offset].iter().all(u8::is_ascii_whitespace) {
                self.items.unseen(self.seen..offset);
            }
            self.seen = offset;
        }
    }

    #[inline]
    fn wrap(&mut self, wrapper: Option<Kind>) {
        if let Some((kind, last)) = wrapper.zip(self.items.list.len().checked_sub(1)) {
            self.items.gather(kind, last);
        }
    }
}
