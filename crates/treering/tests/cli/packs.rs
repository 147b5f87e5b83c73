//! The rows do not depend on how git has stored the objects.

use crate::kit::{Kit, class};

#[test]
fn packed_objects_give_the_rows_of_loose_ones() {
    let kit = Kit::new();
    kit.busy_history(2);
    // Each version is most like the next, which makes one long chain of deltas.
    for version in 0..40 {
        let text: String = (version..version + 40).map(|at| class(&format!("C{}", at * 7919), at)).collect();
        kit.commit("slide", &[("src/Long.java", &text)]);
    }
    kit.run(&["mine", "repo"]);
    let rows = |db: &str| {
        kit.run(&["mine", "repo", "--db", db]);
        kit.run(&["verify", "--db", db]);
        kit.dump(db)
    };
    kit.git(&["repack", "-adfq", "--window=2", "--depth=50"]);
    assert_eq!(rows("offsets.db"), kit.dump("treering.db"));
    kit.git(&["-c", "repack.useDeltaBaseOffset=false", "repack", "-adfq"]);
    assert_eq!(rows("ids.db"), kit.dump("treering.db"));
}

#[test]
fn a_damaged_pack_is_a_problem_of_the_files_in_it() {
    let kit = Kit::new();
    kit.commit("start", &[("A.java", &class("A", 0)), ("B.java", &class("B", 0))]);
    kit.git(&["repack", "-adq", "--window=0"]);
    let files = kit.path("repo/.git/objects/pack").read_dir().unwrap().map(|file| file.unwrap().path());
    let pack = files.into_iter().find(|path| path.extension().unwrap() == "pack").unwrap();
    let mut bytes = std::fs::read(&pack).unwrap();
    let (blob, entries) =
        (kit.git(&["rev-parse", "HEAD:B.java"]), kit.git(&["verify-pack", "-v", pack.to_str().unwrap()]));
    let offset = entries.lines().find(|line| line.starts_with(&blob)).unwrap().rsplit(' ').next().unwrap();
    bytes[offset.parse::<usize>().unwrap() + 40] ^= 0xFF;
    std::fs::remove_file(&pack).unwrap();
    std::fs::write(&pack, bytes).unwrap();
    kit.attempt(&["mine", "repo"]);
    assert_eq!(kit.rows("SELECT path, reason LIKE 'unreadable object: blob %' FROM problems"), "B.java|1");
    assert_eq!(kit.rows("SELECT DISTINCT new_path FROM edits"), "A.java");
}
