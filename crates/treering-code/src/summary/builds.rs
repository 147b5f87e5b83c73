//! The code that a plain build leaves out. Of two declarations of one name, the one that is built counts.

use std::ops::Range;

use treering_dag::Role;
use treering_syntax::{Meant, Tag};

use crate::code::Code;

/// Ranges of places, in order, of which none holds another.
#[derive(Debug, Default)]
pub(crate) struct LeftOut(Vec<Range<u32>>);

impl LeftOut {
    pub(super) fn of(root: Code<'_>) -> Self {
        let Some(holds) = root.rules().map(|rules| rules.modules.holds) else { return Self::default() };
        let (mut ranges, mut lists) = (Vec::new(), vec![root]);
        while let Some(list) = lists.pop() {
            let (own, mut is_next_out) = (list.is(Tag::Region).then(|| holds(list.node)).flatten(), false);
            for item in list.inside() {
                if item.role().is_attached() {
                    is_next_out |= item.role() == Role::Annotation && holds(item.node) == Some(false);
                } else if std::mem::take(&mut is_next_out) || own == Some(item.is(Tag::Otherwise)) {
                    ranges.push(item.first()..item.place + 1);
                } else if item.holds_block() && item.role() != Role::Block {
                    lists.push(item);
                }
            }
        }
        ranges.sort_unstable_by_key(|range| range.start);
        Self(ranges)
    }

    pub(crate) fn has(&self, place: u32) -> bool {
        self.0.get(self.0.partition_point(|range| range.end <= place)).is_some_and(|range| range.contains(&place))
    }
}
