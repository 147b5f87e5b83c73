//! Rust, as first released.

use treering_dag::{Role, Spacing};

use crate::Language;

#[rustfmt::skip]
pub(in crate::languages) static RUST: Language = Language {
    extensions: &["rs"],
    version: "0.24.2+1",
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
        (Role::Members, &["source_file", "declaration_list", "field_declaration_list", "enum_variant_list"]),
        (Role::Import, &["use_declaration", "extern_crate_declaration"]),
        (Role::Statement, &["expression_statement", "let_declaration", "if_expression", "match_expression", "match_arm"]),
        (Role::Loop, &["for_expression", "while_expression", "loop_expression"]),
        (Role::Block, &["block"]),
        (Role::Clause, &["else_clause", "match_block"]),
        (Role::Name, &["identifier", "field_identifier"]),
        (Role::TypeName, &["type_identifier", "generic_type", "scoped_type_identifier", "reference_type", "primitive_type"]),
        (Role::Parameters, &["parameters"]),
        (Role::Arguments, &["arguments"]),
        (Role::Modifiers, &["visibility_modifier", "function_modifiers", "mutable_specifier"]),
        (Role::Annotation, &["attribute_item"]),
    ],
    ..Language::new("rust", || tree_sitter_rust::LANGUAGE.into())
};
