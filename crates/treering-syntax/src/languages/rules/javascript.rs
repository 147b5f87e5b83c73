//! What the trees of JavaScript and TypeScript mean.

use super::words::*;

const KEYS: Names = &["property_identifier", "private_property_identifier"];
const RESULTS: Names = &["type_annotation", "type_predicate_annotation", "asserts_annotation"];
const WRITTEN: Way = &[Of(&["type_annotation"])];
const TYPED: Parts = &[(P::Target, FIRST), (P::Type, WRITTEN), (P::Value, ASSIGNED)];
const FIELDS: Names = &["field_definition", "public_field_definition", "property_signature"];
const CLASSES: Names =
    &["class_declaration", "abstract_class_declaration", "class", "interface_declaration", "enum_declaration"];
const SOURCE: Way = &[Of(&["string"])];
const GENERIC: (P, Way) = (P::TypeParameters, TYPE_PARAMETERS);
const TAKES: (P, Way) = (P::Parameters, PARAMETERS);
const GIVES: (P, Way) = (P::Type, WRITTEN);
const SIGNATURE: Parts = &[GENERIC, TAKES, GIVES];
const RENAMED: Parts = &[(P::Receiver, FIRST), (P::Name, LAST)];
const PATTERNS: Names = &["identifier", "object_pattern", "array_pattern"];

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["this"], C::This, &[]),
    form(&["super"], C::Super, &[]),
    form(&["this_type"], C::OwnType, &[]),
    form(&["null", "undefined"], C::Null, &[]),
    form(&["predefined_type"], C::Primitive, &[]),
    form(&["string", "template_string", "template_literal_type"], C::Literal("string"), &[]),
    form(&["number"], C::Literal("number"), &[]),
    form(&["true", "false"], C::Literal("boolean"), &[]),
    form(&["regex"], C::Literal("RegExp"), &[]),

    form(&["member_expression", "nested_identifier"], C::Member, ACCESS),
    form(&["nested_type_identifier"], C::Path, ACCESS),
    form(&["call_expression"], C::Load, &[(P::Source, &[Last, Inside, Of(&["string"])])]).when(|call| calls(call, "require") || calls(call, "import")),
    form(&["call_expression"], C::Call, &[(P::Callee, FIRST), (P::TypeArguments, TYPE_ARGUMENTS), (P::Arguments, &[Last, Open(&["arguments"])])]),
    form(&["new_expression"], C::New, &[(P::Callee, FIRST), (P::TypeArguments, TYPE_ARGUMENTS), (P::Arguments, ARGUMENTS)]),
    form(&["jsx_opening_element", "jsx_self_closing_element"], C::Call, &[(P::Callee, FIRST)]).when(is_component),
    form(&["jsx_opening_element", "jsx_self_closing_element"], C::Keyword, &[(P::Key, FIRST)]),
    form(&["object"], C::Object, &[(P::Entries, ALL)]),
    form(&["object_pattern"], C::Record, &[(P::Entries, ALL)]),
    form(&["pair", "pair_pattern"], C::Entry, PAIR),
    form(&["shorthand_property_identifier", "shorthand_property_identifier_pattern"], C::Entry, &[(P::Key, &[Itself])]),
    form(&["object_assignment_pattern"], C::Entry, &[(P::Key, FIRST)]),
    form(&[
        "parenthesized_expression", "parenthesized_type", "non_null_expression", "satisfies_expression", "type_annotation", "readonly_type", "literal_type",
        "rest_pattern", "optional_type", "constraint", "default_type", "decorator",
    ], C::Same, OF_FIRST),
    form(&["as_expression"], C::Same, OF_FIRST).when(|cast| has_word(cast, &["const"])),
    form(&["sequence_expression"], C::Same, OF_LAST),
    form(&["ternary_expression"], C::Either, &[(P::Value, &[Skip(1)])]),
    form(&["conditional_type"], C::Either, &[(P::Value, &[Skip(2)])]),
    form(&["union_type", "intersection_type"], C::Either, OF_ALL),
    form(&["binary_expression"], C::Either, OF_ALL).when(|operation| has_word(operation, &["||", "??"])),
    form(&["binary_expression"], C::Same, OF_LAST).when(|operation| has_word(operation, &["&&"])),
    form(&["binary_expression", "unary_expression"], C::Operation, OF_ALL),
    form(&["as_expression"], C::Cast, &[(P::Value, FIRST), (P::Type, LAST)]),
    form(&["type_assertion"], C::Cast, &[(P::Type, TYPE_ARGUMENTS), (P::Value, LAST)]),
    form(&["type_query"], C::TypeOf, OF_FIRST),
    form(&["subscript_expression", "lookup_type"], INDEX, &[(P::Value, FIRST), (P::Key, &[Last, Open(&["literal_type"]), Of(&["string"])])]),
    form(&["await_expression"], C::Through(&["__await__"]), OF_FIRST),
    form(&["generic_type", "instantiation_expression", "extends_clause"], C::Applied, APPLIED),
    form(&["array_type"], C::Built("Array"), &[(P::TypeArguments, FIRST)]),
    form(&["array"], C::Built("Array"), OF_ALL),
    form(&["array_pattern", "tuple_type"], C::Tuple, OF_ALL),
    form(&["assignment_expression"], C::Assignment, &[(P::Target, &[DropLast(1)]), (P::Value, LAST)]),
    form(&["augmented_assignment_expression", "update_expression"], C::Update, SETS),

    form(&["lexical_declaration", "using_declaration"], C::Binding, &[(P::Target, &[Plays(Role::Declarator)])]),
    form(&["variable_declarator", "required_parameter", "optional_parameter", "assignment_pattern"], C::Binding, TYPED),
    form(FIELDS, C::Binding, TYPED),
    form(&["export_statement"], C::Binding, &[(P::Target, FIRST), (P::Value, LAST)]).when(|export| export.role() == Role::Field),
    form(&["catch_clause"], C::Binding, &[(P::Target, &[Of(PATTERNS)]), (P::Type, WRITTEN)]),
    form(&["for_in_statement"], C::Each(&["__item__"]), &[(P::Target, FIRST), (P::Value, SECOND)]).when(|each| has_word(each, &["const", "let", "var"])),

    form(&[
        "function_declaration", "generator_function_declaration", "function_signature", "function_expression", "generator_function", "method_definition",
        "method_signature", "abstract_method_signature",
    ], C::Function, &[(P::Name, &[Until(&["formal_parameters", "type_parameters"])]), GENERIC, TAKES, GIVES]),
    form(&["arrow_function"], C::Function, &[GENERIC, TAKES, GIVES, (P::Value, &[Last, Not(&["statement_block"]), Not(RESULTS)])]),
    form(&["function_type", "constructor_type"], C::Function, &[GENERIC, TAKES, (P::Type, LAST)]),
    form(&["call_signature"], C::Callable("__call__"), SIGNATURE),
    form(&["construct_signature"], C::Callable("__new__"), SIGNATURE),
    form(&["index_signature"], C::Callable("__index__"), &[(P::Parameters, &[Of(&["identifier", "mapped_type_clause"])]), (P::Type, WRITTEN)]),
    form(CLASSES, C::Type, &[
        (P::Name, NAME), (P::TypeParameters, TYPE_PARAMETERS),
        (P::Supertypes, &[Of(&["class_heritage", "extends_type_clause"]), Inside, Open(&["implements_clause"])]),
    ]),
    form(&["enum_assignment"], C::Type, &[(P::Name, FIRST)]),
    form(&["object_type"], C::Type, &[]),
    form(&["type_alias_declaration"], C::Alias, &[(P::Name, NAME), (P::TypeParameters, TYPE_PARAMETERS), (P::Value, LAST)]),
    form(&["internal_module", "module"], C::Namespace, &[(P::Name, FIRST), (P::Body, LAST)]),
    form(&["type_parameter"], C::TypeParameter, &[(P::Name, FIRST), (P::Supertypes, &[Of(&["constraint"])]), (P::Value, &[Of(&["default_type"])])]),
    form(&["infer_type", "mapped_type_clause"], C::TypeParameter, &[(P::Name, FIRST)]),
    form(&["return_statement"], C::Return, OF_FIRST),

    form(&["import_statement"], C::Import(Importing::Listed), &[
        (P::Source, &[Open(&["import_require_clause"]), Of(&["string"])]), (P::Default, &[Of(&["import_clause"]), Inside, Of(&["identifier"])]),
        (P::Name, &[Open(&["import_clause"]), Of(&["namespace_import", "import_require_clause"]), Inside, Of(&["identifier"])]),
        (P::Target, &[Of(&["import_clause"]), Inside, Of(&["named_imports"]), Inside]),
    ]),
    form(&["export_statement"], C::Import(Importing::AllExported), &[(P::Source, SOURCE)]).when(|export| has_word(export, &["*"])),
    form(&["export_statement"], C::Import(Importing::Exported), &[
        (P::Source, SOURCE), (P::Name, &[Of(&["namespace_export"]), Inside]), (P::Target, &[Of(&["export_clause"]), Inside]),
    ]),
    form(&["import_specifier", "export_specifier"], C::Import(Importing::Listed), RENAMED).when(|name| has_word(name, &["as"])),
    form(&["import_specifier", "export_specifier"], C::Import(Importing::Listed), &[(P::Target, FIRST)]),
    form(&["labeled_statement"], C::Mark, &[(P::Name, FIRST)]),
    form(&["break_statement", "continue_statement"], C::Jump, &[(P::Name, FIRST)]),
    form(&["jsx_closing_element"], C::Opaque, &[]),
];

