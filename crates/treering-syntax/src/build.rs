//! Turns tree-sitter's tree into DAG nodes, and splices what was cut back in.

use std::cell::Cell;
use std::ops::Range;

use tree_sitter::{Node, TreeCursor};
use treering_dag::{Kind, NodeId, Role};

use crate::cuts::{self, Cut, Item};
use crate::grammar::{Grammar, Symbol};
use crate::items::Items;
use crate::recall;
use crate::shapes::Shapes;
use crate::variant::{Form, Held, Site};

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
    /// Whether its head was cut.
    has_known_head: bool,
    /// The first item and the offset of the group that is open among its children.
    group: Cell<Option<(usize, usize)>>,
}

impl<'g, 't> Open<'g, 't> {
    fn root(node: Node<'t>, symbol: &'g Symbol, role: Role, start: usize) -> Self {
        Self { node, symbol, role, start, first: 0, wrapper: None, has_known_head: false, group: Cell::new(None) }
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
    /// The text that tree-sitter saw, and the part of it that is wanted.
    parsed: &'b [u8],
    own: Range<usize>,
    cuts: &'b [Cut],
    fill: Option<Fill<'b>>,
    holds: Holds<'b>,
    /// Add it to a parsed offset, wrapping, to get a real one.
    shift: usize,
    /// The last cut so far.
    last_cut: Option<Range<usize>>,
    /// The real end of the last token.
    seen: usize,
    /// Whether a piece has any comment.
    has_comments: bool,
    has_errors: bool,
    /// Whether its items are to be remembered for the cuts of other files.
    remembers: bool,
    shapes: Option<Shapes<'a>>,
}

impl<'a, 'b> Builder<'a, 'b> {
    pub(crate) fn new(mut items: Items<'a>, parsed: &'b [u8], cuts: &'b [Cut]) -> Self {
        items.list.reserve(parsed.len().min(1024) / 4);
        let (grammar, own) = (items.grammar, 0..usize::MAX);
        Self {
            items,
            grammar,
            parsed,
            own,
            cuts,
            fill: None,
            holds: &|_| None,
            shift: 0,
            last_cut: None,
            seen: 0,
            has_comments: false,
            has_errors: false,
            remembers: false,
            shapes: None,
        }
    }

    /// The same, noting the shapes of what it remembers.
    pub(crate) fn learning(self, shapes: Option<Shapes<'a>>) -> Self {
        Self { shapes, ..self }
    }

    /// The root, which spans the whole text. `None` if a cut did not land where it came from.
    /// `is_sound` says that the text parsed as it stands, so that its items can be remembered.
    pub(crate) fn file(mut self, tree: &tree_sitter::Tree, is_sound: bool) -> Option<NodeId> {
        let (node, end) = (tree.root_node(), self.items.text.len());
        let symbol = self.grammar.symbol(node.kind_id());
        self.remembers = is_sound;
        let root = Open::root(node, symbol, symbol.role, 0);
        self.children(&root, end)?;
        self.check_list(&root, end)?;
        self.items.close(symbol.kind, 0, 0..end);
        Some(self.items.list[0].node)
    }

