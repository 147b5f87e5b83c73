//! What Rust's trees mean.

use super::words::*;

const BOUNDS: Way = &[Of(&["trait_bounds"]), Inside];
const RESULT: Way = &[After("->"), First];
const TUPLE_FIELDS: Way = &[Of(&["ordered_field_declaration_list"]), Inside];
const TYPED: Parts = &[(P::Target, FIRST), (P::Type, &[Before("="), Skip(1), First]), (P::Value, &[After("="), First])];
const PATH: Way = &[Not(&["use_list"])];
const STRINGS: Names = &["string_literal", "raw_string_literal"];

#[rustfmt::skip]
const FORMS: &[Form] = &[
    form(&["primitive_type"], C::Primitive, &[]),
    form(STRINGS, C::Literal("str"), &[]),
    form(&["integer_literal"], C::Literal("usize"), &[]),
    form(&["boolean_literal"], C::Literal("bool"), &[]),
    form(&["field_expression"], C::Member, ACCESS),
    form(&["scoped_identifier", "scoped_type_identifier"], C::Path, ACCESS),
    form(&["call_expression"], C::Call, &[(P::Callee, FIRST), (P::Arguments, ARGUMENTS)]),
    form(&["macro_invocation"], C::Call, &[(P::Callee, FIRST), (P::Arguments, ARGUMENTS)]),
    form(&["struct_expression"], C::Record, &[(P::Type, FIRST), (P::Entries, &[Last, Inside])]),
    form(&["struct_pattern"], C::Record, &[(P::Type, FIRST), (P::Entries, &[Skip(1)])]),
    form(&["field_initializer", "shorthand_field_initializer", "field_pattern"], C::Entry, PAIR),
    form(&[
        "parenthesized_expression", "reference_expression", "reference_type", "pointer_type", "type_annotation", "abstract_type", "dynamic_type",
        "bracketed_type", "type_binding", "higher_ranked_trait_bound", "ref_pattern", "mut_pattern", "reference_pattern", "unsafe_block", "else_clause",
        "match_arm",
    ], C::Same, OF_LAST),
    form(&["block"], C::Same, &[(P::Value, &[Last, Open(&["expression_statement"]), Not(&["let_declaration"])])]).when(has_value),
    form(&["if_expression"], C::Either, &[(P::Value, &[Skip(1)])]),
    form(&["or_pattern", "captured_pattern", "bounded_type", "match_block"], C::Either, OF_ALL),
    form(&["qualified_type"], C::Either, OF_ALL),
    form(&["type_cast_expression"], C::Cast, &[(P::Value, FIRST), (P::Type, LAST)]),
    form(&["index_expression"], C::Through(&["__index__", "index"]), OF_FIRST),
    form(&["try_expression"], C::Through(&["__try__"]), OF_FIRST),
    form(&["await_expression"], C::Through(&["__await__", "Output"]), OF_FIRST),
    form(&["unary_expression"], C::Same, OF_LAST).when(|unary| has_word(unary, &["*"])),
    form(&["generic_type", "generic_function", "generic_type_with_turbofish"], C::Applied, APPLIED),
    form(&["array_type"], C::Built("Slice"), &[(P::TypeArguments, FIRST)]),
    form(&["array_expression"], C::Built("Slice"), OF_ALL),
    form(&["tuple_expression", "tuple_type", "tuple_pattern", "slice_pattern"], C::Tuple, OF_ALL),
    form(&["tuple_struct_pattern"], C::Variant, &[(P::Type, FIRST), (P::Value, &[Skip(1)])]),
    form(&["binary_expression", "unary_expression"], C::Operation, OF_ALL),
    form(&["assignment_expression"], C::Assignment, SETS),
    form(&["compound_assignment_expr"], C::Update, SETS),

    form(&["let_declaration", "let_condition", "parameter", "self_parameter", "field_declaration", "const_item", "static_item", "const_parameter"], C::Binding, TYPED),
    form(&["for_expression"], C::Each(&["__item__"]), &[(P::Target, FIRST), (P::Value, SECOND)]),
    form(&["match_expression"], C::Switch, &[(P::Value, FIRST), (P::Body, LAST)]),
    form(&["match_pattern"], C::Arm, &[(P::Target, &[Before("if")]), (P::Guard, &[After("if")])]),

    form(&["function_item", "function_signature_item"], C::Function, &[
        (P::Name, NAME), (P::TypeParameters, TYPE_PARAMETERS), (P::Parameters, PARAMETERS), (P::Type, RESULT),
    ]),
    form(&["closure_expression"], C::Function, &[(P::Parameters, &[Of(&["closure_parameters"]), Inside]), (P::Type, RESULT), (P::Value, LAST)]),
    form(&["function_type"], C::Function, &[(P::Parameters, PARAMETERS), (P::Type, RESULT)]),
    form(&["macro_definition"], C::Function, &[(P::Name, NAME)]),
    form(&["struct_item", "enum_item", "union_item", "trait_item", "enum_variant"], C::Type, &[
        (P::Name, FIRST), (P::TypeParameters, TYPE_PARAMETERS), (P::Parameters, TUPLE_FIELDS), (P::Supertypes, BOUNDS),
    ]),
    form(&["impl_item"], C::Extension, &[
        (P::TypeParameters, TYPE_PARAMETERS), (P::Supertypes, &[Plays(Role::Qualifier)]), (P::Owner, &[Not(&["where_clause", "declaration_list"]), Last]),
    ]),
    form(&["type_item"], C::Alias, &[(P::Name, FIRST), (P::TypeParameters, TYPE_PARAMETERS), (P::Value, &[After("="), First])]),
    form(&["associated_type"], C::Type, &[(P::Name, FIRST), (P::Supertypes, BOUNDS)]),
    form(&["mod_item"], C::Namespace, &[(P::Name, NAME), (P::Body, &[Plays(Role::Members)])]),
    form(&["type_parameter"], C::TypeParameter, &[(P::Name, FIRST), (P::Supertypes, BOUNDS), (P::Value, ASSIGNED)]),
    form(&["where_predicate"], C::Bound, &[(P::Name, FIRST), (P::Supertypes, BOUNDS)]),
    form(&["return_expression"], C::Return, OF_FIRST),

    form(&["use_declaration", "use_list"], C::Import(Importing::Listed), &[(P::Target, ALL)]),
    form(&["scoped_use_list"], C::Import(Importing::Listed), &[(P::Receiver, PATH), (P::Target, LAST)]),
    form(&["use_as_clause"], C::Import(Importing::Listed), &[(P::Receiver, FIRST), (P::Name, LAST)]),
    form(&["use_wildcard"], C::Import(Importing::All), &[(P::Receiver, FIRST)]),
    form(&["extern_crate_declaration"], C::Import(Importing::Listed), &[(P::Source, NAME), (P::Name, &[Plays(Role::Name), Last])]),
    form(&["loop_expression", "while_expression"], C::Mark, &[(P::Name, &[Of(&["label"])])]),
    form(&["break_expression", "continue_expression"], C::Jump, &[(P::Name, &[Of(&["label"])])]),
    form(&["token_tree", "token_repetition"], C::Tokens, &[]),
    form(&["attribute_item", "inner_attribute_item", "token_tree_pattern"], C::Opaque, &[]),
];

