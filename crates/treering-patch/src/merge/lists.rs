//! Merges the children of one node.
//!
//! Each side's change is a few hunks, which replace runs of the base's children. Hunks that stand
//! apart both apply. Those that collide are a conflict, unless one contains the other, or they add
//! members or imports, whose order does not matter. Where positions count, what a side adds must keep its own.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use treering_code::name_of;
use treering_dag::{Node, Role};
use treering_syntax::{Meant, Tag};

use super::sides::{BASE, OURS, SIDES, THEIRS, other, touching};
use super::unordered::{Order, order_of};
use crate::declared::{Key, clash, condition, draft_key, is_repeatable, keys, name_key, unwrapped};
use crate::pairing::Pairing;
use crate::positions::{is_counted, is_positional};
use crate::tree::{Spot, Tree};

/// One child of the result.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    /// Its index in each version that has it here.
    pub at: [Option<usize>; 3],
    /// Set if it is one side's part of a conflict.
    pub only: Option<usize>,
}

struct Hunk {
    side: usize,
    base: Range<usize>,
    items: Vec<usize>,
}

pub(super) struct Lists<'a, 'd> {
    pairings: [&'a Pairing<'a, 'd>; 2],
    trees: [&'a Tree<'d>; 3],
    children: &'a [Vec<Spot>; 3],
    /// Their parent in the base, and its role.
    list: Node<'d>,
    role: Role,
    order: Order,
    /// Whether the file shows that the positions of its fields matter.
    is_counted: bool,
    /// For each side's child, its index in the base.
    origins: [Vec<Option<usize>>; 3],
    /// For each child of the base, its index in that side, and whether it kept its order there.
    homes: [Vec<Option<(usize, bool)>>; 3],
    hunks: Vec<Hunk>,
    /// Children of a side that cannot go in as they are.
    disputed: HashSet<(usize, usize)>,
    /// Children of a side that the other added at the same place, with their index there.
    twins: HashMap<(usize, usize), usize>,
}

impl<'a, 'd> Lists<'a, 'd> {
    pub(super) fn new(pairings: [&'a Pairing<'a, 'd>; 2], children: &'a [Vec<Spot>; 3], spots: [Spot; 3]) -> Self {
        let (origins, homes, hunks, disputed, twins) = Default::default();
        let trees = [pairings[0].old, pairings[0].new, pairings[1].new];
        let (list, orders) =
            (trees[BASE].node(spots[BASE]), [BASE, OURS, THEIRS].map(|side| order_of(trees[side], spots[side])));
        let order = if orders == [orders[BASE]; 3] { orders[BASE] } else { Order::Counts };
        let is_counted = list.role() != Role::Members || SIDES.iter().any(|&side| is_counted(trees[side], spots[side]));
        let mut lists = Self {
            pairings,
            trees,
            children,
            list,
            role: list.role(),
            order,
            is_counted,
            origins,
            homes,
            hunks,
            disputed,
            twins,
        };
        for (side, pairing) in SIDES.into_iter().zip(pairings) {
            let found = match order {
                Order::Names(_) => pairing.equal_origins(&children[BASE], &children[side]),
                _ => pairing.origins(&children[BASE], &children[side]),
            };
            lists.homes[side] = vec![None; children[BASE].len()];
            for (j, i) in found.of.iter().enumerate().filter_map(|(j, i)| Some((j, (*i)?))) {
                lists.homes[side][i] = Some((j, found.aligned.binary_search(&(i, j)).is_ok()));
            }
            let mut from = (0, 0);
            for to in found.aligned.into_iter().chain([(children[BASE].len(), children[side].len())]) {
                lists.hunks.extend((from != to).then(|| Hunk {
                    side,
                    base: from.0..to.0,
                    items: (from.1..to.1).collect(),
                }));
                from = (to.0 + 1, to.1 + 1);
            }
            lists.origins[side] = found.of;
        }
        lists
    }

    fn node(&self, side: usize, at: usize) -> Node<'d> {
        self.trees[side].node(self.children[side][at])
    }

    fn slot(&self, side: usize, j: usize) -> Slot {
        let mut at = [self.origins[side][j], None, None];
        at[side] = Some(j);
        at[other(side)] = match at[BASE] {
            Some(i) => self.homes[other(side)][i].map(|home| home.0),
            None => self.twins.get(&(side, j)).copied(),
        };
        Slot { at, only: None }
    }

