//! Pairs declarations: by what is sure, then by likeness within a type, then across types and files.

use std::cell::LazyCell;
use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use treering_dag::{New, Node, Old, Place, Role};
use xxhash_rust::xxh3::xxh3_64;

use super::anchors;
use super::member_scores::{Paired, Scorer, Surroundings};
use super::member_traits::{Side, leans_on};
use super::member_uses::Uses;
use crate::matching::Matching;
use crate::similarity::{dice, sorted_words};
use treering_code::Outline;
use treering_code::{called_names, is_hollow, is_ported, ported_pairs};

pub(super) struct Pairing<'a, 'm, 't, 'd> {
    pub scores: Scorer<'a, 'm, 't, 'd>,
    /// Lists of members whose owners are paired, and which wait to be paired themselves.
    pending: Vec<(Vec<usize>, Vec<usize>)>,
    has_followed_unchanged: bool,
}

pub(super) fn pair<'t, 'd>(m: &mut Matching<'t, 'd>, old: &Outline<'t, 'd, Old>, new: &Outline<'t, 'd, New>) -> Paired {
    let paired = Paired { pairs: Vec::new(), new_of: vec![None; old.all.len()], old_of: vec![None; new.all.len()] };
    let files = m.old.children(m.old.root()).filter_map(|file| Some((file, m.map.old.partner(file)?)));
    let files: Vec<_> = files.collect();
    let scores = Scorer { m, old: Side::new(old), new: Side::new(new), paired };
    let mut pairing = Pairing { scores, pending: Vec::new(), has_followed_unchanged: false };
    for (file, partner) in files {
        if is_ported(old.view.node(Place::new(file.0 - 1)), new.view.node(Place::new(partner.0 - 1))) {
            pairing.follow_port(old.in_file(file), new.in_file(partner));
            continue;
        }
        let olds = old.in_file(file).filter(|&i| old.all[i].parent.is_none() && !old.all[i].is_local);
        let news = new.in_file(partner).filter(|&j| new.all[j].parent.is_none() && !new.all[j].is_local);
        pairing.pending.push((olds.collect(), news.collect()));
        pairing.adopt(old.in_file(file), new.in_file(partner).start);
    }
    pairing.within_owners();
    pairing.across_owners(|role| role == Role::Type);
    pairing.within_owners();
    pairing.across_owners(|role| role != Role::Type);
    pairing.follow_abstract();
    pairing.within_owners();
    pairing.scores.paired
}

