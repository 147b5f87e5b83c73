//! The reduced parse gives the node of a fresh parse, and every node prints its bytes.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use treering_dag::{Dag, Role};
use treering_syntax::{Language, ParseSettings, Parser};

const SAMPLES: [(&str, &str); 2] =
    [("java", include_str!("../samples/Shop.java")), ("rust", include_str!("../samples/shop.rs.txt"))];

/// Lines that change how their neighbours parse.
#[rustfmt::skip]
const LINES: &[&str] = &[
    "/*", "*/", "/* c */", "// c", "\"", "\"\"\"", "r#\"", "\"#", "{", "}", "(", ")", ";", ":", "else", "else x;",
    "else { a(); }", "if (a)", "if (a) b();", "if a { b }", "catch (E e) { }", "finally { }", "try { }", "do { }",
    "while (a);", "case 7:", "default:", "label:", "@Deprecated", "#[test]", "super();", "switch (a) { }", "-1;",
    "x", "x = 1;", "a()", ".b();", "as u8;", "int field;", "void f() { }", "fn f() { }", "class C {", "new C()",
    "m! { }", "static", "pub", "// c */ a();", "if (a) {", "void f() {", "C() {", "for (;;) {", "enum E {",
    "interface I {", "record R(int a) {", "",
];

#[derive(Clone, Debug)]
enum Change {
    Insert(usize, &'static str),
    Append(usize, &'static str),
    Delete(usize, usize),
    Copy(usize, usize),
}

fn change() -> impl Strategy<Value = Change> {
    let line = || 0..1000usize;
    prop_oneof![
        4 => (line(), prop::sample::select(LINES)).prop_map(|(at, text)| Change::Insert(at, text)),
        1 => (line(), prop::sample::select(LINES)).prop_map(|(at, text)| Change::Append(at, text)),
        2 => (line(), 1..4usize).prop_map(|(at, count)| Change::Delete(at, count)),
        2 => (line(), line()).prop_map(|(from, to)| Change::Copy(from, to)),
    ]
}

fn changed(text: &str, changes: &[Change]) -> String {
    let mut lines: Vec<String> = text.split('\n').map(String::from).collect();
    for change in changes {
        let count = lines.len();
        match *change {
            Change::Insert(at, line) => lines.insert(at % count, line.into()),
            Change::Append(at, line) => lines[at % count] += line,
            Change::Delete(at, len) => drop(lines.drain(at % count..(at % count + len).min(count - 1))),
            Change::Copy(from, to) => lines.insert(to % count, lines[from % count].clone()),
        }
    }
    lines.join("\n")
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn reduced_equals_fresh(sample in 0..SAMPLES.len(), steps in prop::collection::vec(prop::collection::vec(change(), 1..3), 20)) {
        let dag = Dag::default();
        let mut parser = Parser::new(&dag, ParseSettings::default());
        let mut fresh = Parser::new(&dag, ParseSettings::default()).unreduced();
        let language = Language::named(SAMPLES[sample].0).unwrap();
        let mut text = SAMPLES[sample].1.to_owned();
        prop_assert_eq!(parser.parse(language, text.as_bytes()).unwrap().error_line, None);
        for changes in steps {
            let next = changed(&text, &changes);
            let reduced = parser.parse(language, next.as_bytes()).unwrap();
            prop_assert_eq!(reduced, fresh.parse(language, next.as_bytes()).unwrap(), "{}\n=====\n{}", text, next);
            prop_assert_eq!(reduced.text(&dag), &*next);
            // Errors would pile up, so go on from the last good version.
            if reduced.error_line.is_none() {
                text = next;
            }
        }
    }

    #[test]
    fn any_bytes_print_back(sample in 0..SAMPLES.len(), noise in prop::collection::vec((any::<usize>(), any::<u8>()), 0..12)) {
        let mut bytes = SAMPLES[sample].1.as_bytes().to_vec();
        for (at, byte) in noise {
            bytes.insert(at % bytes.len(), byte);
        }
        let dag = Dag::default();
        let language = Language::named(SAMPLES[sample].0).unwrap();
        let source = Parser::new(&dag, ParseSettings::default()).parse(language, &bytes).unwrap();
        prop_assert_eq!(source.bytes(&dag), bytes);
    }
}

#[test]
fn a_small_change_parses_a_small_part() {
    for (name, text) in SAMPLES {
        let dag = Dag::default();
        let mut parser = Parser::new(&dag, ParseSettings::default());
        let language = Language::named(name).unwrap();
        parser.parse(language, text.as_bytes()).unwrap();
        let before = parser.counts().parsed;
        parser.parse(language, text.replace("total = 0", "total = 1").as_bytes()).unwrap();
        assert!(parser.counts().parsed - before < before / 4, "{name}: {:?}", parser.counts());
    }
}

#[test]
fn a_statement_has_one_tree_whatever_stands_before_it() {
    let (dag, language) = (Dag::default(), Language::named("java").unwrap());
    for last in ["switch (a) { };", "if (a) switch (a) { } /* c */ ;"] {
        let trees = ["", "a = 1;", "a = 1;\nb = 2;\n// c"].map(|before| {
            let text = format!("class A {{\nvoid f() {{\n{before}\n{last}\nreturn;\n}}\n}}\n");
            let source = Parser::new(&dag, ParseSettings::default()).parse(language, text.as_bytes()).unwrap();
            let block = dag.node(source.root).walk().find(|node| node.role() == Role::Block).unwrap();
            (source.error_line, block.children().nth_back(1).unwrap().id())
        });
        assert_eq!(trees, [(None, trees[0].1); 3], "{last}");
    }
}
