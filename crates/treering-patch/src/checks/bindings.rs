//! Each use of a name in a result must mean what it meant where it came from.

use std::collections::BTreeSet;

use treering_dag::Role;

use super::calls::{self, Fit};
use super::fault::Fault;
use super::names::{Binder, Binding, Names, Sort, Use};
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
        let is_reassigned = self.result.scope_of(kept) == Some(now.scope);
        // To assign again to a variable that both know is an ordinary change.
        self.witnesses[this].own(now.spot).is_none() && (!is_reassigned || (self.witnesses.len() > 1 && is_own(kept)))
    }

    /// How a use of the result differs from one witness's version of it.
    fn difference(&self, this: usize, [own, used]: [&Use; 2], now: &Binding) -> Option<fn(String) -> Fault> {
        let (names, result) = (&self.witnesses[this].names, self.result);
        let before = names.resolve(own);
        let is_method = now.binder.is_some_and(|binder| result.tree.view.role(binder.owner) == Role::Method);
        match (before.sort, now.sort) {
            (Sort::Outside, Sort::Outside | Sort::Import) => return None,
            // It may be any object's member, or an inherited method that is now overridden.
            (Sort::Outside, Sort::Member) if used.is_member || is_method => return None,
            (Sort::Import, Sort::Outside) if result.wildcards > names.wildcards => return None,
            // The other side shows that it is now inherited, or comes from elsewhere.
            (_, Sort::Outside) => {
                return (!self.other_has(this, used, |names, other| names.resolve(other).sort == Sort::Outside))
                    .then_some(Fault::Removed);
            }
            (Sort::Import, Sort::File) | (Sort::File, Sort::Import) => {}
            (before, now) if before != now => return Some(Fault::Rebound),
            _ => {}
        }
        if now.sort == Sort::Local && self.is_captured(this, &used.name, before.binder?, now.binder?) {
            return Some(Fault::Rebound);
        }
        if now.is_early && !before.is_early {
            return Some(Fault::Early);
        }
        let fit = calls::fit(result, used, now);
        let is_usual = || {
            fit == Fit::None
                && self
                    .other_has(this, used, |names, other| calls::fit(names, other, &names.resolve(other)) == Fit::None)
        };
        (!calls::is_kept(&calls::fit(names, own, &before), &fit) && !is_usual()).then_some(Fault::Call)
    }
}

/// One for each use that means something else than in every witness that has it.
pub(crate) fn faults<'a, 'd>(result: &Names<'a, 'd>, witnesses: &[Witness<'a, 'd>]) -> Vec<Fault> {
    let comparison = Comparison { result, witnesses };
    let fault = |used: &Use| {
        let (now, mut found) = (result.resolve(used), None);
        for (at, witness) in witnesses.iter().enumerate() {
            if let Some(own) = witness.own(used.spot).and_then(|spot| witness.names.use_at(spot, &used.name)) {
                found = Some(comparison.difference(at, [own, used], &now)?);
            }
        }
        Some(found?(used.name.clone()))
    };
    result.uses.iter().filter_map(fault).collect()
}

/// The names that a change wrote and did not declare, each with where it is declared. One after a dot has its dot.
pub(crate) fn written(result: &Names<'_, '_>, before: &Witness<'_, '_>) -> BTreeSet<(String, Sort)> {
    let is_new = |used: &&Use| before.own(used.spot).and_then(|spot| before.names.use_at(spot, &used.name)).is_none();
    let need = |used: &Use| {
        let Binding { sort, binder, .. } = result.resolve(used);
        let is_known = binder.map_or(!used.is_member, |binder| before.own(binder.spot).is_some());
        is_known.then(|| (format!("{}{}", if used.is_member { "." } else { "" }, used.name), sort))
    };
    result.uses.iter().filter(is_new).filter_map(need).collect()
}

/// The first name that a patch wrote, and that means something else here than where the patch was made.
pub(crate) fn unmet_need(
    result: &Names<'_, '_>,
    target: &Witness<'_, '_>,
    needs: &BTreeSet<(String, Sort)>,
) -> Option<Fault> {
    let wanted = |name: &str| Vec::from_iter(needs.iter().filter(|need| need.0 == name).map(|need| need.1));
    written(result, target).into_iter().chain(lost_members(result, target)).find_map(|(name, sort)| {
        let (wanted, bare) = (wanted(&name), name.trim_start_matches('.'));
        let is_outside = |used: &Use| used.name == bare && target.names.resolve(used).sort == Sort::Outside;
        let is_far = |sort: &Sort| *sort <= Sort::File;
        match sort {
            _ if wanted.is_empty() || wanted.contains(&sort) => None,
            Sort::Outside
                if target.names.uses.iter().any(is_outside)
                    || (wanted.contains(&Sort::Import) && result.wildcards > 0) =>
            {
                None
            }
            Sort::Outside => Some(Fault::Removed(bare.into())),
            Sort::Import | Sort::File if wanted.iter().any(is_far) => None,
            _ => Some(Fault::Rebound(bare.into())),
        }
    })
}

/// The members that a change wrote and that no type of the file has.
fn lost_members(result: &Names<'_, '_>, before: &Witness<'_, '_>) -> Vec<(String, Sort)> {
    let is_lost =
        |used: &&Use| used.is_member && before.own(used.spot).is_none() && result.resolve(used).sort == Sort::Outside;
    result.uses.iter().filter(is_lost).map(|used| (format!(".{}", used.name), Sort::Outside)).collect()
}
