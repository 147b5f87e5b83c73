//! Decides which statement became which.
//!
//! Beside the anchors, statements that are identical and unique are paired first. The rest are paired best first, by
//! their text and by their surroundings. Each new pair raises the scores of its neighbours, its
//! parents and its children, so certainty spreads outward from what is certain.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;
use treering_dag::{New, Node, Old, Role, SyntaxId};

use super::alignment_scores::{Candidate, Scores, is_trivial};
use super::statements::Statements;
use super::text::{Text, own_variables};
use super::unique::Unique;
use super::weights;
use crate::lcs::lcs_within;
use crate::matching::{Budget, Matching};
use treering_code::{name_of, parameters};

/// The most pairs of free statements that are all scored.
const ALL_PAIRS: usize = 400_000;
/// Beyond that, the candidates on either side of where a statement is expected.
const WINDOW: usize = 8;
/// Past this many pairs, a statement far from its place is scored only against those that share words with it.
const FEW_PAIRS: usize = 100;
/// More copies of one statement keep their first pairs.
const TWINS: usize = 64;

pub(super) struct Alignment<'a, 'v, 'd> {
    pub old: &'a Statements<'v, 'd, Old>,
    pub new: &'a Statements<'v, 'd, New>,
    pub new_of: Vec<Option<usize>>,
    pub old_of: Vec<Option<usize>>,
    /// For each old item, how alike its partner's text is.
    pub likeness: Vec<f64>,
    /// For each old item, whether its pair is an anchor, which nothing here may undo.
    is_anchored: Vec<bool>,
    budget: &'a Budget,
}

impl<'a, 'v, 'd> Alignment<'a, 'v, 'd> {
    pub(super) fn new(
        old: &'a Statements<'v, 'd, Old>,
        new: &'a Statements<'v, 'd, New>,
        m: &'a Matching<'_, '_>,
    ) -> Self {
        let (olds, news) = (old.items.len(), new.items.len());
        let mut this = Self {
            old,
            new,
            new_of: vec![None; olds],
            old_of: vec![None; news],
            likeness: vec![0.0; olds],
            is_anchored: vec![false; olds],
            budget: &m.budget,
        };
        (this.new_of[0], this.old_of[0]) = (Some(0), Some(0));
        this.link_anchored(m);
        this.link_unique();
        if this.free_olds().count() * this.free_news().count() > ALL_PAIRS {
            this.link_in_order();
        }
        if this.free_olds().next().is_none() || this.free_news().next().is_none() {
            return this;
        }
        let mut renames = this.renamed_parameters();
        this.link_similar(&renames);
        let before = renames.len();
        this.learn_renames(&mut renames);
        if renames.len() > before {
            this.link_similar(&renames);
        }
        this.settle_twins();
        this
    }

    pub(super) fn free_olds(&self) -> impl Iterator<Item = usize> {
        (1..self.new_of.len()).filter(|&i| self.new_of[i].is_none())
    }

