//! `declarations_at(rev)`: the code as it stood at one commit.

use hashbrown::HashMap;
use treering_change::Measurer;
use treering_code::{Clients, FileId, Outline, Resolver, module_of, receiver, shown_type};
use treering_dag::{Old, Role, View};
use treering_db::{Result, StoredSource};
use treering_syntax::{Construct, Meant, Visibility};

use crate::references::Snapshot;
use crate::tables::{Request, TableFunction};
use crate::{Texts, Value};

#[rustfmt::skip]
pub(super) static DECLARATIONS_AT: TableFunction = TableFunction {
    name: "declarations_at",
    columns: &[
        "repo TEXT", "declaration TEXT", "kind TEXT", "name TEXT", "path TEXT", "line INTEGER", "lines INTEGER", "complexity INTEGER",
        "parameters INTEGER", "qualified_name TEXT", "signature TEXT", "language TEXT", "blob TEXT", "start INTEGER", "end INTEGER",
        "parent TEXT", "visibility TEXT", "type TEXT", "annotations TEXT", "doc TEXT", "is_deprecated INTEGER", "is_test INTEGER",
    ],
    arguments: &["at_rev", "in_repo"],
    example: "declarations_at('HEAD')",
    rows: |texts, request| Ok(Box::new(texts.db.transaction(|| declarations(texts, request))?)),
};

const IDENTITY: usize = 1;
const PARENT: usize = 15;
const VISIBILITY: usize = 16;

/// Who can reach each declaration of a file's stored outline.
fn visibilities(
    snapshot: &Snapshot<'_>,
    clients: &Clients<'_, '_>,
    (file, stored): (FileId, &StoredSource),
    outline: &Outline<'_, '_, Old>,
) -> Result<Vec<Visibility>> {
    let current = if stored.is_current { None } else { snapshot.current(file)? };
    let Some(current) = current else { return Ok(clients.visibilities(file, outline)) };
    // An earlier release read the file otherwise, so its declarations are found again by where they end.
    let view = View::<Old>::new(&snapshot.nodes.dag, current.root);
    let now = Outline::new(&view);
    let key = |outline: &Outline<'_, '_, Old>, index: usize| (outline.own_text(index).end, outline.kind(index));
    let known = HashMap::<_, _>::from_iter(
        (0..).map(|index| key(&now, index)).take(now.all.len()).zip(clients.visibilities(file, &now)),
    );
    Ok((0..outline.all.len())
        .map(|index| known.get(&key(outline, index)).copied().unwrap_or_else(|| outline.own_visibility(index)))
        .collect())
}

/// The columns from `type` on.
fn marks(outline: &Outline<'_, '_, Old>, index: usize, is_test: bool) -> [Value; 5] {
    let has_type = matches!(outline.all[index].role, Role::Method | Role::Field)
        || outline.node(index).construct() == Some(Construct::Alias);
    let written = has_type.then(|| shown_type(outline.node(index))).filter(|text| !text.is_empty());
    let annotations = serde_json::json!(outline.annotation_texts(index)).to_string();
    [
        written.into(),
        annotations.into(),
        outline.doc(index).into(),
        u32::from(outline.is_deprecated(index)).into(),
        u32::from(is_test).into(),
    ]
}

fn declarations(texts: &Texts, Request { arguments, columns }: &Request) -> Result<Vec<Vec<Value>>> {
    let (db, Some(revision)) = (&texts.db, arguments[0].given()) else { return Ok(Vec::new()) };
    let snapshot = Snapshot::new(db, db.resolve(&revision, arguments[1].given().as_deref())?)?;
    let (dag, repo, resolver) = (&snapshot.nodes.dag, db.repo_name(snapshot.commit.repo)?, Resolver::new(&snapshot));
    let clients = (columns >> VISIBILITY & 1 == 1).then(|| Clients::new(&resolver));
    let (measurer, mut rows) = (Measurer::default(), Vec::<Vec<Value>>::new());
    // A method with a receiver belongs to the type of that name in its folder.
    let (mut types, mut methods) = (HashMap::new(), Vec::new());
    for file in snapshot.files() {
        texts.db.goes_on()?;
        let Some((stored, ids)) = snapshot.outlined(file)? else { continue };
        let (source, language, path) = (snapshot.nodes.stored(db, &stored)?, stored.language, snapshot.path(file));
        let (view, offsets) = (View::<Old>::new(dag, source.root), source.offsets(dag));
        let module = language.and_then(|language| module_of(language, path, dag.node(source.root)));
        let (outline, first, folder) =
            (Outline::new(&view), rows.len(), path.rsplit_once('/').map_or("", |parts| parts.0));
        let reach =
            clients.as_ref().map(|clients| visibilities(&snapshot, clients, (file, &stored), &outline)).transpose()?;
        let has_marks = (columns & ((1 << DECLARATIONS_AT.columns.len()) - 1)) >> (VISIBILITY + 1) != 0;
        let tests = has_marks.then(|| outline.tests(path));
        for (index, declaration) in outline.all.iter().enumerate() {
            let (name, metrics, text) =
                (outline.name(index), measurer.measure_in(&outline, index), outline.own_text(index));
            let key = db.declaration_key(ids.get(index).copied())?;
            let qualified = module.as_ref().map_or(name.clone(), |module| format!("{module}.{name}"));
            if let Some(owner) = receiver(outline.node(index)) {
                methods.push((rows.len(), (folder, owner.raw_label())));
            } else if declaration.role == Role::Type && declaration.parent.is_none() {
                types.entry((folder, outline.simple_name(index))).or_insert(rows.len());
            }
            #[rustfmt::skip]
            let mut row = vec![
                repo.clone().into(), key.into(), outline.kind(index).into(), name.into(), path.into(),
                view.line(outline.start(index)).into(), metrics.lines.into(), metrics.complexity.into(), metrics.parameters.into(),
                qualified.into(), outline.signature(index).into(), language.map(|language| language.name()).into(),
                snapshot.blob(file).into(), offsets.stored(text.start).into(), offsets.stored(text.end).into(),
                declaration.parent.map_or(Value::Null, |parent| rows[first + parent][IDENTITY].clone()),
                reach.as_ref().map(|all| all[index].name()).into(),
            ];
            row.extend(tests.iter().flat_map(|tests| marks(&outline, index, tests[index])));
            rows.push(row);
        }
    }
    for (row, owner) in methods {
        rows[row][PARENT] = types.get(&owner).map_or(Value::Null, |&owner| rows[owner][IDENTITY].clone());
    }
    texts.notes.add(snapshot.finish()?);
    Ok(rows)
}
