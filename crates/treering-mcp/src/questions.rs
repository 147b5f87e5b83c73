//! The tools that ask the clone's database.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::time::Duration;

use anyhow::{Result, ensure};
use schemars::JsonSchema;
use serde::Deserialize;
use treering_change::Users;
use treering_query::{CodeMatch, Notes, SearchOptions, Searched, Value};
use treering_report::{Report, TextOptions};
use treering_workspace::{Choice, Workspace};

use crate::tool::{Call, Tool, brief, commit_line, inside};

/// The most rows of a search or a query.
const ROWS: usize = 2000;

/// A target whose path, if it has one, is in the clone.
fn target_inside(target: &str) -> Result<String> {
    match target.rsplit_once(':').filter(|(path, _)| path.contains(['/', '\\'])) {
        Some((path, rest)) => Ok(format!("{}:{rest}", inside(path)?)),
        None => Ok(target.into()),
    }
}

fn or_else(answer: String, none: &str) -> String {
    if answer.is_empty() { none.into() } else { answer }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct History {
    /// A function, type or field: `Cart.total`, `src/cart.py:total`, or `src/cart.py:42` with a line of the work tree.
    /// A name that is gone works too.
    target: String,
    /// Look it up at this revision, and count only the commits up to there. By default, HEAD.
    at: Option<String>,
    /// Add each commit's diff of just this declaration.
    #[serde(default)]
    diffs: bool,
}

impl Tool for History {
    const NAME: &str = "history";
    const DESCRIPTION: &str = "The commits that changed one function, type or field, newest first, and how each did. It follows \
        renames, moves between files and extraction, and passes over reformatting. Use it to learn why code is as it is.";

    fn answer(self, call: &Call) -> Result<String> {
        let (target, workspace) = (target_inside(&self.target)?, call.current(self.at.as_deref())?);
        let (db, at) = (workspace.db()?, workspace.nearest(self.at.as_deref())?);
        let entries = db.history(&workspace.target(&target, self.at.as_deref(), &at)?, at.revision.as_deref(), None)?;
        call.notes(entries.iter().flat_map(|entry| &entry.note));
        let mut out =
            entries.first().map_or(String::new(), |last| format!("{}{} in {}\n", last.name, last.signature, last.path));
        for entry in &entries {
            let changes = Vec::from_iter(entry.changes.iter().map(|change| change.name())).join(", ");
            writeln!(
                out,
                "{} [{changes}]",
                commit_line(&entry.sha, entry.commit_time, &entry.author_name, &entry.subject)
            )?;
            if let Some(old) = entry.old.as_ref().filter(|old| (&old.name, &old.path) != (&entry.name, &entry.path)) {
                writeln!(out, "  from {old} in {}", old.path)?;
            }
            if self.diffs {
                let (commit, mut text) = (Report::from(db.show(&entry.sha, None, None)?), Vec::new());
                commit
                    .focused(entry.old.clone(), entry.new.clone())
                    .write_text(&mut text, TextOptions { context: 1, ..TextOptions::default() })?;
                out += &String::from_utf8_lossy(&text);
            }
        }
        Ok(or_else(out, "No commit changed it."))
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Blame {
    /// The file, from the top of the clone. The end of its path is enough.
    path: String,
    /// The first line, from 1.
    start_line: Option<usize>,
    /// The last line.
    end_line: Option<usize>,
    /// Read the file at this revision. By default, in the work tree.
    at: Option<String>,
    /// Name the commit that first brought each statement in, and not the one that last changed it.
    #[serde(default)]
    introduced: bool,
}

impl Tool for Blame {
    const NAME: &str = "blame";
    const DESCRIPTION: &str = "The commit that last changed each statement of a file. Unlike git blame it sees through reformatting, \
        moves and extraction. Each row has a range of lines, their commit and the first of them.";

    fn answer(self, call: &Call) -> Result<String> {
        let path = inside(&self.path)?;
        let blame = call.current(self.at.as_deref())?.blame(&path, self.at.as_deref(), false)?;
        let wanted = self.start_line.unwrap_or(1)..=self.end_line.unwrap_or(usize::MAX);
        ensure!(*wanted.start() <= blame.lines.len().max(1), "{} has only {} lines", blame.path, blame.lines.len());
        ensure!(!wanted.is_empty(), "end_line lies before start_line");
        let lines = (1..).zip(&blame.lines).filter(|(number, _)| wanted.contains(number));
        let lines = Vec::from_iter(lines.filter_map(|(number, line)| {
            Some((number, if self.introduced { &line.introduced } else { &line.changed }.as_ref()?, &line.text))
        }));
        let (mut out, mut told) = (format!("{}\n", blame.path), BTreeSet::new());
        for run in lines.chunk_by(|a, b| a.1 == b.1) {
            let ((first, sha, text), (last, ..)) = (run[0], run[run.len() - 1]);
            let (commit, span) =
                (&blame.commits[sha], if last > first { format!("{first}-{last}") } else { first.to_string() });
            if sha.bytes().all(|digit| digit == b'0') {
                writeln!(out, "{span} uncommitted | {}", brief(text))?;
                continue;
            }
            writeln!(out, "{span} {sha:.10} | {}", brief(text))?;
            if told.insert(sha) {
                writeln!(out, "  = {}", commit_line(sha, commit.author_time, &commit.author_name, &commit.subject))?;
            }
        }
        Ok(out)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Origins {
    /// The commit that fixes something. By default, HEAD.
    rev: Option<String>,
}

impl Tool for Origins {
    const NAME: &str = "origins";
    const DESCRIPTION: &str = "The commits that probably brought in the bug that a commit fixes, likeliest first, each with the line \
        that points to it. About two in three are right, so read them with `changes`.";

    fn answer(self, call: &Call) -> Result<String> {
        let workspace = call.current(self.rev.as_deref())?;
        let (db, fix, mut out) =
            (workspace.db()?, workspace.exact(self.rev.as_deref().unwrap_or("HEAD"))?, String::new());
        for own in db.transaction(|| db.origins_of(fix, &workspace.ignore_revs(false)))? {
            let commit = commit_line(&own.sha, own.commit_time, &own.author_name, &own.subject);
            writeln!(out, "{commit} [{:.0}%, {}:{}]", 100.0 * own.score, own.path, own.line)?;
        }
        Ok(or_else(out, "No origin: it changed no earlier code, beyond layout, comments and names."))
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Uses {
    /// A function, type, field or variable: `Cart.total`, `src/cart.py:total`, or `src/cart.py:42` with a line of the work tree.
    target: String,
    /// Look at this revision. By default, HEAD; uses that are not committed are not seen.
    at: Option<String>,
    /// List the commits in which each user began or ceased to use it.
    #[serde(default)]
    history: bool,
}

impl Tool for Uses {
    const NAME: &str = "uses";
    const DESCRIPTION: &str = "The code that calls, reads, writes, imports or inherits one declaration. Names are bound by scopes, \
        imports and types, so namesakes are left out, unlike with grep. Use it before changing or removing something.";

    fn answer(self, call: &Call) -> Result<String> {
        let (target, workspace) = (target_inside(&self.target)?, call.current(self.at.as_deref())?);
        let (db, at, mut out) = (workspace.db()?, workspace.nearest(self.at.as_deref())?, String::new());
        let (target, revision) = (workspace.target(&target, self.at.as_deref(), &at)?, at.revision.as_deref());
        let user = |own: &treering_query::Use| own.declaration_name.clone().unwrap_or(Users::TOP_LEVEL.into());
        if self.history {
            let found = db.uses_history(&target, revision, None, None)?;
            call.notes(&found.notes);
            for commit in found.rows.chunk_by(|a, b| a.sha == b.sha) {
                writeln!(
                    out,
                    "{}",
                    commit_line(&commit[0].sha, commit[0].commit_time, &commit[0].author_name, &commit[0].subject)
                )?;
                commit.iter().try_for_each(|own| {
                    writeln!(out, "  {} {} {}:{}", own.change, user(&own.first), own.first.path, own.first.line)
                })?;
            }
            return Ok(or_else(out, "No commit began or ceased to use it."));
        }
        let found = db.uses(&target, revision, None)?;
        call.notes(&found.notes);
        writeln!(out, "Uses of {} in {}: {}", found.target_name, found.target_path, found.rows.len())?;
        for file in found.rows.chunk_by(|a, b| a.path == b.path) {
            writeln!(out, "{}", file[0].path)?;
            for own in file {
                let doubt = if own.certainty == "certain" { "" } else { " (likely)" };
                writeln!(out, "  {} {}{doubt} in {} | {}", own.line, own.relation, user(own), brief(&own.text))?;
            }
        }
        Ok(out)
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Search {
    /// Code with holes, as in ast-grep: `$A` takes one subtree, `$$$` any number. For example `$A.size() == 0` or `except $E:`.
    pattern: String,
    /// Search the code of this revision, or with `history` the commits up to it. By default, HEAD.
    at: Option<String>,
    /// List the commits that added or removed a match, and not the matches.
    #[serde(default)]
    history: bool,
    /// List the commits that turned a match into one of this second pattern.
    to: Option<String>,
    /// Only this language, such as `python` or `typescript`.
    lang: Option<String>,
    /// Only these files or folders, from the top of the clone.
    #[serde(default)]
    paths: Vec<String>,
}

/// The rows of a search, whose notes are told.
fn told<T>(found: Searched<T>, call: &Call) -> Vec<T> {
    let cut = found.truncated.then(|| format!("only the first {ROWS} are listed; narrow the pattern or the paths"));
    let reading = found.rows.is_empty().then(|| format!("the pattern was read as {}", found.reading));
    call.notes(found.notes.iter().chain(&cut).chain(&reading));
    found.rows
}

impl Tool for Search {
    const NAME: &str = "search";
    const DESCRIPTION: &str = "Finds committed code by its shape, whatever its layout and comments: the matches at a revision, the \
        commits that added or removed one, or those that turned one pattern into another.";

    fn answer(self, call: &Call) -> Result<String> {
        let paths = self.paths.iter().map(|path| inside(path)).collect::<Result<Vec<_>>>()?;
        let workspace = call.current(self.at.as_deref())?;
        let (end, is_history) = (workspace.nearest(self.at.as_deref())?.revision, self.history || self.to.is_some());
        let options = SearchOptions {
            languages: Vec::from_iter(self.lang),
            rev: end.clone().filter(|_| is_history),
            paths: paths.iter().map(|path| workspace.rooted(path)).collect(),
            limit: Some(ROWS),
            ..SearchOptions::default()
        };
        let (search, mut out) = (workspace.db()?.search(&options), String::new());
        let code = |own: &CodeMatch| format!("{}:{} | {}", own.path, own.line, brief(&own.text));
        if let Some(to) = &self.to {
            for own in told(search.edits(&self.pattern, to)?, call) {
                let commit = commit_line(&own.sha, own.commit_time, &own.author_name, &own.subject);
                writeln!(out, "{commit}\n  - {}\n  + {}", code(&own.old), code(&own.new))?;
            }
        } else if self.history {
            for own in told(search.history(&self.pattern)?, call) {
                writeln!(out, "{}", commit_line(&own.sha, own.commit_time, &own.author_name, &own.subject))?;
                own.removed.iter().try_for_each(|found| writeln!(out, "  - {}", code(found)))?;
                own.added.iter().try_for_each(|found| writeln!(out, "  + {}", code(found)))?;
            }
        } else {
            let found = told(search.at(&self.pattern, end.as_deref().unwrap_or("HEAD"))?, call);
            writeln!(out, "Matches: {}{}", found.len(), if found.len() == ROWS { " or more" } else { "" })?;
            found.iter().try_for_each(|own| writeln!(out, "{}", code(own)))?;
        }
        Ok(or_else(out, "No commit fits."))
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Sql {
    /// One SQLite statement that only reads.
    query: String,
}

impl Tool for Sql {
    const NAME: &str = "sql";
    const DESCRIPTION: &str = "Runs read-only SQLite over the history, and gives a header and rows as JSON arrays. Tables join on sha; \
        times are Unix seconds.\n\
        commits(sha, author_name, author_email, commit_time, message, is_merge, is_bot, first_tag)\n\
        file_changes(sha, status, language, old_path, new_path, added_lines, deleted_lines, is_test)\n\
        declaration_changes(sha, declaration, kind, change, old_name, new_name, new_path, new_lines, new_complexity): `declaration` \
        stays through renames; `change` is added, removed, renamed, moved, signature, body and so on\n\
        refactorings(sha, type, description, new_path)\n\
        edits(sha, op, kind, new_path, new_line, new_blob, new_start, new_end); source(blob, start, end) gives text\n\
        declarations_at('HEAD')(kind, name, path, line, lines, complexity)\n\
        references_at('HEAD')(path, line, name, relation, target_name, target_path)\n\
        blame_at('HEAD')(path, line, lines, introduced, changed)\n\
        tests_at('HEAD')(test_name, test_path, depth, target_name, target_path)\n\
        api_changes('v1', 'HEAD')(name, change, breaking, detail, sha)\n\
        Counts need `NOT is_merge`. `PRAGMA table_info(commits)` lists all columns.";

    fn answer(self, call: &Call) -> Result<String> {
        const TIME: Duration = Duration::from_secs(30);
        const VALUE_BYTES: i32 = 16 << 20;
        const MEMORY_BYTES: i64 = 1 << 30;
        let (workspace, notes) =
            (Workspace::for_query(Choice::Own, &self.query, call.listener.clone())?, Notes::default());
        let sandbox = workspace.db()?.sandbox()?.noting(&notes).until(call.cancel.clone())?.bounded(
            TIME,
            VALUE_BYTES,
            MEMORY_BYTES,
        )?;
        let answer = sandbox.query(&self.query, |mut rows| {
            let mut out = serde_json::to_string(rows.columns())? + "\n";
            for row in rows.by_ref().take(ROWS) {
                let row: Vec<Value> = row?;
                out += &crate::pages::bounded(&serde_json::to_string(&row)?);
            }
            call.notes(
                &rows
                    .next()
                    .map(|_| format!("only the first {ROWS} rows are listed; group them, or use LIMIT and OFFSET")),
            );
            anyhow::Ok(out)
        });
        call.notes(&notes.take());
        answer
    }
}
