//! Repositories, commits, declarations and source.

use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::{Path, Query, State};
use serde::Deserialize;
use treering_query::{CommitFilter, CommitPage, HistoryEntry, Overview, RepoInfo};
use utoipa::IntoParams;

use crate::error::{Failure, Result};
use crate::state::Shared;

/// How long an overview is used again.
const FRESH: Duration = Duration::from_secs(10);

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

/// A repository's change by month, its hot files and methods, and its problems.
#[utoipa::path(get, path = "/api/overview", params(InRepo), responses((status = 200, body = Overview), (status = "4XX", body = Failure)))]
pub(super) async fn overview(State(app): Shared, Query(query): Query<InRepo>) -> Result<Json<Overview>> {
    let shared = app.clone();
    app.read(move |db| {
        let repo = db.one_repo(query.repo.as_deref())?;
        shared.overviews.lock().retain(|_, (made, _)| made.elapsed() < FRESH);
        if let Some((_, overview)) = shared.overviews.lock().get(&repo.name) {
            return Ok(Json(overview.clone()));
        }
        let overview = db.overview(&repo)?;
        shared.overviews.lock().insert(repo.name, (Instant::now(), overview.clone()));
        Ok(Json(overview))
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

/// The text of a parsed file, as UTF-8.
#[utoipa::path(get, path = "/api/source/{blob}", params(("blob" = String, Path, description = "Its blob id")), responses((status = 200, body = String), (status = 404, body = Failure)))]
pub(super) async fn source(State(app): Shared, Path(blob): Path<String>) -> Result<String> {
    app.read(move |db| Ok(db.blob_text(&blob)?)).await
}
