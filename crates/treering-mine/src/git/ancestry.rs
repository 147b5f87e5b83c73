//! Follows parents.

use gix::ObjectId;
use hashbrown::{HashMap, HashSet};

use super::{Reader, Repository};

/// A commit to mine.
#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub id: ObjectId,
    pub time: i64,
    pub parents: Vec<ObjectId>,
}

impl Repository {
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