    /// The items of `list` that lie in `own`, which is `real` in the file.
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
        let mut cursor = root.node.walk();
        self.has_errors = root.node.has_error();
        let mut open = Vec::with_capacity(32);
        let mut more = cursor.goto_first_child();
        while more {
            if let Some(inner) = self.enter(&mut cursor, open.last().unwrap_or(root))? {
                open.push(inner);
                continue;
            }
            while !cursor.goto_next_sibling() {
                let Some(done) = open.pop() else {
                    more = false;
                    break;
                };
                cursor.goto_parent();
                self.leave(&done, open.last().unwrap_or(root))?;
            }
        }
        self.cuts.is_empty().then_some(())?;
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
    fn leave(&mut self, done: &Open<'_, '_>, parent: &Open<'_, '_>) -> Option<()> {
        let (kind, mut end) = (done.symbol.kind, self.real(done.node.end_byte()).max(self.seen));
        self.pass_to(end);
        self.check_list(done, end)?;
        self.close_group(done, end);
        if done.symbol.form == Form::Inlined {
            self.wrap(done.wrapper);
            return Some(());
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
        if self.remembers {
            self.remember(done, parent.symbol.kind)?;
        }
        self.wrap(done.wrapper);
        self.attach(done.symbol, parent);
        self.items.list.extend(comments);
        Some(())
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

    /// Notes the node that was just made, if it is an item or has a head.
    #[inline]
    fn remember(&mut self, done: &Open<'_, '_>, parent: Kind) -> Option<()> {
        let (Item { node, start, end }, Items { dag, text, .. }) = (*self.items.list.get(done.first)?, &self.items);
        let cutting = self.grammar.cutting(done.symbol.kind);
        let family = cutting.family.filter(|&family| self.grammar.cutting(parent).holds == Some(family));
        if family.is_some() {
            recall::remember_item(dag, &text[start..end], node);
        }
        if cutting.head.is_some() {
            recall::remember_head(dag, &text[start..end], node);
        }
        if let Some(shapes) = self.shapes.as_mut().filter(|_| !done.has_known_head) {
            let head = cutting.head.map(|_| cuts::Site::Head(done.symbol.kind));
            let site = if dag.node(node).holds_block() { head } else { family.map(cuts::Site::Family) };
            site.and_then(|site| shapes.learn(dag.node(node), start, site));
        }
        Some(())
    }

    /// Where a line's end may end a statement, a grammar counts the comments after it as its own. They are not.
    fn take_last_comments(&mut self, done: &Open<'_, '_>, end: &mut usize) -> Vec<Item> {
        let Items { list, dag, masked, .. } = &mut self.items;
        let mut count = 0;
        for item in list[done.first..].iter().rev() {
            let is_own = self.last_cut.as_ref().is_none_or(|cut| cut.end <= item.start) && item.start > done.start;
            if !is_own
                || masked.get(item.end..*end).is_none_or(|between| !between.trim_ascii().is_empty())
                || !self.grammar.cutting(dag.node(item.node).kind()).comment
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

    /// `None` for a list whose items the cuts may have changed.
    #[inline]
    fn check_list(&self, list: &Open<'_, '_>, end: usize) -> Option<()> {
        let has_cut = self.fill.is_none() && self.last_cut.as_ref().is_some_and(|cut| cut.start >= list.start);
        let is_list = || self.grammar.cutting(list.symbol.kind).placeholder.is_some();
        let wavers =
            || cuts::wavers(self.items.dag, self.grammar, &self.items.text[..end], &self.items.list[list.first..]);
        (!(has_cut && is_list() && wavers())).then_some(())
    }

    /// Splices in the next cut, whose placeholder ends at `parsed_end` in a list with this role.
    fn splice(&mut self, cut: &Cut, parsed_end: usize, role: Role) {
        self.pass_to(cut.start);
        match (cut.site, self.fill) {
            (cuts::Site::Body(index), Some(fill)) => self.items.list.extend(fill(index, role)),
            _ => self.items.list.extend(&cut.items),
        }
        self.last_cut = Some(cut.start..cut.end);
        self.seen = cut.end;
        self.shift = cut.end.wrapping_sub(parsed_end);
        self.cuts = &self.cuts[1..];
    }

    /// What the next cut holds, if its brackets end the node with this parsed text, a `;` aside.
    #[inline]
    fn held(&self, node: Range<usize>) -> Option<Held<'b>> {
        let cut = self.cuts.first().filter(|cut| node.start < cut.at && cut.at < node.end)?;
        let cuts::Site::Body(index) = cut.site else { return None };
        (self.holds)(index).filter(|_| matches!(self.parsed[cut.at + 1..node.end].trim_ascii(), b"" | b";"))
    }

    /// Handles the node at the cursor. If it has children, steps to the first and returns it as open.
    #[inline]
    fn enter<'t>(&mut self, cursor: &mut TreeCursor<'t>, parent: &Open<'_, 't>) -> Option<Option<Open<'a, 't>>> {
        let node = cursor.node();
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
            let site = Site { node, field: cursor.field_name(), parent: outer, above, within, text, held };
            symbol = symbol.variants.iter().find(|(variant, _)| (variant.when)(&site)).map_or(symbol, |found| &found.1);
            let is_statement = || self.grammar.language.statement.is_some_and(|(_, stands)| stands(&site));
            let statement =
                self.grammar.statement.filter(|_| symbol.may_be_statement && has_statements && is_statement());
            wrapper = symbol.wrapper.or(statement);
        }
        if let Some(cut) = self.cuts.first().filter(|cut| cut.at == parsed_start && cut.at < parsed_end) {
            let is_found = match cut.site {
                cuts::Site::Anywhere => symbol.form == Form::Comment,
                cuts::Site::List(list) => list == parent.symbol.kind,
                cuts::Site::Family(family) => self.grammar.cutting(parent.symbol.kind).holds == Some(family),
                cuts::Site::Body(_) => !symbol.role.is_list(),
                cuts::Site::Head(_) => false,
            };
            if cut.placeholder.is_empty() {
                self.splice(cut, parsed_start, outer);
            } else if is_found && cut.at + cut.placeholder.len() == parsed_end {
                self.splice(cut, parsed_end, outer);
                return Some(None);
            }
        }
        let next_cut = self.cuts.first().filter(|cut| cut.at < parsed_end);

        let (start, end) = (self.real(parsed_start).max(self.seen), self.real(parsed_end));
        if let wraps @ [_, ..] = &parent.symbol.wraps[..] {
            let field = cursor.field_id().map(|field| field.get());
            wrapper = wraps.iter().find(|wrap| Some(wrap.0) == field).map(|wrap| wrap.1).or(wrapper);
        }
        self.pass_to(start);
        if parent.symbol.grouping.is_some() && !node.is_missing() && self.regroup(parent, id, start..end) {
            return Some(None);
        }
        if matches!(symbol.form, Form::Tree | Form::Inlined | Form::Absorbed | Form::Suffix)
            && cursor.goto_first_child()
        {
            let role = if symbol.form == Form::Tree { symbol.role } else { parent.inner_role() };
            let first = self.items.list.len();
            let head = next_cut.filter(|cut| cut.at == parsed_start && cut.site == cuts::Site::Head(symbol.kind));
            if let Some(cut) = head {
                let body = cut.at + cut.placeholder.len();
                while cursor.node().start_byte() != body {
                    cursor.goto_next_sibling().then_some(())?;
                }
                self.splice(cut, body, role);
            }
            let group = symbol.grouping.as_ref().filter(|own| own.opens.is_empty()).map(|_| (first, start)).into();
            return Some(Some(Open {
                node,
                symbol,
                role,
                start,
                first,
                wrapper,
                has_known_head: head.is_some(),
                group,
            }));
        }
        if next_cut.is_some() {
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
