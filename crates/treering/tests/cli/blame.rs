//! Where statements came from, and what a fix repairs.

use crate::kit::Kit;

fn class(members: &str) -> String {
    format!("class A {{\n{members}\n}}\n")
}

/// The subjects of the commits that introduced and last changed the outermost part that starts in a line.
fn blamed(kit: &Kit, path: &str, line: u32) -> [String; 2] {
    let parts = kit.json(&["blame", path]);
    let part = parts.as_array().unwrap().iter().find(|part| part["line"] == line).unwrap();
    ["introduced", "changed"].map(|key| kit.git(&["log", "-1", "--format=%s", part[key].as_str().unwrap()]))
}

fn origins(kit: &Kit, fix: &str) -> Vec<String> {
    let found = kit.json(&["origins", fix]);
    found.as_array().unwrap().iter().map(|origin| origin["subject"].as_str().unwrap().into()).collect()
}

#[test]
fn blame_sees_through_layout_wrapping_extraction_and_moves() {
    let kit = Kit::new();
    let commit = |message: &str, members: &str| kit.commit(message, &[("A.java", &class(members))]);
    commit("start", "void run(int n) {\nopen();\nclose();\n}");
    commit("log", "void run(int n) {\nopen();\nlog(\"size\", n * 2);\nclose();\n}");
    commit("triple", "void run(int n) {\nopen();\nlog(\"size\", n * 3);\nclose();\n}");
    commit("layout", "void run(int n) {\n  open();\n  log(\"size\",n*3); // why\n  close();\n}");
    commit("wrap", "void run(int n) {\nopen();\nif (n > 0) {\nlog(\"size\", n * 3);\n}\nclose();\n}");
    commit(
        "extract",
        "void run(int n) {\nopen();\nnote(n);\nclose();\n}\nvoid note(int n) {\nif (n > 0) {\nlog(\"size\", n * 3);\n}\n}",
    );
    kit.git(&["mv", "A.java", "B.java"]);
    kit.commit("move", &[]);
    kit.mine(&[]);
    std::fs::rename(kit.path("repo"), kit.path("gone")).unwrap();
    let text = kit.run(&["blame", "B.java", "-L", "9,9"]);
    std::fs::rename(kit.path("gone"), kit.path("repo")).unwrap();
    assert!(text.ends_with("(Tester 2023-11-14  9) log(\"size\", n * 3);\n"), "{text}");
    assert_eq!(blamed(&kit, "B.java", 3), ["start", "start"]);
    assert_eq!(blamed(&kit, "B.java", 8), ["wrap", "wrap"]);
    assert_eq!(blamed(&kit, "B.java", 9), ["log", "triple"]);
    assert!(kit.fail(&["blame", "C.java"]).contains("there is no file C.java"));
}

#[test]
fn blame_follows_each_side_of_a_merge_and_plain_text() {
    let kit = Kit::new();
    let version = |first: &str, last: &str| format!("def f():\n    {first}\n    a()\n    b()\n    c()\n    {last}\n");
    kit.commit("start", &[("a.py", &version("x = load(1)", "return x + 1")), ("notes", "one\ntwo\n")]);
    kit.git(&["checkout", "-q", "-b", "side"]);
    kit.commit("side", &[("a.py", &version("x = load(2)", "return x + 1")), ("notes", "one\nmore\ntwo\n")]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("main", &[("a.py", &version("x = load(1)", "return x + 2"))]);
    kit.git(&["merge", "-q", "side"]);
    kit.mine(&[]);
    assert_eq!([2, 6].map(|line| blamed(&kit, "a.py", line)), [["start", "side"], ["start", "main"]]);
    assert_eq!([2, 3].map(|line| blamed(&kit, "notes", line)), [["side", "side"], ["start", "start"]]);
}

#[test]
fn layout_and_renames_are_never_the_origin() {
    let kit = Kit::new();
    let commit = |message: &str, body: &str| {
        kit.commit(message, &[("A.java", &class(&format!("int f(int[] all) {{\n{body}\n}}")))])
    };
    commit("start", "int n = 0;\nopen();\nreturn n;");
    commit("overrun", "int n = 0;\nopen();\nn = all[all.length];\nreturn n;");
    commit("rename", "int last = 0;\nopen();\nlast = all[all.length];\nreturn last;");
    let layout = commit("layout", "int last = 0;\nopen();\nlast = all[ all.length ]; // the last\nreturn last;");
    let fix = commit("fix the index", "int last = 0;\nopen();\nlast = all[all.length - 1];\nreturn last;");
    let guard = commit("guard", "int last = 0;\nopen();\nlast = all[all.length - 1];\ncheck(last);\nreturn last;");
    kit.mine(&[]);
    assert_eq!(origins(&kit, &fix), ["overrun"]);
    assert_eq!(origins(&kit, &guard), ["fix the index"]);
    assert!(origins(&kit, &layout).is_empty());

    kit.run(&["origins", "--store"]);
    let sql = "SELECT o.sha, message, old_line FROM origins o JOIN commits c ON c.sha = origin_sha";
    assert_eq!(kit.rows(sql), format!("{fix}|overrun|5"));
    kit.run(&["export", "bug-origins", "--out", "out", "--format", "jsonl"]);
    assert!(kit.shell("cat out/*/*.jsonl out/*.jsonl").out.contains("last = all[ all.length ];"));
}

#[test]
fn a_line_has_the_latest_commit_of_the_statements_that_start_on_it() {
    let kit = Kit::new();
    let version = |call| {
        format!("function f(m) {{\n  if (m.a()) {{\n    one();\n  }} else if (m.{call}()) {{\n    two();\n  }}\n}}\n")
    };
    let start = kit.commit("start", &[("a.js", &version("old"))]);
    let later = kit.commit("later", &[("a.js", &version("fresh"))]);
    kit.mine(&[]);
    let text = kit.run(&["blame", "a.js"]);
    let commits = Vec::from_iter(text.lines().map(|line| &line[..7]));
    assert_eq!([commits[1], commits[3]], [&start[..7], &later[..7]], "{text}");
}

#[test]
fn the_boundary_of_a_shallow_clone_is_no_origin() {
    let kit = Kit::new();
    kit.commit("start", &[("A.java", &class("int f() { return 1; }"))]);
    kit.commit("other", &[("README", "a")]);
    kit.commit("fix", &[("A.java", &class("int f() { return 2; }"))]);
    kit.git(&["clone", "-q", "--depth=2", &format!("file://{}", kit.path("repo").display()), "../shallow"]);
    kit.run(&["mine", "shallow"]);
    assert_eq!(kit.json(&["origins", "HEAD"]), serde_json::json!([]));
    assert!(kit.attempt(&["blame", "A.java"]).err.contains("older than the mined commits"));
}
