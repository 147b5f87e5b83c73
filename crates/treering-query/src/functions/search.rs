//! Searches as tables, and the tests on one span.

use rusqlite::functions::Context;
use treering_db::{DbError, Result};
use treering_search::{Found, Index, Matcher, Meaning, Pattern};
use treering_syntax::Language;

use super::code::text;
use crate::search::stopped;
use crate::tables::{Table, TableFunction};
use crate::{CodeMatch, Sandbox, Search, SearchOptions, Slice, Texts, Value};

type Cells = Vec<Vec<Value>>;

/// Runs a search whose last two arguments are its languages and its options. A null before them gives no rows.
fn run(texts: &Texts, arguments: &[Value], rows: fn(Search<'_>, &[String]) -> Result<Cells>) -> Result<Box<dyn Table>> {
    let Some((needed, [languages, options])) = arguments.split_last_chunk() else { return Ok(Box::new(Cells::new())) };
    let Some(needed) = needed.iter().map(Value::given).collect::<Option<Vec<_>>>() else {
        return Ok(Box::new(Cells::new()));
    };
    let mut options: SearchOptions = serde_json::from_str(options.given().as_deref().unwrap_or("{}"))
        .map_err(|error| DbError::Query(format!("the options of a search are wrong: {error}")))?;
    if let Some(languages) = languages.given() {
        options.languages.extend(languages.split(',').map(|name| name.trim().into()));
    }
    let mut search = texts.db.search(&options);
    if let Some(deadline) = texts.limits.deadline {
        search = search.bounded(deadline, texts.limits.bytes);
    }
    Ok(Box::new(rows(search, &needed)?))
}

fn holes(found: &CodeMatch) -> Value {
    serde_json::json!(found.holes).to_string().into()
}

/// `path, line, start, end, blob, text, holes`
fn cells(found: CodeMatch) -> [Value; 7] {
    let (holes, CodeMatch { path, line, start, end, blob, text, .. }) = (holes(&found), found);
    [path.into(), line.into(), start.into(), end.into(), blob.into(), text.into(), holes]
}

#[rustfmt::skip]
static SEARCH: TableFunction = TableFunction {
    name: "search",
    columns: &[
        "repo TEXT", "sha TEXT", "change TEXT", "language TEXT",
        "path TEXT", "line INTEGER", "start INTEGER", "end INTEGER", "blob TEXT", "text TEXT", "holes TEXT",
    ],
    arguments: &["of_pattern", "in_languages", "with_options"],
    example: "search('$A == null')",
    rows: |texts, request| run(texts, &request.arguments, |search, given| {
        let mut rows = Vec::new();
        for commit in search.history(&given[0])?.rows {
            let removed = commit.removed.into_iter().map(|found| ("removed", found));
            for (change, found) in removed.chain(commit.added.into_iter().map(|found| ("added", found))) {
                let head = [&*commit.repo, &*commit.sha, change, found.language].map(Value::from);
                rows.push(head.into_iter().chain(cells(found)).collect());
            }
        }
        Ok(rows)
    }),
};

#[rustfmt::skip]
static SEARCH_AT: TableFunction = TableFunction {
    name: "search_at",
    columns: &[
        "repo TEXT", "language TEXT",
        "path TEXT", "line INTEGER", "start INTEGER", "end INTEGER", "blob TEXT", "text TEXT", "holes TEXT",
    ],
    arguments: &["of_pattern", "at_rev", "in_languages", "with_options"],
    example: "search_at('$A == null', 'HEAD')",
    rows: |texts, request| run(texts, &request.arguments, |search, given| {
        let row = |found: CodeMatch| [&*found.repo, found.language].map(Value::from).into_iter().chain(cells(found)).collect();
        Ok(search.at(&given[0], &given[1])?.rows.into_iter().map(row).collect())
    }),
};

#[rustfmt::skip]
static SEARCH_EDITS: TableFunction = TableFunction {
    name: "search_edits",
    columns: &[
        "repo TEXT", "sha TEXT", "language TEXT",
        "old_path TEXT", "old_line INTEGER", "old_start INTEGER", "old_end INTEGER", "old_blob TEXT", "old_text TEXT", "old_holes TEXT",
        "new_path TEXT", "new_line INTEGER", "new_start INTEGER", "new_end INTEGER", "new_blob TEXT", "new_text TEXT", "new_holes TEXT",
    ],
    arguments: &["of_pattern", "to_pattern", "in_languages", "with_options"],
    example: "search_edits('$A.size() == 0', '$A.isEmpty()')",
    rows: |texts, request| run(texts, &request.arguments, |search, given| {
        let rows = search.edits(&given[0], &given[1])?.rows.into_iter().map(|edit| {
            let head = [&*edit.repo, &*edit.sha, edit.new.language].map(Value::from);
            head.into_iter().chain(cells(edit.old)).chain(cells(edit.new)).collect()
        });
        Ok(rows.collect())
    }),
};

#[rustfmt::skip]
static SEARCH_TIMELINE: TableFunction = TableFunction {
    name: "search_timeline",
    columns: &["repo TEXT", "sha TEXT", "commit_time INTEGER", "count INTEGER"],
    arguments: &["of_pattern", "in_languages", "with_options"],
    example: "search_timeline('$A == null')",
    rows: |texts, request| run(texts, &request.arguments, |search, given| {
        let rows = search.timeline(&given[0])?.rows.into_iter().map(|row| {
            vec![row.repo.into(), row.sha.into(), Value::Integer(row.commit_time), Value::Integer(row.count as i64)]
        });
        Ok(rows.collect())
    }),
};

/// For each match within a span, whether it is all of that span. `None` if an argument is null or the blob was not parsed.
fn in_span(texts: &mut Texts, context: &Context<'_>) -> Result<Option<Vec<bool>>> {
    let wrong = |_| DbError::Query("a span is a blob id, a start and an end in bytes".into());
    let range = context.get::<Option<i64>>(1).map_err(wrong)?.zip(context.get(2).map_err(wrong)?);
    let (Some(blob), Some((start, end)), Some(code)) = (text(context, 0)?, range, text(context, 3)?) else {
        return Ok(None);
    };
    let pattern = match context.get_aux::<Pattern>(3)? {
        Some(known) => known,
        None => {
            let parsed = Pattern::parse(&code, Language::all(), Meaning::All);
            context.set_aux(3, parsed.map_err(|error| DbError::Query(error.to_string()))?)?
        }
    };
    let limits = treering_search::Limits { cancel: texts.db.patience.cancel.clone(), ..texts.limits };
    let Some((dag, source)) = texts.current(&blob)? else { return Ok(None) };
    let span = Slice { blob, start, end }.text_range(dag, &source);
    let (node, offset) = dag.node(source.root).covering(span.clone());
    let (mut matcher, mut index) = (Matcher::new(dag, limits), Index::new(&pattern, None));
    matcher.check(0).map_err(stopped)?;
    let hit = index.of_tree(&mut matcher, node).map_err(stopped)?;
    let found = hit.map(|hit| index.list(&mut matcher, 0, hit)).transpose().map_err(stopped)?.unwrap_or_default();
    let span = span.start - offset..span.end - offset;
    let within = found.iter().filter(|one| span.start <= one.range().start && one.range().end <= span.end);
    // A declaration's span has its `export`, and a match may not.
    let is_node = |one: &Found| !pattern.is_several() && (one.offset..one.range().end) == span;
    Ok(Some(within.map(|one| one.range() == span || is_node(one)).collect()))
}

pub(super) fn add(sandbox: &Sandbox) -> Result<()> {
    for table in [&SEARCH, &SEARCH_AT, &SEARCH_EDITS, &SEARCH_TIMELINE] {
        sandbox.add_table(table)?;
    }
    sandbox.add_function("is_match", 4, |texts, context| {
        Ok(in_span(texts, context)?.map(|within| within.contains(&true)))
    })?;
    sandbox.add_function("count_matches", 4, |texts, context| {
        Ok(in_span(texts, context)?.map(|within| within.len() as i64))
    })
}
