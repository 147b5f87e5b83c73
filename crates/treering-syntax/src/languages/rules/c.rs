//! What the trees of C and C++ mean.

use super::words::*;

const RECORDS: Names = &["struct_specifier", "union_specifier", "enum_specifier", "class_specifier"];
const CONDITIONALS: Names = &["preproc_if", "preproc_ifdef", "preproc_else", "preproc_elif", "preproc_elifdef"];
const PRIMITIVES: Names = &["primitive_type", "sized_type_specifier"];
const BODIES: Names = &["field_declaration_list", "enumerator_list"];
const DECLARATOR: Step = Deepest(&["function_declarator", "operator_cast"]);
const HEAD: Step = Not(&[
    "template_parameter_list",
    "requires_clause",
    "bitfield_clause",
    "ms_declspec_modifier",
    "gnu_asm_expression",
]);
const DECLARES: Parts = &[
    (P::TypeParameters, TYPE_PARAMETERS),
    (P::Type, &[HEAD, First]),
    (P::Target, &[Before("="), HEAD, Skip(1)]),
    (P::Value, ASSIGNED),
];
const LISTS: Names = &["argument_list", "initializer_list"];

fn has_body(record: Node<'_>) -> bool {
    has_child(record, BODIES)
}

/// A constructor has nothing before its declarator.
fn is_untyped(declaration: Node<'_>) -> bool {
    let is_head = |part: &Node<'_>| matches!(part.role(), Role::Declarator | Role::TypeName) || part.is(Tag::Type);
    declaration.children().find(is_head).is_some_and(|first| first.role() == Role::Declarator)
}

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["this"], C::This, &[]),
    form(&["null"], C::Null, &[]),
    form(PRIMITIVES, C::Primitive, &[]),
    form(&["auto"], C::Primitive, &[]),
    form(&["number_literal"], C::Literal("double"), &[]).when(|number| number.raw_label().contains(&b'.')),
    form(&["number_literal"], C::Literal("int"), &[]),
    form(&["char_literal"], C::Literal("char"), &[]),
    form(&["true", "false"], C::Literal("bool"), &[]),
    form(&["field_expression"], C::Member, ACCESS),
    form(&["qualified_identifier", "nested_namespace_specifier"], C::Path, ACCESS),
    form(&["call_expression"], C::Call, &[(P::Callee, FIRST), (P::Arguments, ARGUMENTS)]),
    form(&["field_initializer"], C::Update, &[(P::Target, FIRST)]),
    form(&["new_expression"], C::New, &[(P::Type, &[Not(LISTS), First]), (P::Arguments, &[Last, Of(LISTS), Inside])]),
    form(&["compound_literal_expression"], C::Record, &[(P::Type, FIRST), (P::Entries, &[Last, Inside])]),
    form(&["initializer_list"], C::Record, &[(P::Entries, ALL)]),
    form(&["initializer_pair"], C::Entry, &[(P::Key, &[First, Of(&["field_designator"]), Inside]), (P::Value, LAST)]),
    form(&["pointer_expression"], C::Through(&["operator*"]), OF_LAST).when(|unary| has_word(unary, &["*"])),
    form(&[
        "parenthesized_expression", "pointer_expression", "pointer_declarator", "reference_declarator", "parenthesized_declarator", "dependent_name",
        "dependent_type", "placeholder_type_specifier", "trailing_return_type", "comma_expression", "variadic_declarator", "condition_clause",
    ], C::Same, OF_LAST),
    form(&["type_descriptor", "array_declarator", "attributed_declarator", "parameter_pack_expansion"], C::Same, OF_FIRST),
    form(&["conditional_expression"], C::Either, &[(P::Value, &[Skip(1)])]),
    form(&["cast_expression"], C::Cast, &[(P::Type, FIRST), (P::Value, LAST)]),
    form(&["decltype"], C::TypeOf, OF_FIRST),
    form(&["subscript_expression"], C::Through(&["operator[]"]), OF_FIRST),
    form(&["template_type", "template_function", "template_method"], C::Applied, APPLIED),
    form(&["structured_binding_declarator"], C::Tuple, OF_ALL),
    form(&["binary_expression", "unary_expression"], C::Operation, OF_ALL),
    form(&["assignment_expression"], C::Assignment, SETS).when(|assignment| has_word(assignment, &["="])),
    form(&["assignment_expression", "update_expression"], C::Update, SETS),

    form(&["field_declaration"], C::Embedded, &[(P::Type, FIRST)]).when(|field| field.role() == Role::Members),
    form(&["declaration", "field_declaration"], C::Binding, &[(P::TypeParameters, TYPE_PARAMETERS), (P::Target, &[Plays(Role::Declarator)])]).when(is_untyped),
    form(&[
        "declaration", "field_declaration", "parameter_declaration", "optional_parameter_declaration", "variadic_parameter_declaration",
    ], C::Binding, DECLARES),
    form(&["init_declarator", "lambda_capture_initializer"], C::Binding, &[(P::Target, FIRST), (P::Value, &[Skip(1), Not(&["argument_list"])])]),
    form(&["preproc_def"], C::Binding, &[(P::Target, FIRST)]),
    form(&["type_definition"], C::Aliases, DECLARES),
    form(&["for_range_loop"], C::Each(&["__item__"]), &[(P::Type, FIRST), (P::Target, SECOND), (P::Value, &[After(":"), First])]),

    form(&["function_definition"], C::Function, &[
        (P::Name, &[DECLARATOR, Inside, First]), (P::TypeParameters, TYPE_PARAMETERS), (P::Parameters, &[DECLARATOR, Inside, Plays(Role::Parameters), Inside]),
        (P::Type, &[HEAD, Until(&["function_declarator", "pointer_declarator", "reference_declarator", "compound_statement"]), First]),
        (P::Type, &[DECLARATOR, Inside, Of(&["trailing_return_type"])]),
    ]),
    form(&["function_declarator"], C::Declarator, &[(P::Name, FIRST), (P::Parameters, PARAMETERS), (P::Type, &[Of(&["trailing_return_type"])])]),
    form(&["preproc_function_def"], C::Function, &[(P::Name, FIRST), (P::Parameters, PARAMETERS)]),
    form(&["lambda_expression"], C::Function, &[
        (P::Parameters, &[Of(&["abstract_function_declarator"]), Inside, Plays(Role::Parameters), Inside]),
        (P::Type, &[Of(&["abstract_function_declarator"]), Inside, Of(&["trailing_return_type"])]),
    ]),
    form(RECORDS, C::Type, &[
        (P::Name, &[Before(":"), HEAD, Not(BODIES), Not(&["base_class_clause"]), Last]), (P::TypeParameters, TYPE_PARAMETERS),
        (P::Supertypes, &[Of(&["base_class_clause"]), Inside]),
    ]).when(has_body),
    form(RECORDS, C::Same, OF_LAST),
    form(&["enumerator"], C::Type, &[(P::Name, FIRST)]),
    form(&["alias_declaration", "concept_definition"], C::Alias, &[(P::Name, &[HEAD, First]), (P::TypeParameters, TYPE_PARAMETERS), (P::Value, LAST)]),
    form(&["namespace_definition"], C::Namespace, &[(P::Name, NAME), (P::Body, LAST)]).when(|namespace| {
        namespace.role() == Role::Type && !has_word(namespace, &["inline"])
    }),
    form(&["type_parameter_declaration", "optional_type_parameter_declaration", "variadic_type_parameter_declaration"], C::TypeParameter, &[
        (P::Name, &[Before("="), First]), (P::Value, ASSIGNED),
    ]),
    form(&["return_statement"], C::Return, OF_FIRST),

    form(&["preproc_include"], C::Import(Importing::All), &[(P::Source, FIRST)]),
    form(&["using_declaration"], C::Import(Importing::All), &[(P::Receiver, LAST)]).when(|using| has_word(using, &["namespace"])),
    form(&["using_declaration"], C::Import(Importing::Listed), &[(P::Target, LAST)]),
    form(&["namespace_alias_definition"], C::Import(Importing::Listed), &[(P::Name, FIRST), (P::Receiver, LAST)]),
    form(&["labeled_statement"], C::Mark, &[(P::Name, FIRST)]),
    form(&["goto_statement"], C::Jump, &[(P::Name, FIRST)]),
    form(&["preproc_arg"], C::Words, &[]),
    form(&["attribute_declaration", "attribute_specifier", "ms_declspec_modifier"], C::Opaque, &[]),
];

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Marker, &["type_qualifier", "access_specifier", "ms_call_modifier", "ms_pointer_modifier"]),
    (Tag::Identifier, &["identifier", "field_identifier", "type_identifier", "namespace_identifier", "operator_name", "destructor_name"]),
    (Tag::MemberName, &["field_identifier"]),
    (Tag::Type, &["struct_specifier", "enum_specifier", "union_specifier", "qualified_identifier", "placeholder_type_specifier", "dependent_type", "decltype"]),
    (Tag::TypeArguments, &["template_argument_list"]),
    (Tag::TypeParameters, &["template_parameter_list"]),
    (Tag::String, &["string_literal", "raw_string_literal", "concatenated_string", "system_lib_string"]),
    (Tag::Character, &["char_literal"]),
    (Tag::Number, &["number_literal"]),
    (Tag::Parentheses, &["parenthesized_expression", "condition_clause"]),
    (Tag::Statement, &["expression_statement"]),
    (Tag::Unary, &["unary_expression", "pointer_expression"]),
    (Tag::Logical, &["binary_expression"]),
    (Tag::Spread, &["parameter_pack_expansion"]),
    (Tag::Rest, &["variadic_parameter", "variadic_parameter_declaration"]),
    (Tag::Qualifier, &["type_qualifier", "ref_qualifier"]),
    (Tag::Scope, &["if_statement"]),
    (Tag::Enum, &["enum_specifier"]),
    (Tag::Constant, &["enumerator"]),
    (Tag::Receiver, &["function_definition"]),
    (Tag::Exit, &["return_statement"]),
    (Tag::Continue, &["continue_statement"]),
    (Tag::Break, &["break_statement"]),
    (Tag::Branch, &["if_statement", "case_statement", "catch_clause", "conditional_expression"]),
    (Tag::Handler, &["catch_clause"]),
    (Tag::Conditional, &["if_statement", "conditional_expression"]),
    (Tag::TestsLast, &["do_statement"]),
    (Tag::Counted, &["for_statement"]),
    (Tag::Alternative, &["case_statement", "catch_clause"]),
    (Tag::Case, &["case_statement"]),
    (Tag::RunsOn, &["case_statement"]),
    (Tag::Choice, &["parameter_list"]),
    (Tag::Holder, &["parenthesized_expression"]),
    (Tag::Caught, &["parameter_declaration"]),
    (Tag::Repeatable, &["namespace_definition"]),
    (Tag::Apart, RECORDS),
    (Tag::Sequence, &["initializer_list"]),
    (Tag::Section, &["access_specifier"]),
    (Tag::Region, CONDITIONALS),
    (Tag::Otherwise, &["preproc_else", "preproc_elif", "preproc_elifdef"]),
    (Tag::Entries, &["initializer_list"]),
];

