//! A search finds what is there, or says why it cannot.

use crate::kit::Kit;

/// A file, a pattern, and how often it matches there.
#[rustfmt::skip]
const CASES: &[(&str, &str, &str, usize)] = &[
    ("a.py", "def f(a: list[str]) -> list[str] | None:\n    return list[str]\n", "list[str]", 3),
    ("b.py", "a: list[int] | None\nb: int | None\n", "$A | None", 2),
    ("c.py", "a = sum(b for b in c) + sum([1])\n", "sum($$$)", 2),
    ("d.py", "a = f'b {c}', f\"d\", 'e'\n", "f\"$T\"", 2),
    ("e.py", "a = f'b {c}', 'e'\n", "\"$T\"", 2),
    ("f.py", "try:\n    a()\nexcept ImportError:\n    b()\n", "except ImportError:", 1),
    ("a.go", "package a\n\nfunc f(w io.Writer) { _ = io.Writer(w) }\n", "io.Writer", 2),
    ("a.rs", "#[inline]\npub async fn f() -> u8 { 1 }\nfn g(a: u8) {}\ntrait T { fn h(); }\n", "fn $F()", 2),
    ("A.java", "class A { @B @C public static <T> P f() { } P g() { } Q h() { } }", "P $M() { $$$ }", 2),
    ("B.java", "class B { @A @Test void f() { } @A void g() { } }", "@Test void $M() { $$$ }", 1),
    ("C.java", "class C { private P a; void f() { P b; } }", "private P $F;", 1),
    ("D.java", "class D { F f = D::new; }", "$A::new", 1),
    ("g.py", "try: a()\nexcept E: b()\ntry: a()\nexcept: b()\n", "except $E:", 1),
    ("h.py", "try: a()\nexcept E: b()\ntry: a()\nexcept: b()\n", "except:", 1),
    ("b.rb", "puts a, b\nputs('c')\n", "puts $A", 1),
    ("E.java", "class E { void f() { for (final S s : a) {} } }", "for ($T $X : $Y)", 1),
    ("a.js", "g(async (x) => x)\n", "($$$) => $B", 1),
    ("b.js", "g(`a${x}`), g('b'), g(c)\n", "g(\"$T\")", 2),
    ("b.rs", "fn f() { let mut a = 1; let b = 2; }", "let $A = $B;", 2),
    ("c.rs", "#[test]\nfn f<T>() {}\nfn g() {}\n", "#[test] fn $F()", 1),
    ("b.c", "void f() { const int k = 1; }", "int $K = $V;", 1),
    ("d.ts", "class A { r: string = ''; q: string }", "$P: string", 2),
    ("a.c", "int a = sizeof(double) + sizeof(slot);\n", "sizeof($T)", 2),
    ("a.ts", "try { a() } catch (e) { b() }\ntry { a() } catch { b() }\n", "catch ($E)", 1),
    ("b.ts", "const a = [`b`, `c ${d}`, 'e']\n", "`$T`", 2),
    ("c.ts", "class A { save(a) {} }\nsave(1)\n", "save($$A)", 1),
    ("e.ts", "const { a = 1 } = b\na = 1\n", "a = 1", 2),
    ("c.c", "#if !defined(A)\n#undef B\n#endif\n", "!defined($A)", 1),
    ("d.c", "#undef B\n#undef C\n", "#undef B", 1),
    ("a.cc", "template <typename T> struct A {};\n", "typename $T", 1),
    ("a.rb", "a.save\na.save(1)\na.load\n", "$A.save($$$)", 2),
    ("a.php", "<?php $a = (string) $b;\n", "($T) $b", 1),
];

#[test]
fn a_pattern_means_its_text_wherever_that_can_stand() {
    let kit = Kit::new();
    kit.commit("start", &Vec::from_iter(CASES.iter().map(|case| (case.0, case.1))));
    kit.mine(&[]);
    let count =
        |path, pattern| kit.json(&["search", pattern, "--at", "HEAD", "--path", path]).as_array().unwrap().len();
    let found = CASES.iter().map(|&(path, _, pattern, wanted)| (pattern, count(path, pattern), wanted));
    assert_eq!(Vec::from_iter(found.filter(|case| case.1 != case.2)), []);
}

#[test]
fn an_empty_answer_explains_itself() {
    let kit = Kit::new();
    kit.commit(
        "start",
        &[("shop/a.py", "f(1)\nclass A(B):\n    def g(self): return [1]\n"), ("old.py", "g()\n"), ("a.js", "a\n")],
    );
    kit.git(&["rm", "-q", "old.py"]);
    kit.commit("remove", &[]);
    kit.mine(&[]);
    let search = |words: &[&str]| kit.attempt(&[&["search", "--at", "HEAD", "--exit-code"], words].concat());
    assert_eq!(search(&["f($A)", "--path", "a.py"]).code, 0);
    let former = search(&["f($A)", "--path", "old.py", "--lang", "python"]);
    assert_eq!(former.code, 1);
    assert_eq!(
        former.err,
        "note: only other commits of repo have the path `old.py`\nnote: the pattern was read as python (call)\n"
    );
    assert!(search(&["$A === 1"]).err.contains("the pattern is not python: `=` cannot stand here"));
    let is_called_text =
        |pattern| search(&[pattern]).err.contains("`$A` is no hole in a comment or in a part of a string");
    assert_eq!(["f('a [$A] b')", "f('$A')", "g($A)"].map(is_called_text), [true, false, false]);
}

#[test]
fn a_hole_is_tied_to_a_declaration() {
    let kit = Kit::new();
    let user = |body: &str| format!("class User {{ void f(Cart a, Bill b) {{ {body} }} }}");
    kit.commit(
        "start",
        &[
            ("Cart.java", "class Cart { void save() {} }"),
            ("Bill.java", "class Bill { void save() {} }"),
            ("User.java", &user("")),
        ],
    );
    kit.commit("cart", &[("User.java", &user("a.save();"))]);
    kit.commit("bill", &[("User.java", &user("a.save(); b.save();"))]);
    kit.mine(&[]);
    let search = |more: &[&str]| kit.json(&[&["search", "$A.$M()", "--denotes", "M=Cart.save"], more].concat());
    let (now, history) = (search(&["--at", "HEAD"]), search(&[]));
    assert_eq!((now.as_array().unwrap().len(), now[0]["text"].as_str()), (1, Some("a.save()")));
    assert_eq!((history.as_array().unwrap().len(), history[0]["subject"].as_str()), (1, Some("cart")));
    assert!(kit.fail(&["search", "$A.$M()", "--denotes", "F=Cart.save"]).contains("no hole `$F`"));
}
