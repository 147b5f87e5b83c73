//! An object of functions that moved as a whole. It does for a class, and its methods only followed it.

use std::collections::BTreeMap;

use treering_code::{Code, name_of};
use treering_dag::{Place, Role};
use treering_diff::Change;
use treering_syntax::{Construct, Meant, Part};

use super::RefactoringType::*;
use super::findings::Findings;
use super::refactoring::{End, Sort};
use super::side::Side;

/// The object that a method is an entry of.
fn object<'d, S: Ord, T: Ord>(side: &Side<'_, 'd, S, T>, method: usize) -> Option<Code<'d>> {
    let outer = side.code_at(side.view.parent(side.place(method))?);
    (side.role(method) == Role::Method && outer.construct() == Some(Construct::Object)).then_some(outer)
}

/// An object as an end, if it is given a name and most of its entries are among `count` methods.
fn end<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, method: usize, count: usize) -> Option<End> {
    let object = object(side, method).filter(|own| 4 * count >= 3 * own.operands().count())?;
    let holder = side.code_at(side.view.parent(Place::new(object.place))?);
    let target = holder.part(Part::Target).and_then(Code::last_name).map(|leaf| leaf.node);
    let name =
        String::from_utf8_lossy(target.or_else(|| name_of(holder.node))?.raw_label()).rsplit('.').next()?.to_owned();
    let owner = side.module(method).map_or(name.clone(), |module| format!("{module}.{name}"));
    let own =
        End { class: Some(name), member: None, sort: Sort::Type, owner, signature: String::new(), ..side.end(method) };
    Some(End { declaration: object.place, ..side.placed(own, Place::new(object.place)) })
}

/// Returns the new indexes of the methods of such objects.
pub(super) fn find(found: &Findings<'_, '_>) -> Vec<usize> {
    let (old, new) = (&found.old, &found.new);
    let mut ways: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for kept in found.kept.iter().filter(|kept| kept.changes.has(Change::Moved)) {
        let is_far = old.partner(old.outline.all[kept.old].root) != Some(new.outline.all[kept.new].root);
        if let Some((a, b)) = object(old, kept.old).zip(object(new, kept.new)).filter(|_| is_far) {
            ways.entry((a.place, b.place)).or_default().push(kept);
        }
    }
    let mut followers = Vec::new();
    for methods in ways.values().filter(|methods| methods.len() > 1) {
        if let Some((was, is)) = end(old, methods[0].old, methods.len()).zip(end(new, methods[0].new, methods.len())) {
            // As the value of a declaration, it has that one's move.
            let holders = old.outline.all[methods[0].old].parent.zip(new.outline.all[methods[0].new].parent);
            if holders.is_none_or(|(i, j)| old.partners[i] != Some(j)) {
                found.add_ends(if was.class == is.class { MoveClass } else { MoveAndRenameClass }, was, is);
            }
            followers.extend(methods.iter().map(|kept| kept.new));
        }
    }
    followers.sort_unstable();
    followers
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn an_object_takes_its_methods_along() {
        let object = "{ ease(t) { return t * t * (3 - 2 * t); }, bounce(t) { return abs(sin(t * 6.28)) * (1 - t); } }";
        let file = |name, rest: &str| format!("module.exports = function () {{ run('{name}'); {rest} }};");
        let old = [("a.js", &*file("a", &format!("tools.curves = {object};"))), ("b.js", &file("b", ""))];
        let new = [("a.js", &*file("a", "")), ("b.js", &format!("const effects = {object};\n{}", file("b", "")))];
        assert_eq!(between(&old, &new), ["Move And Rename Class a.curves → b.effects"]);
    }
}
