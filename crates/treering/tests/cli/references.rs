//! `references_at`, `uses`, and what `declarations_at` says of each declaration.

use crate::kit::Kit;

const STORE: &str =
    "package p;\npublic class Store implements Sink {\n  public void save(int a) {}\n  void save(String a) {}\n}\n";
const SINK: &str = "package p;\npublic interface Sink {\n  void save(int a);\n}\n";

fn cart(body: &str) -> String {
    format!("package p;\nclass Cart {{\n  Store store;\n{body}\n}}\n")
}

fn shop() -> Kit {
    let kit = Kit::new();
    let add = "  void add() { store.save(1); }";
    kit.commit("start", &[("p/Store.java", STORE), ("p/Sink.java", SINK), ("p/Cart.java", &cart(add))]);
    kit.commit(
        "pay too",
        &[("p/Cart.java", &cart(&format!("{add}\n  void pay(Sink sink) {{ store.save(2); sink.save(3); }}")))],
    );
    kit.commit(
        "add by name",
        &[(
            "p/Cart.java",
            &cart(
                "  void add() { store.save(\"é\"); }\n  void pay(Sink sink) { /* é */ store.save(2); sink.save(3); }",
            ),
        )],
    );
    kit.mine(&[]);
    kit
}

#[test]
fn references_have_their_places_and_join_with_declarations() {
    let kit = shop();
    let sql = "SELECT r.line, r.column, relation, declaration_name, certainty, d.name || d.signature, target_line
               FROM declarations_at('HEAD') d JOIN references_at('HEAD') r ON r.target = d.declaration WHERE r.name = 'save' ORDER BY 1, 2";
    insta::assert_snapshot!(kit.rows(sql), @r"
    4|22|call|Cart.add|certain|Store.save(String)|4
    5|39|call|Cart.pay|certain|Store.save(int)|3
    5|53|call|Cart.pay|certain|Sink.save(int)|3
    ");
    assert_eq!(kit.rows("SELECT count(*) FROM references_at('HEAD~2') WHERE name = 'save'"), kit.rows("SELECT 1"));
    assert_eq!(
        kit.rows("SELECT certainty, target IS NULL FROM references_at('HEAD') WHERE name = 'String'"),
        kit.rows("SELECT 'outside', 1")
    );
}

#[test]
fn uses_lists_the_callers_of_one_overload() {
    let kit = shop();
    let done = kit.attempt(&["uses", "Store.save(int)"]);
    insta::assert_snapshot!(done.out + &done.err, @r"
    Store.save(int) in p/Store.java

    p/Cart.java
      Cart.pay
           5  call     void pay(Sink sink) { /* é */ store.save(2); sink.save(3); }

    1 use in 1 file.
    note: it overrides Sink.save(int), whose 1 use may reach it too
    ");
    assert_eq!(kit.json(&["uses", "Store.java:3", "--at", "HEAD~1"]).as_array().unwrap().len(), 2);
    assert!(kit.fail(&["uses", "Store.save"]).contains("names 2 declarations"));
    assert!(kit.fail(&["uses", "Store.sav"]).contains("did you mean"));
}

#[test]
fn a_history_of_uses_goes_through_renames_and_counts_a_merged_branch_once() {
    let kit = shop();
    kit.git(&["checkout", "-qb", "side"]);
    kit.commit("log", &[("p/Log.java", "package p;\nclass Log {\n  void flush(Store s) { s.save(4); }\n}\n")]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("notes", &[("README", "a")]);
    kit.git(&["merge", "-q", "--no-edit", "side"]);
    kit.shell("cd repo && sed -i.bak 's/save/keep/g' p/*.java && rm p/*.bak");
    kit.commit("rename", &[]);
    kit.mine(&[]);
    let all = kit.json(&["uses", "Store.keep(int)", "--history"]);
    let line = |row: &serde_json::Value| {
        format!("{} {} {}", row["subject"], row["change"], row["declaration_name"]).replace('"', "")
    };
    let lines = Vec::from_iter(all.as_array().unwrap().iter().map(line));
    assert_eq!(
        lines,
        ["log began Log.flush", "add by name ceased Cart.add", "pay too began Cart.pay", "start began Cart.add"]
    );
}

#[test]
fn an_attribute_a_constructor_and_an_alias_have_uses_too() {
    let kit = Kit::new();
    let class = "class Cart:\n    def __init__(self):\n        self.items = []\n\ndef total(): pass\n";
    kit.commit(
        "start",
        &[("shop.py", class), ("use.py", "from shop import Cart, total as t\nprint(Cart().items, t())\n")],
    );
    kit.mine(&[]);
    let places = |target: &str| {
        let place =
            |row: &serde_json::Value| format!("{}:{}:{}", row["path"], row["line"], row["relation"]).replace('"', "");
        Vec::from_iter(kit.json(&["uses", target]).as_array().unwrap().iter().map(place)).join(" ")
    };
    assert_eq!(places("Cart.items"), "use.py:2:read");
    assert_eq!(places("Cart.__init__"), "use.py:2:call");
    assert_eq!(places("total"), "use.py:1:import use.py:2:call");
}

#[test]
fn declarations_tell_their_parent_reach_type_and_marks() {
    let kit = Kit::new();
    let rust = "/// Adds.\n#[deprecated]\npub fn add(a: u8) -> Vec<u8> { match a { b if b > 1 => f(), _ => g() } }\n#[cfg(test)]\nmod tests {\n    fn helper() {}\n}\n";
    kit.commit(
        "start",
        &[
            ("src/lib.rs", rust),
            ("a.go", "package a\ntype T struct{}\n"),
            ("b.go", "package a\nfunc (T) Run() error { return nil }\n"),
        ],
    );
    kit.commit("more", &[("a.c", "int f(int k) { switch (k) { case 1: return 5; default: return 0; } }\n")]);
    kit.mine(&[]);
    let sql =
        "SELECT d.name, p.name, d.visibility, d.type, d.annotations, d.doc, d.is_deprecated, d.is_test, d.complexity
               FROM declarations_at('HEAD') d LEFT JOIN declarations_at('HEAD') p ON p.declaration = d.parent";
    insta::assert_snapshot!(kit.rows(sql), @r##"
    f||public|int|[]||0|0|2
    T||public||[]||0|0|
    T.Run|T|public|error|[]||0|0|1
    add||public|Vec<u8>|["#[deprecated]"]|Adds.|1|0|3
    tests||private||["#[cfg(test)]"]||0|1|
    tests.helper|tests|private||[]||0|1|1
    "##);
}

#[test]
fn after_a_range_the_answer_says_what_it_lacks() {
    let kit = shop();
    assert_eq!(kit.attempt(&["sql", "SELECT count(*) FROM declarations_at('HEAD')"]).err, "");
    kit.mine(&["--db", "range.db", "--rev", "HEAD~1..HEAD"]);
    for question in [
        ["sql", "SELECT * FROM declarations_at('HEAD')"],
        ["sql", "SELECT * FROM references_at('HEAD')"],
        ["uses", "Cart.java:3"],
    ] {
        let done = kit.attempt(&[question[0], question[1], "--db", "range.db"]);
        assert!(done.code == 0 && done.err.contains("lacks p/Sink.java and 1 more"), "{}", done.err);
    }
}

#[test]
fn every_documented_query_finds_something() {
    let kit = shop();
    kit.commit("idle", &[("p/Idle.java", "package p;\nclass Idle {\n  private int count;\n}\n")]);
    kit.mine(&[]);
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/references.md")).unwrap();
    let answers =
        Vec::from_iter(page.split("```sql\n").skip(1).map(|block| kit.rows(block.split("```").next().unwrap())));
    assert!(answers[0].contains("Sink.save|1"), "{}", answers[0]);
    assert_eq!(answers[1], "p/Idle.java|Idle.count");
}

#[test]
fn a_merge_of_unrelated_histories_begins_the_uses_that_it_binds() {
    let kit = Kit::new();
    kit.commit("store", &[("p/Store.java", STORE)]);
    kit.git(&["checkout", "-q", "--orphan", "tests"]);
    kit.git(&["rm", "-qrf", "."]);
    kit.commit("cart", &[("p/Cart.java", &cart("  void add() { store.save(1); }"))]);
    kit.git(&["merge", "-q", "--allow-unrelated-histories", "-m", "join", "main"]);
    kit.mine(&[]);
    assert_eq!(kit.json(&["uses", "Store.save(int)", "--history"])[0]["subject"], "join");
}

#[test]
fn a_use_began_when_it_was_written_and_not_when_it_got_a_type() {
    let kit = Kit::new();
    let code = |parameter: &str| {
        format!(
            "class A:\n    def go(self): pass\nclass B:\n    def go(self): pass\ndef run({parameter}):\n    a.go()\ndef other(b):\n    b.go()\n"
        )
    };
    kit.commit("write", &[("a.py", &code("a"))]);
    kit.commit("add types", &[("a.py", &code("a: A"))]);
    kit.mine(&[]);
    let rows = kit.json(&["uses", "A.go", "--history"]);
    let rows = Vec::from_iter(
        rows.as_array().unwrap().iter().map(|row| format!("{} {}", row["subject"], row["declaration_name"])),
    );
    assert_eq!(rows, [r#""write" "run""#]);
}
