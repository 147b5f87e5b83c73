//! Repositories as people have them.

use std::io::Write;
use std::process::Stdio;

use crate::kit::{Kit, class, finish};

const FILES: &str = "SELECT status, language, old_path, new_path FROM file_changes JOIN commits USING (repo, sha)";

fn last_files(kit: &Kit) -> String {
    kit.rows(&format!("{FILES} WHERE sha = '{}'", kit.git(&["rev-parse", "HEAD"])))
}

/// Runs git with `input`, and returns what it printed.
fn git_with(kit: &Kit, args: &[&str], input: &[u8]) -> String {
    let mut git = kit
        .command("git")
        .args(["-C", "repo"])
        .args(args)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    git.stdin.take().unwrap().write_all(input).unwrap();
    String::from_utf8(git.wait_with_output().unwrap().stdout).unwrap().trim().into()
}

/// A clone in `copy/repo`, so that it gets the same name.
fn clone(kit: &Kit, flags: &[&str]) {
    kit.git(&["config", "uploadpack.allowFilter", "true"]);
    kit.git(
        &[&["clone", "-q", "--bare"], flags, &[&format!("file://{}", kit.path("repo").display()), "../copy/repo"]]
            .concat(),
    );
}

/// All rows but the refs, which differ between clones.
fn rows(kit: &Kit, db: &str) -> String {
    kit.dump(db).lines().filter(|line| !line.contains("|refs/")).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_shallow_clone_names_its_boundary_and_is_filled_in_later() {
    let kit = Kit::new();
    kit.busy_history(2);
    clone(&kit, &["--depth", "2"]);
    let summary = kit.run(&["mine", "copy/repo", "--db", "copy.db"]);
    assert!(
        summary.contains(&format!("The clone is shallow: history ends at {:.12}.", kit.git(&["rev-parse", "HEAD~"]))),
        "{summary}"
    );
    assert!(kit.run(&["mine", "copy/repo", "--db", "copy.db"]).contains("up to date"));
    for deeper in ["--deepen=2", "--unshallow"] {
        kit.git(&["-C", "../copy/repo", "fetch", "-q", deeper]);
        kit.run(&["mine", "copy/repo", "--db", "copy.db"]);
    }
    kit.run(&["verify", "--db", "copy.db"]);
    kit.mine(&[]);
    assert_eq!(rows(&kit, "copy.db"), rows(&kit, "treering.db"));
}

#[test]
fn missing_objects_are_recorded_and_retried_once_they_exist() {
    for filter in ["--filter=blob:none", "--filter=tree:1"] {
        let kit = Kit::new();
        kit.busy_history(2);
        clone(&kit, &[filter]);
        assert!(kit.run(&["mine", "copy/repo", "--db", "copy.db"]).contains("missing object"));
        assert!(kit.run(&["mine", "copy/repo", "--db", "copy.db"]).contains("up to date"));
        kit.git(&["-C", "../copy/repo", "log", "-p", "-m"]);
        kit.run(&["mine", "copy/repo", "--db", "copy.db"]);
        kit.run(&["verify", "--db", "copy.db"]);
        kit.mine(&[]);
        assert_eq!(rows(&kit, "copy.db"), rows(&kit, "treering.db"), "{filter}");
        assert_eq!(kit.run(&["history", "runA", "--db", "copy.db"]), kit.run(&["history", "runA"]));
    }
}

#[test]
fn links_submodules_and_odd_paths_each_get_their_row() {
    let kit = Kit::new();
    let commit = |entries: &[(&str, &[u8], &str)]| {
        kit.git(&["read-tree", "--empty"]);
        for (mode, path, text) in entries {
            let id = if *mode == "160000" {
                "1".repeat(40)
            } else {
                git_with(&kit, &["hash-object", "-w", "--stdin"], text.as_bytes())
            };
            git_with(
                &kit,
                &["update-index", "-z", "--index-info"],
                &[format!("{mode} {id}\t").as_bytes(), path, b"\0"].concat(),
            );
        }
        kit.git(&["commit", "-q", "--allow-empty", "-m", "entries"]);
        kit.mine(&[]);
        last_files(&kit).replace('\n', " ")
    };
    let (file, a, b) = ("100644", &*class("A", 0), &*class("B", 1));
    assert_eq!(commit(&[(file, b"A.java", a), (file, b"a.java", b)]), "added|java||A.java added|java||a.java");
    assert_eq!(commit(&[(file, b"A.java", a), (file, b"a.java", b)]), "");
    assert_eq!(
        commit(&[("100755", b"A.java", a), ("120000", b"a.java", "A.java")]),
        "modified|java|A.java|A.java deleted|java|a.java| added|||a.java"
    );
    assert_eq!(
        commit(&[(file, b"A.java/caf\xE9.java", a), ("160000", b"a.java", "")]),
        "renamed|java|A.java|A.java/caf\\xE9.java modified||a.java|a.java"
    );
    assert_eq!(commit(&[(file, b"A.txt", a)]), "deleted|java|A.java/caf\\xE9.java| added|||A.txt deleted||a.java|");
}

#[test]
fn work_trees_alternates_and_a_moved_clone_are_read() {
    let kit = Kit::new();
    kit.busy_history(1);
    kit.git(&["worktree", "add", "-q", "../linked", "side1"]);
    assert!(kit.run(&["mine", "linked/src"]).starts_with("Mined 3 commits of repo"));
    assert!(kit.mine(&[]).starts_with("Mined 4 commits of repo"));
    kit.git(&["clone", "-q", "--shared", ".", "../borrower"]);
    assert!(kit.run(&["mine", "borrower"]).starts_with("Mined 7 commits of borrower"));
    std::fs::rename(kit.path("borrower"), kit.path("elsewhere")).unwrap();
    assert!(kit.run(&["mine", "elsewhere"]).starts_with("borrower is up to date"));
}

#[test]
fn sha256_several_roots_and_an_octopus() {
    let kit = Kit::with_init(&["--object-format=sha256"]);
    kit.commit("root", &[("A.java", &class("A", 0))]);
    for name in ["B", "C"] {
        kit.git(&["checkout", "-q", "-b", name, "main"]);
        kit.commit(name, &[(&format!("{name}.java"), &class(name, 0))]);
    }
    kit.git(&["checkout", "-q", "main"]);
    kit.git(&["merge", "-q", "--no-ff", "--no-commit", "B", "C"]);
    let octopus = kit.commit("octopus", &[("B.java", &class("B", 6))]);
    kit.git(&["switch", "-q", "--orphan", "other"]);
    kit.commit("second root", &[("D.java", &class("D", 0))]);
    kit.git(&["merge", "-q", "--allow-unrelated-histories", "-m", "join", "main"]);
    kit.mine(&[]);
    assert_eq!(kit.rows(&format!("SELECT length(sha), count(*) FROM commit_parents WHERE sha = '{octopus}'")), "64|3");
    assert_eq!(kit.rows(&format!("{FILES} WHERE is_merge")), "added|java||B.java");
    assert_eq!(
        kit.rows("SELECT change FROM declaration_changes JOIN commits USING (sha) WHERE is_merge AND kind = 'field'"),
        "body"
    );
    assert_eq!(kit.rows("SELECT count(*) FROM commits WHERE sha NOT IN (SELECT sha FROM commit_parents)"), "2");
}

#[test]
fn odd_metadata_is_read_and_dates_out_of_order_hide_nothing() {
    let kit = Kit::new();
    let mut parent = kit.commit("first", &[(".mailmap", "Proper <proper@example.org> <old@example.org>\n")]);
    let tree = kit.git(&["rev-parse", "HEAD^{tree}"]);
    for (who, rest) in [
        (&b"Caf\xE9 <c@example.org> 1800000000 +9999999"[..], &b"encoding ISO-8859-1\n\nd\xE9j\xE0\n"[..]),
        (b"Old <old@example.org> 5 --700", b"encoding Shift_JIS\n\n\x93\xFA\x96\x7B\n"),
        (b"<> no date", b"\n\xFFundeclared\n"),
        (b"Late <l@example.org> 1800000001 +0000", b"\nlast"),
    ] {
        let object =
            [format!("tree {tree}\nparent {parent}\nauthor ").as_bytes(), who, b"\ncommitter ", who, b"\n", rest]
                .concat();
        parent = git_with(&kit, &["hash-object", "-t", "commit", "-w", "--stdin", "--literally"], &object);
    }
    kit.git(&["update-ref", "HEAD", &parent]);
    kit.mine(&["--since", "2026-01-01"]);
    assert_eq!(kit.rows("SELECT message FROM commits ORDER BY commit_time"), "déjà\nlast");
    kit.mine(&[]);
    let sql = "SELECT author_name, raw_author_name, author_time, message FROM commits WHERE author_name NOT IN ('Tester', 'Late') ORDER BY 3";
    assert_eq!(kit.rows(sql), "||0|ÿundeclared\nProper|Old|5|日本\nCafé|Café|1800000000|déjà");
}

#[test]
fn a_rename_across_a_filter_is_an_add_or_a_delete() {
    let kit = Kit::new();
    kit.commit(
        "one",
        &[("out/A.java", &class("A", 0)), ("in/B.java", &class("B", 1).replace("count", "n").replace("log", "say"))],
    );
    kit.git(&["mv", "out/A.java", "in/A.java"]);
    kit.commit("in", &[]);
    kit.mine(&["--path", "in"]);
    assert_eq!(last_files(&kit), "added|java||in/A.java");
    kit.git(&["mv", "in/B.java", "out/B.java"]);
    kit.commit("out", &[]);
    kit.mine(&["--path", "in"]);
    assert_eq!(last_files(&kit), "deleted|java|in/B.java|");
}

#[test]
fn rewritten_history_is_kept_until_it_is_pruned() {
    let kit = Kit::new();
    kit.busy_history(1);
    kit.mine(&[]);
    kit.git(&["reset", "-q", "--hard", "HEAD~"]);
    let head = kit.commit("instead", &[("src/A.java", &class("A", 5))]);
    assert!(kit.mine(&[]).contains("History was rewritten: 1 stored commit that no ref reaches, kept"));
    assert_eq!(kit.json(&["show"])["commit"]["sha"], head);
    kit.mine(&["--prune"]);
    kit.run(&["mine", "repo", "--db", "fresh.db"]);
    assert_eq!(kit.dump("treering.db"), kit.dump("fresh.db"));
}

#[test]
fn git_settings_and_replace_refs_change_no_row() {
    let kit = Kit::new();
    kit.busy_history(1);
    kit.mine(&[]);
    kit.git(&["replace", "--graft", "HEAD~"]);
    kit.write(".gitconfig", "[diff]\nrenames = false\n[mailmap]\nfile = ~/map\n");
    kit.write("map", "Other <tester@example.org>\n");
    kit.run(&["mine", "repo", "--db", "other.db"]);
    assert_eq!(kit.dump("treering.db"), kit.dump("other.db"));
}

#[test]
fn refs_in_a_reftable_give_the_same_rows_and_keep_commits_alive() {
    let kit = Kit::new();
    kit.busy_history(1);
    kit.git(&["tag", "-a", "-m", "first", "v1", "HEAD~"]);
    kit.mine(&["--all", "--name", "r"]);
    // A git that is too old for reftable cannot make one.
    let url = format!("file://{}", kit.path("repo").display());
    if finish(kit.command("git").args(["clone", "-q", "--mirror", "--ref-format=reftable", &url, "table"])).code == 0 {
        kit.run(&["mine", "table", "--all", "--name", "r", "--db", "table.db"]);
        assert_eq!(kit.dump("table.db"), kit.dump("treering.db"));
        assert!(
            !kit.run(&["mine", "table", "--rev", "v1", "--name", "r", "--prune", "--db", "table.db"])
                .contains("rewritten")
        );
    }
}
