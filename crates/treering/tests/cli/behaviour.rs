//! Textual and semantic changes: Horwitz's examples, and Java's traps. `scripts/soundness` asks a JVM about many more.

use treering::{Correspondence, DiffOptions, Language, MethodVerdict, Verdict};

const MEMBERS: &str = "int field; volatile int shared; int own(int x) { return x; }";
const HEAD: &str = "int f(int a, int b, boolean p, boolean q, String s, Integer w, int[] r, Object o)";

fn judge_with(correspondence: Correspondence, methods: [String; 2]) -> MethodVerdict {
    let [old, new] = methods.map(|method| format!("class A {{ {MEMBERS}\n{method}\n}}"));
    let report = treering::diff_texts(Language::named("java").unwrap(), old, new, &DiffOptions::default());
    assert_eq!(report.problems(), []);
    report.with_semantics(correspondence).verdicts().remove(0)
}

fn judge(old: &str, new: &str) -> MethodVerdict {
    judge_with(Correspondence::Tree, [old, new].map(|body| format!("{HEAD} {{ {body} }}")))
}

/// The components that changed, by each way of pairing them, which must agree.
fn changed(old: &str, new: &str) -> (Verdict, String) {
    let results = [Correspondence::Tree, Correspondence::Greedy, Correspondence::Search].map(|correspondence| {
        let method = judge_with(correspondence, [old, new].map(|body| format!("{HEAD} {{ {body} }}")));
        let changed = method.components.iter().filter(|component| component.verdict != Verdict::Unchanged);
        (
            method.verdict,
            changed
                .map(|component| format!("{}: {}", component.verdict.name(), component.text))
                .collect::<Vec<_>>()
                .join(" | "),
        )
    });
    assert!(results.iter().all(|result| *result == results[0]), "{results:#?}");
    results[0].clone()
}

#[test]
fn the_three_versions_of_figure_one() {
    let old = "int x = 0; if (p) x = 1; int y = x; out(y);";
    let semantic = "semantic: x = 2; | semantic: int y = x; | semantic: out(y);";
    assert_eq!(changed(old, "int x = 0; if (p) x = 2; int y = x; out(y);"), (Verdict::Semantic, semantic.into()));
    assert_eq!(
        changed(old, "int x; if (p) x = 1; else x = 0; int y = x; out(y);"),
        (Verdict::Textual, "semantic: x = 0;".into())
    );
    let textual = "textual: int z = 0; | textual: z = 1; | textual: int y = z;";
    assert_eq!(changed(old, "int z = 0; if (p) z = 1; int y = z; out(y);"), (Verdict::Textual, textual.into()));
}

#[test]
fn partitioning_sees_more_than_slices() {
    let program = |start: &str, area: &str, volume: &str| {
        format!("{start} double area = {area} * (rad * rad); {volume} out(vol);")
    };
    let (start, volume) = ("int rad = 2; if (p) rad = 4;", "double vol = a * area;");
    let old = program(start, "3.14", volume);
    let constant = "semantic: double pi = 3.14; | textual: double area = pi * (rad * rad);";
    assert_eq!(
        changed(&old, &program(&format!("double pi = 3.14; {start}"), "pi", volume)),
        (Verdict::Textual, constant.into())
    );
    let copy = "semantic: double tmp = area; | textual: double vol = a * tmp;";
    assert_eq!(
        changed(&old, &program(start, "3.14", "double tmp = area; double vol = a * tmp;")),
        (Verdict::Textual, copy.into())
    );
    assert_eq!(
        changed(&old, &program("int rad; if (p) rad = 4; else rad = 2;", "3.14", volume)),
        (Verdict::Textual, "semantic: rad = 2;".into())
    );
}

#[test]
fn the_search_keeps_a_use_with_its_definition() {
    let methods = ["int x;\nx = 1;\nint y = x + a;\nx = 1;\nint z = x + b;", "int x;\nx = 1;\nint z = x + b;"]
        .map(|body| format!("{HEAD} {{\n{body} }}"));
    let definition = |correspondence| {
        judge_with(correspondence, methods.clone())
            .components
            .iter()
            .find(|found| found.text == "x = 1;")
            .unwrap()
            .old_line
    };
    assert_eq!([Correspondence::Greedy, Correspondence::Search].map(definition), [Some(4), Some(6)]);
}

