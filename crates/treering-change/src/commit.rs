//! What git says of a commit.

use serde::Serialize;

/// A commit's metadata.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct Commit {
    /// Its id, in hexadecimal.
    pub sha: String,
    /// Its parents' ids.
    pub parents: Vec<String>,
    /// Who wrote the change.
    pub author_name: String,
    /// Their address.
    pub author_email: String,
    /// When, in Unix seconds.
    pub author_time: i64,
    /// When it was committed, in Unix seconds.
    pub commit_time: i64,
    /// The whole message.
    pub message: String,
}
