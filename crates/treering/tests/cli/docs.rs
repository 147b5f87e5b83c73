//! The documented queries run, and find something.

use crate::kit::{Kit, class};

#[test]
fn every_documented_query_returns_rows() {
    let kit = Kit::new();
    kit.busy_history(3);
    kit.commit("both", &[("src/A.java", &class("A", 2)), ("lib/B.java", &class("B", 2))]);
    kit.commit("only notes", &[("README", "b")]);
    kit.commit("break it", &[("src/Broken.java", "class Broken { void f( }")]);
    kit.commit("widen", &[("src/A.java", &class("A", 2).replace("int limit", "long limit"))]);
    kit.mine(&["--semantic"]);
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/schema.md")).unwrap();
    let queries: Vec<_> = page.split("```sql\n").skip(1).map(|block| block.split("```").next().unwrap()).collect();
    assert!(queries.len() >= 10);
    let answers: Vec<_> = queries.iter().map(|sql| kit.json(&["sql", sql])).collect();
    kit.mine(&["--matcher", "mtdiff"]);
    for (sql, answer) in queries.iter().zip(answers) {
        assert_ne!(answer, serde_json::json!([]), "{sql}");
        assert_eq!(kit.json(&["sql", sql]), answer, "a second matcher changes {sql}");
    }
}

#[test]
fn every_documented_search_finds_something() {
    let kit = Kit::new();
    let version = |body: &str| format!("class A {{\n    void f() {{\n        {body}\n    }}\n}}\n");
    let loops = "for (Item item : items) { s += item; } try { g(); } catch (IOException e) { } v = new Vector<A>();";
    kit.commit("start", &[("src/A.java", &version(&format!("{loops} x = a.size() == 0; log.info(a);")))]);
    kit.git(&["tag", "v1.0"]);
    let later =
        format!("{loops} x = a.isEmpty(); if (a == null) {{ return; }} assertTrue(a.equals(b)); this.a = this.a;");
    kit.commit("change", &[("src/A.java", &version(&later)), ("tool.py", "requests.get(url, verify=False)\n")]);
    kit.mine(&[]);
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/search.md")).unwrap();
    let searches = Vec::from_iter(page.lines().filter_map(|line| line.strip_prefix("treering search ")));
    assert_eq!(searches.len(), 8);
    for search in searches {
        let done = kit.shell(&format!("\"$0\" search {search} --format json"));
        let found: serde_json::Value = serde_json::from_str(&done.out).expect(&done.err);
        assert!(found.as_array().unwrap().iter().any(|row| row["count"] != 0), "{search}");
    }
    for sql in page.split("```sql\n").skip(1).map(|block| block.split("```").next().unwrap()) {
        assert_ne!(kit.rows(sql), "", "{sql}");
    }
}
