//! C, and C++, whose grammar extends it. The preprocessor is not run: its lines are nodes.

use treering_dag::{Role, Spacing};

use super::c_macros;
use crate::language::Language;
use crate::literals::{self, is_macro};
use crate::pattern_facts::{PatternFacts, may_be_cast};
use crate::piece_facts::{Blocks, PieceFacts, list};
use crate::repair::{Repair, blank, name};
use crate::variant::{Form, Site, variant};

#[cfg(feature = "c")]
pub(super) static C: Language = Language {
    extensions: &["c", "h"],
    version: "0.24.2+2",
    earlier: &[&super::first::c::C],
    aliases: &["tcc"],
    ..table("c", || tree_sitter_c::LANGUAGE.into())
};

#[cfg(feature = "cpp")]
pub(super) static CPP: Language = Language {
    extensions: &["cc", "cpp", "cxx", "c++", "h", "hh", "hpp", "hxx", "h++", "inl", "ipp"],
    version: "0.23.4+3",
    earlier: &[&super::first::c::CPP],
    aliases: &["c++"],
    overloads: true,
    extends: Some("c"),
    ..table("cpp", || tree_sitter_cpp::LANGUAGE.into())
};

/// Whether a member is a prototype, and not a variable, which may point to a function.
fn is_prototype(site: &Site<'_>) -> bool {
    fn inner(node: crate::tree::Node<'_>) -> Option<crate::tree::Node<'_>> {
        node.child_by_field_name("declarator")
            .or_else(|| node.named_child(0).filter(|_| node.kind() == "reference_declarator"))
    }
    let function = std::iter::successors(Some(site.node), |&node| inner(node))
        .take(8)
        .find(|node| node.kind() == "function_declarator");
    site.is_member() && function.and_then(inner).is_some_and(|name| name.kind() != "parenthesized_declarator")
}

/// Whether it is a part of the head of `TEST(suite, name) {}`, which is named by its arguments.
fn is_in_macro_head(site: &Site<'_>) -> bool {
    let is_untyped = |outer: crate::tree::Node<'_>| {
        outer.kind() == "function_definition" && outer.child_by_field_name("type").is_none()
    };
    site.within == "function_declarator"
        && is_macro(site.text_of(site.above.child_by_field_name("declarator")).as_bytes())
        && site.above.child_by_field_name("parameters").is_some_and(|list| list.named_child_count() > 0)
        && site.above.parent().is_some_and(is_untyped)
}

fn has_body(site: &Site<'_>) -> bool {
    !site.kind_at(&["body"]).is_empty()
}

