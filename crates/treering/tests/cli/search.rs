//! Searching by the shape of code.

use insta::assert_snapshot;
use serde_json::{Value, json};
use treering::{Database, DbError, SearchOptions};

use crate::kit::Kit;
use crate::service::Service;

pub fn class(body: &str) -> String {
    format!("class A {{\n    void f() {{\n        {body}\n    }}\n}}\n")
}

fn texts(matches: &Value) -> Vec<&str> {
    matches.as_array().unwrap().iter().map(|found| found["text"].as_str().unwrap()).collect()
}

/// The matches at `HEAD`, joined by ` | `.
fn at_head(kit: &Kit, args: &[&str]) -> String {
    texts(&kit.json(&[&["search", "--at", "HEAD"], args].concat())).join(" | ")
}

/// Each commit's subject with what it removed and added, oldest first.
fn history(kit: &Kit, args: &[&str]) -> String {
    let line = |commit: &Value| {
        let (removed, added) = (texts(&commit["removed"]), texts(&commit["added"]));
        format!("{}: -{removed:?} +{added:?}", commit["subject"].as_str().unwrap())
    };
    Vec::from_iter(kit.json(&[&["search"], args].concat()).as_array().unwrap().iter().rev().map(line)).join("\n")
}

fn edits(kit: &Kit, from: &str, to: &str) -> String {
    let line = |edit: &Value| {
        let [subject, old, new] = [&edit["subject"], &edit["old"]["text"], &edit["new"]["text"]].map(Value::as_str);
        format!("{}: {} -> {}", subject.unwrap(), old.unwrap(), new.unwrap())
    };
    Vec::from_iter(kit.json(&["search", from, "--to", to]).as_array().unwrap().iter().rev().map(line)).join("\n")
}

/// Two checks of a size come, one of them is moved and reformatted, and both become `isEmpty`.
fn migration() -> Kit {
    let kit = Kit::new();
    kit.commit("start", &[("A.java", &class("x = a.size() == 0;")), ("README", "a.size() == 0")]);
    kit.commit("second", &[("A.java", &class("x = a.size() == 0; y = b.c.size() == 0;"))]);
    kit.commit("move", &[("A.java", &class("x = a.size() == 0;")), ("B.java", &class("use(b.c /**/ .size()==0);"))]);
    kit.git(&["mv", "A.java", "C.java"]);
    kit.commit("rename", &[]);
    kit.commit("tidy", &[("C.java", &class("x = a.isEmpty();")), ("B.java", &class("use(b.c.isEmpty());"))]);
    kit.mine(&[]);
    kit
}