/// Whether a block ends in an expression with no `;`.
fn has_value(block: Node<'_>) -> bool {
    let last = block.children().rfind(|item| item.role() != Role::Comment);
    last.is_some_and(|last| !last.role().is_declaration() && !last.gaps().last().is_some_and(|gap| gap.ends_with(b";")))
}

#[rustfmt::skip]
const TAGS: &[(Tag, Names)] = &[
    (Tag::Marker, &["lifetime", "lifetime_parameter", "label", "extern_modifier", "for_lifetimes"]),
    (Tag::Identifier, &["identifier", "field_identifier", "type_identifier", "shorthand_field_identifier", "self", "super", "crate"]),
    (Tag::MemberName, &["field_identifier"]),
    (Tag::Type, &[
        "type_annotation", "array_type", "tuple_type", "unit_type", "pointer_type", "function_type", "dynamic_type", "abstract_type", "never_type",
        "bounded_type",
    ]),
    (Tag::TypeArguments, &["type_arguments"]),
    (Tag::TypeParameters, &["type_parameters"]),
    (Tag::String, STRINGS),
    (Tag::Character, &["char_literal"]),
    (Tag::Number, &["integer_literal", "float_literal"]),
    (Tag::Fraction, &["float_literal"]),
    (Tag::Parentheses, &["parenthesized_expression"]),
    (Tag::Statement, &["expression_statement"]),
    (Tag::Unary, &["unary_expression", "reference_expression"]),
    (Tag::Logical, &["binary_expression", "let_chain"]),
    (Tag::Spread, &["base_field_initializer"]),
    (Tag::Scope, &["match_arm", "if_expression"]),
    (Tag::Interface, &["trait_item"]),
    (Tag::Enum, &["enum_item"]),
    (Tag::Constant, &["enum_variant"]),
    (Tag::Macro, &["macro_definition", "macro_invocation"]),
    (Tag::Exit, &["return_expression", "try_expression"]),
    (Tag::Await, &["await_expression"]),
    (Tag::Async, &["async_block"]),
    (Tag::Continue, &["continue_expression"]),
    (Tag::Break, &["break_expression"]),
    (Tag::Branch, &["if_expression", "match_arm", "try_expression"]),
    (Tag::Conditional, &["if_expression"]),
    (Tag::Alternative, &["match_arm"]),
    (Tag::Choice, &["or_pattern"]),
    (Tag::Holder, &["match_pattern", "parenthesized_expression"]),
    (Tag::Repeatable, &["impl_item", "macro_invocation"]),
    (Tag::Apart, &["macro_definition"]),
    (Tag::Sequence, &["ordered_field_declaration_list", "tuple_expression", "tuple_type", "tuple_pattern", "tuple_struct_pattern", "token_tree"]),
    (Tag::Entries, &["array_expression", "field_initializer_list", "use_list", "token_tree"]),
    (Tag::Complete, &["field_initializer_list"]),
    (Tag::Tokens, &["token_tree"]),
];

