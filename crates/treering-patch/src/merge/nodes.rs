//! Merges three trees from the top, and writes the result as text and as a tree.
//!
//! Where only one side changed a subtree, that side's is taken: the merge of disjoint patches.
//! Where both did, the children are merged. Code that one side moved takes the other's edits along.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use treering_dag::{Kind, Node, NodeId, Role};
use treering_diff::same_code;

use super::careful;
use super::checks::BY_LINES;
use super::copies::is_plain_move;
use super::gaps::{Gaps, Shifts, shifted};
use super::lines;
use super::lists::{Lists, Slot};
use super::sides::{BASE, OURS, Outcome, SIDES, THEIRS, other};
use crate::operations::is_operation;
use crate::pairing::Pairing;
use crate::tree::{Spot, Tree, indent_of};

pub(super) struct Written {
    pub text: String,
    /// What the text should parse as. `None` if an edit found no place.
    pub tree: Option<NodeId>,
    pub has_conflicts: bool,
    /// Whether it has a conflict that only the merge by lines can mark.
    pub is_left_to_lines: bool,
}

/// What a copy does about code that was moved into it.
#[derive(Clone, Copy, PartialEq)]
enum Moves {
    Follow,
    /// The same, but for its root, which is settled.
    FollowInside,
    Ignore,
}

