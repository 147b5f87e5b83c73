//! Where the database is.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use treering_checkout::Checkout;
use treering_query::Queries;

/// The name of a database that the user keeps.
pub const FILE_NAME: &str = "treering.db";
/// The name of a clone's own, in a folder of its own.
const OWN_NAME: &str = "history.db";

/// Which database a question goes to.
#[derive(Clone, Copy)]
pub enum Choice<'a> {
    /// This one.
    Given(&'a Path),
    /// The nearest [`FILE_NAME`], or else the clone's own.
    Nearest,
    /// The clone's own.
    Own,
}

/// The path of [`FILE_NAME`] in the current folder and in each above it.
fn above(here: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    (0..here.ancestors().count()).map(|up| Path::new(&"../".repeat(up)).join(FILE_NAME))
}

/// The nearest [`FILE_NAME`] in the work tree. Further up, only one that has this repository counts.
pub fn nearest_file() -> Option<PathBuf> {
    let here = dunce::canonicalize(".").ok()?;
    let (height, top) = here.ancestors().enumerate().find(|(_, folder)| folder.join(".git").exists())?;
    let has_it = |path: &Path| {
        let repos = Queries::open(path).and_then(|db| db.repos()).unwrap_or_default();
        repos.iter().flat_map(|repo| [&repo.location, &repo.source]).any(|own| dunce::simplified(Path::new(own)) == top)
    };
    // A linked work tree shares the main one's.
    let of_main = || Some(Checkout::at(top).ok()?.folder.join(FILE_NAME)).filter(|path| path.is_file());
    let found = above(&here).enumerate().find(|(up, path)| path.is_file() && (*up <= height || has_it(path)));
    found.map(|(_, path)| path).or_else(|| top.join(".git").is_file().then(of_main)?)
}

impl Choice<'_> {
    /// The user's file that it means, if any. Outside a clone, one in any folder above counts.
    pub(crate) fn file(self, is_in_clone: impl FnOnce() -> bool) -> Option<PathBuf> {
        let any_above = || {
            let mut found = above(&std::env::current_dir().ok()?).enumerate().filter(|(_, path)| path.exists());
            found.next().filter(|(up, _)| *up == 0 || !is_in_clone()).map(|(_, path)| path)
        };
        match self {
            Self::Given(path) => Some(path.into()),
            Self::Nearest => nearest_file().or_else(any_above),
            Self::Own => None,
        }
    }
}

fn is_writable(folder: &Path) -> bool {
    let file = folder.join(OWN_NAME);
    let is_read_only = file.metadata().is_ok_and(|file| file.permissions().readonly());
    std::fs::create_dir_all(folder).is_ok() && tempfile::tempfile_in(folder).is_ok() && !is_read_only
}

/// A clone's own database: in the git folder that its work trees share, or in the user's cache if that cannot be written.
pub(crate) fn own_file(clone: &Checkout) -> Result<PathBuf> {
    let inside = clone.common_dir.join("treering");
    let cached = || {
        let name = treering_mine::cache_name(&clone.folder.to_string_lossy());
        Some(treering_mine::default_cache()?.join("databases").join(name)).filter(|folder| is_writable(folder))
    };
    let folder = if is_writable(&inside) { Some(inside) } else { cached() };
    let folder =
        folder.context("neither the clone nor the cache folder can be written; set XDG_CACHE_HOME, or give --db")?;
    Ok(folder.join(OWN_NAME))
}
