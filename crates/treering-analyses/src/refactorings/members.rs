//! Methods and fields that were moved or renamed, or got another type or visibility.

use treering_code::{name_of, written_type};
use treering_dag::Role;
use treering_diff::Change;
use treering_syntax::Meant;

use super::RefactoringType::{self, *};
use super::findings::{Findings, Kept};
use super::heads::{is_function, is_other_type};
use super::side::Side;

/// Which way a member went between two types.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Up,
    Down,
    Across,
}

fn way(found: &Findings<'_, '_>, i: usize, j: usize) -> Way {
    let (old, new) = (&found.old, &found.new);
    let Some((from, to)) = old.owner(i).zip(new.owner(j)) else { return Way::Across };
    let (from_name, to_name) = (old.outline.simple_name(from), new.outline.simple_name(to));
    let heir = old.partners[from];
    if heir.map_or_else(|| old.extends(from, to_name), |heir| new.extends(heir, to_name)) {
        Way::Up
    } else if new.extends(to, heir.map_or(from_name, |heir| new.outline.simple_name(heir))) {
        Way::Down
    } else {
        Way::Across
    }
}

fn move_type(way: Way, is_method: bool, is_renamed: bool) -> RefactoringType {
    let types = match (way, is_renamed) {
        (Way::Up, _) => [PullUpAttribute, PullUpMethod],
        (Way::Down, _) => [PushDownAttribute, PushDownMethod],
        (Way::Across, false) => [MoveAttribute, MoveMethod],
        (Way::Across, true) => [MoveAndRenameAttribute, MoveAndRenameMethod],
    };
    types[usize::from(is_method)]
}

/// Whether a member has another home, and did not only follow its type or its module there.
fn has_moved(found: &Findings<'_, '_>, Kept { old: i, new: j, changes }: Kept) -> bool {
    let (old, new) = (&found.old, &found.new);
    let (a, b) = (&old.outline.all[i], &new.outline.all[j]);
    if ![Change::Moved, Change::Renamed, Change::Signature].iter().any(|&change| changes.has(change)) {
        return false;
    }
    let has_one_parent = a.parent.map(|at| old.partners[at]) == b.parent.map(Some);
    if old.outline.is_nested(i) || new.outline.is_nested(j) {
        // A function may be lifted out of another, or go into one. An anonymous class's method stays in its class.
        let has_parents = a.parent.is_none_or(|at| old.partners[at].is_some())
            || b.parent.is_none_or(|at| new.partners[at].is_some());
        let is_free = !old.is_in_anonymous_class(i) && !new.is_in_anonymous_class(j);
        return changes.has(Change::Moved) && !has_one_parent && has_parents && is_free && new.role(j) == Role::Method;
    }
    // Where a folder is the package, a function also moves between its files.
    let is_in_other_file = a.parent.is_none() && b.parent.is_none() && old.partner(a.root) != Some(b.root);
    is_in_other_file || !found.have_one_home(i, j)
}

/// The type or the module that a member is in, and any function between that and it.
fn home<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, index: usize) -> String {
    let function = side.outline.all[index].parent.filter(|&at| side.role(at) != Role::Type);
    side.end(index).owner + &function.map_or(String::new(), |at| format!(".{}", side.name(at)))
}

fn is_constructor<S: Ord, T: Ord>(side: &Side<'_, '_, S, T>, index: usize) -> bool {
    let name = side.name(index);
    side.role(index) == Role::Constructor
        || side.class_name(index).as_deref() == Some(name.trim_start_matches('~'))
        || side.node(index).rules().is_some_and(|rules| rules.scoping.constructors.contains(&&*name))
}

