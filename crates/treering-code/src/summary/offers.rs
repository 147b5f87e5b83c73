//! Which of a file's declarations and imports it offers to clients, as far as the file itself says.

use std::ops::RangeInclusive;

use treering_dag::Role;
use treering_syntax::{Construct, Meant, Tag, Visibility};

use crate::code::Code;
use crate::modifiers::written_visibility;
use crate::word::Word;

#[derive(Debug, Default)]
pub(crate) struct Offers {
    /// The places of the items that a modifier makes public, in order and without what they hold in a list.
    public: Vec<RangeInclusive<u32>>,
    /// The places of those that an annotation offers from wherever they stand.
    exported: Vec<u32>,
    /// The names in a variable such as `__all__`.
    pub listed: Option<Vec<Word>>,
}

impl Offers {
    pub(super) fn of(root: Code<'_>) -> Self {
        let (mut offers, mut lists) = (Self::default(), vec![root]);
        let Some(conventions) = root.rules().filter(|rules| rules.modules.go_by_path()).map(|rules| &rules.conventions)
        else {
            return offers;
        };
        while let Some(list) = lists.pop() {
            let mut is_exported = false;
            for item in list.inside().filter(|item| item.role() != Role::Comment) {
                if item.role() == Role::Annotation {
                    is_exported |= conventions.exporters.iter().any(|mark| item.print().starts_with(mark.as_bytes()));
                    continue;
                }
                offers.exported.extend(std::mem::take(&mut is_exported).then_some(item.place));
                if written_visibility(item.node) == Some(Visibility::Public) {
                    let first = if item.role() == Role::Import { item.first() } else { item.place };
                    offers.public.push(first..=item.place);
                }
                let first = item.node.walk().find(|part| part.size() == 1).map(|leaf| leaf.raw_label());
                if !conventions.offers.is_empty() && first == Some(conventions.offers.as_bytes()) {
                    let strings = item.node.walk().filter(|part| part.size() == 1 && part.is(Tag::String));
                    let name = |label: &[u8]| Word::of(String::from_utf8_lossy(label).trim_matches(['"', '\'']));
                    offers.listed.get_or_insert_default().extend(strings.map(|string| name(string.raw_label())));
                }
                let holds_items = !item.role().is_declaration() || item.construct() == Some(Construct::Namespace);
                lists.extend((holds_items && item.holds_block()).then_some(item));
            }
        }
        offers.public.sort_by_key(|range| *range.end());
        offers
    }

    /// Whether the item at a place, or the import around it, has a modifier that makes it public.
    pub(crate) fn is_public(&self, place: u32) -> bool {
        let next = self.public.partition_point(|range| *range.end() < place);
        self.public.get(next).is_some_and(|range| range.contains(&place))
    }

    /// Whether an annotation offers the item at a place to all.
    pub(crate) fn is_exported(&self, place: u32) -> bool {
        self.exported.contains(&place)
    }
}
