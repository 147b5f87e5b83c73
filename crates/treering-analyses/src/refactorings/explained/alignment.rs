//! Compares the plain forms of a member's two versions, and marks the nodes of what is the same.

use std::hash::{Hash, Hasher};

use hashbrown::{HashMap, HashSet};
use treering_code::{Code, blocks, is_function};
use treering_dag::{New, Node, Old, Place, Role};
use treering_diff::{Pair, lcs};
use treering_syntax::{Construct, Meant, ModuleSystem};
use xxhash_rust::xxh3::Xxh3Default;

use super::super::RefactoringType::{self, *};
use super::super::findings::Findings;
use super::super::refactoring::Refactoring;
use super::super::side::Side;
use super::calls::Calls;
use super::marks::{Cause, Marks};
use super::names::{Names, is_name};
use super::plain::{Undoing, form_of};
use super::stand_ins::StandIns;
use super::units::{Form, Piece, Unit};

/// The most units that are tried for one, where they only look alike.
const TRIES: usize = 64;

pub(super) struct Verifier<'v, 's, 'a, 'd> {
    found: &'s Findings<'a, 'd>,
    list: &'s [Refactoring],
    names: &'v Names<'s, 'a, 'd>,
    old: Undoing<'s, 'a, 'd, Old, New>,
    new: Undoing<'s, 'a, 'd, New, Old>,
    /// For each side and declaration, the refactorings in it that may explain something.
    within: [HashMap<u32, Vec<usize>>; 2],
}

/// Whether a name in some code, which went from one declaration's home to another's, means something else there.
fn rebinds<S: Ord, T: Ord>(
    (side, own): (&Side<'_, '_, S, T>, usize),
    (other, from): (&Side<'_, '_, T, S>, usize),
) -> bool {
    let has_code = |at: usize| side.role(at) != Role::Method || blocks(side.node(at)).next().is_some();
    let is_other = |at: usize| at != own && side.role(at) != Role::Constructor && has_code(at);
    let there: HashMap<_, _> = other.siblings(from).map(|at| (other.outline.simple_name(at), at)).collect();
    let rivals = side.siblings(own).filter(|&at| is_other(at)).filter(|&at| {
        there.get(side.outline.simple_name(at)).is_some_and(|&to| {
            let is_copy = side.all_partners(side.place(at)).any(|place| {
                other.outline.index_of(place).is_some_and(|to| {
                    other.outline.all[to].parent == other.outline.all[from].parent
                        && other.outline.all[to].root == other.outline.all[from].root
                })
            });
            side.partners[at] != Some(to) && !is_copy && side.outline.simple_name(at) != side.outline.simple_name(own)
        })
    });
    let rivals: HashSet<_> = rivals.map(|at| side.outline.simple_name(at)).collect();
    !rivals.is_empty() && side.node(own).walk().any(|leaf| is_name(leaf) && rivals.contains(leaf.raw_label()))
}

fn undoing<'s, 'a, 'd, S: Ord, T: Ord>(
    (side, other): (&'s Side<'a, 'd, S, T>, &'s Side<'a, 'd, T, S>),
    list: &[Refactoring],
    is_own: fn(RefactoringType) -> bool,
) -> Undoing<'s, 'a, 'd, S, T> {
    let own = list.iter().enumerate().filter(|(_, one)| is_own(one.kind)).map(|(at, one)| {
        let ends = if side.which == treering_change::Side::Old { [&one.old, &one.new] } else { [&one.new, &one.old] };
        (one.kind, ends, Cause::Refactoring(at))
    });
    let is_value = |kind| matches!(kind, ExtractVariable | InlineVariable | ExtractAttribute | InlineAttribute);
    let (mut callees, mut doubtful) = (HashMap::new(), Vec::new());
    for (_, [end, source], cause) in own.clone().filter(|one| !is_value(one.0)) {
        let both = side
            .outline
            .index_of(Place::new(end.declaration))
            .zip(other.outline.index_of(Place::new(source.declaration)));
        let Some((callee, source)) = both else { continue };
        callees.entry(callee).or_insert(cause);
        doubtful.extend(rebinds((side, callee), (other, source)).then_some(callee));
    }
    callees.retain(|callee, _| !doubtful.contains(callee));
    let values = own.filter(|one| is_value(one.0)).map(|(_, [end, _], cause)| (end, cause));
    Undoing { side, other: other.view, calls: Calls::new(side, callees), stand_ins: StandIns::new(side, values) }
}

