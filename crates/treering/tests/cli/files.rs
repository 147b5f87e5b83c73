//! Files as people save them, and as generators write them.

use encoding_rs::{GBK, SHIFT_JIS, WINDOWS_1252};

use crate::kit::{Kit, brief};

fn source(word: &str, name: &str) -> String {
    format!("// {word}\nclass A {{\n    /* one\n       two */\n    String s = \"{word}\" + {name}; // end\n}}\n")
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_edit_and_spans_that_slice_the_bytes() {
    type Save = fn(&str) -> Vec<u8>;
    let ways: [(&str, &str, Save); 12] = [
        ("é🎄", "", |text| text.into()),
        ("é🎄", "", |text| format!("\u{FEFF}{text}").into()),
        ("é🎄", "", |text| utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes)),
        ("é🎄", "", |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes)),
        ("é🎄", "", |text| utf16(text, u16::to_le_bytes)),
        ("é🎄", "", |text| text.replace('\n', "\r\n").into()),
        ("é🎄", "", |text| text.replace('\n', "\r").into()),
        ("é🎄", "", |text| text.replacen('\n', "\r", 1).replacen('\n', "\r\n", 2).into()),
        ("é🎄", "", |text| format!("{text}\x1A").into()),
        ("é€", "", |text| WINDOWS_1252.encode(text).0.into()),
        // The second byte of 表 is a backslash.
        ("日本表", "shift_jis", |text| SHIFT_JIS.encode(text).0.into()),
        ("中文", "gbk", |text| GBK.encode(text).0.into()),
    ];
    for (way, (word, encoding, save)) in ways.into_iter().enumerate() {
        let kit = Kit::new();
        for bytes in [source(word, "a").into_bytes(), save(&source(word, "a")), save(&source(word, "bcd"))] {
            kit.write("repo/A.JAVA", bytes);
            kit.commit("save", &[]);
        }
        kit.mine(&["--encoding", encoding][..if encoding.is_empty() { 0 } else { 2 }]);
        assert_eq!(brief(&kit.json(&["show", "HEAD~"])), "", "way {way}");
        let report = kit.json(&["show"]);
        assert_eq!(brief(&report), "update identifier a -> bcd", "way {way}");
        let sql =
            "SELECT new_start, new_end, new_line, source(new_blob, new_start, new_end) FROM edits WHERE op = 'update'";
        let span = &report["edits"][0]["new"];
        assert_eq!(kit.rows(sql), format!("{}|{}|5|bcd", span["start"], span["end"]), "way {way}");
        assert_eq!(span["column"], 21 + word.chars().count(), "way {way}");
        let bytes = save(&source(word, "bcd"));
        let slice = &bytes[span["start"].as_u64().unwrap() as usize..span["end"].as_u64().unwrap() as usize];
        assert_eq!(slice.iter().copied().filter(|&byte| byte != 0).collect::<Vec<_>>(), b"bcd", "way {way}");
        assert_eq!(kit.rows("SELECT count(*) > 0 FROM problems"), if word == "é€" { "1" } else { "0" }, "way {way}");
    }
}

#[test]
fn an_edit_in_or_near_what_the_grammar_rejects_stays_small() {
    let kit = Kit::new();
    for member in [
        "void g(String @N ... x) { use(x, 5); }",
        "void g() { try { run(4); } catch (A | @N B e) { use(e, 5); } }",
        "int g(Object o) { return switch (o) { case final String s -> use(s, 5); case Integer i -> 6; default -> 7; }; }",
        "void g(Object o) { if (o instanceof A.B(int x)) { use(x, 5); } use(6); }",
        "void g() { int x = 1__0; use(x, 5); }",
        "void g() {\n<<<<<<< HEAD\nuse(a, 5);\n=======\nuse(b, 6);\n>>>>>>> B\nuse(7); }",
        "\n<<<<<<< HEAD\nvoid g(int a) {\n||||||| A\nvoid g() {\n=======\nvoid g(long b) { use(6);\n>>>>>>> B\nuse(7); }",
    ] {
        let old = format!("class K {{\nint f() {{ return 1; }}\n{member}\nint h() {{ return 2; }}\n}}\n");
        let is_word = |at: usize| old.as_bytes()[at].is_ascii_alphanumeric() || old.as_bytes()[at] == b'_';
        // Lengthen each number and each one-letter name in turn.
        for end in (2..old.len())
            .filter(|&at| is_word(at - 1) && !is_word(at) && (!is_word(at - 2) || old.as_bytes()[at - 1] == b'0'))
        {
            let edits = kit.edits(&old, format!("{}3{}", &old[..end], &old[end..]), &[]);
            assert!(
                edits.starts_with("update") && edits.len() < 50 && !edits.contains('\n'),
                "{}: {edits}",
                &old[..end]
            );
        }
        kit.edits(&old, old.replace("return 2", "return 3"), &[]);
        let report = kit.json(&["diff", "old.java", "new.java"]);
        assert_eq!(report["edits"][0]["declaration"], "K.h", "{member}");
        let reason = report["problems"][0]["reason"].as_str().unwrap_or_default();
        assert_eq!(reason.starts_with("syntax error: first at line"), member.contains("<<<"), "{member}");
    }
}

