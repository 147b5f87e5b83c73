//! Which parameter of a method became which.

use treering_dag::{New, Old, Place};
use treering_diff::word_likeness;

use super::findings::Findings;
use super::locals::{Variable, statement_around};
use super::tokens::Tokens;

/// How many uses of one variable became uses of the other.
pub(super) fn shared_uses(found: &Findings<'_, '_>, was: &Variable<Old>, is: &Variable<New>) -> usize {
    let (uses, token) = (was.uses(&found.old), is.token(found.new.view));
    uses.iter().filter_map(|&a| found.old.partner(a)).filter(|&b| found.new.view.syntax(b) == token).count()
}

/// How many statements that used one variable became statements that use the other.
pub(super) fn shared_statements(found: &Findings<'_, '_>, was: &Variable<Old>, is: &Variable<New>) -> usize {
    let (old, new) = (&found.old, &found.new);
    let statements = was.uses(old).iter().filter_map(|&a| statement_around(old.view, a));
    let has_it = |&b: &Place<New>| b != is.holder && Tokens::of_head(new.view.node(b)).count(is.token(new.view)) > 0;
    statements.flat_map(|a| old.all_partners(a)).filter(has_it).count()
}

/// For each old parameter, the index of the new: by name, then by their uses, then by type and place.
pub(super) fn pair(found: &Findings<'_, '_>, olds: &[&Variable<Old>], news: &[&Variable<New>]) -> Vec<Option<usize>> {
    /// Longer lists are paired by name alone.
    const LONGEST: usize = 32;
    let (old, new) = (found.old.view, found.new.view);
    let mut pairs = Vec::from_iter(olds.iter().map(|was| news.iter().position(|is| is.token(new) == was.token(old))));
    let mut scored = Vec::new();
    for (i, was) in
        olds.iter().enumerate().filter(|&(i, _)| pairs[i].is_none() && olds.len().max(news.len()) <= LONGEST)
    {
        for (j, is) in news.iter().enumerate().filter(|&(j, _)| !pairs.contains(&Some(j))) {
            // `**rest` takes the place of parameters, and is none of them.
            if was.is_rest(old) != is.is_rest(new) {
                continue;
            }
            let (uses, is_same_type) = (shared_uses(found, was, is), was.declared_type(old) == is.declared_type(new));
            let before = pairs[..i].iter().rposition(Option::is_some);
            let is_in_place = before.map_or(i == j, |at| pairs[at].is_some_and(|to| to + i == j + at))
                || olds.len() - i == news.len() - j;
            let likeness = word_likeness(old.node(was.name).raw_label(), new.node(is.name).raw_label());
            let is_kin = is_same_type
                || likeness > 0.0
                || word_likeness(was.declared_type(old).as_bytes(), is.declared_type(new).as_bytes()) >= 0.5;
            let is_unused = was.uses(&found.old).is_empty() && is.uses(&found.new).is_empty();
            let is_replaced = is_in_place
                && is_kin
                && (olds.len() == news.len() || (is_unused && is_same_type) || shared_statements(found, was, is) > 0);
            if (uses > 0 && (is_kin || (is_in_place && olds.len() == news.len()))) || is_replaced {
                scored.push((uses as f64 + likeness + f64::from(is_same_type) + f64::from(is_in_place), i, j));
            }
        }
    }
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    for (_, i, j) in scored {
        if pairs[i].is_none() && !pairs.contains(&Some(j)) {
            pairs[i] = Some(j);
        }
    }
    pairs
}
