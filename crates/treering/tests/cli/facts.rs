//! What is stored of every file and commit beside its syntax.

use insta::assert_snapshot;

use crate::kit::Kit;

#[test]
fn text_files_have_their_lines_hunks_and_one_identity() {
    let kit = Kit::new();
    let lines: String = (1..=20).map(|n| format!("<item>{n}</item>\n")).collect();
    kit.write("repo/logo.png", b"\x89PNG\0\0");
    kit.commit("start", &[("pom.xml", &lines)]);
    let changed = lines.replace("<item>2</item>\n", "").replace(">9<", ">nine<");
    kit.git(&["mv", "pom.xml", "build.xml"]);
    kit.commit("rename", &[("build.xml", &changed)]);
    kit.mine(&[]);
    assert_snapshot!(kit.rows("SELECT status, new_path, added_lines, deleted_lines, new_mode FROM file_changes ORDER BY 1, 2"), @"
    added|logo.png|||100644
    added|pom.xml|20|0|100644
    renamed|build.xml|1|2|100644
    ");
    assert_eq!(kit.rows("SELECT count(DISTINCT file) FROM file_changes"), "2");
    let hunks = "SELECT old_line, old_lines, new_line, new_lines FROM hunks WHERE new_path = 'build.xml' ORDER BY 1";
    assert_eq!(kit.rows(hunks), "2|1|1|0\n9|1|8|1");
    assert_eq!(kit.rows("SELECT source(new_blob) FROM file_changes WHERE status = 'renamed'"), changed.trim_end());
    assert!(kit.run(&["show", "HEAD"]).contains("<item>nine</item>"));
}

#[test]
fn commits_have_what_git_knows() {
    let kit = Kit::new();
    kit.commit("start\n\nCo-authored-by: Second <second@example.org>", &[("tests/test_a.py", "a = 1\n")]);
    kit.git(&["tag", "v1"]);
    kit.git(&[
        "commit",
        "-q",
        "--allow-empty",
        "-m",
        "next",
        "--author",
        "Night <night@example.org>",
        "--date",
        "@1700000500 -0330",
    ]);
    kit.commit("[maven-release-plugin] prepare release 2", &[]);
    kit.git(&["tag", "v2"]);
    kit.commit("later", &[]);
    kit.mine(&[]);
    let sql = "SELECT author_name, committer_name, author_offset, first_tag, is_bot FROM commits ORDER BY commit_time";
    assert_snapshot!(kit.rows(sql), @"
    Tester|Tester|0|v1|0
    Night|Tester|-210|v2|0
    Tester|Tester|0|v2|1
    Tester|Tester|0||0
    ");
    assert_eq!(kit.rows("SELECT key, person_email FROM trailers"), "Co-authored-by|second@example.org");
    assert_eq!(kit.rows("SELECT is_test FROM file_changes"), "1");
    kit.mine(&["--bot", "night@"]);
    assert_eq!(kit.rows("SELECT sum(is_bot) FROM commits"), "2");
}

#[test]
fn functions_are_measured_at_any_revision() {
    let kit = Kit::new();
    let version =
        |body: &str| format!("package shop;\nclass A {{\n  int f(int a, int b) {{\n{body}    return a;\n  }}\n}}\n");
    kit.commit("start", &[("A.java", &version(""))]);
    kit.commit("branch", &[("A.java", &version("    if (a > 0 && b > 0) a = b > 9 ? 1 : 2;\n"))]);
    kit.mine(&[]);
    let changed = "SELECT new_qualified_name, old_lines, new_lines, old_complexity, new_complexity, new_parameters
                   FROM declaration_changes WHERE kind = 'method' AND change = 'body'";
    assert_eq!(kit.rows(changed), "shop.A.f|3|4|1|4|2");
    let at = |revision| {
        kit.rows(&format!("SELECT name, line, complexity FROM declarations_at('{revision}') WHERE kind = 'method'"))
    };
    assert_eq!([at("HEAD~"), at("HEAD")], ["A.f|3|1", "A.f|3|4"]);
    assert_eq!(kit.rows("SELECT message, sqrt(16) FROM commits WHERE message REGEXP '^br.n'"), "branch|4.0");
}

#[test]
fn a_property_has_the_complexity_of_its_accessors() {
    let kit = Kit::new();
    kit.commit(
        "start",
        &[
            ("a.cs", "class A { int B { get; set; } int C { get { return B > 0 ? 1 : 2; } } }"),
            ("a.kt", "val d = { 1 }\nval e: Int\n  get() = if (a && b) 1 else 2\n"),
        ],
    );
    kit.mine(&[]);
    let sql = "SELECT name, complexity FROM declarations_at('HEAD') WHERE kind = 'field' ORDER BY 1";
    assert_eq!(kit.rows(sql), "A.B|\nA.C|2\nd|\ne|3");
}

#[test]
fn mining_fills_in_the_commits_of_an_earlier_format() {
    let kit = Kit::new();
    std::fs::copy(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/3.db"), kit.path("treering.db")).unwrap();
    kit.busy_history(2);
    kit.mine(&["--name", "repo"]);
    kit.run(&["mine", "repo", "--db", "fresh.db"]);
    for sql in [
        "SELECT sha, committer_email, commit_offset, is_bot FROM commits ORDER BY 1",
        "SELECT sha, new_path, file, added_lines, deleted_lines, new_mode, is_test FROM file_changes ORDER BY 1, 2",
        "SELECT * FROM hunks ORDER BY sha, new_path, old_line",
        "SELECT sha, new_name, new_lines, new_complexity FROM declaration_changes WHERE kind = 'method' ORDER BY 1, 2",
        "SELECT source(new_blob) FROM file_changes WHERE new_path = 'README'",
    ] {
        assert_eq!(kit.rows(sql), kit.rows_of("fresh.db", sql), "{sql}");
    }
}

#[test]
fn joins_on_the_documented_keys_look_rows_up_by_all_of_a_key() {
    let kit = Kit::new();
    kit.busy_history(1);
    kit.mine(&[]);
    for (join, look_up) in [
        ("file_changes f JOIN edits e ON f.sha = e.sha AND f.new_path = e.new_path", ["new_path=?", "commit_id=?"]),
        ("declaration_changes JOIN edits USING (repo, sha, declaration)", ["INDEX", "declaration_id=?"]),
        ("edits a JOIN edits b ON a.old_hash = b.new_hash", ["INDEX", "_hex=?"]),
    ] {
        let plan = kit.rows(&format!("EXPLAIN QUERY PLAN SELECT count(*) FROM {join}"));
        assert!(plan.lines().any(|step| look_up.iter().all(|part| step.contains(part))), "{join}: {plan}");
    }
}
