//! Kills, full disks, damage and other processes.
#![cfg(unix)]

use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::time::Instant;

use crate::kit::{BINARY, Kit, class, finish};

/// A history that is long enough to be interrupted.
fn long_history(commits: usize) -> Kit {
    let kit = Kit::new();
    let mut git =
        kit.command("git").args(["-C", "repo", "fast-import", "--quiet"]).stdin(Stdio::piped()).spawn().unwrap();
    let mut input = git.stdin.take().unwrap();
    for n in 0..commits {
        let (name, text) = (format!("C{}", n % 7), class(&format!("C{}", n % 7), n));
        let head = format!("commit refs/heads/main\ncommitter T <t@example.org> {n} +0000\ndata 0\n");
        writeln!(input, "{head}M 100644 inline {name}.java\ndata {}\n{text}", text.len()).unwrap();
    }
    drop(input);
    assert!(git.wait().unwrap().success());
    kit
}

/// A run that has stored some commits, and that stalls once nobody reads its log.
fn stalled_run(kit: &Kit) -> (Child, impl Iterator<Item = String>) {
    let mut child = kit
        .treering()
        .args(["mine", "repo", "-vv", "-j1"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(log.by_ref().filter(|line| line.contains("diffed")).nth(300).is_some());
    (child, log)
}

#[test]
fn after_any_kill_the_same_command_gives_the_same_rows() {
    let kit = long_history(200);
    let start = Instant::now();
    kit.run(&["mine", "repo", "--db", "whole.db"]);
    let (duration, expected) = (start.elapsed(), kit.dump("whole.db"));
    let mut seed = 1u64;
    for kill in 0..100 {
        seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        let db = format!("killed{kill}.db");
        let mut child = kit.treering().args(["mine", "repo", "-q", "--db", &db]).spawn().unwrap();
        let wait = duration.mul_f64((seed >> 40) as f64 / (1 << 25) as f64);
        let gc = (kill % 5 == 0).then(|| {
            kit.command("git")
                .args(["-C", "repo", "-c", &format!("gc.aggressiveDepth={}", kill + 1), "gc", "-q", "--aggressive"])
                .spawn()
                .unwrap()
        });
        std::thread::sleep(wait);
        let reader = (kill % 2 == 0).then(|| treering::Database::open(kit.path(&db)).ok());
        std::thread::sleep(wait);
        child.kill().unwrap();
        child.wait().unwrap();
        kit.run(&["mine", "repo", "--prune", "--db", &db]);
        assert!(gc.is_none_or(|mut gc| gc.wait().unwrap().success()));
        drop(reader);
        assert!(kit.dump(&db) == expected, "kill {kill}");
        assert_eq!(treering::verify(&treering::Database::open(kit.path(&db)).unwrap(), false).unwrap().faults, [""; 0]);
    }
}

#[test]
fn readers_work_during_a_run_a_second_writer_is_told_and_ctrl_c_keeps_the_work() {
    let kit = long_history(2000);
    let (mut child, log) = stalled_run(&kit);
    let stored: usize = kit.rows("SELECT count(*) FROM commits").parse().unwrap();
    assert!((1..2000).contains(&stored));
    kit.run(&["verify"]);
    let message = kit.fail(&["mine", "repo"]);
    assert!(
        message.starts_with(&format!("error: treering.db is being written by process {}", child.id())),
        "{message}"
    );
    let waiting = kit.treering().args(["mine", "repo", "--wait"]).stdout(Stdio::piped()).spawn().unwrap();

    assert_eq!(finish(kit.command("sh").args(["-c", &format!("kill -INT {}", child.id())])).code, 0);
    log.for_each(drop);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let summary = String::from_utf8(waiting.wait_with_output().unwrap().stdout).unwrap();
    assert!(summary.starts_with("Mined") && summary.contains("stored before"), "{summary}");
    assert_eq!(kit.rows("SELECT count(*) FROM commits"), "2000");
}

#[test]
fn a_run_finds_the_objects_that_git_has_packed_anew() {
    let kit = long_history(2000);
    // Loose objects are gone once they are packed, unlike a pack that is still open.
    let last = kit.commit("loose", &[("D.java", &class("D", 1))]);
    let (mut child, log) = stalled_run(&kit);
    kit.git(&["gc", "-q"]);
    log.for_each(drop);
    assert!(child.wait().unwrap().success());
    assert_eq!(
        kit.rows(&format!("SELECT count(*), sum(sha = '{last}'), (SELECT count(*) FROM problems) FROM commits")),
        "2001|1|0"
    );
}

#[test]
fn a_full_disk_is_named_and_the_run_can_go_on() {
    let kit = long_history(1000);
    // A limit on file size fails writes as a full disk does.
    let done = finish(kit.command("sh").args(["-c", "trap '' XFSZ; ulimit -f 3000; exec \"$0\" mine repo", BINARY]));
    assert!(done.code == 2 && done.err.starts_with("error: cannot store more"), "{}", done.err);
    kit.run(&["verify"]);
    kit.mine(&[]);
    kit.run(&["mine", "repo", "--db", "whole.db"]);
    assert!(kit.dump("treering.db") == kit.dump("whole.db"));
}

#[test]
fn a_read_only_folder_can_be_read_and_says_so_to_a_writer() {
    let kit = long_history(3);
    kit.mine(&[]);
    std::fs::copy(BINARY, kit.path("treering")).unwrap();
    let set_mode = |mode| std::fs::set_permissions(kit.path(""), PermissionsExt::from_mode(mode)).unwrap();
    set_mode(0o555);
    let run = |args: &[&str]| {
        let mut command = kit.command("sh");
        // Permissions do not bind root.
        if kit.path("").metadata().unwrap().uid() == 0 {
            command.uid(65534);
        }
        // Another test's child may hold the new binary open for a moment.
        finish(
            command
                .args([
                    "-c",
                    "for i in 1 2 3 4 5; do ./treering -V >&- 2>&- && break; sleep 1; done; exec ./treering \"$@\"",
                    "-",
                ])
                .args(args),
        )
    };
    let (read, write) = (run(&["sql", "SELECT count(*) AS n FROM commits", "--format", "csv"]), run(&["mine", "repo"]));
    set_mode(0o700);
    assert_eq!(read.out, "n\n3\n", "{}", read.err);
    assert!(
        write.code == 2 && write.err.starts_with("error: cannot write treering.db: Permission denied"),
        "{}",
        write.err
    );
}

#[test]
fn a_damaged_or_newer_database_is_named_and_left_as_it_is() {
    let kit = long_history(50);
    kit.mine(&[]);
    kit.commit("more", &[("C0.java", &class("C0", 1))]);
    let whole = std::fs::read(kit.path("treering.db")).unwrap();
    kit.write("cut.db", &whole[..whole.len() / 2]);
    kit.write("newer.db", &whole);
    rusqlite::Connection::open(kit.path("newer.db")).unwrap().pragma_update(None, "user_version", 999).unwrap();
    for (db, message) in [("cut.db", "the database is damaged"), ("newer.db", "has format 999")] {
        let before = std::fs::read(kit.path(db)).unwrap();
        for command in [&["mine", "repo"][..], &["show"], &["sql", "SELECT * FROM edits"]] {
            assert!(kit.fail(&[command, &["--db", db]].concat()).contains(message), "{db} {command:?}");
        }
        assert!(std::fs::read(kit.path(db)).unwrap() == before, "{db}");
    }
    assert_eq!(kit.attempt(&["verify", "--db", "cut.db"]).code, 1);
}

#[test]
#[cfg(target_os = "linux")]
fn running_out_of_memory_gives_a_message() {
    let kit = Kit::new();
    let fields: String = (0..300_000).map(|at| format!("int f{at} = g({at}, 1);\n")).collect();
    kit.write("A.java", format!("class A {{ {fields} }}"));
    let mut shell = kit.command("sh");
    let script = "ulimit -v 400000; exec \"$0\" diff A.java A.java --max-file-size 20M";
    let done = crate::kit::finish(shell.env("RAYON_NUM_THREADS", "1").args(["-c", script, crate::kit::BINARY]));
    assert!(done.code == 2 && done.err.starts_with("error: out of memory"), "{}: {}", done.code, done.err);
}
