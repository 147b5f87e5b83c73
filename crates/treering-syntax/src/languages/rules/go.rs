//! What Go's trees mean.

use super::words::*;

const LISTS: Names = &["expression_list"];
const NAMES: Way = &[Plays(Role::Name)];
const STRINGS: Names = &["interpreted_string_literal", "raw_string_literal"];
const RESULT: Way = &[Since(&["identifier", "field_identifier", "type_parameter_list"]), Not(&["block"]), Skip(1)];
const SIGNATURE: Parts = &[(P::Parameters, &[First, Inside]), (P::Type, &[Not(&["block"]), Skip(1)])];
const DEFINES: Parts = &[(P::Target, &[First, Open(LISTS)]), (P::Value, &[Skip(1), Open(LISTS)])];

fn defines(statement: Node<'_>) -> bool {
    has_word(statement, &[":="])
}

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["nil"], C::Null, &[]),
    form(STRINGS, C::Literal("string"), &[]),
    form(&["int_literal"], C::Literal("int"), &[]),
    form(&["selector_expression"], C::Member, ACCESS),
    form(&["qualified_type"], C::Path, ACCESS),
    form(&["call_expression"], C::Call, &[(P::Callee, FIRST), (P::TypeArguments, TYPE_ARGUMENTS), (P::Arguments, &[Of(&["argument_list"]), Inside])]),
    form(&["composite_literal"], C::Record, &[(P::Type, FIRST), (P::Entries, &[Last, Inside])]),
    form(&["literal_value"], C::Record, &[(P::Entries, ALL)]),
    form(&["keyed_element"], C::Entry, PAIR),
    form(&["unary_expression"], C::Through(&["__item__"]), OF_LAST).when(|unary| has_word(unary, &["<-"])),
    form(&["unary_expression", "parenthesized_expression", "parenthesized_type", "pointer_type", "type_constraint", "negated_type"], C::Same, OF_LAST),
    form(&["slice_expression", "variadic_argument"], C::Same, OF_FIRST),
    form(&["type_assertion_expression"], C::Cast, &[(P::Value, FIRST), (P::Type, LAST)]),
    form(&["type_conversion_expression"], C::Cast, &[(P::Type, FIRST), (P::Value, LAST)]),
    form(&["index_expression"], INDEX, OF_FIRST),
    form(&["generic_type"], C::Applied, APPLIED),
    form(&["type_instantiation_expression"], C::Applied, &[(P::Value, FIRST), (P::TypeArguments, &[Skip(1)])]),
    form(&["slice_type", "array_type", "implicit_length_array_type"], C::Built("Slice"), &[(P::TypeArguments, LAST)]),
    form(&["channel_type"], C::Built("Channel"), &[(P::TypeArguments, LAST)]),
    form(&["map_type"], C::Built("Table"), &[(P::TypeArguments, ALL)]),
    form(&["expression_list"], C::Tuple, OF_ALL),
    form(&["parameter_list"], C::Tuple, OF_ALL).when(|list| list.role() == Role::TypeName),
    form(&["binary_expression"], C::Operation, OF_ALL),
    form(&["assignment_statement"], C::Assignment, DEFINES).when(|assignment| has_word(assignment, &["="])),
    form(&["assignment_statement", "inc_statement", "dec_statement"], C::Update, DEFINES),

    form(&["short_var_declaration"], C::Binding, DEFINES),
    form(&["receive_statement"], C::Binding, DEFINES).when(defines),
    form(&["range_clause"], C::Each(&["__key__", "__item__"]), DEFINES).when(defines),
    form(&["var_spec", "const_spec"], C::Binding, &[
        (P::Target, &[Before("="), Plays(Role::Name)]), (P::Type, &[Before("="), Not(&["identifier"])]), (P::Value, &[After("="), Open(LISTS)]),
    ]),
    form(&["parameter_declaration", "variadic_parameter_declaration"], C::Binding, &[(P::Target, NAMES), (P::Type, LAST)]),
    form(&["field_declaration"], C::Binding, &[(P::Target, NAMES), (P::Type, &[Not(STRINGS), Last])]).when(|field| has_child(field, &["field_identifier"])),
    form(&["field_declaration"], C::Embedded, &[(P::Type, FIRST)]),
    form(&["type_elem"], C::Embedded, &[(P::Type, FIRST)]),
    form(&["type_switch_statement"], C::Switch, &[
        (P::Target, &[Until(&["type_case", "default_case"]), Of(LISTS), Inside]), (P::Value, &[Until(&["type_case", "default_case"]), Last]),
    ]),
    form(&["type_case"], C::Label, &[(P::Type, &[Before(":")])]),

    form(&["function_declaration", "method_elem"], C::Function, &[
        (P::Name, NAME), (P::TypeParameters, TYPE_PARAMETERS), (P::Parameters, PARAMETERS), (P::Type, RESULT),
    ]),
    form(&["method_declaration"], C::Function, &[
        (P::Owner, &[First, Inside, Inside, Last]), (P::Receiver, &[First, Inside, Inside, Plays(Role::Name)]), (P::Name, NAME),
        (P::Parameters, &[Skip(1), Plays(Role::Parameters), Inside]), (P::Type, RESULT),
    ]),
    form(&["func_literal", "function_type"], C::Function, SIGNATURE),
    form(&["type_spec"], C::Type, &[(P::Name, FIRST), (P::TypeParameters, TYPE_PARAMETERS), (P::Supertypes, LAST)]),
    form(&["struct_type", "interface_type"], C::Type, &[]),
    form(&["type_alias"], C::Alias, &[(P::Name, FIRST), (P::TypeParameters, TYPE_PARAMETERS), (P::Value, LAST)]),
    form(&["type_parameter_declaration"], C::TypeParameter, &[(P::Name, NAMES), (P::Supertypes, LAST)]),
    form(&["return_statement"], C::Return, &[(P::Value, &[Open(LISTS), First])]),
    form(&["import_spec"], C::Import(Importing::All), &[(P::Source, LAST)]).when(|import| has_child(import, &["dot"])),
    form(&["import_spec"], C::Import(Importing::Whole), &[(P::Source, LAST), (P::Name, &[DropLast(1)])]),
    form(&["labeled_statement"], C::Mark, &[(P::Name, FIRST)]),
    form(&["break_statement", "continue_statement", "goto_statement"], C::Jump, &[(P::Name, FIRST)]),
];

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Identifier, &["identifier", "field_identifier", "type_identifier", "package_identifier"]),
    (Tag::MemberName, &["field_identifier"]),
    (Tag::Type, &[
        "array_type", "channel_type", "function_type", "struct_type", "interface_type", "parenthesized_type", "implicit_length_array_type",
    ]),
    (Tag::TypeArguments, &["type_arguments"]),
    (Tag::TypeParameters, &["type_parameter_list"]),
    (Tag::String, STRINGS),
    (Tag::Character, &["rune_literal"]),
    (Tag::Number, &["int_literal", "float_literal", "imaginary_literal"]),
    (Tag::Fraction, &["float_literal"]),
    (Tag::Parentheses, &["parenthesized_expression", "parenthesized_type", "parameter_list", "parameter_declaration"]),
    (Tag::Statement, &["expression_statement"]),
    (Tag::Unary, &["unary_expression"]),
    (Tag::Logical, &["binary_expression"]),
    (Tag::Spread, &["variadic_argument"]),
    (Tag::Rest, &["variadic_parameter_declaration"]),
    (Tag::Scope, &["if_statement", "expression_switch_statement", "type_switch_statement"]),
    (Tag::Interface, &["interface_type"]),
    (Tag::Exit, &["return_statement", "defer_statement"]),
    (Tag::Continue, &["continue_statement"]),
    (Tag::Break, &["break_statement"]),
    (Tag::Branch, &["if_statement", "expression_case", "type_case", "communication_case"]),
    (Tag::Conditional, &["if_statement"]),
    (Tag::Counted, &["for_statement"]),
    (Tag::Alternative, &["expression_case", "type_case", "default_case"]),
    (Tag::Case, &["expression_case", "type_case", "default_case", "communication_case"]),
    (Tag::Choice, LISTS),
    (Tag::Sequence, LISTS),
    (Tag::Entries, &["literal_value"]),
];

