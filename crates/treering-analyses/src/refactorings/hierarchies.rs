//! Types that were merged, split, or folded into a relative.

use std::collections::BTreeMap;

use super::RefactoringType::*;
use super::findings::{Findings, Kept};
use super::side::Side;

/// `moves` has the members that went to another type.
pub(super) fn find(found: &Findings<'_, '_>, moves: &[Kept]) {
    let (old, new) = (&found.old, &found.new);
    for (i, j) in dissolved(old, new, moves.iter().map(|one| (one.old, one.new))) {
        let former = new.partners[j];
        let is_kin =
            |a: usize| old.extends(i, old.outline.simple_name(a)) || old.extends(a, old.outline.simple_name(i));
        if former.is_some_and(is_kin) {
            found.add(CollapseHierarchy, i, j);
        } else if let Some(former) = former.filter(|&a| old.name(a) != new.name(j)) {
            found.add(MergeClass, former, j);
            found.add(MergeClass, i, j);
        }
    }
    for (j, i) in dissolved(new, old, moves.iter().map(|one| (one.new, one.old))) {
        let is_kin =
            |b: usize| new.extends(j, new.outline.simple_name(b)) || new.extends(b, new.outline.simple_name(j));
        if let Some(heir) = old.partners[i].filter(|&b| old.name(i) != new.name(b) && !is_kin(b)) {
            found.add(SplitClass, i, heir);
            found.add(SplitClass, i, j);
        }
    }
}

/// The types that only one side has, each with the type of the other side that has most of its members.
fn dissolved<S: Ord, T: Ord>(
    side: &Side<'_, '_, S, T>,
    other: &Side<'_, '_, T, S>,
    moves: impl Iterator<Item = (usize, usize)>,
) -> Vec<(usize, usize)> {
    let mut counts: BTreeMap<_, usize> = BTreeMap::new();
    for pair in moves.filter_map(|(own, to)| side.owner(own).zip(other.owner(to))) {
        *counts.entry(pair).or_default() += 1;
    }
    counts.retain(|&(own, to), count| {
        let is_lone = side.partners[own].is_none() && side.is_class(own) && other.is_class(to);
        is_lone && *count > 1 && 2 * *count > side.members(own).count()
    });
    counts.into_keys().collect()
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    const REST: &str =
        "int id; String name; String label() { return name + \"#\" + id; } void drop() { store.remove(id); }";

    #[test]
    fn a_type_is_folded_into_its_supertype() {
        let old = format!("class Base {{ {REST} }} class A extends Base {{ {RATE} {SUM} }}");
        let found = in_file("A.java", &old, &format!("class Base {{ {REST} {RATE} {SUM} }}"));
        assert_eq!(found[0], "Collapse Hierarchy A into Base");
    }

    #[test]
    fn two_types_become_one_under_a_new_name_and_the_reverse() {
        let two = format!("class ItemName {{ {REST} Price price; }} class Price {{ {RATE} {SUM} }}");
        let one = format!("class Item {{ {REST} {RATE} {SUM} }}");
        let of = |old, new, verb| {
            Vec::from_iter(in_file("A.java", old, new).into_iter().filter(|line| line.starts_with(verb)))
        };
        assert_eq!(of(&two, &one, "Merge"), ["Merge Class ItemName into Item", "Merge Class Price into Item"]);
        assert_eq!(of(&one, &two, "Split"), ["Split Class Item into ItemName", "Split Class Item into Price"]);
    }
}
