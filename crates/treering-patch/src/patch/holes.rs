//! Cuts the common subtrees out of each hunk, and closes the changes.

use hashbrown::{HashMap, HashSet};
use treering_dag::NodeId;

use super::binding::{atoms, bind};
use super::instruction::{Hole, Hunk, Instruction, Part};
use super::originals::{Census, Demand};
use super::spine::{Draft, Stop, is_trimmed};
use crate::conditional::Conditional;
use crate::operations::is_operand;
use crate::pairing::Pairing;
use crate::tree::{Spot, Tree};

/// For each side, what each hole stands for: the first old subtree that fills it.
type Variables = [HashMap<Spot, Spot>; 2];

struct Cutter<'a, 'd> {
    pairing: &'a Pairing<'a, 'd>,
    trees: [&'a Tree<'d>; 2],
    min_height: u32,
}

impl Cutter<'_, '_> {
    /// Visits a side in the order of its text, not entering the lists that have their own hunks, nor
    /// a subtree that `take` takes. Returns those of both sorts.
    fn cut(&self, draft: &Draft, side: usize, mut take: impl FnMut(Spot) -> bool) -> Vec<Spot> {
        let tree = self.trees[side];
        let mut lists = Vec::from_iter(draft.lists.iter().map(|pair| pair[side].0));
        lists.sort_unstable();
        let (mut holes, mut stack) = (Vec::new(), Vec::from_iter(draft.sides[side].1.iter().rev().copied()));
        while let Some(spot) = stack.pop() {
            let span = tree.view.span(spot);
            let list = lists.get(lists.partition_point(|&list| list < span.start)).filter(|list| span.contains(list));
            let may_be_shared = || tree.node(spot).height() >= self.min_height && is_trimmed(tree, spot);
            if list.map_or_else(|| may_be_shared() && take(spot), |&list| list == spot.0) {
                holes.push(spot);
            } else {
                stack.extend(tree.view.children(spot).rev());
            }
        }
        holes
    }

    /// Where the matcher saw a subtree go or come from, unchanged. A mere coincidence must not tie two hunks.
    fn partner(&self, side: usize, spot: Spot) -> Option<Spot> {
        let other = if side == 0 { self.pairing.new_of(spot) } else { self.pairing.old_of(spot) }?;
        let node = self.trees[side].node(spot);
        (node.height() > 1 && node.id() == self.trees[1 - side].node(other).id()).then_some(other)
    }

    /// The subtrees that may become holes. Those whose counterpart is in this hunk get their variable.
    fn holes(&self, draft: &Draft, variables: &mut Variables) -> [Vec<Spot>; 2] {
        let id = |side: usize, spot| self.trees[side].node(spot).id();
        let subtrees = [0, 1].map(|side| {
            let mut ids = HashSet::new();
            if !draft.sides[1 - side].1.is_empty() {
                self.cut(draft, side, |spot| {
                    ids.insert(id(side, spot));
                    false
                });
            }
            ids
        });
        let is_common = |side: usize, spot| subtrees[1 - side].contains(&id(side, spot));
        let holes = [0, 1]
            .map(|side| self.cut(draft, side, |spot| is_common(side, spot) || self.partner(side, spot).is_some()));

        for &[old, new] in &draft.lists {
            variables[0].insert(old, old);
            variables[1].insert(new, old);
        }
        let mut by_id: HashMap<NodeId, [Vec<Spot>; 2]> = HashMap::new();
        for (side, holes) in holes.iter().enumerate() {
            for &spot in holes.iter().filter(|&spot| !variables[side].contains_key(spot)) {
                by_id.entry(id(side, spot)).or_default()[side].push(spot);
            }
        }
        for spots in by_id.values().filter(|[old, new]| !old.is_empty() && !new.is_empty()) {
            // With as many on each side, each may be edited alone. Otherwise they are copies, and must stay equal.
            let variable = |at: usize| spots[0][if spots[0].len() == spots[1].len() { at } else { 0 }];
            for (variables, spots) in variables.iter_mut().zip(spots) {
                variables.extend(spots.iter().enumerate().map(|(at, &spot)| (spot, variable(at))));
            }
        }
        holes
    }

