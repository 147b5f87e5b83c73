//! What is left of a change when its refactorings are hidden.

use treering_change::Compared;

use super::super::kit::{Files, NONE, change};
use super::super::study::Study;

/// The text of each edit that nothing explains.
fn left_between(old: Files<'_>, new: Files<'_>) -> Vec<String> {
    let change = change(old, new);
    let diff = change.diff();
    let compared = Compared::new(&diff, change.files());
    let (explanation, trees) = (Study::of(&compared).explanation(), diff.trees());
    assert!(!diff.edits().is_empty());
    let open = diff.edits().iter().zip(explanation.edits).filter(|(_, cause)| cause.is_none());
    let node = |edit: &treering_diff::Edit| edit.new.map(|b| trees.new.node(b)).or(edit.old.map(|a| trees.old.node(a)));
    open.map(|(edit, _)| String::from_utf8_lossy(&node(edit).unwrap().print()).into()).collect()
}

fn left(name: &str, old: &str, new: &str) -> Vec<String> {
    let wrapped = |text: &str| match name.rsplit('.').next() {
        Some("java") => format!("class A {{ {text} }}"),
        Some("go") => format!("package a\n{text}\n"),
        _ => format!("{text}\n"),
    };
    left_between(&[(name, &wrapped(old))], &[(name, &wrapped(new))])
}

/// Refactorings that change nothing else.
#[rustfmt::skip]
const PURE: &[(&str, &str, &str)] = &[
    ("A.java", "int size; int f(int a) { int b = a + 1; return b * size; } int g() { return f(2) - 3; }",
        "int count; int twice(int n) { int m = n + 1; return m * count; } int g() { return twice(2) - 3; }"),
    ("A.java", "void f(int n, int k) { open(); int size = n * 2 - k; log(\"size\", size, 7); close(); }",
        "void f(int n, int k) { open(); measure(n, k); close(); } private void measure(int a, int b) { int size = a * 2 - b; log(\"size\", size, 7); }"),
    ("A.java", "int f(int n) { int sum = 0; for (int i = 0; i < n; i++) { sum += weigh(i, 3); } show(sum); return sum + 1; }",
        "int f(int n) { int sum = total(n); show(sum); return sum + 1; } int total(int n) { int sum = 0; for (int i = 0; i < n; i++) { sum += weigh(i, 3); } return sum; }"),
    ("A.java", "void f(int a, int b) { if (a > 0 && limit(b) < 10) { go(a); } }",
        "void f(int a, int b) { if (fits(a, b)) { go(a); } } boolean fits(int x, int y) { return x > 0 && limit(y) < 10; }"),
    ("A.java", "void f(int a) { show(cart.size(a) * 2, 5); }", "void f(int a) { final int width = cart.size(a) * 2; show(width, 5); }"),
    ("A.java", "void f() { wait(60 * 1000, 1); }", "static final int DELAY = 60 * 1000; void f() { wait(DELAY, 1); }"),
    ("A.java", "void f(int a) throws E { if (a > 1) go(a + 2); }", "@Override public void f(final int a) { if ((a > 1)) { go(a + 2); } }"),
    ("a.py", "class A:\n  def f(self, n):\n    start()\n    total = self.rate * n + 4\n    self.log('total', total)\n    stop()",
        "class A:\n  def f(self, n):\n    start()\n    self._note(count=n)\n    stop()\n  def _note(self, count):\n    total = self.rate * count + 4\n    self.log('total', total)"),
    ("a.py", "def f(size):\n  return size * 2 + 1\ndef g():\n  return f(size=3)", "def f(n):\n  return n * 2 + 1\ndef g():\n  return f(n=3)"),
    ("a.ts", "async function f(id: string) { check(id); const row = await db.get(id, 5); return row.name + '!'; }",
        "async function f(id: string) { check(id); return await label(id); }\nasync function label(key: string) { const row = await db.get(key, 5); return row.name + '!'; }"),
    ("a.go", "func (s *S) f(n int) {\n\tlock()\n\ts.total += n * 2\n\tlog(\"total\", s.total)\n\tunlock()\n}",
        "func (s *S) f(n int) {\n\tlock()\n\ts.add(n)\n\tunlock()\n}\nfunc (s *S) add(n int) {\n\ts.total += n * 2\n\tlog(\"total\", s.total)\n}"),
    ("a.rs", "fn f(n: u32) -> u32 { check(n); let half = n / 2; half * weigh(n, 3) }",
        "fn f(n: u32) -> u32 { check(n); scaled(n) }\nfn scaled(n: u32) -> u32 { let half = n / 2; half * weigh(n, 3) }"),
    ("a.c", "int f(int n) { begin(); int size = n * 2; put(size, 9); return 0; }",
        "static void emit(int n) { int size = n * 2; put(size, 9); }\nint f(int n) { begin(); emit(n); return 0; }"),
    ("a.lua", "function f(n)\n  show(size(n) * 2, 5)\nend", "function f(n)\n  local width = size(n) * 2\n  show(width, 5)\nend"),
];

