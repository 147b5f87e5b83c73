//! Pairs the declarations that need no score: by their code, and by their signatures.

use hashbrown::{HashMap, HashSet};
use treering_dag::Role;

use super::member_scores::Scorer;
use super::member_traits::{Side, leans_on};
use super::members::Pairing;
use super::unique::Unique;
use crate::similarity::dice;
use treering_code::is_stub;

/// The most pairs of one owner's members whose statements are compared.
const COMPARED: usize = 400;
/// The fewest tokens of a body that outweighs a name.
const TELLING: usize = 6;
/// The fewest statements of a long body.
const LONG: usize = 5;
/// What it adds to the share of common code that two namesakes stand in objects with the same words before them.
const SAME_HOLDER: f64 = 0.3;

/// Gives the equal ones among the first ends their partners in order, since nothing else tells them apart.
fn uncross(pairs: &mut [(usize, usize)], hash: impl Fn(usize) -> u64) {
    pairs.sort_unstable_by_key(|pair| (hash(pair.0), pair.0));
    for equal in pairs.chunk_by_mut(|x, y| hash(x.0) == hash(y.0)).filter(|equal| equal.len() > 1) {
        let mut partners = Vec::from_iter(equal.iter().map(|pair| pair.1));
        partners.sort_unstable();
        equal.iter_mut().zip(partners).for_each(|(pair, partner)| pair.1 = partner);
    }
}

/// What the statement around an object says before it, as `extend(Bar.prototype,` does, if a member is an entry of one.
fn holder_key<S: Ord>(side: &Side<'_, '_, '_, S>, index: usize) -> Option<u64> {
    /// The most nodes that count.
    const NODES: usize = 16;
    let view = side.outline.view;
    let object = view.parent(side.outline.all[index].place).filter(|&outer| !view.role(outer).is_list())?;
    let statement =
        view.ancestors(object).find(|&outer| view.parent(outer).is_some_and(|up| view.role(up).is_list()))?;
    let before = view.subtree(statement).take_while(|&place| !view.contains(object, place)).take(NODES);
    Some(before.fold(0, |key, place| key.rotate_left(7) ^ view.node(place).hash()))
}

impl Pairing<'_, '_, '_, '_> {
    /// Pairs what it can of two owners' members, and leaves the others in the lists.
    pub(super) fn by_identity(&mut self, olds: &mut Vec<usize>, news: &mut Vec<usize>) {
        let (old, new) = (self.scores.old.outline, self.scores.new.outline);
        self.by_key(olds, news, |_, i| old.node(i).syntax(), |_, j| new.node(j).syntax());
        self.by_body(olds, news);
        self.by_signature(olds, news);
    }

    /// Pairs the members with equal keys.
    fn by_key<K: std::hash::Hash + Eq>(
        &mut self,
        olds: &mut Vec<usize>,
        news: &mut Vec<usize>,
        old_key: impl Fn(&Self, usize) -> K,
        new_key: impl Fn(&Self, usize) -> K,
    ) {
        self.drop_paired(olds, news);
        if olds.is_empty() || news.is_empty() {
            return;
        }
        let mut groups: HashMap<K, [Vec<usize>; 2]> = HashMap::new();
        olds.iter().for_each(|&i| groups.entry(old_key(self, i)).or_default()[0].push(i));
        news.iter().for_each(|&j| groups.entry(new_key(self, j)).or_default()[1].push(j));
        let mut pairs: Vec<_> = groups.values().flat_map(|[olds, news]| self.among_namesakes(olds, news)).collect();
        pairs.sort_unstable();
        for (i, j) in pairs {
            if self.both_free(i, j) {
                self.link(i, j);
            }
        }
        self.drop_paired(olds, news);
    }

