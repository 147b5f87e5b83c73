//! Each use of a name in a result must mean what it meant where it came from.

use treering_dag::Role;

use super::calls::{self, Fit};
use super::fault::Fault;
use super::flaws::flaw;
use super::names::{Binder, Names, Reach, Sort};
use super::resolve::Binding;
use super::uses::Use;
use super::witness::Witness;
use crate::tree::Spot;

struct Comparison<'c, 'a, 'd> {
    result: &'c Names<'a, 'd>,
    witnesses: &'c [Witness<'a, 'd>],
}

impl Comparison<'_, '_, '_> {
    /// Whether a witness but this one has a use of the same name for which `test` holds.
    fn other_has(&self, this: usize, used: &Use, test: impl Fn(&Names<'_, '_>, &Use) -> bool) -> bool {
        let mut others =
            self.witnesses.iter().enumerate().filter(|(at, _)| *at != this).map(|(_, witness)| &witness.names);
        others.any(|names| {
            names
                .uses
                .iter()
                .any(|other| other.name == used.name && other.is_member == used.is_member && test(names, other))
        })
    }

    /// Whether the variable that a use meant is still there, and another has come between the two.
    fn is_captured(&self, this: usize, name: &str, before: Binder, now: Binder) -> bool {
        let kept = self.witnesses[this].pairing.new_of(before.spot);
        let Some(kept) = kept.filter(|&kept| {
            kept != now.spot && self.result.scope_of(kept).is_some() && self.result.tree.text_of(kept) == name
        }) else {
            return false;
        };
        let is_own = |spot: Spot| {
            self.witnesses.iter().enumerate().all(|(at, witness)| witness.own(spot).is_some() == (at == this))
        };
        let is_reassigned = self.result.scope_of(kept) == Some(now.scope) && now.reach != Reach::Below;
        let witness = &self.witnesses[this];
        let is_new = witness.own(now.spot).is_none_or(|own| witness.tree.text_of(own) != name);
        // To assign again to a variable that both know is an ordinary change.
        is_new && (!is_reassigned || (self.witnesses.len() > 1 && is_own(kept)))
    }

    /// How a use of the result differs from one witness's version of it.
    fn difference(&self, this: usize, [own, used]: [&Use; 2], now: &Binding) -> Option<Fault> {
        let (names, result) = (&self.witnesses[this].names, self.result);
        let before = names.resolve(own);
        let fault = |sort: fn(String) -> Fault| sort(used.name.clone());
        let is_method = now.binder.is_some_and(|binder| result.tree.view.role(binder.owner) == Role::Method);
        match (before.sort, now.sort) {
            (Sort::Outside, Sort::Outside | Sort::Import) => return None,
            // It may be any object's member, or an inherited method that is now overridden.
            (Sort::Outside, Sort::Member) if used.is_member || is_method => return None,
            (Sort::Import, Sort::Outside) if result.wildcards > names.wildcards => return None,
            // The other side shows that it is now inherited, or comes from elsewhere.
            (_, Sort::Outside) => {
                return (!self.other_has(this, used, |names, other| names.resolve(other).sort == Sort::Outside))
                    .then(|| fault(Fault::Removed));
            }
            (Sort::Import, Sort::File) | (Sort::File, Sort::Import) => {}
            (before, now) if before != now => return Some(fault(Fault::Rebound)),
            _ => {}
        }
        let may_hide = now.sort == Sort::Local || now.binder?.reach == Reach::Below;
        if may_hide && self.is_captured(this, &used.name, before.binder?, now.binder?) {
            return Some(fault(Fault::Rebound));
        }
        if let Some(found) = flaw(result, used, now).filter(|found| flaw(names, own, &before).as_ref() != Some(found)) {
            return Some(found);
        }
        let fit = calls::fit(result, used, now);
        let is_usual = || {
            fit == Fit::None
                && self
                    .other_has(this, used, |names, other| calls::fit(names, other, &names.resolve(other)) == Fit::None)
        };
        (!calls::is_kept(&calls::fit(names, own, &before), &fit) && !is_usual()).then(|| fault(Fault::Call))
    }
}

/// One for each use that means something else than in every witness that has it.
pub(crate) fn faults<'a, 'd>(result: &Names<'a, 'd>, witnesses: &[Witness<'a, 'd>]) -> Vec<Fault> {
    let comparison = Comparison { result, witnesses };
    let fault = |used: &Use| {
        let (now, mut found) = (result.resolve(used), None);
        for (at, witness) in witnesses.iter().enumerate() {
            if let Some(own) = witness.own(used.spot).and_then(|spot| witness.names.use_at(spot, &used.name)) {
                found = Some(comparison.difference(at, [own, used], &now).filter(|_| !witness.names.is_foreign(own))?);
            }
        }
        found
    };
    result.uses.iter().filter_map(fault).collect()
}
