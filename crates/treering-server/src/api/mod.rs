//! The routes. Each is declared once, for both the router and the OpenAPI document.

mod browse;
mod code;
mod diffs;
mod jobs;
mod search;
mod sql;
mod uses;

use std::sync::Arc;

use axum::extract::State;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use axum::routing::get;
use axum::{Json, Router};
use serde::Serialize;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::{OpenApi, ToSchema};
use utoipa_axum::router::OpenApiRouter;
use utoipa_axum::routes;

use crate::error::{Failure, Result};
use crate::state::{App, Shared};

#[derive(OpenApi)]
#[openapi(info(title = "treering", description = "Syntax-level diffs of git histories."), security((), ("token" = [])))]
struct Document;

#[derive(Serialize, ToSchema)]
struct Health {
    status: &'static str,
    version: &'static str,
}

/// Whether the database can be read. It needs no token.
#[utoipa::path(get, path = "/api/health", responses((status = 200, body = Health), (status = 500, body = Failure)))]
async fn health(State(app): Shared) -> Result<Json<Health>> {
    app.read(|db| Ok(db.repos()?)).await?;
    Ok(Json(Health { status: "ok", version: env!("CARGO_PKG_VERSION") }))
}

/// Metrics for Prometheus.
#[utoipa::path(get, path = "/metrics", responses((status = 200, body = String)))]
async fn metrics(State(app): Shared) -> Result<impl IntoResponse> {
    let text = app.metrics.text(&app.jobs).map_err(Failure::internal)?;
    Ok(([(CONTENT_TYPE, "application/openmetrics-text; version=1.0.0; charset=utf-8")], text))
}

pub(crate) fn router() -> Router<Arc<App>> {
    let (router, mut document) = OpenApiRouter::with_openapi(Document::openapi())
        .routes(routes!(health))
        .routes(routes!(metrics))
        .routes(routes!(browse::repos))
        .routes(routes!(browse::overview))
        .routes(routes!(browse::ownership))
        .routes(routes!(code::find))
        .routes(routes!(code::names))
        .routes(routes!(code::crossing))
        .routes(routes!(browse::commits))
        .routes(routes!(browse::history))
        .routes(routes!(uses::uses))
        .routes(routes!(uses::uses_history))
        .routes(routes!(browse::tags))
        .routes(routes!(browse::blame))
        .routes(routes!(browse::origins))
        .routes(routes!(browse::source))
        .routes(routes!(diffs::commit_diff))
        .routes(routes!(diffs::commit_view))
        .routes(routes!(diffs::compare_diff))
        .routes(routes!(diffs::compare_view))
        .routes(routes!(search::search))
        .routes(routes!(search::search_at))
        .routes(routes!(search::search_edits))
        .routes(routes!(search::search_timeline))
        .routes(routes!(sql::sql))
        .routes(routes!(jobs::list, jobs::submit))
        .routes(routes!(jobs::one))
        .routes(routes!(jobs::cancel))
        .routes(routes!(jobs::file))
        .routes(routes!(jobs::archive))
        .split_for_parts();
    let token = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    document.components.get_or_insert_default().add_security_scheme("token", token);
    router.route("/api/openapi.json", get(async move || Json(document)))
}
