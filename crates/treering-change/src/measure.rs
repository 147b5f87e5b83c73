//! Runs several matchers on the same files.

use std::time::{Duration, Instant};

use treering_diff::{Diff, MatchSettings, Stats, Trees};

use crate::{Changeset, FileChange};

/// What one matcher made of one changed file.
#[derive(Clone, Copy, Debug)]
pub struct Measurement {
    /// Its script's actions.
    pub stats: Stats,
    /// The time to match and to make the script.
    pub time: Duration,
    /// Whether it met its budget.
    pub coarse: bool,
}

impl Changeset {
    /// For each file whose syntax changed, each matcher's result on its two versions alone, as the papers measure.
    pub fn measure(&self, matchers: &[MatchSettings]) -> Vec<Vec<Measurement>> {
        let measure = |file: &FileChange| {
            let mut pair = file.pair();
            let (old, new) = (pair.old.as_mut()?, pair.new.as_mut()?);
            (old.path, new.path) = ("", "");
            if self.dag().node(old.root).syntax() == self.dag().node(new.root).syntax() {
                return None;
            }
            let one = |settings| {
                let start = Instant::now();
                let diff = Diff::compute(Trees::of_files(self.dag(), &[pair]), settings);
                Measurement { time: start.elapsed(), stats: diff.stats(), coarse: diff.problem().is_some() }
            };
            Some(matchers.iter().map(one).collect())
        };
        self.files().iter().filter(|file| !file.is_plain_text()).filter_map(measure).collect()
    }
}
