//! The reduced parse gives the node of a fresh parse, and every node prints its bytes.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use treering_dag::Dag;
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
        let mut base = parser.parse(language, text.as_bytes(), None).unwrap();
        prop_assert_eq!(base.error_line, None);
        for changes in steps {
            let next = changed(&text, &changes);
            let reduced = parser.parse(language, next.as_bytes(), Some(&base)).unwrap();
            prop_assert_eq!(reduced, fresh.parse(language, next.as_bytes(), None).unwrap(), "{}\n=====\n{}", text, next);
            prop_assert_eq!(reduced, parser.parse(language, next.as_bytes(), None).unwrap(), "{}", next);
            prop_assert_eq!(reduced.text(&dag), &*next);
            // A broken version is no base, so go on from the last good one.
            if reduced.error_line.is_none() {
                (base, text) = (reduced, next);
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
        let source = Parser::new(&dag, ParseSettings::default()).parse(language, &bytes, None).unwrap();
        prop_assert_eq!(source.bytes(&dag), bytes);
    }
}

#[test]
fn a_small_change_parses_a_small_part() {
    for (name, text) in SAMPLES {
        let dag = Dag::default();
        let mut parser = Parser::new(&dag, ParseSettings::default());
        let language = Language::named(name).unwrap();
        let base = parser.parse(language, text.as_bytes(), None).unwrap();
        let before = parser.counts().parsed;
        parser.parse(language, text.replace("total = 0", "total = 1").as_bytes(), Some(&base)).unwrap();
        assert_eq!(parser.counts().retries, 0);
        assert!(parser.counts().parsed - before < before / 4, "{name}: {:?}", parser.counts());
    }
}

#[test]
fn a_switch_before_a_semicolon_parses_as_it_does_afresh() {
    let dag = Dag::default();
    let mut parser = Parser::new(&dag, ParseSettings::default());
    let mut fresh = Parser::new(&dag, ParseSettings::default()).unreduced();
    let language = Language::named("java").unwrap();
    for last in ["switch (a) { };", "if (a) switch (a) { } /* c */ ;", "switch (a) { }\n-a;"] {
        let mut base = None;
        for before in ["", "a = 1;", "", "a = 1;\n// c", "a = 1;\nb = 2;", "// c", "a = 1;\nb = 2;\n// c"] {
            let text = format!("class A {{\nvoid f() {{\n{before}\n{last}\nreturn;\n}}\n}}\n");
            base = parser.parse(language, text.as_bytes(), base.as_ref()).ok();
            assert_eq!(base, fresh.parse(language, text.as_bytes(), None).ok(), "{text}");
        }
    }
}

#[test]
fn cuts_change_no_tree_where_neighbours_matter() {
    let dag = Dag::default();
    let mut parser = Parser::new(&dag, ParseSettings::default());
    let mut fresh = Parser::new(&dag, ParseSettings::default()).unreduced();
    let language = Language::named("java").unwrap();
    let bodies = [
        "if (a) b(); else { c(); }",
        "if (a) b(); else { d(); } else { }",
        "s = \"\"\"\n\"/*\"\n\"\"\";",
        "/*\n// c */ a();",
        "// c */ a();",
        "if (a)\nb();\nc();\nelse\n(d).e();",
        "if (a)\nc();\nelse\n(d).e();",
        "switch (a) {\ncase 0:\na = 1;\n// c\n;\ndefault:\n}",
        "switch (a) {\ncase 0:\na = 1;\n// c\ndefault:\n}",
    ];
    let mut base = None;
    for body in bodies {
        let text = format!("class A {{\nvoid f() {{\n{body}\n}}\n/** The next. */\nint field;\n}}\n");
        let source = parser.parse(language, text.as_bytes(), base.as_ref()).unwrap();
        assert_eq!(source, fresh.parse(language, text.as_bytes(), None).unwrap(), "{text}");
        base = if source.error_line.is_none() { Some(source) } else { base };
    }
}
