//! Turns stored records into nodes. Kinds are stored with their traits, so this needs no language's table.

use hashbrown::HashMap;
use treering_dag::{Dag, Kind, NodeId, Record, Traits};

use crate::Database;
use crate::error::{DbError, Result};

pub(super) fn lost(number: u32) -> DbError {
    DbError::Damaged(format!("stored node {number} is missing"))
}

/// The stored kinds that were met so far, registered in one DAG.
#[derive(Default)]
pub(super) struct Kinds(HashMap<u32, Kind>);

impl Kinds {
    fn get(&mut self, db: &Database, dag: &Dag, id: u32) -> Result<Option<Kind>> {
        if let Some(&kind) = self.0.get(&id) {
            return Ok(Some(kind));
        }
        let row: Option<(String, String, String)> =
            db.first("SELECT language, name, traits FROM _kinds WHERE id = ?1", [id], |row| row.try_into())?;
        let kind = row.and_then(|(language, name, traits)| dag.kind(&language, &name, Traits::from_words(&traits)));
        self.0.extend(kind.map(|kind| (id, kind)));
        Ok(kind)
    }

    pub(super) fn intern(
        &mut self,
        db: &Database,
        dag: &Dag,
        record: &Record<'_>,
        children: &[NodeId],
    ) -> Result<NodeId> {
        let damaged = |fault| DbError::Damaged(format!("stored node {} {fault}", record.number));
        let node = dag.intern(
            self.get(db, dag, record.kind)?.ok_or_else(|| damaged("has an unknown kind"))?,
            record.text,
            children,
        );
        // Sizes saturate, and no parser makes a tree that large.
        let sane = dag.node(node).size() < u32::MAX
            && (dag.node(node).text_len() < u32::MAX || dag.node(node).kind() == Kind::DIRECTORY);
        sane.then_some(node).ok_or_else(|| damaged("is impossibly large"))
    }
}