    /// The pairs among members that have one key: those that share the most code first, and else in order.
    fn among_namesakes(&self, olds: &[usize], news: &[usize]) -> Vec<(usize, usize)> {
        let (mut olds, mut news, mut pairs) = (olds.to_vec(), news.to_vec(), Vec::new());
        if (2..=COMPARED).contains(&(olds.len() * news.len())) {
            let score = |i, j| {
                let holder = holder_key(&self.scores.old, i);
                self.kept(i, j)
                    + if holder.is_some() && holder == holder_key(&self.scores.new, j) { SAME_HOLDER } else { 0.0 }
            };
            let all = olds.iter().flat_map(|&i| news.iter().map(move |&j| (i, j)));
            let mut scored: Vec<_> = all.map(|(i, j)| (score(i, j), i, j)).filter(|pair| pair.0 > 0.0).collect();
            scored.sort_by(|x, y| y.0.total_cmp(&x.0));
            for (_, i, j) in scored {
                if olds.contains(&i) && news.contains(&j) {
                    olds.retain(|&other| other != i);
                    news.retain(|&other| other != j);
                    pairs.push((i, j));
                }
            }
        }
        pairs.extend(olds.into_iter().zip(news));
        let (old, new) = (self.scores.old.outline, self.scores.new.outline);
        uncross(&mut pairs, |i| old.node(i).hash());
        pairs.iter_mut().for_each(|pair| *pair = (pair.1, pair.0));
        uncross(&mut pairs, |j| new.node(j).hash());
        pairs.into_iter().map(|(j, i)| (i, j)).collect()
    }

    /// The share of their statements and members that two declarations have in common.
    fn kept(&self, i: usize, j: usize) -> f64 {
        dice(self.scores.old.parts(i), self.scores.new.parts(j))
    }

    /// Where a name went from one body to another, as in a chain of renames, the code counts and not the name.
    /// A function that calls the one with its former code was only extracted from, as was a type that names it.
    fn by_body(&mut self, olds: &mut Vec<usize>, news: &mut Vec<usize>) {
        let Scorer { old, new, .. } = &self.scores;
        if !(2..=COMPARED).contains(&(olds.len() * news.len())) {
            return;
        }
        let mut pairs = Vec::new();
        for (i, j) in olds.iter().flat_map(|&i| news.iter().map(move |&j| (i, j))) {
            let sizes = [old.outline.node(i).size(), new.outline.node(j).size()];
            if old.name(i) == new.name(j) || old.role(i) != new.role(j) || 3 * sizes[0].abs_diff(sizes[1]) > sizes[0] {
                continue;
            }
            let new_rival = news
                .iter()
                .copied()
                .filter(|&to| new.name(to) == old.name(i))
                .max_by(|&x, &y| self.kept(i, x).total_cmp(&self.kept(i, y)));
            let old_rival = olds
                .iter()
                .copied()
                .filter(|&from| old.name(from) == new.name(j))
                .max_by(|&x, &y| self.kept(x, j).total_cmp(&self.kept(y, j)));
            if new_rival.or(old_rival).is_none() || old.parts(i).len() < 2 || self.kept(i, j) < 0.7 {
                continue;
            }
            // A long body that is whole under another name needs less of a lead.
            let is_whole = self.kept(i, j) == 1.0 && old.parts(i).len() >= LONG;
            let is_beaten = |share: f64| share + if is_whole { 0.2 } else { 0.4 } <= self.kept(i, j);
            if old.traits(i).body.tokens.len() >= TELLING
                && new_rival.is_none_or(|to| is_beaten(self.kept(i, to)))
                && old_rival.is_none_or(|from| is_beaten(self.kept(from, j)))
            {
                let callers =
                    (old_rival.filter(|&from| leans_on(old, from, i)), new_rival.filter(|&to| leans_on(new, to, j)));
                pairs.push((i, j, callers));
            }
        }
        for &(i, j, callers) in &pairs {
            // A caller whose own code lives on under another name is a link of the chain.
            let is_chain = callers.0.is_none_or(|from| pairs.iter().any(|other| other.0 == from))
                && callers.1.is_none_or(|to| pairs.iter().any(|other| other.1 == to));
            if is_chain && self.both_free(i, j) {
                self.link(i, j);
            }
        }
        self.drop_paired(olds, news);
    }

    /// A method that several types have is renamed in all of them, so the renames among the pairs from `first` on speak for others
    /// between the same two names. `open` has the members of paired owners.
    pub(super) fn follow_renames(&mut self, first: usize, open: Vec<(Vec<usize>, Vec<usize>)>) {
        let Scorer { old, new, paired, .. } = &self.scores;
        let methods = paired.pairs[first..].iter().filter(|pair| old.role(pair.0) == Role::Method);
        let renames: HashMap<_, _> =
            methods.map(|&(i, j)| (old.name(i), new.name(j))).filter(|(was, is)| was != is).collect();
        for (mut olds, mut news) in open.into_iter().filter(|_| !renames.is_empty()) {
            olds.retain(|&i| self.scores.old.role(i) == Role::Method && renames.contains_key(self.scores.old.name(i)));
            news.retain(|&j| self.scores.new.role(j) == Role::Method);
            self.by_key(
                &mut olds,
                &mut news,
                |this, i| renames[this.scores.old.name(i)],
                |this, j| this.scores.new.name(j),
            );
        }
    }

