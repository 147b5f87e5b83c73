//! Java.

use treering_dag::{Role, Spacing};

use crate::language::Language;
use crate::literals;
use crate::pattern_facts::PatternFacts;
use crate::piece_facts::{PieceFacts, list};
use crate::repair::{Repair, blank, name};

#[rustfmt::skip]
pub(super) static JAVA: Language = Language {
    extensions: &["java"],
    version: "0.23.5+3",
    earlier: &[&super::first::java::JAVA],
    aliases: &["jshell"],
    overloads: true,
    comments: &["line_comment", "block_comment"],
    atoms: &[
        ("string_literal", Spacing::LineEnds),
        ("integral_type", Spacing::Exact),
        ("floating_point_type", Spacing::Exact),
        ("asterisk", Spacing::Exact),
        ("requires_modifier", Spacing::Exact),
        ("dimensions", Spacing::Free),
    ],
    silent: &[
        "(", ")", "{", "}", "[", "]", "<", ">", ",", ";", ".", ":", "::", "?", "@", "=", "->", "...", "&", "|",
        "@interface", "assert", "break", "case", "catch", "class", "continue", "default", "do", "else", "enum",
        "extends", "finally", "for", "if", "implements", "import", "instanceof", "interface", "new", "package",
        "permits", "record", "return", "switch", "synchronized", "throw", "throws", "try", "when", "while", "yield",
    ],
    kept: &[
        ("assignment_expression", "*"),
        ("binary_expression", "*"),
        ("modifiers", "*"),
        ("if_statement", ";"),
        ("while_statement", ";"),
        ("method_reference", "new"),
        ("wildcard", "extends"),
    ],
    wrapped: &[("for_statement", "init", "for_init"), ("for_statement", "update", "for_update")],
    roles: &[
        (Role::Type, &[
            "class_declaration", "interface_declaration", "enum_declaration", "record_declaration",
            "annotation_type_declaration",
        ]),
        (Role::Method, &["method_declaration", "annotation_type_element_declaration"]),
        (Role::Constructor, &["constructor_declaration", "compact_constructor_declaration"]),
        (Role::Field, &["field_declaration", "constant_declaration", "enum_constant"]),
        (Role::Initializer, &["static_initializer"]),
        (Role::Members, &[
            "program", "class_body", "interface_body", "enum_body", "enum_body_declarations", "annotation_type_body",
        ]),
        (Role::Package, &["package_declaration"]),
        (Role::Import, &["import_declaration"]),
        (Role::Statement, &[
            "expression_statement", "local_variable_declaration", "if_statement", "try_statement",
            "try_with_resources_statement", "switch_expression", "switch_label", "synchronized_statement",
            "labeled_statement", "assert_statement", "explicit_constructor_invocation",
        ]),
        (Role::Jump, &["return_statement", "throw_statement", "break_statement", "continue_statement", "yield_statement"]),
        (Role::Loop, &["for_statement", "enhanced_for_statement", "while_statement", "do_statement"]),
        (Role::Block, &["block", "constructor_body"]),
        (Role::Clause, &["catch_clause", "finally_clause", "switch_block", "switch_block_statement_group", "switch_rule"]),
        (Role::Name, &["identifier"]),
        (Role::TypeName, &["type_identifier"]),
        (Role::Declarator, &["variable_declarator"]),
        (Role::Parameters, &["formal_parameters"]),
        (Role::Arguments, &["argument_list"]),
        (Role::Modifiers, &["modifiers"]),
        (Role::Annotation, &["annotation", "marker_annotation"]),
    ],
    repairs: &[
        // String @N ... x
        blank(r"((?:@[\w.]+(?:\([^()]*\))?\s*)+)\.\.\."),
        // catch (A | @N B e)
        blank(r"\|\s*((?:@[\w.]+(?:\([^()]*\))?\s*)+)"),
        // case final String s, case A(final int x)
        blank(r"\bcase\s+(?:[\w.]+\()?((?:final\s+|@[\w.]+\s+)+)"),
        // o instanceof A.B(int x)
        blank(r"\b(?:instanceof|case)\s+((?:\w+\.)+)\w+\s*\("),
        // import module java.base;
        blank(r"\bimport\s+(module)\s+\w"),
        // case A _, B _ ->
        blank(r"\bcase\s+[^,:]*\b_\b\)*(\s*,[^:]*?)(?:->|:|\bwhen\b)"),
        // A statement before `super(...)`.
        name(r"[;}]\s*(super|this)\s*\("),
        // `enum` and `assert` as names, before Java 5.
        name(r"[\w>\]]\s+(enum)\s*[=;,)]|\b(enum)\s*[.=;)]|\.(enum)\b"),
        // 1__0
        Repair { pattern: r"\b[0-9][\w.]*?(__[0-9_]*)", filler: b'0' },
    ],
    pieces: Some(&PieceFacts {
        continuations: &["else", "catch", "finally", "instanceof"],
        trusts_grammar: true,
        declaring: [&[], &["class", "interface", "enum", "record"]],
        ..PieceFacts::new(literals::JAVA, &[
            list(&["program"], "", "", ";}"),
            list(&["block"], "{", "}", ";}"),
            list(&["class_body"], "class A{", "}", ";}"),
            list(&["interface_body"], "interface A{", "}", ";}"),
            list(&["annotation_type_body"], "@interface A{", "}", ";}"),
            list(&["constructor_body"], "class A{A(){", "}}", ";}"),
            list(&["switch_block"], "switch(a){", "}", ";}"),
        ])
    }),
    patterns: PatternFacts {
        usual: &[["", ""], ["", ";"]],
        others: &[
            ["try{}", ""], ["class A{", "}"], ["class A{", ";}"], ["class A{A(){", ";}}"], ["", " a;"], ["", " class A{}"],
            ["switch(a){", "}"], ["void a(", "){}"], ["void a", "{}"], ["int ", ";"],
            ["int[] a=", ";"], ["class A ", "{}"], ["void a()", "{}"], ["enum A{", "}"], ["interface A{", "}"],
            ["@A(", ")class A{}"], ["try(", "){}"], ["class A<", ">{}"], ["A<", "> a;"], ["try{}catch(", "){}"],
            ["a", ";"], ["@interface A{", "}"],
        ],
        stand_ins: &[["", ";"], ["int ", ""], ["int ", ";"], ["{", ";}"], ["case ", ":"], ["@", ""], ["{int ", ";}"], ["extends ", ""]],
        keywords: &["new", "return", "throw"],
        ..PatternFacts::PLAIN
    },
    rules: super::rules::java::RULES,
    ..Language::new("java", || tree_sitter_java::LANGUAGE.into())
};
