//! The two last stages, each on a thread of its own: one packs a batch's nodes, and one writes its rows.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use treering_db::{BlobKey, Database, DbError, NewCommit, Packed, Packer, Writer};
use treering_syntax::Source;

use crate::budget::Budget;
use crate::error::Result;
use crate::pending::Pending;
use crate::share::Taken;
use crate::work::{Reason, Task};

/// About the most work that a kill loses.
const UNSAVED: Duration = Duration::from_secs(2);

/// A commit that is ready to be stored.
pub(crate) struct Mined<'t> {
    pub task: &'t Task,
    pub commit: NewCommit,
}

impl Mined<'_> {
    /// A stored commit is not given up for one that lacks more, as it may in a shallow or partial clone.
    pub(crate) fn is_wanted(&self) -> bool {
        !matches!(self.task.reason, Reason::Reread { missing } if self.commit.missing.len() > missing)
    }
}

/// A batch that is being diffed. Once the run is cancelled, its commits come to nothing.
pub(crate) type Diffing<'t> = (Pending<Option<Mined<'t>>>, Taken);
/// The same, diffed and packed.
type Ready<'t> = (Vec<Mined<'t>>, Packed, Taken);

fn wanted<'b>(batch: &'b [Mined<'_>]) -> impl Iterator<Item = &'b NewCommit> {
    batch.iter().filter(|mined| mined.is_wanted()).map(|mined| &mined.commit)
}

pub(crate) struct Storing<'a> {
    pub db: &'a Mutex<Database>,
    pub budget: Budget,
    /// `None` once it has failed.
    pub packer: Mutex<Option<Packer<'a>>>,
    /// Makes all stages stop.
    pub failed: AtomicBool,
}

impl Storing<'_> {
    pub(crate) fn fail(&self) {
        self.failed.store(true, Ordering::Relaxed);
    }

    /// After an error or a panic the packer is gone, and all stops. Later calls then do nothing.
    fn with_packer<T>(&self, work: impl FnOnce(&mut Packer<'_>) -> Result<T, DbError>) -> Result<Option<T>> {
        let mut slot = self.packer.lock();
        let Some(mut packer) = slot.take() else { return Ok(None) };
        let result = work(&mut packer).inspect_err(|_| self.fail())?;
        *slot = Some(packer);
        Ok(Some(result))
    }

    /// The trees of those blobs that are stored.
    pub(crate) fn load(&self, blobs: Vec<BlobKey>) -> Result<Vec<(BlobKey, Source)>> {
        self.with_packer(|packer| packer.load(blobs)).map(Option::unwrap_or_default)
    }

    /// Packs each batch once it is diffed, until one comes to nothing or the writer is gone.
    pub(crate) fn pack<'t>(
        &self,
        batches: mpsc::Receiver<Diffing<'t>>,
        ready: &mpsc::SyncSender<Ready<'t>>,
    ) -> Result<()> {
        for (batch, taken) in batches {
            let Some(batch) = batch.wait().and_then(|all| all.into_iter().collect::<Option<Vec<_>>>()) else { break };
            let packed = self.with_packer(|packer| packer.pack(self.db, wanted(&batch)))?;
            if packed.is_none_or(|packed| ready.send((batch, packed, taken)).is_err()) {
                break;
            }
        }
        Ok(())
    }

    /// Writes each batch, and tells `stored` of it.
    pub(crate) fn write<'t>(
        &self,
        mut writer: Writer<'_>,
        batches: &mpsc::Receiver<Ready<'t>>,
        mut stored: impl FnMut(&[Mined<'t>]),
    ) -> Result<(), DbError> {
        let (start, mut due) = (Instant::now(), Duration::ZERO);
        loop {
            let batch = match batches.recv_timeout(UNSAVED) {
                Ok(batch) => Some(batch),
                Err(_) => {
                    writer.commit(&self.db.lock())?;
                    batches.recv().ok()
                }
            };
            let Some((batch, packed, _taken)) = batch else { return Ok(()) };
            let db = self.db.lock();
            // Each transaction writes most pages of the indexes again, so they grow to take several batches.
            if writer.write(&db, wanted(&batch), &packed)? >= self.budget.transaction_rows() || start.elapsed() >= due {
                writer.commit(&db)?;
                due = start.elapsed() + (start.elapsed() / 2).min(UNSAVED);
            }
            drop(db);
            stored(&batch);
        }
    }
}