#[test]
fn what_is_not_source_or_is_past_a_limit_is_recorded_and_the_rest_goes_on() {
    let kit = Kit::new();
    kit.write("repo/Binary.java", (0..=255).collect::<Vec<u8>>());
    let pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n";
    let deep = format!("int x = {}1{};", "(".repeat(99), ")".repeat(99));
    let large = format!("// {}", "x".repeat(3000));
    kit.commit(
        "one",
        &[
            ("Lfs.java", pointer),
            ("Deep.java", &deep),
            ("Large.java", &large),
            ("Zero.java", "class Zero { String s = \"\0\"; /* a zero in a literal is no binary file */ }"),
        ],
    );
    kit.commit("two", &[("Large.java", "class Small {}")]);
    let summary = kit.mine(&["--max-depth", "50", "--max-file-size", "2K"]);
    assert!(summary.contains("5 rows in `problems`: binary 1, lfs pointer 1, too deep 1, too large 2"), "{summary}");
    assert_eq!(
        kit.rows("SELECT reason FROM problems WHERE path = 'Deep.java'"),
        "too deep: 102 levels, over --max-depth 50"
    );
    assert_eq!(kit.rows("SELECT count(*) FROM file_changes WHERE language = 'java'"), "6");
    assert_eq!(kit.rows("SELECT op, new_path FROM edits"), "insert|Zero.java");

    let calls = |argument: &str| format!("class A {{ void f() {{ {} }} }}", format!("g({argument}, b);").repeat(200));
    kit.commit("three", &[("A.java", &calls("a"))]);
    kit.commit("four", &[("A.java", &calls("c"))]);
    assert!(kit.mine(&["--fresh", "--max-work", "0"]).contains("match budget 1"));
    assert!(kit.mine(&["--fresh", "--max-parse-work", "0"]).contains("parse budget"));
}

#[test]
fn generated_code_gets_small_diffs() {
    let kit = Kit::new();
    let class = |head: &str, part: &dyn Fn(usize) -> String, count, tail: &str| {
        format!("class G {{\n{head}{}{tail}\n}}\n", (0..count).map(part).collect::<String>())
    };
    let strings = class("String s = ", &|i| format!("\"s{i}\" +\n"), 20_000, "\"end\";");
    let changed = strings.replace("\"s7\"", "\"t7\"").replace("\"end\"", "\"end\" + more");
    let edits = kit.edits(&strings, changed, &[]);
    assert_eq!(
        edits,
        "insert binary_expression\nmove binary_expression\nupdate string_literal \"s7\" -> \"t7\"\ninsert operator +\ninsert identifier more"
    );

    let literals = class("int[] a = {", &|i| format!("{},\n", i % 977), 100_000, "};");
    assert_eq!(
        kit.edits(&literals, literals.replacen("\n500,", "\n5000,", 1), &[]),
        "update decimal_integer_literal 500 -> 5000"
    );

    let statements = |count| class("void f() {", &|_| "x++;\n".into(), count, "}");
    let branches = class("void f() {", &|i| format!("if (a == {i}) {{ x({i}); }} else\n"), 3000, "{} }");
    for matcher in ["auto", "gumtree-simple"] {
        assert_eq!(
            kit.edits(statements(5000), statements(5001), &["--matcher", matcher]),
            "insert expression_statement"
        );
    }
    assert_eq!(
        kit.edits(&branches, branches.replace("x(2000)", "x(1)"), &[]),
        "update decimal_integer_literal 2000 -> 1"
    );
}

#[test]
fn a_stray_byte_in_utf_8_changes_only_its_own_token() {
    let kit = Kit::new();
    let text = "class A { String s = \"é, ü and 🎄\"; } // the end of the class ";
    let edits = kit.edits(text, [text.as_bytes(), b"\xE9"].concat(), &[]);
    assert!(edits.starts_with("update line_comment") && edits.lines().count() == 1, "{edits}");
}
