//! `tests_at(rev)`: each test with the code that it reaches. And `is_test` and `test_name`, for one place.

use std::borrow::Cow;
use std::cell::RefCell;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use treering_code::{FileId, Outline, Relation};
use treering_dag::{Old, Role, View};
use treering_db::{DbError, Result};
use treering_syntax::is_test_path;

use super::code::text;
use crate::references::{Binder, Snapshot};
use crate::tables::{Request, Table, TableFunction};
use crate::{Sandbox, Texts, Value};

#[rustfmt::skip]
static TESTS_AT: TableFunction = TableFunction {
    name: "tests_at",
    columns: &[
        "repo TEXT", "test TEXT", "test_name TEXT", "test_path TEXT", "test_line INTEGER", "depth INTEGER",
        "target TEXT", "target_name TEXT", "target_path TEXT", "target_line INTEGER", "target_kind TEXT",
    ],
    arguments: &["at_rev", "in_repo", "max_depth"],
    example: "tests_at('HEAD')",
    rows: |texts, request| Ok(Box::new(texts.db.transaction(|| links(texts, request))?)),
};

/// The most uses inside the program that are followed, unless the query says.
const DEPTH: u32 = 3;

struct Declared {
    /// Its identity, name, path, line and kind.
    cells: [Value; 5],
    is_test: bool,
    is_case: bool,
    /// What it uses.
    uses: Vec<u32>,
    /// The functions in its body, whose uses are its own.
    inner: Vec<u32>,
}

#[derive(Default)]
struct Links {
    repo: String,
    all: Vec<Declared>,
    /// A test, the depth and what it reaches. A test that reaches nothing has one row.
    rows: Vec<(u32, Option<(u32, u32)>)>,
}

/// Adds a file's declarations, and notes the index of each by its identity.
fn declare(
    snapshot: &Snapshot<'_>,
    file: FileId,
    all: &mut Vec<Declared>,
    by_key: &mut HashMap<String, u32>,
) -> Result<()> {
    let Some((stored, rows)) = snapshot.outlined(file)? else { return Ok(()) };
    let (view, path) =
        (View::<Old>::new(&snapshot.nodes.dag, snapshot.nodes.stored(snapshot.db, &stored)?.root), snapshot.path(file));
    let (outline, first) = (Outline::new(&view), all.len());
    for (index, (is_test, is_case)) in outline.tests(path).into_iter().zip(outline.test_cases(path)).enumerate() {
        let key = snapshot.db.declaration_key(rows.get(index).copied())?;
        by_key.extend(key.clone().map(|key| (key, all.len() as u32)));
        let cells = [
            key.into(),
            outline.name(index).into(),
            path.into(),
            view.line(outline.start(index)).into(),
            outline.kind(index).into(),
        ];
        let owner = std::iter::successors(outline.all[index].parent, |&at| outline.all[at].parent)
            .find(|&at| outline.all[at].role != Role::Type);
        if let Some(owner) = owner.filter(|_| !is_case) {
            all[first + owner].inner.push((first + index) as u32);
        }
        all.push(Declared { cells, is_test, is_case, uses: Vec::new(), inner: Vec::new() });
    }
    Ok(())
}

/// What a test reaches outside the tests, the nearest first. Its way through helpers counts for nothing.
fn reached(all: &[Declared], test: u32, most: u32) -> Vec<(u32, u32)> {
    let (mut found, mut seen, mut level) = (Vec::new(), HashSet::<_>::from_iter([test]), vec![test]);
    for depth in 1..=most {
        let start = found.len();
        while let Some(own) = level.pop().map(|at| &all[at as usize]) {
            level.extend(own.inner.iter().filter(|&&inner| seen.insert(inner)));
            for &used in own.uses.iter().filter(|&&used| seen.insert(used)) {
                if all[used as usize].is_test { level.push(used) } else { found.push((depth, used)) }
            }
        }
        found[start..].sort_unstable();
        level.extend(found[start..].iter().map(|own| own.1));
        if level.is_empty() {
            break;
        }
    }
    found
}

