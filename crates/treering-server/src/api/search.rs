//! Searches by the shape of code, within limits.

use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::State;
use serde::Deserialize;
use treering_query::{CodeMatch, MatchChange, MatchCount, MatchEdit, Search, SearchOptions, Searched};
use utoipa::ToSchema;

use crate::error::{Failure, Result};
use crate::state::Shared;

const TIME: Duration = Duration::from_secs(10);
const MEMORY_BYTES: usize = 512 << 20;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SearchRequest {
    /// Code with holes, such as `$A == null`.
    pattern: String,
    #[serde(default)]
    options: SearchOptions,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SearchAtRequest {
    /// Code with holes, such as `$A == null`.
    pattern: String,
    /// The commit.
    at: String,
    #[serde(default)]
    options: SearchOptions,
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct SearchEditsRequest {
    /// The code before, with holes.
    pattern: String,
    /// The code after. A hole that both have holds equal code.
    to: String,
    #[serde(default)]
    options: SearchOptions,
}

async fn run<T: Send + 'static>(
    State(app): Shared,
    options: SearchOptions,
    ask: impl FnOnce(Search<'_>) -> treering_db::Result<Searched<T>> + Send + 'static,
) -> Result<Json<Searched<T>>> {
    app.read_slowly(move |db| Ok(Json(ask(db.search(&options).bounded(Instant::now() + TIME, MEMORY_BYTES))?))).await
}

/// The commits that added or removed a match, newest first.
#[utoipa::path(post, path = "/api/search", request_body = SearchRequest, responses((status = 200, body = Searched<MatchChange>), (status = "4XX", body = Failure)))]
pub(super) async fn search(app: Shared, Json(request): Json<SearchRequest>) -> Result<Json<Searched<MatchChange>>> {
    run(app, request.options, move |search| search.history(&request.pattern)).await
}

/// The matches at one commit.
#[utoipa::path(post, path = "/api/search/at", request_body = SearchAtRequest, responses((status = 200, body = Searched<CodeMatch>), (status = "4XX", body = Failure)))]
pub(super) async fn search_at(app: Shared, Json(request): Json<SearchAtRequest>) -> Result<Json<Searched<CodeMatch>>> {
    run(app, request.options, move |search| search.at(&request.pattern, &request.at)).await
}

/// The edits that turned a match of one pattern into a match of another, newest first.
#[utoipa::path(post, path = "/api/search/edits", request_body = SearchEditsRequest, responses((status = 200, body = Searched<MatchEdit>), (status = "4XX", body = Failure)))]
pub(super) async fn search_edits(
    app: Shared,
    Json(request): Json<SearchEditsRequest>,
) -> Result<Json<Searched<MatchEdit>>> {
    run(app, request.options, move |search| search.edits(&request.pattern, &request.to)).await
}

/// The number of matches at each commit of the main line, oldest first.
#[utoipa::path(post, path = "/api/search/timeline", request_body = SearchRequest, responses((status = 200, body = Searched<MatchCount>), (status = "4XX", body = Failure)))]
pub(super) async fn search_timeline(
    app: Shared,
    Json(request): Json<SearchRequest>,
) -> Result<Json<Searched<MatchCount>>> {
    run(app, request.options, move |search| search.timeline(&request.pattern)).await
}
