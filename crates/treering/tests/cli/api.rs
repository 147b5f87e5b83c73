//! `treering api`, and its table functions and recipe.

use crate::kit::Kit;

type Files<'a> = &'a [(&'a str, &'a str)];

/// The changes between two folders, as `name change`, with a `!` after each break.
fn changes(old: Files<'_>, new: Files<'_>) -> String {
    let kit = Kit::new();
    for (folder, files) in [("old", old), ("new", old), ("new", new)] {
        files.iter().for_each(|(path, text)| kit.write(format!("{folder}/{path}"), text));
    }
    let line = |own: &serde_json::Value| {
        let name = own["name"].as_str().unwrap().rsplit(['.', ':', '\\', '#']).next().unwrap();
        format!("{name} {}{}", own["change"].as_str().unwrap(), if own["breaking"] == true { "!" } else { "" })
    };
    let mut lines = Vec::from_iter(kit.json(&["api", "old", "new"]).as_array().unwrap().iter().map(line));
    lines.sort_by_key(|line| line.to_lowercase());
    lines.join(", ")
}

#[test]
fn each_language_has_its_breaks_and_keeps_its_secrets() {
    // `@` stands for what only the old side has, `%` for a new parameter, and `~` for a new function.
    #[rustfmt::skip]
    let samples = [
        ("A.java", "public class A { @ public void keep(int a%) {} ~ }", "public void gone() {} private void secret() {}", ", int b", "public void more() {}"),
        ("A.kt", "class A {\n@\nfun keep(a: Int%) {}\n~\n}\n", "fun gone() {}\ninternal fun secret() {}", ", b: Int", "fun more() {}"),
        ("A.cs", "public class A { @ public void keep(int a%) {} ~ }", "public void gone() {} internal void secret() {}", ", int b", "public void more() {}"),
        ("A.php", "<?php class A { @ public function keep($a%) {} ~ }", "function gone() {} private function secret() {}", ", $b", "function more() {}"),
        ("a.py", "@\ndef keep(a%): pass\n~\n", "def gone(): pass\ndef _secret(): pass", ", b", "def more(): pass"),
        ("a.ts", "@\nexport function keep(a: number%) {}\n~\n", "export function gone() {}\nfunction secret() {}", ", b: number", "export function more() {}"),
        ("a.js", "@\nexport function keep(a%) {}\n~\n", "export function gone() {}\nfunction secret() {}", ", b", "export function more() {}"),
        ("src/lib.rs", "@\npub fn keep(a: u8%) {}\n~\n", "pub fn gone() {}\npub(crate) fn secret() {}", ", b: u8", "pub fn more() {}"),
        ("a.go", "package a\n@\nfunc Keep(a int%) {}\n~\n", "func Gone() {}\nfunc secret() {}", ", b int", "func More() {}"),
        ("a.h", "@\nvoid keep(int a%);\n~\n", "void gone(void);\nstatic void secret(void);", ", int b", "void more(void);"),
        ("a.hpp", "class A {\npublic:\nvoid keep(int a%);\n~\n@\n};\n", "void gone();\nprivate:\nvoid secret();", ", int b", "void more();"),
        ("a.rb", "class A\ndef keep(a%)\nend\n~\n@\nend\n", "def gone\nend\nprivate\ndef secret\nend", ", b", "def more\nend"),
        ("a.lua", "local M = {}\n@\nfunction M.keep(a%) end\n~\nreturn M\n", "function M.gone() end\nlocal function secret() end", ", b", "function M.more() end"),
    ];
    for (path, frame, gone, parameter, more) in samples {
        let old = frame.replace(['%', '~'], "").replace('@', gone);
        let new = frame.replace('@', "").replace('%', parameter).replace('~', more);
        // A call may leave out any argument in these.
        let mark = if ["a.js", "a.lua"].contains(&path) { "" } else { "!" };
        let found = changes(&[(path, &old)], &[(path, &new)]).to_lowercase();
        assert_eq!(found, format!("gone removed!, keep parameter{mark}, more added"), "{path}");
    }
}

#[test]
fn a_move_to_a_base_class_or_behind_a_re_export_is_no_break() {
    let old = [("p/__init__.py", "from .app import App\n"), ("p/app.py", "class App:\n    def run(self): pass\n")];
    let base = "class _Base:\n    def run(self): pass\n";
    let moved = [("p/app.py", "from ._base import _Base\nclass App(_Base): pass\n"), ("p/_base.py", base)];
    assert!(!changes(&old, &moved).contains('!'));
    assert_eq!(changes(&old, &[("p/__init__.py", "")]), "App removed!");
    let hidden =
        [("src/lib.rs", "mod inner;\npub use inner::f;\n"), ("src/inner.rs", "pub fn f() {}\npub fn g() {}\n")];
    assert_eq!(changes(&[("src/lib.rs", "pub fn f() {}\n")], &hidden), "");
}

