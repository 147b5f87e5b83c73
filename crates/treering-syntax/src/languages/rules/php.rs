//! What PHP's trees mean.

use super::words::*;

const TYPES: Names = &["class_declaration", "interface_declaration", "trait_declaration", "enum_declaration"];
const HERITAGE: Names = &["base_clause", "class_interface_clause"];
const STRINGS: Names = &["string", "encapsed_string", "heredoc", "nowdoc"];
const TYPED: Parts =
    &[(P::Type, &[Before("="), Plays(Role::TypeName)]), (P::Target, &[Before("="), Last]), (P::Value, ASSIGNED)];
const TAKES: (P, Way) = (P::Parameters, PARAMETERS);
const GIVES: (P, Way) = (P::Type, TYPE_NAME);

/// Whether a name stands at this index from a node's end, and no variable that holds one.
fn is_named(node: Node<'_>, from_end: usize) -> bool {
    let name = node.children().rev().filter(|part| part.role() != Role::Comment).nth(from_end);
    name.is_some_and(|name| is_kind(name, &["name", "qualified_name", "relative_name"]))
}

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["variable_name"], C::This, &[]).when(|name| spells(name, &["$this"])),
    form(&["relative_scope"], C::Super, &[]).when(|scope| spells(scope, &["parent"])),
    form(&["relative_scope"], C::OwnType, &[]),
    form(&["name"], C::OwnType, &[]).when(|name| name.role() == Role::TypeName && spells(name, &["self", "static"])),
    form(&["null"], C::Null, &[]),
    form(&["primitive_type"], C::Primitive, &[]),
    form(STRINGS, C::Literal("string"), &[]),
    form(&["integer"], C::Literal("int"), &[]),
    form(&["boolean"], C::Literal("bool"), &[]),
    form(&["array_creation_expression"], C::Literal("array"), &[]),

    form(&["member_access_expression"], C::Member, ACCESS).when(|access| is_named(access, 0)),
    form(&["class_constant_access_expression"], C::Keyword, &[(P::Key, LAST)]).when(|access| access.children().any(|part| spells(part, &["class"]))),
    form(&["class_constant_access_expression", "scoped_property_access_expression", "qualified_name"], C::Path, &[
        (P::Receiver, &[DropLast(1), Not(&["root"])]), (P::Name, LAST),
    ]),
    form(&["function_call_expression", "member_call_expression", "scoped_call_expression"], C::Call, &[
        (P::Receiver, &[DropLast(2)]), (P::Callee, &[DropLast(1), Last]), (P::Arguments, ARGUMENTS),
    ]).when(|call| is_named(call, 1)),
    form(&["object_creation_expression"], C::New, &[(P::Type, &[Open(HERITAGE), Plays(Role::TypeName), First]), (P::Arguments, ARGUMENTS), (P::Body, &[Plays(Role::Members)])]),
    form(&["attribute"], C::Record, &[(P::Type, FIRST)]),
    form(&["argument"], C::Keyword, PAIR).when(|argument| argument.gaps().any(|gap| gap.contains(&b':'))),
    form(&["parenthesized_expression", "optional_type", "clone_expression", "error_suppression_expression", "by_ref"], C::Same, OF_LAST),
    form(&["conditional_expression"], C::Either, &[(P::Value, &[Skip(1)])]),
    form(&["union_type", "intersection_type", "type_list"], C::Either, OF_ALL),
    form(&["binary_expression"], C::Either, OF_ALL).when(|operation| has_word(operation, &["??"])),
    form(&["binary_expression", "unary_op_expression"], C::Operation, OF_ALL),
    form(&["subscript_expression"], C::Through(&["__index__", "offsetGet"]), OF_FIRST),
    form(&["list_literal", "pair"], C::Tuple, OF_ALL),
    form(&["assignment_expression", "reference_assignment_expression"], C::Assignment, SETS),
    form(&["augmented_assignment_expression", "update_expression"], C::Update, SETS),

    form(&["property_declaration", "const_declaration", "function_static_declaration"], C::Binding, &[GIVES, (P::Target, DECLARATORS)]),
    form(&["property_element", "const_element", "static_variable_declaration", "simple_parameter", "variadic_parameter", "property_promotion_parameter"], C::Binding, TYPED),
    form(&["catch_clause"], C::Binding, &[GIVES, (P::Target, NAME)]),
    form(&["foreach_statement"], C::Each(&["__item__"]), &[(P::Value, FIRST), (P::Target, SECOND)]),

    form(&["function_definition", "method_declaration"], C::Function, &[(P::Name, NAME), TAKES, GIVES]),
    form(&["anonymous_function", "property_hook"], C::Function, &[TAKES, GIVES]),
    form(&["arrow_function"], C::Function, &[TAKES, GIVES, (P::Value, LAST)]),
    form(TYPES, C::Type, &[(P::Name, NAME), (P::Supertypes, &[Of(HERITAGE), Inside])]),
    form(&["enum_case"], C::Type, &[(P::Name, NAME)]),
    form(&["use_declaration"], C::Embedded, &[(P::Type, &[Plays(Role::TypeName)])]),
    form(&["namespace_definition"], C::Namespace, &[(P::Name, &[Of(&["namespace_name"])]), (P::Body, LAST)]).when(|namespace| namespace.role() == Role::Members),
    form(&["namespace_name"], C::Path, ACCESS),
    form(&["return_statement"], C::Return, OF_FIRST),
    form(&["namespace_use_declaration"], C::Import(Importing::Listed), &[
        (P::Receiver, &[Of(&["namespace_name"])]), (P::Target, &[Not(&["namespace_name"]), Open(&["namespace_use_group"])]),
    ]),
    form(&["namespace_use_clause"], C::Import(Importing::Listed), &[(P::Receiver, FIRST), (P::Name, LAST)]).when(|clause| clause.gaps().any(|gap| gap.trim_ascii() == b"as")),
    form(&["namespace_use_clause"], C::Import(Importing::Listed), &[(P::Target, FIRST)]),
    form(&["named_label_statement"], C::Mark, &[(P::Name, FIRST)]),
    form(&["goto_statement"], C::Jump, &[(P::Name, FIRST)]),
    form(&["use_list"], C::Opaque, &[]),
];

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Marker, &["php_tag", "root"]),
    (Tag::Identifier, &["name", "variable_name"]),
    (Tag::String, STRINGS),
    (Tag::String, &["string_content"]),
    (Tag::Number, &["integer", "float"]),
    (Tag::Fraction, &["float"]),
    (Tag::Parentheses, &["parenthesized_expression"]),
    (Tag::Statement, &["expression_statement"]),
    (Tag::Unary, &["unary_op_expression"]),
    (Tag::Logical, &["binary_expression"]),
    (Tag::Spread, &["variadic_unpacking"]),
    (Tag::Rest, &["variadic_parameter"]),
    (Tag::Outer, &["global_declaration"]),
    (Tag::Interface, &["interface_declaration"]),
    (Tag::Enum, &["enum_declaration"]),
    (Tag::Constant, &["enum_case"]),
    (Tag::Receiver, &["method_declaration"]),
    (Tag::Exit, &["return_statement", "yield_expression"]),
    (Tag::Yield, &["yield_expression"]),
    (Tag::Continue, &["continue_statement"]),
    (Tag::Break, &["break_statement"]),
    (Tag::Branch, &["if_statement", "else_if_clause", "case_statement", "match_conditional_expression", "catch_clause", "conditional_expression"]),
    (Tag::Handler, &["catch_clause"]),
    (Tag::Conditional, &["if_statement", "else_if_clause", "conditional_expression"]),
    (Tag::TestsLast, &["do_statement"]),
    (Tag::Counted, &["for_statement"]),
    (Tag::Alternative, &["case_statement", "default_statement", "match_conditional_expression", "match_default_expression", "catch_clause"]),
    (Tag::Case, &["case_statement", "default_statement"]),
    (Tag::RunsOn, &["case_statement", "default_statement"]),
    (Tag::Choice, &["type_list", "match_condition_list"]),
    (Tag::Sequence, &["list_literal"]),
    (Tag::Entries, &["array_creation_expression", "match_block", "namespace_use_group"]),
];