#[test]
fn a_refactoring_explains_all_of_its_edits_in_both_directions() {
    for (name, old, new) in PURE {
        assert_eq!(left(name, old, new), NONE, "{new}");
        assert_eq!(left(name, new, old), NONE, "back from {new}");
    }
}

#[test]
fn any_changed_operator_literal_or_argument_stays_visible() {
    const CHANGES: &[(&str, &str)] = &[
        (" + ", " - "),
        (" * ", " + "),
        (" - ", " + "),
        (" > ", " >= "),
        (" < ", " <= "),
        (" && ", " || "),
        (" += ", " -= "),
        ("1", "8"),
        (" 2", " 8"),
        ("3)", "8)"),
        ("4", "8"),
        ("5", "8"),
        ("7", "8"),
        ("9", "8"),
        (" 0", " 8"),
        ("\"size", "\"other"),
        ("'total", "'other"),
        ("(n)", "(other)"),
        ("(a)", "(other)"),
        ("(n, k)", "(k, n)"),
        ("(a, b)", "(b, a)"),
        ("(id)", "(other)"),
    ];
    let mut count = 0;
    for (name, old, new) in PURE {
        for (at, from, to) in
            CHANGES.iter().flat_map(|(from, to)| new.match_indices(from).map(move |own| (own.0, from, to)))
        {
            let planted = format!("{}{to}{}", &new[..at], &new[at + from.len()..]);
            assert_ne!(left(name, old, &planted), NONE, "{planted}");
            assert_ne!(left(name, &planted, old), NONE, "back from {planted}");
            count += 1;
        }
    }
    assert!(count > 60, "{count}");
}

#[test]
fn only_the_change_is_left_beside_a_refactoring() {
    let (name, old, new) = PURE[0];
    assert_eq!(left(name, old, &new.replace("- 3", "- 8")), ["8"]);
    let (name, old, new) = PURE[1];
    assert_eq!(left(name, old, &new.replace("close();", "close(); flush();")), ["flush();"]);
}

