//! `export`: its recipes, and what it promises of every dataset.

use std::collections::{BTreeMap, BTreeSet};

use insta::assert_snapshot;
use serde_json::Value;

use crate::kit::{Kit, class};

/// Exports as JSON Lines, and returns the rows of all splits.
pub fn export(kit: &Kit, recipe: &str, flags: &[&str]) -> Vec<Value> {
    kit.run(&[&["export", recipe, "--out", "out", "--force", "--format", "jsonl"], flags].concat());
    let shards = files(kit, "out").into_iter().filter(|(path, _)| path.ends_with(".jsonl"));
    let mut rows: Vec<Value> = shards
        .flat_map(|(_, bytes)| {
            serde_json::Deserializer::from_slice(&bytes).into_iter().map(Result::unwrap).collect::<Vec<_>>()
        })
        .collect();
    rows.sort_by_key(|row| row["commit_time"].as_i64());
    rows
}

fn files(kit: &Kit, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let root = kit.path(folder);
    let paths =
        walkdir::WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path()).filter(|path| path.is_file());
    paths.map(|path| (path.strip_prefix(&root).unwrap().display().to_string(), std::fs::read(&path).unwrap())).collect()
}

pub fn column(rows: &[Value], name: &str) -> String {
    rows.iter().map(|row| row[name].as_str().unwrap_or("-")).collect::<Vec<_>>().join(" ")
}

pub fn method(name: &str, body: &str) -> String {
    format!("class A {{\n    int {name}(int a) {{\n        {body}\n    }}\n}}\n")
}

