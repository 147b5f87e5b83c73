//! A database as a service: an HTTP API, background jobs, and pages that use the API.
//!
//! The pages are static, and put all data into the document as text, so no template can leak
//! markup. SQLite and the matchers block, so each request's work runs on one of a bounded number of
//! threads, and a full queue is refused at once.

mod allowed;
mod api;
mod archive;
mod config;
mod error;
mod guard;
mod job;
mod jobs;
mod metrics;
mod pages;
mod queue;
mod request_log;
mod state;
mod worker;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::DefaultBodyLimit;
use axum::middleware::from_fn_with_state;
use treering_db::Database;

pub use allowed::Allowed;
pub use config::Config;
pub use error::ServeError;
use state::App;

/// How long running requests and the running job get to end.
const GRACE: Duration = Duration::from_secs(12);

async fn signalled() {
    #[cfg(unix)]
    if let Ok(mut terminate) = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::terminate()) {
        return tokio::select! {
            _ = terminate.recv() => {}
            _ = tokio::signal::ctrl_c() => {}
        };
    }
    let _ = tokio::signal::ctrl_c().await;
}

/// Serves until Ctrl-C or SIGTERM. `listening` is told the address once requests are taken.
pub fn serve(config: Config, listening: impl FnOnce(SocketAddr)) -> Result<(), ServeError> {
    config.check()?;
    let runtime = tokio::runtime::Runtime::new()?;
    let listener = runtime
        .block_on(tokio::net::TcpListener::bind(config.address))
        .map_err(|cause| ServeError::Listen { address: config.address, cause })?;
    if !config.db.exists() && !config.allowed.is_empty() {
        Database::open_to_write(&config.db)?;
    }
    let app = Arc::new(App::new(config)?);
    let router = api::router()
        .merge(pages::router())
        .layer(DefaultBodyLimit::max(guard::BODY))
        .layer(from_fn_with_state(app.clone(), guard::guard))
        .layer(from_fn_with_state(app.clone(), request_log::observe))
        .with_state(app.clone());
    let result = runtime.block_on(async {
        let worker = tokio::task::spawn_blocking({
            let app = app.clone();
            move || worker::run(&app)
        });
        let (stop, stopped) = tokio::sync::oneshot::channel::<()>();
        let address = listener.local_addr()?;
        let server = axum::serve(listener, router).with_graceful_shutdown(async { stopped.await.unwrap_or(()) });
        let server = tokio::spawn(server.into_future());
        // The signals are ours from the first poll on, so before anyone learns the address.
        tokio::join!(biased; signalled(), async { listening(address) });
        tracing::info!("stopping");
        app.jobs.stop();
        drop(stop);
        let _ = tokio::time::timeout(GRACE, async { tokio::join!(server, worker) }).await;
        Ok(())
    });
    app.jobs.stop();
    app.close_idle();
    runtime.shutdown_background();
    result
}
