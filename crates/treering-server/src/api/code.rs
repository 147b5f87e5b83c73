//! From words or a place in code to what they lead to.

use axum::Json;
use axum::extract::{Query, State};
use serde::Deserialize;
use treering_query::{BoundName, Candidates, Crossing};
use utoipa::IntoParams;

use crate::error::{Failure, Result};
use crate::state::Shared;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct Words {
    /// The repository, if several are stored.
    repo: Option<String>,
    /// A part of a name, a path or an address, in any case.
    q: String,
    /// The most of each kind. The default is 10.
    limit: Option<usize>,
}

/// The declarations, files and authors that some words may mean, gone ones too.
#[utoipa::path(get, path = "/api/find", params(Words), responses((status = 200, body = Candidates), (status = "4XX", body = Failure)))]
pub(super) async fn find(State(app): Shared, Query(words): Query<Words>) -> Result<Json<Candidates>> {
    app.read(move |db| Ok(Json(db.find(&db.one_repo(words.repo.as_deref())?, &words.q, words.limit.unwrap_or(10))?)))
        .await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct NamesIn {
    /// The repository, if several are stored.
    repo: Option<String>,
    /// The file. The end of its path is enough.
    path: String,
    /// The commit at which to read it. The default is `HEAD`.
    at: Option<String>,
}

/// The names in a file, each with the declaration that it denotes or declares.
#[utoipa::path(get, path = "/api/names", params(NamesIn), responses((status = 200, body = Vec<BoundName>), (status = "4XX", body = Failure)))]
pub(super) async fn names(State(app): Shared, Query(file): Query<NamesIn>) -> Result<Json<Vec<BoundName>>> {
    app.read_slowly(move |db| Ok(Json(db.bound_names(&file.path, file.at.as_deref(), file.repo.as_deref())?))).await
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct BlamedLine {
    /// The repository, if several are stored.
    repo: Option<String>,
    /// The file that was blamed.
    path: String,
    /// The commit at which it was. The default is `HEAD`.
    at: Option<String>,
    /// One of its lines, from 1.
    line: u32,
    /// A commit that the blame names for that line.
    commit: String,
}

/// Where a blamed line's statement stood after one of its commits, and before.
#[utoipa::path(get, path = "/api/blame/crossing", params(BlamedLine), responses((status = 200, body = Crossing), (status = "4XX", body = Failure)))]
pub(super) async fn crossing(State(app): Shared, Query(own): Query<BlamedLine>) -> Result<Json<Crossing>> {
    app.read_slowly(move |db| {
        Ok(Json(db.crossing((&own.path, own.line), own.at.as_deref(), &own.commit, own.repo.as_deref())?))
    })
    .await
}