    pub(super) fn free_news(&self) -> impl Iterator<Item = usize> {
        (1..self.old_of.len()).filter(|&j| self.old_of[j].is_none())
    }

    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.new_of.iter().enumerate().filter_map(|(i, j)| Some((i, (*j)?)))
    }

    fn both_free(&self, i: usize, j: usize) -> bool {
        self.new_of[i].is_none() && self.old_of[j].is_none()
    }

    pub(super) fn identical(&self, i: usize, j: usize) -> bool {
        self.scores().identical(i, j)
    }

    fn scores(&self) -> Scores<'_, 'v, 'd> {
        Scores { old: self.old, new: self.new, new_of: &self.new_of, old_of: &self.old_of }
    }

    /// Links two items, and the items inside them if the two are identical.
    fn link(&mut self, i: usize, j: usize, likeness: f64) {
        let (olds, news) = (i..self.old.items[i].end, j..self.new.items[j].end);
        let whole = self.identical(i, j)
            && olds.len() == news.len()
            && olds.clone().zip(news.clone()).all(|(i, j)| self.both_free(i, j));
        for (i, j) in olds.zip(news).take(if whole { usize::MAX } else { 1 }) {
            (self.new_of[i], self.old_of[j], self.likeness[i]) = (Some(j), Some(i), likeness);
        }
    }

    fn link_anchored(&mut self, m: &Matching<'_, '_>) {
        let own = self.free_news().filter(|&j| self.new.items[j].call.is_none());
        let anchored: HashMap<_, _> =
            own.filter_map(|j| Some((m.map.new.partner(self.new.items[j].place)?, j))).collect();
        for i in 1..self.new_of.len() {
            if let Some(&j) = anchored.get(&self.old.items[i].place).filter(|_| self.old.items[i].call.is_none()) {
                (self.new_of[i], self.old_of[j], self.likeness[i]) = (Some(j), Some(i), 1.0);
                self.is_anchored[i] = true;
            }
        }
    }

    fn link_unique(&mut self) {
        let olds = self.free_olds().map(|i| self.old.node(i).syntax());
        let unique = Unique::of(olds, self.free_news().map(|j| (self.new.node(j).syntax(), j)));
        for i in 1..self.new_of.len() {
            if let Some(j) = unique.partner(self.old.node(i).syntax())
                && self.both_free(i, j)
                && !is_trivial(self.old.node(i))
            {
                self.link(i, j, 1.0);
            }
        }
    }

    /// In a very long body, identical statements are paired by their order alone.
    fn link_in_order(&mut self) {
        // A compound statement goes by its head, since anything inside it may have changed.
        fn keys<S>(list: &Statements<'_, '_, S>) -> Vec<SyntaxId> {
            let key = |index: usize| {
                let (node, is_compound) = (list.node(index), list.items[index].end > index + 1);
                node.children().next().filter(|head| is_compound && head.role() == Role::Other).unwrap_or(node).syntax()
            };
            (0..list.items.len()).map(key).collect()
        }
        let (olds, news) = (keys(self.old), keys(self.new));
        for (i, j) in lcs_within(&olds, &news, 1 << 22) {
            if self.both_free(i, j) && self.old.node(i).kind() == self.new.node(j).kind() {
                self.link(i, j, 1.0);
            }
        }
    }

    fn renamed_parameters(&self) -> HashMap<SyntaxId, Node<'d>> {
        let names = |node| parameters(node).filter_map(name_of).collect::<Vec<_>>();
        let (olds, news) = (names(self.old.node(0)), names(self.new.node(0)));
        let lacks = |names: &[Node<'_>], name: &Node<'_>| names.iter().all(|other| other.syntax() != name.syntax());
        let gone = olds.iter().filter(|name| lacks(&news, name)).map(|name| name.syntax());
        gone.zip(news.iter().filter(|name| lacks(&olds, name)).copied()).collect()
    }

    /// Names that were replaced in statements that otherwise stayed the same.
    fn learn_renames(&self, renames: &mut HashMap<SyntaxId, Node<'d>>) {
        if self.free_olds().next().is_none() || self.free_news().next().is_none() {
            return;
        }
        for (i, j) in self.pairs().filter(|&(i, j)| i > 0 && !self.identical(i, j)) {
            let (olds, news): (Vec<_>, Vec<_>) = (self.old.leaves(i).collect(), self.new.leaves(j).collect());
            if olds.len() == news.len() {
                for (a, b) in olds
                    .into_iter()
                    .zip(news)
                    .filter(|(a, b)| a.syntax() != b.syntax() && (a.role(), b.role()) == (Role::Name, Role::Name))
                {
                    renames.entry(a.syntax()).or_insert(b);
                }
            }
        }
    }

    fn candidates(&self, renames: &HashMap<SyntaxId, Node<'d>>) -> Vec<Candidate> {
        let (olds, news): (Vec<_>, Vec<_>) = (self.free_olds().collect(), self.free_news().collect());
        if olds.is_empty() || news.is_empty() {
            return Vec::new();
        }
        let mut renames = renames.clone();
        let [inlined, extracted] = own_variables(self.old, self.new);
        for (name, value) in inlined {
            renames.entry(name).or_insert(value);
        }
        let new_texts: Vec<_> = news.iter().map(|&j| Text::of(self.new, j, &extracted)).collect();
        let mut candidates = Vec::new();
        let mut expected = 0;
        for &i in &olds {
            expected = self.new_of[i - 1].map_or(expected + 1, |before| news.partition_point(|&j| j < before));
            let near = expected.saturating_sub(WINDOW)..news.len().min(expected + WINDOW);
            let text = Text::of(self.old, i, &renames);
            for at in if olds.len() * news.len() <= ALL_PAIRS { 0..news.len() } else { near.clone() } {
                // Far from its place, a statement has only its text to speak for it.
                let other = &new_texts[at];
                let hopeful = near.contains(&at)
                    || olds.len() * news.len() <= FEW_PAIRS
                    || (text.target.is_some() && text.target == other.target)
                    || text.bags.iter().any(|a| other.bags.iter().any(|b| a.may_be_alike(b)));
                if hopeful && self.budget.spend(text.bags[0].work() + other.bags[0].work()) {
                    candidates.extend(self.scores().of_text((i, &text), (news[at], other)).map(|text| Candidate {
                        old: i,
                        new: news[at],
                        text,
                    }));
                }
            }
        }
        candidates
    }

    fn link_similar(&mut self, renames: &HashMap<SyntaxId, Node<'d>>) {
        let mut candidates = self.candidates(renames);
        // Two plain statements with next to nothing in common are no pair, wherever they stand.
        candidates.retain(|pair| {
            pair.text >= weights::LEAST_TEXT
                || (self.old.items[pair.old].end > pair.old + 1 && self.new.items[pair.new].end > pair.new + 1)
        });
        self.link_best(&candidates);
    }

    /// Statements that are there several times were paired before their neighbours, which alone tell them apart. So they are paired again.
    fn settle_twins(&mut self) {
        let is_open = |i: usize, j: usize| !self.is_anchored[i] && self.identical(i, j);
        let mut groups: HashMap<SyntaxId, [Vec<usize>; 2]> = HashMap::new();
        for i in (1..self.new_of.len()).filter(|&i| self.new_of[i].is_none_or(|j| is_open(i, j))) {
            groups.entry(self.old.node(i).syntax()).or_default()[0].push(i);
        }
        for j in (1..self.old_of.len()).filter(|&j| self.old_of[j].is_none_or(|i| is_open(i, j))) {
            if let Some(group) = groups.get_mut(&self.new.node(j).syntax()) {
                group[1].push(j);
            }
        }
        groups.retain(|_, [olds, news]| {
            (2..=TWINS * TWINS).contains(&(olds.len() * news.len())) && olds.iter().any(|&i| self.new_of[i].is_some())
        });
        let mut candidates = Vec::new();
        for [olds, news] in groups.values() {
            // One inside a statement that is paired whole stays with that.
            let is_loose = |i: usize, j: usize| {
                let parent = self.old.items[i].parent;
                parent == 0
                    || self.new_of[parent] != Some(self.new.items[j].parent)
                    || !self.identical(parent, self.new.items[j].parent)
            };
            let olds = olds.iter().filter(|&&i| self.new_of[i].is_none_or(|j| is_loose(i, j)));
            let news = Vec::from_iter(news.iter().filter(|&&j| self.old_of[j].is_none_or(|i| is_loose(i, j))));
            candidates.extend(olds.flat_map(|&old| news.iter().map(move |&&new| Candidate { old, new, text: 1.0 })));
        }
        candidates.retain(|pair| self.old.items[pair.old].call.is_none() || self.new.items[pair.new].call.is_none());
        if !self.budget.spend(16 * candidates.len()) {
            return;
        }
        candidates.sort_unstable_by_key(|pair| (pair.old, pair.new));
        let mut former = Vec::new();
        for same in candidates.chunk_by(|a, b| a.old == b.old) {
            let i = same[0].old;
            former.extend(self.new_of[i].map(|j| (i, j)));
            for inner in i..if self.new_of[i].is_some() { self.old.items[i].end } else { i } {
                if let Some(j) = self.new_of[inner].take() {
                    self.old_of[j] = None;
                    former.push((inner, j));
                }
            }
        }
        self.link_best(&candidates);
        for (i, j) in former {
            if self.both_free(i, j) {
                self.link(i, j, 1.0);
            }
        }
    }

    /// Links the best pairs first. The candidates are in the order of their old items.
    fn link_best(&mut self, candidates: &[Candidate]) {
        let mut scores: Vec<_> = candidates.iter().map(|candidate| self.scores().of(candidate)).collect();
        // The bits of a positive float sort as the float does.
        let entry = |score: f64, at: usize| (score >= weights::THRESHOLD).then_some((score.to_bits(), Reverse(at)));
        let mut heap: BinaryHeap<_> = scores.iter().enumerate().filter_map(|(at, &score)| entry(score, at)).collect();
        while let Some((bits, Reverse(at))) = heap.pop() {
            let Candidate { old: i, new: j, text } = candidates[at];
            if !self.both_free(i, j) || bits != scores[at].to_bits() {
                continue;
            }
            scores[at] = self.scores().of(&candidates[at]);
            if scores[at].to_bits() < bits {
                heap.extend(entry(scores[at], at));
                continue;
            }
            self.link(i, j, text);

            let item = &self.old.items[i];
            let near =
                (i.saturating_sub(3)..i).chain(item.end..self.new_of.len().min(item.end + 3)).chain(item.previous);
            for other in near
                .chain(self.old.children(i))
                .chain(self.old.ancestors(i).take(4))
                .filter(|&other| self.new_of[other].is_none())
            {
                let first = candidates.partition_point(|candidate| candidate.old < other);
                for (at, candidate) in
                    candidates.iter().enumerate().skip(first).take_while(|(_, candidate)| candidate.old == other)
                {
                    if self.old_of[candidate.new].is_none() && self.budget.spend(16) {
                        let score = self.scores().of(candidate);
                        if score > scores[at] {
                            scores[at] = score;
                            heap.extend(entry(score, at));
                        }
                    }
                }
            }
        }
    }
}
