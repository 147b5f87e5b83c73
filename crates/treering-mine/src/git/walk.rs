//! Turns revisions into commits, parents first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use gix::ObjectId;
use gix::revision::plumbing::Spec;
use hashbrown::{HashMap, HashSet};

use super::{Reader, Repository};
use crate::MineOptions;
use crate::error::{MineError, Result};

/// A commit to mine.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub id: ObjectId,
    pub time: i64,
    pub parents: Vec<ObjectId>,
}

/// The commits that a run selects.
pub(crate) struct History {
    /// Parents before children, and otherwise the earliest first.
    pub steps: Vec<Step>,
    /// `HEAD` and all refs, by full name.
    pub refs: Vec<(String, ObjectId)>,
}

impl Repository {
    pub(crate) fn history(&self, reader: &Reader, options: &MineOptions) -> Result<History> {
        let refs = reader.refs().map_err(|cause| MineError::Unreadable { repo: self.label.clone(), cause })?;
        let (mut tips, mut hidden) = (Vec::new(), HashSet::new());
        if refs.is_empty() && options.revisions.is_empty() {
            return Err(MineError::Empty(self.label.clone()));
        }
        if options.all {
            tips.extend(refs.iter().map(|entry| entry.1));
        }
        for revision in &options.revisions {
            self.select(reader, revision, &mut tips, &mut hidden)?;
        }
        if tips.is_empty() {
            self.select(reader, "HEAD", &mut tips, &mut hidden)?;
        }
        let mut steps = in_order(self.reachable(reader, tips, &hidden, options.first_parent));
        // Dates can be out of order, so the walk does not stop at the first that is too early.
        steps.retain(|step| {
            (options.since.unwrap_or(i64::MIN)..=options.until.unwrap_or(i64::MAX)).contains(&step.time)
        });
        Ok(History { steps, refs })
    }

    fn select(
        &self,
        reader: &Reader,
        revision: &str,
        tips: &mut Vec<ObjectId>,
        hidden: &mut HashSet<ObjectId>,
    ) -> Result<()> {
        let unknown = |cause: &str| MineError::Revision {
            repo: self.label.clone(),
            revision: revision.into(),
            cause: cause.into(),
        };
        let spec = reader.repo.rev_parse(revision).map_err(|_| match revision {
            "HEAD" => unknown("its branch has no commits; name another with --rev, or use --all"),
            _ => unknown("it names no branch, tag or commit there"),
        })?;
        let commit = |id: ObjectId| {
            let peeled =
                reader.repo.find_object(id).and_then(|object| object.peel_tags_to_end()).map_or(id, |object| object.id);
            reader.commit(peeled).map_err(|unreadable| unknown(&unreadable.reason("commit")))
        };
        let ancestry = |ids: Vec<ObjectId>| -> HashSet<_> {
            self.reachable(reader, ids, &HashSet::new(), false).into_keys().collect()
        };
        match spec.detach() {
            Spec::Include(id) => tips.push(commit(id)?.id),
            Spec::Exclude(id) => hidden.extend(ancestry(vec![commit(id)?.id])),
            Spec::Range { from, to } => {
                hidden.extend(ancestry(vec![commit(from)?.id]));
                tips.push(commit(to)?.id);
            }
            Spec::Merge { theirs, ours } => {
                let [a, b] = [commit(theirs)?.id, commit(ours)?.id];
                hidden.extend(ancestry(vec![a]).intersection(&ancestry(vec![b])));
                tips.extend([a, b]);
            }
            Spec::IncludeOnlyParents(id) => tips.extend(commit(id)?.parents),
            Spec::ExcludeParents(id) => {
                let commit = commit(id)?;
                hidden.extend(ancestry(commit.parents));
                tips.push(commit.id);
            }
        }
        Ok(())
    }

    /// Whether a walk from `tips` read every commit that it came to.
    pub(crate) fn is_whole(tips: &[ObjectId], found: &HashMap<ObjectId, Step>, reader: &Reader) -> bool {
        // A tag may name a tree or a blob.
        let is_read = |id: &ObjectId| {
            found.contains_key(id) || reader.kind(*id).is_some_and(|kind| kind != gix::objs::Kind::Commit)
        };
        tips.iter().chain(found.values().flat_map(|step| &step.parents)).all(is_read)
    }

    /// The commits that `tips` lead to. One that cannot be read is left out; its child reports it.
    pub(crate) fn reachable(
        &self,
        reader: &Reader,
        mut pending: Vec<ObjectId>,
        hidden: &HashSet<ObjectId>,
        first_parent: bool,
    ) -> HashMap<ObjectId, Step> {
        let mut found = HashMap::new();
        while let Some(id) = pending.pop() {
            if !hidden.contains(&id)
                && !found.contains_key(&id)
                && let Ok(commit) = reader.commit(id)
            {
                let followed = if self.shallow.contains(&id) {
                    0
                } else if first_parent {
                    1
                } else {
                    usize::MAX
                };
                pending.extend(commit.parents.iter().take(followed));
                found.insert(id, Step { id, time: commit.time(), parents: commit.parents });
            }
        }
        found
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