enum Task<'a> {
    Merge([Spot; 3], Shifts<'a>),
    Copy(usize, Spot, Moves, Shifts<'a>),
    Text(String),
    /// Makes a node of those built since this many.
    Close(Kind, usize),
}

struct Merger<'a, 'd> {
    pairings: [&'a Pairing<'a, 'd>; 2],
    trees: [&'a Tree<'d>; 3],
    /// The version that wins conflicts.
    favoured: usize,
    is_fine: bool,
    /// In a careful merge, the latest function or statement of the base in which the sides' changes stand apart.
    cleared: Option<Spot>,
    /// For each side, the code that it gave another parent and the other side touched, with its place in the base.
    moved: [BTreeMap<u32, Spot>; 3],
    /// Nodes of the base that were merged, and those that must be because their old place is gone.
    merged: HashSet<Spot>,
    owed: Vec<Spot>,
    has_conflicts: bool,
    is_left_to_lines: bool,
    tasks: Vec<Task<'a>>,
    text: String,
    line_start: usize,
    built: Vec<NodeId>,
}

pub(super) fn merge<'a, 'd>(pairings: [&'a Pairing<'a, 'd>; 2], favoured: usize, is_fine: bool) -> Written {
    let trees = [pairings[0].old, pairings[0].new, pairings[1].new];
    let (moved, merged, owed, has_conflicts, text, line_start, built) = Default::default();
    let tasks = vec![Task::Merge(trees.map(Tree::root), Shifts::default())];
    let mut merger = Merger {
        pairings,
        trees,
        favoured,
        is_fine,
        cleared: None,
        is_left_to_lines: false,
        moved,
        merged,
        owed,
        has_conflicts,
        tasks,
        text,
        line_start,
        built,
    };
    for side in SIDES {
        let moves = pairings[side - 1].moves().filter(|&(base, _)| merger.fate(other(side), base) != Fate::Untouched);
        // A careful merge follows a declaration anywhere, and other code only within its function.
        let is_followed = |&(base, spot): &(Spot, Spot)| {
            let (role, pairing) = (trees[BASE].view.role(base), pairings[side - 1]);
            let home = || careful::unit_around(pairing.old, base).and_then(|unit| pairing.new_of(unit));
            is_fine
                || role.is_declaration()
                || role == Role::Import
                || home().is_some_and(|unit| pairing.new.view.contains(unit, spot))
        };
        merger.moved[side] = moves.filter(is_followed).map(|(base, spot)| (spot.0, base)).collect();
    }
    while let Some(task) = merger.tasks.pop() {
        match task {
            Task::Merge(spots, shifts) => merger.merge(spots, shifts),
            Task::Copy(side, spot, moves, shifts) => merger.copy(side, spot, moves, shifts),
            Task::Text(text) => merger.write(&text),
            Task::Close(kind, first) => {
                let children = merger.built.split_off(first);
                merger.built.push(trees[BASE].view.dag().intern(kind, b"", &children));
            }
        }
    }
    let tree = merger.built.pop().filter(|_| merger.owed.iter().all(|spot| merger.merged.contains(spot)));
    Written {
        text: merger.text,
        tree,
        has_conflicts: merger.has_conflicts || merger.is_left_to_lines,
        is_left_to_lines: merger.is_left_to_lines,
    }
}

/// What a side did to a node of the base.
#[derive(PartialEq)]
enum Fate {
    Untouched,
    Edited(Spot),
    /// It is a statement or a declaration, and was deleted or given another parent.
    Gone,
}

impl<'a, 'd> Merger<'a, 'd> {
    fn fate(&self, side: usize, base: Spot) -> Fate {
        let (pairing, role) = (self.pairings[side - 1], self.trees[BASE].view.role(base));
        let parent = pairing.old.view.parent(base).and_then(|parent| pairing.new_of(parent));
        let partner = pairing.new_of(base);
        if (role.is_statement() || role.is_declaration())
            && partner.is_none_or(|spot| pairing.new.view.parent(spot) != parent)
        {
            return Fate::Gone;
        }
        partner
            .filter(|&spot| pairing.new.view.syntax(spot) != pairing.old.view.syntax(base))
            .map_or(Fate::Untouched, Fate::Edited)
    }

    fn write(&mut self, text: &str) {
        self.line_start = text.rfind('\n').map_or(self.line_start, |at| self.text.len() + at + 1);
        self.text += text;
    }

    /// Code that starts a line is indented from there. Other code goes along with its parent.
    fn shift(&self, shifts: &mut Shifts<'a>, side: usize, spot: Spot) {
        let (tree, line) = (self.trees[side], &self.text[self.line_start..]);
        if shifts[side].is_none() || (indent_of(line).len() == line.len() && tree.starts_line(spot)) {
            shifts[side] = Some((tree.indent(tree.range(spot).start), indent_of(line).into()));
        }
    }

    fn copy(&mut self, side: usize, spot: Spot, moves: Moves, mut shifts: Shifts<'a>) {
        let (tree, node) = (self.trees[side], self.trees[side].node(spot));
        if let Some(&base) = self.moved[side].get(&spot.0).filter(|_| moves == Moves::Follow) {
            if let Fate::Edited(edited) = self.fate(other(side), base)
                && is_plain_move(self.pairings[side - 1], base, spot)
            {
                let spots = if side == OURS { [base, spot, edited] } else { [base, edited, spot] };
                (shifts[BASE], shifts[other(side)]) = (None, None);
                return self.tasks.push(Task::Merge(spots, shifts));
            }
            self.has_conflicts = true;
            if side != self.favoured && tree.view.parent(spot).is_some_and(|parent| tree.view.role(parent).is_list()) {
                return;
            }
        }
        self.shift(&mut shifts, side, spot);
        let is_shifted = node.line_breaks() > 0 && shifts[side].as_ref().is_some_and(|(from, to)| *from != &**to);
        let has_moves =
            moves != Moves::Ignore && self.moved[side].range(tree.view.span(spot).start..spot.0).next().is_some();
        if node.size() == 1 || !(is_shifted || has_moves) {
            // The lines of a literal are its content.
            let is_literal = !node.raw_label().is_empty() && node.role() != Role::Comment;
            self.write(&if is_shifted && !is_literal {
                shifted(tree.text_of(spot), &shifts, side)
            } else {
                tree.text_of(spot).into()
            });
            return self.built.push(node.id());
        }
        let moves = if moves == Moves::Ignore { moves } else { Moves::Follow };
        let mut tasks = Vec::new();
        let mut children = tree.view.children(spot);
        for gap in node.gaps() {
            tasks.push(Task::Text(shifted(&String::from_utf8_lossy(gap), &shifts, side)));
            tasks.extend(children.next().map(|child| Task::Copy(side, child, moves, shifts.clone())));
        }
        self.open(node.kind(), tasks);
    }

    fn open(&mut self, kind: Kind, tasks: Vec<Task<'a>>) {
        self.tasks.push(Task::Close(kind, self.built.len()));
        self.tasks.extend(tasks.into_iter().rev());
    }

    fn merge(&mut self, spots: [Spot; 3], mut shifts: Shifts<'a>) {
        let [base, ours, theirs] = [BASE, OURS, THEIRS].map(|side| self.trees[side].node(spots[side]));
        let is_leaf =
            [base, ours, theirs].iter().any(|node| !node.raw_label().is_empty() || node.kind() != base.kind());
        let same = |a: Node<'_>, b: Node<'_>| a.id() == b.id() || (is_leaf && a.syntax() == b.syntax());
        // Two moves can put each of two nodes inside the other.
        let is_repeat = !self.merged.insert(spots[BASE]);
        let (side, moves) = match () {
            () if is_repeat => (None, Moves::Ignore),
            () if theirs.id() == base.id() => (Some(OURS), Moves::FollowInside),
            () if same(ours, base) => (Some(THEIRS), Moves::FollowInside),
            () if same(theirs, base) => (Some(OURS), Moves::FollowInside),
            () if ours.syntax() == theirs.syntax() && ours.syntax() != base.syntax() => (Some(OURS), Moves::Ignore),
            () if is_leaf && base.role() != Role::Comment => (None, Moves::Ignore),
            () if !is_leaf && self.merge_carefully(spots, &mut shifts) => return,
            () if [base, ours, theirs].into_iter().any(is_operation)
                && !same_code(vec![base], vec![ours])
                && !same_code(vec![base], vec![theirs]) =>
            {
                (None, Moves::Ignore)
            }
            () => {
                (BASE..=THEIRS).for_each(|side| self.shift(&mut shifts, side, spots[side]));
                return if is_leaf { self.merge_comment(spots, &shifts) } else { self.merge_children(spots, &shifts) };
            }
        };
        self.has_conflicts |= side.is_none();
        let side = side.unwrap_or(self.favoured);
        self.copy(side, spots[side], moves, shifts);
    }

    fn is_cleared(&self, base: Spot) -> bool {
        self.cleared.is_some_and(|unit| self.trees[BASE].view.contains(unit, base))
    }

    /// Returns whether the subtree was settled by lines. If not, its children may be merged.
    fn merge_carefully(&mut self, spots: [Spot; 3], shifts: &mut Shifts<'a>) -> bool {
        let (all, view) = ([BASE, OURS, THEIRS], &self.trees[BASE].view);
        let nodes = all.map(|side| self.trees[side].node(spots[side]));
        let is_import = nodes[BASE].role() == Role::Import;
        if self.is_fine && !is_import || self.is_cleared(spots[BASE]) {
            return false;
        }
        let is_container = || all.iter().all(|&side| careful::is_container(self.trees[side], spots[side]));
        if if is_import { careful::is_one_import(nodes) } else { is_container() } {
            return false;
        }
        all.into_iter().for_each(|side| self.shift(shifts, side, spots[side]));
        let outcome = self.by_lines(spots, shifts);
        // The lines of a literal are its content, so code that is indented anew is not taken as text.
        let is_in_place = shifts.iter().flatten().all(|(from, to)| *from == &**to);
        if outcome[OURS] != outcome[THEIRS] || !is_in_place {
            if !is_import && careful::only_holds_container(self.trees, spots) {
                return false;
            }
            if careful::stand_apart(nodes) {
                self.cleared = Some(spots[BASE]);
                return false;
            }
        }
        self.has_conflicts |= outcome[OURS] != outcome[THEIRS];
        self.write(&outcome[self.favoured]);
        self.built.push(view.dag().intern(BY_LINES, b"", &[]));
        true
    }

    fn by_lines(&self, spots: [Spot; 3], shifts: &Shifts<'a>) -> Outcome {
        let texts =
            [BASE, OURS, THEIRS].map(|side| shifted(self.trees[side].text_of(spots[side]), shifts, side) + "\n");
        lines::merge(texts.each_ref().map(String::as_str)).map(|text| text.strip_suffix('\n').unwrap_or(&text).into())
    }

    fn merge_comment(&mut self, spots: [Spot; 3], shifts: &Shifts<'a>) {
        let outcome = self.by_lines(spots, shifts);
        self.has_conflicts |= outcome[OURS] != outcome[THEIRS];
        self.write(&outcome[self.favoured]);
        self.built.push(self.trees[OURS].node(spots[OURS]).id());
    }

    fn merge_children(&mut self, spots: [Spot; 3], shifts: &Shifts<'a>) {
        let children = [BASE, OURS, THEIRS].map(|side| Vec::from_iter(self.trees[side].view.children(spots[side])));
        let node = self.trees[BASE].node(spots[BASE]);
        let lists = Lists::new(self.pairings, &children, spots);
        let mut slots = lists.merge(|side, base, edited| self.may_go(side, base, edited));
        self.has_conflicts |= slots.iter().any(|slot| slot.only.is_some());
        let is_careful = !self.is_fine && !self.is_cleared(spots[BASE]) && node.role().is_list();
        let at = |slot: &Slot| [BASE, OURS, THEIRS].map(|side| Some(children[side][slot.at[side]?]));
        let touch = |pair: &[Slot]| {
            pair.iter().all(|slot| slot.only.is_none()) && careful::touch(self.trees, [at(&pair[0]), at(&pair[1])])
        };
        self.is_left_to_lines |= is_careful && slots.windows(2).any(touch);
        slots.retain(|slot| slot.only.is_none_or(|side| side == self.favoured));

        let gaps = Gaps::new(self.trees, spots, &children, shifts, &slots);
        let (mut tasks, mut before) = (Vec::new(), None);
        for slot in &slots {
            tasks.push(Task::Text(gaps.between(before.replace(slot), Some(slot))));
            let moves = if slot.only.is_some() { Moves::Ignore } else { Moves::Follow };
            tasks.extend(match [BASE, OURS, THEIRS].map(|side| slot.at[side].map(|at| children[side][at])) {
                [Some(base), Some(ours), Some(theirs)] => Some(Task::Merge([base, ours, theirs], shifts.clone())),
                [_, Some(ours), Some(_)] => Some(Task::Copy(OURS, ours, Moves::Ignore, shifts.clone())),
                [_, Some(ours), None] => Some(Task::Copy(OURS, ours, moves, shifts.clone())),
                [_, None, Some(theirs)] => Some(Task::Copy(THEIRS, theirs, moves, shifts.clone())),
                [base, None, None] => base.map(|base| Task::Copy(BASE, base, moves, shifts.clone())),
            });
        }
        tasks.push(Task::Text(gaps.between(before, None)));
        self.open(node.kind(), tasks);
    }

    /// Whether all that the other side did to a subtree lies in parts that `side` moved elsewhere.
    fn may_go(&mut self, side: usize, base: Spot, edited: Spot) -> bool {
        let (own, others) = (self.pairings[side - 1], self.pairings[other(side) - 1]);
        let mut pending = vec![(base, edited)];
        while let Some((base, edited)) = pending.pop() {
            let (a, b) = (others.old.node(base), others.new.node(edited));
            if a.syntax() == b.syntax() {
                continue;
            }
            if own.new_of(base).is_some_and(|spot| self.moved[side].get(&spot.0) == Some(&base)) {
                self.owed.push(base);
                continue;
            }
            let pairs = Vec::from_iter(others.old.view.children(base).zip(others.new.view.children(edited)));
            let same_shape = a.child_count() == b.child_count() && a.size() > 1;
            if !same_shape || pairs.iter().any(|&(x, y)| others.new_of(x) != Some(y)) {
                return false;
            }
            pending.extend(pairs);
        }
        true
    }
}
