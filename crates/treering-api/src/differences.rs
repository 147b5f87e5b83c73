//! What changed between two versions of one item, its members aside.

use crate::change::{Change, Difference};
use crate::interface::Interface;
use crate::item::{Item, Kind};
use crate::parameters;

/// Whether code that relied on the old type of a field, a result or an alias may fail with the new.
fn breaks_users(old: &Item, new: &Item, types: &Interface) -> bool {
    let (rules, (before, after)) = (new.rules(), (&old.ty, &new.ty));
    let is_compatible = match new.kind {
        Kind::Type => before.fits(after),
        // A JVM finds a method by its result too.
        _ if rules.merging.erases => before.erased() == after.erased() && !before.fits(after),
        Kind::Method => {
            after.fits(before)
                || types.extends(after.name(), before.name())
                || before.is_among(&["void", "any", "unknown", "mixed"])
        }
        _ => after.fits(before),
    };
    rules.publishing.checks_types && !is_compatible
}

/// A type that takes another number of type arguments, or anything that asks more of one.
fn of_type_parameters(old: &Item, new: &Item) -> Option<Difference> {
    let words = |text: &str| {
        Vec::from_iter(
            text.split(|sign: char| !sign.is_alphanumeric() && sign != '_')
                .filter(|word| !word.is_empty())
                .map(String::from),
        )
    };
    let (before, after) = (&old.type_parameters, &new.type_parameters);
    let required = after.iter().filter(|own| !own.contains('=')).count();
    let is_other_number =
        new.kind == Kind::Type && !before.is_empty() && !(required..=after.len()).contains(&before.len());
    // A bound that only moved from a `where` was in the head before, and another parameter may have a new name.
    let known = [words(&old.signature), after.iter().flat_map(|own| words(own).into_iter().take(1)).collect()].concat();
    let bounds = |own: &String| words(own.split('=').next().unwrap_or_default()).into_iter().skip(1);
    let is_loose =
        |word: &str| ["extends", "super", "any", "unknown", "interface", "Sized", "in", "out", "const"].contains(&word);
    let has_new_bound = before.len() == after.len()
        && before.iter().zip(after).any(|(a, b)| {
            bounds(b).count() > bounds(a).count() && bounds(b).any(|word| !known.contains(&word) && !is_loose(&word))
        });
    let detail = format!("has the type parameters `{}`, and had `{}`", after.join(", "), before.join(", "));
    let holds = (is_other_number || has_new_bound) && new.rules().publishing.checks_types;
    holds.then_some(Difference { change: Change::Type, breaking: true, detail })
}

/// `is_open` says whether a client's type can extend the item, or the type around it.
pub(crate) fn differences(old: &Item, new: &Item, is_open: bool, types: &Interface) -> Vec<Difference> {
    let (mut found, publishing) = (Vec::new(), &new.rules().publishing);
    let mut note = |holds: bool, change, breaking, detail: String| {
        found.extend(holds.then_some(Difference { change, breaking, detail }))
    };
    note(!old.is_deprecated && new.is_deprecated, Change::Deprecated, false, "was deprecated".into());
    note(old.is_deprecated && !new.is_deprecated, Change::Deprecated, false, "is no longer deprecated".into());
    if old.kind == Kind::Import || new.kind == Kind::Import {
        return found;
    }
    if old.kind != new.kind {
        // A variable may hold a function or a type that is made as the program runs.
        let has_type = old.kind == Kind::Type || new.kind == Kind::Type;
        let may_be_same = !(new.language.overloads || (has_type && publishing.checks_types))
            && [old, new].iter().any(|own| own.kind == Kind::Field && own.is_declared && !own.is_getter);
        note(true, Change::Kind, !may_be_same, format!("is now a {}, and was a {}", new.kind.name(), old.kind.name()));
        return found;
    }
    let (is_class, is_part) = (new.kind == Kind::Type, new.kind == Kind::Field && !new.is_getter);
    note(
        !old.is_abstract && new.is_abstract,
        Change::Abstract,
        is_open || is_class,
        if is_part { "became required" } else { "became abstract" }.into(),
    );
    note(
        old.is_abstract && !new.is_abstract,
        Change::Abstract,
        is_class && !old.is_class,
        if is_part { "became optional" } else { "is no longer abstract" }.into(),
    );
    // What only a subtype could notice is nothing where there can be none.
    let counts = |mark: &str| {
        is_open || new.kind == Kind::Field || !["final", "sealed", "@final", "open", "virtual"].contains(&mark)
    };
    for mark in new.marks.symmetric_difference(&old.marks) {
        let (is_new, limits, permits) =
            (new.marks.contains(mark), publishing.limits.contains(&&**mark), publishing.permits.contains(&&**mark));
        let is_fit = if is_class { mark != "readonly" } else { mark != "static" || !new.rules().typing.is_dynamic };
        let breaking = if is_new { limits && is_fit } else { permits } && counts(mark);
        let is_told = (limits || permits) && (mark != "async" || !new.ty.is_written() || !publishing.checks_types);
        note(is_told, Change::Modifiers, breaking, format!("is {} `{mark}`", if is_new { "now" } else { "no longer" }));
    }
    for name in new.thrown.symmetric_difference(&old.thrown) {
        let detail = format!(
            "{} `{name}`",
            if new.thrown.contains(name) { "now declares that it throws" } else { "no longer declares that it throws" }
        );
        note(true, Change::Throws, !publishing.unseen.contains(&&**name), detail);
    }
    let is_told = publishing.writes_results && new.kind == Kind::Method || (old.ty.is_written() && new.ty.is_written());
    let [before, after] =
        [old, new].map(|own| if own.ty.is_written() { format!("`{}`", own.ty.text) } else { "nothing".into() });
    let detail = match new.kind {
        Kind::Method => format!("returns {after}, and returned {before}"),
        Kind::Type => format!("stands for {after}, and stood for {before}"),
        _ => format!("has the type {after}, and had {before}"),
    };
    note(is_told && old.ty != new.ty, Change::Type, breaks_users(old, new, types), detail);
    let [before, after] = [old, new]
        .map(|own| if own.receiver.is_written() { format!("`{}`", own.receiver.text) } else { "no receiver".into() });
    let asks_less = new.receiver.text == "&self" && old.receiver.text == "&mut self";
    note(old.receiver != new.receiver, Change::Parameter, !asks_less, format!("takes {after}, and took {before}"));
    if let (Some(before), Some(after)) = (&old.value, &new.value) {
        note(
            before.hash != after.hash,
            Change::Value,
            false,
            format!("has the value `{}`, and had `{}`", after.text, before.text),
        );
    }
    found.extend(of_type_parameters(old, new));
    if new.kind.is_called() || (!new.language.overloads && (new.is_constant || is_class)) {
        let first = found.len();
        parameters::differences(old, new, types, &mut found);
        // What no call notices still breaks the types that supply it.
        let binds = old.is_abstract && is_open && publishing.supplies_exactly && publishing.checks_types;
        let is_other = old.parameters.len() != new.parameters.len();
        for own in found[first..].iter_mut().filter(|own| binds && (is_other || own.change == Change::Type)) {
            own.breaking = true;
        }
    }
    found
}