/// Whether the condition of an `#if` holds where only the compiler has defined anything.
fn holds(region: Node<'_>) -> Option<bool> {
    fn is_defined(name: Node<'_>) -> Option<bool> {
        const DEFINED: Names = &["__linux__", "__linux", "__unix__", "__GNUC__", "__GLIBC__", "__x86_64__", "__STDC__"];
        let name = str::from_utf8(name.raw_label()).ok()?;
        (!name.starts_with("__c") && !name.starts_with("__has")).then(|| DEFINED.contains(&name))
    }
    fn value(condition: Node<'_>) -> Option<bool> {
        let (first, last) = (condition.children().next(), condition.children().next_back());
        match &*condition.info().name {
            "number_literal" => Some(condition.raw_label() != b"0"),
            "identifier" => is_defined(condition).filter(|&is_defined| is_defined),
            "preproc_defined" => is_defined(last?),
            "parenthesized_expression" => value(last?),
            "unary_expression" if has_word(condition, &["!"]) => value(last?).map(|holds| !holds),
            "binary_expression" if has_word(condition, &["&&", "||"]) => {
                let (decides, both) = (has_word(condition, &["||"]), [value(first?), value(last?)]);
                if both.contains(&Some(decides)) { Some(decides) } else { both[0].and(both[1]) }
            }
            _ => None,
        }
    }
    let (directive, condition) =
        region.children().next().zip(region.children().nth(1)).filter(|parts| parts.1.height() < 16)?;
    match directive.raw_label() {
        word if word.ends_with(b"ndef") => is_defined(condition).map(|is_defined| !is_defined),
        word if word.ends_with(b"def") => is_defined(condition),
        word if word.ends_with(b"if") => value(condition),
        _ => None,
    }
}

