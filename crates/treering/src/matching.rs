//! Matchers and their settings.

use std::str::FromStr;

use thiserror::Error;
use treering_diff as inner;

use crate::convert::{Convert, choice, opaque};

choice! {
    /// An algorithm that decides which old node became which new one.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Matcher = inner::Matcher {
        /// From files to declarations, statements and expressions. The most accurate.
        #[default]
        Auto,
        /// GumTree with its cheap recovery (Falleri and Martinez, 2024).
        GumtreeSimple,
        /// GumTree with Zhang-Shasha recovery (Falleri et al., 2014).
        GumtreeClassic,
        /// Leaves, then inner nodes, then all move optimisations (Dotzler and Philippsen, 2016). The shortest scripts.
        Mtdiff,
        /// A name-aware GumTree inside each pair of declarations (Frick et al., 2018).
        Ijm,
        /// Leaves by their text, then inner nodes by their leaves (Fluri et al., 2007).
        ChangeDistiller,
        /// Leaves by a line diff, then inner nodes by their structure (Nguyen et al., 2012).
        Jsync,
        /// The fewest inserts, deletes and updates, by RTED (Pawlik and Augsten, 2011).
        Optimal,
    }
}

impl Matcher {
    /// Every matcher.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::GumtreeSimple,
        Self::GumtreeClassic,
        Self::Mtdiff,
        Self::Ijm,
        Self::ChangeDistiller,
        Self::Jsync,
        Self::Optimal,
    ];

    /// Its name on the command line and in the database.
    pub fn name(self) -> &'static str {
        inner::Matcher::name(self.convert())
    }
}

impl FromStr for Matcher {
    type Err = UnknownMatcher;

    fn from_str(name: &str) -> Result<Self, UnknownMatcher> {
        name.parse::<inner::Matcher>().convert()
    }
}

opaque! {
    /// A name that no matcher has.
    #[derive(Debug, Error)]
    #[error(transparent)]
    pub struct UnknownMatcher = inner::UnknownMatcher;
}

opaque! {
    /// A setting that makes no sense.
    #[derive(Debug, Error)]
    #[error(transparent)]
    pub struct SettingError = inner::SettingError;
}

opaque! {
    /// Which of the five move optimisations of Dotzler and Philippsen (2016) to add to a matcher.
    ///
    /// It is parsed from `all`, or from letters: `a` identical subtrees, `b` LCS, `c` unmapped leaves,
    /// `d` inner nodes, `e` leaf moves.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Optimizations = inner::Optimizations;
}

impl Optimizations {
    /// All five.
    pub const ALL: Self = Self(inner::Optimizations::ALL);
}

impl FromStr for Optimizations {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        text.parse::<inner::Optimizations>().convert()
    }
}

impl std::fmt::Display for Optimizations {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

/// A matcher and its limits.
///
/// It can be parsed from its [`label`](Self::label), such as `mtdiff --leaf-threshold 0.8`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct MatchSettings {
    /// The algorithm.
    pub matcher: Matcher,
    /// `gumtree-classic` and `ijm` recover inside a pair if either subtree has fewer nodes than this.
    pub max_size: u32,
    /// The steps that matching may take for each node, after which the diff is valid but coarser.
    pub max_work: u32,
    /// What to add to the matcher. `mtdiff` always has all.
    pub optimize: Optimizations,
    /// The thresholds and weights. Its fields that stand above are at their defaults.
    rest: inner::MatchSettings,
}

impl MatchSettings {
    /// Sets what the command line's flag of this name sets, such as `leaf-threshold`.
    pub fn set(&mut self, flag: &str, value: &str) -> Result<(), SettingError> {
        let mut settings: inner::MatchSettings = (*self).convert();
        settings.set(flag, value).map_err(SettingError)?;
        *self = settings.convert();
        Ok(())
    }

    /// The flags that decide this matcher's results, with their values.
    pub fn flags(&self) -> Vec<(&'static str, String)> {
        inner::MatchSettings::flags(&(*self).convert())
    }

    /// The name under which its results are stored: the matcher's, and each flag that is not at its default.
    pub fn label(&self) -> String {
        inner::MatchSettings::label(&(*self).convert())
    }
}

impl Default for MatchSettings {
    fn default() -> Self {
        Matcher::default().into()
    }
}

impl From<Matcher> for MatchSettings {
    fn from(matcher: Matcher) -> Self {
        let matcher: inner::Matcher = matcher.convert();
        inner::MatchSettings::from(matcher).convert()
    }
}

impl FromStr for MatchSettings {
    type Err = SettingError;

    fn from_str(label: &str) -> Result<Self, SettingError> {
        label.parse::<inner::MatchSettings>().convert()
    }
}

impl Convert<MatchSettings> for inner::MatchSettings {
    fn convert(self) -> MatchSettings {
        let (mut rest, default) = (self, Self::default());
        rest.matcher = default.matcher;
        rest.max_size = default.max_size;
        rest.max_work = default.max_work;
        rest.optimize = default.optimize;
        let Self { matcher, max_size, max_work, optimize, .. } = self;
        MatchSettings { matcher: matcher.convert(), max_size, max_work, optimize: optimize.convert(), rest }
    }
}

impl Convert<inner::MatchSettings> for MatchSettings {
    fn convert(self) -> inner::MatchSettings {
        let mut settings = self.rest;
        settings.matcher = self.matcher.convert();
        settings.max_size = self.max_size;
        settings.max_work = self.max_work;
        settings.optimize = self.optimize.convert();
        settings
    }
}
