//! Go, as first released.

use treering_dag::{Role, Spacing};

use crate::language::Language;
use crate::variant::variant;

#[rustfmt::skip]
pub(in crate::languages) static GO: Language = Language {
    extensions: &["go"],
    version: "0.25.0+1",
    comments: &["comment"],
    atoms: &[("interpreted_string_literal", Spacing::Exact), ("raw_string_literal", Spacing::LineEnds)],
    inlined: &["statement_list", "import_spec_list", "var_spec_list", "literal_element"],
    silent: &[
        "(", ")", "[", "]", "{", "}", ",", ";", ".", ":", "=", "\n", "\0", "break", "case", "const", "continue", "default",
        "defer", "else", "for", "func", "go", "goto", "if", "import", "interface", "map", "package", "return", "select",
        "struct", "switch", "type", "var",
    ],
    kept: &[("assignment_statement", "="), ("for_clause", ";"), ("range_clause", "="), ("receive_statement", "="), ("slice_expression", ":")],
    roles: &[
        (Role::Method, &["function_declaration", "method_declaration", "method_elem"]),
        (Role::Field, &["field_declaration"]),
        (Role::Members, &["source_file", "import_declaration", "field_declaration_list"]),
        (Role::Package, &["package_clause"]),
        (Role::Import, &["import_spec"]),
        (Role::Statement, &[
            "expression_statement", "assignment_statement", "short_var_declaration", "inc_statement", "dec_statement",
            "send_statement", "go_statement", "defer_statement", "if_statement", "expression_switch_statement",
            "type_switch_statement", "select_statement", "labeled_statement", "var_declaration", "const_declaration",
            "type_declaration",
        ]),
        (Role::Jump, &["return_statement", "break_statement", "continue_statement", "goto_statement", "fallthrough_statement"]),
        (Role::Loop, &["for_statement"]),
        (Role::Block, &["block"]),
        (Role::Clause, &["expression_case", "type_case", "communication_case", "default_case"]),
        (Role::Name, &["identifier", "field_identifier"]),
        (Role::TypeName, &["type_identifier", "pointer_type", "slice_type", "map_type", "qualified_type", "generic_type"]),
        (Role::Parameters, &["parameter_list"]),
        (Role::Arguments, &["argument_list"]),
    ],
    variants: &[
        variant(&["var_declaration", "const_declaration", "type_declaration"], Role::Members, |site| site.is_member()),
        variant(&["var_spec", "const_spec"], Role::Field, |site| site.is_member()),
        variant(&["type_spec", "type_alias"], Role::Type, |site| site.is_member()),
        variant(&["struct_type", "interface_type"], Role::Members, |site| site.parent == Role::Type),
        variant(&["type_identifier"], Role::Name, |site| site.parent == Role::Type && site.is("name")),
        variant(&["parameter_list"], Role::TypeName, |site| site.is("result")),
        // The head of an `if` or a `for` is no statement of a list.
        variant(&["expression_statement", "assignment_statement", "short_var_declaration", "inc_statement", "dec_statement"], Role::Other, |site| matches!(site.node.field(), "initializer" | "update")),
    ],
    ..Language::new("go", || tree_sitter_go::LANGUAGE.into())
};
