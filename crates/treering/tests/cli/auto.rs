//! What the `auto` matcher makes of the changes that people make.

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use treering_files::DiffOptions;
use treering_syntax::Language;

use crate::kit::{Kit, brief};

/// The summary by declaration, then the edits.
fn diff(old: &str, new: &str) -> String {
    let kit = Kit::new();
    let edits = kit.edits(format!("class A {{\n{old}\n}}"), format!("class A {{\n{new}\n}}"), &[]);
    format!("{}\n--\n{edits}", summary(&kit.run(&["diff", "old.java", "new.java"])))
}

/// The summary's lines on declarations. Refactorings, if any, stand before them.
fn summary(text: &str) -> String {
    let lines = text.lines().take_while(|line| !line.is_empty());
    Vec::from_iter(lines.filter(|line| !line.starts_with(char::is_uppercase))).join("\n")
}

#[test]
fn a_method_is_renamed_to_a_name_that_its_body_uses() {
    let version = |name| format!("int a;\nboolean {name}(E element) {{ return elements.contains(element); }}\nint z;");
    assert_eq!(diff(&version("has"), &version("contains")).lines().last(), Some("update identifier has -> contains"));
}

#[test]
fn an_extracted_method_takes_its_statements_along() {
    let old = "void run(int n) { open(); int size = n * 2; log(\"size\", size); close(); }";
    let new = "void run(int n) { open(); measure(n); close(); }\nvoid measure(int count) { int size = count * 2; log(\"size\", size); }";
    assert_snapshot!(diff(old, new), @"
    method A.run(int): body
    method A.measure(int): extracted from A.run(int)
    --
    insert expression_statement
    insert method_declaration
    insert void_type void
    insert identifier measure
    insert formal_parameters
    insert block
    move local_variable_declaration
    update identifier n -> count
    move expression_statement
    ");
    assert!(diff(new, old).starts_with("method A.run(int): body\nmethod A.measure(int): inlined into A.run(int)\n--"));
}

#[test]
fn wrapping_and_a_consistent_rename_keep_the_statements() {
    let old = "void f() { int n = size(); use(n); done(n, 1); }";
    assert_snapshot!(diff(old, "void f() { int total = size(); try { use(total); } finally { done(total, 1); } }"), @"
    method A.f(): body
    --
    update identifier n -> total
    insert try_statement
    insert block
    move expression_statement
    update identifier n -> total
    insert finally_clause
    insert block
    move expression_statement
    update identifier n -> total
    ");
}

#[test]
fn overloads_stay_apart() {
    let old = "void put(int a) { store(a, 1); }\nvoid put(String a) { store(a, 2); }";
    let new = "void put(String a) { store(a, 1); }\nvoid put(int a) { store(a, 2); }";
    assert_snapshot!(diff(old, new), @"
    method A.put(String): body
    method A.put(int): body
    --
    move method_declaration
    update decimal_integer_literal 2 -> 1
    update decimal_integer_literal 1 -> 2
    ");
}

#[test]
fn nothing_travels_between_unrelated_methods() {
    let old = "@Override Object a() { count++; return null; }\nObject b(int x) { return x > 0 ? first : second; }";
    let new = "Object a() { throw new Error(); }\n@Override Object b(int x) { count++; return null; }";
    assert!(!diff(old, new).contains("move"), "{}", diff(old, new));
}

#[test]
fn each_kind_of_change_to_a_declaration_is_named() {
    let old = "int a = 1;\n/** Old. */\nvoid b() {}\nvoid c(int x) { first(x); second(x); }\nvoid d() { one(); two(); three(); four(); }\nvoid e() { /* x */ go(); }\nlong gone;";
    let new = "private int a = 2;\n/** New. */\n@Test void b() {}\nvoid c(long x) { first(x); second(x); }\nvoid dd() { one(); two(); three(); four(); }\nvoid e() { /* y */ go(); }\nA() {}";
    assert_snapshot!(diff(old, new).split("--").next().unwrap(), @"
    field A.a: modifiers, body
    method A.b(): annotations, comments
    method A.c(int) → A.c(long): signature
    method A.d() → A.dd(): renamed
    method A.e(): comments
    constructor A.A(): added
    field A.gone: removed
    ");
}

#[test]
fn merged_duplicates_keep_all_their_mappings() {
    let kit = Kit::new();
    let method = "    String describe() {\n        return name + \": \" + format(size, unit);\n    }\n";
    let class = |head: &str, members: &str| format!("class {head} {{\n{members}}}\n");
    let (cat, dog) = ("Cat extends Pet", "Dog extends Pet");
    kit.commit(
        "one",
        &[("Cat.java", &class(cat, method)), ("Dog.java", &class(dog, method)), ("Pet.java", &class("Pet", ""))],
    );
    kit.commit(
        "pull up",
        &[("Cat.java", &class(cat, "")), ("Dog.java", &class(dog, "")), ("Pet.java", &class("Pet", method))],
    );
    kit.mine(&[]);
    let report = kit.json(&["show", "--mappings"]);
    assert_eq!(brief(&report), "move method_declaration\ndelete method_declaration");
    let into_return = report["mappings"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|pair| pair["new"]["path"] == "Pet.java" && pair["new"]["line"] == 3);
    assert_eq!(
        into_return.filter(|pair| pair["new"]["column"] == 9).map(|pair| &pair["old"]["path"]).collect::<Vec<_>>(),
        ["Cat.java", "Dog.java"]
    );
    assert_eq!(
        kit.rows("SELECT relation, kind, old_path, new_path FROM extra_mappings"),
        "merged|method_declaration|Dog.java|Pet.java"
    );
    assert_eq!(
        kit.rows("SELECT old_name, new_name FROM declaration_changes WHERE change = 'moved'"),
        "Cat.describe|Pet.describe\nDog.describe|Pet.describe"
    );
}

#[test]
fn rust_has_declarations_too() {
    let kit = Kit::new();
    kit.write(
        "old.rs",
        "struct Cart { n: u32 }\nimpl Show for Cart {\n    fn show(&self, wide: bool) -> u32 { self.n }\n}\n",
    );
    kit.write("new.rs", "struct Cart { pub n: u32 }\nimpl Show for Cart {\n    #[inline]\n    fn show(&self, wide: bool) -> u32 { self.n + 1 }\n}\n");
    assert_snapshot!(summary(&kit.run(&["diff", "old.rs", "new.rs"])), @"
    field Cart.n: modifiers
    method Cart as Show.show(&self, bool): annotations, body
    ");
}

/// Methods of statements that repeat, nest and call each other.
pub fn program() -> impl Strategy<Value = String> {
    let plain = [
        "a = b + 1;",
        "int a = m0(b);",
        "return m1(a, b);",
        "m2(a);",
        "return null;",
        "// note\n",
        "log(\"x\", a * b);",
        "break;",
    ];
    let statement = prop::sample::select(plain.to_vec()).prop_map(String::from).prop_recursive(3, 12, 3, |inner| {
        let forms = [
            "if (a > b) { % }",
            "if (c) { % } else { m0(c); }",
            "for (;;) { % }",
            "while (c) { % }",
            "try { % } catch (E e) { % }",
            "run(() -> { % });",
        ];
        (prop::sample::select(forms.to_vec()), prop::collection::vec(inner, 0..3))
            .prop_map(|(form, inside)| form.replace('%', &inside.join("\n")))
    });
    let method = (0..5, 0..3usize, prop::collection::vec(statement, 0..5)).prop_map(|(name, arity, body)| {
        format!(
            "/** Doc {arity}. */\nObject m{name}({}) {{\n{}\n}}\n",
            ["int a", "int b"][..arity].join(", "),
            body.join("\n")
        )
    });
    prop::collection::vec(method, 0..5).prop_map(|methods| match methods.split_first() {
        Some((first, rest)) if rest.len() == 3 => format!("class A {{ {} class B {{ {first} }} }}", rest.concat()),
        _ => format!("class A {{ {} }}", methods.concat()),
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn its_scripts_replay_on_any_two_programs(old in program(), new in program()) {
        let change = treering_files::diff_texts(Language::named("java").unwrap(), &old, &new, &DiffOptions::default());
        prop_assert_eq!(change.diff().replay(), Ok(()));
        let is_same = change.stats().total() == 0;
        prop_assert_eq!(treering_report::Report::from(change).declarations().is_empty(), is_same);
    }
}

#[test]
fn a_value_or_a_call_in_the_same_place_is_replaced() {
    let edits = |old: &str, new: &str| diff(old, new).split("--\n").nth(1).unwrap().to_owned();
    assert_eq!(
        edits("boolean lenient = false;", "boolean lenient = DEFAULT_LENIENT;"),
        "update identifier false -> DEFAULT_LENIENT"
    );
    assert_eq!(
        edits("void f() { put(key, null, 1); }", "void f() { put(key, \"\", 1); }"),
        "update string_literal null -> \"\""
    );
    assert_snapshot!(edits("void f() { put(key, first(a), 1); }", "void f() { put(key, last(b), 1); }"), @"
    update identifier first -> last
    update identifier a -> b
    ");
}

#[test]
fn equal_statements_stay_with_their_neighbours() {
    let step = |name: &str, more: &str| format!("{name}.load(path{more}); verify();");
    let old = format!("void f() {{ {} {} }}", step("first", ""), step("second", ""));
    let new = format!("void f() {{ prepare(); verify(); {} {} }}", step("first", ", 1"), step("second", ", 2"));
    assert!(!diff(&old, &new).contains("move"), "{}", diff(&old, &new));
}

#[test]
fn a_long_body_keeps_its_life_when_a_new_method_takes_its_name() {
    let steps = String::from_iter((0..8).map(|step| format!("check(run(root, \"step{step}\"), {step});")));
    let old = format!("void plugin() {{ start(); {steps} }}");
    let new = format!("void plugin() {{ start(); check(run(leaf), 9); }}\nvoid nested() {{ start(); {steps} }}");
    assert!(diff(&old, &new).starts_with("method A.plugin(): added\nmethod A.plugin() → A.nested(): renamed\n--"));
}

#[test]
fn a_name_that_was_wrapped_is_not_updated_to_its_new_neighbour() {
    let edits = diff("void f() { make(part); }", "void f() { make((Whole) part, owner); }");
    assert!(edits.contains("move identifier part") && !edits.contains("update"), "{edits}");
}

/// The edits between two texts of a file with this extension.
fn edits_in(extension: &str, old: &str, new: &str) -> String {
    let (kit, names) = (Kit::new(), ["old", "new"].map(|name| format!("{name}.{extension}")));
    kit.write(&names[0], old);
    kit.write(&names[1], new);
    brief(&kit.json(&["diff", &names[0], &names[1]]))
}

#[test]
fn an_entry_stays_with_its_key() {
    let version = |more| format!("ky(url, {{ hooks: {{ before: [options => {{ expect(options); }}]{more} }} }});");
    let more = ", after: [response => { check(response); return new Response('a', 1, 2); }]";
    assert_eq!(edits_in("ts", &version(""), &version(more)), "insert pair");
}

#[test]
fn an_import_is_not_known_by_the_extension_of_its_path() {
    let old = "import t from 't';\nimport { a, b, c } from './abc.js';\n";
    let new = "import { X } from './x.js';\nimport t from 't';\nimport { a, b, c, d } from './abc.js';\n";
    assert_eq!(edits_in("ts", old, new), "insert import_statement\ninsert import_specifier");
}

#[test]
fn an_alias_that_becomes_an_interface_keeps_its_members() {
    let members = "{\n/** How long. */\ntimeout?: number;\nretry: Retry;\n}";
    let edits = edits_in("ts", &format!("type A = {members} & B;"), &format!("interface A extends B {members}"));
    assert!(!edits.contains("insert property") && !edits.contains("insert comment"), "{edits}");
}

#[test]
fn an_equal_method_stays_in_its_own_object() {
    let kit = Kit::new();
    let version = |first: &str, size: u32| {
        let object = |name: &str, more: &str| {
            format!(
                "(function () {{\nextend({name}.prototype, {{\n{more}\nsize: function () {{ return {name}({size}); }},\n}});\n}})();\n"
            )
        };
        object("Bar", first) + &object("Line", RESET)
    };
    const RESET: &str = "reset: function () { this.update(true); },";
    kit.write("old.js", version("", 1));
    kit.write("new.js", version(RESET, 2));
    let report = kit.json(&["diff", "old.js", "new.js"]);
    let added = report["declarations"].as_array().unwrap().iter().filter(|one| one["changes"][0] == "added");
    assert_eq!(Vec::from_iter(added.map(|one| &one["new"]["line"])), [3]);
}
