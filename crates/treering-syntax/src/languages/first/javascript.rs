//! JavaScript and TypeScript, as first released.

use treering_dag::{Role, Spacing};

use crate::language::Language;
use crate::variant::{Site, variant};

#[cfg(feature = "javascript")]
pub(in crate::languages) static JAVASCRIPT: Language = Language {
    extensions: &["js", "jsx", "mjs", "cjs"],
    version: "0.25.0+1",
    ..table("javascript", || tree_sitter_javascript::LANGUAGE.into())
};

#[cfg(feature = "typescript")]
pub(in crate::languages) static TYPESCRIPT: Language = Language {
    extensions: &["ts", "tsx", "mts", "cts"],
    version: "0.23.2+1",
    dialect: Some(crate::language::Dialect {
        grammar: || tree_sitter_typescript::LANGUAGE_TSX.into(),
        signs: &["</", "/>"],
    }),
    // In an interface, a generic call signature on the line after a member with no `;`.
    repairs: &[crate::repair::Repair { pattern: r"[\w>\]]\r?\n[ \t]*([ \t])<[A-Z][^\n/]*>\(", filler: b';' }],
    ..table("typescript", || tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into())
};

/// Whether a member gives a name to a function, which is at the end of this way.
fn names_a_function(site: &Site<'_>, way: &[&str]) -> bool {
    site.is_member() && matches!(site.kind_at(way), "arrow_function" | "function_expression" | "generator_function")
}

#[rustfmt::skip]
const fn table(name: &'static str, grammar: fn() -> tree_sitter::Language) -> Language {
    Language {
        comments: &["comment", "html_comment", "hash_bang_line"],
        atoms: &[
            ("string", Spacing::LineEnds), ("template_string", Spacing::LineEnds), ("template_literal_type", Spacing::LineEnds),
            ("regex", Spacing::Exact), ("jsx_text", Spacing::Margins), ("predefined_type", Spacing::Free),
            ("accessibility_modifier", Spacing::Exact), ("meta_property", Spacing::Free),
        ],
        silent: &[
            "(", ")", "[", "]", "{", "}", "<", ">", "</", "/>", ",", ";", ".", ":", "=", "=>", "@", "break", "case", "catch",
            "class", "continue", "do", "else", "enum", "export", "finally", "for", "from", "function", "if", "implements",
            "import", "interface", "new", "return", "switch", "throw", "try", "while",
        ],
        kept: &[("assignment_expression", "="), ("binary_expression", "*")],
        sparse: &["array", "array_pattern"],
        roles: &[
            (Role::Type, &[
                "class_declaration", "abstract_class_declaration", "interface_declaration", "enum_declaration",
                "type_alias_declaration", "internal_module", "module",
            ]),
            (Role::Method, &[
                "function_declaration", "generator_function_declaration", "function_signature", "method_definition",
                "method_signature", "abstract_method_signature",
            ]),
            (Role::Field, &["field_definition", "public_field_definition", "property_signature", "enum_assignment"]),
            (Role::Initializer, &["class_static_block"]),
            (Role::Members, &["program", "class_body", "interface_body", "enum_body", "export_statement", "ambient_declaration"]),
            (Role::Import, &["import_statement"]),
            (Role::Statement, &[
                "expression_statement", "lexical_declaration", "variable_declaration", "if_statement", "switch_statement",
                "try_statement", "labeled_statement", "with_statement", "debugger_statement", "using_declaration",
            ]),
            (Role::Jump, &["return_statement", "throw_statement", "break_statement", "continue_statement"]),
            (Role::Loop, &["for_statement", "for_in_statement", "while_statement", "do_statement"]),
            (Role::Block, &["statement_block"]),
            (Role::Clause, &["else_clause", "catch_clause", "finally_clause", "switch_body", "switch_case", "switch_default"]),
            (Role::Name, &["identifier", "property_identifier", "private_property_identifier", "shorthand_property_identifier"]),
            (Role::TypeName, &["type_identifier", "type_annotation", "predefined_type"]),
            (Role::Declarator, &["variable_declarator", "assignment_pattern", "required_parameter", "optional_parameter"]),
            (Role::Parameters, &["formal_parameters"]),
            (Role::Arguments, &["arguments"]),
            (Role::Modifiers, &["accessibility_modifier", "override_modifier"]),
            (Role::Annotation, &["decorator"]),
        ],
        variants: const { &[
            variant(&["lexical_declaration", "variable_declaration"], Role::Method, |site| names_a_function(site, &["", "value"])),
            variant(&["lexical_declaration", "variable_declaration"], Role::Field, |site| site.is_member() && site.kind_at(&["", "name"]) == "identifier"),
            variant(&["expression_statement"], Role::Method, |site| names_a_function(site, &["", "right"]) && site.kind_at(&[""]) == "assignment_expression"),
            variant(&["expression_statement"], Role::Members, |site| site.kind_at(&[""]) == "internal_module"),
            variant(&["assignment_expression"], Role::Declarator, |site| site.parent == Role::Method),
            variant(&["member_expression"], Role::Name, |site| site.parent == Role::Declarator && site.is("left")),
            variant(&["type_identifier", "nested_identifier", "computed_property_name", "string"], Role::Name, |site| site.parent.is_declaration() && site.is("name")),
            variant(&["statement_block", "object_type"], Role::Members, |site| site.parent == Role::Type),
        ] },
        ..Language::new(name, grammar)
    }
}
