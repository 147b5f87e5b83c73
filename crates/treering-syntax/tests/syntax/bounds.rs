//! No text ends the process, or takes more than its budget.

use treering_dag::Dag;
use treering_syntax::{Language, ParseSettings, Parser, Skip};

#[test]
fn a_state_that_a_scanner_cannot_hold_is_a_syntax_error() {
    let levels = String::from_iter((0..600).map(|level| format!("{}if x:\n", " ".repeat(level))));
    for (name, text) in [
        ("ruby", format!("<<{}\n", "A".repeat(256))),
        ("ruby", format!("def f\n  out <<\"{}\"\nend\n", "a ".repeat(150))),
        ("ruby", format!("f({})\n{}", ["<<ABCDEFG"; 93].join(","), "ABCDEFG\n".repeat(93))),
        ("python", format!("{levels}{}y = \"a\"\n", " ".repeat(600))),
        ("kotlin", format!("val x = {}1{}\n", "\"${".repeat(513), "}\"".repeat(513))),
    ] {
        let (dag, language) = (Dag::default(), Language::named(name).unwrap());
        let source = Parser::new(&dag, ParseSettings::default()).parse(language, text.as_bytes()).unwrap();
        assert_eq!(source.text(&dag), text);
        assert!(source.error_line.is_some() || text.starts_with("def"), "{name}");
        assert!(Parser::stuck_at(language, &text) <= text.len());
    }
}

#[test]
fn what_a_lexer_reads_again_counts_as_work() {
    for (name, line) in [
        ("javascript", "/* a\n"),
        ("java", "/* a\n"),
        ("c", "/* a\n"),
        ("php", "<?php /* a\n"),
        ("lua", "--[[ a\n"),
        ("ruby", "=begin\n"),
    ] {
        let (dag, settings) = (Dag::default(), ParseSettings { max_parse_work: 2, ..ParseSettings::default() });
        let parsed = Parser::new(&dag, settings).parse(Language::named(name).unwrap(), line.repeat(2000).as_bytes());
        assert_eq!(parsed, Err(Skip::ParseBudget), "{name}");
    }
}
