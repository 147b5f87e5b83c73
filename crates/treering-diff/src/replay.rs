//! Runs a script on the old tree, and recovers from a script the mapping that made it.
//!
//! Scripts come from databases too, so nothing here trusts them.

use hashbrown::{HashMap, HashSet};
use thiserror::Error;
use treering_dag::{New, Old, Place};

use crate::mapping::Mapping;
use crate::{Edit, Op, Parent, Trees};

/// Why a script does not lead from the old tree to the new.
#[derive(Debug, Error, PartialEq, Eq)]
pub enum ReplayError {
    /// An edit names a node that is not there, or one that another edit took.
    #[error("edit {0} does not fit the trees")]
    Misfit(usize),
    /// The script runs, with another result.
    #[error("the script does not give the new tree")]
    WrongResult,
}

/// A script, arranged by the nodes that it touches.
#[derive(Default)]
struct Index {
    /// Old nodes that leave their parent.
    detached: HashSet<Place<Old>>,
    /// New nodes that arrive at theirs.
    attached: HashSet<Place<New>>,
    updates: HashMap<Place<Old>, Place<New>>,
    /// For each parent, the positions and indexes of the edits that give it a child.
    arrivals: HashMap<Parent, Vec<(u32, usize)>>,
    /// The old nodes whose label or children change, in order.
    touched: Vec<u32>,
}

impl Index {
    fn new(trees: &Trees<'_>, edits: &[Edit]) -> Result<Self, ReplayError> {
        let mut index = Self::default();
        for (seq, edit) in edits.iter().enumerate() {
            index.add(trees, edits, seq, edit).ok_or(ReplayError::Misfit(seq))?;
        }
        // Whatever stood below a deleted node must be deleted or moved as well.
        for (seq, edit) in edits.iter().enumerate().filter(|(_, edit)| edit.op == Op::Delete && edit.size == 1) {
            if !edit.old.is_some_and(|a| trees.old.children(a).all(|child| index.detached.contains(&child))) {
                return Err(ReplayError::Misfit(seq));
            }
        }
        index.arrivals.values_mut().for_each(|arrivals| arrivals.sort_unstable());
        index.touched.sort_unstable();
        Ok(index)
    }

    fn add(&mut self, trees: &Trees<'_>, edits: &[Edit], seq: usize, edit: &Edit) -> Option<()> {
        let (old, new) = (edit.old.filter(|a| a.0 < trees.old.len()), edit.new.filter(|b| b.0 < trees.new.len()));
        let fits = match edit.op {
            Op::Insert => edit.old.is_none() && [1, trees.new.size(new?)].contains(&edit.size),
            Op::Delete => edit.new.is_none() && [1, trees.old.size(old?)].contains(&edit.size),
            Op::Update => self.updates.insert(old?, new?).is_none(),
            Op::Move => true,
        };
        fits.then_some(())?;
        if edit.op == Op::Update {
            self.touched.push(old?.0);
        }
        if matches!(edit.op, Op::Delete | Op::Move) {
            self.touched.push(trees.old.parent(old?)?.0);
            self.detached.insert(old?).then_some(())?;
        }
        if matches!(edit.op, Op::Insert | Op::Move) {
            let target = edit.target?;
            match target.parent {
                Parent::Old(parent) => self.touched.push((parent.0 < trees.old.len()).then_some(parent.0)?),
                Parent::Inserted(by) => (edits[..seq].get(by as usize)?.op == Op::Insert).then_some(())?,
            }
            self.arrivals.entry(target.parent).or_default().push((target.position, seq));
            self.attached.insert(new?).then_some(())?;
        }
        Some(())
    }

    fn touches(&self, span: std::ops::Range<u32>) -> bool {
        self.touched.get(self.touched.partition_point(|&at| at < span.start)).is_some_and(|at| span.contains(at))
    }
}

/// Checks that the script turns the old tree into the new. The new tree serves only as the
/// source of inserted nodes and updated labels, and for the comparison. A role follows from a
/// node's place, so it takes no edit.
pub(crate) fn replay(trees: &Trees<'_>, edits: &[Edit]) -> Result<(), ReplayError> {
    let (old, new) = (&trees.old, &trees.new);
    let mut index = Index::new(trees, edits)?;
    // A node of the result, and the one that it must equal.
    let mut pending = vec![(Parent::Old(old.root()), new.node(new.root()))];
    while let Some((source, expected)) = pending.pop() {
        let (node, kept) = match source {
            Parent::Old(a) if !index.touches(old.span(a)) && old.syntax(a) == expected.syntax() => continue,
            Parent::Old(a) => {
                let kept = old.children(a).filter(|child| !index.detached.contains(child)).map(Parent::Old);
                (index.updates.get(&a).map_or(old.node(a), |&b| new.node(b)), kept.collect())
            }
            Parent::Inserted(seq) => {
                let edit = &edits[seq as usize];
                let node = new.node(edit.new.ok_or(ReplayError::Misfit(seq as usize))?);
                match edit.size {
                    1 => (node, Vec::new()),
                    _ if node.syntax() == expected.syntax() => continue,
                    _ => return Err(ReplayError::WrongResult),
                }
            }
        };
        let children = merge(kept, &index.arrivals.remove(&source).unwrap_or_default(), edits)?;
        if !node.same_sort(expected) || !node.same_label(expected) || children.len() != expected.children().len() {
            return Err(ReplayError::WrongResult);
        }
        pending.extend(children.into_iter().zip(expected.children()));
    }
    index.arrivals.is_empty().then_some(()).ok_or(ReplayError::WrongResult)
}

/// The children that stay, with those that arrive at their positions.
fn merge(kept: Vec<Parent>, arrivals: &[(u32, usize)], edits: &[Edit]) -> Result<Vec<Parent>, ReplayError> {
    let mut kept = kept.into_iter();
    let mut children = Vec::new();
    for &(position, seq) in arrivals {
        children.extend(kept.by_ref().take((position as usize).saturating_sub(children.len())));
        if children.len() != position as usize {
            return Err(ReplayError::Misfit(seq));
        }
        children.push(edits[seq].old.map_or(Parent::Inserted(seq as u32), Parent::Old));
    }
    children.extend(kept);
    Ok(children)
}

/// The mapping behind a script: below each pair, the children that no edit takes or brings
/// correspond in order.
pub(crate) fn mapping_of(trees: &Trees<'_>, edits: &[Edit]) -> Result<Mapping, ReplayError> {
    let (old, new) = (&trees.old, &trees.new);
    let index = Index::new(trees, edits)?;
    let mut map = Mapping::new(old.len(), new.len());
    let moves = edits.iter().filter(|edit| edit.op == Op::Move).filter_map(|edit| edit.old.zip(edit.new));
    let mut pending: Vec<_> = moves.chain([(old.root(), new.root())]).collect();
    while let Some((a, b)) = pending.pop() {
        if !map.both_free(a, b) {
            return Err(ReplayError::WrongResult);
        }
        if old.syntax(a) == new.syntax(b) && !index.touches(old.span(a)) && map.new.all_free(new.span(b)) {
            map.link_whole(a, b, old.size(a));
        } else {
            map.link(a, b);
            let kept = old.children(a).filter(|child| !index.detached.contains(child));
            pending.extend(kept.zip(new.children(b).filter(|child| !index.attached.contains(child))));
        }
    }
    Ok(map)
}
