//! The rows of changed files.

use rusqlite::{Params, Row};
use treering_change::{FileChange, Version};
use treering_syntax::{Language, Source};

use crate::Database;
use crate::error::{DbError, Result};

/// A changed file whose text is not fetched yet.
#[derive(Clone, Debug)]
pub struct StoredFile {
    /// Its row.
    pub id: i64,
    /// That of its commit.
    pub commit: i64,
    /// Its paths, blobs and modes.
    pub file: FileChange,
    /// Whether its trees are stored.
    pub is_parsed: bool,
    /// Whether its text is, with or without them.
    pub has_text: bool,
    /// The name of its language, if this build lacks that.
    unknown: Option<String>,
}

impl StoredFile {
    fn of_row(row: &Row<'_>) -> rusqlite::Result<Self> {
        let version = |at| -> rusqlite::Result<_> {
            let path: Option<String> = row.get(at)?;
            path.map(|path| Ok(Version::new(path, row.get(at + 1)?, row.get(at + 2)?))).transpose()
        };
        let name: Option<String> = row.get(2)?;
        let language = name.as_deref().and_then(Language::named);
        Ok(Self {
            id: row.get(0)?,
            commit: row.get(1)?,
            is_parsed: row.get(3)?,
            has_text: row.get(4)?,
            file: FileChange { language, generated: row.get(5)?, old: version(6)?, new: version(9)? },
            unknown: name.filter(|_| language.is_none()),
        })
    }

    /// The file with its trees. `source` supplies parsed blobs, and may supply plain text.
    pub fn read(
        self,
        mut source: impl FnMut(&str, Option<&'static Language>) -> Result<Option<Source>>,
    ) -> Result<FileChange> {
        let Self { mut file, is_parsed, has_text, unknown, .. } = self;
        if let Some(name) = unknown {
            return Err(DbError::Lookup(format!(
                "the database has {name} files, and this build of treering has no {name}"
            )));
        }
        for version in file.old.iter_mut().chain(&mut file.new) {
            if is_parsed {
                let lost = || DbError::Damaged(format!("the text of {} is missing", version.path));
                version.source = Some(source(&version.blob, file.language)?.ok_or_else(lost)?);
            } else if has_text {
                version.text = source(&version.blob, None)?;
            }
        }
        Ok(file)
    }
}

impl Database {
    /// The changed files `f` that meet a condition of our own.
    pub fn stored_files(&self, condition: &str, params: impl Params) -> Result<Vec<StoredFile>> {
        let sql = format!(
            "SELECT f.id, commit_id, language, parsed, parsed OR added_lines IS NOT NULL, is_generated,
                    o.path, old_blob, old_mode, n.path, new_blob, new_mode
             FROM _files f LEFT JOIN _paths o ON o.id = f.old_path LEFT JOIN _paths n ON n.id = f.new_path WHERE {condition}"
        );
        self.all(&sql, params, StoredFile::of_row)
    }
}
