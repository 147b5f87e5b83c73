//! Cuts for the text that a base leaves: comments, and the items and heads that were parsed before in any file.
//!
//! Most lines of a new file stand in some older one, and most changed methods keep their head. They
//! are found by a hash of their start and compared byte for byte, or else by their shape. As with every cut, the parser then
//! has to find the placeholder in the right place, so a line that only looks like an item costs time
//! and changes nothing.

use std::ops::Range;

use treering_dag::{Dag, Kind, NodeId, Role};
use xxhash_rust::xxh3::xxh3_64;

use crate::cuts::{Cut, Item, Site, wavers};
use crate::grammar::Grammar;
use crate::items::Items;
use crate::shapes::Shapes;

/// An item of several lines is known by this many bytes.
const START: usize = 80;
/// The most bytes in a head.
const HEAD: usize = 600;

/// The text before the first `{`, and the key under which it is noted.
fn head(text: &[u8]) -> Option<(usize, u64)> {
    let len = memchr::memchr(b'{', &text[..text.len().min(HEAD)])?;
    Some((len, !xxh3_64(&text[..len])))
}

/// Notes an item that was parsed with no error.
pub(crate) fn remember_item(dag: &Dag, text: &[u8], node: NodeId) {
    if let Some(key) = if dag.node(node).line_breaks() == 0 { Some(text) } else { text.get(..START) } {
        dag.by_text().put(xxh3_64(key), node);
    }
}

/// The same for a node that has a head.
pub(crate) fn remember_head(dag: &Dag, text: &[u8], node: NodeId) {
    if let Some((_, key)) = head(text) {
        dag.by_text().put(key, node);
    }
}

/// The list that the text so far ends in.
#[derive(Clone, Copy)]
enum Within {
    Unknown,
    /// One that holds this family, or none.
    List(Option<u8>),
}

impl Within {
    fn admits(self, family: u8) -> bool {
        !matches!(self, Self::List(holds) if holds != Some(family))
    }
}

/// A head that was cut, and whose body has not ended yet.
struct OpenHead {
    start: usize,
    body: Kind,
    outer: Within,
}

struct Scanner<'a> {
    dag: &'a Dag,
    grammar: &'a Grammar,
    text: &'a [u8],
    cuts: Vec<Cut>,
    /// Whether the text so far ends as it does before an item.
    is_between_items: bool,
    within: Within,
    heads: Vec<OpenHead>,
    shapes: Option<Shapes<'a>>,
}

/// `cuts`, with more between them. Neighbours in one list become one cut.
pub(crate) fn add_cuts<'a>(
    dag: &'a Dag,
    grammar: &'a Grammar,
    text: &'a [u8],
    cuts: &[Cut],
    shapes: Option<Shapes<'a>>,
) -> Vec<Cut> {
    let (all, within) = (Vec::with_capacity(2 * cuts.len() + 8), Within::Unknown);
    let mut scanner =
        Scanner { dag, grammar, text, cuts: all, is_between_items: true, within, heads: Vec::new(), shapes };
    let mut from = 0;
    for cut in cuts {
        scanner.scan(from..cut.start);
        from = cut.end;
        scanner.is_between_items |= cut.site != Site::Anywhere;
        scanner.push(cut.clone());
    }
    scanner.scan(from..text.len());
    scanner.cuts
}