    /// Whether a child of one side and a child of the other are the same one.
    fn same(&self, side: usize, own: usize, others: usize) -> bool {
        let origin = self.origins[side][own];
        origin == self.origins[other(side)][others]
            && (origin.is_some() || self.node(side, own).syntax() == self.node(other(side), others).syntax())
    }

    /// A comment at the end of a line, which belongs to the code before it.
    fn trails(&self, side: usize, at: usize) -> bool {
        self.node(side, at).role() == Role::Comment && !self.trees[side].starts_line(self.children[side][at])
    }

    /// A comment or an attribute, which belongs to the code after it.
    fn leads(&self, side: usize, at: usize) -> bool {
        self.role.is_list() && self.node(side, at).role().is_attached() && !self.trails(side, at)
    }

    /// Drops each hunk that a hunk of the other side contains.
    fn absorb(&mut self, group: &mut Vec<Hunk>) {
        for index in (0..group.len()).rev() {
            let small = &group[index];
            let within = |large: &Hunk| {
                let covers = large.side != small.side
                    && large.base.start <= small.base.start
                    && small.base.end <= large.base.end;
                // To delete is not to replace: the replacement may be an edit that the matcher missed.
                (covers && small.items.is_empty() == large.items.is_empty()).then_some(())?;
                let mut rest = large.items.iter();
                let twin = |&j: &usize| rest.find(|&&k| self.same(small.side, j, k)).map(|&k| ((large.side, k), j));
                let twins = small.items.iter().map(twin).collect::<Option<Vec<_>>>()?;
                // Under a further attribute it is no longer the same item.
                let is_extra = |k: usize| {
                    self.node(large.side, k).role() == Role::Annotation && twins.iter().all(|twin| twin.0.1 != k)
                };
                let gains_one = |k: usize| {
                    (0..k).rev().take_while(|&at| self.leads(large.side, at) && large.items.contains(&at)).any(is_extra)
                };
                (!twins.iter().any(|twin| gains_one(twin.0.1))).then_some(twins)
            };
            if let Some(twins) = group.iter().find_map(within) {
                self.twins.extend(twins);
                group.remove(index);
            }
        }
    }

    /// Settles what both sides bring to different places, and what one reorders and the other removes.
    fn settle_repeats(&mut self, groups: &mut [(Range<usize>, Vec<Hunk>)]) {
        let mut dropped = HashSet::new();
        let mut added: HashMap<Key, Vec<(usize, Range<usize>)>> = HashMap::new();
        for Hunk { side, items, .. } in groups.iter().flat_map(|group| &group.1) {
            let side = *side;
            for (before, &j) in items.iter().enumerate().filter(|&(_, &j)| !self.twins.contains_key(&(side, j))) {
                let Some(i) = self.origins[side][j] else {
                    let above = items[..before].iter().rev().take_while(|&&at| self.leads(side, at)).count();
                    let node = self.node(side, j);
                    // Two tests may have one title, but two that both sides add are drafts of one.
                    let title = name_of(node).filter(|name| node.role().is_declaration() && name.is(Tag::String));
                    let name = title.or(self.is_name(side, j).then_some(node)).map(name_key);
                    for key in keys(node, self.role).into_iter().chain(draft_key(node)).chain(name) {
                        added.entry(key).or_default().push((side, j - above..j + 1));
                    }
                    continue;
                };
                let is_import = self.is_name(side, j) || self.node(side, j).role() == Role::Import;
                match self.homes[other(side)][i] {
                    Some((_, true)) => {}
                    Some(_) if is_import => dropped.extend((side == THEIRS).then_some((side, j))),
                    None if is_import && self.node(side, j).syntax() == self.node(BASE, i).syntax() => {
                        _ = dropped.insert((side, j))
                    }
                    _ => _ = self.disputed.insert((side, j)),
                }
            }
        }
        let condition = |(side, unit): &(usize, Range<usize>)| {
            condition((unit.start..unit.end - 1).rev().map(|at| self.node(*side, at)))
        };
        let is_contested = |found: &Vec<(usize, Range<usize>)>| {
            let mut pairs = found.iter().flat_map(|a| found.iter().filter(move |b| a.0 < b.0).map(move |b| (a, b)));
            pairs.any(|(a, b)| condition(a).zip(condition(b)).is_some_and(|(a, b)| clash(&a, &b)))
        };
        for mut found in Vec::from_iter(added.into_values().filter(is_contested)) {
            found.sort_by_key(|(side, unit)| (std::cmp::Reverse(unit.len()), *side));
            let code = |(side, unit): &(usize, Range<usize>)| {
                Vec::from_iter(unit.clone().map(|at| self.node(*side, at).syntax()))
            };
            let is_repeat = found.len() == 2
                && self.is_unordered(found[0].0, found[0].1.end - 1)
                && code(&found[0]).ends_with(&code(&found[1]))
                && found[0]
                    .1
                    .clone()
                    .take(found[0].1.len() - found[1].1.len())
                    .all(|at| self.node(found[0].0, at).role() == Role::Comment);
            let children = |units: &[(usize, Range<usize>)]| {
                Vec::from_iter(units.iter().flat_map(|(side, unit)| unit.clone().map(|at| (*side, at))))
            };
            if is_repeat { dropped.extend(children(&found[1..])) } else { self.disputed.extend(children(&found)) }
        }
        for hunk in groups.iter_mut().flat_map(|group| &mut group.1) {
            hunk.items.retain(|&j| !dropped.contains(&(hunk.side, j)));
        }
    }