#[test]
fn the_four_forms() {
    let kit = migration();
    assert_snapshot!(kit.run(&["search", "$A.size() == 0", "--at", "HEAD~1"]), @r#"
    B.java:3: b.c /**/ .size()==0
        $A = b.c
    C.java:3: a.size() == 0
        $A = a
    "#);
    assert_snapshot!(kit.run(&["search", "$A.size() == 0"]), @r#"
    c8932f9ce3 2023-11-14 tidy (Tester)
      - B.java:3: b.c /**/ .size()==0
      - C.java:3: a.size() == 0
    d4840ec8f2 2023-11-14 second (Tester)
      + A.java:3: b.c.size() == 0
    1a3380d44c 2023-11-14 start (Tester)
      + A.java:3: a.size() == 0

    3 commits added 2 and removed 2.
    "#);
    assert_snapshot!(kit.run(&["search", "$A.size() == 0", "--to", "$A.isEmpty()"]), @r#"
    c8932f9ce3 2023-11-14 tidy (Tester)
      - B.java:3: b.c /**/ .size()==0
      + B.java:3: b.c.isEmpty()
      - C.java:3: a.size() == 0
      + C.java:3: a.isEmpty()

    2 edits in 1 commit.
    "#);
    assert_snapshot!(kit.run(&["search", "$A.size() == 0", "--timeline"]), @r#"
    1a3380d44c 2023-11-14 1
    d4840ec8f2 2023-11-14 2
    24547e1828 2023-11-14 2
    7e955cb27f 2023-11-14 2
    c8932f9ce3 2023-11-14 0
    "#);
    let chart = kit.shell("COLUMNS=33 \"$0\" search '$A.size() == 0' --timeline --format chart");
    assert_snapshot!(chart.out, @r#"
    2 │      ███████████████████████
      │      ███████████████████████
      │      ███████████████████████
      │      ███████████████████████
      │█████████████████████████████
      │█████████████████████████████
      │█████████████████████████████
      │█████████████████████████████
    0 └──────────────────────────────
       2023-11-14          2023-11-14
    0 at c8932f9ce3; the most was 2, at d4840ec8f2 of 2023-11-14.
    "#);
    assert_eq!(kit.run(&["search", "nothing()"]), "No commit added or removed a match.\n");
    let cut = kit.attempt(&["search", "$A.size() == 0", "-n", "1"]);
    assert!(cut.out.ends_with("1 commit added 0 and removed 2.\n") && cut.err.contains("--limit left out more"));
}

#[test]
fn a_match_has_its_place_in_the_stored_bytes() {
    let kit = Kit::new();
    let source = "// été\r\nclass A { int x = f(f(\"é\"), 2); }\r\n";
    let latin1 = Vec::from_iter(source.chars().map(|c| c as u8));
    kit.write("repo/A.java", &latin1);
    kit.commit("start", &[("B.java", source)]);
    kit.mine(&["--encoding", "latin1"]);
    let found = kit.json(&["search", "f($$$ARGS)", "--lang", "java", "--at", "HEAD"]);
    assert_eq!(texts(&found), ["f(f(\"é\"), 2)", "f(\"é\")"].repeat(2));
    assert_eq!((&found[0]["holes"], &found[0]["line"]), (&json!({"ARGS": "f(\"é\"), 2"}), &json!(2)));
    let range = |at: usize| found[at]["start"].as_u64().unwrap() as usize..found[at]["end"].as_u64().unwrap() as usize;
    assert_eq!((&latin1[range(1)], &source[range(3)]), (&b"f(\"\xe9\")"[..], "f(\"é\")"));
}

#[test]
fn a_merge_has_only_what_none_of_its_parents_had() {
    let kit = Kit::new();
    let version = |first: &str, last: &str| class(&format!("{first}\n\n\n\nstay();\n\n\n\n{last}"));
    kit.commit("start", &[("A.java", &version("", "")), ("B.java", &class("log(0);"))]);
    kit.git(&["checkout", "-q", "-b", "side"]);
    kit.commit("side", &[("A.java", &version("log(1);", ""))]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("main", &[("A.java", &version("", "log(2);"))]);
    kit.git(&["merge", "-q", "--no-commit", "side"]);
    kit.commit("merge", &[("B.java", &class("log(3);"))]);
    kit.mine(&[]);
    assert_snapshot!(history(&kit, &["log($A)"]), @r#"
    start: -[] +["log(0)"]
    side: -[] +["log(1)"]
    main: -[] +["log(2)"]
    merge: -["log(0)"] +["log(3)"]
    "#);
    assert_snapshot!(history(&kit, &["log($A)", "--first-parent"]), @r#"
    start: -[] +["log(0)"]
    main: -[] +["log(2)"]
    merge: -["log(0)"] +["log(1)", "log(3)"]
    "#);
    // With no named hole, one call is as good as another.
    assert_snapshot!(history(&kit, &["log($_)"]), @r#"
    start: -[] +["log(0)"]
    side: -[] +["log(1)"]
    main: -[] +["log(2)"]
    "#);
    assert_eq!(edits(&kit, "log(0)", "log($N)"), "merge: log(0) -> log(3)");
}

#[test]
fn an_edit_needs_equal_holes_and_the_same_place() {
    let kit = Kit::new();
    let two =
        |f: &str, g: &str| format!("class A {{\n  void f() {{ one(); {f} }}\n  int g() {{ {g} return 2; }}\n}}\n");
    for (subject, f, g) in [
        ("start", "x = a.size() == 0; y = b.size() == 0; out.close(); Buffer z;", ""),
        ("other hole", "x = c.isEmpty(); y = b.size() == 0; out.close(); Buffer z;", ""),
        ("edit", "x = c.isEmpty(); y = b.isEmpty(); out.close(); Buffer z;", ""),
        ("both", "x = c.isEmpty(); y = b.isEmpty(); out.close(); Buffer z;", "w(b.size() == 0);"),
        ("wrap", "x = c.isEmpty(); y = b.isEmpty(); if (out != null) { out.close(); } Bytes z;", "w(b.size() == 0);"),
        (
            "beside",
            "x = c.isEmpty(); y = b.isEmpty(); if (out != null) { out.close(); } Bytes z;",
            "w(b.isEmpty(), b.size() == 0);",
        ),
        ("gone", "x = c.isEmpty(); y = b.isEmpty(); if (out != null) { out.close(); } Bytes z;", ""),
    ] {
        kit.commit(subject, &[("A.java", &two(f, g))]);
    }
    kit.mine(&[]);
    assert_eq!(edits(&kit, "$A.size() == 0", "$A.isEmpty()"), "edit: b.size() == 0 -> b.isEmpty()");
    assert_eq!(edits(&kit, "$A.size() == 0", "$B.isEmpty()").lines().count(), 2);
    let wrapped = "wrap: out.close(); -> if (out != null) { out.close(); }";
    assert_eq!(edits(&kit, "$S", "if ($_ != null) { $S }"), wrapped);
    assert_eq!(edits(&kit, "Buffer", "Bytes"), "wrap: Buffer -> Bytes");
}

#[test]
fn what_patterns_prints_can_be_searched_for() {
    let kit = Kit::new();
    let changes = [
        ["void f() { if (a.b.size() == 0) { x(); } }", "void f() { if (a.b.isEmpty()) { x(); } }"],
        ["void f() { assertEquals(actual(), 1); }", "void f() { assertEquals(1, actual()); }"],
        ["void f() { List<K> list = new ArrayList<K>(); }", "void f() { List<K> list = new ArrayList<>(); }"],
        ["void f() { Buffer buffer = get(); }", "void f() { final Buffer buffer = get(); }"],
        ["void f() { Buffer buffer = get(); }", "void f() { Bytes buffer = get(); }"],
        ["void f() { ok = ready(a); }", "void f() { ok = !ready(a); }"],
        ["void f() { log.info(m, 'c'); }", "void f() { log.debug(m, 'd'); }"],
        ["void f() { a(); out.close(); b(); }", "void f() { a(); if (out != null) { out.close(); } b(); }"],
        ["public void f() { }", "@Override public void f() { }"],
        ["private final int n = 1;", "private int n = 1;"],
        ["int a = f(true); int b = g(false);", "int a = f(false); int b = g(true);"],
    ];
    for (at, sides) in changes.iter().enumerate() {
        for member in sides {
            kit.commit("change", &[(&format!("A{at}.java"), &format!("class A{at} {{ {member} }}"))]);
        }
    }
    kit.mine(&[]);
    let printed = kit.run(&["patterns"]);
    let searches = Vec::from_iter(printed.lines().filter_map(|line| line.trim().strip_prefix("treering search ")));
    assert_eq!(searches.len(), changes.len() + 1);
    for (search, ranked) in searches.iter().zip(kit.json(&["patterns"]).as_array().unwrap()) {
        let done = kit.shell(&format!("\"$0\" search {search} --format json"));
        let found: Value = serde_json::from_str(&done.out).expect(&done.err);
        let example = &ranked["examples"][0];
        let is_example = |edit: &Value| {
            [&edit["sha"], &edit["old"]["text"], &edit["new"]["text"]]
                == ["sha", "before", "after"].map(|key| &example[key])
        };
        assert!(found.as_array().unwrap().iter().any(is_example), "{search}: {found}");
    }
}

#[test]
fn filters() {
    let kit = Kit::new();
    kit.commit("first", &[("src/A.java", &class("log(a); while (x) { log(getB()); }")), ("tool.py", "log(py)\n")]);
    kit.git(&["tag", "v1"]);
    kit.clock.set(1_800_000_000);
    let generated = format!("// Generated by a tool. Do not edit.\n{}", class("log(made);"));
    kit.commit("second", &[("test/ATest.java", &class("log(test);")), ("src/G.java", &generated)]);
    kit.commit("copy", &[("src/A.java.txt", &class("log(test);")), ("run", "#!/usr/bin/env python3\nlog(script)\n")]);
    kit.mine(&[]);
    for (flags, expected) in [
        (&[][..], "log(script) | log(a) | log(getB()) | log(made) | log(test) | log(py)"),
        (&["--lang", "python"], "log(script) | log(py)"),
        (&["--path", "src", "--exclude", "*/G.java"], "log(a) | log(getB())"),
        (&["--only-tests"], "log(test)"),
        (&["--lang", "java", "--no-tests", "--no-generated"], "log(a) | log(getB())"),
        (&["--where", "$X=^get"], "log(getB())"),
        (&["--inside", "while ($C) $BODY"], "log(getB())"),
        (&["--inside", "while ($C) $BODY", "--where", "C=y"], ""),
    ] {
        assert_eq!(at_head(&kit, &[&["log($X)"], flags].concat()), expected, "{flags:?}");
    }
    let subjects = |flags: &[&str]| {
        Vec::from_iter(history(&kit, &[&["log($X)"], flags].concat()).lines().map(|line| line[..4].to_owned()))
    };
    assert_eq!(subjects(&["--rev", "v1.."]), ["seco", "copy"]);
    assert_eq!(subjects(&["--rev", "HEAD~1"]), ["firs", "seco"]);
    assert_eq!(subjects(&["--since", "2025-01-01"]), ["seco", "copy"]);
    assert_eq!(subjects(&["--until", "2025-01-01"]), ["firs"]);
    let counts = kit.json(&["search", "log($X)", "--timeline", "--rev", "v1..HEAD~1"]);
    assert_eq!((counts.as_array().unwrap().len(), &counts[0]["count"]), (1, &json!(5)));
    let note = kit.attempt(&["search", "new A($$$)"]).err;
    assert_eq!(
        note,
        "note: the pattern is not python, so those files were not searched\nnote: the pattern was read as java (object_creation_expression)\n"
    );
}

#[test]
fn what_was_not_parsed_is_named() {
    let kit = Kit::new();
    kit.commit("start", &[("A.java", &class("log(1);")), ("Old.java", &class("log(0);"))]);
    kit.commit("second", &[("A.java", &class("log(1); log(2);"))]);
    kit.commit("grow", &[("A.java", &class(&"log(3);".repeat(200)))]);
    kit.mine(&["--rev", "HEAD~2..HEAD", "--max-file-size", "1K"]);
    assert_eq!(history(&kit, &["log($A)"]), r#"second: -[] +["log(2)"]"#);
    assert_snapshot!(kit.attempt(&["search", "log($A)", "--at", "HEAD"]).err, @r#"
    note: in repo, versions of A.java and 1 more were not searched, since mining did not parse them
    note: the pattern was read as java (method_invocation, enum_constant)
    "#);
}

#[test]
fn a_wrong_search_says_what_is_wrong_and_where() {
    let kit = migration();
    let fail = |args: &[&str]| kit.fail(&[&["search"], args].concat());
    let messages = [
        fail(&["if ($A == ) { $$$ }"]),
        fail(&["foo($A,"]),
        fail(&["f();\ng(\"é\" ]);"]),
        fail(&["f($A)", "--to", "g($A))"]),
        fail(&[" "]),
        fail(&["// only this"]),
        fail(&["$$$"]),
        fail(&["f($A)", "--where", "B=x"]),
        fail(&["f($A)", "--kind", "block"]),
        fail(&["f($A)", "--at", "v9"]),
    ];
    assert_snapshot!(messages.join("\n"), @r#"
    error: the search failed: the pattern is not java: `)` cannot stand here
      if ($A == ) { $$$ }
                ^
    error: the search failed: the pattern is not java: it ends too soon
      foo($A,
             ^
    error: the search failed: the pattern is not java: `]` cannot stand here, in line 2
      g("é" ]);
            ^
    error: the search failed: after --to, the pattern is not java: `)` cannot stand here
      g($A))
           ^
    error: the search failed: the pattern is empty; give some code, such as `$A == null`
    error: the search failed: the pattern has no whole piece of java code; comments are ignored
    error: the search failed: `$$$` stands for the items of a list, so put it in one, as in `f($$$)`
    error: the search failed: the pattern has no hole `$B`
    error: the search failed: in java the pattern is no `block`; it can be method_invocation, enum_constant
    error: no stored commit is named `v9`; give a ref or at least 4 digits of an id, and mine it first if it is new
    "#);
    assert!(fail(&["f($A)", "--where", "A=("]).contains("unclosed group"));
    assert!(fail(&["--timelin"]).contains("there is no such flag"));
    assert!(fail(&["f()", "--format", "chart"]).contains("--timeline"));
}

#[test]
fn many_runs_meet_the_work_budget_and_depth_is_no_limit() {
    let kit = Kit::new();
    let deep = format!("x = {}1{};", "(".repeat(5000), ")".repeat(5000));
    kit.commit("start", &[("A.java", &class(&format!("f({}b); {deep}", "a, ".repeat(200))))]);
    kit.mine(&[]);
    let greedy = "f($$$, a, $$$, a, $$$, a, $$$, a, $$$, b, a)";
    let message = kit.fail(&["search", greedy, "--max-work", "10"]);
    assert!(message.contains("met its work budget of 10 steps"), "{message}");
    assert_eq!(kit.json(&["search", "($A)", "--timeline"])[0]["count"], 5000);
    assert_eq!(kit.json(&["search", "x = $A"])[0]["added"][0]["holes"]["A"].as_str().unwrap().len(), 10_001);
}

#[test]
fn the_library_sql_and_the_service_answer_as_the_command_does() {
    let kit = migration();
    let (db, options) = (Database::open(kit.path("treering.db")).unwrap(), SearchOptions::default());
    let (from, to, service) = ("$A.size() == 0", "$A.isEmpty()", Service::start(&kit, &[]));
    for (flags, route, body, answer) in [
        (&[][..], "", json!({"pattern": from}), json!(db.search(from, &options).unwrap())),
        (
            &["--at", "HEAD~1"],
            "/at",
            json!({"pattern": from, "at": "HEAD~1"}),
            json!(db.search_at(from, "HEAD~1", &options).unwrap()),
        ),
        (
            &["--to", to],
            "/edits",
            json!({"pattern": from, "to": to}),
            json!(db.search_edits(from, to, &options).unwrap()),
        ),
        (&["--timeline"], "/timeline", json!({"pattern": from}), json!(db.search_timeline(from, &options).unwrap())),
    ] {
        assert_ne!(answer["rows"], json!([]));
        assert_eq!(kit.json(&[&["search", from], flags].concat()), answer["rows"]);
        assert_eq!(service.post(&format!("/api/search{route}"), body).json(), answer);
    }
    assert!(matches!(db.search("f(", &options), Err(DbError::Search(_))));
    service.post("/api/search", json!({"pattern": "f("})).refused(400, "it ends too soon");
    service.post("/api/search", json!({"pattern": from, "options": {"max_work": 0}})).refused(400, "work budget");
    assert_eq!(
        service.post("/api/search", json!({"pattern": from, "options": {"limit": 2}})).json()["truncated"],
        true
    );

    assert_snapshot!(kit.rows("SELECT message, change, path, line, text, holes, source(blob, start, end) = text
                               FROM search('$A.size() == 0') JOIN commits USING (repo, sha) ORDER BY commit_time, path"), @r#"
    start|added|A.java|3|a.size() == 0|{"A":"a"}|1
    second|added|A.java|3|b.c.size() == 0|{"A":"b.c"}|1
    tidy|removed|B.java|3|b.c /**/ .size()==0|{"A":"b.c"}|1
    tidy|removed|C.java|3|a.size() == 0|{"A":"a"}|1
    "#);
    assert_eq!(
        kit.rows("SELECT text FROM search_at('$A.isEmpty()', 'HEAD', 'java', '{\"holes\": {\"A\": \"c\"}}')"),
        "b.c.isEmpty()"
    );
    assert_eq!(
        kit.rows("SELECT old_path, new_text FROM search_edits('$A.size() == 0', '$A.isEmpty()') WHERE new_path > 'C'"),
        "C.java|a.isEmpty()"
    );
    assert_eq!(kit.rows("SELECT group_concat(count) FROM search_timeline('$A.size() == 0')"), "1,2,2,2,0");
    assert_eq!(kit.rows("SELECT count(*) FROM search(NULL)"), "0");
    let spans = "SELECT is_match(blob, start, end, '$_ == 0'), is_match(blob, start, end, '$_.size()'),
                        count_matches(blob, start, end, '$_.size()'), count_matches(blob, start + 1, end, '$_ == 0'),
                        count_matches(blob, 0, 1000, '$_ = $_'), is_match(NULL, 0, 1, 'a') IS NULL
                 FROM search_at('b.c.size() == 0', 'HEAD~3')";
    assert_eq!(kit.rows(spans), "1|0|1|0|2|1");
    assert!(kit.fail(&["sql", "SELECT * FROM search('f(')"]).contains("the query failed: the pattern is not java"));
    assert!(kit.fail(&["sql", "SELECT * FROM search('f()', NULL, '{\"path\": 1}')"]).contains("unknown field `path`"));
}

#[test]
fn a_dataset_of_edits_spans_repositories() {
    let kit = migration();
    kit.run(&["mine", "repo", "--name", "fork"]);
    kit.commit("quote", &[("C.java", &class("x = a.isEmpty(); log('\\'');"))]);
    kit.run(&["mine", "repo", "--name", "fork"]);
    let export = |out: &str, flags: &[&str]| {
        kit.run(&[&["export", "--out", out, "--format", "jsonl", "--split", "none"], flags].concat());
        let shard = std::fs::read_dir(kit.path(out).join("data")).unwrap().next().unwrap().unwrap().path();
        let text = std::fs::read_to_string(shard).unwrap();
        Vec::from_iter(text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()))
    };
    let search = ["search", "--pattern", "$A.size() == 0", "--to", "$A.isEmpty()", "--lang", "java"];
    assert_eq!(export("all", &[&search[..], &["--dedupe", "none"]].concat()).len(), 4);
    let rows = export("edits", &search);
    assert_eq!(
        (rows.len(), &rows[1]["before"], &rows[1]["after"]),
        (2, &json!("a.size() == 0"), &json!("a.isEmpty()"))
    );
    // The printed recipe has the patterns, which is how a cluster gets them.
    kit.write("printed.sql", kit.run(&[&["export", "--print"], &search[..]].concat()));
    assert_eq!(export("printed", &["printed.sql"]), rows);
    let quoted = export("quoted", &["search", "--pattern", "log(/*\n-- table x\n*/ '\\'')"]);
    assert_eq!((quoted.len(), &quoted[0]["repo"], &quoted[0]["change"]), (1, &json!("fork"), &json!("added")));
    assert!(kit.fail(&["export", "search", "--out", "none"]).contains("--pattern"));
}

#[test]
fn a_search_of_some_files_of_a_large_repository_finds_what_one_of_all_does() {
    let kit = Kit::new();
    let numbers = String::from_iter((0..310_000).map(|number| format!("{number},")));
    kit.commit(
        "start",
        &[("data.py", &format!("a = [{numbers}]\n")), ("src/b.py", "f(1)\ng(f(é))\n"), ("src/c.py", "f(3)\n")],
    );
    kit.commit("change", &[("src/c.py", "h()\nf(4)\n")]);
    kit.run(&["mine", "repo"]);
    let all = kit.json(&["search", "f($A)", "--at", "HEAD"]);
    assert_eq!(all.as_array().unwrap().len(), 3);
    assert_eq!(kit.json(&["search", "f($A)", "--at", "HEAD", "--path", "src"]), all);
}
