//! The merge by lines.

use std::ops::Range;

use imara_diff::{Algorithm, Diff, InternedInput};

use super::sides::{BASE, OURS, Outcome, SIDES, THEIRS, touching};

/// The differing runs of lines, before and after.
pub(super) fn hunks(old: &str, new: &str) -> Vec<[Range<usize>; 2]> {
    let input = InternedInput::new(old, new);
    let mut diff = Diff::compute(Algorithm::Myers, &input);
    diff.postprocess_lines(&input);
    diff.hunks().map(|hunk| [hunk.before, hunk.after].map(|range| range.start as usize..range.end as usize)).collect()
}

pub(super) fn lines(text: &str) -> Vec<&str> {
    text.split_inclusive('\n').collect()
}

/// Some lines as each of three texts has them.
pub(super) struct Region(pub [String; 3]);

impl Region {
    /// The side whose text the merge has here. `None` for a conflict.
    pub(super) fn winner(&self) -> Option<usize> {
        let [base, ours, theirs] = &self.0;
        if ours == base { Some(THEIRS) } else { (theirs == base || theirs == ours).then_some(OURS) }
    }
}

/// Cuts three texts into what all have and, in turn with that, where the second or the third differs from the first.
/// Changes that touch are one region, as in git.
pub(super) fn regions(texts: [&str; 3]) -> Vec<Region> {
    let all = texts.map(lines);
    let of_side = |side: usize| hunks(texts[BASE], texts[side]).into_iter().map(move |hunk| (side, hunk));
    let common = |range: Range<usize>| Region([(); 3].map(|()| all[BASE][range.clone()].concat()));
    let (mut regions, mut done, mut ends) = (Vec::new(), 0, [(0, 0); 3]);
    for (range, group) in touching(SIDES.into_iter().flat_map(of_side).collect(), |(_, hunk)| hunk[0].clone()) {
        // Past the end of a side's last hunk, its lines are the base's.
        let in_side = |(base_end, side_end): (usize, usize), line: usize| side_end + line - base_end;
        let starts = ends.map(|end| in_side(end, range.start));
        group.iter().for_each(|(side, [old, new])| ends[*side] = (old.end, new.end));
        let own = [BASE, OURS, THEIRS].map(|side| all[side][starts[side]..in_side(ends[side], range.end)].concat());
        regions.extend([common(done..range.start), Region(own)]);
        done = range.end;
    }
    regions.push(common(done..all[BASE].len()));
    regions
}

/// The text in which `side` wins each conflict.
pub(super) fn settled(regions: &[Region], side: usize) -> String {
    regions.iter().map(|region| &*region.0[region.winner().unwrap_or(side)]).collect()
}

/// Merges as git does: changes conflict if they differ and touch.
pub(super) fn merge(texts: [&str; 3]) -> Outcome {
    let regions = regions(texts);
    [BASE, OURS, THEIRS].map(|side| settled(&regions, side))
}
