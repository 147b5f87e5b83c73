//! What every language has: declarations, their history, patches, merges and exports.

use insta::assert_snapshot;

use crate::kit::{Kit, brief};

/// A file's name, and its text. `NAME`, `FACTOR` and `LIMIT` are what the tests vary.
const SAMPLES: &[(&str, &str)] = &[
    (
        "cart.c",
        "#include <stdio.h>\n\nstruct Cart { int price; };\n\nstatic int limit = LIMIT;\n\nint *NAME(struct Cart *cart, int count) {\n    check(count, limit);\n    return boxed(count * cart->price * FACTOR);\n}\n",
    ),
    (
        "cart.cpp",
        "namespace shop {\nclass Cart {\n    int limit = LIMIT;\n\npublic:\n    Cart() {}\n    int NAME(int count) const {\n        check(count, limit);\n        return count * price * FACTOR;\n    }\n};\n}\n",
    ),
    (
        "cart.go",
        "package shop\n\nconst limit = LIMIT\n\ntype Cart struct {\n\tprice int\n}\n\nfunc (c *Cart) NAME(count int) int {\n\tcheck(count, limit)\n\treturn count * c.price * FACTOR\n}\n",
    ),
    (
        "Cart.java",
        "class Cart {\n    int limit = LIMIT;\n\n    int NAME(int count) {\n        check(count, limit);\n        return count * price * FACTOR;\n    }\n}\n",
    ),
    (
        "cart.js",
        "const limit = LIMIT;\n\nexport const NAME = (cart, count) => {\n  check(count, limit);\n  return count * cart.price * FACTOR;\n};\n",
    ),
    (
        "cart.lua",
        "local Cart = {}\nlocal limit = LIMIT\n\nfunction Cart:NAME(count)\n  check(count, limit)\n  return count * self.price * FACTOR\nend\n\nreturn Cart\n",
    ),
    (
        "cart.py",
        "class Cart(Base):\n    limit = LIMIT\n\n    @cached\n    def NAME(self, count):\n        check(count, self.limit)\n        return count * self.price * FACTOR\n",
    ),
    (
        "cart.rs",
        "const MOST: u32 = LIMIT;\n\nimpl Cart {\n    fn NAME(&self, count: u32) -> u32 {\n        check(count, MOST);\n        count * self.price * FACTOR\n    }\n}\n",
    ),
    (
        "cart.ts",
        "export class Cart {\n  limit: number = LIMIT;\n\n  NAME(count: number): number {\n    check(<number>count, this.limit);\n    return count * this.price * FACTOR;\n  }\n}\n",
    ),
    (
        "cart.tsx",
        "const limit: number = LIMIT;\n\nexport function NAME(count: number) {\n  check(count, limit);\n  return <b title=\"price\">{count * FACTOR}</b>;\n}\n",
    ),
    (
        "Cart.cs",
        "namespace Shop;\n\nclass Cart\n{\n    int Limit { get; } = LIMIT;\n\n    [Pure]\n    int NAME(int count)\n    {\n        Check(count, Limit);\n        return count * price * FACTOR;\n    }\n}\n",
    ),
    (
        "Cart.kt",
        "class Cart(val price: Int) {\n    val limit = LIMIT\n\n    fun NAME(count: Int): Int {\n        check(count, limit)\n        return count * price * FACTOR\n    }\n}\n",
    ),
    (
        "cart.php",
        "<h1>Cart</h1>\n<?php\nclass Cart\n{\n    private $limit = LIMIT;\n\n    function NAME($count)\n    {\n        check($count, $this->limit);\n        return $count * $this->price * FACTOR;\n    }\n}\n",
    ),
    (
        "cart.rb",
        "class Cart\n  attr_reader :price\n  MOST = LIMIT\n\n  def NAME(count)\n    check count, MOST\n    count * price * FACTOR\n  end\nend\n",
    ),
];
/// How many of those the first release could read.
const FIRST: usize = 10;

fn version(text: &str, name: &str, factor: u32, limit: u32) -> String {
    text.replace("NAME", name).replace("FACTOR", &factor.to_string()).replace("LIMIT", &limit.to_string())
}

/// In each sample a function is added, changed, renamed, and moved with its file.
fn mined() -> Kit {
    let kit = Kit::new();
    for (message, name, factor) in [("add", "sum", 2), ("triple", "sum", 3), ("rename", "total", 3)] {
        SAMPLES.iter().for_each(|(file, text)| kit.write(format!("repo/a/{file}"), version(text, name, factor, 9)));
        kit.commit(message, &[]);
    }
    kit.git(&["mv", "a", "b"]);
    kit.commit("move", &[]);
    kit.mine(&[]);
    kit
}

