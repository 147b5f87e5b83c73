//! Lua, as first released.

use treering_dag::{Role, Spacing};

use crate::language::Language;
use crate::variant::{Site, variant};

/// Whether an assignment's first value is a function.
fn assigns_function(assignment: Option<crate::tree::Node<'_>>) -> bool {
    let values = assignment.filter(|node| node.kind() == "assignment_statement").and_then(|node| node.named_child(1));
    values.and_then(|values| values.named_child(0)).is_some_and(|value| value.kind() == "function_definition")
}

fn is_declared(site: &Site<'_>) -> bool {
    site.parent.is_declaration() || site.parent == Role::Declarator
}

#[rustfmt::skip]
pub(in crate::languages) static LUA: Language = Language {
    extensions: &["lua"],
    version: "0.5.0+1",
    comments: &["comment", "hash_bang_line"],
    atoms: &[("string", Spacing::LineEnds)],
    layout: &["empty_statement"],
    silent: &[
        "(", ")", "[", "]", "{", "}", ",", ";", ".", ":", "::", "=", "do", "else", "elseif", "end", "for", "function", "goto",
        "if", "in", "repeat", "return", "then", "until", "while",
    ],
    kept: &[("field", "[")],
    roles: &[
        (Role::Method, &["function_declaration"]),
        (Role::Members, &["chunk"]),
        (Role::Statement, &["assignment_statement", "variable_declaration", "if_statement", "do_statement", "label_statement"]),
        (Role::Jump, &["return_statement", "break_statement", "goto_statement"]),
        (Role::Loop, &["for_statement", "while_statement", "repeat_statement"]),
        (Role::Block, &["block"]),
        (Role::Clause, &["elseif_statement", "else_statement"]),
        (Role::Name, &["identifier"]),
        (Role::Parameters, &["parameters"]),
        (Role::Arguments, &["arguments"]),
    ],
    variants: &[
        variant(&["function_call"], Role::Statement, |site| matches!(site.parent, Role::Block | Role::Members)),
        variant(&["variable_declaration"], Role::Method, |site| site.is_member() && assigns_function(site.node.named_child(0))),
        variant(&["assignment_statement"], Role::Method, |site| site.is_member() && assigns_function(Some(site.node))),
        variant(&["variable_declaration", "assignment_statement"], Role::Field, |site| site.is_member()),
        variant(&["assignment_statement", "variable_list"], Role::Declarator, is_declared),
        // The assignment inside `local a = 1`.
        variant(&["assignment_statement"], Role::Other, |site| site.parent == Role::Statement),
        variant(&["dot_index_expression", "method_index_expression", "bracket_index_expression"], Role::Name, |site| is_declared(site) && site.is("name")),
    ],
    ..Language::new("lua", || tree_sitter_lua::LANGUAGE.into())
};
