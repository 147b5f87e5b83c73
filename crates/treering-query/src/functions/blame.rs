//! `blame_at(rev)`: where each statement at one commit came from.

use std::borrow::Cow;

use hashbrown::HashMap;
use treering_db::Result;
use treering_syntax::PathFilter;

use crate::blame::BlamedFile;
use crate::tables::{Request, Table, TableFunction};
use crate::{Texts, Value};

#[rustfmt::skip]
pub(super) static BLAME_AT: TableFunction = TableFunction {
    name: "blame_at",
    columns: &[
        "repo TEXT", "path TEXT", "line INTEGER", "lines INTEGER", "kind TEXT", "declaration TEXT", "introduced TEXT", "changed TEXT",
        "boundary INTEGER", "language TEXT", "is_test INTEGER", "is_generated INTEGER",
    ],
    arguments: &["at_rev", "in_repo", "below"],
    example: "blame_at('HEAD')",
    rows: |texts, request| Ok(Box::new(blame(texts, request)?)),
};

/// The rows share their files, commits and declarations.
#[derive(Default)]
struct Statements {
    repo: String,
    commit: i64,
    files: Vec<(BlamedFile, bool)>,
    /// The file of each row, and its index there.
    rows: Vec<(u32, u32)>,
    shas: HashMap<i64, Value>,
    declarations: HashMap<u32, Value>,
}

fn blame(texts: &mut Texts, Request { arguments, columns }: &Request) -> Result<Statements> {
    const DECLARATION: u64 = 1 << 5;
    let Some(revision) = arguments[0].given() else { return Ok(Statements::default()) };
    let commit = texts.db.resolve(&revision, arguments[1].given().as_deref())?;
    let filter = PathFilter::new(&Vec::from_iter(arguments[2].given()), &[]);
    let (files, notes) = texts.db.blame_tree(commit, |path| filter.keeps(path))?;
    texts.notes.add(notes);
    let mut all = Statements { repo: texts.db.repo_name(commit.repo)?, commit: commit.id, ..Statements::default() };
    let sql = "SELECT id, sha FROM _commits WHERE repo_id = ?1";
    all.shas = texts.db.all(sql, [commit.repo], |row| Ok((row.get(0)?, Value::Text(row.get(1)?))))?;
    for (at, file) in (0..).zip(files) {
        all.rows.extend((0..file.statements.len() as u32).map(|index| (at, index)));
        for row in file.statements.iter().filter_map(|own| own.declaration).filter(|_| columns & DECLARATION != 0) {
            if !all.declarations.contains_key(&row) {
                all.declarations.insert(row, texts.db.declaration_key(Some(row))?.into());
            }
        }
        let is_generated = texts.is_generated(&file.path, Some(&file.blob))?;
        all.files.push((file, is_generated));
    }
    Ok(all)
}

impl Table for Statements {
    fn len(&self) -> usize {
        self.rows.len()
    }

    fn cell(&self, row: usize, column: usize) -> Cow<'_, Value> {
        let (file, is_generated) = &self.files[self.rows[row].0 as usize];
        let own = &file.statements[self.rows[row].1 as usize];
        let known = |value: Option<_>| value.map_or(Cow::Owned(Value::Null), Cow::Borrowed);
        let sha = |commit: Option<i64>| known(self.shas.get(&commit.or(own.trace.introduced).unwrap_or(self.commit)));
        Cow::Owned(match column {
            0 => self.repo.as_str().into(),
            1 => file.path.as_str().into(),
            2 => own.line.into(),
            3 => own.lines.into(),
            4 => Value::from(&*own.kind),
            5 => return known(own.declaration.and_then(|row| self.declarations.get(&row))),
            6 => return sha(None),
            7 => return sha(own.trace.own_changed),
            8 => u32::from(own.trace.is_cut_short).into(),
            9 => file.language.name().into(),
            10 => u32::from(own.is_test).into(),
            _ => u32::from(*is_generated).into(),
        })
    }
}
