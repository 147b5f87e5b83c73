//! Jobs that a pool takes in the order in which they were given.
//!
//! No job waits for another. A thread of the pool that waited would take up other work, and one large commit could
//! then hold up every stage.

use std::sync::{Arc, mpsc};

use parking_lot::Mutex;

/// The results of some jobs.
pub(crate) struct Pending<R> {
    results: Arc<Mutex<Vec<Option<R>>>>,
    /// Nothing is sent. Each job holds a sender until it ends.
    running: mpsc::Receiver<()>,
}

impl<R: Send> Pending<R> {
    /// Starts one job for each item.
    pub(crate) fn start<'s, T: Send + 's>(
        scope: &rayon::Scope<'s>,
        items: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Copy + Send + 's,
    ) -> Self
    where
        R: 's,
    {
        let (results, (sender, running)) = (Arc::new(Mutex::new(Vec::new())), mpsc::channel());
        for (at, item) in items.into_iter().enumerate() {
            let (results, sender) = (results.clone(), sender.clone());
            results.lock().push(None);
            scope.spawn(move |_| {
                let result = work(item);
                results.lock()[at] = Some(result);
                drop(sender);
            });
        }
        Self { results, running }
    }

    /// The results in order, or `None` if a job has panicked. No thread of the pool may call it.
    pub(crate) fn wait(self) -> Option<Vec<R>> {
        let _ = self.running.recv();
        std::mem::take(&mut *self.results.lock()).into_iter().collect()
    }
}
