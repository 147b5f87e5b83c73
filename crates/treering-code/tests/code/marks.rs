//! Who can reach a declaration, and what its annotations and comments say.

use treering_code::{Clients, FileId, Outline, Resolver};
use treering_dag::{Dag, Old, View};

use crate::kit::{Program, parse};

/// Each declaration's name, after the first letters of its visibility.
fn reach(files: &[(&str, &str)]) -> String {
    let dag = Dag::default();
    let program = Program::new(&dag, files.iter().map(|(path, text)| (path.to_string(), text.to_string())));
    let resolver = Resolver::new(&program);
    let (clients, mut all) = (Clients::new(&resolver), Vec::new());
    for (file, root) in (0..).zip(&program.roots).filter_map(|(file, root)| Some((FileId(file), (*root)?))) {
        let view = View::<Old>::new(&dag, root.id());
        let outline = Outline::new(&view);
        let named = clients.visibilities(file, &outline).into_iter().enumerate();
        all.extend(named.map(|(index, own)| format!("{:.3}:{}", own.name(), outline.name(index))));
    }
    all.join(" ")
}

#[test]
fn a_member_is_no_more_visible_than_what_it_stands_in() {
    let java =
        "public class A { protected int a; int b; private class B { public int c; } public interface I { void f(); } }";
    assert_eq!(reach(&[("A.java", java)]), "pub:A pro:A.a pac:A.b pri:A.B pri:A.B.c pub:A.I pub:A.I.f");
    let cpp = "class A { int a; public: int b; protected: int c; };\nstatic int d;\nnamespace detail { int e; }\nnamespace { int g; }\n";
    assert_eq!(reach(&[("a.hpp", cpp)]), "pub:A pri:A.a pub:A.b pro:A.c pri:d pac:detail pac:detail.e pri:g");
}

#[test]
fn modifiers_and_sections_tell_where_files_find_each_other_by_name() {
    let kotlin = "class A { internal val a = 1\n private companion object { val b = 2 }\n}\nprivate fun c() {}\n";
    assert_eq!(reach(&[("a.kt", kotlin)]), "pub:A pac:A.a pri:A.b pri:c");
    let csharp = "public class A { int a; protected int B { get; } }\nclass C { public int d; }\n";
    assert_eq!(reach(&[("a.cs", csharp)]), "pub:A pri:A.a pro:A.B pac:C pac:C.d");
    let ruby = "class A\n  def a; end\n  def b; end\n  private :b\n  protected\n  def c; end\n  def self.d; end\nend\n";
    assert_eq!(reach(&[("a.rb", ruby)]), "pub:A pub:A.a pri:A.b pro:A.c pub:A.d");
    let php = "<?php class A { private $a; function b() {} }";
    assert_eq!(reach(&[("a.php", php)]), "pub:A pri:A.a pub:A.b");
}

#[test]
fn go_goes_by_capitals_and_internal_folders() {
    let code = "package a\ntype t struct{ A int }\nfunc (t) Run() {}\nfunc Open() {}\n";
    assert_eq!(
        reach(&[("a.go", code), ("internal/b/b.go", "package b\nfunc Hid() {}\n")]),
        "pac:t pac:t.A pac:t.Run pub:Open pac:Hid"
    );
}

#[test]
fn python_goes_by_underscores_lists_and_what_a_package_passes_on() {
    let files = [
        ("p/__init__.py", "from ._own import shown\n"),
        ("p/_own.py", "def shown(): pass\ndef hidden(): pass\n"),
        ("p/open.py", "def _a(): pass\nclass B:\n    def __len__(self): pass\n    def _c(self): pass\n"),
        ("p/listed.py", "__all__ = ['d', '_e']\ndef d(): pass\ndef _e(): pass\ndef f(): pass\n"),
    ];
    assert_eq!(
        reach(&files),
        "pub:shown pac:hidden pri:_a pub:B pub:B.__len__ pri:B._c pac:__all__ pub:d pub:_e pac:f"
    );
}

