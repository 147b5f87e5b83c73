//! What Lua's trees mean.

use super::words::*;

const LISTS: Names = &["expression_list", "variable_list"];
const ASSIGNS: Parts = &[(P::Target, &[First, Open(LISTS), Not(&["attribute"])]), (P::Value, &[Skip(1), Open(LISTS)])];
const ACCESSES: Names = &["dot_index_expression", "method_index_expression"];

fn is_local(declaration: Node<'_>) -> bool {
    has_word(declaration, &["local"])
}

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["nil"], C::Null, &[]),
    form(&["string"], C::Literal("string"), &[]),
    form(&["number"], C::Literal("number"), &[]),
    form(ACCESSES, C::Member, ACCESS),
    form(&["function_call"], C::Load, &[(P::Source, &[Last, Inside, Of(&["string"])])]).when(|call| calls(call, "require")),
    // What a table lacks, its metatable mostly has.
    form(&["function_call"], C::Either, &[(P::Value, &[Last, Inside])]).when(|call| calls(call, "setmetatable")),
    form(&["function_call"], C::Call, &[(P::Callee, FIRST), (P::Arguments, &[Last, Inside])]),
    form(&["table_constructor"], C::Object, &[(P::Entries, ALL)]),
    form(&["field"], C::Entry, PAIR).when(|field| field.child_count() == 2),
    form(&["parenthesized_expression"], C::Same, OF_FIRST),
    form(&["binary_expression"], C::Either, OF_ALL).when(|operation| has_word(operation, &["or"])),
    form(&["binary_expression", "unary_expression"], C::Operation, OF_ALL),
    form(&["bracket_index_expression"], INDEX, &[(P::Value, FIRST), (P::Key, &[Last, Of(&["string"])])]),
    form(&["assignment_statement"], C::Assignment, ASSIGNS),

    form(&["variable_declaration"], C::Binding, &[
        (P::Target, &[Open(&["assignment_statement"]), First, Inside, Not(&["attribute"])]),
        (P::Value, &[Of(&["assignment_statement"]), Inside, Skip(1), Open(LISTS)]),
    ]),
    form(&["for_generic_clause"], C::Each(&["__item__"]), ASSIGNS),
    form(&["for_numeric_clause"], C::Binding, &[(P::Target, FIRST), (P::Value, SECOND)]),
    form(&["function_declaration"], C::Function, &[(P::Name, FIRST), (P::Parameters, PARAMETERS)]),
    form(&["function_definition"], C::Function, &[(P::Parameters, PARAMETERS)]),
    form(&["return_statement"], C::Return, &[(P::Value, &[Open(LISTS), First])]),
    form(&["label_statement"], C::Mark, &[(P::Name, FIRST)]),
    form(&["goto_statement"], C::Jump, &[(P::Name, FIRST)]),
    form(&["attribute"], C::Opaque, &[]),
];

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Identifier, &["identifier"]),
    (Tag::String, &["string"]),
    (Tag::Number, &["number"]),
    (Tag::Unary, &["unary_expression"]),
    (Tag::Logical, &["binary_expression"]),
    (Tag::Spread, &["vararg_expression"]),
    (Tag::Rest, &["vararg_expression"]),
    (Tag::Exit, &["return_statement"]),
    (Tag::Break, &["break_statement"]),
    (Tag::Branch, &["if_statement", "elseif_statement"]),
    (Tag::Conditional, &["if_statement", "elseif_statement"]),
    (Tag::TestsLast, &["repeat_statement"]),
    (Tag::Counted, &["for_statement"]),
    (Tag::Property, &["field"]),
    (Tag::Sequence, LISTS),
    (Tag::Entries, &["table_constructor"]),
];

#[rustfmt::skip]
pub(crate) const RULES: Rules = Rules {
    forms: FORMS,
    tags: TAGS,
    scoping: Scoping {
        hoisted: &[],
        shadows: is_local,
        is_file_wide: |declaration| is_kind(declaration, &["function_declaration"]) && !is_local(declaration),
        assigning: Assigning::Global,
        own_name: "self",
        has_self: |function| has_child(function, &["method_index_expression"]),
        ..Scoping::USUAL
    },
    typing: Typing {
        boolean: "boolean",
        is_dynamic: true,
        common_members: &["close", "find", "format", "gmatch", "gsub", "len", "lower", "match", "read", "rep", "sub", "upper", "write"],
        loose_calls: true,
        ..Typing::USUAL
    },
    modules: Modules { system: ModuleSystem::Dotted, unnamed: &["init"], is_shared: |declaration| !is_local(declaration), has_globals: true, family: "lua", ..Modules::USUAL },
    running: Running {
        spreads_results: true,
        purpose: |name| Some(name).filter(|name| name.starts_with("__")),
        ..Running::USUAL
    },
    publishing: Publishing {
        checks_types: false,
        withdrawals: &["@local", "@private"],
        ..Publishing::USUAL
    },
    conventions: Conventions {
        modifiers: &[("local", Visibility::Private)],
        unwritten: |_, name, _| if name.starts_with('_') && !name.starts_with("__") { Visibility::Private } else { Visibility::Public },
        ..Conventions::USUAL
    },
    merging: Merging {
        is_fixed: |declaration| {
            declaration.walk().take_while(|part| !is_kind(*part, &["expression_list", "block"])).any(|part| is_kind(part, &["attribute"]))
        },
        ..Merging::USUAL
    },
};
