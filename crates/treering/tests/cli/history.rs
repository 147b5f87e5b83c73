//! A declaration's identity, and `history`.

use insta::assert_snapshot;

use crate::kit::Kit;

fn cart(class: &str, name: &str, doc: &str, factor: u32, more: &str) -> String {
    format!(
        "class {class} {{\n    /** {doc} */\n    int {name}(int count) {{\n        check(count, limit);\n        return count * price * {factor};\n    }}\n\n    int total() {{\n        return 0;\n    }}\n{more}}}\n"
    )
}

/// A method that is renamed, changed on a branch, merged, documented, and moved with its file.
fn eventful() -> Kit {
    let kit = Kit::new();
    kit.commit("add", &[("a/Cart.java", &cart("Cart", "sum", "Sums.", 1, ""))]);
    kit.commit("rename", &[("a/Cart.java", &cart("Cart", "total", "Sums.", 1, ""))]);
    kit.git(&["checkout", "-q", "-b", "side"]);
    kit.commit("double", &[("a/Cart.java", &cart("Cart", "total", "Sums.", 2, ""))]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("add a field", &[("a/Cart.java", &cart("Cart", "total", "Sums.", 1, "    int limit;\n"))]);
    kit.git(&["merge", "-q", "-m", "merge", "side"]);
    kit.commit("document", &[("a/Cart.java", &cart("Cart", "total", "Adds up.", 2, "    int limit;\n"))]);
    kit.commit(
        "reformat",
        &[("a/Cart.java", &cart("Cart", "total", "Adds up.", 2, "    int limit;\n").replace("    ", "\t"))],
    );
    kit.git(&["rm", "-q", "a/Cart.java"]);
    kit.commit("move", &[("b/Basket.java", &cart("Basket", "total", "Adds up.", 2, "    int limit;\n"))]);
    kit
}

fn subjects(kit: &Kit, args: &[&str]) -> String {
    let entries = kit.json(&[&["history"], args].concat());
    entries.as_array().unwrap().iter().map(|entry| entry["subject"].as_str().unwrap()).collect::<Vec<_>>().join(", ")
}

#[test]
fn a_method_is_followed_through_renames_merges_and_moves() {
    let kit = eventful();
    kit.mine(&[]);
    assert_snapshot!(kit.run(&["history", "b/Basket.java:4"]), @"
    Basket.total(int) in b/Basket.java

    33a61d9a43 2023-11-14 moved    move (Tester)
                          was Cart.total(int) in a/Cart.java
    331ae43399 2023-11-14 body     double (Tester)
    0d15819981 2023-11-14 renamed  rename (Tester)
                          Rename Method Cart.sum(int) → Cart.total(int)
                          was Cart.sum(int)
    940ba225de 2023-11-14 added    add (Tester)

    --docs adds 1 commit that changed only its documentation.
    ");
    assert_eq!(subjects(&kit, &["Basket.total(int)", "--docs"]), "move, document, double, rename, add");
    assert_eq!(subjects(&kit, &["Basket.java:limit"]), "move, add a field");
    assert_eq!(subjects(&kit, &["Cart.java:2", "--at", "HEAD~4"]), "rename, add");
    assert_eq!(
        kit.rows("SELECT count(DISTINCT declaration) FROM declaration_changes WHERE new_signature = '(int)'"),
        "1"
    );
    assert_eq!(
        kit.rows(
            "SELECT count(*) FROM declaration_changes JOIN commits USING (sha) WHERE is_merge AND kind = 'method'"
        ),
        "0"
    );
    let sql = "SELECT DISTINCT declaration_name FROM edits JOIN declaration_changes d USING (sha, declaration) WHERE d.kind = 'method' ORDER BY 1";
    assert_eq!(kit.rows(sql), "Cart.total");
}

#[test]
fn the_patch_shows_only_that_declaration() {
    let kit = eventful();
    kit.mine(&[]);
    let text = kit.run(&["history", "Basket.limit", "-p"]);
    assert!(text.contains("+     int limit;") && !text.contains("check(count"), "{text}");
    assert!(kit.run(&["history", "b/Basket.java:4", "-p"]).contains("« sum → total »"));
}

#[test]
fn identities_do_not_depend_on_the_order_of_runs() {
    let kit = eventful();
    kit.mine(&[]);
    for range in ["HEAD~2..HEAD", "side~..side", "HEAD~4", "HEAD"] {
        kit.run(&["mine", "repo", "--rev", range, "--db", "pieces.db"]);
    }
    assert_eq!(kit.dump("pieces.db"), kit.dump("treering.db"));
}

#[test]
fn a_name_that_is_reused_starts_a_new_life() {
    let kit = eventful();
    kit.commit(
        "add another sum",
        &[(
            "b/Basket.java",
            &cart("Basket", "total", "Adds up.", 2, "    int limit;\n    int sum(int count) { return 7; }\n"),
        )],
    );
    kit.mine(&[]);
    assert_eq!(subjects(&kit, &["sum"]), "add another sum");
}

#[test]
fn an_unclear_target_gets_its_candidates() {
    let kit = eventful();
    kit.mine(&[]);
    assert_snapshot!(kit.fail(&["history", "Basket.total"]), @"
    error: `Basket.total` names 2 declarations; give one of these as PATH:LINE:
      b/Basket.java:3  Basket.total(int)
      b/Basket.java:8  Basket.total()
    ");
    assert!(kit.fail(&["history", "Basket.nope"]).starts_with("error: nothing is named `Basket.nope`"));
    assert_eq!(kit.fail(&["history", "b/Basket.java:99"]), "error: line 99 of b/Basket.java is in no declaration");
    assert_eq!(kit.fail(&["history", "a/Cart.java:3"]), "error: there is no file a/Cart.java at that commit");
}

#[test]
fn a_file_may_gain_declarations_by_a_rename_right_after_it_was_added() {
    let kit = Kit::new();
    kit.commit(
        "add",
        &[("a.js", "interface S { area(): number }\nenum E { A, B }\nfunction f(a) { return a + 1; }\n")],
    );
    kit.git(&["mv", "a.js", "a.ts"]);
    kit.commit("rename", &[]);
    kit.mine(&[]);
    assert_eq!(subjects(&kit, &["a.ts:3"]), "rename, add");
}

#[test]
fn a_private_name_keeps_its_sign() {
    let kit = Kit::new();
    kit.commit("start", &[("a.js", "class A {\n  #get() {}\n  get() {}\n}\n")]);
    kit.mine(&[]);
    let names = ["A.#get", "#get", "A#get"].map(|target| kit.json(&["history", target])[0]["name"].clone());
    assert_eq!(names, ["A.#get", "A.#get", "A.get"]);
}
