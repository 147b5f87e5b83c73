//! What was written of one table, and what was left out.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;

use serde::Serialize;
use sha2::{Digest, Sha256};
use treering_query::Value;

use crate::error::Result;
use crate::overlap::Overlaps;
use crate::recipe::Column;

#[derive(Clone, Debug, Serialize)]
pub(crate) struct FileEntry {
    path: String,
    pub split: &'static str,
    rows: u64,
    pub bytes: u64,
    sha256: String,
}

/// One table of a dataset.
#[derive(Clone, Debug, Default, Serialize)]
pub struct TableSummary {
    /// Its folder: `data`, unless the recipe names its tables.
    pub name: String,
    /// The rows that the recipe gave.
    pub selected: u64,
    /// The rows that each filter removed.
    pub filtered: BTreeMap<String, u64>,
    /// The rows that deduplication removed.
    pub duplicates: u64,
    /// The rows that their commit had beyond `max_per_commit`.
    pub over_limit: u64,
    /// The rows that were removed because a near-duplicate is in another split.
    pub near_duplicates: u64,
    /// The rows in each split that has a file.
    pub rows: BTreeMap<&'static str, u64>,
    /// For each kind of overlap with `train`, the rows of each other split that have it.
    pub overlaps: Overlaps,
    /// Where the splits are not as asked, and why.
    pub warnings: Vec<String>,
    /// The rows under each licence, if the recipe has a column `license`.
    pub(crate) licenses: BTreeMap<String, u64>,
    pub(crate) columns: Vec<Column>,
    /// In a piece, the columns that had no value to tell their type.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) untyped: Vec<String>,
    /// The places of the columns that have a null.
    #[serde(skip)]
    pub(crate) nullable: BTreeSet<usize>,
    /// Those of the text columns that must be loaded as `json`, or else would become timestamps.
    #[serde(skip)]
    pub(crate) dated: BTreeSet<usize>,
    pub(crate) files: Vec<FileEntry>,
}

impl TableSummary {
    pub(crate) fn add_files(&mut self, root: &Path, split: &'static str, files: Vec<(String, u64)>) -> Result<()> {
        for (path, rows) in files {
            let (mut file, mut hasher, mut buffer, mut bytes) =
                (std::fs::File::open(root.join(&path))?, Sha256::new(), vec![0; 1 << 16], 0);
            while let count @ 1.. = file.read(&mut buffer)? {
                hasher.update(&buffer[..count]);
                bytes += count as u64;
            }
            *self.rows.entry(split).or_default() += rows;
            let sha256 = Value::Blob(hasher.finalize().to_vec()).to_string();
            self.files.push(FileEntry { path, split, rows, bytes, sha256 });
        }
        Ok(())
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.values().all(|&rows| rows == 0)
    }
}
