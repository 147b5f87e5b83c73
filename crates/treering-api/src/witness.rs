//! Tells which version of a file first has a change.

use std::sync::Arc;

use treering_code::Word;

use crate::change::{ApiChange, Change, Difference};
use crate::describe::Described;
use crate::differences::differences;
use crate::interface::Interface;
use crate::item::Item;

impl ApiChange {
    /// Whether one version of a file on the way between the two sides has the change already.
    pub fn shows_in(&self, file: &Described) -> bool {
        let Some(end) = self.old.as_ref().or(self.new.as_ref()) else { return false };
        let is_told_by_name = self.old.is_none() || self.new.is_none();
        let wanted = end.by.as_ref().filter(|_| is_told_by_name).unwrap_or(&end.item);
        let is_it = |own: &&Arc<Item>| own.name == wanted.name && (own.owner == wanted.owner || !wanted.is_declared);
        let mut namesakes = file.items.values().filter(is_it);
        let (Some(old), Some(new)) = (&self.old, &self.new) else {
            return namesakes.any(|own| !wanted.has_overloads() || own.takes_same(wanted)) == self.new.is_some();
        };
        let is_like = |own: &Difference| own.change == self.change && own.detail == self.detail;
        namesakes.any(|own| match self.change {
            Change::Visibility => (own.visibility, own.is_withdrawn) == (new.item.visibility, new.item.is_withdrawn),
            Change::Supertypes => {
                let name = self.detail.split('`').nth(1).unwrap_or_default();
                let has_it = file.supertypes.contains(&(Word::of(&own.name), Word::of(name)))
                    || own.derived.iter().any(|own| own == name);
                has_it == self.detail.starts_with("gained")
            }
            _ => differences(&old.item, own, true, &Interface::default()).iter().any(is_like),
        })
    }
}
