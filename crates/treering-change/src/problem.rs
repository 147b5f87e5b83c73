//! What kept a diff from being whole.

use serde::Serialize;

/// Something that kept a file or a commit from being diffed in full.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Problem {
    /// The file, unless it concerns the whole commit.
    pub path: Option<String>,
    /// A category, a colon, and what happened.
    pub reason: String,
}

impl Problem {
    /// A problem of one file, or of the whole commit.
    pub fn new(path: Option<&str>, reason: impl Into<String>) -> Self {
        Self { path: path.map(Into::into), reason: reason.into() }
    }
}
