//! The matchers, each as its list of phases.

use crate::matching::Matching;
use crate::names::merged_name;
use crate::phases::ambiguous_leaves::Weights;
use crate::phases::{
    Style, bottom_up, cheap_rest, identical_subtrees, inner, leaves, moves, optimal, partial_matchers, top_down,
};
use crate::{MatchSettings, Matcher, Optimizations, Pair, Phase, auto};

pub(crate) fn run(settings: &MatchSettings, m: &mut Matching<'_, '_>, starting: &mut dyn FnMut(Phase)) {
    let optimize = if settings.matcher == Matcher::Mtdiff { Optimizations::ALL } else { settings.optimize };
    let classic = Style::Classic { max_size: settings.max_size };
    // `auto` and `ijm` go by roles, and bare trees have none.
    match (settings.matcher, m.trees.has_files()) {
        (Matcher::Auto, true) => auto::run(m, starting),
        (Matcher::Auto, false) | (Matcher::GumtreeSimple, _) => gumtree(m, Style::Simple, starting),
        (Matcher::Ijm, false) | (Matcher::GumtreeClassic, _) => gumtree(m, classic, starting),
        _ => {
            starting(Phase::TopDown);
            if optimize.has('a') || settings.matcher == Matcher::Ijm {
                identical_subtrees(m);
            }
            starting(Phase::BottomUp);
            m.file_pairs().into_iter().for_each(|files| run_in_file(settings, m, files, classic));
        }
    }
    if m.name_distance.take().is_some() {
        follow_owners(m);
    }
    let mendings = [moves::common_subsequence, moves::unmapped_leaves, moves::inner_nodes, moves::leaf_moves];
    ('b'..='e').zip(mendings).filter(|&(letter, _)| optimize.has(letter)).for_each(|(_, mend)| mend(m));
}

/// The matchers whose papers look at one file at a time.
fn run_in_file(settings: &MatchSettings, m: &mut Matching<'_, '_>, files: Pair, classic: Style) {
    let number = |flag| settings.number(flag);
    let refusals = m.budget.refusals();
    match settings.matcher {
        Matcher::Mtdiff => {
            let weights = Weights { parents: number("parent-weight"), position: number("position-weight") };
            leaves::similar_leaves(m, files, number("leaf-threshold"), Some(weights));
            let weights = [number("value-weight"), number("children-weight")];
            inner::by_value_and_children(m, files, number("inner-threshold"), weights);
        }
        Matcher::Ijm => {
            m.name_distance = Some(number("name-distance"));
            partial_matchers(m, files, classic);
        }
        Matcher::ChangeDistiller => {
            leaves::leaves_in_order(m, files);
            leaves::similar_leaves(m, files, number("leaf-threshold"), None);
            inner::by_shared_leaves(m, files, number("inner-threshold"), number("small-threshold"));
            inner::operators_and_modifiers(m, files);
        }
        Matcher::Jsync => {
            leaves::leaves_by_line(m, files);
            inner::by_features(m, files, number("inner-threshold"));
        }
        _ => optimal(m, files),
    }
    if m.budget.refusals() > refusals {
        cheap_rest(m, files);
    }
}

fn gumtree(m: &mut Matching<'_, '_>, style: Style, starting: &mut dyn FnMut(Phase)) {
    starting(Phase::TopDown);
    top_down(m);
    starting(Phase::BottomUp);
    bottom_up(m, style);
}

/// Maps the names of each mapped pair, which IJM treats as part of their owners.
fn follow_owners(m: &mut Matching<'_, '_>) {
    for (a, b) in m.changed_pairs() {
        if let Some((x, y)) = merged_name(m.old, a).zip(merged_name(m.new, b))
            && m.map.both_free(x, y)
            && m.old.kind(x) == m.new.kind(y)
        {
            m.map.link(x, y);
        }
    }
}
