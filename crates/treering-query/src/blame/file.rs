//! For each statement and declaration of a file, the commit that introduced it and the one that last changed it.

use std::collections::BTreeMap;
use std::time::{SystemTime, UNIX_EPOCH};

use serde::Serialize;
use treering_change::{Commit, FileChange};
use treering_dag::{Old, View};
use treering_db::{CommitId, DbError, Result};
use utoipa::ToSchema;

use super::edited::Edited;
use super::parts::{Blamed, blamed};
use super::steps::{IgnoreRevs, Steps};
use super::trace::{Goal, UNCOMMITTED, trace, trace_edited};
use crate::Queries;
use crate::queries::subject_of;

/// One statement, declaration or entry of a long literal, or one line of plain text.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct BlamedPart {
    /// Its first line, from 1.
    pub line: u32,
    /// Its last line.
    pub end_line: u32,
    /// The grammar's name for it.
    pub kind: String,
    /// The commit that brought it in.
    pub introduced: String,
    /// The last commit that changed any code in it. Comments and layout do not count.
    pub changed: String,
    /// The last that changed its own code, such as a condition or a signature.
    pub own_changed: String,
    /// Whether it is older than the stored history. Then the earliest commit that is known to have it stands in.
    pub boundary: bool,
    /// Its first byte.
    pub start: u32,
    /// The byte after its last.
    pub end: u32,
}

/// One line, with the commits of the part or comment that it belongs to. A blank line has none.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct BlamedLine {
    /// Without its line end.
    pub text: String,
    /// The commit that brought that part in.
    pub introduced: Option<String>,
    /// The last that changed its own code.
    pub changed: Option<String>,
}

/// A commit that a blame names.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct BlameCommit {
    /// Who wrote it.
    pub author_name: String,
    /// When, in Unix seconds.
    pub author_time: i64,
    /// The first line of its message.
    pub subject: String,
}

/// The blame of one file.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Blame {
    /// The file.
    pub path: String,
    /// The commit at which it was read.
    pub sha: String,
    /// Its statements and declarations, outer ones first.
    pub parts: Vec<BlamedPart>,
    /// Its lines.
    pub lines: Vec<BlamedLine>,
    /// The commits that they name, by id.
    pub commits: BTreeMap<String, BlameCommit>,
    /// What the answer lacks.
    pub note: Option<String>,
}

/// Gives each line to the parts that start on it, or else to the innermost around it. `age` orders commits.
fn blamed_lines<K: Ord>(text: &str, parts: &[BlamedPart], age: impl Fn(&str) -> K) -> Vec<BlamedLine> {
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    let lines = Vec::from_iter(text.split_terminator(['\n', '\r']));
    let (mut owners, mut open, mut rest) = (Vec::new(), Vec::<&BlamedPart>::new(), parts.iter().peekable());
    for number in 1..=lines.len() as u32 {
        while open.pop_if(|part| part.end_line < number).is_some() {}
        let first = open.len();
        open.extend(std::iter::from_fn(|| rest.next_if(|part| part.line <= number)));
        // A comment at the end of a line does not speak for it.
        let is_trailing = |part: &&&BlamedPart| {
            part.kind.contains("comment")
                && first > 0
                && !lines[number as usize - 1].trim_start().starts_with(['/', '#', '-'])
        };
        let outermost = open[first..].iter().find(|part| !is_trailing(part)).or(open[..first].last()).copied();
        // As in `} else if (…) {`, a line may hold the own code of several.
        let code = open[first..].iter().copied().filter(|part| !part.kind.contains("comment"));
        owners.push(outermost.zip(code.chain(outermost).max_by_key(|part| age(&part.own_changed))));
    }
    let line = |(text, owner): (&str, Option<(&BlamedPart, &BlamedPart)>)| {
        let owner = owner.filter(|_| !text.trim().is_empty());
        // A lone bracket came with its part.
        let is_code = text.contains(char::is_alphanumeric);
        let changed =
            owner.map(
                |(part, latest)| {
                    if is_code || part.line == part.end_line { &latest.own_changed } else { &part.introduced }
                },
            );
        BlamedLine {
            text: text.into(),
            introduced: owner.map(|(part, _)| part.introduced.clone()),
            changed: changed.cloned(),
        }
    };
    lines.into_iter().zip(owners).map(line).collect()
}

impl Queries {
    /// The blame of a file at the revision `at`, by default `HEAD`. The end of its path is enough.
    pub fn blame(&self, path: &str, at: Option<&str>, repo: Option<&str>, ignore: &IgnoreRevs) -> Result<Blame> {
        self.transaction(|| {
            let mut notes = Vec::new();
            let commit = self.resolve_or_latest(at, repo, &mut notes)?;
            let steps = Steps::new(self, commit.repo, ignore)?;
            let path = self.full_path(&steps.nodes, commit, path)?;
            self.blame_at(&steps, commit, path, None, notes)
        })
    }

