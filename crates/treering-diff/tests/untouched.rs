//! On random programs in every language: `auto` has edits only where the text changed.
//!
//! The programs are made of few names, so that much of each repeats, and they nest named functions and
//! closures in blocks.

use std::ops::Range;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use treering_dag::Dag;
use treering_diff::{Diff, File, FilePair, MatchSettings, Op, Trees};
use treering_syntax::{Language, ParseSettings, Parser};

/// A language, its file, and its statements. `@` is a name, `~` a number, `^` an operator, and `$` some statements.
/// `%` is written as a `$`. The first two statements hold no others.
type Grammar = (&'static str, &'static str, &'static [&'static str]);

const CURLY: [&str; 4] = ["@(@, ~);", "@ = @ ^ ~;", "if (@ ^ ~) {\n$} else {\n$}", "while (@) {\n$}"];
const SCRIPT: &[&str] = &[
    CURLY[0],
    CURLY[1],
    CURLY[2],
    "function @(@) {\n$}",
    "const @ = (@) => {\n$};",
    "describe('it', () => {\n$});",
    "@.then(function () {\n$}).catch(@);",
    "@({ @: ~, @() {\n$} });",
];
const GRAMMARS: &[Grammar] = &[
    ("javascript", "$", SCRIPT),
    ("typescript", "$interface @ { @: number }\nclass @ {\n@(@: number) {\n$}\n}\n", SCRIPT),
    (
        "java",
        "class A {\nint @ = ~;\nvoid @(int @) {\n$}\nvoid @() {\n$}\n}\n",
        &[CURLY[0], CURLY[1], CURLY[2], "@(() -> {\n$});", "@(new B() { void @() {\n$} });"],
    ),
    ("c", "int @ = ~;\nvoid @(int @) {\n$}\nvoid @(void) {\n$}\n", &[CURLY[0], CURLY[1], CURLY[2], CURLY[3]]),
    (
        "cpp",
        "namespace @ {\nvoid @(int @) {\n$}\nstruct S { void @() {\n$} };\n}\n",
        &[CURLY[0], CURLY[1], CURLY[2], "auto @ = [&](int @) {\n$};", "struct L { void @() {\n$} };"],
    ),
    (
        "go",
        "package p\nvar @ = ~\nfunc @(@ int) {\n$}\nfunc (s S) @() {\n$}\n",
        &["@(@, ~)", "@ = @ ^ ~", "if @ ^ ~ {\n$}", "@ := func() {\n$}", "t.Run(@, func() {\n$})"],
    ),
    (
        "rust",
        "fn @(@: u8) {\n$}\nwith_io! {\npub fn @() {\n$}\n}\n",
        &["assert_eq!(@(), ~);", "let @ = @ ^ ~;", "if @ ^ ~ {\n$}", "fn @() {\n$}", "let @ = |@| {\n$};"],
    ),
    ("python", "$", &["@(@, ~)", "@ = @ ^ ~", "if @ ^ ~:\n$", "def @(@):\n$", "class @:\n$", "with @(lambda: ~):\n$"]),
    (
        "lua",
        "$",
        &["@(@, ~)", "local @ = @ ^ ~", "if @ ^ ~ then\n$end", "local function @(@)\n$end", "@(function()\n$end)"],
    ),
    (
        "kotlin",
        "val @ = ~\nfun @(@: Int) {\n$}\nclass A {\nfun @() {\n$}\n}\n",
        &["@(@, ~)", "val @ = @ ^ ~", "if (@ ^ ~) {\n$}", "fun @() {\n$}", "@.@(~) {\n$}"],
    ),
    (
        "csharp",
        "class A {\nint @ = ~;\nvoid @(int @) {\n$}\nint @ { get {\n$} }\n}\n",
        &[CURLY[0], CURLY[1], CURLY[2], "@(() => {\n$});", "void @() {\n$}"],
    ),
    (
        "ruby",
        "$",
        &["@(@, ~)", "@ = @ ^ ~", "if @ ^ ~\n$end", "def @(@)\n$end", "@.@ do |@|\n$end", "it 'runs' do\n$end"],
    ),
    (
        "php",
        "<?php\n$class A {\nfunction @() {\n$}\n}\n",
        &["@(@, ~);", "%this->@ = @ ^ ~;", CURLY[2], "function @() {\n$}", "@(function () {\n$});"],
    ),
];
const TOKENS: [(char, &[&str]); 3] = [('@', &["ab", "cd", "ef"]), ('~', &["10", "20"]), ('^', &["+", "-"])];

#[derive(Default)]
struct Program {
    text: String,
    /// Each token that may be changed, with its index in `TOKENS`.
    tokens: Vec<(Range<usize>, usize)>,
    /// Where each statement's line starts, and how deep it is.
    statements: Vec<(usize, usize)>,
}

