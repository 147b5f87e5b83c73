//! What a patch does to the meaning of names and places where it was made. Elsewhere it may do no more.

use std::collections::BTreeSet;

use crate::checks::{Fault, Names, Sort, Witness, name_faults, order_faults, unmet_need, written};
use crate::tree::Tree;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Meaning {
    /// The names that it writes, each with where that is declared.
    pub needs: BTreeSet<(String, Sort)>,
    /// What it changes on purpose, once for each time: a fault's word, and its code.
    pub allows: Vec<(String, String)>,
}

impl Meaning {
    pub(super) fn of<'d>(old: &Tree<'d>, new: &Tree<'d>) -> Self {
        let (names, before) = (Names::of(new), [Witness::new(old, new)]);
        let faults = [name_faults(&names, &before), order_faults(new, &before, true)].concat();
        let allows = faults.iter().map(Fault::parts).map(|(word, code)| (word.into(), code.into())).collect();
        Self { needs: if old.text.trim().is_empty() { BTreeSet::new() } else { written(&names, &before[0]) }, allows }
    }

    /// The first thing that it changes in another file, and did not where it was made.
    pub(super) fn fault<'d>(&self, target: &Tree<'d>, result: &Tree<'d>) -> Option<Fault> {
        let (names, before) = (Names::of(result), [Witness::new(target, result)]);
        let mut allowed = Vec::from_iter(self.allows.iter().map(|(word, code)| (&**word, &**code)));
        let mut faults = [name_faults(&names, &before), order_faults(result, &before, true)].concat();
        faults.retain(|fault| {
            allowed.iter().position(|&parts| parts == fault.parts()).map(|at| allowed.swap_remove(at)).is_none()
        });
        faults.into_iter().min().or_else(|| unmet_need(&names, &before[0], &self.needs))
    }
}
