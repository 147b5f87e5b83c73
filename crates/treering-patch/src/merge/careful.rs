//! The rule of the careful merge: inside a function or a statement, no more is resolved than lines would resolve.

use treering_code::{Code, is_function, name_of};
use treering_dag::{Node, Role};
use treering_syntax::{Meant, Part, Tag};

use super::lines::{self, hunks};
use super::sides::{BASE, OURS, SIDES, THEIRS};
use super::unordered::{Order, order_of};
use crate::tree::{Spot, Tree, is_word};

/// Whether a node leads from a group of tests, such as `describe(…)`, to the list of them, or is that list.
fn leads_to_tests(tree: &Tree<'_>, spot: Spot) -> bool {
    let mut way = tree.around(spot).map(|above| tree.node(above));
    let is_group =
        |node: Node<'_>| node.role() == Role::Type && node.children().all(|part| part.role() != Role::Members);
    let own = tree.node(spot);
    let holder = if own.role().is_declaration() {
        Some(own)
    } else {
        way.find(|above| above.role().is_declaration() || above.role().is_list())
    };
    (own.role() == Role::Block || own.holds_block()) && holder.is_some_and(is_group)
}

/// Whether a node's children are merged one by one, as well as can be.
pub(super) fn is_container(tree: &Tree<'_>, spot: Spot) -> bool {
    let node = tree.node(spot);
    match node.role() {
        Role::Members => true,
        Role::Type if node.children().any(|part| part.role() == Role::Members) => true,
        Role::Modifiers => tree.view.parent(spot).is_some_and(|above| tree.view.role(above) == Role::Type),
        _ => leads_to_tests(tree, spot) || order_of(tree, spot) != Order::Counts,
    }
}

