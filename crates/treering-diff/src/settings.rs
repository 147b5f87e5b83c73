//! A matcher with its limits, thresholds and optimisations.

use std::str::FromStr;

use thiserror::Error;

use crate::{Matcher, UnknownMatcher};

/// A setting that makes no sense.
#[derive(Debug, Error)]
#[error("{0}")]
pub struct SettingError(String);

/// Which of the five move optimisations of Dotzler and Philippsen (2016) to add to a matcher.
///
/// It is parsed from `all`, or from letters: `a` identical subtrees, `b` LCS, `c` unmapped leaves,
/// `d` inner nodes, `e` leaf moves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Optimizations(u8);

impl Optimizations {
    /// All five.
    pub const ALL: Self = Self(0b11111);

    pub(crate) fn has(self, letter: char) -> bool {
        self.0 >> (letter as u8 - b'a') & 1 == 1
    }
}

impl FromStr for Optimizations {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        let add = |set: Self, letter: char| match letter.to_ascii_lowercase() {
            letter @ 'a'..='e' => Ok(Self(set.0 | 1 << (letter as u8 - b'a'))),
            ',' => Ok(set),
            _ => Err(SettingError("give `all`, or letters from a to e such as `bcd`".into())),
        };
        if text == "all" { Ok(Self::ALL) } else { text.chars().try_fold(Self::default(), add) }
    }
}

impl std::fmt::Display for Optimizations {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let letters: String = ('a'..='e').filter(|&letter| self.has(letter)).collect();
        f.write_str(if *self == Self::ALL { "all" } else { &letters })
    }
}

/// Each threshold or weight: its matcher, its flag and its default.
const NUMBERS: [(Matcher, &str, f64); 11] = [
    (Matcher::Mtdiff, "leaf-threshold", 0.88),
    (Matcher::Mtdiff, "inner-threshold", 0.099),
    (Matcher::Mtdiff, "parent-weight", 0.37),
    (Matcher::Mtdiff, "position-weight", 0.0024),
    (Matcher::Mtdiff, "value-weight", 0.4),
    (Matcher::Mtdiff, "children-weight", 0.25),
    (Matcher::ChangeDistiller, "leaf-threshold", 0.5),
    (Matcher::ChangeDistiller, "inner-threshold", 0.6),
    (Matcher::ChangeDistiller, "small-threshold", 0.4),
    (Matcher::Jsync, "inner-threshold", 0.5),
    (Matcher::Ijm, "name-distance", 0.3),
];

/// Numbers are kept in millionths, so that settings can be compared exactly.
const UNIT: f64 = 1e6;

/// A matcher and its limits.
///
/// It can be parsed from its [`label`](Self::label), such as `mtdiff --leaf-threshold 0.8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MatchSettings {
    /// The algorithm.
    pub matcher: Matcher,
    /// `gumtree-classic` and `ijm` recover inside a pair if either subtree has fewer nodes than this.
    pub max_size: u32,
    /// The steps that matching may take for each node, after which the diff is valid but coarser.
    pub max_work: u32,
    /// What to add to the matcher. `mtdiff` always has all.
    pub optimize: Optimizations,
    /// Those of [`NUMBERS`] that were set.
    numbers: [Option<u32>; NUMBERS.len()],
}

impl Default for MatchSettings {
    fn default() -> Self {
        Matcher::default().into()
    }
}

impl From<Matcher> for MatchSettings {
    fn from(matcher: Matcher) -> Self {
        Self { matcher, max_size: 100, max_work: 400, optimize: Optimizations::default(), numbers: Default::default() }
    }
}

impl FromStr for MatchSettings {
    type Err = SettingError;

    fn from_str(label: &str) -> Result<Self, SettingError> {
        let mut words = label.split([' ', '=']).filter(|word| !word.is_empty());
        let matcher = words.next().unwrap_or_default().parse::<Matcher>();
        let mut settings = Self::from(matcher.map_err(|error: UnknownMatcher| SettingError(error.to_string()))?);
        while let Some(flag) = words.next() {
            settings.set(flag.trim_start_matches("--"), words.next().unwrap_or_default())?;
        }
        Ok(settings)
    }
}

impl MatchSettings {
    fn index(&self, flag: &str) -> Option<usize> {
        NUMBERS.iter().position(|number| (number.0, number.1) == (self.matcher, flag))
    }

    /// Sets what the command line's flag of this name sets, such as `leaf-threshold`.
    pub fn set(&mut self, flag: &str, value: &str) -> Result<(), SettingError> {
        let wrong = |wanted: &str| SettingError(format!("--{flag} takes {wanted}, and `{value}` is none"));
        match (flag, self.index(flag)) {
            ("max-size", _) => self.max_size = value.parse().map_err(|_| wrong("a whole number"))?,
            ("max-work", _) => self.max_work = value.parse().map_err(|_| wrong("a whole number"))?,
            ("optimize", _) => self.optimize = value.parse()?,
            (_, Some(index)) => {
                let number = value.parse().ok().filter(|number: &f64| (0.0..=1.0).contains(number));
                self.numbers[index] =
                    Some((number.ok_or_else(|| wrong("a number from 0 to 1"))? * UNIT).round() as u32);
            }
            _ => return Err(SettingError(format!("{} has no --{flag}", self.matcher.name()))),
        }
        Ok(())
    }

    /// One of this matcher's [`NUMBERS`].
    pub(crate) fn number(&self, flag: &str) -> f64 {
        let index = self.index(flag).expect("a matcher asks only for its own numbers");
        self.numbers[index].map_or(NUMBERS[index].2, |millionths| f64::from(millionths) / UNIT)
    }

    /// The flags that decide this matcher's results, with their values.
    pub fn flags(&self) -> Vec<(&'static str, String)> {
        let mut flags = vec![("max-work", self.max_work.to_string())];
        if matches!(self.matcher, Matcher::GumtreeClassic | Matcher::Ijm) {
            flags.push(("max-size", self.max_size.to_string()));
        }
        if self.optimize != Optimizations::default() && self.matcher != Matcher::Mtdiff {
            flags.push(("optimize", self.optimize.to_string()));
        }
        let own = NUMBERS.iter().filter(|number| number.0 == self.matcher);
        flags.extend(own.map(|number| (number.1, self.number(number.1).to_string())));
        flags
    }

    /// The name under which its results are stored: the matcher's, and each flag that is not at its default.
    pub fn label(&self) -> String {
        let defaults = Self::from(self.matcher).flags();
        let changed = self.flags().into_iter().filter(|flag| !defaults.contains(flag));
        changed.fold(self.matcher.name().to_owned(), |label, (flag, value)| format!("{label} --{flag} {value}"))
    }
}
