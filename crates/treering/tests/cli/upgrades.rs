//! Mining goes on across a changed language table, and across runs with fewer flags.

use std::sync::LazyLock;

use treering_dag::{Role, Spacing};
use treering_mine::MineOptions;
use treering_syntax::Language;

use crate::kit::{Kit, brief, class};

/// Java as an earlier release might have read it: other trees, and fields that are no declarations.
static EARLIER: LazyLock<Language> = LazyLock::new(|| {
    let mut table = Language::named("java").unwrap().clone();
    table.version = "0.1+0";
    table.inlined = &["argument_list"];
    table.atoms = [table.atoms, &[("formal_parameter", Spacing::Free)]].concat().leak();
    table.roles = Vec::from_iter(table.roles.iter().copied().filter(|(role, _)| *role != Role::Field)).leak();
    table
});

/// Mines as that release would.
fn mine_earlier(kit: &Kit, options: MineOptions) {
    let languages = vec![&*EARLIER, Language::named("rust").unwrap()];
    treering_mine::mine(kit.path("repo"), kit.path("treering.db"), &MineOptions { languages, ..options }).unwrap();
}

fn upgraded() -> Kit {
    let kit = Kit::new();
    kit.busy_history(2);
    mine_earlier(&kit, MineOptions::default());
    kit.commit("later", &[("src/A.java", &class("A", 102).replace("step0", "stride"))]);
    kit
}

const NOTE: &str = "12 commits have outdated rows from an earlier release; `treering mine --refresh`";

#[test]
fn a_new_commit_has_only_its_own_edits_and_stored_rows_stay() {
    let kit = upgraded();
    let before = kit.dump("treering.db");
    assert_eq!(kit.mine(&[]).matches(NOTE).count(), 1);
    assert_eq!(brief(&kit.json(&["show"])), "update identifier step0 -> stride");
    let after = kit.dump("treering.db");
    let lost: Vec<_> =
        before.lines().filter(|row| !row.is_empty() && !after.lines().any(|other| other == *row)).collect();
    assert!(lost.iter().all(|row| row.contains("HEAD") || row.contains("refs/")), "{lost:?}");
    assert_eq!(kit.rows("SELECT count(*), min(grammars ->> 'java') FROM earlier_readings"), "12|0.1+0");
    assert!(kit.run(&["verify", "--reparse"]).contains("Not parsed afresh, because another release read them"));
}

#[test]
fn a_search_reads_older_trees_afresh() {
    let kit = upgraded();
    kit.mine(&[]);
    kit.run(&["mine", "repo", "--db", "fresh.db"]);
    for search in [&["check($A, $B)"][..], &["$A + $B", "--timeline"], &["$A + step0", "--to", "$A + $B"]] {
        let [upgraded, fresh] =
            ["treering.db", "fresh.db"].map(|db| kit.json(&[&["search", "--db", db], search].concat()));
        assert!(upgraded == fresh && fresh[0].is_object(), "{search:?}: {upgraded}");
    }
}

#[test]
fn a_quiet_run_keeps_the_note_for_the_next() {
    let kit = upgraded();
    assert_eq!(kit.mine(&["--quiet"]), "");
    assert!(kit.mine(&[]).contains(NOTE));
}

#[test]
fn a_declaration_keeps_its_identity_across_the_step() {
    let kit = upgraded();
    let identities = "SELECT DISTINCT declaration FROM declaration_changes WHERE new_name = 'A.runA'";
    let (identity, length) = (kit.rows(identities), kit.json(&["history", "A.runA"]).as_array().unwrap().len());
    // The field now has the index that the method had.
    kit.commit("limit", &[("src/A.java", &class("A", 102).replace("step0", "stride").replace("102", "7"))]);
    kit.mine(&[]);
    assert_eq!(kit.rows(identities), identity);
    assert_eq!(kit.json(&["history", "A.runA"]).as_array().unwrap().len(), length + 1);
    assert_eq!(kit.json(&["history", "A.runA", "--at", "HEAD~2"]).as_array().unwrap().len(), length);
    assert_eq!(kit.json(&["history", "A.limit"]).as_array().unwrap().len(), 1);
    assert!(kit.run(&["history", "A.runA", "-p"]).contains("stride"));
    assert_eq!(kit.json(&["history", "B.runB"]).as_array().unwrap().len(), 6);
}

