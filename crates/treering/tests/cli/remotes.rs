//! URLs that change, and remotes that say nothing.
#![cfg(unix)]

use std::io::Read;
use std::net::TcpListener;

use serde_json::json;

use crate::kit::{Kit, class, finish};
use crate::service::Service;

#[test]
fn a_url_follows_its_default_branch() {
    let kit = Kit::new();
    kit.commit("one", &[("A.java", &class("A", 1))]);
    let url = format!("file://{}", kit.path("repo").display());
    kit.run(&["mine", &url]);
    for checkout in [&["-b", "trunk"][..], &["--detach"]] {
        kit.git(&[&["checkout", "-q"], checkout].concat());
        let id = kit.commit("more", &[]);
        assert!(kit.run(&["mine", &url]).starts_with("Mined 1 commit"));
        assert_eq!(kit.json(&["show"])["commit"]["sha"], *id);
    }
    assert_eq!(kit.json(&["show", "origin/trunk"]), kit.json(&["show", "trunk"]));
}

#[test]
fn a_watch_fetches_the_url_that_worked() {
    let kit = Kit::new();
    kit.commit("one", &[("A.java", &class("A", 1))]);
    // In place of ssh, a script that knows one user and one path.
    kit.write("ssh", "case \"$*\" in *ci@box.test*shop.git*) exec git upload-pack \"$HOME/repo\";; *' box.test '*plain*) exec git upload-pack \"$HOME/repo\";; esac; exit 1");
    kit.write(
        ".gitconfig",
        format!("[core]\nsshCommand = sh {} -x\n[ssh]\nvariant = simple\n", kit.path("ssh").display()),
    );
    kit.run(&["mine", "box.test:plain", "--db", "plain.db"]);
    kit.run(&["mine", "ssh://ci@box.test/shop.git"]);
    kit.commit("two", &[]);
    let service = Service::start(&kit, &["--allow-host", "box.test", "--watch", "1"]);
    service.until("/api/repos", |repos| repos[0]["commits"] == 2);
}

#[test]
fn a_silent_remote_is_given_up_and_leaves_no_helper() {
    let kit = Kit::new();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let host = listener.local_addr().unwrap().to_string();
    let url = format!("http://{host}/a.git");
    let done = finish(kit.treering().args(["mine", &url, "--fetch-timeout", "1"]));
    assert!(done.code == 2 && done.err.contains("said nothing for 1 s"), "{}", done.err);
    drop(listener.accept());

    let service = Service::start(&kit, &["--allow-host", &host, "--fetch-timeout", "600"]);
    let id = &service.post("/api/jobs", json!({"kind": "mine", "location": url})).json()["id"];
    let (mut connection, _) = listener.accept().unwrap();
    service.post(&format!("/api/jobs/{id}/cancel"), json!({}));
    // The connection ends with the helper that holds it.
    connection.set_read_timeout(Some(std::time::Duration::from_secs(60))).unwrap();
    connection.read_to_end(&mut Vec::new()).unwrap();
}
