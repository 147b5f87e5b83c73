//! Reads a row's facts from the columns of a recipe that steer the export.

use std::num::NonZeroU64;

use treering_query::Value;
use xxhash_rust::xxh3::xxh3_128;

use crate::error::{ExportError, Result};
use crate::facts::{Mark, Marks, Row};
use crate::filter::{column, quoted};
use crate::{Dedupe, ExportOptions, Split};

/// The inputs that stand before those of the key.
const FIXED: usize = 8;

fn digest(values: &[Value]) -> u128 {
    xxh3_128(&serde_json::to_vec(values).unwrap_or_default())
}

fn mark(values: &[Value]) -> Mark {
    (values.last() != Some(&Value::Null)).then(|| NonZeroU64::MIN | digest(values) as u64)
}

/// The recipe's `_key`, else its hashes before and after, else its texts, else all that it exports.
fn key(columns: &[String], exported: &[&String]) -> Vec<String> {
    let choices: [&[&str]; 3] = [&["_key"], &["old_hash", "new_hash"], &["before", "after"]];
    match choices.into_iter().find(|names| names.iter().all(|name| columns.iter().any(|column| column == name))) {
        Some(names) => names.iter().map(|name| quoted(name)).collect(),
        None => exported.iter().map(|name| quoted(name)).collect(),
    }
}

/// The SQL for the values that [`row`] reads. It fails if a setting needs a column that the recipe lacks.
pub(crate) fn inputs(columns: &[String], exported: &[&String], options: &ExportOptions) -> Result<Vec<String>> {
    let first =
        |names: &[&str]| names.iter().find(|name| columns.iter().any(|own| own == *name)).map(|name| quoted(name));
    let needed = |part: &str, found: Option<String>, by: Option<&str>| match (found, by) {
        (None, Some(setting)) => {
            let way_out = if setting == "this split" { "; or give --split none" } else { "" };
            let lack = format!("{setting} needs a column `{part}` or `_{part}`, which the recipe lacks{way_out}");
            Err(ExportError::Recipe(lack))
        }
        (found, _) => Ok(found.unwrap_or("NULL".into())),
    };
    let split = |is_needed: bool| is_needed.then_some("this split");
    let near = first(&["_renaming_key"]);
    if options.dedupe == Dedupe::Renaming && near.is_none() {
        let lack = "--dedupe renaming needs a column `_renaming_key`, which the recipe lacks; renaming_key() makes one";
        return Err(ExportError::Recipe(lack.into()));
    }
    // Some of these take long to work out, and serve only to keep splits apart.
    let if_split = |found: Option<String>| found.filter(|_| options.split != Split::None).unwrap_or("NULL".into());
    let fixed: [String; FIXED] = [
        needed("commit_time", column(columns, "commit_time"), split(options.split.goes_by_time()))?,
        needed(
            "repo",
            column(columns, "repo"),
            split(options.split == Split::Repo).or(options.per_repo.then_some("--per-repo")),
        )?,
        if_split(column(columns, "path")),
        needed("sha", first(&["_sha", "sha", "commit"]), options.max_per_commit.map(|_| "--max-per-commit"))?,
        needed("declaration", column(columns, "declaration"), split(options.split.parts_declarations()))?,
        if options.dedupe == Dedupe::Renaming { near.unwrap_or_default() } else { if_split(near) },
        if_split(first(&["_before", "old_hash", "before"])),
        if_split(first(&["_after", "new_hash", "after"])),
    ];
    Ok(fixed.into_iter().chain(key(columns, exported)).collect())
}

/// A row's facts, from the values of [`inputs`].
pub(crate) fn row(values: &[Value], dedupe: Dedupe) -> Row<String> {
    let (time, repo, commit, near) = (&values[0], &values[1], &values[3], &values[5..6]);
    let one = |at: usize| mark(&values[at..=at]);
    let is_renamed = dedupe == Dedupe::Renaming && near[0] != Value::Null;
    Row {
        key: digest(if is_renamed { near } else { &values[FIXED..] }),
        time: if let Value::Integer(time) = time { *time } else { 0 },
        repo: repo.to_string(),
        commit: (*commit != Value::Null).then(|| commit.to_string()),
        // A path names a file only with its repository.
        marks: Marks { file: mark(&values[1..3]), declaration: one(4), near: one(5), before: one(6), after: one(7) },
    }
}
