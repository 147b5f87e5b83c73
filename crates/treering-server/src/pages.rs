//! The pages' files, which are part of the binary.

use std::sync::Arc;

use axum::Router;
use axum::http::header::CONTENT_TYPE;
use axum::routing::get;

use crate::error::Failure;
use crate::state::App;

macro_rules! assets {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../assets/", $name)))),*] };
}

/// The paths of the views. Each gets the same document, whose script draws the view.
const VIEWS: &[&str] = &[
    "/",
    "/commits",
    "/tags",
    "/blame",
    "/commit/{rev}",
    "/compare",
    "/history",
    "/uses",
    "/find",
    "/search",
    "/sql",
    "/jobs",
];

pub(crate) fn router() -> Router<Arc<App>> {
    let file = |kind: &'static str, text: &'static str| get(async move || ([(CONTENT_TYPE, kind)], text));
    let mut router = Router::new();
    for view in VIEWS {
        router = router.route(view, file("text/html; charset=utf-8", include_str!("../assets/index.html")));
    }
    let own = assets![
        "app.css",
        "icon.svg",
        "app.js",
        "common.js",
        "place.js",
        "chart.js",
        "finder.js",
        "names.js",
        "uses.js",
        "ownership.js",
        "overview.js",
        "commits.js",
        "blame.js",
        "history.js",
        "search.js",
        "sql.js",
        "jobs.js",
        "export.js"
    ];
    for (name, text) in
        own.into_iter().chain(treering_report::DIFF_SCRIPTS).chain([("diff.css", treering_report::DIFF_STYLE)])
    {
        let kind = match name.rsplit('.').next() {
            Some("js") => "text/javascript; charset=utf-8",
            Some("css") => "text/css; charset=utf-8",
            _ => "image/svg+xml",
        };
        router = router.route(&format!("/assets/{name}"), file(kind, text));
    }
    router.fallback(async || {
        Failure::missing("there is no such route; the pages start at /, and /api/openapi.json lists the API")
    })
}
