//! What was lately worked out of files' trees. To print one from the DAG instead would miss the processor's caches on every node.

use hashbrown::HashMap;
use treering_dag::NodeId;

/// Values by the root of their file, each with its size.
pub(crate) struct Recent<T> {
    young: HashMap<NodeId, (T, usize)>,
    old: HashMap<NodeId, (T, usize)>,
    bytes: usize,
    /// The most bytes in each of the two generations.
    most_bytes: usize,
}

impl<T> Recent<T> {
    pub(crate) fn new(most_bytes: usize) -> Self {
        Self { young: HashMap::new(), old: HashMap::new(), bytes: 0, most_bytes }
    }

    pub(crate) fn take(&mut self, root: NodeId) -> Option<T> {
        let young = self.young.remove(&root).inspect(|(_, bytes)| self.bytes -= bytes);
        young.or_else(|| self.old.remove(&root)).map(|(value, _)| value)
    }

    pub(crate) fn get(&self, root: NodeId) -> Option<&T> {
        self.young.get(&root).or_else(|| self.old.get(&root)).map(|(value, _)| value)
    }

    pub(crate) fn put(&mut self, root: NodeId, value: T, bytes: usize) {
        self.bytes += bytes;
        self.young.insert(root, (value, bytes));
        if self.bytes > self.most_bytes {
            (self.old, self.bytes) = (std::mem::take(&mut self.young), 0);
        }
    }
}
