//! Types that were moved, renamed or extracted.

use std::collections::BTreeMap;

use treering_code::supertypes;
use treering_dag::Role;
use treering_diff::{Change, word_likeness};

use super::RefactoringType::*;
use super::extractions::Extractions;
use super::findings::{Findings, Kept};

pub(super) fn find_changed(found: &mut Findings<'_, '_>) {
    for Kept { old: i, new: j, changes } in found.kept.clone() {
        let (old, new) = (&found.old, &found.new);
        if !old.is_class(i) || !new.is_class(j) {
            continue;
        }
        let has_moved = changes.has(Change::Moved)
            && match (old.owner(i), new.owner(j)) {
                (None, None) => !found.are_in_one_module(i, j),
                (Some(_), Some(_)) => !found.have_one_home(i, j),
                _ => true,
            };
        let is_other_modifier = changes.has(Change::Modifiers) && old.visibility(i) != new.visibility(j);
        // The matcher also pairs a type with one that merely took its place.
        let keeps_a_member = || old.members(i).any(|at| old.partners[at].is_some_and(|to| new.owner(to) == Some(j)));
        let [has_none, gets_none] = [old.members(i).next().is_none(), new.members(j).next().is_none()];
        let is_kin = || word_likeness(old.outline.simple_name(i), new.outline.simple_name(j)) > 0.0;
        if changes.has(Change::Renamed) && !((has_none && gets_none) || is_kin() || keeps_a_member()) {
            continue;
        }
        match (has_moved, changes.has(Change::Renamed)) {
            (true, true) => found.add(MoveAndRenameClass, i, j),
            (true, false) => found.add(MoveClass, i, j),
            (false, true) => found.add(RenameClass, i, j),
            (false, false) => {}
        }
        if is_other_modifier {
            found.add(ChangeClassAccessModifier, i, j);
        }
    }
}

/// A new type is extracted from each that lives on and gave it members, or that it now stands above and shares methods with.
pub(super) fn find_extracted(found: &mut Findings<'_, '_>, moves: &[Kept], extractions: &Extractions) {
    let (old, new) = (&found.old, &found.new);
    let added = Vec::from_iter(new.lone.iter().copied().filter(|&j| new.is_class(j)));
    if added.is_empty() {
        return;
    }
    let is_added = |j: usize| added.binary_search(&j).is_ok();
    // A member may stand in an `impl`, or beside its type.
    let new_class = |j| {
        new.types_named(new.class_name(j)?.as_bytes())
            .iter()
            .copied()
            .filter(|&at| new.is_class(at))
            .min_by_key(|&at| Some(at) != new.owner(j))
    };
    let old_class = |i| {
        old.types_named(old.class_name(i)?.as_bytes())
            .iter()
            .copied()
            .filter(|&at| old.is_class(at))
            .min_by_key(|&at| Some(at) != old.owner(i))
    };
    let mut gifts: BTreeMap<(usize, usize), Gifts> = BTreeMap::new();
    let moved = moves.iter().map(|one| (one.old, one.new, true));
    for (i, j, is_whole) in moved.chain(extractions.extracted.iter().map(|&(i, j)| (i, j, false))) {
        if let Some(pair) = old_class(i).zip(new_class(j)).filter(|&(i, j)| old.partners[i].is_some() && is_added(j)) {
            let given = gifts.entry(pair).or_default();
            given.members += usize::from(is_whole);
            given.code += usize::from(!is_whole);
        }
    }
    for kept in found.kept.iter().filter(|kept| new.role(kept.new) == Role::Type && kept.changes.has(Change::Signature))
    {
        let signature = |j: usize| (new.outline.simple_name(j), new.outline.signature(j));
        let had = Vec::from_iter(old.members(kept.old).map(|i| (old.outline.simple_name(i), old.outline.signature(i))));
        for name in
            supertypes(new.node(kept.new)).into_iter().filter(|name| !supertypes(old.node(kept.old)).contains(name))
        {
            for &j in new.types_named(name).iter().filter(|&&j| is_added(j)) {
                gifts.entry((kept.old, j)).or_default().shared +=
                    new.members(j).filter(|&member| had.contains(&signature(member))).count();
            }
        }
    }
    let mut list = Vec::new();
    for ((i, j), given) in gifts {
        let Some(source) = old.partners[i] else { continue };
        let (name, source_name) = (new.outline.simple_name(j), new.outline.simple_name(source));
        let kind = if new.extends(source, name) {
            let is_empty = new.members(j).next().is_none();
            (is_empty || given.members + given.code + given.shared > 0).then_some(if new.is_interface(j) {
                ExtractInterface
            } else {
                ExtractSuperclass
            })
        } else if new.extends(j, source_name) {
            (given.members > 0).then_some(ExtractSubclass)
        } else {
            let holds_one = || new.members(source).any(|at| new.role(at) == Role::Field && new.mentions(at, name));
            (given.members > 1 || (given.members > 0 && (given.code > 0 || holds_one()))).then_some(ExtractClass)
        };
        list.extend(kind.map(|kind| (kind, i, j)));
    }
    for (kind, i, j) in list {
        found.add(kind, i, j);
    }
}

/// What a new type has from an old one.
#[derive(Default)]
struct Gifts {
    /// Members that moved.
    members: usize,
    /// Methods that were extracted.
    code: usize,
    /// Members with a name and parameters that the old one has too.
    shared: usize,
}
