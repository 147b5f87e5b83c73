//! `used_declarations(repo, rev, path, start, end)`: the declarations that some code uses, with their text.

use std::ops::Range;

use hashbrown::HashSet;
use serde_json::json;
use treering_code::{Code, FileId, Outline, Relation};
use treering_dag::{Old, Role, View};
use treering_db::{DbError, Result};

use super::code::text;
use crate::references::{Binder, Snapshot};
use crate::{Queries, Sandbox};

/// The declaration at an offset of a file. Of a type, only the text before its members.
fn declaration(snapshot: &Snapshot<'_>, file: FileId, offset: u32) -> Option<(u32, serde_json::Value)> {
    let root = snapshot.tree(file)?;
    let view = View::<Old>::new(&snapshot.nodes.dag, root.id());
    let outline = Outline::new(&view);
    let index = outline.at_offset(offset)?;
    let (own, mut range) = (Code::at(&view, outline.all[index].place), outline.own_text(index));
    if let Some(members) =
        own.inside().find(|part| part.role().is_list() && part.holds_declaration() && own.role() == Role::Type)
    {
        range.end = view.text_range(treering_dag::Place::new(members.place)).start;
    }
    let (node, start) = root.covering(range.clone());
    let code = String::from_utf8_lossy(node.print().get((range.start - start) as usize..(range.end - start) as usize)?)
        .trim_end()
        .to_owned();
    let line = view.line(outline.start(index));
    Some((
        range.start,
        json!({"path": snapshot.path(file), "line": line, "kind": outline.kind(index), "name": outline.name(index), "code": code}),
    ))
}

fn used(db: &Queries, [repo, revision, path]: [String; 3], bytes: Range<u32>) -> Result<Option<String>> {
    let commit = match db.resolve(&revision, Some(&repo)) {
        // The parent of the first commit of a mined range.
        Err(DbError::Lookup(_)) => return Ok(None),
        commit => commit?,
    };
    let snapshot = Snapshot::new(db, commit)?;
    let Some(file) = snapshot.file_at(&path) else { return Ok(None) };
    let (Some(source), binder) = (snapshot.current(file)?, Binder::new(&snapshot)) else { return Ok(None) };
    let (view, offsets) = (View::<Old>::new(&snapshot.nodes.dag, source.root), source.offsets(&snapshot.nodes.dag));
    let range = offsets.text(bytes.start)..offsets.text(bytes.end);
    let is_inside = |place| range.contains(&view.text_range(treering_dag::Place::new(place)).start);
    let references = binder.references(file, |used| used.relation != Relation::Import && is_inside(used.span.place));
    let (mut seen, mut listed, mut found) = (HashSet::new(), HashSet::new(), Vec::new());
    for target in binder.rows(file, references)?.into_iter().filter_map(|row| row.target) {
        if (target.file != file || !range.contains(&target.offset)) && seen.insert((target.file, target.offset)) {
            let own = declaration(&snapshot, target.file, target.offset);
            found.extend(own.filter(|own| listed.insert((target.file, own.0))).map(|own| own.1));
        }
    }
    snapshot.finish().map(|_| Some(json!(found).to_string()))
}

pub(super) fn add(sandbox: &Sandbox) -> Result<()> {
    sandbox.add_function("used_declarations", 5, |texts, context| {
        let wrong = |_| {
            DbError::Query(
                "used_declarations() takes a repository, a revision, a path, and a start and an end in bytes".into(),
            )
        };
        let (start, end): (Option<u32>, Option<u32>) = (context.get(3).map_err(wrong)?, context.get(4).map_err(wrong)?);
        let (Some(repo), Some(revision), Some(path), Some((start, end))) =
            (text(context, 0)?, text(context, 1)?, text(context, 2)?, start.zip(end))
        else {
            return Ok(None);
        };
        texts.db.transaction(|| used(&texts.db, [repo, revision, path], start..end))
    })
}
