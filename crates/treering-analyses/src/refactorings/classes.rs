//! Types that were moved, renamed or extracted.

use std::collections::BTreeMap;

use treering_code::{name_of, supertypes};
use treering_dag::{Node, Role};
use treering_diff::{Change, word_likeness};
use treering_syntax::{Meant, ModuleSystem, Tag};

use super::RefactoringType::*;
use super::extractions::Extractions;
use super::findings::{Findings, Kept};

/// The word before a type's name, such as `class`.
fn keyword(node: Node<'_>) -> Option<String> {
    let name = name_of(node)?;
    let at = node.children().position(|part| part.id() == name.id())?;
    let before = node.children().take(at).next_back().filter(|part| part.is(Tag::Token)).map(Node::raw_label);
    let text = [before.unwrap_or_default(), b" ", node.gaps().nth(at)?].concat();
    String::from_utf8_lossy(&text).split_whitespace().next_back().map(String::from)
}

pub(super) fn find_changed(found: &Findings<'_, '_>) {
    for &Kept { old: i, new: j, changes } in &found.kept {
        let (old, new) = (&found.old, &found.new);
        let keeps_a_member = || old.members(i).any(|at| old.partners[at].is_some_and(|to| new.owner(to) == Some(j)));
        if changes.has(Change::Renamed) && old.is_namespace(i) && new.is_namespace(j) && keeps_a_member() {
            found.add(RenameModule, i, j);
        }
        if !old.is_class(i) || !new.is_class(j) {
            continue;
        }
        // Where a folder is the package, a type also moves between its files.
        let is_in_other_file = || {
            old.partner(old.outline.all[i].root) != Some(new.outline.all[j].root)
                && new.node(j).rules().is_some_and(|rules| rules.modules.system == ModuleSystem::Folders)
        };
        let has_moved = changes.has(Change::Moved)
            && match (old.owner(i), new.owner(j)) {
                (None, None) => !found.are_in_one_module(i, j) || is_in_other_file(),
                (Some(_), Some(_)) => !found.have_one_home(i, j),
                _ => true,
            };
        let is_other_modifier = changes.has(Change::Modifiers) && old.visibility(i) != new.visibility(j);
        // The matcher also pairs a type with one that merely took its place.
        let [has_none, gets_none] = [old.members(i).next().is_none(), new.members(j).next().is_none()];
        let is_kin = || word_likeness(old.outline.simple_name(i), new.outline.simple_name(j)) > 0.0;
        if changes.has(Change::Renamed) && !((has_none && gets_none) || is_kin() || keeps_a_member()) {
            continue;
        }
        match (has_moved, changes.has(Change::Renamed) && old.name(i) != new.name(j)) {
            (true, true) => found.add(MoveAndRenameClass, i, j),
            (true, false) => {
                let (was, is) = (old.end(i), new.end(j));
                let files = if was.owner == is.owner { [old.path(i), new.path(j)] } else { ["", ""] };
                found.add_ends(MoveClass, was.about(files[0]), is.about(files[1]));
            }
            (false, true) => found.add(RenameClass, i, j),
            (false, false) => {}
        }
        if is_other_modifier {
            let (was, is) = (old.end(i).about(old.visibility(i)), new.end(j).about(new.visibility(j)));
            found.add_ends(ChangeClassAccessModifier, was, is);
        }
        if changes.has(Change::Signature)
            && let Some((was, is)) = keyword(old.node(i)).zip(keyword(new.node(j))).filter(|(was, is)| was != is)
        {
            found.add_ends(ChangeTypeDeclarationKind, old.end(i).about(was), new.end(j).about(is));
        }
    }
}

/// A new type is extracted from each that lives on and gave it members, or that it now stands above and shares methods with.
pub(super) fn find_extracted(found: &Findings<'_, '_>, moves: &[Kept], extractions: &Extractions) {
    let (old, new) = (&found.old, &found.new);
    let added = Vec::from_iter(new.lone.iter().copied().filter(|&j| new.is_class(j)));
    if added.is_empty() {
        return;
    }
    let is_added = |j: usize| added.binary_search(&j).is_ok();
    // A member may stand in an `impl`, or beside its type.
    let new_class = |j| {
        new.types_named(new.class_name(j)?.as_bytes())
            .iter()
            .copied()
            .filter(|&at| new.is_class(at))
            .min_by_key(|&at| Some(at) != new.owner(j))
    };
    let old_class = |i| {
        old.types_named(old.class_name(i)?.as_bytes())
            .iter()
            .copied()
            .filter(|&at| old.is_class(at))
            .min_by_key(|&at| Some(at) != old.owner(i))
    };
    let mut gifts: BTreeMap<(usize, usize), Gifts> = BTreeMap::new();
    let moved = moves.iter().map(|one| (one.old, one.new, true));
    for (i, j, is_whole) in moved.chain(extractions.extracted.iter().map(|&(i, j)| (i, j, false))) {
        if let Some(pair) = old_class(i).zip(new_class(j)).filter(|&(i, j)| old.partners[i].is_some() && is_added(j)) {
            let given = gifts.entry(pair).or_default();
            given.members += usize::from(is_whole);
            given.code += usize::from(!is_whole);
        }
    }
    for kept in found.kept.iter().filter(|kept| new.role(kept.new) == Role::Type && kept.changes.has(Change::Signature))
    {
        let signature = |j: usize| (new.outline.simple_name(j), new.outline.signature(j));
        let had = Vec::from_iter(old.members(kept.old).map(|i| (old.outline.simple_name(i), old.outline.signature(i))));
        for name in
            supertypes(new.node(kept.new)).into_iter().filter(|name| !supertypes(old.node(kept.old)).contains(name))
        {
            for &j in new.types_named(name).iter().filter(|&&j| is_added(j)) {
                gifts.entry((kept.old, j)).or_default().shared +=
                    new.members(j).filter(|&member| had.contains(&signature(member))).count();
            }
        }
    }
    for ((i, j), given) in gifts {
        let Some(source) = old.partners[i] else { continue };
        let (name, source_name) = (new.outline.simple_name(j), new.outline.simple_name(source));
        let kind = if new.extends(source, name) {
            let is_empty = new.members(j).next().is_none();
            (is_empty || given.members + given.code + given.shared > 0).then_some(if new.is_interface(j) {
                ExtractInterface
            } else {
                ExtractSuperclass
            })
        } else if new.extends(j, source_name) {
            (given.members > 0).then_some(ExtractSubclass)
        } else {
            let holds_one = || new.members(source).any(|at| new.role(at) == Role::Field && new.mentions(at, name));
            (given.members > 1 || (given.members > 0 && (given.code > 0 || holds_one()))).then_some(ExtractClass)
        };
        if let Some(kind) = kind {
            found.add(kind, i, j);
        }
    }
}

