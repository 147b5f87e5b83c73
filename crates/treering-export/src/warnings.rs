//! Says where the splits are not as asked, and why.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::facts::{Facts, Row};
use crate::split::{NAMES, Shares};
use crate::{ExportOptions, Split};

/// A split may miss its target by this part of all rows, or by one row, without a warning.
const TOLERANCE: f64 = 0.02;
/// Below this many rows, a split that one commit fills or a repository that a split lacks is no surprise.
const FEW_ROWS: u64 = 20;
/// How many repositories a warning names. It counts the rest.
const NAMED: usize = 3;

/// A row that stays.
#[derive(Clone, Copy)]
struct Kept<'a> {
    row: &'a Row,
    leader: usize,
    split: u8,
}

/// The distinct values, and the commonest with its count.
struct Tally<V> {
    distinct: usize,
    value: V,
    rows: u64,
}

fn tally<V: Ord + Copy>(values: impl Iterator<Item = V>) -> Option<Tally<V>> {
    let mut counts = BTreeMap::new();
    for value in values {
        *counts.entry(value).or_insert(0) += 1;
    }
    let (&value, &rows) = counts.iter().min_by_key(|(_, rows)| Reverse(**rows))?;
    Some(Tally { distinct: counts.len(), value, rows })
}

fn counts(kept: &[Kept<'_>]) -> [u64; 3] {
    [0, 1, 2].map(|split| kept.iter().filter(|kept| kept.split == split).count() as u64)
}

fn listed(names: &[String]) -> String {
    let more = if names.len() > NAMED { format!(" and {} more", names.len() - NAMED) } else { String::new() };
    names[..names.len().min(NAMED)].join(", ") + &more
}

struct Judge<'a> {
    facts: &'a Facts,
    options: &'a ExportOptions,
    /// The rows that went as near-duplicates.
    removed: usize,
}

impl Judge<'_> {
    fn missed_shares(&self, kept: &[Kept<'_>]) -> Option<String> {
        let (shares, counts) = (Shares(self.options.held_out), counts(kept));
        let slack = (kept.len() as f64 * TOLERANCE).max(1.0);
        let misses =
            |(count, target): (u64, f64)| (count as f64 - target).abs() > slack || (count == 0 && target > 0.0);
        if !counts.into_iter().zip(shares.targets(kept.len() as u64)).any(misses) {
            return None;
        }
        let ([train, validation, test], [a, b, c]) = (counts, shares.percentages());
        let cause = self.cause(kept, slack)?;
        Some(format!(
            "the splits have {train}/{validation}/{test} rows, where {a}/{b}/{c} percent were asked for: {cause}"
        ))
    }

    fn cause(&self, kept: &[Kept<'_>], slack: f64) -> Option<String> {
        let total = kept.len();
        let (units, distinct, rows, largest) = match self.options.split {
            Split::Repo => {
                let Tally { distinct, value, rows } = tally(kept.iter().map(|kept| self.facts.name(kept.row.repo)))?;
                let largest = format!("a repository stays whole, and {value} has {rows} of the {total} rows");
                ("repositories", distinct, rows, largest)
            }
            Split::Declaration => {
                let Tally { distinct, rows, .. } = tally(kept.iter().map(|kept| kept.leader))?;
                let largest =
                    format!("{rows} of the {total} rows are of one declaration, or of several that share code");
                ("unrelated declarations", distinct, rows, largest)
            }
            Split::Time | Split::Both | Split::None => {
                let Tally { distinct, value, rows } = tally(kept.iter().map(|kept| kept.row.time))?;
                let then = kept.iter().filter(|kept| kept.row.time == value);
                let largest = match tally(then.filter_map(|kept| Some(self.facts.name(kept.row.commit?)))) {
                    Some(Tally { distinct: 1, value: sha, .. }) => format!(
                        "a commit stays whole, and {sha:.12} has {rows} of the {total} rows; --max-per-commit bounds that"
                    ),
                    _ => format!("rows of one time stay together, and {rows} of the {total} have the time {value}"),
                };
                ("commits", distinct, rows, largest)
            }
        };
        Some(if distinct < NAMES.len() || (rows <= 1 && self.removed == 0) {
            format!("there are too few {units}, only {distinct}")
        } else if rows as f64 > slack {
            largest
        } else if self.removed > 0 {
            format!("{} rows {} were removed", self.removed, self.options.split.clash())
        } else {
            "duplicates and near-duplicates stay in the split of the earliest".into()
        })
    }

    fn dominant_commit(&self, kept: &[Kept<'_>], split: u8) -> Option<String> {
        let own = || kept.iter().filter(|kept| kept.split == split);
        let total = own().count() as u64;
        let Tally { value, rows, .. } = tally(own().filter_map(|kept| Some(self.facts.name(kept.row.commit?))))?;
        let name = NAMES[usize::from(split)];
        (total >= FEW_ROWS && rows * 2 > total).then(|| {
            format!(
                "{rows} of the {total} rows in {name} are from the commit {value:.12}; --max-per-commit bounds that"
            )
        })
    }

    /// What is wrong in single repositories, though the whole may be right.
    fn by_repository(&self, kept: &[Kept<'_>]) -> Option<String> {
        let mut repos: BTreeMap<&str, Vec<Kept<'_>>> = BTreeMap::new();
        for &kept in kept {
            repos.entry(self.facts.name(kept.row.repo)).or_default().push(kept);
        }
        if repos.len() < 2 || self.options.split == Split::Repo {
            return None;
        }
        if self.options.per_repo {
            let missed: Vec<_> =
                repos.iter().filter_map(|(name, own)| Some((name, self.missed_shares(own)?))).collect();
            let (first, why) = missed.first()?;
            let others = Vec::from_iter(missed[1..].iter().map(|(name, _)| name.to_string()));
            let too = if others.is_empty() { String::new() } else { format!(" (also off: {})", listed(&others)) };
            return Some(format!("in {first}, {why}{too}"));
        }
        let asked = Shares(self.options.held_out).percentages();
        let lacks = |own: &[Kept<'_>]| counts(own).into_iter().zip(asked).any(|(rows, asked)| rows == 0 && asked > 0);
        repos.retain(|_, own| own.len() as u64 >= FEW_ROWS && lacks(own));
        let names = Vec::from_iter(repos.into_keys().map(String::from));
        (!names.is_empty())
            .then(|| format!("a split has no rows of {}; --per-repo divides each repository by itself", listed(&names)))
    }
}

pub(crate) fn of(
    facts: &Facts,
    rows: &[&Row],
    leaders: &[usize],
    splits: &[Option<u8>],
    options: &ExportOptions,
) -> Vec<String> {
    let kept = |at: usize| Some(Kept { row: rows[at], leader: leaders[at], split: splits[at]? });
    let kept: Vec<_> = (0..rows.len()).filter_map(kept).collect();
    let judge = Judge { facts, options, removed: rows.len() - kept.len() };
    let mut warnings = Vec::from_iter(judge.missed_shares(&kept));
    warnings.extend([1, 2].into_iter().filter_map(|split| judge.dominant_commit(&kept, split)));
    warnings.extend(judge.by_repository(&kept));
    warnings
}