/// An element in lower case is the browser's own.
fn is_component(element: Node<'_>) -> bool {
    element.children().next().is_some_and(|name| !name.raw_label().first().is_some_and(u8::is_ascii_lowercase))
}

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Marker, &["optional_chain"]),
    (Tag::Identifier, &["identifier", "type_identifier", "shorthand_property_identifier", "shorthand_property_identifier_pattern"]),
    (Tag::Identifier, KEYS),
    (Tag::MemberName, KEYS),
    (Tag::Type, &[
        "generic_type", "array_type", "union_type", "intersection_type", "function_type", "constructor_type", "tuple_type", "object_type", "literal_type",
        "lookup_type", "conditional_type", "parenthesized_type", "readonly_type", "this_type", "template_literal_type", "nested_type_identifier",
    ]),
    (Tag::TypeArguments, &["type_arguments"]),
    (Tag::TypeParameters, &["type_parameters"]),
    (Tag::String, &["string", "template_string", "string_fragment"]),
    (Tag::Number, &["number"]),
    (Tag::Parentheses, &["parenthesized_expression", "parenthesized_type", "required_parameter"]),
    (Tag::Statement, &["expression_statement"]),
    (Tag::Unary, &["unary_expression"]),
    (Tag::Logical, &["binary_expression"]),
    (Tag::Spread, &["spread_element"]),
    (Tag::Rest, &["rest_pattern"]),
    (Tag::Optional, &["optional_parameter", "optional_chain"]),
    (Tag::Scope, &["conditional_type"]),
    (Tag::Interface, &["interface_declaration", "object_type"]),
    (Tag::Enum, &["enum_declaration"]),
    (Tag::Constant, &["enum_assignment"]),
    (Tag::Receiver, &[
        "function_declaration", "function_expression", "generator_function", "generator_function_declaration", "method_definition", "field_definition",
        "public_field_definition", "class_static_block",
    ]),
    (Tag::Exit, &["return_statement", "yield_expression"]),
    (Tag::Yield, &["yield_expression"]),
    (Tag::Await, &["await_expression"]),
    (Tag::Continue, &["continue_statement"]),
    (Tag::Break, &["break_statement"]),
    (Tag::Branch, &["if_statement", "switch_case", "catch_clause", "ternary_expression"]),
    (Tag::Handler, &["catch_clause"]),
    (Tag::Resource, &["using_declaration"]),
    (Tag::Conditional, &["if_statement", "ternary_expression"]),
    (Tag::TestsLast, &["do_statement"]),
    (Tag::Counted, &["for_statement"]),
    (Tag::Alternative, &["switch_case", "switch_default"]),
    (Tag::Case, &["switch_case", "switch_default"]),
    (Tag::RunsOn, &["switch_case", "switch_default"]),
    (Tag::Holder, &["parenthesized_expression"]),
    (Tag::Signature, &["function_signature", "method_signature"]),
    (Tag::Property, &["pair", "shorthand_property_identifier", "method_definition", "enum_assignment"]),
    (Tag::Property, FIELDS),
    (Tag::Repeatable, &["interface_declaration", "internal_module", "module", "function_signature"]),
    (Tag::Apart, &["type_alias_declaration"]),
    (Tag::Sequence, &["array_pattern", "tuple_type"]),
    (Tag::Entries, &["object", "array", "named_imports", "export_clause"]),
    (Tag::Markup, &["jsx_element", "jsx_opening_element", "jsx_self_closing_element"]),
    (Tag::MarkupEntry, &["jsx_element", "jsx_self_closing_element", "jsx_expression", "jsx_text", "jsx_attribute"]),
];

