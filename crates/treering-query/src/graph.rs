//! A repository's stored commits, with their parents.

use std::cell::OnceCell;

use hashbrown::{HashMap, HashSet};
use treering_db::{Database, Result};

/// Commits go by their rows, and inside it by their indexes among those.
pub(crate) struct Graph {
    /// Each row with its commit's time, sorted.
    commits: Vec<(i64, i64)>,
    /// The stored parents of all, in order, and where those of each start and the last's end.
    parents: Vec<u32>,
    starts: Vec<u32>,
    /// For each, a time that is later than all of its ancestors', once that was needed.
    order: OnceCell<Vec<i64>>,
}

impl Graph {
    /// It reads only indexes and narrow rows, and no message.
    pub(crate) fn load(db: &Database, repo: i64) -> Result<Self> {
        let mut commits: Vec<(i64, i64)> =
            db.all("SELECT id, commit_time FROM _commits WHERE repo_id = ?1", [repo], |row| row.try_into())?;
        commits.sort_unstable();
        let mut graph = Self { commits, parents: Vec::new(), starts: Vec::new(), order: OnceCell::new() };
        let sql =
            "SELECT p.commit_id, c.id FROM _parents p CROSS JOIN _commits c ON (c.sha, c.repo_id) = (p.parent_sha, ?3)
                   WHERE p.commit_id BETWEEN ?1 AND ?2 ORDER BY p.commit_id, p.position";
        let [first, last] = [graph.commits.first(), graph.commits.last()].map(|end| end.map(|end| end.0));
        db.all::<(), ()>(sql, (first, last, repo), |row| {
            if let Some((child, parent)) = graph.index(row.get(0)?).zip(graph.index(row.get(1)?)) {
                graph.starts.resize(child + 1, graph.parents.len() as u32);
                graph.parents.push(parent as u32);
            }
            Ok(())
        })?;
        graph.starts.resize(graph.commits.len() + 1, graph.parents.len() as u32);
        Ok(graph)
    }

    fn index(&self, id: i64) -> Option<usize> {
        // The rows of a lone repository have no gaps.
        let guess = usize::try_from(id - self.commits.first()?.0).ok();
        let is_right = |&at: &usize| self.commits.get(at).is_some_and(|own| own.0 == id);
        guess.filter(is_right).or_else(|| self.commits.binary_search_by_key(&id, |own| own.0).ok())
    }

    fn parents_at(&self, at: usize) -> impl DoubleEndedIterator<Item = usize> {
        self.parents[self.starts[at] as usize..self.starts[at + 1] as usize].iter().map(|&parent| parent as usize)
    }

    pub(crate) fn parents(&self, id: i64) -> impl DoubleEndedIterator<Item = i64> {
        self.index(id).into_iter().flat_map(|at| self.parents_at(at)).map(|parent| self.commits[parent].0)
    }

    fn order(&self) -> &[i64] {
        self.order.get_or_init(|| {
            let mut order = Vec::from_iter(self.commits.iter().map(|own| own.1));
            let (mut is_entered, mut stack) = (vec![false; order.len()], Vec::from_iter((0..order.len()).rev()));
            while let Some(&at) = stack.last() {
                if std::mem::replace(&mut is_entered[at], true) {
                    order[at] =
                        self.parents_at(at).map(|parent| order[parent].saturating_add(1)).fold(order[at], i64::max);
                    stack.pop();
                } else {
                    stack.extend(self.parents_at(at).filter(|&parent| !is_entered[parent]));
                }
            }
            order
        })
    }

    /// A commit and its ancestors, each with a time that is later than all of its own ancestors'.
    pub(crate) fn ancestors(&self, commit: i64) -> HashMap<i64, i64> {
        let Some(start) = self.index(commit) else { return HashMap::from_iter([(commit, 0)]) };
        let (order, mut found, mut stack) = (self.order(), HashMap::new(), vec![start]);
        while let Some(at) = stack.pop() {
            if found.insert(self.commits[at].0, order[at]).is_none() {
                stack.extend(self.parents_at(at));
            }
        }
        found
    }

    /// Every commit, with such a time as [`Self::ancestors`] gives.
    pub(crate) fn all(&self) -> HashMap<i64, i64> {
        self.commits.iter().map(|own| own.0).zip(self.order().iter().copied()).collect()
    }

    /// Every commit, after its parents.
    pub(crate) fn parents_first(&self) -> Vec<i64> {
        by_time(&self.all())
    }

    /// The merges among some [ancestors](Self::ancestors) that join histories which had no commit in common.
    pub(crate) fn unions(&self, ancestors: &HashMap<i64, i64>) -> Vec<i64> {
        let (mut roots, mut count, mut found) = (HashMap::<i64, u128>::new(), 0, Vec::new());
        for id in by_time(ancestors) {
            let each = Vec::from_iter(self.parents(id).filter_map(|parent| roots.get(&parent).copied()));
            count += u32::from(each.is_empty());
            let all = each.iter().copied().reduce(|a, b| a | b).unwrap_or(1 << (count % u128::BITS));
            found.extend(each.iter().all(|&own| own != all).then_some(id).filter(|_| !each.is_empty()));
            roots.insert(id, all);
        }
        found
    }

    /// Those of `wanted` that `starts` lead to, with no other of them on the way unless it `goes_past`. It stops once it has all.
    fn reach(&self, mut starts: Vec<usize>, wanted: &[usize], goes_past: bool) -> Vec<usize> {
        let (order, mut seen, mut found) = (self.order(), HashSet::new(), Vec::new());
        // No commit leads to a later one. Without that, one that is no ancestor would cost a walk through all of history.
        let earliest = wanted.iter().map(|&at| order[at]).min().unwrap_or_default();
        while let Some(at) = starts.pop().filter(|_| found.len() < wanted.len()) {
            if order[at] >= earliest && seen.insert(at) {
                found.extend(wanted.contains(&at).then_some(at));
                starts.extend(self.parents_at(at).rev().filter(|_| goes_past || !wanted.contains(&at)));
            }
        }
        found
    }

    /// The one of `candidates` that is `commit` or its nearest ancestor. Of two on different branches it is the earlier.
    pub(crate) fn nearest(&self, commit: i64, candidates: &[i64]) -> Option<i64> {
        let (start, order) = (self.index(commit)?, self.order());
        let possible = candidates.iter().filter_map(|&id| self.index(id)).filter(|&at| order[at] <= order[start]);
        let mut near = self.reach(vec![start], &Vec::from_iter(possible), false);
        if near.len() > 1 {
            let behind = self.reach(near.iter().flat_map(|&at| self.parents_at(at)).collect(), &near, true);
            near.retain(|at| !behind.contains(at));
        }
        near.into_iter().map(|at| self.commits[at]).min_by_key(|&(id, time)| (time, id)).map(|own| own.0)
    }
}

/// Commits in the order of their times.
fn by_time(times: &HashMap<i64, i64>) -> Vec<i64> {
    let mut order = Vec::from_iter(times.iter().map(|(&id, &time)| (time, id)));
    order.sort_unstable();
    order.into_iter().map(|own| own.1).collect()
}
