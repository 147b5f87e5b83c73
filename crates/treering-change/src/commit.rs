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
    /// Who committed it. This and the three below are unknown in what an earlier release stored.
    pub committer_name: Option<String>,
    /// Their address.
    pub committer_email: Option<String>,
    /// The author's time zone, in minutes east of UTC.
    pub author_offset: Option<i32>,
    /// The committer's.
    pub commit_offset: Option<i32>,
}

/// A time zone as git writes it, such as `-0330`, in minutes east of UTC.
pub fn zone_minutes(zone: &str) -> Option<i32> {
    zone.parse::<i32>().ok().map(|digits| digits / 100 * 60 + digits % 100)
}
