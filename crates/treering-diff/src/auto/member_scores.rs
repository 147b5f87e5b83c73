//! How alike two declarations are, and how alike they must be to be one.

use treering_code::supertypes;
use treering_dag::{New, Node, Old, Role};

use super::member_traits::Side;
use crate::matching::Matching;
use crate::similarity::{dice, shared, word_likeness};

/// Which declarations became which, by their indexes in the outlines.
pub(super) struct Paired {
    /// In the order found. Only a copy or a merge repeats an end.
    pub pairs: Vec<(usize, usize)>,
    pub new_of: Vec<Option<usize>>,
    pub old_of: Vec<Option<usize>>,
}

/// What the other members of two paired owners say of a pair.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    /// The share of its two ends that meet paired members.
    pub neighbours: f64,
    /// Whether no other member of its role is free.
    pub is_alone: bool,
    /// How alike the places are where the two are used, if both are.
    pub uses: Option<f64>,
}

/// Both sides' declarations, and the pairs so far, which tell what types are related.
pub(super) struct Scorer<'a, 'm, 't, 'd> {
    pub m: &'m mut Matching<'t, 'd>,
    pub old: Side<'a, 't, 'd, Old>,
    pub new: Side<'a, 't, 'd, New>,
    pub paired: Paired,
}

impl Scorer<'_, '_, '_, '_> {
    /// `None` if neither has a body.
    pub(super) fn body_likeness(&self, i: usize, j: usize) -> Option<f64> {
        let (a, b) = (self.old.traits(i), self.new.traits(j));
        let kept = shared(self.old.parts(i), self.new.parts(j)) as f64
            / self.old.parts(i).len().min(self.new.parts(j).len()).max(1) as f64;
        // A bag lacks its declaration's own name, which one of two equal bodies may use.
        let same = !self.old.parts(i).is_empty() && self.old.parts(i) == self.new.parts(j);
        let likeness = if same { 1.0 } else { a.body.likeness(&b.body) };
        (!a.body.tokens.is_empty() || !b.body.tokens.is_empty()).then_some(likeness.max((likeness + kept) / 2.0))
    }

    pub(super) fn parameter_likeness(&self, i: usize, j: usize) -> f64 {
        let (a, b) = (&self.old.traits(i).parameters, &self.new.traits(j).parameters);
        if a == b { 1.0 } else { dice(a, b) }
    }

    /// For two members of one type: a changed signature or a rename.
    pub(super) fn score_within(&self, i: usize, j: usize, around: Surroundings) -> Option<f64> {
        let Surroundings { neighbours, is_alone: alone, uses } = around;
        let (old_name, new_name) = (self.old.name(i), self.new.name(j));
        // A file's one type, or a type that kept its name, needs no comparison.
        if self.old.role(i) == Role::Type
            && (old_name == new_name || (alone && self.old.outline.all[i].parent.is_none()))
        {
            return Some(if old_name == new_name { 3.0 } else { 2.0 });
        }
        let (a, b) = (self.old.traits(i), self.new.traits(j));
        let (body, head, parameters) =
            (self.body_likeness(i, j), a.head.likeness(&b.head), self.parameter_likeness(i, j));
        let context = 0.15 * neighbours + 0.1 * head + 0.15 * parameters;
        if old_name == new_name {
            let score = 0.6 + body.unwrap_or(0.5) + context;
            return (score >= 0.8).then_some(score);
        }
        let name = word_likeness(old_name, new_name);
        // Uses that went from one name to the other speak for a rename, and uses that did not against it.
        let used = uses.map_or(0.0, |uses| 0.6 * (uses - 0.3));
        let (score, least) = match self.old.role(i) {
            Role::Type => (body.unwrap_or(0.5) + 0.4 * name + if alone { 0.2 } else { 0.0 }, 0.6),
            Role::Field => {
                // Where no type is written, only the value can stand in for it.
                let head = body.filter(|_| a.head.tokens.is_empty() && b.head.tokens.is_empty()).unwrap_or(head);
                (0.4 * body.unwrap_or(0.5) + 0.5 * name + 0.5 * head + 0.3 * neighbours + used, 1.0)
            }
            _ => {
                // Two tiny bodies are alike by chance.
                let weight = (a.body.tokens.len().min(b.body.tokens.len()) as f64 / 8.0).clamp(0.6, 1.0);
                let in_place = if alone && name > 0.0 { 0.2 * neighbours } else { 0.0 };
                (weight * body.unwrap_or(0.5) + 0.4 * name + context + in_place + 0.5 * used, 0.95)
            }
        };
        (score >= least).then_some(score)
    }

