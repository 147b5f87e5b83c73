//! Each type of refactoring, and the ways to ask for them.

use insta::assert_snapshot;
use serde_json::json;

use crate::kit::Kit;

type Files<'a> = &'a [(&'a str, &'a str)];

/// The descriptions of the refactorings between two folders.
fn between(old: Files<'_>, new: Files<'_>) -> String {
    let kit = Kit::new();
    for (folder, files) in [("old", old), ("new", new)] {
        for (path, text) in files {
            kit.write(format!("{folder}/{path}"), text);
        }
    }
    let found = kit.json(&["refactorings", "old", "new"]);
    Vec::from_iter(found.as_array().unwrap().iter().map(|one| one["description"].as_str().unwrap())).join("\n")
}

fn in_file(name: &str, old: &str, new: &str) -> String {
    between(&[(name, old)], &[(name, new)])
}

fn in_class(old: &str, new: &str) -> String {
    in_file("A.java", &format!("class A {{ {old} }}"), &format!("class A {{ {new} }}"))
}

const SUM: &str = "int sum(int[] all) { int total = 0; for (int one : all) { total += one * rate; } return total; }";
const RATE: &str = "private double rate = lookUp(\"rate\", 1.5);";

#[test]
fn classes_move_with_their_package_and_not_with_their_source_folder() {
    let class = |package: &str, name: &str| format!("package {package}; class {name} {{ {name}() {{}} {RATE} {SUM} }}");
    let from = |path: &str, package: &str, name: &str| {
        let stays = ("src/a/Z.java", "package a; class Z {}");
        between(&[("src/a/A.java", &class("a", "A")), stays], &[(path, &class(package, name)), stays])
    };
    assert_eq!(from("lib/a/A.java", "a", "A"), "");
    assert_eq!(from("src/b/A.java", "b", "A"), "Move Class a.A → b.A");
    assert_eq!(from("src/a/B.java", "a", "B"), "Rename Class A → B");
    assert_eq!(from("src/b/B.java", "b", "B"), "Move And Rename Class a.A → b.B");
}

