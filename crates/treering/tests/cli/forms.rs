//! The many ways in which each language writes a declaration, and what is only layout in it.

use insta::assert_snapshot;
use serde_json::Value;

use crate::kit::{Kit, brief};

fn diff(kit: &Kit, extension: &str, old: &str, new: &str) -> Value {
    let names = ["old", "new"].map(|side| format!("{side}.{extension}"));
    kit.write(&names[0], old);
    kit.write(&names[1], new);
    let report = kit.json(&["diff", &names[0], &names[1]]);
    assert_eq!(report["problems"], serde_json::json!([]), "{new}");
    report
}

/// Each changed declaration as `name: changes`.
fn changes(extension: &str, old: &str, new: &str) -> String {
    let report = diff(&Kit::new(), extension, old, new);
    let line = |entry: &Value| {
        let name = entry["new"]["name"].as_str().or(entry["old"]["name"].as_str()).unwrap();
        let changes: Vec<_> =
            entry["changes"].as_array().unwrap().iter().map(|change| change.as_str().unwrap()).collect();
        format!("{name}: {}", changes.join(" "))
    };
    report["declarations"].as_array().unwrap().iter().map(line).collect::<Vec<_>>().join(", ")
}

/// The declarations that change when each `7` becomes an `8`.
fn holders(extension: &str, text: &str) -> String {
    changes(extension, text, &text.replace('7', "8"))
}

#[test]
fn valid_code_has_no_error_and_one_changed_token_is_one_update() {
    let kit = Kit::new();
    for (extension, text) in [
        ("c", "NET_API int WINAPI open_port(int a) NET_NOTHROW { return 7; }"),
        ("c", "typedef int (WINAPI *opener)(int a);\nint n = 7;"),
        ("c", "enum {\n#define X(a) E_##a,\n  ALL_ERRORS(X)\n#undef X\n  LAST = 7\n};"),
        ("c", "struct job {\n  JOB_FIELDS\n  job_private_fields\n  int slots[7];\n};"),
        ("c", "void f(void) {\n#if A\n  if (a) {\n#else\n  if (b) {\n#endif\n    g(7);\n  }\n}"),
        ("c", "void f(void) {\n  list_for_each(p, head) {\n    g(container_of(p, struct job, link), 7);\n  }\n}"),
        ("c", "void f(void) {\n#if A\n  goto out;\nout:\n#endif\n  run(LOOP_ 7);\n}"),
        ("c", "#define TWICE(a) /* once */ \\\n  (a + 7)\n"),
        ("cpp", "BEGIN_NAMESPACE\nclass LIB_API Box {\n  LIB_INLINE Box() : n(7) {}\n};\nEND_NAMESPACE\n"),
        ("cpp", "#if HAS_INCLUDE(<span>)\nLIB_API void put(std::FILE*, int n = 7);\n#endif\n"),
        ("cpp", "void f() {\n  LIB_TRY {\n    g(typename T::item(), 7);\n  }\n  LIB_CATCH(...) {}\n}"),
        ("cpp", "void f() {\n  EXPECT_FAILS({\n    g(7);\n  }, \"why\");\n}"),
        ("cpp", "enum : unsigned { top = 7 };\ntemplate <> int width<char>() LIB_NOEXCEPT { return 1; }"),
        ("cpp", "export module shapes;\nstruct A { int f(this A& self) { return 7; } };"),
        ("cpp", "void f() { a = new A*[7]; delete[] *a; put(\"%\" PRIu64\n\"x\"); }"),
        ("cpp", "class A {\n  Q_OBJECT\npublic slots:\n  void f() { emit g(7); }\nsignals:\n  void g(int);\n};"),
        ("tsx", "const a = <a href=\"?a=1&b=2\">Q&A {7}</a>;"),
        ("ts", "const rows = sql<Row[]>`a ${7}`;"),
        ("rs", "fn f() { m!(~a, 7); }"),
        ("java", "import module java.sql;\nclass A { A(int a) { check(7); this(); } }"),
        ("java", "void main() { IO.println(7); }"),
        ("py", "class Pair[T = int]:\n    size = 7\n"),
        ("py", "from lib import async\nprint 'a', 7\n"),
        ("rs", "fn f() -> Result<u8> { Ok(try!(g(7))) }"),
        ("rs", "unsafe extern \"C\" { pub safe fn f(a: [u8; 7]); }"),
        ("ts", "interface Sink<in T, out U> { size: 7 }\nexport type * from \"a\";"),
        ("go", "package a\n\nvar p = new(7)\n"),
    ] {
        let report = diff(&kit, extension, text, &text.replace('7', "8"));
        assert_eq!(report["stats"], serde_json::json!({"insert": 0, "delete": 0, "update": 1, "move": 0}), "{text}");
    }
}

