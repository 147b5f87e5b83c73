//! Works through the paired declarations: their statements, then blocks, comments and expressions.

use hashbrown::HashSet;
use treering_dag::{New, Old, Place, Role, View};

use super::following::{Body, align};
use super::helpers::Helpers;
use super::member_scores::Paired;
use super::statements::{blocks_at, is_container, own_nodes};
use super::{anchors, comments, containers, expressions, leftovers};
use crate::Pair;
use crate::mapping::Half;
use crate::matching::Matching;
use treering_code::Outline;

/// The methods of each side that may have taken in code.
type BothHelpers<'a, 't, 'd> = (Helpers<'a, 't, 'd, Old>, Helpers<'a, 't, 'd, New>);

pub(super) fn pair<'t, 'd>(
    m: &mut Matching<'t, 'd>,
    old: &Outline<'t, 'd, Old>,
    new: &Outline<'t, 'd, New>,
    paired: &Paired,
) {
    let recast = std::mem::take(&mut m.buffers.recast);
    let differ = |&(i, j): &(usize, usize)| old.node(i).syntax() != new.node(j).syntax();
    let places = |&(i, j): &(usize, usize)| (old.all[i].place, new.all[j].place);
    let mut has_changed = [&paired.new_of, &paired.old_of].map(|all| Vec::from_iter(all.iter().map(Option::is_none)));
    let mut changed = m.file_pairs();
    for pair in paired.pairs.iter().filter(|pair| differ(pair)) {
        (has_changed[0][pair.0], has_changed[1][pair.1]) = (true, true);
        changed.push(places(pair));
    }
    changed.extend(recast.iter().filter(|&&(a, b)| !m.identical(a, b)));
    let [old_changed, new_changed] = has_changed;
    let callees = (
        Helpers::new(old, |i| paired.new_of[i].is_none(), old_changed).beside(recast.iter().map(|pair| pair.0)),
        Helpers::new(new, |j| paired.old_of[j].is_none(), new_changed).beside(recast.iter().map(|pair| pair.1)),
    );
    let mut sorted = Vec::from_iter(paired.pairs.iter().map(places));
    sorted.sort_unstable();

    let bodies: Vec<_> = changed.iter().map(|&pair| align(m, pair, &callees)).collect();
    let owners = bodies.iter().flat_map(|body| link_statements(m, body, &sorted)).collect();
    let old_lone = lone_statements(old, |i| {
        paired.new_of[i].is_none() && old.all[i].parent.is_some_and(|owner| paired.new_of[owner].is_some())
    });
    let new_lone = lone_statements(new, |j| {
        paired.old_of[j].is_none() && new.all[j].parent.is_some_and(|owner| paired.old_of[owner].is_some())
    });
    pair_moved_statements(m, &bodies, old_lone, new_lone);

    // Nothing is left to pair in a declaration that was mapped whole.
    let is_settled = |i: usize| m.map.old.is_whole(old.all[i].place);
    let open = paired.pairs.iter().filter(|pair| !old.around(pair.0).any(is_settled));
    let declarations = Vec::from_iter(open.map(places));
    declarations.iter().for_each(|&pair| comments::pair_attached(m, pair));
    pair_parts(m, &bodies, owners);
    declarations.iter().for_each(|&pair| pair_converted(m, pair));
    pair_rest(m, &callees);
}

/// Links the statements of a body, then its blocks. Returns the pairs that have parts to pair. `members` is sorted.
fn link_statements(m: &mut Matching<'_, '_>, body: &Body, members: &[Pair]) -> Vec<Pair> {
    body.items[1..].iter().for_each(|&pair| _ = m.relate(pair));
    let mut items = body.items.clone();
    items.sort_unstable();
    let items = if matches!(m.old.role(body.items[0].0), Role::Type | Role::Members) { members } else { &items };
    let mut owners = Vec::new();
    for &(a, b) in body.items.iter().filter(|&&(a, b)| !m.identical(a, b)) {
        owners.push((a, b));
        owners.extend(containers::pair(m, (a, b), items));
    }
    let known = [&owners[..], &body.items].concat();
    let outside = |&(a, _): &Pair| m.map.old.is_free(a);
    owners.extend(containers::pair_orphans(m, &body.items, &known).into_iter().filter(outside));
    owners.iter().for_each(|&pair| _ = m.relate(pair));
    owners
}

/// Pairs the comments and expressions of linked statements.
fn pair_parts(m: &mut Matching<'_, '_>, bodies: &[Body], mut owners: Vec<Pair>) {
    bodies.iter().flat_map(|body| &body.items[1..]).for_each(|&pair| comments::pair_attached(m, pair));
    let known: HashSet<_> = owners.iter().copied().collect();
    owners.extend(std::mem::take(&mut m.buffers.frames).into_iter().filter(|pair| !known.contains(pair)));
    for &(a, b) in &owners {
        // The second partner of a copy has nothing left to offer.
        let own = m.map.old.partner(a).is_none_or(|partner| partner == b)
            && m.map.new.partner(b).is_none_or(|partner| partner == a);
        if own && m.has_free((a, b)) {
            if is_container(m.old.role(a)) {
                comments::pair_loose(m, (a, b));
            }
            expressions::pair(m, (a, b));
        }
    }
    bodies.iter().for_each(|body| pair_leftovers(m, body));
}