#[rustfmt::skip]
pub(crate) const RULES: Rules = Rules {
    forms: FORMS,
    tags: TAGS,
    scoping: Scoping {
        members: Sight::Always,
        types_apart: true,
        hoisted: &[],
        reads_down: true,
        is_file_wide: |declaration| is_kind(declaration, &["preproc_def", "preproc_function_def"]),
        is_open: |record| record.is(Tag::Enum) && !has_word(record, &["class", "struct"]),
        unbinds: |line| is_kind(line, &["preproc_call"]) && line.children().next().is_some_and(|directive| directive.raw_label().ends_with(b"undef")),
        ..Scoping::USUAL
    },
    typing: Typing {
        prelude: include_str!("cpp.prelude"),
        derefs: &["operator->"],
        widenings: &[&["bool", "char", "short", "int", "unsigned", "size_t", "long", "float", "double"]],
        inferred: &["auto"],
        is_flat: true,
        is_structural: true,
        common_members: &["at", "begin", "clear", "empty", "end", "find", "get", "insert", "push_back", "size"],
        ..Typing::USUAL
    },
    modules: Modules {
        is_shared: |declaration| !has_word(declaration, &["static"]) && !is_kind(declaration, &["preproc_def", "preproc_function_def"]),
        is_usual: |path, _| !path.split(['/', '.', '-', '_']).any(|word| ["win", "win32", "windows", "darwin", "bsd", "freebsd", "aix", "sunos"].contains(&word)),
        holds,
        standard: "std",
        family: "cpp",
        ..Modules::USUAL
    },
    running: Running {
        converts: |written, _| !written.ends_with(['*', '&']),
        copies: |written| !written.ends_with(['*', '&']),
        guards: &["lock", "guard", "scoped"],
        purpose: |name| purpose(name, &["main"], &[]),
        ..Running::USUAL
    },
    publishing: Publishing {
        is_apart: |path, _| [".c", ".cc", ".cpp", ".cxx"].iter().any(|ending| path.ends_with(ending)),
        folder: "include",
        is_abstract: |member, _| has_word(member, &["virtual"]) && !member.holds_block() && member.print().trim_ascii_end().rsplit(|&byte| byte == b'=').next().is_some_and(|end| matches!(end.trim_ascii(), b"0" | b"0;")),
        limits: &["final", "explicit", "static"],
        permits: &["virtual", "constexpr", "static", "const"],
        ..Publishing::USUAL
    },
    conventions: Conventions {
        has_sections: true,
        unwritten: |declaration, _, owner| match owner.filter(|owner| is_kind(*owner, RECORDS)) {
            Some(owner) if is_kind(owner, &["class_specifier"]) => Visibility::Private,
            None if has_word(declaration, &["static"]) && !has_word(declaration, &["inline"]) => Visibility::Private,
            _ => Visibility::Public,
        },
        hides: |list| is_kind(list, &["namespace_definition"]) && list.children().all(|part| part.role() != Role::Name),
        // Only a header can show a macro or a type to others.
        stays_in: |path, declaration| {
            let is_shown = is_kind(declaration, RECORDS) || is_kind(declaration, &["preproc_def", "preproc_function_def", "type_definition", "alias_declaration"]);
            is_shown && [".c", ".cc", ".cpp", ".cxx"].iter().any(|ending| path.ends_with(ending))
        },
        is_hidden: |name| ["detail", "internal"].contains(&name),
        deprecations: &["deprecated", "DEPRECATED", "Deprecated", "@deprecated", "\\deprecated"],
        qualities: &["const", "constexpr", "explicit", "extern", "final", "inline", "mutable", "override", "static", "virtual", "volatile"],
        inert: &["explicit", "final", "inline", "override"],
        pipelines: &["for_each", "transform", "any_of", "all_of", "none_of", "find_if", "count_if", "copy_if", "accumulate"],
        ..Conventions::USUAL
    },
    merging: Merging {
        // A pointer to what is constant may itself be written.
        is_fixed: |declaration| {
            let pointer = declaration.walk().take(8).find(|&part| is_kind(part, &["pointer_declarator"]));
            has_word(pointer.unwrap_or(declaration), &["const", "constexpr"])
        },
        // An aggregate is initialised by position, and a class with sections is mostly none.
        is_positional: |list, field| match &*field.info().name {
            "enumerator" => field.child_count() < 2,
            kind => kind == "field_declaration" && !has_child(list, &["access_specifier"]),
        },
        ..Merging::USUAL
    },
};
