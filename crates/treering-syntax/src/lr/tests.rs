//! tree-sitter's runtime is the witness: where the driver decides, the two agree.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{Driver, Outcome, Tables};
use crate::Language;
use crate::tree::Tree;

/// Each has comments between its tokens, and what its grammar needs a scanner for.
#[rustfmt::skip]
const SAMPLES: &[(&str, &str)] = &[
    ("c", "/* a */ int f(char *p, int n) { // é\n#if A\n  return (int) p[n] * g(n, \"s\\n\");\n#endif\n}\n"),
    ("cpp", "template <int N> struct A : B { auto f() const { return R\"x(a)\")x\" /* c */ + N; } };\n"),
    ("csharp", "class A { string F(int get) => $\"{get:d} and {@\"\\\"}\"; /* c */ int P { get; set; } }\n"),
    ("go", "package a\n// c\nfunc (s *S) f(x int) (r []T) {\n\tfor _, v := range s.m { r = append(r, T{v}) }\n\treturn\n}\n"),
    ("java", "class A<T> { /** d */ @X int f(List<List<T>> record) { return (a) -> b >> 2 /* c */ ; } }\n"),
    ("javascript", "\u{FEFF}let get = async (a, {b}) => `x${a / 2}y` // c\nif (/a+/.test(of)) <b c={d}>é</b>\n"),
    ("kotlin", "import a.b\nclass A(val x: Int) {\n  /* a /* b */ */ fun f() = \"$x ${x + 1}\"\n  val y = x\n    ?: 2\n}\n"),
    ("lua", "--[==[ a ]] ]==]\nlocal function f(a, ...)\n  return [[s]] .. #a -- c\nend\n"),
    ("php", "<b><?php\nFUNCTION f($a) { # c\n  return <<<T\n  {$a->b} c\n  T;\n}\n?></b>"),
    ("python", "def f(match, *a):\n    # c\n    if a:\n        return f'{match!r:>{a}}' \\\n          'b'\n\n    print(a)\nx = 1"),
    ("ruby", "def f(a, b: 1) # c\n  puts <<~T, %w[a b], :c\n    #{a / 2} d\n  T\n  a.each do |x| x ? y : z end\nend\n"),
    ("rust", "/// d\nfn f<'a>(union: &'a u8) -> u8 { /* a /* b */ */ m!(r#\"\"\"#, 1.0); union.0 // c\n}\n"),
    ("typescript", "type A<T> = { a?: T[] }\nfunction f<T>(type: T, b = 1) { return type ? b! : (b as T[]) } // c\n"),
];

const SCRAPS: &[&str] =
    &["", "", " ", "\n", "(", ")", "{", "}", "\"", "'", ";", ",", "/", "*", "#", "<", ">", "if ", "a", "1", "é"];

fn both(language: &Language, text: &[u8]) -> (Outcome, Tree) {
    let (grammar, mut parser) = ((language.grammar)(), tree_sitter::Parser::new());
    parser.set_language(&grammar).unwrap();
    let tables = Tables::of(&grammar);
    (Driver::new(tables).parse(text, u64::MAX), Tree::of(&parser.parse(text, None).unwrap(), tables))
}

#[test]
fn every_language_has_a_sample_that_gives_the_runtimes_tree() {
    for language in Language::all() {
        let (_, text) = SAMPLES.iter().find(|sample| sample.0 == language.name()).unwrap();
        let (outcome, theirs) = both(language, text.as_bytes());
        assert!(matches!(outcome, Outcome::Sound(ours) if ours == theirs), "{}", language.name());
    }
}

#[test]
fn a_search_that_runs_out_of_steps_decides_nothing() {
    let tables = Tables::of(&(Language::named("java").unwrap().grammar)());
    let outcomes = [3, 1000].map(|steps| Driver::new(tables).parse(b"class A { int a; }", steps));
    assert!(matches!(outcomes, [Outcome::Undecided, Outcome::Sound(_)]));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn edited_text_is_sound_or_flawed_as_the_runtime_finds_it(
        (name, sample) in prop::sample::select(SAMPLES),
        edits in prop::collection::vec((any::<usize>(), 0..4usize, prop::sample::select(SCRAPS)), 1..3),
    ) {
        let mut text = sample.as_bytes().to_vec();
        for (at, removed, added) in edits {
            let at = at % text.len();
            text.splice(at..text.len().min(at + removed), added.bytes());
        }
        let (outcome, theirs) = both(Language::named(name).unwrap(), &text);
        let agree = match outcome {
            Outcome::Sound(ours) => ours == theirs,
            Outcome::Flawed => theirs.root().has_error(),
            Outcome::Undecided => true,
        };
        prop_assert!(agree, "{name}: {:?}", String::from_utf8_lossy(&text));
    }
}
