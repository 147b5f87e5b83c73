//! Lua.

use treering_dag::{Role, Spacing};

use super::titles;
use crate::language::Language;
use crate::literals;
use crate::pattern_facts::PatternFacts;
use crate::piece_facts::{Blocks, PieceFacts, list};
use crate::repair::blank;
use crate::variant::{Form, Site, variant};

/// Whether an assignment's first value is a function.
fn assigns_function(assignment: Option<crate::tree::Node<'_>>) -> bool {
    let values = assignment.filter(|node| node.kind() == "assignment_statement").and_then(|node| node.named_child(1));
    values.and_then(|values| values.named_child(0)).is_some_and(|value| value.kind() == "function_definition")
}

fn is_declared(site: &Site<'_>) -> bool {
    site.parent.is_declaration() || site.parent == Role::Declarator
}

/// What a call such as `it("title", function...)` declares.
fn test_role(site: &Site<'_>) -> Option<Role> {
    let callee = Some(site.text_at(&["name"]))
        .filter(|_| site.is_item() && site.kind_at(&["arguments", "$"]) == "function_definition")?;
    titles::declared_by(callee)
        .filter(|_| site.kind_at(&["arguments", ""]) == "string")
        .or(titles::is_hook(callee).then_some(Role::Method))
}

fn is_in_test(site: &Site<'_>) -> bool {
    site.parent.is_declaration()
        && site.within == "function_call"
        && !titles::is_hook(site.text_of(site.above.child_by_field_name("name")))
}

pub(super) static LUA: Language = Language { earlier: &[&super::first::lua::LUA, &SECOND], ..TABLE };

/// It took a call with an error for a function.
static SECOND: Language =
    Language { version: "0.5.0+2", pieces: Some(&PieceFacts { has_bare_heads: |_| true, ..PIECES }), ..TABLE };

#[rustfmt::skip]
const PIECES: PieceFacts = PieceFacts {
    blocks: Blocks::Words { opening: &["function", "do", "then", "repeat", "else"], closing: &["end", "until", "elseif", "else"] },
    placeholder: "break",
    continuations: &["and", "or", "then", "do", "end", "else", "elseif", "until", "in"],
    dangling: &["and", "or", "not", "return", "local", "in", "if", "elseif", "while", "until", "for", "goto"],
    declaring: [&["function"], &[]],
    has_bare_heads: |_| false,
    ..PieceFacts::new(literals::LUA, &[
        list(&["chunk"], "", "", ";\n"),
        list(&["block"], "", "", ";\n"),
        list(&["block"], "", "", ";\n"),
        list(&["table_constructor"], "a={", "}", ",;"),
    ])
};

#[rustfmt::skip]
const TABLE: Language = Language {
    extensions: &["lua"],
    version: "0.5.0+3",
    aliases: &["luajit"],
    comments: &["comment", "hash_bang_line"],
    atoms: &[("string", Spacing::Quoted)],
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
        (Role::Function, &["function_definition"]),
        (Role::Arguments, &["arguments"]),
    ],
    variants: &[
        variant(&["function_call"], Role::Type, |site| test_role(site) == Some(Role::Type)),
        variant(&["function_call"], Role::Method, |site| test_role(site) == Some(Role::Method)),
        variant(&["identifier", "dot_index_expression"], Role::Modifiers, is_in_test).leaf(Spacing::Free),
        variant(&["arguments"], Role::Declarator, is_in_test),
        variant(&["string"], Role::Name, |site| titles::is_title(site) || (site.parent == Role::Method && site.is("name"))),
        variant(&["field"], Role::Method, |site| site.kind_at(&["value"]) == "function_definition" && matches!(site.kind_at(&["name"]), "identifier" | "string")),
        variant(&["'local'"], Role::Modifiers, |_| true),
        variant(&["expression_list"], Role::Value, |site| is_declared(site) && site.kind_at(&[""]) == "function_definition").shaped(Form::Inlined),
        variant(&["function_call"], Role::Statement, |site| matches!(site.parent, Role::Block | Role::Members)),
        variant(&["variable_declaration"], Role::Method, |site| site.is_item() && assigns_function(site.node.named_child(0))),
        variant(&["assignment_statement"], Role::Method, |site| site.is_item() && assigns_function(Some(site.node))),
        variant(&["variable_declaration", "assignment_statement"], Role::Field, |site| site.is_member()),
        variant(&["assignment_statement", "variable_list"], Role::Declarator, is_declared),
        // The assignment inside `local a = 1`.
        variant(&["assignment_statement"], Role::Other, |site| site.parent == Role::Statement),
        variant(&["dot_index_expression", "method_index_expression", "bracket_index_expression"], Role::Name, |site| is_declared(site) && site.is("name")),
    ],
    repairs: &[blank(r"\A(global)\s+\w")],
    pieces: Some(&PIECES),
    patterns: PatternFacts {
        usual: &[["", "\n"]],
        others: &[["a=", "\n"], ["a={", "}"], ["", "()"], ["if a then ", "\nend"], ["for ", " do end"]],
        stand_ins: &[["", "()"]],
        bodies: &[" end", " then end", " do end"],
        ..PatternFacts::PLAIN
    },
    rules: super::rules::lua::RULES,
    ..Language::new("lua", || tree_sitter_lua::LANGUAGE.into())
};
