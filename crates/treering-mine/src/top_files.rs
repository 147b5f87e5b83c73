//! Reads the files that speak for a whole repository: its licences, and the commits that blame passes over.

use std::collections::BTreeSet;

use gix::ObjectId;
use gix::objs::{Kind, TreeRefIter};
use treering_change::{IGNORE_REVS_FILE, ignored_commits, is_license_path};
use treering_syntax::path_text;

use crate::git::Reader;

/// The name and text of each file at the top of a commit that `is_wanted`.
fn read(reader: &Reader, commit: ObjectId, is_wanted: impl Fn(&str) -> bool) -> Vec<(String, String)> {
    let tree = reader.commit(commit).and_then(|commit| reader.read(commit.tree, Kind::Tree)).unwrap_or_default();
    let files =
        TreeRefIter::from_bytes(&tree, commit.kind()).map_while(Result::ok).filter(|entry| entry.mode.is_blob());
    let text = |entry: gix::objs::tree::EntryRef<'_>| {
        let name = Some(path_text(entry.filename)).filter(|name| is_wanted(name))?;
        let bytes = reader.read(entry.oid.into(), Kind::Blob).ok().filter(|bytes| bytes.len() < 1 << 20)?;
        Some((name, treering_syntax::decode_text(&bytes)?))
    };
    files.filter_map(text).collect()
}

/// The path and text of each licence file, so that a dataset can carry them.
pub(crate) fn licenses(reader: &Reader, commit: ObjectId) -> Vec<(String, String)> {
    read(reader, commit, is_license_path)
}

pub(crate) fn ignored(reader: &Reader, commit: ObjectId) -> BTreeSet<String> {
    read(reader, commit, |name| name == IGNORE_REVS_FILE).iter().flat_map(|(_, text)| ignored_commits(text)).collect()
}