#[test]
fn rust_goes_by_the_way_from_the_crates_root() {
    let files = [
        ("src/lib.rs", "mod a; pub mod b { pub fn f() {} pub(crate) fn g() {} }\npub use a::A;\n"),
        (
            "src/a.rs",
            "pub struct A { x: u8 } pub struct B; impl A { pub fn h() {} fn i() {} } impl B { pub fn j() {} }\n#[macro_export]\nmacro_rules! m { () => {} }\n",
        ),
    ];
    assert_eq!(
        reach(&files),
        "pri:a pub:b pub:b.f pac:b.g pub:A pri:A.x pac:B pub:A pub:A.h pri:A.i pac:B pac:B.j pub:m"
    );
}

#[test]
fn scripts_go_by_what_a_file_exports() {
    let typescript =
        "export class A { private a = 1; #b = 2; c() {} }\nfunction d() {}\nfunction e() {}\nexport { e }\n";
    assert_eq!(reach(&[("a.ts", typescript)]), "pub:A pri:A.a pri:A.#b pub:A.c pri:d pub:e");
    let javascript = "function a() {}\nfunction b() {}\na.prototype.c = function () {}\nmodule.exports = { a }\n";
    assert!(reach(&[("a.js", javascript)]).starts_with("pub:a pri:b pub:a.c"));
    let lua = "local M = {}\nlocal function a() end\nfunction M.b() end\nfunction c() end\nreturn M\n";
    assert_eq!(reach(&[("a.lua", lua)]), "pub:M pri:a pub:M.b pub:c");
}

#[test]
fn documentation_annotations_and_marks_follow_each_language() {
    #[rustfmt::skip]
    let cases = [
        ("A.java", "/**\n * Adds.\n *\n * @deprecated no\n */\n@Test(timeout = 1) class A {}", "Adds.\n\n@deprecated no", "@Test(timeout = 1)", true, true),
        ("A.java", "// A note.\n@Deprecated class A {}", "", "@Deprecated", true, false),
        ("a.py", "# A note.\n@cache\ndef f():\n    \"\"\"Adds.\n\n    .. deprecated:: 2\n    \"\"\"\n", "Adds.\n\n.. deprecated:: 2", "@cache", true, false),
        ("a.go", "package a\n\n// F adds.\n//\n// Deprecated: no.\nfunc F() {}\n", "F adds.\n\nDeprecated: no.", "", true, false),
        ("a.rs", "/// Adds.\n#[cfg(test)]\nmod a {}\n", "Adds.", "#[cfg(test)]", false, true),
        ("a.ts", "/** Adds. @deprecated */\nexport function f() {}\n", "Adds. @deprecated", "", true, false),
        ("a.js", "it('adds', () => { f() })\n", "", "", false, true),
        ("a.c", "/* Replaces the deprecated g. */\nint f(void) { return 0; }\n", "Replaces the deprecated g.", "", false, false),
        ("a.cpp", "[[deprecated]] int f() { return 0; }\n", "", "[[deprecated]]", true, false),
        ("a.lua", "--- Adds.\n-- @deprecated\nfunction f() end\n", "Adds.\n@deprecated", "", true, false),
        ("a.kt", "/** Adds. */\n@Deprecated(\"no\") fun f() {}\n", "Adds.", "@Deprecated(\"no\")", true, false),
        ("a.kt", "@Test fun `adds up`() {}\n", "", "@Test", false, true),
        ("a.cs", "/// Adds.\n[Obsolete] class A {}\n", "Adds.", "[Obsolete]", true, false),
        ("a.cs", "[TestFixture] class A {}\n", "", "[TestFixture]", false, true),
        ("a.rb", "# Adds.\n# @deprecated\ndef f; end\n", "Adds.\n@deprecated", "", true, false),
        ("a.rb", "it 'adds' do\n  f\nend\n", "", "", false, true),
        ("a.php", "<?php\n/** Adds. @deprecated */\n#[Test]\nfunction f() {}\n", "Adds. @deprecated", "#[Test]", true, true),
    ];
    for (path, text, doc, annotations, is_deprecated, is_test) in cases {
        let dag = Dag::default();
        let view = View::<Old>::new(&dag, parse(&dag, path, text).unwrap().id());
        let outline = Outline::new(&view);
        let found = (
            outline.doc(0).unwrap_or_default(),
            outline.annotation_texts(0).concat(),
            outline.is_deprecated(0),
            outline.is_marked_as_test(0),
        );
        assert_eq!(found, (doc.into(), annotations.into(), is_deprecated, is_test), "{text}");
    }
}
