//! What Java's trees mean.

use super::words::*;

const INTEGERS: Names =
    &["decimal_integer_literal", "hex_integer_literal", "octal_integer_literal", "binary_integer_literal"];
const FRACTIONS: Names = &["decimal_floating_point_literal", "hex_floating_point_literal"];
const PRIMITIVES: Names = &["integral_type", "floating_point_type", "boolean_type", "void_type"];
const HERITAGE: Names = &["superclass", "super_interfaces", "extends_interfaces"];
const WRITTEN: Way = &[Not(&["type_parameters"]), Until(&["identifier", "variable_declarator"]), First];
const TYPED: Parts = &[(P::Type, WRITTEN), (P::Target, NAME), (P::Value, ASSIGNED)];

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["this"], C::This, &[]),
    form(&["super"], C::Super, &[]),
    form(&["null_literal"], C::Null, &[]),
    form(PRIMITIVES, C::Primitive, &[]),
    form(INTEGERS, C::Literal("long"), &[]).when(|number| ends_in(number, b"lL")),
    form(INTEGERS, C::Literal("int"), &[]),
    form(FRACTIONS, C::Literal("float"), &[]).when(|number| ends_in(number, b"fF")),
    form(FRACTIONS, C::Literal("double"), &[]),
    form(&["true", "false"], C::Literal("boolean"), &[]),
    form(&["character_literal"], C::Literal("char"), &[]),
    form(&["string_literal"], C::Literal("String"), &[]),

    form(&["field_access"], C::Member, ACCESS),
    form(&["method_reference"], C::Member, &[(P::Receiver, FIRST), (P::Callee, &[Skip(1), Plays(Role::Name)])]),
    form(&["scoped_identifier", "scoped_type_identifier"], C::Path, ACCESS),
    form(&["method_invocation", "explicit_constructor_invocation"], C::Call, &[
        (P::Receiver, &[Not(&["type_arguments"]), DropLast(2)]), (P::Callee, &[DropLast(1), Last]),
        (P::TypeArguments, TYPE_ARGUMENTS), (P::Arguments, ARGUMENTS),
    ]),
    form(&["object_creation_expression"], C::New, &[
        (P::Type, &[Until(&["argument_list"]), Last]), (P::Arguments, ARGUMENTS), (P::Body, &[Plays(Role::Members)]),
    ]),
    form(&["annotation", "marker_annotation"], C::Record, &[(P::Type, FIRST), (P::Entries, &[Skip(1), Inside])]),
    form(&["element_value_pair"], C::Entry, PAIR),
    form(&["parenthesized_expression", "wildcard", "annotated_type", "pattern"], C::Same, OF_LAST),
    form(&["ternary_expression"], C::Either, &[(P::Value, &[Skip(1)])]),
    form(&["catch_type"], C::Either, OF_ALL),
    form(&["cast_expression"], C::Cast, &[(P::Type, FIRST), (P::Value, LAST)]),
    form(&["array_access"], INDEX, OF_FIRST),
    form(&["generic_type"], C::Applied, APPLIED),
    form(&["array_type", "array_creation_expression"], C::Built("Array2"), &[(P::TypeArguments, FIRST)]).when(has_more_dimensions),
    form(&["array_type", "array_creation_expression"], C::Built("Array"), &[(P::TypeArguments, FIRST)]),
    form(&["class_literal"], C::Built("Class"), &[(P::TypeArguments, FIRST)]),
    form(&["binary_expression", "unary_expression"], C::Operation, OF_ALL),
    form(&["assignment_expression"], C::Assignment, SETS).when(|assignment| has_word(assignment, &["="])),
    form(&["assignment_expression", "update_expression"], C::Update, SETS),

    form(&["field_declaration", "constant_declaration", "local_variable_declaration", "spread_parameter"], C::Binding, &[
        (P::Type, FIRST), (P::Target, &[Plays(Role::Declarator)]),
    ]),
    form(&["variable_declarator"], C::Binding, &[(P::Target, FIRST), (P::Value, ASSIGNED)]),
    form(&["resource"], C::Binding, TYPED).when(|resource| resource.child_count() > 2),
    form(&["formal_parameter", "catch_formal_parameter", "type_pattern", "record_pattern_component"], C::Binding, TYPED),
    form(&["instanceof_expression"], C::Binding, &[(P::Type, SECOND), (P::Target, &[Skip(2)])]).when(|test| test.child_count() > 2),
    form(&["instanceof_expression"], C::Literal("boolean"), &[]),
    form(&["enhanced_for_statement"], C::Each(&["__item__"]), &[(P::Type, FIRST), (P::Target, NAME), (P::Value, &[After(":"), First])]),
    form(&["switch_expression"], C::Switch, OF_FIRST),
    form(&["switch_label"], C::Label, &[(P::Key, &[Plays(Role::Name)])]),

    form(&["method_declaration", "annotation_type_element_declaration", "constructor_declaration", "compact_constructor_declaration"], C::Function, &[
        (P::Name, NAME), (P::TypeParameters, TYPE_PARAMETERS), (P::Parameters, &[Plays(Role::Parameters), Inside, Not(&["receiver_parameter"])]),
        (P::Type, WRITTEN),
    ]),
    form(&["lambda_expression"], C::Function, &[
        (P::Parameters, &[First, Open(&["inferred_parameters", "formal_parameters"])]), (P::Value, &[Last, Not(&["block"])]),
    ]),
    form(&["class_declaration", "interface_declaration", "enum_declaration", "record_declaration", "annotation_type_declaration"], C::Type, &[
        (P::Name, NAME), (P::TypeParameters, TYPE_PARAMETERS), (P::Parameters, PARAMETERS), (P::Supertypes, &[Of(HERITAGE), Inside, Open(&["type_list"])]),
    ]),
    form(&["enum_constant"], C::Type, &[(P::Name, NAME), (P::Arguments, ARGUMENTS)]),
    form(&["type_parameter"], C::TypeParameter, &[(P::Name, FIRST), (P::Supertypes, &[Of(&["type_bound"]), Inside])]),
    form(&["return_statement"], C::Return, OF_FIRST),
    form(&["import_declaration"], C::Import(Importing::All), &[(P::Receiver, FIRST)]).when(|import| has_child(import, &["asterisk"])),
    form(&["import_declaration"], C::Import(Importing::Listed), &[(P::Target, FIRST)]),
    form(&["labeled_statement"], C::Mark, &[(P::Name, FIRST)]),
    form(&["break_statement", "continue_statement"], C::Jump, &[(P::Name, FIRST)]),
    form(&["module_declaration"], C::Opaque, &[]),
];

