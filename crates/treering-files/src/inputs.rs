//! Reads the two files or folders that a command compares.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use treering_syntax::{Attributes, AttributesFile, path_text};

use crate::DiffError;

pub(crate) fn unreadable(path: &Path, cause: impl ToString) -> DiffError {
    DiffError::Read { path: path.into(), cause: cause.to_string() }
}

pub(crate) fn name_of(path: &Path) -> String {
    path_text(path.as_os_str().as_encoded_bytes())
}

/// A path below two folders, and the file that each has there.
type Entry = (String, [Option<PathBuf>; 2]);

/// One side of a file diff.
pub struct Input {
    /// What to call it.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
    /// Its mode in git.
    pub mode: Option<u32>,
}

impl Input {
    /// The file at `path`, under `name`.
    pub fn read(path: &Path, name: String) -> Result<Self, DiffError> {
        Ok(Self { name, mode: None, bytes: std::fs::read(path).map_err(|error| unreadable(path, error))? })
    }

    /// The same, unless it is the null device, which git passes for a file that is added or deleted.
    pub fn unless_null(path: &Path, name: String) -> Result<Option<Self>, DiffError> {
        (path != Path::new("/dev/null")).then(|| Self::read(path, name)).transpose()
    }

    /// Both sides of an entry, if they differ.
    pub(crate) fn changed((name, sides): Entry) -> Result<Option<[Option<Self>; 2]>, DiffError> {
        let [old, new] = sides.map(|path| path.map(|path| Self::read(&path, name.clone())).transpose());
        Ok(Some([old?, new?]).filter(|inputs| !matches!(inputs, [Some(old), Some(new)] if old.bytes == new.bytes)))
    }
}

/// Whether both are folders, given that both are of one sort.
pub(crate) fn are_folders(old: &Path, new: &Path) -> Result<bool, DiffError> {
    let is_folder =
        |path: &Path| path.metadata().map(|metadata| metadata.is_dir()).map_err(|error| unreadable(path, error));
    match (is_folder(old)?, is_folder(new)?) {
        (true, false) => Err(DiffError::Mixed(old.into(), new.into())),
        (false, true) => Err(DiffError::Mixed(new.into(), old.into())),
        (both, _) => Ok(both),
    }
}

/// The files of a folder, by their paths below it.
pub(crate) fn files_below(root: &Path) -> Result<BTreeMap<String, PathBuf>, DiffError> {
    let (entries, mut files) = (walkdir::WalkDir::new(root).into_iter(), BTreeMap::new());
    for entry in entries.filter_entry(|entry| entry.depth() == 0 || entry.file_name() != ".git") {
        let entry = entry.map_err(|error| unreadable(root, error))?;
        // Links to files are followed, because `git difftool --dir-diff` makes them.
        if entry.path().is_file() {
            let parts = entry.path().strip_prefix(root).unwrap_or(entry.path()).iter();
            files.insert(parts.map(|part| name_of(part.as_ref())).collect::<Vec<_>>().join("/"), entry.into_path());
        }
    }
    Ok(files)
}

/// The files of two folders, by path.
pub(crate) fn files_in(old: &Path, new: &Path) -> Result<Vec<Entry>, DiffError> {
    let mut paths: BTreeMap<String, [Option<PathBuf>; 2]> = BTreeMap::new();
    for (side, root) in [old, new].into_iter().enumerate() {
        for (name, file) in files_below(root)? {
            paths.entry(name).or_default()[side] = Some(file);
        }
    }
    Ok(paths.into_iter().collect())
}

/// What the `.gitattributes` files in a folder and below it say of the file at `path` there.
pub fn attributes_of(root: &Path, path: &str) -> Attributes {
    let folders = std::iter::once("").chain(path.match_indices('/').map(|(slash, _)| &path[..=slash]));
    let read = |folder| Some((folder, std::fs::read(root.join(folder).join(AttributesFile::NAME)).ok()?));
    let files = Vec::from_iter(folders.filter_map(read).map(|(folder, bytes)| (folder, AttributesFile::parse(&bytes))));
    Attributes::of(path, files.iter().map(|(folder, file)| (*folder, file)))
}