    /// What an old hole must hold in another file, given the new holes that it fills.
    fn demand(&self, hole: Spot, mut copies: impl Iterator<Item = Spot>) -> Demand {
        let [old, new] = self.trees;
        let within = |tree: &Tree<'_>, spot| {
            Vec::from_iter(tree.around(spot).take_while(|&above| !tree.view.role(above).is_list()))
        };
        let is_turned = |above: Spot| {
            let before = Conditional::at(old, above).filter(|before| old.view.contains(before.condition, hole));
            before
                .zip(self.pairing.new_of(above).and_then(|own| Conditional::at(new, own)))
                .is_some_and(|(a, b)| a.crossings(&b) > 0)
        };
        let is_whole = old.view.role(hole).is_list();
        if !is_whole && (is_operand(old, hole) || within(old, hole).into_iter().any(is_turned)) {
            Demand::Same
        } else if !is_whole && copies.any(|copy| new.around(copy).count() > old.around(hole).count()) {
            Demand::Unwrapped
        } else {
            Demand::Any
        }
    }

    fn context(&self, draft: &Draft, side: usize, holes: &[Spot], mut number: impl FnMut(Spot) -> u32) -> Vec<Part> {
        let (tree, (range, items)) = (self.trees[side], &draft.sides[side]);
        let (mut parts, mut from) = (Vec::new(), range.start);
        for &hole in holes {
            let text = tree.text[from..tree.range(hole).start].into();
            parts.extend([Part::Text(text), Part::Hole(Hole { number: number(hole), skip: 0 })]);
            from = tree.range(hole).end;
        }
        parts.push(Part::Text(tree.text[from..range.end].into()));
        parts.retain(|part| !matches!(part, Part::Text(text) if text.is_empty()));
        if side == 0 && !holes.is_empty() {
            let mut skips = Vec::new();
            let _ = bind(tree, items, range.start, &atoms(&parts), |_, candidates| {
                let (skip, spot) = candidates.enumerate().find(|(_, spot)| *spot == holes[skips.len()])?;
                skips.push(skip as u32);
                Some(spot)
            });
            let holes = parts.iter_mut().filter_map(|part| if let Part::Hole(hole) = part { Some(hole) } else { None });
            holes.zip(skips).for_each(|(hole, skip)| hole.skip = skip);
        }
        parts
    }
}

/// Turns drafts into hunks, grouped into changes that each bind all of their holes.
pub(super) fn fill(pairing: &Pairing<'_, '_>, stops: Vec<Stop>, min_height: u32) -> Vec<Instruction> {
    let (cutter, mut variables) =
        (Cutter { pairing, trees: [pairing.old, pairing.new], min_height }, Variables::default());
    let holes_of = |stop: &Stop| match stop {
        Stop::Draft(draft) => cutter.holes(draft, &mut variables),
        Stop::Ready(_) => Default::default(),
    };
    let mut holes: Vec<_> = stops.iter().map(holes_of).collect();

    let unbound = |side: usize| -> HashSet<Spot> {
        holes
            .iter()
            .flat_map(|holes| &holes[side])
            .copied()
            .filter(|spot| !variables[side].contains_key(spot))
            .collect()
    };
    let (old_unbound, new_unbound) = (unbound(0), unbound(1));
    for new in new_unbound {
        if let Some(old) = cutter.partner(1, new).filter(|old| old_unbound.contains(old)) {
            variables[0].insert(old, old);
            variables[1].insert(new, old);
        }
    }
    // A hole on one side only is filled back in.
    let mut last_use = HashMap::new();
    for (at, sides) in holes.iter_mut().enumerate() {
        for (holes, variables) in sides.iter_mut().zip(&variables) {
            holes.retain(|spot| variables.contains_key(spot));
            last_use.extend(holes.iter().map(|spot| (variables[spot], at)));
        }
    }

    // Closure: a change widens until it has the last use of each of its holes.
    let census = Census::new(pairing.old);
    let (mut spine, mut numbers, mut change_end) = (Vec::new(), HashMap::new(), None);
    for (at, (stop, holes)) in stops.into_iter().zip(holes).enumerate() {
        let draft = match stop {
            Stop::Draft(draft) => draft,
            Stop::Ready(instruction) => {
                spine.push(instruction);
                continue;
            }
        };
        if change_end < Some(at) {
            spine.push(Instruction::Change);
            numbers = HashMap::new();
        }
        let contexts = [0, 1].map(|side| {
            cutter.context(&draft, side, &holes[side], |spot| {
                let (variable, next) = (variables[side][&spot], numbers.len() as u32 + 1);
                change_end = change_end.max(Some(last_use[&variable]));
                *numbers.entry(variable).or_insert(next)
            })
        });
        let may_slip = holes[0].len().max(draft.sides[0].1.len()) > 1;
        let mut copies: HashMap<Spot, Vec<Spot>> = HashMap::new();
        for &copy in &holes[1] {
            copies.entry(variables[1][&copy]).or_default().push(copy);
        }
        let original = |&hole: &Spot| {
            let demand = cutter.demand(hole, copies.get(&variables[0][&hole]).into_iter().flatten().copied());
            census.original(hole, may_slip.then_some(draft.list), demand)
        };
        let mut originals = Vec::from_iter(holes[0].iter().map(original));
        // Among entries, a hole's code must be found again when the file has more of them.
        let has_entries = contexts.iter().flatten().any(|part| matches!(part, Part::Text(text) if text.contains(',')));
        if !may_slip && !has_entries && originals.iter().all(|original| original.demand == Demand::Any) {
            originals.clear();
        }
        spine.push(Instruction::Hunk(Hunk { anchor: draft.anchor, contexts, originals }));
    }
    spine
}
