//! What changed for the calls of one function.

use crate::change::{Change, Difference};
use crate::interface::Interface;
use crate::item::{Item, Parameter};
use crate::types::Type;

/// Types that take any value.
const TOPS: &[&str] = &["any", "unknown", "mixed"];

fn shown(parameter: &Parameter, at: usize) -> String {
    if parameter.name.is_empty() { format!("parameter {}", at + 1) } else { format!("parameter `{}`", parameter.name) }
}

/// For each old parameter, the new one that its argument goes to.
fn partners(old: &[Parameter], new: &[Parameter]) -> Vec<Option<usize>> {
    let are_typed_alike =
        old.len() == new.len() && old.iter().zip(new).all(|(a, b)| a.ty.is_written() && a.ty == b.ty && !a.by_name);
    let namesake = |own: &Parameter, others: &[Parameter]| {
        others.iter().position(|other| match own.is_rest && other.is_rest {
            true => own.by_position == other.by_position,
            false => !own.name.is_empty() && own.name == other.name && !are_typed_alike,
        })
    };
    let partner = |(at, own): (usize, &Parameter)| {
        let is_in_its_place = |other: &Parameter| {
            own.by_position
                && other.by_position
                && (own.is_rest == other.is_rest || own.ty.is_written())
                && namesake(other, old).is_none()
        };
        namesake(own, new).or(new.get(at).filter(|other| is_in_its_place(other)).map(|_| at))
    };
    old.iter().enumerate().map(partner).collect()
}

/// Whether a call that gave an argument of the old type may no longer do so.
fn narrows(old: &Type, new: &Type, function: &Item, types: &Interface) -> bool {
    let rules = function.rules();
    let is_same_when_built = rules.merging.erases && old.erased() == new.erased() && !new.fits(old);
    // A JVM finds a method by its parameters' very types.
    let is_wider = !rules.merging.erases
        && (new.is_generic()
            || types.extends(old.name(), new.name())
            || new.text.strip_prefix("const ") == Some(&old.text));
    rules.publishing.checks_types
        && new.is_written()
        && !old.fits(new)
        && !new.is_among(TOPS)
        && !is_same_when_built
        && !is_wider
}

fn of_one(
    (at, old): (usize, &Parameter),
    (to, new): (usize, &Parameter),
    function: &Item,
    types: &Interface,
    found: &mut Vec<Difference>,
) {
    let mut note = |holds: bool, change, breaking, what: String| {
        found.extend(holds.then(|| Difference { change, breaking, detail: format!("{} {what}", shown(old, at)) }));
    };
    let is_loose = function.rules().typing.loose_calls;
    note(
        old.by_name && old.name != new.name && !old.is_rest,
        Change::Parameter,
        true,
        format!("was renamed to `{}`", new.name),
    );
    note(
        old.by_position && new.by_position && at != to && !old.is_rest,
        Change::Parameter,
        true,
        format!("moved from position {} to {}", at + 1, to + 1),
    );
    note(old.by_position && !new.by_position, Change::Parameter, true, "can now be given only by name".into());
    note(old.by_name && !new.by_name, Change::Parameter, true, "can no longer be given by name".into());
    note(
        old.is_optional && !new.is_optional,
        Change::Parameter,
        !is_loose || old.default.is_some(),
        "became required".into(),
    );
    note(!old.is_optional && new.is_optional, Change::Parameter, false, "became optional".into());
    if let (Some(before), Some(after)) = (&old.default, &new.default) {
        let qualifies = |long: &str, short: &str| {
            long.strip_suffix(short)
                .is_some_and(|rest| rest.ends_with(['.', ':']) && rest.starts_with(char::is_alphabetic))
        };
        note(
            before.hash != after.hash && !qualifies(&before.text, &after.text) && !qualifies(&after.text, &before.text),
            Change::Default,
            true,
            format!("has the default `{}`, and had `{}`", after.text, before.text),
        );
    }
    let what = if old.ty.is_written() {
        format!("has the type `{}`, and had `{}`", new.ty.text, old.ty.text)
    } else {
        format!("now has the type `{}`", new.ty.text)
    };
    let is_told = new.ty.is_written() && (old.ty.is_written() || function.rules().publishing.checks_types);
    note(is_told && old.ty != new.ty, Change::Type, narrows(&old.ty, &new.ty, function, types), what);
}

pub(crate) fn differences(old: &Item, new: &Item, types: &Interface, found: &mut Vec<Difference>) {
    let partners = partners(&old.parameters, &new.parameters);
    let gathers = |by_position: bool| new.parameters.iter().any(|own| own.is_rest && own.by_position == by_position);
    for ((at, own), partner) in old.parameters.iter().enumerate().zip(&partners) {
        match *partner {
            Some(to) => of_one((at, own), (to, &new.parameters[to]), new, types, found),
            None => {
                let is_gathered =
                    !own.is_rest && (!own.by_position || gathers(true)) && (!own.by_name || gathers(false));
                found.push(Difference {
                    change: Change::Parameter,
                    breaking: !is_gathered,
                    detail: format!("{} was removed", shown(own, at)),
                });
            }
        }
    }
    for (at, own) in new.parameters.iter().enumerate().filter(|(at, _)| !partners.contains(&Some(*at))) {
        let breaking = !own.is_optional && !new.rules().typing.loose_calls;
        let detail = format!("{}{} was added", if breaking { "required " } else { "" }, shown(own, at));
        found.push(Difference { change: Change::Parameter, breaking, detail });
    }
}