#[rustfmt::skip]
const REPAIRS: &[Repair] = &[
    // Modules.
    blank(r#"\A(export)\b|\A(?:export\s+)?((?:import|module)\b[\s\w.:<>"/]*;)"#),
    // `this` before a parameter, `if consteval`, `= delete("why")`, `...[0]`
    blank(r"\(\s*(this)\s+\w|\b(if\s*!?\s*consteval)\b|\bdelete\s*(\([^()]*\))\s*;|(\.\.\.\[[^\]]*\])"),
    // case 1 ... 5:
    blank(r"\bcase\s[^:;]*?(\s\.\.\.\s[^:;]*):"),
    // A default argument in braces, or of a pointer with no name.
    name(r"[\w>]\s*=\s*(\{\w*\})\s*[,)]"),
    blank(r"[*&]\s*(=\s*\w+)\s*[,)]"),
    // `__has_include(<a>)` and its kin.
    name(r"(?i)has_\w+\(\s*([<\x22][^()\n]*|\w+::\w+)\)"),
    // A calling convention in a pointer to a function.
    blank(r"\(\s*([A-Z_][A-Z_0-9]{2,}|__\w+)\s*\*\s*\w+\s*\)\s*\("),
    // A macro that holds an argument and its comma.
    blank(r"[(,]\s*([A-Z][A-Z_]+_)\s+[^\s,)=]"),
    // `#define` and `#undef` around a macro that gives the members of an enum.
    blank(r"(?m)^[ \t]*(#\s*(?:undef|pragma)\b.*)"),
    // A label with no statement after it.
    blank(r"\A(\w+\s*:)\s*(?:\z|#)"),
    // `typename T::a` as a value, `a.template b<>()`, `a.operator()<T>()`, a pointer to a member.
    blank(r"(?:[=(,?]|\s:|\breturn|\A)\s*(typename)\s+\w+\s*(?:::|<)|(?:\.|->)\s*(template)\s|\boperator\s*\(\)\s*(<[^<>()]*>)|\b(\w+::)\*"),
    // decltype(a, b)
    blank(r"\bdecltype\(((?:[^()]|\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\))*,)"),
    // The base of an enum that has no name, a deleted function outside a class, a default that is more than a type's name.
    blank(r"\benum\s*(:[\w\s:]+)\{|[)&t]\s*(=\s*delete)\s*;"),
    blank(r"\b(?:typename|class)\s+\w+\s*=\s*(const\s)?[\w:]+\s*([*&]*)\s*[,>]"),
    // `new A*[n]`, `delete[] *a`, a macro between two strings.
    blank(r#"\bnew\s[\w:<> ]+(\*+)\s*\[|\bdelete\s*(\[\s*\])\s*[*(]|"\s*((?:PRI|SCN)\w+)\s*""#),
    // Qt's sections, and its `emit`.
    blank(r"\b(?:public|protected|private)\s+(slots|Q_SLOTS)\s*:|\b((?:signals|Q_SIGNALS)\s*:)\s|\b(emit|Q_EMIT)\s+\w"),
    // TEST_CASE("title") {
    name(r#"\A[A-Z_]+\s*\(\s*("[^\n]*")\s*\)\s*\{"#),
    // `a.*b` and `a->*b`
    blank(r"[\w)](\.)\*[\w(]|[\w)](->)\*[\w(]"),
    // `extern template`, `typename` and `template` where the grammar has no place for them.
    blank(r"\b(extern\s+template|template)\s+(?:class|struct)\b|\b(extern)\s+template\b|\busing\s+(typename)\b"),
];

#[rustfmt::skip]
static PIECES: PieceFacts = PieceFacts {
    blocks: Blocks::Preprocessor,
    placeholder: "int a;",
    continuations: &["else", "catch", "__except", "__finally"],
    declaring: [&[], &["class", "struct", "union", "enum", "namespace"]],
    always: Some(c_macros::before_type_names),
    menders: &[c_macros::around_declarations, c_macros::odd_arguments, c_macros::whole_lines, c_macros::every_specifier, c_macros::every_argument, c_macros::every_bracket],
    ..PieceFacts::new(literals::C, &[
        list(&["translation_unit", "declaration_list"], "", "", ";}"),
        list(&["compound_statement"], "{", "}", ";}"),
        list(&["field_declaration_list"], "struct A{", "};", ";}"),
        list(&["enumerator_list"], "enum{", "};", ","),
        list(&["initializer_list"], "int a={", "};", ","),
    ])
};

const RECORDS: &[&str] = &["struct_specifier", "union_specifier", "enum_specifier", "class_specifier"];
const CONDITIONALS: &[&str] = &["preproc_if", "preproc_ifdef", "preproc_else", "preproc_elif", "preproc_elifdef"];

#[rustfmt::skip]
const fn table(name: &'static str, grammar: fn() -> tree_sitter::Language) -> Language {
    Language {
        comments: &["comment"],
        trimmed: &["preproc_arg"],
        atoms: &[
            ("string_literal", Spacing::LineEnds), ("raw_string_literal", Spacing::LineEnds), ("char_literal", Spacing::Exact),
            ("preproc_arg", Spacing::Words), ("null", Spacing::Exact), ("storage_class_specifier", Spacing::Exact),
            ("access_specifier", Spacing::Exact), ("virtual_specifier", Spacing::Exact), ("operator_name", Spacing::Free),
            ("destructor_name", Spacing::Free),
        ],
        silent: &[
            "(", ")", "[", "]", "{", "}", "<", ">", ",", ";", ".", ":", "::", "=", "\n", "#define", "#else", "#endif", "#if",
            "#include", "break", "case", "catch", "continue", "do", "else", "for", "goto", "if", "new", "return", "switch",
            "template", "throw", "try", "typedef", "union", "while",
        ],
        kept: &[
            ("assignment_expression", "*"), ("binary_expression", "*"), ("fold_expression", "*"), ("field_expression", "."),
            ("init_declarator", "="), ("qualified_identifier", "template"), ("lambda_default_capture", "="),
            ("new_expression", "::"), ("delete_expression", "::"), ("delete_expression", "["),
        ],
        wrapped: &[("for_statement", "initializer", "for_init"), ("for_statement", "update", "for_update")],
        roles: &[
            (Role::Type, &["namespace_definition", "type_definition", "alias_declaration", "concept_definition"]),
            (Role::Method, &["function_definition", "preproc_function_def"]),
            (Role::Field, &["field_declaration", "enumerator", "preproc_def"]),
            (Role::Members, &[
                "translation_unit", "declaration_list", "field_declaration_list", "enumerator_list", "linkage_specification",
            ]),
            (Role::Import, &["preproc_include", "using_declaration"]),
            (Role::Statement, &[
                "expression_statement", "declaration", "if_statement", "switch_statement", "labeled_statement",
                "case_statement", "try_statement", "static_assert_declaration",
            ]),
            (Role::Jump, &["return_statement", "break_statement", "continue_statement", "goto_statement", "throw_statement", "co_return_statement"]),
            (Role::Loop, &["for_statement", "for_range_loop", "while_statement", "do_statement"]),
            (Role::Block, &["compound_statement"]),
            (Role::Clause, &["else_clause", "catch_clause"]),
            (Role::Clause, CONDITIONALS),
            (Role::Name, &["identifier", "field_identifier", "namespace_identifier", "operator_name", "destructor_name"]),
            (Role::TypeName, &["type_identifier", "primitive_type", "sized_type_specifier", "template_type"]),
            (Role::Declarator, &[
                "init_declarator", "function_declarator", "pointer_declarator", "reference_declarator", "array_declarator",
                "parenthesized_declarator", "attributed_declarator",
            ]),
            (Role::Parameters, &["parameter_list", "preproc_params"]),
            (Role::Value, &["preproc_arg"]),
            (Role::Arguments, &["argument_list"]),
            (Role::Modifiers, &["storage_class_specifier", "virtual_specifier", "explicit_function_specifier"]),
            (Role::Annotation, &["attribute_declaration", "attribute_specifier"]),
        ],
        repairs: REPAIRS,
        pieces: Some(&PIECES),
        variants: const { &[
            variant(&["template_declaration", "friend_declaration"], Role::Other, |site| !matches!(site.kind_at(&["$"]), "type_identifier" | "qualified_identifier" | "template_type")).shaped(Form::Absorbed),
            variant(&["linkage_specification"], Role::Other, |site| site.kind_at(&["body"]) != "declaration_list").shaped(Form::Absorbed),
            // What has no name adds none to those of its members.
            variant(&["namespace_definition"], Role::Members, |site| site.kind_at(&["name"]).is_empty()),
            variant(RECORDS, Role::Members, |site| site.is_member() && has_body(site) && site.kind_at(&["name"]).is_empty()),
            variant(&["identifier"], Role::Modifiers, is_in_macro_head),
            variant(&["parameter_list"], Role::Name, is_in_macro_head),
            variant(CONDITIONALS, Role::Members, |site| site.is_member()),
            variant(&["declaration", "field_declaration"], Role::Method, is_prototype),
            // A nested type, with no variable of it.
            variant(&["field_declaration"], Role::Members, |site| site.kind_at(&["declarator"]).is_empty() && !site.kind_at(&["type", "body"]).is_empty()),
            variant(&["declaration"], Role::Field, |site| site.is_member()),
            variant(&["declaration"], Role::Other, |site| site.is("initializer")),
            variant(RECORDS, Role::Type, |site| site.is_item() && has_body(site)),
            variant(RECORDS, Role::Members, |site| site.parent == Role::Type && has_body(site)),
            variant(&["qualified_identifier", "template_function", "operator_cast", "template_method", "nested_namespace_specifier"], Role::Name, |site| site.is("declarator") || (site.parent == Role::Type && site.is("name"))),
            variant(&["type_identifier"], Role::Name, |site| site.parent == Role::Type && matches!(site.node.field(), "name" | "declarator")),
        ] },
        patterns: PatternFacts {
            usual: &[["void a(){\n", "\n}"], ["void a(){\n", ";}"]],
            others: &[
                ["void a(){try{}", "}"], ["void a(){if(a){}", "}"],
                ["", "\n"], ["", ";"], ["struct A{", "\n};"], ["struct A{", ";};"], ["void a(", ");"], ["", " a;"],
                ["int ", ";"], ["int a=", ";"], ["enum{", "};"], ["int a={", "};"], ["void a(){a.", ";}"],
                ["#if ", "\n#endif\n"], ["template<", ">A a;"], ["A<", ">a;"], ["A::A():", "{}"], ["auto a()", ";"], ["int a", ";"],
            ],
            stand_ins: &[["", ";"], ["int ", ";"], ["{", ";}"], ["\"", "\""]],
            twins: &[("int", may_be_cast)],
            qualifiers: &["type_qualifier"],
            ..PatternFacts::PLAIN
        },
        rules: super::rules::c::RULES,
        ..Language::new(name, grammar)
    }
}