/// Whether a file's name and its `//go:build` line leave it in a plain build.
fn is_usual(path: &str, root: Node<'_>) -> bool {
    const OTHERS: Names =
        &["windows", "darwin", "freebsd", "openbsd", "netbsd", "plan9", "js", "wasm", "arm", "arm64", "386"];
    let holds = |tag: &str| {
        let word = tag.trim_matches([' ', '(', ')', '!']);
        (word.starts_with("go1") || ["linux", "unix", "amd64", "gc", "cgo"].contains(&word)) != tag.contains('!')
    };
    let comments = root.children().take_while(|child| child.role() == Role::Comment);
    let mut lines =
        comments.filter_map(|comment| str::from_utf8(comment.raw_label()).ok()?.strip_prefix("//go:build "));
    let is_met = |line: &str| match line.split_once("!(") {
        Some(("", inside)) => !inside.split("||").any(|all| all.split("&&").all(holds)),
        _ => line.split("||").any(|all| all.split("&&").all(holds)),
    };
    let stem = path.trim_end_matches(".go").trim_end_matches("_test");
    lines.all(is_met) && stem.rsplit_once('_').is_none_or(|(_, last)| !OTHERS.contains(&last))
}

/// Whether a file has a literal of a struct, or of a list or map of them, that names no fields.
fn has_unkeyed_literal(file: Node<'_>, name: &[u8]) -> bool {
    let is_of_it =
        |literal: &Node<'_>| literal.children().take(1).flat_map(Node::walk).any(|leaf| leaf.raw_label() == name);
    let is_unkeyed = |value: Node<'_>| {
        is_kind(value, &["literal_value"])
            && value.children().any(|own| !is_kind(own, &["keyed_element", "literal_value", "comment"]))
    };
    file.walk()
        .filter(|&part| is_kind(part, &["composite_literal"]))
        .filter(is_of_it)
        .flat_map(Node::walk)
        .any(is_unkeyed)
}

