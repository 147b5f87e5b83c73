//! Several variables or parameters that became one. Read backward, one was split.

use treering_dag::Place;
use treering_diff::word_likeness;

use super::RefactoringType::*;
use super::bodies::{Body, is_member_name};
use super::evidence::swaps;
use super::findings::Findings;
use super::locals::Variable;
use super::tokens::Tokens;

/// With more free variables on a side, none are looked for.
const MOST: usize = 24;

/// Whether a local variable's value is now in another's, or is a member of that which is named after it.
fn is_part<S: Ord, T: Ord>(part: &Variable<'_, '_, '_, S, T>, whole: &Variable<'_, '_, '_, T, S>) -> bool {
    let [own, other] = [part.value(), whole.value()].map(|value| value.map(|code| Tokens::all(code.node)));
    let view = whole.side.view;
    let names_it = |&at: &Place<T>| {
        let mut beside = view.parent(at).into_iter().flat_map(|outer| view.children(outer));
        beside.any(|name| is_member_name(view, name) && word_likeness(view.node(name).raw_label(), part.label()) > 0.0)
    };
    own.zip(other).is_some_and(|(own, other)| own.share_in(&other) >= 0.5) || whole.uses().iter().any(names_it)
}

/// Finds the variables among `parts` that the other side has as one of `wholes`. Returns the indexes of each such pair.
pub(super) fn find<S: Ord, T: Ord>(
    found: &Findings<'_, '_>,
    body: &Body<'_, '_, '_, S, T>,
    parts: &[&Variable<'_, '_, '_, S, T>],
    wholes: &[&Variable<'_, '_, '_, T, S>],
) -> Vec<(usize, usize)> {
    if parts.len() < 2 || parts.len().max(wholes.len()) > MOST {
        return Vec::new();
    }
    // A part has one variable of its own sort in its place, and no use of it is left.
    let whole_of = |part: &Variable<'_, '_, '_, S, T>| {
        let takes = |whole: &Variable<'_, '_, '_, T, S>| {
            let count =
                if whole.is_parameter == part.is_parameter && !part.is_rest() { swaps(body, part, whole) } else { 0 };
            count > 0 && (part.is_parameter || (2 * count >= part.uses().len() && is_part(part, whole)))
        };
        let mut takers = (0..wholes.len()).filter(|&at| takes(wholes[at]));
        takers.next().filter(|&at| takers.next().is_none() && part.kept_uses(wholes[at].side.view) == 0)
    };
    let mut pairs = Vec::from_iter((0..parts.len()).filter_map(|at| Some((at, whole_of(parts[at])?))));
    let all = pairs.clone();
    pairs.retain(|&(own, whole)| all.iter().any(|other| other.1 == whole && parts[other.0].token != parts[own].token));
    for &(part, whole) in &pairs {
        let types =
            if wholes[whole].is_parameter { [MergeParameter, SplitParameter] } else { [MergeVariable, SplitVariable] };
        found.add_from(body.side, types, parts[part].end(), wholes[whole].end());
    }
    pairs
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn parameters_are_merged_and_split() {
        let two = "void f(int x, int y) { moveRight(x); moveDown(y); }";
        let one = "void f(Point p) { moveRight(p.x); moveDown(p.y); }";
        let of = |old, new| Vec::from_iter(in_class(old, new).into_iter().filter(|line| line.contains('→')));
        assert_eq!(of(two, one), ["Merge Parameter x → p in A.f(Point)", "Merge Parameter y → p in A.f(Point)"]);
        assert_eq!(of(one, two), ["Split Parameter p → x in A.f(int, int)", "Split Parameter p → y in A.f(int, int)"]);
    }

    #[test]
    fn variables_are_merged_and_split() {
        let two = "int w = width(); int h = height(); moveRight(w); moveDown(h);";
        let one = "Size s = size(); moveRight(s.w); moveDown(s.h);";
        assert_eq!(in_method(two, one), ["Merge Variable w → s in A.f()", "Merge Variable h → s in A.f()"]);
        assert_eq!(in_method(one, two), ["Split Variable s → w in A.f()", "Split Variable s → h in A.f()"]);
    }

    #[test]
    fn variables_that_only_gave_way_to_another_were_not_merged() {
        let old = "int start = -1; int end = -1; mark(start); cut(end);";
        let found = in_method(old, "Builder out = borrow(); mark(out); cut(out);");
        assert!(found.iter().all(|line| !line.starts_with("Merge")), "{found:?}");
    }
}
