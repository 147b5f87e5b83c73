//! Does making a patch grow linearly, and does each real patch give its target?

use std::path::Path;

use anyhow::{Result, ensure};
use treering::{Database, FilePatch, Patch, PatchOptions};

use crate::generated::CASES;
use crate::timed;

fn make(path: &str, old: &str, new: &str) -> FilePatch {
    FilePatch::make(Some((path, old.as_bytes())), Some((path, new.as_bytes())), &PatchOptions::default())
}

fn round_trip(file: FilePatch, old: &str, new: &str) -> Result<bool> {
    let mut patch = Patch::default();
    patch.files.push(file);
    Ok(patch.to_string().parse::<Patch>()?.files[0].apply(old.as_bytes()).is_ok_and(|result| result == new.as_bytes()))
}

pub fn run(db: Option<&Path>) -> Result<()> {
    for (name, size, generator) in CASES.into_iter().filter(|case| (case.2)(2, false).len() == 1) {
        let [small, large] = [size / 10, size].map(|size| {
            let [old, new] = [false, true].map(|after| generator(size, after).remove(0).1.unwrap_or_default());
            let (patch, seconds) = (0..3)
                .map(|_| timed(|| make("G.java", &old, &new)))
                .min_by(|a, b| a.1.total_cmp(&b.1))
                .expect("three runs");
            ensure!(round_trip(patch, &old, &new)?, "the patch of {size} {name} does not give its target");
            Ok(seconds)
        });
        let (small, large) = (small?, large?);
        println!("{size:>7} {name:22} {large:5.2} s, which is {:4.1} times a tenth of that", large / small);
    }
    let Some(db) = db else { return Ok(()) };
    let sql = "SELECT new_path, source(old_blob) AS old, source(new_blob) AS new FROM file_changes WHERE old IS NOT NULL AND new IS NOT NULL";
    let (mut files, mut exact) = (0, 0);
    for row in Database::open(db)?.query(sql)? {
        let [path, old, new] = [0, 1, 2].map(|column| row[column].to_string());
        files += 1;
        exact += u32::from(round_trip(make(&path, &old, &new), &old, &new)?);
    }
    println!("{exact} of {files} modified files come out byte for byte");
    Ok(())
}
