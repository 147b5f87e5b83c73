//! The matchers' names.

use std::str::FromStr;

use thiserror::Error;

/// An algorithm that decides which old node became which new one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Matcher {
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
        match self {
            Self::Auto => "auto",
            Self::GumtreeSimple => "gumtree-simple",
            Self::GumtreeClassic => "gumtree-classic",
            Self::Mtdiff => "mtdiff",
            Self::Ijm => "ijm",
            Self::ChangeDistiller => "change-distiller",
            Self::Jsync => "jsync",
            Self::Optimal => "optimal",
        }
    }
}

/// A name that no matcher has.
#[derive(Debug, Error)]
#[error("there is no matcher `{0}`; choose one of {names}", names = Matcher::ALL.iter().map(|m| m.name()).collect::<Vec<_>>().join(", "))]
pub struct UnknownMatcher(String);

impl FromStr for Matcher {
    type Err = UnknownMatcher;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        Self::ALL.iter().copied().find(|matcher| matcher.name() == name).ok_or_else(|| UnknownMatcher(name.into()))
    }
}
