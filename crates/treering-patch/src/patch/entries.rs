//! Applies a hunk to an item that has gained entries, such as a literal or a list of imported names.
//!
//! A context has a fixed number of children, so it no longer fits. But if each hole's first code is still in the item, the hunk's
//! two sides can be written out, and merged with the file as any three versions are.

use std::ops::Range;

use hashbrown::HashMap;
use treering_diff::lcs;
use treering_syntax::Language;

use super::binding::atoms;
use super::instruction::{Hunk, Part};
use crate::merge::{MergeOptions, merge};
use crate::tree::{Spot, Tree};

/// The hunk's two sides, with the code that its holes held.
fn written_out(tree: &Tree<'_>, item: Spot, hunk: &Hunk) -> Option<[String; 2]> {
    let holes =
        hunk.contexts[0].iter().filter_map(|part| if let Part::Hole(hole) = part { Some(hole.number) } else { None });
    let hashes: HashMap<_, _> = holes.zip(hunk.originals.iter().map(|original| original.hash)).collect();
    let places: HashMap<_, _> = tree.view.subtree(item).map(|spot| (tree.node(spot).hash() as u32, spot)).collect();
    let fill = |parts: &Vec<Part>| {
        let texts = parts.iter().map(|part| match part {
            Part::Text(text) => Some(&**text),
            Part::Hole(hole) => Some(tree.text_of(*places.get(hashes.get(&hole.number)?)?)),
        });
        texts.collect::<Option<String>>()
    };
    Some([fill(&hunk.contexts[0])?, fill(&hunk.contexts[1])?])
}

fn tokens(text: &str) -> Vec<String> {
    atoms(&[Part::Text(text.into())]).iter().map(|atom| atom.token.into()).collect()
}

/// Whether `large` is `small` and more, and each addition has a comma.
fn has_more_entries(small: &[String], large: &[String]) -> bool {
    let (pairs, mut from) = (lcs(&Vec::from_iter(small), &Vec::from_iter(large)), 0);
    let is_entry = |&(_, j): &(usize, usize)| {
        let added = &large[std::mem::replace(&mut from, j + 1)..j];
        added.is_empty() || added.iter().any(|token| token == ",")
    };
    pairs.len() == small.len() && large.len() > small.len() && pairs.iter().all(is_entry)
}

/// Whether an item is what a hunk deletes, with more entries.
pub(super) fn has_grown(tree: &Tree<'_>, item: Spot, hunk: &Hunk) -> bool {
    written_out(tree, item, hunk).is_some_and(|[old, _]| has_more_entries(&tokens(&old), &tokens(tree.text_of(item))))
}

/// The new text for a `range` of the file, which is an item and what leads up to it.
pub(super) fn merged(tree: &Tree<'_>, item: Spot, range: Range<usize>, hunk: &Hunk) -> Option<String> {
    let [old, new] = written_out(tree, item, hunk)?;
    if tokens(&new).len() >= tokens(&old).len() && has_more_entries(&tokens(&new), &tokens(tree.text_of(item))) {
        return None;
    }
    let (before, after) = (&tree.text[..range.start], &tree.text[range.end..]);
    let [base, ours] = [old, new].map(|text| [before, &text, after].concat());
    let options = MergeOptions {
        language: Some(Language::of_namespace(&tree.node(item).info().namespace)?),
        fine: true,
        ..MergeOptions::default()
    };
    let merged = merge(base.as_bytes(), ours.as_bytes(), tree.text.as_bytes(), &options).ok()?;
    let is_clean = merged.conflicts == 0 && merged.note.is_none();
    let text = String::from_utf8(merged.bytes).ok().filter(|text| is_clean && *text != tree.text)?;
    Some(text.strip_prefix(before)?.strip_suffix(after)?.into())
}
