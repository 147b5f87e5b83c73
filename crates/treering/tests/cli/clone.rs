//! Questions in a clone that nobody mined: its own database, and the lines of its work tree.

use std::process::Stdio;

use serde_json::Value;

use crate::kit::Kit;

fn code(number: u32) -> String {
    format!("def first(a):\n    return a\n\n\ndef total(a):\n    log(a)\n    return first(a) + {number}\n")
}

fn started() -> Kit {
    let kit = Kit::new();
    kit.commit("start", &[("src/m.py", &code(1))]);
    kit.commit("second", &[("src/m.py", &code(2))]);
    kit
}

fn column(kit: &Kit, folder: &str, args: &[&str], key: &str) -> Vec<String> {
    let rows: Value = serde_json::from_str(&kit.run_in(folder, &[args, &["--format", "json"]].concat())).unwrap();
    rows.as_array().unwrap().iter().map(|row| row[key].as_str().unwrap_or("null").trim().to_owned()).collect()
}

fn messages(kit: &Kit, folder: &str) -> Vec<String> {
    column(kit, folder, &["sql", "SELECT message FROM commits ORDER BY commit_time"], "message")
}

#[test]
fn the_own_database_follows_commits_amends_rebases_and_tags() {
    let kit = started();
    let subjects = || column(&kit, "repo/src", &["history", "total"], "subject");
    assert_eq!(subjects(), ["second", "start"]);
    kit.commit("third", &[("src/m.py", &code(3))]);
    assert_eq!(subjects(), ["third", "second", "start"]);
    kit.git(&["commit", "-q", "--amend", "-m", "amended"]);
    assert_eq!(messages(&kit, "repo"), ["start", "second", "amended"]);
    kit.git(&["rebase", "-q", "-X", "theirs", "--onto", "HEAD~2", "HEAD~1"]);
    assert_eq!(subjects(), ["amended", "start"]);
    kit.git(&["tag", "v1", "HEAD~"]);
    let tags = column(&kit, "repo", &["sql", "SELECT first_tag FROM commits ORDER BY commit_time"], "first_tag");
    assert_eq!(tags, ["v1", "null"]);
    assert_eq!(kit.git(&["status", "--porcelain", "--ignored"]), "");

    let mined = kit.dump("repo/.git/treering/history.db");
    kit.mine(&[]);
    assert_eq!(mined, kit.dump("treering.db"));
}

#[test]
fn commits_that_come_one_by_one_give_the_rows_of_one_run() {
    let kit = Kit::new();
    kit.busy_history(2);
    kit.git(&["tag", "v1", "HEAD~2"]);
    for id in kit.git(&["rev-list", "--reverse", "--topo-order", "main"]).lines().chain(["main"]) {
        kit.git(&["checkout", "-q", id]);
        kit.run_in("repo", &["sql", "SELECT 1"]);
    }
    kit.mine(&[]);
    let sql = "SELECT sha, first_tag, change, old_name, new_name, (SELECT count(*) FROM edits e WHERE e.sha = c.sha)
               FROM commits c LEFT JOIN declaration_changes USING (sha) ORDER BY 1, 2, 3, 4, 5";
    assert_eq!(kit.rows_of("repo/.git/treering/history.db", sql), kit.rows(sql));
}

#[test]
fn work_trees_share_it_and_another_branch_misleads_no_answer() {
    let kit = started();
    kit.git(&["worktree", "add", "-q", "-b", "side", "../side"]);
    kit.write("side/src/m.py", code(2) + "extra(1)\n");
    kit.git(&["-C", "../side", "commit", "-qam", "aside"]);
    assert_eq!(column(&kit, "side", &["search", "extra($A)"], "subject"), ["aside"]);
    assert!(column(&kit, "repo", &["search", "extra($A)"], "subject").is_empty());
    let done = kit.attempt_in("repo", &["sql", "SELECT count(*) FROM commits"]);
    assert!(done.err.contains("commits that HEAD does not lead to, 1 in all"), "{}", done.err);
    assert!(!kit.path("repo/.git/worktrees/side/treering").exists());
}

#[test]
fn it_gets_the_revisions_that_a_question_names_and_survives_a_move_and_its_deletion() {
    let kit = started();
    kit.git(&["checkout", "-q", "-b", "side"]);
    kit.commit("aside", &[("b.py", "def b():\n    pass\n")]);
    kit.git(&["checkout", "-q", "main"]);
    let names = ["sql", "SELECT name FROM declarations_at('side') WHERE path = 'b.py'"];
    assert_eq!(column(&kit, "repo", &names, "name"), ["b"]);
    assert!(kit.attempt_in("repo", &["blame", "m.py", "--at", "nowhere"]).err.contains("`nowhere` names no commit"));
    std::fs::rename(kit.path("repo"), kit.path("moved")).unwrap();
    assert_eq!(messages(&kit, "moved"), ["start", "second", "aside"]);
    kit.write("moved/.git/treering/history.db", "damaged, and long enough to have a header that is not SQLite's");
    assert!(kit.attempt_in("moved", &["blame", "m.py"]).err.contains("delete it"));
    std::fs::remove_dir_all(kit.path("moved/.git/treering")).unwrap();
    assert_eq!(messages(&kit, "moved"), ["start", "second"]);
}

