//! Gives units of rows that must stay together to `train`, `validation` and `test`, as near to their shares as it can.

pub(crate) const NAMES: [&str; 3] = ["train", "validation", "test"];
pub(crate) const TRAIN: u8 = 0;

/// The percentages for `validation` and for `test`.
#[derive(Clone, Copy)]
pub(crate) struct Shares(pub [u8; 2]);

impl Shares {
    pub(crate) fn percentages(self) -> [u8; 3] {
        let [validation, test] = self.0;
        [100 - validation - test, validation, test]
    }

    /// Each split's part of `total` rows.
    pub(crate) fn targets(self, total: u64) -> [f64; 3] {
        self.percentages().map(|percent| total as f64 * f64::from(percent) / 100.0)
    }

    /// How badly these counts fit. A split that is empty and should not be is worse than any distance.
    pub(crate) fn misfit(self, counts: [u64; 3]) -> (usize, f64) {
        let total: u64 = counts.iter().sum();
        let (mut wrongly_empty, mut squares) = (0, 0.0);
        for (count, target) in counts.into_iter().zip(self.targets(total)) {
            wrongly_empty += usize::from((count == 0 && target >= 0.5) || (count > 0 && target == 0.0));
            squares += ((count as f64 - target) / total.max(1) as f64).powi(2);
        }
        (wrongly_empty, squares)
    }
}

/// The split of each unit, given their rows: first a run for `train`, then one for `validation`, then `test`.
pub(crate) fn in_runs(units: &[u64], shares: Shares) -> Vec<u8> {
    let mut before = vec![0];
    for rows in units {
        before.push(before[before.len() - 1] + rows);
    }
    let (last, total) = (units.len(), before[units.len()]);
    let [_, validation, test] = shares.targets(total);
    let (mut best, mut least) = ([last, last], shares.misfit([total, 0, 0]));
    for first in (1..=last).rev() {
        // What `train` has too much or too little is best shared evenly by the other two.
        let ideal = ((before[first] + total) as f64 + validation - test) / 2.0;
        let above = before.partition_point(|&rows| (rows as f64) < ideal);
        for second in [above, above.saturating_sub(1), first, first + 1, last - 1, last] {
            let second = second.clamp(first, last);
            let misfit = shares.misfit([before[first], before[second] - before[first], total - before[second]]);
            if misfit < least {
                (best, least) = ([first, second], misfit);
            }
        }
    }
    (0..last).map(|at| u8::from(at >= best[0]) + u8::from(at >= best[1])).collect()
}

/// The split of each unit, given their rows in a random order. `test` and then `validation` draw from `train`.
pub(crate) fn drawn(units: &[u64], shares: Shares) -> Vec<u8> {
    let total = units.iter().sum();
    let mut draw = Draw { units, splits: vec![TRAIN; units.len()], in_train: units.len() };
    for split in [2, 1] {
        let target = shares.targets(total)[usize::from(split)];
        if target >= 0.5 {
            let taken = draw.fill(split, target);
            draw.improve(split, taken, target, total as f64 / 100.0);
        }
    }
    draw.splits
}

struct Draw<'a> {
    units: &'a [u64],
    splits: Vec<u8>,
    /// `train` keeps at least one unit.
    in_train: usize,
}

impl Draw<'_> {
    fn members(&self, split: u8) -> impl Iterator<Item = usize> {
        (0..self.units.len()).filter(move |&at| self.splits[at] == split)
    }

    fn take(&mut self, at: usize, split: u8) -> u64 {
        self.splits[at] = split;
        self.in_train -= 1;
        self.units[at]
    }

    /// Takes each unit that still fits, or else the smallest, and returns the rows taken.
    fn fill(&mut self, split: u8, target: f64) -> u64 {
        let mut taken = 0;
        for at in 0..self.units.len() {
            let fits = self.units[at] > 0 && (taken + self.units[at]) as f64 <= target.round();
            if fits && self.splits[at] == TRAIN && self.in_train > 1 {
                taken += self.take(at, split);
            }
        }
        let smallest = self.members(TRAIN).filter(|&at| self.units[at] > 0).min_by_key(|&at| self.units[at]);
        match smallest {
            Some(at) if taken == 0 && self.in_train > 1 => self.take(at, split),
            _ => taken,
        }
    }

    /// Adds or exchanges single units while that comes nearer. It stops within `slack`, so that the seed still decides.
    ///
    /// Every unit left in `train` is larger than the gap, so where the gap exceeds a hundredth they are few.
    fn improve(&mut self, split: u8, mut taken: u64, target: f64, slack: f64) {
        let distance = |rows: u64| (rows as f64 - target).abs();
        while distance(taken) > slack.max(0.5) {
            let mut best = (taken, None);
            for incoming in self.members(TRAIN).filter(|&at| self.units[at] > 0) {
                for outgoing in self.members(split).map(Some).chain((self.in_train > 1).then_some(None)) {
                    let rows = taken + self.units[incoming] - outgoing.map_or(0, |at| self.units[at]);
                    if distance(rows) < distance(best.0) {
                        best = (rows, Some((incoming, outgoing)));
                    }
                }
            }
            let (rows, Some((incoming, outgoing))) = best else { return };
            self.take(incoming, split);
            if let Some(outgoing) = outgoing {
                self.splits[outgoing] = TRAIN;
                self.in_train += 1;
            }
            taken = rows;
        }
    }
}
