//! Merges in which one side changes what the other's code means, and those that only look like it.

use crate::cases::assert_merges;

#[test]
#[rustfmt::skip]
fn a_condition_is_not_edited_while_it_is_turned_round() {
    assert_merges(false, &[
        ("a.js", "if («a.ok && b¦!(a.ok && b)¦a.ok && c») {\n  «go(1)¦stop(2)¦go(1)»;\n} else {\n  «stop(2)¦go(1)¦stop(2)»;\n}\n"),
        ("a.java", "class A {\nvoid f() {\nif (u.«isOn¦isOff¦isOn»(«a¦a¦b»)) {\n«go(1)¦stop(2)¦go(1)»;\n} else {\n«stop(2)¦go(1)¦stop(2)»;\n}\n}\n}\n"),
        ("a.py", "if «ok(a)¦not ok(a)¦ok(a) and b»:\n    «go(1)¦stop(2)¦go(1)»\nelse:\n    «stop(2)¦go(1)¦stop(2)»\n"),
        ("a.py", "if a:\n    z()\nelif b.«on¦off¦on»(«1¦1¦2»):\n    «p(1)¦q(2)¦p(1)»\nelse:\n    «q(2)¦p(1)¦q(2)»\n"),
        ("a.py", "x = «go(1)¦stop(2)¦go(1)» if «on¦off¦on»(«a¦a¦b») else «stop(2)¦go(1)¦stop(2)»\n"),
        ("a.go", "package p\n\nfunc f() {\n\tif «a == 1¦a != 1¦a == 1 && b» {\n\t\t«run(1)¦stop(2)¦run(1)»\n\t} else {\n\t\t«stop(2)¦run(1)¦stop(2)»\n\t}\n}\n"),
        ("a.rs", "fn f() {\n    if a.«is_some¦is_none¦is_some»()«¦¦ && b» {\n        «go(1)¦stop(2)¦go(1)»;\n    } else {\n        «stop(2)¦go(1)¦stop(2)»;\n    }\n}\n"),
        ("a.lua", "if «a == 1¦a ~= 1¦a == 1 or b» then\n  «go(1)¦stop(2)¦go(1)»\nelse\n  «stop(2)¦go(1)¦stop(2)»\nend\n"),
        ("a.c", "void f(void) {\n  if («a == 1¦a != 1¦a == 1 && b») {\n«    go(1);\n  }¦    return;\n  }\n  go(1);¦    go(1);\n  }»\n}\n"),
    ]);
    assert_merges(true, &[
        ("a.js", "if («a¦!a¦a») {\n  «go(1, x)¦stop(2)¦go(1, y)»;\n} else {\n  «stop(2)¦go(1, x)¦stop(2)»;\n}\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn an_expression_is_wrapped_by_one_side_only() {
    assert_merges(false, &[
        ("a.js", "send(«read(a, b)¦escape(read(a, b))¦read(a, b).trim()»);\n"),
        ("a.java", "class A {\nB f() {\nreturn «u.read(a)¦escape(u.read(a))¦u.read(a).trim()»;\n}\n}\n"),
        ("a.py", "x = «read(a, b)¦escape(read(a, b))¦quote(read(a, b))»\n"),
        ("a.py", "x = «u.name.first¦escape(u.name.first)¦u.name.first.text»\n"),
        ("a.rs", "fn f() { g(«u.read(a)¦Some(u.read(a))¦u.read(a).unwrap()»); }\n"),
    ]);
    assert_merges(true, &[
        ("a.js", "send(«u.read(a, b)¦escape(u.read(a, b))¦u.read(a, c)»);\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn an_implicit_binding_keeps_its_owner() {
    assert_merges(false, &[
        ("a.js", "class A {\n  f() {\n«¦    later(function () {\n¦»    a(1);\n    b(«2¦2¦this.n»);\n    c(3);\n«¦    });\n¦»  }\n}\n"),
        ("a.js", "function f() {\n«¦  later(function () {\n¦»  a(1);\n  b(«2¦2¦arguments»);\n  c(3);\n«¦  });\n¦»}\n"),
        ("a.js", "async function f() {\n«¦  later(() => {\n¦»  a(1);\n  «¦¦await »b(2);\n  c(3);\n«¦  });\n¦»}\n"),
        ("a.js", "function f() {\n  «for (const x of all) {¦all.forEach((x) => {¦for (const x of all) {»\n    a(x);\n«¦¦    if (x) continue;\n»    c(x);\n  «}¦});¦}»\n}\n"),
        ("a.java", "class A {\nvoid f() {\n«¦run(() -> {\n¦»a(1);\n«¦¦if (x) return;\n»c(3);\n«¦});\n¦»d();\n}\n}\n"),
        ("a.java", "class A {\nint n;\n«¦static ¦»void f() {\na(1);\nb(«2¦2¦n»);\n}\n}\n"),
        ("a.java", "class A {\n«¦static ¦»void f() {\na(1);\nb(«2¦2¦this»);\n}\n}\n"),
        ("a.ts", "class A {\n  «¦static ¦»f() {\n    a(1);\n    b(«2¦2¦this.n»);\n  }\n}\n"),
        ("a.js", "function«*¦¦*» f() {\n  a(1);\n«¦¦  yield 2;\n»}\n"),
        ("a.js", "run(«function () {¦() => {¦function () {»\n  a(1);\n  b(«2¦2¦this.n»);\n});\n"),
        ("a.py", "«async ¦¦async »def f():\n    a(1)\n    «¦¦await »b(2)\n"),
        ("a.lua", "function M«:¦.¦:»f()\n  a(1)\n  b(«2¦2¦self.n»)\nend\n"),
        ("a.rs", "impl A {\n    fn f(«&self¦¦&self») {\n        a(1);\n        b(«2¦2¦self.n»);\n    }\n}\n"),
        ("a.go", "package p\n\nfunc f() {\n«¦\tgo func() {\n¦»\ta(1)\n«¦¦\tif x {\n\t\treturn\n\t}\n»\tc(3)\n«¦\t}()\n¦»\td()\n}\n"),
    ]);
    assert_merges(true, &[
        ("a.js", "class A {\n  f() {\n«¦    later(() => {\n¦»    a(1);\n    b(«2¦2¦this.n»);\n    c(3);\n«¦    });\n¦»  }\n}\n"),
        ("a.js", "function f() {\n  «for (;;)¦while (true)¦for (;;)» {\n    a(x);\n«¦¦    if (x) break;\n»    c(x);\n  }\n}\n"),
        ("a.java", "class A {\nvoid «f¦g¦f»() {\na(1);\n«¦¦if (x) return;\n»c(3);\n}\n}\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn no_use_is_captured() {
    assert_merges(false, &[
        ("a.py", "def f(x, all):\n    return [(\n        g(«a¦x¦a»),\n        h(1),\n        k(«2¦2¦x»),\n        h(3),\n    ) for «a¦x¦a» in all]\n"),
        ("a.py", "def f(x, all):\n    return [g(«a¦x¦a», «2¦2¦x») for «a¦x¦a» in all]\n"),
        ("a.rs", "fn f(x: u8) {\n    let y = x;\n«¦    let y = y + 1;\n¦»    g();\n    h(«¦¦y»);\n}\n"),
        ("a.lua", "local x = 1\ng()\n«¦local x = 2\n¦»h()\nk(«¦¦x»)\n"),
    ]);
    assert_merges(true, &[
        ("a.lua", "«¦local x = 1\nf(x)\n¦»g()\nh()\n«¦¦local x = 2\nk(x)\n»"),
        ("a.rs", "fn f() {\n«¦    let y = 1;\n    a(y);\n¦»    g();\n    h();\n«¦¦    let y = 2;\n    b(y);\n»}\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn nothing_is_declared_twice() {
    assert_merges(false, &[
        ("a.java", "class A {\nvoid f() {\nswitch (a) {\n«¦case 3: p(); break;\n¦»case 1: g(); break;\ncase 2: h(); break;\n«¦¦case 3: q(); break;\n»}\n}\n}\n"),
        ("a.java", "class A {\nvoid f() {\nswitch (a) {\n«¦case 3, 4 -> p();\n¦»case 1 -> g();\ncase 2 -> h();\n«¦¦case 4 -> q();\n»}\n}\n}\n"),
        ("a.js", "switch (a) {\n«¦default: p(); break;\n¦»case 1: g(); break;\ncase 2: h(); break;\n«¦¦default: q();\n»}\n"),
        ("a.c", "void f(void) {\nswitch (a) {\n«¦case 3: p(); break;\n¦»case 1: g(); break;\ncase 2: h(); break;\n«¦¦case 3: q(); break;\n»}\n}\n"),
        ("a.go", "package p\n\nfunc f() {\n\tswitch a {\n«¦\tcase 3, 4:\n\t\tp()\n¦»\tcase 1:\n\t\tg()\n«¦¦\tcase 3:\n\t\tq()\n»\t}\n}\n"),
        ("a.rs", "fn f() {\n    match a {\n«¦        3 | 4 => p(),\n¦»        1 => g(),\n        2 => h(),\n«¦¦        3 => q(),\n»        _ => {}\n    }\n}\n"),
        ("a.py", "try:\n    f()\n«¦except KeyError as e:\n    p()\n¦»except OSError:\n    g()\n«¦¦except (KeyError, B):\n    q()\n»"),
        ("a.java", "class A {\nvoid f() {\ntry { g(); }\n«¦catch (B e) { p(); }\n¦»catch (C e) { h(); }\n«¦¦catch (B | D x) { q(); }\n»}\n}\n"),
        ("a.js", "x = {\n«¦  \"k\": 1,\n¦»  a: 1,\n  b: 2,\n«¦¦  k: 2,\n»};\n"),
        ("a.js", "x = {\n«¦  k() {},\n¦»  a: 1,\n  b: 2,\n«¦¦  k,\n»};\n"),
        ("a.py", "x = {\n«¦    \"k\": 1,\n¦»    'a': 1,\n    'b': 2,\n«¦¦    'k': 2,\n»}\n"),
        ("a.lua", "x = {\n«¦  [\"k\"] = 1,\n¦»  a = 1,\n  b = 2,\n«¦¦  k = 2,\n»}\n"),
        ("a.js", "class A {\n«¦  get k() { return 1; }\n¦»  a() {}\n  b() {}\n«¦¦  k() {}\n»}\n"),
        ("a.lua", "«¦function M.g() end\n¦»a()\nb()\n«¦¦function M:g() end\n»"),
        ("a.java", "class A {\n«¦void f(List<B> a) {}\n¦»int a;\nint b;\n«¦¦void f(List<C> a) {}\n»}\n"),
        ("a.java", "class A {\n«¦void f(int... a) {}\n¦»int a;\nint b;\n«¦¦void f(int[] a) {}\n»}\n"),
        ("a.java", "class A {\n«¦<T> void f(T a) {}\n¦»int a;\nint b;\n«¦¦void f(Object a) {}\n»}\n"),
        ("a.c", "enum a { A«¦, NONE¦» };\nint x;\nenum b { B«¦¦, NONE» };\n"),
        ("a.js", "«¦export default function f() {}\n¦»a();\nb();\n«¦¦export default class G {}\n»"),
        ("a.ts", "«¦export default 1;\n¦»a();\nb();\n«¦¦export default function g() {}\n»"),
        ("a.java", "class A {\n«¦private ¦»static «¦¦public »int a;\n}\n"),
        ("a.java", "class A {\n«¦private\n¦»@B\n@C\n«¦¦public\n»int a;\n}\n"),
    ]);
    assert_merges(true, &[
        ("a.rs", "fn f() {\n    match a {\n«¦        3 if b => p(),\n¦»        1 => g(),\n        2 => h(),\n«¦¦        3 => q(),\n»        _ => {}\n    }\n}\n"),
        ("a.py", "x = {\n«¦    \"k\": 1,\n¦»    'a': 1,\n    'b': 2,\n«¦¦    k: 2,\n»}\n"),
        ("a.lua", "x = {\n«¦  [k] = 1,\n  n,\n¦»  a = 1,\n  b = 2,\n«¦¦  k = 2,\n  n,\n»}\n"),
        ("a.js", "class A {\n«¦  static k() {}\n¦»  a() {}\n  b() {}\n«¦¦  k() {}\n»}\n"),
        ("a.cpp", "enum class a { A«¦, NONE¦» };\nint x;\nenum class b { B«¦¦, NONE» };\n"),
        ("a.java", "class A {\n«¦void f(List<B> a) {}\n¦»int a;\nint b;\n«¦¦void f(Set<B> a) {}\n»}\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn every_sort_of_use_counts() {
    assert_merges(false, &[
        ("a.java", "class A {\nvoid «f¦g¦f»() {}\n\nvoid h() {\nrun(«¦¦this::f»);\n}\n}\n"),
        ("a.java", "class A<«T¦U¦T»> {\nint a;\n«¦¦T b;\n»}\n"),
        ("a.ts", "class A<«T¦U¦T»> {\n  a = 1;\n«¦¦  f(b: T) {}\n»}\n"),
        ("a.rs", "fn f<«T¦U¦T»>() {\n    a();\n«¦¦    let b: T = c();\n»}\n"),
        ("a.go", "package p\n\nfunc f[«T¦U¦T» any]() {\n\ta()\n«¦¦\tvar b T\n»}\n"),
        ("a.cpp", "template <typename «T¦U¦T»>\nvoid f() {\n  a();\n«¦¦  T b;\n»}\n"),
        ("a.js", "«outer¦rows¦outer»: for (;;) {\n  a();\n«¦¦  break outer;\n»}\n"),
        ("a.java", "class A {\nvoid f() {\n«outer¦rows¦outer»: for (;;) {\na();\n«¦¦continue outer;\n»}\n}\n}\n"),
        ("a.c", "void f(void) {\n«¦¦  goto out;\n»  a();\n«out¦done¦out»:\n  b();\n}\n"),
        ("a.lua", "«¦¦goto out\n»a()\n::«out¦done¦out»::\n"),
        ("a.rs", "fn f() {\n    '«a¦b¦a»: loop {\n        g();\n«¦¦        break 'a;\n»    }\n}\n"),
        ("a.py", "def f(a):\n    g()\n«¦    del a\n¦»    h()\n    k(«¦¦a»)\n"),
        ("a.py", "n = 0\ndef f():\n«    global n\n¦¦    global n\n»    g()\n    h()\n«¦¦    n = 1\n»"),
        ("a.py", "«n¦m¦n» = 0\nb = 1\ndef f():\n«¦¦    global n\n    n = 1\n»    g()\n"),
        ("a.rs", "const «MAX¦TOP¦MAX»: u8 = 1;\nfn f() {\n    match a {\n«¦¦        MAX => g(),\n»        _ => {}\n    }\n}\n"),
        ("a.rs", "fn f() {\n    let «w¦v¦w» = 1;\n    g();\n    println!(\"{«¦¦:w$»}\", 1);\n}\n"),
        ("a.lua", "«local function g() end\n¦¦local function g() end\n»local function f()\n  a()\n  b(«¦¦g()»)\nend\n«¦local function g() end\n¦»"),
        ("a.c", "#define N 1\nint a;\n«¦#undef N\n¦»int b;\nint c = «2¦2¦N»;\n"),
    ]);
    assert_merges(true, &[
        ("a.py", "def f(a):\n    if b:\n«¦        del a\n¦»        return\n    h()\n    k(«¦¦a»)\n"),
        ("a.py", "def f():\n«    n = 0\n¦¦    n = 0\n»    g()\n    h()\n«¦¦    n = 1\n»"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_call_fits_its_constructor_or_function() {
    assert_merges(false, &[
        ("a.java", "class A<T> {\nA(int a«¦, int b¦») {}\n\nObject f() {\nreturn «null¦null¦new A<>(1)»;\n}\n}\n"),
        ("a.java", "class A {\nA(int a«¦, int b¦») {}\nint n;\n«¦¦A() { this(1); }\n»}\n"),
        ("a.java", "class A {\n«¦A(int a) {}\n¦»int n;\nObject f() {\nreturn «null¦null¦new A()»;\n}\n}\n"),
        ("a.java", "record A(int a«¦, int b¦») {\nstatic int n;\n«¦¦static A z = new A(0);\n»}\n"),
        ("a.java", "enum E {\n«¦¦Z(0),\n»// More.\nA(1«¦, 2¦»);\nE(int a«¦, int b¦») {}\n}\n"),
        ("a.ts", "class A {\n  constructor(a: X«¦, b: X¦») {}\n}\nf();\n«¦¦class B extends A { constructor() { super(1); } }\n»"),
        ("a.py", "class A:\n    def __init__(self, a«¦, b¦»):\n        pass\n«¦¦class B(A):\n    def __init__(self, a):\n        super().__init__(a)\n»"),
        ("a.rs", "struct P(u8«¦, u8¦»);\nfn a() {}\nfn f() { «¦¦P(1);» }\n"),
        ("a.rs", "struct P { a: u8«¦, b: u8¦» }\nfn a() {}\nfn f() { «¦¦let p = P { a: 1 };» }\n"),
        ("a.js", "class A { constructor(a«¦, b¦») { this.a = a;«¦ this.b = b;¦» } }\nf();\n«¦¦new A(1);\n»"),
        ("a.cpp", "struct A {\n  A(int a«¦, int b¦») {}\n};\nvoid f() {\n«¦¦  A a(1);\n»}\n"),
        ("a.js", "function f(a«¦, b¦») {\n  return a«¦ + b.n¦»;\n}\ng();\n«¦¦f(1);\n»"),
    ]);
    assert_merges(true, &[
        ("a.js", "function f(a«¦, b¦») {\n«¦  if (b) log(b.n);\n¦»  return a;\n}\ng();\n«¦¦f(1);\n»"),
        ("a.js", "function f(a«¦, b¦») {\n  return h(a«¦, b¦»);\n}\ng();\n«¦¦f(1);\n»"),
        ("a.rs", "struct P { a: u8«¦, b: u8¦» }\nfn a() {}\nfn f() { «¦¦let p = P { a, ..q };» }\n"),
        ("a.lua", "local function f(a«¦, b¦»)\n«¦  b = b or 1\n¦»  return a«¦ + b¦»\nend\ng()\n«¦¦f(1)\n»"),
    ]);
}

#[test]
#[rustfmt::skip]
fn what_is_written_to_stays_writable() {
    assert_merges(false, &[
        ("a.js", "function f() {\n  «let¦const¦let» n = 1;\n  g(n);\n«¦¦  n += 1;\n»}\n"),
        ("a.js", "«let¦const¦let» n = 1;\ng(n);\n«¦¦n = 2;\n»"),
        ("a.ts", "class A {\n  «¦readonly ¦»n = 1;\n  f() {\n    g();\n«¦¦    this.n = 2;\n»  }\n}\n"),
        ("a.java", "class A {\n«¦final ¦»int n = 1;\nvoid f() {\ng();\n«¦¦n++;\n»}\n}\n"),
        ("a.java", "class A {\nvoid f(«¦final ¦»int n) {\ng();\n«¦¦n = 2;\n»}\n}\n"),
        ("a.c", "void f(void) {\n  «¦const ¦»int n = 1;\n  g(n);\n«¦¦  n = 2;\n»}\n"),
        ("a.go", "package p\n\n«var¦const¦var» n = 1\n\nfunc f() {\n«¦¦\tn++\n»}\n"),
        ("a.rs", "fn f() {\n    let «mut ¦¦mut »n = a();\n    g(n);\n«¦¦    n.x += 1;\n»}\n"),
        ("a.rs", "fn f() {\n    let «mut ¦¦mut »n = a();\n    g(n);\n«¦¦    n.push(1);\n»}\n"),
        ("a.lua", "local function f()\n  local n«¦ <const>¦» = 1\n  g(n)\n«¦¦  n = 2\n»end\n"),
    ]);
    assert_merges(true, &[
        ("a.js", "function f() {\n  «let¦const¦let» n = {};\n  g(n);\n«¦¦  n.x = 1;\n»}\n"),
        ("a.c", "void f(void) {\n  «¦const ¦»char *n = a;\n  g(n);\n«¦¦  n++;\n»}\n"),
        ("a.java", "class A {\n«¦final ¦»int n;\nA() { n = 1; }\n«¦¦A(int m) { n = m; }\n»}\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn overloads_keep_their_order() {
    assert_merges(false, &[
        ("a.ts", "function f(a: A): A;\n«¦function f(a: unknown): B;\n¦function f(a: C): C;\n»function f(a: any) { return a; }\n"),
    ]);
    assert_merges(true, &[
        ("a.ts", "«¦function f(a: A): A;\n¦function g() {}\n»function f(a: any) { return a; }\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_member_of_another_type_is_not_the_files_own() {
    assert_merges(true, &[
        ("a.java", "class A {\nint «size¦count¦size»() { return 0; }\n\nvoid f(List<B> all) {\ng(«¦¦all.size()»);\n}\n}\n"),
        ("a.java", "class A {\nint get(«¦int a¦») { return 0; }\n\nvoid f() {\ng(«¦¦Other.make().get()»);\n}\n}\n"),
        ("a.java", "class A {\nList<A> all;\nint «size¦count¦size»() { return 0; }\n\nvoid f() { g(«¦¦all.size()»); }\n}\n"),
        ("a.py", "import os\nclass A:\n    def «path¦route¦path»(self):\n        pass\n\n    def f(self):\n        g(«¦¦os.path»)\n"),
        ("a.py", "class A:\n    def «get¦fetch¦get»(self):\n        pass\n\n    def f(self, d):\n        g(«¦¦d.get(1)»)\n"),
        ("a.js", "class A {\n  «log¦note¦log»() {}\n\n  f() {\n    g(«¦¦console.log(1)»);\n  }\n}\n"),
        ("a.rs", "impl A {\n    fn «len¦size¦len»(&self) {}\n\n    fn f(&self, v: Vec<u8>) {\n        g(«¦¦v.len()»);\n    }\n}\n"),
        ("a.go", "package p\n\nfunc (a A) «Close¦Stop¦Close»() {}\n\nfunc f(r io.Closer) {\n\tg(«¦¦r.Close()»)\n}\n"),
        ("a.lua", "local M = {}\nfunction M.«insert¦add¦insert»() end\n\nfunction M.f()\n  g(«¦¦table.insert(a, 1)»)\nend\n"),
    ]);
    assert_merges(false, &[
        ("a.java", "class A {\nint «size¦count¦size»() { return 0; }\n\nvoid f(A other) {\ng(«¦¦other.size()»);\n}\n}\n"),
        ("a.py", "class A:\n    def «get¦fetch¦get»(self):\n        pass\n\n    def f(self, d):\n        g(«¦¦self.get()»)\n"),
        ("a.java", "class A {\nList<A> all;\nint «n¦m¦n»() { return 0; }\n\nvoid f() { g(«¦¦all.get(0).n()»); }\n}\n"),
        ("a.js", "class A {\n  «get¦fetch¦get»() {}\n}\nconst a = new A();\ng(«¦¦a.get()»);\n"),
        ("a.go", "package p\n\nfunc (a A) «Close¦Stop¦Close»() {}\n\nfunc (a *A) f() {\n\tg(«¦¦a.Close()»)\n}\n"),
        ("a.lua", "local M = {}\nfunction M.«insert¦add¦insert»() end\n\nfunction M.f()\n  g(«¦¦M.insert()»)\nend\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn properties_sections_and_unlisted_parameters_keep_their_meaning() {
    assert_merges(false, &[
        ("a.kt", "fun f() {\n  all.forEach {«¦ x ->¦»\n    a(1)\n    b(2)\n«¦¦    c(it)\n»  }\n}\n"),
        ("a.kt", "class K(«val ¦¦val »p: Int) {\n  fun f() {\n    a(1)\n    b(«2¦2¦p»)\n  }\n}\n"),
        ("a.kt", "class K(val p: Int«¦, val z: Int¦») {\n  fun f() {}\n«¦¦  val z = 2\n»}\n"),
        ("a.kt", "class K {\n«¦  companion object {\n    val a = 1\n  }\n¦»  fun f() {}\n  fun g() {}\n«¦¦  companion object {\n    val b = 2\n  }\n»}\n"),
        ("a.cs", "class K {\n  int P { get;« set;¦¦ set;» }\n  void F() {\n    A(1);\n«¦¦    P = 1;\n»  }\n}\n"),
        ("a.cs", "class K {\n«¦#if X\n¦»  void A() {}\n«¦¦  void C() {}\n»  void B() {}\n«¦#endif\n¦»}\n"),
        ("a.rb", "class K\n  def a; end\n«¦  private\n¦»  def b\n    1\n  end\n«¦¦  def c; end\n»end\n"),
        ("a.rb", "def f(«n¦m¦n»)\n  a(1)\n  b(2)\n«¦¦  c(n:)\n»end\n"),
        ("a.php", "<?php\n$a = [\n«¦  'k' => 1,\n¦»  'a' => 3,\n  'b' => 4,\n«¦¦  'k' => 2,\n»];\n"),
        ("a.php", "<?php\nclass K {\n«¦  private int $q;\n¦»  function f() {}\n«¦¦  function __construct(private int $q) {}\n»}\n"),
        ("a.php", "<?php\nclass K {\n«¦  function getId() {}\n¦»  function f() {}\n«¦¦  function getID() {}\n»}\n"),
    ]);
    assert_merges(true, &[
        ("a.rb", "class K\n«¦  def self.c; end\n¦»  def a; end\n  def b; end\n«¦¦  def c; end\n»end\n"),
        ("a.kt", "class K(val p: Int«¦, val z: Int¦») {\n  fun f() {}\n«¦¦  val y = 2\n»}\n"),
    ]);
}
