//! The rows of a commit's results: its diffs, its changed declarations and its facts.

use hashbrown::HashMap;
use rusqlite::Statement;
use treering_analyses::{Facts, Value};
use treering_change::{ChangedDeclaration, LocatedDiff, Location, Metrics, Named, Problem};
use treering_dag::Dag;
use treering_diff::{MatchSettings, Parent};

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
        let sql = "INSERT INTO _declaration_changes VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
        let mut statement = db.connection.prepare_cached(sql)?;
        statement.raw_bind_parameter(2, ids.commit)?;
        for changed in changes {
            statement.raw_bind_parameter(1, self.next_change)?;
            statement.raw_bind_parameter(3, changed.subject().and_then(|named| ids.declaration(named.slot)))?;
            statement.raw_bind_parameter(4, changed.changes.0)?;
            for (at, side) in [(5, changed.old.as_ref()), (11, changed.new.as_ref())] {
                let location = side.map(|(_, location)| location);
                statement.raw_bind_parameter(at, location.map(|location| ids.file(location.file)))?;
                statement
                    .raw_bind_parameter(at + 1, side.map(|(named, _)| self.name_id(db, ids, named)).transpose()?)?;
                bind_span(&mut statement, at + 2, location)?;
            }
            bind_metrics(&mut statement, 17, changed.metrics)?;
            statement.raw_execute()?;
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
            let sql = "INSERT INTO _extra_mappings VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
            let mut statement = db.connection.prepare_cached(sql)?;
            statement.raw_bind_parameter(1, id)?;
            statement.raw_bind_parameter(2, seq)?;
            statement.raw_bind_parameter(3, extra.relation)?;
            statement.raw_bind_parameter(4, self.names.kind_id(db, self.dag, extra.kind)?)?;
            bind_ends(&mut statement, 5, [Some(&extra.pair.old), Some(&extra.pair.new)], ids)?;
            statement.raw_execute()?;
        }
        diff.problem.map_or(Ok(()), |reason| add_problem(db, ids.commit, Some(matcher), &Problem::new(None, reason)))
    }

    fn add_edits(&mut self, db: &Database, ids: &CommitIds<'_>, diff_id: i64, diff: &LocatedDiff) -> Result<()> {
        let declaration = |named: &Named| Ok((ids.declaration(named.slot), Some(self.name_id(db, ids, named)?)));
        let enclosing: Vec<_> = diff.enclosing.iter().map(declaration).collect::<Result<_>>()?;
        let sql = "INSERT INTO _edits VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
        let mut statement = db.connection.prepare_cached(sql)?;
        statement.raw_bind_parameter(2, diff_id)?;
        for described in &diff.edits {
            let edit = &described.edit;
            let (declaration, name) = described.declaration.map(|at| enclosing[at]).unwrap_or_default();
            let parent = edit.target.map(|target| match target.parent {
                Parent::Old(place) => i64::from(place.0),
                Parent::Inserted(seq) => -1 - i64::from(seq),
            });
            statement.raw_bind_parameter(1, self.next_edit)?;
            statement.raw_bind_parameter(3, edit.op as u8)?;
            statement.raw_bind_parameter(4, self.names.kind_id(db, self.dag, described.kind)?)?;
            statement.raw_bind_parameter(5, edit.size)?;
            statement.raw_bind_parameter(6, parent)?;
            statement.raw_bind_parameter(7, edit.target.map(|target| target.position))?;
            bind_ends(&mut statement, 8, [edit.old.as_ref(), edit.new.as_ref()], ids)?;
            statement.raw_bind_parameter(22, declaration)?;
            statement.raw_bind_parameter(23, name)?;
            statement.raw_execute()?;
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

/// The statement that adds one of an analysis's records.
fn insertion(records: &str, owner: &str, fields: &[&str]) -> String {
    format!("INSERT INTO _{records} ({owner}, {}) VALUES (?{})", fields.join(", "), ", ?".repeat(fields.len()))
}

pub(super) fn add_problem(db: &Database, commit: i64, matcher: Option<i64>, problem: &Problem) -> Result<()> {
    db.run("INSERT INTO _problems VALUES (NULL, ?1, ?2, ?3, ?4)", (commit, matcher, &problem.path, &problem.reason))
        .map(drop)
}

/// Binds the lines, complexity and parameters of each side, from parameter `first` on.
pub(super) fn bind_metrics(
    statement: &mut Statement<'_>,
    first: usize,
    sides: [Option<Metrics>; 2],
) -> rusqlite::Result<()> {
    let values = sides.map(|side| side.map_or([None; 3], |own| [Some(own.lines), own.complexity, own.parameters]));
    (first..).zip(values.as_flattened()).try_for_each(|(at, value)| statement.raw_bind_parameter(at, value))
}

/// Binds the start, end, line and hash, from parameter `at` on.
fn bind_span(statement: &mut Statement<'_>, at: usize, end: Option<&Location>) -> rusqlite::Result<()> {
    statement.raw_bind_parameter(at, end.map(|end| end.start))?;
    statement.raw_bind_parameter(at + 1, end.map(|end| end.end))?;
    statement.raw_bind_parameter(at + 2, end.map(|end| end.line))?;
    statement.raw_bind_parameter(at + 3, end.map(|end| end.hash))
}

/// Binds the seven columns of each end, from parameter `first` on.
fn bind_ends(
    statement: &mut Statement<'_>,
    first: usize,
    ends: [Option<&Location>; 2],
    ids: &CommitIds<'_>,
) -> rusqlite::Result<()> {
    for (at, end) in [first, first + 7].into_iter().zip(ends) {
        statement.raw_bind_parameter(at, end.map(|end| ids.file(end.file)))?;
        statement.raw_bind_parameter(at + 1, end.map(|end| end.node))?;
        bind_span(statement, at + 2, end)?;
        statement.raw_bind_parameter(at + 6, end.and_then(|end| end.label.as_deref()))?;
    }
    Ok(())
}
