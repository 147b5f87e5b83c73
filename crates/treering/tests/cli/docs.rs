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
