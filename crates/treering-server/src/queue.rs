//! Blocking work, a bounded amount at a time.

use std::sync::Arc;

use axum::http::StatusCode;
use tokio::sync::Semaphore;

use crate::error::{Failure, Result};

/// Runs some pieces of work at once, lets some more wait in order, and refuses the rest.
pub(crate) struct Queue {
    running: Arc<Semaphore>,
    admitted: Semaphore,
}

impl Queue {
    pub(crate) fn new(running: usize, waiting: usize) -> Self {
        Self { running: Arc::new(Semaphore::new(running)), admitted: Semaphore::new(running + waiting) }
    }

    pub(crate) async fn run<T: Send + 'static>(&self, work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
        let busy = |_| Failure::new(StatusCode::TOO_MANY_REQUESTS, "too many requests are waiting; try again shortly");
        let _admitted = self.admitted.try_acquire().map_err(busy)?;
        let turn = self.running.clone().acquire_owned().await.map_err(Failure::internal)?;
        // The work keeps its turn even if the client leaves.
        tokio::task::spawn_blocking(move || (work(), turn).0).await.map_err(Failure::internal)?
    }
}
