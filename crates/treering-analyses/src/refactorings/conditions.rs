//! Conditions that were inverted, split, merged or turned into ternaries, and handlers that were merged.

use treering_code::{Code, Conditional, is_type, operator};
use treering_dag::{Place, Role};
use treering_diff::same_code;
use treering_syntax::{Meant, Tag};

use super::RefactoringType::{self, *};
use super::bodies::{Body, statement_around};
use super::findings::Findings;
use super::tokens::Tokens;

/// With more changed conditionals on a side, none are compared.
const MOST: usize = 48;
/// Deeper conditions are compared as they stand.
const DEPTH: usize = 8;

const NEGATIONS: &[&[u8]] = &[b"!", b"not"];
const JUNCTIONS: &[[&[u8]; 2]] = &[[b"&&", b"||"], [b"and", b"or"]];
const OPPOSITES: &[[&[u8]; 2]] = &[
    [b"==", b"!="],
    [b"===", b"!=="],
    [b"==", b"~="],
    [b"<", b">="],
    [b">", b"<="],
    [b"is", b"is not"],
    [b"in", b"not in"],
];

fn are_in(pairs: &[[&[u8]; 2]], a: Code<'_>, b: Code<'_>) -> bool {
    operator(a.node).zip(operator(b.node)).is_some_and(|(a, b)| pairs.contains(&[a, b]) || pairs.contains(&[b, a]))
}

/// What `!x` negates.
fn negated(code: Code<'_>) -> Option<Code<'_>> {
    let is_negation = code.is(Tag::Unary) && operator(code.node).is_some_and(|sign| NEGATIONS.contains(&sign));
    code.operands().last().filter(|_| is_negation).map(Code::bare)
}

fn is_same<'d>(a: Code<'d>, b: Code<'d>) -> bool {
    same_code(vec![a.bare().node], vec![b.bare().node])
}

/// Whether one condition holds just where the other does not.
fn is_opposite<'d>(a: Code<'d>, b: Code<'d>, depth: usize) -> bool {
    let (a, b) = (a.bare(), b.bare());
    let all = |test: &dyn Fn(Code<'d>, Code<'d>) -> bool| {
        a.operands().count() == b.operands().count() && a.operands().zip(b.operands()).all(|(a, b)| test(a, b))
    };
    negated(a).is_some_and(|inner| is_same(inner, b))
        || negated(b).is_some_and(|inner| is_same(a, inner))
        || (are_in(OPPOSITES, a, b) && all(&is_same))
        || (depth < DEPTH && are_in(JUNCTIONS, a, b) && all(&|a, b| is_opposite(a, b, depth + 1)))
}

/// The conditions that `&&` and `||` join.
fn joined(condition: Code<'_>) -> Vec<Code<'_>> {
    let (mut pending, mut parts) = (vec![condition], Vec::new());
    while let Some(code) = pending.pop().map(Code::bare).filter(|_| parts.len() < MOST) {
        match operator(code.node).filter(|_| code.is(Tag::Logical)) {
            Some(sign) if JUNCTIONS.iter().any(|own| own.contains(&sign)) => pending.extend(code.operands()),
            _ => parts.push(code),
        }
    }
    parts
}

/// The changed conditionals of a body, but for those that kept their condition.
fn changed<'d, S: Ord, T: Ord>(body: &Body<'_, '_, 'd, S, T>, other: &Body<'_, '_, 'd, T, S>) -> Vec<Conditional<'d>> {
    let is_kept = |own: &Conditional<'d>| {
        let mut partners = body.side.all_partners(Place::new(own.whole.place));
        partners
            .any(|to| Conditional::of(other.side.code_at(to)).is_some_and(|to| is_same(own.condition, to.condition)))
    };
    body.changed.iter().filter_map(|&code| Conditional::of(code)).filter(|own| !is_kept(own)).collect()
}

/// Whether code of a branch is, on the other side, in a place that passes a test.
fn went<S: Ord, T: Ord>(body: &Body<'_, '_, '_, S, T>, branch: Code<'_>, test: impl Fn(u32) -> bool) -> bool {
    let mut items = branch.walk_in(|_| true).filter(|code| code.role().is_statement() || code.place == branch.place);
    items.any(|code| !code.role().is_list() && body.side.all_partners(Place::new(code.place)).any(|to| test(to.0)))
}

