//! What a pattern matches, in every language, and what holds of any history.

use std::fmt::Write;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use treering::{Database, MineOptions, SearchOptions};

use crate::kit::Kit;
use crate::search::class;

/// A file, and patterns with the matches that each has in it.
type Sample = (&'static str, &'static str, &'static [(&'static str, &'static str)]);

#[rustfmt::skip]
const SAMPLES: &[Sample] = &[
    ("A.java", "class A { @Deprecated private int n = 1; int f(List<K> a) { if (a == null) { throw new E(\"no\"); } \
                a.x = a.x; a.x = a.y; try { g(); g(1, /* two */ 2); } catch (E e) { } return -n; } }", &[
        ("$A == null", "a == null"),
        ("$A = $A", "a.x = a.x"),
        ("g($$$)", "g() | g(1, /* two */ 2)"),
        ("g(1, 2)", "g(1, /* two */ 2)"),
        ("g($_)", ""),
        ("new E(\"$TEXT\")", "new E(\"no\")"),
        ("if ($C) { $$$ throw $E; }", "if (a == null) { throw new E(\"no\"); }"),
        ("catch ($T $E) { }", "catch (E e) { }"),
        ("g(); g($$$);", "g(); g(1, /* two */ 2);"),
        ("@Deprecated", "@Deprecated"),
        ("List<$T>", "List<K>"),
        ("-$A", "-n"),
    ]),
    ("a.py", "def f(a, b=None):\n    if a is None:\n        raise E('no')\n    g(a, a)\n    g(a, k=b)\n    return [x for x in a]\ndef h() -> int: pass\n", &[
        ("def h():\n    $$$BODY", ""),
        ("def h() -> $T:\n    $$$BODY", "def h() -> int: pass"),
        ("$A is None", "a is None"),
        ("$A is not None", ""),
        ("g($A, $A)", "g(a, a)"),
        ("g($$$, k=$V)", "g(a, k=b)"),
        ("if $C:\n    raise $E", "if a is None:\n        raise E('no')"),
        ("[$X for $X in $_]", "[x for x in a]"),
    ]),
    ("a.js", "var a = g(1); let b = a?.c; Cart.prototype.sum = function () { return a === b; }; g(x => x, $el);", &[
        ("var $A = $B", "var a = g(1);"),
        ("$A?.c", "a?.c"),
        ("$A === $B", "a === b"),
        ("$A == $B", ""),
        ("$C.prototype", "Cart.prototype"),
        ("g($X => $X, $el)", "g(x => x, $el)"),
    ]),
    ("a.ts", "import { e } from 'm'; export const h = 1; let a: number = b as any; let c = d!; function f<T>(x: T): T { return g<T>(x); }", &[
        ("import { $$$ } from $M", "import { e } from 'm';"),
        ("const $A = $B", "const h = 1;"),
        ("export const $A = $B", "export const h = 1;"),
        ("$A as any", "b as any"),
        ("$A!", "d!"),
        ("let $A: $T = $V", "let a: number = b as any;"),
        ("g<$T>($$$)", "g<T>(x)"),
    ]),
    ("a.go", "package a\nvar n int\nvar m = 1\nfunc f() error {\n\tv, err := g(1)\n\tif err != nil { return err }\n\tdefer v.Close()\n\treturn fmt.Errorf(\"a\", v)\n}\n", &[
        ("if err != nil { $$$ }", "if err != nil { return err }"),
        ("$V, err := $F($$$)", "v, err := g(1)"),
        ("var $A $T", "var n int"),
        ("defer $A.Close()", "defer v.Close()"),
        ("fmt.Errorf($$$)", "fmt.Errorf(\"a\", v)"),
        ("g($A)", "g(1)"),
    ]),
    ("a.rs", "impl S { const N: u8 = 1; } fn f(a: Vec<u8>) { let b = a.get(0).unwrap(); if let Some(c) = g(&b)? { println!(\"{c}\"); } }", &[
        ("$A.unwrap()", "a.get(0).unwrap()"),
        ("if let Some($X) = $E { $$$ }", "if let Some(c) = g(&b)? { println!(\"{c}\"); }"),
        ("println!($$$)", "println!(\"{c}\")"),
        ("impl $T { $$$ }", "impl S { const N: u8 = 1; }"),
        ("&$A", "&b"),
        ("Vec<$T>", "Vec<u8>"),
    ]),
    ("a.c", "int f(struct S *s) { char *p = malloc(sizeof(int)); if (!p) goto out; free(s->p); out: return s.n; }", &[
        ("malloc($N)", "malloc(sizeof(int))"),
        ("$A->$B", "s->p"),
        ("if (!$P) goto $L;", "if (!p) goto out;"),
        ("free($$$)", "free(s->p)"),
    ]),
    ("a.cpp", "void f(std::vector<int> v) { auto p = new B(1); g(std::move(v)); for (auto x : v) { delete p; } }", &[
        ("std::move($A)", "std::move(v)"),
        ("new $T($$$)", "new B(1)"),
        ("for (auto $X : $V) { $$$ }", "for (auto x : v) { delete p; }"),
        ("delete $P", "delete p"),
    ]),
    ("a.lua", "local m = require('m')\nif m == nil then error('no') end\nm:run(1, 2)\nlocal n = #m\n", &[
        ("$A == nil", "m == nil"),
        ("require($M)", "require('m')"),
        ("$A:run($$$)", "m:run(1, 2)"),
        ("if $C then $$$ end", "if m == nil then error('no') end"),
        ("#$A", "#m"),
    ]),
    ("a.kt", "class A(val n: Int) {\n  fun f(s: String?) {\n    val k = s!!.length\n    all.forEach { log(\"$it\") }\n    if (s == null) return\n  }\n}\nobject B { init { a[i++] = 1 } }\n", &[
        ("$A!!", "s!!"),
        ("$A.forEach { $$$ }", "all.forEach { log(\"$it\") }"),
        ("val $A = $B", "val k = s!!.length"),
        ("$A == null", "s == null"),
        ("object $O { $$$ }", "object B { init { a[i++] = 1 } }"),
        ("init { $$$ }", "init { a[i++] = 1 }"),
        ("log($A)", "log(\"$it\")"),
    ]),
    ("a.cs", "class A { int N { get; set; } [Pure] async void F(B b) { await b.Run(1); var c = new C(2); if (b == null) throw new E(); } }", &[
        ("await $A", "await b.Run(1)"),
        ("new C($$$)", "new C(2)"),
        ("[Pure]", "[Pure]"),
        ("if ($A == null) throw $E;", "if (b == null) throw new E();"),
        ("$T $N { get; set; }", "int N { get; set; }"),
    ]),
    ("a.rb", "def f(all)\n  all.each do |one|\n    puts one\n  end\n  raise Bad, 'no' unless @ok\n  $stdout.flush\nend\n", &[
        ("$A.each { |$B| $$$ }", "all.each do |one|\n    puts one\n  end"),
        ("puts($A)", "puts one"),
        ("raise $$$ unless $C", "raise Bad, 'no' unless @ok"),
        ("raise $$$ unless @ok\n$stdout.$M", "raise Bad, 'no' unless @ok\n  $stdout.flush"),
    ]),
    ("a.php", "<p><?php function f($a, $b) { g($a); g($b); $b[1]; $a->run($_GET['k']); return new C($b); } ?></p>", &[
        ("g($a)", "g($a)"),
        ("g($A)", "g($a) | g($b)"),
        ("$_GET[$K]", "$_GET['k']"),
        ("$A->run($$$)", "$a->run($_GET['k'])"),
        ("new $T($$$)", "new C($b)"),
    ]),
];

#[test]
fn every_language_has_patterns() {
    let kit = Kit::new();
    kit.commit("start", &Vec::from_iter(SAMPLES.iter().map(|sample| (sample.0, sample.1))));
    kit.mine(&[]);
    let (db, mut faults) = (Database::open(kit.path("treering.db")).unwrap(), String::new());
    assert_eq!(SAMPLES.len(), treering::Language::all().len());
    for (path, _, cases) in SAMPLES {
        let mut options = SearchOptions::default();
        options.languages = vec![treering::Language::of_path(path).unwrap().name().into()];
        for (pattern, expected) in *cases {
            let found = match db.search_at(pattern, "HEAD", &options) {
                Ok(found) => Vec::from_iter(found.rows.into_iter().map(|one| one.text)).join(" | "),
                Err(error) => error.to_string(),
            };
            if found != *expected {
                writeln!(faults, "{path}: `{pattern}` gives `{found}`").unwrap();
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

const STATEMENTS: &[&str] = &[
    "log(a);",
    "log( a ); // again",
    "log(log(b));",
    "if (a == null) { log(a); }",
    "if (b == null) { return; }",
    "x = a == null ? log(c) : b;",
    "while (c) { log(a); log(b); }",
];
const PATHS: &[&str] = &["A.java", "src/B.java", "test/C.java"];

/// Each file's statements, or that it is absent.
type Tree = Vec<Option<Vec<&'static str>>>;

/// Each commit is on the main line, on a branch, or merges that branch.
fn histories() -> impl Strategy<Value = Vec<(u8, Tree)>> {
    let file = prop::option::weighted(0.8, prop::collection::vec(prop::sample::select(STATEMENTS), 0..5));
    prop::collection::vec((0..4u8, prop::collection::vec(file, PATHS.len())), 2..9)
}

/// A stream for `git fast-import`.
fn stream(commits: &[(u8, Tree)]) -> String {
    let (mut stream, mut main, mut side) = (String::new(), None, None);
    for (mark, (way, tree)) in (1..).zip(commits) {
        let (branch, parents) = match way {
            0 if main.is_some() => ("side", [side.replace(mark).or(main), None]),
            1 => ("main", [main.replace(mark), side.take()]),
            _ => ("main", [main.replace(mark), None]),
        };
        write!(stream, "commit refs/heads/{branch}\nmark :{mark}\ncommitter T <t@example.org> {mark} +0000\ndata 0\n")
            .unwrap();
        for (word, parent) in ["from", "merge"].iter().zip(parents) {
            stream.extend(parent.map(|parent| format!("{word} :{parent}\n")));
        }
        stream += "deleteall\n";
        for (path, text) in
            PATHS.iter().zip(tree).filter_map(|(path, file)| Some((path, class(&file.as_ref()?.join("\n")))))
        {
            write!(stream, "M 100644 inline {path}\ndata {}\n{text}\n", text.len()).unwrap();
        }
    }
    stream
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Config::default() })]

    #[test]
    fn along_the_main_line_added_less_removed_is_the_count(commits in histories()) {
        let kit = Kit::new();
        kit.write("stream", stream(&commits));
        prop_assert_eq!(kit.shell("git -C repo fast-import --quiet < stream").code, 0);
        treering::mine(kit.path("repo"), kit.path("t.db"), &MineOptions::default()).unwrap();
        let db = Database::open(kit.path("t.db")).unwrap();
        for (pattern, inside, tests) in [
            ("log($A)", None, None),
            ("log($_)", Some("if ($C) $B"), None),
            ("$A == null", None, Some(false)),
            ("log($A); log($B);", None, None),
        ] {
            let mut options = SearchOptions::default();
            (options.inside, options.tests) = (inside.map(Into::into), tests);
            let at_end = db.search_at(pattern, "HEAD", &options).unwrap().rows.len() as i64;
            options.first_parent = true;
            let (changes, mut count) = (db.search(pattern, &options).unwrap().rows, 0);
            for point in db.search_timeline(pattern, &options).unwrap().rows {
                let own = changes.iter().find(|change| change.sha == point.sha);
                count += own.map_or(0, |change| change.added.len() as i64 - change.removed.len() as i64);
                prop_assert_eq!(count, point.count as i64, "{}", pattern);
            }
            prop_assert_eq!(count, at_end, "{}", pattern);
            if pattern == "log($A)" {
                let by_text = kit.shell("git -C repo grep -o 'log(' HEAD").out.lines().count();
                prop_assert_eq!(count, by_text as i64);
            }
        }
    }
}
