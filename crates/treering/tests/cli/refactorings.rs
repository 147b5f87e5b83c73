//! The ways to ask for refactorings. The tests of each type stand beside its rule.

use serde_json::json;

use crate::kit::Kit;

const SUM: &str = "int sum(int[] all) { int total = 0; for (int one : all) { total += one * rate; } return total; }";

#[test]
fn a_history_has_them_in_every_command() {
    let kit = Kit::new();
    let first = kit.commit("start", &[("A.java", &format!("class A {{\n{SUM}\n}}\n"))]);
    let renamed = format!("class A {{\n{}\n}}\n", SUM.replace("sum", "sumAll"));
    let second = kit.commit("rename", &[("A.java", &renamed)]);
    kit.commit("a variable", &[("A.java", &renamed.replace("total", "result"))]);
    let unmined = kit.attempt_in("repo", &["refactorings", "--all", "--format", "json"]).out;
    kit.mine(&[]);
    assert_eq!(kit.run(&["refactorings", "--all", "--format", "json"]), unmined);
    let sql = "SELECT type, old_member, new_member, new_name, new_line, source(new_blob, new_start, new_start + 3) FROM refactorings ORDER BY 1";
    assert_eq!(kit.rows(sql), "Rename Method|sum|sumAll||2|int\nRename Variable|sumAll|sumAll|result|2|res");

    let in_range = kit.json(&["refactorings", &format!("{first}..HEAD"), "--type", "rename method"]);
    assert_eq!((in_range.as_array().unwrap().len(), &in_range[0]["sha"]), (1, &json!(second)));
    let shaped: serde_json::Value =
        serde_json::from_str(&kit.run(&["refactorings", &second, "--format", "refactoringminer"])).unwrap();
    let found = &shaped["commits"][0]["refactorings"][0];
    assert_eq!(
        (&shaped["commits"][0]["sha1"], &found["leftSideLocations"][0]["startLine"]),
        (&json!(second), &json!(2))
    );
    assert_eq!(
        found["description"],
        "Rename Method package sum(all int[]) : int renamed to package sumAll(all int[]) : int in class A"
    );
    assert!(kit.fail(&["refactorings", "--type", "nonsense"]).contains("Extract Method"));

    let description = "Rename Method A.sum(int[]) → A.sumAll(int[])";
    assert!(kit.run(&["show", &second]).contains(description));
    assert_eq!(kit.json(&["history", "A.sumAll"])[1]["refactorings"], json!([description]));
    let db = treering::Database::open(kit.path("treering.db")).unwrap();
    assert_eq!(db.show(&second, None, None).unwrap().refactorings()[0].description, description);

    kit.git(&["reset", "-q", "--hard", &second]);
    kit.mine(&["--prune"]);
    assert_eq!(kit.rows("SELECT count(*) FROM _refactorings"), "1");
}

#[test]
fn a_merge_does_not_repeat_its_branch() {
    let kit = Kit::new();
    let version =
        |name: &str, limit: u32| format!("class A {{\n{}\n\n\nint limit = {limit};\n}}\n", SUM.replace("sum", name));
    kit.commit("start", &[("A.java", &version("sum", 1))]);
    kit.git(&["checkout", "-q", "-b", "side"]);
    let side = kit.commit("rename", &[("A.java", &version("sumAll", 1))]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("limit", &[("A.java", &version("sum", 2))]);
    kit.git(&["merge", "-q", "side"]);
    kit.mine(&[]);
    assert_eq!(kit.rows("SELECT sha FROM refactorings"), side);
}
