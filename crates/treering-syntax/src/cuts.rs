//! Finds the runs of members and statements that a new version keeps from its base.
//!
//! A run is cut from the text and a placeholder, the shortest item of its list, stands in. If the
//! parser then finds that placeholder as an item of the same kind of list, an item may start and
//! end there. What remains is the risk that the run's real first or last item would have merged
//! with a changed neighbour; such an item is left in the text.

use std::ops::Range;

use treering_dag::{Dag, Kind, Node, NodeId};

use crate::TextDiff;
use crate::grammar::Grammar;

/// A finished node and its bytes in the real text.
#[derive(Clone, Copy)]
pub(crate) struct Item {
    pub node: NodeId,
    pub start: usize,
    pub end: usize,
}

/// The children of a node that starts at `start`, each with its own start.
#[inline]
pub(crate) fn placed(node: Node<'_>, start: usize) -> impl Iterator<Item = (Node<'_>, usize)> {
    let mut end = start;
    node.children().zip(node.gaps()).map(move |(child, gap)| {
        let start = end + gap.len();
        end = start + child.text_len() as usize;
        (child, start)
    })
}

impl Item {
    /// The same as items.
    pub(crate) fn children(node: Node<'_>, start: usize) -> impl Iterator<Item = Self> {
        placed(node, start).map(|(child, start)| Self {
            node: child.id(),
            start,
            end: start + child.text_len() as usize,
        })
    }
}

/// Where a placeholder must be found.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Site {
    /// For comments alone.
    Anywhere,
    List(Kind),
    /// In any list of the family with this index.
    Family(u8),
    /// As all that stands before the body of a node of this kind.
    Head(Kind),
    /// As the items of the body with this index, which are read once it is found.
    Body(usize),
}

#[derive(Clone)]
pub(crate) struct Cut {
    /// What is cut from the new text.
    pub start: usize,
    pub end: usize,
    /// Its nodes, with their places in the new text.
    pub items: Vec<Item>,
    pub site: Site,
    pub placeholder: &'static str,
    /// Where the placeholder starts in the reduced text.
    pub at: usize,
}

impl Cut {
    /// The cut of just these items, of which there is at least one.
    pub(crate) fn of(items: Vec<Item>, site: Site, placeholder: &'static str) -> Self {
        Self { start: items[0].start, end: items[items.len() - 1].end, items, site, placeholder, at: 0 }
    }
}

/// Whole lines of the old text that stand in the new text too.
struct Region {
    old: Range<usize>,
    new_start: usize,
}

fn unchanged_regions(old: &[u8], diff: &TextDiff) -> Vec<Region> {
    let mut regions = Vec::with_capacity(diff.0.len() + 1);
    let (mut old_start, mut new_start) = (0, 0);
    for [before, after] in &diff.0 {
        regions.push(Region { old: old_start..before.bytes.start, new_start });
        (old_start, new_start) = (before.bytes.end, after.bytes.end);
    }
    regions.push(Region { old: old_start..old.len(), new_start });
    regions
}

/// A node of the base, and where its text starts.
#[derive(Clone, Copy)]
struct Placed<'d> {
    node: Node<'d>,
    start: usize,
}

impl Placed<'_> {
    fn end(self) -> usize {
        self.start + self.node.text_len() as usize
    }
}

struct Planner<'a> {
    grammar: &'a Grammar,
    old: &'a [u8],
    new: &'a [u8],
    regions: Vec<Region>,
    cuts: Vec<Cut>,
}

/// The cuts that turn `new` into a shorter text, in order. `base` has no syntax error and prints as `old`.
pub(crate) fn plan(grammar: &Grammar, base: Node<'_>, old: &[u8], new: &[u8], diff: &TextDiff) -> Vec<Cut> {
    let mut planner = Planner { grammar, old, new, regions: unchanged_regions(old, diff), cuts: Vec::new() };
    let mut pending = vec![Placed { node: base, start: 0 }];
    let mut children = Vec::new();
    while let Some(parent) = pending.pop() {
        children.clear();
        children.extend(placed(parent.node, parent.start).map(|(node, start)| Placed { node, start }));
        let mut next = 0;
        let runs =
            planner.cut_list(parent, &children).into_iter().chain(std::iter::once(children.len()..children.len()));
        for run in runs {
            pending.extend(children[next..run.start].iter().filter(|&&child| planner.may_hold_a_cut(child)));
            next = run.end;
        }
    }
    planner.cuts.sort_unstable_by_key(|cut| cut.start);
    planner.cuts
}

/// `text` with a placeholder for each cut.
pub(crate) fn apply(cuts: &mut [Cut], text: &[u8]) -> Vec<u8> {
    let mut reduced = Vec::with_capacity(text.len().min(4096));
    let mut from = 0;
    for cut in cuts {
        reduced.extend_from_slice(&text[from..cut.start]);
        cut.at = reduced.len();
        reduced.extend_from_slice(cut.placeholder.as_bytes());
        from = cut.end;
    }
    reduced.extend_from_slice(&text[from..]);
    reduced
}

