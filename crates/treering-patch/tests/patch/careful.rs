//! The default merge: as git's inside a function or a statement, and as well as can be between members.

use treering_patch::merge;

use crate::cases::{assert_merges, is_clean, options, versions};

/// The result of a merge that must be clean.
#[track_caller]
fn merged(path: &str, case: &str) -> String {
    assert!(is_clean(path, case, false), "{case}");
    let [base, ours, theirs] = versions(case).map(String::into_bytes);
    String::from_utf8(merge(&base, &ours, &theirs, &options(path, false)).unwrap().bytes).unwrap()
}

#[test]
#[rustfmt::skip]
fn only_the_fine_merge_joins_changes_of_neighbouring_lines_in_a_function_or_a_statement() {
    for (path, case) in [
        ("A.java", "class A {\n  void f() {\n    «MILLIS¦SECONDS¦MILLIS».sleep(«5¦5¦5000»);\n  }\n}\n"),
        ("A.java", "class A {\n  «int¦long¦int» f() {\n    return «a¦a¦b»;\n  }\n}\n"),
        ("A.java", "class A {\n  int a = clamp(«1¦5¦1», «1¦1¦2»);\n}\n"),
        ("a.py", "def f():\n    a(«1¦2¦1»)\n    b(«1¦1¦2»)\n"),
        ("a.py", "def f():\n«    a(1)\n    b(1)\n    c(1)¦    with lock:\n        a(1)\n        b(1)\n        c(1)¦    a(1)\n    b(2)\n    c(1)»\n"),
        ("a.js", "function f() {\n  return {\n«¦    b: 2,\n¦    c: 3,\n»    a: 1,\n  };\n}\n"),
        ("a.js", "describe('a', () => {\n  it('b', () => {\n    c(«1¦2¦1»)\n    d(«1¦1¦2»)\n  })\n})\n"),
        ("a.py", "@route(«1¦2¦1»)\ndef f(«id¦id¦key»):\n    pass\n"),
        ("a.py", "x = «1¦2¦1»\nsave(«x¦x¦x, 2»)\n"),
        ("a.rb", "def f\n  a «1¦2¦1»\n  b «1¦1¦2»\nend\n"),
    ] {
        assert!(is_clean(path, case, true) && !is_clean(path, case, false), "{case}");
    }
}

#[test]
fn layout_is_set_aside() {
    let case = "class A {\n«  void f() {\n    a(1, 1);\n    b();\n    c(1);\n  }¦\tvoid f()\n\t{\n\t\ta(2, 1);\n\t\tb();\n\t\tc(1);\n\t}¦  void f() {\n    a(1, 1);\n    b();\n    c(3);\n  }»\n}\n";
    assert_eq!(merged("A.java", case), "class A {\n\tvoid f()\n\t{\n\t\ta(2, 1);\n\t\tb();\n\t\tc(3);\n\t}\n}\n");
}

#[test]
fn a_function_is_followed_through_a_move_and_a_rename() {
    let (f, g) = (
        |name: &str, last: u8| {
            format!(
                "def {name}(a):\n    open(a, {last})\n    rows = read_all(a, limit=10)\n    show(rows, a.title)\n    close(a)\n"
            )
        },
        "def g():\n    run(1)\n    run(2)\n",
    );
    let case = format!("«{}{g}¦{g}{}¦{}{g}»", f("f", 1), f("use", 1), f("f", 2));
    assert_eq!(merged("a.py", &case), format!("{g}{}", f("use", 2)));
}

