//! A file that goes from Java to Kotlin keeps its history, and so do its declarations.

use crate::kit::Kit;

const JAVA: &str = "package shop;\n\npublic class Cart {\n  private int limit = 9;\n\n  public int sum(int count) {\n    return count * limit;\n  }\n\n  public int sum(String name, int count) {\n    return 0;\n  }\n}\n";
const KOTLIN: &str = "package shop\n\nclass Cart {\n  private var limit = 9\n\n  fun sum(name: String, count: Int) = 0\n\n  fun sum(count: Int): Int {\n    return count * limit\n  }\n\n  fun clear() {}\n}\n";

/// With `is_renamed_first`, one commit only gives the file its new name, as IntelliJ's converter has it.
fn ported(is_renamed_first: bool) -> Kit {
    let kit = Kit::new();
    kit.commit("add", &[("shop/Cart.java", JAVA)]);
    kit.git(&["mv", "shop/Cart.java", "shop/Cart.kt"]);
    if is_renamed_first {
        kit.commit("rename", &[]);
    }
    kit.commit("port", &[("shop/Cart.kt", KOTLIN)]);
    kit.commit("double", &[("shop/Cart.kt", &KOTLIN.replace("* limit", "* limit * 2"))]);
    kit.mine(&[]);
    kit
}

#[test]
fn declarations_keep_their_identity_where_names_and_parameters_agree() {
    for is_renamed_first in [false, true] {
        let kit = ported(is_renamed_first);
        let history = kit.json(&["history", "shop/Cart.kt:Cart.sum(Int)"]);
        let subjects = Vec::from_iter(history.as_array().unwrap().iter().map(|entry| &entry["subject"]));
        assert_eq!([subjects[0], subjects[1], subjects[subjects.len() - 1]], ["double", "port", "add"]);
        assert_eq!(
            kit.rows("SELECT new_name FROM declaration_changes WHERE change = 'added' AND new_path LIKE '%.kt'"),
            "Cart.clear"
        );
        assert_eq!(kit.rows("SELECT old_name FROM declaration_changes WHERE change = 'removed'"), "");
        assert_eq!(kit.rows("SELECT * FROM refactorings"), "");
        assert_eq!(kit.rows("SELECT * FROM problems"), "");
    }
}

#[test]
fn a_port_is_stored_whole() {
    for is_renamed_first in [false, true] {
        let kit = ported(is_renamed_first);
        kit.mine(&["--matcher", "gumtree-simple"]);
        kit.run(&["verify", "--reparse"]);
        assert!(kit.run(&["show", "HEAD~1"]).contains("fun clear()"));
    }
}
