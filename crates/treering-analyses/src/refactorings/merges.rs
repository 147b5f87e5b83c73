//! Several variables or parameters that became one. Read backward, one was split.

use super::RefactoringType::*;
use super::bodies::Body;
use super::evidence::swaps;
use super::findings::Findings;
use super::locals::Variable;

/// With more free variables on a side, none are looked for.
const MOST: usize = 24;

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
            whole.is_parameter == part.is_parameter && !part.is_rest() && swaps(body, part, whole) > 0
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
}
