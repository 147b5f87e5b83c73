//! What Kotlin's trees mean.

use super::words::*;

const INTEGERS: Names = &["integer_literal", "hex_literal", "bin_literal"];
const STRINGS: Names = &["string_literal", "multiline_string_literal"];
const TYPES: Names =
    &["class_declaration", "interface_declaration", "enum_declaration", "object_declaration", "object_literal"];
const TYPED: Parts = &[
    (P::Target, FIRST),
    (P::Type, &[Before("="), Plays(Role::TypeName)]),
    (P::Value, &[After("="), First]),
    (P::Value, &[Of(&["property_delegate"])]),
];
const SUPERTYPES: Way = &[Of(&["delegation_specifier"]), Inside, Open(&["explicit_delegation"]), Plays(Role::TypeName)];
const EXTENDED: (P, Way) = (P::Extended, &[Of(&["receiver_type"]), Inside]);
const TAKES: (P, Way) = (P::Parameters, &[Of(&["function_value_parameters", "lambda_parameters"]), Inside]);
const VALUES: Way = &[Last, Open(&["block", "statements"]), Last];

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["this_expression"], C::This, &[]),
    form(&["super_expression"], C::Super, &[]),
    form(&["null_literal"], C::Null, &[]),
    form(INTEGERS, C::Literal("Int"), &[]),
    form(&["long_literal"], C::Literal("Long"), &[]),
    form(&["real_literal"], C::Literal("Float"), &[]).when(|number| ends_in(number, b"fF")),
    form(&["real_literal"], C::Literal("Double"), &[]),
    form(&["boolean_literal", "check_expression"], C::Literal("Boolean"), &[]),
    form(&["character_literal"], C::Literal("Char"), &[]),
    form(STRINGS, C::Literal("String"), &[]),

    form(&["navigation_expression", "callable_reference"], C::Built("KClass"), &[(P::TypeArguments, FIRST)]).when(|access| has_word(access, &["class"])),
    form(&["navigation_expression"], C::Member, &[(P::Receiver, FIRST), (P::Callee, LAST)]).when(|access| has_word(access, &["::"])),
    form(&["navigation_expression"], C::Member, ACCESS),
    form(&["callable_reference"], C::Member, &[(P::Receiver, &[DropLast(1)]), (P::Callee, LAST)]),
    form(&["user_type"], C::Applied, &[
        (P::Receiver, &[Plays(Role::TypeName), DropLast(1)]), (P::Value, &[Plays(Role::TypeName), Last]), (P::TypeArguments, &[Last, Is(Tag::TypeArguments), Inside]),
    ]).when(|ty| has_child(ty, &["type_arguments"])),
    form(&["qualified_identifier", "user_type"], C::Path, ACCESS),
    form(&["call_expression", "constructor_delegation_call"], C::Call, &[(P::Callee, FIRST), (P::TypeArguments, TYPE_ARGUMENTS), (P::Arguments, ARGUMENTS)]),
    form(&["infix_expression"], C::Call, &[(P::Receiver, FIRST), (P::Callee, SECOND), (P::Arguments, LAST)]),
    form(&["annotation", "file_annotation"], C::Record, &[(P::Type, TYPE_NAME)]),
    form(&["value_argument"], C::Keyword, PAIR).when(|argument| argument.gaps().any(|gap| gap.contains(&b'='))),
    form(&["parenthesized_expression", "parenthesized_type", "nullable_type", "not_nullable_type", "expression_statement"], C::Same, OF_FIRST),
    form(&["postfix_expression"], C::Same, OF_FIRST).when(|operation| has_word(operation, &["!!"])),
    form(&["when_entry"], C::Same, &[(P::Value, VALUES)]),
    form(&["if_expression"], C::Either, &[(P::Value, &[Skip(1)])]),
    form(&["when_expression"], C::Either, &[(P::Value, &[Last, Inside])]),
    form(&["try_expression"], C::Either, OF_FIRST),
    form(&["block"], C::Same, &[(P::Value, &[Last, Of(&["expression_statement"])])]),
    form(&["binary_expression"], C::Either, OF_ALL).when(|operation| has_word(operation, &["?:"])),
    form(&["binary_expression"], C::Built("Iterable"), OF_FIRST).when(|operation| has_word(operation, &["..", "..<"])),
    form(&["as_expression"], C::Cast, &[(P::Value, FIRST), (P::Type, LAST)]),
    form(&["indexing_expression"], C::Through(&["__index__", "get"]), OF_FIRST),
    form(&["property_delegate"], C::Through(&["__index__", "getValue"]), OF_FIRST),
    form(&["multi_variable_declaration"], C::Tuple, OF_ALL),
    form(&["assignment"], C::Assignment, SETS).when(|assignment| has_word(assignment, &["="])),
    form(&["assignment", "postfix_expression"], C::Update, SETS),
    form(&["prefix_expression"], C::Update, SETS).when(|operation| has_word(operation, &["++", "--"])),
    form(&["binary_expression", "prefix_expression"], C::Operation, OF_ALL),

    form(&["property_declaration"], C::Binding, &[
        EXTENDED, (P::Target, DECLARATORS), (P::Value, &[Of(&["getter"]), Inside, Of(&["expression_body"]), Inside, Inside]),
    ]),
    form(&["variable_declarator", "variable_declaration", "parameter", "class_parameter", "when_subject", "catch_block"], C::Binding, TYPED),
    form(&["for_statement"], C::Each(&["__item__"]), &[(P::Target, FIRST), (P::Value, SECOND)]),

    form(&["function_declaration"], C::Function, &[(P::Name, NAME), (P::TypeParameters, TYPE_PARAMETERS), EXTENDED, TAKES, (P::Type, TYPE_NAME)]),
    form(&["primary_constructor", "secondary_constructor", "anonymous_function", "getter", "setter"], C::Function, &[TAKES]),
    form(&["lambda_literal"], C::Function, &[TAKES, (P::Value, &[Of(&["statements"]), Inside, Last, Of(&["expression_statement", "if_expression", "when_expression"])])]),
    form(&["function_type"], C::Function, &[EXTENDED, (P::Parameters, &[Of(&["function_type_parameters"]), Inside]), (P::Type, LAST)]),
    form(TYPES, C::Type, &[
        (P::Name, NAME), (P::TypeParameters, TYPE_PARAMETERS), (P::Supertypes, SUPERTYPES),
        (P::Supertypes, &[Of(&["delegation_specifier"]), Inside, Of(&["constructor_invocation"]), Inside, Plays(Role::TypeName)]),
    ]),
    form(&["companion_object"], C::Embedded, &[(P::Name, NAME)]),
    form(&["enum_entry"], C::Type, &[(P::Name, NAME), (P::Arguments, ARGUMENTS)]),
    form(&["type_alias"], C::Alias, &[(P::Name, NAME), (P::TypeParameters, TYPE_PARAMETERS), (P::Value, LAST)]),
    form(&["type_parameter"], C::TypeParameter, &[(P::Name, &[Plays(Role::TypeName), First]), (P::Supertypes, &[Plays(Role::TypeName), Skip(1)])]),
    form(&["type_constraint"], C::Bound, &[(P::Name, FIRST), (P::Supertypes, &[Skip(1)])]),
    form(&["return_expression", "result"], C::Return, OF_FIRST),
    form(&["import_header"], C::Import(Importing::All), &[(P::Receiver, FIRST)]).when(|import| has_child(import, &["wildcard_import"])),
    form(&["import_header"], C::Import(Importing::Listed), &[(P::Receiver, FIRST), (P::Name, LAST)]).when(|import| has_child(import, &["identifier"])),
    form(&["import_header"], C::Import(Importing::Listed), &[(P::Target, FIRST)]),
];

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Marker, &["label", "use_site_target", "type_projection_modifiers", "type_parameter_modifiers"]),
    (Tag::Identifier, &["identifier", "type_identifier"]),
    (Tag::TypeArguments, &["type_arguments"]),
    (Tag::TypeParameters, &["type_parameters"]),
    (Tag::String, STRINGS),
    (Tag::String, &["string_content"]),
    (Tag::Character, &["character_literal"]),
    (Tag::Number, INTEGERS),
    (Tag::Number, &["long_literal", "unsigned_literal", "real_literal"]),
    (Tag::Fraction, &["real_literal"]),
    (Tag::Parentheses, &["parenthesized_expression", "parenthesized_type"]),
    (Tag::Statement, &["expression_statement"]),
    (Tag::Unary, &["prefix_expression"]),
    (Tag::Logical, &["binary_expression"]),
    (Tag::Spread, &["spread_expression"]),
    (Tag::Rest, &["vararg_modifiers"]),
    (Tag::Type, &["function_type"]),
    (Tag::Scope, &["when_expression"]),
    (Tag::Interface, &["interface_declaration"]),
    (Tag::Enum, &["enum_declaration"]),
    (Tag::Constant, &["enum_entry"]),
    (Tag::Receiver, &["function_declaration", "secondary_constructor", "anonymous_initializer"]),
    (Tag::Exit, &["return_expression"]),
    (Tag::Continue, &["continue_expression"]),
    (Tag::Break, &["break_expression"]),
    (Tag::Branch, &["if_expression", "when_entry", "catch_block"]),
    (Tag::Handler, &["catch_block"]),
    (Tag::Conditional, &["if_expression"]),
    (Tag::TestsLast, &["do_while_statement"]),
    (Tag::Alternative, &["when_entry", "catch_block"]),
    (Tag::Guard, &["guard_condition"]),
    (Tag::Sequence, &["multi_variable_declaration"]),
    (Tag::Entries, &["collection_literal"]),
];