#[test]
fn what_only_looks_like_a_refactoring_stays_visible() {
    #[rustfmt::skip]
    let all = [
        // The value is worked out at another time, or another number of times.
        ("void f() { add(); show(this.count + 1); }", "void f() { int c = this.count + 1; add(); show(c); }"),
        ("void f() { show(it.next(), it.next()); }", "void f() { T c = it.next(); show(c, c); }"),
        ("void f(T a) { show(a != null && a.b.c > 0); }", "void f(T a) { int c = a.b.c; show(a != null && c > 0); }"),
        ("void f() { while (go()) { show(pick(1, 2)); } }", "void f() { int c = pick(1, 2); while (go()) { show(c); } }"),
        ("void f() { show(first(1), second(2)); }", "void f() { int b = second(2); int a = first(1); show(a, b); }"),
        ("void f(int n) { n++; show(n * 2 + 1); }", "void f(int n) { int c = n * 2 + 1; n++; show(c); }"),
        // The method does not do what its code did in place.
        ("void f(int n) { if (n > 0) return; log(n, 1); close(); }", "void f(int n) { g(n); close(); } void g(int n) { if (n > 0) return; log(n, 1); }"),
        ("void f(int n) { n = n * 2; log(n, 1); close(n); }", "void f(int n) { g(n); close(n); } void g(int n) { n = n * 2; log(n, 1); }"),
        ("void f() { open(1); log(2, 3); close(); }", "void f() { g(); close(); } synchronized void g() { open(1); log(2, 3); }"),
        ("void f() { open(1); log(2, 3); close(); }", "void f() { close(); g(); } void g() { open(1); log(2, 3); }"),
        ("void f() { open(1); log(2, 3); close(); }", "void f() { g(); close(); } void g() { log(2, 3); open(1); }"),
        ("void f() { open(1); log(2, 3); log(2, 3); }", "void f() { g(); } void g() { open(1); log(2, 3); }"),
        ("void f() { open(1); log(2, 3); }", "void f() { g(); g(); } void g() { open(1); log(2, 3); }"),
        // A use keeps the old name, or takes one that it had a use for.
        ("int a; void f() { int a = 1; g(a); h(a); k(a); }", "int a; void f() { int b = 1; g(b); h(b); k(a); }"),
        ("int low() { return pick(1) + 2; } int f(L l) { return l.low() + l.least(); }", "int least() { return pick(1) + 2; } int f(L l) { return l.least() + l.least(); }"),
        // Brackets that mean something.
        ("void f(int a) { show(a + 1 * 2); }", "void f(int a) { show((a + 1) * 2); }"),
        ("void f(int a) { if (a > 0) go(); stop(); }", "void f(int a) { if (a > 0) { go(); stop(); } }"),
        ("int a = next(); int b = next(1);", "int b = next(1); int a = next();"),
        ("void f() { go(); }", "@Cached void f() { go(); }"),
    ];
    for (old, new) in all {
        assert_ne!(left("A.java", old, new), NONE, "{new}");
        assert_ne!(left("A.java", new, old), NONE, "back from {new}");
    }
    assert_ne!(left("a.js", "function f(a) { return { a }; }", "function f(b) { return { b }; }"), NONE);
}

#[test]
fn a_move_explains_its_imports_and_its_qualifiers() {
    let weigh = "static int weigh(List<Item> all) { return all.size() * 2 + tare(all); }";
    let user = |from: &str, home: &str| {
        format!("package c; import {from}.{home}; class C {{ int f() {{ return {home}.weigh(null); }} }}")
    };
    let home = |package: &str, name: &str, import: &str, member: &str| {
        format!("package {package}; {import} class {name} {{ int own{name}; {member} }}")
    };
    let list = "import java.util.List;";
    let old = [home("a", "A", list, weigh), home("b", "B", "", ""), user("a", "A")];
    let moved = |list, user: String| [home("a", "A", "", ""), home("b", "B", list, weigh), user];
    let left = |new: [String; 3]| {
        let [old, new] =
            [&old, &new].map(|texts| [("a/A.java", &*texts[0]), ("b/B.java", &*texts[1]), ("c/C.java", &*texts[2])]);
        left_between(&old, &new)
    };
    assert_eq!(left(moved(list, user("b", "B"))), NONE);
    assert_ne!(left(moved("import java.awt.List;", user("b", "B"))), NONE);
    assert_ne!(left(moved(list, user("d", "D"))), NONE);

    let function = "import os\ndef find(name):\n    return os.path.join('lib', name) + '.py'\n";
    let user = |module| format!("from {module} import find\ndef main():\n    print(find('a'))\n");
    let old = [("a.py", &*format!("{function}def rest():\n    return 1\n")), ("main.py", &user("a"))];
    let new =
        |user| left_between(&old, &[("a.py", "def rest():\n    return 1\n"), ("b.py", function), ("main.py", user)]);
    let (right, wrong) = (user("b"), user("c"));
    assert_eq!(new(&right), NONE);
    assert_eq!(new(&wrong), ["c"]);
}

#[test]
fn a_class_takes_its_file_and_its_package_line_along() {
    let class = |package: &str, name: &str| {
        format!("package {package}; class {name} {{ {name}() {{}} int f() {{ return g(1) + 2; }} }}")
    };
    let user = |package: &str, name: &str| {
        format!("package u; import {package}.{name}; class U {{ {name} own = new {name}(); }}")
    };
    let old = [("a/A.java", &*class("a", "A")), ("u/U.java", &user("a", "A"))];
    assert_eq!(left_between(&old, &[("b/A.java", &class("b", "A")), ("u/U.java", &user("b", "A"))]), NONE);
    assert_eq!(left_between(&old, &[("a/B.java", &class("a", "B")), ("u/U.java", &user("a", "B"))]), NONE);
}

