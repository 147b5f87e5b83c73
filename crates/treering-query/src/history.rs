//! The life of one declaration, from the database alone.

use hashbrown::{HashMap, HashSet};
use rusqlite::Row;
use serde::Serialize;
use treering_change::DeclarationName;
use treering_code::Outline;
use treering_dag::{Old, View};
use treering_db::{CommitId, DbError, Result};
use treering_diff::{Change, Changes};

use crate::Queries;
use crate::graph::Graph;
use crate::queries::subject_of;
use crate::returns::Returns;
use crate::target::Identified;

/// One commit in a declaration's life.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct HistoryEntry {
    /// The commit.
    pub sha: String,
    /// What it did to the declaration.
    #[schema(value_type = Vec<String>)]
    pub changes: Vec<Change>,
    /// The descriptions of the refactorings that it was part of.
    pub refactorings: Vec<String>,
    /// Whether it changed nothing but the comments above the declaration.
    pub only_documentation: bool,
    /// The declaration's file after it.
    pub path: String,
    /// The declaration's name after it.
    pub name: String,
    /// The types of its parameters after it.
    pub signature: String,
    /// The declaration's first line after it.
    pub line: u32,
    /// The declaration before, or the one that it was extracted from.
    pub old: Option<DeclarationName>,
    /// The declaration's identity, as in `declaration_changes`.
    pub declaration: String,
    /// The repository.
    pub repo: String,
    /// Who wrote the commit.
    pub author_name: String,
    /// When it was committed, in Unix seconds.
    pub commit_time: i64,
    /// The first line of its message.
    pub subject: String,
    /// If it added the declaration again, the commit that had removed it.
    pub restores: Option<String>,
    /// In the newest entry, what the list lacks or how the declaration was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
    /// The declaration after, or the one that it was inlined into.
    #[serde(skip)]
    pub new: Option<DeclarationName>,
}

impl HistoryEntry {
    /// Whether it was extracted from a namesake elsewhere, which now passes its calls on.
    fn left_forwarder(&self) -> bool {
        let own_name = |name: &str| name.rsplit('.').next().map(String::from);
        self.changes.contains(&Change::Extracted)
            && self
                .old
                .as_ref()
                .is_some_and(|old| (own_name(&old.name), &old.signature) == (own_name(&self.name), &self.signature))
    }
}

/// An entry with the rows that lead on from it.
struct Step {
    entry: HistoryEntry,
    commit: i64,
    old_blob: Option<String>,
    new_file: Option<i64>,
    new_start: Option<u32>,
}

fn read_name(row: &Row<'_>, at: usize) -> rusqlite::Result<Option<DeclarationName>> {
    let Some(path) = row.get(at)? else { return Ok(None) };
    Ok(Some(DeclarationName { path, name: row.get(at + 1)?, signature: row.get(at + 2)?, line: row.get(at + 3)? }))
}

impl Queries {
    /// The commits that changed a declaration, newest first.
    ///
    /// `target` is `PATH:LINE`, a name such as `Class.method`, or `PATH:name`. It is looked up at
    /// the revision `at`, by default `HEAD`, and only that revision's ancestors count.
    pub fn history(&self, target: &str, at: Option<&str>, repo: Option<&str>) -> Result<Vec<HistoryEntry>> {
        self.transaction(|| {
            let mut notes = Vec::new();
            let commit = self.resolve_or_latest(at, repo, &mut notes)?;
            let graph = Graph::load(self, commit.repo)?;
            let ancestors = graph.ancestors(commit.id);
            let Identified { key, note: how, .. } =
                self.identify(target, commit, &|| &ancestors).map_err(|error| match (error, notes.first()) {
                    (DbError::Lookup(cause), Some(note)) => DbError::Lookup(format!("{cause}\n{note}")),
                    (error, _) => error,
                })?;
            notes.extend(how);
            let entries = self.lives(key, commit.repo, &graph, ancestors)?;
            let mut entries: Vec<_> = entries.into_iter().map(|step| step.entry).collect();
            if !entries.iter().any(|entry| entry.changes.contains(&Change::Added) && entry.restores.is_none()) {
                notes.push("no mined commit added it, so its earlier history is missing".into());
            }
            if let Some(newest) = entries.first_mut().filter(|_| !notes.is_empty()) {
                newest.note = Some(notes.join("; "));
            }
            Ok(entries)
        })
    }

    /// The commits on any branch that changed the declaration with this identity, newest first.
    pub fn history_of(&self, declaration: &str, repo: Option<&str>) -> Result<Vec<HistoryEntry>> {
        let repo = self.one_repo(repo)?.id;
        let steps = self.transaction(|| {
            let graph = Graph::load(self, repo)?;
            self.lives(declaration.into(), repo, &graph, graph.all())
        })?;
        if steps.is_empty() {
            return Err(DbError::Lookup(format!("no stored declaration has the identity `{declaration}`")));
        }
        Ok(steps.into_iter().map(|step| step.entry).collect())
    }

