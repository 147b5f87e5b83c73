//! Decides from the rows' facts which of them stay, and in which split.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use serde::Serialize;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::facts::{Facts, Row};
use crate::overlap::{self, Overlaps};
use crate::split::{self, Shares, TRAIN};
use crate::{Dedupe, ExportOptions, Split, groups, warnings};

/// Removing near-duplicates changes the shares, so the rest is divided again. The best of this many tries is taken.
const TRIES: usize = 8;

/// What became of the rows that the filters kept.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Division {
    /// For each row its split: 0 for `train`, 1 for `validation`, 2 for `test`, or none if it was removed.
    pub fates: Vec<Option<u8>>,
    /// The rows that deduplication removed.
    pub duplicates: u64,
    /// The rows that their commit had beyond its limit.
    pub over_limit: u64,
    /// The rows that were removed because a near-duplicate, or their declaration, is in another split.
    pub near_duplicates: u64,
    /// What the held-out rows still share with `train`.
    pub overlaps: Overlaps,
    /// Where the splits are not as asked, and why.
    pub warnings: Vec<String>,
}

/// The result depends on the order of the rows only within one repository and second.
pub(crate) fn divide(facts: &Facts, options: &ExportOptions) -> Division {
    let mut places = facts.by_time();
    if options.dedupe != Dedupe::None {
        let mut seen = HashSet::new();
        places.retain(|&at| seen.insert(facts.rows[at].key));
    }
    let distinct = places.len();
    if let Some(limit) = options.max_per_commit {
        places = sample_commits(facts, &places, limit, options.seed);
    }

    let rows: Vec<_> = places.iter().map(|&at| &facts.rows[at]).collect();
    let mut division = Division {
        fates: vec![None; facts.rows.len()],
        duplicates: (facts.rows.len() - distinct) as u64,
        over_limit: (distinct - places.len()) as u64,
        ..Division::default()
    };
    let mut splits = vec![Some(TRAIN); rows.len()];
    if options.split != Split::None {
        let leaders = groups::leaders(&rows, options.split.parts_declarations());
        splits = Splitter::new(facts, &rows, &leaders, options).splits();
        division.near_duplicates = splits.iter().filter(|split| split.is_none()).count() as u64;
        division.overlaps = overlap::count(&rows, &splits);
        division.warnings = warnings::of(facts, &rows, &leaders, &splits, options);
    }
    for (at, split) in places.into_iter().zip(splits) {
        division.fates[at] = split;
    }
    division
}

/// Keeps of each commit the `limit` rows that come first in a seeded order.
fn sample_commits(facts: &Facts, places: &[usize], limit: u64, seed: u64) -> Vec<usize> {
    let mut shuffled = places.to_vec();
    shuffled.sort_by_cached_key(|&at| xxh3_64_with_seed(&facts.rows[at].key.to_le_bytes(), seed));
    let (mut taken, mut stays) = (HashMap::new(), vec![false; facts.rows.len()]);
    for at in shuffled {
        let count = taken.entry(facts.rows[at].commit).or_insert(0);
        *count += 1;
        stays[at] = *count <= limit || facts.rows[at].commit.is_none();
    }
    places.iter().copied().filter(|&at| stays[at]).collect()
}

/// Rows that go into one split together: those of one second, one repository or one group.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Unit {
    /// The repository, if each is divided by itself.
    scope: Option<u32>,
    /// Its place in time, or in the seeded order.
    rank: i128,
}

struct Splitter<'a> {
    leaders: &'a [usize],
    /// Each row's.
    units: Vec<Unit>,
    options: &'a ExportOptions,
}

impl<'a> Splitter<'a> {
    fn new(facts: &Facts, rows: &[&Row], leaders: &'a [usize], options: &'a ExportOptions) -> Self {
        // A row that may not be removed goes where its group goes, whatever its own time or repository.
        let follows =
            (options.dedupe == Dedupe::None && options.split != Split::Both) || options.split == Split::Declaration;
        let unit = |at: usize| {
            let row = rows[if follows { leaders[at] } else { at }];
            let rank = match options.split {
                Split::Time | Split::Both | Split::None => row.time.into(),
                Split::Repo => xxh3_64_with_seed(facts.name(row.repo).as_bytes(), options.seed).into(),
                Split::Declaration => xxh3_64_with_seed(&row.key.to_le_bytes(), options.seed).into(),
            };
            Unit { scope: options.per_repo.then_some(row.repo), rank }
        };
        Self { leaders, units: (0..rows.len()).map(unit).collect(), options }
    }

    /// Each row's split, or none if the first row of its group is in another.
    fn splits(&self) -> Vec<Option<u8>> {
        let mut best = self.attempt(&vec![Some(TRAIN); self.units.len()]);
        let mut last = best.clone();
        for _ in 1..TRIES {
            let next = self.attempt(&last);
            if next == last {
                break;
            }
            if self.misfit(&next) < self.misfit(&best) {
                best.clone_from(&next);
            }
            last = next;
        }
        best
    }

    /// Divides the units by the rows that stayed in an earlier try.
    fn attempt(&self, earlier: &[Option<u8>]) -> Vec<Option<u8>> {
        let mut sizes: BTreeMap<Unit, u64> = BTreeMap::new();
        for (unit, split) in self.units.iter().zip(earlier) {
            *sizes.entry(*unit).or_default() += u64::from(split.is_some());
        }
        let (sizes, mut chosen) = (Vec::from_iter(sizes), BTreeMap::new());
        let assign = if self.options.split.goes_by_time() { split::in_runs } else { split::drawn };
        for scope in sizes.chunk_by(|a, b| a.0.scope == b.0.scope) {
            let (units, rows): (Vec<Unit>, Vec<u64>) = scope.iter().copied().unzip();
            chosen.extend(units.into_iter().zip(assign(&rows, Shares(self.options.held_out))));
        }
        let own: Vec<u8> = self.units.iter().map(|unit| chosen[unit]).collect();
        own.iter().zip(self.leaders).map(|(&split, &leader)| (split == own[leader]).then_some(split)).collect()
    }

    fn misfit(&self, splits: &[Option<u8>]) -> (usize, f64) {
        let mut counts = [0; 3];
        for &split in splits.iter().flatten() {
            counts[usize::from(split)] += 1;
        }
        Shares(self.options.held_out).misfit(counts)
    }
}