/// Whether a `#[cfg(..)]` holds on Linux, with all features and no further flags.
fn holds(attribute: Node<'_>) -> Option<bool> {
    /// Takes one condition from the start of `text`.
    fn take(text: &mut &str) -> Option<bool> {
        let (word, rest) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        *text = rest;
        let mut all = Vec::new();
        while let Some(rest) = text.strip_prefix(if all.is_empty() { '(' } else { ',' }) {
            *text = rest;
            all.extend((!rest.starts_with(')')).then(|| take(text)));
        }
        *text = text.strip_prefix(')').filter(|_| !all.is_empty()).unwrap_or(text);
        let joined = |decides: bool| {
            if all.contains(&Some(decides)) {
                Some(decides)
            } else {
                all.iter().all(Option::is_some).then_some(!decides)
            }
        };
        match word.split_once('=') {
            Some(("feature", _)) => Some(true),
            Some(("target_os" | "target_family", value)) => Some(["\"linux\"", "\"unix\""].contains(&value)),
            Some(_) => None,
            None if word == "not" => joined(false).map(|holds| !holds),
            None if ["cfg", "all", "any"].contains(&word) => joined(word == "any"),
            None => (word != "test").then_some(["unix", "debug_assertions"].contains(&word)),
        }
    }
    let text = String::from_utf8((attribute.text_len() < 600).then(|| attribute.print())?)
        .ok()?
        .replace(char::is_whitespace, "");
    take(&mut text.strip_prefix("#[").filter(|rest| rest.starts_with("cfg("))?)
}

/// Whether an enum has an attribute that gives its numbers a meaning, or an item that names it has a cast.
fn is_counted(file: Node<'_>, name: &[u8]) -> bool {
    let names_it = |node: Node<'_>| node.walk().any(|leaf| leaf.raw_label() == name);
    let counts = |part: Node<'_>| {
        is_kind(part, &["type_cast_expression"]) || spells(part, &["repr", "PartialOrd", "Ord", "transmute"])
    };
    file.walk().filter(|list| list.role() == Role::Members).any(|list| {
        let items = Vec::from_iter(list.children());
        let mut units = items.split_inclusive(|item| !item.role().is_attached());
        units
            .any(|unit| unit.iter().any(|&item| names_it(item)) && unit.iter().flat_map(|item| item.walk()).any(counts))
    })
}

