//! Diffs: stored or on demand, as edits or side by side.

use std::sync::Arc;

use axum::extract::{Path, Query, State};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use treering_diff::MatchSettings;
use treering_report::{DiffView, JsonReport, Report};
use utoipa::IntoParams;

use crate::error::{Failure, Result};
use crate::state::{App, Shared};

/// The most files that differ in a diff on demand.
const COMPARED_FILES: usize = 5000;
/// The files whose lines one view holds.
const PAGE: usize = 10;

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Choice {
    /// The repository, if several have the revision.
    repo: Option<String>,
    /// The matcher, with any of its flags: `gumtree-classic --optimize all`.
    matcher: Option<String>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Ends {
    /// The revision before.
    old: String,
    /// The revision after.
    new: String,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Detail {
    /// Whether to add every mapped pair of nodes.
    mappings: Option<bool>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Page {
    /// The index of the first of the ten files whose lines are wanted. `declarations` comes with 0.
    first: Option<usize>,
    /// Leaves out the edits that refactorings or formatting explain.
    hide_refactorings: Option<bool>,
    /// Lists all declarations and refactorings, and not only the first 500.
    all: Option<bool>,
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(super) struct Focus {
    /// A declaration's identity. Then only its edits are marked, in whichever files they are.
    declaration: Option<String>,
}

fn json(body: Vec<u8>) -> Response {
    ([(CONTENT_TYPE, "application/json")], body).into_response()
}

fn edits(report: &Report, detail: &Detail) -> Result<Response> {
    let mut body = Vec::new();
    report.write_json(&mut body, detail.mappings == Some(true)).map_err(Failure::internal)?;
    Ok(json(body))
}

fn view(view: &DiffView) -> Result<Response> {
    serde_json::to_vec(view).map(json).map_err(Failure::internal)
}

impl Page {
    fn of(&self, report: &Report) -> Result<Response> {
        let first = self.first.unwrap_or(0);
        let files = first..first.saturating_add(PAGE);
        view(&if self.all == Some(true) { report.view_listing(files, usize::MAX) } else { report.view(files) })
    }

    fn hides(&self) -> bool {
        self.hide_refactorings == Some(true)
    }
}

fn hiding(report: Report, hides: bool) -> Report {
    if hides { report.hiding_refactorings() } else { report }
}

/// A stored commit's edits, as `treering show --format json` prints them.
#[utoipa::path(get, path = "/api/commits/{rev}/diff", params(("rev" = String, Path), Choice, Detail), responses((status = 200, body = JsonReport), (status = "4XX", body = Failure)))]
pub(super) async fn commit_diff(
    State(app): Shared,
    Path(rev): Path<String>,
    Query(choice): Query<Choice>,
    Query(detail): Query<Detail>,
) -> Result<Response> {
    app.read(move |db| edits(&db.show(&rev, choice.repo.as_deref(), choice.matcher.as_deref())?.into(), &detail)).await
}

/// A stored commit, side by side.
#[utoipa::path(get, path = "/api/commits/{rev}/view", params(("rev" = String, Path), Choice, Page, Focus), responses((status = 200, body = DiffView), (status = "4XX", body = Failure)))]
pub(super) async fn commit_view(
    State(app): Shared,
    Path(rev): Path<String>,
    Query(choice): Query<Choice>,
    Query(page): Query<Page>,
    Query(focus): Query<Focus>,
) -> Result<Response> {
    app.read(move |db| {
        let report = Report::from(db.show(&rev, choice.repo.as_deref(), choice.matcher.as_deref())?);
        let Some(declaration) = focus.declaration else { return page.of(&hiding(report, page.hides())) };
        let life = db.history_of(&declaration, choice.repo.as_deref())?;
        let entry = life.iter().find(|entry| report.change().commit().is_some_and(|commit| commit.sha == entry.sha));
        let entry = entry.ok_or_else(|| Failure::missing("that commit did not change that declaration"))?;
        view(&report.focused(entry.old.clone(), entry.new.clone()).view(0..usize::MAX))
    })
    .await
}

async fn compared(
    app: Arc<App>,
    ends: Ends,
    choice: Choice,
    hides: bool,
    answer: impl FnOnce(&Report) -> Result<Response> + Send + 'static,
) -> Result<Response> {
    let matcher = choice.matcher.map(|name| name.parse::<MatchSettings>()).transpose().map_err(Failure::bad)?;
    let (shared, settings) = (app.clone(), matcher.unwrap_or_default());
    if settings.max_work > MatchSettings::default().max_work {
        return Err(Failure::bad("a diff on demand cannot raise --max-work"));
    }
    app.read_slowly(move |db| {
        let commits = [db.resolve(&ends.old, choice.repo.as_deref())?, db.resolve(&ends.new, choice.repo.as_deref())?];
        let key = (commits, settings.label(), hides);
        let last = shared.compared.lock().clone().filter(|last| last.0 == key);
        let report = last.map_or_else(
            || db.compare(commits, &settings, COMPARED_FILES).map(|change| Arc::new(hiding(change.into(), hides))),
            |last| Ok(last.1),
        )?;
        *shared.compared.lock() = Some((key, report.clone()));
        answer(&report)
    })
    .await
}

/// The edits between any two stored commits of one repository, computed now.
#[utoipa::path(get, path = "/api/compare/diff", params(Ends, Choice, Detail), responses((status = 200, body = JsonReport), (status = "4XX", body = Failure)))]
pub(super) async fn compare_diff(
    State(app): Shared,
    Query(ends): Query<Ends>,
    Query(choice): Query<Choice>,
    Query(detail): Query<Detail>,
) -> Result<Response> {
    compared(app, ends, choice, false, move |report| edits(report, &detail)).await
}

/// Any two stored commits of one repository, side by side.
#[utoipa::path(get, path = "/api/compare/view", params(Ends, Choice, Page), responses((status = 200, body = DiffView), (status = "4XX", body = Failure)))]
pub(super) async fn compare_view(
    State(app): Shared,
    Query(ends): Query<Ends>,
    Query(choice): Query<Choice>,
    Query(page): Query<Page>,
) -> Result<Response> {
    compared(app, ends, choice, page.hides(), move |report| page.of(report)).await
}