#[rustfmt::skip]
pub(crate) const RULES: Rules = Rules {
    forms: FORMS,
    tags: TAGS,
    scoping: Scoping {
        block_scopes: false,
        calls_apart: true,
        types_apart: true,
        unbinds: |statement| is_kind(statement, &["unset_statement"]),
        assigning: Assigning::Local,
        constructors: &["__construct"],
        is_field: |parameter| is_kind(parameter, &["property_promotion_parameter"]),
        sigil: "$",
        ..Scoping::USUAL
    },
    typing: Typing {
        string: "string",
        is_dynamic: true,
        common_members: &[
            "add", "close", "count", "current", "execute", "expects", "format", "get", "getCode", "getFile", "getLine", "getMessage", "getMock", "getName",
            "getPrevious", "getTimezone", "getTrace", "has", "id", "key", "message", "method", "name", "next", "query", "read", "send", "set", "setTimezone",
            "value", "will", "with", "write",
        ],
        ..Typing::USUAL
    },
    modules: Modules {
        system: ModuleSystem::Named,
        is_shared: |declaration| declaration.role().is_declaration(),
        family: "php",
        ..Modules::USUAL
    },
    running: Running {
        // An array is a value, and no type is written on a variable.
        copies: |_| true,
        purpose: |name| if name.starts_with("__") { Some(name) } else { purpose(name, &["setUp", "tearDown"], &["test"]) },
        ..Running::USUAL
    },
    publishing: Publishing {
        names_arguments: true,
        overrides: &["#[Override", "#[\\Override"],
        is_abstract: lacks_code,
        ..Publishing::USUAL
    },
    conventions: Conventions {
        is_computed: |field| has_child(field, &["property_hook_list"]),
        doc_marks: &["/**"],
        deprecations: &["@deprecated", "#[Deprecated", "#[\\Deprecated"],
        tests: &["#[Test", "#[DataProvider"],
        qualities: &["abstract", "final", "readonly", "static"],
        inert: &["abstract", "final", "readonly", "#[Override", "#[\\Override"],
        pipelines: &["array_map", "array_filter", "array_reduce", "array_walk"],
        ..Conventions::USUAL
    },
    merging: Merging {
        ignores_case: true,
        is_positional: |_, field| is_kind(field, &["property_promotion_parameter"]),
        firsts: &["php_tag", "declare_statement", "namespace_definition"],
        ..Merging::USUAL
    },
};
