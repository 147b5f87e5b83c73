//! `merge`, alone and as git's merge driver.

use crate::kit::{BINARY, Kit, finish};

fn class(limit: u32, step: u32, more: &str) -> String {
    format!("class A {{\n    int next = clamp({limit}, {step});\n{more}}}\n")
}

#[test]
fn git_merges_through_the_documented_driver() {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/patches.md")).unwrap();
    let driver = page.lines().find_map(|line| line.strip_prefix("git config merge.treering.driver 'treering")).unwrap();
    let kit = Kit::new();
    kit.git(&["config", "merge.treering.driver", &format!("'{BINARY}'{}", driver.trim_end_matches('\''))]);
    let base = kit.commit("base", &[("my A.java", &class(1, 1, "")), (".gitattributes", "*.java merge=treering\n")]);
    for (branch, text) in
        [("fits", class(1, 1, "    int b;\n")), ("clashes", class(7, 1, "")), ("main", class(5, 1, "    int a;\n"))]
    {
        kit.git(&["checkout", "-q", "-B", branch, &base]);
        kit.commit(branch, &[("my A.java", &text)]);
    }
    kit.git(&["merge", "-q", "fits"]);
    assert_eq!(kit.git(&["show", "HEAD:my A.java"]) + "\n", class(5, 1, "    int a;\n    int b;\n"));

    kit.git(&["config", "merge.conflictStyle", "diff3"]);
    assert_eq!(finish(kit.command("git").args(["-C", "repo", "merge", "clashes"])).code, 1);
    let marked = std::fs::read_to_string(kit.path("repo/my A.java")).unwrap();
    assert!(
        marked.contains(
            "<<<<<<< ours\n    int next = clamp(5, 1);\n||||||| base\n    int next = clamp(1, 1);\n=======\n    int next = clamp(7, 1);\n>>>>>>> theirs\n"
        ),
        "{marked}"
    );
}

#[test]
fn a_conflict_is_status_one() {
    let kit = Kit::new();
    (1..4).for_each(|limit| kit.write(format!("{limit}.java"), class(limit, 1, "")));
    let done = kit.attempt(&["merge", "1.java", "2.java", "3.java", "--labels", "HEAD", "topic", "--marker-size", "3"]);
    assert_eq!((done.code, &*done.err), (1, "2.java: 1 conflict\n"));
    assert!(done.out.contains("\n<<< HEAD\n") && done.out.contains("\n>>> topic\n"));

    (1..4u8).for_each(|byte| kit.write(format!("{byte}.java"), [0, 1, 2, byte]));
    let done = kit.attempt(&["merge", "1.java", "2.java", "3.java", "--in-place"]);
    assert_eq!((done.code, std::fs::read(kit.path("2.java")).unwrap()), (1, vec![0, 1, 2, 2]));
    assert!(kit.fail(&["merge", "1.java", "2.java", "none.java"]).starts_with("error: cannot read none.java"));
}

#[test]
fn a_file_that_git_left_in_conflict_is_tried_from_the_index() {
    let (kit, path) = (Kit::new(), "repo/src/A [1].java");
    let base = kit.commit("base", &[("src/A [1].java", &class(1, 1, ""))]);
    assert!(kit.fail(&["merge", path]).contains("git has no conflict in"));
    for (branch, text) in [("topic", class(1, 2, "    int b;\n")), ("main", class(5, 1, "    int a;\n"))] {
        kit.git(&["checkout", "-q", "-B", branch, &base]);
        kit.commit(branch, &[("src/A [1].java", &text)]);
    }
    assert_eq!(finish(kit.command("git").args(["-C", "repo", "merge", "topic"])).code, 1);
    let by_git = std::fs::read_to_string(kit.path(path)).unwrap();
    let tried = kit.attempt(&["merge", path]);
    assert!(tried.code == 1 && tried.out.ends_with(">>>>>>> theirs\n    int a;\n    int b;\n}\n"), "{}", tried.out);
    assert_eq!(std::fs::read_to_string(kit.path(path)).unwrap(), by_git);
    kit.write(path, by_git.clone() + "// mine\n");
    assert!(kit.fail(&["merge", "--in-place", path]).contains("was edited since"));
    kit.write(path, by_git);
    kit.run(&["merge", "--fine", "--in-place", path]);
    assert_eq!(std::fs::read_to_string(kit.path(path)).unwrap(), class(5, 2, "    int a;\n    int b;\n"));
}
