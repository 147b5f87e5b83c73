//! Statements that went from one method to another, where both were there before and still are.

use std::collections::BTreeMap;

use treering_dag::Role;
use treering_diff::Op;

use super::RefactoringType::MoveCode;
use super::findings::Findings;
use super::heads::is_function;

/// The fewest nodes, in all, that do not turn up elsewhere by chance.
const LEAST: u32 = 16;

pub(super) fn find(found: &Findings<'_, '_>) {
    let (old, new) = (&found.old, &found.new);
    let moves =
        old.change.diff.edits().iter().filter(|edit| edit.op == Op::Move).filter_map(|edit| edit.old.zip(edit.new));
    let mut ways = BTreeMap::new();
    for (a, b) in moves.filter(|&(a, _)| old.view.role(a).is_statement()) {
        let Some((i, j)) = old.outline.enclosing(a).zip(new.outline.enclosing(b)) else { continue };
        let Some((heir, former)) = old.partners[i].zip(new.partners[j]) else { continue };
        let runs = |role| is_function(role) || role == Role::Initializer;
        let is_nested = new.around(heir).any(|at| at == j) || old.around(former).any(|at| at == i);
        if heir != j && former != i && !is_nested && runs(old.role(i)) && runs(new.role(j)) {
            ways.entry((i, j)).or_insert((a, b, 0)).2 += old.view.size(a);
        }
    }
    for (a, b, _) in ways.into_values().filter(|way| way.2 >= LEAST) {
        if let Some((from, to)) = old.code_end(a).zip(new.code_end(b)) {
            found.add_ends(MoveCode, from, to);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn statements_move_between_methods_that_stay() {
        let version = |a, b| format!("void start() {{ boot(); {a} }} void load() {{ read(); {b} }}");
        let code = "cache.fill(store.all(), 100); log.info(\"filled\", cache.size());";
        assert_eq!(in_class(&version(code, ""), &version("", code)), ["Move Code from A.start() to A.load()"]);
        assert_eq!(in_class(&version("cache.fill(1);", ""), &version("", "cache.fill(1);")), NONE);
    }
}
