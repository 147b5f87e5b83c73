//! Merges that conflict by lines, and merges that lines get wrong.

use insta::assert_snapshot;
use treering_patch::{MergeOptions, merge};
use treering_syntax::Language;

/// The result, and then any note.
fn merged(base: &str, ours: &str, theirs: &str) -> String {
    let options = MergeOptions { language: Language::named("java"), fine: true, ..MergeOptions::default() };
    let run = |a: &str, b: &str| merge(base.as_bytes(), a.as_bytes(), b.as_bytes(), &options).unwrap();
    let result = run(ours, theirs);
    assert_eq!(result.conflicts == 0, run(theirs, ours).conflicts == 0);
    String::from_utf8(result.bytes).unwrap() + &result.note.unwrap_or_default()
}

fn class(members: &str) -> String {
    format!("class A {{\n    {}\n}}\n", members.replace('\n', "\n    "))
}

fn method(body: &str) -> String {
    class(&format!("void f() {{\n    {}\n}}", body.replace('\n', "\n    ")))
}

#[track_caller]
fn assert_clean(wrap: fn(&str) -> String, [base, ours, theirs, expected]: [&str; 4]) {
    assert_eq!(merged(&wrap(base), &wrap(ours), &wrap(theirs)), wrap(expected));
}

#[track_caller]
fn assert_conflict(wrap: fn(&str) -> String, [base, ours, theirs]: [&str; 3]) {
    let result = merged(&wrap(base), &wrap(ours), &wrap(theirs));
    assert!(result.contains("<<<<<<< ours"), "{result}");
}

#[test]
fn disjoint_and_equal_changes_on_one_line() {
    assert_clean(method, ["g(a, 1);", "g(b, 1);", "g(a, 2);", "g(b, 2);"]);
    assert_clean(method, ["g(a, 1, x);", "g(b, 2, x);", "g(a, 2, y);", "g(b, 2, y);"]);
    assert_clean(method, ["a();\nb();", "a();\nx();\nb();", "a();\nx();\ny();\nb(1);", "a();\nx();\ny();\nb(1);"]);
    assert_clean(method, ["a();\nb();\nc();", "b();\nc();", "c();", "c();"]);
}

#[test]
fn members_and_imports_are_added_on_both_sides() {
    assert_clean(
        class,
        [
            "int a;",
            "int a;\n/** B. */\nint b;",
            "int a;\n/** C. */\nint c;",
            "int a;\n/** B. */\nint b;\n/** C. */\nint c;",
        ],
    );
    assert_clean(
        class,
        [
            "int a;",
            "int a;\nvoid f(int x) {}",
            "int a;\nvoid f(long x) {}",
            "int a;\nvoid f(int x) {}\nvoid f(long x) {}",
        ],
    );
    assert_clean(
        class,
        ["enum E { A(1) }", "enum E { A(1), B(2) }", "enum E { A(1), C(3) }", "enum E { A(1), B(2), C(3) }"],
    );
    assert_clean(
        class,
        ["int a;\nint b;", "int n;\nint a;\nint b;", "int a;\nint b;\nint n;", "int n;\nint a;\nint b;"],
    );
    assert_clean(class, ["int a;", "/** A. */\nint a;", "int n;\nint a;", "int n;\n/** A. */\nint a;"]);
    let imports =
        |names: &str| names.chars().map(|name| format!("import p.{name};\n")).collect::<String>() + "class Z {}\n";
    assert_clean(imports, ["AE", "ACDE", "ABDE", "ABCDE"]);
}

#[test]
fn an_edit_follows_code_that_was_moved_or_reformatted() {
    assert_clean(
        method,
        [
            "a();\nsend(x, 1);",
            "a();\nif (ok) {\n    send(x, 1);\n}",
            "a();\nsend(x, 2);",
            "a();\nif (ok) {\n    send(x, 2);\n}",
        ],
    );
    assert_clean(method, ["send(x, 1);", "send(\n    x,\n    1);", "send(x, 2);", "send(\n    x,\n    2);"]);
    let (f, g) = ("int f() {\n    return 1;\n}", "void g() {\n    run(a);\n    run(b);\n    run(c);\n}");
    let edited = f.replace("return 1", "log();\n    return 2");
    assert_clean(
        class,
        [&format!("{f}\n{g}"), &format!("{g}\n{f}"), &format!("{edited}\n{g}"), &format!("{g}\n{edited}")],
    );
    let tabs = |text: String| text.replace("    ", "\t");
    assert_eq!(
        merged(&method("a();"), &tabs(method("a();")), &method("a();\nif (b) {\n}")),
        tabs(method("a();\nif (b) {\n}"))
    );
}

#[test]
fn no_change_is_lost_and_nothing_is_declared_twice() {
    assert_conflict(method, ["a();\nb(1);", "a();", "a();\nb(2);"]);
    assert_conflict(method, ["a();", "a();\nx();", "a();\ny();"]);
    assert_conflict(method, ["a(); // one", "a(); // two", "a(); // three"]);
    assert_conflict(method, ["a();\nb();\nc();", "int x = 1;\na();\nb();\nc();", "a();\nb();\nc();\nint x = 2;"]);
    assert_conflict(class, ["int a;\nvoid f() {}", "int a;", "int a;\n/** F. */\nvoid f() {}"]);
    assert_conflict(class, ["int a;\nvoid f() {\n}", "int a;", "int a;\nvoid f() {\n    // why\n}"]);
    assert_conflict(class, ["int a;\nint b;", "int n = 1;\nint a;\nint b;", "int a;\nint b;\nint n = 2;"]);
    assert_conflict(class, ["int a;", "int a;\nvoid put(K key, A value) {}", "int a;\nvoid put(K key, B value) {}"]);
    // Each edit is sound, but together they would bind in another way.
    assert_conflict(method, ["y = g(first.x);", "y = first.x * 2;", "y = g(first.x + 1);"]);
}

