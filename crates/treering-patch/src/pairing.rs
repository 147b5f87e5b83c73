//! Which nodes of two versions correspond.

use hashbrown::HashMap;
use treering_dag::Place;
use treering_dag::{Node, Role};
use treering_diff::{Diff, File, FilePair, MatchSettings, Op, Trees, increasing, lcs};
use treering_syntax::{Meant, Tag};

use crate::tree::{Spot, Tree};

pub(crate) struct Pairing<'a, 'd> {
    pub old: &'a Tree<'d>,
    pub new: &'a Tree<'d>,
    /// `None` for plain text. The first file of a diff has the places that it has alone.
    diff: Option<Diff<'d>>,
}

/// For each new child of a node, the index of the old child that it was.
pub(crate) struct Origins {
    pub of: Vec<Option<usize>>,
    /// The pairs of indexes that kept their order.
    pub aligned: Vec<(usize, usize)>,
}

impl<'a, 'd> Pairing<'a, 'd> {
    pub(crate) fn new(old: &'a Tree<'d>, new: &'a Tree<'d>) -> Self {
        let [a, b] = [old, new].map(|tree| tree.source.map(|source| File { path: "", root: source.root }));
        let trees = || Trees::of_files(old.view.dag(), &[FilePair { old: a, new: b }]);
        Self { old, new, diff: a.and(b).map(|_| Diff::compute(trees(), &MatchSettings::default())) }
    }

    pub(crate) fn new_of(&self, old: Spot) -> Option<Spot> {
        let new = Place::new(self.diff.as_ref()?.new_of(Place::new(old.0))?.0);
        self.is_one_kind(old, new).then_some(new)
    }

    pub(crate) fn old_of(&self, new: Spot) -> Option<Spot> {
        let old = Place::new(self.diff.as_ref()?.old_of(Place::new(new.0))?.0);
        self.is_one_kind(old, new).then_some(old)
    }

    /// A name that stands for a literal is an update in a script, but here it is other code.
    fn is_one_kind(&self, old: Spot, new: Spot) -> bool {
        self.old.view.kind(old) == self.new.view.kind(new)
    }

    /// Whether the matcher saw code in or around this old node copied, or joined with other code.
    pub(crate) fn is_shared(&self, old: Spot) -> bool {
        let mut extra = self.diff.iter().flat_map(Diff::extra_pairs).map(|&(a, b)| (Place::new(a.0), Place::new(b.0)));
        extra.any(|(a, b): (Spot, Spot)| {
            let is_code = self.old.view.role(a).is_statement() && self.old.view.kind(a) == self.new.view.kind(b);
            is_code
                && (self.old.view.contains(a, old)
                    || self.new_of(old).is_some_and(|new| self.new.view.contains(b, new)))
        })
    }

    /// The pairs that went to another parent.
    pub(crate) fn moves(&self) -> impl Iterator<Item = (Spot, Spot)> {
        let moves = self.diff.iter().flat_map(Diff::edits).filter(|edit| edit.op == Op::Move);
        let pairs = moves.filter_map(|edit| Some((Place::new(edit.old?.0), Place::new(edit.new?.0))));
        pairs
            .filter(|&(a, b)| self.old.view.parent(a).and_then(|parent| self.new_of(parent)) != self.new.view.parent(b))
    }

    /// Pairs the siblings that are equal, wherever they stand.
    pub(crate) fn equal_origins(&self, old: &[Spot], new: &[Spot]) -> Origins {
        let mut free: HashMap<_, Vec<usize>> = HashMap::new();
        old.iter().enumerate().rev().for_each(|(i, &a)| free.entry(self.old.view.syntax(a)).or_default().push(i));
        // A name that holds further names is the same one while those change.
        let holder = |b: Spot| {
            let holds_names = self.new.node(b).walk().any(|part| part.is(Tag::Entries));
            self.old_of(b).filter(|_| holds_names).and_then(|a| old.binary_search(&a).ok())
        };
        let mut of = Vec::from_iter(new.iter().map(|&b| free.get_mut(&self.new.view.syntax(b))?.pop()));
        for (j, &b) in new.iter().enumerate() {
            of[j] = of[j].or_else(|| holder(b).filter(|&i| !of.contains(&Some(i))));
        }
        Origins { aligned: in_order(&of), of }
    }

