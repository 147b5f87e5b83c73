//! Repositories, commits, declarations and source.

use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::{Path, Query, State};
use serde::Deserialize;
use treering_query::{
    Blame, CommitFilter, CommitPage, HistoryEntry, IgnoreRevs, Origin, Overview, Ownership, RepoInfo, Tag,
};
use utoipa::IntoParams;

use crate::error::{Failure, Result};
use crate::state::Shared;

/// How long an overview is used again.
const FRESH: Duration = Duration::from_secs(10);

/// The usual length of its lists.
const HOT: u32 = 12;

/// The stored repositories.
#[utoipa::path(get, path = "/api/repos", responses((status = 200, body = Vec<RepoInfo>)))]
pub(super) async fn repos(State(app): Shared) -> Result<Json<Vec<RepoInfo>>> {
    app.read(|db| Ok(Json(db.repo_list()?))).await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct InRepo {
    /// The repository, if several are stored.
    repo: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct Glance {
    /// The repository, if several are stored.
    repo: Option<String>,
    /// The most hot files and methods. The default is 12.
    limit: Option<u32>,
}

/// A repository's change by month, its hot files and methods, and its problems.
#[utoipa::path(get, path = "/api/overview", params(Glance), responses((status = 200, body = Overview), (status = "4XX", body = Failure)))]
pub(super) async fn overview(State(app): Shared, Query(query): Query<Glance>) -> Result<Json<Overview>> {
    let shared = app.clone();
    app.read(move |db| {
        let repo = db.one_repo(query.repo.as_deref())?;
        if let Some(limit) = query.limit {
            return Ok(Json(db.overview(&repo, limit)?));
        }
        shared.overviews.lock().retain(|_, (made, _)| made.elapsed() < FRESH);
        if let Some((_, overview)) = shared.overviews.lock().get(&repo.name) {
            return Ok(Json(overview.clone()));
        }
        let overview = db.overview(&repo, HOT)?;
        shared.overviews.lock().insert(repo.name, (Instant::now(), overview.clone()));
        Ok(Json(overview))
    })
    .await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct Owners {
    /// The repository, if several are stored.
    repo: Option<String>,
    /// Counts authors who seem to be one person as one.
    aliases: Option<bool>,
}

/// The age and the owners of the code at a repository's head, and its truck factor.
#[utoipa::path(get, path = "/api/ownership", params(Owners), responses((status = 200, body = Ownership), (status = "4XX", body = Failure)))]
pub(super) async fn ownership(State(app): Shared, Query(query): Query<Owners>) -> Result<Json<Ownership>> {
    let shared = app.clone();
    app.read_slowly(move |db| {
        let repo = db.one_repo(query.repo.as_deref())?;
        let (head, key) = (db.resolve("HEAD", Some(&repo.name)).ok(), (repo.name.clone(), query.aliases == Some(true)));
        if let Some((_, known)) = shared.owners.lock().get(&key).filter(|known| head.is_some() && known.0 == head) {
            return Ok(Json(known.clone()));
        }
        let ownership = db.ownership(&repo, key.1)?;
        shared.owners.lock().insert(key, (head, ownership.clone()));
        Ok(Json(ownership))
    })
    .await
}

/// Commits, newest first.
#[utoipa::path(get, path = "/api/commits", params(CommitFilter), responses((status = 200, body = CommitPage), (status = "4XX", body = Failure)))]
pub(super) async fn commits(State(app): Shared, Query(filter): Query<CommitFilter>) -> Result<Json<CommitPage>> {
    app.read(move |db| Ok(Json(db.commit_page(&filter)?))).await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct Which {
    /// The repository, if several are stored.
    repo: Option<String>,
    /// `PATH:LINE`, `Class.method` or `PATH:name`.
    target: Option<String>,
    /// The commit at which to look `target` up. Only its ancestors count. The default is `HEAD`.
    at: Option<String>,
    /// In place of `target`, the declaration's identity. Then every stored commit counts.
    declaration: Option<String>,
}

/// The commits that changed a declaration, newest first.
#[utoipa::path(get, path = "/api/history", params(Which), responses((status = 200, body = Vec<HistoryEntry>), (status = "4XX", body = Failure)))]
pub(super) async fn history(State(app): Shared, Query(which): Query<Which>) -> Result<Json<Vec<HistoryEntry>>> {
    app.read(move |db| match (&which.target, &which.declaration) {
        (Some(target), None) => Ok(Json(db.history(target, which.at.as_deref(), which.repo.as_deref())?)),
        (None, Some(declaration)) => Ok(Json(db.history_of(declaration, which.repo.as_deref())?)),
        _ => Err(Failure::bad("give either `target` or `declaration`")),
    })
    .await
}

/// A repository's tags, newest first.
#[utoipa::path(get, path = "/api/tags", params(InRepo), responses((status = 200, body = Vec<Tag>), (status = "4XX", body = Failure)))]
pub(super) async fn tags(State(app): Shared, Query(query): Query<InRepo>) -> Result<Json<Vec<Tag>>> {
    app.read(move |db| Ok(Json(db.tags(query.repo.as_deref())?))).await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct FileAt {
    /// The repository, if several are stored.
    repo: Option<String>,
    /// The file. The end of its path is enough.
    path: String,
    /// The commit at which to read it. The default is `HEAD`.
    at: Option<String>,
    /// Count the commits in `.git-blame-ignore-revs` like any other.
    no_ignore_revs: Option<bool>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct OfFix {
    /// The repository, if several are stored.
    repo: Option<String>,
    /// Count the commits in `.git-blame-ignore-revs` like any other.
    no_ignore_revs: Option<bool>,
}

fn ignore_revs(is_off: Option<bool>) -> IgnoreRevs {
    if is_off == Some(true) { IgnoreRevs::Off } else { IgnoreRevs::default() }
}

/// For each statement, declaration and line of a file, the commits that introduced and last changed it.
#[utoipa::path(get, path = "/api/blame", params(FileAt), responses((status = 200, body = Blame), (status = "4XX", body = Failure)))]
pub(super) async fn blame(State(app): Shared, Query(file): Query<FileAt>) -> Result<Json<Blame>> {
    let ignore = ignore_revs(file.no_ignore_revs);
    app.read_slowly(move |db| Ok(Json(db.blame(&file.path, file.at.as_deref(), file.repo.as_deref(), &ignore)?))).await
}

/// The commits that probably brought in what a commit fixes, likeliest first.
#[utoipa::path(get, path = "/api/commits/{rev}/origins", params(("rev" = String, Path), OfFix), responses((status = 200, body = Vec<Origin>), (status = "4XX", body = Failure)))]
pub(super) async fn origins(
    State(app): Shared,
    Path(rev): Path<String>,
    Query(query): Query<OfFix>,
) -> Result<Json<Vec<Origin>>> {
    let ignore = ignore_revs(query.no_ignore_revs);
    app.read_slowly(move |db| Ok(Json(db.origins(&rev, query.repo.as_deref(), &ignore)?))).await
}

/// The text of a stored file, as UTF-8.
#[utoipa::path(get, path = "/api/source/{blob}", params(("blob" = String, Path, description = "Its blob id")), responses((status = 200, body = String), (status = 404, body = Failure)))]
pub(super) async fn source(State(app): Shared, Path(blob): Path<String>) -> Result<String> {
    app.read(move |db| Ok(db.blob_text(&blob)?)).await
}
