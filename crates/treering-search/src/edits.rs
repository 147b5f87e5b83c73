//! The edits that turned a match of one pattern into a match of another.
//!
//! Equal holes make two matches candidates. A diff then says whether one took the other's place.

use hashbrown::{HashMap, HashSet};
use treering_dag::{Kind, New, Old, Place, View};
use treering_diff::Diff;

use crate::budget::Stop;
use crate::changes::{Standing, differing, take_pairs};
use crate::codes::Code;
use crate::hits::Hit;
use crate::index::{Found, Index};
use crate::matcher::Matcher;

struct Candidate {
    found: Found,
    /// The code of the holes that both patterns have.
    holes: Vec<Code>,
    /// Where the first of them stands in its node.
    first_hole: Option<std::ops::Range<u32>>,
    standing: Standing,
}

/// Old matches of one pattern and new ones of another, that may be each other's edits.
pub struct Candidates([Vec<Candidate>; 2]);

/// A candidate with its place, and that of its first shared hole, as post-order indexes.
struct Located {
    candidate: Candidate,
    place: u32,
    hole: Option<u32>,
}

impl Candidates {
    /// Those of a change. For each of the two indexes, `files` has each file's hits before and after.
    pub fn new(
        indexes: [&Index<'_>; 2],
        matcher: &mut Matcher<'_>,
        files: [&[[Option<Hit>; 2]]; 2],
    ) -> Result<Self, Stop> {
        let mut sides = [Vec::new(), Vec::new()];
        if (0..2).any(|side| files[side].iter().all(|hits| hits[side].is_none())) {
            return Ok(Self(sides));
        }
        let patterns = indexes.map(|index| index.pattern);
        let slots = |name: &String| Some([patterns[0].slot(name)?, patterns[1].slot(name)?]);
        let shared = Vec::from_iter(patterns[0].names().iter().filter_map(slots));
        // One side may be a hole alone, which matches everywhere. The rarer side often spares listing it.
        let mut order = [0, 1];
        order.sort_by_key(|&side| {
            files[side].iter().map(|hits| u64::from(indexes[side].count(hits[side]))).sum::<u64>()
        });
        for side in order {
            for (found, standing) in
                std::mem::take(&mut differing(indexes[side], matcher, files[side], Some(side))?[side])
            {
                let bound = |slots: &[usize; 2]| found.matched.holes.iter().find(|hole| hole.slot == slots[side]);
                let holes = shared.iter().filter_map(bound).map(|hole| hole.code).collect();
                let first_hole =
                    shared.iter().filter_map(bound).map(|hole| hole.range.clone()).find(|range| !range.is_empty());
                sides[side].push(Candidate { found, holes, first_hole, standing });
            }
            if sides[side].is_empty() {
                return Ok(Self(Default::default()));
            }
        }
        // A filling of the holes counts if both sides have it, and not only in code that was kept.
        let fillings = |side: &Vec<Candidate>| side.iter().map(|one| one.holes.clone()).collect::<HashSet<_>>();
        let [olds, news] = sides.each_ref().map(fillings);
        let touched = sides.iter().flatten().filter(|one| one.standing != Standing::Kept).map(|one| &one.holes);
        let wanted: HashSet<_> =
            touched.filter(|&holes| olds.contains(holes) && news.contains(holes)).cloned().collect();
        for candidates in &mut sides {
            candidates.retain(|candidate| wanted.contains(&candidate.holes));
        }
        Ok(Self(sides))
    }

    /// The indexes of the files that have any, in order.
    pub fn files(&self) -> Vec<usize> {
        let mut files = Vec::from_iter(self.0.iter().flatten().map(|candidate| candidate.found.file));
        files.sort_unstable();
        files.dedup();
        files
    }

    /// The edits among them, each an old match and a new one. `in_diff` gives, for a side and one of
    /// [`files`](Self::files), the index of that file in the diff.
    pub fn edits(self, diff: &Diff<'_>, in_diff: &dyn Fn(usize, usize) -> Option<usize>) -> Vec<[Found; 2]> {
        let (trees, [olds, news]) = (diff.trees(), self.0);
        let (old, new) = (&trees.old, &trees.new);
        let mut sides = [
            locate(old, olds, |file| trees.old_file(in_diff(0, file)?)),
            locate(new, news, |file| trees.new_file(in_diff(1, file)?)),
        ];
        let (new_of, old_of) = (|a: Place<Old>| diff.new_of(a), |b: Place<New>| diff.old_of(b));

        // The same node, with other content. If its content is the same, it is no edit and may yet be wrapped.
        let is_edited = |a: Place<Old>, b: Place<New>| old.syntax(a) != new.syntax(b);
        let mut pairs = take_pairs(&mut sides, |side, one| {
            let b = if side == 0 { new_of(Place::new(one.place))? } else { Place::new(one.place) };
            is_edited(old_of(b)?, b).then(|| (b, one.candidate.holes.clone()))
        });

        // Another node, at the same place.
        let (mut old_anchors, mut new_anchors) = (HashMap::new(), HashMap::new());
        pairs.extend(take_pairs(&mut sides, |side, one| {
            let (parent, anchor, way) = if side == 0 {
                let (parent, anchor, way) = position(old, new, Place::new(one.place), new_of, &mut old_anchors)?;
                (new_of(parent)?, anchor.and_then(new_of), way)
            } else {
                position(new, old, Place::new(one.place), old_of, &mut new_anchors)?
            };
            Some((parent, anchor, way, one.candidate.holes.clone()))
        }));

        // Another node elsewhere, which took over the very code of a hole.
        pairs.extend(take_pairs(&mut sides, |side, one| {
            let hole = one.hole.filter(|_| one.candidate.standing == Standing::Changed)?;
            let b = if side == 0 { new_of(Place::new(hole))? } else { Place::new(hole) };
            Some((b, one.candidate.holes.clone()))
        }));

        let mut seen = HashSet::new();
        let mut edits = Vec::from_iter(pairs.into_iter().map(|pair| pair.map(|one| one.candidate.found)));
        // A hole alone matches a name and each node that only wraps it.
        edits.retain(|[a, b]| a.matched.code != b.matched.code && seen.insert((a.order(), b.order())));
        edits.sort_by_key(|[_, new]| new.order());
        edits
    }
}

/// The smallest subtree below `top` that has all of a range, or one around it that `is_wanted`.
fn descend<S>(
    view: &View<'_, S>,
    mut top: Place<S>,
    range: &std::ops::Range<u32>,
    is_wanted: impl Fn(Place<S>) -> bool,
) -> Place<S> {
    while !is_wanted(top) {
        // By halves, so that a long list costs little.
        let (mut low, mut high) = (0, view.children(top).len());
        let child = |at: usize| view.child(top, at);
        while low < high {
            let middle = low + (high - low) / 2;
            if child(middle).is_some_and(|child| view.text_range(child).end < range.end) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        match child(low).filter(|&child| view.text_range(child).start <= range.start) {
            Some(inner) => top = inner,
            None => break,
        }
    }
    top
}

fn locate<S>(view: &View<'_, S>, candidates: Vec<Candidate>, file: impl Fn(usize) -> Option<Place<S>>) -> Vec<Located> {
    let locate = |candidate: Candidate| {
        let found = &candidate.found;
        let root = view.children(file(found.file)?).next()?;
        let place = descend(view, root, &found.range(), |place| view.node(place).id() == found.matched.node);
        let hole = candidate.first_hole.as_ref().map(|hole| found.offset + hole.start..found.offset + hole.end);
        let hole = hole.map(|hole| descend(view, place, &hole, |_| false).0);
        Some(Located { candidate, place: place.0, hole })
    };
    candidates.into_iter().filter_map(locate).collect()
}

/// The nearest ancestor that the other side has too, the last of its children that stays before the way down,
/// and the kinds and indexes on that way.
type Position<S> = (Place<S>, Option<Place<S>>, Vec<(Kind, u32)>);

/// `None` for a node that stays where it is. `anchors` remembers the last child that stays before each that was asked about.
fn position<S, T>(
    view: &View<'_, S>,
    other: &View<'_, T>,
    mut place: Place<S>,
    partner: impl Fn(Place<S>) -> Option<Place<T>>,
    anchors: &mut HashMap<u32, Option<Place<S>>>,
) -> Option<Position<S>> {
    /// Code that is deeper than this in new code took nobody's place.
    const DEEPEST: usize = 8;
    let (own, mut parent, mut way) = (place, view.parent(place)?, Vec::new());
    for depth in 1.. {
        if partner(parent).is_some() {
            break;
        }
        // A statement that is only this expression is the same place.
        if view.node(parent).child_count() > 1 {
            way.push((view.kind(parent), view.index_in_parent(place)));
        }
        (place, parent) = (parent, view.parent(parent).filter(|_| depth < DEEPEST)?);
    }
    let stays =
        |sibling| partner(sibling).and_then(|to| other.parent(to)).map(|to| to.0) == partner(parent).map(|to| to.0);
    if stays(own) {
        return None;
    }
    let anchor = view
        .before(place)
        .find_map(|sibling| if stays(sibling) { Some(Some(sibling)) } else { anchors.get(&sibling.0).copied() })
        .flatten();
    anchors.insert(place.0, anchor);
    Some((parent, anchor, way))
}
