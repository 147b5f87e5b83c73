//! `patch make` and `patch apply` on files, folders and commits.

use crate::kit::{Kit, class};

fn read(kit: &Kit, path: &str) -> Option<Vec<u8>> {
    std::fs::read(kit.path(path)).ok()
}

#[test]
fn a_file_is_printed_or_patched_in_place() {
    let kit = Kit::new();
    let extended = |version| class("A", version).replace("    int limit", "    long extra;\n    int limit");
    [("old.java", class("A", 0)), ("new.java", class("A", 1)), ("fork.java", extended(0))]
        .iter()
        .for_each(|(path, text)| kit.write(path, text));
    // As an editor on Windows would save it.
    kit.write("p", format!("\u{FEFF}{}", kit.run(&["patch", "make", "old.java", "new.java"]).replace('\n', "\r\n")));
    assert_eq!(kit.run(&["patch", "apply", "p", "old.java"]), class("A", 1));
    kit.run(&["patch", "apply", "p", "fork.java", "--in-place"]);
    assert_eq!(read(&kit, "fork.java").unwrap(), extended(1).as_bytes());

    let again = kit.attempt(&["patch", "apply", "p", "fork.java"]);
    assert_eq!((again.code, &*again.out), (1, ""));
    assert!(
        again.err.starts_with("the patch does not fit fork.java: line 3: in `A`: the patch expects `0;`"),
        "{}",
        again.err
    );
}

#[test]
fn a_folder_is_patched_wholly_or_not_at_all() {
    let kit = Kit::new();
    for folder in ["old", "fork", "broken"] {
        kit.write(format!("{folder}/src/A.java"), class("A", 0));
        kit.write(format!("{folder}/gone/notes"), "one\n");
        kit.write(format!("{folder}/z.txt"), if folder == "broken" { "other\n" } else { "a\nb\n" });
    }
    let new: [(&str, &[u8]); 4] = [
        ("src/A.java", &class("A", 1).into_bytes()),
        ("z.txt", b"a\nc\n"),
        ("deep/logo", b"\0\x01\x02"),
        ("gone", b""),
    ];
    new.iter().for_each(|(path, bytes)| kit.write(format!("new/{path}"), bytes));
    kit.write("p", kit.run(&["patch", "make", "old", "new"]));

    assert_eq!(kit.attempt(&["patch", "apply", "p", "broken"]).code, 1);
    assert_eq!(read(&kit, "broken/src/A.java"), read(&kit, "old/src/A.java"));
    assert_eq!(kit.run(&["patch", "apply", "p", "fork", "--check"]), "The patch fits 5 files.\n");
    assert_eq!(kit.run(&["patch", "apply", "p", "fork/src/A.java"]), class("A", 1));
    kit.run(&["patch", "apply", "p", "fork"]);
    assert_eq!(kit.run(&["patch", "make", "fork", "new"]), "treering patch 1\n\nend\n");
}

#[test]
fn a_stored_commit_is_a_patch() {
    let kit = Kit::new();
    kit.commit("one", &[("A.java", &class("A", 0)), ("README", "a\n"), ("logo", "\0\0\0\x01a")]);
    kit.git(&["mv", "A.java", "B.java"]);
    kit.commit("two", &[("B.java", &class("A", 3)), ("README", "b\n"), ("logo", "\0\0\0\x01b")]);
    kit.mine(&[]);
    let made = kit.attempt(&["patch", "make", "HEAD"]);
    assert_eq!(made.err, "note: logo is left out, as it was not parsed\n");
    kit.write("p", made.out);
    kit.write("fork/A.java", class("A", 0));
    kit.write("fork/README", "a\n");
    kit.run(&["patch", "apply", "p", "fork"]);
    assert_eq!(read(&kit, "fork/README"), Some(b"b\n".to_vec()));
    assert_eq!((read(&kit, "fork/A.java"), read(&kit, "fork/B.java")), (None, Some(class("A", 3).into_bytes())));
}

#[test]
fn bad_patches_are_errors() {
    let kit = Kit::new();
    let adding = |path: &str| format!("treering patch 1\nold /dev/null\nnew {path}\nend\n");
    for (text, error) in [
        ("diff --git a/x b/x\n".to_owned(), "line 1: expected `treering patch 1`"),
        ("treering patch 2\n".into(), "upgrade it"),
        (adding("a").replace("end\n", ""), "cut short"),
        (adding("a").replace("end", "at end\n+ $1\nend"), "does not bind"),
        (adding("../a"), "leads out of the folder"),
        (adding(".git/hooks/a"), "leads out of the folder"),
    ] {
        kit.write("p", text);
        let said = kit.fail(&["patch", "apply", "p", "repo"]);
        assert!(said.contains(error), "{said}");
    }
}