fn has_more_dimensions(array: Node<'_>) -> bool {
    let brackets = |part: Node<'_>| part.raw_label().iter().filter(|&&byte| byte == b'[').count();
    array.children().map(|part| brackets(part) + usize::from(is_kind(part, &["dimensions_expr"]))).sum::<usize>() > 1
}

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Identifier, &["identifier", "type_identifier"]),
    (Tag::Type, &["dimensions", "generic_type", "array_type", "annotated_type", "scoped_type_identifier", "catch_type"]),
    (Tag::Type, PRIMITIVES),
    (Tag::TypeArguments, &["type_arguments"]),
    (Tag::TypeParameters, &["type_parameters"]),
    (Tag::String, &["string_literal"]),
    (Tag::Character, &["character_literal"]),
    (Tag::Number, INTEGERS),
    (Tag::Number, FRACTIONS),
    (Tag::Fraction, FRACTIONS),
    (Tag::Parentheses, &["parenthesized_expression"]),
    (Tag::Statement, &["expression_statement"]),
    (Tag::Unary, &["unary_expression"]),
    (Tag::Logical, &["binary_expression"]),
    (Tag::Rest, &["spread_parameter"]),
    (Tag::Throws, &["throws"]),
    (Tag::Scope, &["try_with_resources_statement"]),
    (Tag::Interface, &["interface_declaration"]),
    (Tag::Enum, &["enum_declaration"]),
    (Tag::Constant, &["enum_constant"]),
    (Tag::Receiver, &["method_declaration", "constructor_declaration", "field_declaration", "static_initializer"]),
    (Tag::Exit, &["return_statement"]),
    (Tag::Continue, &["continue_statement"]),
    (Tag::Break, &["break_statement"]),
    (Tag::Branch, &["if_statement", "switch_label", "catch_clause", "ternary_expression", "guard"]),
    (Tag::Handler, &["catch_clause"]),
    (Tag::Resource, &["resource"]),
    (Tag::Conditional, &["if_statement", "ternary_expression"]),
    (Tag::TestsLast, &["do_statement"]),
    (Tag::Counted, &["for_statement"]),
    (Tag::Alternative, &["switch_block_statement_group", "switch_rule", "catch_clause"]),
    (Tag::Case, &["switch_block_statement_group"]),
    (Tag::RunsOn, &["switch_block_statement_group"]),
    (Tag::CaseLabel, &["switch_label"]),
    (Tag::Choice, &["catch_type"]),
    (Tag::Caught, &["catch_formal_parameter"]),
    (Tag::Guard, &["guard"]),
    (Tag::Entries, &["array_initializer", "element_value_array_initializer"]),
];