#[test]
fn a_line_that_stayed_says_why_it_is_semantic() {
    let method = judge("int x = 1; out(x); out(b); out(3);", "int x = 2; out(x); out(b);");
    let causes: Vec<_> = method.components.iter().filter_map(|component| component.cause.as_deref()).collect();
    assert_eq!(causes, ["edited", "values", "effects"]);
    assert_eq!(method.deleted[0].text, "out(3);");
}

#[test]
fn harmless_changes_are_textual() {
    for (old, new) in [
        ("int x = a + 1; int y = b * 2; return x - y;", "int m = b * 2; int n = a + 1; return n - m;"),
        ("return (a + b) * 2;", "final int two = 2; int sum = a + b; return sum * two;"),
        ("return own(a) + 1;", "int t = own(a); return t + 1;"),
        ("return s.length() * 2;", "int n = s.length(); return n * 2;"),
        ("return call();", "int result = call(); return result;"),
        ("if (!p) return a; return b;", "if (p) { return (b); } else { return a; }"),
        ("return p ? a : b;", "int dead = a / 2; if (p) return a; return b;"),
        (
            "int t = 0; for (int i = 0; i < a; i++) t += i; return t;",
            "int n = 0, k = 0; while (k < a) { n = n + k; ++k; } return n;",
        ),
        (
            "for (int x : r) { if (x > a) break; out(x); } return 0;",
            "for (int y : r) { if (y > a) { break; } out(y); } return 0;",
        ),
        ("int field = a; return field + this.field;", "int x = a; return x + field;"),
        ("run(x -> x + a); return 0;", "run(y -> { return y + a; }); return 0;"),
        (
            "try { g(); } catch (E e) { log(e); } finally { h(); } return 0;",
            "try { g(); } catch (E x) { log(x); } finally { h(); } return 0;",
        ),
        (
            "switch (a) { case 1: g(); break; default: h(); } return 0;",
            "switch (a) { case 1 -> g(); default -> h(); } return 0;",
        ),
        (
            "if (!(o instanceof String t)) return 0; return t.length();",
            "if (!(o instanceof String u)) return 0; return u.length();",
        ),
        (
            "List<X> l = new ArrayList<X>(); use(l); return 0;",
            "final List<X> l = new ArrayList<>(); use(l); /* why */ return 0;",
        ),
        ("out(s + a); return 0;", "String text = s + a; out(text); return 0;"),
    ] {
        assert_eq!(judge(old, new).reason, None, "{old} / {new}");
        assert_eq!(judge(new, old).reason, None, "{new} / {old}");
    }
}

#[test]
fn no_change_of_behaviour_is_textual() {
    for (old, new) in [
        ("g(); h();", "h(); g();"),
        ("g(); h();", "g();"),
        ("r[a] = 1; return r[b];", "int t = r[b]; r[a] = 1; return t;"),
        ("g(); return field;", "int t = field; g(); return t;"),
        ("return a;", "int t = shared; return a;"),
        ("return a;", "int t = a / b; return a;"),
        ("return a;", "int t = w; return a;"),
        ("return a;", "String t = s + o; return a;"),
        ("return a;", "while (b != 0) { b += 2; } return a;"),
        ("while (true) { g(); }", "while (true) { h(); }"),
        ("out(a * b);", "long t = a; out(t * b);"),
        ("out(s);", "Object t = s; out(t);"),
        ("out(get());", "int t = get(); out(t);"),
        ("out(a + b + s);", "out(a + (b + s));"),
        ("String t = s + a; out(t == t);", "out((s + a) == (s + a));"),
        ("String t = s + a; for (int x : r) out(t);", "for (int x : r) out(s + a);"),
        ("final String t = \"a\"; out(t + 1 == s);", "String t = \"a\"; out(t + 1 == s);"),
        ("final int k = 0; out(p ? 'a' : k);", "int k = 0; out(p ? 'a' : k);"),
        ("return w + own(a);", "int t = own(a); return w + t;"),
        ("out(new B(own(a)));", "int t = own(a); out(new B(t));"),
        ("out(p && g());", "out(p & g());"),
        ("int x = a; return field;", "int field = a; return field;"),
        ("{ int x = 1; } return x;", "{ int y = 1; } return y;"),
        ("if (o instanceof String t) g(); out(t);", "if (o instanceof String u) g(); out(u);"),
        (
            "int x = 0; try { x = 1; g(); } catch (E e) { } return x;",
            "int x = 0; try { g(); x = 1; } catch (E e) { } return x;",
        ),
        ("g(); try { h(); } finally { k(); }", "try { g(); h(); } finally { k(); }"),
        ("try { return a; } finally { a = 1; }", "try { a = 1; return a; } finally { }"),
        ("synchronized (o) { field = a; }", "synchronized (o) { } field = a;"),
        ("switch (a) { case 1: g(); default: h(); }", "switch (a) { case 1: g(); break; default: h(); }"),
        ("x: for (;;) { for (;;) { if (g()) break; } h(); }", "x: for (;;) { for (;;) { if (g()) break x; } h(); }"),
        ("do { g(); } while (p);", "while (p) { g(); }"),
        ("submit(() -> g());", "submit(() -> { g(); });"),
        ("int t = field; run(() -> t);", "run(() -> field);"),
        ("int t = a; run(new R() { int g() { return t; } });", "int t = b; run(new R() { int g() { return t; } });"),
        ("int t = a; return (t) - b;", "int t = b; return (t) - b;"),
        ("// \\u000a g();\n", "// \\u000a h();\n"),
    ] {
        assert_eq!(judge(old, new).verdict, Verdict::Semantic, "{old} / {new}");
        assert_eq!(judge(new, old).verdict, Verdict::Semantic, "{new} / {old}");
    }
}

