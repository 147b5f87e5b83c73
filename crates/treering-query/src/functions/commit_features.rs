//! `commit_features(repo)`: the change metrics of Kamei et al. (2013), each from a commit's ancestors alone.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;
use treering_change::is_fix;
use treering_db::{CommitId, Result};
use treering_files::in_parallel;

use crate::bits::Bits;
use crate::graph::Graph;
use crate::tables::{Request, TableFunction, Whole};
use crate::{IgnoreRevs, Queries, Texts, Value};

#[rustfmt::skip]
pub(super) static COMMIT_FEATURES: TableFunction = TableFunction {
    name: "commit_features",
    columns: &[
        "repo TEXT", "sha TEXT", "ns INTEGER", "nd INTEGER", "nf INTEGER", "entropy REAL", "la INTEGER", "ld INTEGER", "lt REAL", "fix INTEGER",
        "ndev INTEGER", "age REAL", "nuc INTEGER", "exp INTEGER", "rexp REAL", "sexp INTEGER", "buggy INTEGER", "buggy_time INTEGER", "fix_sha TEXT",
    ],
    arguments: &["in_repo"],
    example: "SELECT f.* FROM repos, commit_features(repos.repo) f",
    rows: |texts, request| Ok(Box::new(Whole(features(texts, request)?))),
};

const DAY: i64 = 86_400;
const YEAR: i64 = 365 * DAY + DAY / 4;

/// A commit that is no merge.
struct Change {
    sha: String,
    time: i64,
    /// Their address, in lower case.
    author: String,
    is_fix: bool,
}

struct File {
    /// Its identity through renames.
    key: String,
    path: String,
    blobs: [Option<String>; 2],
    /// Added and deleted.
    lines: [i64; 2],
}

/// The commits so far, by their place in an order that has parents first.
#[derive(Default)]
struct Past {
    /// The time of each, and the number of its author.
    commits: Vec<(i64, usize)>,
    authors: HashMap<String, usize>,
    by_file: HashMap<String, Vec<usize>>,
    /// With the subsystems that each changed.
    by_author: HashMap<usize, Vec<(usize, HashSet<String>)>>,
    /// The lines of each blob.
    lengths: HashMap<String, i64>,
}

fn real(number: f64) -> Value {
    Value::Real((number * 1e6).round() / 1e6 + 0.0)
}

fn mean(all: &[f64]) -> f64 {
    all.iter().sum::<f64>() / all.len().max(1) as f64
}

impl Past {
    /// The lines of a file before its change. Those after it are noted.
    fn length(&mut self, texts: &mut Texts, File { blobs: [old, new], lines, .. }: &File) -> Result<i64> {
        let before = match old {
            Some(blob) if !self.lengths.contains_key(blob) => texts.lines(blob)?.map_or(0, i64::from),
            blob => blob.as_ref().map_or(0, |blob| self.lengths[blob]),
        };
        self.lengths.extend(new.clone().map(|blob| (blob, before + lines[0] - lines[1])));
        Ok(before)
    }

    /// The columns from `ns` to `sexp` of the commit at the last place, which then becomes a part of the past.
    fn measure(&mut self, change: &Change, files: &[File], lengths: &[f64], ancestors: &Bits) -> Vec<Value> {
        let (place, count) = (self.commits.len() - 1, self.authors.len());
        let author = *self.authors.entry_ref(&change.author).or_insert(count);
        self.commits[place] = (change.time, author);
        let subsystems = HashSet::from_iter(
            files.iter().map(|file| file.path.split_once('/').map_or("", |parts| parts.0).to_owned()),
        );
        let folders =
            HashSet::<_>::from_iter(files.iter().map(|file| file.path.rsplit_once('/').map_or("", |parts| parts.0)));
        let [added, deleted] = [0, 1].map(|side| files.iter().map(|file| file.lines[side]).sum::<i64>());
        let shares = files.iter().map(|file| (file.lines[0] + file.lines[1]) as f64 / (added + deleted) as f64);
        let entropy = -shares.filter(|&share| share > 0.0).map(|share| share * share.log2()).sum::<f64>();
        let (mut earlier, mut ages) = (Vec::new(), Vec::new());
        for file in files {
            let (all, start) = (self.by_file.entry_ref(&file.key).or_default(), earlier.len());
            earlier.extend(all.iter().copied().filter(|&at| ancestors.has(at)));
            let last = earlier[start..].iter().map(|&at| self.commits[at].0).max();
            ages.extend(last.map(|time| change.time.saturating_sub(time).max(0) as f64 / DAY as f64));
            all.push(place);
        }
        earlier.sort_unstable();
        earlier.dedup();
        let developers = HashSet::<_>::from_iter(earlier.iter().map(|&at| self.commits[at].1));
        let (own, mut experience, mut recent, mut here) = (self.by_author.entry(author).or_default(), 0, 0.0, 0);
        for (at, changed) in own.iter().filter(|own| ancestors.has(own.0)) {
            experience += 1;
            recent += 1.0 / (change.time.saturating_sub(self.commits[*at].0).max(0) / YEAR + 1) as f64;
            here += i64::from(!changed.is_disjoint(&subsystems));
        }
        let count = |number: usize| Value::Integer(number as i64);
        #[rustfmt::skip]
        let row = vec![
            count(subsystems.len()), count(folders.len()), count(files.len()), real(entropy), added.into(), deleted.into(), real(mean(lengths)),
            u32::from(change.is_fix).into(), count(developers.len()), real(mean(&ages)), count(earlier.len()), count(experience), real(recent), here.into(),
        ];
        own.push((place, subsystems));
        row
    }
}

