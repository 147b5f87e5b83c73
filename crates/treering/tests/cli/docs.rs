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
    for sql in queries {
        assert_ne!(kit.json(&["sql", sql]), serde_json::json!([]), "{sql}");
    }
}