#[test]
#[rustfmt::skip]
fn what_both_sides_add_to_a_set_is_kept() {
    for (path, case, wanted) in [
        ("a.py", "from m import a«¦, c¦, b»\n", "a, b, c"),
        ("a.py", "from m import «a, d¦a, b, d¦a, d, b»\n", "import a, b, d\n"),
        ("a.py", "__all__ = [\n    'a',\n«¦    'c',\n¦    'b',\n»]\n", "    'b',\n    'c',\n]"),
        ("a.py", "T = {\n    'a': 1,\n«¦    'b': 2,\n¦    'c': 3,\n»}\n", "    'b': 2,\n    'c': 3,\n}"),
        ("a.py", "T = {\n    'a': 1,\n«¦    'b': 2,  # bee\n¦    'c': 3,\n»}\n", "2,  # bee\n    'c': 3,\n}"),
        ("a.py", "from m import (\n    a,\n«¦    b,  # bee\n¦    c,\n»)\n", "b,  # bee\n    c,\n)"),
        ("a.py", "T = {«¦'a': 1¦'b': 2»}\n", "{'a': 1, 'b': 2}"),
        ("a.py", "from m import x«, y¦¦, y, z»\n", "import x, z\n"),
        ("a.js", "const { a«¦, b¦, c» } = require('m')\n", "a, b, c"),
        ("a.c", "struct ops o = {\n  .a = a,\n«¦  .b = b,\n¦  .c = c,\n»};\n", "b,\n  .c"),
        ("a.cs", "class A {\n  D d = new D {\n    [1] = 1,\n«¦    [2] = 2,\n¦    [3] = 3,\n»  };\n}\n", "2,\n    [3]"),
        ("a.ts", "export { a«¦, b¦, c» } from 'm'\n", "a, b, c"),
        ("a.ts", "import {« a ¦\n  a,\n  b,\n¦ a, c, d »} from 'm'\n", "  c,\n  d,\n}"),
        ("a.js", "module.exports = { a«¦, b¦, c» }\n", "a, b, c"),
        ("a.js", "var a = require('a')«¦\n  , b = require('b')¦\n  , c = require('c')»;\n", "('b')\n  , c"),
        ("a.rs", "use m::{a, e«¦, f¦, g»};\n", "e, f, g"),
        ("a.rs", "enum E {\n    A,\n«¦    B,\n¦    C,\n»}\n", "B,\n    C,"),
        ("A.java", "enum E {\n  A«¦,\n  B¦,\n  C»\n}\n", "B,\n  C"),
        ("a.go", "package p\n\ntype C struct {\n\tA int\n«¦\tB int\n¦\tD int\n»}\n\nvar c = C{A: 1}\n", "B int\n\tD int"),
        ("a.go", "package p\n\nvar m = map[string]int{\n\t\"a\": 1,\n«¦\t\"b\": 2,\n¦\t\"c\": 3,\n»}\n", "2,\n\t\"c\""),
        ("a.php", "<?php\nreturn [\n  'a' => 1,\n«¦  'b' => 2,\n¦  'c' => 3,\n»];\n", "2,\n  'c'"),
        ("a.rb", "describe 'a' do\n  it('a') { a }\n«¦  it('b') { b }\n¦  it('c') { c }\n»end\n", "{ b }\n  it('c')"),
    ] {
        assert!(merged(path, case).contains(wanted), "{}", merged(path, case));
    }
}

#[test]
#[rustfmt::skip]
fn an_addition_whose_place_or_sort_matters_is_a_conflict() {
    assert_merges(false, &[
        ("a.py", "ORDER = [\n    'a',\n«¦    'c',\n¦    'b',\n»]\n"),
        ("a.py", "T = {\n    'a': 1,\n«¦    'b': 2,\n¦    'b': 3,\n»}\n"),
        ("a.py", "from m import «x, y¦x¦y»\n"),
        ("a.rs", "use m::«{x, y}¦x¦y»;\n"),
        ("a.c", "enum a {\n  A = 1,\n«¦  B = 3,\n¦  C = 2,\n»  COUNT\n};\n"),
        ("a.py", "from «m¦n¦m» import a«¦¦, b»\n"),
        ("a.ts", "import «¦type ¦»{\n  A,\n  B,\n  C,\n«¦¦  make,\n»} from 'm'\nlet a: A\n«¦¦make()\n»"),
        ("a.ts", "describe('a', () => {\n  it('a', () => {})\n«¦  it('b', () => { c() })\n¦  it('b', () => { d() })\n»})\n"),
        ("a.rs", "#[repr(u8)]\nenum E {\n    A,\n«¦    B,\n¦    C,\n»}\n"),
        ("A.java", "enum E {\n  A«¦,\n  B¦,\n  C»\n}\nclass F { int g(E e) { return e.ordinal(); } }\n"),
        ("a.go", "package p\n\ntype C struct {\n\tA int\n«¦\tB int\n¦\tD int\n»}\n\nvar c = []C{{1}}\n"),
        ("a.go", "package p\n\nimport \"os\"\n\nfunc f() {\n\t«os.A¦a¦os.A»()\n}\n\nfunc g() {\n\t«os.B¦os.B¦b»()\n}\n"),
    ]);
}
