//! The flags that choose files and dates.

use clap::Args;

use crate::dates;

#[derive(Args)]
pub struct PathFlags {
    /// Only this folder, file or pattern; may be repeated
    #[arg(long, value_name = "PATH")]
    pub path: Vec<String>,
    /// Not this folder, file or pattern; may be repeated
    #[arg(long, value_name = "PATH")]
    pub exclude: Vec<String>,
}

#[derive(Args)]
pub struct CodeFlags {
    /// No tests: neither their files, nor those that are marked inside other files
    #[arg(long, conflicts_with = "only_tests")]
    no_tests: bool,
    /// Only tests
    #[arg(long)]
    only_tests: bool,
    /// No generated or vendored code
    #[arg(long)]
    pub no_generated: bool,
}

impl CodeFlags {
    /// Whether a wanted file is a test, if that matters.
    pub fn tests(&self) -> Option<bool> {
        (self.no_tests || self.only_tests).then_some(self.only_tests)
    }
}

#[derive(Args)]
pub struct DateFlags {
    /// Only commits from this date on, such as 2024-03-01 or "6 months ago"; UTC unless it has a zone
    #[arg(long, value_name = "DATE", value_parser = dates::since)]
    pub since: Option<i64>,
    /// Only commits up to this date, and all of that day; UTC unless it has a zone
    #[arg(long, value_name = "DATE", value_parser = dates::until)]
    pub until: Option<i64>,
}