#[test]
fn a_name_that_one_side_removes_and_the_other_uses_is_a_conflict() {
    let result = merged(
        &method("int n = 1;\na();\nb();"),
        &method("int m = 1;\na();\nb();"),
        &method("int n = 1;\na();\nb(n);"),
    );
    assert!(
        result.contains("<<<<<<< ours\n        int m = 1;\n")
            && result.ends_with("the result would use `n`, and no longer declare it"),
        "{result}"
    );
}

#[test]
fn markers_hold_only_the_lines_in_dispute() {
    assert_snapshot!(merged(&method("a(1, 1);\nb(1);\nc(1);"), &method("a(2, 1);\nb(2);\nc(1);"), &method("a(1, 3);\nb(3);\nc(3);")), @r"
    class A {
        void f() {
            a(2, 3);
    <<<<<<< ours
            b(2);
    =======
            b(3);
    >>>>>>> theirs
            c(3);
        }
    }
    ");
}

#[test]
fn what_does_not_parse_is_merged_by_lines() {
    assert_eq!(
        merged("a {\n\nb\n", "x {\n\nb\n", "a {\n\ny\n"),
        "x {\n\ny\na version does not parse, so it was merged by lines"
    );
    assert!(merged("a {", "b {", "c {").starts_with("<<<<<<< ours\nb {\n=======\nc {\n>>>>>>> theirs\n"));
}

#[test]
fn line_ends_and_legacy_bytes_are_kept() {
    let file = |a: &str, b: &str| {
        [b"class A { // \xE9\r\n".as_slice(), format!("int x = f({a}, {b});\r\n}}\r\n").as_bytes()].concat()
    };
    let options = MergeOptions { language: Language::named("java"), fine: true, ..MergeOptions::default() };
    assert_eq!(merge(&file("1", "1"), &file("2", "1"), &file("1", "3"), &options).unwrap().bytes, file("2", "3"));
}

fn conflicts(language: &str, [base, ours, theirs]: [&str; 3]) -> bool {
    let options = MergeOptions { language: Language::named(language), fine: true, ..MergeOptions::default() };
    let run = |a: &str, b: &str| merge(base.as_bytes(), a.as_bytes(), b.as_bytes(), &options).unwrap().conflicts > 0;
    assert_eq!(run(ours, theirs), run(theirs, ours));
    run(ours, theirs)
}

#[test]
fn no_language_gets_a_name_twice() {
    for (language, base, ours, theirs, clashes) in [
        ("python", "x = 1\n", "def f(a): pass\n", "def f(a, b): pass\n", true),
        ("python", "x = 1\n", "def f(a): pass\n", "def g(a): pass\n", false),
        ("cpp", "int x;\n", "void f(int a) {}\n", "void f(long a) {}\n", false),
        ("c", "int x;\n", "void f(int a) {}\n", "void f(long a) {}\n", true),
        ("go", "package p\n", "func (a A) f() {}\n", "func (b *A) f() {}\n", true),
        ("go", "package p\n", "func (a A) f() {}\n", "func (b B) f() {}\n", false),
        ("go", "package p\n", "import \"math/rand\"\n", "import \"crypto/rand\"\n", true),
        ("javascript", "import a from 'a'\n", "import b from 'b'\n", "import { c, d as b } from 'c'\n", true),
        ("javascript", "import a from 'a'\n", "import b from 'b'\n", "import { b as c } from 'c'\n", false),
        ("rust", "use a::A;\n", "use b::{B, C};\n", "use c::C;\n", true),
        ("rust", "use a::A;\n", "use b::{self, B};\n", "use c::{self, C};\n", false),
    ] {
        assert_eq!(
            conflicts(language, [base, &format!("{base}{ours}"), &format!("{base}{theirs}")]),
            clashes,
            "{ours}{theirs}"
        );
    }
    assert!(conflicts("python", ["f(a=1)\n", "f(n=2, a=1)\n", "f(a=1, n=3)\n"]));
    assert!(conflicts(
        "javascript",
        ["x = {\n a: 1,\n}\n", "x = {\n n: 2,\n a: 1,\n}\n", "x = {\n a: 1,\n n: 3,\n}\n"]
    ));
}

#[test]
fn a_statement_beside_one_that_left_has_no_place() {
    assert_conflict(
        method,
        [
            "while (a) {\n    b();\n}\nc();",
            "while (a) {\n    b();\n    c();\n}",
            "while (a) {\n    b();\n}\nn();\nc();",
        ],
    );
    assert_conflict(method, ["a();\nb();\nc();", "a();\nc();\nb();", "a();\nb();\nn();\nc();"]);
}

#[test]
fn python_keeps_its_blocks_and_its_variables() {
    assert!(conflicts("python", ["if x:\n  a()\n  b()\n", "if x:\n  a()\n", "if x:\n  b()\n"]));
    let function = |body: &str| format!("def f():\n  {}\n", body.replace(';', "\n "));
    let versions = ["a = g(); return a", "b = g(); return b", "a = g(); log(a); return a"].map(function);
    assert!(conflicts("python", versions.each_ref().map(String::as_str)));
}
