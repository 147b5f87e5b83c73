//! The table functions and recipes of the usual studies.

use serde_json::Value;

use crate::kit::Kit;

fn commit_as(kit: &Kit, author: &str, message: &str, files: &[(&str, &str)]) -> String {
    kit.commit(message, files);
    kit.git(&["commit", "-q", "--amend", "--allow-empty", "--no-edit", "--author", author]);
    kit.git(&["rev-parse", "HEAD"])
}

/// The rows of all splits.
fn exported(kit: &Kit, recipe: &str, flags: &[&str]) -> Vec<Value> {
    kit.run(&[&["export", recipe, "--out", "out", "--force", "--format", "jsonl"], flags].concat());
    let files = std::fs::read_dir(kit.path("out/data")).unwrap();
    let text = String::from_iter(files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()));
    text.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_blame_of_a_tree_is_that_of_each_file() {
    let kit = Kit::new();
    kit.busy_history(3);
    kit.mine(&[]);
    for path in kit.git(&["ls-files", "src", "lib"]).lines() {
        let line =
            |own: &Value| format!("{}|{}|{}", own["line"], own["introduced"], own["own_changed"]).replace('"', "");
        let blame = kit.json(&["blame", path]);
        let each = Vec::from_iter(blame.as_array().unwrap().iter().map(line)).join("\n");
        assert_eq!(
            kit.rows(&format!("SELECT line, introduced, changed FROM blame_at('HEAD') WHERE path = '{path}'")),
            each
        );
        let code = kit.git(&["grep", "-c", "-h", ".", "--", path]);
        assert_eq!(kit.rows(&format!("SELECT sum(lines) FROM blame_at('HEAD', NULL, '{path}')")), code);
    }
}

#[test]
fn code_stays_its_authors_through_reformatting_and_aliases_are_joined_only_on_request() {
    let kit = Kit::new();
    let code = "def f(a):\n    log(a, 'start')\n    return a + 1\n";
    commit_as(&kit, "Ann Lee <ann@a.test>", "one", &[("a.py", code)]);
    commit_as(&kit, "Lee, Ann <lee@b.test>", "two", &[("b.py", "def g():\n    pass\n")]);
    std::fs::remove_file(kit.path("repo/a.py")).unwrap();
    commit_as(&kit, "Bob <bob@a.test>", "format", &[("lib/a.py", &code.replace('\'', "\"").replace("a + 1", "(a+1)"))]);
    kit.mine(&[]);
    let owners = "SELECT WHO, sum(lines) FROM blame_at('HEAD') b JOIN commits c ON c.sha = b.changed
                  JOIN aliases() USING (author_name, author_email) GROUP BY 1";
    assert_eq!(kit.rows(&owners.replace("WHO", "author_email")), "ann@a.test|3\nlee@b.test|2");
    assert_eq!(kit.rows(&owners.replace("WHO", "person_email")), "ann@a.test|5");
}

#[test]
fn a_commits_features_come_from_its_past_and_its_label_from_its_future() {
    let kit = Kit::new();
    let code = |value: &str| format!("def f(a):\n    return {value}\n");
    commit_as(&kit, "Ann <ann@a.test>", "start", &[("core/a.py", &code("0")), ("ui/b.py", &code("0"))]);
    let bug = kit.commit("count", &[("core/a.py", &code("a + 2")), ("ui/b.py", &code("a"))]);
    let metrics = format!(
        "SELECT ns, nd, nf, entropy, la, ld, lt, fix, ndev, nuc, exp, sexp FROM commit_features() WHERE sha = '{bug}'"
    );
    let label = format!(
        "SELECT buggy, buggy_time = (SELECT max(commit_time) FROM commits) IS 1 FROM commit_features() WHERE sha = '{bug}'"
    );
    kit.mine(&[]);
    assert_eq!([kit.rows(&metrics), kit.rows(&label)], ["2|2|2|1.0|2|2|2.0|0|1|1|0|0", "0|0"]);
    kit.commit("Fix the count", &[("core/a.py", &code("a + 1"))]);
    kit.mine(&[]);
    assert_eq!([kit.rows(&metrics), kit.rows(&label)], ["2|2|2|1.0|2|2|2.0|0|1|1|0|0", "1|1"]);
    assert_eq!(exported(&kit, "commit-features", &[]).len(), 3);
}

