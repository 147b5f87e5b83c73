//! Python. Indentation decides the blocks, so it counts through the tree's shape.

use treering_dag::{Note, Role, Spacing};

use crate::language::Language;
use crate::literals;
use crate::pattern_facts::PatternFacts;
use crate::piece_facts::{Blocks, PieceFacts, list};
use crate::repair::{Repair, blank, name};
use crate::variant::{Form, Site, parts, variant};

fn interpolates(string: crate::tree::Node<'_>) -> bool {
    parts(string).any(|part| part.kind() == "interpolation")
}

/// A string that stands as a statement does nothing, wherever it is.
fn is_docstring(statement: crate::tree::Node<'_>) -> bool {
    statement.child_count() == 1
        && statement.child(0).is_some_and(|only| only.kind() == "string" && !interpolates(only))
}

fn assigns_name(site: &Site<'_>) -> bool {
    site.kind_at(&[""]) == "assignment" && matches!(site.kind_at(&["", "left"]), "identifier" | "attribute")
}

pub(super) static PYTHON: Language = Language { earlier: &[&super::first::python::PYTHON, &SECOND], ..TABLE };

/// It took a call with an error for a function.
static SECOND: Language =
    Language { version: "0.25.0+2", pieces: Some(&PieceFacts { has_bare_heads: |_| true, ..PIECES }), ..TABLE };

#[rustfmt::skip]
const PIECES: PieceFacts = PieceFacts {
    blocks: Blocks::Indentation,
    placeholder: "pass",
    continuations: &["else", "elif", "except", "finally"],
    declaring: [&["def"], &["class"]],
    has_bare_heads: |_| false,
    ..PieceFacts::new(literals::PYTHON, &[
        list(&["module"], "", "", ""),
        list(&["block"], "if 1:\n", "", ""),
        list(&["block"], "if 1:\n", "", ""),
    ])
};

#[rustfmt::skip]
const TABLE: Language = Language {
    extensions: &["py", "pyi", "pyw"],
    version: "0.25.0+3",
    aliases: &["pypy", "uv"],
    indents: true,
    comments: &["comment"],
    atoms: &[
        ("string", Spacing::Quoted), ("string_start", Spacing::Quoted), ("string_content", Spacing::LineEnds),
        ("format_specifier", Spacing::Exact), ("import_prefix", Spacing::Free), ("wildcard_import", Spacing::Exact),
    ],
    layout: &["line_continuation", "string_end"],
    inlined: &["decorated_definition"],
    silent: &[
        "(", ")", "[", "]", "{", "}", ",", ";", ".", ":", "=", "->", "@", ":=", "as", "assert", "await", "break", "case",
        "class", "continue", "def", "del", "elif", "else", "except", "finally", "for", "from", "global", "if", "import",
        "in", "lambda", "match", "nonlocal", "pass", "raise", "return", "try", "while", "with", "yield",
    ],
    kept: &[
        ("assignment", "="), ("binary_operator", "*"), ("comparison_operator", "*"), ("except_clause", "as"),
        ("slice", ":"), ("yield", "from"), ("match_statement", ","), ("case_clause", ","), ("expression_statement", ","),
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
    notes: &[(Note::Names, &["parameters"])],
    variants: &[
        variant(&["block"], Role::Members, |site| site.parent == Role::Type),
        variant(&["argument_list"], Role::TypeName, |site| site.parent == Role::Type),
        variant(&["expression_statement"], Role::Other, |site| is_docstring(site.node)).shaped(Form::Inlined),
        variant(&["string"], Role::Comment, |site| site.within == "expression_statement" && is_docstring(site.above))
            .leaf(Spacing::QuotedMargins).noted(Note::Inside),
        variant(&["string"], Role::Other, |site| interpolates(site.node)).shaped(Form::Tree),
        // `f"{a = }"` prints its spaces.
        variant(&["interpolation"], Role::Other, |site| site.node.child(2).is_some_and(|sign| sign.kind() == "=")).leaf(Spacing::Exact),
        variant(&["expression_statement"], Role::Method, |site| site.is_member() && assigns_name(site) && site.kind_at(&["", "right"]) == "lambda"),
        variant(&["lambda"], Role::Function, |site| site.within == "assignment" && site.parent == Role::Declarator),
        variant(&["lambda_parameters"], Role::Parameters, |site| site.parent == Role::Function).noted(Note::Names),
        variant(&["expression_statement"], Role::Field, |site| site.is_member() && assigns_name(site)),
        variant(&["assignment"], Role::Declarator, |site| matches!(site.parent, Role::Field | Role::Method)),
        variant(&["attribute"], Role::Name, |site| site.within == "assignment" && site.parent == Role::Declarator && site.is("left")),
        // The comma that makes a tuple of one.
        variant(&["','"], Role::Other, |site| site.is_in_single(&["tuple_pattern", "type_parameter"]) || (site.within == "subscript" && parts(site.above).take(3).count() == 2)),
    ],
    repairs: &[
        // class Box[T = int]
        Repair { pattern: r"\b(?:class|def|type)\s+\w+\[[^=\n]*(=)(?:[^=\n(]*(=))?(?:[^=\n(]*(=))?[^=\n]*\]\s*[:(=]", filler: b'|' },
        blank(r"\A(lazy)\s+(?:import|from)\b"),
        // `async` and `await` as names, before Python 3.7.
        name(r"\b(async|await)\s*[=.,)]|(?:\b(?:import|def)\s+|\.)(async|await)\b"),
        // In Python 2, these were names.
        name(r"\.(True|False|None)\b"),
    ],
    pieces: Some(&PIECES),
    patterns: PatternFacts {
        usual: &[["", "\n"]],
        others: &[
            ["a=", "\n"], ["a:", "\n"], ["a(", ")\n"], ["", "\ndef a():pass\n"], ["def a(", "):pass\n"], ["def a", ":pass\n"],
            ["a={", "}\n"], ["try:pass\n", "\n"], ["if a:pass\n", "\n"], ["a.", "\n"], ["a[", "]\n"], ["[a ", "]\n"],
            ["with ", ":pass\n"], ["import ", "\n"], ["a", "\n"], ["match a:\n ", "\n"],
        ],
        stand_ins: &[["**", ""]],
        bodies: &[" pass", ": pass"],
        // In an annotation, `a[b] | c` is a union and `a | c` an operation.
        twins: &[("a[a]", |before, after| before.ends_with('|') || after.starts_with('|'))],
        lone_arguments: &["generator_expression"],
        ..PatternFacts::PLAIN
    },
    rules: super::rules::python::RULES,
    ..Language::new("python", || tree_sitter_python::LANGUAGE.into())
};
