//! Reads the files that speak for a whole repository: its licences, and the commits that blame passes over.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use gix::ObjectId;
use gix::objs::{Kind, TreeRefIter};
use hashbrown::HashMap;
use treering_change::{IGNORE_REVS_FILE, guess_license, ignored_commits, is_license_path};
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

/// The licence files of a commit, so that a dataset can carry them.
#[derive(Default)]
pub(crate) struct Licenses {
    /// The path and text of each.
    pub files: Vec<(String, String)>,
    /// The licence that each text is, if that was worked out ahead.
    names: OnceLock<HashMap<String, String>>,
}

impl Licenses {
    pub(crate) fn of(reader: &Reader, commit: ObjectId) -> Self {
        Self { files: read(reader, commit, is_license_path), names: OnceLock::new() }
    }

    pub(crate) fn name_all(&self) {
        self.names.get_or_init(|| self.files.iter().map(|(_, text)| (text.clone(), guess_license(text))).collect());
    }

    pub(crate) fn name(&self, text: &str) -> String {
        self.names.get().and_then(|names| names.get(text).cloned()).unwrap_or_else(|| guess_license(text))
    }
}

pub(crate) fn ignored(reader: &Reader, commit: ObjectId) -> BTreeSet<String> {
    read(reader, commit, |name| name == IGNORE_REVS_FILE).iter().flat_map(|(_, text)| ignored_commits(text)).collect()
}