#[test]
fn a_package_is_renamed_when_its_classes_go_together() {
    let files = |package: &str| {
        [("A", SUM), ("B", RATE)].map(|(name, body)| {
            (format!("{package}/{name}.java"), format!("package {package}; class {name} {{ {body} }}"))
        })
    };
    let [old, new] = [files("cart"), files("basket")];
    let [old, new] = [&old, &new].map(|files| files.each_ref().map(|(path, text)| (path.as_str(), text.as_str())));
    assert_snapshot!(between(&old, &new), @"
    Rename Package cart → basket
    Move Class cart.A → basket.A
    Move Class cart.B → basket.B
    ");
}

#[test]
fn members_go_up_down_and_across() {
    let version = |[base, own, other]: [&str; 3]| {
        format!(
            "class Base {{ int b; {base} }} class A extends Base {{ Other o; {own} }} class Other {{ int z; {other} }}"
        )
    };
    let both = &*format!("{RATE} {SUM}");
    let moved = |from, to| in_file("A.java", &version(from), &version(to));
    assert_snapshot!(moved(["", both, ""], [both, "", ""]), @"
    Pull Up Method A.sum(int[]) → Base.sum(int[])
    Pull Up Attribute A.rate → Base.rate
    ");
    assert_snapshot!(moved([both, "", ""], ["", both, ""]), @"
    Push Down Method Base.sum(int[]) → A.sum(int[])
    Push Down Attribute Base.rate → A.rate
    ");
    assert_snapshot!(moved(["", both, ""], ["", "", &both.replace("sum", "weighedSum")]), @"
    Move And Rename Method A.sum(int[]) → Other.weighedSum(int[])
    Move Attribute A.rate → Other.rate
    ");
}

#[test]
fn a_new_type_is_extracted_from_the_one_that_gave_it_members() {
    let old = format!("class A {{ int a; {SUM} }}");
    let first = |new: &str| in_file("A.java", &old, new).lines().next().unwrap_or_default().to_owned();
    assert_eq!(first(&format!("class A {{ int a; B b; }} class B {{ {SUM} }}")), "Extract Class B from A");
    assert_eq!(first(&format!("class A extends B {{ int a; }} class B {{ {SUM} }}")), "Extract Superclass B from A");
    assert_eq!(first(&format!("class A {{ int a; }} class B extends A {{ {SUM} }}")), "Extract Subclass B from A");
    let interface = format!("class A implements B {{ int a; {SUM} }} interface B {{ int sum(int[] all); }}");
    assert_eq!(first(&interface), "Extract Interface B from A");
}

#[test]
fn methods_are_extracted_and_inlined() {
    let whole = "void run(int n) { open(); int size = n * 2; log(\"size\", size); close(); }";
    let part = "void measure(int n) { int size = n * 2; log(\"size\", size); }";
    let divided = format!("void run(int n) {{ open(); measure(n); close(); }} {part}");
    assert_eq!(in_class(whole, &divided), "Extract Method A.measure(int) from A.run(int)");
    assert_eq!(in_class(&divided, whole), "Inline Method A.measure(int) into A.run(int)");
    let here = format!("class A {{ {whole} }} class B {{ int b; }}");
    let there = format!(
        "class A {{ void run(int n) {{ open(); B.measure(n); close(); }} }} class B {{ int b; static {part} }}"
    );
    assert_eq!(in_file("A.java", &here, &there), "Extract And Move Method B.measure(int) from A.run(int)");
    assert_eq!(in_file("A.java", &there, &here), "Move And Inline Method B.measure(int) into A.run(int)");
    let fresh = whole.replace("close();", "close(); greet();") + " void greet() { print(\"hello\"); }";
    assert_eq!(in_class(whole, &fresh), "");
}

#[test]
fn a_method_that_only_forwards_gave_its_body_away() {
    let old = "int length; int getLength() { return length; }";
    let new = "int size; int getLength() { return getSize(); } int getSize() { return size; }";
    assert!(in_class(old, new).contains("Extract Method A.getSize() from A.getLength()"));
}

#[test]
fn a_helper_in_another_file_may_do_more_than_it_took_unless_it_is_private() {
    let old = "class A { void read(Json json) { host = json.text(\"host\"); port = json.number(\"port\"); } }";
    let new = "class A { void read(Json json) { B.fill(json, this); } }";
    let helper = "class B { static void fill(Json json, A a) {
        if (json.has(\"host\")) { a.setHost(json.text(\"host\").trim(), host); }
        if (json.has(\"port\")) { a.setPort(Math.abs(json.number(\"port\")), port); }
        log.debug(\"filled\", Clock.now(), Thread.currentThread().getName()); } }";
    let found = |helper: &str| between(&[("A.java", old)], &[("A.java", new), ("B.java", helper)]);
    assert_eq!(found(helper), "Extract And Move Method B.fill(Json, A) from A.read(Json)");
    assert_eq!(found(&helper.replace("static", "private static")), "");
}

#[test]
fn an_anonymous_class_of_another_type_renames_nothing() {
    let version = |kind, head| {
        format!("void f() {{ submit(new {kind}() {{ public {head}() {{ open(); work(1); close(); }} }}); }}")
    };
    assert_eq!(in_class(&version("Callable", "void call"), &version("Runnable", "void run")), "");
}

#[test]
fn a_variable_may_stand_for_one_of_several_values() {
    let old = "void f() { put(key, find(key), listener); }";
    for start in [
        "Item item = cache.has(key) ? cache.get(key, true) : find(key);",
        "Item item = cache.get(0); if (item == null) item = find(key);",
    ] {
        assert_eq!(
            in_class(old, &format!("void f() {{ {start} put(key, item, listener); }}")),
            "Extract Variable item in A.f()"
        );
    }
}

#[test]
fn a_cast_is_inlined_into_a_pattern() {
    let old = "boolean f(Object o) { A other = (A) o; return id == other.id; }";
    let new = "boolean f(Object o) { return o instanceof A other && id == other.id; }";
    assert_eq!(in_class(old, new), "Inline Variable other in A.f(Object)");
}

#[test]
fn what_is_only_written_another_way_is_no_refactoring() {
    let python = |parameters| format!("def f({parameters}):\n    return g(*args, **kwargs)\n");
    assert_eq!(in_file("a.py", &python("*args, **kwargs"), &python("*args: int, **kwargs: Any")), "");
    assert!(!in_file("a.py", &python("*args, timeout"), &python("*args, **kwargs")).contains("Rename"));
    let go = |results| format!("package a\nfunc f() {results} {{\n\treturn g()\n}}\n");
    assert_eq!(in_file("a.go", &go("(n int)"), &go("int")), "");
    assert_eq!(
        in_file("a.go", &go("(n int)"), &go("(n int, err error)")),
        "Change Return Type int → (int, error) of f()"
    );
    let class = "export class Cart { total(): number { return this.lines.length * 2; } }";
    assert_eq!(between(&[("shop/cart.ts", class)], &[("shop/src/cart.ts", class)]), "");
}

#[test]
fn a_class_that_only_took_the_place_of_another_is_no_rename() {
    assert_eq!(
        in_file("a.py", "class Names(Base):\n    most = 1024\n", "class Context:\n    def open(self):\n        go()\n"),
        ""
    );
}

#[test]
fn python_has_attributes_that_only_assignments_declare() {
    let named = |name| format!("class A:\n    def __init__(self, name):\n        self.{name} = name\n");
    assert_eq!(in_file("a.py", &named("name"), &named("title")), "Rename Attribute A.name → A.title");
    let family = |base: &str, own: &str| {
        format!(
            "class B:\n    def __init__(self):\n        self.a = 1\n{base}class D(B):\n    def __init__(self):\n        go()\n{own}"
        )
    };
    let cache = "        self.cache = Cache(100)\n";
    assert_eq!(in_file("a.py", &family("", cache), &family(cache, "")), "Pull Up Attribute D.cache → B.cache");
    assert_eq!(in_file("a.py", &family(cache, ""), &family("", cache)), "Push Down Attribute B.cache → D.cache");
    let settings = |line| format!("project = 'x'\n{line}\nextensions = []\n");
    assert_eq!(in_file("a.py", &settings("master_doc = 'index'"), &settings("default_role = 'code'")), "");
}

#[test]
fn a_comprehension_has_variables_and_a_type_has_none() {
    let listed = |name| format!("def f(xs):\n    return [int({name}) for {name} in xs if {name}]\n");
    assert_eq!(in_file("a.py", &listed("k"), &listed("digit")), "Rename Variable k → digit in f(xs)");
    let bound = |name| format!("function f<T extends (...{name}: any) => any>(run: T) {{ return run(); }}");
    assert_eq!(in_file("a.ts", &bound("args"), &bound("rest")), "");
}

#[test]
fn changes_of_a_head_add_up() {
    assert_snapshot!(in_class(SUM, &SUM.replace("int sum(int[] all)", "public long sumAll(long[] values)").replace(": all", ": values")), @"
    Rename Method A.sum(int[]) → A.sumAll(long[])
    Change Return Type int → long of A.sumAll(long[])
    Change Method Access Modifier package → public of A.sumAll(long[])
    Rename Parameter all → values in A.sumAll(long[])
    Change Parameter Type int[] → long[] of values in A.sumAll(long[])
    ");
    let version = |parameters: &str| format!("void f({parameters}) {{ use(a, b); }}");
    let changed = |old, new| in_class(&version(old), &version(new));
    assert_eq!(changed("int a", "int a, String b"), "Add Parameter b in A.f(int, String)");
    assert_eq!(changed("int a, String b", "int a"), "Remove Parameter b in A.f(int, String)");
    assert_eq!(changed("int a, String b", "String b, int a"), "Reorder Parameter A.f(int, String) → A.f(String, int)");
}

#[test]
fn a_field_is_known_by_its_uses() {
    let version = |field: &str, name: &str| {
        format!(
            "int a; {field} {name}; int z; void add(int n) {{ {name} += n; log({name}); }} int get() {{ return {name}; }}"
        )
    };
    assert_eq!(in_class(&version("int", "count"), &version("int", "total")), "Rename Attribute A.count → A.total");
    assert_snapshot!(in_class(&version("int", "count"), &version("private long", "count")), @"
    Change Attribute Type int → long of A.count
    Change Attribute Access Modifier package → private of A.count
    ");
}

#[test]
fn variables_are_renamed_retyped_extracted_and_inlined() {
    assert_snapshot!(in_class(SUM, &SUM.replace("int total", "long total").replace("total", "result")), @"
    Rename Variable total → result in A.sum(int[])
    Change Variable Type int → long of result in A.sum(int[])
    ");
    let [inline, named] =
        ["void f() { show(cart.size() * 2); }", "void f() { int width = cart.size() * 2; show(width); }"];
    assert_eq!(in_class(inline, named), "Extract Variable width in A.f()");
    assert_eq!(in_class(named, inline), "Inline Variable width in A.f()");
}

#[test]
fn other_languages_have_them_too() {
    let python = "class Cart:\n    def __init__(self):\n        self.items = []\n\n    def add(self, item):\n        self.items.append(item)\n";
    assert_eq!(in_file("a.py", python, &python.replace("items", "lines")), "Rename Attribute Cart.items → Cart.lines");
    let functions = [
        ("a.py", "def NAME(items):\n    total = weigh(items) * 2\n    log(total)\n    return total\n"),
        ("a.ts", "function NAME(items: Item[]) { const total = weigh(items) * 2; log(total); return total; }"),
        (
            "a.go",
            "package a\nfunc NAME(items []Item) int {\n\ttotal := weigh(items) * 2\n\tlog(total)\n\treturn total\n}\n",
        ),
        ("a.rs", "fn NAME(items: &[Item]) -> u32 { let total = weigh(items) * 2; log(total); total }"),
        ("a.c", "int NAME(int *items) { int total = weigh(items) * 2; log(total); return total; }"),
        ("a.lua", "function NAME(items)\n  local total = weigh(items) * 2\n  log(total)\n  return total\nend\n"),
    ];
    for (name, text) in functions {
        let new = text.replace("NAME", "grand_sum").replace("items", "lines").replace("total", "result");
        let found = in_file(name, &text.replace("NAME", "sum"), &new);
        let types = Vec::from_iter(found.lines().map(|line| line.split(' ').nth(1).unwrap()));
        assert_eq!(types, ["Method", "Parameter", "Variable"], "{name}: {found}");
        assert!(found.lines().all(|line| line.starts_with("Rename ")), "{name}: {found}");
    }
}

#[test]
fn a_history_has_them_in_every_command() {
    let kit = Kit::new();
    let first = kit.commit("start", &[("A.java", &format!("class A {{\n{SUM}\n}}\n"))]);
    let renamed = format!("class A {{\n{}\n}}\n", SUM.replace("sum", "sumAll"));
    let second = kit.commit("rename", &[("A.java", &renamed)]);
    kit.commit("a variable", &[("A.java", &renamed.replace("total", "result"))]);
    let unmined = kit.attempt_in("repo", &["refactorings", "--all", "--format", "json"]).out;
    kit.mine(&[]);
    assert_eq!(kit.run(&["refactorings", "--all", "--format", "json"]), unmined);
    let sql = "SELECT type, old_member, new_member, new_name, new_line, source(new_blob, new_start, new_start + 3) FROM refactorings ORDER BY 1";
    assert_eq!(kit.rows(sql), "Rename Method|sum|sumAll||2|int\nRename Variable|sumAll|sumAll|result|2|res");

    let in_range = kit.json(&["refactorings", &format!("{first}..HEAD"), "--type", "rename method"]);
    assert_eq!((in_range.as_array().unwrap().len(), &in_range[0]["sha"]), (1, &json!(second)));
    let shaped: serde_json::Value =
        serde_json::from_str(&kit.run(&["refactorings", &second, "--format", "refactoringminer"])).unwrap();
    let found = &shaped["commits"][0]["refactorings"][0];
    assert_eq!(
        (&shaped["commits"][0]["sha1"], &found["leftSideLocations"][0]["startLine"]),
        (&json!(second), &json!(2))
    );
    assert_eq!(
        found["description"],
        "Rename Method package sum(all int[]) : int renamed to package sumAll(all int[]) : int in class A"
    );
    assert!(kit.fail(&["refactorings", "--type", "nonsense"]).contains("Extract Method"));

    let description = "Rename Method A.sum(int[]) → A.sumAll(int[])";
    assert!(kit.run(&["show", &second]).contains(description));
    assert_eq!(kit.json(&["history", "A.sumAll"])[1]["refactorings"], json!([description]));
    let db = treering::Database::open(kit.path("treering.db")).unwrap();
    assert_eq!(db.show(&second, None, None).unwrap().refactorings()[0].description, description);

    kit.git(&["reset", "-q", "--hard", &second]);
    kit.mine(&["--prune"]);
    assert_eq!(kit.rows("SELECT count(*) FROM _refactorings"), "1");
}

#[test]
fn a_merge_does_not_repeat_its_branch() {
    let kit = Kit::new();
    let version =
        |name: &str, limit: u32| format!("class A {{\n{}\n\n\nint limit = {limit};\n}}\n", SUM.replace("sum", name));
    kit.commit("start", &[("A.java", &version("sum", 1))]);
    kit.git(&["checkout", "-q", "-b", "side"]);
    let side = kit.commit("rename", &[("A.java", &version("sumAll", 1))]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("limit", &[("A.java", &version("sum", 2))]);
    kit.git(&["merge", "-q", "side"]);
    kit.mine(&[]);
    assert_eq!(kit.rows("SELECT sha FROM refactorings"), side);
}
