//! A declaration's life through copies, stubs, returns and merges.

use crate::kit::Kit;

const BODY: &str = "        options = dict(self.options)
        if 'escape' not in options:
            options['escape'] = self.pick_escape
        return Engine(self, **options)
";

fn class(head: &str, own: &str, engine: Option<&str>) -> String {
    let engine = engine.map_or(String::new(), |body| format!("\n    def engine(self):\n{body}"));
    format!("class {head}:\n    def {own}(self):\n        return self.{own}_of(self.name)\n{engine}")
}

fn subjects(kit: &Kit, target: &str) -> Vec<String> {
    let entries = kit.json(&["history", target]);
    entries.as_array().unwrap().iter().map(|entry| entry["subject"].as_str().unwrap().into()).collect()
}

fn shared_identities(kit: &Kit) -> String {
    kit.rows("SELECT count(*) - count(DISTINCT declaration) FROM declarations_at('HEAD')")
}

#[test]
fn a_method_that_is_pushed_down_twice_has_its_past_in_both_places() {
    let kit = Kit::new();
    let commit = |message, base, below| {
        let files =
            [class("Base", "title", base), class("Site(Base)", "run", below), class("Part(Base)", "attach", below)];
        kit.commit(message, &[("base.py", &files[0]), ("site.py", &files[1]), ("part.py", &files[2])])
    };
    commit("start", Some(BODY), None);
    commit("push down", None, Some(BODY));
    kit.mine(&[]);
    assert_eq!(["Site.engine", "Part.engine"].map(|name| subjects(&kit, name)), [["push down", "start"]; 2]);
    assert_eq!(shared_identities(&kit), "0");
}

#[test]
fn the_life_goes_with_the_code_when_a_stub_stays() {
    let kit = Kit::new();
    let start = kit.commit("start", &[("base.py", &class("Base", "title", Some(BODY)))]);
    let stub = class("Base", "title", Some("        raise NotImplementedError()\n"));
    kit.commit("split", &[("base.py", &stub), ("site.py", &class("Site(Base)", "run", Some(BODY)))]);
    kit.mine(&[]);
    assert_eq!(subjects(&kit, "Site.engine"), ["split", "start"]);
    assert!(kit.run(&["blame", "site.py", "-L", "9,9", "--introduced"]).starts_with(&start[..7]));
    assert_eq!(shared_identities(&kit), "0");
}

#[test]
fn code_that_comes_back_goes_on_with_its_life() {
    let kit = Kit::new();
    let whole = class("Site", "run", Some(BODY));
    let start = kit.commit("start", &[("site.py", &whole), ("other.py", "a = 1\n")]);
    kit.commit("drop the method", &[("site.py", &class("Site", "run", None))]);
    kit.commit("revert", &[("site.py", &whole)]);
    kit.git(&["rm", "-q", "site.py"]);
    kit.commit("drop the file", &[]);
    kit.commit("aside", &[("other.py", "a = 2\n")]);
    kit.commit("restore", &[("site.py", &whole)]);
    kit.mine(&[]);
    assert_eq!(subjects(&kit, "Site.engine"), ["restore", "drop the file", "revert", "drop the method", "start"]);
    assert_eq!(kit.run(&["history", "Site.engine"]).matches("came back").count(), 2);
    assert!(kit.run(&["blame", "site.py", "-L", "9,9"]).starts_with(&start[..7]));
}

