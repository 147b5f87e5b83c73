//! Code that is known by its shape gets the node of a fresh parse.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use treering_dag::Dag;
use treering_syntax::{Language, ParseSettings, Parser};

/// `N` is a name and `V` a value. Each space may become another, or none.
#[rustfmt::skip]
const LINES: &[&str] = &[
    "N N = V ;", "N . N ( V , V ) ;", "N < N > N ;", "N = V - - V ;", "N = V . V ;", "N = ( N ) - V ;", "N > > = V ;",
    "N < N < N > > N = N : : N ;", "return V + V ;", "N ( V ) ;", "N N ( N N ) ;", "import N . N . * ;", "N = N - > V ;",
    "if ( V ) N ( ) ;", "N N ( N . . . N ) { }", "N ( ) { N ( V ) ; }", "@ N N N ( ) { // c\n }", "N - N class N { }",
    "if ( V ) { N ( ) ; }", "if ( V ) { } else N ( ) ;", "for ( N N = V ; ; ) { }", "do { switch ( N ) { } } while ( V ) ;",
    "while ( V ) { switch ( N ) { } ; }", "N : N ( ) ;", "else", ";", "- N ;",
];
/// The plain ones are there several times, so that shapes recur.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "a", "b", "Cc", "$d", "a", "b", "Cc", "e_1", "a", "b", "Cc", "a", "b", "int", "void", "boolean", "this", "super", "_", "var",
    "non", "sealed", "record", "yield", "interface", "final", "new", "module", "é", "interfaces", "sealedX",
];
#[rustfmt::skip]
const VALUES: &[&str] = &[
    "a", "b", "1", "20", "0", "a", "1", "07", "09", "e", "f", "e5", "1e", "1e5", "0x1", "5f", "1_0", "2L", "null", "true", "false", "\"\"", "\"s\"",
    "\"// s\"", "\"/* s\"", "\"\\n\"", "\"\\{a}\"", "\"\\u00\"", "'c'", "'\\''", "''", "'cc'",
];
const SPACES: &[&str] = &["", "", "", "", "", "", "", "", "", " ", " ", "\n", "\r\n", "/**/"];
const LISTS: &[[&str; 2]] = &[
    ["class A {\nvoid f() {\n", "\n}\n}"],
    ["class A {\nA() {\n", "\n}\n}"],
    ["class A {\n", "\n}"],
    ["interface A {\n", "\n}"],
    ["enum A {\n", "\n}"],
    ["class A {\nvoid f() {\nswitch (a) {\ncase 1:\nb();\n", "\n}\n}\n}"],
    ["", ""],
];

fn filled(line: &str, choices: &mut impl Iterator<Item = usize>) -> String {
    let mut pick = |all: &[&'static str]| all[choices.next().unwrap() % all.len()];
    let mut text = String::new();
    for word in line.split(' ') {
        let word = if word == "N" {
            pick(NAMES)
        } else if word == "V" {
            pick(VALUES)
        } else {
            word
        };
        let is_word = |c: char| c.is_alphanumeric() || "_$".contains(c);
        text += if text.ends_with(is_word) && word.starts_with(is_word) { " " } else { pick(SPACES) };
        text += word;
    }
    text
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_known_shape_gives_the_fresh_node(
        lines in prop::collection::vec(prop::sample::select(LINES), 1..3),
        lists in prop::collection::vec(prop::sample::select(LISTS), 1..3),
        choices in prop::collection::vec(0..1000usize, 1009),
    ) {
        let (dag, java) = (Dag::default(), Language::named("java").unwrap());
        let mut parser = Parser::new(&dag, ParseSettings::default());
        let mut fresh = Parser::new(&dag, ParseSettings::default()).unreduced();
        let mut choices = choices.into_iter().cycle();
        for [before, after] in lists.into_iter().cycle().take(40) {
            let lines = Vec::from_iter(lines.iter().map(|line| filled(line, &mut choices)));
            let text = [before, &lines.join("\n"), after].concat();
            prop_assert_eq!(parser.parse(java, text.as_bytes(), None), fresh.parse(java, text.as_bytes(), None), "{}", text);
        }
    }
}

#[test]
fn new_code_of_known_shapes_does_not_reach_the_grammar() {
    let (dag, java) = (Dag::default(), Language::named("java").unwrap());
    let mut parser = Parser::new(&dag, ParseSettings::default());
    let first = "class A {\n  int b;\n  int c(D e) {\n    int f;\n    if (e.g > 1) {\n      h(\"i\");\n    }\n    return f;\n  }\n}\n";
    let second = "class Shop {\nint size;\nint add(Item item)\n{\nint total;\nif (item.price > 100) {\nlog( \"dear\" );\n}\nreturn total;\n}\n}";
    parser.parse(java, first.as_bytes(), None).unwrap();
    let before = parser.counts().parsed;
    let source = parser.parse(java, second.as_bytes(), None).unwrap();
    assert_eq!(parser.counts().parsed - before, "class A{\n{}\n}".len() as u64);
    assert_eq!(
        Ok(source),
        Parser::new(&dag, ParseSettings::default()).unreduced().parse(java, second.as_bytes(), None)
    );
}

#[test]
fn a_word_that_the_grammar_joins_to_what_it_touches_is_no_name() {
    let (dag, java) = (Dag::default(), Language::named("java").unwrap());
    let mut parser = Parser::new(&dag, ParseSettings::default());
    let mut fresh = Parser::new(&dag, ParseSettings::default()).unreduced();
    let numbers = ["x = 1.e-5;", "y = 2.f-7;", "x = 1.f;", "y = 2.foo;", "x = 0x1.ap-1;", "y = 0x1.af-1;"];
    for line in numbers.into_iter().chain(["@Foo int x;", "@interfaces int y;", "non-b.c();", "non-sealedX.c();"]) {
        let text = format!("class A {{\nvoid f() {{\n{line}\n}}\n}}");
        assert_eq!(parser.parse(java, text.as_bytes(), None), fresh.parse(java, text.as_bytes(), None), "{line}");
    }
}
