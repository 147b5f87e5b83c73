//! Go. A method is named after its receiver's type.

use treering_dag::{Note, Role, Spacing};

use super::titles;
use crate::language::Language;
use crate::literals;
use crate::pattern_facts::PatternFacts;
use crate::piece_facts::{PieceFacts, list};
use crate::repair::{blank, name};
use crate::variant::{Form, Site, variant};

const GROUPS: &[&str] = &["var_declaration", "const_declaration", "type_declaration"];

fn is_group(site: &Site<'_>) -> bool {
    site.node.child(1).is_some_and(|second| matches!(second.kind(), "(" | "var_spec_list"))
}

/// What `t.Run("title", func...)` declares.
fn test_role(site: &Site<'_>) -> Option<Role> {
    let role = titles::declared_by(site.text_at(&["", "function"]))?;
    (site.kind_at(&["", "arguments", ""]).ends_with("string_literal")
        && site.kind_at(&["", "arguments", "$"]) == "func_literal")
        .then_some(role)
}

#[rustfmt::skip]
pub(super) static GO: Language = Language {
    extensions: &["go"],
    version: "0.25.0+2",
    earlier: &[&super::first::go::GO],
    aliases: &["golang"],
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
        (Role::Function, &["func_literal"]),
        (Role::Arguments, &["argument_list"]),
    ],
    notes: &[(Note::Grouped, &["parameter_list"])],
    variants: &[
        variant(GROUPS, Role::Members, |site| site.is_member() && is_group(site)),
        variant(GROUPS, Role::Other, |site| site.is_member()).shaped(Form::Absorbed),
        variant(&["var_spec"], Role::Method, |site| site.is_member() && site.kind_at(&["value", ""]) == "func_literal"),
        variant(&["short_var_declaration"], Role::Method, |site| site.is_item() && site.is("") && site.kind_at(&["right", ""]) == "func_literal"),
        variant(&["expression_list"], Role::Declarator, |site| site.parent == Role::Method && site.is("left")),
        variant(&["expression_list"], Role::Value, |site| site.parent == Role::Method).shaped(Form::Inlined),
        variant(&["expression_statement"], Role::Type, |site| test_role(site) == Some(Role::Type)),
        variant(&["expression_statement"], Role::Method, |site| test_role(site) == Some(Role::Method)),
        variant(&["call_expression"], Role::Declarator, |site| site.parent.is_declaration() && site.within == "expression_statement"),
        variant(&["identifier", "selector_expression"], Role::Modifiers, |site| site.parent == Role::Declarator && site.is("function")).leaf(Spacing::Free),
        variant(&["argument_list"], Role::Declarator, |site| site.parent == Role::Declarator),
        variant(&["interpreted_string_literal", "raw_string_literal"], Role::Name, titles::is_title),
        variant(&["var_spec", "const_spec"], Role::Field, |site| site.is_member()),
        variant(&["type_spec", "type_alias"], Role::Type, |site| site.is_member()),
        variant(&["struct_type", "interface_type"], Role::Members, |site| site.parent == Role::Type),
        variant(&["type_identifier"], Role::Name, |site| site.parent == Role::Type && site.is("name")),
        variant(&["parameter_list"], Role::TypeName, |site| site.is("result")),
        // The head of an `if` or a `for` is no statement of a list.
        variant(&["expression_statement", "assignment_statement", "short_var_declaration", "inc_statement", "dec_statement"], Role::Other, |site| matches!(site.node.field(), "initializer" | "update")),
    ],
    repairs: &[
        // new(1 + 2)
        name(r"\b(new)\("),
        // A method with type parameters.
        blank(r"\bfunc\s*\([^()]*\)\s*\w+(\[[^\n(]*\])\("),
    ],
    pieces: Some(&PieceFacts {
        declaring: [&["func"], &["type"]],
        ..PieceFacts::new(literals::GO, &[
            list(&["source_file"], "", "", ";\n"),
            list(&["block"], "func a(){", "}\n", ";\n"),
            list(&["field_declaration_list"], "type a struct{", "}\n", ";\n"),
            list(&["interface_type"], "type a interface{", "}\n", ";\n"),
            list(&["literal_value"], "a=a{", "}\n", ","),
            list(&["expression_switch_statement"], "switch{", "}\n", ";\n"),
            list(&["type_switch_statement"], "switch a.(type){", "}\n", ";\n"),
            list(&["select_statement"], "select{", "}\n", ";\n"),
        ])
    }),
    patterns: PatternFacts {
        usual: &[["func a(){", "\n}\n"], ["", "\n"]],
        others: &[
            ["var a ", "\n"], ["type a struct{", "\n}\n"], ["type a interface{", "\n}\n"], ["func a(", "){}\n"],
            ["var a=a{", "}\n"], ["func a(){switch{", "\n}}\n"], ["func a(){select{", "\n}}\n"], ["var a=a.", "\n"],
            ["import(", "\n)\n"], ["var(", "\n)\n"], ["func a(){for ", "{}}\n"],
        ],
        stand_ins: &[["{", "}"], ["case ", ":"], ["", "()"], ["", " int"], ["\"", "\""]],
        templates: &["raw_string_literal"],
        ..PatternFacts::PLAIN
    },
    rules: super::rules::go::RULES,
    ..Language::new("go", || tree_sitter_go::LANGUAGE.into())
};
