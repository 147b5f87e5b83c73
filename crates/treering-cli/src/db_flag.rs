//! `--db`, and where the database is without it.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use treering_checkout::Checkout;
use treering_db::DbError;
use treering_query::Queries;

use crate::output::quoted;

const NAME: &str = "treering.db";

#[derive(clap::Args)]
pub struct DbFlag {
    /// The database [default: treering.db, here or in a folder of the work tree above]
    #[arg(id = "db", long = "db", value_name = "FILE")]
    given: Option<PathBuf>,
    #[arg(skip)]
    found: OnceLock<PathBuf>,
}

/// The nearest database in the work tree. Further up, only one that has this repository counts.
fn find() -> Option<PathBuf> {
    let here = std::env::current_dir().ok()?;
    let (height, top) = here.ancestors().enumerate().find(|(_, folder)| folder.join(".git").exists())?;
    let has_it = |path: &Path| {
        let repos = Queries::open(path).and_then(|db| db.repos()).unwrap_or_default();
        repos.iter().any(|repo| [&repo.location, &repo.source].map(Path::new).contains(&top))
    };
    let paths = (0..here.ancestors().count()).map(|up| (up, Path::new(&"../".repeat(up)).join(NAME)));
    // A linked work tree shares the main one's.
    let of_main = || Some(Checkout::at(top).ok()?.folder.join(NAME)).filter(|path| path.is_file());
    paths
        .into_iter()
        .find(|(up, path)| path.is_file() && (*up <= height || has_it(path)))
        .map(|(_, path)| path)
        .or_else(|| top.join(".git").is_file().then(of_main)?)
}

impl DbFlag {
    pub fn path(&self) -> &Path {
        self.given.as_ref().unwrap_or_else(|| self.found.get_or_init(|| find().unwrap_or(NAME.into())))
    }

    pub fn open(&self) -> Result<Queries, DbError> {
        Queries::open(self.path())
    }

    /// Whether none was named and none is found.
    pub fn is_absent(&self) -> bool {
        self.given.is_none() && !self.path().exists()
    }

    /// The flag for a suggested command, quoted for a shell.
    pub fn as_argument(&self) -> String {
        self.given.as_ref().map_or(String::new(), |path| format!(" --db {}", quoted(&path.to_string_lossy())))
    }
}
