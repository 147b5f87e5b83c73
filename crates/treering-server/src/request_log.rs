//! Logs and counts each request.

use std::time::Instant;

use axum::extract::{MatchedPath, Request, State};
use axum::middleware::Next;
use axum::response::Response;

use crate::state::Shared;

pub(crate) async fn observe(State(app): Shared, request: Request, next: Next) -> Response {
    // The route's pattern, so that clients cannot make up labels.
    let route = request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    let (method, uri, start) = (request.method().clone(), request.uri().clone(), Instant::now());
    let response = next.run(request).await;
    let (status, elapsed) = (response.status().as_u16(), start.elapsed());
    tracing::info!(status, ?elapsed, "{method} {uri}");
    app.metrics.record(route, status, elapsed);
    response
}
