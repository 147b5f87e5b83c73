//! Searches by the shape of code: at one commit, through history, for edits, and as a count over time.
//!
//! Each starts with one pass over a repository's stored nodes. After it, a file's matches are a look-up. Only a search
//! at one commit fetches its files instead, if they are few or the history is long.

mod changes;
mod commits;
mod files;
mod options;
mod question;
mod rows;
mod tied;
mod wanted;

use std::time::Instant;

use hashbrown::HashSet;
use treering_dag::EntryDiff;
use treering_db::{DbError, NodeCache, Repo, RepoRecords, Result, RevRange};
use treering_search::{Found, Limits, Stop};
use treering_syntax::PathFilter;

use crate::Queries;
use crate::queries::subject_of;
use crate::references::Tie;
use commits::{Commit, Commits};
use files::Files;
pub use options::SearchOptions;
use question::Question;
pub(crate) use question::stopped;
pub use rows::{CodeMatch, MatchChange, MatchCount, MatchEdit, Searched};

/// The most records that a search of all files at one commit passes over.
const SCANNED: u32 = 3_000_000;

/// The searches of one database, with their options and bounds.
pub struct Search<'a> {
    db: &'a Queries,
    options: &'a SearchOptions,
    limits: Limits,
}

/// How much of each repository a search reads.
#[derive(Clone, Copy, Default)]
struct Extent<'a> {
    /// The most rows.
    limit: Option<usize>,
    /// The revision at which names are bound.
    tip: Option<&'a str>,
    /// Whether only that revision's files are wanted.
    is_at_tip: bool,
}

impl Queries {
    /// Searches that may take any time and memory.
    pub fn search<'a>(&'a self, options: &'a SearchOptions) -> Search<'a> {
        Search {
            db: self,
            options,
            limits: Limits { max_work: options.max_work, cancel: self.patience.cancel.clone(), ..Limits::default() },
        }
    }
}

