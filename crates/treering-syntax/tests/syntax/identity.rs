//! What counts as a change of syntax, and what is layout.

use treering_dag::Dag;
use treering_syntax::{JsonTree, Language, ParseSettings, Parser};

fn same(language: &str, a: &str, b: &str) -> bool {
    let dag = Dag::default();
    let mut parser = Parser::new(&dag, ParseSettings::default());
    let language = Language::named(language).unwrap();
    let [a, b] = [a, b].map(|text| dag.node(parser.parse(language, text.as_bytes()).unwrap().root));
    a.syntax() == b.syntax()
}

#[test]
fn layout_and_stray_separators_are_no_change() {
    for (a, b) in [
        ("int a=1;", "int  a =\n1 ;\n"),
        ("/* a\n * b */ f();", "\t/* a\r\n\t * b */\r\nf();"),
        ("// a\nf();", "// a  \rf();"),
        ("int[] a = {1, 2};", "int [ ] a = {1, 2,};"),
        ("{ f(); }", "{ f();; }"),
        ("s = \"\"\"\n a\n\"\"\";", "s = \"\"\"\r\n a\r\n\"\"\";"),
    ] {
        assert!(same("java", a, b), "{a} / {b}");
    }
    assert!(same("python", "assert a, 'b'\n", "assert a, \\\n    'b'\n"));
}

#[test]
fn line_ends_are_layout_in_every_language() {
    for (language, text) in [
        ("c", "#define A(x) \\\n  x + 1\n#define B 2\n"),
        ("javascript", "x = <a>\n  <b />\n\n  text\n  {c}\n</a>;\n"),
        ("python", "def f():\n    \"\"\"a\n    b\"\"\"\n    return 1 + \\\n        2\n"),
        ("lua", "x = [[a\nb]] -- c\n"),
        ("kotlin", "val a = \"\"\"\n b ${c}\n\"\"\" // d\n"),
        ("csharp", "#if A\nclass B { string c = @\"d\ne\"; }\n#endif\n#region F\n#endregion\n"),
        ("ruby", "a = <<~B\n  c #{d}\nB\n=begin\ne\n=end\n"),
        ("php", "<p>\n<?php $a = <<<B\nc\nB;\n?>\n</p>\n"),
    ] {
        assert!(same(language, text, &text.replace('\n', "\r\n")), "{text}");
    }
}

#[test]
fn every_other_token_counts() {
    for (language, a, b) in [
        ("java", "s = \"a b\";", "s = \"a  b\";"),
        ("java", "for (f();;) {}", "for (;;f()) {}"),
        ("java", "for (f();;) {}", "for (;f();) {}"),
        ("java", "if (a) ; else b();", "if (a) b(); else ;"),
        ("java", "x = a < b;", "x = a > b;"),
        ("java", "x = a & b;", "x = a | b;"),
        ("java", "i++;", "++i;"),
        ("java", "int[] a;", "int[][] a;"),
        ("java", "import a.B;", "import static a.B;"),
        ("java", "import a.b;", "import a.b.*;"),
        ("java", "interface I { void f() {} }", "interface I { default void f() {} }"),
        ("java", "void f() {}", "synchronized void f() {}"),
        ("java", "List<? extends A> a;", "List<? super A> a;"),
        ("java", "f(a);", "f(a;"),
        ("java", "// a", "// b"),
        ("javascript", "const [, a] = b;", "const [a] = b;"),
        ("javascript", "x = [1, , 2];", "x = [1, 2];"),
        ("python", "match a,:\n  case b: pass\n", "match a:\n  case b: pass\n"),
        ("python", "a[b,]\n", "a[b]\n"),
        ("cpp", "void f() { ::delete a; }", "void f() { delete a; }"),
        ("go", "package a\nvar x = a[1:]\n", "package a\nvar x = a[:1]\n"),
        ("rust", "fn f() { a }", "fn f() { a; }"),
        ("rust", "fn f() { [a, 3] }", "fn f() { [a; 3] }"),
        ("rust", "fn f() { let a: m!(); }", "fn f() { let a = m!(); }"),
        ("rust", "fn f() { m!(a, -b) }", "fn f() { m!(a -b) }"),
        ("rust", "impl A for B {}", "impl !A for B {}"),
        ("rust", "macro_rules! m { ($($a:tt),*) => {} }", "macro_rules! m { ($($a:tt);*) => {} }"),
        ("kotlin", "val a = b.c", "val a = b?.c"),
        ("kotlin", "val a: B = c", "val a: B? = c"),
        ("kotlin", "val a = b", "var a = b"),
        ("kotlin", "val a = b::c", "val a = b.c"),
        ("kotlin", "val a = \"b $c\"", "val a = \"b  $c\""),
        ("kotlin", "class A", "interface A"),
        ("csharp", "class A { int B { get; set; } }", "class A { int B { get; init; } }"),
        ("csharp", "class A { void F(ref int b) {} }", "class A { void F(out int b) {} }"),
        ("csharp", "record A(int B);", "record struct A(int B);"),
        ("csharp", "var a = $\"b {c}\";", "var a = $\"b  {c}\";"),
        ("ruby", "a.b", "a&.b"),
        ("ruby", "a { |b| b }", "a { |b,| b }"),
        ("ruby", "a = %w(#{b})", "a = %W(#{b})"),
        ("php", "<?= $a ?> <?= $b ?>", "<?= $a ?><?= $b ?>"),
        ("ruby", "a = 1..2", "a = 1...2"),
        ("ruby", "a if b", "a unless b"),
        ("ruby", "a = \"#{b}\"", "a = '#{b}'"),
        ("ruby", "a = \"b #{c}\"", "a = \"b  #{c}\""),
        ("php", "<?php $a->b();", "<?php $a?->b();"),
        ("php", "<?php $a->b;", "<?php $a->$b;"),
        ("php", "<?php f(\"$a\");", "<?php f('$a');"),
        ("php", "<?php new A();", "<?php new \\A();"),
        ("php", "<?php function f(&$a) {}", "<?php function f($a) {}"),
    ] {
        assert!(!same(language, a, b), "{a} / {b}");
    }
}

#[test]
fn two_ways_to_write_one_call_are_layout() {
    for (language, a, b) in [
        ("ruby", "a.each do |b|\n  c b\nend\n", "a.each { |b| c(b) }\n"),
        ("ruby", "a = 'b'\n", "a = \"b\"\n"),
        ("kotlin", "fun a() { b(1, { c }) }", "fun a() {\n  b(1) { c };\n}"),
        ("php", "<?php f('a', [1, 2,]);", "<?php\nf(\"a\", [1, 2]);"),
    ] {
        assert!(same(language, a, b), "{a} / {b}");
    }
}

#[test]
fn json_trees_of_any_depth_are_read() {
    let depth = 50_000;
    let json = format!(
        "{{\"root\":{}{}}}",
        r#"{"type":"t","pos":"1","length":2,"children":["#.repeat(depth),
        "]}".repeat(depth)
    );
    let dag = Dag::default();
    let tree = JsonTree::read(&dag, json.as_bytes()).unwrap();
    assert_eq!((dag.node(tree.root).size() as usize, tree.ranges[0].clone()), (depth, 1..3));
    assert!(JsonTree::read(&dag, b"{\"root\": {}}").unwrap_err().to_string().contains("missing field `type`"));
}
