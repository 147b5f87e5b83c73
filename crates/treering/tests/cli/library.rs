//! The library, used through its own types alone.

use treering::*;

use crate::kit::{Kit, class};

#[test]
fn a_history_is_mined_read_and_exported() {
    let kit = Kit::new();
    kit.busy_history(1);
    let (mut options, mut last) = (MineOptions::default(), None);
    options.semantic = true;
    options.matching = "mtdiff --leaf-threshold 0.8".parse().unwrap();
    let summary = mine_observed(kit.path("repo"), kit.path("t.db"), &options, |step| last = Some(step)).unwrap();
    assert_eq!((summary.commits, last), (7, Some(Progress::Mining { done: 7, total: 7 })));

    let db = Database::open(kit.path("t.db")).unwrap();
    assert_eq!(verify(&db, true).unwrap().scripts, 7);
    assert_eq!(db.query("SELECT matcher FROM matchers").unwrap(), [[Value::Text(options.matching.label())]]);
    assert!(matches!(db.query("DELETE FROM commits"), Err(DbError::Query(_))));
    let report = db.show("HEAD~1", None, None).unwrap();
    assert_eq!(report.commit().unwrap().message, "merge\n");
    assert_eq!(report.verdicts()[0].verdict, Verdict::Semantic);
    assert_eq!(serde_json::json!(report.edits()), kit.json(&["show", "HEAD~1", "--db", "t.db"])["edits"]);

    let life = db.history("A.runA", None, None).unwrap();
    assert_eq!(serde_json::json!(life), kit.json(&["history", "A.runA", "--db", "t.db"]));
    let mut text = Vec::new();
    db.history_diff(&life[0]).unwrap().write_text(&mut text, TextOptions::default()).unwrap();
    assert!(String::from_utf8(text).unwrap().contains("step2"));

    let manifest = export(&db, &Recipe::built_in("method-pairs").unwrap(), kit.path("out"), &ExportOptions::default());
    let written: serde_json::Value =
        serde_json::from_slice(&std::fs::read(kit.path("out/manifest.json")).unwrap()).unwrap();
    assert_eq!(serde_json::json!(manifest.unwrap()), written);
    assert_eq!(serde_json::json!(ExportOptions::default()), written["settings"]);
}

#[test]
fn texts_are_diffed_patched_and_merged() {
    let (java, old, new) = (Language::of_path("A.java").unwrap(), class("A", 0), class("A", 6));
    let report = diff_texts(java, &old, &new, &DiffOptions::default());
    assert_eq!((report.stats().total(), report.edits()[0].op), (1, Op::Update));
    assert_eq!(report.declarations().last().unwrap().changes, [Change::Body]);

    let mut patch = Patch::default();
    patch.files.push(FilePatch::make(
        Some(("A.java", old.as_bytes())),
        Some(("A.java", new.as_bytes())),
        &PatchOptions::default(),
    ));
    assert_eq!(patch.to_string().parse::<Patch>().unwrap().files[0].apply(old.as_bytes()).unwrap(), new.as_bytes());
    assert_eq!("nonsense".parse::<Patch>().unwrap_err().line, 1);

    let mut options = MergeOptions::default();
    options.fine = true;
    options.language = Some(java);
    let merged = merge(old.as_bytes(), new.as_bytes(), old.replace("limit =", "most =").as_bytes(), &options).unwrap();
    assert_eq!(merged.bytes, new.replace("limit =", "most =").as_bytes());
}

#[test]
fn settings_are_equal_however_they_were_made() {
    let mut settings = MatchSettings::default();
    (settings.matcher, settings.max_size, settings.optimize) = (Matcher::GumtreeClassic, 50, Optimizations::ALL);
    assert_eq!(settings, settings.label().parse().unwrap());
    assert_eq!(settings.set("leaf-threshold", "1").unwrap_err().to_string(), "gumtree-classic has no --leaf-threshold");
    assert!(ParseSettings::default().check_size(1 << 40).unwrap_err().to_string().starts_with("too large"));
}
