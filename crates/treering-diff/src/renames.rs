//! Pairs deleted files with added ones, by their syntax.
//!
//! The rules are fixed, so the result depends on no git setting and on no layout.

use hashbrown::HashMap;
use treering_code::{Outline, is_ported, ported_pairs};
use treering_dag::{Dag, Node, Old, View};
use xxhash_rust::xxh3::xxh3_64;

use crate::File;
use crate::similarity::dice;

/// The least share of features that a renamed file keeps.
const RENAMED: f64 = 0.5;
/// The same for a file that keeps its name in another folder.
const MOVED: f64 = 0.3;
/// What like folders add, which tells a file from its copy elsewhere.
const FOLDERS: f64 = 0.05;
/// A feature that more files have is no way to find one of them.
const COMMON: usize = 16;
/// The most candidates that one file is compared with, besides those of its name.
const CANDIDATES: usize = 8;

/// The sorted hashes of a file's smallest inner nodes, and of its leaves outside them, such as
/// comments. Names in their nearest context tell files apart better than bare names. Plain text has its lines.
fn features(root: Node<'_>) -> Vec<u64> {
    let mut hashes = Vec::new();
    let mut stack = vec![root];
    if &*root.info().namespace == "text" {
        let text = stack.pop().map(Node::print).unwrap_or_default();
        let lines = text.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
        hashes.extend(lines.map(xxh3_64));
    }
    while let Some(node) = stack.pop() {
        for child in node.children() {
            if child.height() > 1 {
                stack.push(child);
            } else {
                hashes.push(child.hash());
            }
        }
    }
    hashes.sort_unstable();
    hashes
}

fn name<'a>(file: &File<'a>) -> &'a str {
    file.path.rsplit('/').next().unwrap_or_default()
}

/// How many bytes two paths share at their two ends.
fn path_likeness(a: &str, b: &str) -> usize {
    let same = |(x, y): &(u8, u8)| x == y;
    a.bytes().zip(b.bytes()).take_while(same).count() + a.bytes().rev().zip(b.bytes().rev()).take_while(same).count()
}

/// The share of their folders' names that two paths have in common.
fn folder_likeness(a: &str, b: &str) -> f64 {
    let [a, b] = [a, b].map(|path| {
        let mut folders = Vec::from_iter(path.rsplit('/').skip(1));
        folders.sort_unstable();
        folders
    });
    dice(&a, &b)
}

/// The files that keep their name in a language that they are ported to, and some of their declarations.
fn ports(dag: &Dag, deleted: &[File<'_>], added: &[File<'_>]) -> Vec<(f64, usize, usize, usize)> {
    fn stem<'a>(file: &File<'a>) -> &'a str {
        name(file).rsplit_once('.').map_or(name(file), |(stem, _)| stem)
    }
    let mut by_stem: HashMap<&str, Vec<usize>> = HashMap::new();
    deleted.iter().enumerate().for_each(|(i, file)| by_stem.entry(stem(file)).or_default().push(i));
    let mut found = Vec::new();
    for (j, file) in added.iter().enumerate() {
        let namesakes = by_stem.get(stem(file)).into_iter().flatten().copied();
        for i in namesakes.filter(|&i| is_ported(dag.node(deleted[i].root), dag.node(file.root))).take(COMMON) {
            let views = [deleted[i].root, file.root].map(|root| View::<Old>::new(dag, root));
            let [old, new] = views.each_ref().map(Outline::new);
            let kept = ported_pairs((&old, 0..old.all.len()), (&new, 0..new.all.len())).len();
            let score = RENAMED + 2.0 * kept as f64 / (old.all.len() + new.all.len()).max(1) as f64;
            found.extend((kept > 0).then(|| (score, path_likeness(deleted[i].path, file.path), i, j)));
        }
    }
    found
}

/// The index pairs of the deleted and added files that are one file renamed, best first.
pub fn find_renames(dag: &Dag, deleted: &[File<'_>], added: &[File<'_>]) -> Vec<(usize, usize)> {
    if deleted.is_empty() || added.is_empty() {
        return Vec::new();
    }
    let old: Vec<_> = deleted.iter().map(|file| features(dag.node(file.root))).collect();
    let mut by_feature: HashMap<u64, Vec<usize>> = HashMap::new();
    let mut by_name: HashMap<&str, Vec<usize>> = HashMap::new();
    for (i, file) in deleted.iter().enumerate() {
        by_name.entry(name(file)).or_default().push(i);
        // The whole tree is a feature too, which finds a copy made only of common parts.
        for feature in old[i].chunk_by(|x, y| x == y).map(|same| same[0]).chain([dag.node(file.root).hash()]) {
            let files = by_feature.entry(feature).or_default();
            files.extend((files.len() <= COMMON).then_some(i));
        }
    }

    let mut scored = Vec::new();
    for (j, file) in added.iter().enumerate() {
        let root = dag.node(file.root);
        let new = features(root);
        let rare = new
            .iter()
            .copied()
            .chain([root.hash()])
            .filter_map(|feature| by_feature.get(&feature))
            .filter(|files| files.len() <= COMMON);
        let mut votes: Vec<usize> = rare.flatten().copied().collect();
        votes.sort_unstable();
        let mut votes: Vec<_> = votes.chunk_by(|x, y| x == y).collect();
        votes.sort_by_key(|votes| std::cmp::Reverse(votes.len()));

        let mut candidates = by_name.get(name(file)).cloned().unwrap_or_default();
        candidates.sort_by_key(|&i| std::cmp::Reverse(path_likeness(deleted[i].path, file.path)));
        candidates.truncate(CANDIDATES);
        candidates.extend(votes.iter().take(CANDIDATES).map(|votes| votes[0]));
        candidates.sort_unstable();
        candidates.dedup();
        for i in candidates.into_iter().filter(|&i| dag.node(deleted[i].root).kind() == root.kind()) {
            let same_name = name(&deleted[i]) == name(file);
            let score = dice(&old[i], &new);
            if score >= if same_name { MOVED } else { RENAMED } {
                let bonus = if same_name { RENAMED - MOVED } else { 0.0 };
                let bonus = bonus + FOLDERS * folder_likeness(deleted[i].path, file.path);
                scored.push((score + bonus, path_likeness(deleted[i].path, file.path), i, j));
            }
        }
    }
    scored.extend(ports(dag, deleted, added));
    scored.sort_by(|x, y| y.0.total_cmp(&x.0).then(y.1.cmp(&x.1)));
    let (mut old_taken, mut new_taken) = (vec![false; deleted.len()], vec![false; added.len()]);
    let mut take = |&(i, j): &(usize, usize)| {
        let free = !old_taken[i] && !new_taken[j];
        (old_taken[i], new_taken[j]) = (old_taken[i] | free, new_taken[j] | free);
        free
    };
    scored.into_iter().map(|(.., i, j)| (i, j)).filter(|pair| take(pair)).collect()
}
