//! What all requests share.

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Instant;

use parking_lot::Mutex;
use treering_db::{CommitId, DbError, NodeCache};
use treering_query::{Overview, Ownership, Patience, Queries};
use treering_report::Report;

use crate::error::Result;
use crate::jobs::Jobs;
use crate::metrics::Metrics;
use crate::queue::Queue;
use crate::{Config, ServeError};

pub(crate) type Shared = axum::extract::State<Arc<App>>;

/// The most that the nodes of earlier requests take.
const CACHE_BYTES: usize = 375 << 20;

/// Two commits, a matcher's label, and whether refactorings are hidden.
type Comparison = ([CommitId; 2], String, bool);

/// The head that it is of, if that is stored.
type OwnershipAt = (Option<CommitId>, Ownership);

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
    /// By repository and whether aliases are joined.
    pub owners: Mutex<HashMap<(String, bool), OwnershipAt>>,
    file: Mutex<Arc<OpenFile>>,
}

/// The connections to one file, and the nodes that they read of it.
struct OpenFile {
    number: Option<u64>,
    idle: Mutex<Vec<Queries>>,
    nodes: NodeCache,
}

/// What tells a file from one that takes its name later.
#[cfg(unix)]
fn file_number(path: &Path) -> Option<u64> {
    path.metadata().ok().map(|file| std::os::unix::fs::MetadataExt::ino(&file))
}

/// Here an open file keeps its name.
#[cfg(not(unix))]
fn file_number(_: &Path) -> Option<u64> {
    None
}

impl OpenFile {
    fn new(path: &Path) -> Result<Arc<Self>, DbError> {
        let (number, nodes) = (file_number(path), NodeCache::of_size(CACHE_BYTES));
        Ok(Self { number, idle: vec![Queries::sharing(path, &nodes)?].into(), nodes }.into())
    }
}

impl App {
    pub(crate) fn new(config: Config) -> Result<Self, ServeError> {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(Self {
            file: OpenFile::new(&config.db)?.into(),
            jobs: Jobs::open(&config.db)?,
            metrics: Metrics::new(),
            quick: Queue::new(cores.max(4), 1024),
            slow: Queue::new(2, 128),
            compared: Mutex::default(),
            overviews: Mutex::default(),
            owners: Mutex::default(),
            config,
        })
    }

    /// Runs `work` on one state of the database. It blocks.
    pub(crate) fn with_db<T>(&self, work: impl FnOnce(&Queries) -> Result<T>) -> Result<T> {
        self.with_patience(&Patience::default(), work)
    }

    /// The same, for as long as somebody waits.
    fn with_patience<T>(&self, patience: &Patience, work: impl FnOnce(&Queries) -> Result<T>) -> Result<T> {
        let file = self.file()?;
        let idle = file.idle.lock().pop();
        let db = idle.map_or_else(|| Queries::sharing(&self.config.db, &file.nodes), Ok)?.waiting(patience)?;
        let result = db.transaction(|| work(&db));
        // One that was interrupted may still be in its transaction.
        if !patience.cancel.load(Ordering::Relaxed) {
            file.idle.lock().push(db);
        }
        result
    }

    /// The file that has the database's name now, or else the one that last had it.
    fn file(&self) -> Result<Arc<OpenFile>> {
        let mut file = self.file.lock();
        if file_number(&self.config.db).is_some_and(|number| Some(number) != file.number) {
            *file = OpenFile::new(&self.config.db)?;
            *self.compared.lock() = None;
            self.owners.lock().clear();
            self.overviews.lock().clear();
        }
        Ok(file.clone())
    }

    /// Closes the connections that are not in use. The last of all leaves the database as one file.
    pub(crate) fn close_idle(&self) {
        self.file.lock().idle.lock().clear();
    }

    /// Runs `work` on one state of the database, in the quick queue.
    pub(crate) async fn read<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Queries) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let app = self.clone();
        self.quick.run(move |patience| app.with_patience(patience, work)).await
    }

    /// The same in the slow queue.
    pub(crate) async fn read_slowly<T: Send + 'static>(
        self: &Arc<Self>,
        work: impl FnOnce(&Queries) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let app = self.clone();
        self.slow.run(move |patience| app.with_patience(patience, work)).await
    }
}
