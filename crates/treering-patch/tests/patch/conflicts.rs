//! What stands between the markers.

use treering_patch::{ConflictStyle, MergeOptions, merge};

use crate::cases::{options, versions};

fn marked(path: &str, case: &str, style: ConflictStyle) -> (String, String) {
    let [base, ours, theirs] = versions(case).map(String::into_bytes);
    let merged = merge(&base, &ours, &theirs, &MergeOptions { style, ..options(path, false) }).unwrap();
    (String::from_utf8(merged.bytes).unwrap(), merged.note.unwrap_or_default())
}

#[test]
fn each_of_gits_styles_is_written() {
    let case = "def f():\n«    a(0)\n¦    b()\n    a(1)\n¦    b()\n    a(2)\n»";
    let [plain, diff3, zdiff3] =
        [ConflictStyle::Merge, ConflictStyle::Diff3, ConflictStyle::Zdiff3].map(|style| marked("a.py", case, style).0);
    assert_eq!(plain, "def f():\n    b()\n<<<<<<< ours\n    a(1)\n=======\n    a(2)\n>>>>>>> theirs\n");
    assert_eq!(
        diff3,
        "def f():\n<<<<<<< ours\n    b()\n    a(1)\n||||||| base\n    a(0)\n=======\n    b()\n    a(2)\n>>>>>>> theirs\n"
    );
    assert_eq!(
        zdiff3,
        "def f():\n    b()\n<<<<<<< ours\n    a(1)\n||||||| base\n    a(0)\n=======\n    a(2)\n>>>>>>> theirs\n"
    );
}

#[test]
fn the_base_shows_a_member_that_one_side_deleted() {
    let (text, _) =
        marked("A.java", "class A {\n  int a;\n«  int b = 1;\n¦¦  int b = 2;\n»  int c;\n}\n", ConflictStyle::Diff3);
    assert!(
        text.contains("<<<<<<< ours\n||||||| base\n  int b = 1;\n=======\n  int b = 2;\n>>>>>>> theirs\n"),
        "{text}"
    );
}

#[test]
fn only_the_changes_at_fault_are_marked_and_each_fault_is_named() {
    let case = "«import os\nimport re\n¦¦import os\nimport re\n»\ndef a():\n    return «os.sep¦'/'¦os.sep»\n\ndef b():\n    pass\n«¦¦\ndef c():\n    re.purge()\n»";
    let (text, note) = marked("a.py", case, ConflictStyle::Merge);
    assert!(text.contains("def a():\n    return '/'\n") && text.matches("<<<<<<<").count() == 2, "{text}");
    assert_eq!(note, "the result would use `re`, and no longer declare it");
}

#[test]
fn a_fault_is_marked_where_it_is_and_not_where_lines_conflict() {
    let case = "«import a from 'a'\n¦¦import a from 'a'\n»import b from 'b'\n\nconst N = «1¦2¦1»\n«¦¦const M = a()\n»";
    let (text, _) = marked("a.js", case, ConflictStyle::Merge);
    assert!(text.starts_with("<<<<<<< ours\n=======\nimport a") && !text.contains("N = 1"), "{text}");
}