/// Equal for units that are the same but for their names.
fn outline_of(unit: &Unit<'_>) -> u64 {
    let mut hasher = Xxh3Default::new();
    for piece in &unit.pieces {
        match piece {
            Piece::Open(node) => node.info().name.hash(&mut hasher),
            Piece::Untouched(node) => Node::hash(*node).hash(&mut hasher),
            Piece::Leaf(leaf) if !is_name(leaf.node) => leaf.label().hash(&mut hasher),
            _ => std::mem::discriminant(piece).hash(&mut hasher),
        }
    }
    hasher.finish()
}

impl<'v, 's, 'a, 'd> Verifier<'v, 's, 'a, 'd> {
    pub(super) fn new(found: &'s Findings<'a, 'd>, list: &'s [Refactoring], names: &'v Names<'s, 'a, 'd>) -> Self {
        let mut within: [HashMap<_, Vec<_>>; 2] = Default::default();
        for (at, one) in list.iter().enumerate().filter(|(_, one)| one.kind.may_explain()) {
            within[0].entry(one.old.declaration).or_default().push(at);
            within[1].entry(one.new.declaration).or_default().push(at);
        }
        let old = undoing((&found.old, &found.new), list, |kind| kind.inlines() || kind == InlineVariable);
        let new = undoing((&found.new, &found.old), list, |kind| kind.extracts() || kind == ExtractVariable);
        Self { found, list, names, old, new, within }
    }

    pub(super) fn is_refactored(&self, (a, b): Pair) -> bool {
        self.within[0].contains_key(&a.0) || self.within[1].contains_key(&b.0)
    }

    /// The first refactoring between two declarations that passes a test.
    fn between(&self, (a, b): Pair, test: impl Fn(&Refactoring) -> bool) -> Option<Cause> {
        let all = self.within[1].get(&b.0)?.iter().copied();
        all.into_iter().find(|&at| self.list[at].old.declaration == a.0 && test(&self.list[at])).map(Cause::Refactoring)
    }

    /// What explains that a declaration is in another place. `None` if that may change what it or others do.
    fn relocation(&self, i: usize, j: usize) -> Option<Cause> {
        let (old, new) = (&self.found.old, &self.found.new);
        if let Some(cause) = self.between((old.place(i), new.place(j)), |one| one.kind.moves()) {
            let is_closed = !old.outline.is_nested(i) && !new.outline.is_nested(j) || !old.has_free_variables(i);
            return (is_closed && !rebinds((new, j), (old, i))).then_some(cause);
        }
        let (a, b) = (&old.outline.all[i], &new.outline.all[j]);
        let has_one_home = a.parent.map(|at| old.partners[at]) == b.parent.map(Some)
            && (a.parent.is_some() || old.partner(a.root) == Some(b.root));
        let scoping = &new.node(j).rules()?.scoping;
        let is_in_type = b.parent.is_some_and(|at| new.role(at) == Role::Type && new.is_named(at));
        let is_hoisted = scoping.hoisted.contains(&b.role) || is_in_type;
        let has_no_order = matches!(b.role, Role::Method | Role::Constructor)
            && is_function(new.node(j))
            && new.node(j).construct() == Some(Construct::Function);
        // Of two with one name, the later may replace the earlier.
        let is_alone = || {
            new.node(j).language().is_some_and(|own| own.overloads)
                || new.siblings(j).filter(|&at| new.outline.simple_name(at) == new.outline.simple_name(j)).count() == 1
        };
        (has_one_home && is_hoisted && has_no_order && is_alone()).then_some(Cause::Formatting)
    }

