//! Kotlin. A lambda after a call is its last argument, and a companion's members are those of its class.

use treering_dag::{Note, Role, Spacing};

use crate::groups::{between, enclosed, from};
use crate::language::Language;
use crate::literals::{Literal, Literals, Quoting, first_word, is_word, nesting, quoted};
use crate::pattern_facts::PatternFacts;
use crate::piece_facts::{PieceFacts, list};
use crate::repair::{Repair, blank, name, overwrite};
use crate::tokens::{closer, tokens};
use crate::variant::{Form, Site, inlined, variant};

const LITERALS: Literals = (b"/\"'`", literal);

fn literal(text: &[u8], at: usize) -> Option<Literal> {
    let plain = Quoting::double(b"${", false);
    match text[at..] {
        [b'/', ..] => nesting(text, at),
        [b'"', b'"', b'"', ..] => {
            let hole: &[u8] = if text[..at].ends_with(b"$$") { b"" } else { plain.hole };
            match (Quoting { closer: b"\"\"\"", hole, has_escapes: false, spans_lines: true, ..plain })
                .read(text, at + 3)?
            {
                Literal::Text(end) => {
                    Some(Literal::Text(end + text[end..].iter().take_while(|&&byte| byte == b'"').count()))
                }
                other => Some(other),
            }
        }
        [b'"', ..] => plain.read(text, at + 1),
        _ => quoted(text, at),
    }
}

/// Whether a line has annotations, and no declaration after them.
fn decorates(line: &[u8]) -> bool {
    let mut depth = 0;
    let mut starts = line.windows(2).filter(|pair| {
        depth += i32::from(b"([".contains(&pair[0])) - i32::from(b")]".contains(&pair[0]));
        depth == 0 && pair[0] == b' '
    });
    line.starts_with(b"@") && !starts.any(|pair| is_word(pair[1]))
}

/// Whether a line is the constructor of the class whose head stands above it.
fn is_constructor_of(head: &[u8], line: &[u8]) -> bool {
    let has = |text: &[u8], word: &[u8]| text.split(|&byte| byte == b' ').take(6).any(|own| first_word(own) == word);
    (line.starts_with(b"@") || has(line, b"constructor"))
        && has(head, b"class")
        && !head.contains(&b'(')
        && !head.contains(&b'{')
}

/// Takes from a piece what the grammar misreads: its comments, a line end before a class's constructor, and `by a` before a class's
/// body, which would be a lambda of `a`.
fn prepare(text: &mut [u8]) {
    if !["/", "constructor", " by "].iter().any(|sign| memchr::memmem::find(text, sign.as_bytes()).is_some()) {
        return;
    }
    let (all, mut end) = (Vec::from_iter(tokens(text, LITERALS)), 0);
    for token in &all {
        overwrite(text, end..token.start, b' ');
        end = token.end;
    }
    let (mut at, mut head, mut delegate) = (0, None, None);
    while let Some(token) = all.get(at) {
        match (&text[token.clone()], head) {
            (b"class" | b"object", _) if !text[..token.start].ends_with(b"::") => {
                (head, delegate) = (Some(token.start), None)
            }
            (b"constructor", Some(start)) => {
                text[start..token.start].iter_mut().filter(|byte| **byte == b'\n').for_each(|byte| *byte = b' ')
            }
            (b"by", Some(_)) => delegate = Some(token.start),
            (b"(" | b"<", Some(_)) => at = closer(text, &all, at).unwrap_or(at),
            (b",", _) => delegate = None,
            (b"{" | b")" | b"=" | b"fun" | b"val" | b"var", _) => {
                let start = delegate.take().filter(|_| text[token.start] == b'{');
                overwrite(text, start.unwrap_or(token.start)..token.start, b' ');
                head = None;
            }
            _ => {}
        }
        at += 1;
    }
}

/// Whether an expression is an item of a list, a branch of an `if` that is one, or a branch of a `when`.
fn is_statement(site: &Site<'_>) -> bool {
    if site.within != "control_structure_body" {
        return matches!(site.within, "statements" | "source_file")
            && !matches!(site.node.kind(), "label" | "file_annotation");
    }
    let is_choice = |kind: &str| matches!(kind, "if_expression" | "control_structure_body");
    let mut outer = std::iter::successors(site.above.parent(), crate::tree::Node::parent).take(32);
    outer.find(|node| !is_choice(node.kind())).is_none_or(|node| {
        matches!(node.kind(), "statements" | "source_file" | "when_entry") || node.kind().ends_with("_statement")
    })
}

