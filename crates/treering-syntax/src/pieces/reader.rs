//! From the pieces of a text to its tree.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::ops::Range;

use hashbrown::HashMap;
use treering_dag::{Dag, NodeId, Role};

use super::heads;
use super::known::{Inside, Known, Within};
use super::lines::{Body, Group, Scan};
use super::scan::scan;
use super::shell::{Attempt, Shell};
use super::split::{Piece, split};
use crate::Skip;
use crate::build::Builder;
use crate::grammar::Grammar;
use crate::items::{Item, Items};
use crate::memory::Memory;
use crate::piece_facts::PieceFacts;
use crate::variant::Held;

/// Bodies that nest deeper are parsed with the piece around them, so that the stack stays small.
const NESTING: u8 = 40;
/// The most pieces that are joined to one that does not parse.
const JOINED: usize = 12;
/// What a text is read with.
pub(crate) struct Reading<'a> {
    pub dag: &'a Dag,
    pub facts: &'static PieceFacts,
    pub grammar: &'a Grammar,
    /// The language's second grammar, if the text may need it.
    pub dialect: Option<&'a Grammar>,
    pub memory: Option<&'a Memory>,
    pub text: &'a [u8],
    pub masked: &'a [u8],
}

/// Where a piece stands.
#[derive(Clone, Copy)]
pub(super) struct Context {
    /// The index of its list in the table.
    pub list: u8,
    pub role: Role,
    pub nesting: u8,
    pub within: Within,
}

impl Context {
    /// That of the items of one of its bodies.
    fn inner(self, body: &Body, list: u8, role: Role) -> Self {
        let within = if self.within == Within::File && body.group != Group::None { Within::Macro } else { self.within };
        Self { list, role, nesting: self.nesting + 1, within }
    }
}

pub(super) struct Reader<'a> {
    pub with: &'a Reading<'a>,
    pub scan: &'a Scan,
    /// The text without what the scan hides.
    pub shown: &'a [u8],
    /// The offset of the first error in the piece that is being read.
    pub error: Cell<Option<usize>>,
    /// Set once the grammar has run out of steps.
    pub is_spent: Cell<bool>,
    /// What macros hold, by their offset and their nesting.
    pub insides: RefCell<HashMap<(usize, u8), Inside>>,
}

/// A text's root, the offset of its first error, and whether indentation had to say where its blocks end.
pub(crate) fn read(with: &Reading<'_>) -> Result<(NodeId, Option<usize>, bool), Skip> {
    let scan = scan(with.masked, with.facts);
    let mut shown = Cow::Borrowed(with.masked);
    let mut from = 0;
    for hidden in &scan.hidden {
        crate::repair::overwrite(shown.to_mut(), from.max(hidden.start).min(hidden.end)..hidden.end, b' ');
        from = from.max(hidden.end);
    }
    let reader = Reader {
        with,
        scan: &scan,
        shown: &shown,
        error: scan.conflict.into(),
        is_spent: false.into(),
        insides: RefCell::default(),
    };
    let all = Body { text: 0..with.text.len(), depth: 0, has_braces: false, is_closed: true, group: Group::None };
    let mut items = reader.items();
    items.list = reader.body(&all, Context { list: 0, role: Role::Members, nesting: 0, within: Within::File });
    items.close(with.grammar.named(with.dag, with.facts.lists[0].kinds[0], Role::Members), 0, all.text);
    if reader.is_spent.get() {
        Err(Skip::ParseBudget)
    } else {
        Ok((items.list[0].node, reader.error.get(), scan.is_guessed))
    }
}

