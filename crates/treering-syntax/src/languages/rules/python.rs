//! What Python's trees mean.

use super::words::*;

const TUPLES: Names = &["tuple", "expression_list", "pattern_list", "tuple_pattern"];
const COMPREHENSIONS: Names = &["list_comprehension", "set_comprehension", "generator_expression"];
const SPLATS: Names = &["list_splat_pattern", "dictionary_splat_pattern"];
const WRITTEN: Way = &[Of(&["type"])];
const TYPED: Parts = &[(P::Target, FIRST), (P::Type, WRITTEN), (P::Value, ASSIGNED)];
const VARIABLES: Way = &[Of(&["type_parameter"]), Inside, Inside];

fn names_value(outer: Node<'_>) -> bool {
    has_child(outer, &["as_pattern"])
}

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["none"], C::Null, &[]),
    form(&["string", "concatenated_string"], C::Literal("str"), &[]),
    form(&["integer"], C::Literal("int"), &[]),
    form(&["true", "false"], C::Literal("bool"), &[]),
    form(&["call"], C::Super, &[]).when(|call| calls(call, "super")),
    form(&["attribute", "dotted_name", "member_type"], C::Member, ACCESS),
    form(&["call"], C::Call, &[(P::Callee, FIRST), (P::Arguments, &[Skip(1), Open(&["argument_list"])])]),
    form(&["keyword_argument"], C::Keyword, PAIR),
    form(&["keyword_pattern"], C::Entry, PAIR),
    form(&["class_pattern"], C::Record, &[(P::Type, FIRST), (P::Entries, &[Skip(1), Open(&["case_pattern"])])]),
    form(&["parenthesized_expression", "type", "decorator", "case_pattern", "as_pattern_target", "splat_pattern", "constrained_type"], C::Same, OF_FIRST),
    form(SPLATS, C::Same, OF_FIRST),
    form(&["conditional_expression"], C::Either, &[(P::Value, &[Before("if")]), (P::Value, &[After("else")])]),
    form(&["boolean_operator", "union_type", "union_pattern"], C::Either, OF_ALL),
    form(&["binary_operator"], C::Either, OF_ALL).when(|operation| has_word(operation, &["|"])),
    form(&["binary_operator", "comparison_operator", "not_operator", "unary_operator"], C::Operation, OF_ALL),
    form(&["subscript"], C::Through(&["__index__", "__getitem__"]), &[(P::Value, FIRST), (P::TypeArguments, &[Skip(1)])]),
    form(&["await"], C::Through(&["__await__"]), OF_FIRST),
    form(&["generic_type"], C::Applied, &[(P::Value, FIRST), (P::TypeArguments, &[Last, Inside])]),
    form(&["list_pattern"], C::Tuple, OF_ALL),
    form(&["list", "set"], C::Built("list"), OF_ALL),
    form(COMPREHENSIONS, C::Built("list"), OF_FIRST),
    form(&["dictionary", "dictionary_comprehension"], C::Built("dict"), &[]),
    form(TUPLES, C::Tuple, OF_ALL),
    form(&["assignment"], C::Assignment, TYPED),
    form(&["named_expression"], C::Assignment, SETS),
    form(&["augmented_assignment"], C::Update, SETS),

    form(&["typed_parameter", "default_parameter", "typed_default_parameter"], C::Binding, TYPED),
    form(&["for_statement", "for_in_clause"], C::Each(&["__item__"]), &[(P::Target, FIRST), (P::Value, SECOND)]),
    form(&["with_item"], C::Each(&["__enter__"]), &[(P::Target, &[Inside, Last]), (P::Value, &[Inside, First])]).when(names_value),
    form(&["except_clause"], C::Binding, &[(P::Target, &[First, Inside, Last]), (P::Type, &[First, Inside, First])]).when(names_value),
    form(&["as_pattern"], C::Binding, &[(P::Target, ALL)]).when(|pattern| has_child(pattern, &["case_pattern"])),
    form(&["match_statement"], C::Switch, OF_FIRST),
    form(&["case_clause"], C::Arm, &[(P::Target, &[Of(&["case_pattern"])])]),

    form(&["function_definition"], C::Function, &[(P::Name, NAME), (P::TypeParameters, VARIABLES), (P::Parameters, PARAMETERS), (P::Type, WRITTEN)]),
    form(&["lambda"], C::Function, &[(P::Parameters, &[Of(&["lambda_parameters"]), Inside]), (P::Value, LAST)]),
    form(&["class_definition"], C::Type, &[
        (P::Name, NAME), (P::TypeParameters, VARIABLES), (P::Supertypes, &[Of(&["argument_list"]), Inside, Not(&["keyword_argument"])]),
    ]),
    form(&["type_alias_statement"], C::Alias, &[(P::Name, &[First, Inside, Open(&["generic_type"]), First]), (P::Value, LAST)]),
    form(&["return_statement"], C::Return, OF_FIRST),
    form(&["import_statement"], C::Import(Importing::First), &[(P::Source, &[Of(&["dotted_name"])]), (P::Target, &[Of(&["aliased_import"])])]),
    form(&["import_from_statement"], C::Import(Importing::All), &[(P::Source, FIRST)]).when(|import| has_child(import, &["wildcard_import"])),
    form(&["import_from_statement"], C::Import(Importing::Listed), &[(P::Source, FIRST), (P::Target, &[Skip(1)])]),
    form(&["aliased_import"], C::Import(Importing::Listed), &[(P::Receiver, FIRST), (P::Name, LAST)]),
    form(&["future_import_statement"], C::Opaque, &[]),
];

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Identifier, &["identifier"]),
    (Tag::Type, &["generic_type", "union_type", "member_type", "constrained_type", "splat_type"]),
    (Tag::String, &["string", "concatenated_string", "string_start", "string_content"]),
    (Tag::Number, &["integer", "float"]),
    (Tag::Fraction, &["float"]),
    (Tag::Parentheses, &["parenthesized_expression"]),
    (Tag::Statement, &["expression_statement"]),
    (Tag::Unary, &["unary_operator", "not_operator"]),
    (Tag::Logical, &["boolean_operator"]),
    (Tag::Spread, &["list_splat", "dictionary_splat"]),
    (Tag::Rest, SPLATS),
    (Tag::Separator, &["keyword_separator", "positional_separator"]),
    (Tag::Scope, COMPREHENSIONS),
    (Tag::Scope, &["dictionary_comprehension"]),
    (Tag::Outer, &["global_statement", "nonlocal_statement"]),
    (Tag::Exit, &["return_statement", "yield"]),
    (Tag::Await, &["await"]),
    (Tag::Continue, &["continue_statement"]),
    (Tag::Break, &["break_statement"]),
    (Tag::Branch, &["if_statement", "elif_clause", "except_clause", "case_clause", "conditional_expression", "for_in_clause", "if_clause"]),
    (Tag::Handler, &["except_clause"]),
    (Tag::Resource, &["with_item"]),
    (Tag::Conditional, &["if_statement", "elif_clause", "conditional_expression"]),
    (Tag::Counted, &["for_statement"]),
    (Tag::Alternative, &["except_clause", "case_clause"]),
    (Tag::Choice, &["expression_list", "union_pattern", "tuple"]),
    (Tag::Holder, &["case_pattern", "parenthesized_expression"]),
    (Tag::Caught, &["as_pattern"]),
    (Tag::Guard, &["if_clause"]),
    (Tag::Sequence, TUPLES),
    (Tag::Entries, &["dictionary", "list", "set", "tuple"]),
];