fn add<S: Ord, T: Ord>(
    found: &Findings<'_, '_>,
    types: [RefactoringType; 2],
    (body, own): (&Body<'_, '_, '_, S, T>, u32),
    (other, to): (&Body<'_, '_, '_, T, S>, u32),
) {
    if let Some((own, to)) = body.side.code_end(Place::new(own)).zip(other.side.code_end(Place::new(to))) {
        found.add_from(body.side, types, own, to);
    }
}

pub(super) fn find<'d, S: Ord, T: Ord>(
    found: &Findings<'_, 'd>,
    old: &Body<'_, '_, 'd, S, T>,
    new: &Body<'_, '_, 'd, T, S>,
) {
    find_handlers(found, old, new);
    let olds = changed(old, new);
    if olds.is_empty() || olds.len() > MOST {
        return;
    }
    let news = changed(new, old);
    if news.len() > MOST {
        return;
    }
    let mut used = Vec::new();
    for was in &olds {
        let is_swapped = |is: &Conditional<'_>| {
            let is_outside = |to: u32| !is.then.holds(to) && to > is.then.place;
            let is_inside = |to: u32| is.then.holds(to);
            let is_same_code = |a: Code<'d>, b: Option<Code<'d>>| b.is_some_and(|b| a.syntax() == b.syntax());
            went(old, was.then, is_outside)
                || was.otherwise.is_some_and(|branch| went(old, branch, is_inside))
                || went(new, is.then, |from| from > was.then.place)
                || news.iter().any(|own| own.whole.place == is.whole.place && is_same_code(was.then, own.otherwise))
        };
        let is_ternary = |is: &&Conditional<'d>| {
            let is_condition = is_same(was.condition, is.condition) || is_opposite(was.condition, is.condition, 0);
            let (branch, values) = (Tokens::all(was.then.node), [Some(is.then), is.otherwise]);
            let has_value = values.iter().flatten().any(|value| Tokens::all(value.node).share_in(&branch) >= 0.8);
            is.is_ternary() && !was.is_ternary() && old.is_lone(was.whole) && is_condition && has_value
        };
        let is_inverted = |is: &&Conditional<'d>| {
            was.is_ternary() == is.is_ternary() && is_opposite(was.condition, is.condition, 0) && is_swapped(is)
        };
        let mut free = news.iter().filter(|is| !used.contains(&is.whole.place));
        if let Some(is) = free.clone().find(is_ternary) {
            let statement =
                statement_around(new.side.view, Place::new(is.whole.place)).map_or(is.whole.place, |at| at.0);
            add(found, [ReplaceConditionalWithTernary; 2], (old, was.whole.place), (new, statement));
            used.push(is.whole.place);
        } else if let Some(is) = free.find(is_inverted) {
            add(found, [InvertCondition; 2], (old, was.whole.place), (new, is.whole.place));
            used.push(is.whole.place);
        }
    }
    find_parts(found, (old, &olds), (new, &news));
    find_parts(found, (new, &news), (old, &olds));
}

/// A condition whose parts are the conditions of several statements on the other side.
fn find_parts<'d, S: Ord, T: Ord>(
    found: &Findings<'_, 'd>,
    (body, wholes): (&Body<'_, '_, 'd, S, T>, &[Conditional<'d>]),
    (other, all): (&Body<'_, '_, 'd, T, S>, &[Conditional<'d>]),
) {
    for whole in wholes.iter().filter(|whole| !whole.is_ternary()) {
        let parts = joined(whole.condition);
        let (mut left, mut pieces) = (parts.clone(), Vec::new());
        for piece in all.iter().filter(|piece| parts.len() > 1 && !piece.is_ternary()) {
            let own = joined(piece.condition);
            let is_alike = |a: Code<'d>, b: Code<'d>| is_same(a, b) || is_opposite(a, b, 0);
            if own.len() < parts.len() && own.iter().all(|&a| left.iter().any(|&b| is_alike(a, b))) {
                left.retain(|&b| own.iter().all(|&a| !is_alike(a, b)));
                pieces.push(piece.whole.place);
            }
        }
        for &piece in pieces.iter().filter(|_| pieces.len() > 1 && left.is_empty()) {
            add(found, [SplitConditional, MergeConditional], (body, whole.whole.place), (other, piece));
        }
    }
}

