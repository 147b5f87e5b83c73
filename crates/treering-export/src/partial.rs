//! The hidden folder in which a dataset is built.
//!
//! Its export holds a lock on it, which the system lets go of however that ends. So a folder with no lock is a killed export's.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

const PREFIX: &str = ".treering-partial-";
/// Holds the dataset that is being replaced, under its own name.
const REPLACED: &str = "old";

pub(crate) struct Partial {
    /// It goes first: some systems remove no folder that is open.
    _lock: Option<File>,
    folder: TempDir,
}

/// Removes what killed exports left in a folder. A dataset that one had set aside, and not yet replaced, gets its name back.
fn sweep(parent: &Path) -> io::Result<()> {
    for entry in
        parent.read_dir()?.flatten().filter(|entry| entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes()))
    {
        let Some(_lock) = File::open(entry.path()).ok().filter(|folder| folder.try_lock().is_ok()) else { continue };
        for old in entry.path().join(REPLACED).read_dir().into_iter().flatten().flatten() {
            if !parent.join(old.file_name()).exists() {
                std::fs::rename(old.path(), parent.join(old.file_name()))?;
            }
        }
        // Another user's is not ours to remove.
        let _ = std::fs::remove_dir_all(entry.path());
    }
    Ok(())
}

impl Partial {
    /// A new one beside `out`.
    pub(crate) fn beside(out: &Path) -> io::Result<Self> {
        let parent = out.parent().unwrap_or(out);
        std::fs::create_dir_all(parent)?;
        // With this lock, no export sweeps between another's making its folder and locking it.
        let turn = File::open(parent).ok().filter(|parent| parent.lock().is_ok());
        turn.iter().try_for_each(|_| sweep(parent))?;
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir_in(parent)?;
        Ok(Self { _lock: File::open(folder.path()).ok().filter(|own| own.try_lock().is_ok()), folder })
    }

    /// Where the dataset is written.
    pub(crate) fn root(&self) -> PathBuf {
        self.folder.path().join("new")
    }

    /// Gives the dataset its name, in the place of whatever has that.
    pub(crate) fn finish(self, out: &Path) -> io::Result<()> {
        let old = self.folder.path().join(REPLACED).join(out.file_name().unwrap_or_default());
        if out.exists() {
            std::fs::create_dir(self.folder.path().join(REPLACED))?;
            std::fs::rename(out, &old)?;
        }
        std::fs::rename(self.root(), out).inspect_err(|_| drop(std::fs::rename(&old, out)))
    }
}