impl<'d> Pairing<'_, '_, '_, 'd> {
    /// Pairs two declarations, and at once the equal code inside them.
    pub(super) fn link(&mut self, i: usize, j: usize) {
        let (old, new) = (self.scores.old.outline, self.scores.new.outline);
        let places = (old.all[i].place, new.all[j].place);
        self.record(i, j);
        if self.scores.m.relate(places) {
            anchors::pair_inside(self.scores.m, places);
        }
        self.adopt(old.inside(i), j + 1);
    }

    /// Two languages share no code, so the declarations of a ported file are pairs that the script does not use.
    fn follow_port(&mut self, olds: Range<usize>, news: Range<usize>) {
        let (old, new) = (self.scores.old.outline, self.scores.new.outline);
        for (i, j) in ported_pairs((old, olds), (new, news)) {
            (self.scores.paired.new_of[i], self.scores.paired.old_of[j]) = (Some(j), Some(i));
            self.scores.m.map.extra.push((old.all[i].place, new.all[j].place));
        }
    }

    /// Takes over the pairs that anchors have made of these declarations. `next` is the likeliest partner of the first.
    fn adopt(&mut self, olds: Range<usize>, mut next: usize) {
        let (old, new) = (self.scores.old.outline, self.scores.new.outline);
        for i in olds {
            let Some(b) = self.scores.m.map.old.partner(old.all[i].place) else { continue };
            let is_next = new.all.get(next).is_some_and(|found| found.place == b);
            let Some(j) = is_next.then_some(next).or_else(|| new.index_of(b)) else { continue };
            next = j + 1;
            let paired = &self.scores.paired;
            if paired.new_of[i].or(paired.old_of[j]).is_none() && !old.all[i].is_local && !new.all[j].is_local {
                self.record(i, j);
            }
        }
    }

    fn record(&mut self, i: usize, j: usize) {
        self.scores.paired.pairs.push((i, j));
        self.scores.paired.new_of[i].get_or_insert(j);
        self.scores.paired.old_of[j].get_or_insert(i);
        if !self.scores.old.members[i].is_empty() && !self.scores.new.members[j].is_empty() {
            self.pending.push((self.scores.old.members[i].clone(), self.scores.new.members[j].clone()));
        }
    }

    pub(super) fn both_free(&self, i: usize, j: usize) -> bool {
        self.is_old_free(i) && self.is_new_free(j)
    }

    /// A declaration may also be taken by an anchor to what is none.
    fn is_old_free(&self, i: usize) -> bool {
        self.scores.paired.new_of[i].is_none() && self.scores.m.map.old.is_free(self.scores.old.outline.all[i].place)
    }

    fn is_new_free(&self, j: usize) -> bool {
        self.scores.paired.old_of[j].is_none() && self.scores.m.map.new.is_free(self.scores.new.outline.all[j].place)
    }

    pub(super) fn drop_paired(&self, olds: &mut Vec<usize>, news: &mut Vec<usize>) {
        olds.retain(|&i| self.is_old_free(i));
        news.retain(|&j| self.is_new_free(j));
    }

    /// Pairs the members of paired owners: all that is sure first, and only then what is alike.
    fn within_owners(&mut self) {
        while !self.pending.is_empty() {
            let mut open = Vec::new();
            while let Some((all_olds, all_news)) = self.pending.pop() {
                let (mut olds, mut news) = (all_olds.clone(), all_news.clone());
                self.by_identity(&mut olds, &mut news);
                open.extend((!olds.is_empty() && !news.is_empty()).then_some((all_olds, all_news)));
            }
            if !open.is_empty() && !std::mem::replace(&mut self.has_followed_unchanged, true) {
                self.follow_unchanged();
            }
            let known = self.scores.paired.pairs.len();
            open.iter().for_each(|(olds, news)| self.by_likeness(olds, news));
            self.follow_renames(known, open);
        }
    }

    fn by_likeness(&mut self, all_olds: &[usize], all_news: &[usize]) {
        let (mut olds, mut news) = (all_olds.to_vec(), all_news.to_vec());
        self.drop_paired(&mut olds, &mut news);
        // What was wrapped in another declaration, or taken out of one, did not become that one.
        let (in_olds, in_news) = (nested_in(&self.scores.old, &olds), nested_in(&self.scores.new, &news));
        olds.retain(|&i| !in_news.contains(&wrapping_key(&self.scores.old, i)));
        news.retain(|&j| !in_olds.contains(&wrapping_key(&self.scores.new, j)));

        let mut counts: HashMap<Role, [u32; 2]> = HashMap::new();
        let roles = olds
            .iter()
            .map(|&i| (0, self.scores.old.role(i)))
            .chain(news.iter().map(|&j| (1, self.scores.new.role(j))));
        for (side, role) in roles {
            counts.entry(role).or_default()[side] += 1;
        }
        let (mut scored, uses) = (Vec::new(), LazyCell::new(|| self.uses([all_olds, all_news], [&olds, &news])));
        for (i, j) in self.candidates(&olds, &news, true) {
            let names = [self.scores.old.name(i), self.scores.new.name(j)];
            let may_be_renamed = names[0] != names[1] && self.scores.old.role(i) != Role::Type;
            let used = may_be_renamed.then(|| [0, 1].map(|side| uses[side].of_name(names[side])));
            let around = Surroundings {
                neighbours: self.neighbours((all_olds, i), (all_news, j)),
                is_alone: counts[&self.scores.old.role(i)] == [1, 1],
                uses: used.filter(|used| used.iter().all(|own| !own.is_empty())).map(|[a, b]| dice(a, b)),
            };
            scored.extend(self.scores.score_within(i, j, around).map(|score| (score, i, j)));
        }
        drop(uses);
        self.prefer_callers(&mut scored, &olds, &news);
        self.link_best(scored, false);
    }

    /// A function that keeps its name and calls the one with its former code was extracted from, and not renamed, even if its
    /// parameters changed. The same holds backward.
    fn prefer_callers(&self, scored: &mut [(f64, usize, usize)], olds: &[usize], news: &[usize]) {
        let Scorer { old, new, .. } = &self.scores;
        let are_renamed = |pair: &&mut (f64, usize, usize)| {
            old.role(pair.1) == Role::Method && new.role(pair.2) == Role::Method && old.name(pair.1) != new.name(pair.2)
        };
        let namesakes = LazyCell::new(|| [by_name(old, olds), by_name(new, news)]);
        for (_, i, j) in scored.iter_mut().filter(are_renamed) {
            let named = |side: usize, name| namesakes[side].get(name).into_iter().flatten();
            // One whose parameters are less alike than the callee's is only an overload.
            let least = self.scores.parameter_likeness(*i, *j);
            let calls_new = |&&to: &&usize| {
                new.role(to) == Role::Method && leans_on(new, to, *j) && self.scores.parameter_likeness(*i, to) >= least
            };
            let calls_old = |&&from: &&usize| {
                old.role(from) == Role::Method
                    && leans_on(old, from, *i)
                    && self.scores.parameter_likeness(from, *j) >= least
            };
            match (named(1, old.name(*i)).find(calls_new), named(0, new.name(*j)).find(calls_old)) {
                (Some(&to), None) => *j = to,
                (None, Some(&from)) => *i = from,
                _ => {}
            }
        }
    }

    /// Where the free members of two paired owners are used in the changed ones.
    fn uses(&self, all: [&[usize]; 2], free: [&[usize]; 2]) -> [Uses<'d>; 2] {
        let Scorer { old, new, paired, .. } = &self.scores;
        let names: HashSet<_> = all[0].iter().map(|&i| old.name(i)).collect();
        let kept: HashSet<_> = all[1].iter().map(|&j| new.name(j)).filter(|name| names.contains(name)).collect();
        let differ = |i: usize, j: usize| old.outline.node(i).syntax() != new.outline.node(j).syntax();
        let olds = all[0].iter().copied().filter(|&i| paired.new_of[i].is_none_or(|j| differ(i, j)));
        let news = all[1].iter().copied().filter(|&j| paired.old_of[j].is_none_or(|i| differ(i, j)));
        [
            Uses::of(old, free[0], olds, |name| kept.contains(name)),
            Uses::of(new, free[1], news, |name| kept.contains(name)),
        ]
    }

    /// A method that became abstract or a stub lives on in its namesakes that have its body, and the other way round.
    fn follow_abstract(&mut self) {
        let Scorer { old, new, paired, .. } = &self.scores;
        let mut found = Vec::new();
        for &(i, j) in
            paired.pairs.iter().filter(|pair| (old.role(pair.0), new.role(pair.1)) == (Role::Method, Role::Method))
        {
            let (before, after) = (old.outline.node(i), new.outline.node(j));
            // One that passes the call on was extracted from.
            let is_left = |stub: Node<'_>, other: Node<'_>, name: &[u8]| {
                (!stub.holds_block() && other.holds_block())
                    || (is_hollow(stub) && !is_hollow(other) && called_names(stub).all(|called| called != name))
            };
            if before.syntax() == after.syntax() {
                continue;
            }
            match (is_left(after, before, old.name(i)), is_left(before, after, new.name(j))) {
                (true, false) => found.extend(
                    (0..paired.old_of.len())
                        .filter(|&to| paired.old_of[to].is_none() && new.name(to) == old.name(i))
                        .map(|to| (i, to)),
                ),
                (false, true) => found.extend(
                    (0..paired.new_of.len())
                        .filter(|&from| paired.new_of[from].is_none() && old.name(from) == new.name(j))
                        .map(|from| (from, j)),
                ),
                _ => {}
            }
        }
        found.retain(|&(i, j)| {
            let is_local = old.outline.all[i].is_local || new.outline.all[j].is_local;
            !is_local
                && old.signature(i) == new.signature(j)
                && self.scores.body_likeness(i, j) >= Some(0.7)
                && self.scores.related(i, j)
        });
        for (i, j) in found {
            self.link(i, j);
        }
    }

    fn across_owners(&mut self, wanted: impl Fn(Role) -> bool) {
        let olds: Vec<_> = (0..self.scores.old.members.len())
            .filter(|&i| {
                self.is_old_free(i) && wanted(self.scores.old.role(i)) && !self.scores.old.outline.all[i].is_local
            })
            .collect();
        let news: Vec<_> = (0..self.scores.new.members.len())
            .filter(|&j| {
                self.is_new_free(j) && wanted(self.scores.new.role(j)) && !self.scores.new.outline.all[j].is_local
            })
            .collect();
        let scored = self
            .candidates(&olds, &news, false)
            .into_iter()
            .filter_map(|(i, j)| Some((self.scores.score_across(i, j)?, i, j)))
            .collect();
        self.link_best(scored, true);
    }

    /// Links the best pairs first. With `copies`, a declaration that was pulled up from several
    /// types or pushed down into several keeps all its partners.
    fn link_best(&mut self, mut scored: Vec<(f64, usize, usize)>, copies: bool) {
        scored.sort_by(|x, y| y.0.total_cmp(&x.0));
        for &(_, i, j) in &scored {
            if self.both_free(i, j) {
                self.link(i, j);
            }
        }
        for &(_, i, j) in scored.iter().filter(|_| copies) {
            let one_free = self.scores.paired.new_of[i].is_none() != self.scores.paired.old_of[j].is_none();
            if one_free
                && self.scores.old.role(i) != Role::Type
                && self.scores.old.name(i) == self.scores.new.name(j)
                && (self.scores.body_likeness(i, j).unwrap_or(1.0) >= 0.7 || self.scores.is_inherited(i, j))
                && self.scores.related(i, j)
            {
                self.link(i, j);
            }
        }
    }

    /// The pairs worth scoring: all of a few, else those that share the words of a name, a shape or a rare
    /// statement. Among the members of one owner, so are those that stand at about the same place.
    fn candidates(&self, olds: &[usize], news: &[usize], are_siblings: bool) -> Vec<(usize, usize)> {
        let mut pairs: Vec<_> = if olds.len() * news.len() <= ALL_PAIRS {
            olds.iter().flat_map(|&i| news.iter().map(move |&j| (i, j))).collect()
        } else {
            fn keys<S>(side: &Side<'_, '_, '_, S>, index: usize) -> impl Iterator<Item = u64> {
                let node = side.outline.node(index);
                let words = sorted_words(side.name(index)).into_iter().fold(0, u64::wrapping_add);
                let owner = side.outline.all[index]
                    .parent
                    .map_or(0, |owner| sorted_words(side.name(owner)).into_iter().fold(0, u64::wrapping_add));
                let own = [node.hash(), xxh3_64(side.name(index)), words, owner, node.shape().into()];
                own.into_iter().chain(side.parts(index).chunk_by(|x, y| x == y).map(|same| same[0]))
            }
            let mut index: HashMap<u64, Vec<usize>> = HashMap::new();
            olds.iter().for_each(|&i| keys(&self.scores.old, i).for_each(|key| index.entry(key).or_default().push(i)));
            let sharing = |j: usize| {
                keys(&self.scores.new, j)
                    .filter_map(|key| index.get(&key))
                    .filter(|olds| olds.len() <= COMMON)
                    .flatten()
                    .map(move |&i| (i, j))
            };
            let near = |(at, &j): (usize, &usize)| {
                let expected = at * olds.len() / news.len();
                olds[expected.saturating_sub(WINDOW)..olds.len().min(expected + WINDOW + 1)]
                    .iter()
                    .map(move |&i| (i, j))
            };
            news.iter()
                .flat_map(|&j| sharing(j))
                .chain(news.iter().enumerate().filter(|_| are_siblings).flat_map(near))
                .collect()
        };
        pairs.sort_unstable();
        pairs.dedup();
        pairs.retain(|&(i, j)| {
            self.may_be_one(i, j)
                && self
                    .scores
                    .m
                    .budget
                    .spend((self.scores.old.outline.node(i).size() + self.scores.new.outline.node(j).size()) as usize)
        });
        pairs
    }

    /// A value that holds code may become a function of the same name, as when a wrapper is taken off.
    fn may_be_one(&self, i: usize, j: usize) -> bool {
        let Scorer { old, new, .. } = &self.scores;
        match (old.role(i), new.role(j)) {
            _ if is_ported(old.outline.node(i), new.outline.node(j)) => false,
            (Role::Field, Role::Method) | (Role::Method, Role::Field) => {
                old.name(i) == new.name(j) && old.outline.node(i).holds_block() && new.outline.node(j).holds_block()
            }
            (before, after) => before == after,
        }
    }

    /// How many of the two ends of these members, before and after, meet paired members.
    fn neighbours(&self, (olds, i): (&[usize], usize), (news, j): (&[usize], usize)) -> f64 {
        const REACH: usize = 8;
        let (at, to) = (olds.partition_point(|&other| other < i), news.partition_point(|&other| other < j));
        let agree = |olds: &mut dyn Iterator<Item = &usize>, news: &mut dyn Iterator<Item = &usize>| {
            olds.take(REACH).find_map(|&i| self.scores.paired.new_of[i])
                == news.take(REACH).copied().find(|&j| self.scores.paired.old_of[j].is_some())
        };
        let before = agree(&mut olds[..at].iter().rev(), &mut news[..to].iter().rev());
        f64::from(u8::from(before) + u8::from(agree(&mut olds[at + 1..].iter(), &mut news[to + 1..].iter()))) / 2.0
    }
}

