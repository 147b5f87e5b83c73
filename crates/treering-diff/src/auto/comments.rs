//! Pairs comments, attributes and imports: with the code that they belong to, else within their list.

use std::cell::OnceCell;

use hashbrown::HashMap;
use treering_dag::{New, Node, Note, Old, Place, Role};

use super::expressions;
use crate::Pair;
use crate::lcs::lcs;
use crate::matching::Matching;
use crate::similarity::{dice, sorted_words};
use treering_code::attached;

/// The most pairs whose words are compared.
const ALL_PAIRS: usize = 2500;
/// Past that, the candidates on either side of where one is expected.
const WINDOW: usize = 12;

/// Pairs what stands above two paired nodes.
pub(super) fn pair_attached(m: &mut Matching<'_, '_>, (a, b): Pair) {
    let first = (m.old.before(a).next(), m.new.before(b).next());
    let (Some(x), Some(y)) = first else { return };
    if !m.old.role(x).is_attached() || !m.new.role(y).is_attached() {
        return;
    }
    let alone = |role: Option<Role>| role.is_none_or(|role| !role.is_attached());
    if m.identical(x, y) && alone(m.old.before(x).next().map(|x| m.old.role(x))) && m.map.both_free(x, y) {
        m.relate((x, y));
        return;
    }
    let olds: Vec<_> = attached(m.old, a).filter(|&x| m.map.old.is_free(x)).collect();
    let news: Vec<_> = attached(m.new, b).filter(|&y| m.map.new.is_free(y)).collect();
    // The documentation of a declaration stays that, however it is reworded.
    let least = if m.old.role(a).is_declaration() && olds.len() == 1 && news.len() == 1 { 0.0 } else { 0.4 };
    pair_lists(m, olds, news, least);
}

/// Pairs the comments, attributes and imports that are still free in two paired nodes.
pub(super) fn pair_loose(m: &mut Matching<'_, '_>, pair: Pair) {
    let (mut olds, mut news) = m.free_children(pair);
    let loose = |role: Role| role.is_attached() || matches!(role, Role::Import | Role::Package);
    olds.retain(|&a| loose(m.old.role(a)));
    news.retain(|&b| loose(m.new.role(b)));
    // The documentation inside a declaration stays that, however it is reworded.
    let inside = (
        olds.first().filter(|&&a| m.old.node(a).has(Note::Inside)),
        news.first().filter(|&&b| m.new.node(b).has(Note::Inside)),
    );
    if let (Some(&a), Some(&b)) = inside
        && (m.old.index_in_parent(a), m.new.index_in_parent(b)) == (0, 0)
        && m.old.node(a).line_breaks() + m.new.node(b).line_breaks() + u32::from(olds.len() + news.len() == 2) > 0
    {
        m.relate((olds.remove(0), news.remove(0)));
    }
    pair_lists(m, olds, news, 0.5);
}

/// Identical ones first, then those that share at least `least` of their words.
pub(super) fn pair_lists(m: &mut Matching<'_, '_>, mut olds: Vec<Place<Old>>, mut news: Vec<Place<New>>, least: f64) {
    if olds.is_empty() || news.is_empty() {
        return;
    }
    let old_ids: Vec<_> = olds.iter().map(|&a| m.old.syntax(a)).collect();
    let new_ids: Vec<_> = news.iter().map(|&b| m.new.syntax(b)).collect();
    if old_ids == new_ids {
        return olds.into_iter().zip(news).for_each(|pair| _ = m.relate(pair));
    }
    lcs(&old_ids, &new_ids).into_iter().for_each(|(i, j)| _ = m.relate((olds[i], news[j])));
    let mut waiting: HashMap<_, Vec<_>> = HashMap::new();
    news.iter()
        .rev()
        .filter(|&&b| m.map.new.is_free(b))
        .for_each(|&b| waiting.entry(m.new.syntax(b)).or_default().push(b));
    olds.retain(|&a| m.map.old.is_free(a));
    for &a in &olds {
        waiting.get_mut(&m.old.syntax(a)).and_then(Vec::pop).into_iter().for_each(|b| _ = m.relate((a, b)));
    }
    olds.retain(|&a| m.map.old.is_free(a));
    news.retain(|&b| m.map.new.is_free(b));
    let reach = if olds.len() * news.len() <= ALL_PAIRS { news.len() } else { WINDOW };
    let new_texts: Vec<_> = news.iter().map(|&b| (m.new.node(b).print(), OnceCell::new())).collect();
    let mut scored = Vec::new();
    for (at, &a) in olds.iter().enumerate().filter(|_| !news.is_empty()) {
        let expected = at * news.len() / olds.len();
        let near = news.iter().zip(&new_texts).take(expected + reach + 1).skip(expected.saturating_sub(reach));
        let (text, words) = (m.old.node(a).print(), OnceCell::new());
        for (&b, (other, other_words)) in near.filter(|(b, _)| m.new.kind(**b) == m.old.kind(a)) {
            // An import of the same name from another package is the same import; one of another name is not.
            let score = match m.old.role(a) {
                Role::Package => 1.0,
                Role::Import if last_name(&text).is_some_and(|name| last_name(other) == Some(name)) => 1.0,
                Role::Import
                    if olds.len() + news.len() > 2
                        && !lists_names(m.old.node(a))
                        && m.old.index_in_parent(a) != m.new.index_in_parent(b) =>
                {
                    0.0
                }
                _ if m.budget.spend(text.len() + other.len()) => {
                    dice(words.get_or_init(|| sorted_words(&text)), other_words.get_or_init(|| sorted_words(other)))
                }
                _ => 0.0,
            };
            scored.extend((score >= least).then_some((score, (a, b))));
        }
    }
    scored.sort_by(|x, y| y.0.total_cmp(&x.0));
    for (_, (a, b)) in scored {
        if m.map.both_free(a, b) && m.relate((a, b)) {
            expressions::pair(m, (a, b));
        }
    }
}

/// Whether an import has a list of several names, which then tell what it became.
fn lists_names(import: Node<'_>) -> bool {
    import.walk().any(|part| part.child_count() > 2)
}

/// What follows the last `.` or `:` of an import, unless that is the end of a path in quotes.
fn last_name(import: &[u8]) -> Option<&[u8]> {
    import.rsplit(|byte| b".:".contains(byte)).next().filter(|last| !last.iter().any(|byte| b"\"'>".contains(byte)))
}
