//! An empty database of the latest format, in memory. A new file is a copy of it.
//!
//! To run all migrations takes as long as to list a few thousand commits, and so can be done meanwhile.

use std::sync::LazyLock;

use parking_lot::Mutex;
use rusqlite::Connection;
use rusqlite::backup::{Backup, StepResult};

use crate::{Database, schema};

static BLANK: LazyLock<Option<Mutex<Connection>>> = LazyLock::new(|| {
    let mut connection = Connection::open_in_memory().ok()?;
    schema::run_migrations(&mut connection, std::path::Path::new("")).ok()?;
    Some(connection.into())
});

/// Fills an empty file, all at once or not at all. Returns whether that could be done.
/// If not, the migrations meet the same fault, and name it.
pub(crate) fn copy_to(connection: &mut Connection) -> bool {
    let Some(blank) = BLANK.as_ref().map(Mutex::lock) else { return false };
    matches!(Backup::new(&blank, connection).and_then(|backup| backup.step(-1)), Ok(StepResult::Done))
}

impl Database {
    /// Does what can be done for a new database without touching its file.
    pub fn prepare_new() {
        LazyLock::force(&BLANK);
    }
}
