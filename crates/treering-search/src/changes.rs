//! The matches that a change added and removed.
//!
//! A match stays the same one while its named holes hold the same code, wherever it goes.

use std::collections::BTreeMap;
use std::hash::Hash;

use hashbrown::HashMap;

use crate::budget::Stop;
use crate::codes::Code;
use crate::hits::{Edge, Hit};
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

/// The matches, before and after, that are not in a subtree which both sides have.
pub(crate) struct Differing {
    pub changed: [Vec<Found>; 2],
    /// The matches at the roots of the largest shared subtrees, and all within the small ones, if those were
    /// asked for. Their parents changed.
    pub shared: [Vec<Found>; 2],
}

/// Opens the larger subtrees first, so that only what differs is ever opened.
pub(crate) fn differing(
    index: &Index<'_>,
    matcher: &mut Matcher<'_>,
    files: &[[Option<Hit>; 2]],
    lists_shared: bool,
) -> Result<Differing, Stop> {
    let mut waiting: BTreeMap<Hit, [Vec<Occurrence>; 2]> = BTreeMap::new();
    for (file, sides) in files.iter().enumerate() {
        for (side, hit) in sides.iter().enumerate().filter_map(|(side, hit)| Some((side, (*hit)?))) {
            let at = Edge { hit, start: 0, line: 0 };
            waiting.entry(hit).or_default()[side].push(Occurrence { file, at, margins: [0; 2] });
        }
    }
    let (mut changed, mut shared) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
    while let Some((hit, mut sides)) = waiting.pop_last() {
        matcher.check(changed.iter().chain(&shared).map(Vec::len).sum::<usize>() * Found::BYTES)?;
        for side in &mut sides {
            side.sort_by_key(|one| (one.file, one.at.start));
        }
        let len = index.hits.get(hit).len;
        // Of several equal ones, those stay that have the same text before or after them.
        let mut pairs = take_pairs(&mut sides, |_, one| Some((one.file, one.margins[0])));
        pairs.extend(take_pairs(&mut sides, |_, one| Some((one.file, one.margins[1]))));
        pairs.extend(take_pairs(&mut sides, |_, one| Some(one.file)));
        pairs.extend(take_pairs(&mut sides, |_, _| Some(())));
        for (side, one) in pairs.iter().filter(|_| lists_shared).flat_map(|pair| pair.iter().enumerate()) {
            let list = if len <= SMALL_BYTES { Index::all } else { Index::own };
            shared[side].extend(list(index, matcher, one.file, one.at)?);
        }
        for (side, one) in sides.iter().enumerate().flat_map(|(side, all)| all.iter().map(move |one| (side, one))) {
            changed[side].extend(index.own(matcher, one.file, one.at)?);
            for edge in index.hits.edges(hit) {
                let at = Edge { hit: edge.hit, start: one.at.start + edge.start, line: one.at.line + edge.line };
                let margins = [edge.start, len - edge.start];
                waiting.entry(edge.hit).or_default()[side].push(Occurrence { file: one.file, at, margins });
            }
        }
    }
    for side in &mut changed {
        side.sort_by_key(Found::order);
    }
    Ok(Differing { changed, shared })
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
    let mut sides = differing(index, matcher, files, false)?.changed;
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