    /// Pairs two lists of siblings: by the matcher, imports by their name, and the rest where they are equal.
    pub(crate) fn origins(&self, old: &[Spot], new: &[Spot]) -> Origins {
        let name = |tree: &Tree<'_>, spot| only_name(tree.node(spot));
        let mut imports: HashMap<String, Vec<usize>> = HashMap::new();
        for (i, name) in old.iter().enumerate().filter_map(|(i, &a)| Some((i, name(self.old, a)?))) {
            imports.entry(name).or_default().push(i);
        }
        let mut taken = vec![false; old.len()];
        let origin = |&b: &Spot| {
            let matched = self.old_of(b).and_then(|a| old.binary_search(&a).ok());
            let i = match name(self.new, b).map(|name| imports.get(&name).map(Vec::as_slice)) {
                Some(Some(&[only])) => only,
                Some(Some(several)) => matched.filter(|i| several.contains(i))?,
                // It may be what is left of an import of several names.
                Some(None) => matched.filter(|&i| name(self.old, old[i]).is_none())?,
                None => matched?,
            };
            (!std::mem::replace(&mut taken[i], true)).then_some(i)
        };
        let mut of: Vec<_> = new.iter().map(origin).collect();

        // Among equal siblings, as in `f(1, 1)`, the matcher's choice is arbitrary. Position is the better guide.
        let is_equal = |&(i, j): &(usize, usize)| self.old.view.syntax(old[i]) == self.new.view.syntax(new[j]);
        let in_place = Vec::from_iter((0..new.len()).filter(|&at| old.len() == new.len() && is_equal(&(at, at))));
        if in_place.len() >= in_order(&of).into_iter().filter(is_equal).count() {
            let mut homes = vec![None; old.len()];
            of.iter().enumerate().for_each(|(j, i)| i.iter().for_each(|&i| homes[i] = Some(j)));
            for at in in_place {
                let (displaced, home) = (of[at].replace(at), homes[at].replace(at));
                home.filter(|&j| j != at).into_iter().for_each(|j| of[j] = displaced);
                displaced.filter(|&i| i != at).into_iter().for_each(|i| homes[i] = home);
                taken[at] = true;
            }
        }

        let old_rest = Vec::from_iter((0..old.len()).filter(|&i| !taken[i] && self.new_of(old[i]).is_none()));
        let new_rest = Vec::from_iter((0..new.len()).filter(|&j| of[j].is_none() && self.old_of(new[j]).is_none()));
        let ids = |tree: &Tree<'_>, spots: &[Spot], rest: &[usize]| {
            Vec::from_iter(rest.iter().map(|&at| tree.view.syntax(spots[at])))
        };
        let equal = lcs(&ids(self.old, old, &old_rest), &ids(self.new, new, &new_rest));
        let aligned = in_order(&of);
        // The matcher left these apart, so they pair only where they stand in the same place.
        for (i, j) in equal.into_iter().map(|(i, j)| (old_rest[i], new_rest[j])) {
            if aligned.partition_point(|pair| pair.0 < i) == aligned.partition_point(|pair| pair.1 < j) {
                of[j] = Some(i);
            }
        }
        Origins { aligned: in_order(&of), of }
    }
}

fn in_order(origins: &[Option<usize>]) -> Vec<(usize, usize)> {
    let pairs = Vec::from_iter(origins.iter().enumerate().filter_map(|(j, i)| Some(((*i)?, j))));
    let stays = increasing(&Vec::from_iter(pairs.iter().map(|pair| pair.0 as u32)), |_| 1);
    pairs.into_iter().zip(stays).filter_map(|(pair, stays)| stays.then_some(pair)).collect()
}

/// The one name that an import brings in, if it is that simple.
fn only_name(import: Node<'_>) -> Option<String> {
    let last = Some(import)
        .filter(|own| own.role() == Role::Import)?
        .walk()
        .last()
        .filter(|leaf| leaf.role() == Role::Name)?;
    (!import.print().iter().any(|byte| b",{(".contains(byte))).then(|| String::from_utf8_lossy(last.raw_label()).into())
}
