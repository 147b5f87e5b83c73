//! Small changes as patterns, in which the code that stays is a numbered hole.
//!
//! A pattern is written with spacing of its own, so equal changes give equal text in any layout.

use treering_dag::{New, Node, Old, Place, Role, SyntaxId, View};
use treering_diff::{Diff, Pair};
use treering_syntax::{Meant, Tag};

/// The most nodes on one side of a pattern, holes included.
const NODES: usize = 24;
/// The most bytes on one side.
const BYTES: usize = 160;

/// One small change.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    /// The code that changed.
    pub pair: Pair,
    /// The code before and after, with holes numbered in the order in which they first stand.
    pub code: [String; 2],
}

/// The patterns of a diff's changed statements and declarations, in the order of the new tree.
pub(super) fn patterns(diff: &Diff<'_>) -> Vec<Pattern> {
    let (old, new) = (&diff.trees().old, &diff.trees().new);
    let mut pending = Vec::new();
    for lists in diff.changed_pairs().filter(|&(_, b)| new.role(b).is_list()) {
        changed_items(diff, lists, &mut pending);
    }
    let mut found = Vec::new();
    while let Some(pair @ (a, b)) = pending.pop() {
        if !descend(diff, pair, &mut pending) && is_telling([old.node(a), new.node(b)]) {
            found.extend(contexts(diff, pair).map(|code| Pattern { pair, code }));
        }
    }
    found.sort_unstable_by_key(|pattern| (pattern.pair.1, pattern.pair.0));
    found
}

/// Adds the items of two lists that were edited, and each lone statement that took another's place.
fn changed_items(diff: &Diff<'_>, (a, b): Pair, found: &mut Vec<Pair>) {
    let (old, new) = (&diff.trees().old, &diff.trees().new);
    let stays = |y: Place<New>| diff.old_of(y).filter(|&x| old.parent(x) == Some(a));
    let next_old = |x: Place<Old>| old.children(a).nth(old.index_in_parent(x) as usize + 1);
    let mut children = new.children(b).peekable();
    let mut before = Some(None);
    while let Some(y) = children.next() {
        let partner = stays(y);
        let replaced = || {
            let x = before.filter(|_| new.role(y).is_statement())?.map_or_else(|| old.children(a).next(), next_old)?;
            let follows = children
                .clone()
                .next()
                .map_or(next_old(x).is_none(), |y| stays(y).is_some() && stays(y) == next_old(x));
            (follows && old.role(x).is_statement() && diff.new_of(x).is_none_or(|to| new.contains(y, to))).then_some(x)
        };
        let is_code = !matches!(new.role(y), Role::Import | Role::Package | Role::Comment);
        found.extend(partner.or_else(replaced).filter(|&x| is_code && old.syntax(x) != new.syntax(y)).map(|x| (x, y)));
        before = partner.map(Some);
    }
}

fn is_token(node: Node<'_>) -> bool {
    node.size() == 1 && node.is(Tag::Token)
}

/// Whether it is a list in brackets, which reads as part of its parent.
fn is_bracketed(node: Node<'_>) -> bool {
    node.role() == Role::Arguments || node.gaps().next().is_some_and(|gap| gap.starts_with(b"<"))
}

/// Whether a leaf names what is called or which annotation is meant, and so is the point of its parent.
fn is_subject<S>(view: &View<'_, S>, leaf: Place<S>) -> bool {
    let Some(parent) = view.parent(leaf).filter(|_| view.size(leaf) == 1) else { return false };
    let is_last = |place: Place<S>| view.parent(place).filter(|parent| parent.0 == place.0 + 1);
    let is_called = |place: Place<S>| {
        let next = view
            .parent(place)
            .and_then(|parent| view.node(parent).children().nth(view.index_in_parent(place) as usize + 1));
        next.is_some_and(|next| next.role() == Role::Arguments)
    };
    view.node(parent).child_count() < 8
        && (view.role(parent) == Role::Annotation
            || is_called(leaf)
            || (view.role(leaf) == Role::Name && is_last(leaf).is_some_and(is_called)))
}