#[test]
fn two_declarations_that_a_merge_brings_together_are_two_in_any_order_of_runs() {
    let kit = Kit::new();
    let old =
        |name| format!("def {name}():\n    box = crate()\n    box.fill(sand(1024))\n    truck(box).load('rear')\n\n");
    let file = |value, rest: &str| format!("A = {value}\n\n\n\nB = 0\n\n\n{rest}");
    let rewritten = "def a():\n    return other.thing[3]\n\n";
    kit.commit("base", &[("t.py", &file(1, &old("x")))]);
    kit.git(&["checkout", "-qb", "side"]);
    kit.commit("rename", &[("t.py", &file(1, &old("a")))]);
    kit.commit("rewrite", &[("t.py", &file(1, rewritten))]);
    kit.commit("add b", &[("t.py", &file(1, &(rewritten.to_owned() + &old("b"))))]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("main", &[("t.py", &file(2, &old("x")))]);
    kit.git(&["merge", "-q", "--no-edit", "side"]);
    kit.mine(&[]);
    assert_eq!(shared_identities(&kit), "0");
    for rev in ["HEAD~1..HEAD", "side", "HEAD"] {
        kit.run(&["mine", "repo", "--rev", rev, "--db", "pieces.db"]);
    }
    let rows = "SELECT sha, declaration, change, new_name FROM declaration_changes ORDER BY 1, 2, 3";
    assert_eq!(kit.rows_of("pieces.db", rows), kit.rows(rows));
}

#[test]
fn a_merge_does_not_join_two_that_stood_side_by_side_on_a_branch() {
    let kit = Kit::new();
    let (alias, record) = ("typedef int (*entry)();\n", "struct entry { const char *name; int code; };\n");
    let file = |types: &str, last: u32| format!("{types}\nint first;\nint second;\nint last = {last};\n");
    kit.commit("start", &[("a.c", &file(alias, 1))]);
    kit.git(&["checkout", "-q", "-b", "side"]);
    kit.commit("add the record", &[("a.c", &file(&[alias, record].concat(), 1))]);
    kit.commit("remove the alias", &[("a.c", &file(record, 1))]);
    kit.git(&["checkout", "-q", "main"]);
    kit.commit("count on", &[("a.c", &file(alias, 2))]);
    kit.git(&["merge", "-q", "--no-edit", "side"]);
    kit.mine(&[]);
    assert_eq!(subjects(&kit, "entry"), ["add the record"]);
}

#[test]
fn renaming_the_callee_of_a_describe_changes_nothing_inside() {
    let kit = Kit::new();
    let suite = |callee, n| {
        format!(
            "let n = {n}\n{callee}('cart', () => {{\n  function fill() {{ return add(1, 2) }}\n  it('sums', () => {{\n    expect(fill()).toBe(3)\n  }})\n}})\n"
        )
    };
    kit.commit("start", &[("a.js", &suite("describe", 1))]);
    let renamed = kit.commit("rename", &[("a.js", &suite("describeOnLinux", 2))]);
    kit.mine(&[]);
    assert_eq!(
        kit.rows(&format!("SELECT op, old_line FROM edits WHERE sha = '{renamed}' ORDER BY 2")),
        "update|1\nupdate|2"
    );
    assert_eq!(subjects(&kit, "a.js:5"), ["start"]);
    assert_eq!(subjects(&kit, "a.js:3"), ["start"]);
}

#[test]
fn a_rust_function_lives_on_inside_a_macro_and_spans_its_attributes() {
    let kit = Kit::new();
    let function = "pub fn spawn(n: u32) -> u32 {\n    assert_eq!(checked(n), 1);\n    n + 1\n}\n";
    kit.commit("start", &[("a.rs", function)]);
    let wrap = kit.commit("wrap", &[("a.rs", &format!("with_timers! {{\n{function}}}\n"))]);
    kit.commit("deprecate", &[("a.rs", &format!("with_timers! {{\n#[deprecated]\n{function}}}\n"))]);
    kit.mine(&[]);
    assert_eq!(kit.rows(&format!("SELECT count(*) FROM declaration_changes WHERE sha = '{wrap}'")), "0");
    assert_eq!(subjects(&kit, "spawn"), ["deprecate", "start"]);
    assert_eq!(kit.rows("SELECT name, line, lines FROM declarations_at('HEAD')"), "spawn|2|5");
    assert_eq!(kit.json(&["search", "checked($A)", "--at", "HEAD"])[0]["line"], 4);
}

#[test]
fn a_broken_attribute_spoils_no_neighbour() {
    let kit = Kit::new();
    kit.commit("start", &[("a.rs", "fn before() {}\n\n#[doc = ]\nfn marked() {}\n\nfn after() {}\n")]);
    kit.mine(&[]);
    assert_eq!(kit.rows("SELECT name FROM declarations_at('HEAD') ORDER BY line"), "before\nmarked\nafter");
}

#[test]
fn code_that_leaves_a_forwarder_behind_keeps_its_past() {
    let kit = Kit::new();
    let parse =
        "def parse(s):\n    n = 0\n    for c in s:\n        n = n * 10 + int(c)\n    log(n, 'parsed')\n    return n\n";
    kit.commit("start", &[("a.py", parse)]);
    kit.commit("move", &[("a.py", "import u\ndef parse(s):\n    return u.parse(s)\n"), ("u.py", parse)]);
    kit.mine(&[]);
    assert_eq!(["u.py:parse", "a.py:parse"].map(|name| subjects(&kit, name)), [["move", "start"]; 2]);
}

#[test]
fn a_title_with_brackets_is_found_by_its_name() {
    let kit = Kit::new();
    kit.commit("start", &[("a.js", "test('ky.extend() keeps defaults', t => { t.pass(); });\n")]);
    kit.mine(&[]);
    assert_eq!(subjects(&kit, "ky.extend() keeps defaults"), ["start"]);
}
