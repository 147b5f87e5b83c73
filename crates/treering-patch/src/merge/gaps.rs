//! The layout and punctuation between merged children.

use treering_syntax::{Meant, Tag};

use super::lists::Slot;
use super::sides::{BASE, OURS, SIDES, THEIRS, changed, other};
use crate::tree::{Spot, Tree, reindent};

/// For each version, an indentation that it has, and what that has become in the result.
pub(super) type Shifts<'a> = [Option<(&'a str, std::rc::Rc<str>)>; 3];

pub(super) fn shifted(text: &str, shifts: &Shifts<'_>, side: usize) -> String {
    match &shifts[side] {
        Some((from, to)) if *from != &**to => reindent(text, from, to),
        _ => text.into(),
    }
}

/// One node in its three versions.
pub(super) struct Gaps<'a, 'd> {
    trees: [&'a Tree<'d>; 3],
    children: &'a [Vec<Spot>; 3],
    /// For each version, the text before each child and after the last, shifted to the result's indentation.
    texts: [Vec<String>; 3],
    /// Whether commas part the children, even if no version has two.
    has_commas: bool,
}

fn last_indent(gap: &str) -> Option<&str> {
    gap.rsplit_once('\n').map(|parts| parts.1).filter(|line| line.trim_ascii().is_empty())
}

impl<'a, 'd> Gaps<'a, 'd> {
    pub(super) fn new(
        trees: [&'a Tree<'d>; 3],
        spots: [Spot; 3],
        children: &'a [Vec<Spot>; 3],
        shifts: &Shifts<'_>,
        slots: &[Slot],
    ) -> Self {
        let mut texts = [BASE, OURS, THEIRS].map(|side| {
            let gaps = trees[side].node(spots[side]).gaps();
            Vec::from_iter(gaps.map(|gap| shifted(&String::from_utf8_lossy(gap), shifts, side)))
        });
        // A side may have given each child a line. What the other adds then gets one too.
        let is_tall = |gaps: &[String]| gaps.len() > 2 && gaps[..gaps.len() - 1].iter().all(|gap| gap.contains('\n'));
        let is_flat = |gaps: &[String]| gaps.iter().all(|gap| !gap.contains('\n'));
        for side in SIDES {
            let tall = Some(&texts[side])
                .filter(|own| is_tall(own) && is_flat(&texts[BASE]) && is_flat(&texts[other(side)]))
                .cloned();
            if let (Some([start, gap, .., end]), [first, inner @ .., last]) =
                (tall.as_deref(), &mut texts[other(side)][..])
            {
                inner.iter_mut().filter(|own| own.trim() == gap.trim()).for_each(|own| own.clone_from(gap));
                for (own, wanted) in [(first, start), (last, end)] {
                    if own.trim() == wanted.trim().trim_start_matches(',').trim_start() {
                        own.clone_from(wanted);
                    }
                }
            }
        }
        // A side may have indented the children anew. What the other adds then lines up with them.
        let indents = slots.iter().find_map(|slot| {
            let [base, ours, theirs] =
                [BASE, OURS, THEIRS].map(|side| last_indent(&texts[side][slot.at[side]?]).map(String::from));
            Some([base?, ours?, theirs?])
        });
        if let Some(indents) = indents {
            let wanted = changed(indents.each_ref());
            for (gaps, indent) in texts.iter_mut().zip(&indents).filter(|(_, indent)| *indent != wanted) {
                let before_children = gaps.len() - 1;
                for gap in gaps[..before_children].iter_mut().filter(|gap| last_indent(gap) == Some(indent)) {
                    gap.replace_range(gap.len() - indent.len().., wanted);
                }
            }
        }
        Self { trees, children, texts, has_commas: trees[BASE].node(spots[BASE]).is(Tag::Entries) }
    }

    /// The text between two neighbours of the result. `None` stands for the node's start or end.
    pub(super) fn between(&self, before: Option<&Slot>, after: Option<&Slot>) -> String {
        let last = |side: usize| self.texts[side].len() - 1;
        let following = |side: usize| before.map_or(Some(0), |slot| Some(slot.at[side]? + 1));
        let leading = |side: usize| after.map_or(Some(last(side)), |slot| slot.at[side]);
        let shared =
            |side: usize| following(side).filter(|&at| Some(at) == leading(side)).map(|at| &*self.texts[side][at]);
        match [BASE, OURS, THEIRS].map(shared) {
            [Some(base), Some(ours), Some(theirs)]
                if ours.trim_ascii() == base.trim_ascii() && theirs.trim_ascii() != base.trim_ascii() =>
            {
                return theirs.into();
            }
            [Some(base), Some(ours), Some(theirs)] => return changed([base, ours, theirs]).into(),
            [_, Some(gap), _] | [_, _, Some(gap)] => return gap.into(),
            [Some(gap), ..] if [before, after].into_iter().flatten().any(|slot| slot.only == Some(BASE)) => {
                return gap.into();
            }
            _ => {}
        }

        // No side has the two as neighbours. The result is parsed again, so a wrong guess does no harm.
        let inner = |index: &dyn Fn(usize) -> Option<usize>| {
            SIDES
                .into_iter()
                .find_map(|side| index(side).filter(|&at| at > 0 && at < last(side)).map(|at| &*self.texts[side][at]))
        };
        let side_of = |slot: &Slot| SIDES.into_iter().find(|&side| slot.at[side].is_some()).unwrap_or(BASE);
        let is_comment = |slot: &Slot| {
            let side = side_of(slot);
            slot.at[side]
                .is_some_and(|at| self.trees[side].view.role(self.children[side][at]) == treering_dag::Role::Comment)
        };
        match (before, after) {
            (None, None) => format!("{}{}", self.texts[BASE][0].trim_ascii_end(), self.texts[BASE][last(BASE)]),
            (None, Some(after)) => self.texts[side_of(after)][0].clone(),
            (Some(before), None) => {
                let gap = &self.texts[side_of(before)][last(side_of(before))];
                if is_comment(before) { gap.trim_start_matches(',').into() } else { gap.clone() }
            }
            (Some(before), Some(after)) => {
                let first = &self.texts[side_of(after)][0];
                let space = Some(&first[first.trim_ascii_end().len()..]).filter(|space| !space.is_empty());
                let own = inner(&leading).filter(|gap| gap.contains('\n') || !is_comment(before));
                // The colon of `public:` stays with its word.
                let is_word = before.at[side_of(before)]
                    .is_some_and(|at| self.trees[side_of(before)].view.size(self.children[side_of(before)][at]) == 1);
                let own = own.map(|gap| gap.strip_prefix(":\n").filter(|_| !is_word).map_or(gap, |_| &gap[1..]));
                let known = own.or_else(|| inner(&following)).or_else(|| inner(&|_| Some(1)));
                match known {
                    // The comma of the item that a comment trails stands before that comment.
                    Some(gap) if is_comment(before) => gap.trim_start_matches(',').into(),
                    Some(gap) => gap.into(),
                    None if self.has_commas => format!(",{}", space.unwrap_or(" ")),
                    None => space.unwrap_or("\n").into(),
                }
            }
        }
    }
}