/// Goes down the common spine. Returns false where the change is this pair itself.
fn descend(diff: &Diff<'_>, (a, b): Pair, pending: &mut Vec<Pair>) -> bool {
    let (old, new) = (&diff.trees().old, &diff.trees().new);
    let is_same_node =
        |(x, y): Pair| diff.new_of(x) == Some(y) && old.node(x).child_count() == new.node(y).child_count();
    if diff.new_of(a) == Some(b) && new.role(b).is_list() {
        return true;
    }
    if !is_same_node((a, b)) || old.size(a) == 1 {
        return false;
    }
    let differing =
        |(x, y): Pair| old.children(x).zip(new.children(y)).filter(|&(x, y)| old.syntax(x) != new.syntax(y));
    let crosses = |(x, y): Pair| {
        diff.new_of(x).is_some_and(|to| !new.contains(y, to))
            || diff.old_of(y).is_some_and(|from| !old.contains(x, from))
    };
    let needs_parent = |pair @ (x, _): Pair| {
        is_token(old.node(x))
            || is_subject(old, x)
            || crosses(pair)
            || (is_bracketed(old.node(x)) && (!is_same_node(pair) || differing(pair).any(crosses)))
    };
    let is_spine = !differing((a, b)).any(needs_parent);
    pending.extend(differing((a, b)).filter(|_| is_spine));
    is_spine
}