#[test]
fn a_method_pair_has_exact_text_and_a_script_but_no_author() {
    let kit = Kit::new();
    kit.commit(
        "one",
        &[
            ("A.java", &method("f", "return \"é\".length() + a;")),
            ("LICENSE", "Permission is hereby granted,\nfree of charge"),
        ],
    );
    kit.commit(
        "Subtract, says x@example.org\n\nSigned-off-by: Tester <t@example.org>",
        &[("A.java", &method("f", "return \"é\".length() - a;"))],
    );
    kit.mine(&[]);
    assert_snapshot!(format!("{:#}", export(&kit, "method-pairs", &[])[0]), @r#"
    {
      "after": "int f(int a) {\n        return \"é\".length() - a;\n    }",
      "before": "int f(int a) {\n        return \"é\".length() + a;\n    }",
      "changes": "body",
      "commit_time": 1700000600,
      "declaration": "dddb4825767edbc8",
      "edit_script": "[{\"op\":\"update\",\"kind\":\"operator\",\"old\":[43,44],\"new\":[43,44],\"old_label\":\"+\",\"new_label\":\"-\"}]",
      "language": "java",
      "license": "mit",
      "message": "Subtract, says <email>",
      "methods_in_commit": 1,
      "name": "A.f",
      "path": "A.java",
      "repo": "repo",
      "sha": "4fa378b2dfe9f70f2ae78e3d581bd0e8848ee83a",
      "signature": "(int)",
      "split": "train",
      "trivial": null,
      "verdict": null
    }
    "#);
    let card = std::fs::read_to_string(kit.path("out/README.md")).unwrap();
    assert!(card.contains("license: [\"mit\"]") && card.contains("[mit](licenses/1-repo/LICENSE)"), "{card}");
    assert!(files(&kit, "out").values().all(|bytes| !String::from_utf8_lossy(bytes).contains("Tester")));
    let row = &export(&kit, "file-pairs", &["--authors"])[0];
    assert_eq!([&row["author_name"], &row["license"], &row["old_file"]], ["Tester", "mit", "A.java"]);
    assert!(row["message"].as_str().unwrap().contains("Signed-off-by"));
}

#[test]
fn bug_fixes_get_each_of_the_sixteen_patterns() {
    let kit = Kit::new();
    let start = "void f(int a) throws X {\n if (a > 1) { x.run(a, b); }\n y = !done;\n z = c + 1;\n w = true; /* why */ v = g;\n }";
    let fixes = [
        ("CHANGE_IDENTIFIER", "v = g", "v = h"),
        ("CHANGE_NUMERAL", "c + 1", "c + 2"),
        ("SWAP_BOOLEAN_LITERAL", "true; /* why */", "false; /* because */"),
        ("CHANGE_MODIFIER", "void f", "synchronized void f"),
        ("DIFFERENT_METHOD_SAME_ARGS", "x.run", "x.walk"),
        ("OVERLOAD_METHOD_MORE_ARGS", "(a, b)", "(a, c, b)"),
        ("OVERLOAD_METHOD_DELETED_ARGS", "(a, b)", "(b)"),
        ("CHANGE_CALLER_IN_FUNCTION_CALL", "x.run", "this.x.run"),
        ("SWAP_ARGUMENTS", "(a, b)", "(b, a)"),
        ("CHANGE_OPERATOR", "a > 1", "a >= 1"),
        ("CHANGE_UNARY_OPERATOR", "!done", "done"),
        ("CHANGE_OPERAND", "c + 1", "size() + 1"),
        ("MORE_SPECIFIC_IF", "a > 1", "x != null && a > 1"),
        ("LESS_SPECIFIC_IF", "a > 1", "a > 1 || b"),
        ("ADD_THROWS_EXCEPTION", "throws X", "throws X, Y"),
        ("DELETE_THROWS_EXCEPTION", " throws X", ""),
        ("WRAP_EXPRESSION", "v = g", "v = g.h(1)"),
        ("", "z = c + 1;", "z = c; z++;"),
    ];
    for (_, from, to) in fixes {
        kit.commit("start again", &[("A.java", &format!("class A {{ {start} }}"))]);
        kit.commit(
            "Fix it",
            &[
                ("A.java", &format!("class A {{ {} }}", start.replace(from, to))),
                ("test/ATest.java", &class("T", to.len())),
            ],
        );
    }
    kit.mine(&[]);
    let rows = export(&kit, "bug-fixes", &[]);
    assert_eq!(column(&rows, "pattern"), fixes.map(|fix| fix.0).join(" ").trim_end());
    assert_eq!(
        (&rows[9]["statement_before"], &rows[9]["statement_after"], &rows[9]["line"]),
        (&"if (a > 1)".into(), &"if (a >= 1)".into(), &2.into())
    );
    assert_snapshot!(rows[4]["abstract_after"], @r#""void METHOD_1 ( int VAR_1 ) throws TYPE_1 { if ( VAR_1 > 1 ) { VAR_2 . METHOD_3 ( VAR_1 , VAR_3 ) ; } VAR_4 = ! VAR_5 ; VAR_6 = VAR_7 + 1 ; VAR_8 = true ; VAR_9 = VAR_10 ; }""#);
}

#[test]
fn refactorings_leave_out_what_only_went_along() {
    let kit = Kit::new();
    let body = "int b = a * 2; log(\"b\", b); return b;";
    kit.commit("one", &[("A.java", &method("f", body))]);
    kit.commit("rename", &[("A.java", &method("g", body))]);
    kit.commit("extract", &[("A.java", &method("g", &format!("return h(a); }}\n int h(int a) {{ {body}")))]);
    std::fs::create_dir(kit.path("repo/p")).unwrap();
    kit.git(&["mv", "A.java", "p"]);
    kit.commit("only another source folder", &[]);
    let text = std::fs::read_to_string(kit.path("repo/p/A.java")).unwrap();
    std::fs::rename(kit.path("repo/p"), kit.path("repo/q")).unwrap();
    kit.commit("another package", &[("q/A.java", &format!("package q;\n{text}"))]);
    kit.mine(&[]);
    let rows = export(&kit, "refactorings", &[]);
    assert_eq!(column(&rows, "type"), "Rename Method Extract Method Move Class");
    assert_eq!((&rows[2]["old_line"], &rows[2]["line"]), (&1.into(), &2.into()));
    assert!(rows[1]["source_after"].as_str().unwrap().ends_with("return h(a); }") && rows[0]["source_after"].is_null());
    assert_eq!(
        (column(&rows, "refactoring"), column(&rows, "name")),
        ("renamed extracted moved".into(), "A.g(int) A.h(int) A".into())
    );
}

#[test]
fn duplicates_go_and_no_pair_is_in_two_splits() {
    let kit = Kit::new();
    for n in 0..30 {
        let body = if n >= 6 { format!("return a + {};", n % 12) } else { format!("return b{n};") };
        kit.commit("step", &[("A.java", &method("f", &body).replace("    ", &" ".repeat(n + 1)))]);
    }
    kit.git(&["clone", "-q", ".", "../fork"]);
    kit.mine(&["fork"]);
    let counts = |rows: &[Value]| {
        ["train", "validation", "test"].map(|split| rows.iter().filter(|row| row["split"] == split).count())
    };
    let rows = export(&kit, "method-pairs", &[]);
    assert_eq!(counts(&rows), [14, 2, 2]);
    assert!(column(&rows, "split").ends_with("train validation validation test test"));
    assert_eq!(export(&kit, "method-pairs", &["--dedupe", "renaming"]).len(), 14);
    let all = export(&kit, "method-pairs", &["--dedupe", "none", "--keys"]);
    let distinct =
        |name: &str| all.iter().map(|row| format!("{}{}", row["_key"], row[name])).collect::<BTreeSet<_>>().len();
    assert_eq!((all.len(), distinct("_key"), distinct("split")), (58, 18, 18));
}

#[test]
fn each_filter_removes_its_rows_and_the_card_counts_them() {
    let kit = Kit::new();
    let paths = ["src/A.java", "src/test/B.java", "gen/C.java", "src/D.java", "src/e.rs", "src/Bot.java"];
    for version in [0, 1] {
        for (n, path) in paths.into_iter().enumerate() {
            let head = if n == 3 { "// Generated by a tool.\n" } else { "" };
            let text = if n == 4 {
                format!("fn f() {{ {version} }}")
            } else {
                format!("{head}{}", method("f", &format!("return {n}{version};")))
            };
            kit.commit("step", &[(path, &text)]);
        }
    }
    kit.git(&["commit", "-q", "--amend", "--no-edit", "--author", "tidy[bot] <bot@example.org>"]);
    kit.mine(&[]);
    let last = format!("@{}", kit.git(&["log", "-1", "--format=%ct"]));
    for (flags, kept) in [
        (&["--no-tests", "--no-generated", "--no-bots"][..], "src/A.java src/e.rs"),
        (&["--only-tests"], "src/test/B.java"),
        (&["--lang", "rust"], "src/e.rs"),
        (&["--path", "*.java", "--exclude", "src"], "gen/C.java"),
        (&["--since", &last], "src/Bot.java"),
        (&["--max-size", "20"], "src/e.rs"),
    ] {
        assert_eq!(column(&export(&kit, "method-pairs", flags), "path"), kept, "{flags:?}");
        assert_eq!(column(&export(&kit, "file-pairs", flags), "new_file"), kept, "{flags:?}");
    }
    let card = || std::fs::read_to_string(kit.path("out/README.md")).unwrap();
    assert!(card().contains("| Removed by the size filter | 5 |"));

    // Rows that a recipe does not even make count for the filter that would have dropped them.
    assert_eq!(column(&export(&kit, "method-pairs", &["--lang", "java", "--exclude", "src"]), "path"), "gen/C.java");
    for line in ["| Removed by the language filter | 1 |", "| Removed by the path filter | 4 |"] {
        assert!(card().contains(line), "{}", card());
    }
}

#[test]
fn the_same_history_gives_the_same_bytes() {
    let kit = Kit::new();
    kit.busy_history(3);
    kit.mine(&[]);
    for range in ["HEAD~2..HEAD", "HEAD"] {
        kit.run(&["mine", "repo", "--rev", range, "--db", "pieces.db"]);
    }
    for db in ["treering.db", "pieces.db"] {
        kit.run(&["origins", "HEAD", "--store", "--db", db]);
    }
    for recipe in treering::Recipe::names() {
        kit.run(&["export", recipe, "--out", "a", "--force", "--shard-size", "2K"]);
        kit.run(&["export", recipe, "--out", "b", "--force", "--shard-size", "2K", "--db", "pieces.db"]);
        assert!(files(&kit, "a") == files(&kit, "b"), "{recipe}");
    }
    assert!(files(&kit, "a").contains_key("edits/train-00001.parquet"));
}

#[test]
fn a_query_or_a_file_is_a_recipe_and_a_failure_leaves_nothing() {
    let kit = Kit::new();
    kit.commit("=cmd()", &[("A.java", &class("A", 0))]);
    kit.mine(&[]);
    kit.write(
        "mine.sql",
        "\u{FEFF}-- Messages.\r\nSELECT message, author_name, -1 AS n, commit_time FROM commits; \r\n",
    );
    kit.run(&["export", "mine.sql", "--out", "out", "--format", "csv"]);
    let before = files(&kit, "out");
    assert_eq!(before["data/train-00000.csv"], b"message,n,commit_time,split\n'=cmd(),-1,1700000300,train\n");

    assert!(kit.fail(&["export", "mine.sql", "--out", "out"]).contains("exists already; give --force"));
    assert!(kit.fail(&["export", "mine.sql", "--out", "repo", "--force"]).contains("is not a treering dataset"));
    for (recipe, cause) in [
        ("methods", "there is no recipe `methods`"),
        ("SELECT nope FROM commits", "no such column: nope"),
        ("SELECT 1 AS one", "this split needs a column `commit_time`"),
        ("-- column sha integer: Wrong.\nSELECT sha, commit_time FROM commits", "`sha` is a number"),
    ] {
        assert!(kit.fail(&["export", "--out", "out", "--force", "--", recipe]).contains(cause), "{recipe}");
    }
    assert!(files(&kit, "out") == before);
    assert!(
        kit.path("").read_dir().unwrap().all(|entry| !entry.unwrap().file_name().to_string_lossy().contains("partial"))
    );
}