#[test]
fn a_superclass_explains_each_copy_that_it_took() {
    let class = |name: &str, above: &str, member: &str| {
        format!("class {name} {above} {{ {member} void own{name}() {{ print(1); }} }}")
    };
    let member = "int id; int id() { return id + 1; }";
    let base = format!("class S {{ {member} }}");
    let new = [("B.java", &*class("B", "extends S", "")), ("C.java", &class("C", "extends S", "")), ("S.java", &base)];
    assert_eq!(left_between(&[("B.java", &class("B", "", member)), ("C.java", &class("C", "", member))], &new), NONE);
    let other = member.replace("+ 1", "+ 2");
    assert_ne!(left_between(&[("B.java", &class("B", "", member)), ("C.java", &class("C", "", &other))], &new), NONE);
}

#[test]
fn what_a_variable_or_a_parameter_does_to_a_value_stays_visible() {
    #[rustfmt::skip]
    let all = [
        // It converts.
        ("A.java", "long f(int days) { return days * 86400000; }", "static final long DAY = 86400000; long f(int days) { return days * DAY; }"),
        ("A.java", "double f(int a, int b) { return a / b; }", "double f(int a, int b) { double x = a; return x / b; }"),
        ("A.java", "void f(L l, int i) { l.remove(i + 1); }", "void f(L l, int i) { Integer k = i + 1; l.remove(k); }"),
        ("A.java", "void f(int a, int b) { log(a); out(a / b); z(); }", "void f(int a, int b) { g(a, b); z(); } void g(double a, int b) { log(a); out(a / b); }"),
        ("A.java", "void f(int a) { out(a * 2 + rest(a), 1); }", "void f(int a) { out(g(a), 1); } double g(int a) { return a * 2 + rest(a); }"),
        ("a.c", "int f(int a) { return a + 1; }", "int f(int a) { unsigned char b = a + 1; return b; }"),
        ("a.go", "func f(c C) C {\n\treturn with(c, \"id\", 1)\n}", "func f(c C) C {\n\tvar k Key = \"id\"\n\treturn with(c, k, 1)\n}"),
        // It copies.
        ("a.go", "func (s *S) f() {\n\ts.a = 1\n\ts.b = 2\n\tz()\n}", "func (s *S) f() {\n\ts.g()\n\tz()\n}\nfunc (s S) g() {\n\ts.a = 1\n\ts.b = 2\n}"),
        ("a.cpp", "void f(V& v) { v.items.push_back(1); }", "void f(V& v) { auto i = v.items; i.push_back(1); }"),
        ("a.py", "def f(a):\n  n = 0\n  print(a)\n  n = a + 1\n  return n", "def f(a):\n  n = 0\n  g(a)\n  return n\ndef g(a):\n  print(a)\n  n = a + 1"),
        // It keeps a value alive, or only a part of it.
        ("a.rs", "fn f(m: &M) { m.lock().push(1); work(); }", "fn f(m: &M) { let g = m.lock(); g.push(1); work(); }"),
        ("a.rs", "fn f(m: &M) { log(1); let _g = m.hold(); work(); }", "fn f(m: &M) { h(m); work(); } fn h(m: &M) { log(1); let _g = m.hold(); }"),
        ("a.js", "function f(a) { log(1); a.run(1); }", "function f(a) { log(1); const r = a.run; r(1); }"),
        ("a.js", "function f(a) { return /a/g.test(a); }", "const R = /a/g; function f(a) { return R.test(a); }"),
        ("a.lua", "function f(s)\n  return s:gsub('a', 'b')\nend", "function f(s)\n  local r = s:gsub('a', 'b')\n  return r\nend"),
    ];
    assert_visible(&all);
    let long = "long f(long a, int b) { return cap(a * b + 1); }";
    assert_eq!(left("A.java", long, "long f(long a, int b) { long all = a * b + 1; return cap(all); }"), NONE);
}