/// Another variable, number or string is no pattern, but another type is.
fn is_telling(nodes: [Node<'_>; 2]) -> bool {
    let is_word =
        |node: &Node<'_>| node.role() != Role::Name && node.raw_label().first().is_some_and(u8::is_ascii_alphabetic);
    nodes.iter().all(|node| node.role() != Role::Comment)
        && (nodes.iter().any(|node| node.size() > 1) || nodes.iter().all(is_word))
}

/// What two subtrees must share to be one hole.
#[derive(Clone, Copy, PartialEq)]
enum Sameness {
    /// Two blocks that the matcher paired, whose own changes are other patterns.
    Blocks(Place<Old>),
    Code(SyntaxId),
}

/// One side of a pattern, while it is opened from the top.
struct Context<'v, 'd, S> {
    view: &'v View<'d, S>,
    /// What is neither opened nor a hole yet, with what would make it one.
    waiting: Vec<(Place<S>, Option<Sameness>)>,
    holes: Vec<(u32, Sameness)>,
    nodes: usize,
}

impl<S> Context<'_, '_, S> {
    fn add(&mut self, place: Place<S>, paired: &impl Fn(Place<S>) -> Option<Place<Old>>) {
        let node = self.view.node(place);
        let sameness = match node.role() {
            Role::Block | Role::Members if paired(place).is_some() => paired(place).map(Sameness::Blocks),
            Role::Modifiers | Role::Annotation | Role::Parameters => None,
            _ if is_token(node) || is_bracketed(node) || is_subject(self.view, place) => None,
            _ => Some(Sameness::Code(node.syntax())),
        };
        self.nodes += 1;
        self.waiting.extend((node.role() != Role::Comment).then_some((place, sameness)));
    }

    /// Paired blocks are holes whatever their heights, so they come first.
    fn rank(&self, (place, sameness): (Place<S>, Option<Sameness>)) -> u32 {
        if let Some(Sameness::Blocks(_)) = sameness { 0 } else { self.view.node(place).height() }
    }

    fn take(&mut self, rank: u32) -> Vec<(Place<S>, Option<Sameness>)> {
        let (taken, rest) = std::mem::take(&mut self.waiting).into_iter().partition(|&entry| self.rank(entry) == rank);
        self.waiting = rest;
        taken
    }

    /// Makes holes of those that the other side has too, and opens the rest. `None` if that is too much.
    fn settle<T>(
        &mut self,
        own: &[(Place<S>, Option<Sameness>)],
        others: &[(Place<T>, Option<Sameness>)],
        paired: &impl Fn(Place<S>) -> Option<Place<Old>>,
    ) -> Option<()> {
        for &(place, sameness) in own {
            match sameness.filter(|_| others.iter().any(|other| other.1 == sameness)) {
                Some(sameness) => self.holes.push((place.0, sameness)),
                None if self.nodes + self.view.node(place).child_count() as usize > NODES => return None,
                None => self.view.children(place).for_each(|child| self.add(child, paired)),
            }
        }
        Some(())
    }

    fn write(&self, root: Place<S>, numbers: &mut Vec<Sameness>) -> Option<String> {
        let mut line = Line::default();
        let mut stack = vec![Ok(root)];
        while let Some(next) = stack.pop() {
            let place = match next {
                Ok(place) => place,
                Err(gap) => {
                    line.gap(gap);
                    continue;
                }
            };
            let node = self.view.node(place);
            if let Some(&(_, sameness)) = self.holes.iter().find(|hole| hole.0 == place.0) {
                let number = numbers.iter().position(|&known| known == sameness).unwrap_or(numbers.len());
                numbers.extend((number == numbers.len()).then_some(sameness));
                line.push(&format!("${}", number + 1), [false; 2]);
            } else if node.raw_label().is_empty() {
                let mut children = self.view.children(place);
                let parts =
                    Vec::from_iter(node.gaps().flat_map(|gap| [Some(Err(gap)), children.next().map(Ok)]).flatten());
                stack.extend(parts.into_iter().rev());
            } else if node.role() != Role::Comment {
                let label = String::from_utf8_lossy(&node.label()).replace('\n', " ");
                let is_unary = node.is(Tag::Operator)
                    && self.view.parent(place).is_some_and(|parent| self.view.node(parent).child_count() == 2);
                let is_first = self.view.index_in_parent(place) == 0;
                line.push(&label, [(is_unary && !is_first) || label.starts_with('['), is_unary && is_first]);
            }
        }
        Some(line.text).filter(|text| text.len() <= BYTES)
    }
}

/// Opens both sides, highest subtrees first, so that only a pattern's own nodes are ever looked at.
fn contexts(diff: &Diff<'_>, (a, b): Pair) -> Option<[String; 2]> {
    let (old, new) = (&diff.trees().old, &diff.trees().new);
    let old_paired = |x: Place<Old>| diff.new_of(x).filter(|&y| new.contains(b, y)).map(|_| x);
    let new_paired = |y: Place<New>| diff.old_of(y).filter(|&x| old.contains(a, x));
    let mut before = Context { view: old, waiting: Vec::new(), holes: Vec::new(), nodes: 0 };
    let mut after = Context { view: new, waiting: Vec::new(), holes: Vec::new(), nodes: 0 };
    before.add(a, &old_paired);
    after.add(b, &new_paired);
    loop {
        let ranks = before
            .waiting
            .iter()
            .map(|&entry| before.rank(entry))
            .chain(after.waiting.iter().map(|&entry| after.rank(entry)));
        let Some(rank) = ranks.max() else { break };
        let (old_level, new_level) = (before.take(rank), after.take(rank));
        before.settle(&old_level, &new_level, &old_paired)?;
        after.settle(&new_level, &old_level, &new_paired)?;
    }
    let mut numbers = Vec::new();
    Some([before.write(a, &mut numbers)?, after.write(b, &mut numbers)?]).filter(|code| code[0] != code[1])
}

/// Tokens on one line, spaced as is usual.
#[derive(Default)]
struct Line {
    text: String,
    /// Whether the last token takes no space after it.
    clings: bool,
    /// Whether it was a keyword or a separator, after which a bracket starts something new.
    stands_apart: bool,
}

impl Line {
    fn push(&mut self, token: &str, [to_left, to_right]: [bool; 2]) {
        self.text.extend((!self.text.is_empty() && !self.clings && !to_left).then_some(' '));
        self.text += token;
        (self.clings, self.stands_apart) =
            (to_right, !token.ends_with(|c| char::is_alphanumeric(c) || "_)]>".contains(c)) || token == ">");
    }

    /// Punctuation and keywords that the tree keeps as layout.
    fn gap(&mut self, gap: &[u8]) {
        let class = |byte: &u8| {
            if byte.is_ascii_alphabetic() || b"-=".contains(byte) { byte.is_ascii_alphabetic() as u8 + 1 } else { 0 }
        };
        let joins = |a: &u8, b: &u8| {
            (class(a) > 0 && class(a) == class(b))
                || matches!((a, b), (b'-' | b'=', b'>') | (b':', b':') | (b'.', b'.'))
        };
        for token in gap.chunk_by(joins).filter(|token| !token.trim_ascii().is_empty()) {
            let token = &*String::from_utf8_lossy(token);
            let sides = match token {
                "(" | "[" | "<" => [!self.stands_apart, true],
                "." | "::" => [true, true],
                ")" | "]" | ">" | "," | ";" | "..." => [true, false],
                _ => [false, matches!(token, "@" | "!" | "#")],
            };
            self.push(token, sides);
            self.stands_apart = !matches!(token, ")" | "]" | ">");
        }
    }
}