    /// Whether a child is one of a set of names.
    fn is_name(&self, side: usize, at: usize) -> bool {
        matches!(self.order, Order::Names(first) if at >= first) && self.node(side, at).role() != Role::Comment
    }

    fn is_unordered(&self, side: usize, at: usize) -> bool {
        let is_test = |at: usize| self.node(side, at).role().is_declaration() && is_repeatable(self.node(side, at));
        match (self.role, unwrapped(self.node(side, at)).role()) {
            _ if self.order == Order::Entries || matches!(self.order, Order::Names(first) if at >= first) => true,
            (Role::Block, _) => {
                (at..self.children[side].len()).find(|&own| !self.leads(side, own)).is_some_and(is_test)
            }
            (Role::Members, Role::Initializer) => false,
            (_, Role::Comment) if self.node(side, at).raw_label().starts_with(b"#!") => false,
            (Role::Members, role) => role.is_declaration() || role.is_attached() || role == Role::Import,
            (list, role) => (list, role) == (Role::Modifiers, Role::Annotation),
        }
    }

    fn collide(&self, a: &Hunk, b: &Hunk) -> bool {
        let overlap = a.base.start < b.base.end && b.base.start < a.base.end;
        let repeats = || {
            let own: HashSet<_> = a.items.iter().map(|&j| self.node(a.side, j).syntax()).collect();
            b.items.iter().any(|&k| own.contains(&self.node(b.side, k).syntax()))
        };
        a.side != b.side && a.items.len() + b.items.len() > 0 && (overlap || a.base == b.base || repeats())
    }

    /// Whether one hunk takes code to another place, and the other puts a statement beside that code.
    /// Their order would then be one that neither side wrote.
    fn strands(&self, taker: &Hunk, giver: &Hunk) -> bool {
        let (tree, own) = (self.trees[taker.side], &self.children[taker.side]);
        let has_left = |i: usize| {
            let home = self.pairings[taker.side - 1].new_of(self.children[BASE][i]);
            let is_here = |home: Spot| taker.items.iter().any(|&j| tree.view.contains(own[j], home));
            !self.is_unordered(BASE, i)
                && !self.node(BASE, i).role().is_attached()
                && home.is_some_and(|home| !is_here(home))
        };
        // A declaration that is put under a condition or into another type: the new one may belong there too.
        let is_wrapped = |i: usize| {
            let home = self.pairings[taker.side - 1].new_of(self.children[BASE][i]);
            self.role == Role::Members
                && home.is_some_and(|home| {
                    own.binary_search(&home).is_err() && taker.items.iter().any(|&j| tree.view.contains(own[j], home))
                })
        };
        if taker.side != giver.side && !giver.items.is_empty() && taker.base.clone().any(is_wrapped) {
            return true;
        }
        let beside = [giver.base.start.checked_sub(1), Some(giver.base.end)].into_iter().flatten();
        self.role.is_list()
            && taker.side != giver.side
            && beside.filter(|i| taker.base.contains(i)).any(has_left)
            && giver
                .items
                .iter()
                .any(|&j| !self.is_unordered(giver.side, j) && !self.node(giver.side, j).role().is_attached())
    }

