//! Both sides of a change, and the refactorings found so far.

use std::cell::{OnceCell, RefCell};

use hashbrown::{HashMap, HashSet};
use treering_change::Compared;
use treering_code::is_ported;
use treering_dag::{New, Old, Place, Role};
use treering_diff::{Change, Changes};

use super::side::Side;
use super::{End, Refactoring, RefactoringType};

/// A declaration that lives on, changed.
#[derive(Clone, Copy)]
pub(super) struct Kept {
    pub old: usize,
    pub new: usize,
    pub changes: Changes,
}

pub(super) struct Findings<'a, 'd> {
    pub old: Side<'a, 'd, Old, New>,
    pub new: Side<'a, 'd, New, Old>,
    pub kept: Vec<Kept>,
    /// Those that live on in another language, which has other types and modifiers for the same.
    pub ported: Vec<Kept>,
    /// The simple names of renamed types, before and after.
    renamed: HashSet<(String, String)>,
    /// For each new declaration that changed, its index among the changed ones.
    changed: HashMap<usize, usize>,
    list: RefCell<Vec<Refactoring>>,
}

impl<'a, 'd> Findings<'a, 'd> {
    pub(super) fn new(change: &'a Compared<'a, 'd>) -> Self {
        let all = &change.declarations;
        let mut heirs = vec![None; all.old.all.len()];
        for (j, i) in all.origins.iter().enumerate().filter_map(|(j, i)| Some((j, (*i)?))) {
            heirs[i] = Some(j);
        }
        let (mut kept, mut removed, mut added, mut changed) = (Vec::new(), Vec::new(), Vec::new(), HashMap::new());
        let mut ported = Vec::new();
        for (index, one) in all.changed.iter().enumerate() {
            match (one.old, one.new) {
                _ if one.changes.has(Change::Extracted) || one.changes.has(Change::Inlined) => continue,
                (Some(old), Some(new)) if is_ported(all.old.node(old), all.new.node(new)) => {
                    ported.push(Kept { old, new, changes: one.changes })
                }
                (Some(old), Some(new)) => kept.push(Kept { old, new, changes: one.changes }),
                (Some(i), None) => removed.push(i),
                (None, j) => added.extend(j),
            }
            changed.extend(one.new.map(|j| (j, index)));
        }
        let mut has_changed = [vec![true; all.old.all.len()], vec![true; all.new.all.len()]];
        for (j, i) in all.origins.iter().enumerate().filter_map(|(j, i)| Some((j, (*i)?))) {
            let differs = all.old.node(i).syntax() != all.new.node(j).syntax();
            (has_changed[0][i], has_changed[1][j]) = (differs, differs);
        }
        for one in &kept {
            (has_changed[0][one.old], has_changed[1][one.new]) = (true, true);
        }
        let [old_changed, new_changed] = has_changed;
        let mut reversed = Vec::from_iter(change.diff.extra_pairs().iter().map(|&(a, b)| (b, a)));
        reversed.sort_unstable();
        let mut extra = change.diff.extra_pairs().to_vec();
        extra.sort_unstable();
        let old = Side {
            change,
            which: treering_change::Side::Old,
            outline: &all.old,
            view: all.old.view,
            partners: heirs,
            lone: removed,
            has_changed: old_changed,
            mapped: |change, a| change.diff.new_of(a),
            locate: |change, a| change.span_old(a),
            extra,
            types: OnceCell::new(),
            variables: all.old.all.iter().map(|_| OnceCell::new()).collect(),
        };
        let new = Side {
            change,
            which: treering_change::Side::New,
            outline: &all.new,
            view: all.new.view,
            partners: all.origins.clone(),
            lone: added,
            has_changed: new_changed,
            mapped: |change, b| change.diff.old_of(b),
            locate: |change, b| change.span_new(b),
            extra: reversed,
            types: OnceCell::new(),
            variables: all.new.all.iter().map(|_| OnceCell::new()).collect(),
        };
        let types = kept.iter().filter(|one| one.changes.has(Change::Renamed) && new.role(one.new) == Role::Type);
        let renamed = types.map(|one| (old.name(one.old), new.name(one.new))).collect();
        Self { old, new, kept, ported, renamed, changed, list: RefCell::default() }
    }

    /// Whether two declarations have one package or module. A `src` that comes into a path or leaves it changes none.
    pub(super) fn are_in_one_module(&self, i: usize, j: usize) -> bool {
        let (old, new) = (&self.old, &self.new);
        let [from, to] = [old.path(i), new.path(j)].map(|path| path.split('/').filter(|&folder| folder != "src"));
        old.module(i) == new.module(j) || (new.is_placed_by_path(j) && from.eq(to))
    }

    /// Whether a type of the first simple name now has the second.
    pub(super) fn is_renamed_type(&self, was: &[u8], is: &[u8]) -> bool {
        !self.renamed.is_empty()
            && self.renamed.contains(&(String::from_utf8_lossy(was).into(), String::from_utf8_lossy(is).into()))
    }

    /// Whether two members are in one type, or in one module if they have no type.
    pub(super) fn have_one_home(&self, i: usize, j: usize) -> bool {
        let (old, new) = (&self.old, &self.new);
        let (a, b) = (&old.outline.all[i], &new.outline.all[j]);
        let is_one_file = old.partner(a.root) == Some(b.root);
        let is_one_module = || is_one_file || (old.module(i).is_some() && self.are_in_one_module(i, j));
        if old.owner(i).is_some_and(|owner| old.partners[owner].is_some() && old.partners[owner] == new.owner(j)) {
            return true;
        }
        let are_classes =
            old.owner(i).is_some_and(|at| old.is_class(at)) && new.owner(j).is_some_and(|at| new.is_class(at));
        match (old.class_name(i), new.class_name(j)) {
            (Some(from), Some(to)) if are_classes => {
                let is_replaced = old.owner(i).is_some_and(|at| old.partners[at].is_none())
                    && new.owner(j).is_some_and(|at| new.partners[at].is_none());
                from == to && is_replaced
            }
            (Some(from), Some(to)) => from == to || self.renamed.contains(&(from, to)),
            (None, None) => is_one_module(),
            _ => false,
        }
    }

    /// Records a refactoring from one declaration to another.
    pub(super) fn add(&self, kind: RefactoringType, i: usize, j: usize) {
        self.add_ends(kind, self.old.end(i), self.new.end(j));
    }

    pub(super) fn add_ends(&self, kind: RefactoringType, old: End, new: End) {
        let about = self.new.outline.index_of(Place::new(new.declaration)).and_then(|j| self.changed.get(&j).copied());
        self.list.borrow_mut().push(Refactoring { kind, old, new, about });
    }

    /// Records what a rule found that reads a change in either direction. Of the two types, the first is for `own` as the old end.
    pub(super) fn add_from<S, T>(&self, side: &Side<'_, '_, S, T>, types: [RefactoringType; 2], own: End, other: End) {
        match side.which {
            treering_change::Side::Old => self.add_ends(types[0], own, other),
            treering_change::Side::New => self.add_ends(types[1], other, own),
        }
    }

    /// Those found so far, in order and each once.
    pub(super) fn take_list(&self) -> Vec<Refactoring> {
        let mut list = self.list.take();
        list.sort_by_key(|one| (one.kind, one.new.place, one.old.place));
        list.dedup_by(|a, b| {
            (a.kind, a.new.place, a.old.place, &a.new.name, &a.old.name)
                == (b.kind, b.new.place, b.old.place, &b.new.name, &b.old.name)
        });
        list
    }
}
