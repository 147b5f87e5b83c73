//! The cases of the hdiff slides, and patches on files that have changed since.

use insta::assert_snapshot;
use treering_patch::{FilePatch, Patch, PatchOptions};

fn method(body: &str) -> String {
    format!("class A {{\n    void f() {{\n        {}\n    }}\n}}\n", body.replace('\n', "\n        "))
}

fn make(old: &str, new: &str) -> Patch {
    let mut patch = Patch::default();
    patch.files.push(FilePatch::make(
        Some(("A.java", old.as_bytes())),
        Some(("A.java", new.as_bytes())),
        &PatchOptions::default(),
    ));
    assert_eq!(patch.files[0].apply(old.as_bytes()).unwrap(), new.as_bytes());
    patch
}

fn apply(patch: &Patch, file: &str) -> Result<String, String> {
    patch.files[0]
        .apply(file.as_bytes())
        .map(|bytes| String::from_utf8(bytes).unwrap())
        .map_err(|misfit| misfit.to_string())
}

/// The lines of the contexts, and the marks between changes.
fn contexts(patch: &Patch) -> String {
    let text = patch.to_string();
    let lines = text.lines().filter(|line| line.starts_with(['-', '+', '@']));
    lines.map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_swap_is_two_holes() {
    let patch = make(&method("bin(t.a, u.b);"), &method("bin(u.b, t.a);"));
    assert_snapshot!(patch, @r"
    treering patch 1

    old A.java
    new A.java
    language java
    grammar 0.23.5+3
    checked
    ambiguous 1
    in class_declaration 1/1: A
    in method_declaration 1/1:     f()
    @@
    at expression_statement 1/1:         bin(t.a, u.b);
    held 68702f33 efd399cc
    -         bin($1, $2);
    +         bin($2, $1);
    out
    out

    end
    ");
    assert_eq!(apply(&patch, &method("bin(x + 1,  y());")), Ok(method("bin(y(), x + 1);")));
}

#[test]
fn a_duplication_names_one_hole_twice() {
    let patch = make(&method("bin(a.a, b);"), &method("tri(a.a, a.a, b);"));
    assert_eq!(contexts(&patch), "@@\n- bin($1, b);\n+ tri($1, $1, b);");
    assert_eq!(apply(&patch, &method("bin(x(), b);")), Ok(method("tri(x(), x(), b);")));

    let patch = make(&method("step(1);"), &method("step(1);\nstep(1);"));
    assert_eq!(apply(&patch, &method("step(2);")), Ok(method("step(2);\nstep(2);")));
}

#[test]
fn a_contraction_needs_equal_code_in_its_holes() {
    let patch = make(&method("bin(bin(t.t, u.u), t.t);"), &method("tri(t.t, u.u, x);"));
    assert_eq!(contexts(&patch), "@@\n- bin(bin($1, $2), $1);\n+ tri($1, $2, x);");
    assert_eq!(apply(&patch, &method("bin(bin(a, b), a);")), Ok(method("tri(a, b, x);")));
    assert_snapshot!(apply(&patch, &method("bin(bin(a, b), c);")).unwrap_err(), @"line 3: in `A` > `f()`: the patch expects the same code in each $1, and the file has not");
}

#[test]
fn a_hole_on_one_side_only_is_filled_back_in() {
    let patch = make(&method("bin(bin(t.t, k), u);"), &method("bin(bin(t.t, k), t.t);"));
    assert_eq!(contexts(&patch), "@@\n- bin($1, u);\n+ bin($1, t.t);");
}

#[test]
fn a_change_widens_until_it_binds_its_holes() {
    let class = |f: &str, g: &str| {
        format!("class A {{\n    void f() {{{f}\n    }}\n    int x = 1;\n    void g() {{{g}\n    }}\n}}\n")
    };
    let moved = |argument: &str| {
        format!("\n        registry.lookup(name).register(first, second, {argument}, fourth.fifth());")
    };
    let patch = make(&class(&moved("a"), ""), &class("", &moved("a")).replace("x = 1", "x = 2"));
    assert_eq!(contexts(&patch), "@@\n- $1\n- int x = 1;\n+ int x = 2;\n+ $1");
    assert_eq!(apply(&patch, &class(&moved("b"), "")), Ok(class("", &moved("b")).replace("x = 1", "x = 2")));

    let patch = make(&method("a(1);\nb(2);"), &method("a(3);\nb(4);"));
    assert_eq!(contexts(&patch), "@@\n- a(1);\n+ a(3);\n@@\n- b(2);\n+ b(4);");
}

#[test]
fn other_members_layout_and_line_ends_are_kept() {
    let patch = make(
        &method("if (items.all().size() == 0) {\n    stop();\n}"),
        &method("if (items.all().isEmpty()) {\n    stop();\n}\ndone();"),
    );
    let file = |condition: &str, more: &str| {
        format!(
            "class A\r\n{{\r\n\tint n ;\r\n\tvoid f( ) {{\r\n\t\tstart( );\r\n\t\tif( {condition} ){{ halt(1); }}{more}\r\n\t}}\r\n\tvoid g() {{}}\r\n}}"
        )
    };
    assert_eq!(
        apply(&patch, &file("list.size()==0", "")),
        Ok(file("list.isEmpty()", "\r\n\t\tdone();").replace("() )", "())"))
    );
}

#[test]
fn what_does_not_fit_is_named() {
    let patch = make(&method("x = \"a b\";"), &method("x = \"c\";"));
    assert_snapshot!(apply(&patch, &method("x = 2;")).unwrap_err(), @r#"line 3: in `A` > `f()`: the patch expects `"a b";`, and the file has `2;`"#);
    assert!(apply(&patch, &method("x = \"a  b\";")).is_err());
    assert_snapshot!(apply(&patch, "class A { void g() { x = \"a b\"; } }").unwrap_err(), @"line 1: in `A`: cannot find the method_declaration `f()`, or cannot tell it from others");

    let patch = make(&method("y = twice(a.b);"), &method("y = a.b * 2;"));
    assert_snapshot!(apply(&patch, &method("y = twice(c + d);")).unwrap_err(), @"`c + d` would be parsed in another way on line 3 of the result");

    let (old, new) = ("class A {\n    int a;\n}\n", "class A {\n    int a;\n    int b;\n}\n");
    assert_snapshot!(apply(&make(old, new), new).unwrap_err(), @"line 3: in `A`: the file already has what the patch adds");
    assert_snapshot!(apply(&make(old, new), &new.replace("int b", "long b")).unwrap_err(), @"the result would declare `b` twice");
}

#[test]
fn holes_do_not_slip_onto_other_code() {
    let guard = make(&method("use(x);\ndrop(x);"), &method("if (ok) {\n    use(x);\n    drop(x);\n}"));
    assert_snapshot!(apply(&guard, &method("use(x);\nlog(x);\ndrop(x);")).unwrap_err(), @"line 4: in `A` > `f()`: `log(x);` has taken the place of code that the patch is about");
    assert_eq!(apply(&guard, &method("use(x);\ndrop(y);")), Ok(method("if (ok) {\n    use(x);\n    drop(y);\n}")));

    let chain = make(&method("b.add(o(1)).add(o(2));"), &method("b.add(o(1).x()).add(o(2).y());"));
    assert!(apply(&chain, &method("b.add(o(1)).add(o(2)).add(o(3));")).is_err());
}

fn patched(path: &str, [old, new, file]: [&str; 3]) -> Option<String> {
    let patch = FilePatch::make(Some((path, old.as_bytes())), Some((path, new.as_bytes())), &PatchOptions::default());
    assert_eq!(patch.apply(old.as_bytes()).unwrap(), new.as_bytes());
    patch.apply(file.as_bytes()).ok().map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
fn a_new_comment_or_attribute_stays_with_its_code() {
    let result = patched(
        "a.rs",
        ["fn a() {}\nfn b() {}\n", "fn a() {}\n#[test]\nfn b() {}\n", "fn a() {}\nfn n() {}\nfn b() {}\n"],
    );
    assert_eq!(result.unwrap(), "fn a() {}\nfn n() {}\n#[test]\nfn b() {}\n");
    let result = patched("a.py", ["import b\n", "# Notes\nimport b\n", "import a\nimport b\n"]);
    assert_eq!(result.unwrap(), "import a\n# Notes\nimport b\n");
    assert_eq!(patched("a.py", ["a()\nb()\n", "b()\n", "# Notes\na()\nb()\n"]).unwrap(), "# Notes\nb()\n");
}

#[test]
fn python_that_only_the_grammar_accepts_is_refused() {
    assert_eq!(patched("a.py", ["x = (a + b)\n", "x = a + b\n", "x = (a +\n     b)\n"]), None);
    assert_eq!(patched("a.py", ["if a:\n  b()\n  c()\n", "if a:\n  b()\n", "if a:\n  c()\n"]), None);
}

#[test]
fn deep_code_needs_no_stack() {
    let nested = |core: &str| format!("class A {{ void f() {}{core}{} }}", "{ a(); ".repeat(5_000), "}".repeat(5_000));
    assert_eq!(contexts(&make(&nested("x = 1;"), &nested("x = 2;"))), "@@\n-| x = 1;\n+| x = 2;");
}