impl Search<'_> {
    /// The same within a service's limits. The options may then lower the work budget, and not raise it.
    #[must_use]
    pub fn bounded(self, deadline: Instant, bytes: usize) -> Self {
        let max_work = self.limits.max_work.min(Limits::default().max_work);
        Self { limits: Limits { max_work, deadline: Some(deadline), bytes, ..self.limits }, ..self }
    }

    /// The matches at one commit, by path and position. Nested ones are listed too, after those around them.
    pub fn at(&self, pattern: &str, revision: &str) -> Result<Searched<CodeMatch>> {
        let SearchOptions { rev, since, until, first_parent, .. } = self.options;
        if rev.is_some() || since.or(*until).is_some() || *first_parent {
            return Err(DbError::Search("a search at one commit takes no range and no dates".into()));
        }
        let commit = |repo: &Repo, _: &mut _| self.db.resolve(revision, Some(&repo.name));
        let extent = Extent { limit: self.options.limit, tip: Some(revision), is_at_tip: true };
        self.each_repo(&[pattern], extent, commit, |files, commit, found| {
            let entries = files.entries(commit)?;
            // A former path may be the end of a present one.
            let is_met = |path: &String| {
                let filter = PathFilter::new(std::slice::from_ref(path), &[]);
                entries.iter().any(|entry| filter.keeps(&entry.path))
            };
            let mut paths = Vec::new();
            for given in &self.options.paths {
                let present = [given.clone(), format!("*/{given}")].into_iter().find(is_met);
                let is_former = present.is_none() && files.question.met.contains(given);
                found.notes.extend(
                    is_former.then(|| format!("only other commits of {} have the path `{given}`", files.repo.name)),
                );
                paths.push(present.unwrap_or_else(|| given.clone()));
            }
            files.keep_only(PathFilter::new(&paths, &self.options.exclude));
            let all = files.changed(entries)?;
            let (mut listed, most) =
                (Vec::new(), self.options.limit.filter(|_| files.ties.is_empty() && self.options.tests.is_none()));
            for (at, file) in all.iter().enumerate() {
                let Some(hit) = file.hits(0)[1].filter(|_| most.is_none_or(|most| listed.len() <= most)) else {
                    continue;
                };
                listed.extend(files.indexes[0].list(&mut files.matcher, at, hit).map_err(stopped)?);
                files.matcher.check(listed.len() * size_of::<Found>()).map_err(stopped)?;
            }
            files.sides = [None, Some(commit.id)];
            let listed = files.tied(&all, 1, listed)?;
            found.rows.extend(files.rows(0, &all, 1, &listed)?);
            Ok(())
        })
    }

    /// The commits that added or removed a match, newest first.
    pub fn history(&self, pattern: &str) -> Result<Searched<MatchChange>> {
        self.each_commit(&[pattern], |files, commit, against, found| {
            let [removed, added] = files.removed_and_added(against)?;
            if removed.len() + added.len() > 0 {
                let (repo, sha, commit_time) = (files.repo.name.clone(), commit.sha.clone(), commit.time);
                let (author_name, subject) = self.author_and_subject(commit)?;
                found.rows.push(MatchChange { repo, sha, commit_time, author_name, subject, added, removed });
            }
            Ok(())
        })
    }

    /// The edits that turned a match of `from` into one of `to`, newest first.
    pub fn edits(&self, from: &str, to: &str) -> Result<Searched<MatchEdit>> {
        self.each_commit(&[from, to], |files, commit, against, found| {
            let mut is_coarse = false;
            for [old, new] in files.edits(against, &mut is_coarse)? {
                let (repo, sha, commit_time) = (files.repo.name.clone(), commit.sha.clone(), commit.time);
                let (author_name, subject) = self.author_and_subject(commit)?;
                found.rows.push(MatchEdit { repo, sha, commit_time, author_name, subject, old, new });
            }
            if is_coarse {
                found.notes.push(format!("the diff of {:.10} met its budget, so it may have more edits", commit.sha));
            }
            Ok(())
        })
    }

    /// The number of matches at each commit of the main line, oldest first.
    pub fn timeline(&self, pattern: &str) -> Result<Searched<MatchCount>> {
        if !self.options.denotes.is_empty() {
            return Err(DbError::Search("a timeline cannot tie a hole to a declaration; ask at one commit, or for the commits that changed a match".into()));
        }
        let choose = |repo: &Repo, notes: &mut _| self.choice(repo, true, notes);
        self.each_repo(&[pattern], Extent::default(), choose, |files, choice, found| {
            let commits = Commits::load(self.db, files.repo.id)?;
            let (mut previous, mut count) = (None, 0);
            for commit in choice.among(&commits, self.options).into_iter().rev() {
                if commit.root.is_none() {
                    found.notes.push(format!("{:.10} has no count: part of its tree was missing", commit.sha));
                    continue;
                }
                for file in files.changed(files.records.table.changed_entries([previous, commit.root])?)? {
                    count = count + files.count(&file, 1)? - files.count(&file, 0)?;
                }
                previous = commit.root;
                let (repo, sha) = (files.repo.name.clone(), commit.sha.clone());
                found.rows.push(MatchCount { repo, sha, commit_time: commit.time, count });
            }
            Ok(())
        })
    }

    /// One row more than the limit shows that some are left out.
    fn is_full<T>(&self, found: &Searched<T>) -> bool {
        self.options.limit.is_some_and(|limit| found.rows.len() > limit)
    }

    fn author_and_subject(&self, commit: &Commit) -> Result<(String, String)> {
        let sql = "SELECT a.name, c.message FROM _commits c JOIN _people a ON a.id = c.author_id WHERE c.id = ?1";
        let read = |row: &rusqlite::Row<'_>| Ok((row.get(0)?, subject_of(row.get_ref(1)?.as_str()?)));
        Ok(self.db.first(sql, [commit.id], read)?.unwrap_or_default())
    }

    fn choice(&self, repo: &Repo, main_line: bool, notes: &mut Vec<String>) -> Result<Choice> {
        let (name, range) = (Some(&*repo.name), self.options.rev.as_deref().map(RevRange::parse));
        let in_range = range.map(|range| self.db.commits_in(range, name)).transpose()?;
        let end = range.and_then(RevRange::end);
        let tip = main_line.then(|| self.db.resolve_or_latest(end, name, notes)).transpose()?;
        Ok(Choice {
            tip: tip.map(|tip| tip.id),
            in_range: in_range.map(|commits| commits.iter().map(|commit| commit.id).collect()),
        })
    }

    /// Calls `visit` with each wanted commit, and its changed files against each parent.
    fn each_commit<T>(
        &self,
        patterns: &[&str],
        mut visit: impl FnMut(&mut Files<'_>, &Commit, Vec<Vec<EntryDiff>>, &mut Searched<T>) -> Result<()>,
    ) -> Result<Searched<T>> {
        let first_parent = self.options.first_parent;
        let choose = |repo: &Repo, notes: &mut _| self.choice(repo, first_parent, notes);
        self.each_repo(
            patterns,
            Extent {
                limit: self.options.limit,
                tip: self.options.rev.as_deref().map(RevRange::parse).and_then(RevRange::end),
                is_at_tip: false,
            },
            choose,
            |files, choice, found| {
                let commits = Commits::load(self.db, files.repo.id)?;
                for commit in choice.among(&commits, self.options) {
                    if self.is_full(found) {
                        break;
                    }
                    let against = commits.changes(self.db, &files.records.table, commit, first_parent)?;
                    files.sides = [commits.first_parent(commit).map(|parent| parent.id), Some(commit.id)];
                    visit(files, commit, against, found)?;
                }
                Ok(())
            },
        )
    }

    /// Scans one repository at a time, so that memory follows the largest. `choose` finds the commits in each, and
    /// need not succeed in all. A declaration's name means what it does at `tip`.
    fn each_repo<C, T>(
        &self,
        patterns: &[&str],
        Extent { limit, tip, is_at_tip }: Extent<'_>,
        choose: impl Fn(&Repo, &mut Vec<String>) -> Result<C>,
        mut visit: impl FnMut(&mut Files<'_>, C, &mut Searched<T>) -> Result<()>,
    ) -> Result<Searched<T>> {
        self.db.transaction(|| {
            let question = Question::new(self.db, patterns, self.options)?;
            let mut found = Searched {
                rows: Vec::new(),
                truncated: false,
                notes: question.notes.clone(),
                reading: question.reading.clone(),
            };
            let (mut limits, mut failures) = (self.limits.clone(), Vec::new());
            let repos = self.db.repos_named(self.options.repo.as_deref())?;
            for repo in &repos {
                let chosen = match choose(repo, &mut found.notes) {
                    Err(DbError::Lookup(cause)) => {
                        found.notes.push(format!("{} was not searched: {cause}", repo.name));
                        failures.push(cause);
                        continue;
                    }
                    chosen => chosen?,
                };
                // These nodes are the search's own, since its limit counts them.
                let nodes = NodeCache::default().nodes(repo.id);
                let few = if self.options.paths.is_empty() { SCANNED } else { SCANNED / 10 };
                let fetches = is_at_tip && RepoRecords::count(self.db, repo.id)? > few;
                let records = match fetches {
                    true => RepoRecords::unloaded(self.db, repo.id)?,
                    false => {
                        RepoRecords::load(self.db, repo.id, &nodes.dag, limits.bytes)?.ok_or(stopped(Stop::Memory))?
                    }
                };
                let stored = (&records, fetches.then_some(&*nodes), &*nodes.dag);
                let mut files = Files::scan(self.db, repo, stored, &question, self.options, limits.clone())?;
                for (name, target) in &self.options.denotes {
                    let commit = self.db.resolve_or_latest(tip, Some(&repo.name), &mut found.notes)?;
                    files
                        .ties
                        .push((name.trim_start_matches('$'), Tie::new(self.db, target, commit, &mut found.notes)?));
                }
                visit(&mut files, chosen, &mut found)?;
                found.notes.extend(
                    files.has_unbound.then(|| "some uses of that name could not be bound, and were left out".into()),
                );
                limits.bytes = limits.bytes.saturating_sub(files.matcher.answer_bytes());
                found.notes.extend(unread_note(&files));
                if let Some(limit) = limit.filter(|&limit| found.rows.len() > limit) {
                    found.rows.truncate(limit);
                    found.truncated = true;
                    break;
                }
            }
            if failures.len() == repos.len() && !repos.is_empty() {
                return Err(DbError::Lookup(failures.remove(0)));
            }
            Ok(found)
        })
    }
}

/// The commits of one repository that the options name.
struct Choice {
    /// The end of the main line, if only that is wanted.
    tip: Option<i64>,
    in_range: Option<HashSet<i64>>,
}

impl Choice {
    /// Newest first.
    fn among<'c>(&self, commits: &'c Commits, options: &SearchOptions) -> Vec<&'c Commit> {
        let mut chosen = self.tip.map_or_else(|| commits.0.iter().collect(), |tip| commits.main_line(tip));
        chosen.retain(|commit| {
            options.has_time(commit.time) && self.in_range.as_ref().is_none_or(|range| range.contains(&commit.id))
        });
        chosen
    }
}

fn unread_note(files: &Files<'_>) -> Option<String> {
    let (first, repo) = (files.unread.first()?, &files.repo.name);
    let more = if files.unread.len() > 1 { format!(" and {} more", files.unread.len() - 1) } else { String::new() };
    Some(format!("in {repo}, versions of {first}{more} were not searched, since mining did not parse them"))
}