impl Program {
    fn new(grammar: &Grammar, dice: &[usize]) -> Self {
        let mut program = Self::default();
        program.write(grammar.1, grammar, 0, &mut dice.iter().copied().cycle());
        program
    }

    fn write(&mut self, template: &str, grammar: &Grammar, depth: usize, dice: &mut dyn Iterator<Item = usize>) {
        for letter in template.chars() {
            if let Some(sort) = TOKENS.iter().position(|token| token.0 == letter) {
                let (start, all) = (self.text.len(), TOKENS[sort].1);
                self.text += all[dice.next().unwrap() % all.len()];
                self.tokens.push((start..self.text.len(), sort));
            } else if letter == '$' {
                let statements = if depth < 3 { grammar.2 } else { &grammar.2[..2] };
                for _ in 0..=dice.next().unwrap() % 4 {
                    self.statements.push((self.text.len(), depth));
                    self.text += &"  ".repeat(depth);
                    self.write(statements[dice.next().unwrap() % statements.len()], grammar, depth + 1, dice);
                    self.text.push('\n');
                }
            } else {
                self.text.push(if letter == '%' { '$' } else { letter });
            }
        }
    }
}

/// Each edit, with its bytes in the new text, or for a delete in the old one.
fn edits(language: &str, old: &str, new: &str) -> Vec<(Op, Range<usize>)> {
    let dag = Dag::default();
    let mut parser = Parser::new(&dag, ParseSettings::default());
    let [old, new] = [old, new].map(|text| {
        let source = parser.parse(Language::named(language).unwrap(), text.as_bytes()).unwrap();
        assert_eq!(source.error_line, None, "{text}");
        Some(File { path: "a", root: source.root })
    });
    let diff = Diff::compute(Trees::of_files(&dag, &[FilePair { old, new }]), &MatchSettings::default());
    let Trees { old, new, .. } = diff.trees();
    let bytes = diff.edits().iter().map(|edit| {
        let range = edit.new.map_or_else(|| old.text_range(edit.old.unwrap()), |place| new.text_range(place));
        (edit.op, range.start as usize..range.end as usize)
    });
    bytes.collect()
}

#[test]
fn every_language_has_a_grammar_here() {
    for language in Language::all() {
        assert!(GRAMMARS.iter().any(|grammar| grammar.0 == language.name()), "{}", language.name());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 100, max_shrink_iters: 200, ..Default::default() })]

    #[test]
    fn one_changed_token_is_one_update(dice in prop::collection::vec(0..840usize, 97), pick in any::<usize>()) {
        for grammar in GRAMMARS {
            let Program { text, tokens, .. } = Program::new(grammar, &dice);
            // The new token is one that stands elsewhere too, and so invites a wrong pair.
            let (range, sort) = tokens[pick % tokens.len()].clone();
            let mut new = text.clone();
            new.replace_range(range.clone(), TOKENS[sort].1.iter().find(|&&other| other != &text[range.clone()]).unwrap());
            prop_assert_eq!(edits(grammar.0, &text, &new), [(Op::Update, range)], "{}", new);
        }
    }

    #[test]
    fn several_changed_numbers_are_as_many_updates(dice in prop::collection::vec(0..840usize, 97), picks in any::<[usize; 3]>()) {
        for grammar in GRAMMARS {
            let Program { text, mut tokens, .. } = Program::new(grammar, &dice);
            tokens.retain(|token| TOKENS[token.1].0 == '~');
            let mut changed = Vec::from_iter(picks.iter().filter_map(|pick| Some(tokens[pick.checked_rem(tokens.len())?].0.clone())));
            changed.sort_by_key(|range| range.start);
            changed.dedup();
            let mut new = text.clone();
            changed.iter().for_each(|range| new.replace_range(range.clone(), "77"));
            let mut found = edits(grammar.0, &text, &new);
            found.sort_by_key(|edit| edit.1.start);
            prop_assert_eq!(found, Vec::from_iter(changed.into_iter().map(|range| (Op::Update, range))), "{}\n{}", text, new);
        }
    }

    #[test]
    fn a_new_statement_is_one_insert(dice in prop::collection::vec(0..840usize, 97), pick in any::<usize>()) {
        for grammar in GRAMMARS {
            let Program { text, statements, .. } = Program::new(grammar, &dice);
            let (at, depth) = statements[pick % statements.len()];
            let statement = grammar.2[0].replace('@', "xy").replace('~', "77");
            let new = format!("{}{}{statement}\n{}", &text[..at], "  ".repeat(depth), &text[at..]);
            let start = at + 2 * depth;
            prop_assert_eq!(edits(grammar.0, &text, &new), [(Op::Insert, start..start + statement.len())], "{}", new);
        }
    }
}
