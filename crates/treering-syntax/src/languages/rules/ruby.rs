//! What Ruby's trees mean.

use super::words::*;

const STRINGS: Names = &["string", "interpolated", "chained_string", "heredoc_beginning"];
const SPLATS: Names = &["splat_parameter", "hash_splat_parameter"];
const TUPLES: Names = &[
    "left_assignment_list",
    "right_assignment_list",
    "destructured_left_assignment",
    "destructured_parameter",
    "array_pattern",
];
const AFTER_NAME: Names = &["argument_list", "block"];
const TITLE: Way = &[Of(&["argument_list"]), Inside, First];
const RESULT: (P, Way) =
    (P::Value, &[Plays(Role::Block), Inside, Not(&["rescue", "else", "ensure"]), Last, Of(&["expression_statement"])]);

/// Whether a call has no receiver, and one of these names.
fn is_call_of(call: Node<'_>, names: Names) -> bool {
    call.children().next().is_some_and(|first| spells(first, names))
}

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["self"], C::This, &[]),
    form(&["super"], C::Super, &[]),
    form(&["nil"], C::Null, &[]),
    form(STRINGS, C::Literal("String"), &[]),
    form(&["integer"], C::Literal("Integer"), &[]),
    form(&["true", "false"], C::Literal("bool"), &[]),
    form(&["regex"], C::Literal("Regexp"), &[]),
    form(&["hash"], C::Literal("Hash"), &[]),
    form(&["array", "string_array", "symbol_array"], C::Literal("Array"), &[]),

    form(&["instance_variable", "class_variable"], C::OwnMember, &[]),
    form(&["scope_resolution"], C::Path, ACCESS),
    form(&["attribute"], C::Binding, &[(P::Target, FIRST)]),
    form(&["call"], C::Binding, &[(P::Target, TITLE)]).when(|call| call.role() == Role::Field),
    form(&["call"], C::Binding, &[(P::Target, TITLE), (P::Value, &[Of(&["block"]), Inside, Plays(Role::Block), Inside, Last])])
        .when(|call| call.role() == Role::Method && is_call_of(call, &["let", "let!", "subject", "define_method"])),
    form(&["call"], C::Embedded, &[(P::Type, &[Of(&["argument_list"]), Inside, Of(&["constant", "scope_resolution"])])])
        .when(|call| is_call_of(call, &["include", "extend", "prepend"])),
    form(&["call"], C::Call, &[
        (P::Receiver, &[Until(AFTER_NAME), DropLast(1)]), (P::Callee, &[Until(AFTER_NAME), Last]), (P::Arguments, &[Of(AFTER_NAME), Open(&["argument_list"])]),
    ]).when(|call| has_child(call, AFTER_NAME)),
    form(&["call"], C::Member, ACCESS).when(|call| call.role() == Role::Other),
    form(&["pair"], C::Same, OF_FIRST).when(|pair| pair.child_count() == 1),
    form(&["pair"], C::Keyword, PAIR).when(|pair| has_child(pair, &["hash_key_symbol"])),
    form(&["parenthesized_statements", "expression_statement", "superclass", "block_parameter", "rest_assignment"], C::Same, OF_LAST),
    form(SPLATS, C::Same, OF_FIRST),
    form(&["conditional"], C::Either, &[(P::Value, &[Skip(1)])]),
    form(&["binary"], C::Either, OF_ALL).when(|operation| has_word(operation, &["||", "or"])),
    form(&["binary", "unary"], C::Operation, OF_ALL),
    form(&["element_reference"], C::Through(&["__index__", "[]"]), OF_FIRST),
    form(TUPLES, C::Tuple, OF_ALL),
    form(&["assignment"], C::Assignment, SETS),
    form(&["operator_assignment"], C::Assignment, SETS).when(|assignment| has_word(assignment, &["||="])),
    form(&["operator_assignment"], C::Update, SETS),

    form(&["optional_parameter", "keyword_parameter"], C::Binding, &[(P::Target, FIRST), (P::Value, SECOND)]),
    form(&["rescue"], C::Binding, &[(P::Target, &[Of(&["exception_variable"]), Inside]), (P::Type, &[Of(&["exceptions"]), Inside, Of(&["constant", "scope_resolution"])])]),
    form(&["for"], C::Each(&["__item__"]), &[(P::Target, FIRST), (P::Value, SECOND)]),
    form(&["in_clause"], C::Arm, &[(P::Target, &[First, Not(&["constant", "scope_resolution"])])]),

    form(&["method", "singleton_method"], C::Function, &[(P::Name, NAME), (P::Parameters, PARAMETERS), RESULT]),
    form(&["block", "lambda"], C::Function, &[(P::Parameters, PARAMETERS), RESULT]),
    form(&["class", "module"], C::Type, &[(P::Name, NAME), (P::Supertypes, &[Of(&["superclass"])])]),
    form(&["alias"], C::Binding, &[(P::Target, &[First, Of(&["identifier"])]), (P::Value, LAST)]),
    form(&["return"], C::Return, OF_FIRST),
];

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Marker, &["heredoc_body"]),
    (Tag::Identifier, &["identifier", "constant", "instance_variable", "class_variable", "global_variable"]),
    (Tag::String, &["string", "interpolated", "string_content"]),
    (Tag::Character, &["character"]),
    (Tag::Number, &["integer", "float"]),
    (Tag::Fraction, &["float"]),
    (Tag::Parentheses, &["parenthesized_statements"]),
    (Tag::Statement, &["expression_statement"]),
    (Tag::Unary, &["unary"]),
    (Tag::Logical, &["binary"]),
    (Tag::Spread, &["splat_argument", "hash_splat_argument", "forward_argument"]),
    (Tag::Rest, SPLATS),
    (Tag::Rest, &["forward_parameter"]),
    (Tag::Optional, &["block_parameter"]),
    (Tag::Receiver, &["method", "singleton_method"]),
    (Tag::Exit, &["return", "yield"]),
    (Tag::Continue, &["next"]),
    (Tag::Break, &["break"]),
    (Tag::Branch, &["if", "elsif", "unless", "if_modifier", "unless_modifier", "when", "in_clause", "rescue", "rescue_modifier", "conditional"]),
    (Tag::Handler, &["rescue"]),
    (Tag::Conditional, &["if", "elsif", "if_modifier", "conditional"]),
    (Tag::Alternative, &["when", "in_clause", "rescue"]),
    (Tag::Choice, &["exceptions", "alternative_pattern"]),
    (Tag::Guard, &["if_guard", "unless_guard"]),
    (Tag::Section, &["visibility"]),
    (Tag::Sequence, TUPLES),
    (Tag::Entries, &["hash", "array"]),
];

