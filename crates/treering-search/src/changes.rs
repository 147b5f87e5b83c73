//! The matches that a change added and removed.
//!
//! A match stays the same one while its named holes hold the same code, wherever it goes.

use std::collections::BTreeMap;
use std::hash::Hash;

use hashbrown::HashMap;

use crate::budget::Stop;
use crate::codes::Code;
use crate::hits::{Edge, Hit, Shape};
use crate::index::{Found, Index};
use crate::matcher::Matcher;

/// Equal code up to this length may be so by chance, as the `(true)` of two calls is.
const SMALL_BYTES: u32 = 100;

/// A subtree in one version of a file.
#[derive(Clone, Copy)]
struct Occurrence {
    file: usize,
    at: Edge,
    /// The text before it in its parent, and from its start to its parent's end.
    margins: [u32; 2],
    /// Whether it is a whole file, statement or member.
    is_item: bool,
}

/// Takes out the pairs of an old and a new item that have one key, the earliest first.
pub(crate) fn take_pairs<T, K: Hash + Eq>(
    sides: &mut [Vec<T>; 2],
    mut key: impl FnMut(usize, &T) -> Option<K>,
) -> Vec<[T; 2]> {
    if sides.iter().any(Vec::is_empty) {
        return Vec::new();
    }
    let mut waiting: HashMap<K, std::collections::VecDeque<usize>> = HashMap::new();
    for (at, old) in sides[0].iter().enumerate() {
        if let Some(key) = key(0, old) {
            waiting.entry(key).or_default().push_back(at);
        }
    }
    let (mut olds, mut pairs) = (Vec::from_iter(sides[0].drain(..).map(Some)), Vec::new());
    for new in std::mem::take(&mut sides[1]) {
        match key(1, &new).and_then(|key| olds[waiting.get_mut(&key)?.pop_front()?].take()) {
            Some(old) => pairs.push([old, new]),
            None => sides[1].push(new),
        }
    }
    sides[0].extend(olds.into_iter().flatten());
    pairs
}

/// How a match stands to the other side of a change.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Standing {
    /// Its subtree is on only its own side.
    Changed,
    /// Both sides have its subtree, in a statement or a member that changed.
    InChanged,
    /// It is a statement or a member that both sides have, in a list that changed.
    Kept,
}

/// Matches before and after, in order.
type Sides = [Vec<(Found, Standing)>; 2];

/// Opens the larger subtrees first, so that only what differs is ever opened. It gives the changed matches of both sides,
/// or else those of any standing on one side.
pub(crate) fn differing(
    index: &Index<'_>,
    matcher: &mut Matcher<'_>,
    files: &[[Option<Hit>; 2]],
    only_side: Option<usize>,
) -> Result<Sides, Stop> {
    let mut waiting: BTreeMap<Hit, [Vec<Occurrence>; 2]> = BTreeMap::new();
    for (file, sides) in files.iter().enumerate() {
        for (side, hit) in sides.iter().enumerate().filter_map(|(side, hit)| Some((side, (*hit)?))) {
            let at = Edge { hit, start: 0, line: 0 };
            waiting.entry(hit).or_default()[side].push(Occurrence { file, at, margins: [0; 2], is_item: true });
        }
    }
    let mut found = Sides::default();
    while let Some((hit, mut sides)) = waiting.pop_last() {
        matcher.check((found[0].len() + found[1].len()) * Found::BYTES)?;
        for side in &mut sides {
            side.sort_by_key(|one| (one.file, one.at.start));
        }
        let Shape { len, is_list } = index.hits.get(hit).shape;
        // Of several equal ones, those stay that have the same text before or after them.
        let mut pairs = take_pairs(&mut sides, |_, one| Some((one.file, one.margins[0])));
        pairs.extend(take_pairs(&mut sides, |_, one| Some((one.file, one.margins[1]))));
        pairs.extend(take_pairs(&mut sides, |_, one| Some(one.file)));
        pairs.extend(take_pairs(&mut sides, |_, _| Some(())));
        for (side, one) in pairs.iter().filter_map(|pair| only_side.map(|side| (side, pair[side]))) {
            let list = if len <= SMALL_BYTES && !one.is_item { Index::all } else { Index::own };
            let standing = if one.is_item { Standing::Kept } else { Standing::InChanged };
            found[side].extend(list(index, matcher, one.file, one.at)?.into_iter().map(|one| (one, standing)));
        }
        for (side, one) in sides.iter().enumerate().flat_map(|(side, all)| all.iter().map(move |one| (side, one))) {
            if only_side.is_none_or(|only| only == side) {
                found[side]
                    .extend(index.own(matcher, one.file, one.at)?.into_iter().map(|one| (one, Standing::Changed)));
            }
            for edge in index.hits.edges(hit) {
                let at = Edge { hit: edge.hit, start: one.at.start + edge.start, line: one.at.line + edge.line };
                let margins = [edge.start, len - edge.start];
                waiting.entry(edge.hit).or_default()[side].push(Occurrence {
                    file: one.file,
                    at,
                    margins,
                    is_item: is_list,
                });
            }
        }
    }
    for side in &mut found {
        side.sort_by_key(|one| one.0.order());
    }
    Ok(found)
}

fn identity(found: &Found) -> Vec<Code> {
    found.matched.holes.iter().map(|hole| hole.code).collect()
}

/// The matches that were removed from some files, and those that were added. Each file is its hits before and after.
pub fn added_and_removed(
    index: &Index<'_>,
    matcher: &mut Matcher<'_>,
    files: &[[Option<Hit>; 2]],
) -> Result<[Vec<Found>; 2], Stop> {
    let mut sides = differing(index, matcher, files, None)?.map(|side| side.into_iter().map(|one| one.0).collect());
    take_pairs(&mut sides, |_, found| Some((found.file, found.matched.code)));
    take_pairs(&mut sides, |_, found| Some(found.matched.code));
    take_pairs(&mut sides, |_, found| Some((found.file, identity(found))));
    take_pairs(&mut sides, |_, found| Some(identity(found)));
    Ok(sides)
}

/// Keeps the matches that `others` has too, in another version of the same file.
pub fn keep_common(own: &mut Vec<Found>, others: Vec<Found>) {
    let mut sides = [std::mem::take(own), others];
    let mut pairs = take_pairs(&mut sides, |_, found| Some((found.file, found.matched.code)));
    pairs.extend(take_pairs(&mut sides, |_, found| Some((found.file, identity(found)))));
    own.extend(pairs.into_iter().map(|[own, _]| own));
    own.sort_by_key(Found::order);
}
