//! Threads that last for one piece of work.
//!
//! rayon's global pool lasts for the process. A child that is forked from it has the pool and none of its threads, and would hang.

use rayon::ThreadPoolBuilder;

/// Runs work that uses rayon: in the pool that the caller is in, or else in a new one.
pub fn in_parallel<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if rayon::current_thread_index().is_some() {
        return work();
    }
    // Where the system refuses a thread, the caller's own does it all.
    let alone = |_| ThreadPoolBuilder::new().num_threads(1).use_current_thread().build();
    match ThreadPoolBuilder::new().stack_size(8 << 20).build().or_else(alone) {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
