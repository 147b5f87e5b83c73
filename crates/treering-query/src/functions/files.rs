//! `files_at(rev)`: the files of one commit, with their sizes.

use treering_db::Result;
use treering_syntax::is_test_path;

use crate::references::Snapshot;
use crate::tables::{Request, TableFunction};
use crate::{Texts, Value};

pub(super) static FILES_AT: TableFunction = TableFunction {
    name: "files_at",
    columns: &["repo TEXT", "path TEXT", "blob TEXT", "language TEXT", "is_test INTEGER", "lines INTEGER"],
    arguments: &["at_rev", "in_repo"],
    example: "files_at('HEAD')",
    rows: |texts, request| Ok(Box::new(files(texts, request)?)),
};

fn files(texts: &mut Texts, Request { arguments, columns }: &Request) -> Result<Vec<Vec<Value>>> {
    const LINES: u64 = 1 << 5;
    let Some(revision) = arguments[0].given() else { return Ok(Vec::new()) };
    let commit = texts.db.resolve(&revision, arguments[1].given().as_deref())?;
    let (repo, snapshot) = (texts.db.repo_name(commit.repo)?, Snapshot::new(&texts.db, commit)?);
    snapshot.note_lacking(snapshot.files())?;
    texts.notes.add(snapshot.finish()?);
    let (Snapshot { paths, blobs, .. }, mut rows) = (snapshot, Vec::new());
    for (path, blob) in paths.into_iter().zip(blobs) {
        texts.db.goes_on()?;
        let language =
            texts.db.sources_at(commit.repo, &path, &blob)?.first().and_then(|own| Some(own.language?.name()));
        let (lines, is_test) = (if columns & LINES == 0 { None } else { texts.lines(&blob)? }, is_test_path(&path));
        rows.push(vec![
            repo.as_str().into(),
            path.into(),
            blob.into(),
            language.into(),
            u32::from(is_test).into(),
            lines.into(),
        ]);
    }
    Ok(rows)
}
