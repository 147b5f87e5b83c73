//! Finds a repository's licence files, so that a dataset can carry them.

use gix::ObjectId;
use gix::objs::{Kind, TreeRefIter};
use treering_change::{guess_license, is_license_path};
use treering_syntax::path_text;

use crate::git::Reader;

/// The path, licence and text of each licence file at the top of a commit.
pub(crate) fn find(reader: &Reader, commit: ObjectId) -> Vec<(String, &'static str, String)> {
    let tree = reader.commit(commit).and_then(|commit| reader.read(commit.tree, Kind::Tree)).unwrap_or_default();
    let files =
        TreeRefIter::from_bytes(&tree, commit.kind()).map_while(Result::ok).filter(|entry| entry.mode.is_blob());
    let license = |entry: gix::objs::tree::EntryRef<'_>| {
        let name = path_text(entry.filename);
        let is_license = is_license_path(&name);
        let bytes =
            reader.read(entry.oid.into(), Kind::Blob).ok().filter(|bytes| is_license && bytes.len() < 1 << 20)?;
        let text = treering_syntax::decode_text(&bytes)?;
        Some((name, guess_license(&text), text))
    };
    files
        .filter(|entry| entry.filename.first().is_some_and(|first| b"LlCcUu".contains(first)))
        .filter_map(license)
        .collect()
}
