//! In every language an error stays in its function, and what was parsed before changes no tree.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use treering_dag::{Dag, NodeId, Role};
use treering_syntax::{Language, ParseSettings, Parser};

/// A language, the text around its functions, and a function called `NAME`.
#[rustfmt::skip]
const SAMPLES: &[(&str, [&str; 2], &str)] = &[
    ("c", ["", ""], "int NAME(int a) {\n    int b = step(a, 1);\n    if (b > 2) {\n        log(\"big\", b);\n    }\n    return b;\n}\n"),
    ("cpp", ["namespace shop {\n", "}\n"], "int NAME(int a) {\n    auto b = step<int>(a, 1);\n    if (b > 2) {\n        log(\"big\", b);\n    }\n    return b;\n}\n"),
    ("go", ["package shop\n", ""], "func NAME(a int) int {\n\tb := step(a, 1)\n\tif b > 2 {\n\t\tlog(\"big\", b)\n\t}\n\treturn b\n}\n"),
    ("java", ["class Shop {\n", "}\n"], "  int NAME(int a) {\n    int b = step(a, 1);\n    if (b > 2) {\n      log(\"big\", b);\n    }\n    return b;\n  }\n"),
    ("javascript", ["", ""], "function NAME(a) {\n  const b = step(a, 1);\n  if (b > 2) {\n    log(\"big\", b);\n  }\n  return b;\n}\n"),
    ("lua", ["", ""], "function NAME(a)\n  local b = step(a, 1)\n  if b > 2 then\n    log(\"big\", b)\n  end\n  return b\nend\n"),
    ("python", ["class Shop:\n", ""], "    def NAME(a):\n        b = step(a, 1)\n        if b > 2:\n            log(\"big\", b)\n        return b\n"),
    ("rust", ["impl Shop {\n", "}\n"], "    fn NAME(a: u8) -> u8 {\n        let b = step(a, 1);\n        if b > 2 {\n            log(\"big\", b);\n        }\n        b\n    }\n"),
    ("typescript", ["class Shop {\n", "}\n"], "  NAME(a: number): number {\n    const b = step(a, 1);\n    if (b > 2) {\n      log(\"big\", b);\n    }\n    return b;\n  }\n"),
    ("csharp", ["class Shop\n{\n", "}\n"], "  int NAME(int a) {\n    var b = Step(a, 1);\n    if (b > 2) {\n      Log(\"big\", b);\n    }\n    return b;\n  }\n"),
    ("kotlin", ["class Shop {\n", "}\n"], "  fun NAME(a: Int): Int {\n    val b = step(a, 1)\n    if (b > 2) {\n      log(\"big\", b)\n    }\n    return b\n  }\n"),
    ("php", ["<?php\nclass Shop {\n", "}\n"], "  function NAME($a) {\n    $b = step($a, 1);\n    if ($b > 2) {\n      log(\"big\", $b);\n    }\n    return $b;\n  }\n"),
    ("ruby", ["class Shop\n", "end\n"], "  def NAME(a)\n    b = step(a, 1)\n    if b > 2\n      log(\"big\", b)\n    end\n    b\n  end\n"),
];

const NOISE: &[&str] =
    &["(", ")", "{", "}", "[", "]", "\"", "'", " = = ", " if ", " else ", " end ", "@", "?", "\\", ",,", " 1 2 "];

