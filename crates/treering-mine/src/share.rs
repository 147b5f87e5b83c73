//! A number of bytes that batches take, and wait for.

use std::sync::Arc;

use parking_lot::{Condvar, Mutex};

/// What is taken, and the signal that some came back.
type State = Arc<(Mutex<usize>, Condvar)>;

pub(crate) struct Share {
    most: usize,
    state: State,
}

/// Gives its bytes back when it is dropped.
pub(crate) struct Taken(usize, State);

impl Share {
    pub(crate) fn new(most: usize) -> Self {
        Self { most, state: State::default() }
    }

    /// Waits until there is room. What is larger than the whole share waits until nothing else is taken.
    pub(crate) fn take(&self, bytes: usize) -> Taken {
        let mut taken = self.state.0.lock();
        self.state.1.wait_while(&mut taken, |taken| bytes > 0 && *taken > 0 && *taken + bytes > self.most);
        *taken += bytes;
        Taken(bytes, self.state.clone())
    }
}

impl Drop for Taken {
    fn drop(&mut self) {
        *self.1.0.lock() -= self.0;
        self.1.1.notify_all();
    }
}

#[cfg(test)]
mod tests {
    use super::Share;

    #[test]
    fn what_does_not_fit_waits_and_what_takes_nothing_does_not() {
        let (share, events) = (Share::new(10), parking_lot::Mutex::new(Vec::new()));
        let first = share.take(25);
        drop(share.take(0));
        std::thread::scope(|threads| {
            threads.spawn(|| {
                let _second = share.take(1);
                events.lock().push("taken");
            });
            std::thread::yield_now();
            events.lock().push("given back");
            drop(first);
        });
        assert_eq!(*events.lock(), ["given back", "taken"]);
    }
}
