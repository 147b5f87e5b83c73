//! What a patch does to the meaning of names and places where it was made. Elsewhere it may do no more.

use crate::checks::{
    Fault, Names, Needs, Witness, implicit_faults, name_faults, order_faults, value_faults, written_flaws,
};
use crate::repeats::new_contradiction;
use crate::tree::Tree;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Meaning {
    pub needs: Needs,
    /// What it changes on purpose, once for each time: a fault's word, and its code.
    pub allows: Vec<(String, String)>,
}

fn faults<'a, 'd>(result: &'a Tree<'d>, names: Option<&Names<'a, 'd>>, before: &[Witness<'a, 'd>; 1]) -> Vec<Fault> {
    let [old, new] = [before[0].tree, result].map(|tree| tree.node(tree.root()));
    [
        names.map(|names| name_faults(names, before)).unwrap_or_default(),
        names.map(|names| written_flaws(names, &before[0])).unwrap_or_default(),
        order_faults(result, before, true),
        implicit_faults(result, before, true),
        value_faults(result, &before[0]),
        Vec::from_iter(new_contradiction(new, &[old]).map(|word| Fault::Modifier(word.into()))),
    ]
    .concat()
}

impl Meaning {
    pub(super) fn of<'d>(old: &Tree<'d>, new: &Tree<'d>) -> Self {
        let (names, before) = (Names::of(new), [Witness::new(old, new)]);
        let faults = faults(new, names.as_ref(), &before);
        let allows = faults.iter().map(Fault::parts).map(|(word, code)| (word.into(), code.into())).collect();
        Self {
            needs: names
                .filter(|_| !old.text.trim().is_empty())
                .map(|names| Needs::of(&names, &before[0]))
                .unwrap_or_default(),
            allows,
        }
    }

    /// The first thing that it changes in another file, and did not where it was made.
    pub(super) fn fault<'d>(&self, target: &Tree<'d>, result: &Tree<'d>) -> Option<Fault> {
        let (names, before) = (Names::of(result), [Witness::new(target, result)]);
        let mut allowed = Vec::from_iter(self.allows.iter().map(|(word, code)| (&**word, &**code)));
        let mut faults = faults(result, names.as_ref(), &before);
        faults.retain(|fault| {
            allowed.iter().position(|&parts| parts == fault.parts()).map(|at| allowed.swap_remove(at)).is_none()
        });
        faults.into_iter().min().or_else(|| self.needs.unmet(&names?, &before[0]))
    }
}