#[test]
fn what_binds_a_subtype_or_a_caller_is_a_break() {
    let java = |old: &str, new: &str| changes(&[("A.java", old)], &[("A.java", new)]);
    let interface = "public interface A { void f(); default void g() {} }";
    assert_eq!(java("public interface A { }", interface), "f added!, g added");
    let class = "public class A { public void f() {} }";
    assert_eq!(java(class, &class.replace("public void", "protected void")), "f visibility!");
    assert_eq!(java(class, &class.replace("f()", "f() throws Exception")), "f throws!");
    assert_eq!(java(class, &class.replace("public void", "@Deprecated public void")), "f deprecated");
    let python = |old: &str, new: &str| changes(&[("a.py", old)], &[("a.py", new)]);
    assert_eq!(python("def f(a=1): pass\n", "def f(a): pass\n"), "f parameter!");
    assert_eq!(python("def f(a): pass\n", "def f(a, b=1): pass\n"), "f parameter");
}

#[test]
fn releases_follow_their_ancestors_and_each_change_has_its_commit() {
    let kit = Kit::new();
    let release = |tag: &str, members: &str| {
        kit.clock.set(kit.clock.get() + 86_400);
        let sha = kit.commit(tag, &[("A.java", &format!("public class A {{\n{members}\n}}\n"))]);
        kit.git(&["tag", tag]);
        sha
    };
    let (old, sum) = ("public void old() {}", "public int sum(int a) { log(a); return a * 2 + 1; }");
    release("v1.0", &format!("{old}\n{sum}"));
    release("v1.1", &format!("@Deprecated {old}\n{sum}"));
    let renamed = release("v2.0-rc1", &format!("@Deprecated {old}\n{}", sum.replace("sum", "total")));
    let removed = release("v2.0", &sum.replace("sum", "total"));
    kit.git(&["checkout", "-q", "v1.0"]);
    release("v1.0.1", &format!("{old}\n{sum}\npublic int late;"));
    kit.git(&["checkout", "-q", "main"]);
    kit.mine(&[]);
    assert!(
        kit.attempt(&["sql", "SELECT * FROM releases()"]).err.contains("not mined, and are paired with none: v1.0.1")
    );
    kit.mine(&["--all"]);
    let pairs = kit.rows("SELECT tag, coalesce(previous, '') FROM releases() WHERE is_release ORDER BY 1");
    assert_eq!(pairs, "v1.0|\nv1.0.1|v1.0\nv1.1|v1.0\nv2.0|v1.1");
    let breaks = kit.rows("SELECT name, sha FROM api_changes('v1.1', 'v2.0') WHERE breaking ORDER BY 1");
    assert_eq!(breaks, format!("A.old|{removed}\nA.sum|{renamed}"));
    assert!(kit.run(&["api", "v1.1", "v2.0", "--format", "markdown"]).contains("Rename Method"));
    let codes = [["v1.0", "v1.1"], ["v1.1", "v2.0"], ["v1.1", "v9"]];
    assert_eq!(codes.map(|[old, new]| kit.attempt(&["api", old, new, "--exit-code"]).code), [0, 1, 2]);
    let recipe = kit.run(&["export", "api-changes", "--print"]);
    let lives = format!(
        "SELECT name, deprecated_in, deprecated_releases, round(deprecated_days) FROM ({recipe}) WHERE deprecated_in NOT NULL"
    );
    assert_eq!(kit.rows(&lives), "A.old|v1.1|1|2.0");
}

#[test]
fn what_a_type_is_made_of_counts_and_its_comments_do_not() {
    #[rustfmt::skip]
    let cases = [
        ("a.go", "package a\ntype K func(%) error\n", ["int", "string"], "K type!"),
        ("a.go", "package a\ntype I interface{ V(%) error }\n", ["", "o ...int"], "V parameter!"),
        ("a.go", "package a\ntype I interface {\nV()\n%\n}\n", ["", "x()"], "I modifiers!"),
        ("a.go", "package a\ntype I interface {\nV()\n%\n}\n", ["", "W()"], "W added!"),
        ("src/lib.rs", "pub struct W(%);\n", ["pub u8", "pub String"], "W type!"),
        ("src/lib.rs", "pub struct W(%);\n", ["pub u8", "u8"], "W parameter!"),
        ("src/lib.rs", "pub struct W(%);\n", ["u8", "String"], ""),
        ("src/lib.rs", "pub struct S { pub a: u8, % }\n", ["", "b: u8"], "b added!"),
        ("src/lib.rs", "pub fn f<%>(t: T) {}\n", ["T", "T: Send"], "f type!"),
        ("src/lib.rs", "pub fn f<T% {}\n", [">(t: T) where T: Send", ": Send>(t: T)"], ""),
        ("src/lib.rs", "#[%]\npub enum E { A }\n", ["cfg_attr(not(x), non_exhaustive)", "non_exhaustive"], ""),
        ("A.java", "public class A<%> {}", ["T", "T, V"], "A type!"),
        ("a.ts", "export type R = { /** % */ a: string } & B;\n", ["one", "two"], ""),
    ];
    for (path, frame, [old, new], wanted) in cases {
        assert_eq!(
            changes(&[(path, &frame.replace('%', old))], &[(path, &frame.replace('%', new))]),
            wanted,
            "{frame}"
        );
    }
    let manifest = ("package.json", r#"{"name": "p", "exports": "./distribution/index.js"}"#);
    let package = [manifest, ("source/index.ts", "export const a = 1;"), ("source/util.ts", "export const b = 1;")];
    assert_eq!(changes(&package, &[("source/util.ts", "")]), "");
}
