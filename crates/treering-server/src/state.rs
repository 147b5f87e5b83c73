//! What all requests share.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use parking_lot::Mutex;
use treering_db::{CommitId, NodeCache};
use treering_query::{Overview, Queries};
use treering_report::Report;

use crate::error::Result;
use crate::jobs::Jobs;
use crate::metrics::Metrics;
use crate::queue::Queue;
use crate::{Config, ServeError};

pub(crate) type Shared = axum::extract::State<Arc<App>>;

/// The most that the nodes of earlier requests take.
const CACHE_BYTES: usize = 375 << 20;

/// Two commits and a matcher's label.
type Comparison = ([CommitId; 2], String);

pub(crate) struct App {
    pub config: Config,
    pub jobs: Jobs,
    pub metrics: Metrics,
    /// For reads of what is stored.
    pub quick: Queue,
    /// For users' SQL and diffs on demand, which must not hold up the others.
    pub slow: Queue,
    /// The last diff on demand, whose further pages are asked for next.
    pub compared: Mutex<Option<(Comparison, Arc<Report>)>>,
    /// By repository, with when each was made.
    pub overviews: Mutex<HashMap<String, (Instant, Overview)>>,
    idle: Mutex<Vec<Queries>>,
    nodes: NodeCache,
}

impl App {
    pub(crate) fn new(config: Config) -> Result<Self, ServeError> {
        let nodes = NodeCache::of_size(CACHE_BYTES);
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Self {
            idle: vec![Queries::sharing(&config.db, &nodes)?].into(),
            jobs: Jobs::open(&config.db)?,
            metrics: Metrics::new(),
            quick: Queue::new(cores.max(4), 1024),
            slow: Queue::new(2, 128),
            compared: Mutex::default(),
            overviews: Mutex::default(),
            nodes,
            config,
        })
    }

    /// Runs `work` on one state of the database. It blocks.
    pub(crate) fn with_db<T>(&self, work: impl FnOnce(&Queries) -> Result<T>) -> Result<T> {
        let idle = self.idle.lock().pop();
        let db = idle.map_or_else(|| Queries::sharing(&self.config.db, &self.nodes), Ok)?;
        let result = db.transaction(|| work(&db));
        self.idle.lock().push(db);
        result
    }

    /// Closes the connections that are not in use. The last of all leaves the database as one file.
    pub(crate) fn close_idle(&self) {
        self.idle.lock().clear();
    }

    /// Runs `work` on one state of the database, in the quick queue.
    pub(crate) async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Queries) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let app = self.clone();
        self.quick.run(move || app.with_db(work)).await
    }

    /// The same in the slow queue.
    pub(crate) async fn read_slowly<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Queries) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let app = self.clone();
        self.slow.run(move || app.with_db(work)).await
    }
}
