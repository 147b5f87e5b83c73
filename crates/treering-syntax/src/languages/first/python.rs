//! Python, as first released.

use treering_dag::{Role, Spacing};

use crate::language::Language;
use crate::variant::variant;

#[rustfmt::skip]
pub(in crate::languages) static PYTHON: Language = Language {
    extensions: &["py", "pyi", "pyw"],
    version: "0.25.0+1",
    indents: true,
    comments: &["comment"],
    atoms: &[("string", Spacing::LineEnds), ("import_prefix", Spacing::Free), ("wildcard_import", Spacing::Exact)],
    layout: &["line_continuation"],
    inlined: &["decorated_definition"],
    silent: &[
        "(", ")", "[", "]", "{", "}", ",", ";", ".", ":", "=", "->", "@", ":=", "as", "assert", "await", "break", "case",
        "class", "continue", "def", "del", "elif", "else", "except", "finally", "for", "from", "global", "if", "import",
        "in", "lambda", "match", "nonlocal", "pass", "raise", "return", "try", "while", "with", "yield",
    ],
    kept: &[
        ("assignment", "="), ("binary_operator", "*"), ("comparison_operator", "*"), ("except_clause", "as"),
        ("slice", ":"), ("subscript", ","), ("tuple_pattern", ","), ("yield", "from"), ("match_statement", ","),
        ("case_clause", ","), ("expression_statement", ","),
    ],
    roles: &[
        (Role::Type, &["class_definition"]),
        (Role::Method, &["function_definition"]),
        (Role::Members, &["module"]),
        (Role::Import, &["import_statement", "import_from_statement", "future_import_statement"]),
        (Role::Statement, &[
            "expression_statement", "if_statement", "try_statement", "with_statement", "match_statement",
            "assert_statement", "delete_statement", "pass_statement", "global_statement", "nonlocal_statement",
            "print_statement", "exec_statement", "type_alias_statement",
        ]),
        (Role::Jump, &["return_statement", "raise_statement", "break_statement", "continue_statement"]),
        (Role::Loop, &["for_statement", "while_statement"]),
        (Role::Block, &["block"]),
        (Role::Clause, &["elif_clause", "else_clause", "except_clause", "finally_clause", "case_clause"]),
        (Role::Name, &["identifier"]),
        (Role::TypeName, &["type"]),
        (Role::Declarator, &["default_parameter", "typed_default_parameter"]),
        (Role::Parameters, &["parameters"]),
        (Role::Arguments, &["argument_list"]),
        (Role::Annotation, &["decorator"]),
    ],
    variants: &[
        variant(&["block"], Role::Members, |site| site.parent == Role::Type),
        variant(&["argument_list"], Role::TypeName, |site| site.parent == Role::Type),
        variant(&["expression_statement"], Role::Field, |site| site.is_member() && site.kind_at(&[""]) == "assignment" && site.kind_at(&["", "left"]) == "identifier"),
        variant(&["assignment"], Role::Declarator, |site| site.parent == Role::Field),
    ],
    ..Language::new("python", || tree_sitter_python::LANGUAGE.into())
};
