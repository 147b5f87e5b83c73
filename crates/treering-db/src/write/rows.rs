//! The rows of a commit's results: its diffs, its changed declarations and its facts.

use hashbrown::HashMap;
use rusqlite::Statement;
use treering_analyses::{Facts, Value};
use treering_change::{ChangedDeclaration, LocatedDiff, Location, Metrics, Named, Problem};
use treering_dag::Dag;
use treering_diff::{MatchSettings, Parent};

use super::commit_ids::CommitIds;
use super::names::Names;
use super::table_rows::TableRows;
use super::trees::KindIds;
use crate::error::Result;
use crate::{CommitId, Database};

pub(super) struct Rows<'a> {
    pub dag: &'a Dag,
    pub names: Names,
    kinds: KindIds,
    matchers: HashMap<MatchSettings, i64>,
    /// The ids that SQLite will give the next rows.
    next_edit: i64,
    pub next_change: i64,
    edits: TableRows,
    extras: TableRows,
    changes: TableRows,
}

impl<'a> Rows<'a> {
    pub(super) fn new(db: &Database, dag: &'a Dag) -> Result<Self> {
        let (next_edit, next_change) = next_ids(db)?;
        let (edits, extras) = (TableRows::new(db, "_edits")?, TableRows::new(db, "_extra_mappings")?);
        let changes = TableRows::new(db, "_declaration_changes")?;
        Ok(Self {
            dag,
            names: Names::default(),
            kinds: KindIds::default(),
            matchers: HashMap::new(),
            next_edit,
            next_change,
            edits,
            extras,
            changes,
        })
    }

    /// Inserts the edits, the extra pairs and the changed declarations that still wait.
    pub(super) fn flush(&mut self, db: &Database) -> Result<()> {
        [&mut self.edits, &mut self.extras, &mut self.changes].into_iter().try_for_each(|rows| rows.flush(db))
    }

    /// Removes a stored commit, whose rows' ids may then be given again.
    pub(super) fn forget(&mut self, db: &Database, commit: CommitId) -> Result<()> {
        self.flush(db)?;
        db.forget_commits(&[commit])?;
        (self.next_edit, self.next_change) = next_ids(db)?;
        Ok(())
    }

    fn matcher_id(&mut self, db: &Database, settings: &MatchSettings) -> Result<i64> {
        if let Some(&id) = self.matchers.get(settings) {
            return Ok(id);
        }
        let flags = serde_json::Value::from_iter(settings.flags()).to_string();
        db.run("INSERT OR IGNORE INTO _matchers (name, settings) VALUES (?1, ?2)", (settings.label(), flags))?;
        let id = db.find_or_add("_matchers", "name", "?1", &[&settings.label()])?;
        self.matchers.insert(*settings, id);
        Ok(id)
    }

    fn name_id(&mut self, db: &Database, ids: &CommitIds<'_>, named: &Named) -> Result<i64> {
        self.names.name_id(db, ids.path(named.slot), &named.name)
    }

    pub(super) fn add_changes(
        &mut self,
        db: &Database,
        ids: &CommitIds<'_>,
        changes: &[ChangedDeclaration],
    ) -> Result<()> {
        for changed in changes {
            let subject = changed.subject().and_then(|named| ids.declaration(named.slot));
            self.changes.number(Some(ids.commit)).number(subject).number(Some(changed.changes.0));
            for side in [changed.old.as_ref(), changed.new.as_ref()] {
                let location = side.map(|(_, location)| location);
                let name = side.map(|(named, _)| self.name_id(db, ids, named)).transpose()?;
                add_span(self.changes.number(location.map(|location| ids.file(location.file))).number(name), location);
            }
            metric_columns(changed.metrics).into_iter().for_each(|value| _ = self.changes.number(value));
            self.changes.end(db)?;
            self.next_change += 1;
        }
        Ok(())
    }

