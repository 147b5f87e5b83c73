//! The first tag that holds each commit.

use gix::ObjectId;
use hashbrown::HashMap;

use super::{History, Reader};

impl History {
    /// For each commit that a tag holds, the tag whose own commit is the earliest. Ties go by name.
    pub(crate) fn first_tags(&self, reader: &Reader) -> HashMap<ObjectId, &str> {
        let listed: HashMap<_, _> = self.steps.iter().enumerate().map(|(at, step)| (step.id, (at, step))).collect();
        let tag = |(name, id): &'_ (String, ObjectId)| {
            name.strip_prefix("refs/tags/")?;
            let (order, time) = match listed.get(id) {
                Some((at, step)) => (*at, step.time),
                None => (usize::MAX, reader.commit(*id).ok()?.time()),
            };
            Some((time, order))
        };
        let mut tags: Vec<_> =
            self.refs.named.iter().filter_map(|entry| Some((tag(entry)?, &entry.0, entry.1))).collect();
        tags.sort_unstable();
        let mut first = HashMap::new();
        for (_, name, id) in tags {
            let mut pending = vec![id];
            while let Some(id) = pending.pop() {
                if first.try_insert(id, name.trim_start_matches("refs/tags/")).is_ok() {
                    match listed.get(&id) {
                        Some((_, step)) => pending.extend(&step.parents),
                        None => pending.extend(reader.commit(id).into_iter().flat_map(|commit| commit.parents)),
                    }
                }
            }
        }
        first
    }
}
