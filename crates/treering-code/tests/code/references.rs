//! `«1»` stands before a declared name, and `‹1›` before each name that must denote it. One after `‹0›` must have no target.

use std::collections::HashMap;

use treering_code::{FileId, Resolver, UseId, positions};
use treering_dag::Dag;

use crate::kit::Program;

#[track_caller]
fn assert_binds(files: &[(&str, &str)]) {
    let (mut declared, mut wanted, mut plain) = (HashMap::new(), Vec::new(), Vec::new());
    for (file, (path, marked)) in files.iter().enumerate() {
        let (mut text, mut characters) = (String::new(), marked.chars());
        while let Some(character) = characters.next() {
            match character {
                '«' => drop(declared.insert((file, text.len() as u32), characters.next().unwrap())),
                '‹' => wanted.push((file, text.len() as u32, characters.next().unwrap())),
                '»' | '›' => {}
                _ => text.push(character),
            }
        }
        plain.push((path.to_string(), text));
    }
    let dag = Dag::default();
    let program = Program::new(&dag, plain.into_iter());
    let resolver = Resolver::new(&program);
    let offset = |file: usize, span| {
        positions(program.roots[file].unwrap(), program.texts[file].as_bytes(), [span].into_iter())[0].offset
    };
    let mut wrong = Vec::new();
    for (file, at, mark) in wanted {
        let uses = (0..).map(UseId).zip(&resolver.summary(FileId(file as u32)).unwrap().uses);
        let targets = uses
            .filter(|(_, used)| offset(file, used.span) == at)
            .filter_map(|(id, _)| resolver.reference(FileId(file as u32), id)?.target);
        let places = targets.map(|def| (def.file.0 as usize, offset(def.file.0 as usize, resolver.symbol(def).span)));
        let found = places.map(|place| declared.get(&place).copied().unwrap_or('?')).next().unwrap_or('0');
        if found != mark {
            wrong.push(format!(
                "{}: {found} for {mark} at `{:.30}`",
                program.paths[file],
                &program.texts[file][at as usize..]
            ));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn java_picks_by_the_receivers_type_and_the_arguments() {
    assert_binds(&[
        (
            "p/Base.java",
            "package p; public class «1»Base<T> { protected T «2»held; public T «3»get() { return ‹2›held; } }",
        ),
        (
            "p/Item.java",
            "package p; public class «4»Item { void «5»save(int a) {} void «6»save(String a) {} void «7»save(Object... a) {} }",
        ),
        (
            "q/Cart.java",
            "package q; import p.*; import java.util.List;
             class Cart extends ‹1›Base<‹4›Item> {
               «8»Cart(int a) {} Cart() { ‹8›this(1); }
               void save(int a) {}
               void f(List<Item> all, Other other, int held) {
                 ‹3›get().‹5›save(1); this.‹2›held.‹6›save(\"a\" + 1); all.get(0).‹7›save(1, 2);
                 all.forEach(one -> one.‹5›save(‹0›held)); other.‹0›save(1); new ‹8›Cart(2);
                 for (var one : all) one.‹6›save(one.toString());
               }
             }",
        ),
    ]);
}

#[test]
fn go_follows_packages_embedding_and_results() {
    assert_binds(&[
        ("go.mod", "module example.org/shop\n"),
        (
            "store/a.go",
            "package store\ntype «1»Base struct{ «2»ID int }\nfunc (b *Base) «3»Save() {}\nfunc «4»Open() (*Item, error) { return nil, nil }\n",
        ),
        ("store/b.go", "package store\ntype Item struct{ ‹1›Base }\n"),
        (
            "main.go",
            "package main\nimport (\n\"os\"\n\"example.org/shop/store\"\n)\nfunc main() {\nitem, _ := store.‹4›Open()\nitem.‹3›Save()\nos.‹0›Open()\n\
             for _, b := range []store.Base{{‹2›ID: 1}} { _ = b.‹2›ID }\n}\n",
        ),
    ]);
}

#[test]
fn python_follows_reexports_annotations_and_attributes() {
    assert_binds(&[
        ("src/shop/__init__.py", "from ._cart import ‹1›Cart as Basket\n"),
        (
            "src/shop/_cart.py",
            "class «1»Cart:\n    def «2»__init__(self):\n        self.«3»items = []\n    def «4»add(self) -> 'Cart':\n        return self.‹3›items\n",
        ),
        (
            "tests/t.py",
            "import shop\nclass Big(shop.‹1›Basket):\n    def __init__(self):\n        super().‹2›__init__()\n        self.‹4›add().‹3›items\n\
             def f(seen: set, add):\n    seen.‹0›add(1)\n    ‹0›add()\n",
        ),
    ]);
}

#[test]
fn typescript_follows_exports_generics_and_unions() {
    assert_binds(&[
        (
            "src/a.ts",
            "export interface Node { «1»kind: string }\nexport default function «2»make(): Promise<Node[]> { return null }\n",
        ),
        ("src/index.ts", "export * from './a.js'\nexport { default as build } from './a'\n"),
        (
            "t.ts",
            "import { build, type Node } from './src'\nasync function f(n: Node | undefined, o: Other) {\n\
             (await ‹2›build()).map(one => one.‹1›kind); n?.‹1›kind; o.‹0›kind\nconst { ‹1›kind } = n }\n",
        ),
    ]);
}

#[test]
fn javascript_follows_require_and_prototypes() {
    assert_binds(&[
        (
            "lib/view.js",
            "function «1»View() { this.«2»root = 1 }\nView.prototype.«3»show = function () { return this.‹2›root }\nmodule.exports = View\n",
        ),
        ("lib/util.js", "exports.«4»flat = function () {}\n"),
        ("lib/app.js", "exports = module.exports = create\nfunction «6»create() {}\n"),
        ("index.js", "module.exports = require('./lib/app')\n"),
        (
            "t.js",
            "var View = require('./lib/view'), util = require('./lib/util'), app = require('.')\nnew ‹1›View().‹3›show(); util.‹4›flat(); ‹6›app()\n",
        ),
    ]);
}

#[test]
fn rust_follows_modules_impls_and_macros() {
    assert_binds(&[
        ("Cargo.toml", "[package]\nname = \"my-shop\"\n"),
        ("src/lib.rs", "mod cart;\npub use cart::‹1›Cart;\npub trait Total { fn «5»total(&self) -> u8 { 0 } }\n"),
        (
            "src/cart.rs",
            "pub struct «1»Cart { «2»size: u8 }\nimpl Cart { pub fn «3»new() -> Option<Self> { Some(Self { ‹2›size: 1 }) } pub fn «4»len(&self) {} }\n\
             impl crate::Total for Cart {}\n",
        ),
        (
            "tests/t.rs",
            "use my_shop::Cart;\nfn f(all: Vec<Cart>) -> Option<()> { let cart = Cart::‹3›new()?; assert_eq!(cart.‹4›len(), all.‹0›len());\n\
             for one in all.iter() { one.‹5›total(); } None }\n",
        ),
    ]);
}

#[test]
fn a_rust_macro_may_have_its_crates_name_and_an_impl_sees_globs() {
    assert_binds(&[
        ("Cargo.toml", "[package]\nname = \"shop\"\n"),
        (
            "src/lib.rs",
            "mod own;\npub struct «2»Error;\nuse self::S::*;\nenum S { «3»Done }\nimpl Error { fn f() { ‹3›Done; } }\n",
        ),
        ("src/own.rs", "#[macro_export]\nmacro_rules! «1»shop { () => {} }\n"),
        ("tests/t.rs", "use shop::{shop, Error};\nfn f(a: ‹2›Error) { ‹1›shop!(); }\n"),
    ]);
}

#[test]
fn a_default_export_passes_its_name_on() {
    assert_binds(&[
        (
            "a.ts",
            "const make = () => { const ky: any = 1; ‹0›ky.create = () => 2 }\nconst «1»ky = make()\nexport default ‹1›ky\n",
        ),
        ("b.ts", "import other from './a'\n‹1›other.get()\n"),
    ]);
}

#[test]
fn c_and_cpp_go_to_definitions() {
    assert_binds(&[
        ("a.h", "typedef struct { int «1»size; } «2»list;\nint count(list *all);\n#define «3»MOST 4\n"),
        ("a.c", "#include \"a.h\"\nstatic int own;\nint «4»count(‹2›list *all) { return all->‹1›size + ‹3›MOST; }\n"),
        ("b.c", "#include \"a.h\"\nstatic int «5»own;\nint f(list all) { return ‹4›count(&all) + ‹5›own; }\n"),
    ]);
    assert_binds(&[
        ("a.hpp", "namespace n { struct A { int «1»size; void put(int); void «3»put(A, A) {} }; }\n"),
        (
            "a.cpp",
            "#include \"a.hpp\"\nvoid n::A::«2»put(int a) { ‹1›size = a; }\nvoid f(n::A &a) { a.‹2›put(1); a.‹3›put(a, a); }\n",
        ),
    ]);
}

#[test]
fn of_two_declarations_the_one_that_a_plain_build_has_counts() {
    let c = "#ifdef _WIN32\n#define API __declspec\n#define unlink _unlink\n#elif defined(__GNUC__)\n#define «1»API\n#endif\nint f() { return ‹0›unlink(‹1›API); }\n";
    assert_binds(&[("a.c", c)]);
    let rust = "#[cfg(not(any(unix, loom)))]\nfn f() {}\n#[cfg(all(unix, feature = \"a\"))]\nfn «1»f() {}\n#[cfg(windows)]\nfn f() {}\nfn g() { ‹1›f() }\n";
    assert_binds(&[("lib.rs", rust)]);
}

#[test]
fn lua_follows_tables_that_modules_return() {
    assert_binds(&[
        (
            "lua/shop/cart.lua",
            "local M = {}\nfunction M.«1»new() end\nfunction M:«2»add() self:‹2›add() end\nreturn M\n",
        ),
        (
            "t.lua",
            "local cart = require('shop.cart')\nlocal function «3»f() end\ncart.‹1›new()\n‹3›f()\ntable.‹0›insert(a, 1)\n",
        ),
    ]);
}

#[test]
fn kotlin_has_extensions_companions_and_trailing_lambdas() {
    assert_binds(&[
        (
            "Cart.kt",
            "package p\nclass «1»Cart(val «2»price: Int) {\n  fun «3»each(f: (Cart) -> Unit) {}\n  companion object {\n    fun «4»of(): Cart = Cart(1)\n  }\n}\n\
             fun ‹1›Cart.«5»twice() = ‹2›price * 2\nfun String.«6»twice() = 1\n",
        ),
        ("Old.java", "package p; public class Old { public void «7»run() {} }"),
        (
            "Use.kt",
            "package q\nimport p.*\nfun f(old: Old, price: Int) {\n  ‹1›Cart.‹4›of().‹3›each { it.‹5›twice() }\n  \"a\".‹6›twice()\n  old.‹7›run()\n  log(‹0›price)\n\
             \x20 Cart.of().apply { ‹3›each {} }\n}\n",
        ),
    ]);
}

#[test]
fn csharp_joins_partial_classes_and_finds_extensions() {
    assert_binds(&[
        (
            "A.cs",
            "namespace P;\npublic partial class Cart { public int «1»Price { get; set; } void «2»Save(int a) {} }\n",
        ),
        (
            "B.cs",
            "namespace P { partial class Cart { void «3»Save(string a) { ‹2›Save(‹1›Price); ‹3›Save(\"a\"); } } }\n",
        ),
        (
            "C.cs",
            "namespace P;\npublic record «4»Line(Cart «5»Of);\npublic static class More { public static int «6»Twice(this Cart a) => 1; }\n",
        ),
        (
            "D.cs",
            "using P;\nnamespace Q;\nclass Use { void F(‹4›Line a) { a.‹5›Of.‹6›Twice(); var b = new Cart { ‹1›Price = 1 }; b?.‹6›Twice(); a?.‹5›Of?.‹1›Price.ToString(); } }\n",
        ),
    ]);
}

#[test]
fn ruby_joins_reopened_classes_and_mixins() {
    assert_binds(&[
        (
            "a.rb",
            "module Shop\n  module Taxed\n    def «1»tax; end\n  end\n  class Cart\n    include Taxed\n    def self.«2»open; end\n    def «3»sum; end\n  end\nend\n",
        ),
        (
            "b.rb",
            "module Shop\n  class Cart\n    def «4»total(count)\n      ‹3›sum + ‹1›tax + ‹0›count\n    end\n  end\nend\n",
        ),
        ("c.rb", "Shop::Cart.‹2›open\nShop::Cart.new.‹4›total(1)\nFile.‹0›open('a')\n"),
    ]);
}

#[test]
fn php_follows_namespaces_and_traits() {
    assert_binds(&[
        (
            "a.php",
            "<?php\nnamespace Shop;\ntrait Taxed { function «1»tax() {} }\nclass «2»Cart { use Taxed; private $«3»sum; const «4»MOST = 1;\n  static function «5»open(): self {}\n  function f($sum) { $this->‹1›tax(); return $this->‹3›sum + self::‹4›MOST; } }\n",
        ),
        ("b.php", "<?php\nnamespace Other;\nclass «6»Cart {}\n"),
        ("d.php", "<?php\nnamespace App\\Util;\nclass «7»Money {}\n"),
        ("e.php", "<?php\nnamespace App\\Shop;\nuse App\\Util\\Money;\nfunction h(‹7›Money $a) {}\n"),
        (
            "c.php",
            "<?php\nnamespace Other;\nuse Shop\\Cart as Basket;\nfunction g(‹6›Cart $a) { Basket::‹5›open()->‹1›tax(); new \\Shop\\‹2›Cart(); }\n",
        ),
    ]);
}

#[test]
fn circles_and_deep_code_end() {
    assert_binds(&[("A.java", "class A extends B { void f() { ‹0›g(); } } class B extends A {}")]);
    assert_binds(&[("a.py", "from b import x\n‹0›x()\n"), ("b.py", "from a import x\n")]);
    assert_binds(&[("a.ts", "type A = B; type B = A; const a = b, b = a; function f(c: A) { c.‹0›d; a.‹0›d }")]);
    let chain = format!("class A {{ A «1»f() {{ return this{}.‹1›f(); }} }}", ".f()".repeat(1500));
    assert_binds(&[("A.java", &chain)]);
}
