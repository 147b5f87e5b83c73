//! The ways to ask for refactorings. The tests of each type stand beside its rule.

use serde_json::json;

use crate::kit::Kit;

const SUM: &str = "int sum(int[] all) { int total = 0; for (int one : all) { total += one * rate; } return total; }";

#[test]
fn a_history_has_them_in_every_command() {
    let kit = Kit::new();
    let first = kit.commit("start", &[("A.java", &format!("class A {{\n{SUM}\n}}\n"))]);
    let renamed = format!("class A {{\n{}\n}}\n", SUM.replace("sum", "sumAll"));
    let second = kit.commit("rename", &[("A.java", &renamed)]);
    kit.commit("a variable", &[("A.java", &renamed.replace("total", "result"))]);
    let unmined = kit.attempt_in("repo", &["refactorings", "--all", "--format", "json"]).out;
    kit.mine(&[]);
    assert_eq!(kit.run(&["refactorings", "--all", "--format", "json"]), unmined);
    let sql = "SELECT type, old_member, new_member, new_name, new_line, source(new_blob, new_start, new_start + 3) FROM refactorings ORDER BY 1";
    assert_eq!(kit.rows(sql), "Rename Method|sum|sumAll||2|int\nRename Variable|sumAll|sumAll|result|2|res");

    let in_range = kit.json(&["refactorings", &format!("{first}..HEAD"), "--type", "rename method"]);
    assert_eq!((in_range.as_array().unwrap().len(), &in_range[0]["sha"]), (1, &json!(second)));
    let shaped: serde_json::Value =
        serde_json::from_str(&kit.run(&["refactorings", &second, "--format", "refactoringminer"])).unwrap();
    let found = &shaped["commits"][0]["refactorings"][0];
    assert_eq!(
        (&shaped["commits"][0]["sha1"], &found["leftSideLocations"][0]["startLine"]),
        (&json!(second), &json!(2))
    );
    assert_eq!(
        found["description"],
        "Rename Method package sum(all int[]) : int renamed to package sumAll(all int[]) : int in class A"
    );
    assert!(kit.fail(&["refactorings", "--type", "nonsense"]).contains("Extract Method"));

    let description = "Rename Method A.sum(int[]) → A.sumAll(int[])";
    assert!(kit.run(&["show", &second]).contains(description));
    assert_eq!(kit.json(&["history", "A.sumAll"])[1]["refactorings"], json!([description]));
    let db = treering::Database::open(kit.path("treering.db")).unwrap();
    assert_eq!(db.show(&second, None, None).unwrap().refactorings()[0].description, description);

    kit.git(&["reset", "-q", "--hard", &second]);
    kit.mine(&["--prune"]);
    assert_eq!(kit.rows("SELECT count(*) FROM _refactorings"), "1");
}