#[rustfmt::skip]
pub(crate) const RULES: Rules = Rules {
    forms: FORMS,
    tags: TAGS,
    scoping: Scoping {
        members: Sight::Always,
        calls_first: true,
        types_apart: true,
        is_field: |parameter| is_kind(parameter, &["class_parameter"]),
        unlisted: |function| match &*function.info().name {
            "lambda_literal" if !has_child(function, &["lambda_parameters"]) && !function.gaps().any(|gap| gap.contains(&b'>')) => "it",
            "getter" | "setter" => "field",
            _ => "",
        },
        is_partial: |class| has_word(class, &["expect", "actual"]),
        announcing: &["expect"],
        ..Scoping::USUAL
    },
    typing: Typing {
        prelude: include_str!("kotlin.prelude"),
        top: "Any",
        boolean: "Boolean",
        string: "String",
        // A literal fits any of the whole numbers, and Java's names stand for the same.
        widenings: &[
            &["Byte", "Short", "Int", "Long", "Float", "Double"], &["Char"], &["Byte", "byte", "Short", "short", "Int", "int", "Long", "long", "Double", "double"],
            &["byte", "Byte", "int", "Int", "long", "Long"], &["Boolean", "boolean"], &["Char", "char"],
        ],
        boxes: &[
            ("Boolean", "BooleanValue"), ("Byte", "ByteValue"), ("Short", "ShortValue"), ("Char", "CharValue"), ("Int", "IntValue"), ("Long", "LongValue"),
            ("Float", "FloatValue"), ("Double", "DoubleValue"),
        ],
        gathered: "Array",
        transparent: &["Companion"],
        has_trailing_functions: true,
        common_members: &[
            "add", "and", "clear", "close", "contains", "equals", "filter", "first", "get", "isEmpty", "iterator", "last", "length", "map", "name", "or", "put",
            "read", "remove", "shl", "shr", "size", "to", "toByteArray", "toInt", "toList", "toLong", "toString", "use", "write", "xor",
        ],
        ..Typing::USUAL
    },
    modules: Modules { system: ModuleSystem::Named, is_shared: |declaration| !has_word(declaration, &["private"]), family: "java", ..Modules::USUAL },
    running: Running {
        purpose: |name| purpose(name, &["main", "toString", "equals", "hashCode", "invoke", "iterator", "compareTo", "getValue", "setValue"], &["component"]),
        ..Running::USUAL
    },
    publishing: Publishing {
        names_arguments: true,
        is_abstract: |member, owner| has_word(member, &["abstract"]) || (owner.is(Tag::Interface) && !has_child(member, &["function_body", "getter"]) && member.role() != Role::Type),
        limits: &["final", "sealed", "suspend", "val"],
        permits: &["open", "data", "operator", "infix", "const", "suspend", "var"],
        ..Publishing::USUAL
    },
    conventions: Conventions {
        modifiers: &[("public", Visibility::Public), ("protected", Visibility::Protected), ("internal", Visibility::Package), ("private", Visibility::Private)],
        hides: |node| is_kind(node, &["companion_object"]) && has_word(node, &["private"]),
        is_computed: |field| field.holds_block() && has_child(field, &["getter", "setter"]),
        doc_marks: &["/**"],
        deprecations: &["@Deprecated", "@kotlin.Deprecated"],
        tests: &["@Test", "@ParameterizedTest", "@RepeatedTest", "@org.junit.", "@kotlin.test."],
        qualities: &[
            "abstract", "actual", "const", "data", "expect", "external", "final", "infix", "inline", "inner", "lateinit", "open", "operator", "override", "sealed",
            "suspend", "tailrec",
        ],
        inert: &["abstract", "final", "open", "override", "sealed", "val", "var"],
        pipelines: &["forEach", "forEachIndexed", "map", "mapNotNull", "flatMap", "filter", "any", "all", "none", "fold", "sumOf", "find", "firstOrNull"],
        ..Conventions::USUAL
    },
    merging: Merging {
        is_fixed: |declaration| has_word(declaration, &["val"]),
        erases: true,
        is_positional: |_, field| is_kind(field, &["class_parameter"]) || (field.is(Tag::Constant) && field.children().all(|part| part.role() != Role::Arguments)),
        is_counted: |file, _| file.walk().any(|leaf| spells(leaf, &["ordinal", "compareTo"])),
        firsts: &["file_annotation", "package_header", "import_header"],
        ..Merging::USUAL
    },
};