    /// What explains the move of a declaration, or of a comment or an annotation above one.
    pub(super) fn cause_of_move(&self, (a, b): Pair) -> Option<Cause> {
        let (old, new) = (&self.found.old, &self.found.new);
        let (i, j) = (old.outline.enclosing(a)?, new.outline.enclosing(b)?);
        let rank = |above: &mut dyn Iterator<Item = u32>, own: u32| above.take_while(|&place| place != own).count();
        let keeps_rank = rank(&mut old.outline.annotations(i).map(|own| own.0), a.0)
            == rank(&mut new.outline.annotations(j).map(|own| own.0), b.0);
        let is_with_it = old.partners[i] == Some(j) && (old.view.role(a) != Role::Annotation || keeps_rank);
        is_with_it.then(|| self.relocation(i, j)).flatten()
    }

    /// Whether two units are the same, and then any rename between them.
    fn compare(&self, was: &Unit<'d>, is: &Unit<'d>) -> Option<Option<Cause>> {
        let mut cause = None;
        for pair in was.pieces.iter().zip(&is.pieces) {
            let own = match pair {
                (Piece::Open(a), Piece::Open(b)) => (a.same_sort(*b) && a.same_label(*b)).then_some(None)?,
                (Piece::Close, Piece::Close) | (Piece::List, Piece::List) => None,
                (Piece::Untouched(a), Piece::Untouched(b)) => (a.syntax() == b.syntax()).then_some(None)?,
                (Piece::Declared(a), Piece::Declared(b)) => (a == b).then_some(None)?,
                (Piece::Variable(a, from), Piece::Variable(b, to)) => match self.names.variable(*from) {
                    Some((name, cause)) if name == *to => Some(cause),
                    known => (known.is_none() && a.raw_label() == b.raw_label()).then_some(None)?,
                },
                (Piece::Leaf(a), Piece::Leaf(b)) if a.same_label(b.node) => {
                    (a.same_sort(b.node) || (is_name(a.node) && is_name(b.node))).then_some(None)?
                }
                (Piece::Leaf(a), Piece::Leaf(b)) => {
                    Some(self.names.renamed((Place::new(a.place), Place::new(b.place)))?)
                }
                _ => return None,
            };
            cause = cause.or(own);
        }
        (was.pieces.len() == is.pieces.len()).then_some(cause)
    }

    /// The pairs of equal units in two lists, in order.
    fn equal(&self, (old, new): (&Form<'d>, &Form<'d>), olds: &[usize], news: &[usize]) -> Vec<(usize, usize)> {
        // Each new unit goes by the first old one that it equals, and each old one by the first new one.
        let mut alike: HashMap<_, Vec<usize>> = HashMap::new();
        news.iter().for_each(|&j| alike.entry(outline_of(&new.units[j])).or_default().push(j));
        let mut classes: HashMap<usize, usize> = HashMap::new();
        let class_of = |&i: &usize| {
            let all = alike.get(&outline_of(&old.units[i])).into_iter().flatten();
            let same = Vec::from_iter(
                all.filter(|&&j| self.compare(&old.units[i], &new.units[j]).is_some()).take(TRIES).copied(),
            );
            classes.extend(same.iter().map(|&j| (j, same[0])));
            same.first().copied().ok_or(i)
        };
        let before = Vec::from_iter(olds.iter().map(class_of));
        let after = Vec::from_iter(news.iter().map(|j| Ok(*classes.get(j).unwrap_or(j))));
        lcs(&before, &after).into_iter().map(|(i, j)| (olds[i], news[j])).collect()
    }

