//! What a commit's head says beside its author: its committer, its zones and its trailers.

use treering_change::{Commit, is_by_release_tool, trailers};

use crate::Database;
use crate::error::Result;

/// The values of `committer_id`, `author_offset`, `commit_offset` and `by_release_tool`.
pub(super) fn signature(db: &Database, repo: i64, commit: &Commit) -> Result<(i64, Option<i32>, Option<i32>, bool)> {
    let [name, email] =
        [&commit.committer_name, &commit.committer_email].map(|text| text.as_deref().unwrap_or_default());
    Ok((
        db.person_id(repo, name, email)?,
        commit.author_offset,
        commit.commit_offset,
        is_by_release_tool(&commit.message),
    ))
}

pub(super) fn add_trailers(db: &Database, id: i64, commit: &Commit) -> Result<()> {
    for (position, trailer) in (0..).zip(trailers(&commit.message)) {
        let (name, email) = trailer.person().unzip();
        let row = (id, position, trailer.key, &trailer.value, name, email.flatten());
        db.run("INSERT INTO _trailers VALUES (?1, ?2, ?3, ?4, ?5, ?6)", row)?;
    }
    Ok(())
}
