//! Changes that do not overlap, and still must not go together; and repeats that may.

use treering_patch::{MergeOptions, merge};
use treering_syntax::Language;

use crate::cases::{assert_merges, patched, versions};

#[test]
fn a_name_keeps_its_meaning() {
    assert_merges(
        false,
        &[
            ("a.java", "class A {\nint n;\nint f(int «n¦m¦n») {\ng(«n¦m¦n»);\nh();\nreturn «0¦0¦n»;\n}\n}\n"),
            ("a.java", "class A {\nint n;\nvoid f() {\n«¦int n = 1;\n¦»g();\nh();\n«¦¦k(n);\n»}\n}\n"),
            ("a.java", "class A {\nvoid f() {\nfor (B «b¦c¦b» : all) {\ng();\nh();\n«¦¦k(b);\n»}\n}\n}\n"),
            ("a.js", "function f(all) {\n  for (const «x¦y¦x» of all) {\n    g();\n    h(«¦¦`${x}`»);\n  }\n}\n"),
            ("a.js", "function f() {\n  let x = 1;\n  {\n«¦    let x = 2;\n¦»    g();\n    h(«¦¦x»);\n  }\n}\n"),
            ("a.py", "class A:\n    def «size¦count¦size»(self):\n        pass\n\n\ndef f(a):\n    g(«¦¦a.size()»)\n"),
            ("a.py", "«import os\n¦¦import os\n»import re\n\n\ndef f():\n    g(«¦¦os.sep»)\n"),
            ("a.rs", "fn f() {\n    let «a¦b¦a» = 1;\n    g();\n    println!(\"«x¦x¦{a}»\");\n}\n"),
            ("a.go", "package p\n\nfunc f() {\n\t«a¦b¦a» := 1\n\tg()\n\th(«¦¦a»)\n}\n"),
            ("a.c", "int «limit¦most¦limit»;\nint other;\n#define OVER(a) (a > «1¦1¦limit»)\n"),
            ("a.lua", "local function f()\n  local «a¦b¦a» = 1\n  g()\n  h(«¦¦a»)\nend\n"),
            ("a.py", "def f(a«¦, b¦»):\n    pass\n\n\ndef g():\n    «pass¦pass¦f(1)»\n"),
            ("a.c", "void f(«int a, int b¦int b, int a¦int a, int b») {}\n\nvoid g(void) {«¦¦ f(1, 2); »}\n"),
            ("a.py", "«a = 1\n¦¦a = 1\n»b = 2\nc = 3\n«¦¦d = a\n»e = 4\nf = 5\n«¦a = 1\n¦»"),
        ],
    );
    assert_merges(
        true,
        &[
            ("a.java", "import p.«A;\nimport p.B¦*¦A;\nimport p.B»;\n\nclass C {\nA a;\n«¦¦B b;\n»}\n"),
            ("a.py", "def f(a«¦, b=1¦»):\n    pass\n\n\ndef g():\n    «pass¦pass¦f(1)»\n"),
            (
                "a.py",
                "def f():\n«¦    for i in a:\n        g(i)\n¦»    h()\n    k()\n«¦¦    for i in b:\n        m(i)\n»",
            ),
            ("a.java", "class A {\nint f(int «n¦m¦n») {\nreturn g(«n¦m¦n», «1¦1¦2»);\n}\n}\n"),
        ],
    );
}

