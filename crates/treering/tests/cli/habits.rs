//! `diff`, `show` and `history` as a git user runs them.

use insta::assert_snapshot;
use serde_json::Value;

use crate::kit::{BINARY, Kit, brief, class, finish};

fn json(kit: &Kit, folder: &str, args: &[&str]) -> Value {
    let done = kit.attempt_in(folder, &[&[args[0], "--format=json"], &args[1..]].concat());
    serde_json::from_str(&done.out).unwrap_or_else(|_| panic!("{args:?}: {}", done.err))
}

fn paths(report: &Value) -> Vec<&str> {
    report["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| file["new_path"].as_str().or(file["old_path"].as_str()).unwrap())
        .collect()
}

#[test]
fn diff_compares_what_git_diff_compares() {
    let kit = Kit::new();
    kit.commit("start", &[("src/a.py", "a = 1\n"), ("src/b.py", "b = 1\n"), ("c.py", "c = 1\n"), ("notes", "n\n")]);
    kit.git(&["checkout", "-qb", "topic"]);
    kit.commit("topic", &[("c.py", "c = 2\n")]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("main", &[("notes", "m\n")]);
    kit.write("repo/src/a.py", "a = 2\n");
    kit.git(&["add", "-A"]);
    kit.write("repo/src/b.py", "b = 2\n");
    for args in [
        &[][..],
        &["--staged"],
        &["--cached", "HEAD~"],
        &["HEAD"],
        &["main", "topic"],
        &["main...topic"],
        &["main..topic"],
        &["topic", "--", "b.py"],
        &["HEAD~", ".."],
        &["."],
    ] {
        let listed = kit.git(&[&["-C", "src", "diff", "--name-only"], args].concat());
        assert_eq!(
            paths(&json(&kit, "repo/src", &[&["diff"], args].concat())),
            Vec::from_iter(listed.lines()),
            "{args:?}"
        );
    }
    assert_eq!(brief(&json(&kit, "repo", &["diff"])), "update integer 1 -> 2");
    assert_eq!(brief(&json(&kit, "repo/src", &["diff", "a.py", "b.py"])), "update identifier a -> b");
    assert!(kit.attempt_in("repo", &["diff", "nosuch"]).err.contains("'nosuch': unknown revision or path"));
    assert!(kit.fail(&["diff"]).contains("run it in a repository"));
    assert!(kit.shell("echo 'c = 3' | \"$0\" diff repo/c.py -").out.contains("« 1 → 3 »"));
}

#[test]
fn the_work_tree_is_matched_as_one_change() {
    let kit = Kit::new();
    let function = "def load(path):\n    check(path, 1)\n    return read(path, 4) + read(path, 5)\n";
    kit.commit("start", &[("a.py", &format!("import a\n{function}")), ("b.py", "import b\n")]);
    kit.write("repo/a.py", "import a\n");
    kit.write("repo/b.py", format!("import b\n{function}"));
    assert_eq!(brief(&json(&kit, "repo", &["diff"])), "move function_definition");
}

#[test]
fn show_needs_no_mining_and_takes_paths() {
    let kit = Kit::new();
    kit.busy_history(1);
    let revisions = ["HEAD", "HEAD~", "HEAD~2", "HEAD~4", "side1"];
    let live = revisions.map(|revision| json(&kit, "repo/src", &["show", revision]));
    kit.mine(&[]);
    for (revision, live) in revisions.iter().zip(&live) {
        let stored = kit.json(&["show", revision]);
        assert_eq!((&stored["commit"], paths(&stored)), (&live["commit"], paths(live)), "{revision}");
        assert!(*revision == "HEAD~4" || stored["edits"] == live["edits"], "{revision}");
    }
    kit.commit("both", &[("src/A.java", &class("A", 3)), ("lib/B.java", &class("B", 3))]);
    for _ in ["not mined", "mined"] {
        assert_eq!(kit.json(&["show"])["commit"]["message"], "both\n");
        assert_eq!(paths(&json(&kit, "repo/src", &["show", "HEAD", "--", "A.java"])), ["src/A.java"]);
        assert_eq!(paths(&json(&kit, "repo/src", &["show", "../lib"])), ["lib/B.java"]);
        let stat = kit.run(&["show", "--stat"]);
        assert!(
            stat.contains("src/A.java (modified) ~2 nodes, +2 -2 lines\n") && !stat.contains("int limit"),
            "{stat}"
        );
        kit.mine(&[]);
    }
}

#[test]
fn history_answers_for_the_real_head_or_says_what_it_lacks() {
    let kit = Kit::new();
    let first = kit.commit("one", &[("A.java", &class("A", 1))]);
    kit.commit("two", &[("A.java", &class("A", 2))]);
    kit.mine(&["--rev", &first]);
    let lacking = kit.attempt(&["history", "runA"]);
    assert!(lacking.err.contains("HEAD is not mined") && lacking.err.contains("1 later commit"), "{}", lacking.err);
    let from_database = treering::Database::open(kit.path("treering.db")).unwrap().history("runA", None, None).unwrap();
    assert!(from_database[0].note.as_ref().unwrap().starts_with("HEAD is not mined"));
    kit.mine(&[]);
    assert_eq!(kit.attempt(&["history", "runA"]).err, "");
    kit.git(&["checkout", "-q", &first]);
    assert_eq!(kit.json(&["history", "runA"]).as_array().unwrap().len(), 1);
    assert_eq!(kit.json(&["show"])["commit"]["sha"], *first);
}

#[test]
fn history_takes_qualified_former_and_near_names() {
    let kit = Kit::new();
    let (java, c) = ("src/main/java/org/shop/Cart.java", "int size(void);\nint size(void) { return count(1); }\n");
    kit.commit(
        "add",
        &[
            (java, "class Cart { int total() { return a(1); } void clear() { } }"),
            ("shop/cart.py", "def f():\n    g()\n"),
            ("a.c", c),
        ],
    );
    kit.commit("drop", &[(java, "class Cart { int total() { return a(1); } }"), ("a.c", &c.replace('1', "2"))]);
    kit.mine(&[]);
    let subjects = |target| {
        Vec::from_iter(
            kit.json(&["history", target]).as_array().unwrap().iter().map(|entry| entry["subject"].to_string()),
        )
        .join(" ")
    };
    for target in ["org.shop.Cart.total", "org.shop.Cart#total()", "shop.cart.f"] {
        assert_eq!(subjects(target), r#""add""#);
    }
    for target in ["Cart.clear", "Cart.java:clear", "size"] {
        assert_eq!(subjects(target), r#""drop" "add""#);
    }
    assert!(kit.fail(&["history", "org.other.Cart.total"]).contains("nothing is named"));
    assert!(kit.fail(&["history", "Cart.totl"]).ends_with("did you mean Cart.total?"));
}

#[test]
fn the_database_is_found_from_a_subfolder_and_several_repositories_need_a_choice() {
    let kit = Kit::new();
    kit.commit("one", &[("src/A.java", &class("A", 1))]);
    assert_eq!(kit.attempt_in("repo", &["mine"]).code, 0);
    assert!(kit.attempt_in("repo/src", &["mine"]).out.starts_with("repo is up to date in ../treering.db"));
    assert!(!kit.path("repo/src/treering.db").exists());
    assert_eq!(json(&kit, "repo/src", &["history", "./A.java:4"])[0]["name"], "A.runA");

    kit.git(&["clone", "-q", ".", "../other"]);
    kit.run(&["mine", "repo", "other"]);
    for command in [&["show"][..], &["history", "runA"]] {
        assert!(kit.fail(command).ends_with("name the repository with --repo"));
        kit.run(&[command, &["--repo", "other"]].concat());
    }
    assert_eq!(json(&kit, "other/src", &["history", "runA"])[0]["repo"], "other");
}

#[test]
fn two_versions_stand_side_by_side() {
    let kit = Kit::new();
    kit.write("old.py", "def f():\n    return g(1)\n");
    kit.write("new.py", "def f():\n    h('名')\n    return g(1, a_very_long_name)\n");
    assert_snapshot!(kit.run(&["diff", "old.py", "new.py", "--side-by-side=57"]), @r"
    method f(): body

    old.py → new.py (modified)
    ⋮ ⋮   in f
    1   def f():                │ 1   def f():
    2 -     return g(1)         │ 2 +     h('名')
                                │ 3 +     return g(1, a_very_
                                │   long_name)
    Nodes: 6 inserted (+), 0 deleted (-), 0 updated (~), 0 moved (< >)
    ");
}

#[test]
#[cfg(target_os = "linux")]
fn only_long_output_at_a_terminal_goes_through_the_pager() {
    let kit = Kit::new();
    if kit.shell("command -v script").code != 0 {
        return;
    }
    kit.write("old.txt", "");
    for (lines, flags, is_paged) in [(3, "", false), (300, "", true), (300, "--no-pager", false)] {
        kit.write("new.txt", "line\n".repeat(lines));
        let done = kit
            .shell(&format!("GIT_PAGER='sed s/line/paged/' script -qec \"$0 diff old.txt new.txt {flags}\" /dev/null"));
        assert_eq!(
            (done.out.matches("paged").count() >= lines, done.out.matches("line").count() >= lines),
            (is_paged, !is_paged)
        );
    }
}

#[test]
#[cfg(unix)]
fn as_an_external_diff_it_takes_any_name_mode_and_environment() {
    let kit = Kit::new();
    let typed = "function f(a) {\n  check(a);\n  check(a, 2);\n  return a;\n}\n";
    kit.commit("one", &[("-x.py", "a = 1\n"), ("run.py", "b = 1\n"), ("a.js", typed)]);
    kit.write("repo/-x.py", "a = 2\n");
    kit.git(&["mv", "a.js", "a.ts"]);
    kit.write("repo/a.ts", typed.replace("f(a)", "f(a: number)"));
    kit.shell("cp repo/run.py plain.py; chmod +x repo/run.py");
    let git = |args: &[&str]| {
        finish(kit.command("git").env("BASE", "x.txt").env("GIT_EXTERNAL_DIFF", format!("{BINARY} diff")).args(args))
    };
    let done = git(&["-C", "repo", "diff", "-M", "HEAD"]);
    for part in ["-x.py (modified)", "« 1 → 2 »", "run.py (modified, mode 100644 → 100755)", "f(a) → f(number)"]
    {
        assert!(done.out.contains(part) && !done.out.contains("syntax error"), "{part}: {}{}", done.out, done.err);
    }
    let done = git(&["diff", "--no-index", "plain.py", "repo/run.py"]);
    assert!(done.out.contains("mode 100644 → 100755") && done.err.is_empty(), "{}", done.err);
}

#[test]
fn a_clone_that_has_moved_still_says_what_head_is_and_a_scope_is_named() {
    let kit = Kit::new();
    kit.commit("one", &[("a/A.java", &class("A", 1)), ("b/B.java", &class("B", 1))]);
    kit.mine(&["--path", "a"]);
    assert!(kit.attempt(&["show"]).err.contains("only what was mined, with --path a"));
    assert_eq!(paths(&kit.json(&["show", "HEAD", "b"])), ["b/B.java"]);
    let second = kit.commit("two", &[("a/A.java", &class("A", 2))]);
    assert!(kit.fail(&["show", "HEAD~", "HEAD"]).contains("second revision"));
    std::fs::rename(kit.path("repo"), kit.path("moved")).unwrap();
    assert_eq!(json(&kit, "moved", &["show", "--db", "../treering.db"])["commit"]["sha"], *second);
}

#[test]
fn a_file_is_renamed_into_a_language_that_extends_its_own() {
    let kit = Kit::new();
    kit.commit("one", &[("a.js", "function f() { return 1; }\n")]);
    kit.git(&["mv", "a.js", "a.ts"]);
    assert_eq!(brief(&json(&kit, "repo", &["diff", "--staged"])), "update file a.js -> a.ts");
    kit.commit("two", &[]);
    kit.mine(&[]);
    assert_eq!(
        kit.rows("SELECT group_concat(change), count(DISTINCT declaration) FROM declaration_changes"),
        "added,moved|1"
    );
}

#[test]
fn the_help_opens_with_the_main_job_and_lists_each_command_once() {
    let help = Kit::new().run(&["--help"]);
    assert!(help.contains("\n\nCommands:\n Mine and query\n  mine "), "{help}");
    for name in ["mine", "blame", "merge", "verify", "completions"] {
        assert_eq!(help.matches(&format!("\n  {name} ")).count(), 1, "{name}: {help}");
    }
}
