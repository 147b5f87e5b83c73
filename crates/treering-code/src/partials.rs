//! Summaries of files without some of their functions' bodies. The matcher and the analyses of a change mostly need the same.

use std::cell::RefCell;
use std::sync::Arc;

use hashbrown::HashMap;
use treering_dag::{Dag, NodeId};

use crate::code::Code;
use crate::summary::Summary;

struct Partial {
    summary: Option<Arc<Summary>>,
    /// Each body that it came to, and whether it has that.
    bodies: Vec<(u32, NodeId, bool)>,
}

/// Those that were made of one tree's files, by the places of their roots.
#[derive(Default)]
pub(crate) struct Summaries(RefCell<HashMap<u32, Vec<Partial>>>);

impl Summaries {
    /// That of a file with just the bodies that `is_read` passes.
    pub(crate) fn of(&self, dag: &Dag, root: Code<'_>, is_read: impl Fn(Code<'_>) -> bool) -> Option<Arc<Summary>> {
        let mut all = self.0.borrow_mut();
        let all = all.entry(root.place).or_default();
        let agrees = |&(place, node, has): &(u32, NodeId, bool)| is_read(Code { node: dag.node(node), place }) == has;
        if let Some(known) = all.iter().find(|known| known.bodies.iter().all(agrees)) {
            return known.summary.clone();
        }
        let mut bodies = Vec::new();
        let summary = Summary::of_part(root, |code, is_body| {
            let has = !is_body || is_read(code);
            bodies.extend(is_body.then(|| (code.place, code.id(), has)));
            has
        });
        let summary = summary.map(Arc::new);
        all.push(Partial { summary: summary.clone(), bodies });
        summary
    }
}