    /// The steps of a life, newest first, and then those of the lives that it goes on from: as a copy, or by
    /// coming back. Only the `ancestors` count, in the order of their times.
    fn lives(&self, mut key: String, repo: i64, graph: &Graph, mut ancestors: HashMap<i64, i64>) -> Result<Vec<Step>> {
        let (mut all, mut seen) = (Vec::<Step>::new(), HashSet::new());
        while seen.insert(key.clone()) {
            let mut steps = self.life(&key, repo)?;
            steps.retain(|step| ancestors.contains_key(&step.commit));
            steps.sort_by_key(|step| std::cmp::Reverse((ancestors[&step.commit], step.entry.sha.clone())));
            // The last commit of the life before, and that life.
            let mut before = None;
            for step in steps.iter_mut().filter(|step| step.entry.changes.contains(&Change::Added)) {
                let returns = step
                    .new_file
                    .map(|file| Returns::default().in_file(self, CommitId { id: step.commit, repo }, file))
                    .transpose()?;
                before = returns
                    .into_iter()
                    .flatten()
                    .find(|one| Some(one.bytes.start) == step.new_start)
                    .map(|one| (one.removed_by, one.declaration));
                step.entry.restores = before
                    .as_ref()
                    .map(|&(id, _)| self.commit(CommitId { id, repo }))
                    .transpose()?
                    .map(|commit| commit.sha);
            }
            let is_copy = steps.iter().all(|step| !step.entry.changes.contains(&Change::Added));
            if let Some(first) = steps.last().filter(|first| is_copy || first.entry.left_forwarder()) {
                before = graph.parents(first.commit).next().zip(self.former_identity(first, repo)?);
            }
            all.extend(steps);
            let Some((last, former)) = before else { break };
            (key, ancestors) = (former, graph.ancestors(last));
        }
        Ok(all)
    }

    /// The identity of a step's old side.
    fn former_identity(&self, step: &Step, repo: i64) -> Result<Option<String>> {
        let Some((old, blob)) = step.entry.old.as_ref().zip(step.old_blob.as_ref()) else { return Ok(None) };
        let reading = self.reading_of(CommitId { id: step.commit, repo })?;
        let Some((stored, ids)) = self.outlined(repo, reading, &old.path, blob)? else { return Ok(None) };
        let nodes = self.nodes(repo);
        let view = View::<Old>::new(&nodes.dag, nodes.stored(self, &stored)?.root);
        let outline = Outline::new(&view);
        let index = (0..outline.all.len()).find(|&index| old.is_at(&outline, index));
        self.declaration_key(index.and_then(|index| ids.get(index).copied()))
    }

    /// Every commit that changed the declaration with this key, on any branch.
    fn life(&self, key: &str, repo: i64) -> Result<Vec<Step>> {
        let sql = "SELECT c.id, c.sha, x.changes, r.name, a.name, c.commit_time, c.message,
                          op.path, om.name, om.signature, x.old_line, np.path, nm.name, nm.signature, x.new_line,
                          (SELECT group_concat(f.type || ' ' || f.detail, char(10)) FROM _refactorings f
                           WHERE f.commit_id = c.id AND (
                               (f.new_file, f.new_start) = (x.new_file, x.new_start) AND x.changes & 32 = 0
                               OR (f.old_file, f.old_start) = (x.old_file, x.old_start) AND x.changes & 16 = 0
                               OR f.new_file = x.new_file AND f.new_start BETWEEN x.new_start AND x.new_end
                                  AND nm.kind <> 'type' AND x.changes & 32 = 0)),
                          (SELECT old_blob FROM _files WHERE id = x.old_file), x.new_file, x.new_start
                   FROM _declarations d
                   JOIN _declaration_changes x ON x.declaration_id = d.id
                   JOIN _commits c ON c.id = x.commit_id JOIN _people a ON a.id = c.author_id JOIN _repos r ON r.id = c.repo_id
                   LEFT JOIN _names om ON om.id = x.old_name LEFT JOIN _paths op ON op.id = om.path_id
                   LEFT JOIN _names nm ON nm.id = x.new_name LEFT JOIN _paths np ON np.id = nm.path_id
                   WHERE d.key = ?1 AND d.repo_id = ?2 ORDER BY c.id, x.id";
        let mut entries: Vec<Step> = self.all(sql, (key, repo), |row| {
            let (old, new) = (read_name(row, 7)?, read_name(row, 11)?);
            let DeclarationName { path, name, signature, line, .. } =
                new.clone().or(old.clone()).ok_or(rusqlite::Error::InvalidColumnIndex(7))?;
            let subject = subject_of(row.get_ref(6)?.as_str()?);
            let (sha, changes, declaration) = (row.get(1)?, Changes(row.get(2)?), key.into());
            let (changes, only_documentation) = (changes.list(), changes.is_only_documentation());
            let (repo, author_name, commit_time) = (row.get(3)?, row.get(4)?, row.get(5)?);
            Ok(Step {
                commit: row.get(0)?,
                old_blob: row.get(16)?,
                new_file: row.get(17)?,
                new_start: row.get(18)?,
                entry: HistoryEntry {
                    sha,
                    changes,
                    refactorings: row
                        .get::<_, Option<String>>(15)?
                        .iter()
                        .flat_map(|all| all.lines())
                        .map(Into::into)
                        .collect(),
                    only_documentation,
                    path,
                    name,
                    signature,
                    line,
                    old,
                    declaration,
                    repo,
                    author_name,
                    commit_time,
                    subject,
                    restores: None,
                    note: None,
                    new,
                },
            })
        })?;
        // An extraction, or a merge of two declarations, gives one commit several rows.
        entries.dedup_by(|step, first_step| {
            let (id, first_id, later, first) = (step.commit, first_step.commit, &mut step.entry, &mut first_step.entry);
            if id == first_id {
                first_step.old_blob = first_step.old_blob.take().or(step.old_blob.take());
                let more: Vec<_> = later.changes.iter().filter(|change| !first.changes.contains(change)).collect();
                first.changes.extend(more);
                later.refactorings.retain(|own| !first.refactorings.contains(own));
                first.refactorings.append(&mut later.refactorings);
                first.only_documentation &= later.only_documentation;
                first.old = first.old.take().or(later.old.take());
            }
            id == first_id
        });
        Ok(entries)
    }
}
