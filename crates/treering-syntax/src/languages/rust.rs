//! Rust.

use treering_dag::{Note, Role, Spacing};

use crate::language::Language;
use crate::literals;
use crate::pattern_facts::PatternFacts;
use crate::piece_facts::{Macros, PieceFacts, list};
use crate::repair::{blank, name};
use crate::tokens::tokens;
use crate::variant::{Form, Held, Site, down, variant};

/// Whether a macro's first argument is a bare name, which then mostly names what the macro declares.
fn names_an_item(site: &Site<'_>, call: Option<crate::tree::Node<'_>>) -> bool {
    let Some(call) = call.filter(|call| call.kind() == "macro_invocation") else { return false };
    let Some(Held { role, text }) = site.held else {
        let kind = |at| down(call, &["$"]).and_then(|arguments| arguments.child(at)).map(|token| token.kind());
        return kind(1) == Some("identifier") && matches!(kind(2), Some("," | ":" | ";" | ")" | "=>"));
    };
    let mut words = tokens(text, literals::RUST).map(|token| &text[token]);
    let is_name =
        words.next().is_some_and(|word| literals::is_word(word[0]) && !word[0].is_ascii_digit() && !is_built_in(word));
    let ends_name = match words.next() {
        None => site.text_of(down(call, &["$"])).starts_with('('),
        Some(b"=") => words.next() == Some(b">"),
        Some(sign) => matches!(sign, b"," | b":" | b";"),
    };
    is_name && ends_name && matches!(role, None | Some(Role::Arguments))
}

/// Whether a word is a built-in type or value.
fn is_built_in(word: &[u8]) -> bool {
    let is_number = matches!(word, [b'u' | b'i' | b'f', bits @ ..] if literals::is_among(bits, &["8", "16", "32", "64", "128", "size"]));
    is_number || literals::is_among(word, &["bool", "char", "str", "true", "false", "self"])
}

/// Whether it is the type that an `impl` is for, or that type without its arguments.
fn is_implemented(site: &Site<'_>) -> bool {
    let is_own = || site.above.parent().is_some_and(|outer| outer.kind() == "impl_item");
    site.is("type")
        && (site.within == "impl_item" || (site.within == "generic_type" && site.parent == Role::TypeName && is_own()))
}

pub(super) static RUST: Language = Language { earlier: &[&super::first::rust::RUST, &SECOND], ..TABLE };

/// It took all that a macro is given for tokens.
static SECOND: Language = Language {
    version: "0.24.2+2",
    pieces: Some(&PieceFacts { has_bare_heads: |_| true, attributes: &[], macros: None, ..PIECES }),
    ..TABLE
};

#[rustfmt::skip]
const PIECES: PieceFacts = PieceFacts {
    continuations: &["else", "as", "where"],
    declaring: [&["fn"], &["struct", "enum", "union", "trait", "impl", "mod"]],
    has_bare_heads: |_| false,
    attributes: &["#"],
    macros: Some(Macros {
        call: "macro_invocation",
        tokens: 7,
        expressions: 8,
        definer: "macro_rules!",
        operators: &["if", "while", "match", "return", "break", "in", "else", "mut", "impl", "for", "yield"],
    }),
    ..PieceFacts::new(literals::RUST, &[
        list(&["source_file"], "", "", ";}"),
        list(&["block"], "fn a(){", "}", ";}"),
        list(&["declaration_list"], "impl A{", "}", ";}"),
        list(&["field_declaration_list"], "struct A{", "}", ","),
        list(&["enum_variant_list"], "enum A{", "}", ","),
        list(&["match_block"], "match a{", "}", ","),
        list(&["field_initializer_list"], "let a=A{", "};", ","),
        list(&["token_tree"], "a!{", "}", ";,}"),
        list(&["array_expression"], "[", "];", ""),
    ])
};

