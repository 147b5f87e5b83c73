//! The matchers, each as its list of phases.

use std::str::FromStr;

use thiserror::Error;

use crate::matching::Matching;
use crate::phases::ambiguous_leaves::Weights;
use crate::phases::{
    Style, bottom_up, cheap_rest, identical_subtrees, inner, leaves, moves, optimal, partial_matchers, top_down,
};
use crate::{MatchSettings, Optimizations, Pair, Phase, auto, names};

/// An algorithm that decides which old node became which new one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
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

impl MatchSettings {
    pub(crate) fn run(&self, m: &mut Matching<'_, '_>, starting: &mut dyn FnMut(Phase)) {
        let optimize = if self.matcher == Matcher::Mtdiff { Optimizations::ALL } else { self.optimize };
        let classic = Style::Classic { max_size: self.max_size };
        // `auto` and `ijm` go by roles, and bare trees have none.
        match (self.matcher, m.trees.has_files()) {
            (Matcher::Auto, true) => auto::run(m, starting),
            (Matcher::Auto, false) | (Matcher::GumtreeSimple, _) => gumtree(m, Style::Simple, starting),
            (Matcher::Ijm, false) | (Matcher::GumtreeClassic, _) => gumtree(m, classic, starting),
            _ => {
                starting(Phase::TopDown);
                if optimize.has('a') || self.matcher == Matcher::Ijm {
                    identical_subtrees(m);
                }
                starting(Phase::BottomUp);
                m.file_pairs().into_iter().for_each(|files| self.run_in_file(m, files, classic));
            }
        }
        if m.name_distance.take().is_some() {
            names::follow_owners(m);
        }
        let mendings = [moves::common_subsequence, moves::unmapped_leaves, moves::inner_nodes, moves::leaf_moves];
        ('b'..='e').zip(mendings).filter(|&(letter, _)| optimize.has(letter)).for_each(|(_, mend)| mend(m));
    }

    /// The matchers whose papers look at one file at a time.
    fn run_in_file(&self, m: &mut Matching<'_, '_>, files: Pair, classic: Style) {
        let number = |flag| self.number(flag);
        let refusals = m.budget.refusals();
        match self.matcher {
            Matcher::Mtdiff => {
                let weights = Weights { parents: number("parent-weight"), position: number("position-weight") };
                leaves::similar_leaves(m, files, number("leaf-threshold"), Some(weights));
                let weights = [number("value-weight"), number("children-weight")];
                inner::by_value_and_children(m, files, number("inner-threshold"), weights);
            }
            Matcher::Ijm => {
                m.name_distance = Some(number("name-distance"));
                partial_matchers(m, files, classic);
            }
            Matcher::ChangeDistiller => {
                leaves::leaves_in_order(m, files);
                leaves::similar_leaves(m, files, number("leaf-threshold"), None);
                inner::by_shared_leaves(m, files, number("inner-threshold"), number("small-threshold"));
                inner::operators_and_modifiers(m, files);
            }
            Matcher::Jsync => {
                leaves::leaves_by_line(m, files);
                inner::by_features(m, files, number("inner-threshold"));
            }
            _ => optimal(m, files),
        }
        if m.budget.refusals() > refusals {
            cheap_rest(m, files);
        }
    }
}

fn gumtree(m: &mut Matching<'_, '_>, style: Style, starting: &mut dyn FnMut(Phase)) {
    starting(Phase::TopDown);
    top_down(m);
    starting(Phase::BottomUp);
    bottom_up(m, style);
}