impl<'a> Reader<'a> {
    pub(super) fn items(&self) -> Items<'a> {
        Items::new(self.with.dag, self.with.grammar, self.with.text, self.with.masked)
    }

    pub(super) fn note_error(&self, offset: Option<usize>) {
        self.error.set(self.error.get().into_iter().chain(offset).min());
    }

    /// The items of a body.
    pub(super) fn body(&self, body: &Body, context: Context) -> Vec<Item> {
        self.body_while(body, context, |_, _| context.within != Within::Trial || self.error.get().is_none())
    }

    /// The same, until `goes_on` refuses a piece, given its items and whether it parsed.
    pub(super) fn body_while(
        &self,
        body: &Body,
        context: Context,
        mut goes_on: impl FnMut(&[Item], bool) -> bool,
    ) -> Vec<Item> {
        let Reading { facts, masked, .. } = *self.with;
        let list = &facts.lists[usize::from(context.list)];
        let mut pieces = split(masked, self.scan, facts, list, body, false);
        let mut items = Vec::with_capacity(pieces.len());
        let (mut at, mut may_be_one, outer) = (0, facts.is_rough && pieces.len() > 1, self.error.get());
        while let Some(piece) = pieces.get(at) {
            let (alone, start) = (self.piece(piece, context, false), piece.text.start);
            let whole = if alone.is_sound { Some((alone, 1)) } else { self.joined(&pieces[at..], context) };
            // An error in an attribute stays out of the item below it, and the other way round.
            if whole.is_none() && piece.is_code && !facts.attributes.is_empty() {
                let parts = split(masked, self.scan, facts, list, &Body { text: piece.text.clone(), ..*body }, true);
                if parts.len() > 1 {
                    pieces.splice(at..=at, parts);
                    continue;
                }
            }
            if whole.is_none() && std::mem::take(&mut may_be_one) {
                let all = Piece { text: pieces[0].text.start..pieces[pieces.len() - 1].text.end, is_code: true };
                let known = self.piece(&all, context, true);
                if known.is_sound {
                    self.error.set(outer);
                    items.clear();
                    self.add(known, all.text.start, &mut items);
                    break;
                }
            }
            let (known, count) = whole.unwrap_or((alone, 1));
            at += count;
            let first = items.len();
            self.add(known, start, &mut items);
            if !goes_on(&items[first..], known.is_sound) {
                break;
            }
        }
        items
    }

    /// Adds what came of the piece that starts at `start`.
    fn add(&self, known: Known, start: usize, items: &mut Vec<Item>) {
        self.note_error(known.error.map(|offset| start + offset as usize));
        match known.node.map(|node| self.with.dag.node(node)) {
            Some(group) if known.is_group => items.extend(Item::children(group, start)),
            Some(node) => items.push(Item { node: node.id(), start, end: start + node.text_len() as usize }),
            None => {}
        }
    }

    /// The piece that closes the `<` which the first leaves open, as where each type argument has a line.
    fn end_of_angles(&self, pieces: &[Piece]) -> Option<usize> {
        /// The most pieces that are looked at.
        const REACH: usize = 64;
        let mut depth = 0;
        let closes = |piece: &Piece| {
            for pair in
                self.shown[piece.text.start.saturating_sub(1)..piece.text.end].windows(2).filter(|_| piece.is_code)
            {
                depth += i32::from(pair[1] == b'<') - i32::from(pair[1] == b'>' && !b"=-".contains(&pair[0]));
            }
            depth <= 0
        };
        pieces.iter().take(REACH).position(closes).filter(|&at| at > 0)
    }

    /// The first of these pieces with some that follow it, and their number, if they parse together.
    fn joined(&self, pieces: &[Piece], context: Context) -> Option<(Known, usize)> {
        if let Some(at) = self.end_of_angles(pieces) {
            let known =
                self.piece(&Piece { text: pieces[0].text.start..pieces[at].text.end, is_code: true }, context, true);
            if known.is_sound {
                return Some((known, at + 1));
            }
        }
        let code = pieces.iter().enumerate().skip(1).filter(|(_, piece)| piece.is_code && pieces[0].is_code);
        for (turn, (at, last)) in code.take(JOINED).enumerate() {
            let ends_in_block = self.shown[last.text.end - 1] == b'}';
            if turn < 2 || ends_in_block {
                let known =
                    self.piece(&Piece { text: pieces[0].text.start..last.text.end, is_code: true }, context, true);
                if known.is_sound {
                    return Some((known, at + 1));
                }
            }
            if ends_in_block && turn > 0 {
                break;
            }
        }
        None
    }

    /// What a piece comes to. Joined pieces come to nothing unless they parse.
    fn piece(&self, piece: &Piece, context: Context, is_joined: bool) -> Known {
        let keyed = self.with.memory.map(|memory| (memory, self.key(memory, piece, context, is_joined)));
        if let Some(known) = keyed.and_then(|(memory, key)| memory.pieces.get(self.with.dag, key)) {
            return Known::unpacked(known);
        }
        let outer = self.error.take();
        let (mut items, is_sound) = self.parse(piece, context, is_joined);
        let error = self.error.replace(outer).map(|offset| offset.saturating_sub(piece.text.start) as u32);
        let is_group = !matches!(items.list[..], [only] if only.start == piece.text.start) && !items.list.is_empty();
        if is_group {
            items.close(self.with.grammar.tokens, 0, piece.text.clone());
        }
        let known = Known { node: items.list.first().map(|item| item.node), is_group, is_sound, error };
        if let Some(((memory, key), number)) = keyed.zip(known.packed()).filter(|_| !self.is_spent.get()) {
            memory.pieces.put(self.with.dag, key, known.node, number);
        }
        known
    }

    fn parse(&self, piece: &Piece, context: Context, is_joined: bool) -> (Items<'a>, bool) {
        if let Some(items) = (!is_joined && context.nesting < NESTING).then(|| self.directive(piece, context)).flatten()
        {
            return (items, true);
        }
        let bodies = if context.nesting < NESTING { self.bodies_in(piece.text.clone()) } else { Vec::new() };
        let Some(attempt) = self.attempt(piece, bodies, context, is_joined) else {
            self.note_error((!is_joined).then_some(piece.text.start));
            return (self.items(), false);
        };
        if attempt.is_sound()
            && let Some(items) = self.build(&attempt, piece, context)
        {
            return (items, true);
        }
        if is_joined {
            return (self.items(), false);
        }
        let Shell { own, holes, .. } = &attempt.shell;
        let at = attempt.tree.first_error().unwrap_or(0).clamp(own.start, own.end);
        let after_hole = holes.iter().rfind(|hole| hole.at + hole.placeholder.len() <= at);
        self.note_error(Some(
            after_hole
                .map_or(piece.text.start + at - own.start, |hole| hole.end + at - hole.at - hole.placeholder.len()),
        ));
        (if context.within == Within::Trial { self.items() } else { self.broken(&attempt, piece, context) }, false)
    }

    fn build(&self, attempt: &Attempt<'a>, piece: &Piece, context: Context) -> Option<Items<'a>> {
        let Attempt { grammar, shell, bodies, tree } = attempt;
        let lists: Vec<_> = self.lists_of(attempt, context).into_iter().collect::<Option<_>>()?;
        let inside = |(body, list): (&&Body, &u8)| {
            let macros =
                self.with.facts.macros.as_ref().filter(|own| own.tokens == *list && body.group != Group::None)?;
            Some(self.inside(body, macros, context.nesting + 1))
        };
        let insides: Vec<_> = bodies.iter().zip(&lists).map(inside).collect();
        let fill = |at: usize, role| match &insides[at] {
            Some(inside) => inside.items.clone(),
            None => self.body(bodies[at], context.inner(bodies[at], lists[at], role)),
        };
        let held =
            |at: usize| Some(Held { role: insides[at].as_ref()?.role, text: &self.shown[bodies[at].text.clone()] });
        let items = Items::new(self.with.dag, grammar, self.with.text, self.with.masked);
        Builder::new(items, &shell.text, &shell.holes).piece(
            shell.list(tree)?,
            shell.own.clone(),
            piece.text.clone(),
            context.role,
            (&fill, &held),
        )
    }

    /// The items of a piece that has an error: the grammar's if they still declare what the piece seems to.
    fn broken(&self, attempt: &Attempt<'a>, piece: &Piece, context: Context) -> Items<'a> {
        let Reading { dag, facts, grammar, .. } = *self.with;
        let Range { start, end } = piece.text;
        let blocks = Vec::from_iter(attempt.bodies.iter().filter(|body| body.group != Group::Call));
        let head = &self.shown[start..blocks.first().map_or(end, |body| body.text.start)];
        let may_call = !(facts.has_bare_heads)(context.list);
        let declared = heads::declared(head, facts, context.role == Role::Members, may_call).filter(|_| piece.is_code);
        let declared = declared.map(|(role, name)| (role, start + name.start..start + name.end));
        let is_fit = |items: &Items<'_>| match &declared {
            None => true,
            Some((_, name)) => {
                let declarations = items.list.iter().filter(|item| dag.node(item.node).role().is_declaration());
                matches!(declarations.collect::<Vec<_>>()[..], [only] if only.start <= name.start && only.end + 1 >= end)
            }
        };
        let is_closed = attempt.bodies.iter().all(|body| body.is_closed);
        if let Some(items) = is_closed.then(|| self.build(attempt, piece, context)).flatten().filter(is_fit) {
            return items;
        }

        let (mut items, mut from) = (self.items(), start);
        let role = declared.as_ref().map_or(Role::Statement, |declared| declared.0);
        if let Some((_, name)) = declared {
            items.error_tokens(from..name.start);
            from = name.end;
            items.leaf(grammar.named(dag, "identifier", Role::Name), name);
        }
        let (list, inner) = if role == Role::Type { (2, Role::Members) } else { (1, Role::Block) };
        for body in blocks {
            let closer = usize::from(body.has_braces && body.is_closed);
            let whole = (body.text.start - usize::from(body.has_braces)).max(from)..(body.text.end + closer).min(end);
            items.error_tokens(from..whole.start);
            let first = items.list.len();
            items.list.extend(self.body(body, context.inner(body, list, inner)));
            from = whole.end;
            items.close(grammar.named(dag, facts.lists[usize::from(list)].kinds[0], inner), first, whole);
        }
        items.error_tokens(from..end);
        items.close(grammar.named(dag, "ERROR", role), 0, start..end);
        items
    }
}
