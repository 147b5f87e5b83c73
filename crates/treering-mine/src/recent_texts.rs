//! The latest text of the files that changed lately. The next version is cut against it, and to
//! print it from the DAG instead would miss the processor's caches on every node.

use hashbrown::HashMap;
use treering_dag::NodeId;

/// The most bytes in each of the two generations.
const BYTES: usize = 10 << 20;

#[derive(Default)]
pub(crate) struct RecentTexts {
    young: HashMap<NodeId, Vec<u8>>,
    old: HashMap<NodeId, Vec<u8>>,
    bytes: usize,
}

impl RecentTexts {
    pub(crate) fn take(&mut self, root: NodeId) -> Option<(NodeId, Vec<u8>)> {
        let young = self.young.remove_entry(&root).inspect(|(_, text)| self.bytes -= text.len());
        young.or_else(|| self.old.remove_entry(&root))
    }

    pub(crate) fn put(&mut self, (root, text): (NodeId, Vec<u8>)) {
        self.bytes += text.len();
        self.young.insert(root, text);
        if self.bytes > BYTES {
            (self.old, self.bytes) = (std::mem::take(&mut self.young), 0);
        }
    }
}