    /// The children that a group of touching hunks gives, or `None` for a conflict.
    fn combine(&self, range: &Range<usize>, group: &mut [Hunk]) -> Option<Vec<Slot>> {
        let items =
            |hunks: &[Hunk]| Vec::from_iter(hunks.iter().flat_map(|hunk| hunk.items.iter().map(|&j| (hunk.side, j))));
        let any_two = |test: &dyn Fn(&Hunk, &Hunk) -> bool| {
            let mut hunks = group.iter().enumerate();
            hunks.any(|(at, a)| group[at + 1..].iter().take_while(|b| b.base.start <= a.base.end).any(|b| test(a, b)))
        };
        let collides = any_two(&|a, b| self.collide(a, b));
        // A macro or a variable may decide what an import does, or need it.
        let has = |hunk: &Hunk, role| hunk.items.iter().any(|&j| self.node(hunk.side, j).role() == role);
        let precedes = |a: &Hunk, b: &Hunk| self.collide(a, b) && has(a, Role::Field) && has(b, Role::Import);
        // The first overload that fits is taken, and neither side chose an order for these.
        let overloaded = |hunk: &Hunk| {
            let items = hunk.items.iter().map(|&j| self.node(hunk.side, j));
            let signatures = items.filter(|item| item.is(Tag::Signature));
            Vec::from_iter(signatures.filter_map(name_of).map(Node::raw_label))
        };
        let both_overload =
            |a: &Hunk, b: &Hunk| self.collide(a, b) && overloaded(a).iter().any(|name| overloaded(b).contains(name));
        // Each may have been needless only because of the other.
        let deletes = |hunk: &Hunk| {
            hunk.items.iter().all(|&j| self.node(hunk.side, j).role() == Role::Comment)
                && hunk.base.clone().any(|i| self.node(BASE, i).role().is_statement())
        };
        let both_delete = |a: &Hunk, b: &Hunk| a.side != b.side && deletes(a) && deletes(b);
        // A constant with no value counts on from the one above it, which neither side chose.
        let counts_on = |at: usize| {
            is_positional(self.list, self.node(BASE, at)) == Some(true) && self.node(BASE, at).is(Tag::Constant)
        };
        let next = (range.end..self.children[BASE].len()).find(|&at| !self.node(BASE, at).role().is_attached());
        let shifts = |a: &Hunk, b: &Hunk| self.is_counted && self.collide(a, b) && next.is_some_and(counts_on);
        (!any_two(&|a, b| {
            shifts(a, b)
                || self.strands(a, b)
                || self.strands(b, a)
                || precedes(a, b)
                || precedes(b, a)
                || both_delete(a, b)
                || both_overload(a, b)
        }))
        .then_some(())?;
        let is_allowed = |&(side, j): &(usize, usize)| {
            !self.disputed.contains(&(side, j)) && (!collides || self.is_unordered(side, j))
        };
        items(group).iter().all(is_allowed).then_some(())?;

        // A new comment on code that stays must stay beside that code.
        let trails = |hunk: &Hunk| hunk.items.first().is_some_and(|&j| self.trails(hunk.side, j));
        let leads = |hunk: &Hunk| hunk.items.last().is_some_and(|&j| self.leads(hunk.side, j));
        let is_parted =
            |hunk: &Hunk| (trails(hunk) && hunk.base.start > range.start) || (leads(hunk) && hunk.base.end < range.end);
        let at_most_one = |test: &dyn Fn(&Hunk) -> bool| group.iter().filter(|hunk| test(hunk)).count() < 2;
        (!group.iter().any(is_parted) && at_most_one(&trails) && at_most_one(&leads)).then_some(())?;
        group.sort_by_key(|hunk| (!trails(hunk), leads(hunk)));

        let mut items = items(group);
        if collides && items.iter().all(|&(side, j)| self.is_name(side, j) || self.node(side, j).role() == Role::Import)
        {
            let text = |&(side, j): &(usize, usize)| self.trees[side].text_of(self.children[side][j]);
            if SIDES.iter().all(|side| items.iter().filter(|item| item.0 == *side).map(text).is_sorted()) {
                items.sort_by_key(text);
            }
        }
        Some(items.into_iter().map(|(side, j)| self.slot(side, j)).collect())
    }

