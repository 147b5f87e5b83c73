//! `mine`, `show` and `verify` on ordinary histories.

use insta::assert_snapshot;

use crate::kit::{Kit, brief, class};

#[test]
fn a_history_becomes_rows_and_shows_without_its_clone() {
    let kit = Kit::new();
    kit.commit("start", &[("A.java", &class("A", 0)), ("README", "a")]);
    kit.git(&["mv", "A.java", "B.java"]);
    kit.commit("Raise the limit\n\nAnd rename.", &[("B.java", &class("A", 6))]);
    kit.mine(&[]);
    std::fs::remove_dir_all(kit.path("repo")).unwrap();
    assert_snapshot!(kit.rows("SELECT repo, status, language, old_path, new_path FROM file_changes"), @"
    repo|added|java||A.java
    repo|added|||README
    repo|renamed|java|A.java|B.java
    ");
    let sql = "SELECT seq, op, kind, size, old_line, old_label, new_label, source(new_blob, new_start, min(new_end, new_start + 7)) FROM edits";
    assert_snapshot!(kit.rows(sql), @"
    0|insert|file|34|||A.java|class A
    0|update|file|1|1|A.java|B.java|class A
    1|update|decimal_integer_literal|1|2|0|6|6
    ");
    assert_snapshot!(kit.run(&["show", "main"]), @r#"
    commit a77ff2d33c948ed3680bfe7848e5b027153acbf8
    Author: Tester <tester@example.org>
    Date:   2023-11-14 22:25:00 UTC

        Raise the limit

        And rename.

    type A: moved, body
    field A.limit: moved, body

    A.java → B.java (renamed)
    ⋮ ⋮   in A.limit
    1 1   class A {
    2   ~     int limit = 0;
      2 ~     int limit = 6;    « 0 → 6 »
    3 3  
    4 4       int runA(int count) {
    5 5           log("start");
    Nodes: 0 inserted (+), 0 deleted (-), 2 updated (~), 0 moved (< >)
    "#);
    assert_eq!(brief(&kit.json(&["show", "HEAD~1"])), "insert file A.java");
}

#[test]
fn threads_and_run_order_change_no_row() {
    let kit = Kit::new();
    kit.busy_history(8);
    kit.mine(&["--jobs", "1"]);
    kit.run(&["mine", "repo", "--jobs", "7", "--db", "many.db"]);
    for range in ["HEAD~4..HEAD~2", "side2", "HEAD~1", "HEAD"] {
        kit.run(&["mine", "repo", "--rev", range, "--db", "pieces.db"]);
    }
    kit.run(&["verify", "--db", "pieces.db"]);
    assert_eq!(kit.dump("many.db"), kit.dump("treering.db"));
    assert_eq!(kit.dump("pieces.db"), kit.dump("treering.db"));
    assert_eq!(kit.rows("SELECT count(*), sum(is_merge) FROM commits"), "42|8");
}

#[test]
fn a_stored_diff_equals_a_computed_one() {
    let kit = Kit::new();
    kit.commit("one", &[("A.java", &class("A", 0)), ("B.java", &class("B", 1))]);
    kit.git(&["worktree", "add", "-q", "--detach", "../old"]);
    kit.commit("two", &[("A.java", &class("A", 1)), ("B.java", &class("C", 2))]);
    kit.mine(&[]);
    let (stored, computed) = (kit.json(&["show", "--mappings"]), kit.json(&["diff", "old", "repo", "--mappings"]));
    for key in ["stats", "edits", "mappings", "files"] {
        assert_eq!(stored[key], computed[key], "{key}");
    }
}

#[test]
fn a_second_run_does_only_the_new_commits() {
    let kit = Kit::new();
    kit.busy_history(1);
    kit.mine(&[]);
    assert!(kit.mine(&[]).starts_with("repo is up to date in treering.db (7 commits stored before)."));
    kit.commit("more", &[("src/A.java", &class("A", 9))]);
    let done = kit.attempt(&["mine", "repo", "-v"]);
    assert!(done.out.starts_with("Mined 1 commit of repo"), "{}", done.out);
    assert!(done.err.contains(&format!("given={} ", class("A", 9).len())), "only the new blob is parsed: {}", done.err);
}

#[test]
fn a_merge_counts_only_its_own_work_and_a_cherry_pick_is_reused() {
    let kit = Kit::new();
    kit.busy_history(1);
    assert!(kit.attempt(&["mine", "repo", "-v", "--jobs", "1"]).err.contains("reused=1"));
    let sql = "SELECT new_path FROM file_changes JOIN commits USING (repo, sha) WHERE is_merge";
    assert_eq!(kit.rows(sql), "src/A.java");
    kit.mine(&["--first-parent", "--fresh"]);
    assert_eq!(kit.rows(sql), "lib/f1.rs\nsrc/A.java");
    assert_eq!(kit.rows("SELECT count(*) FROM commits"), "5");
}

#[test]
fn ranges_dates_and_refs_select_what_git_selects() {
    let kit = Kit::new();
    kit.busy_history(2);
    kit.git(&["tag", "-a", "-m", "v1", "v1", "HEAD~4"]);
    kit.git(&["checkout", "-q", "-b", "unmerged", "HEAD~2"]);
    kit.commit("aside", &[]);
    kit.git(&["checkout", "-q", "main"]);
    let middle = format!("@{}", kit.git(&["log", "-1", "--format=%ct", "v1"]));
    let cases: [(&[&str], &[&str]); 6] = [
        (&["--rev", "v1..main"], &["v1..main"]),
        (&["--rev", "main...unmerged"], &["main...unmerged"]),
        (&["--rev", "main", "--rev", "^side1"], &["main", "^side1"]),
        (&["--all"], &["--all"]),
        (&["--since", &middle], &["--since", &middle, "HEAD"]),
        (&["--until", &middle], &["--until", &middle, "HEAD"]),
    ];
    for (flags, same) in cases {
        kit.mine(&[flags, &["--fresh"]].concat());
        let expected = kit.git(&[&["rev-list"], same].concat());
        let expected: std::collections::BTreeSet<_> = expected.lines().collect();
        assert_eq!(kit.rows("SELECT sha FROM commits ORDER BY 1"), Vec::from_iter(expected).join("\n"), "{flags:?}");
    }
}

#[test]
fn paths_and_languages_filter_files() {
    let kit = Kit::new();
    kit.busy_history(1);
    let files = |flags: &[&str]| {
        kit.mine(&[&["--fresh"], flags].concat());
        kit.rows("SELECT DISTINCT coalesce(new_path, old_path), language FROM file_changes ORDER BY 1")
            .replace('\n', " ")
    };
    assert_eq!(files(&["--path", "./lib/"]), "lib/B.java|java lib/f1.rs|rust");
    assert_eq!(files(&["--exclude", "src/B*", "--", "*.java"]), "lib/B.java|java src/A.java|java");
    assert_eq!(files(&["--lang", "Rust", "--exclude", "src"]), "README| lib/B.java| lib/f1.rs|rust");
}

#[test]
fn repositories_and_matchers_stand_side_by_side() {
    let kit = Kit::new();
    kit.busy_history(1);
    kit.git(&["clone", "-q", "--bare", ".", "../other/repo.git"]);
    kit.mine(&["other/repo.git"]);
    kit.mine(&["--matcher", "gumtree-classic", "--max-size", "50"]);
    assert_snapshot!(kit.rows("SELECT repo, matcher, count(*) FROM diffs GROUP BY 1, 2"), @"
    other/repo|auto|7
    repo|auto|7
    repo|gumtree-classic --max-size 50|7
    ");
    assert_eq!(kit.rows("SELECT count(*) FROM file_changes GROUP BY repo"), "9\n9");
    assert!(kit.fail(&["show"]).ends_with("name the repository with --repo"));
    assert_eq!(kit.json(&["show", "--repo", "repo", "--matcher", "gumtree-classic"])["stats"]["update"], 1);
}

#[test]
fn a_url_is_cloned_once_and_then_fetched() {
    let kit = Kit::new();
    kit.commit("one", &[("A.java", &class("A", 0))]);
    let url = format!("file://{}", kit.path("repo").display());
    kit.run(&["mine", &url]);
    kit.commit("two", &[("A.java", &class("A", 1))]);
    assert!(kit.run(&["mine", &url]).starts_with("Mined 1 commit of repo"));
    assert_eq!(std::fs::read_dir(kit.path(".cache/treering")).unwrap().count(), 1);
    assert!(kit.fail(&["mine", &format!("{url}-not")]).starts_with("error: cannot fetch file://"));
}

#[test]
fn verify_finds_a_wrong_edit_and_a_wrong_file() {
    let kit = Kit::new();
    kit.busy_history(1);
    kit.mine(&[]);
    for (damage, found) in [
        ("DELETE FROM _edits WHERE id = (SELECT max(id) FROM _edits WHERE op = 3)", "does not give the new tree"),
        ("UPDATE _edits SET new_start = new_start + 1 WHERE op = 2", "has a span, label or hash"),
        ("UPDATE _sources SET root = root - 1", "prints other bytes"),
        ("UPDATE _chunks SET bytes = x'00ffffff7f0102'", "cannot be unpacked"),
        ("UPDATE _chunks SET bytes = CAST('x' || bytes AS BLOB)", "fails its checksum"),
    ] {
        std::fs::copy(kit.path("treering.db"), kit.path("bad.db")).unwrap();
        rusqlite::Connection::open(kit.path("bad.db")).unwrap().execute(damage, []).unwrap();
        let done = kit.attempt(&["verify", "--db", "bad.db"]);
        assert!(done.code == 1 && done.out.contains(found), "{damage}: {}{}", done.out, done.err);
    }
}
