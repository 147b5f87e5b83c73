//! C and C++, as first released.

use treering_dag::{Role, Spacing};

use crate::language::Language;
use crate::variant::{Site, variant};

#[cfg(feature = "c")]
pub(in crate::languages) static C: Language =
    Language { extensions: &["c", "h"], version: "0.24.2+1", ..table("c", || tree_sitter_c::LANGUAGE.into()) };

#[cfg(feature = "cpp")]
pub(in crate::languages) static CPP: Language = Language {
    extensions: &["cc", "cpp", "cxx", "c++", "h", "hh", "hpp", "hxx", "h++", "inl", "ipp"],
    version: "0.23.4+1",
    overloads: true,
    ..table("cpp", || tree_sitter_cpp::LANGUAGE.into())
};

/// Whether a member is a prototype, and not a variable, which may point to a function.
fn is_prototype(site: &Site<'_>) -> bool {
    fn inner(node: crate::tree::Node<'_>) -> Option<crate::tree::Node<'_>> {
        node.child_by_field_name("declarator")
            .or_else(|| node.named_child(0).filter(|_| node.kind() == "reference_declarator"))
    }
    let function = std::iter::successors(Some(site.node), |&node| inner(node))
        .take(8)
        .find(|node| node.kind() == "function_declarator");
    site.is_member() && function.and_then(inner).is_some_and(|name| name.kind() != "parenthesized_declarator")
}

const RECORDS: &[&str] = &["struct_specifier", "union_specifier", "enum_specifier", "class_specifier"];
const CONDITIONALS: &[&str] = &["preproc_if", "preproc_ifdef", "preproc_else", "preproc_elif", "preproc_elifdef"];

#[rustfmt::skip]
const fn table(name: &'static str, grammar: fn() -> tree_sitter::Language) -> Language {
    Language {
        comments: &["comment"],
        trimmed: &["preproc_arg"],
        atoms: &[
            ("string_literal", Spacing::LineEnds), ("raw_string_literal", Spacing::LineEnds), ("char_literal", Spacing::Exact),
            ("preproc_arg", Spacing::Margins), ("null", Spacing::Exact), ("storage_class_specifier", Spacing::Exact),
            ("access_specifier", Spacing::Exact), ("virtual_specifier", Spacing::Exact), ("operator_name", Spacing::Free),
            ("destructor_name", Spacing::Free),
        ],
        silent: &[
            "(", ")", "[", "]", "{", "}", "<", ">", ",", ";", ".", ":", "::", "=", "\n", "#define", "#else", "#endif", "#if",
            "#include", "break", "case", "catch", "continue", "do", "else", "for", "goto", "if", "new", "return", "switch",
            "template", "throw", "try", "typedef", "union", "while",
        ],
        kept: &[
            ("assignment_expression", "*"), ("binary_expression", "*"), ("fold_expression", "*"), ("field_expression", "."),
            ("init_declarator", "="), ("qualified_identifier", "template"), ("lambda_default_capture", "="),
            ("new_expression", "::"), ("delete_expression", "::"),
        ],
        wrapped: &[("for_statement", "initializer", "for_init"), ("for_statement", "update", "for_update")],
        roles: &[
            (Role::Type, &["namespace_definition", "type_definition", "alias_declaration", "concept_definition"]),
            (Role::Method, &["function_definition", "preproc_function_def"]),
            (Role::Field, &["field_declaration", "enumerator", "preproc_def"]),
            (Role::Members, &[
                "translation_unit", "declaration_list", "field_declaration_list", "enumerator_list", "linkage_specification",
                "template_declaration",
            ]),
            (Role::Import, &["preproc_include", "using_declaration"]),
            (Role::Statement, &[
                "expression_statement", "declaration", "if_statement", "switch_statement", "labeled_statement",
                "case_statement", "try_statement", "static_assert_declaration",
            ]),
            (Role::Jump, &["return_statement", "break_statement", "continue_statement", "goto_statement", "throw_statement", "co_return_statement"]),
            (Role::Loop, &["for_statement", "for_range_loop", "while_statement", "do_statement"]),
            (Role::Block, &["compound_statement"]),
            (Role::Clause, &["else_clause", "catch_clause"]),
            (Role::Clause, CONDITIONALS),
            (Role::Name, &["identifier", "field_identifier", "namespace_identifier", "operator_name", "destructor_name"]),
            (Role::TypeName, &["type_identifier", "primitive_type", "sized_type_specifier", "template_type"]),
            (Role::Declarator, &[
                "init_declarator", "function_declarator", "pointer_declarator", "reference_declarator", "array_declarator",
                "parenthesized_declarator", "attributed_declarator",
            ]),
            (Role::Parameters, &["parameter_list", "preproc_params"]),
            (Role::Arguments, &["argument_list"]),
            (Role::Modifiers, &["storage_class_specifier", "virtual_specifier", "explicit_function_specifier"]),
            (Role::Annotation, &["attribute_declaration", "attribute_specifier"]),
        ],
        variants: const { &[
            variant(CONDITIONALS, Role::Members, |site| site.is_member()),
            variant(&["declaration", "field_declaration"], Role::Method, is_prototype),
            // A nested type, with no variable of it.
            variant(&["field_declaration"], Role::Members, |site| site.kind_at(&["declarator"]).is_empty() && !site.kind_at(&["type", "body"]).is_empty()),
            variant(&["declaration"], Role::Field, |site| site.is_member()),
            variant(&["declaration"], Role::Other, |site| site.is("initializer")),
            variant(RECORDS, Role::Type, |site| site.is_member() && !site.kind_at(&["body"]).is_empty()),
            variant(RECORDS, Role::Members, |site| site.parent == Role::Type && !site.kind_at(&["body"]).is_empty()),
            variant(&["qualified_identifier", "template_function", "operator_cast", "nested_namespace_specifier"], Role::Name, |site| site.is("declarator") || (site.parent == Role::Type && site.is("name"))),
            variant(&["type_identifier"], Role::Name, |site| site.parent == Role::Type && matches!(site.node.field(), "name" | "declarator")),
        ] },
        ..Language::new(name, grammar)
    }
}