/// The names of the types that a handler takes.
fn caught(handler: Code<'_>) -> Tokens {
    let head = handler.inside().filter(|part| part.role() != Role::Block).flat_map(|part| part.walk());
    let is_name = |leaf: &treering_dag::Node<'_>| {
        leaf.size() == 1 && (is_type(*leaf) || leaf.raw_label().first().is_some_and(u8::is_ascii_uppercase))
    };
    Tokens::of(head.filter(is_name), |_| true)
}

/// Several handlers of one statement became one that takes the types of all.
fn find_handlers<S: Ord, T: Ord>(found: &Findings<'_, '_>, old: &Body<'_, '_, '_, S, T>, new: &Body<'_, '_, '_, T, S>) {
    for &handler in new.changed.iter().filter(|code| code.is(Tag::Handler)) {
        let former = new.side.view.parent(Place::new(handler.place)).and_then(|statement| new.side.partner(statement));
        let Some(former) = former.map(|at| old.side.code_at(at)) else { continue };
        let all = caught(handler);
        let is_part = |own: &Code<'_>| own.is(Tag::Handler) && caught(*own).share_in(&all) == 1.0;
        let parts = Vec::from_iter(former.inside().filter(is_part));
        for part in parts.iter().filter(|_| parts.len() > 1) {
            add(found, [MergeCatch; 2], (old, part.place), (new, handler.place));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn a_condition_is_inverted_only_if_its_code_goes_along() {
        let old = "if (a != null && !b) { open(a); } else { fail(b); }";
        assert_eq!(
            in_method(old, "if (a == null || b) { fail(b); } else { open(a); }"),
            ["Invert Condition if (a != null && !b) → if (a == null || b) in A.f()"]
        );
        assert_eq!(in_method(old, "if (a == null || b) { open(a); } else { fail(b); }"), NONE);
        assert_eq!(
            in_file(
                "a.py",
                "def f(a):\n  if a in b:\n    go(a)\n    log(a)\n",
                "def f(a):\n  if a not in b:\n    return\n  go(a)\n  log(a)\n"
            ),
            ["Invert Condition if a in b → if a not in b in f(a)"]
        );
    }

    #[test]
    fn a_condition_is_split_and_merged() {
        let [one, two] = ["if (ready() && n > 0) { go(n); }", "if (ready()) { if (n > 0) { go(n); } }"];
        assert_eq!(
            in_method(one, two),
            [
                "Split Conditional if (ready() && n > 0) → if (n > 0) in A.f()",
                "Split Conditional if (ready() && n > 0) → if (ready()) in A.f()"
            ]
        );
        assert_eq!(in_method(two, one)[0], "Merge Conditional if (n > 0) → if (ready() && n > 0) in A.f()");
        assert_eq!(in_method(one, "if (ready()) { go(n); }"), NONE);
    }

    #[test]
    fn a_statement_becomes_a_ternary() {
        assert_eq!(
            in_method("if (n > 0) { size = n; } else { size = 1; }", "size = n > 0 ? n : 1;"),
            ["Replace Conditional With Ternary if (n > 0) → size = n > 0 ? n : 1 in A.f()"]
        );
    }

    #[test]
    fn handlers_are_merged() {
        assert_eq!(
            in_method(
                "try { go(); } catch (E e) { log(e); } catch (F e) { log(e); }",
                "try { go(); } catch (E | F e) { log(e); }"
            )
            .into_iter()
            .filter(|line| line.starts_with("Merge"))
            .collect::<Vec<_>>(),
            [
                "Merge Catch catch (E e) → catch (E | F e) in A.f()",
                "Merge Catch catch (F e) → catch (E | F e) in A.f()"
            ]
        );
    }
}
