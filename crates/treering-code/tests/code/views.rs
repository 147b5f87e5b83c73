//! The parts of declarations, bindings and imports.

use treering_code::{Code, Import, Variables, bound_by, module_of, parameter_count, shown_type};
use treering_dag::{Dag, Role};
use treering_syntax::Language;

use crate::kit::parse;

#[test]
fn a_function_has_its_own_parameters() {
    for (path, text, count) in [
        ("a.c", "void (*pick(int which))(int, char, long) { return 0; }", 1),
        ("a.c", "int f(void) { return 0; }", 0),
        ("a.rs", "fn f(#[allow(unused)] a: u8) {}", 1),
        ("a.py", "def f(a, /, b, *, c): pass", 3),
        ("a.go", "package a\nfunc (r R) f(a, b int, c string) {}", 3),
        ("a.ts", "const f = async (a: (x, y) => void) => {}", 1),
    ] {
        let dag = Dag::default();
        let function = parse(&dag, path, text).unwrap().walk().find(|node| node.role() == Role::Method).unwrap();
        assert_eq!(parameter_count(function), count, "{text}");
    }
}

#[test]
fn an_import_has_the_names_that_it_brings_in() {
    for (path, text, names) in [
        ("a.py", "import a.b, c as d", "a d"),
        ("a.py", "from a import *", ""),
        ("a.ts", "import a, { b as c, type d } from 'e'", "a c d"),
        ("a.ts", "export { a } from 'e'", ""),
        ("a.rs", "use a::{self, b::c as d, e::*};", "a d"),
        ("a.go", "package a\nimport \"example.org/b/v2\"", "b"),
        ("A.java", "import static a.B.c;", "c"),
    ] {
        let dag = Dag::default();
        let import = parse(&dag, path, text).unwrap().walk().filter_map(Import::of).last().unwrap();
        assert_eq!(import.names().join(&b' '), names.as_bytes(), "{text}");
    }
}

#[test]
fn a_variables_uses_end_where_another_hides_it() {
    for (path, text, count) in [
        ("A.java", "class A { void f() { { int a = 1; g(a, b.a, a()); } int a; g(a); } }", 1),
        ("a.rs", "fn f() { let a = 1; g(a); let a = a + 1; g(a); }", 2),
        ("a.py", "def f():\n    a = 1\n    g(a, a=2)\n    return [a for a in b]\n", 1),
        ("a.js", "function f() { const { b: [a] } = c; g({ a }, a => a) }", 1),
    ] {
        let dag = Dag::default();
        let root = Code::root(parse(&dag, path, text).unwrap());
        let (mut pending, mut names) = (vec![root], Vec::new());
        while let Some(code) = pending.pop() {
            names.extend(bound_by(code, false).into_iter().map(|bound| bound.name));
            pending.extend(code.inside());
        }
        let first = names.into_iter().filter(|name| name.raw_label() == b"a").min_by_key(|name| name.place).unwrap();
        assert_eq!(Variables::of(root).uses(first.place).count(), count, "{text}");
    }
}

#[test]
fn each_package_of_a_workspace_has_modules_of_its_own() {
    for (path, module) in [
        ("shop-util/src/io.rs", "shop_util.io"),
        ("src/io/mod.rs", "io"),
        ("packages/core/src/index.ts", "core"),
        ("lib/src/shop/__init__.py", "shop"),
    ] {
        let dag = Dag::default();
        let root = parse(&dag, path, "").unwrap();
        assert_eq!(module_of(Language::of_path(path).unwrap(), path, root).unwrap(), module);
    }
}

#[test]
fn a_type_is_shown_as_it_is_written() {
    for (path, text, shown) in [
        ("a.rs", "pub type Res = Option<u8>;", "Option<u8>"),
        ("a.rs", "fn f() -> &'static (dyn Send + 'static) {}", "&'static (dyn Send + 'static)"),
        ("a.c", "const char *s;", "const char*"),
        ("a.c", "void *(*alloc)(int);", "void *(*)(int)"),
        ("a.ts", "const a: A | B = 1", "A | B"),
        ("a.py", "def f() -> dict[str, int]: pass", "dict[str, int]"),
    ] {
        let dag = Dag::default();
        let declaration = parse(&dag, path, text).unwrap().walk().find(|node| node.role().is_declaration()).unwrap();
        assert_eq!(shown_type(declaration), shown);
    }
}
