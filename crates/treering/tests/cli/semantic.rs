//! Verdicts from `semantic`, and from `mine --semantic` in SQL, `show` and exports.

use insta::assert_snapshot;

use crate::kit::Kit;

fn class(name: &str, step: u32) -> String {
    format!(
        "class A {{\n    int f(int a) {{\n        int {name} = a + {step};\n        int b = a * 2;\n        return {name} + b;\n    }}\n}}\n"
    )
}

fn history() -> Kit {
    let kit = Kit::new();
    for (message, name, step) in [("start", "x", 1), ("fix the name", "y", 1), ("fix the step", "y", 2)] {
        kit.commit(message, &[("A.java", &class(name, step))]);
    }
    kit
}

#[test]
fn two_files_give_the_annotated_method() {
    let kit = Kit::new();
    kit.write("old.java", class("x", 1).replace("        int b", "        log();\n        int b"));
    kit.write("new.java", class("x", 2).replace("int b = a * 2", "int b = (a * 2)"));
    assert_snapshot!(kit.run(&["semantic", "old.java", "new.java"]), @"
    A.f(int) new.java:2 semantic: what it returns may differ
        2                  int f(int a) {
        3 semantic edited      int x = a + 2;
        4 textual              int b = (a * 2);
        5 semantic values      return x + b;
        6                  }
        4 deleted          log();
    ");
    let method = &kit.json(&["semantic", "old.java", "new.java"])[0];
    assert_eq!(
        [&method["name"], &method["verdict"], &method["components"][2]["verdict"]],
        ["A.f", "semantic", "textual"]
    );
    kit.write("a.rs", "fn f() {}");
    assert!(kit.fail(&["semantic", "a.rs", "a.rs"]).contains("only Java"));
}

#[test]
fn verdicts_are_stored_shown_and_filter_exports() {
    let kit = history();
    kit.mine(&["--semantic"]);
    assert_eq!(
        kit.rows("SELECT message, verdict FROM verdicts JOIN commits USING (repo, sha) ORDER BY commit_time"),
        "fix the name|textual\nfix the step|semantic"
    );
    assert_eq!(
        kit.rows("SELECT source(new_blob, new_start, new_end) FROM components WHERE cause = 'values'"),
        "return y + b;"
    );
    assert!(
        kit.run(&["show"])
            .contains("A.f(int) is semantic: what it returns may differ\n    same text, other values: line 5\n")
    );
    assert_eq!(kit.json(&["show", "HEAD~"])["verdicts"][0]["components"][1]["text"], "int y = a + 1;");
    assert!(kit.run(&["show", "--format", "html"]).contains("\"affected\":[4]"));
    for recipe in ["method-pairs", "bug-fixes"] {
        kit.run(&["export", recipe, "--out", recipe, "--verdict", "semantic", "--format", "jsonl", "--split", "none"]);
        let shard = kit.path(recipe).join("data").read_dir().unwrap().next().unwrap().unwrap().path();
        assert_eq!(
            serde_json::from_slice::<serde_json::Value>(&std::fs::read(shard).unwrap()).unwrap()["message"],
            "fix the step"
        );
    }
}

#[test]
fn verdicts_are_added_to_a_mined_database() {
    let kit = history();
    kit.mine(&[]);
    assert!(kit.fail(&["export", "method-pairs", "--out", "x", "--verdict", "textual"]).contains("mine --semantic"));
    assert!(kit.mine(&["--semantic"]).contains("Added the missing analyses or columns of 3 stored commits."));
    assert!(kit.mine(&["--semantic"]).contains("is up to date"));
    kit.run(&["mine", "repo", "--semantic", "--db", "once.db"]);
    assert_eq!(kit.dump("treering.db"), kit.dump("once.db"));
}