#[rustfmt::skip]
pub(crate) const fn rules(is_untyped: bool) -> Rules {
    Rules {
        forms: FORMS,
        tags: TAGS,
        scoping: Scoping {
            types_apart: true,
            hoisted: &[Role::Method],
            is_function_wide: |declaration| has_word(declaration, &["var"]),
            assigning: Assigning::Global,
            call_names: &["arguments"],
            constructors: &["constructor"],
            is_field: |parameter| parameter.children().any(|part| part.role() == Role::Modifiers),
            ..Scoping::USUAL
        },
        typing: Typing {
            prelude: include_str!("typescript.prelude"),
            boolean: "boolean",
            string: "string",
            boxes: &[("string", "String")],
            wrappers: &["Readonly", "Partial", "Required", "NonNullable", "Omit", "Pick", "Exclude", "Extract", "InstanceType", "NoInfer"],
            transparent: &["prototype"],
            getters: &["get"],
            types_are_values: true,
            merges_types: true,
            has_free_this: true,
            is_structural: true,
            is_dynamic: is_untyped,
            common_members: &[
                "add", "apply", "bind", "call", "catch", "clear", "concat", "delete", "entries", "filter", "find", "forEach", "get", "has", "includes",
                "indexOf", "join", "keys", "length", "map", "message", "name", "on", "pop", "push", "reduce", "replace", "set", "shift", "size", "slice",
                "sort", "split", "test", "then", "toString", "trim", "value", "values",
            ],
            loose_calls: is_untyped,
            ..Typing::USUAL
        },
        modules: Modules {
            system: ModuleSystem::Paths,
            unnamed: &["index"],
            manifest: ["package.json", "\"name\""],
            own_names: &["module", "exports"],
            default: "default",
            family: "typescript",
            ..Modules::USUAL
        },
        running: Running {
            has_state: |literal| is_kind(literal, &["regex"]) && literal.raw_label().rsplit(|&byte| byte == b'/').next().is_some_and(|flags| flags.iter().any(|flag| b"gy".contains(flag))),
            purpose: |name| purpose(name, &["toString", "toJSON", "valueOf", "then"], &[]),
            ..Running::USUAL
        },
        publishing: Publishing {
            entry_points: super::npm::entry_points,
            is_apart: |path, _| path.rsplit('/').next().is_some_and(|name| name.starts_with('.') || name.contains(".config.") || name.contains(".min.")),
            withdrawals: &["@internal", "@private", "@api private"],
            is_abstract: |member, owner| {
                let is_optional = member.is(Tag::Optional) || member.children().any(|part| part.raw_label() == b"?") || member.gaps().any(|gap| gap.trim_ascii().starts_with(b"?"));
                has_word(member, &["abstract"]) || ((owner.is(Tag::Interface) || is_kind(owner, &["type_alias_declaration"])) && !is_optional)
            },
            supplies_exactly: false,
            ..Publishing::USUAL
        },
        conventions: Conventions {
            modifiers: &[("export", Visibility::Public), ("public", Visibility::Public), ("protected", Visibility::Protected), ("private", Visibility::Private)],
            unwritten: |_, name, owner| {
                let is_member = owner.is_some_and(|owner| !is_kind(owner, &["internal_module", "module"]));
                if is_member && !name.starts_with('#') { Visibility::Public } else { Visibility::Private }
            },
            doc_marks: &["/**"],
            qualities: &["abstract", "async", "const", "override", "readonly", "static"],
            inert: &["abstract", "const", "let", "override", "readonly"],
            pipelines: &["forEach", "map", "flatMap", "filter", "reduce", "some", "every", "find", "findIndex"],
            ..Conventions::USUAL
        },
        merging: Merging {
            is_fixed: |declaration| has_word(declaration, &["const", "readonly"]),
            is_positional: |list, field| is_kind(list, &["enum_body"]) && field.child_count() < 2,
            only_types: &["type"],
            ..Merging::USUAL
        },
    }
}
