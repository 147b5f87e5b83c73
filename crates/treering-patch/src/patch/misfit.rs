//! Why a patch does not fit.

use thiserror::Error;

/// Why a patch does not fit a file.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{}{reason}", line.map_or(String::new(), |line| format!("line {line}: ")))]
pub struct Misfit {
    /// The line of the file, from 1, if one is at fault.
    pub line: Option<usize>,
    /// What the patch expected there.
    pub reason: String,
}

impl Misfit {
    pub(super) fn whole(reason: impl Into<String>) -> Self {
        Self { line: None, reason: reason.into() }
    }
}
