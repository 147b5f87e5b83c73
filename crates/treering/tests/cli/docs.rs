//! The documented queries run, and find something.

use crate::kit::{Kit, class};

fn queries_of(page: &str) -> Vec<String> {
    let page = std::fs::read_to_string(format!("{}/../../docs/{page}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    page.split("```sql\n").skip(1).map(|block| block.split("```").next().unwrap().into()).collect()
}

/// Two lines of work on the same files, with a merge or one after the other.
fn two_lines(is_merged: bool) -> Kit {
    let kit = Kit::new();
    let version = |a: usize, b: usize| format!("{}\n\n\n\n{}", class("A", a), class("B", b));
    kit.commit("start", &[("A.java", &version(0, 0))]);
    kit.git(&["checkout", "-qb", "side"]);
    let grown = |a| version(a, 1).replace("int runB", "public int one() {\n        return 1;\n    }\n\n    int runB");
    kit.commit("fix B", &[("A.java", &grown(0)), ("notes.txt", "a\nb\n")]);
    kit.git(&["checkout", "-q", if is_merged { "main" } else { "side" }]);
    kit.commit("fix A", &[("A.java", &if is_merged { version(1, 0) } else { grown(1) })]);
    kit.git(&["merge", "-q", "--no-edit", "side"]);
    kit.mine(&["--semantic"]);
    kit
}

#[test]
fn no_documented_query_counts_a_merged_branch_twice() {
    let kits = [two_lines(true), two_lines(false)];
    assert_eq!(kits[0].rows("SELECT count(*) FROM file_changes JOIN commits USING (sha) WHERE is_merge"), "1");
    let queries = [queries_of("schema.md"), queries_of("studies.md")].concat();
    for sql in &queries {
        let [merged, linear] = kits.each_ref().map(|kit| {
            let mut rows = kit.json(&["sql", sql]).as_array().unwrap().clone();
            rows.iter_mut()
                .for_each(|row| row.as_object_mut().unwrap().retain(|name, _| !["sha", "example"].contains(&&**name)));
            let mut rows = Vec::from_iter(rows.iter().map(ToString::to_string));
            rows.sort();
            rows
        });
        assert_eq!(merged, linear, "{sql}");
    }
    let kit = &kits[0];
    let total = |word: &str, column: &str| {
        let rows = kit.json(&["sql", queries.iter().find(|sql| sql.contains(word)).unwrap()]);
        rows.as_array().unwrap().iter().map(|row| row[column].as_u64().unwrap()).sum::<u64>()
    };
    let sum = |text: String, at: usize| {
        text.lines().filter_map(|line| line.split('\t').nth(at)?.parse::<u64>().ok()).sum::<u64>()
    };
    let (log, lines) = (kit.git(&["log", "--numstat", "--format="]), sum(kit.git(&["grep", "-hc", ""]), 0));
    assert_eq!([total("AS churn", "added"), total("AS churn", "removed")], [sum(log.clone(), 0), sum(log, 1)]);
    assert_eq!([total("AS churn", "churn"), total("files_at", "lines")], [lines; 2]);
}

#[test]
fn every_documented_query_returns_rows() {
    let kit = Kit::new();
    kit.busy_history(3);
    kit.commit("both", &[("src/A.java", &class("A", 2)), ("lib/B.java", &class("B", 2))]);
    kit.commit("only notes", &[("README", "b")]);
    kit.commit("break it", &[("src/Broken.java", "class Broken { void f( }")]);
    kit.commit("widen", &[("src/A.java", &class("A", 2).replace("int limit", "long limit"))]);
    kit.git(&["tag", "v1.0"]);
    kit.commit("publish", &[("src/P.java", "public class P { public void f() {} }")]);
    kit.git(&["tag", "v1.1"]);
    kit.mine(&["--semantic"]);
    let queries = ["schema.md", "studies.md", "api.md"].map(queries_of).concat();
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
    for sql in &queries_of("search.md") {
        assert_ne!(kit.rows(sql), "", "{sql}");
    }
}
