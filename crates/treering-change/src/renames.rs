//! Finds the renames among a commit's files.

use std::collections::{BTreeMap, VecDeque};

use treering_dag::Dag;
use treering_diff::{File, find_renames};
use treering_syntax::Language;

use crate::{FileChange, Status};

/// Joins each deleted file to the added one that it became, by equal bytes and then by like
/// syntax or lines, and sorts the changes by path.
pub fn pair_renames(dag: &Dag, changes: &mut Vec<FileChange>) {
    let by_path = |a: &FileChange, b: &FileChange| (a.path(), a.new.is_some()).cmp(&(b.path(), b.new.is_some()));
    changes.sort_by(by_path);
    if changes.iter().all(|change| change.new.is_some()) || changes.iter().all(|change| change.old.is_some()) {
        return;
    }
    for same_name in [true, false] {
        let pairs = equal_bytes(changes, same_name);
        join(changes, pairs);
    }
    let parsed = |status| -> (Vec<usize>, Vec<File<'_>>) {
        let lone = changes.iter().enumerate().filter(|(_, change)| change.status() == status);
        let versions = lone.filter_map(|(at, change)| Some((at, change.versions().next()?)));
        versions.filter_map(|(at, only)| Some((at, File { path: &only.path, root: only.content()?.root }))).unzip()
    };
    let ((old_at, deleted), (new_at, added)) = (parsed(Status::Deleted), parsed(Status::Added));
    let pairs = find_renames(dag, &deleted, &added).into_iter().map(|(i, j)| (old_at[i], new_at[j])).collect();
    join(changes, pairs);
}

/// Gives a deleted file the language of an added one of the same name that extends its own, as `a.ts` does that of `a.js`. The two
/// can then be one file. Each item is a path, whether it is added or else deleted, and its language.
pub fn carry_languages<'a>(files: impl Iterator<Item = (&'a str, bool, &'a mut &'static Language)>) {
    fn stem(path: &str) -> &str {
        let name = path.rsplit('/').next().unwrap_or(path);
        name.rsplit_once('.').map_or(name, |(stem, _)| stem)
    }
    let (added, deleted): (Vec<_>, Vec<_>) = files.partition(|file| file.1);
    let heirs = BTreeMap::from_iter(
        added.iter().filter_map(|(path, _, language)| Some(((stem(path), language.extends?), **language))),
    );
    let kin =
        std::collections::BTreeSet::from_iter(added.iter().map(|(path, _, language)| (stem(path), language.name())));
    for (path, _, language) in
        deleted.into_iter().filter(|(path, _, language)| !kin.contains(&(stem(path), language.name())))
    {
        *language = heirs.get(&(stem(path), language.name())).unwrap_or(language);
    }
}

fn equal_bytes(changes: &[FileChange], same_name: bool) -> Vec<(usize, usize)> {
    let lone = |status| {
        changes.iter().enumerate().filter(move |(_, change)| change.status() == status).filter_map(
            move |(at, change)| {
                let version = change.versions().next()?;
                let name = version.path.rsplit('/').next().filter(|_| same_name);
                Some((at, (&version.blob, change.language.map(Language::name), name)))
            },
        )
    };
    let mut deleted: BTreeMap<_, VecDeque<usize>> = BTreeMap::new();
    for (at, key) in lone(Status::Deleted) {
        deleted.entry(key).or_default().push_back(at);
    }
    lone(Status::Added).filter_map(|(at, key)| Some((deleted.get_mut(&key)?.pop_front()?, at))).collect()
}

fn join(changes: &mut Vec<FileChange>, pairs: Vec<(usize, usize)>) {
    for (deleted, added) in pairs {
        changes[added].old = changes[deleted].old.take();
    }
    changes.retain(|change| change.versions().next().is_some());
}