    /// A declaration that is still in its file, token for token, is the same one, whatever stands around it now.
    pub(super) fn follow_unchanged(&mut self) {
        /// Smaller ones are equal by chance.
        const LEAST: u32 = 12;
        let Scorer { m, old, new, paired } = &self.scores;
        let (old, new) = (old.outline, new.outline);
        let is_free = |&i: &usize| paired.new_of[i].is_none() && !old.all[i].is_local;
        let olds: Vec<_> = (0..old.all.len()).filter(is_free).filter(|&i| old.node(i).size() >= LEAST).collect();
        let keys: Vec<_> = olds.iter().map(|&i| (m.map.old.partner(old.all[i].root), old.node(i).syntax())).collect();
        let news = (0..new.all.len()).filter(|&j| paired.old_of[j].is_none() && !new.all[j].is_local);
        let unique = Unique::of(keys.iter().copied(), news.map(|j| ((Some(new.all[j].root), new.node(j).syntax()), j)));
        for (i, key) in olds.into_iter().zip(keys) {
            if let Some(j) = unique.partner(key).filter(|&j| self.both_free(i, j)) {
                self.link(i, j);
            }
        }
    }

    /// A stub or a prototype does not take a function's life by its signature, if a namesake has a body.
    fn by_signature(&mut self, olds: &mut Vec<usize>, news: &mut Vec<usize>) {
        fn key<'n, S>(side: &Side<'_, '_, 'n, S>, index: usize) -> ((u8, &'n [u8], Vec<u64>), bool) {
            (side.signature(index), is_stub(side.outline.node(index)))
        }
        self.by_key(olds, news, |this, i| key(&this.scores.old, i), |this, j| key(&this.scores.new, j));
        fn bodied<'n, S>(side: &Side<'_, '_, 'n, S>, all: &[usize]) -> HashSet<&'n [u8]> {
            all.iter().filter(|&&index| !is_stub(side.outline.node(index))).map(|&index| side.name(index)).collect()
        }
        if olds.is_empty() || news.is_empty() {
            return;
        }
        self.follow_bodies(olds, news);
        let contested = &bodied(&self.scores.old, olds) & &bodied(&self.scores.new, news);
        let mut stubs = olds.iter().copied().filter(|&i| !contested.contains(self.scores.old.name(i))).collect();
        self.by_key(&mut stubs, news, |this, i| this.scores.old.signature(i), |this, j| this.scores.new.signature(j));
        self.drop_paired(olds, news);
    }

    /// A function that leaves only its prototype in its type lives on where its body went, and the other way round.
    fn follow_bodies(&mut self, olds: &mut Vec<usize>, news: &mut Vec<usize>) {
        /// Each of `own` with a body whose signature a stub among `others` has, and a free namesake of that with a body.
        fn find<S, T>(
            side: &Side<'_, '_, '_, S>,
            own: &[usize],
            other: &Side<'_, '_, '_, T>,
            others: &[usize],
        ) -> Vec<(usize, usize)> {
            let stubs: HashSet<_> =
                others.iter().filter(|&&at| other.outline.is_stub(at)).map(|&at| other.signature(at)).collect();
            let left = own
                .iter()
                .filter(|&&at| !stubs.is_empty() && !side.outline.is_stub(at) && stubs.contains(&side.signature(at)));
            let namesakes = |&at: &usize| {
                let (name, signature) = (side.outline.name(at), side.signature(at));
                let is_it = move |&to: &usize| {
                    other.name(to).strip_suffix(signature.1).is_some_and(|owner| owner.ends_with(b"::"))
                        && !other.outline.is_stub(to)
                        && other.signature(to).2 == signature.2
                        && other.outline.name(to) == name
                };
                (0..other.members.len()).filter(is_it).map(move |to| (at, to))
            };
            left.flat_map(namesakes).collect()
        }
        let Scorer { old, new, .. } = &self.scores;
        let mut pairs = find(old, olds, new, news);
        pairs.extend(find(new, news, old, olds).into_iter().map(|(j, i)| (i, j)));
        for (i, j) in pairs {
            if self.both_free(i, j) {
                self.link(i, j);
            }
        }
        self.drop_paired(olds, news);
    }
}
