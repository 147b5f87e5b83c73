//! Blocking work, a bounded amount at a time.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use axum::http::StatusCode;
use tokio::sync::Semaphore;
use treering_query::Patience;

use crate::error::{Failure, Result};

/// Runs some pieces of work at once, lets some more wait in order, and refuses the rest.
pub(crate) struct Queue {
    running: Arc<Semaphore>,
    admitted: Semaphore,
}

/// Tells some work to end when its request is dropped, as it is when the client leaves.
struct Waiter(Patience);

impl Drop for Waiter {
    fn drop(&mut self) {
        self.0.cancel.store(true, Ordering::Relaxed);
    }
}

impl Queue {
    pub(crate) fn new(running: usize, waiting: usize) -> Self {
        Self { running: Arc::new(Semaphore::new(running)), admitted: Semaphore::new(running + waiting) }
    }

    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Patience) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let busy = |_| Failure::new(StatusCode::TOO_MANY_REQUESTS, "too many requests are waiting; try again shortly");
        let _admitted = self.admitted.try_acquire().map_err(busy)?;
        let turn = self.running.clone().acquire_owned().await.map_err(Failure::internal)?;
        let patience = Patience::default();
        let _waiter = Waiter(patience.clone());
        // The work keeps its turn until it has really ended.
        tokio::task::spawn_blocking(move || (work(&patience), turn).0).await.map_err(Failure::internal)?
    }
}