/// What a new type has from an old one.
#[derive(Default)]
struct Gifts {
    /// Members that moved.
    members: usize,
    /// Methods that were extracted.
    code: usize,
    /// Members with a name and parameters that the old one has too.
    shared: usize,
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn classes_move_with_their_package_and_not_with_their_source_folder() {
        let class =
            |package: &str, name: &str| format!("package {package}; class {name} {{ {name}() {{}} {RATE} {SUM} }}");
        let from = |path: &str, package: &str, name: &str| {
            let stays = ("src/a/Z.java", "package a; class Z {}");
            between(&[("src/a/A.java", &class("a", "A")), stays], &[(path, &class(package, name)), stays])
        };
        assert_eq!(from("lib/a/A.java", "a", "A"), ["Move Source Folder src → lib"]);
        assert_eq!(from("src/b/A.java", "b", "A"), ["Move Class a.A → b.A"]);
        assert_eq!(from("src/a/B.java", "a", "B"), ["Rename Class A → B"]);
        assert_eq!(from("src/b/B.java", "b", "B"), ["Move And Rename Class a.A → b.B"]);
        let class = "export class Cart { total(): number { return this.lines.length * 2; } }";
        assert_eq!(between(&[("shop/cart.ts", class)], &[("shop/src/cart.ts", class)]), NONE);
    }

    #[test]
    fn a_new_type_is_extracted_from_the_one_that_gave_it_members() {
        let old = format!("class A {{ int a; {SUM} }}");
        let first = |new: &str| in_file("A.java", &old, new).remove(0);
        assert_eq!(first(&format!("class A {{ int a; B b; }} class B {{ {SUM} }}")), "Extract Class B from A");
        assert_eq!(
            first(&format!("class A extends B {{ int a; }} class B {{ {SUM} }}")),
            "Extract Superclass B from A"
        );
        assert_eq!(first(&format!("class A {{ int a; }} class B extends A {{ {SUM} }}")), "Extract Subclass B from A");
        let interface = format!("class A implements B {{ int a; {SUM} }} interface B {{ int sum(int[] all); }}");
        assert_eq!(first(&interface), "Extract Interface B from A");
    }

    #[test]
    fn a_class_that_only_took_the_place_of_another_is_no_rename() {
        let [old, new] =
            ["class Names(Base):\n    most = 1024\n", "class Context:\n    def open(self):\n        go()\n"];
        assert_eq!(in_file("a.py", old, new), NONE);
    }

    #[test]
    fn a_type_becomes_another_kind_of_type() {
        assert_eq!(
            in_file("a.ts", "type Point = { x: number; y: number }", "interface Point { x: number; y: number }"),
            ["Change Type Declaration Kind type → interface of Point"]
        );
    }

    #[test]
    fn a_type_moves_between_the_files_of_a_folder() {
        let point = "type Point struct {\n\tX int\n\tY int\n\tLabel string\n}\n";
        let file = |own: &str, rest: &str| format!("package p\nfunc {own}() {{}}\n{rest}");
        assert_eq!(
            between(
                &[("a.go", &file("A", point)), ("b.go", &file("B", ""))],
                &[("a.go", &file("A", "")), ("b.go", &file("B", point))]
            ),
            ["Move Class p.Point in a.go → p.Point in b.go"]
        );
    }

    #[test]
    fn a_namespace_is_a_module() {
        let module = |name| format!("mod {name} {{ pub fn half(n: u32) -> u32 {{ n / 2 }} }}");
        assert_eq!(in_file("a.rs", &module("maths"), &module("numbers")), ["Rename Module maths → numbers"]);
        assert_eq!(in_file("a.rs", "mod old_io;", "pub mod new_io;"), NONE);
    }

    #[test]
    fn a_class_that_is_exported_in_another_way_keeps_its_name() {
        let body = "extends Error { constructor(text) { super(text); this.code = 5; } }";
        let found = in_file("a.js", &format!("exports.Late = class {body};"), &format!("export class Late {body}"));
        assert!(found.iter().all(|line| !line.starts_with("Rename")), "{found:?}");
    }
}
