//! Jobs: mining and exports.

use axum::Json;
use axum::extract::{Path, Request, State};
use axum::http::StatusCode;
use axum::http::header::CONTENT_DISPOSITION;
use axum::response::IntoResponse;
use tower_http::services::ServeFile;

use crate::error::{Failure, Result};
use crate::job::{Job, JobState, Task};
use crate::state::Shared;
use crate::worker;

/// The jobs, newest first.
#[utoipa::path(get, path = "/api/jobs", operation_id = "jobs", responses((status = 200, body = Vec<Job>)))]
pub(super) async fn list(State(app): Shared) -> Json<Vec<Job>> {
    Json(app.jobs.list())
}

/// Queues a job.
#[utoipa::path(post, path = "/api/jobs", operation_id = "submit_job", request_body = Task, responses((status = 202, body = Job), (status = "4XX", body = Failure)))]
pub(super) async fn submit(State(app): Shared, Json(mut task): Json<Task>) -> Result<(StatusCode, Json<Job>)> {
    let shared = app.clone();
    let work = move |_: &_| {
        match &mut task {
            // A relative path would mean something else after a restart in another folder.
            Task::Mine { location, .. } => *location = shared.config.allowed.check(location)?.display().to_string(),
            Task::Export { recipe, .. } => drop(worker::recipe(recipe)?),
        }
        Ok((StatusCode::ACCEPTED, Json(shared.jobs.submit(task, false)?)))
    };
    app.quick.run(work).await
}

/// One job, with its progress.
#[utoipa::path(get, path = "/api/jobs/{id}", operation_id = "job", params(("id" = u64, Path)), responses((status = 200, body = Job), (status = 404, body = Failure)))]
pub(super) async fn one(State(app): Shared, Path(id): Path<u64>) -> Result<Json<Job>> {
    app.jobs.get(id).map(Json)
}

/// Cancels a job. What mining has stored is kept, and an export leaves no files.
#[utoipa::path(post, path = "/api/jobs/{id}/cancel", operation_id = "cancel_job", params(("id" = u64, Path)), responses((status = 200, body = Job), (status = "4XX", body = Failure)))]
pub(super) async fn cancel(State(app): Shared, Path(id): Path<u64>) -> Result<Json<Job>> {
    let shared = app.clone();
    app.quick.run(move |_| shared.jobs.cancel(id).map(Json)).await
}

/// One file of an export.
#[utoipa::path(get, path = "/api/jobs/{id}/files/{name}", operation_id = "job_file", params(("id" = u64, Path), ("name" = String, Path, description = "One of the job's `files`, with `/` as `%2F`")), responses((status = 200, content_type = "application/octet-stream"), (status = 404, body = Failure)))]
pub(super) async fn file(
    State(app): Shared,
    Path((id, name)): Path<(u64, String)>,
    request: Request,
) -> Result<impl IntoResponse> {
    if !app.jobs.get(id)?.files.contains(&name) {
        return Err(Failure::missing(format!("job {id} has no file `{name}`")));
    }
    let response = ServeFile::new(app.jobs.output(id).join(name)).try_call(request).await.map_err(Failure::internal)?;
    Ok(([(CONTENT_DISPOSITION, "attachment")], response))
}

/// All files of an export, as one ZIP file.
#[utoipa::path(get, path = "/api/jobs/{id}/archive", operation_id = "job_archive", params(("id" = u64, Path)), responses((status = 200, content_type = "application/zip"), (status = 404, body = Failure)))]
pub(super) async fn archive(State(app): Shared, Path(id): Path<u64>, request: Request) -> Result<impl IntoResponse> {
    let (Job { task: Task::Export { recipe, .. }, state: JobState::Done, files, .. }, folder) =
        (app.jobs.get(id)?, app.jobs.output(id))
    else {
        return Err(Failure::missing(format!("job {id} has made no dataset")));
    };
    let path = app.slow.run(move |_| crate::archive::of(&folder, &recipe, &files).map_err(Failure::internal)).await?;
    let response = ServeFile::new(path).try_call(request).await.map_err(Failure::internal)?;
    Ok(([(CONTENT_DISPOSITION, "attachment")], response))
}