fn is_underscored(name: &str) -> bool {
    name.starts_with('_') && !name.ends_with("__")
}

#[rustfmt::skip]
pub(crate) const RULES: Rules = Rules {
    forms: FORMS,
    tags: TAGS,
    scoping: Scoping {
        block_scopes: false,
        members: Sight::Beside,
        hoisted: &[],
        unbinds: |statement| is_kind(statement, &["delete_statement"]),
        assigning: Assigning::Local,
        takes_self: true,
        own_type: "Self",
        constructors: &["__init__"],
        ..Scoping::USUAL
    },
    typing: Typing {
        prelude: include_str!("python.prelude"),
        top: "object",
        string: "str",
        inferred: &["Any", "Final", "TypeAlias"],
        wrappers: &["Optional", "Union", "Final", "ClassVar", "Annotated", "Required", "NotRequired"],
        variables: &["TypeVar"],
        getters: &["property", "cached_property"],
        statics: [&["staticmethod"], &["classmethod"]],
        types_are_values: true,
        gathered: "list",
        decorates: true,
        quotes_types: true,
        is_dynamic: true,
        common_members: &[
            "add", "append", "clear", "close", "copy", "count", "decode", "encode", "endswith", "extend", "find", "flush", "format", "get", "group",
            "index", "insert", "items", "join", "keys", "lower", "match", "name", "open", "pop", "read", "readline", "remove", "replace", "search",
            "seek", "setdefault", "sort", "split", "startswith", "strip", "update", "upper", "value", "values", "write",
        ],
        ..Typing::USUAL
    },
    modules: Modules { system: ModuleSystem::Dotted, unnamed: &["__init__"], family: "python", ..Modules::USUAL },
    running: Running {
        purpose: |name| if name.starts_with("__") && name.ends_with("__") { Some(name) } else { purpose(name, &["setUp", "tearDown"], &["test"]) },
        ..Running::USUAL
    },
    publishing: Publishing {
        checks_types: false,
        is_apart: |path, _| ["setup.py", "__main__.py", "noxfile.py", "manage.py"].contains(&path.rsplit('/').next().unwrap_or(path)),
        withdrawals: &[],
        names_arguments: true,
        abstracts: &["abstractmethod", "abstractproperty"],
        overrides: &["@override", "@typing.override"],
        limits: &["async", "@final"],
        permits: &["async", "@staticmethod", "@classmethod"],
        ..Publishing::USUAL
    },
    conventions: Conventions {
        modifiers: &[],
        unwritten: |_, name, _| if is_underscored(name) { Visibility::Private } else { Visibility::Public },
        is_hidden: is_underscored,
        offers: "__all__",
        doc_marks: &["#:"],
        deprecations: &["@deprecated", ".deprecated", ".. deprecated::"],
        tests: &["@pytest."],
        qualities: &["async"],
        inert: &["@override", "@final"],
        pipelines: &["map", "filter", "any", "all", "sum"],
        ..Conventions::USUAL
    },
    merging: Merging {
        conditions: &["property", ".getter", ".setter", ".deleter"],
        repeaters: &["overload", ".register"],
        // A field with a type may be a dataclass's, and `auto()` counts.
        is_positional: |list, field| is_kind(list, &["block"]) && field.walk().any(|part| is_kind(part, &["type"]) || part.raw_label() == b"auto"),
        is_enum: |class| {
            let bases = class.children().filter(|part| part.role() == Role::TypeName);
            bases.flat_map(Node::walk).any(|base| base.raw_label().ends_with(b"Enum") || base.raw_label().ends_with(b"Flag"))
        },
        firsts: &["future_import_statement"],
        ..Merging::USUAL
    },
};