#[rustfmt::skip]
pub(crate) const RULES: Rules = Rules {
    forms: FORMS,
    tags: TAGS,
    scoping: Scoping { members: Sight::Always, calls_apart: true, types_apart: true, ..Scoping::USUAL },
    typing: Typing {
        prelude: include_str!("java.prelude"),
        top: "Object",
        boolean: "boolean",
        string: "String",
        widenings: &[&["byte", "short", "int", "long", "float", "double"], &["char", "int", "long", "float", "double"]],
        boxes: &[
            ("boolean", "Boolean"), ("byte", "Byte"), ("short", "Short"), ("char", "Character"), ("int", "Integer"), ("long", "Long"),
            ("float", "Float"), ("double", "Double"),
        ],
        gathered: "Array",
        inferred: &["var"],
        common_members: &["add", "clear", "contains", "equals", "get", "isEmpty", "iterator", "length", "put", "remove", "size", "stream", "toString"],
        ..Typing::USUAL
    },
    modules: Modules { system: ModuleSystem::Packages, family: "java", ..Modules::USUAL },
    running: Running {
        // Arithmetic makes an `int` of all that is smaller anyway.
        converts: |written, _| ["byte", "short", "char", "long", "float", "double", "Byte", "Short", "Character", "Integer", "Long", "Float", "Double"].contains(&written),
        purpose: |name| purpose(name, &["main", "toString", "equals", "hashCode", "clone", "finalize", "readObject", "writeObject", "readResolve"], &[]),
        ..Running::USUAL
    },
    publishing: Publishing {
        unseen: &["RuntimeException", "IllegalArgumentException", "IllegalStateException", "NullPointerException", "IndexOutOfBoundsException", "UnsupportedOperationException", "NumberFormatException", "ClassCastException"],
        is_abstract: |member, owner| lacks_code(member, owner) && !member.print().windows(9).any(|word| word == b" default "),
        overrides: &["@Override"],
        limits: &["final", "sealed", "static"],
        permits: &["static"],
        ..Publishing::USUAL
    },
    conventions: Conventions {
        unwritten: |declaration, _, owner| match owner {
            _ if declaration.is(Tag::Constant) => Visibility::Public,
            Some(owner) if is_kind(owner, &["interface_declaration", "annotation_type_declaration"]) => Visibility::Public,
            Some(owner) if owner.is(Tag::Enum) && declaration.role() == Role::Constructor => Visibility::Private,
            _ => Visibility::Package,
        },
        doc_marks: &["/**", "///"],
        deprecations: &["@Deprecated", "@java.lang.Deprecated", "@deprecated"],
        tests: &["@Test", "@ParameterizedTest", "@RepeatedTest", "@org.junit."],
        qualities: &["abstract", "default", "final", "native", "non-sealed", "sealed", "static", "strictfp", "synchronized", "transient", "volatile"],
        inert: &["abstract", "final", "sealed", "@Override", "@FunctionalInterface", "@SafeVarargs"],
        pipelines: &["stream", "parallelStream", "forEach", "removeIf", "anyMatch", "allMatch", "noneMatch", "collect", "map", "filter", "replaceAll"],
        ..Conventions::USUAL
    },
    merging: Merging {
        is_fixed: |declaration| has_word(declaration, &["final"]),
        erases: true,
        is_positional: |_, field| field.is(Tag::Constant) && field.children().all(|part| part.role() != Role::Arguments),
        is_counted: |file, _| file.walk().any(|leaf| spells(leaf, &["ordinal", "compareTo"])),
        firsts: &["package_declaration", "import_declaration", "explicit_constructor_invocation"],
        ..Merging::USUAL
    },
};