#[test]
fn commands_at_once_all_answer() {
    let kit = Kit::new();
    kit.busy_history(3);
    let start = |_| {
        let mut command = kit.treering();
        command.current_dir(kit.path("repo")).args(["sql", "--format", "csv", "SELECT count(*) AS n FROM commits"]);
        command.stdout(Stdio::piped()).spawn().unwrap()
    };
    for child in Vec::from_iter((0..4).map(start)) {
        let wanted = format!("n\n{}\n", kit.git(&["rev-list", "--count", "HEAD"]));
        assert_eq!(String::from_utf8_lossy(&child.wait_with_output().unwrap().stdout), wanted);
    }
}

#[test]
fn a_git_folder_that_cannot_be_written_gives_way_to_the_cache() {
    let kit = started();
    kit.write("repo/.git/treering", "a file in the folder's place");
    assert_eq!(messages(&kit, "repo"), ["start", "second"]);
    assert_eq!(kit.path(".cache/treering/databases").read_dir().unwrap().count(), 1);
}

#[test]
fn a_users_database_goes_first_and_is_found_from_below_outside_a_clone_too() {
    let kit = started();
    kit.mine(&[]);
    kit.commit("third", &[]);
    kit.write("notes/deep/a.txt", "");
    assert_eq!(messages(&kit, "notes/deep"), ["start", "second"]);
    assert_eq!(messages(&kit, "repo/src"), ["start", "second"]);
    assert!(!kit.path("repo/.git/treering").exists());
}

#[test]
fn lines_are_those_of_the_editor() {
    let kit = started();
    let [start, second] = ["HEAD~", "HEAD"].map(|name| kit.git(&["rev-parse", name]));
    let edited = code(2).replace("log(a)", "log(a, 1)").replace("(a) + 2", "(a)+2");
    kit.write("repo/src/m.py", format!("import os\ndef new():\n    pass\n{edited}"));
    let name = |words: &[&str]| column(&kit, "repo/src", &[&["history"], words].concat(), "name").remove(0);
    assert_eq!([name(&["m.py:5"]), name(&["m.py:5", "--at", "HEAD"]), name(&["m.py:9"])], ["first", "total", "total"]);
    assert_eq!(column(&kit, "repo", &["uses", "m.py:5"], "declaration_name"), ["total"]);
    assert!(
        kit.attempt_in("repo/src", &["history", "m.py:3"]).err.contains("is in new, which no stored commit has yet")
    );

    let zeros = "0".repeat(40);
    let blamed = |path, key| column(&kit, "repo/src", &["blame", path, "-L", "9,10"], key);
    assert_eq!(blamed("m.py", "own_changed"), [&*start, &zeros, &second]);
    assert_eq!(blamed("m.py", "introduced"), [&*start, &start, &start]);
    assert!(kit.run_in("repo/src", &["blame", "m.py", "-L", "1,1"]).starts_with("0000000000 (Not Committed Yet 2"));
    assert!(!kit.run_in("repo/src", &["blame", "m.py", "--at", "HEAD"]).contains("Not Committed"));

    kit.git(&["mv", "src/m.py", "src/n.py"]);
    assert_eq!(blamed("n.py", "own_changed"), [&*start, &zeros, &second]);
    kit.write("repo/src/fresh.py", "a = 1\n");
    assert!(
        kit.attempt_in("repo/src", &["blame", "fresh.py"])
            .err
            .contains("no file src/fresh.py in HEAD or in git's index")
    );
    kit.git(&["add", "src/fresh.py"]);
    assert_eq!(column(&kit, "repo/src", &["blame", "fresh.py"], "introduced"), [zeros]);
}

#[test]
fn a_clone_that_only_fetched_a_history_is_not_taken_for_its_clone() {
    let kit = Kit::new();
    let sha = kit.commit("start", &[("m.py", "x = 1\n")]);
    kit.mine(&[]);
    kit.git(&["init", "-q", "../other"]);
    kit.git(&["-C", "../other", "commit", "-q", "--allow-empty", "-m", "unrelated"]);
    kit.git(&["-C", "../other", "fetch", "-q", "../repo", "main:fetched"]);
    let blame = kit.run_in("other", &["blame", "m.py", "--at", "HEAD", "--db", "../treering.db"]);
    assert!(blame.starts_with(&sha[..10]), "{blame}");
}
