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

#[test]
fn listed_commits_are_passed_over_unless_that_is_turned_off() {
    let kit = Kit::new();
    let commit = |message, keyword, factor| {
        let text = format!("function area(box) {{\n  {keyword} size = box.w * {factor};\n  return size;\n}}\n");
        kit.commit(message, &[("a.js", &text)])
    };
    commit("start", "var", 1);
    let (real, lint) = (commit("real", "var", 2), commit("lint", "let", 2));
    let second = commit("second lint", "const", 2);
    kit.commit("list", &[(".git-blame-ignore-revs", &format!("# style\n{second}\n"))]);
    let fix = commit("fix", "const", 3);
    kit.mine(&[]);
    let blamed = |folder, flags: &[&str]| {
        let db = kit.path("treering.db");
        let args = [&["blame", "a.js", "-L", "2,2", "--at", "HEAD~", "--db", db.to_str().unwrap()], flags].concat();
        kit.attempt_in(folder, &args).out[..7].to_owned()
    };
    assert_eq!(blamed("", &[]), lint[..7]);
    assert_eq!(blamed("", &["--no-ignore-revs"]), second[..7]);
    kit.write("repo/more", &lint);
    kit.git(&["config", "blame.ignoreRevsFile", "more"]);
    assert_eq!(blamed("repo", &[]), real[..7]);
    assert!(!origins(&kit, &fix).contains(&"second lint".into()));
}

#[test]
fn entries_elements_and_else_lines_have_their_own_commits() {
    for (path, template) in [
        ("a.py", "A = {\n  'b': FIRST,\n  'c': SECOND,\n}\n"),
        ("a.go", "package a; var a = []int{\n  FIRST,\n  SECOND,\n}\n"),
        ("a.rs", "const A: [u8; 2] = [\n  FIRST,\n  SECOND,\n];\n"),
        ("a.jsx", "const a = <p>\n  <b c={FIRST} />\n  <i d={SECOND} />\n</p>\n"),
        ("a.lua", "a = {\n  b = FIRST,\n  c = SECOND,\n}\n"),
        ("a.c", "int a[] = {\n  FIRST,\n  SECOND,\n};\n"),
    ] {
        let kit = Kit::new();
        let commit = |message, first, second| {
            kit.commit(message, &[(path, &template.replace("FIRST", first).replace("SECOND", second))])
        };
        let commits = [commit("start", "1", "2"), commit("culprit", "3", "2"), commit("other", "3", "4")];
        let fix = commit("fix", "5", "4");
        kit.mine(&[]);
        let text = kit.run(&["blame", path, "--at", "HEAD~", "-L", "1,3"]);
        assert_eq!(
            Vec::from_iter(text.lines().map(|line| &line[..7])),
            commits.each_ref().map(|sha| &sha[..7]),
            "{text}"
        );
        assert_eq!(origins(&kit, &fix), ["culprit"], "{path}");
    }
    let kit = Kit::new();
    let gate = |age| class(&format!("void f(int a) {{\nif (a > {age}) {{\nb();\n}} else {{\nc();\n}}\n}}"));
    let start = kit.commit("start", &[("A.java", &gate(1))]);
    kit.commit("raise", &[("A.java", &gate(2))]);
    kit.mine(&[]);
    assert!(kit.run(&["blame", "A.java", "-L", "5,5"]).starts_with(&start[..7]));
}

#[test]
fn neither_prose_nor_a_formatter_is_an_origin() {
    let kit = Kit::new();
    let commit = |message, first, last| {
        kit.commit(message, &[("a.js", &format!("function f(a) {{\n  g({first});\n  return {last};\n}}\n"))])
    };
    commit("start", "a", "a > 1 && b");
    commit("culprit", "a", "a > 100 && b");
    commit("innocent", "a + b * 2", "a > 100 && b");
    commit("format", "a + b * 2", "(\n    a > 100 && b\n  )");
    let fix = commit("fix, and format more", "a + (b * 2)", "(\n    a > 10 && b\n  )");
    kit.commit("describe", &[("guide.rst", "Press red.\n")]);
    let prose = kit.commit("fix the colour", &[("guide.rst", "Press green.\n")]);
    kit.mine(&[]);
    assert_eq!(origins(&kit, &fix), ["culprit"]);
    assert!(origins(&kit, &prose).is_empty());
}