/// The outermost functions.
fn functions(dag: &Dag, root: NodeId) -> Vec<NodeId> {
    let (mut found, mut stack) = (Vec::new(), vec![dag.node(root)]);
    while let Some(node) = stack.pop() {
        match node.role() {
            Role::Method => found.push(node.id()),
            _ => stack.extend(node.children().rev()),
        }
    }
    found
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_broken_function_keeps_its_name_and_its_neighbours(
        (name, [head, tail], function) in prop::sample::select(SAMPLES),
        place in any::<prop::sample::Index>(),
        noise in prop::option::weighted(0.8, prop::sample::select(NOISE)),
    ) {
        let [first, mut second, third] = ["first", "second", "third"].map(|name| function.replace("NAME", name));
        let sound = format!("{head}{first}\n{second}\n{third}{tail}");
        // Some token of the body gets the noise before it, or loses a byte.
        let body = second.find('\n').unwrap()..second.trim_end().rfind('\n').unwrap();
        let places: Vec<_> = body.filter(|&at| !second.as_bytes()[at].is_ascii_whitespace()).collect();
        let at = *place.get(&places);
        second.replace_range(at..at + usize::from(noise.is_none()), noise.unwrap_or_default());
        let broken = format!("{head}{first}\n{second}\n{third}{tail}");

        let (dag, language) = (Dag::default(), Language::named(name).unwrap());
        let mut parser = Parser::new(&dag, ParseSettings::default());
        let before = parser.parse(language, sound.as_bytes()).unwrap();
        let after = parser.parse(language, broken.as_bytes()).unwrap();
        let fresh = Parser::new(&dag, ParseSettings::default()).unreduced().parse(language, broken.as_bytes()).unwrap();
        prop_assert_eq!(after, fresh, "{}", broken);
        prop_assert_eq!(after.text(&dag), &*broken);

        let (olds, news) = (functions(&dag, before.root), functions(&dag, after.root));
        prop_assert_eq!((olds.len(), news.len()), (3, 3), "{}", broken);
        prop_assert_eq!((olds[0], olds[2]), (news[0], news[2]), "{}", broken);
        let is_named = dag.node(news[1]).walk().any(|node| node.role() == Role::Name && node.raw_label() == b"second");
        prop_assert!(is_named, "{}", broken);
    }

    #[test]
    fn the_comments_around_a_piece_do_not_decide_how_it_is_read(
        (name, [head, tail], function) in prop::sample::select(SAMPLES),
        comments in prop::collection::vec((0..8usize, prop::sample::select(&[" ", "\n", "\n    ", "\n        ", "\n            "][..])), 1..5),
    ) {
        let mark = match name { "python" | "ruby" => "#", "lua" => "--", _ => "//" };
        let (dag, language) = (Dag::default(), Language::named(name).unwrap());
        let mut parser = Parser::new(&dag, ParseSettings::default());
        let mut fresh = Parser::new(&dag, ParseSettings::default()).unreduced();
        let mut lines = Vec::from_iter(function.lines().map(String::from));
        for (at, space) in comments {
            let at = at % lines.len();
            lines[at] += &format!("{space}{mark} note");
            let text = format!("{head}{}\n{tail}", lines.join("\n"));
            let [reduced, fresh] = [&mut parser, &mut fresh].map(|parser| parser.parse(language, text.as_bytes()));
            prop_assert_eq!(reduced, fresh, "{}", text);
        }
    }
}

#[test]
fn a_label_on_the_line_of_its_switch_owns_the_statements_after_it() {
    let text =
        "class A {\nA() {\na();\nsuper();\nswitch (a) {case 7:\ncase 0:\nb = 2;\nb = 3;\ndefault:\nb = 1;\n}\n}\n}";
    let source =
        Parser::new(&Dag::default(), ParseSettings::default()).parse(Language::named("java").unwrap(), text.as_bytes());
    assert_eq!(source.unwrap().error_line, None);
}

#[test]
fn type_arguments_on_lines_of_their_own_stay_in_their_member() {
    let text = "interface A {\n  b?: D<\n    H,\n    V<any, H>,\n    () => V,\n    M,\n    Arg\n  >\n  c: D<\n    H,\n    V\n  >\n}\n";
    let source = Parser::new(&Dag::default(), ParseSettings::default())
        .parse(Language::named("typescript").unwrap(), text.as_bytes());
    assert_eq!(source.unwrap().error_line, None);
}
