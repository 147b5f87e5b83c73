//! Lists of repositories, as people type them or export them from a spreadsheet.

use std::path::{Path, PathBuf};

use treering_checkout::main_folder;

use crate::error::MineError;
use crate::identity;
use crate::remote::Remote;

/// One repository of a list.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
pub struct ListEntry {
    /// Its path or URL.
    pub repository: PathBuf,
    /// The commit or range to which it is pinned.
    pub revision: Option<String>,
    /// The name that it gets if the list is mined into a new database.
    pub name: String,
}

const REPOSITORY: &[&str] =
    &["clone_url", "url", "git_url", "html_url", "repo_url", "path", "location", "repository", "repo", "project"];
const REVISION: &[&str] = &["commit", "sha", "rev", "revision", "ref", "tag", "hash", "commit_sha", "commit_id"];

/// A line's cells, if it has a comma, a semicolon or a tab; else its words.
fn cells(line: &str) -> Vec<String> {
    let Some(&delimiter) = b"\t;,".iter().find(|delimiter| line.as_bytes().contains(delimiter)) else {
        return line.split_whitespace().map(|word| word.trim_matches('"').into()).collect();
    };
    let mut reader = csv::ReaderBuilder::new().has_headers(false).delimiter(delimiter).from_reader(line.as_bytes());
    reader
        .records()
        .flatten()
        .flat_map(|record| record.iter().map(|cell| cell.trim().trim_matches('"').to_owned()).collect::<Vec<_>>())
        .collect()
}

/// The columns of the repository and the revision, if these cells are a header.
fn header(cells: &[String]) -> Option<(usize, Option<usize>)> {
    let names: Vec<_> = cells.iter().map(|cell| cell.to_lowercase().replace([' ', '-'], "_")).collect();
    let find = |known: &[&str]| known.iter().find_map(|known| names.iter().position(|name| name == known));
    Some((find(REPOSITORY)?, find(REVISION)))
}

fn is_repository(entry: &ListEntry) -> bool {
    entry.repository.is_dir() || Remote::parse(&entry.repository).is_some()
}

/// The path by which the database would know a repository, if that is the top of its work tree or its git folder.
fn folder_of(path: &Path) -> String {
    main_folder(&dunce::canonicalize(path).unwrap_or(path.into())).display().to_string()
}

/// Reads a list: a path or URL on each line, and maybe a commit after a space, a comma or an `@`.
///
/// `#` starts a comment. A CSV header may name the columns. A relative path is taken from the
/// list's folder if it exists there.
pub fn read_list(file: impl AsRef<Path>) -> Result<Vec<ListEntry>, MineError> {
    let file = file.as_ref();
    let wrong = |cause: String| MineError::List { file: file.into(), cause };
    let bytes = std::fs::read(file).map_err(|error| wrong(error.to_string()))?;
    let text = treering_syntax::decode_text(&bytes).ok_or_else(|| wrong("it is not text; save it as CSV".into()))?;
    let existing = |path: &str| {
        [file.with_file_name(path), path.into()].into_iter().find(|found| !path.is_empty() && found.is_dir())
    };
    let (mut entries, mut columns): (Vec<ListEntry>, _) = (Vec::new(), None);
    let mut names = Vec::new();
    for (number, line) in text.replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
        let line = line.split(" #").next().unwrap_or_default().trim_matches(|c: char| c.is_whitespace() && c != '\t');
        // A path may have spaces, so a line that is one stays whole.
        let with_spaces = line
            .rsplit_once(' ')
            .filter(|(path, _)| existing(path.trim()).is_some())
            .map(|(path, rest)| vec![path.trim().into(), rest.into()]);
        let cells =
            if existing(line).is_some() { vec![line.to_owned()] } else { with_spaces.unwrap_or_else(|| cells(line)) };
        if line.trim_start().starts_with(['#', '`']) || line.starts_with("sep=") || cells.iter().all(String::is_empty) {
            continue;
        }
        let is_header = |&(repository, revision): &(usize, Option<usize>)| {
            revision.is_some() || (existing(&cells[repository]).is_none() && !entries.iter().any(is_repository))
        };
        if let Some(found) = header(&cells).filter(|found| columns.is_none() && is_header(found)) {
            // All else that stood above a header was a title.
            entries.retain(is_repository);
            names.retain(|(_, name): &(String, String)| entries.iter().any(|entry| entry.name == *name));
            columns = Some(found);
            continue;
        }
        let (repository, revision) = columns.unwrap_or((0, Some(1)));
        let cell = |at: usize| cells.get(at).map(String::as_str).filter(|cell| !cell.is_empty());
        let source = cell(repository).ok_or_else(|| wrong(format!("line {} names no repository", number + 1)))?;
        let pinned = source.rsplit_once('@').filter(|(_, pin)| !pin.contains([':', '/']) && existing(source).is_none());
        let (source, revision) = pinned.map_or((source, revision.and_then(cell)), |(source, pin)| (source, Some(pin)));
        let repository = existing(source).unwrap_or(source.into());
        let location = Remote::parse(&repository).map_or_else(|| folder_of(&repository), |url| url.location());
        let known = names.iter().find(|(other, _)| *other == location).map(|(_, name): &(String, String)| name.clone());
        let name =
            known.unwrap_or_else(|| identity::new_name(&location, |name| names.iter().any(|(_, taken)| taken == name)));
        names.push((location, name.clone()));
        entries.push(ListEntry { repository, revision: revision.map(Into::into), name });
    }
    if entries.is_empty() { Err(wrong("it names no repository".into())) } else { Ok(entries) }
}
