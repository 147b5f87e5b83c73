//! `--db`, and what a question is about without it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use anyhow::Result;
use treering_mine::Progress;
use treering_workspace::{Choice, FILE_NAME, Listener, Workspace, nearest_file};

use crate::bars::Bars;
use crate::output::{quoted, say};

#[derive(clap::Args)]
pub struct DbFlag {
    /// The database [default: the nearest treering.db; questions in a clone need none]
    #[arg(id = "db", long = "db", value_name = "FILE")]
    given: Option<PathBuf>,
    #[arg(skip)]
    found: OnceLock<PathBuf>,
}

/// Puts notes and progress on standard error.
struct Terminal {
    bars: Bars,
    announced: std::sync::Once,
}

impl Listener for Terminal {
    fn note(&self, text: &str) {
        say(&format!("note: {text}"));
    }

    fn progress(&self, progress: Option<Progress>) {
        /// With fewer new commits, the wait is too short to need a word.
        const MANY: u64 = 500;
        match progress {
            None => self.bars.remove(0),
            Some(Progress::Preparing) => {}
            Some(progress) => {
                if let Progress::Mining { total: total @ MANY.., .. } = progress {
                    let note = format!(
                        "reading {total} commits into this clone's own database; later questions read only new ones"
                    );
                    self.announced.call_once(|| self.bars.suspend(|| self.note(&note)));
                }
                self.bars.show(0, progress);
            }
        }
    }
}

pub fn terminal() -> Arc<dyn Listener> {
    Arc::new(Terminal { bars: Bars::new(false), announced: std::sync::Once::new() })
}

impl DbFlag {
    /// The file that `mine` writes.
    pub fn path(&self) -> &Path {
        self.given.as_ref().unwrap_or_else(|| self.found.get_or_init(|| nearest_file().unwrap_or(FILE_NAME.into())))
    }

    fn choice(&self) -> Choice<'_> {
        self.given.as_deref().map_or(Choice::Nearest, Choice::Given)
    }

    /// For a question that the clone alone can answer.
    pub fn workspace(&self, repo: Option<&str>) -> Result<Workspace> {
        Workspace::open(self.choice(), repo, terminal())
    }

    /// For a question that needs a database, with `HEAD` and these revisions.
    pub fn current<'r>(&self, repo: Option<&str>, revisions: impl IntoIterator<Item = &'r str>) -> Result<Workspace> {
        Workspace::current(self.choice(), repo, &Vec::from_iter(revisions), terminal())
    }

    /// For a query over all that is stored.
    pub fn for_query(&self, sql: &str) -> Result<Workspace> {
        Workspace::for_query(self.choice(), sql, terminal())
    }

    /// The flag for a suggested command, quoted for a shell.
    pub fn as_argument(&self) -> String {
        self.given.as_ref().map_or(String::new(), |path| format!(" --db {}", quoted(&path.to_string_lossy())))
    }
}