    pub(super) fn add_diff(
        &mut self,
        db: &Database,
        ids: &CommitIds<'_>,
        settings: &MatchSettings,
        diff: &LocatedDiff,
    ) -> Result<()> {
        let (matcher, stats) = (self.matcher_id(db, settings)?, diff.stats);
        let [insert, delete, update, moved] =
            [stats.insert, stats.delete, stats.update, stats.r#move].map(|count| count as i64);
        let end = self.next_edit + diff.edits.len() as i64;
        let row = (ids.commit, matcher, self.next_edit, end, insert, delete, update, moved);
        db.run("INSERT INTO _diffs VALUES (NULL, ?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)", row)?;
        let id = db.connection.last_insert_rowid();
        self.add_edits(db, ids, id, diff)?;
        for (seq, extra) in (0..).zip(&diff.extras) {
            let kind = self.kinds.get(self.dag, extra.kind, || db)?;
            let row =
                self.extras.number(Some(id)).number(Some::<i64>(seq)).text(Some(extra.relation)).number(Some(kind));
            add_ends(row, [Some(&extra.pair.old), Some(&extra.pair.new)], ids).end(db)?;
        }
        diff.problem.map_or(Ok(()), |reason| add_problem(db, ids.commit, Some(matcher), &Problem::new(None, reason)))
    }

    fn add_edits(&mut self, db: &Database, ids: &CommitIds<'_>, diff_id: i64, diff: &LocatedDiff) -> Result<()> {
        let declaration = |named: &Named| Ok((ids.declaration(named.slot), Some(self.name_id(db, ids, named)?)));
        let enclosing: Vec<_> = diff.enclosing.iter().map(declaration).collect::<Result<_>>()?;
        for described in &diff.edits {
            let edit = &described.edit;
            let (declaration, name) = described.declaration.map(|at| enclosing[at]).unwrap_or_default();
            let parent = edit.target.map(|target| match target.parent {
                Parent::Old(place) => i64::from(place.0),
                Parent::Inserted(seq) => -1 - i64::from(seq),
            });
            let kind = self.kinds.get(self.dag, described.kind, || db)?;
            let row = self.edits.number(Some(diff_id)).number(Some(edit.op as u8));
            row.number(Some(kind))
                .number(Some(edit.size))
                .number(parent)
                .number(edit.target.map(|target| target.position));
            add_ends(row, [edit.old.as_ref(), edit.new.as_ref()], ids).number(declaration).number(name).end(db)?;
            self.next_edit += 1;
        }
        Ok(())
    }

    pub(super) fn add_facts(&mut self, db: &Database, ids: &CommitIds<'_>, all: &Facts) -> Result<()> {
        for (analysis, facts) in all.iter().filter(|(_, facts)| !facts.is_empty()) {
            let mut own = db.connection.prepare_cached(&insertion(analysis.records, "commit_id", analysis.fields))?;
            let parts = analysis.parts.as_ref().map(|parts| insertion(parts.records, parts.owner, parts.fields));
            for fact in facts {
                self.add_record(db, ids, &mut own, ids.commit, &fact.values)?;
                let Some(parts) = &parts else { continue };
                let (owner, mut statement) = (db.connection.last_insert_rowid(), db.connection.prepare_cached(parts)?);
                for values in &fact.parts {
                    self.add_record(db, ids, &mut statement, owner, values)?;
                }
            }
        }
        Ok(())
    }

    fn add_record(
        &mut self,
        db: &Database,
        ids: &CommitIds<'_>,
        statement: &mut Statement<'_>,
        owner: i64,
        values: &[Value],
    ) -> Result<()> {
        statement.raw_bind_parameter(1, owner)?;
        for (at, value) in (2..).zip(values) {
            match value {
                Value::Null => statement.raw_bind_parameter(at, rusqlite::types::Null),
                Value::Integer(number) => statement.raw_bind_parameter(at, number),
                Value::Text(text) => statement.raw_bind_parameter(at, text),
                Value::File(index) => statement.raw_bind_parameter(at, ids.file(*index)),
                Value::Identity(slot) => statement.raw_bind_parameter(at, ids.declaration(*slot)),
                Value::Name(named) => statement.raw_bind_parameter(at, self.name_id(db, ids, named)?),
            }?;
        }
        Ok(statement.raw_execute().map(drop)?)
    }
}

fn next_ids(db: &Database) -> Result<(i64, i64)> {
    Ok((db.next_id("_edits")?, db.next_id("_declaration_changes")?))
}

/// The statement that adds one of an analysis's records.
fn insertion(records: &str, owner: &str, fields: &[&str]) -> String {
    format!("INSERT INTO _{records} ({owner}, {}) VALUES (?{})", fields.join(", "), ", ?".repeat(fields.len()))
}

pub(super) fn add_problem(db: &Database, commit: i64, matcher: Option<i64>, problem: &Problem) -> Result<()> {
    db.run("INSERT INTO _problems VALUES (NULL, ?1, ?2, ?3, ?4)", (commit, matcher, &problem.path, &problem.reason))
        .map(drop)
}

/// The lines, complexity and parameters of each side.
pub(super) fn metric_columns(sides: [Option<Metrics>; 2]) -> [Option<u32>; 6] {
    let values = sides.map(|side| side.map_or([None; 3], |own| [Some(own.lines), own.complexity, own.parameters]));
    std::array::from_fn(|at| values.as_flattened()[at])
}

/// Adds the start, end, line and hash.
fn add_span<'r>(row: &'r mut TableRows, end: Option<&Location>) -> &'r mut TableRows {
    row.number(end.map(|end| end.start)).number(end.map(|end| end.end));
    row.number(end.map(|end| end.line)).number(end.map(|end| end.hash))
}

/// Adds the seven columns of each end.
fn add_ends<'r>(row: &'r mut TableRows, ends: [Option<&Location>; 2], ids: &CommitIds<'_>) -> &'r mut TableRows {
    for end in ends {
        row.number(end.map(|end| ids.file(end.file))).number(end.map(|end| end.node));
        add_span(row, end).text(end.and_then(|end| end.label.as_deref()));
    }
    row
}
