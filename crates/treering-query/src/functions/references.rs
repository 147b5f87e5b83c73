//! `references_at(rev)`: what each name denotes at one commit.

use std::borrow::Cow;

use treering_db::Result;

use crate::references::{Binder, Bound, Snapshot};
use crate::tables::{Request, Table, TableFunction};
use crate::{Texts, Value};

#[rustfmt::skip]
pub(super) static REFERENCES_AT: TableFunction = TableFunction {
    name: "references_at",
    columns: &[
        "repo TEXT", "path TEXT", "line INTEGER", "column INTEGER", "name TEXT", "relation TEXT", "declaration TEXT", "declaration_name TEXT",
        "certainty TEXT", "target TEXT", "target_name TEXT", "target_signature TEXT", "target_path TEXT", "target_line INTEGER",
    ],
    arguments: &["at_rev", "in_repo"],
    example: "references_at('HEAD')",
    rows: |texts, request| Ok(Box::new(texts.db.transaction(|| references(texts, request))?)),
};

/// A large revision has millions of rows, which share their paths and declarations.
#[derive(Default)]
struct References {
    repo: String,
    paths: Vec<Value>,
    rows: Vec<Bound>,
}

fn references(texts: &Texts, Request { arguments, .. }: &Request) -> Result<References> {
    let (db, Some(revision)) = (&texts.db, arguments[0].given()) else { return Ok(References::default()) };
    let snapshot = Snapshot::new(db, db.resolve(&revision, arguments[1].given().as_deref())?)?;
    let (binder, mut rows) = (Binder::new(&snapshot), Vec::new());
    for file in snapshot.files() {
        texts.db.goes_on()?;
        rows.extend(binder.rows(file, binder.references(file, |_| true))?);
    }
    texts.notes.add(snapshot.finish()?);
    let paths = snapshot.paths.iter().map(|path| Value::from(&**path)).collect();
    Ok(References { repo: db.repo_name(snapshot.commit.repo)?, paths, rows })
}

impl Table for References {
    fn len(&self) -> usize {
        self.rows.len()
    }

    fn cell(&self, row: usize, column: usize) -> Cow<'_, Value> {
        let Bound { file, at, name, relation, certainty, around, target } = &self.rows[row];
        let (around, target) = (around.as_deref(), target.as_deref());
        Cow::Owned(match column {
            0 => self.repo.as_str().into(),
            1 => return Cow::Borrowed(&self.paths[file.0 as usize]),
            2 => at.line.into(),
            3 => at.column.into(),
            4 => Value::from(&**name),
            5 => Value::from(*relation),
            6 => around.and_then(|own| own.key.as_deref()).into(),
            7 => around.map(|own| &*own.name).into(),
            8 => Value::from(*certainty),
            9 => target.and_then(|own| own.named.key.as_deref()).into(),
            10 => target.map(|own| &*own.named.name).into(),
            11 => target.map(|own| &*own.named.signature).into(),
            12 => target.map(|own| self.paths[own.file.0 as usize].clone()).unwrap_or(Value::Null),
            _ => target.map(|own| own.line).into(),
        })
    }
}
