//! `diff`: its formats, and its use from git.

use insta::assert_snapshot;
use serde_json::json;

use crate::kit::{BINARY, Kit, brief, class};

const OLD: &str = "class Cart {
    public int total(List<Item> items) {
        int sum = 0;
        log(\"summing\");
        for (Item item : items) {
            sum += item.price();
        }
        audit(sum);
        return sum;
    }
}
";

const NEW: &str = "class Cart {
    private int total(List<Item> items) {
        int sum = 0;
        for (Item item : items) {
            sum -= item.price() * 2;
        }
        log(\"summing\");
        return sum;
    }
}
";

#[test]
fn text_marks_every_kind_of_edit_without_colour() {
    let kit = Kit::new();
    kit.edits(OLD, NEW, &[]);
    assert_snapshot!(kit.run(&["diff", "old.java", "new.java", "-U1"]), @r#"
    Change Method Access Modifier public → private of Cart.total(List<Item>)
    method Cart.total(List<Item>): modifiers, body

    old.java → new.java (modified)
     ⋮  ⋮   in Cart.total
     1  1   class Cart {
     2    ~     public int total(List<Item> items) {
        2 ~     private int total(List<Item> items) {    « public → private »
     3  3           int sum = 0;
     4    <         log("summing");    « moved to line 7 »
     5  4           for (Item item : items) {
     6    ~             sum += item.price();
        5 +             sum -= item.price() * 2;    « += → -= »
     7  6           }
     8    -         audit(sum);
        7 >         log("summing");    « moved from line 4 »
     9  8           return sum;
    Nodes: 3 inserted (+), 5 deleted (-), 2 updated (~), 2 moved (< >)
    "#);
    assert!(kit.run(&["diff", "old.java", "new.java", "--color", "always"]).contains("\x1b[32m"));
}

#[test]
fn an_operator_or_a_visibility_is_one_update_for_every_matcher() {
    let kit = Kit::new();
    for matcher in treering::Matcher::ALL.iter().map(|matcher| matcher.name()) {
        let edits = |from, to| kit.edits(OLD, OLD.replace(from, to), &["--matcher", matcher]);
        assert_eq!(edits("+=", "*="), "update operator += -> *=", "{matcher}");
        assert_eq!(edits("public", "protected"), "update keyword public -> protected", "{matcher}");
        assert_eq!(edits("    ", "\t"), "", "{matcher}");
    }
}

#[test]
fn spans_count_bytes_and_columns_count_characters() {
    let kit = Kit::new();
    kit.edits("class A {\n  String s = \"🎄\" + a;\n}", "class A {\n  String s = \"🎄\" + bc;\n}", &[]);
    let report = kit.json(&["diff", "old.java", "new.java", "--mappings"]);
    assert_eq!(report["stats"], json!({"insert": 0, "delete": 0, "update": 1, "move": 0}));
    assert_eq!(
        report["edits"][0]["new"],
        json!({"path": "new.java", "start": 32, "end": 34, "line": 2, "column": 20, "node": 5})
    );
    assert_eq!(report["mappings"].as_array().unwrap().len(), 12);
}

#[test]
fn gumtree_json_has_matches_and_actions() {
    let kit = Kit::new();
    kit.edits("f(a);", "g(a, 1);", &[]);
    let text = kit.run(&["diff", "old.java", "new.java", "--format", "gumtree-json", "--matcher", "gumtree-simple"]);
    let report: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(report["matches"][0], json!({"src": "identifier: f [0,1]", "dest": "identifier: g [0,1]"}));
    let insert = json!({"action": "insert-node", "tree": "decimal_integer_literal: 1 [5,6]", "parent": "argument_list [1,4]", "at": 1});
    assert_eq!(
        report["actions"],
        json!([{"action": "update-node", "tree": "identifier: f [0,1]", "label": "g"}, insert])
    );
}

#[test]
fn bare_trees_are_diffed() {
    let kit = Kit::new();
    let tree = |label| json!({"root": {"type": "call", "pos": "0", "length": "9", "children": [{"type": "name", "label": label, "pos": "2", "length": "3"}]}});
    kit.write("a.json", tree("foo").to_string());
    kit.write("b.json", tree("bar").to_string());
    assert_eq!(brief(&kit.json(&["diff", "--trees", "a.json", "b.json"])), "update name foo -> bar");
    assert!(kit.run(&["diff", "--trees", "a.json", "b.json"]).starts_with("update name foo [2,5] → bar [2,5]"));
}

#[test]
fn folders_show_renames_and_moves_between_files() {
    let kit = Kit::new();
    let helper = "    static int twice(int n) {\n        return n * 2 + offset(n);\n    }\n";
    kit.write("old/a/Cart.java", OLD);
    kit.write("new/b/Cart.java", OLD);
    kit.write("old/One.java", class("One", 0).replacen('\n', &format!("\n{helper}"), 1));
    kit.write("new/One.java", class("One", 0));
    kit.write("old/Two.java", class("Two", 0));
    kit.write("new/Two.java", class("Two", 0).replacen('\n', &format!("\n{helper}"), 1));
    let report = kit.json(&["diff", "old", "new"]);
    assert_eq!(brief(&report), "move method_declaration\nupdate file a/Cart.java -> b/Cart.java");
    assert_eq!([&report["edits"][0]["old"]["path"], &report["edits"][0]["new"]["path"]], ["One.java", "Two.java"]);
}

#[test]
fn git_runs_it_as_external_diff_and_as_difftool() {
    let kit = Kit::new();
    kit.commit("one", &[("Cart.java", OLD), ("notes.txt", "a")]);
    kit.commit("two", &[("Cart.java", NEW), ("notes.txt", "b"), ("New.java", "class New {}\n")]);
    let tool = format!("{BINARY} diff");
    let external = kit.git(&["-c", &format!("diff.external={tool}"), "diff", "HEAD~"]);
    for text in [external, kit.git(&["difftool", "-y", "-x", &tool, "HEAD~"])] {
        for part in
            ["Cart.java (modified)", "« public → private »", "New.java (added)", "notes.txt (modified, by lines)"]
        {
            assert!(text.lines().any(|line| line.starts_with(part) || line.ends_with(part)), "{part} in {text}");
        }
    }
}

#[test]
fn source_text_cannot_drive_the_terminal() {
    let kit = Kit::new();
    kit.edits(OLD, OLD.replace("summing", "\x1b[2J"), &[]);
    let text = kit.run(&["diff", "old.java", "new.java"]);
    assert!(text.contains("\\u{1b}[2J") && !text.contains('\x1b'), "{text}");
}
