//! The API's answers and its guards.

use serde_json::json;

use crate::kit::{Kit, brief};
use crate::service::Service;

fn version(n: u32) -> String {
    format!("class A {{\n    int f() {{ return {n}; }}\n}}\n")
}

fn mined() -> (Kit, Vec<String>) {
    let kit = Kit::new();
    let mut shas: Vec<_> = (0..3).map(|n| kit.commit(&format!("Step {n}"), &[("A.java", &version(n))])).collect();
    shas.push(kit.commit("Add 100% notes", &[("notes.txt", "text")]));
    kit.mine(&[]);
    (kit, shas)
}

#[test]
fn it_answers_what_the_commands_answer() {
    let (kit, shas) = mined();
    let service = Service::start(&kit, &[]);
    assert_eq!(service.get("/api/health").json()["status"], "ok");
    assert_eq!(service.get("/api/repos").json()[0]["commits"], 4);
    assert_eq!(service.get("/api/commits/HEAD~1/diff").json(), kit.json(&["show", "HEAD~1"]));
    for route in ["uses", "uses/history"] {
        let uses = service.get(&format!("/api/{route}?target=A.f")).json();
        assert_eq!((&uses["target_name"], &uses["rows"]), (&"A.f()".into(), &serde_json::json!([])));
    }
    let life = service.get("/api/history?target=A.f").json();
    assert_eq!(life, kit.json(&["history", "A.f"]));
    let method = &service.get("/api/overview").json()["methods"][0];
    assert_eq!((&method["name"], &method["count"]), (&json!("A.f()"), &json!(2)));
    assert_eq!(service.get(&format!("/api/history?declaration={}", method["key"].as_str().unwrap())).json(), life);
    assert_eq!(service.get(&format!("/api/source/{}", kit.git(&["rev-parse", "HEAD:A.java"]))).body, version(2));
    let compared = service.get("/api/compare/diff?old=HEAD&new=HEAD~3").json();
    assert_eq!(brief(&compared).trim(), kit.edits(version(2), version(0), &[]).trim());
    assert_eq!(compared["files"][1]["status"], "deleted");

    let listed = |query: &str| {
        let page = service.get(&format!("/api/commits?{query}")).json();
        let index = |commit: &serde_json::Value| shas.iter().position(|sha| commit["sha"] == **sha).unwrap();
        (page["commits"].as_array().unwrap().iter().map(index).collect::<Vec<_>>(), page["next"].as_u64())
    };
    assert_eq!(listed("limit=3"), (vec![3, 2, 1], Some(3)));
    assert_eq!(listed("limit=3&offset=3"), (vec![0], None));
    assert_eq!(listed("q=%25").0, [3]);
    assert_eq!(listed("path=A.java&author=TESTER").0, [2, 1, 0]);
    assert_eq!(listed("until=5").0, [0; 0]);

    service.get("/api/commits/nothing/diff").refused(404, "no stored commit is named `nothing`");
    service.get("/api/commits?limit=many").refused(400, "limit");
    service.get("/api/nothing").refused(404, "no such route");
    assert!(service.get("/metrics").body.contains(r#"requests_total{route="/api/commits/{rev}/diff",status="404"} 1"#));
    let document = service.get("/api/openapi.json");
    assert!(document.json()["paths"]["/api/sql"]["post"].is_object());
    for name in document.body.split("#/components/schemas/").skip(1).filter_map(|rest| rest.split('"').next()) {
        assert!(document.json()["components"]["schemas"][name].is_object(), "{name}");
    }
}

#[test]
fn a_repository_that_is_mined_afresh_is_read_afresh() {
    let (kit, _) = mined();
    let service = Service::start(&kit, &[]);
    assert_eq!(service.get("/api/commits/HEAD~1/diff").status, 200);
    kit.commit("Other", &[("b.rs", "fn main() { one(); }")]);
    kit.mine(&["--fresh", "--rev=HEAD~3..HEAD"]);
    for rev in ["HEAD", "HEAD~2"] {
        assert_eq!(service.get(&format!("/api/commits/{rev}/diff")).json(), kit.json(&["show", rev]));
    }
}

#[test]
fn sql_only_reads_and_is_bounded() {
    let (kit, _) = mined();
    let service = Service::start(&kit, &[]);
    let sql = |sql: &str| service.post("/api/sql", json!({"sql": sql}));
    let found = sql("SELECT source(new_blob, new_start, new_end) AS code FROM edits WHERE op = 'update' ORDER BY 1");
    assert_eq!(found.json(), json!({"columns": ["code"], "rows": [["1"], ["2"]], "truncated": false}));
    assert_eq!(service.post("/api/sql", json!({"sql": "SELECT '=1' AS a", "format": "csv"})).body, "a\n'=1\n");
    for write in ["DELETE FROM _edits", "ATTACH 'x' AS x", "VACUUM INTO 'x'", "PRAGMA query_only = 0"] {
        sql(write).refused(400, "may only read");
    }
    assert_eq!(sql("SELECT load_extension('x')").status, 400);
    assert!(!kit.path("x").exists());
    let endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n)";
    let some = service.post("/api/sql", json!({"sql": format!("{endless} SELECT i FROM n"), "limit": 2})).json();
    assert_eq!((&some["rows"], &some["truncated"]), (&json!([[1], [2]]), &json!(true)));
    sql(&format!("{endless} SELECT i FROM n")).refused(400, "100000 rows");
    sql(&format!("{endless} SELECT zeroblob(1000000) FROM n")).refused(400, "64 MiB");
    sql("SELECT zeroblob(100000000)").refused(400, "too big");
    sql(&format!("SELECT {}", vec!["randomblob(16000000)"; 100].join(","))).refused(400, "memory limit");
    sql(&format!("{endless} SELECT count(*) FROM n")).refused(400, "time limit");
    sql(&" ".repeat(70_000)).refused(413, "at most 65536 bytes");
    service.post("/api/sql", json!({"query": "SELECT 1"})).refused(422, "unknown field `query`");
}

#[test]
fn other_hosts_and_origins_are_refused_and_a_token_is_asked_for() {
    let (kit, _) = mined();
    let service = Service::start(&kit, &[]);
    service.send("GET /api/repos", &["Host: other.test"], "").refused(403, "Host");
    service.send("GET /api/repos", &["Host: localhost.other.test"], "").refused(403, "Host");
    service.send("POST /api/sql", &["Origin: http://other.test"], "{}").refused(403, "Origin");
    service.send("POST /api/sql", &["Origin: null"], "{}").refused(403, "Origin");
    assert_eq!(service.send("GET /api/repos", &["Host: localhost:1", "Origin: http://localhost:1"], "").status, 200);
    assert!(service.get("/").head.contains("content-security-policy: default-src 'none'"));
    assert!(kit.fail(&["serve", "--port", service.address.rsplit(':').next().unwrap()]).contains("cannot listen"));

    // With no database there, a broken guard would still end before it serves.
    assert!(kit.fail(&["serve", "--host=192.0.2.1", "--db=none.db"]).contains("needs a token"));
    assert!(kit.fail(&["serve", "--token=short"]).contains("at least 16"));
    let service = Service::start(&kit, &["--token=0123456789abcdef", "--public-host=proxy.test"]);
    for path in ["/api/repos", "/metrics"] {
        service.get(path).refused(401, "token");
    }
    service.send("GET /api/repos", &["Authorization: Bearer 0123456789abcdeX"], "").refused(401, "token");
    assert_eq!(service.send("GET /api/repos", &["Authorization: Bearer 0123456789abcdef"], "").status, 200);
    assert_eq!(service.get("/api/health").status, 200);
    assert!(service.get("/api/repos").head.contains("www-authenticate: Bearer"));
    let token = "Authorization: bEARER 0123456789abcdef";
    service.send("GET /api/repos", &[token, "Host: other.test"], "").refused(403, "Host");
    assert_eq!(service.send("GET /api/repos", &[token, "Host: proxy.test"], "").status, 200);
}

#[test]
fn a_database_that_is_made_again_is_read_anew() {
    let (kit, _) = mined();
    let service = Service::start(&kit, &[]);
    let before = service.get("/api/repos").body;
    std::fs::remove_file(kit.path("treering.db")).unwrap();
    kit.mine(&["--name", "again"]);
    assert!(!before.contains("again") && service.get("/api/repos").body.contains("again"));
}

#[test]
fn a_timeline_goes_by_ancestry_where_the_clock_stood_still_or_ran_back() {
    let kit = Kit::new();
    let commit = |n: u32| {
        kit.clock.set(1_700_000_000 - i64::from(n / 3));
        kit.commit("Step", &[("A.java", &version(n))])
    };
    let mut shas: Vec<_> = (0..6).map(commit).collect();
    shas.reverse();
    kit.mine(&[]);
    let service = Service::start(&kit, &[]);
    let declaration = kit.rows("SELECT DISTINCT declaration FROM declaration_changes WHERE kind = 'method'");
    let life = service.get(&format!("/api/history?declaration={declaration}")).json();
    assert_eq!(Vec::from_iter(life.as_array().unwrap().iter().map(|step| step["sha"].as_str().unwrap())), shas);
}
