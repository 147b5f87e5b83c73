//! Each use of a name in a result must mean what it meant where it came from.

use treering_code::{Reach, Symbol};
use treering_dag::Role;

use super::calls::{self, Fit};
use super::fault::Fault;
use super::flaws::flaw;
use super::names::{Binding, Names, Sort, Use};
use super::witness::Witness;
use crate::tree::Spot;

struct Comparison<'c, 'a, 'd> {
    result: &'c Names<'a, 'd>,
    witnesses: &'c [Witness<'a, 'd>],
}

impl Comparison<'_, '_, '_> {
    /// Whether a witness but this one has a use of the same name for which `test` holds.
    fn other_has(&self, this: usize, used: &Use, test: impl Fn(&Names<'_, '_>, &Use) -> bool) -> bool {
        let mut others = self
            .witnesses
            .iter()
            .enumerate()
            .filter(|(at, _)| *at != this)
            .filter_map(|(_, witness)| witness.names.as_ref());
        others.any(|names| {
            names
                .uses
                .iter()
                .any(|other| other.name == used.name && other.is_member == used.is_member && test(names, other))
        })
    }

    /// Whether the variable that a use meant is still there, and another has come between the two.
    fn is_captured(&self, this: usize, before: &Symbol, now: &Symbol) -> bool {
        let (witness, place) = (&self.witnesses[this], Spot::new(now.span.place));
        let spot = witness.pairing.new_of(Spot::new(before.span.place)).filter(|&spot| spot != place);
        let is_it = |own: &&Symbol| Some(own.span.place) == spot.map(|spot| spot.0) && own.name == now.name;
        let Some((spot, kept)) = spot.and_then(|spot| Some((spot, self.result.summary.symbols.iter().find(is_it)?)))
        else {
            return false;
        };
        let is_own = self.witnesses.iter().enumerate().all(|(at, witness)| witness.own(spot).is_some() == (at == this));
        let is_reassigned = kept.scope == now.scope && now.reach != Reach::Below;
        let is_new =
            witness.own(place).is_none_or(|own| witness.tree.view.syntax(own) != self.result.tree.view.syntax(place));
        // To assign again to a variable that both know is an ordinary change.
        is_new && (!is_reassigned || (self.witnesses.len() > 1 && is_own))
    }

    /// How a use of the result differs from one witness's version of it.
    fn difference(&self, this: usize, used: &Use, now: &Binding) -> Option<Fault> {
        let ((names, own), result) = (self.witnesses[this].own_use(used)?, self.result);
        let before = Some(names.resolve(own)).filter(|before| !before.is_foreign)?;
        let fault = |sort: fn(String) -> Fault| sort(used.name.clone());
        let is_method = result.symbol(now).is_some_and(|symbol| symbol.role == Role::Method);
        match (before.sort, now.sort) {
            (Sort::Outside, Sort::Outside | Sort::Import) => return None,
            // It may be any object's member, or an inherited method that is now overridden.
            (Sort::Outside, Sort::Member) if used.is_member || is_method => return None,
            // Its receiver now has a type from outside, which is a change of that alone.
            (Sort::Member, Sort::Outside)
                if now.is_foreign
                    && result.summary.symbols.iter().any(|own| own.name == result.summary[used.id].name) =>
            {
                return None;
            }
            (Sort::Import, Sort::Outside) if result.summary.wildcards() > names.summary.wildcards() => return None,
            // The other side shows that it is now inherited, or comes from elsewhere.
            (_, Sort::Outside) => {
                return (!self.other_has(this, used, |names, other| names.resolve(other).sort == Sort::Outside))
                    .then(|| fault(Fault::Removed));
            }
            (Sort::Import, Sort::File) | (Sort::File, Sort::Import) => {}
            (before, now) if before != now => return Some(fault(Fault::Rebound)),
            _ => {}
        }
        let may_hide = now.sort == Sort::Local || result.symbol(now)?.reach == Reach::Below;
        if may_hide && self.is_captured(this, names.symbol(&before)?, result.symbol(now)?) {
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
        for at in (0..witnesses.len()).filter(|&at| witnesses[at].own_use(used).is_some()) {
            found = Some(comparison.difference(at, used, &now)?);
        }
        found
    };
    result.uses.iter().filter_map(fault).collect()
}
