//! What a search may spend.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use thiserror::Error;
use treering_dag::DecodeError;

/// The bounds of one search.
#[derive(Clone, Debug)]
pub struct Limits {
    /// Matching steps for each subtree that is tested. What one leaves over, others may use.
    pub max_work: u32,
    /// When a service gives up. It can end a search, and never changes an answer.
    pub deadline: Option<Instant>,
    /// Once it is set, the search ends as at its deadline.
    pub cancel: Arc<AtomicBool>,
    /// About the most memory.
    pub bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_work: 1000, deadline: None, cancel: Arc::default(), bytes: usize::MAX }
    }
}

/// Why a search has no answer.
#[derive(Debug, Error)]
pub enum Stop {
    /// Matching took too many steps.
    #[error(
        "the pattern met its work budget of {0} steps for each subtree; use fewer `$$$` in one list, or raise --max-work"
    )]
    Work(u32),
    /// The deadline has passed.
    #[error("it reached the time limit")]
    Time,
    /// It needs more memory than it may have.
    #[error("it reached the memory limit")]
    Memory,
    /// A stored node is broken.
    #[error(transparent)]
    Damaged(#[from] DecodeError),
}

pub(crate) struct Budget {
    pub limits: Limits,
    left: u64,
    /// The steps until the clock is read again.
    until_clock: u64,
}

impl Budget {
    /// The work of this many subtrees is granted from the start, so that the first may be a long list.
    const ADVANCE: u64 = 10_000;
    const STEPS_PER_CLOCK: u64 = 1 << 16;

    pub(crate) fn new(limits: Limits) -> Self {
        Self { left: u64::from(limits.max_work) * Self::ADVANCE, limits, until_clock: Self::STEPS_PER_CLOCK }
    }

    /// Grants the work of one more subtree.
    pub(crate) fn earn(&mut self) {
        self.left = self.left.saturating_add(self.limits.max_work.into());
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.left = self.left.checked_sub(steps as u64).ok_or(Stop::Work(self.limits.max_work))?;
        self.until_clock = self.until_clock.saturating_sub(steps as u64);
        if self.until_clock == 0 {
            self.until_clock = Self::STEPS_PER_CLOCK;
            self.check(0)?;
        }
        Ok(())
    }

    /// Fails if the time is up, or if `bytes` are too many.
    pub(crate) fn check(&self, bytes: usize) -> Result<(), Stop> {
        if self.limits.cancel.load(Ordering::Relaxed)
            || self.limits.deadline.is_some_and(|deadline| Instant::now() > deadline)
        {
            return Err(Stop::Time);
        }
        if bytes > self.limits.bytes { Err(Stop::Memory) } else { Ok(()) }
    }
}
