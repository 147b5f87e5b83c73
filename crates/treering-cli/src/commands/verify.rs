use std::process::ExitCode;

use treering_db::DbError;
use treering_mine::Verification;

use crate::db_flag::DbFlag;
use crate::output::{count, print};

/// Replay every stored script, and check every stored file against its blob id
#[derive(clap::Args)]
#[command(after_help = "Example:
  treering verify --db netty.db")]
pub struct Verify {
    #[command(flatten)]
    db: DbFlag,
    /// Also parse every file afresh and compare the trees, which takes several times as long as mining
    #[arg(long)]
    reparse: bool,
}

/// The most faults that are listed.
const SHOWN: usize = 50;

impl Verify {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let found = match self.db.for_query("").map_err(anyhow::Error::downcast) {
            Ok(workspace) => treering_mine::verify(workspace.db()?, self.reparse)?,
            Err(Ok(DbError::Damaged(fault))) => Verification { faults: vec![fault], ..Verification::default() },
            Err(error) => return Err(error.map_or_else(|other| other, Into::into)),
        };
        print(|out| {
            found.faults.iter().take(SHOWN).try_for_each(|fault| writeln!(out, "{fault}"))?;
            if found.not_reparsed > 0 {
                writeln!(
                    out,
                    "Not parsed afresh, because another release read them: {}.",
                    count(found.not_reparsed, "file")
                )?;
            }
            let verdict = match found.faults.len() {
                0 => "all is sound".into(),
                faults => format!(
                    "{}, so the database is damaged; restore a copy, or mine again",
                    count(faults as u64, "fault")
                ),
            };
            writeln!(
                out,
                "Printed {} and replayed {}: {verdict}.",
                count(found.files, "file"),
                count(found.scripts, "script")
            )
        })?;
        Ok(ExitCode::from(u8::from(!found.faults.is_empty())))
    }
}
