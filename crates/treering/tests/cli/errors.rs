//! Wrong input gets a message that names the cause, and changes nothing.

use crate::kit::{Kit, class};

#[test]
fn a_wrong_repository_or_revision_makes_no_database() {
    let kit = Kit::new();
    kit.write("plain/file", "");
    assert_eq!(
        kit.fail(&["mine", "nowhere"]),
        "error: nowhere does not exist; give the path or URL of a git repository"
    );
    assert_eq!(kit.fail(&["mine", "plain"]), "error: ~/plain is not a git repository, nor inside one");
    assert_eq!(kit.fail(&["mine", "repo"]), "error: ~/repo has no commits yet");
    kit.commit("one", &[]);
    assert_eq!(
        kit.fail(&["mine", "repo", "--rev", "v9"]),
        "error: unknown revision `v9` in ~/repo: it names no branch, tag or commit there"
    );
    assert!(kit.fail(&["mine", "repo", "--since", "soon"]).contains("give 2024-03-01"));
    assert!(kit.fail(&["show"]).starts_with("error: there is no database at treering.db"));
    assert_eq!(std::fs::read_dir(kit.path("")).unwrap().count(), 2);
}

#[test]
fn a_repository_whose_commits_are_lost_is_not_called_empty() {
    let kit = Kit::new();
    let id = kit.commit("one", &[]);
    std::fs::remove_file(kit.path(format!("repo/.git/objects/{}/{}", &id[..2], &id[2..]))).unwrap();
    assert!(kit.fail(&["mine", "repo"]).contains("none of its refs leads to a commit that can be read"));
}

#[test]
fn a_foreign_file_is_left_alone() {
    let kit = Kit::new();
    kit.commit("one", &[]);
    kit.write("notes.db", "some notes that are long enough to be taken for a header".repeat(9));
    rusqlite::Connection::open(kit.path("other.db")).unwrap().execute("CREATE TABLE t (a)", []).unwrap();
    kit.write("byte.db", "x");
    for file in ["notes.db", "other.db", "byte.db"] {
        let before = std::fs::read(kit.path(file)).unwrap();
        for command in [&["mine", "repo"][..], &["show"], &["verify"], &["sql", "SELECT 1"]] {
            assert!(kit.fail(&[command, &["--db", file]].concat()).contains("is not a treering database"));
        }
        assert_eq!(std::fs::read(kit.path(file)).unwrap(), before);
    }
}

#[test]
fn other_settings_do_not_mix_with_stored_rows() {
    let kit = Kit::new();
    kit.commit("one", &[("A.java", &class("A", 0))]);
    kit.mine(&["--lang", "java"]);
    assert!(
        kit.fail(&["mine", "repo", "--lang", "go"])
            .starts_with("error: repo is stored with --lang java, and this run has --lang go;")
    );
    kit.mine(&["--name", "second"]);
    assert_eq!(kit.rows("SELECT repo FROM commits ORDER BY 1"), "repo\nsecond");
    assert!(kit.fail(&["show", "feed"]).starts_with("error: no stored commit is named `feed`"));
    assert_eq!(kit.fail(&["show", "HEAD~3", "--repo", "repo"]), "error: `HEAD~3` leads to a parent that is not stored");
}

#[test]
fn diff_names_what_is_wrong_with_its_inputs() {
    let kit = Kit::new();
    kit.write("a.txt", "class A {}");
    assert!(kit.fail(&["diff", "a.txt", "b.java"]).starts_with("error: cannot read b.java: No such file"));
    assert!(kit.fail(&["diff", "a.txt", "repo"]).starts_with("error: repo is a folder and a.txt is not"));
    assert!(kit.fail(&["diff", "--trees", "a.txt", "a.txt"]).contains("not a tree in GumTree's JSON format"));
}