#[test]
fn a_diff_on_demand_and_an_export_span_the_step() {
    let kit = upgraded();
    kit.commit("layout", &[("lib/B.java", &class("B", 2).replace("    ", "\t"))]);
    kit.mine(&[]);
    let db = treering_query::Queries::open(kit.path("treering.db")).unwrap();
    let ends = ["HEAD~6", "HEAD"].map(|revision| db.resolve(revision, None).unwrap());
    let across = db.compare(ends, &Default::default(), 100).unwrap().stats();
    kit.run(&["mine", "repo", "--db", "new.db"]);
    let new = treering_query::Queries::open(kit.path("new.db")).unwrap();
    let ends = ["HEAD~6", "HEAD"].map(|revision| new.resolve(revision, None).unwrap());
    assert_eq!(across, new.compare(ends, &Default::default(), 100).unwrap().stats());

    for recipe in ["method-pairs", "file-pairs"] {
        let rows = |db: &str| {
            let out = format!("{recipe}-{db}");
            kit.run(&[
                "export", recipe, "--db", db, "--out", &out, "--format", "jsonl", "--split", "none", "--dedupe", "none",
            ]);
            let manifest = std::fs::read(kit.path(&out).join("manifest.json")).unwrap();
            serde_json::from_slice::<serde_json::Value>(&manifest).unwrap()["tables"][0]["rows"]["train"]
                .as_u64()
                .unwrap()
        };
        assert_eq!(rows("treering.db"), rows("new.db"), "{recipe}");
    }
    let card = std::fs::read_to_string(kit.path("file-pairs-treering.db/README.md")).unwrap();
    assert!(card.contains("An earlier release read 12 of the commits of repo"));
}

#[test]
fn older_commits_gain_matchers_and_analyses_from_their_own_trees() {
    let kit = upgraded();
    let summary = kit.mine(&["--matcher", "mtdiff", "--semantic"]);
    assert!(summary.starts_with("Mined 13 commits"), "{summary}");
    assert_eq!(kit.rows("SELECT count(*) FROM earlier_readings JOIN diffs USING (repo, sha)"), "24");
    assert_eq!(
        kit.rows("SELECT count(*) FROM earlier_readings JOIN edits USING (repo, sha) WHERE kind = 'argument_list'"),
        "0"
    );
    assert_ne!(kit.rows("SELECT count(*) FROM earlier_readings JOIN verdicts USING (repo, sha)"), "0");
}

#[test]
fn an_analysis_that_is_added_later_gives_the_rows_of_one_run() {
    for flags in [&[][..], &["--first-parent"]] {
        let kit = Kit::new();
        kit.busy_history(2);
        kit.mine(flags);
        assert!(kit.mine(&["--semantic"]).contains("Added the missing analyses or columns"));
        kit.run(&[&["mine", "repo", "--db", "new.db", "--semantic"], flags].concat());
        assert_eq!(kit.dump("treering.db"), kit.dump("new.db"));
    }
}