/// Whether all that the sides changed in a subtree lies in one container, such as a table, with no function around it.
pub(super) fn only_holds_container(trees: [&Tree<'_>; 3], mut spots: [Spot; 3]) -> bool {
    /// The most levels that it may lie below.
    const LEVELS: usize = 8;
    for _ in 0..LEVELS {
        let node = trees[BASE].node(spots[BASE]);
        let all = [BASE, OURS, THEIRS].map(|side| Vec::from_iter(trees[side].view.children(spots[side])));
        let code = |side: usize, at: usize| trees[side].view.syntax(all[side][at]);
        if is_function(node)
            || matches!(node.role(), Role::Block | Role::Initializer)
            || all.iter().any(|own| own.len() != all[BASE].len())
        {
            return false;
        }
        let changed = (0..all[BASE].len()).filter(|&at| SIDES.iter().any(|&side| code(side, at) != code(BASE, at)));
        let [only] = Vec::from_iter(changed)[..] else { return false };
        spots = all.each_ref().map(|own| own[only]);
        if trees.iter().zip(spots).all(|(tree, spot)| is_container(tree, spot)) {
            return true;
        }
    }
    false
}

/// Whether the sides each changed one of two items on neighbouring lines that belong together: a function's head and its decorator,
/// or a statement and what runs beside it. Each item has its place in the versions that have it.
pub(super) fn touch(trees: [&Tree<'_>; 3], items: [[Option<Spot>; 3]; 2]) -> bool {
    let role = |item: [Option<Spot>; 3]| {
        SIDES.iter().find_map(|&side| Some(trees[side].view.role(item[side]?))).unwrap_or_default()
    };
    let [first, second] = items.map(role);
    let is_head =
        first == Role::Annotation && items[0][BASE].is_some() && matches!(second, Role::Method | Role::Constructor);
    let runs = |role: Role| role.is_statement() || role == Role::Field;
    if !(is_head || (runs(first) && runs(second) && (first.is_statement() || second.is_statement()))) {
        return false;
    }
    // The first's last line, and the second's first.
    let edge = |at: usize, side: usize| {
        let mut lines = trees[side].text_of(items[at][side]?).lines();
        let line = if at == 0 { lines.next_back() } else { lines.next() };
        Some((line?.replace([' ', '\t'], ""), trees[side].view.syntax(items[at][side]?)))
    };
    let is_changed = |at: usize, side: usize| match (edge(at, BASE), edge(at, side)) {
        (Some(base), Some(own)) => base.0 != own.0 && base.1 != own.1,
        (base, own) => base.is_some() != own.is_some(),
    };
    let is_near = |&side: &usize| {
        let (tree, places) = (trees[side], items[0][side].zip(items[1][side]));
        places.is_some_and(|(a, b)| tree.line(tree.range(b).start) <= tree.line(tree.range(a).end) + 1)
    };
    let changers = [0, 1].map(|at| SIDES.map(|side| is_changed(at, side)));
    matches!(changers, [[true, false], [false, true]] | [[false, true], [true, false]]) && SIDES.iter().any(is_near)
}

/// What an import says beside its names: where they come from, and of what sort they are.
pub(super) fn is_one_import(nodes: [Node<'_>; 3]) -> bool {
    fn frame(import: Node<'_>) -> Vec<&[u8]> {
        let code = Code::root(import);
        let names = code.parts(Part::Target);
        let is_frame = |part: Code<'_>| !part.is(Tag::Entries) && names.iter().all(|name| name.place != part.place);
        code.walk_in(is_frame)
            .filter(|&part| is_frame(part) && part.role() != Role::Comment && part.size() == 1)
            .map(|leaf| leaf.node.raw_label())
            .collect()
    }
    let [ours, theirs] = [nodes[OURS], nodes[THEIRS]].map(|import| {
        Vec::from_iter(
            frame(import)
                .into_iter()
                .map(|label| label.iter().filter(|byte| !b"\"'".contains(byte)).copied().collect::<Vec<_>>()),
        )
    });
    nodes[BASE].role() == Role::Import && ours == theirs
}

/// A word or a sign, and the number of line ends before it.
type Token = (String, usize);

/// A subtree's text without its layout. A declaration's own name is left out, so that it can be renamed.
fn tokens(root: Node<'_>) -> Vec<Token> {
    let (mut all, mut breaks, mut name) = (Vec::new(), 0, name_of(root).filter(|_| root.role().is_declaration()));
    let mut add = |text: &[u8], skipped: &[char]| {
        let text = String::from_utf8_lossy(text);
        for piece in text.split_inclusive(|c| !is_word(c)) {
            let (word, sign) = piece.split_at(piece.trim_end_matches(|c| !is_word(c)).len());
            for token in [word, sign.trim().trim_matches(skipped)].into_iter().filter(|token| !token.is_empty()) {
                all.push((token.into(), std::mem::take(&mut breaks)));
            }
            breaks += usize::from(sign == "\n");
        }
    };
    let indents = root.language().is_some_and(|language| language.indents);
    let mut open = vec![(root, root.gaps(), root.children())];
    while let Some((node, gaps, children)) = open.last_mut() {
        add(gaps.next().unwrap_or_default(), &[',', ';']);
        let (is_item, Some(child)) = (node.role().is_list(), children.next()) else {
            open.pop();
            continue;
        };
        // Where indentation is structure, to indent a line is to change it.
        if is_item && indents {
            add(open.len().to_string().as_bytes(), &[]);
        }
        match child.raw_label() {
            [] => open.push((child, child.gaps(), child.children())),
            _ if name.take_if(|name| name.id() == child.id()).is_some() => add(b"_", &[]),
            _ => add(&child.label(), &[]),
        }
    }
    all
}

/// A side's tokens in lines. Those that it shares with the base have the base's lines.
fn in_lines(base: &[Token], side: &[Token]) -> String {
    let [old, new] = [base, side].map(|all| String::from_iter(all.iter().flat_map(|token| [&*token.0, "\n"])));
    let (mut breaks, mut from) = (Vec::from_iter(side.iter().map(|token| token.1)), (0, 0));
    for [a, b] in hunks(&old, &new).into_iter().chain([[base.len()..base.len(), side.len()..side.len()]]) {
        (1..b.start - from.1).for_each(|step| breaks[from.1 + step] = base[from.0 + step].1);
        from = (a.end, b.end);
    }
    let spaced = side.iter().zip(breaks).map(|(token, breaks)| format!("{}{} ", "\n".repeat(breaks), token.0));
    spaced.chain(["\n".into()]).collect()
}

/// Whether the sides' changes of a subtree would merge by lines if neither had changed its layout.
pub(super) fn stand_apart(nodes: [Node<'_>; 3]) -> bool {
    let all = nodes.map(tokens);
    let texts = all.each_ref().map(|side| in_lines(&all[BASE], side));
    lines::regions(texts.each_ref().map(String::as_str)).iter().all(|region| region.winner().is_some())
}

/// The outermost function or statement that a node is in.
pub(super) fn unit_around(tree: &Tree<'_>, spot: Spot) -> Option<Spot> {
    let is_unit = |&above: &Spot| {
        tree.view.parent(above).is_some_and(|list| tree.view.role(list).is_list()) && !is_container(tree, above)
    };
    tree.around(spot).filter(is_unit).last()
}