/// A Rust file that has its tests inside.
fn crate_with(step: &str, tests: &str) -> String {
    format!(
        "const BASE: u8 = 1;\n\nfn inner(a: u8) -> u8 {{\n    a {step} BASE\n}}\n\npub fn outer(a: u8) -> u8 {{\n    inner(a)\n}}\n\n\
         #[cfg(test)]\nmod tests {{\n    use super::*;\n\n    fn helper() -> u8 {{\n        outer(1)\n    }}\n{tests}}}\n"
    )
}

#[test]
fn tests_inside_a_source_file_reach_code_and_have_a_patch_of_their_own() {
    let kit = Kit::new();
    let test = |name: &str, value: u8| {
        format!("\n    #[test]\n    fn {name}() {{\n        check(helper(), {value});\n    }}\n")
    };
    let base = kit.commit("start", &[("src/lib.rs", &crate_with("-", &test("adds", 0)))]);
    let fix = kit.commit("Fix the sum", &[("src/lib.rs", &crate_with("+", &(test("adds", 2) + &test("again", 3))))]);
    kit.mine(&[]);
    let reached = kit.rows("SELECT depth, target_name FROM tests_at('HEAD') WHERE test_name = 'tests.adds'");
    assert_eq!(reached, "1|outer\n2|inner\n3|BASE");
    let pairs = exported(&kit, "method-pairs", &["--no-tests", "--context"]);
    assert_eq!(pairs.len(), 1);
    assert!(pairs[0]["context"].as_str().unwrap().contains("const BASE: u8 = 1"));
    let count = |flag: &str| kit.json(&["search", "outer(1)", "--at", "HEAD", flag]).as_array().unwrap().len();
    assert_eq!(["--no-tests", "--only-tests"].map(count), [0, 1]);

    let [task] = &exported(&kit, "fix-tasks", &[])[..] else { panic!("one task") };
    assert_eq!(task["base_commit"], base);
    assert_eq!(task["tests"], r#"["src/lib.rs::tests.adds","src/lib.rs::tests.again"]"#);
    assert!(!task["patch"].as_str().unwrap().contains("check("));
    assert!(std::fs::read_to_string(kit.path("out/README.md")).unwrap().contains("The tests were not run"));
    for order in [["patch", "test_patch"], ["test_patch", "patch"]] {
        kit.git(&["checkout", "-qf", &base]);
        for part in order {
            kit.write("part.diff", task[part].as_str().unwrap());
            kit.git(&["apply", "../part.diff"]);
        }
        assert_eq!(kit.git(&["diff", &fix]), "");
    }
}

#[test]
fn a_split_keeps_both_commits_and_declarations_apart_and_an_export_keeps_to_a_repository() {
    let kit = Kit::new();
    let file =
        |at: usize, round: usize| (format!("m{at}.py"), format!("def f{at}(a):\n    return a * {at} + {round}\n"));
    for round in 0..60 {
        let files = [file(round / 2, round), file(round / 2 + 1, round)];
        kit.commit("change", &files.each_ref().map(|(path, text)| (&**path, &**text)));
    }
    kit.mine(&[]);
    kit.run(&["mine", "repo", "--name", "fork", "--rev", "HEAD~50"]);
    let rows = exported(&kit, "method-pairs", &["--split", "both", "--test", "20", "--repo", "repo"]);
    assert!(rows.iter().any(|row| row["split"] == "test") && rows.iter().all(|row| row["repo"] == "repo"));
    for (a, b) in rows.iter().flat_map(|a| rows.iter().map(move |b| (a, b))) {
        assert!(a["split"] == b["split"] || (a["sha"] != b["sha"] && a["path"] != b["path"]));
    }
    assert!(kit.fail(&["export", "method-pairs", "--out", "x", "--repo", "nope"]).contains("nope"));
}

#[test]
fn an_account_that_only_makes_releases_is_a_bot_whatever_its_name() {
    let kit = Kit::new();
    for round in 0..25 {
        commit_as(&kit, "Jo Ray <jo@a.test>", &format!("Version 1.{round}"), &[("VERSION", &round.to_string())]);
        kit.commit(&format!("Work on {}", "abcde".repeat(round + 1)), &[]);
    }
    kit.mine(&[]);
    assert_eq!(kit.rows("SELECT DISTINCT author_name FROM commits WHERE is_bot"), "Jo Ray");
}
