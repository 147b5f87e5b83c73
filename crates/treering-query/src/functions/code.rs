//! The SQL functions that look into stored code, paths and messages.

use std::cell::RefCell;

use rusqlite::functions::Context;
use serde_json::json;
use treering_change::{is_bot, is_fix};
use treering_dag::Node;
use treering_db::DbError;
use treering_syntax::Language;

use super::abstraction::{abstracted, renaming_key};
use super::script_slices::ScriptSlicer;
use super::single_change::single_change;
use super::trivial::trivial_change;
use crate::sandbox::Sandbox;
use crate::{Slice, Texts};

pub(super) fn text(context: &Context<'_>, at: usize) -> Result<Option<String>, DbError> {
    context.get(at).map_err(|_| DbError::Query(format!("argument {} of a function should be text", at + 1)))
}

/// The two sides from argument `at` on: each a blob, a start, and an end that may be null.
fn slices(context: &Context<'_>, at: usize) -> Result<Option<[Slice; 2]>, DbError> {
    let number = |at: usize| {
        context
            .get::<Option<i64>>(at)
            .map_err(|_| DbError::Query(format!("argument {} of a function should be an offset", at + 1)))
    };
    let slice = |at: usize| {
        let (start, end) = (number(at + 1)?.unwrap_or(0), number(at + 2)?.unwrap_or(i64::MAX));
        Ok::<_, DbError>(text(context, at)?.map(|blob| Slice { blob, start, end }))
    };
    Ok(slice(at)?.zip(slice(at + 3)?).map(Into::into))
}

/// Adds a function of two subtrees. It is null if either is not stored.
fn add_for_pair(sandbox: &Sandbox, name: &str, call: fn([Node<'_>; 2]) -> Option<String>) -> Result<(), DbError> {
    sandbox.add_function(name, 6, move |texts: &mut Texts, context| match slices(context, 0)? {
        Some(slices) => Ok(texts.subtrees(&slices)?.and_then(call)),
        None => Ok(None),
    })
}

fn source(texts: &mut Texts, context: &Context<'_>) -> Result<Option<String>, DbError> {
    let wrong = |_| DbError::Query("source() takes a blob id, and optionally a start and an end in bytes".into());
    let range = match context.len() {
        1 => Some((0, i64::MAX)),
        _ => context.get::<Option<i64>>(1).map_err(wrong)?.zip(context.get(2).map_err(wrong)?),
    };
    let Some((blob, (start, end))) = context.get::<Option<String>>(0).map_err(wrong)?.zip(range) else {
        return Ok(None);
    };
    texts.text(&Slice { blob, start, end })
}

fn occurrences(texts: &mut Texts, context: &Context<'_>) -> Result<i64, DbError> {
    let wrong = || DbError::Query("occurrences() takes a blob id and a subtree's hash".into());
    let [blob, hash] = [0, 1].map(|at| context.get::<Option<String>>(at).map_err(|_| wrong()));
    let Some((blob, hash)) = blob?.zip(hash?) else { return Ok(0) };
    texts.occurrences(&blob, u64::from_str_radix(&hash, 16).map_err(|_| wrong())?)
}

pub(super) fn add(sandbox: &Sandbox) -> Result<(), DbError> {
    sandbox.add_function("source", 1, source)?;
    sandbox.add_function("source", 3, source)?;
    sandbox.add_function("occurrences", 2, occurrences)?;
    sandbox.add_function("is_bot", 2, |_, context| {
        Ok(is_bot(&text(context, 0)?.unwrap_or_default(), &text(context, 1)?.unwrap_or_default()))
    })?;
    sandbox.add_function("language", 1, |_, context| {
        Ok(text(context, 0)?.and_then(|path| Language::of_path(&path)).map(Language::name))
    })?;
    // An export puts one in its place that knows its filters.
    sandbox.add_function("keeps_path", 2, |_, _| Ok(true))?;
    sandbox.add_function("is_generated", 2, |texts, context| {
        texts.is_generated(&text(context, 0)?.unwrap_or_default(), text(context, 1)?.as_deref())
    })?;
    sandbox.add_function("is_fix", 1, |_, context| Ok(text(context, 0)?.map(|message| is_fix(&message))))?;
    sandbox.add_function("file_hash", 1, |texts, context| match text(context, 0)? {
        Some(blob) => Ok(texts.root(&blob)?.map(|root| format!("{:016x}", root.hash()))),
        None => Ok(None),
    })?;
    sandbox
        .add_function("file_size", 1, |texts, context| text(context, 0)?.map_or(Ok(None), |blob| texts.size(&blob)))?;
    add_for_pair(sandbox, "renaming_key", |pair| Some(renaming_key(pair)))?;
    add_for_pair(sandbox, "abstracted", |pair| Some(json!(abstracted(pair)).to_string()))?;
    add_for_pair(sandbox, "single_change", |pair| single_change(pair).map(|change| json!(change).to_string()))?;
    add_for_pair(sandbox, "trivial_change", trivial_change)?;
    let slicer = RefCell::new(ScriptSlicer::default());
    sandbox.add_function("edit_script", 8, move |texts, context| {
        match (text(context, 0)?, text(context, 1)?, slices(context, 2)?) {
            (Some(repo), Some(sha), Some(slices)) => slicer.borrow_mut().edit_script(texts, &repo, &sha, &slices),
            _ => Ok(None),
        }
    })
}