#[rustfmt::skip]
const TABLE: Language = Language {
    extensions: &["rs"],
    version: "0.24.2+3",
    aliases: &["rs", "rust-script"],
    comments: &["line_comment", "block_comment", "shebang"],
    atoms: &[
        ("string_literal", Spacing::LineEnds),
        ("raw_string_literal", Spacing::LineEnds),
        ("boolean_literal", Spacing::Exact),
        ("fragment_specifier", Spacing::Exact),
        ("lifetime", Spacing::Free),
        ("label", Spacing::Free),
        ("visibility_modifier", Spacing::Free),
    ],
    silent: &[
        "(", ")", "{", "}", "[", "]", "<", ">", ",", ";", ".", ":", "::", "=", "->", "=>", "#", "!", "|",
        "as", "await", "break", "continue", "else", "enum", "fn", "for", "if", "impl", "in", "let", "loop",
        "macro_rules!", "match", "mod", "return", "struct", "trait", "type", "use", "where", "while",
    ],
    kept: &[
        ("binary_expression", "*"),
        ("unary_expression", "*"),
        ("array_expression", ";"),
        ("impl_item", "!"),
        // A macro decides what its tokens mean.
        ("token_tree", "*"),
        ("token_tree_pattern", "*"),
        ("token_repetition", "*"),
        ("token_repetition_pattern", "*"),
    ],
    wrapped: &[("let_declaration", "type", "type_annotation")],
    roles: &[
        (Role::Type, &["struct_item", "enum_item", "union_item", "trait_item", "impl_item", "mod_item"]),
        (Role::Method, &["function_item", "function_signature_item", "macro_definition"]),
        (Role::Field, &["field_declaration", "enum_variant", "const_item", "static_item", "type_item", "associated_type"]),
        (Role::Members, &["source_file", "declaration_list", "field_declaration_list", "enum_variant_list", "foreign_mod_item"]),
        (Role::Import, &["use_declaration", "extern_crate_declaration"]),
        (Role::Statement, &["expression_statement", "let_declaration", "if_expression", "match_expression", "match_arm"]),
        (Role::Loop, &["for_expression", "while_expression", "loop_expression"]),
        (Role::Block, &["block"]),
        (Role::Clause, &["else_clause", "match_block"]),
        (Role::Name, &["identifier", "field_identifier"]),
        (Role::TypeName, &["type_identifier", "generic_type", "scoped_type_identifier", "reference_type", "primitive_type"]),
        (Role::Parameters, &["parameters"]),
        (Role::Value, &["macro_rule"]),
        (Role::Arguments, &["arguments"]),
        (Role::Modifiers, &["visibility_modifier", "function_modifiers", "mutable_specifier"]),
        (Role::Annotation, &["attribute_item"]),
    ],
    variants: &[
        variant(&["type_identifier", "generic_type", "scoped_type_identifier"], Role::Qualifier, |site| site.within == "impl_item" && site.is("trait")),
        variant(
            &["scoped_type_identifier", "array_type", "tuple_type", "unit_type", "pointer_type", "function_type", "dynamic_type", "never_type"],
            Role::Name,
            is_implemented,
        ),
        // The declarations in a macro belong to what stands around it.
        variant(&["expression_statement"], Role::Members, |site| site.holds(Role::Members) && site.kind_at(&[""]) == "macro_invocation").shaped(Form::Inlined),
        variant(&["macro_invocation"], Role::Members, |site| site.holds(Role::Members)),
        variant(&["expression_statement"], Role::Method, |site| site.is_member() && names_an_item(site, down(site.node, &[""]))).shaped(Form::Inlined),
        variant(&["macro_invocation"], Role::Method, |site| site.is_member() && names_an_item(site, Some(site.node))),
        variant(&["macro_invocation"], Role::Initializer, |site| site.is_member() && site.within != "expression_statement"),
        variant(&["identifier", "scoped_identifier"], Role::Modifiers, |site| site.parent == Role::Method && site.is("macro")).leaf(Spacing::Free),
        variant(&["token_tree"], Role::Declarator, |site| site.parent == Role::Method && site.held.is_some()).bare(),
        variant(&["token_tree"], Role::Members, |site| site.holds(Role::Members)).bare(),
        variant(&["token_tree"], Role::Block, |site| site.holds(Role::Block)).bare(),
        variant(&["token_tree"], Role::Arguments, |site| site.holds(Role::Arguments)).bare(),
        variant(&["token_tree"], Role::Value, |site| site.parent == Role::Initializer && site.held.is_some()).bare(),
        variant(&["token_tree"], Role::Other, |site| site.within == "macro_invocation" && site.held.is_some()).bare(),
        variant(&["token_tree"], Role::Declarator, |site| site.parent == Role::Method),
        variant(&["token_tree"], Role::Value, |site| site.parent == Role::Initializer),
        variant(&["line_comment", "block_comment"], Role::Comment, |site| site.node.child_by_field_name("inner").is_some()).noted(Note::Inside),
        // The comma that makes a tuple of one.
        variant(&["','"], Role::Other, |site| site.is_in_single(&["tuple_type", "tuple_pattern"])),
    ],
    repairs: &[
        // Words that the 2015 edition does not reserve.
        name(r"\b(try|async|await|dyn|gen)\s*[!(.,)=;]"),
        // A macro named as a type is, and a token that only macros may have.
        name(r"\b(str|bool|char|[uif]\d+)!"),
        blank(r"(~)"),
        // In an `extern` block.
        blank(r"\b(safe)\s+(?:fn|static)\b|\b(unsafe)\s+static\b"),
        // #[unsafe(no_mangle)]
        name(r"#\[(unsafe)\("),
        // `box a`, `macro m`, `impl const T`, `~const T`
        blank(r"\b(box)\s+\w|\bimpl(?:<[^\n]*>)?\s+(const)\b|(~const|\[const\])\s|\b(const)\s+trait\b"),
    ],
    pieces: Some(&PIECES),
    patterns: PatternFacts {
        usual: &[["fn a(){", "\n}"], ["fn a(){", ";}"], ["", "\n"]],
        others: &[
            ["type A=", ";"], ["", "\nfn a(){}"], ["fn a(", "){}"], ["struct A{", "}"], ["enum A{", "}"],
            ["trait A{", "}"], ["fn a(){match a{", "}}"], ["fn a(){let ", "=a;}"], ["fn a(){if ", "{}}"],
            ["fn a(){A{", "};}"], ["fn a(){a.", ";}"], ["use ", ";"],
        ],
        stand_ins: &[["", ";"], ["{", "}"], ["fn ", "(){}"], ["", ":A"], ["", "=>a,"]],
        qualifiers: &["mutable_specifier"],
        ..PatternFacts::PLAIN
    },
    rules: super::rules::rust::RULES,
    ..Language::new("rust", || tree_sitter_rust::LANGUAGE.into())
};
