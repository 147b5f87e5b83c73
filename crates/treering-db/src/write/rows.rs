//! The rows of a commit's results: its diffs, its changed declarations and its facts.

use hashbrown::HashMap;
use rusqlite::Statement;
use treering_analyses::{Facts, Value};
use treering_change::{ChangedDeclaration, LocatedDiff, Location, Metrics, Named, Problem};
use treering_dag::Dag;
use treering_diff::{MatchSettings, Parent};

use super::bulk::{self, Values};
use super::commit_ids::CommitIds;
use super::names::Names;
use crate::Database;
use crate::error::Result;

pub(super) struct Rows<'a> {
    pub dag: &'a Dag,
    pub names: Names,
    matchers: HashMap<MatchSettings, i64>,
    next_edit: i64,
    pub next_change: i64,
}

impl<'a> Rows<'a> {
    pub(super) fn new(db: &Database, dag: &'a Dag) -> Result<Self> {
        let (next_edit, next_change) = (db.next_id("_edits")?, db.next_id("_declaration_changes")?);
        Ok(Self { dag, names: Names::default(), matchers: HashMap::new(), next_edit, next_change })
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
        bulk::insert(db, ("_declaration_changes", 22), changes, |values, _, changed| {
            let declaration = changed.subject().and_then(|named| ids.declaration(named.slot));
            values.add(self.next_change)?.add(ids.commit)?.add(declaration)?.add(changed.changes.0)?;
            for side in [changed.old.as_ref(), changed.new.as_ref()] {
                let (named, location) = side.map(|(named, location)| (named, location)).unzip();
                values.add(location.map(|location| ids.file(location.file)))?;
                values.add(named.map(|named| self.name_id(db, ids, named)).transpose()?)?;
                add_span(values, location)?;
            }
            self.next_change += 1;
            add_metrics(values, changed.metrics)
        })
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
        bulk::insert(db, ("_extra_mappings", 18), &diff.extras, |values, seq, extra| {
            values.add(id)?.add(seq as i64)?.add(extra.relation)?.add(self.names.kind_id(db, self.dag, extra.kind)?)?;
            add_ends(values, [Some(&extra.pair.old), Some(&extra.pair.new)], ids)
        })?;
        diff.problem.map_or(Ok(()), |reason| add_problem(db, ids.commit, Some(matcher), &Problem::new(None, reason)))
    }

    fn add_edits(&mut self, db: &Database, ids: &CommitIds<'_>, diff_id: i64, diff: &LocatedDiff) -> Result<()> {
        let declaration = |named: &Named| Ok((ids.declaration(named.slot), Some(self.name_id(db, ids, named)?)));
        let enclosing: Vec<_> = diff.enclosing.iter().map(declaration).collect::<Result<_>>()?;
        bulk::insert(db, ("_edits", 23), &diff.edits, |values, _, described| {
            let edit = &described.edit;
            let (declaration, name) = described.declaration.map(|at| enclosing[at]).unwrap_or_default();
            let parent = edit.target.map(|target| match target.parent {
                Parent::Old(place) => i64::from(place.0),
                Parent::Inserted(seq) => -1 - i64::from(seq),
            });
            let kind = self.names.kind_id(db, self.dag, described.kind)?;
            values.add(self.next_edit)?.add(diff_id)?.add(edit.op as u8)?.add(kind)?.add(edit.size)?;
            values.add(parent)?.add(edit.target.map(|target| target.position))?;
            add_ends(values, [edit.old.as_ref(), edit.new.as_ref()], ids)?;
            self.next_edit += 1;
            values.add(declaration)?.add(name).map(drop)
        })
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

/// The statement that adds one of an analysis's records.
fn insertion(records: &str, owner: &str, fields: &[&str]) -> String {
    format!("INSERT INTO _{records} ({owner}, {}) VALUES (?{})", fields.join(", "), ", ?".repeat(fields.len()))
}

pub(super) fn add_problem(db: &Database, commit: i64, matcher: Option<i64>, problem: &Problem) -> Result<()> {
    db.run("INSERT INTO _problems VALUES (NULL, ?1, ?2, ?3, ?4)", (commit, matcher, &problem.path, &problem.reason))
        .map(drop)
}

/// The lines, complexity and parameters of each side.
pub(super) fn add_metrics(values: &mut Values<'_, '_>, sides: [Option<Metrics>; 2]) -> Result<()> {
    for side in sides {
        let [lines, complexity, parameters] =
            side.map_or([None; 3], |own| [Some(own.lines), own.complexity, own.parameters]);
        values.add(lines)?.add(complexity)?.add(parameters)?;
    }
    Ok(())
}

/// The start, end, line and hash.
fn add_span(values: &mut Values<'_, '_>, end: Option<&Location>) -> Result<()> {
    values.add(end.map(|end| end.start))?.add(end.map(|end| end.end))?;
    values.add(end.map(|end| end.line))?.add(end.map(|end| end.hash)).map(drop)
}

/// The seven columns of each end.
fn add_ends(values: &mut Values<'_, '_>, ends: [Option<&Location>; 2], ids: &CommitIds<'_>) -> Result<()> {
    for end in ends {
        values.add(end.map(|end| ids.file(end.file)))?.add(end.map(|end| end.node))?;
        add_span(values, end)?;
        values.add(end.and_then(|end| end.label.as_deref()))?;
    }
    Ok(())
}
