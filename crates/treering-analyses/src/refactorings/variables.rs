//! What happened to parameters and local variables.

use treering_code::{Assignment, Code};
use treering_dag::{New, Node, Old, Place, Role};
use treering_diff::{Change, word_likeness};
use treering_syntax::{Meant, Tag};

use super::extractions::Extractions;
use super::findings::{Findings, Kept};
use super::heads::is_other_type;
use super::locals::{Variable, statement_around, variables};
use super::parameters::{self, shared_statements, shared_uses};
use super::side::Side;
use super::tokens::Tokens;
use super::{End, RefactoringType};
use RefactoringType::*;

/// With more variables in the changed code of one member, only their declarations pair them.
const MOST: usize = 200;

/// A refactoring, and the new declaration that it is about.
type Found = (RefactoringType, usize, End, End);

/// A reason to take two variables for one.
type Rule<'r> = &'r dyn Fn(&Variable<Old>, &Variable<New>) -> bool;

pub(super) fn find(found: &mut Findings<'_, '_>, extractions: &Extractions) {
    let is_wanted = |kept: &&Kept| {
        found.new.role(kept.new) != Role::Type
            && (kept.changes.has(Change::Body) || kept.changes.has(Change::Signature))
    };
    let mut list = Vec::new();
    for kept in found.kept.iter().filter(is_wanted) {
        let (old, new) = (&found.old, &found.new);
        let (mut olds, mut news) = (variables(old, new.view, kept.old), variables(new, old.view, kept.new));
        compare_parameters(found, kept, &olds, &news, &mut list);
        for &(i, _) in extractions.inlined.iter().filter(|pair| pair.1 == kept.new) {
            olds.extend(variables(old, new.view, i));
        }
        for &(_, j) in extractions.extracted.iter().filter(|pair| pair.0 == kept.old) {
            news.extend(variables(new, old.view, j));
        }
        olds.retain(|one| !one.is_parameter);
        news.retain(|one| !one.is_parameter);
        compare_locals(found, kept, &olds, &news, &mut list);
    }
    for (kind, about, old, new) in list {
        found.add_ends(kind, about, old, new);
    }
}

/// The rename and the change of type between two versions of one variable.
fn compare(found: &Findings<'_, '_>, was: &Variable<Old>, is: &Variable<New>, list: &mut Vec<Found>) {
    let (old, new) = (found.old.view, found.new.view);
    let [rename, retype] =
        if is.is_parameter { [RenameParameter, ChangeParameterType] } else { [RenameVariable, ChangeVariableType] };
    let is_retyped = old.syntax(was.holder) != new.syntax(is.holder)
        && is_other_type(&was.declared_type(old), &is.declared_type(new));
    for kind in
        [(was.token(old) != is.token(new)).then_some(rename), is_retyped.then_some(retype)].into_iter().flatten()
    {
        list.push((kind, is.member, was.end(&found.old), is.end(&found.new)));
    }
}

fn compare_parameters(
    found: &Findings<'_, '_>,
    kept: &Kept,
    olds: &[Variable<Old>],
    news: &[Variable<New>],
    list: &mut Vec<Found>,
) {
    if !kept.changes.has(Change::Signature) {
        return;
    }
    let olds = Vec::from_iter(olds.iter().filter(|one| one.is_parameter));
    let news = Vec::from_iter(news.iter().filter(|one| one.is_parameter));
    let pairs = parameters::pair(found, &olds, &news);
    for (was, partner) in olds.iter().zip(&pairs) {
        match partner {
            Some(j) => compare(found, was, news[*j], list),
            None => list.push((RemoveParameter, kept.new, was.end(&found.old), found.new.end(kept.new))),
        }
    }
    for (_, is) in news.iter().enumerate().filter(|&(j, _)| !pairs.contains(&Some(j))) {
        list.push((AddParameter, kept.new, found.old.end(kept.old), is.end(&found.new)));
    }
    if !pairs.iter().flatten().is_sorted() {
        list.push((ReorderParameter, kept.new, found.old.end(kept.old), found.new.end(kept.new)));
    }
}