/// Whether the items of a list, which ends with `text`, might be others if none of them were cut.
pub(crate) fn wavers(dag: &Dag, grammar: &Grammar, text: &[u8], items: &[Item]) -> bool {
    let Some(word) = grammar.language.cuts.wavering.map(str::as_bytes) else { return false };
    let (mut end, mut next) = (text.len(), &text[..0]);
    items.iter().rev().any(|item| {
        let (own, cutting) = (&text[item.start..item.end], grammar.cutting(dag.node(item.node).kind()));
        let after = Some(text[item.end..end].trim_ascii_start()).filter(|gap| !gap.is_empty()).unwrap_or(next);
        (end, next) = (item.start, if cutting.comment { after } else { own });
        if cutting.closed {
            own.strip_prefix(word).is_some_and(|rest| !rest.first().is_some_and(u8::is_ascii_alphanumeric))
        } else {
            let is_joinable = own.ends_with(b";")
                || matches!(after, [b';' | b'+' | b'-', ..] if !after.starts_with(b"++") && !after.starts_with(b"--"));
            !cutting.comment && is_joinable && memchr::memmem::find(own, word).is_some()
        }
    })
}

impl Planner<'_> {
    /// The first region that ends after `offset`.
    fn region_from(&self, offset: usize) -> Option<&Region> {
        self.regions.get(self.regions.partition_point(|region| region.old.end <= offset))
    }

    fn may_hold_a_cut(&self, child: Placed<'_>) -> bool {
        child.node.height() > 0
            && child.node.line_breaks() > 0
            && self.region_from(child.start).is_some_and(|region| region.old.start < child.end())
    }

    /// Cuts what it can of a node's children, and returns their indexes.
    fn cut_list(&mut self, list: Placed<'_>, children: &[Placed<'_>]) -> Vec<Range<usize>> {
        let Some(placeholder) = self.grammar.cutting(list.node.kind()).placeholder else { return Vec::new() };
        let mut runs = Vec::new();
        let mut next =
            children.iter().rposition(|child| self.grammar.cutting(child.node.kind()).anchor).map_or(0, |at| at + 1);
        while let Some(first) = children.get(next) {
            let Some(region) = self.region_from(first.start) else { break };
            let inside = |child: &&Placed<'_>| region.old.start <= child.start && child.end() <= region.old.end;
            let unchanged = next..next + children[next..].iter().take_while(inside).count();
            next = unchanged.end.max(next + 1);

            let run = self.safe_part(list, children, unchanged, region);
            if run.is_empty() {
                continue;
            }
            let to_new = |offset: usize| offset - region.old.start + region.new_start;
            let item = |child: &Placed<'_>| Item {
                node: child.node.id(),
                start: to_new(child.start),
                end: to_new(child.end()),
            };
            let items = children[run.clone()].iter().map(item).collect();
            let cut = if children[run.clone()].iter().any(|child| self.is_code(child)) {
                Cut::of(items, Site::List(list.node.kind()), placeholder)
            } else {
                Cut::of(items, Site::Anywhere, self.grammar.language.cuts.comment)
            };
            // Between comments, a `;` or `:` of the list would be lost with the cut.
            let spaced = |pair: &[Placed<'_>]| self.old[pair[0].end()..pair[1].start].trim_ascii().is_empty();
            let sound = cut.site != Site::Anywhere || children[run.clone()].windows(2).all(spaced);
            if sound && cut.end - cut.start > cut.placeholder.len() {
                self.cuts.push(cut);
                runs.push(run);
            }
        }
        runs
    }

    fn is_code(&self, child: &Placed<'_>) -> bool {
        !self.grammar.cutting(child.node.kind()).comment
    }

    /// An unchanged run without the items at its ends that a changed neighbour could merge with.
    fn safe_part(
        &self,
        list: Placed<'_>,
        children: &[Placed<'_>],
        mut run: Range<usize>,
        region: &Region,
    ) -> Range<usize> {
        let Some(first) = run.clone().find(|&at| self.is_code(&children[at])) else { return run };
        // A new annotation on the line above would make the placeholder an error, and cost a full parse.
        let above = self.new[..children[first].start - region.old.start + region.new_start].trim_ascii_end();
        let prefixed = first == run.start && above.last().is_some_and(|byte| !b";:{}/".contains(byte));
        run.start += usize::from(prefixed);
        while let Some(first) = run.clone().find(|&at| self.is_code(&children[at]))
            && self.grammar.language.cuts.may_continue(&self.old[children[first].start..])
        {
            run.start = first + 1;
        }

        let last_code = |run: &Range<usize>| run.clone().rfind(|&at| self.is_code(&children[at]));
        let Some(last) = last_code(&run) else { return run };
        let has_closer = children.last().is_some_and(|child| self.old[child.end()..list.end()].ends_with(b"}"));
        let same_follower = has_closer && list.end() <= region.old.end;
        if !same_follower && !self.grammar.cutting(children[last].node.kind()).closed {
            run.end = last;
        }
        // A list with no closing token, such as a `case`, does not own the comments after its last item.
        if let Some(last) = last_code(&run).filter(|_| !has_closer) {
            run.end = last + 1;
        }
        run
    }
}
