//! A progress bar for each repository that is being mined.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{MultiProgress, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressState, ProgressStyle};
use treering_mine::Progress;

pub struct Bars {
    all: MultiProgress,
    /// By each repository's place in the list.
    shown: Mutex<BTreeMap<usize, ProgressBar>>,
}

impl Bars {
    pub fn new(quiet: bool) -> Self {
        let target = if quiet { ProgressDrawTarget::hidden() } else { ProgressDrawTarget::stderr() };
        Self { all: MultiProgress::with_draw_target(target), shown: Mutex::default() }
    }

    pub fn show(&self, index: usize, progress: Progress) {
        if self.all.is_hidden() {
            return;
        }
        let new = || {
            let bar = self.all.add(ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear));
            bar.enable_steady_tick(Duration::from_millis(100));
            bar
        };
        show(self.shown.lock().unwrap_or_else(PoisonError::into_inner).entry(index).or_insert_with(new), progress);
        // Its summary may have to wait for those of earlier repositories.
        if matches!(progress, Progress::Mining { done, total } if done == total) {
            self.remove(index);
        }
    }

    pub fn remove(&self, index: usize) {
        if let Some(bar) = self.shown.lock().unwrap_or_else(PoisonError::into_inner).remove(&index) {
            bar.finish_and_clear();
            self.all.remove(&bar);
        }
    }

    /// Takes the bars off the terminal while `print` writes to it.
    pub fn suspend(&self, print: impl FnOnce()) {
        self.all.suspend(print);
    }
}

fn show(bar: &ProgressBar, progress: Progress) {
    match progress {
        Progress::Mining { done, total } => {
            if bar.length() != Some(total) {
                let template = "{wide_bar} {human_pos}/{human_len} commits, {rate}/s, {eta} left";
                let rate =
                    |state: &ProgressState, out: &mut dyn std::fmt::Write| _ = write!(out, "{:.0}", state.per_sec());
                bar.set_style(
                    ProgressStyle::with_template(template).expect("the template is fixed").with_key("rate", rate),
                );
                bar.set_length(total);
                bar.reset_eta();
            }
            bar.set_position(done);
        }
        Progress::Fetching => bar.set_message("Fetching"),
        Progress::Waiting => bar.set_message("Waiting for the database"),
        Progress::Preparing => bar.set_message("Reading the history"),
    }
}
