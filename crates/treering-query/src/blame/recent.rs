//! The commits just before a fix. One of them may have broken code that it did not touch.

use std::collections::BinaryHeap;

use hashbrown::HashSet;
use treering_db::Result;
use treering_diff::{Change, Changes};

use super::steps::Steps;

/// How many are looked at.
const RECENT: usize = 200;

/// The names in the code that a fix edits.
#[derive(Default)]
pub(super) struct Mentions<'d> {
    pub before: HashSet<&'d [u8]>,
    pub after: HashSet<&'d [u8]>,
}

/// The nearest ancestors of a commit, the latest first.
pub(super) fn ancestors(steps: &Steps<'_>, fix: i64) -> Result<Vec<i64>> {
    let sql =
        "SELECT c.commit_time, c.sha, c.id FROM _parents p JOIN _commits c ON (c.sha, c.repo_id) = (p.parent_sha, ?2)
               WHERE p.commit_id = ?1";
    let (mut waiting, mut seen, mut found) = (BinaryHeap::new(), HashSet::new(), Vec::new());
    let mut next = Some(fix);
    while let Some(commit) = next.filter(|_| found.len() < RECENT) {
        let parents: Vec<(i64, String, i64)> = steps.db.all(sql, (commit, steps.repo), |row| row.try_into())?;
        waiting.extend(parents.into_iter().filter(|parent| seen.insert(parent.2)));
        next = waiting.pop().map(|(_, _, id)| id);
        found.extend(next);
    }
    Ok(found)
}

/// The first of these commits that renamed a declaration which the fix mentions, or removed one which it ceases to.
pub(super) fn renamer(steps: &Steps<'_>, commits: &[i64], mentions: &Mentions<'_>) -> Result<Option<i64>> {
    let sql = "SELECT o.name, n.name FROM _commits c
               CROSS JOIN _declaration_changes x ON x.id >= c.first_change AND x.id < c.end_change
               JOIN _names o ON o.id = x.old_name LEFT JOIN _names n ON n.id = x.new_name WHERE c.id = ?1 AND x.changes & ?2";
    let wanted = Changes::from(Change::Renamed).0 | Changes::from(Change::Removed).0;
    let is_in = |names: &HashSet<&[u8]>, name: &str| names.contains(name.rsplit('.').next().unwrap_or(name).as_bytes());
    let is_mentioned = |name: &str| is_in(&mentions.before, name) || is_in(&mentions.after, name);
    for &commit in commits.iter().filter(|commit| !steps.ignored.contains(*commit)) {
        let names: Vec<(String, Option<String>)> = steps.db.all(sql, (commit, wanted), |row| row.try_into())?;
        let is_cause = |(old, new): &(String, Option<String>)| match new {
            Some(new) => is_mentioned(old) || is_mentioned(new),
            None => is_in(&mentions.before, old) && !is_in(&mentions.after, old),
        };
        if names.iter().any(is_cause) {
            return Ok(Some(commit));
        }
    }
    Ok(None)
}
