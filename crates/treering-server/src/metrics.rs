//! The figures that Prometheus reads.

use std::time::Duration;

use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::gauge::Gauge;
use prometheus_client::metrics::histogram::{Histogram, exponential_buckets};
use prometheus_client::registry::Registry;

use crate::job::JobState;
use crate::jobs::Jobs;

type Labels = Vec<(&'static str, String)>;

pub(crate) struct Metrics {
    registry: Registry,
    requests: Family<Labels, Counter>,
    seconds: Family<Labels, Histogram, fn() -> Histogram>,
    jobs: Family<Labels, Gauge>,
    pub commits: Counter,
}

impl Metrics {
    pub(crate) fn new() -> Self {
        let mut metrics = Self {
            registry: Registry::with_prefix("treering"),
            requests: Family::default(),
            seconds: Family::new_with_constructor(|| Histogram::new(exponential_buckets(0.001, 2.5, 11))),
            jobs: Family::default(),
            commits: Counter::default(),
        };
        metrics.registry.register("http_requests", "Answered requests", metrics.requests.clone());
        metrics.registry.register("http_request_seconds", "The time to answer", metrics.seconds.clone());
        metrics.registry.register("jobs", "Listed jobs", metrics.jobs.clone());
        metrics.registry.register("mined_commits", "Commits that ended jobs stored", metrics.commits.clone());
        metrics
    }

    pub(crate) fn record(&self, route: String, status: u16, elapsed: Duration) {
        self.seconds.get_or_create(&vec![("route", route.clone())]).observe(elapsed.as_secs_f64());
        self.requests.get_or_create(&vec![("route", route), ("status", status.to_string())]).inc();
    }

    pub(crate) fn text(&self, jobs: &Jobs) -> Result<String, std::fmt::Error> {
        let jobs = jobs.list();
        for state in JobState::ALL {
            let count = jobs.iter().filter(|job| job.state == state).count();
            self.jobs.get_or_create(&vec![("state", format!("{state:?}").to_lowercase())]).set(count as i64);
        }
        let mut text = String::new();
        prometheus_client::encoding::text::encode(&mut text, &self.registry).map(|()| text)
    }
}