#[test]
fn a_merge_does_not_repeat_its_branch() {
    let kit = Kit::new();
    let version =
        |name: &str, limit: u32| format!("class A {{\n{}\n\n\nint limit = {limit};\n}}\n", SUM.replace("sum", name));
    kit.commit("start", &[("A.java", &version("sum", 1))]);
    kit.git(&["checkout", "-q", "-b", "side"]);
    let side = kit.commit("rename", &[("A.java", &version("sumAll", 1))]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("limit", &[("A.java", &version("sum", 2))]);
    kit.git(&["merge", "-q", "side"]);
    kit.mine(&[]);
    assert_eq!(kit.rows("SELECT sha FROM refactorings"), side);
}

/// A rename with its use, and then another beside a changed literal. Returns the two commits.
fn pure_and_mixed(kit: &Kit) -> [String; 2] {
    let version = |name: &str, limit: u32| {
        format!("class A {{\n{}\nint both(int[] a) {{\nreturn {name}(a)\n+ {limit}; }}\n}}\n", SUM.replace("sum", name))
    };
    kit.commit("start", &[("A.java", &version("sum", 41))]);
    [("pure", "sumAll", 41), ("mixed", "weigh", 42)]
        .map(|(message, name, limit)| kit.commit(message, &[("A.java", &version(name, limit))]))
}

#[test]
fn sql_tells_what_they_explain() {
    let kit = Kit::new();
    let [_, mixed] = pure_and_mixed(&kit);
    kit.mine(&[]);
    assert_eq!(
        kit.rows("SELECT trim(message, char(10)), is_explained FROM commits ORDER BY 1"),
        "mixed|0\npure|1\nstart|0"
    );
    let of_mixed = |columns: &str, table: &str| {
        kit.rows(&format!("SELECT DISTINCT {columns} FROM {table} WHERE sha = '{mixed}' ORDER BY 1"))
    };
    assert_eq!(of_mixed("new_label, is_explained, explained_by", "edits"), "42|0|\nweigh|1|Rename Method");
    assert_eq!(of_mixed("new_name, is_explained", "declaration_changes"), "A|0\nA.both|0\nA.weigh|1");
    assert_eq!(of_mixed("is_explained", "file_changes"), "0");
}

#[test]
fn a_diff_hides_what_they_explain() {
    let kit = Kit::new();
    let [pure, mixed] = pure_and_mixed(&kit);
    let shown =
        |sha: &str, flags: &[&str]| kit.attempt_in("repo", &[&["show", sha, "--hide-refactorings"], flags].concat());
    let text = shown(&pure, &[]).out;
    assert!(
        text.contains("Rename Method A.sum(int[]) → A.sumAll(int[])") && text.contains("Nothing else changed"),
        "{text}"
    );
    assert!(!text.contains("return"), "{text}");
    let report: serde_json::Value = serde_json::from_str(&shown(&mixed, &["--format", "json"]).out).unwrap();
    assert_eq!((report["edits"].as_array().unwrap().len(), &report["hidden_edits"]), (1, &json!(2)));
    assert_eq!(report["edits"][0]["new_label"], "42");
    assert!(shown(&mixed, &["--format", "gumtree-json"]).err.contains("--hide-refactorings"));
}

#[test]
fn a_dataset_leaves_out_what_they_explain() {
    let kit = Kit::new();
    pure_and_mixed(&kit);
    kit.mine(&[]);
    let count = |out: &str, flags: &[&str]| {
        kit.run(&[&["export", "file-pairs", "--out", out, "--format", "jsonl", "--split", "none"], flags].concat());
        kit.shell(&format!("cat $(find {out} -name '*.jsonl')")).out.lines().count()
    };
    assert_eq!((count("all", &[]), count("rest", &["--no-refactorings"])), (2, 1));
}

#[test]
fn refactoringminers_format_has_the_remote_and_one_superclass_for_all() {
    let kit = Kit::new();
    let class = |name: &str, rest: &str| format!("package p; class {name} {rest} void own{name}() {{ print(1); }} }}");
    kit.commit(
        "start",
        &[("B.java", &class("B", &format!("{{ {SUM}"))), ("C.java", &class("C", &format!("{{ {SUM}")))],
    );
    let base = format!("package p; class S {{ {SUM} }}");
    let sha = kit.commit(
        "share",
        &[("B.java", &class("B", "extends S {")), ("C.java", &class("C", "extends S {")), ("S.java", &base)],
    );
    kit.git(&["remote", "add", "origin", "https://example.org/team/shop.git"]);
    let out = kit.attempt_in("repo", &["refactorings", &sha, "--format", "refactoringminer"]).out;
    let commit = &serde_json::from_str::<serde_json::Value>(&out).unwrap()["commits"][0];
    assert_eq!(commit["repository"], "https://example.org/team/shop.git");
    let all = commit["refactorings"].as_array().unwrap().iter().filter(|found| found["type"] == "Extract Superclass");
    assert_eq!(
        Vec::from_iter(all.map(|found| &found["description"])),
        ["Extract Superclass p.S from classes [p.B, p.C]"]
    );
}