/// What a call such as `private :name` among a type's members says of one of them.
fn said_of(name: &str, owner: Node<'_>) -> Option<Visibility> {
    let items = owner.children().filter(|part| part.role() == Role::Members).flat_map(Node::children);
    let calls = items.filter(|item| item.is(Tag::Statement)).flat_map(Node::children);
    let names = |call: &Node<'_>| {
        call.children().flat_map(Node::children).any(|one| one.raw_label().strip_prefix(b":") == Some(name.as_bytes()))
    };
    calls.filter(names).find_map(|call| match () {
        () if is_call_of(call, &["private", "private_constant", "private_class_method"]) => Some(Visibility::Private),
        () => is_call_of(call, &["protected"]).then_some(Visibility::Protected),
    })
}

#[rustfmt::skip]
pub(crate) const RULES: Rules = Rules {
    forms: FORMS,
    tags: TAGS,
    scoping: Scoping {
        block_scopes: false,
        members: Sight::Always,
        hoisted: &[Role::Method],
        assigning: Assigning::Local,
        assigns_outward: true,
        constructors: &["initialize"],
        is_static: |node| is_kind(node, &["singleton_method", "singleton_class"]),
        is_partial: |_| true,
        ..Scoping::USUAL
    },
    typing: Typing {
        string: "String",
        transparent: &["freeze", "dup", "clone"],
        types_are_values: true,
        is_dynamic: true,
        calls_bare: true,
        maker: "new",
        common_members: &[
            "[]", "[]=", "<<", "==", "add", "all?", "any?", "body", "bytesize", "call", "class", "clear", "close", "closed?", "concat", "count", "default", "delete",
            "each", "each_key", "each_pair", "each_value", "empty?", "encoding", "eof?", "exist?", "fetch", "filter", "find", "first", "flush", "format", "get",
            "gets", "has_key?", "hash", "host", "id", "include?", "index", "inspect", "join", "key", "key?", "keys", "last", "length", "lock", "map", "match",
            "match?", "member?", "merge", "merge!", "message", "method", "name", "new", "open", "params", "parse", "path", "port", "print", "push", "puts", "query",
            "read", "reject", "replace", "respond_to?", "rewind", "run", "scheme", "select", "send", "set", "shift", "size", "slice", "sort", "split", "start",
            "status", "stop", "store", "string", "to_a", "to_ary", "to_h", "to_hash", "to_i", "to_path", "to_s", "to_str", "to_sym", "type", "update", "value",
            "values", "values_at", "version", "write",
        ],
        ..Typing::USUAL
    },
    modules: Modules {
        system: ModuleSystem::Named,
        is_shared: |declaration| declaration.role().is_declaration() || declaration.role() == Role::Declarator,
        family: "ruby",
        ..Modules::USUAL
    },
    running: Running {
        purpose: |name| purpose(name, &["initialize", "to_s", "inspect", "each", "call", "hash", "eql?", "method_missing", "included", "inherited", "setup", "teardown"], &["test_"]),
        ..Running::USUAL
    },
    publishing: Publishing {
        checks_types: false,
        withdrawals: &["@api private", ":nodoc:"],
        is_keyword: |parameter| is_kind(parameter, &["keyword_parameter"]),
        is_block: |parameter| is_kind(parameter, &["block_parameter"]),
        ..Publishing::USUAL
    },
    conventions: Conventions {
        has_sections: true,
        unwritten: |_, name, owner| owner.and_then(|owner| said_of(name, owner)).unwrap_or(Visibility::Public),
        deprecations: &["@deprecated", "Deprecated:", "DEPRECATED"],
        pipelines: &["each", "each_with_index", "each_with_object", "map", "flat_map", "select", "reject", "inject", "reduce", "any?", "all?", "find", "sum"],
        ..Conventions::USUAL
    },
    merging: Merging::USUAL,
};