impl Scanner<'_> {
    fn scan(&mut self, Range { mut start, end }: Range<usize>) {
        loop {
            let rest = self.text[start..end].trim_ascii_start();
            if rest.is_empty() {
                return;
            }
            start = end - rest.len();
            if rest[0] == b'}' && self.close(start).is_some() {
                start += 1;
                self.is_between_items = true;
                continue;
            }
            let line = rest[..memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len())].trim_ascii_end();
            let may_be_item = self.is_between_items && !self.grammar.language.cuts.may_continue(rest);
            let comment = self.comment(start, rest, line).map(|cut| (cut, None));
            let cut = comment.or_else(|| may_be_item.then(|| self.code(start, rest, line))?);
            if let Some((cut, body)) = cut.filter(|(cut, _)| cut.end - cut.start >= cut.placeholder.len()) {
                start = cut.end + usize::from(body.is_some());
                if let Some(body) = body {
                    self.heads.push(OpenHead { start: cut.start, body, outer: self.within });
                    self.within = Within::List(self.grammar.cutting(body).holds);
                }
                self.push(cut);
                continue;
            }
            if memchr::memchr2(b'{', b'}', line).is_some() {
                self.within = Within::Unknown;
            }
            if !line.starts_with(b"//") {
                self.is_between_items = line.last().is_some_and(|last| b";{}".contains(last));
            }
            start += line.len();
        }
    }

    /// Makes one item of the last head and its body, if all is cut from there up to the `}` at `end`.
    fn close(&mut self, end: usize) -> Option<()> {
        let (dag, grammar, text) = (self.dag, self.grammar, self.text);
        let (mut first, mut next) = (self.cuts.len(), end);
        let kind = loop {
            first = first.checked_sub(1)?;
            let (cut, start) = (&self.cuts[first], next);
            let is_head = matches!(cut.site, Site::Head(_));
            text[cut.end + usize::from(is_head)..start].trim_ascii_start().is_empty().then_some(())?;
            next = cut.start;
            if let Site::Head(kind) = cut.site {
                break kind;
            }
        };
        let (head, inner) = (&self.cuts[first], &self.cuts[first + 1..]);
        // Its body ends here, whether or not the two become one item.
        self.heads.truncate(self.heads.iter().rposition(|open| open.start == head.start)? + 1);
        let OpenHead { start, body, outer } = self.heads.pop()?;
        let (family, holds) = (grammar.cutting(kind).family?, grammar.cutting(body).holds?);
        let belongs = |cut: &Cut| match cut.site {
            Site::List(list) => list == body,
            site => site == Site::Anywhere || site == Site::Family(holds),
        };
        (outer.admits(family) && inner.iter().all(belongs) && self.is_whole(kind, end + 1)).then_some(())?;
        let mut items = Items::new(dag, grammar, text, text);
        items.list.extend(self.cuts[first..].iter().flat_map(|cut| &cut.items));
        (!wavers(dag, grammar, &text[..=end], &items.list[head.items.len()..])).then_some(())?;
        items.close(body, head.items.len(), head.end..end + 1);
        items.close(kind, 0, start..end + 1);
        remember_item(dag, &text[start..=end], items.list[0].node);
        self.cuts.truncate(first);
        let placeholder = grammar.language.cuts.placeholder(family);
        self.push(Cut::of(items.list, Site::Family(family), placeholder));
        Some(())
    }

    /// Takes off the last cut, if only white space stands between it and `start`, and it `fits`.
    fn pop_before(&mut self, start: usize, fits: impl Fn(Site) -> bool) -> Option<Cut> {
        self.cuts.pop_if(|last| fits(last.site) && self.text[last.end..start].trim_ascii_start().is_empty())
    }

    /// Adds a cut, as one with those before it if one placeholder vouches for all.
    fn push(&mut self, mut cut: Cut) {
        let (grammar, site) = (self.grammar, cut.site);
        match site {
            Site::List(list) => self.within = Within::List(grammar.cutting(list).holds),
            Site::Family(family) => self.within = Within::List(Some(family)),
            _ => {}
        }
        let comments = self.pop_before(cut.start, |last| last == Site::Anywhere);
        if let Site::Head(_) = site {
            // An item follows the comments, so they are in the list of the item before them.
            if let Some(comments) = comments {
                let before = self.pop_before(comments.start, |last| matches!(last, Site::List(_) | Site::Family(_)));
                self.cuts.push(join(before, comments));
            }
        } else {
            let holds = |list, family| grammar.cutting(list).holds == Some(family);
            let in_one_list = |last| match (last, site) {
                (Site::List(list), Site::Family(family)) | (Site::Family(family), Site::List(list)) => {
                    holds(list, family)
                }
                _ => last == site,
            };
            cut = join(comments, cut);
            cut = join(self.pop_before(cut.start, in_one_list), cut);
        }
        self.cuts.push(cut);
    }

    /// The comment that starts `rest`.
    fn comment(&self, start: usize, rest: &[u8], line: &[u8]) -> Option<Cut> {
        let (kind, len) = if line.starts_with(b"//") {
            // The next cut may be on its line, and the grammar sees some control characters as white space.
            let is_whole = memchr::memchr2(b'\n', b'\r', &rest[line.len()..]).is_some() && line[line.len() - 1] > b' ';
            (self.grammar.line_comment.filter(|_| is_whole)?, line.len())
        } else {
            (self.grammar.block_comment?, memchr::memmem::find(rest.strip_prefix(b"/*")?, b"*/")? + 4)
        };
        let item = Item { node: self.dag.intern(kind, &rest[..len], &[]), start, end: start + len };
        Some(Cut::of(vec![item], Site::Anywhere, self.grammar.language.cuts.comment))
    }

    /// The item or head that starts `rest`, if it or its shape is known. A head comes with the kind of its body.
    fn code(&mut self, start: usize, rest: &[u8], line: &[u8]) -> Option<(Cut, Option<Kind>)> {
        let known = self.item(start, rest, line).map(|cut| (cut, None));
        if let Some(known) = known.or_else(|| self.head(start, rest, line).map(|(cut, body)| (cut, Some(body)))) {
            return Some(known);
        }
        let within = self.within;
        let fits = |site| !matches!(site, Site::Family(family) if !within.admits(family));
        let (cut, body) = self.shapes.as_mut()?.recall(start, start + rest.len(), fits)?;
        if body.is_none() {
            let Item { node, start, end } = cut.items[0];
            self.is_whole(self.dag.node(node).kind(), end).then_some(())?;
            remember_item(self.dag, &self.text[start..end], node);
        }
        Some((cut, body))
    }

    /// Whether what follows an item of this kind cannot extend it.
    fn is_whole(&self, kind: Kind, end: usize) -> bool {
        let next = self.text[end..].trim_ascii_start();
        self.grammar.cutting(kind).closed || next.starts_with(b"}") || !self.grammar.language.cuts.may_continue(next)
    }

    /// The known item that starts `rest`.
    fn item(&self, start: usize, rest: &[u8], line: &[u8]) -> Option<Cut> {
        let key = if line.ends_with(b";") { line } else { rest.get(..START)? };
        let node = self.dag.node(self.dag.by_text().get(xxh3_64(key))?);
        let family = self.grammar.cutting(node.kind()).family.filter(|&family| self.within.admits(family))?;
        let text = rest.get(..node.text_len() as usize)?;
        let item = Item { node: node.id(), start, end: start + text.len() };
        let placeholder = self.grammar.language.cuts.placeholder(family);
        (self.is_whole(node.kind(), item.end) && node.prints_as(text))
            .then(|| Cut::of(vec![item], Site::Family(family), placeholder))
    }

    /// The known head that starts `rest`, up to the `{` of its body.
    fn head(&self, start: usize, rest: &[u8], line: &[u8]) -> Option<(Cut, Kind)> {
        let (len, key) = head(rest).filter(|_| !line.ends_with(b";"))?;
        let node = self.dag.node(self.dag.by_text().get(key)?);
        let placeholder = self.grammar.cutting(node.kind()).head?;
        let (mut items, mut left) = (Vec::new(), &rest[..len]);
        for (child, gap) in node.children().zip(node.gaps()) {
            // The block after an `else` is not the body: another `else` could not follow it.
            let continues =
                self.grammar.language.cuts.continuations.iter().any(|word| word.as_bytes() == gap.trim_ascii());
            left = left.strip_prefix(gap).filter(|_| !continues)?;
            if left.is_empty() {
                let (is_body, site) = (matches!(child.role(), Role::Block | Role::Members), Site::Head(node.kind()));
                return is_body
                    .then_some((Cut { start, end: start + len, items, site, placeholder, at: 0 }, child.kind()));
            }
            let at = start + len - left.len();
            let text = left.split_off(..child.text_len() as usize).filter(|text| child.prints_as(text))?;
            items.push(Item { node: child.id(), start: at, end: at + text.len() });
        }
        None
    }
}

/// Two cuts as one, which must be found at the narrower of their sites.
fn join(first: Option<Cut>, mut second: Cut) -> Cut {
    let Some(mut first) = first else { return second };
    first.items.append(&mut second.items);
    if first.site == Site::Anywhere || matches!(second.site, Site::List(_)) {
        (first.site, first.placeholder) = (second.site, second.placeholder);
    }
    Cut { end: second.end, ..first }
}
