//! Decides the language of a changed file, and what its commit's attributes say of it.

use std::sync::Arc;

use gix::ObjectId;
use gix::objs::Kind;
use hashbrown::HashMap;
use parking_lot::Mutex;
use treering_syntax::{Attributes, AttributesFile, Language};

use crate::git::{Entry, Reader, TreeDiff};

/// A larger file with no extension is not looked into.
const SCRIPT_BYTES: u64 = 1 << 20;

pub(crate) struct Classifier {
    /// Those that are parsed.
    languages: Vec<&'static Language>,
    files: Mutex<HashMap<ObjectId, Arc<AttributesFile>>>,
}

impl Classifier {
    pub(crate) fn new(languages: Vec<&'static Language>) -> Self {
        Self { languages, files: Mutex::default() }
    }

    pub(crate) fn attributes(&self, reader: &Reader, diff: &TreeDiff, path: &str) -> Attributes {
        let file = |blob: ObjectId| {
            let read = || AttributesFile::parse(&reader.read(blob, Kind::Blob).unwrap_or_default()).into();
            self.files.lock().entry(blob).or_insert_with(read).clone()
        };
        let above = diff.attributes.iter().filter(|(folder, _)| path.starts_with(folder));
        let files = Vec::from_iter(above.map(|(folder, blob)| (folder.as_str(), file(*blob))));
        Attributes::of(path, files.iter().map(|(folder, file)| (*folder, &**file)))
    }

    /// A symbolic link or a submodule has no language, whatever its name.
    pub(crate) fn language(
        &self,
        reader: &Reader,
        path: &str,
        entry: Entry,
        attributes: &Attributes,
    ) -> Option<&'static Language> {
        if !entry.mode.is_blob() {
            return None;
        }
        let by_first_line = || {
            reader.size(entry.id).filter(|&size| size <= SCRIPT_BYTES)?;
            Language::of_shebang(&reader.read(entry.id, Kind::Blob).ok()?)
        };
        let named = match &attributes.language {
            Some(name) => Language::known_as(name),
            None if Language::may_be_script(path) => by_first_line(),
            None => return Language::of_path_among(path, &self.languages),
        };
        self.languages.iter().copied().find(|&language| Some(language) == named)
    }
}
