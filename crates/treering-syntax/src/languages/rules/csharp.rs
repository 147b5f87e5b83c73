//! What the trees of C# mean.

use super::words::*;

const TYPES: Names = &[
    "class_declaration",
    "struct_declaration",
    "interface_declaration",
    "enum_declaration",
    "record_declaration",
    "union_declaration",
];
const PARAMETER_KINDS: Names = &["parameter", "params_parameter", "this_parameter"];
const TYPED: Parts =
    &[(P::Type, &[Before("="), Plays(Role::TypeName), First]), (P::Target, NAME), (P::Value, &[After("="), First])];
const GENERIC: (P, Way) = (P::TypeParameters, TYPE_PARAMETERS);
const TAKES: (P, Way) = (P::Parameters, PARAMETERS);
const GIVES: (P, Way) = (P::Type, TYPE_NAME);
const INITIALIZER: Way = &[Of(&["initializer_expression", "with_initializer"]), Open(&["initializer_expression"])];

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["this"], C::This, &[]),
    form(&["base"], C::Super, &[]),
    form(&["null_literal"], C::Null, &[]),
    form(&["predefined_type"], C::Literal("String"), &[]).when(|ty| spells(ty, &["string"])),
    form(&["predefined_type"], C::Literal("Object"), &[]).when(|ty| spells(ty, &["object"])),
    form(&["predefined_type"], C::Primitive, &[]),
    form(&["integer_literal"], C::Literal("long"), &[]).when(|number| ends_in(number, b"lL")),
    form(&["integer_literal"], C::Literal("int"), &[]),
    form(&["real_literal"], C::Literal("float"), &[]).when(|number| ends_in(number, b"fF")),
    form(&["real_literal"], C::Literal("decimal"), &[]).when(|number| ends_in(number, b"mM")),
    form(&["real_literal"], C::Literal("double"), &[]),
    form(&["boolean_literal", "is_expression", "is_pattern_expression"], C::Literal("bool"), &[]),
    form(&["character_literal"], C::Literal("char"), &[]),
    form(&["string_literal", "interpolated_string_expression"], C::Literal("String"), &[]),

    form(&["member_access_expression"], C::Member, ACCESS),
    form(&["conditional_access_expression"], C::Switch, &[(P::Value, FIRST), (P::Body, LAST)]),
    form(&["member_binding_expression"], C::Chained, &[(P::Name, LAST)]),
    form(&["qualified_name"], C::Path, ACCESS),
    form(&["alias_qualified_name"], C::Path, &[(P::Name, LAST)]),
    form(&["generic_name"], C::Applied, APPLIED),
    form(&["invocation_expression", "constructor_initializer"], C::Call, &[(P::Callee, FIRST), (P::Arguments, ARGUMENTS)]),
    form(&["object_creation_expression"], C::New, &[(P::Type, FIRST), (P::Arguments, ARGUMENTS), (P::Entries, INITIALIZER)]),
    form(&["implicit_object_creation_expression"], C::Record, &[(P::Entries, INITIALIZER)]),
    form(&["anonymous_object_creation_expression"], C::Keyword, &[(P::Key, &[Before("="), Plays(Role::Name)])]).when(|object| has_word(object, &["="])),
    form(&["attribute"], C::Record, &[(P::Type, FIRST), (P::Entries, &[Skip(1), Inside])]),
    form(&["recursive_pattern"], C::Record, &[(P::Type, TYPE_NAME), (P::Entries, &[Of(&["property_pattern_clause"]), Inside])]),
    form(&["member_initializer", "subpattern", "with_initializer"], C::Entry, PAIR),
    form(&["attribute_argument"], C::Entry, PAIR),
    form(&["argument"], C::Keyword, PAIR).when(|argument| argument.gaps().any(|gap| gap.contains(&b':'))),
    form(&["argument", "parenthesized_expression", "nullable_type", "ref_type", "scoped_type", "pointer_type", "ref_expression", "checked_expression", "with_expression", "tuple_element"], C::Same, OF_FIRST),
    form(&["postfix_unary_expression"], C::Same, OF_FIRST).when(|operation| has_word(operation, &["!"])),
    form(&["conditional_expression"], C::Either, &[(P::Value, &[Skip(1)])]),
    form(&["binary_expression"], C::Either, OF_ALL).when(|operation| has_word(operation, &["??"])),
    form(&["cast_expression", "default_expression"], C::Cast, &[(P::Type, FIRST), (P::Value, &[Skip(1)])]),
    form(&["as_expression"], C::Cast, &[(P::Value, FIRST), (P::Type, LAST)]),
    form(&["array_creation_expression"], C::Cast, &[(P::Type, FIRST)]),
    form(&["element_access_expression"], INDEX, OF_FIRST),
    form(&["await_expression"], C::Through(&["__await__"]), OF_LAST),
    form(&["array_type"], C::Built("Array"), &[(P::TypeArguments, FIRST)]),
    form(&["implicit_array_creation_expression"], C::Built("Array"), &[(P::Value, &[Last, Inside])]),
    form(&["typeof_expression"], C::Literal("Type"), &[]),
    form(&["tuple_expression", "tuple_type", "parenthesized_variable_designation"], C::Tuple, OF_ALL),
    form(&["assignment_expression"], C::Assignment, SETS).when(|assignment| has_word(assignment, &["="])),
    form(&["assignment_expression", "postfix_unary_expression"], C::Update, SETS),
    form(&["prefix_unary_expression"], C::Update, SETS).when(|operation| has_word(operation, &["++", "--"])),
    form(&["binary_expression", "prefix_unary_expression"], C::Operation, OF_ALL),

    form(&["field_declaration", "event_field_declaration", "local_declaration_statement", "variable_declaration"], C::Binding, &[GIVES, (P::Target, DECLARATORS)]),
    form(&["variable_declarator"], C::Binding, &[(P::Target, FIRST), (P::Value, ASSIGNED)]),
    form(PARAMETER_KINDS, C::Binding, TYPED),
    form(&["property_declaration", "event_declaration", "catch_declaration", "let_clause"], C::Binding, TYPED),
    form(&["declaration_expression", "declaration_pattern", "var_pattern"], C::Binding, &[GIVES, (P::Target, &[Last, Not(&["discard"])])]),
    form(&["foreach_statement"], C::Each(&["__item__"]), &[GIVES, (P::Target, &[DropLast(2), Last]), (P::Value, &[DropLast(1), Last])]),
    form(&["from_clause", "join_clause"], C::Each(&["__item__"]), &[GIVES, (P::Target, NAME), (P::Value, &[After("in"), First])]),

    form(&["method_declaration", "local_function_statement", "constructor_declaration"], C::Function, &[
        (P::Name, NAME), GENERIC, TAKES, GIVES, (P::Extended, &[Plays(Role::Parameters), Inside, Of(&["this_parameter"]), Inside, Plays(Role::TypeName), First]),
    ]),
    form(&["indexer_declaration"], C::Callable("__index__"), &[TAKES, GIVES]),
    form(&["operator_declaration", "conversion_operator_declaration", "destructor_declaration"], C::Callable("operator"), &[TAKES, GIVES]),
    form(&["lambda_expression"], C::Function, &[TAKES, (P::Value, &[Last, Not(&["block"])])]),
    form(&["anonymous_method_expression", "accessor_declaration"], C::Function, &[TAKES]),
    form(TYPES, C::Type, &[
        (P::Name, NAME), GENERIC, TAKES, (P::Supertypes, &[Of(&["base_list"]), Inside, Open(&["primary_constructor_base_type"]), Plays(Role::TypeName)]),
    ]),
    form(&["delegate_declaration"], C::Type, &[(P::Name, NAME), GENERIC, TAKES]),
    form(&["enum_member_declaration"], C::Type, &[(P::Name, NAME)]),
    form(&["namespace_declaration"], C::Namespace, &[(P::Name, FIRST), (P::Body, LAST)]),
    form(&["type_parameter"], C::TypeParameter, &[(P::Name, LAST)]),
    form(&["type_parameter_constraints_clause"], C::Bound, &[(P::Name, FIRST), (P::Supertypes, &[Skip(1), Inside, Plays(Role::TypeName)])]),
    form(&["return_statement", "arrow_expression_clause"], C::Return, OF_FIRST),
    form(&["using_directive"], C::Import(Importing::Listed), &[(P::Name, FIRST), (P::Receiver, LAST)]).when(|using| using.gaps().any(|gap| gap.contains(&b'='))),
    form(&["using_directive"], C::Import(Importing::AllExported), &[(P::Receiver, LAST)]).when(|using| has_word(using, &["global"])),
    form(&["using_directive"], C::Import(Importing::All), &[(P::Receiver, LAST)]),
    form(&["labeled_statement"], C::Mark, &[(P::Name, FIRST)]),
    form(&["goto_statement"], C::Jump, &[(P::Name, FIRST)]).when(|jump| jump.child_count() == 1),
    form(&["extern_alias_directive"], C::Opaque, &[]),
];

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Marker, &["directive", "interpolation_start", "attribute_target_specifier"]),
    (Tag::Identifier, &["identifier"]),
    (Tag::TypeArguments, &["type_argument_list"]),
    (Tag::TypeParameters, &["type_parameter_list"]),
    (Tag::String, &["string_literal", "interpolated_string_expression", "string_content"]),
    (Tag::Character, &["character_literal"]),
    (Tag::Number, &["integer_literal", "real_literal"]),
    (Tag::Fraction, &["real_literal"]),
    (Tag::Parentheses, &["parenthesized_expression"]),
    (Tag::Statement, &["expression_statement"]),
    (Tag::Unary, &["prefix_unary_expression"]),
    (Tag::Logical, &["binary_expression"]),
    (Tag::Spread, &["spread_element"]),
    (Tag::Rest, &["params_parameter"]),
    (Tag::Scope, &["using_statement", "fixed_statement", "query_expression", "switch_expression_arm"]),
    (Tag::Interface, &["interface_declaration"]),
    (Tag::Enum, &["enum_declaration"]),
    (Tag::Constant, &["enum_member_declaration"]),
    (Tag::Receiver, &["method_declaration", "constructor_declaration", "property_declaration"]),
    (Tag::Exit, &["return_statement", "yield_statement"]),
    (Tag::Yield, &["yield_statement"]),
    (Tag::Await, &["await_expression"]),
    (Tag::Continue, &["continue_statement"]),
    (Tag::Break, &["break_statement"]),
    (Tag::Branch, &["if_statement", "switch_section", "switch_expression_arm", "catch_clause", "conditional_expression", "when_clause"]),
    (Tag::Handler, &["catch_clause"]),
    (Tag::Conditional, &["if_statement", "conditional_expression"]),
    (Tag::TestsLast, &["do_statement"]),
    (Tag::Counted, &["for_statement"]),
    (Tag::Alternative, &["switch_section", "switch_expression_arm", "catch_clause"]),
    (Tag::Case, &["switch_section"]),
    (Tag::RunsOn, &["switch_section"]),
    (Tag::Holder, &["discard"]),
    (Tag::Caught, &["catch_declaration"]),
    (Tag::Guard, &["when_clause", "catch_filter_clause"]),
    (Tag::Sequence, &["tuple_expression", "tuple_type"]),
    (Tag::Region, &["preproc_if", "preproc_else"]),
    (Tag::Otherwise, &["preproc_else"]),
    (Tag::Entries, &["initializer_expression", "collection_expression"]),
];