fn links(texts: &Texts, Request { arguments, .. }: &Request) -> Result<Links> {
    let (db, Some(revision)) = (&texts.db, arguments[0].given()) else { return Ok(Links::default()) };
    let most = arguments[2].given().map_or(Some(DEPTH), |text| text.parse().ok().filter(|&depth| depth > 0));
    let most = most.ok_or_else(|| DbError::Query("the third argument of tests_at is a depth of at least 1".into()))?;
    let snapshot = Snapshot::new(db, db.resolve(&revision, arguments[1].given().as_deref())?)?;
    let (binder, mut all, mut by_key) = (Binder::new(&snapshot), Vec::new(), HashMap::new());
    snapshot.files().try_for_each(|file| declare(&snapshot, file, &mut all, &mut by_key))?;
    for file in snapshot.files() {
        db.goes_on()?;
        for row in binder.rows(file, binder.references(file, |used| used.relation != Relation::Import))? {
            let ends = [row.around.as_ref(), row.target.as_ref().map(|target| &target.named)];
            if let [Some(&user), Some(&used)] = ends.map(|own| by_key.get(own?.key.as_ref()?)) {
                all[user as usize].uses.push(used);
            }
        }
    }
    for own in &mut all {
        own.uses.sort_unstable();
        own.uses.dedup();
    }
    let mut rows = Vec::new();
    for test in (0..all.len() as u32).filter(|&at| all[at as usize].is_case) {
        db.goes_on()?;
        let found = reached(&all, test, most);
        rows.extend(
            found.is_empty().then_some((test, None)).into_iter().chain(found.into_iter().map(|own| (test, Some(own)))),
        );
    }
    texts.notes.add(snapshot.finish()?);
    Ok(Links { repo: db.repo_name(snapshot.commit.repo)?, all, rows })
}

impl Table for Links {
    fn len(&self) -> usize {
        self.rows.len()
    }

    fn cell(&self, row: usize, column: usize) -> Cow<'_, Value> {
        match (column, self.rows[row]) {
            (0, _) => Cow::Owned(self.repo.as_str().into()),
            (1..=4, (test, _)) => Cow::Borrowed(&self.all[test as usize].cells[column - 1]),
            (_, (_, None)) => Cow::Owned(Value::Null),
            (5, (_, Some((depth, _)))) => Cow::Owned(depth.into()),
            (_, (_, Some((_, target)))) => Cow::Borrowed(&self.all[target as usize].cells[column - 6]),
        }
    }
}

/// The tests of the file that was asked about last: its path and blob, and the name of each by its stored bytes.
type Cases = (String, String, Arc<[(std::ops::Range<u32>, String)]>);

fn cases(texts: &mut Texts, path: String, blob: String) -> Result<Cases> {
    let found = texts.current(&blob)?.map(|(dag, source)| {
        let (view, offsets) = (View::<Old>::new(dag, source.root), source.offsets(dag));
        let outline = Outline::new(&view);
        let named = |(index, _): (usize, bool)| {
            let text = outline.text_range(index);
            (offsets.stored(text.start)..offsets.stored(text.end), outline.name(index))
        };
        outline.test_cases(&path).into_iter().enumerate().filter(|own| own.1).map(named).collect()
    });
    Ok((path, blob, found.unwrap_or_default()))
}

pub(super) fn add(sandbox: &Sandbox) -> Result<()> {
    let offset = |context: &rusqlite::functions::Context<'_>| {
        context.get::<Option<u32>>(2).map_err(|_| DbError::Query("argument 3 of a function should be an offset".into()))
    };
    sandbox.add_function("is_test", 1, |_, context| Ok(text(context, 0)?.map(|path| is_test_path(&path))))?;
    sandbox.add_function("is_test", 3, move |texts, context| {
        match (text(context, 0)?.map(|path| is_test_path(&path)), text(context, 1)?.zip(offset(context)?)) {
            (Some(false), Some((blob, start))) => Ok(Some(texts.is_marked_as_test(&blob, start)?)),
            (by_path, _) => Ok(by_path),
        }
    })?;
    let last = RefCell::new(Cases::default());
    sandbox.add_function("test_name", 3, move |texts, context| {
        let (Some(path), Some(blob), Some(start)) = (text(context, 0)?, text(context, 1)?, offset(context)?) else {
            return Ok(None);
        };
        let last = &mut *last.borrow_mut();
        if (&last.0, &last.1) != (&path, &blob) {
            *last = cases(texts, path, blob)?;
        }
        Ok(last.2.iter().find(|own| own.0.contains(&start)).map(|own| own.1.clone()))
    })?;
    sandbox.add_table(&TESTS_AT)
}