#[test]
fn rereading_gives_the_rows_of_a_new_database_even_in_pieces() {
    let kit = Kit::new();
    kit.busy_history(12);
    mine_earlier(&kit, MineOptions { semantic: true, ..MineOptions::default() });
    mine_earlier(&kit, MineOptions { matching: "mtdiff".parse().unwrap(), ..MineOptions::default() });
    kit.run(&["mine", "repo", "--db", "new.db", "--semantic", "--lang", "java,rust"]);
    kit.run(&["mine", "repo", "--db", "new.db", "--matcher", "mtdiff"]);

    let options = MineOptions { reread: true, jobs: 1, ..MineOptions::default() };
    let stop = |progress| {
        if matches!(progress, treering_mine::Progress::Mining { done: 1.., .. }) {
            options.cancel.store(true, std::sync::atomic::Ordering::Relaxed);
        }
    };
    let first = treering_mine::mine_observed(kit.path("repo"), kit.path("treering.db"), &options, stop).unwrap();
    assert!(first.cancelled && first.reread > 0 && first.reread + first.read_earlier == 62, "{first:?}");
    kit.run(&["verify"]);
    let length = |db| kit.json(&["history", "A.runA", "--db", db]).as_array().unwrap().len();
    assert_eq!(length("treering.db"), length("new.db"));

    assert!(
        kit.mine(&["--refresh", "--rev", "HEAD~1.."]).contains(&format!("Refreshed {} commits", first.read_earlier))
    );
    assert_eq!(kit.dump("treering.db"), kit.dump("new.db"));
}

#[test]
fn rereading_from_a_shallow_clone_loses_nothing() {
    let kit = upgraded();
    let edits = "SELECT count(*) FROM edits WHERE sha IN (SELECT sha FROM earlier_readings)";
    kit.git(&["clone", "-q", "--depth", "2", &format!("file://{}", kit.path("repo").display()), "../shallow"]);
    kit.mine(&[]);
    let before = kit.rows(edits);
    assert!(kit.run(&["mine", "shallow", "--name", "repo", "--reread"]).contains("Could not refresh 12 commits"));
    assert_eq!(kit.rows(edits), before);
}

#[test]
fn a_changed_table_of_a_language_that_is_not_stored_changes_nothing() {
    let kit = Kit::new();
    kit.commit("start", &[("a.rs", "fn f() {}")]);
    mine_earlier(&kit, MineOptions::default());
    kit.commit("more", &[("A.java", &class("A", 0))]);
    assert!(!kit.mine(&[]).contains("earlier release"));
    assert_eq!(kit.rows("SELECT count(*) FROM earlier_readings"), "0");
}

#[test]
fn a_run_without_scope_flags_takes_on_the_stored_scope() {
    let kit = Kit::new();
    kit.busy_history(1);
    let flags = ["--lang", "java", "--path", "src", "--first-parent", "--max-file-size", "1M"];
    kit.mine(&flags);
    kit.git(&["checkout", "-q", "-b", "topic"]);
    kit.commit("aside", &[("src/A.java", &class("A", 5)), ("lib/g.rs", "fn g() {}")]);
    kit.git(&["checkout", "-q", "main"]);
    kit.git(&["merge", "-q", "--no-ff", "-m", "merge", "topic"]);
    let summary = kit.mine(&[]);
    assert!(
        summary.contains("Used its stored scope: --first-parent --lang java --max-file-size 1048576 --path src"),
        "{summary}"
    );
    kit.run(&[&["mine", "repo", "--db", "new.db"], &flags[..]].concat());
    assert_eq!(kit.dump("treering.db"), kit.dump("new.db"));
    for other in [["--lang", "rust"], ["--max-file-size", "8M"]] {
        assert!(kit.fail(&[&["mine", "repo"], &other[..]].concat()).contains("is stored with --first-parent"));
    }
}

#[test]
fn a_language_that_the_stored_commits_lack_is_named_in_the_note() {
    let (kit, text) = (Kit::new(), |factor: u32| format!("def sum(count)\n  count * {factor}\nend\n"));
    kit.commit("add", &[("cart.rb", &text(2))]);
    kit.mine(&[]);
    let db = rusqlite::Connection::open(kit.path("treering.db")).unwrap();
    db.execute("UPDATE _repos SET scope = json_remove(scope, '$.grammars.ruby')", []).unwrap();
    drop(db);
    kit.commit("triple", &[("cart.rb", &text(3))]);
    assert_eq!(kit.mine(&[]).matches("with ruby files as plain text").count(), 1);
    assert_eq!(brief(&kit.json(&["show"])), "update integer 2 -> 3");
    assert!(!kit.mine(&["--refresh"]).contains("outdated"));
    assert_eq!(kit.json(&["history", "sum"]).as_array().unwrap().len(), 2);
}
