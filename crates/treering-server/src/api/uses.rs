//! Who uses a declaration.

use std::time::{Duration, Instant};

use axum::Json;
use axum::extract::{Query, State};
use serde::Deserialize;
use treering_query::{Use, UseChange, Uses};
use utoipa::IntoParams;

use crate::error::{Failure, Result};
use crate::state::Shared;

/// After this, a history ends with a note.
const TIME: Duration = Duration::from_secs(10);

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(super) struct Used {
    /// The repository, if several are stored.
    repo: Option<String>,
    /// `PATH:LINE`, `Class.method` or `PATH:name`.
    target: String,
    /// The commit at which to look. The default is `HEAD`.
    at: Option<String>,
}

/// The uses of a declaration at one commit, by path and position.
#[utoipa::path(get, path = "/api/uses", params(Used), responses((status = 200, body = Uses<Use>), (status = "4XX", body = Failure)))]
pub(super) async fn uses(State(app): Shared, Query(used): Query<Used>) -> Result<Json<Uses<Use>>> {
    app.read_slowly(move |db| Ok(Json(db.uses(&used.target, used.at.as_deref(), used.repo.as_deref())?))).await
}

/// The commits in which some code began or ceased to use a declaration, newest first.
#[utoipa::path(get, path = "/api/uses/history", params(Used), responses((status = 200, body = Uses<UseChange>), (status = "4XX", body = Failure)))]
pub(super) async fn uses_history(State(app): Shared, Query(used): Query<Used>) -> Result<Json<Uses<UseChange>>> {
    let (deadline, Used { repo, target, at }) = (Some(Instant::now() + TIME), used);
    app.read_slowly(move |db| Ok(Json(db.uses_history(&target, at.as_deref(), repo.as_deref(), deadline)?))).await
}
