//! `--max-memory` changes no row.

use crate::kit::{Kit, class};

/// Branches, merges, renames, text files, and a file that comes back.
fn history() -> Kit {
    let kit = Kit::new();
    kit.busy_history(4);
    kit.commit("notes", &[("README", "a\nb\n"), ("web/app.js", "function f(a) {\n  return a;\n}\n")]);
    kit.git(&["rm", "-q", "src/A.java"]);
    kit.commit("drop A", &[("README", "a\nc\n")]);
    kit.git(&["mv", "web/app.js", "web/app.ts"]);
    kit.commit("types", &[("web/app.ts", "function f(a: number) {\n  return a;\n}\n")]);
    kit.commit("fix the loss of A", &[("src/A.java", &class("A", 1)), ("README", "a\nb\n")]);
    kit
}

fn epochs(kit: &Kit, flags: &[&str]) -> usize {
    let done = kit.attempt(&[&["mine", "repo", "-v"], flags].concat());
    assert_eq!(done.code, 0, "{}", done.err);
    done.err.matches("ended an epoch").count()
}

#[test]
fn a_tiny_limit_gives_the_same_rows() {
    let kit = history();
    assert_eq!(epochs(&kit, &["--db", "whole.db", "--origins"]), 1);
    let mut options = treering::MineOptions::default();
    (options.max_memory, options.origins) = (Some(1), true);
    treering::mine(kit.path("repo"), kit.path("treering.db"), &options).unwrap();
    assert_eq!(kit.dump("treering.db"), kit.dump("whole.db"));
    let chunk_bytes = |db| kit.rows_of(db, "SELECT sum(length(bytes)) FROM _chunks").parse::<u32>().unwrap();
    assert!(chunk_bytes("treering.db") > chunk_bytes("whole.db"), "no node left memory");

    (options.semantic, options.origins) = (true, false);
    assert!(treering::mine(kit.path("repo"), kit.path("treering.db"), &options).unwrap().amended > 20);
    kit.run(&["mine", "repo", "--db", "whole.db", "--semantic"]);
    assert_eq!(kit.dump("treering.db"), kit.dump("whole.db"));
    kit.run(&["verify", "--reparse"]);
}

#[test]
fn a_later_run_under_a_limit_loads_what_it_needs() {
    let kit = history();
    for version in 0..3 {
        let classes = String::from_iter((0..400).map(|number| class(&format!("C{number}"), version + number)));
        kit.commit("large", &[("src/Large.java", &classes)]);
    }
    kit.run(&["mine", "repo", "--db", "whole.db"]);
    kit.run(&["mine", "repo", "--rev", "side2"]);
    assert!(epochs(&kit, &["--max-memory", "1M"]) > 1);
    assert_eq!(kit.dump("treering.db"), kit.dump("whole.db"));
    kit.run(&["verify"]);
    assert!(kit.fail(&["mine", "repo", "--max-memory", "250"]).contains("give a size of at least 1M"));
}
