//! Which rows are wanted. Each filter reads one column of the recipe.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use treering_query::{Sandbox, Value};
use treering_syntax::{Language, PathFilter};

use crate::ExportOptions;
use crate::error::{ExportError, Result};

pub(crate) struct Filter {
    /// The name under which its count appears.
    pub name: &'static str,
    /// The SQL for the value that it judges.
    pub input: String,
    keeps: Box<dyn Fn(&Value) -> bool + Send + Sync>,
}

impl Filter {
    pub(crate) fn keeps(&self, value: &Value) -> bool {
        (self.keeps)(value)
    }
}

/// How many rows each filter dropped, by its name, before a recipe made them.
#[derive(Clone, Default)]
pub(crate) struct Spared(Arc<Mutex<BTreeMap<&'static str, u64>>>);

impl Spared {
    /// Makes `keeps_path` follow the filters that go by a path alone. Those come first, so each row counts for the same one.
    pub(crate) fn watch(sandbox: &Sandbox, options: &ExportOptions) -> Result<Self> {
        let (spared, mut early) = (Self::default(), filters(options, &["path".into()], true)?);
        early.retain(|filter| ["language", "path"].contains(&filter.name));
        let counts = spared.clone();
        sandbox.add_function("keeps_path", 2, move |_, context| {
            let path = Value::from(context.get_raw(0));
            let language = Language::of_path(&path.to_string()).map_or(Value::Null, |own| own.name().into());
            let dropping =
                early.iter().find(|filter| !filter.keeps(if filter.name == "path" { &path } else { &language }));
            let rows = context.get_raw(1).as_i64().map_or(0, |rows| rows.max(0) as u64);
            if let Some(filter) = dropping.filter(|_| rows > 0) {
                *counts.0.lock().unwrap_or_else(PoisonError::into_inner).entry(filter.name).or_default() += rows;
            }
            Ok(dropping.is_none())
        })?;
        Ok(spared)
    }

    /// The counts so far.
    pub(crate) fn take(&self) -> BTreeMap<&'static str, u64> {
        std::mem::take(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

/// Quotes a column's name for SQL.
pub(crate) fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The SQL for the column that plays a part: `_name`, else `name`, else `new_name` or `old_name`.
pub(crate) fn column(columns: &[String], part: &str) -> Option<String> {
    let has = |name: String| columns.contains(&name).then(|| quoted(&name));
    let sides = || Some(format!("coalesce({}, {})", has(format!("new_{part}"))?, has(format!("old_{part}"))?));
    has(format!("_{part}")).or_else(|| has(part.into())).or_else(sides).or_else(|| has(format!("new_{part}")))
}

/// The filters that `options` asks for. With `lenient`, one whose column is missing is left out.
pub(crate) fn filters(options: &ExportOptions, columns: &[String], lenient: bool) -> Result<Vec<Filter>> {
    let mut filters = Vec::new();
    let mut add = |wanted: bool,
                   name,
                   part: &str,
                   input: &dyn Fn(String) -> String,
                   keeps: Box<dyn Fn(&Value) -> bool + Send + Sync>| {
        let found = column(columns, part)
            .or_else(|| Some(format!("language({})", column(columns, "path").filter(|_| part == "language")?)));
        match found {
            Some(found) if wanted => filters.push(Filter { name, input: input(found), keeps }),
            None if wanted && !lenient => {
                return Err(ExportError::Recipe(format!(
                    "the {name} filter needs a column `{part}` or `_{part}`, which the recipe lacks"
                )));
            }
            _ => {}
        }
        Ok(())
    };
    let text = |test: Box<dyn Fn(&str) -> bool + Send + Sync>| Box::new(move |value: &Value| test(&value.to_string()));
    let within = |least: i64, most: i64| {
        Box::new(move |value: &Value| matches!(value, Value::Integer(n) if (least..=most).contains(n)))
    };
    let ExportOptions { languages, tests, min_size, max_size, since, until, .. } = options.clone();
    let (paths, same) = (PathFilter::new(&options.paths, &options.exclude), &|input| input);

    add(
        !languages.is_empty(),
        "language",
        "language",
        same,
        text(Box::new(move |found| {
            languages
                .iter()
                .any(|wanted| Language::known_as(wanted).is_some_and(|own| own.name().eq_ignore_ascii_case(found)))
        })),
    )?;
    add(
        options.paths.len() + options.exclude.len() > 0,
        "path",
        "path",
        same,
        text(Box::new(move |path| paths.keeps(path))),
    )?;
    let [blob, start] = ["blob", "start"].map(|part| column(columns, part).unwrap_or("NULL".into()));
    let wanted = i64::from(tests == Some(true));
    add(
        tests.is_some(),
        "tests",
        "path",
        &|path| format!("coalesce(is_test({path}, {blob}, {start}), 0)"),
        within(wanted, wanted),
    )?;
    add(
        since.or(until).is_some(),
        "date",
        "commit_time",
        same,
        within(since.unwrap_or(i64::MIN), until.unwrap_or(i64::MAX)),
    )?;
    let size = |bytes: u64| i64::try_from(bytes).unwrap_or(i64::MAX);
    add(
        min_size.or(max_size).is_some(),
        "size",
        "size",
        same,
        within(min_size.map_or(0, size), max_size.map_or(i64::MAX, size)),
    )?;
    let verdict = options.verdict.map(|verdict| verdict.name());
    add(verdict.is_some(), "verdict", "verdict", same, text(Box::new(move |found| verdict == Some(found))))?;
    let email = column(columns, "author_email").unwrap_or("''".into());
    let stored = column(columns, "is_bot").unwrap_or("NULL".into());
    add(
        options.no_bots,
        "bots",
        "author_name",
        &|name| format!("coalesce({stored}, is_bot({name}, {email}))"),
        within(0, 0),
    )?;
    add(options.no_generated, "generated", "path", &|path| format!("is_generated({path}, {blob})"), within(0, 0))?;
    add(options.no_trivial, "trivial", "trivial", &|mark| format!("coalesce({mark}, 0) IN (0, '')"), within(1, 1))?;
    // A recipe that does not say it of its rows goes by their commits.
    let (part, repo) =
        (if column(columns, "is_explained").is_some() { "is_explained" } else { "sha" }, column(columns, "repo"));
    let is_explained = |own: String| match (part, &repo) {
        ("sha", Some(repo)) => format!("({repo}, {own}) IN (SELECT repo, sha FROM commits WHERE is_explained)"),
        ("sha", None) => format!("{own} IN (SELECT sha FROM commits WHERE is_explained)"),
        _ => format!("coalesce({own}, 0)"),
    };
    add(options.no_refactorings, "refactorings", part, &is_explained, within(0, 0))?;
    Ok(filters)
}
