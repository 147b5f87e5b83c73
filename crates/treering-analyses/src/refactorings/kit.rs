//! Refactorings between texts that stand in a test.

use treering_change::{Changeset, Compared};
use treering_files::{DiffOptions, diff_paths};

use super::study::Study;

/// Paths, each with its text.
pub type Files<'a> = &'a [(&'a str, &'a str)];

pub const NONE: [&str; 0] = [];
pub const SUM: &str =
    "int sum(int[] all) { int total = 0; for (int one : all) { total += one * rate; } return total; }";
pub const RATE: &str = "private double rate = lookUp(\"rate\", 1.5);";

pub fn change(old: Files<'_>, new: Files<'_>) -> Changeset {
    let folders = [old, new].map(|files| {
        let folder = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = folder.path().join(path);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        folder
    });
    let change = diff_paths(&folders[0], &folders[1], &DiffOptions::default()).unwrap();
    assert_eq!(change.problems(), []);
    change
}

/// The descriptions of the refactorings between two folders.
pub fn between(old: Files<'_>, new: Files<'_>) -> Vec<String> {
    let change = change(old, new);
    Study::of(&Compared::new(&change.diff(), change.files())).refactorings.iter().map(|one| one.description()).collect()
}

pub fn in_file(name: &str, old: &str, new: &str) -> Vec<String> {
    between(&[(name, old)], &[(name, new)])
}

pub fn in_class(old: &str, new: &str) -> Vec<String> {
    in_file("A.java", &format!("class A {{ {old} }}"), &format!("class A {{ {new} }}"))
}

pub fn in_method(old: &str, new: &str) -> Vec<String> {
    in_class(&format!("void f() {{ {old} }}"), &format!("void f() {{ {new} }}"))
}