#[rustfmt::skip]
pub(crate) const RULES: Rules = Rules {
    forms: FORMS,
    tags: TAGS,
    scoping: Scoping { types_apart: true, hoisted: &[Role::Type, Role::Method, Role::Field], ..Scoping::USUAL },
    typing: Typing {
        prelude: include_str!("go.prelude"),
        string: "string",
        gathered: "Slice",
        has_second_results: true,
        is_structural: true,
        ..Typing::USUAL
    },
    modules: Modules { system: ModuleSystem::Folders, manifest: ["go.mod", "module"], is_usual, family: "go", ..Modules::USUAL },
    running: Running {
        converts: |_, is_constant| is_constant,
        copies: |written| !["*", "[]", "map[", "chan", "func"].iter().any(|start| written.starts_with(start)),
        purpose: |name| purpose(name, &["init", "main", "String", "Error", "Unwrap", "TestMain", "MarshalJSON", "UnmarshalJSON"], &["Test", "Benchmark", "Example", "Fuzz"]),
        ..Running::USUAL
    },
    publishing: Publishing {
        writes_results: true,
        synonyms: &[("interface{}", "any")],
        is_apart: |_, root| root.children().any(|item| item.role() == Role::Package && item.children().any(|name| name.raw_label() == b"main")),
        is_abstract: |member, _| is_kind(member, &["method_elem"]),
        underlying: |ty| ty.children().last().filter(|own| is_kind(ty, &["type_spec"]) && !is_kind(*own, &["struct_type", "interface_type"])),
        ..Publishing::USUAL
    },
    conventions: Conventions {
        modifiers: &[],
        unwritten: |_, name, _| if name.starts_with(char::is_uppercase) { Visibility::Public } else { Visibility::Package },
        is_hidden: |name| name == "internal",
        deprecations: &["Deprecated:"],
        ..Conventions::USUAL
    },
    merging: Merging {
        is_fixed: |declaration| is_kind(declaration, &["const_spec"]),
        repeatable_names: &["_", "init"],
        is_positional: |list, field| is_kind(field, &["field_declaration"]) || list.walk().any(|part| is_kind(part, &["iota"])),
        is_counted: has_unkeyed_literal,
        needs_use: true,
        firsts: &["package_clause", "import_declaration"],
        ..Merging::USUAL
    },
};