/// Pairs the equal code in two types of different kinds, such as an alias that became an interface.
fn pair_converted(m: &mut Matching<'_, '_>, (a, b): Pair) {
    /// A node and all below it, in pre-order.
    fn inside<S>(view: &View<'_, S>, outer: Place<S>) -> Vec<Place<S>> {
        let mut all = Vec::from_iter(view.subtree(outer));
        all.sort_by_key(|&place| (view.span(place).start, std::cmp::Reverse(place.0)));
        all
    }
    if m.old.role(a) == Role::Type && m.map.both_free(a, b) && m.budget.spend(m.old.size(a) as usize) {
        let (mut olds, mut news) = (inside(m.old, a), inside(m.new, b));
        olds.retain(|&place| m.map.old.is_free(place));
        news.retain(|&place| m.map.new.is_free(place));
        expressions::link_unique(m, &olds, &news, 1);
    }
}

/// Pairs what is left by its content. Each such pair is then worked through as two declarations are.
fn pair_rest<'t, 'd>(m: &mut Matching<'t, 'd>, callees: &BothHelpers<'_, 't, 'd>) {
    if !m.has_free((m.old.root(), m.new.root())) {
        return;
    }
    let link = |m: &mut Matching<'t, 'd>, (a, b): Pair| {
        if !m.map.both_free(a, b) || !m.relate((a, b)) {
            return Vec::new();
        }
        anchors::pair_inside(m, (a, b));
        let mut body = align(m, (a, b), callees);
        body.items.retain(|&(x, y)| m.map.both_free(x, y) || m.map.old.partner(x) == Some(y));
        let owners = link_statements(m, &body, &[]);
        pair_parts(m, &[body], owners);
        comments::pair_attached(m, (a, b));
        m.changed_below(a)
    };
    let settle = |m: &mut Matching<'t, 'd>, mut pending: Vec<Pair>| {
        while let Some(parents) = pending.pop() {
            for pair in leftovers::in_place(m, parents) {
                pending.extend(link(m, pair));
            }
        }
    };
    settle(m, m.changed_pairs());
    for find in [leftovers::holders, leftovers::moved] {
        for pair in find(m) {
            let inside = link(m, pair);
            settle(m, inside);
        }
    }
}

/// The outermost statements of the declarations that `is_lone` picks.
fn lone_statements<S>(outline: &Outline<'_, '_, S>, is_lone: impl Fn(usize) -> bool) -> Vec<Place<S>> {
    let view = outline.view;
    (0..outline.all.len())
        .filter(|&index| is_lone(index) && !outline.all[index].is_local)
        .flat_map(|index| blocks_at(view, outline.all[index].place))
        .flat_map(|block| view.children(block))
        .filter(|&inner| view.role(inner).is_statement())
        .collect()
}

/// A large statement that left one declaration and came, unchanged, into another has moved.
fn pair_moved_statements(
    m: &mut Matching<'_, '_>,
    bodies: &[Body],
    old_lone: Vec<Place<Old>>,
    new_lone: Vec<Place<New>>,
) {
    let mut olds: Vec<_> =
        bodies.iter().flat_map(|body| &body.old_left).copied().filter(|&a| m.map.old.is_free(a)).collect();
    let mut news: Vec<_> =
        bodies.iter().flat_map(|body| &body.new_left).copied().filter(|&b| m.map.new.is_free(b)).collect();
    expressions::link_unique(m, &[&olds[..], &old_lone].concat(), &[&news[..], &new_lone].concat(), 16);
    // Within one file, less is enough.
    let trees = m.trees;
    olds.sort_by_key(|&a| trees.locate_old(a).0);
    news.sort_by_key(|&b| trees.locate_new(b).0);
    for olds in olds.chunk_by(|&x, &y| trees.locate_old(x).0 == trees.locate_old(y).0) {
        let file = trees.locate_old(olds[0]).0;
        let in_file = news.partition_point(|&b| trees.locate_new(b).0 < file)
            ..news.partition_point(|&b| trees.locate_new(b).0 <= file);
        expressions::link_unique(m, olds, &news[in_file], 5);
    }
}

/// Within one pair of declarations, an expression or a comment may move between statements, as
/// when a variable is extracted.
fn pair_leftovers(m: &mut Matching<'_, '_>, body: &Body) {
    fn free<S, T>(
        view: &View<'_, S>,
        half: &Half<S, T>,
        items: impl Iterator<Item = Place<S>>,
    ) -> (Vec<Place<S>>, Vec<Place<S>>) {
        // A callee that is called twice is listed twice.
        let mut items: Vec<_> = items.collect();
        items.sort_by_key(|&item| (view.span(item).start, std::cmp::Reverse(item.0)));
        items.dedup_by_key(|item| item.0);
        let nodes = items
            .into_iter()
            .filter(|&item| half.any_free(view.span(item)))
            .flat_map(|item| own_nodes(view, item).into_iter().skip(1));
        nodes
            .filter(|&place| half.is_free(place) && !is_container(view.role(place)))
            .partition(|&place| view.role(place) != Role::Comment)
    }
    let (a, b) = body.items[0];
    let settled = body.new_left.is_empty() && !m.map.new.any_free(m.new.span(b))
        || body.old_left.is_empty() && !m.map.old.any_free(m.old.span(a));
    if settled || body.items.len() + body.old_left.len() + body.new_left.len() == 1 {
        return;
    }
    let (olds, old_comments) =
        free(m.old, &m.map.old, body.items.iter().map(|pair| pair.0).chain(body.old_left.iter().copied()));
    if olds.is_empty() && old_comments.is_empty() {
        return;
    }
    let (news, new_comments) =
        free(m.new, &m.map.new, body.items.iter().map(|pair| pair.1).chain(body.new_left.iter().copied()));
    expressions::link_unique(m, &olds, &news, 4);
    comments::pair_lists(m, old_comments, new_comments, 0.8);
}
