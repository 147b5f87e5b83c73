//! Whether anybody still waits for an answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use treering_db::{DbError, Result};

/// What ends a question early.
#[derive(Clone, Debug, Default)]
pub struct Patience {
    /// Its time limit.
    pub deadline: Option<Instant>,
    /// Once it is set, nobody waits.
    pub cancel: Arc<AtomicBool>,
}

impl Patience {
    /// An error once the question has met its time limit, or was stopped.
    pub(crate) fn check(&self) -> Result<()> {
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() > deadline);
        let cause = if is_late { "it reached the time limit" } else { "it was stopped" };
        if is_late || self.cancel.load(Ordering::Relaxed) { Err(DbError::Query(cause.into())) } else { Ok(()) }
    }
}
