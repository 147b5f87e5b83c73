//! Turns revisions into commits, parents first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gix::ObjectId;
use hashbrown::{HashMap, HashSet};

use super::ancestry::Step;
use super::revisions::{Revisions, Selection};
use super::{Reader, Refs, Repository};
use crate::MineOptions;
use crate::error::{MineError, Result};

/// The commits that a run selects.
pub(crate) struct History {
    /// Parents before children, and otherwise the earliest first.
    pub steps: Vec<Step>,
    pub refs: Refs,
}

impl Repository {
    pub(crate) fn history(&self, reader: &Reader, options: &MineOptions) -> Result<History> {
        let refs = reader.refs().map_err(|cause| MineError::Unreadable { repo: self.label.clone(), cause })?;
        if refs.has_broken && options.revisions.is_empty() && refs.tips().all(|id| reader.kind(id).is_none()) {
            let cause = "none of its refs leads to a commit that can be read; `git fsck` tells what is damaged".into();
            return Err(MineError::Unreadable { repo: self.label.clone(), cause });
        }
        if refs.named.is_empty() && options.revisions.is_empty() {
            return Err(MineError::Empty(self.label.clone()));
        }
        let (revisions, mut selection) = (Revisions { repo: self, reader, refs: &refs }, Selection::default());
        let ends = options.after.iter().flatten();
        selection.hidden.extend(ends.filter_map(|id| ObjectId::from_hex(id.as_bytes()).ok()));
        for revision in &options.revisions {
            revisions.select(revision, &mut selection)?;
        }
        if options.all {
            selection.tips.extend(refs.tips());
        } else if options.revisions.iter().all(|revision| revision.starts_with('^')) {
            revisions.select("HEAD", &mut selection)?;
        }
        let mut steps = in_order(self.reachable(reader, selection.tips, &selection.hidden, options.first_parent));
        // Dates can be out of order, so the walk does not stop at the first that is too early.
        steps.retain(|step| {
            (options.since.unwrap_or(i64::MIN)..=options.until.unwrap_or(i64::MAX)).contains(&step.time)
        });
        Ok(History { steps, refs })
    }

    /// Every commit that a ref or a work tree holds, now or in `earlier`. `None` if one could not be read.
    pub(crate) fn alive(&self, reader: &Reader, earlier: &Refs) -> Option<HashMap<ObjectId, Step>> {
        // While git packs the refs, one listing can miss some.
        let now = reader.refs().ok().filter(|now| !now.has_broken)?;
        let tips: Vec<_> =
            now.tips().chain(earlier.tips().chain(reader.stashes()).filter(|&id| reader.kind(id).is_some())).collect();
        let found = self.reachable(reader, tips.clone(), &HashSet::new(), false);
        let is_whole =
            tips.iter().chain(found.values().flat_map(|step| &step.parents)).all(|id| found.contains_key(id));
        is_whole.then_some(found)
    }
}

fn in_order(mut steps: HashMap<ObjectId, Step>) -> Vec<Step> {
    let mut children: HashMap<ObjectId, Vec<ObjectId>> = HashMap::new();
    let mut waiting: HashMap<ObjectId, usize> = HashMap::new();
    for step in steps.values() {
        for parent in step.parents.iter().filter(|parent| steps.contains_key(*parent)) {
            children.entry(*parent).or_default().push(step.id);
            *waiting.entry(step.id).or_default() += 1;
        }
    }
    let roots = steps.values().filter(|step| !waiting.contains_key(&step.id));
    let mut ready: BinaryHeap<_> = roots.map(|step| Reverse((step.time, step.id))).collect();
    let mut ordered = Vec::with_capacity(steps.len());
    while let Some(Reverse((_, id))) = ready.pop() {
        ordered.extend(steps.remove(&id));
        for child in children.remove(&id).unwrap_or_default() {
            let left = waiting.entry(child).or_default();
            *left -= 1;
            if *left == 0 {
                ready.push(Reverse((steps[&child].time, child)));
            }
        }
    }
    ordered
}
