//! Packages, source folders and modules that were moved, renamed, split or merged.

use std::collections::{BTreeMap, BTreeSet};

use treering_diff::Change;

use super::RefactoringType::{self, *};
use super::findings::{Findings, Kept};
use super::refactoring::{End, Sort};
use super::side::Side;

/// The package of a declaration. Where a path gives the module, it is that module's folder.
fn package<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, index: usize) -> Option<String> {
    let module = side.module(index)?;
    if side.is_placed_by_path(index) { module.rsplit_once('.').map(|(folder, _)| folder.into()) } else { Some(module) }
}

/// The packages of all changed files.
fn packages<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>) -> BTreeSet<String> {
    let all = &side.outline.all;
    let firsts = (0..all.len()).filter(|&at| at == 0 || all[at].root != all[at - 1].root);
    firsts.filter_map(|at| package(side, at)).collect()
}

fn add(found: &Findings<'_, '_>, kind: RefactoringType, (from, to): (&str, &str), first: Kept) {
    let named = |owner: &str, end: End| End {
        class: Some(owner.into()),
        member: None,
        sort: Sort::Type,
        owner: owner.into(),
        signature: String::new(),
        ..end
    };
    found.add_ends(kind, named(from, found.old.end(first.old)), named(to, found.new.end(first.new)));
}

/// The names in a package's or a module's path before the last, and that one.
fn divided(name: &str) -> (&str, &str) {
    name.rsplit_once('.').unwrap_or(("", name))
}

pub(super) fn find(found: &Findings<'_, '_>) {
    let (old, new) = (&found.old, &found.new);
    // The first declaration of each file that has another path or package.
    let mut files = Vec::from_iter(found.kept.iter().copied().filter(|kept| {
        let (a, b) = (&old.outline.all[kept.old], &new.outline.all[kept.new]);
        kept.changes.has(Change::Moved)
            && a.parent.is_none()
            && b.parent.is_none()
            && old.partner(a.root) == Some(b.root)
    }));
    files.dedup_by_key(|kept| new.outline.all[kept.new].root);
    let (stayed, moved): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|kept| found.are_in_one_module(kept.old, kept.new));
    find_source_folders(found, &stayed);
    let renamed = find_packages(found, &moved);
    for kept in moved.into_iter().filter(|kept| new.is_placed_by_path(kept.new)) {
        let Some((from, to)) = old.module(kept.old).zip(new.module(kept.new)) else { continue };
        let ((from_folder, from_name), (to_folder, to_name)) = (divided(&from), divided(&to));
        if from_name != to_name || !renamed.contains(from_folder) {
            add(found, if from_folder == to_folder { RenameModule } else { MoveModule }, (&from, &to), kept);
        }
    }
}

/// Files that declare their package kept it, in another folder.
fn find_source_folders(found: &Findings<'_, '_>, files: &[Kept]) {
    let mut known = BTreeSet::new();
    for &kept in files.iter().filter(|kept| !found.new.is_placed_by_path(kept.new)) {
        let Some(package) = found.new.module(kept.new).map(|package| format!("/{}", package.replace('.', "/"))) else {
            continue;
        };
        let [from, to] = [found.old.path(kept.old), found.new.path(kept.new)]
            .map(|path| path.rsplit_once('/').and_then(|(folder, _)| folder.strip_suffix(&*package)));
        if let Some(folders) = from.zip(to).filter(|&(from, to)| from != to && known.insert((from, to))) {
            add(found, MoveSourceFolder, folders, kept);
        }
    }
}

/// Files left a package for others, and no changed file is still in it or was in those. The unchanged files are not seen, so a
/// package that kept some counts too. Returns those that went to one other as a whole.
fn find_packages(found: &Findings<'_, '_>, files: &[Kept]) -> BTreeSet<String> {
    let mut ways: BTreeMap<_, Vec<Kept>> = BTreeMap::new();
    for &kept in files {
        if let Some(way) = package(&found.old, kept.old).zip(package(&found.new, kept.new)) {
            ways.entry(way).or_default().push(kept);
        }
    }
    let mut whole = BTreeSet::new();
    if files.len() < 2 {
        return whole;
    }
    let (before, after) = (packages(&found.old), packages(&found.new));
    let mut counts: [BTreeMap<&str, usize>; 2] = Default::default();
    for (from, to) in ways.keys() {
        *counts[0].entry(from).or_default() += 1;
        *counts[1].entry(to).or_default() += 1;
    }
    for ((from, to), files) in ways.iter().filter(|way| way.1.len() > 1) {
        let kind = match (counts[0][&**from], counts[1][&**to]) {
            _ if after.contains(from) || before.contains(to) => continue,
            (1, 1) if divided(from).1 == divided(to).1 && !differ_in_one_name(from, to) => MovePackage,
            (1, 1) => RenamePackage,
            (1, _) => MergePackage,
            (_, 1) => SplitPackage,
            _ => continue,
        };
        whole.extend(matches!(kind, MovePackage | RenamePackage).then(|| from.clone()));
        add(found, kind, (from, to), files[0]);
    }
    whole
}

fn differ_in_one_name(from: &str, to: &str) -> bool {
    let (from, to) = (from.split('.'), to.split('.'));
    from.clone().count() == to.clone().count() && from.zip(to).filter(|(a, b)| a != b).count() == 1
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    /// What is said of packages when classes go from these to those.
    fn moved(from: &[&str], to: &[&str]) -> Vec<String> {
        let [old, new] = [from, to].map(|packages| {
            Vec::from_iter(packages.iter().enumerate().map(|(n, package)| {
                let members = format!("int size{n} = {n}; void run{n}() {{ work{n}(size{n}); }}");
                (format!("{package}/C{n}.java"), format!("package {package}; class C{n} {{ {members} }}"))
            }))
        });
        let [old, new] = [&old, &new].map(|files| Vec::from_iter(files.iter().map(|(path, text)| (&**path, &**text))));
        between(&old, &new).into_iter().filter(|line| line.contains("Package")).collect()
    }

    #[test]
    fn a_package_changes_when_its_classes_go_together() {
        assert_eq!(moved(&["cart", "cart"], &["basket", "basket"]), ["Rename Package cart → basket"]);
        assert_eq!(moved(&["cart", "cart"], &["shop.cart", "shop.cart"]), ["Move Package cart → shop.cart"]);
        assert_eq!(moved(&["a"; 4], &["b", "b", "c", "c"]), ["Split Package a → b", "Split Package a → c"]);
        assert_eq!(moved(&["b", "b", "c", "c"], &["a"; 4]), ["Merge Package b → a", "Merge Package c → a"]);
        assert_eq!(moved(&["cart"], &["basket"]), NONE);
    }

    #[test]
    fn a_module_takes_its_functions_along() {
        let text = "def total(items):\n    return sum(item.price for item in items)\n";
        let to = |path| between(&[("shop/cart.py", text)], &[(path, text)]);
        assert_eq!(to("shop/basket.py"), ["Rename Module shop.cart → shop.basket"]);
        assert_eq!(to("till/cart.py"), ["Move Module shop.cart → till.cart"]);
    }
}