fn starts_with(site: &Site<'_>, word: &str) -> bool {
    site.node.child(0).is_some_and(|first| first.kind().starts_with(word))
}

fn is_in_target(site: &Site<'_>) -> bool {
    site.within == "directly_assignable_expression"
}

fn is_single(site: &Site<'_>) -> bool {
    site.node.child_count() == 1
}

const BLOCKS: &[&str] = &[
    "block",
    "function_body",
    "control_structure_body",
    "try_expression",
    "catch_block",
    "finally_block",
    "anonymous_initializer",
    "secondary_constructor",
];
const TYPES: &[&str] =
    &["class_declaration", "interface_declaration", "enum_declaration", "object_declaration", "type_alias"];

#[rustfmt::skip]
pub(super) static KOTLIN: Language = Language {
    extensions: &["kt", "kts"],
    version: "0.4.1+1",
    aliases: &["kotlinc", "kscript"],
    overloads: true,
    extends: Some("java"),
    falls_back: true,
    comments: &["line_comment", "multiline_comment", "shebang_line"],
    atoms: &[
        ("simple_identifier", Spacing::Exact), ("interpolated_identifier", Spacing::Exact), ("type_identifier", Spacing::Exact),
        ("character_literal", Spacing::Exact), ("long_literal", Spacing::Exact), ("unsigned_literal", Spacing::Exact),
        ("boolean_literal", Spacing::Exact), ("this_expression", Spacing::Free), ("super_expression", Spacing::Free), ("label", Spacing::Free),
        ("use_site_target", Spacing::Free), ("binding_pattern_kind", Spacing::Exact), ("class_modifier", Spacing::Exact),
        ("function_modifier", Spacing::Exact), ("inheritance_modifier", Spacing::Exact), ("member_modifier", Spacing::Exact),
        ("parameter_modifier", Spacing::Exact), ("platform_modifier", Spacing::Exact), ("property_modifier", Spacing::Exact),
        ("reification_modifier", Spacing::Exact), ("variance_modifier", Spacing::Exact), ("visibility_modifier", Spacing::Exact),
    ],
    layout: &["quest", "interpolation_identifier_start", "interpolation_expression_start", "interpolation_expression_end"],
    inlined: &[
        "statements", "import_list", "function_body", "control_structure_body", "call_suffix", "navigation_suffix", "indexing_suffix",
        "annotated_lambda", "type_projection", "interpolated_expression", "import_alias", "when_condition", "directly_assignable_expression",
    ],
    silent: &[
        "(", ")", "{", "}", "[", "]", "<", ">", ",", ";", ".", ":", "::", "=", "->", "@", "as", "break", "break@", "by", "catch", "class",
        "companion", "constructor", "continue", "continue@", "do", "else", "enum", "file", "finally", "for", "fun", "get", "if", "import", "in",
        "init", "interface", "is", "object", "package", "return", "return@", "set", "throw", "try", "typealias", "when", "where", "while",
    ],
    hidden: &[";", "\"", ".", "constructor"],
    hidden_comments: Some(["line_comment", "multiline_comment"]),
    kept: &[
        ("comparison_expression", "*"), ("assignment", "*"), ("check_expression", "*"), ("as_expression", "*"), ("range_test", "*"),
        ("type_test", "*"), ("navigation_suffix", "::"), ("navigation_suffix", "class"), ("callable_reference", "class"),
        ("class_declaration", "fun"), ("when_entry", "else"),
    ],
    groups: &[
        enclosed(BLOCKS, &["'{'"], &["'}'"], "block"),
        enclosed(&["when_expression"], &["'{'"], &["'}'"], "when_body"),
        enclosed(&["primary_constructor"], &["'('"], &["')'"], "function_value_parameters"),
        enclosed(&["setter"], &["'('"], &["')'"], "function_value_parameters"),
        between(&["lambda_literal"], &["'{'"], &["'}'"], "statements"),
        between(&["function_value_parameters"], &["'('", "','"], &["','", "')'"], "parameter"),
        from(&["call_suffix"], &["value_arguments", "annotated_lambda"], &[], "value_arguments"),
        from(&["property_declaration"], &["variable_declaration", "multi_variable_declaration"], &["getter", "setter"], "variable_declarator"),
    ],
    statement: Some(("expression_statement", is_statement)),
    trailing: &["getter", "setter"],
    renamed: &[
        ("identifier", "qualified_identifier"), ("simple_identifier", "identifier"), ("interpolated_identifier", "identifier"),
        ("additive_expression", "binary_expression"), ("multiplicative_expression", "binary_expression"),
        ("comparison_expression", "binary_expression"), ("equality_expression", "binary_expression"),
        ("conjunction_expression", "binary_expression"), ("disjunction_expression", "binary_expression"),
        ("range_expression", "binary_expression"), ("elvis_expression", "binary_expression"),
        ("parameter_modifiers", "modifiers"), ("parameter_with_optional_type", "parameter"),
    ],
    roles: &[
        (Role::Type, TYPES),
        (Role::Method, &["function_declaration"]),
        (Role::Constructor, &["primary_constructor", "secondary_constructor"]),
        (Role::Field, &["enum_entry"]),
        (Role::Initializer, &["anonymous_initializer"]),
        (Role::Members, &["source_file", "class_body", "enum_class_body", "companion_object"]),
        (Role::Package, &["package_header"]),
        (Role::Import, &["import_header"]),
        (Role::Statement, &[
            "expression_statement", "property_declaration", "if_expression", "when_expression", "try_expression", "constructor_delegation_call",
        ]),
        (Role::Jump, &["return_expression", "throw_expression", "break_expression", "continue_expression", "result"]),
        (Role::Loop, &["for_statement", "while_statement", "do_while_statement"]),
        (Role::Block, &["block", "statements", "expression_body"]),
        (Role::Clause, &["catch_block", "finally_block", "when_body", "when_entry"]),
        (Role::Name, &["identifier"]),
        (Role::TypeName, &["type_identifier", "user_type", "nullable_type", "not_nullable_type", "function_type", "parenthesized_type"]),
        (Role::Declarator, &["variable_declarator", "parameter", "class_parameter"]),
        (Role::Parameters, &["function_value_parameters", "lambda_parameters", "receiver_type"]),
        (Role::Function, &["lambda_literal", "anonymous_function", "getter", "setter"]),
        (Role::Arguments, &["value_arguments"]),
        (Role::Modifiers, &["modifiers", "binding_pattern_kind", "type_modifiers"]),
        (Role::Annotation, &["annotation"]),
    ],
    variants: &[
        variant(&["class_declaration"], Role::Type, |site| site.has("interface")).called("interface_declaration"),
        variant(&["class_declaration"], Role::Type, |site| site.has("enum")).called("enum_declaration"),
        variant(&["type_identifier"], Role::Name, |site| site.parent == Role::Type || matches!(site.within, "companion_object" | "import_alias")).called("identifier"),
        variant(&["property_declaration"], Role::Field, |site| site.is_member()),
        variant(&["class_parameter"], Role::Field, |site| site.has("binding_pattern_kind")).noted(Note::Anywhere),
        variant(&["function_body"], Role::Jump, |site| starts_with(site, "=")).called("result").shaped(Form::Tree).inside("expression_body", Role::Block),
        variant(&["jump_expression"], Role::Jump, |site| starts_with(site, "return")).called("return_expression"),
        variant(&["jump_expression"], Role::Jump, |site| starts_with(site, "throw")).called("throw_expression"),
        variant(&["jump_expression"], Role::Jump, |site| starts_with(site, "break")).called("break_expression"),
        variant(&["jump_expression"], Role::Jump, |_| true).called("continue_expression"),
        variant(&["'this'"], Role::Other, |_| true).called("this_expression"),
        variant(&["'super'"], Role::Other, |_| true).called("super_expression"),
        variant(&["string_literal"], Role::Other, |site| !site.has("interpolated_identifier") && !site.has("interpolated_expression")).leaf(Spacing::LineEnds),
        variant(&["string_literal"], Role::Other, |site| site.text_at(&[]).starts_with("\"\"\"")).called("multiline_string_literal"),
        inlined(&["value_argument", "user_type"], is_single),
        variant(&["indexing_suffix"], Role::Other, is_in_target).called("indexing_expression").shaped(Form::Suffix),
        variant(&["navigation_suffix"], Role::Other, is_in_target).called("navigation_expression").shaped(Form::Suffix),
        variant(&["call_suffix"], Role::Other, is_in_target).called("call_expression").shaped(Form::Suffix),
        variant(&["modifiers", "parameter_modifiers"], Role::Modifiers, |site| site.text_at(&[]).contains("vararg")).called("vararg_modifiers"),
        inlined(&["variable_declaration"], |site| is_single(site) || site.within == "property_declaration"),
        inlined(&["parameter"], |site| site.within == "function_value_parameters"),
        inlined(&["when_subject"], |site| !site.has("val")),
        inlined(&["value_arguments"], |site| site.within == "call_suffix"),
        inlined(&["constructor_invocation"], |site| site.within != "delegation_specifier"),
        variant(&["value_arguments"], Role::Other, |site| site.within == "constructor_invocation" && site.parent == Role::Annotation).called("annotation_arguments"),
        variant(&["receiver_type"], Role::Other, |site| site.within == "function_type"),
    ],
    repairs: &[
        // Context parameters and receivers.
        blank(r"(?m)^\s*(context\([^()\n]*\))"),
        // $$"text"
        blank(r#"[^\w$"](\$\$+)""#),
        // A type on a destructured parameter of a lambda.
        blank(r"\)(\s*:[^(){}\n]*)->"),
        // A member that ends on the line of the `}` after it.
        Repair { pattern: r"[^\s{;]([ \t])\}", filler: b';' },
        name(r"\b(suspend|catch)\s*[<{]"),
        // A `;` with no member before it, and `String?::plus`.
        blank(r"\A(;)|(\?)::"),
        // A loop with no body.
        name(r"\b(?:while|for)\s*\(.*\)\s*(;)"),
        Repair { pattern: r"( )@file:", filler: b'\n' },
    ],
    pieces: Some(&PieceFacts {
        continuations: &["else", "catch", "finally", "as", "by", "where", "get", "set"],
        dangling: &["public", "internal", "protected", "private", "override", "open", "abstract", "actual", "expect", "inline", "else", "in", "is", "as", "by", "to"],
        goes_on: is_constructor_of,
        decorates,
        signs: [b"@(\"`", b"?>*!"],
        is_rough: true,
        always: Some(prepare),
        declaring: [&["fun"], &["class", "interface", "object"]],
        has_bare_heads: |_| false,
        ..PieceFacts::new(LITERALS, &[
            list(&["source_file"], "", "", ";\n"),
            list(BLOCKS, "fun a(){", "}", ";\n"),
            list(&["class_body"], "class A{", "}", ";\n"),
            list(&["lambda_literal"], "a{", "}", ";\n").headed("->"),
            list(&["when_expression"], "when(a){", "}", ";\n"),
        ])
    }),
    patterns: PatternFacts {
        usual: &[["fun a(){\n", "\n}"], ["", "\n"], ["val a=", "\n"], ["val a:", "\n"], ["class A:", "\n"], ["class A{constructor():", "\n}"], ["class A{\n", "\n}"]],
        others: &[
            ["fun a(", "){}"], ["fun a", "{}"], ["a(", ")"], ["when(a){\n", "\n}"], ["try{}", "\n"],
            ["", "\nfun a(){}"], ["class A(", ")"], ["class A", "\n"], ["class A<", ">"], ["enum class A{", "}"], ["val a:A\n", "\n"],
            ["val ", "\n"], ["val a ", "\n"], ["a{", "}"], ["a.", "\n"], ["a", "\n"], ["fun a()", "\n"],
        ],
        stand_ins: &[["", "\n"], ["val ", "\n"], ["", ":A"], ["", "->a\n"], ["{", "}"], ["{val ", "\n}"]],
        keywords: &["class", "interface", "object", "fun", "val", "var", "when", "try"],
        ..PatternFacts::PLAIN
    },
    rules: super::rules::kotlin::RULES,
    ..Language::new("kotlin", || tree_sitter_kotlin_sg::LANGUAGE.into())
};
