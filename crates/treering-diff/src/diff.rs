//! A finished diff: two trees, a mapping and a script.

use std::cell::Cell;

use treering_dag::{New, Old, Place};

use crate::Listed;
use crate::mapping::Mapping;
use crate::matching::Matching;
use crate::{Edit, MatchSettings, Pair, Phase, ReplayError, Stats, Trees, algorithms, replay, script};

/// The difference between two trees.
pub struct Diff<'d> {
    trees: Trees<'d>,
    map: Mapping,
    edits: Vec<Edit>,
    over_budget: bool,
    /// What the matcher listed, until somebody takes it.
    pub(crate) declarations: Cell<Option<Listed>>,
}

impl<'d> Diff<'d> {
    /// Matches the trees and makes the script.
    pub fn compute(trees: Trees<'d>, settings: &MatchSettings) -> Self {
        Self::compute_observed(trees, settings, |_, _| {})
    }

    /// The same, calling `starting` before each phase.
    pub fn compute_observed(
        trees: Trees<'d>,
        settings: &MatchSettings,
        mut starting: impl FnMut(Phase, &Trees<'d>),
    ) -> Self {
        let mut matching = Matching::new(&trees, settings.max_work);
        algorithms::run(settings, &mut matching, &mut |phase| starting(phase, &trees));
        let (over_budget, mut map, declarations) =
            (matching.budget.exceeded(), matching.map, matching.declarations.into());
        map.extra.retain(|&(a, b)| map.old.partner(a) != Some(b));
        map.extra.sort_unstable();
        map.extra.dedup();
        starting(Phase::Script, &trees);
        let edits = script::generate(&trees, &map);
        Self { trees, map, edits, over_budget, declarations }
    }

    /// The diff that a stored script describes, with the pairs that the script does not use.
    pub fn from_script(trees: Trees<'d>, edits: Vec<Edit>, extra: Vec<Pair>) -> Result<Self, ReplayError> {
        Ok(Self {
            map: Mapping { extra, ..replay::mapping_of(&trees, &edits)? },
            trees,
            edits,
            over_budget: false,
            declarations: Cell::default(),
        })
    }

    /// Runs the script on the old tree, and checks that this gives the new one.
    pub fn replay(&self) -> Result<(), ReplayError> {
        replay::replay(&self.trees, &self.edits)
    }

    /// The two trees.
    pub fn trees(&self) -> &Trees<'d> {
        &self.trees
    }

    /// The script.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The script's actions, counted.
    pub fn stats(&self) -> Stats {
        Stats::of(&self.edits)
    }

    /// What to tell the user if matching met its limit, so that the script is longer than it could be.
    pub fn problem(&self) -> Option<&'static str> {
        self.over_budget.then_some("match budget: matching met --max-work, so the diff is valid but coarser")
    }

    /// What an old node became.
    pub fn new_of(&self, place: Place<Old>) -> Option<Place<New>> {
        self.map.old.partner(place)
    }

    /// What a new node was.
    pub fn old_of(&self, place: Place<New>) -> Option<Place<Old>> {
        self.map.new.partner(place)
    }

    /// The mapped pairs that are not identical, last first.
    pub fn changed_pairs(&self) -> impl Iterator<Item = Pair> {
        let links = self.map.new.links(0..self.trees.new.len()).filter(|link| !self.map.new.is_whole(link.from));
        links.map(|link| (link.to, link.from))
    }

    /// The pairs that the script does not use: of code that was copied, merged or turned into
    /// another kind. An identical pair stands for all inside it.
    pub fn extra_pairs(&self) -> &[Pair] {
        &self.map.extra
    }

    /// Every mapped pair, inside identical subtrees too: the script's in post-order, then the others.
    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        let (old, new) = (&self.trees.old, &self.trees.new);
        let inside = move |&(a, b): &Pair| {
            let count = if old.syntax(a) == new.syntax(b) { old.size(a) } else { 1 };
            (0..count).rev().map(move |back| (Place::new(a.0 - back), Place::new(b.0 - back)))
        };
        let mut extra: Vec<Pair> =
            self.map.extra.iter().flat_map(inside).filter(|&(a, b)| self.new_of(a) != Some(b)).collect();
        extra.sort_unstable();
        extra.dedup();
        self.trees.old.subtree(self.trees.old.root()).filter_map(|a| Some((a, self.new_of(a)?))).chain(extra)
    }
}
