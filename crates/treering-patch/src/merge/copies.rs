//! An edit follows a move. It cannot follow a copy, nor code that was gathered from several places.

use hashbrown::HashMap;
use treering_dag::{Node, SyntaxId};

use crate::checks::{Fault, brief};
use crate::operations::is_operand;
use crate::pairing::Pairing;
use crate::tree::{Spot, Tree};

/// In another declaration, a smaller statement is equal by chance.
const TELLING: u32 = 16;

fn count(within: Node<'_>, code: SyntaxId) -> usize {
    within.walk().filter(|node| node.syntax() == code).count()
}

/// The innermost node around a place for which `test` holds, or else the file.
fn around<'d>(tree: &Tree<'d>, spot: Spot, test: impl Fn(Node<'_>) -> bool) -> Node<'d> {
    tree.view.ancestors(spot).map(|above| tree.node(above)).find(|&above| test(above)).unwrap_or(tree.node(tree.root()))
}

/// Whether an edit of a node can go along to where a side moved it.
pub(super) fn is_plain_move(pairing: &Pairing<'_, '_>, base: Spot, moved: Spot) -> bool {
    let (old, new) = (pairing.old, pairing.new);
    // A token or a small expression is compared within its statement.
    let is_near = |node: Node<'_>| {
        old.view.size(base) < 4
            && !old.view.role(base).is_statement()
            && (node.role().is_statement() || node.role().is_declaration())
    };
    let (before, after) = (around(old, base, is_near), around(new, moved, is_near));
    let gained = |code| count(after, code) as isize - count(before, code) as isize;
    let (was, is) = (old.view.syntax(base), new.view.syntax(moved));
    let is_single = if was == is { gained(was) == 0 } else { gained(was) == -1 && gained(is) == 1 };
    // To build on a sum or a comparison is to edit it.
    let is_built_on = is_operand(new, moved);
    is_single && !is_built_on && !pairing.is_shared(base)
}

/// A statement that one side edited, and of which the other made a copy that the edit did not reach.
pub(super) fn missed(pairings: [&Pairing<'_, '_>; 2], result: &Tree<'_>) -> Option<Fault> {
    let census = |tree: &Tree<'_>| {
        let mut counts: HashMap<SyntaxId, usize> = HashMap::new();
        for statement in tree.node(tree.root()).walk().filter(|node| node.role().is_statement()) {
            *counts.entry(statement.syntax()).or_default() += 1;
        }
        move |code| counts.get(&code).copied().unwrap_or(0)
    };
    let base = pairings[0].old;
    let (in_base, in_sides, in_result) = (census(base), pairings.map(|pairing| census(pairing.new)), census(result));
    for spot in base.view.subtree(base.root()).filter(|&spot| base.view.role(spot).is_statement()) {
        let code = base.view.syntax(spot);
        for (editor, copier) in [(0, 1), (1, 0)] {
            let is_edited =
                pairings[editor].new_of(spot).is_some_and(|own| pairings[editor].new.view.syntax(own) != code);
            if !is_edited || in_sides[copier](code) <= in_base(code) || in_result(code) <= in_sides[editor](code) {
                continue;
            }
            let owner =
                base.view.ancestors(spot).find(|&above| base.view.role(above).is_declaration()).unwrap_or(base.root());
            let is_beside = pairings[copier]
                .new_of(owner)
                .is_some_and(|own| count(pairings[copier].new.node(own), code) > count(base.node(owner), code));
            if is_beside || base.view.size(spot) >= TELLING {
                return Some(Fault::Copied(brief(base.text_of(spot))));
            }
        }
    }
    None
}