    /// The same for a file of the work tree. What it has beyond `at` gets a commit id of zeros.
    pub fn blame_edited(
        &self,
        file: &Edited,
        at: Option<&str>,
        repo: Option<&str>,
        ignore: &IgnoreRevs,
    ) -> Result<Blame> {
        self.transaction(|| {
            let mut notes = Vec::new();
            let commit = self.resolve_or_latest(at, repo, &mut notes)?;
            let steps = Steps::new(self, commit.repo, ignore)?;
            self.blame_at(&steps, commit, file.path.clone(), file.change(&steps, commit)?, notes)
        })
    }

    /// What git's blame shows for the work tree, as the child of a commit.
    fn uncommitted(&self, commit: CommitId) -> Result<Commit> {
        let parent = self.commit(commit)?;
        let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs() as i64);
        Ok(Commit {
            sha: "0".repeat(parent.sha.len()),
            parents: Vec::new(),
            author_name: "Not Committed Yet".into(),
            author_time: now,
            commit_time: i64::MAX,
            message: String::new(),
            ..parent
        })
    }

    fn blame_at(
        &self,
        steps: &Steps<'_>,
        commit: CommitId,
        path: String,
        edit: Option<FileChange>,
        mut notes: Vec<String>,
    ) -> Result<Blame> {
        let dag = &steps.nodes.dag;
        let version = match edit.as_ref().and_then(|edit| edit.new.clone()) {
            Some(version) => version,
            None => steps.read(&path, &steps.nodes.blob_at(self, commit, &path)?.unwrap_or_default())?,
        };
        let source = version.source.ok_or_else(|| {
            DbError::Lookup(format!("the text of {path} is not stored: it is binary or too large, no mined commit changed it, or mining left it out"))
        })?;
        let (view, offsets) = (View::<Old>::new(dag, source.root), source.offsets(dag));
        let places = blamed(&view);
        let nodes = Vec::from_iter(places.iter().map(|part| part.place.0));
        let traces = match &edit {
            Some(edit) => trace_edited(steps, commit.id, edit, &nodes)?,
            None => trace(steps, Some(commit.id), &version, &nodes, Goal::Life)?,
        };
        let mut commits = BTreeMap::new();
        for id in
            traces.iter().flat_map(|own| [own.introduced, own.changed, own.own_changed]).flatten().chain([commit.id])
        {
            if let std::collections::btree_map::Entry::Vacant(entry) = commits.entry(id) {
                entry.insert(if id == UNCOMMITTED {
                    self.uncommitted(commit)
                } else {
                    self.commit(CommitId { id, ..commit })
                }?);
            }
        }
        let mut changed = Vec::from_iter(traces.iter().map(|own| own.changed.or(own.introduced).unwrap_or(commit.id)));
        // A merge that only joins two branches' work on one part did not change it: the later of those did.
        for (at, &Blamed { place, .. }) in places.iter().enumerate().rev() {
            if commits[&changed[at]].parents.len() > 1 && traces[at].own_changed != Some(changed[at]) {
                let inside = (at + 1..places.len()).take_while(|&inner| view.contains(place, places[inner].place));
                let latest = inside
                    .filter(|&inner| places[inner].is_part)
                    .map(|inner| changed[inner])
                    .chain(traces[at].own_changed);
                changed[at] = latest.max_by_key(|id| (commits[id].commit_time, *id)).unwrap_or(changed[at]);
            }
        }
        let part = |(at, &Blamed { place, line, .. }): (usize, &Blamed<Old>)| {
            let (own, node, text) = (traces[at], view.node(place), view.text_range(place));
            let sha = |id: Option<i64>| commits[&id.or(own.introduced).unwrap_or(commit.id)].sha.clone();
            let is_open = node.child_count() > 0 && node.gaps().last().is_some_and(|gap| gap.ends_with(b"\n"));
            BlamedPart {
                line,
                end_line: view.line(place) + node.line_breaks() - u32::from(is_open),
                kind: node.info().name.to_string(),
                introduced: sha(own.introduced),
                changed: sha(Some(changed[at])),
                own_changed: sha(own.own_changed),
                boundary: own.is_cut_short,
                start: offsets.stored(text.start),
                end: offsets.stored(text.end),
            }
        };
        let all: Vec<_> = places.iter().enumerate().map(part).collect();
        if all.iter().any(|part| part.boundary) {
            notes.push("some of its code is older than the mined commits, and has the earliest of those".into());
        }
        let about = |own: &Commit| {
            let subject = subject_of(&own.message);
            (
                own.sha.clone(),
                BlameCommit { author_name: own.author_name.clone(), author_time: own.author_time, subject },
            )
        };
        let ages = BTreeMap::from_iter(commits.iter().map(|(id, own)| (&*own.sha, (own.commit_time, *id))));
        Ok(Blame {
            sha: commits[&commit.id].sha.clone(),
            lines: blamed_lines(&source.text(dag), &all, |sha| ages[sha]),
            parts: all.into_iter().zip(places).filter_map(|(part, blamed)| blamed.is_part.then_some(part)).collect(),
            commits: commits.values().map(about).collect(),
            note: Some(notes.join("; ")).filter(|note| !note.is_empty()),
            path,
        })
    }
}