/// Returns the members that went to another type or module. The sorted `followers` went there with their object.
pub(super) fn find(found: &Findings<'_, '_>, followers: &[usize]) -> Vec<Kept> {
    let (old, new) = (&found.old, &found.new);
    let mut moves = Vec::new();
    for &kept @ Kept { old: i, new: j, changes } in &found.kept {
        let is_method = is_function(old.role(i)) && is_function(new.role(j));
        let is_field = (old.role(i), new.role(j)) == (Role::Field, Role::Field);
        if !(is_method || is_field) || !old.is_named(i) || !new.is_named(j) {
            continue;
        }
        let is_renamed = changes.has(Change::Renamed) && old.name(i) != new.name(j);
        // Such a method is named by what the class implements. Under another name it implements something else.
        if is_renamed && is_method && new.is_in_anonymous_class(j) {
            continue;
        }
        let add = |kind: RefactoringType, elements: [String; 2]| {
            let [was, is] = elements;
            found.add_ends(kind, old.end(i).about(&was), new.end(j).about(&is));
            if is_field && kind != RenameAttribute {
                add_further_fields(found, kind, (i, &was), (j, &is));
            }
        };
        if has_moved(found, kept) && followers.binary_search(&j).is_err() {
            let homes = [home(old, i), home(new, j)];
            let homes = if homes[0] == homes[1] { [old.path(i).into(), new.path(j).into()] } else { homes };
            add(move_type(way(found, i, j), is_method, is_renamed), homes);
            moves.push(kept);
        } else if is_renamed && !is_constructor(new, j) && !is_constructor(old, i) {
            add(if is_method { RenameMethod } else { RenameAttribute }, Default::default());
        }
        if changes.has(Change::Signature) || changes.has(Change::Body) {
            let types = [written_type(old.node(i), None), written_type(new.node(j), None)];
            if is_other_type(&types[0], &types[1]) {
                add(if is_method { ChangeReturnType } else { ChangeAttributeType }, types);
            }
        }
        if changes.has(Change::Modifiers) && old.visibility(i) != new.visibility(j) {
            let kind = if is_method { ChangeMethodAccessModifier } else { ChangeAttributeAccessModifier };
            add(kind, [old.visibility(i), new.visibility(j)]);
        }
    }
    moves
}

/// What happened to `int a, b` happened to `b` too.
fn add_further_fields(
    found: &Findings<'_, '_>,
    kind: RefactoringType,
    (i, was): (usize, &str),
    (j, is): (usize, &str),
) {
    let (old, new) = (found.old.view, found.new.view);
    let olds = Vec::from_iter(old.children(found.old.place(i)).filter(|&a| old.role(a) == Role::Declarator));
    for b in new.children(found.new.place(j)).filter(|&b| new.role(b) == Role::Declarator).skip(1) {
        let Some(name) = name_of(new.node(b)) else { continue };
        let Some(&a) = olds.iter().find(|&&a| name_of(old.node(a)).is_some_and(|own| own.syntax() == name.syntax()))
        else {
            continue;
        };
        let name = String::from_utf8_lossy(name.raw_label());
        let (was, is) = (found.old.end(i).of_field(&name).about(was), found.new.end(j).of_field(&name).about(is));
        found.add_ends(kind, found.old.placed(was, a), found.new.placed(is, b));
    }
}

#[cfg(test)]
mod tests {
    use super::super::kit::*;

    #[test]
    fn members_go_up_down_and_across() {
        let version = |[base, own, other]: [&str; 3]| {
            format!(
                "class Base {{ int b; {base} }} class A extends Base {{ Other o; {own} }} class Other {{ int z; {other} }}"
            )
        };
        let both = &*format!("{RATE} {SUM}");
        let moved = |from, to| in_file("A.java", &version(from), &version(to));
        assert_eq!(
            moved(["", both, ""], [both, "", ""]),
            ["Pull Up Method A.sum(int[]) → Base.sum(int[])", "Pull Up Attribute A.rate → Base.rate"]
        );
        assert_eq!(
            moved([both, "", ""], ["", both, ""]),
            ["Push Down Method Base.sum(int[]) → A.sum(int[])", "Push Down Attribute Base.rate → A.rate"]
        );
        assert_eq!(
            moved(["", both, ""], ["", "", &both.replace("sum", "weighedSum")]),
            ["Move And Rename Method A.sum(int[]) → Other.weighedSum(int[])", "Move Attribute A.rate → Other.rate"]
        );
    }

    #[test]
    fn a_function_moves_between_files_and_out_of_a_function() {
        let function = "func license(n string) string {\n\tif n == \"\" {\n\t\treturn \"MIT\"\n\t}\n\treturn n\n}\n";
        let file = |own: &str, rest: &str| format!("package p\nfunc {own}() {{}}\n{rest}");
        assert_eq!(
            between(
                &[("a.go", &file("A", function)), ("b.go", &file("B", ""))],
                &[("a.go", &file("A", "")), ("b.go", &file("B", function))]
            ),
            ["Move Method license(string) in a.go → license(string) in b.go"]
        );
        let inner = "def weigh(item):\n    return item.mass * item.count + tare(item.box)\n";
        let nested =
            format!("def total(all):\n    {}    return sum(map(weigh, all))\n", inner.replace("\n ", "\n     "));
        let lifted = format!("{inner}def total(all):\n    return sum(map(weigh, all))\n");
        assert_eq!(in_file("a.py", &nested, &lifted), ["Move Method weigh(item) in a.total → weigh(item) in a"]);
    }