fn lacks_setter(property: Node<'_>) -> bool {
    let mut accessors = property.children().filter(|part| is_kind(*part, &["accessor_list"])).flat_map(Node::children);
    is_kind(property, &["property_declaration"]) && !accessors.any(|own| has_word(own, &["set", "init"]))
}

#[rustfmt::skip]
pub(crate) const RULES: Rules = Rules {
    forms: FORMS,
    tags: TAGS,
    scoping: Scoping {
        members: Sight::Always,
        types_apart: true,
        unlisted: |function| if is_kind(function, &["accessor_declaration"]) && !has_word(function, &["get"]) { "value" } else { "" },
        is_partial: |class| has_word(class, &["partial"]),
        ..Scoping::USUAL
    },
    typing: Typing {
        prelude: include_str!("csharp.prelude"),
        top: "Object",
        string: "String",
        widenings: &[&["byte", "short", "int", "long", "float", "double"], &["char", "ushort", "uint", "ulong", "decimal"], &["sbyte", "int", "long", "decimal"]],
        boxes: &[
            ("bool", "Boolean"), ("byte", "Byte"), ("short", "Int16"), ("char", "Char"), ("int", "Int32"), ("long", "Int64"), ("float", "Single"),
            ("double", "Double"), ("decimal", "Decimal"),
        ],
        inferred: &["var"],
        annotation_ending: "Attribute",
        common_members: &["Add", "Clear", "Contains", "Count", "Dispose", "Equals", "First", "Length", "Name", "Remove", "Select", "Single", "ToList", "ToString", "Value"],
        ..Typing::USUAL
    },
    modules: Modules { system: ModuleSystem::Named, is_shared: |_| true, sees_outer: true, family: "csharp", ..Modules::USUAL },
    running: Running {
        converts: |written, _| ["byte", "short", "long", "float", "double", "decimal", "uint", "ulong", "object", "dynamic"].contains(&written),
        purpose: |name| purpose(name, &["Main", "ToString", "Equals", "GetHashCode", "GetEnumerator", "Dispose", "Deconstruct", "GetAwaiter"], &[]),
        ..Running::USUAL
    },
    publishing: Publishing {
        // After any other type, `?` only asks the compiler for warnings.
        synonyms: &[
            ("int?", "Nullable<int>"), ("long?", "Nullable<long>"), ("bool?", "Nullable<bool>"), ("double?", "Nullable<double>"),
            ("decimal?", "Nullable<decimal>"), ("DateTime?", "Nullable<DateTime>"), ("TimeSpan?", "Nullable<TimeSpan>"), ("Guid?", "Nullable<Guid>"), ("?", ""),
        ],
        names_arguments: true,
        is_abstract: |member, owner| lacks_code(member, owner) || (owner.is(Tag::Interface) && member.role() == Role::Field && !has_word(member, &["static", "const"]) && !has_child(member, &["expression_body"])),
        limits: &["sealed", "static", "readonly", "required", "const"],
        permits: &["static", "const", "virtual"],
        ..Publishing::USUAL
    },
    conventions: Conventions {
        modifiers: &[("public", Visibility::Public), ("protected", Visibility::Protected), ("internal", Visibility::Package), ("private", Visibility::Private)],
        unwritten: |declaration, _, owner| match owner {
            _ if is_kind(declaration, &["enum_member_declaration", "parameter"]) => Visibility::Public,
            Some(owner) if owner.is(Tag::Interface) => Visibility::Public,
            Some(_) => Visibility::Private,
            None => Visibility::Package,
        },
        is_computed: |field| field.holds_block() && has_child(field, &["accessor_list", "expression_body"]),
        doc_marks: &["///", "/**"],
        deprecations: &["[Obsolete", ", Obsolete", "[System.Obsolete"],
        tests: &["[Fact", "Fact]", "[Theory", "[Test]", "[Test,", "[TestCase", "[TestMethod", "[TestClass", "[TestFixture"],
        qualities: &["abstract", "async", "const", "extern", "override", "partial", "readonly", "required", "sealed", "static", "unsafe", "virtual", "volatile"],
        inert: &["abstract", "partial", "readonly", "sealed"],
        pipelines: &["Select", "SelectMany", "Where", "ForEach", "Any", "All", "Sum", "Aggregate", "FirstOrDefault"],
        ..Conventions::USUAL
    },
    merging: Merging {
        is_fixed: |declaration| has_word(declaration, &["const", "readonly"]) || lacks_setter(declaration),
        is_positional: |_, field| is_kind(field, &["parameter"]) || (field.is(Tag::Constant) && !field.gaps().any(|gap| gap.contains(&b'='))),
        firsts: &["extern_alias_directive", "using_directive"],
        ..Merging::USUAL
    },
};