#[test]
fn the_reason_is_given() {
    let reason =
        |old: &str, new: &str| judge_with(Correspondence::Tree, [old.into(), new.into()]).reason.unwrap_or_default();
    assert_eq!(
        reason("int f(int a, int b) { return a; }", "int f(int b, int a) { return a; }"),
        "what it returns may differ"
    );
    assert_eq!(reason("void f(int a) { g(); }", "void f(long a) { g(); }"), "its signature changed");
    assert_eq!(reason("void f() { g(); }", "synchronized void f() { g(); }"), "its modifiers or annotations changed");
    assert_eq!(reason("void f(int a) { g(); }", "@Override void f(final int a) throws E { g(); }"), "");
    assert_eq!(
        reason("void f() { g(); }", "void f() { class B {} g(); }"),
        "not analysed: class_declaration is not modelled in this form"
    );
    let deep = |core: &str| format!("int f() {{ return {}{core}{}; }}", "(".repeat(20_000), ")".repeat(20_000));
    assert_eq!(reason(&deep("1"), &deep("2")), "not analysed: it nests more than 300 levels deep");
}

#[test]
fn what_only_decides_types_constants_or_identity_is_semantic() {
    for (old, new) in [
        ("use(new Pack<String>());", "use(new Pack<Long>());"),
        (
            "Pack<String> x = new Pack<>(); use(x.first());",
            "Pack<Long> y = new Pack<>(); Pack<String> x = (Pack) y; use(x.first());",
        ),
        ("run(() -> { while (true) { tick(); } });", "run(() -> { boolean on = true; while (on) { tick(); } });"),
        ("long n = (long) pick(); use(n);", "long n = pick(); use(n);"),
        (
            "final java.lang.String t = \"x\"; use(t + 1 == \"x1\");",
            "java.lang.String t = \"x\"; use(t + 1 == \"x1\");",
        ),
        ("use(p ? 'a' : (false ? MOST : 1));", "use(p ? 'a' : 1);"),
        ("run(() -> { if (false) return 1L; return 1; });", "run(() -> { return 1; });"),
        ("run(() -> { int unused = a; tick(); });", "run(() -> { tick(); });"),
        ("Runnable r2; if (p) r2 = () -> {}; else r2 = () -> {}; use(r2);", "Runnable r2 = () -> {}; use(r2);"),
        ("int x = 1; use(\"\\u0022 + x + \\u0022\");", "int y = 1; use(\"\\u0022 + x + \\u0022\");"),
        (
            "if (!(o instanceof Long field)) { while (ON) {} } use(field);",
            "if (!(o instanceof Long other)) { while (ON) {} } use(field);",
        ),
    ] {
        assert_eq!(judge(&format!("{old} return 0;"), &format!("{new} return 0;")).verdict, Verdict::Semantic, "{old}");
    }
    let bounded = |body| format!("<T extends Object & Runnable> void f(T t) {{ {body} }}");
    assert_eq!(judge_with(Correspondence::Tree, ["Runnable r = t;", ""].map(bounded)).verdict, Verdict::Semantic);
}
