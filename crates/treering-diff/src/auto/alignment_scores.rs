//! How much speaks for a pair of statements: their text, and the pairs around them.

use treering_dag::{New, Node, Old, Role};

use super::statements::Statements;
use super::text::Text;
use super::weights;

/// How far to look for a paired neighbour.
const REACH: usize = 64;

/// A pair that may be linked, with the part of its score that no other pair changes.
pub(super) struct Candidate {
    pub old: usize,
    pub new: usize,
    pub text: f64,
}

/// A statement that says too little to be recognised away from its place.
pub(super) fn is_trivial(node: Node<'_>) -> bool {
    node.role() == Role::Block || node.size() == 1
}

/// Two bodies, and the pairs that are made so far.
pub(super) struct Scores<'a, 'v, 'd> {
    pub old: &'a Statements<'v, 'd, Old>,
    pub new: &'a Statements<'v, 'd, New>,
    pub new_of: &'a [Option<usize>],
    pub old_of: &'a [Option<usize>],
}

impl Scores<'_, '_, '_> {
    pub(super) fn identical(&self, i: usize, j: usize) -> bool {
        self.old.view.syntax(self.old.items[i].place) == self.new.view.syntax(self.new.items[j].place)
    }

    /// How alike two items are by themselves. `None` if one cannot have become the other.
    pub(super) fn of_text(&self, (i, a): (usize, &Text<'_>), (j, b): (usize, &Text<'_>)) -> Option<f64> {
        if self.old.items[i].call.is_some() && self.new.items[j].call.is_some() {
            return None;
        }
        if self.identical(i, j) {
            return Some(1.0);
        }
        let (old, new) = (self.old.node(i), self.new.node(j));
        let variants = a.bags.iter().flat_map(|a| b.bags.iter().map(move |b| a.likeness_and_containment(b)));
        let (likeness, containment) =
            variants.fold((0.0f64, 0.0f64), |best, next| (best.0.max(next.0), best.1.max(next.1)));
        let mut score = likeness + weights::CONTAINED * (containment - likeness).max(0.0);
        let rest = 1.0 - score;
        if a.target.is_some() && a.target == b.target {
            score += weights::SAME_TARGET * rest;
        } else if a.callee.is_some() && a.callee == b.callee {
            score += weights::SAME_CALLEE * rest;
        } else if a.call.is_some() && a.call == b.call {
            score += weights::SAME_CALL * rest;
        }
        if a.shares_a_string(b) {
            score += weights::SAME_STRING * (1.0 - score);
        }
        if old.shape() == new.shape() && a.bags[0].tokens.len() == 1 {
            score = score.max(weights::ONE_TOKEN);
        }
        if a.call == b.call && a.arities != b.arities {
            score *= weights::OTHER_ARITY;
        }
        score *= weights::NOT_IDENTICAL;
        if old.kind() == new.kind() {
            return Some(score + if old.role() == Role::Jump { weights::SAME_JUMP * (1.0 - score) } else { 0.0 });
        }
        // One loop may become another, and a `try` may gain resources. A plain statement keeps its kind.
        let is_compound =
            |node: Node<'_>| node.role().is_statement() && node.children().any(|child| child.role() == Role::Block);
        match (old.role(), new.role()) {
            (Role::Loop, Role::Loop) => Some(score - weights::OTHER_LOOP),
            (Role::Loop, _) | (_, Role::Loop) => None,
            _ => (is_compound(old) && is_compound(new)).then_some(score - weights::OTHER_KIND),
        }
    }

    /// The score of a pair as things stand.
    pub(super) fn of(&self, &Candidate { old: i, new: j, text }: &Candidate) -> f64 {
        let (a, b) = (&self.old.items[i], &self.new.items[j]);
        let mut score = text;

        // What is inside: the share of the paired descendants that went from one into the other.
        let (inside_old, inside_new) = (i + 1..a.end.min(i + 4 * REACH), j + 1..b.end.min(j + 4 * REACH));
        if !inside_old.is_empty() && !inside_new.is_empty() && !self.identical(i, j) {
            let common =
                inside_old.clone().filter(|&at| self.new_of[at].is_some_and(|to| (j..b.end).contains(&to))).count()
                    as f64;
            let direct = self
                .old
                .children(i)
                .take(REACH)
                .filter(|&at| self.new_of[at].is_some_and(|to| self.new.items[to].parent == j))
                .count();
            let (olds, news) = (inside_old.len() as f64, inside_new.len() as f64);
            let content = (2.0 * common / (olds + news) + common / olds.min(news)) / 2.0;
            score = weights::HEAD * text
                + weights::CONTENT * content
                + if direct > 0 {
                    weights::DIRECT_CHILD
                } else if common > 0.0 {
                    -weights::ONLY_DEEPER * (1.0 - text)
                } else {
                    0.0
                };
        }

        // What is around.
        if self.new_of[a.parent] == Some(b.parent) {
            score += if a.parent == 0 { weights::TOP_LEVEL } else { weights::PARENT }
                + if a.branch == b.branch { weights::BRANCH } else { 0.0 };
        } else {
            let old_anchor = self.old.ancestors(i).take(REACH).find_map(|at| self.new_of[at]);
            if old_anchor == self.new.ancestors(j).take(REACH).find(|&at| self.old_of[at].is_some()) {
                score += weights::ANCESTOR;
            }
        }
        let next_to = |old: Option<usize>, new: Option<usize>| match (old, new) {
            (Some(old), Some(new)) if self.new_of[old] == Some(new) => weights::SIBLING,
            (None, None) => weights::EDGE,
            _ => 0.0,
        };
        score += next_to(a.previous, b.previous) + next_to(a.next, b.next);

        // Where it stands: between the same pairs, or across some.
        let before = (0..i).rev().take(REACH).find_map(|at| self.new_of[at]);
        let after = (a.end..self.new_of.len()).take(REACH).find_map(|at| self.new_of[at]);
        let same_before = before == (0..j).rev().take(REACH).find(|&at| self.old_of[at].is_some());
        let same_after = after == (b.end..self.old_of.len()).take(REACH).find(|&at| self.old_of[at].is_some());
        score += weights::GAP * f64::from(u8::from(same_before) + u8::from(same_after));
        if before.is_some_and(|before| before >= b.end) || after.is_some_and(|after| after < j) {
            score -= weights::CROSSING;
        }
        if self.old.node(i).role() == Role::Jump
            && self.old.node(i).kind() == self.new.node(j).kind()
            && a.next.is_none()
            && b.next.is_none()
            && self.new_of[a.parent] == Some(b.parent)
            && a.branch == b.branch
            && !self.old.only_calls(i)
            && !self.new.only_calls(j)
        {
            score += weights::LAST_JUMP;
        }
        score -= weights::LEVEL
            * (self.old.ancestors(i).take(12).count().abs_diff(self.new.ancestors(j).take(12).count()).min(2) as f64);
        if a.call.is_some() || b.call.is_some() {
            score -= weights::IN_CALLEE;
        }
        if (self.old.only_calls(i) || self.new.only_calls(j)) && !self.identical(i, j) {
            score -= weights::STAND_IN;
        }
        if self.identical(i, j) && is_trivial(self.old.node(i)) {
            score -= weights::TRIVIAL;
        }
        score
    }
}
