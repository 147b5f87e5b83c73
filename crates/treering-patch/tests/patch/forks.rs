//! Patches on a file that has gone its own way. The patch is from the base to our side, and the file is theirs.

use crate::cases::{patched, versions};

#[track_caller]
fn assert_refused(cases: &[(&str, &str)]) {
    let wrong = Vec::from_iter(cases.iter().filter_map(|(path, case)| Some((case, patched(path, case)?))));
    assert!(wrong.is_empty(), "{wrong:#?}");
}

/// The result has each part as the side that changed it has it.
#[track_caller]
fn assert_applied(cases: &[(&str, &str)]) {
    for (path, case) in cases {
        let both = case.split(['«', '»']).enumerate().map(|(at, part)| {
            let [base, ours, theirs] = versions(&if at % 2 == 0 { part.into() } else { format!("«{part}»") });
            if ours == base { theirs } else { ours }
        });
        assert_eq!(patched(path, case), Some(both.collect()), "{case}");
    }
}

#[test]
#[rustfmt::skip]
fn a_patch_stays_in_its_branch() {
    assert_refused(&[
        ("a.js", "if (a) {\n  log();\n«¦  grant();\n¦»  «yes¦yes¦no»();\n} else {\n  log();\n  «no¦no¦yes»();\n}\n"),
        ("a.java", "class A {\nvoid f() {\nif (a) {\np();\n} else if («¦¦!»b) {\nlog();\n«¦grant();\n¦»} else {\nlog();\n}\n}\n}\n"),
        ("a.py", "if a:\n    p()\nelif «¦¦not »b:\n    log()\n«¦    grant()\n¦»else:\n    log()\n"),
        ("a.py", "if a:\n    p()\nelif «¦¦not »b:\n    log()\nelse:\n    log()\n«¦    deny()\n¦»"),
        ("a.js", "if (account.settings.permissions.of(request.user.identity).level.name «===¦===¦!==» admin) {\n  log();\n«¦  grant();\n¦»}\n"),
        ("a.js", "if («¦¦!»a.b«¦ && c¦») {\n  log();\n«¦  grant();\n¦»} else {\n  log();\n}\n"),
        ("a.py", "if u.«admin¦admin¦banned»:\n    «ask¦grant¦ask»(u)\n"),
        ("a.py", "for u in «admins¦admins¦banned»:\n    log(u)\n«¦    grant(u)\n¦»"),
        ("a.js", "if (a«¦¦ || b») {\n  log();\n«¦  grant();\n¦»}\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_patch_is_no_second_answer() {
    assert_refused(&[
        ("a.js", "ok = i «<¦<=¦<» a.length«¦¦ + 1»;\n"),
        ("a.py", "x = «read(a)¦escape(read(a))¦quote(read(a))»\n"),
        ("a.js", "if («a.ok(x)¦!a.ok(x)¦a.bad(x)») {\n  «go(1)¦stop(2)¦go(1)»;\n} else {\n  «stop(2)¦go(1)¦stop(2)»;\n}\n"),
        ("a.ts", "enum E {\n«¦¦  Z = 2,\n»  Y = 0,\n  A = 1,\n«¦  B = 2,\n¦»}\n"),
        ("a.c", "enum e {\n«¦¦Z,\n»Y,\nA,\n«¦B,\n¦»C\n};\n"),
        ("a.py", "class P(NamedTuple):\n    a: int\n«¦    b: int\n¦»    c: int\n«¦¦    d: int\n»"),
        ("a.py", "g(«¦0, ¦»a.b«¦¦, 1»)\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn what_a_patch_writes_means_what_it_meant() {
    assert_refused(&[
        ("a.py", "def f(a«¦¦, b»):\n    pass\ndef g():\n    h()\n«¦    f(1)\n¦»"),
        ("a.py", "def f(«a, b¦a, b¦b, a»):\n    pass\ndef g():\n    h()\n«¦    f(1, 2)\n¦»"),
        ("a.go", "package p\n\nfunc f() {\n\tn := 1\n\tif a {\n«¦¦\t\tn := 2\n»\t\tg()\n«¦\t\th(n)\n¦»\t}\n}\n"),
        ("a.go", "package p\n\nfunc f() {\n\tn := 1\n\tif a {\n«¦\t\tn := 2\n¦»\t\tg()\n«¦¦\t\th(n)\n»\t}\n}\n"),
        ("a.rs", "fn f() {\n    let n = 1;\n«¦¦    let n = other();\n»    g();\n«¦    h(n);\n¦»}\n"),
        ("a.rs", "fn f() {\n    let n = 1;\n«¦    let n = other();\n¦»    g();\n«¦¦    h(n);\n»}\n"),
        ("a.js", "function f() {\n  «let¦let¦const» n = 1;\n  g(n);\n«¦  n = 2;\n¦»}\n"),
        ("a.js", "«async ¦async ¦»function f() {\n  g();\n«¦  await h();\n¦»}\n"),
        ("a.java", "class A {\nint n;\n«¦¦static »void f() {\ng();\n«¦h(n);\n¦»}\n}\n"),
        ("a.js", "function f() {\n  «a(b.c, d.e);¦later(function () { a(b.c, d.e); });¦a(b.c, this.e);»\n}\n"),
        ("a.py", "n = 0\ndef f():\n«    global n\n¦    global n\n¦»    g()\n«¦    n = 1\n¦»"),
        ("a.js", "switch (a) {\n«¦¦case 3: q(); break;\n»case 1: g(); break;\ncase 2: h(); break;\n«¦case 3: p(); break;\n¦»}\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_patch_applies_once() {
    assert_applied(&[
        ("a.js", "function f() {\n  «¦if (a) ¦»go(1);\n}\n«¦¦z();\n»"),
        ("a.js", "function f() {\n  «¦if (a) ¦»go(1);\n«¦¦  go(2);\n»}\n"),
        ("a.js", "function f() {\n  «go¦run¦go»(a.b);\n«¦¦  go(c.d);\n»}\n"),
        ("a.js", "function f() {\n  «go¦run¦go»(a, b);\n«¦¦  go(a, b, c);\n»}\n"),
        ("a.js", "function f() {\n  «¦if (a) ¦»if (b) go(1);\n}\n«¦¦z();\n»"),
        ("a.js", "function f() {\n  «¦if (a) ¦»if (a) go(1);\n}\n«¦¦z();\n»"),
        ("a.js", "function f() {\n  «¦if (a) ¦»go(1);\n  go(1);\n}\n«¦¦z();\n»"),
        ("a.js", "function f() {\n  go(1);\n  «¦if (a) ¦»go(1);\n}\n«¦¦z();\n»"),
        ("a.js", "function f() {\n  «¦if (a) ¦»{ go(1); }\n}\n«¦¦z();\n»"),
        ("a.java", "class A {\nvoid f() {\n«¦if (a) ¦»go(«1¦1¦2»);\n}\n}\n"),
        ("a.java", "class A {\nvoid f() {\n«¦if (a.b()) ¦»if (b.c()) go(«1¦1¦2»);\n}\n}\n"),
        ("a.java", "class A {\nvoid f() {\nswitch (a) {\ncase «1¦2¦1»: g(); break;\ncase «2¦1¦2»: h(); break;\n}\n}\n«¦¦int z;\n»}\n"),
        ("a.js", "switch (a) {\ncase «1¦2¦1»: g(a, b); break;\ncase «2¦1¦2»: h(c, d); break;\n}\n«¦¦z();\n»"),
        ("a.c", "void f(void) {\nswitch (a) {\ncase «A¦B¦A»:\n  g(a, «b¦b¦z»);\n  break;\ncase «B¦A¦B»:\n  h(c, d);\n  break;\n}\n}\n"),
        ("a.rs", "fn f() {\n    match a {\n        «A¦B¦A» => g(1),\n        «B¦A¦B» => h(2),\n    }\n}\n«¦¦fn z() {}\n»"),
        ("a.go", "package p\n\nfunc f() {\n\tswitch a {\n\tcase «1¦2¦1»:\n\t\tg(a)\n\tcase «2¦1¦2»:\n\t\th(b)\n\t}\n«¦¦\tz()\n»}\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_patch_goes_on_beside_new_entries_and_twins_and_under_a_longer_head() {
    assert_applied(&[
        ("a.js", "const x = {\n«¦¦  z: 0,\n»  a: 1,\n  b: «2¦3¦2»,\n};\n"),
        ("a.py", "x = {\n«¦¦    'z': 0,\n»    'a': 1,\n    'b': 2,\n«¦    'c': 3,\n¦»}\n"),
        ("a.py", "from m import «¦¦a, »b, c«¦, d¦»\n"),
        ("a.lua", "local function f()\n  run({ «¦¦z = 0, »a = 1, b = «2¦3¦2» })\nend\n"),
        ("a.rs", "struct S {\n    a: u8,\n«¦    b: u8,\n¦»    c: u8,\n«¦¦    d: u8,\n»}\n"),
        ("a.java", "enum E {\n«¦¦Z(0),\n»A(1),\nB(«2¦3¦2»);\n}\n"),
        ("a.ts", "enum E {\n  A = 1,\n  B = «2¦5¦2»«¦¦,\n  C = 3»\n}\n"),
        ("a.rs", "«¦¦impl A {\n    fn z() {}\n}\n»impl A {\n    fn f() {\n        g(«1¦2¦1»);\n    }\n}\n"),
        ("a.js", "class A {\n  get a() {\n    return «1¦2¦1»;\n  }\n«¦¦  set a(v) {\n    g(v);\n  }\n»}\n"),
        ("a.go", "package p\n\nfunc init() {\n\ta()\n«¦\tb()\n¦»}\n«¦¦\nfunc init() {\n\tz()\n}\n»"),
        ("a.java", "class A {\nvoid f(int a) {\ng(«1¦2¦1»);\n}\n«¦¦void f(long a) {\ng(1);\n}\n»}\n"),
        ("a.js", "if (a«¦¦ && b») {\n  log();\n«¦  more();\n¦»}\n"),
        ("a.py", "with a() as b«¦¦, c() as d»:\n    log(«1¦2¦1»)\n"),
        ("a.js", "for (let i = 0; i < «n¦n¦m»; i++) {\n  log(i, «1¦2¦1»);\n}\n"),
        ("a.java", "class A {\nvoid f(int a«¦¦, int b») {\ng(«1¦2¦1»);\n}\n}\n"),
    ]);
    assert_refused(&[
        ("a.rs", "«¦¦#[cfg(b)]\nfn f() {\n    g(1);\n}\n»#[cfg(a)]\nfn f() {\n    g(«1¦2¦1»);\n}\n"),
    ]);
}