/// For each commit that is an origin of some fix, the time and the id of the first of those.
fn first_fixes(texts: &Texts, repo: i64, changes: &HashMap<i64, Change>) -> Result<HashMap<String, (i64, String)>> {
    let db = &texts.db;
    let sql = "SELECT f.commit_id, o.sha FROM _fixes f LEFT JOIN _origins o USING (commit_id)";
    let mut origins: Vec<(i64, Option<String>)> = db.all(sql, [], |row| row.try_into())?;
    let stored = HashSet::<_>::from_iter(origins.iter().map(|own| own.0));
    let mut lacking =
        Vec::from_iter(changes.iter().filter(|(id, own)| own.is_fix && !stored.contains(*id)).map(|own| *own.0));
    lacking.sort_unstable();
    let (path, cache, patience) = (db.path(), &db.cache, &db.patience);
    let find = |fixes: &[i64]| {
        let (db, mut found) = (Queries::sharing(path, cache)?.waiting(patience)?, Vec::new());
        for &id in fixes {
            let own = db.transaction(|| db.origins_of(CommitId { id, repo }, &IgnoreRevs::default()))?;
            found.extend(own.into_iter().map(|origin| (id, Some(origin.sha))));
        }
        Ok(found)
    };
    origins.extend(in_parallel(|| lacking.par_chunks(32).map(find).collect::<Result<Vec<_>>>())?.concat());
    let mut first = HashMap::new();
    for (fix, origin) in origins.into_iter().filter_map(|(fix, origin)| changes.get(&fix).zip(origin)) {
        let known = first.entry(origin).or_insert((fix.time, fix.sha.clone()));
        *known = known.clone().min((fix.time, fix.sha.clone()));
    }
    Ok(first)
}

fn features(texts: &mut Texts, Request { arguments, .. }: &Request) -> Result<Vec<Vec<Value>>> {
    let repo = texts.db.one_repo(arguments[0].given().as_deref())?;
    let sql = "SELECT c.id, sha, commit_time, lower(CASE a.email WHEN '' THEN a.name ELSE a.email END), message
               FROM _commits c JOIN _people a ON a.id = c.author_id WHERE c.repo_id = ?1 AND NOT is_merge";
    let changes: HashMap<i64, Change> = texts.db.all(sql, [repo.id], |row| {
        Ok((
            row.get(0)?,
            Change {
                sha: row.get(1)?,
                time: row.get(2)?,
                author: row.get(3)?,
                is_fix: is_fix(row.get_ref(4)?.as_str()?),
            },
        ))
    })?;
    let (graph, fixes) = (Graph::load(&texts.db, repo.id)?, first_fixes(texts, repo.id, &changes)?);
    let (order, mut children) = (graph.parents_first(), HashMap::<i64, u32>::new());
    order.iter().flat_map(|&id| graph.parents(id)).for_each(|parent| *children.entry(parent).or_default() += 1);
    // The ancestors of only those commits are kept that have a child still to come.
    let (mut open, mut past, mut rows) = (HashMap::<i64, Rc<Bits>>::new(), Past::default(), Vec::new());
    for (place, id) in order.into_iter().enumerate() {
        texts.db.goes_on()?;
        let mut ancestors = Bits::union(graph.parents(id).filter_map(|parent| {
            let waiting = children.get_mut(&parent)?;
            *waiting -= 1;
            if *waiting == 0 { open.remove(&parent) } else { open.get(&parent).cloned() }
        }));
        let sql = "SELECT coalesce(l.key, p.path), p.path, old_blob, new_blob, coalesce(added_lines, 0), coalesce(deleted_lines, 0) FROM _files f
                   JOIN _paths p ON p.id = coalesce(f.new_path, f.old_path) LEFT JOIN _lives l ON l.id = f.life_id WHERE commit_id = ?1";
        let files: Vec<_> = texts.db.all(sql, [id], |row| {
            Ok(File {
                key: row.get(0)?,
                path: row.get(1)?,
                blobs: [row.get(2)?, row.get(3)?],
                lines: [row.get(4)?, row.get(5)?],
            })
        })?;
        let lengths: Vec<_> = files.iter().map(|file| Ok(past.length(texts, file)? as f64)).collect::<Result<_>>()?;
        past.commits.push(Default::default());
        if let Some(change) = changes.get(&id) {
            let (time, fix) = fixes.get(&change.sha).cloned().unzip();
            let head = [repo.name.as_str().into(), change.sha.as_str().into()];
            let tail = [u32::from(fix.is_some()).into(), time.into(), fix.into()];
            rows.push(head.into_iter().chain(past.measure(change, &files, &lengths, &ancestors)).chain(tail).collect());
        }
        if children.contains_key(&id) {
            Rc::make_mut(&mut ancestors).add(place);
            open.insert(id, ancestors);
        }
    }
    Ok(rows)
}
