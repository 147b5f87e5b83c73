//! A repository's stored commits, with their parents.

use std::cell::OnceCell;

use hashbrown::{HashMap, HashSet};
use treering_db::{Database, Result};

/// Commits go by their rows.
pub(crate) struct Graph {
    times: HashMap<i64, i64>,
    /// Only those that are stored, each with its position.
    parents: HashMap<i64, Vec<(i64, u32)>>,
    /// What [`Self::all`] gives, once a walk has needed it.
    order: OnceCell<HashMap<i64, i64>>,
}

impl Graph {
    /// It reads only indexes and narrow rows, and no message.
    pub(crate) fn load(db: &Database, repo: i64) -> Result<Self> {
        let times: HashMap<i64, i64> =
            db.all("SELECT id, commit_time FROM _commits WHERE repo_id = ?1", [repo], |row| row.try_into())?;
        let sql = "SELECT p.commit_id, c.id, p.position FROM _parents p CROSS JOIN _commits c ON (c.sha, c.repo_id) = (p.parent_sha, ?3)
                   WHERE p.commit_id BETWEEN ?1 AND ?2";
        let mut parents: HashMap<i64, Vec<_>> = HashMap::with_capacity(times.len());
        db.all::<(), ()>(sql, (times.keys().min(), times.keys().max(), repo), |row| {
            parents.entry(row.get(0)?).or_default().push((row.get(1)?, row.get(2)?));
            Ok(())
        })?;
        Ok(Self { times, parents, order: OnceCell::new() })
    }

    pub(crate) fn parents(&self, id: i64) -> impl DoubleEndedIterator<Item = i64> {
        self.parents.get(&id).into_iter().flatten().map(|parent| parent.0)
    }

    /// A commit and its ancestors, each with a time that is later than all of its own ancestors'.
    pub(crate) fn ancestors(&self, commit: i64) -> HashMap<i64, i64> {
        self.timed_from(vec![commit])
    }

    /// Every commit, with such a time as [`Self::ancestors`] gives.
    pub(crate) fn all(&self) -> HashMap<i64, i64> {
        self.timed_from(self.times.keys().copied().collect())
    }

    /// Every commit, after its parents.
    pub(crate) fn parents_first(&self) -> Vec<i64> {
        let mut order = Vec::from_iter(self.all().into_iter().map(|(id, time)| (time, id)));
        order.sort_unstable();
        order.into_iter().map(|own| own.1).collect()
    }

    fn timed_from(&self, mut stack: Vec<i64>) -> HashMap<i64, i64> {
        let (mut found, mut entered) = (HashMap::new(), HashSet::new());
        while let Some(&id) = stack.last() {
            if entered.insert(id) {
                stack.extend(self.parents(id).filter(|parent| !entered.contains(parent)));
            } else {
                let after_parents =
                    self.parents(id).filter_map(|parent| found.get(&parent)).map(|time: &i64| time.saturating_add(1));
                let time = after_parents.fold(self.times.get(&id).copied().unwrap_or_default(), i64::max);
                found.insert(id, time);
                stack.pop();
            }
        }
        found
    }

    /// The merges among some [ancestors](Self::ancestors) that join histories which had no commit in common.
    pub(crate) fn unions(&self, ancestors: &HashMap<i64, i64>) -> Vec<i64> {
        let mut order = Vec::from_iter(ancestors.iter().map(|(&id, &time)| (time, id)));
        order.sort_unstable();
        let (mut roots, mut count, mut found) = (HashMap::<i64, u128>::new(), 0, Vec::new());
        for (_, id) in order {
            let each = Vec::from_iter(self.parents(id).filter_map(|parent| roots.get(&parent).copied()));
            count += u32::from(each.is_empty());
            let all = each.iter().copied().reduce(|a, b| a | b).unwrap_or(1 << (count % u128::BITS));
            found.extend(each.iter().all(|&own| own != all).then_some(id).filter(|_| !each.is_empty()));
            roots.insert(id, all);
        }
        found
    }

    /// Those of `wanted` that `starts` lead to with no other of them on the way. It stops once it has all.
    fn reach(&self, mut starts: Vec<i64>, wanted: &[i64], goes_past: bool) -> Vec<i64> {
        let (mut seen, mut found) = (HashSet::new(), Vec::new());
        // No commit leads to a later one. Without that, one that is no ancestor would cost a walk through all of history.
        let order = self.order.get_or_init(|| self.all());
        let earliest = wanted.iter().map(|id| order.get(id)).min().flatten();
        while let Some(id) = starts.pop().filter(|_| found.len() < wanted.len()) {
            if order.get(&id) >= earliest && seen.insert(id) {
                found.extend(wanted.contains(&id).then_some(id));
                starts.extend(self.parents(id).rev().filter(|_| goes_past || !wanted.contains(&id)));
            }
        }
        found
    }

    /// The one of `candidates` that is `commit` or its nearest ancestor. Of two on different branches it is the earlier.
    pub(crate) fn nearest(&self, commit: i64, candidates: &[i64]) -> Option<i64> {
        let mut near = self.reach(vec![commit], candidates, false);
        if near.len() > 1 {
            let behind = self.reach(near.iter().flat_map(|&id| self.parents(id)).collect(), &near, true);
            near.retain(|id| !behind.contains(id));
        }
        near.into_iter().min_by_key(|id| (self.times.get(id), *id))
    }
}