/// Whether a use of a variable is still a use of its name, which a rename would have left none of.
fn keeps_a_use<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, other: &Side<'_, '_, T, S>, variable: &Variable<S>) -> bool {
    let token = variable.token(side.view);
    variable.uses(side).iter().filter_map(|&at| side.partner(at)).any(|to| other.view.syntax(to) == token)
}

fn compare_locals(
    found: &Findings<'_, '_>,
    kept: &Kept,
    olds: &[Variable<Old>],
    news: &[Variable<New>],
    list: &mut Vec<Found>,
) {
    let (old, new) = (&found.old, &found.new);
    let (mut old_free, mut new_free) = (vec![true; olds.len()], vec![true; news.len()]);
    let is_few = olds.len().max(news.len()) <= MOST;
    let is_same_name = |was: &Variable<Old>, is: &Variable<New>| was.token(old.view) == is.token(new.view);
    let is_declared_alike = |was: &Variable<Old>, is: &Variable<New>| {
        old.partner(was.name)
            .map_or_else(|| is_few && old.all_partners(was.holder).any(|to| to == is.holder), |to| to == is.name)
    };
    let is_rename = |was: &Variable<Old>, is: &Variable<New>| !keeps_a_use(old, new, was) && !keeps_a_use(new, old, is);
    let is_kin = |was: &Variable<Old>, is: &Variable<New>| {
        let types = [was.declared_type(old.view), is.declared_type(new.view)];
        let names = [old.view.node(was.name), new.view.node(is.name)].map(Node::raw_label);
        types[0] == types[1]
            || word_likeness(names[0], names[1]) > 0.0
            || word_likeness(types[0].as_bytes(), types[1].as_bytes()) > 0.0
    };
    let is_used_alike = |was: &Variable<Old>, is: &Variable<New>| {
        let values = [was.value(old), is.value(new)].map(|value| Tokens::of(value, |_| true));
        let is_like_value = 2 * values[0].shared(&values[1]) >= values[0].len().max(values[1].len());
        let is_unused = was.uses(old).is_empty() && is.uses(new).is_empty();
        let evidence = usize::from(is_like_value)
            + usize::from(is_kin(was, is))
            + usize::from(is_unused || shared_statements(found, was, is) > 0)
            + usize::from(shared_uses(found, was, is) > 0);
        evidence >= 2
    };
    let rules: [Rule<'_>; 4] = [
        &|was, is| is_same_name(was, is) && is_declared_alike(was, is),
        &|was, is| is_declared_alike(was, is) && is_rename(was, is) && is_used_alike(was, is),
        &|was, is| is_few && is_same_name(was, is),
        &|was, is| {
            is_few && !is_same_name(was, is) && shared_uses(found, was, is) > 0 && is_kin(was, is) && is_rename(was, is)
        },
    ];
    for rule in rules {
        for (i, was) in olds.iter().enumerate() {
            if let Some(j) = (0..news.len()).find(|&j| old_free[i] && new_free[j] && rule(was, &news[j])) {
                (old_free[i], new_free[j]) = (false, false);
                compare(found, was, &news[j], list);
                // A cast into a variable gave way to a test that binds the same name.
                if news[j].is_bound_by_test(new.view) && !was.is_bound_by_test(old.view) && is_same_name(was, &news[j])
                {
                    list.push((
                        InlineVariable,
                        news[j].member,
                        was.end(old),
                        new.placed(new.end(news[j].member), news[j].holder),
                    ));
                }
            }
        }
    }
    if !is_few {
        return;
    }
    let added = Vec::from_iter(news.iter().zip(new_free).filter_map(|(one, is_free)| is_free.then_some(one)));
    let removed = Vec::from_iter(olds.iter().zip(old_free).filter_map(|(one, is_free)| is_free.then_some(one)));
    for is in &added {
        if let Some((i, a)) = former_place(new, old, is, &added, old.place(kept.old)) {
            let from = old.placed(old.end(i), a);
            list.push((ExtractVariable, is.member, from, is.end(new)));
        }
    }
    for was in &removed {
        if let Some((j, b)) = former_place(old, new, was, &removed, new.place(kept.new)) {
            let into = new.placed(new.end(j), b);
            list.push((InlineVariable, j, was.end(old), into));
        }
    }
}