    /// The result's children. `may_go(side, base, other)` says whether `side` may remove a child of
    /// the base without losing what the other side did to it.
    pub(super) fn merge(mut self, mut may_go: impl FnMut(usize, Spot, Spot) -> bool) -> Vec<Slot> {
        let mut groups = touching(std::mem::take(&mut self.hunks), |hunk| hunk.base.clone());
        groups.iter_mut().for_each(|group| self.absorb(&mut group.1));
        self.settle_repeats(&mut groups);

        let in_side = |side: usize, i: usize| self.homes[side][i].map(|home| home.0);
        let kept = |i: usize| Slot { at: [Some(i), in_side(OURS, i), in_side(THEIRS, i)], only: None };
        let (mut slots, mut done) = (Vec::new(), 0);
        for (range, mut group) in groups {
            slots.extend((done..range.start).map(kept));
            done = range.end;
            let mut loses_nothing = |i: usize| match SIDES.map(|side| in_side(side, i)) {
                [None, Some(j)] => may_go(OURS, self.children[BASE][i], self.children[THEIRS][j]),
                [Some(j), None] => may_go(THEIRS, self.children[BASE][i], self.children[OURS][j]),
                _ => true,
            };
            if let Some(combined) = self.combine(&range, &mut group).filter(|_| range.clone().all(&mut loses_nothing)) {
                slots.extend(combined);
                continue;
            }
            // The children on either hand of a group are in both sides, in order.
            slots.extend(range.clone().map(|i| Slot { at: [Some(i), None, None], only: Some(BASE) }));
            for side in SIDES {
                let first = range.start.checked_sub(1).and_then(|i| in_side(side, i)).map_or(0, |j| j + 1);
                let end =
                    self.homes[side].get(range.end).copied().flatten().map_or(self.children[side].len(), |home| home.0);
                slots.extend((first..end).map(|j| {
                    let mut at = [None; 3];
                    at[side] = Some(j);
                    Slot { at, only: Some(side) }
                }));
            }
        }
        slots.extend((done..self.children[BASE].len()).map(kept));
        if self.is_counted && self.order == Order::Counts { self.dispute_shifted(slots) } else { slots }
    }

    /// Makes a conflict of each child that a side added at a position, and that now has another.
    fn dispute_shifted(&self, mut slots: Vec<Slot>) -> Vec<Slot> {
        let counts = |side: usize, at: usize| is_positional(self.list, self.node(side, at)).is_some();
        let (mut position, mut shifted) = (0, Vec::new());
        let positions = [BASE, OURS, THEIRS]
            .map(|side| Vec::from_iter((0..self.children[side].len()).filter(|&at| counts(side, at))));
        for (index, slot) in slots.iter().enumerate().filter(|(_, slot)| slot.only != Some(THEIRS)) {
            let own = Vec::from_iter(
                SIDES
                    .into_iter()
                    .filter_map(|side| Some((side, slot.at[side]?)))
                    .filter(|&(side, at)| counts(side, at)),
            );
            let has_moved = |&(side, at): &(usize, usize)| {
                is_positional(self.list, self.node(side, at)) == Some(true)
                    && positions[side].get(position) != Some(&at)
            };
            shifted
                .extend((slot.at[BASE].is_none() && slot.only.is_none() && own.iter().any(has_moved)).then_some(index));
            position += usize::from(!own.is_empty());
        }
        if shifted.is_empty() {
            return slots;
        }
        // Whatever only one side has is its part of the conflict.
        for slot in slots.iter_mut().filter(|slot| slot.at[BASE].is_none() && slot.only.is_none()) {
            let side = if slot.at[OURS].is_some() { OURS } else { THEIRS };
            slot.only = slot.at[side].filter(|&at| counts(side, at) && slot.at[other(side)].is_none()).map(|_| side);
        }
        if slots.iter().all(|slot| slot.only.is_none()) {
            slots[shifted[0]].only = Some(OURS);
        }
        slots
    }
}
