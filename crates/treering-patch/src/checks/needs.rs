//! What the code that a patch writes needs of the file around it.

use std::collections::{BTreeMap, BTreeSet};

use super::calls::{self, Fit};
use super::fault::Fault;
use super::flaws::flaw;
use super::names::{Names, Sort, Use};
use super::witness::Witness;
use crate::tree::Spot;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    /// The names that it writes and does not declare, each with where that is declared. One after a dot has its dot.
    pub names: BTreeSet<(String, Sort)>,
    /// For those that hide other local variables, how many of that name are in force.
    pub depths: BTreeMap<String, usize>,
    /// The functions that it calls, each with the parameters that its arguments fill by position.
    pub calls: BTreeSet<(String, Vec<String>)>,
}

/// The calls that a change wrote or gave other arguments, of functions that were there before.
fn written_calls<'n>(result: &'n Names<'_, '_>, before: &Witness<'_, '_>) -> Vec<(&'n Use, Fit)> {
    let arguments =
        |names: &Names<'_, '_>, used: &Use| calls::arguments(names, used).map(|list| names.tree.view.syntax(list));
    let is_written = |used: &&Use| {
        let given = arguments(result, used);
        given.is_some() && before.own_use(used).is_none_or(|(names, own)| arguments(names, own) != given)
    };
    let fit = |used: &'n Use| {
        let binding = result.resolve(used);
        before.own(Spot::new(result.symbol(&binding)?.span.place))?;
        Some((used, calls::fit(result, used, &binding)))
    };
    result.uses.iter().filter(is_written).filter_map(fit).collect()
}

/// What is wrong with the uses that a change wrote.
pub(crate) fn written_flaws(result: &Names<'_, '_>, before: &Witness<'_, '_>) -> Vec<Fault> {
    let written = result.uses.iter().filter(|used| before.own_use(used).is_none());
    let flaws = written.filter_map(|used| flaw(result, used, &result.resolve(used)));
    let misfits = written_calls(result, before).into_iter().filter(|(_, fit)| *fit == Fit::None);
    flaws.chain(misfits.map(|(used, _)| Fault::Call(used.name.clone()))).collect()
}

impl Needs {
    /// Those of the change from `before` to `result`.
    pub(crate) fn of(result: &Names<'_, '_>, before: &Witness<'_, '_>) -> Self {
        let mut needs = Self::default();
        for used in result.uses.iter().filter(|used| before.own_use(used).is_none()) {
            let binding = result.resolve(used);
            let declared = result.symbol(&binding).map(|symbol| Spot::new(symbol.span.place));
            let is_known = declared.map_or(!used.is_member, |spot| spot == used.spot || before.own(spot).is_some());
            if !is_known || binding.is_inherited {
                continue;
            }
            needs.names.insert((format!("{}{}", if used.is_member { "." } else { "" }, used.name), binding.sort));
            if binding.sort == Sort::Local && result.depth(used) > 1 {
                let depth = needs.depths.entry(used.name.clone()).or_default();
                *depth = result.depth(used).max(*depth);
            }
        }
        for (used, fit) in written_calls(result, before) {
            if let Fit::Fills(mut parameters, count) = fit {
                parameters.truncate(count);
                if !parameters.is_empty() && !parameters.contains(&String::new()) {
                    needs.calls.insert((used.name.clone(), parameters));
                }
            }
        }
        needs
    }

    /// The first name that a patch wrote, and that means something else here than where the patch was made.
    pub(crate) fn unmet(&self, result: &Names<'_, '_>, target: &Witness<'_, '_>) -> Option<Fault> {
        let here = Self::of(result, target);
        let is_hidden = |(name, depth): &(String, usize)| {
            self.names.contains(&(name.clone(), Sort::Local)) && *depth > self.depths.get(name).copied().unwrap_or(1)
        };
        let mut names = here.names.into_iter().chain(lost_members(result, target));
        names
            .find_map(|(name, sort)| self.unmet_name(result, target, &name, sort))
            .or_else(|| here.depths.into_iter().find(is_hidden).map(|(name, _)| Fault::Rebound(name)))
            .or_else(|| written_calls(result, target).iter().find_map(|(used, fit)| self.unmet_call(used, fit)))
    }

    fn unmet_name(&self, result: &Names<'_, '_>, target: &Witness<'_, '_>, name: &str, sort: Sort) -> Option<Fault> {
        let wanted = Vec::from_iter(self.names.iter().filter(|need| need.0 == name).map(|need| need.1));
        let bare = name.trim_start_matches('.');
        let is_outside = |names: &Names<'_, '_>| {
            names.uses.iter().any(|used| used.name == bare && names.resolve(used).sort == Sort::Outside)
        };
        let is_far = |sort: &Sort| *sort <= Sort::File;
        match sort {
            _ if wanted.is_empty() || wanted.contains(&sort) => None,
            Sort::Outside if target.names.as_ref().is_some_and(is_outside) => None,
            Sort::Outside if wanted.contains(&Sort::Import) && result.summary.wildcards() > 0 => None,
            Sort::Outside => Some(Fault::Removed(bare.into())),
            Sort::Import | Sort::File if wanted.iter().any(is_far) => None,
            _ => Some(Fault::Rebound(bare.into())),
        }
    }

    fn unmet_call(&self, used: &Use, fit: &Fit) -> Option<Fault> {
        let Fit::Fills(_, count) = *fit else { return None };
        let mut known =
            self.calls.iter().filter(|(name, filled)| *name == used.name && filled.len() == count).peekable();
        known.peek()?;
        let is_kept = known.any(|(_, filled)| calls::is_kept(&Fit::Fills(filled.clone(), count), fit));
        (!is_kept).then(|| Fault::Call(used.name.clone()))
    }
}

/// The members that a change wrote and that no type of the file has.
fn lost_members(result: &Names<'_, '_>, before: &Witness<'_, '_>) -> Vec<(String, Sort)> {
    let is_lost =
        |used: &&Use| used.is_member && before.own(used.spot).is_none() && result.resolve(used).sort == Sort::Outside;
    result.uses.iter().filter(is_lost).map(|used| (format!(".{}", used.name), Sort::Outside)).collect()
}