#[test]
fn every_named_function_is_a_declaration() {
    let samples = [
        ("js", "const api = { get() { return 7; }, put: () => 7 };"),
        ("js", "(function () {\n  function inner() { return 7; }\n})();"),
        ("js", "describe('cart', () => {\n  it('adds up', () => { check(7); });\n});"),
        ("js", "export default function () { return 7; }"),
        ("ts", "class View { click = () => { go(7); }; }"),
        ("py", "if WINDOWS:\n    def home():\n        return 7\n"),
        ("py", "def outer():\n    def inner():\n        return 7\n    return inner\n"),
        ("lua", "local M = { size = function() return 7 end }"),
        ("java", "class A { Object f() { return new B() { int size() { return 7; } }; } }"),
        ("java", "enum Op { ADD { int unit() { return 7; } } }"),
        ("rs", "impl Display for Cart { fn fmt(&self) { go(7) } }"),
        ("cpp", "namespace {\nint f() { return 7; }\n}\nTEST(Cart, Adds) { go(7); }"),
        ("c", "#define LIMIT(a) (a + 7)\n"),
        ("cpp", "template <class K> void Map<K, int>::put() { go(7); }\nTEST_CASE(\"adds up\", \"[a]\") { go(7); }"),
        ("jsx", "const View = memo(function View() {\n  const click = useCallback(() => { go(7); }, []);\n});"),
    ];
    assert_snapshot!(samples.map(|(extension, text)| holders(extension, text)).join("\n"), @"
    api: body, api.get: body, api.put: body
    inner: body
    cart: body, cart.adds up: body
    default: body
    View: body, View.click: body
    home: body
    outer: body, outer.inner: body
    M: body, M.size: body
    A: body, A.f: body, A.f.size: body
    Op: body, Op.ADD: body, Op.ADD.unit: body
    Cart as Display: body, Cart as Display.fmt: body
    f: body, Cart.Adds: body
    LIMIT: body
    Map.put: body, adds up: body
    View: body, View.click: body
    ");
}

#[test]
fn identity_follows_the_code() {
    let body = "{\n  open(path);\n  return read(path, 4);\n}\n";
    let python = "def load(path):\n    check(path)\n    return read(path, 4)\n";
    let found = [
        changes(
            "c",
            &format!("int load(char *path) {body}"),
            &format!("int load(char *path);\nint load(char *path) {body}"),
        ),
        changes("py", python, &format!("@overload\ndef load(path): ...\n{python}")),
        changes("py", python, &format!("if READY:\n    {}", python.replace("\n ", "\n     "))),
        changes("js", &format!("function load(path) {body}"), &format!("export function load(path) {body}")),
        changes("ts", &format!("class A {{ load(path) {body} }}"), &format!("class A {{ load = (path) => {body} }}")),
        changes(
            "cpp",
            &format!("struct A {{ int load(char *path) {body} }};"),
            &format!("struct A {{ int load(char *path); }};\nint A::load(char *path) {body}"),
        ),
        changes("py", "def f():\n    \"One.\"\n    g()\n", "def f():\n    \"Two.\"\n    g()\n"),
    ];
    assert_snapshot!(found.join("\n"), @"
    load: added
    load: added

    load: modifiers
    A: body, A.load: signature
    A: body, A.load: added, A.load: moved
    f: comments
    ");
}

#[test]
fn a_marker_that_a_merge_left_behind_ends_no_class() {
    let kit = Kit::new();
    let class = "class A:\n    def f(self):\n        g()\nHERE\n    def h(self):\n        g()\n";
    kit.write("new.py", class.replace("HERE", ""));
    for marker in ["<<<<<<< HEAD", "=======", ">>>>>>> topic"] {
        kit.write("old.py", class.replace("HERE", marker));
        let changed = kit.json(&["diff", "old.py", "new.py"])["declarations"].to_string();
        assert!(!changed.contains("A.h"), "{changed}");
    }
}

#[test]
fn a_function_lives_on_when_a_wrapper_around_it_gets_a_name() {
    let wrapped = |name| {
        format!(
            "api = (function {name}() {{\n  return {{ get: function (a) {{ return table.find(a, 1) + 2; }} }};\n}})();"
        )
    };
    assert_eq!(changes("js", &wrapped(""), &wrapped("make")), "api: body, api.make: added");
}

#[test]
fn a_token_that_was_missing_is_an_edit() {
    let kit = Kit::new();
    for (extension, text, token) in [
        ("c", "int f() { return 1HERE }", ";"),
        ("go", "package a\nfunc f() {\n\tg(1HERE\n}\n", ")"),
        ("lua", "function f()\n  g(1HERE\nend\n", ")"),
    ] {
        let names = ["old", "new"].map(|side| format!("{side}.{extension}"));
        kit.write(&names[0], text.replace("HERE", ""));
        kit.write(&names[1], text.replace("HERE", token));
        assert_eq!(kit.json(&["diff", &names[0], &names[1]])["declarations"][0]["changes"][0], "body", "{text}");
    }
}

#[test]
fn any_number_of_methods_can_be_renamed() {
    for count in [20, 21, 150] {
        let class = |prefix| {
            let method = |n| format!("int {prefix}{n}() {{ return table{n}.get({n}); }}\n");
            format!("class A {{\n{}}}", (0..count).map(method).collect::<String>())
        };
        assert_eq!(changes("java", &class("get"), &class("fetch")).matches("renamed").count(), count);
    }
}

#[test]
fn layout_is_what_a_program_cannot_observe() {
    let kit = Kit::new();
    for (extension, old, new, is_layout) in [
        ("py", "a = 'x'\n", "a = \"x\"\n", true),
        ("js", "a = 'it\\'s';", "a = \"it's\";", true),
        ("lua", "a = 'x'", "a = \"x\"", true),
        ("js", "a = `${ b }`;", "a = `${b}`;", true),
        ("js", "a = ` ${b}`;", "a = `${b}`;", false),
        ("jsx", "a = <p><b/> x</p>;", "a = <p><b/>x</p>;", false),
        ("jsx", "a = <p>\n  <b/>\n</p>;", "a = <p><b/></p>;", true),
        ("rs", "type A = (u8,);", "type A = (u8);", false),
        ("rs", "type A = (u8, u8,);", "type A = (u8, u8);", true),
        ("py", "a = b[1,]\n", "a = b[1]\n", false),
        ("cpp", "void f() { delete a; }", "void f() { delete[] a; }", false),
        ("jsx", "a = <p>b\n&amp;</p>;", "a = <p>b&amp;</p>;", false),
        ("py", "a = b + c\n", "a = b + \\\n    c\n", true),
        ("ts", "type A = B | C;", "type A =\n  | B\n  | C;", true),
        ("js", "a = [1,,2];", "a = [1,2];", false),
    ] {
        assert_eq!(brief(&diff(&kit, extension, old, new)).is_empty(), is_layout, "{new}");
    }
}

#[test]
fn a_small_edit_in_a_list_or_a_chain_stays_small() {
    let kit = Kit::new();
    let exports =
        |names: &[&str]| names.iter().map(|name| format!("export {{ {name} }} from './{name}';\n")).collect::<String>();
    assert_eq!(brief(&diff(&kit, "js", &exports(&["b", "c"]), &exports(&["a", "b", "c"]))), "insert export_statement");
    let chain = |fields| format!("const q = s.pick({{{fields}}}).all().top(s.most());");
    assert_eq!(brief(&diff(&kit, "js", &chain(""), &chain("a: s.word().once()"))), "insert pair");
}

#[test]
fn the_terminal_shows_both_versions_of_a_line_and_no_move_for_wrapping() {
    let kit = Kit::new();
    diff(&kit, "py", "def f(a):\n    g(a)\n    return a\n", "def f(a):\n    g(a, 1)\n    return str(a)\n");
    assert_snapshot!(kit.run(&["diff", "old.py", "new.py"]), @r"
    method f(a): body

    old.py → new.py (modified)
    ⋮ ⋮   in f
    1 1   def f(a):
    2   -     g(a)
    3   -     return a
      2 +     g(a, 1)
      3 +     return str(a)
    Nodes: 4 inserted (+), 0 deleted (-), 0 updated (~), 1 moved (< >)
    ");
}

#[test]
fn text_of_no_known_language_is_diffed_by_lines_and_a_first_line_names_one() {
    let kit = Kit::new();
    diff(&kit, "txt", "a\nb\n", "a\n b\n");
    assert_snapshot!(kit.run(&["diff", "old.txt", "new.txt"]), @r"
    old.txt → new.txt (modified, by lines)
    1 1   a
    2   - b
      2 +  b
    Nodes: 0 inserted (+), 0 deleted (-), 1 updated (~), 0 moved (< >)
    ");
    let script = "#!/usr/bin/env python3\ndef f():\n    pass\n";
    kit.commit(
        "add",
        &[("tool", script), ("a.tpl", "def g():\n    pass\n"), (".gitattributes", "*.tpl linguist-language=Python\n")],
    );
    kit.mine(&[]);
    assert_eq!(kit.rows("SELECT new_path, new_name FROM declaration_changes ORDER BY 1"), "a.tpl|g\ntool|f");
}