    /// Marks the nodes of two declarations, or of two files, that are accounted for.
    pub(super) fn verify(&mut self, (a, b): Pair, old_marks: &mut Marks, new_marks: &mut Marks) {
        let found = self.found;
        let mut own_cause = None;
        if let Some((i, j)) = found.old.outline.index_of(a).zip(found.new.outline.index_of(b)) {
            // A copy or a part of a merge has no move of its own, only edits that insert or delete it.
            own_cause = self.relocation(i, j).filter(|&cause| cause != Cause::Formatting);
            if found.old.partner(a) != Some(b) && own_cause.is_none() {
                return;
            }
        }
        let mut own = [self.within[0].get(&a.0), self.within[1].get(&b.0)].into_iter().flatten().flatten();
        let substitutes = own.any(|&at| self.list[at].kind.substitutes());
        let (old, new) =
            (form_of(&self.old, self.names, (a, b), substitutes), form_of(&self.new, self.names, (b, a), substitutes));
        let mut causes = [vec![None; old.units.len()], vec![None; new.units.len()]];
        let (mut pending, mut links) = (vec![(0, 0)], Vec::new());
        while let Some((i, j)) = pending.pop() {
            let (was, is) = (&old.units[i], &new.units[j]);
            match self.compare(was, is) {
                Some(rename) => {
                    let cause = is.cause.or(was.cause).or(rename).or(own_cause).unwrap_or(Cause::Formatting);
                    (causes[0][i], causes[1][j]) = (Some(cause), Some(cause));
                    links.extend(was.pieces.iter().zip(&is.pieces).filter_map(|pair| match pair {
                        (Piece::Variable(_, from), Piece::Variable(_, to)) => Some((*from, *to)),
                        _ => None,
                    }));
                }
                None if shows(&old, was, old_marks) || shows(&new, is, new_marks) => {}
                // A difference that no edit shows may be hidden among those that seem to be explained.
                None => return,
            }
            let is_parallel = was.lists.len() == is.lists.len();
            let empty = Vec::new();
            for at in 0..was.lists.len().max(is.lists.len()) {
                let (olds, news) = (was.lists.get(at).unwrap_or(&empty), is.lists.get(at).unwrap_or(&empty));
                let equal = if is_parallel { self.equal((&old, &new), olds, news) } else { Vec::new() };
                let mut news = Vec::from_iter(
                    news.iter().copied().filter(|j| equal.binary_search_by_key(j, |own| own.1).is_err()),
                );
                for &i in olds.iter().filter(|i| is_parallel && equal.binary_search_by_key(*i, |own| own.0).is_err()) {
                    let partners =
                        Vec::from_iter(found.old.all_partners(Place::new(old.units[i].place)).map(|to| to.0));
                    // One that changed places with an equal pair is another statement.
                    let gap = equal.partition_point(|own| own.0 < i);
                    let is_partner = |&j: &usize| {
                        partners.contains(&new.units[j].place)
                            && equal.partition_point(|own| own.1 < j) == gap
                            && self.compare(&old.units[i], &new.units[j]).is_none()
                    };
                    match news.iter().position(is_partner) {
                        Some(at) => pending.push((i, news.remove(at))),
                        None if shows_below(&old, i, old_marks) => {}
                        None => return,
                    }
                }
                if is_parallel && news.iter().any(|&j| !shows_below(&new, j, new_marks)) {
                    return;
                }
                pending.extend(equal);
            }
        }
        if substitutes && divides_variable((a, b), found, links) {
            return;
        }
        let inert_cause = |side: usize, place: u32, node: Node<'_>| {
            let ends = |one: &Refactoring| [one.old.place, one.new.place][side];
            let is_in = |one: &Refactoring| (place + 1 - node.size()..=place).contains(&ends(one));
            let is_access = |one: &Refactoring| {
                matches!(
                    one.kind,
                    ChangeClassAccessModifier | ChangeMethodAccessModifier | ChangeAttributeAccessModifier
                )
            };
            let any = || self.between((a, b), |one| one.kind.is_of_qualifier());
            self.between((a, b), is_in).or_else(|| self.between((a, b), is_access)).or_else(any).or(own_cause)
        };
        let comments = [&old, &new].map(|form| HashSet::<_>::from_iter(form.comments.iter().map(|own| own.syntax())));
        let main = causes[1].iter().flatten().copied().max().filter(|&cause| cause != Cause::Formatting);
        for (side, (form, marks)) in [(&old, old_marks), (&new, new_marks)].into_iter().enumerate() {
            mark(form, &causes[side], marks);
            for &comment in form.comments.iter().filter(|own| comments[1 - side].contains(&own.syntax())) {
                main.into_iter().for_each(|cause| marks.clear_all(comment, cause));
            }
            let others = &[&old, &new][1 - side].inert;
            for &word in &form.inert {
                let is_kept = others.iter().any(|other| other.syntax() == word.syntax());
                let cause = inert_cause(side, word.place, word.node).or(is_kept.then_some(Cause::Formatting));
                // No compiler tells the files that still import what is no longer exported.
                let is_offer = word.rules().is_some_and(|rules| rules.modules.system == ModuleSystem::Paths)
                    && word.raw_label() == b"export";
                let is_withdrawn = side == 0 && is_offer && !is_kept && own_cause.is_none();
                cause.into_iter().filter(|_| !is_withdrawn).for_each(|cause| marks.clear_all(word, cause));
            }
        }
    }
}

