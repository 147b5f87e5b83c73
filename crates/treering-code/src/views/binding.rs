//! The variables that one node declares, and the uses of one variable.

use treering_dag::Role;
use treering_syntax::{Assigning, Construct, Meant, Part};

use crate::code::Code;
use crate::summary::{Summary, Use};

/// A name that a pattern binds.
#[derive(Clone, Copy, Debug)]
pub struct Bound<'d> {
    /// The leaf.
    pub name: Code<'d>,
    /// The outermost declarator around it, which may add to its type and have its value.
    pub declarator: Option<Code<'d>>,
}

/// The names that a node binds by itself, in the order of the text. `is_parameter` says that it stands in a list of those.
pub fn bound_by(code: Code<'_>, is_parameter: bool) -> Vec<Bound<'_>> {
    let Some(scoping) = code.rules().map(|rules| &rules.scoping) else { return Vec::new() };
    let binds = match code.construct() {
        Some(Construct::Binding | Construct::Each(_) | Construct::Arm | Construct::Switch) => true,
        Some(Construct::Assignment) => scoping.assigning == Assigning::Local,
        _ => false,
    };
    let mut pending = match (binds, is_parameter) {
        (true, _) => Vec::from_iter(code.parts(Part::Target).into_iter().rev().map(|target| (target, None))),
        (false, true) => vec![(code, None)],
        (false, false) => Vec::new(),
    };
    let mut found = Vec::new();
    while let Some((pattern, declarator)) = pending.pop() {
        if pattern.is_name() && !pattern.is_type() {
            let is_constant = scoping.capitals_match && pattern.raw_label()[0].is_ascii_uppercase();
            let is_variable = !is_constant && (pattern.raw_label() != b"_" || is_parameter || declarator.is_some());
            found.extend(is_variable.then_some(Bound { name: pattern, declarator }));
            continue;
        }
        let inner = match pattern.construct() {
            Some(Construct::Binding) => pattern.parts(Part::Target),
            Some(Construct::Declarator) => pattern.parts(Part::Name),
            Some(Construct::Record) => pattern.parts(Part::Entries),
            Some(Construct::Entry) if pattern.part(Part::Value).is_none() => pattern.parts(Part::Key),
            Some(Construct::Entry | Construct::Same | Construct::Either) => pattern.parts(Part::Value),
            Some(Construct::Tuple | Construct::Variant | Construct::Built(_)) => pattern.parts(Part::Value),
            _ => continue,
        };
        let declarator = declarator.or(Some(pattern).filter(|own| own.role() == Role::Declarator));
        let is_below = |part: &Code<'_>| part.place != pattern.place;
        pending.extend(inner.into_iter().rev().filter(is_below).map(|part| (part, declarator)));
    }
    found
}

/// The places in `root` that use the variable which is declared at `name`, in order.
pub fn uses_of(root: Code<'_>, name: Code<'_>) -> Vec<u32> {
    let (mut namesakes, mut pending) = (Vec::new(), vec![root]);
    while let Some(code) = pending.pop() {
        if code.size() > 1 {
            pending.extend(code.inside());
        } else if code.raw_label() == name.raw_label() {
            namesakes.push(code.place);
        }
    }
    namesakes.reverse();
    // Only code that holds the name can declare or use it.
    let holds_name = |code: Code<'_>| {
        namesakes.get(namesakes.partition_point(|&place| place < code.first())).is_some_and(|&next| next <= code.place)
    };
    let summary = (namesakes.len() > 1).then(|| Summary::of_part(root, |code, _| holds_name(code))).flatten();
    let Some(summary) = summary else { return Vec::new() };
    let means_it = |used: &&Use| {
        let is_named =
            !used.is_member && used.span.place != name.place && namesakes.binary_search(&used.span.place).is_ok();
        is_named
            && summary
                .lookup(used)
                .is_some_and(|seen| seen.symbols.iter().any(|&id| summary[id].span.place == name.place))
    };
    let mut places = Vec::from_iter(summary.uses.iter().filter(means_it).map(|used| used.span.place));
    places.sort_unstable();
    places
}