/// These declarations under their names, in order.
fn by_name<'d, S>(side: &Side<'_, '_, 'd, S>, all: &[usize]) -> HashMap<&'d [u8], Vec<usize>> {
    let mut found = HashMap::<_, Vec<_>>::new();
    all.iter().for_each(|&index| found.entry(side.name(index)).or_default().push(index));
    found
}

/// What a declaration is known by after it was wrapped: a type by its name, and anything else by its code.
fn wrapping_key<S>(side: &Side<'_, '_, '_, S>, index: usize) -> u64 {
    if side.role(index) == Role::Type { xxh3_64(side.name(index)) } else { side.outline.node(index).hash() }
}

/// The keys of the types inside these declarations, and of the functions inside those that are no types.
fn nested_in<S>(side: &Side<'_, '_, '_, S>, outer: &[usize]) -> HashSet<u64> {
    let counts = |outer: usize, inner: usize| match side.role(inner) {
        Role::Type => side.name(inner) != side.name(outer),
        role => role == Role::Method && side.role(outer) != Role::Type,
    };
    let inside = |&index: &usize| side.outline.inside(index).filter(move |&inner| counts(index, inner));
    outer.iter().flat_map(inside).map(|inner| wrapping_key(side, inner)).collect()
}

/// The most pairs that are all scored.
const ALL_PAIRS: usize = 400;
/// Past that, the members on either side of where one is expected.
const WINDOW: usize = 4;
/// A name or statement that more members have is no way to find one of them.
const COMMON: usize = 12;