#[test]
fn a_place_keeps_its_meaning() {
    assert_merges(
        false,
        &[
            ("a.java", "enum E {\nA,\n«¦B,\n¦C,\n»;\nint n() { return ordinal(); }\n}\n"),
            ("a.c", "enum e { «¦Z, ¦»A, «¦¦B, »};\n"),
            ("a.c", "enum e {\nA,\n«¦B,\n¦C = 1,\n»};\n"),
            ("a.ts", "enum E {\n  A = 1,\n«¦  B = 2,\n¦  C = 2,\n»}\n"),
            ("a.go", "package p\n\nconst (\n\tA = iota\n«¦\tB\n¦\tC\n»)\n"),
            ("a.rs", "enum E {\n    A,\n«¦    B,\n¦    C,\n»}\nconst N: u8 = E::A as u8;\n"),
            ("a.c", "struct s {\nint a;\n«¦int b;\n¦int c;\n»};\n"),
            ("a.py", "class P(NamedTuple):\n    a: int\n«¦    b: int\n¦    c: int\n»"),
            (
                "a.java",
                "class A {\nstatic final int A = 1;\nstatic final int B = 2;\n«¦static final int C = 3;\n¦static final int D = 3;\n»}\n",
            ),
            (
                "a.js",
                "switch (a) {\ncase 1:\n  f();\n«  break;\n¦¦  break;\ncase 3:\n  h();\n  break;\n»case 2:\n  g();\n}\n",
            ),
            ("a.cpp", "class A {\npublic:\n  void f();\n«¦private:\n¦»  void g();\n  void h();\n«¦¦  void k();\n»};\n"),
            ("a.c", "«¦#ifdef X\n¦»void f(void) {}\n«¦#endif\n¦void g(void) {}\n»"),
            ("a.py", "def f():\n«¦    g()\n¦    \"Does it.\"\n»    h()\n"),
            ("a.rs", "use a::A;\n«¦#[cfg(unix)]\nuse b::B;\n¦use b::B;\n»"),
        ],
    );
    assert_merges(
        true,
        &[
            ("a.ts", "enum E {\n  A = 1,\n«¦  B = 2,\n¦  C = 3,\n»}\n"),
            ("a.rs", "struct S {\n    a: u8,\n«¦    b: u8,\n¦    c: u8,\n»}\n"),
            ("a.cpp", "class A {\npublic:\n«¦  void f();\n¦  void g();\n»};\n"),
        ],
    );
}

#[test]
fn what_must_come_first_does_in_either_order() {
    let [base, ours, theirs] = versions("«¦import os\n¦from __future__ import annotations\n»import re\n");
    let options = MergeOptions { language: Language::named("python"), ..MergeOptions::default() };
    for [a, b] in [[&ours, &theirs], [&theirs, &ours]] {
        let merged = merge(base.as_bytes(), a.as_bytes(), b.as_bytes(), &options).unwrap();
        assert_eq!(merged.bytes, b"from __future__ import annotations\nimport os\nimport re\n");
    }
}

#[test]
fn two_answers_to_one_problem_conflict() {
    assert_merges(
        false,
        &[
            ("a.js", "ok = i «<¦<=¦<» n«¦¦ + 1»;\n"),
            ("a.c", "int f(int a) { return «a¦a¦(a + 1)» * «2¦3¦2»; }\n"),
            ("a.go", "package p\n\nfunc f() {\n«\ta()\n¦¦\ta()\n»«\tb()\n¦\tb()\n¦»\tc()\n}\n"),
            ("a.lua", "a()\n«¦close(f)\n¦»b()\nc()\n«¦¦close(f)\n»d()\n"),
            ("a.rs", "fn f() { g(«¦0, ¦»a«¦¦, 1»); }\n"),
        ],
    );
    assert_merges(true, &[("a.js", "ok = «a¦b¦a» && «c¦c¦d»;\n"), ("a.py", "g(«¦0, ¦»a«¦¦, k=1»)\n")]);
}

#[test]
fn an_edit_follows_no_copy() {
    let call = |edit| format!("send(user.name, {edit}, retries + 1);");
    let (old, new) = (call("plain"), call("safe"));
    assert_merges(
        false,
        &[
            ("a.js", &format!("function f() {{\n  «{old}¦if (a) {{ {old} }} else {{ log(); {old} }}¦{new}»\n}}\n")),
            (
                "a.js",
                &format!(
                    "«¦function both() {{\n  {old}\n}}\n¦»function f() {{\n  «{old}¦both();¦{new}»\n}}\nfunction g() {{\n  «{old}¦both();¦{old}»\n}}\n"
                ),
            ),
        ],
    );
    assert_merges(true, &[("a.js", &format!("function f() {{\n  «{old}¦if (a) {{ {old} }}¦{new}»\n}}\n"))]);
}

