//! Recurring changes.

use insta::assert_snapshot;

use crate::kit::Kit;

fn class(body: &str) -> String {
    format!("class A {{\n    void f() {{\n        start();\n        {body}\n        stop();\n    }}\n}}\n")
}

#[test]
fn a_small_change_is_readable_code() {
    let kit = Kit::new();
    let changes = [
        ("if (a.b.size() == 0) { x(); }", "if (a.b.isEmpty()) { x(); }"),
        ("assertEquals(actual(), 1);", "assertEquals(1, actual());"),
        ("List<K> list = new ArrayList<K>();", "List<K> list = new ArrayList<>();"),
        ("Buffer buffer = get();", "final Buffer buffer = get();"),
        ("Buffer buffer = get();", "Bytes buffer = get();"),
        ("ok = i < n;", "ok = i <= n;"),
        ("ok = ready(a);", "ok = !ready(a);"),
        ("log.info(m);", "log.debug(m);"),
        ("out.close();", "if (out != null) { out.close(); }"),
        ("use(name, 1, \"a\");", "use(other, 2, \"b\");"),
    ];
    for side in [0, 1] {
        let files = Vec::from_iter(
            changes.iter().enumerate().map(|(at, change)| (format!("{at}/A.java"), class([change.0, change.1][side]))),
        );
        kit.commit("change", &Vec::from_iter(files.iter().map(|(path, text)| (&**path, &**text))));
    }
    kit.mine(&[]);
    assert_snapshot!(kit.rows("SELECT old_code || ' -> ' || new_code FROM pattern_uses ORDER BY new_path"), @r"
    $1.size() == 0 -> $1.isEmpty()
    assertEquals($1, $2) -> assertEquals($2, $1)
    $1<K> -> $1<>
    $1 $2; -> final $1 $2;
    Buffer -> Bytes
    $1 < $2 -> $1 <= $2
    $1 -> !$1
    $1.info($2) -> $1.debug($2)
    $1 -> if (out != null) { $1 }
    ");
}

#[test]
fn patterns_are_ranked_by_commits_whatever_their_names_and_layout() {
    let kit = Kit::new();
    for body in [
        "x = a.size() == 0; y = b . size()==0; g(1);",
        "x = a.isEmpty(); y = b . size()==0; g(1);",
        "x = a.isEmpty(); y = b\n.isEmpty(); h(1);",
    ] {
        kit.commit("change", &[("A.java", &class(body))]);
    }
    kit.mine(&[]);
    assert_snapshot!(kit.rows("SELECT rank, pattern, code, commits, uses FROM patterns ORDER BY rank"), @"
    1|7340c9dbe8b0e274|$1.size() == 0 -> $1.isEmpty()|2|2
    2|c958e7c0c1a8290a|g($1) -> h($1)|1|1
    ");
    assert_snapshot!(kit.run(&["patterns", "isEmpty", "--examples", "2"]), @"
    1. $1.size() == 0 -> $1.isEmpty()
       2 commits, 2 uses; java 7340c9dbe8b0e274
       treering search '$1.size() == 0' --to '$1.isEmpty()' --lang java
       8e83be2159 A.java:4
         - b . size()==0
         + b .isEmpty()
       c7c822651e A.java:4
         - a.size() == 0
         + a.isEmpty()
    ");
    assert_eq!(kit.json(&["patterns", "-n", "1"])[0]["examples"][0]["before"], "b . size()==0");
    assert!(
        kit.run(&["export", "patterns", "--out", "set", "--format", "jsonl", "--split", "none"])
            .starts_with("Wrote 2 rows")
    );
}