    /// For members of types that are not each other's partner: a move.
    pub(super) fn score_across(&self, i: usize, j: usize) -> Option<f64> {
        let (old_name, new_name) = (self.old.name(i), self.new.name(j));
        // A method that became a class of its own gave that class its name.
        let owner = self.new.outline.all[j]
            .parent
            .filter(|&to| self.old.role(i) == Role::Method && self.paired.old_of[to].is_none());
        let new_name = owner
            .map(|to| self.new.name(to))
            .filter(|name| name.eq_ignore_ascii_case(old_name))
            .map_or(new_name, |_| old_name);
        let same_name = old_name == new_name && !old_name.is_empty();
        let sizes = [self.old.outline.node(i).size(), self.new.outline.node(j).size()];
        // Under another name, only much the same code can be recognised.
        if !same_name
            && (3 * sizes[0].abs_diff(sizes[1]) > sizes[0].max(sizes[1])
                || sizes[0] < 12
                || (self.old.role(i) == Role::Type && shared(self.old.parts(i), self.new.parts(j)) == 0))
        {
            return None;
        }
        let (a, b) = (self.old.traits(i), self.new.traits(j));
        let likeness =
            self.body_likeness(i, j).unwrap_or_else(|| a.head.likeness(&b.head) * self.parameter_likeness(i, j));
        // A field is known by its name and type, whatever it starts as.
        let is_same_field = same_name
            && self.old.role(i) == Role::Field
            && types(self.old.outline.node(i)).eq(types(self.new.outline.node(j)));
        let is_known = is_same_field || (same_name && self.is_inherited(i, j));
        let likeness = if is_known { likeness.max(0.5) } else { likeness };
        if likeness < if same_name { 0.4 } else { 0.7 } {
            return None;
        }
        let size = a.body.tokens.len().min(b.body.tokens.len()) as f64;
        let related = self.related(i, j);
        let least = match (same_name, related) {
            (true, true) => 0.4,
            (true, false) if size >= 4.0 || (is_same_field && size >= 1.0 && sizes[0] >= 9) => 0.6,
            (false, true) if size >= 8.0 => 0.7,
            (false, false) if size >= 15.0 => 0.85,
            _ => return None,
        };
        let score = likeness
            + word_likeness(old_name, new_name) / 2.0
            + self.parameter_likeness(i, j) / 4.0
            + if related { 0.2 } else { 0.0 };
        (likeness >= least).then_some(score)
    }

    /// Whether a type lost a method that it now inherits from its direct supertype. Its callers reach that one, whatever it does.
    pub(super) fn is_inherited(&self, i: usize, j: usize) -> bool {
        let (old, new) = (self.old.outline, self.new.outline);
        let Some((heir, above)) = old.all[i].parent.and_then(|from| self.paired.new_of[from]).zip(new.all[j].parent)
        else {
            return false;
        };
        self.old.role(i) == Role::Method
            && old.node(i).holds_block() == new.node(j).holds_block()
            && self.old.signature(i) == self.new.signature(j)
            && supertypes(new.node(heir)).contains(&self.new.name(above))
    }

    /// Whether the types around two members know each other: one file holds both, or either names the other.
    pub(super) fn related(&self, i: usize, j: usize) -> bool {
        let (old, new) = (&self.old.outline.all[i], &self.new.outline.all[j]);
        if self.m.map.old.partner(old.root) == Some(new.root) {
            return true;
        }
        let (Some(from), Some(to)) = (old.parent, new.parent) else {
            return old.parent.is_none() && new.parent.is_none() || old.role == Role::Type;
        };
        let (from_name, to_name) = (self.old.name(from), self.new.name(to));
        self.new.mentions(to, from_name)
            || self.old.mentions(from, to_name)
            || self.paired.new_of[from].is_some_and(|from| self.new.mentions(from, to_name))
            || self.paired.old_of[to].is_some_and(|to| self.old.mentions(to, from_name))
    }
}

/// The hashes of the types that a field's declaration names.
fn types(field: Node<'_>) -> impl Iterator<Item = u64> {
    let is_type = |part: &Node<'_>| {
        !matches!(
            part.role(),
            Role::Modifiers | Role::Declarator | Role::Name | Role::Comment | Role::Arguments | Role::Members
        )
    };
    field.children().filter(is_type).map(Node::hash)
}