    #[test]
    fn what_a_language_names_is_not_renamed() {
        let version = |kind, head| {
            format!("void f() {{ submit(new {kind}() {{ public {head}() {{ open(); work(1); close(); }} }}); }}")
        };
        assert_eq!(in_class(&version("Callable", "void call"), &version("Runnable", "void run")), NONE);
        let panel = |name| format!("class P {{ {name}() {{ this.a = load('a'); this.b = load('b'); }} }}");
        assert_eq!(in_file("a.js", &panel("prepare"), &panel("constructor")), NONE);
    }

    #[test]
    fn changes_of_a_head_add_up() {
        let new = SUM.replace("int sum(int[] all)", "public long sumAll(long[] values)").replace(": all", ": values");
        assert_eq!(
            in_class(SUM, &new),
            [
                "Rename Method A.sum(int[]) → A.sumAll(long[])",
                "Change Return Type int → long of A.sumAll(long[])",
                "Change Method Access Modifier package → public of A.sumAll(long[])",
                "Rename Parameter all → values in A.sumAll(long[])",
                "Change Parameter Type int[] → long[] of values in A.sumAll(long[])",
            ]
        );
        let go = |results| format!("package a\nfunc f() {results} {{\n\treturn g()\n}}\n");
        assert_eq!(in_file("a.go", &go("(n int)"), &go("int")), NONE);
        assert_eq!(in_file("a.go", &go("(int, int)"), &go("(n, m int)")), NONE);
        assert_eq!(
            in_file("a.go", &go("(n int)"), &go("(n int, err error)")),
            ["Change Return Type int → (int, error) of f()"]
        );
    }

    #[test]
    fn a_field_is_known_by_its_uses() {
        let version = |field: &str, name: &str| {
            format!(
                "int a; {field} {name}; int z; void add(int n) {{ {name} += n; log({name}); }} int get() {{ return {name}; }}"
            )
        };
        assert_eq!(
            in_class(&version("int", "count"), &version("int", "total")),
            ["Rename Attribute A.count → A.total"]
        );
        assert_eq!(
            in_class(&version("int", "count"), &version("private long", "count")),
            [
                "Change Attribute Type int → long of A.count",
                "Change Attribute Access Modifier package → private of A.count"
            ]
        );
    }

    #[test]
    fn a_chain_of_renames_goes_by_the_bodies() {
        let code = |inner: &str, outer: &str| {
            format!(
                "def {inner}():\n  a = Frame()\n  a.margin = 0\n  a.font = 'mono'\n  return a\ndef {outer}():\n  b = {inner}()\n  b.border = Border(2)\n  b.shadow = True\n  return b\n"
            )
        };
        assert_eq!(
            in_file("a.py", &code("bare", "frame"), &code("frame", "boxed")),
            ["Rename Method bare() → frame()", "Rename Method frame() → boxed()"]
        );
    }

    #[test]
    fn a_rename_in_one_type_speaks_for_the_same_in_another() {
        let version = |name: &str, body: &str| {
            format!(
                "class A {{ {} }} class B {{ int b; int {name}(int[] all) {{ {body} }} }}",
                SUM.replace("sum", name)
            )
        };
        assert_eq!(
            in_file("A.java", &version("sum", "return 0;"), &version("weigh", "throw new Unsupported();")),
            ["Rename Method A.sum(int[]) → A.weigh(int[])", "Rename Method B.sum(int[]) → B.weigh(int[])"]
        );
    }

    #[test]
    fn a_method_that_is_now_inherited_was_pulled_up_whatever_its_code() {
        let version =
            |base: &str, own: &str| format!("class Base {{ int b; {base} }} class A extends Base {{ int a; {own} }}");
        let [was, is] = ["boolean isLazy() { return MODE.equals(kind); }", "boolean isLazy() { return defers(this); }"];
        assert_eq!(
            in_file("A.java", &version("", was), &version(is, "")),
            ["Pull Up Method A.isLazy() → Base.isLazy()"]
        );
    }

    #[test]
    fn a_method_keeps_its_name_beside_a_function_of_that_name() {
        let version = |more: &str| {
            let pair = |name: &str, from: &str| {
                format!(
                    "func {name}(to T{more}) error {{ return v.{name}(to) }}\nfunc (v *V) {name}(to T{more}) error {{\n\terr := decode({from}, to{more})\n\tif err != nil {{\n\t\treturn err\n\t}}\n\tv.tidy()\n\treturn nil\n}}\n"
                )
            };
            format!("package a\n{}{}", pair("ReadKey", "v.Get()"), pair("Read", "v.All()"))
                .replace("to, o O)", "to, o)")
        };
        let found = in_file("a.go", &version(""), &version(", o O"));
        assert!(found.len() == 4 && found.iter().all(|line| line.starts_with("Add Parameter o")), "{found:?}");
    }
}
