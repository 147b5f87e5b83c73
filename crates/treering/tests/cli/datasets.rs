//! What a reviewer asks of a dataset: fair splits, no leaks, true licences and marked noise.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::export::{column, export, method};
use crate::kit::Kit;

/// A class with a method for each number, which returns it.
fn methods(name: &str, numbers: impl IntoIterator<Item = usize>) -> String {
    let methods = numbers.into_iter().enumerate().map(|(at, n)| format!("    int m{at}() {{ return {n}; }}\n"));
    format!("class {name} {{\n{}}}\n", String::from_iter(methods))
}

fn counts<'a>(rows: impl IntoIterator<Item = &'a Value> + Clone) -> [usize; 3] {
    ["train", "validation", "test"].map(|split| rows.clone().into_iter().filter(|row| row["split"] == split).count())
}

fn read(kit: &Kit, name: &str) -> String {
    std::fs::read_to_string(kit.path("out").join(name)).unwrap()
}

fn summary(kit: &Kit) -> Value {
    serde_json::from_str::<Value>(&read(kit, "manifest.json")).unwrap()["tables"][0].take()
}

/// Commits that each change one number.
fn steps(kit: &Kit, numbers: std::ops::RangeInclusive<usize>) {
    for n in numbers {
        kit.commit("step", &[("A.java", &methods("A", [n]))]);
    }
}

#[test]
fn a_bulk_commit_is_named_and_can_be_bounded() {
    let kit = Kit::new();
    kit.commit("start", &[("B.java", &methods("B", 1000..1040))]);
    steps(&kit, 0..=16);
    let bulk = kit.commit("bulk", &[("B.java", &methods("B", 2000..2040))]);
    steps(&kit, 17..=18);
    kit.mine(&[]);
    let said = kit.attempt(&["export", "method-pairs", "--out", "out"]).err;
    let cause = format!("a commit stays whole, and {bulk:.12} has 40 of the 58 rows; --max-per-commit bounds that");
    assert!(said.starts_with("warning: the splits have 56/1/1 rows") && said.contains(&cause), "{said}");
    assert!(read(&kit, "README.md").contains(&cause));

    let bounded = |seed| export(&kit, "method-pairs", &["--max-per-commit", "2", "--seed", seed]);
    let rows = bounded("1");
    assert_eq!(counts(&rows), [16, 2, 2]);
    assert_eq!([&summary(&kit)["over_limit"], &summary(&kit)["warnings"]], [&json!(38), &json!([])]);
    assert_eq!(rows, bounded("1"));
    assert_ne!(column(&rows, "name"), column(&bounded("2"), "name"));
    assert!(kit.fail(&["export", "method-pairs", "--out", "none", "--max-per-commit", "0"]).contains("at least 1"));
}

#[test]
fn a_split_by_declaration_shares_no_method_and_the_card_counts_what_others_share() {
    let kit = Kit::new();
    for version in 0..=5 {
        kit.commit("step", &[("A.java", &methods("A", (0..20).map(|at| 1000 + 10 * at + version)))]);
    }
    kit.mine(&[]);
    assert_eq!(counts(&export(&kit, "method-pairs", &["--validation", "20", "--test", "20"])), [60, 20, 20]);
    let card = read(&kit, "README.md");
    assert!(card.contains("| Rows whose declaration is in train | 20 | 20 |"), "{card}");
    assert!(card.contains("| Rows whose input is an output in train | 20 | 0 |"), "{card}");

    let rows = export(&kit, "method-pairs", &["--split", "declaration"]);
    assert_eq!(counts(&rows), [80, 10, 10]);
    let places = BTreeSet::from_iter(rows.iter().map(|row| format!("{}{}", row["declaration"], row["split"])));
    assert_eq!(places.len(), 20);
    assert_eq!(summary(&kit)["overlaps"]["input_is_output"], json!({"validation": 0, "test": 0}));
    assert_ne!(rows, export(&kit, "method-pairs", &["--split", "declaration", "--seed", "1"]));
}

#[test]
fn near_duplicates_are_in_one_split() {
    let kit = Kit::new();
    let change = |name: &str| {
        for operator in ["+", "-"] {
            kit.commit("step", &[(&format!("{name}/A.java"), &method(name, &format!("return a {operator} {name};")))]);
        }
    };
    change("early");
    steps(&kit, 0..=9);
    change("late");
    kit.mine(&[]);
    let rows = export(&kit, "method-pairs", &[]);
    assert_eq!((counts(&rows), &summary(&kit)["near_duplicates"]), ([8, 1, 1], &json!(1)));
    assert!(!column(&rows, "name").contains("late"));
    let all = export(&kit, "method-pairs", &["--dedupe", "none"]);
    assert_eq!([&all[10]["name"], &all[10]["split"]], ["A.late", "train"]);
}

