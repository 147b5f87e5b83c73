//! Every database format that was released still opens, whole.

use std::path::Path;

use crate::kit::{Kit, class};

/// `formats/N.db` holds `busy_history(2)`, and from format 5 on verdicts and a branch with a pattern.
/// `N.txt` has queries that name all of its columns, each followed by its rows and a blank line.
#[test]
fn a_database_of_each_format_opens_whole_and_can_be_extended() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats");
    let files: Vec<_> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    let databases: Vec<_> = files.iter().filter(|path| path.extension().is_some_and(|end| end == "db")).collect();
    assert!(!databases.is_empty());
    for database in databases {
        let kit = Kit::new();
        std::fs::copy(database, kit.path("treering.db")).unwrap();
        for block in std::fs::read_to_string(database.with_extension("txt")).unwrap().split_terminator("\n\n") {
            let (sql, rows) = block.split_once('\n').unwrap_or((block, ""));
            assert_eq!(kit.rows(sql), rows, "{}: {sql}", database.display());
        }
        let scripts = kit.rows("SELECT count(*) FROM diffs");
        assert!(kit.run(&["verify"]).contains(&format!("replayed {scripts} scripts: all is sound")));
        assert!(kit.run(&["show", "HEAD"]).contains("src/B.java → lib/B.java (renamed)"));
        assert_eq!(kit.json(&["history", "B.runB"]).as_array().unwrap().len(), 6);

        kit.busy_history(2);
        kit.commit("later", &[("src/A.java", &class("A", 7))]);
        assert!(kit.mine(&["--name", "repo"]).starts_with("Mined 1 commit of repo"));
    }
}

#[test]
fn a_refresh_gives_a_released_database_the_rows_of_a_new_one() {
    let kit = Kit::new();
    std::fs::copy(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/10.db"), kit.path("treering.db")).unwrap();
    kit.busy_history(2);
    let versions = "SELECT DISTINCT matcher_version FROM commits";
    assert!(kit.mine(&["--name", "repo"]).contains("outdated rows"));
    assert_eq!(kit.rows(versions), "1");
    kit.mine(&["--name", "repo", "--refresh", "--prune"]);
    assert!(!kit.mine(&["--name", "repo"]).contains("outdated"));
    assert_eq!(kit.rows(versions), "2");
    kit.run(&["mine", "repo", "--name", "repo", "--db", "new.db"]);
    for table in ["edits WHERE matcher = 'auto'", "declaration_changes", "file_changes", "refactorings"] {
        let rows = |db| {
            let mut rows = Vec::from_iter(kit.rows_of(db, &format!("SELECT * FROM {table}")).lines().map(String::from));
            rows.sort();
            rows
        };
        assert_eq!(rows("treering.db"), rows("new.db"), "{table}");
    }
}
