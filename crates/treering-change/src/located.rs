//! An edit script whose nodes are named by their places in the files, so that it needs no trees.

use treering_dag::Kind;
use treering_diff::{Edit, Op, Pair, Stats, Target, Trees};

use crate::{Compared, Location, Named, Side};

/// One entry of a script.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocatedEdit {
    /// What it does.
    pub op: Op,
    /// The nodes that it inserts, deletes or moves.
    pub size: u32,
    /// Where an insert or a move goes.
    pub target: Option<Target>,
    /// The node before.
    pub old: Option<Location>,
    /// The node after.
    pub new: Option<Location>,
}

impl LocatedEdit {
    /// The edit again, or `None` if it names a node that the trees lack.
    pub fn edit(&self, trees: &Trees<'_>) -> Option<Edit> {
        let old = match &self.old {
            Some(old) => Some(old.place(&trees.old, |file| trees.old_file(file))?),
            None => None,
        };
        let new = match &self.new {
            Some(new) => Some(new.place(&trees.new, |file| trees.new_file(file))?),
            None => None,
        };
        Some(Edit { op: self.op, old, new, size: self.size, target: self.target })
    }
}

/// A mapped pair that the script does not use.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocatedPair {
    /// Before.
    pub old: Location,
    /// After.
    pub new: Location,
}

impl LocatedPair {
    /// The pair again, or `None` if it names a node that the trees lack.
    pub fn pair(&self, trees: &Trees<'_>) -> Option<Pair> {
        let old = self.old.place(&trees.old, |file| trees.old_file(file))?;
        Some((old, self.new.place(&trees.new, |file| trees.new_file(file))?))
    }
}

/// An edit, with what follows from its trees.
#[derive(Debug)]
pub struct DescribedEdit {
    /// The edit.
    pub edit: LocatedEdit,
    /// Its node's kind: after the change, if it has a new side.
    pub kind: Kind,
    /// The innermost declaration around that node, as an index into [`LocatedDiff::enclosing`].
    pub declaration: Option<usize>,
}

/// A pair that the script does not use, with what follows from its trees.
#[derive(Debug)]
pub struct ExtraPair {
    /// The pair.
    pub pair: LocatedPair,
    /// `copied`, `merged` or `converted`.
    pub relation: &'static str,
    /// The new node's kind.
    pub kind: Kind,
}

/// One matcher's result for one commit.
#[derive(Debug)]
pub struct LocatedDiff {
    /// The script.
    pub edits: Vec<DescribedEdit>,
    /// The declarations around its edits.
    pub enclosing: Vec<Named>,
    /// The pairs that it does not use.
    pub extras: Vec<ExtraPair>,
    /// Its actions, counted.
    pub stats: Stats,
    /// What kept matching from its best result.
    pub problem: Option<&'static str>,
}

impl LocatedDiff {
    /// Locates every edit of a diff.
    pub fn new(change: &Compared<'_, '_>) -> Self {
        let (diff, trees, all) = (change.diff, change.diff.trees(), &change.declarations);
        let (mut edits, mut enclosing) = (Vec::with_capacity(diff.edits().len()), Vec::new());
        let mut last = None;
        for &Edit { op, old, new, size, target } in diff.edits() {
            let (kind, around) = match (old, new) {
                (_, Some(b)) => (trees.new.kind(b), all.new.enclosing(b).map(|index| (Side::New, index))),
                (Some(a), _) => (trees.old.kind(a), all.old.enclosing(a).map(|index| (Side::Old, index))),
                _ => (Kind::FILE, None),
            };
            // The edits of one declaration mostly come together.
            if let Some((side, index)) = around.filter(|_| around != last) {
                last = around;
                enclosing.push(match side {
                    Side::Old => change.old_declaration(index),
                    Side::New => change.new_declaration(index),
                });
            }
            let (old, new) = (old.map(|a| change.locate_old(a)), new.map(|b| change.locate_new(b)));
            let edit = LocatedEdit { op, size, target, old, new };
            edits.push(DescribedEdit { edit, kind, declaration: around.map(|_| enclosing.len() - 1) });
        }
        let extra = |&(a, b): &Pair| {
            let relation = match (diff.new_of(a), diff.old_of(b)) {
                (Some(_), _) => "copied",
                (_, Some(_)) => "merged",
                _ => "converted",
            };
            let pair = LocatedPair { old: change.locate_old(a), new: change.locate_new(b) };
            ExtraPair { pair, relation, kind: trees.new.kind(b) }
        };
        let extras = diff.extra_pairs().iter().map(extra).collect();
        Self { edits, enclosing, extras, stats: diff.stats(), problem: diff.problem() }
    }
}