/// The statement of the other side that has a variable's value where this side uses the variable, with its declaration.
/// `lone` has the variables that only this side has, through whose values the use may come, and `root` is the other side's member.
fn former_place<S: Ord, T: Ord>(
    side: &Side<'_, '_, S, T>,
    other: &Side<'_, '_, T, S>,
    variable: &Variable<S>,
    lone: &[&Variable<S>],
    root: Place<T>,
) -> Option<(usize, Place<T>)> {
    /// The share of the value's tokens that the statement must have lost.
    const LEAST: f64 = 0.6;
    /// The most uses that are looked at.
    const USES: usize = 32;
    let view = side.view;
    let mut value = Tokens::of([variable.value(side)?], |_| true);
    // As in `size = this.size`, a variable may be named after its value. Then the name was there before.
    let is_namesake = value.count(variable.token(view)) > 0;
    if !is_namesake && keeps_a_use(side, other, variable) {
        return None;
    }
    value.retain(|token| lone.iter().all(|one| one.token(view) != token));
    let mut uses = variable.uses(side).to_vec();
    let direct = uses.len();
    let mut alternatives = variable.assigned(side);
    alternatives.extend(variable.value(side).filter(|value| value.is(Tag::Conditional)));
    let alternatives = Vec::from_iter(alternatives.into_iter().map(|one| Tokens::of([one], |_| true)));
    for at in 0..USES {
        let Some(statement) = uses.get(at).and_then(|&at| statement_around(view, at)) else { break };
        for to in side.all_partners(statement) {
            let (own, former) = (Tokens::of_head(view.node(statement)), Tokens::of_head(other.view.node(to)));
            let is_new_use =
                own.count(variable.token(view)) > former.count(variable.token(view)) || at > 0 || is_namesake;
            let lost = former.without(&own);
            let is_value = value.len() > 0 && value.shared(&lost) as f64 >= LEAST * value.len() as f64;
            // The variable may also stand for more than the statement lost, as one that is set in two branches does.
            let is_among = |one: &Tokens| lost.len() > 0 && one.shared(&lost) == lost.len();
            if is_new_use && (is_value || (at < direct && alternatives.iter().any(is_among))) {
                return Some((other.outline.enclosing(to)?, to));
            }
        }
        let carrier = lone.iter().find(|one| {
            one.name != variable.name && view.contains(statement, one.name) && view.contains(one.holder, uses[at])
        });
        uses.extend(carrier.map(|one| one.uses(side)).unwrap_or_default());
    }
    // The statement that uses it may have changed beyond recognition, and still the value is known.
    let value = variable.value(side)?;
    let is_taken = |at: Place<T>| {
        let holder = other.view.parent(at).map(|up| other.view.role(up));
        other.view.syntax(at) == value.syntax()
            && !matches!(holder, Some(Role::Declarator))
            && !other.view.parent(at).is_some_and(|up| Assignment::plain(Code::at(other.view, up)).is_some())
            && statement_around(other.view, at).is_some_and(|own| other.view.size(own) > value.size() + 1)
            && other.partner(at).is_none_or(|to| view.contains(variable.holder, to))
    };
    let taken = other.view.subtree(root).find(|&at| value.size() > 2 && !uses.is_empty() && is_taken(at))?;
    Some((other.outline.enclosing(taken)?, statement_around(other.view, taken)?))
}