fn assert_visible(all: &[(&str, &str, &str)]) {
    let is_hidden =
        |(name, old, new): &&(&str, &str, &str)| left(name, old, new).is_empty() || left(name, new, old).is_empty();
    assert_eq!(Vec::from_iter(all.iter().filter(is_hidden).map(|one| one.2)), NONE);
}

#[test]
fn a_rename_does_not_explain_what_others_have_or_call_by_that_name() {
    #[rustfmt::skip]
    assert_visible(&[
        ("A.java", "int min(int a, int b) { log(a); return Math.min(a, b); }", "int max(int a, int b) { log(a); return Math.max(a, b); }"),
        ("a.py", "import json\ndef load(a):\n  log(a)\n  return a + 1\ndef f(a):\n  return json.load(a)", "import json\ndef loads(a):\n  log(a)\n  return a + 1\ndef f(a):\n  return json.loads(a)"),
        ("a.js", "class Q { pop() { log(1); return this.items.pop(); } }", "class Q { shift() { log(1); return this.items.shift(); } }"),
        ("a.go", "func init() {\n\tload(1)\n\tstart(2)\n}", "func setup() {\n\tload(1)\n\tstart(2)\n}"),
        ("a.py", "class A:\n  def __len__(self):\n    return len(self.all) + 1", "class A:\n  def size(self):\n    return len(self.all) + 1"),
        ("a.py", "class A(Thread):\n  def run(self):\n    print(self.n + 1)", "class A(Thread):\n  def work(self):\n    print(self.n + 1)"),
    ]);
    let version = |name| format!("int {name}() {{ return pick(1) + 2; }} int f(A other) {{ return other.{name}(); }}");
    assert_eq!(left("A.java", &version("low"), &version("least")), NONE);
}

#[test]
fn what_only_looks_like_formatting_stays_visible() {
    assert_visible(&[
        ("a.js", "import { x } from 'm'; x();", "import x from 'm'; x();"),
        ("a.js", "function f(a) { return (a?.b).c; }", "function f(a) { return a?.b.c; }"),
        ("a.lua", "function f(s)\n  return (g(s))\nend", "function f(s)\n  return g(s)\nend"),
        ("a.rs", "#[cfg(unix)]\nuse a::x;\nuse b::y;", "#[cfg(unix)]\nuse b::y;\nuse a::x;"),
    ]);
    assert_eq!(left("a.js", "export function f() { go(); }", "function f() { go(); }"), ["export"]);
}

#[test]
fn a_moved_function_must_keep_the_sources_of_its_names() {
    let (function, rest) = ("def parse(x):\n    log(x)\n    return loads(x)\n", "def z():\n    return 2\n");
    let left = |source: &str| {
        let old = [("a.py", &*format!("from json import loads\n{function}{rest}")), ("b.py", rest)];
        left_between(&old, &[("a.py", rest), ("b.py", &format!("from {source} import loads\n{rest}{function}"))])
    };
    assert_eq!(left("json"), NONE);
    assert_ne!(left("pickle"), NONE);
}

#[test]
fn a_package_of_the_same_name_from_another_host_stays_visible() {
    let function = "func Weigh(n int) int {\n\tif n > 0 {\n\t\treturn n * 2\n\t}\n\treturn tare(n)\n}\n";
    let left = |host: &str| {
        let main = |import: &str, rest: &str, call: &str| {
            format!(
                "package a\nimport (\n\t\"x.org/shop/log\"\n{import})\n{rest}func f() {{\n\tlog.Put({call}(1))\n}}\n"
            )
        };
        let scale = |rest: &str| format!("package scale\nfunc g() {{}}\n{rest}");
        left_between(
            &[("a.go", &main("", function, "Weigh")), ("scale/b.go", &scale(""))],
            &[
                ("a.go", &main(&format!("\t\"{host}/shop/scale\"\n"), "", "scale.Weigh")),
                ("scale/b.go", &scale(function)),
            ],
        )
    };
    assert_eq!(left("x.org"), NONE);
    assert_eq!(left("y.org"), ["\"y.org/shop/scale\""]);
}

#[test]
fn a_rename_is_not_hidden_if_a_string_still_names_the_variable() {
    let version = |name: &str| format!("<?php function f() {{ ${name} = g(1, 2); return compact('n'); }}");
    assert_eq!(left("a.php", &version("n"), &version("m")), ["$m"]);
}
