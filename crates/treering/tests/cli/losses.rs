//! Ordinary events that must cost no work.
#![cfg(unix)]

use std::io::Read;
use std::process::Stdio;

use serde_json::json;

use crate::kit::{Kit, class};
use crate::service::Service;

#[test]
fn pruning_spares_what_may_be_alive() {
    let kit = Kit::new();
    let ids = [1, 2, 3].map(|version| kit.commit("step", &[("A.java", &class("A", version))]));
    kit.mine(&[]);
    let count = || kit.rows("SELECT count(*) FROM commits");
    kit.git(&["worktree", "add", "-q", "--detach", "../linked", &ids[2]]);
    kit.git(&["reset", "-q", "--hard", &ids[0]]);
    kit.mine(&["--prune"]);
    assert_eq!(count(), "3");

    kit.git(&["reset", "-q", "--hard", &ids[2]]);
    let object = kit.path(format!("repo/.git/objects/{}/{}", &ids[1][..2], &ids[1][2..]));
    std::fs::remove_file(&object).unwrap();
    kit.write(object, "damaged");
    assert!(kit.attempt(&["mine", "repo", "--prune"]).err.starts_with("warning: nothing was pruned"));
    assert_eq!(count(), "3");
}

#[test]
fn the_file_alone_is_whole_after_a_job_and_at_rest_after_the_service() {
    let kit = Kit::new();
    kit.busy_history(1);
    let mut service = Service::start(&kit, &["--allow-dir", "."]);
    assert_eq!(service.job(json!({"kind": "mine", "location": "repo"}))["state"], "done");
    std::fs::copy(kit.path("treering.db"), kit.path("copy.db")).unwrap();
    assert_eq!(kit.rows_of("copy.db", "SELECT count(*) FROM commits"), kit.git(&["rev-list", "--count", "HEAD"]));
    assert_eq!(service.get("/api/commits").status, 200);
    kit.shell(&format!("kill {}", service.child.id()));
    service.child.wait().unwrap();
    // The header says whether the file needs a log, which a read-only folder cannot have.
    assert_eq!(std::fs::read(kit.path("treering.db")).unwrap()[18], 1);
}

#[test]
fn a_closed_pipe_stops_no_work_and_changes_no_status() {
    let kit = Kit::new();
    kit.commit("one", &[("A.java", &class("A", 1))]);
    for name in ["a", "b", "c"] {
        kit.git(&["clone", "-q", ".", &format!("../{name}")]);
        kit.write(format!("{name}.py"), format!("x = {name}\n"));
    }
    let status = |args: &[&str]| {
        let closed = || std::io::pipe().unwrap().1;
        kit.treering().args(args).stdout(closed()).stderr(closed()).status().unwrap().code()
    };
    assert_eq!(status(&["mine", "a", "b", "nosuch", "c", "-v"]), Some(2));
    assert_eq!(kit.rows("SELECT count(*) FROM commits"), "3");
    assert_eq!(status(&["merge", "a.py", "b.py", "c.py"]), Some(1));
    assert_eq!(status(&["merge", "--in-place", "a.py", "b.py", "c.py"]), Some(1));
    kit.write("p", kit.run(&["patch", "make", "a.py", "c.py"]));
    kit.write("d.py", "pass\n");
    assert_eq!(status(&["patch", "apply", "p", "d.py"]), Some(1));
    assert_eq!(status(&["sql", "SELECT * FROM edits"]), Some(0));
}

#[test]
fn a_writer_waits_for_a_long_reader_and_others_read_meanwhile() {
    let kit = Kit::new();
    kit.commit("one", &[("A.java", &class("A", 1))]);
    kit.mine(&[]);
    let many = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 9000) SELECT sha FROM commits, n";
    let mut paged = kit.treering().args(["sql", many, "--format=csv"]).stdout(Stdio::piped()).spawn().unwrap();
    paged.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    kit.commit("two", &[("A.java", &class("A", 2))]);
    kit.run(&["mine", "repo"]);
    assert!(paged.wait_with_output().unwrap().status.success());

    let reader = rusqlite::Connection::open(kit.path("treering.db")).unwrap();
    reader.execute_batch("BEGIN; SELECT count(*) FROM commits").unwrap();
    kit.commit("three", &[("A.java", &class("A", 3))]);
    let mut writer = kit.treering().args(["mine", "repo", "-q", "--wait"]).spawn().unwrap();
    while !kit.path("treering.db-lock").exists() {
        std::thread::yield_now();
    }
    assert_eq!(kit.run(&["sql", "SELECT count(*) AS n FROM commits", "--format=csv"]), "n\n2\n");
    drop(reader);
    assert!(writer.wait().unwrap().success());
    assert_eq!(kit.rows("SELECT count(*) FROM commits"), "3");
}