#[test]
fn each_language_has_declarations() {
    let kit = mined();
    assert_eq!(kit.rows("SELECT * FROM problems"), "");
    assert_eq!(
        kit.rows("SELECT count(DISTINCT language) FROM file_changes"),
        treering::Language::all().len().to_string()
    );
    let sql = "SELECT new_path, group_concat(kind || ' ' || new_name, ', ') FROM
               (SELECT * FROM declaration_changes WHERE change = 'added' ORDER BY new_path, new_start) GROUP BY 1";
    assert_snapshot!(kit.rows(sql), @"
    a/Cart.cs|type Cart, field Cart.Limit, method Cart.sum
    a/Cart.java|type Cart, field Cart.limit, method Cart.sum
    a/Cart.kt|type Cart, constructor Cart.Cart, field Cart.price, field Cart.limit, method Cart.sum
    a/cart.c|type Cart, field Cart.price, field limit, method sum
    a/cart.cpp|type shop, type shop.Cart, field shop.Cart.limit, method shop.Cart.Cart, method shop.Cart.sum
    a/cart.go|field limit, type Cart, field Cart.price, method Cart.sum
    a/cart.js|field limit, method sum
    a/cart.lua|field Cart, field limit, method Cart.sum
    a/cart.php|type Cart, field Cart.limit, method Cart.sum
    a/cart.py|type Cart, field Cart.limit, method Cart.sum
    a/cart.rb|type Cart, field Cart.price, field Cart.MOST, method Cart.sum
    a/cart.rs|field MOST, type Cart, method Cart.sum
    a/cart.ts|type Cart, field Cart.limit, method Cart.sum
    a/cart.tsx|field limit, method sum
    ");
}

#[test]
fn a_function_is_followed_through_a_rename_and_a_move_and_is_exported() {
    let kit = mined();
    kit.run(&["export", "method-pairs", "--out", "out", "--format", "jsonl", "--dedupe", "none"]);
    let shards = walkdir::WalkDir::new(kit.path("out")).into_iter().map(|entry| entry.unwrap().into_path());
    let shards = shards.filter(|path| path.extension().is_some_and(|end| end == "jsonl"));
    let exported: String = shards.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    for (file, _) in SAMPLES {
        let history = kit.json(&["history", &format!("b/{file}:total")]);
        let subjects: Vec<_> = history.as_array().unwrap().iter().map(|entry| &entry["subject"]).collect();
        assert_eq!(subjects, ["move", "rename", "triple", "add"], "{file}");
        assert!(exported.contains(&format!("\"a/{file}\"")), "{file}");
    }
}

#[test]
fn a_patch_and_a_merge_keep_the_other_side_s_edits() {
    let kit = Kit::new();
    for (file, text) in SAMPLES {
        let [base, ours, theirs] = [("base", "sum", 2, 9), ("ours", "sum", 3, 9), ("theirs", "total", 2, 7)].map(
            |(folder, name, factor, limit)| {
                kit.write(format!("{folder}/{file}"), version(text, name, factor, limit));
                format!("{folder}/{file}")
            },
        );
        kit.write("p", kit.run(&["patch", "make", &base, &ours]));
        kit.write(file, version(text, "sum", 2, 7));
        assert_eq!(kit.run(&["patch", "apply", "p", file]), version(text, "sum", 3, 7));
        assert_eq!(kit.run(&["merge", &base, &ours, &theirs]), version(text, "total", 3, 7));
    }
}

#[test]
fn python_s_indentation_is_structure_but_its_width_is_not() {
    let kit = Kit::new();
    let edits = |new: &str| {
        kit.write("old.py", "def f(a):\n    if a:\n        g(a)\n    h(a)\n");
        kit.write("new.py", new);
        brief(&kit.json(&["diff", "old.py", "new.py"]))
    };
    assert_eq!(edits("def f(a):\n    if a:\n        g(a)\n        h(a)\n"), "move expression_statement");
    assert_eq!(edits("def f(a):\n\tif a:\n\t\tg(a)\n\th(a)\n"), "");
}

#[test]
fn a_header_is_c_only_where_cpp_is_left_out() {
    let kit = Kit::new();
    kit.commit("add", &[("a.h", "int f(int a);\n")]);
    for (flags, language) in [(&["--fresh"][..], "cpp"), (&["--fresh", "--lang", "c"], "c")] {
        kit.mine(flags);
        assert_eq!(kit.rows("SELECT language FROM file_changes"), language);
        assert_eq!(kit.json(&["history", "a.h:f"])[0]["subject"], "add");
    }
}

#[test]
fn a_patch_that_a_release_wrote_still_applies() {
    let kit = Kit::new();
    for (file, text) in &SAMPLES[..FIRST] {
        kit.write(format!("code/{file}"), version(text, "sum", 2, 9));
    }
    kit.run(&["patch", "apply", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/5.patch"), "code"]);
    for (file, text) in &SAMPLES[..FIRST] {
        assert_eq!(std::fs::read_to_string(kit.path("code").join(file)).unwrap(), version(text, "sum", 3, 7));
    }
}
