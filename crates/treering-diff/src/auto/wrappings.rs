//! Anchors the imports and clauses that only went into another list, as into an `#if` or behind a new `#elif`.
//!
//! Statements and declarations are followed into any depth by their own steps.

use treering_dag::{Place, Role, View};

use super::unique::Unique;
use crate::Pair;
use crate::mapping::Half;
use crate::matching::Matching;

/// The free imports and clauses in a file's lists and types, outer ones first.
fn loose<S, T>(view: &View<'_, S>, half: &Half<S, T>, root: Place<S>) -> Vec<Place<S>> {
    let (mut found, mut stack) = (Vec::new(), vec![root]);
    while let Some(place) = stack.pop() {
        let role = view.role(place);
        found.extend((matches!(role, Role::Import | Role::Clause) && half.is_free(place)).then_some(place));
        if matches!(role, Role::Members | Role::Clause | Role::Type) {
            stack.extend(view.children(place).rev().filter(|&child| !half.is_whole(child)));
        }
    }
    found
}

/// Links those that each version of a file has once.
pub(super) fn pair(m: &mut Matching<'_, '_>, (old_root, new_root): Pair) {
    let olds = loose(m.old, &m.map.old, old_root);
    if olds.is_empty() {
        return;
    }
    let news = loose(m.new, &m.map.new, new_root).into_iter().map(|b| (m.new.syntax(b), b));
    let unique = Unique::of(olds.iter().map(|&a| m.old.syntax(a)), news);
    for a in olds {
        if let Some(b) = unique.partner(m.old.syntax(a)).filter(|&b| m.untouched(a, b)) {
            m.link_whole(a, b);
        }
    }
}