#[test]
fn each_repository_can_be_split_by_itself() {
    let kit = Kit::new();
    steps(&kit, 100..=120);
    std::fs::rename(kit.path("repo"), kit.path("older")).unwrap();
    std::fs::create_dir(kit.path("repo")).unwrap();
    kit.git(&["init", "-q"]);
    steps(&kit, 200..=220);
    kit.mine(&["older"]);
    let older = |flags| {
        let rows = export(&kit, "method-pairs", flags);
        counts(rows.iter().filter(|row| row["repo"] == "older"))
    };
    assert_eq!(older(&[]), [20, 0, 0]);
    assert!(summary(&kit)["warnings"][0].as_str().unwrap().contains("no rows of older; --per-repo"));
    assert_eq!(older(&["--per-repo"]), [16, 2, 2]);
    assert_eq!(summary(&kit)["rows"], json!({"train": 32, "validation": 4, "test": 4}));
}

#[test]
fn a_row_has_the_licence_of_its_commit() {
    let kit = Kit::new();
    steps(&kit, 0..=1);
    kit.write("repo/LICENSE", "GNU GENERAL PUBLIC LICENSE\nVersion 3");
    steps(&kit, 2..=3);
    kit.write("repo/LICENSE", "Permission is hereby granted, free of charge");
    steps(&kit, 4..=4);
    kit.mine(&["--lang", "java"]);
    assert_eq!(column(&export(&kit, "method-pairs", &[]), "license"), "unknown gpl-3.0 gpl-3.0 mit");
    assert_eq!(column(&export(&kit, "file-pairs", &["--lang", "java"]), "license"), "unknown gpl-3.0 gpl-3.0 mit");
    assert!(read(&kit, "README.md").contains(r#"license: ["gpl-3.0","mit","unknown"]"#));
    assert!(read(&kit, "licenses/1-repo/earlier-gpl-3.0/LICENSE").starts_with("GNU"));
}

#[test]
fn every_language_has_bug_fixes() {
    let kit = Kit::new();
    let files = [
        ("a.c", "int f(int a) {\n  if (a > 1) { return g(a); }\n  return 0;\n}\n"),
        ("a.cpp", "int f(int a) {\n  if (a > 1) { return x.g(a); }\n  return 0;\n}\n"),
        ("a.go", "package p\n\nfunc f(a int) int {\n\tif a > 1 {\n\t\treturn x.g(a)\n\t}\n\treturn 0\n}\n"),
        ("a.js", "function f(a) {\n  if (a > 1) { return x.g(a); }\n}\n"),
        ("a.lua", "function f(a)\n  if a > 1 then return x.g(a) end\nend\n"),
        ("a.py", "def f(a):\n    if a > 1:\n        return x.g(a)\n"),
        ("a.rs", "fn f(a: u8) -> u8 {\n    if a > 1 { return x.g(a); }\n    0\n}\n"),
        ("a.ts", "function f(a: number) {\n  if (a > 1) { return x.g(a); }\n}\n"),
    ];
    kit.commit("start", &files);
    for (path, text) in files {
        let mut text = text.to_owned();
        for (from, to) in [("a > 1", "a >= 1"), ("g(a)", "h(a)"), ("h(a)", "h(a, 2)")] {
            text = text.replace(from, to);
            kit.commit("Fix it", &[(path, &text)]);
        }
    }
    kit.mine(&[]);
    let rows = export(&kit, "bug-fixes", &["--split", "none"]);
    assert_eq!(rows.len(), 3 * files.len(), "{}", column(&rows, "path"));
    for own in rows.chunks(3) {
        let expected = "CHANGE_OPERATOR DIFFERENT_METHOD_SAME_ARGS OVERLOAD_METHOD_MORE_ARGS";
        assert_eq!(column(own, "pattern"), expected, "{}", own[0]["path"]);
    }
}

#[test]
fn trivial_rows_are_marked_and_can_be_left_out() {
    let kit = Kit::new();
    let mut text = "class A {\n String VERSION = \"1.0\";\n int f(int a) {\n  // why\n  \
                    if (a > 1) throw new IllegalStateException(\"too larg: \" + a);\n  return a;\n }\n}\n"
        .to_owned();
    kit.commit("start", &[("A.java", &text), ("NOTES", "some words\n")]);
    kit.commit("wrap", &[("NOTES", "some\nwords\n")]);
    for (message, from, to) in [
        ("Fix it", "1.0", "1.1"),
        ("Fix it", "larg", "large"),
        ("Fix it", "int f", "@Override int f"),
        ("Fix it", "why", "because"),
        ("Fix the build", "return a", "return 2 * a"),
        ("Add negation\n\nFixes #1", "* a;", "* -a;"),
        ("Fix it", "a > 1", "(a > 1)"),
        ("Fix it", "a > 1", "a > 2"),
    ] {
        text = text.replace(from, to);
        kit.commit(message, &[("A.java", &text)]);
    }
    kit.mine(&[]);
    let marks =
        |recipe, flags: &[&str]| column(&export(&kit, recipe, &[&["--dedupe", "none"], flags].concat()), "trivial");
    assert_eq!(marks("bug-fixes", &[]), "version message annotation upkeep feature layout -");
    assert_eq!(marks("bug-fixes", &["--no-trivial"]), "-");
    assert_eq!(marks("file-pairs", &[]), "layout version message annotation comments - - layout -");
    assert_eq!(marks("file-pairs", &["--no-trivial"]), "- - -");
    assert!(read(&kit, "README.md").contains("| Removed by the trivial filter | 6 |"));
}