/// Whether one variable of a member stands for two on the other side, of which one is another method's. Then what that method
/// assigns is lost. `links` has the names that declare the variables of equal units.
fn divides_variable((a, b): Pair, found: &Findings<'_, '_>, mut links: Vec<(u32, u32)>) -> bool {
    fn divides(links: &mut [(u32, u32)], own: Code<'_>, other: Code<'_>) -> bool {
        links.sort_unstable();
        links
            .chunk_by(|x, y| x.0 == y.0)
            .filter(|all| own.holds(all[0].0))
            .any(|all| all.iter().any(|link| link.1 != all[0].1) && all.iter().any(|link| !other.holds(link.1)))
    }
    let (old, new) = (found.old.code_at(a), found.new.code_at(b));
    let mut reversed = Vec::from_iter(links.iter().map(|&(from, to)| (to, from)));
    divides(&mut links, old, new) || divides(&mut reversed, new, old)
}

/// Whether an edit will show that a unit is not the same on the other side.
fn shows(form: &Form<'_>, unit: &Unit<'_>, marks: &Marks) -> bool {
    let sites = unit.substitutions.iter().flat_map(|&at| &form.substitutions[at].site);
    let own = unit.nodes.iter().filter(|_| !unit.is_borrowed);
    sites.chain(own).any(|&place| marks.is_edited(place))
}

/// The same for a unit without a partner, which its wrapping in a statement may show too.
fn shows_below(form: &Form<'_>, unit: usize, marks: &Marks) -> bool {
    let first = |&at: &usize| form.units[at].lists.iter().flatten().next().copied();
    std::iter::successors(Some(unit), first).take(2).any(|at| shows(form, &form.units[at], marks))
}

/// Clears the units that have a cause, and the substitutions that gave only such units.
fn mark(form: &Form<'_>, causes: &[Option<Cause>], marks: &mut Marks) {
    let mut verdicts = vec![None; form.substitutions.len()];
    for (unit, cause) in form.units.iter().zip(causes) {
        unit.substitutions.iter().for_each(|&at| *verdicts[at].get_or_insert(true) &= cause.is_some());
    }
    for (substitution, verdict) in form.substitutions.iter().zip(verdicts) {
        match verdict {
            Some(true) => marks.clear(substitution.site.iter().chain(&substitution.shell).copied(), substitution.cause),
            _ => marks.flag(substitution.site.iter().copied()),
        }
    }
    for (unit, cause) in form.units.iter().zip(causes).filter_map(|(unit, cause)| Some((unit, (*cause)?))) {
        marks.clear(unit.nodes.iter().copied(), cause);
    }
}