#[test]
fn legal_repeats_merge() {
    let apart =
        |head: &str, ours: &str, middle: &str, theirs: &str| format!("{head}«¦{ours}\n¦»{middle}\n\n\n«¦¦{theirs}\n»");
    let cases = [
        ("a.rs", "", "impl A { fn f() {} }", "struct A;", "impl A { fn g() {} }", true),
        ("a.rs", "", "impl A { fn f() {} }", "struct A;", "impl A { fn f() { g() } }", false),
        ("a.rs", "", "impl From<u8> for A {}", "struct A;", "impl From<i8> for A {}", true),
        ("a.rs", "", "impl Drop for A { fn drop() {} }", "struct A;", "impl Drop for A { fn drop() { g() } }", false),
        ("a.rs", "", "#[cfg(unix)]\nfn f() {}", "struct A;", "#[cfg(windows)]\nfn f() { g() }", true),
        (
            "a.go",
            "package p\n",
            "var _ A = B{}\nfunc init() { a() }",
            "type A int",
            "var _ A = C{}\nfunc init() { b() }",
            true,
        ),
        (
            "a.ts",
            "",
            "interface A { a: 1 }\nnamespace N { let a }",
            "let x;",
            "interface A { b: 1 }\nnamespace N { let b }",
            true,
        ),
        ("a.cpp", "", "namespace n { int a; }", "int x;", "namespace n { int b; }", true),
        ("a.c", "", "int f(int a);", "int x;", "int f(int a) { return a; }", true),
        ("a.js", "", "it('works', () => { a(); });", "let x;", "it('works', () => { b(); });", true),
        ("a.py", "", "import os.path", "x = 1", "import os.errno", true),
        (
            "a.py",
            "class A:\n",
            "    @property\n    def a(self): pass",
            "    x = 1",
            "    @a.setter\n    def a(self, v): pass",
            true,
        ),
    ];
    for (path, head, ours, middle, theirs, clean) in cases {
        assert_merges(clean, &[(path, &apart(head, ours, middle, theirs))]);
    }
    assert_merges(true, &[("a.js", "class A {\n«¦  get a() { return 1; }\n¦  set a(v) {}\n»}\n")]);
}

#[test]
fn a_patch_needs_evidence_of_its_place_and_keeps_meanings() {
    for (path, case) in [
        ("a.js", "if («owner¦owner¦guest») {\n  note();\n«¦  allow();\n¦»}\n"),
        ("a.go", "package p\n\nfunc f() {\n\t«open¦open¦close»()\n«¦\twrite()\n¦»}\n"),
        ("a.py", "def f():\n    pass\n«¦¦@cached\n»«def g():\n    pass\n¦¦def g():\n    pass\n»def h():\n    pass\n"),
        ("a.java", "class A {\n«¦¦  /** Old. */\n»«  int a;\n¦¦  int a;\n»  int b;\n}\n"),
        ("a.py", "«import os\n¦¦import os\n»x = 1\n«¦¦y = os.sep\n»"),
        ("a.java", "class A {\n  int n;\n  void f(int «n¦n¦m») {\n    g();\n«¦    h(n);\n¦»  }\n}\n"),
        ("a.js", "let n;\nfunction f() {\n«¦  let n = 1;\n¦»  g();\n«¦¦  h(n);\n»}\n"),
    ] {
        assert_eq!(patched(path, case), None, "{case}");
    }
    assert_eq!(patched("a.rs", "«¦¦fn z() {}\n»«¦#[test]\n¦»fn a() {}\n").unwrap(), "fn z() {}\n#[test]\nfn a() {}\n");
    assert_eq!(patched("a.py", "«¦¦z()\n»«¦# Why.\n¦»a()\n").unwrap(), "z()\n# Why.\na()\n");
    let on_purpose =
        "class A {\n«¦  int n;\n¦»  void f() {\n«    int n = 1;\n¦¦    int n = 1;\n»    g(n);\n«¦¦    h();\n»  }\n}\n";
    assert!(patched("a.java", on_purpose).unwrap().contains("int n;\n  void f() {\n    g(n);\n    h();"));
}