#[rustfmt::skip]
pub(crate) const RULES: Rules = Rules {
    forms: FORMS,
    tags: TAGS,
    scoping: Scoping {
        types_apart: true,
        hoisted: &[Role::Type, Role::Method, Role::Field],
        shadows: |declaration| is_kind(declaration, &["let_declaration", "let_condition"]),
        capitals_match: true,
        own_name: "self",
        own_type: "Self",
        ..Scoping::USUAL
    },
    typing: Typing {
        prelude: include_str!("rust.prelude"),
        top: "Clone",
        derefs: &["deref"],
        inferred: &["_"],
        common_members: &["clear", "contains", "get", "insert", "is_empty", "iter", "len", "map", "pop", "push", "remove"],
        ..Typing::USUAL
    },
    modules: Modules {
        system: ModuleSystem::Tree,
        unnamed: &["mod", "lib", "main"],
        manifest: ["Cargo.toml", "name"],
        relatives: ["self", "super", "crate"],
        is_shared: |declaration| declaration.is(Tag::Macro),
        holds,
        family: "rust",
        ..Modules::USUAL
    },
    running: Running {
        copies: |written| !written.is_empty() && !written.starts_with(['&', '*']),
        guards: &["lock", "guard", "borrow", "enter", "entered", "acquire", "read", "write", "tempdir"],
        purpose: |name| purpose(name, &["main"], &[]),
        ..Running::USUAL
    },
    publishing: Publishing {
        writes_results: true,
        entry_points: |manifest| {
            let is_kept = manifest.lines().any(|line| line.split_whitespace().collect::<String>().starts_with("publish=false"));
            (!is_kept).then(|| vec![EntryPoint { name: String::new(), paths: vec!["src/lib".into(), "lib".into()] }])
        },
        is_apart: |path, _| path.ends_with("main.rs") || path.ends_with("build.rs") || path.contains("src/bin/"),
        withdrawals: &["#[doc(hidden)]"],
        is_abstract: |member, owner| {
            // A macro may give a body to a signature in it.
            let is_plain = || owner.children().flat_map(Node::children).any(|own| own.id() == member.id());
            let has_value = !is_kind(member, &["function_signature_item"]) && member.print().contains(&b'=');
            owner.is(Tag::Interface) && !member.holds_block() && !has_value && is_plain()
        },
        synonyms: &[(", io::Error>", ">"), (", fmt::Error>", ">")],
        unseen: &["Drop", "Send", "Sync", "Unpin", "UnwindSafe", "RefUnwindSafe"],
        is_exhaustive: |ty| is_kind(ty, &["enum_item", "struct_item", "enum_variant"]),
        extensible: "non_exhaustive",
        derives: "#[derive(",
        limits: &["unsafe", "async", "non_exhaustive"],
        permits: &["const", "async"],
        ..Publishing::USUAL
    },
    conventions: Conventions {
        modifiers: &[("pub", Visibility::Public), ("pub(self)", Visibility::Private), ("pub(", Visibility::Package)],
        unwritten: |declaration, _, owner| {
            let is_of_trait = |owner: Node<'_>| owner.is(Tag::Interface) || owner.children().any(|part| part.role() == Role::Qualifier);
            let is_open = declaration.is(Tag::Constant) || is_kind(declaration, &["impl_item"]);
            if is_open || owner.is_some_and(|owner| is_of_trait(owner) || owner.is(Tag::Constant)) { Visibility::Public } else { Visibility::Private }
        },
        doc_marks: &["///", "/**"],
        exporters: &["#[macro_export"],
        deprecations: &["#[deprecated"],
        tests: &["#[test", "::test]", "::test(", "#[bench]", "cfg(test)", "cfg(all(test", "#[rstest"],
        qualities: &["async", "const", "mut", "unsafe"],
        inert: &["mut", "#[inline", "#[must_use"],
        pipelines: &["for_each", "map", "filter", "filter_map", "flat_map", "fold", "any", "all", "find", "find_map", "position", "retain"],
        ..Conventions::USUAL
    },
    merging: Merging {
        is_fixed: |declaration| {
            is_kind(declaration, &["let_declaration", "parameter", "static_item", "const_item"])
                && declaration.walk().take(24).all(|part| !is_kind(part, &["mutable_specifier"]))
        },
        mutators: &[
            "append", "clear", "dedup", "drain", "entry", "extend", "get_mut", "insert", "iter_mut", "next", "pop", "push", "push_back", "push_str",
            "remove", "retain", "reverse", "sort", "sort_by", "sort_by_key", "sort_unstable", "swap", "truncate",
        ],
        conditions: &["cfg("],
        // Only a variant with no data can be cast to its number.
        is_positional: |list, field| {
            field.child_count() == 1 && list.children().all(|variant| !variant.holds_block() && !has_child(variant, &["ordered_field_declaration_list"]))
        },
        is_counted,
        firsts: &["inner_attribute_item"],
        ..Merging::USUAL
    },
};
