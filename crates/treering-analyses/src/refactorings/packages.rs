//! Renamed packages.

use std::collections::{BTreeMap, BTreeSet};

use treering_diff::Change;

use super::findings::Findings;
use super::side::Side;
use super::{End, RefactoringType};

/// The package of a declaration. Where a path gives the module, it is that module's folder.
fn package<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, index: usize) -> Option<String> {
    let module = side.module(index)?;
    if side.is_placed_by_path(index) { module.rsplit_once('.').map(|(folder, _)| folder.into()) } else { Some(module) }
}

/// Two files or more left a package for one other, and no changed file is still in it or was in that other.
/// The unchanged files are not seen, so a package that kept some counts too.
pub(super) fn find(found: &mut Findings<'_, '_>) {
    let (old, new) = (&found.old, &found.new);
    let mut ways: BTreeMap<_, BTreeMap<_, BTreeMap<_, _>>> = BTreeMap::new();
    for kept in found.kept.iter().filter(|kept| kept.changes.has(Change::Moved)) {
        let (a, b) = (&old.outline.all[kept.old], &new.outline.all[kept.new]);
        if a.parent.is_none()
            && !found.are_in_one_module(kept.old, kept.new)
            && old.partner(a.root) == Some(b.root)
            && let Some((from, to)) = package(old, kept.old).zip(package(new, kept.new))
        {
            ways.entry(from).or_default().entry(to).or_default().entry(a.root).or_insert(*kept);
        }
    }
    ways.retain(|_, targets| targets.len() == 1 && targets.values().all(|files| files.len() > 1));
    if ways.is_empty() {
        return;
    }
    fn all<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>) -> BTreeSet<String> {
        let all = &side.outline.all;
        let firsts = (0..all.len()).filter(|&at| at == 0 || all[at].root != all[at - 1].root);
        firsts.filter_map(|at| package(side, at)).collect()
    }
    let (before, after) = (all(old), all(new));
    for (from, targets) in ways.into_iter().filter(|way| !after.contains(&way.0)) {
        for (to, files) in targets.into_iter().filter(|target| !before.contains(&target.0)) {
            let Some(first) = files.into_values().next() else { continue };
            let named = |owner: &str, end: End| End {
                class: Some(owner.into()),
                member: None,
                owner: owner.into(),
                signature: String::new(),
                ..end
            };
            let (old, new) = (named(&from, found.old.end(first.old)), named(&to, found.new.end(first.new)));
            found.add_ends(RefactoringType::RenamePackage, first.new, old, new);
        }
    }
}
