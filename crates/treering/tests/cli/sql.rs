//! `sql`: its formats, and that it only reads.

use insta::assert_snapshot;

use crate::kit::{Kit, class};

fn mined() -> Kit {
    let kit = Kit::new();
    kit.commit("=1+1", &[("A.java", &class("A", 0))]);
    kit.mine(&[]);
    kit
}

#[test]
fn rows_print_as_a_table_as_csv_and_as_json() {
    let kit = mined();
    let sql = "SELECT trim(message, char(10)) AS text, -12 AS n, NULL AS n FROM commits UNION ALL SELECT 'a,\"b\"' || char(10) || 'é', 0.5, 1";
    assert_snapshot!(kit.run(&["sql", sql]), @r#"
    text     n  n
    -----  ---  -
    =1+1   -12
    a,"b"  0.5  1
    é
    "#);
    assert_eq!(kit.run(&["sql", sql, "--format", "csv"]), "text,n,n\n'=1+1,-12,\n\"a,\"\"b\"\"\né\",0.5,1\n");
    assert!(kit.run(&["sql", sql, "--format", "csv", "--raw"]).contains("\n=1+1,"));
    assert_eq!(kit.json(&["sql", sql])[0], serde_json::json!({"text": "=1+1", "n": -12, "n_2": null}));
}

#[test]
fn source_returns_stored_text() {
    let kit = mined();
    assert_eq!(kit.rows("SELECT source(new_blob) FROM file_changes"), class("A", 0).trim_end());
    let sql = "SELECT source(new_blob, -5, 7), source(new_blob, 9, 2), source(old_blob, 0, 1) IS NULL, source('no') IS NULL FROM file_changes";
    assert_eq!(kit.rows(sql), "class A||1|1");
}

#[test]
fn a_query_changes_nothing() {
    let kit = mined();
    let before = std::fs::read(kit.path("treering.db")).unwrap();
    for sql in [
        "DELETE FROM _commits",
        "DELETE FROM commits",
        "ATTACH 'x.db' AS x",
        "PRAGMA user_version = 9",
        "VACUUM INTO 'x.db'",
        "CREATE TEMP TABLE t (a)",
    ] {
        assert!(kit.fail(&["sql", sql]).contains("a query may only read"), "{sql}");
    }
    assert_eq!(
        kit.fail(&["sql", "SELECT 1; DELETE FROM _commits"]),
        "error: the query failed: give one statement at a time"
    );
    assert_eq!(kit.fail(&["sql", "SELEC 1"]), "error: the query failed: near \"SELEC\": syntax error");
    assert_eq!(kit.fail(&["sql", "SELECT nope FROM commits"]), "error: the query failed: no such column: nope");
    assert_eq!(std::fs::read(kit.path("treering.db")).unwrap(), before);
    assert!(!kit.path("x.db").exists());
}

#[test]
fn a_commit_s_declarations_are_found_without_indexing_them_all() {
    let kit = Kit::new();
    kit.commit("one", &[("A.java", "class A {}")]);
    kit.mine(&[]);
    let plan = kit.rows("EXPLAIN QUERY PLAN SELECT * FROM declaration_changes WHERE sha = 'a'");
    assert!(plan.contains("SEARCH x USING INTEGER PRIMARY KEY"), "{plan}");
}
