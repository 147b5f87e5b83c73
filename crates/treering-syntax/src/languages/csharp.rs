//! C#. A namespace qualifies the types in it and declares nothing, whether it has braces or not.

use treering_dag::{Note, Role, Spacing};

use crate::groups::from;
use crate::language::Language;
use crate::literals::{Literal, Literals, Quoting, after, line_end, long, quoted, slashed};
use crate::pattern_facts::PatternFacts;
use crate::piece_facts::{Blocks, PieceFacts, list};
use crate::repair::{blank, name, overwrite};
use crate::tokens::tokens;
use crate::variant::{Form, Site, inlined, parts, variant};

const LITERALS: Literals = (b"/\"'", literal);

fn literal(text: &[u8], at: usize) -> Option<Literal> {
    let has =
        |sign: u8| text[..at].iter().rev().take(2).take_while(|byte| b"@$".contains(byte)).any(|&byte| byte == sign);
    let quoting = Quoting { has_escapes: !has(b'@'), ..Quoting::double(if has(b'$') { b"{" } else { b"" }, has(b'@')) };
    match text[at..] {
        [b'/', ..] => slashed(text, at),
        [b'\'', ..] => quoted(text, at),
        [_, b'"', b'"', ..] if !has(b'@') => {
            let count = text[at..].iter().take_while(|&&byte| byte == b'"').count();
            long(after(text, at + count, &text[at..at + count]))
        }
        _ => {
            let mut found = quoting.read(text, at + 1);
            // Two quotes stand for one.
            while let Some(Literal::Text(end)) = found
                && has(b'@')
                && text.get(end) == Some(&b'"')
            {
                found = quoting.read(text, end + 1);
            }
            found
        }
    }
}

/// Blanks the directives inside an item, which become plain tokens.
fn hide_directives(text: &mut [u8]) {
    if text.contains(&b'#') {
        let signs = Vec::from_iter(tokens(text, LITERALS).filter(|token| text[token.start] == b'#'));
        signs.into_iter().for_each(|sign| overwrite(text, sign.start..line_end(text, sign.start), b' '));
    }
}

/// Whether a name stands where only a type can.
fn is_type(site: &Site<'_>) -> bool {
    matches!(site.node.field(), "type" | "returns")
        || (site.parent == Role::TypeName
            && site.within != "array_rank_specifier"
            && !(site.within == "tuple_element" && site.is("name")))
        || matches!(site.within, "type_argument_list" | "base_list" | "type_parameter")
        || (site.within == "attribute" && site.is("name"))
        || (site.is("right") && matches!(site.within, "as_expression" | "is_expression"))
}

fn has_modifier(site: &Site<'_>, word: &str) -> bool {
    parts(site.node).any(|part| part.kind() == "modifier" && site.text_of(Some(part)) == word)
}

const NAMES: &[&str] = &["identifier", "generic_name", "qualified_name", "alias_qualified_name"];
#[rustfmt::skip]
const OPERATORS: &[&str] = &[
    "'!'", "'~'", "'++'", "'--'", "'true'", "'false'", "'+'", "'-'", "'*'", "'/'", "'%'", "'^'", "'|'", "'&'", "'<<'", "'>>'", "'>>>'", "'=='", "'!='",
    "'>'", "'<'", "'>='", "'<='",
];

#[rustfmt::skip]
pub(super) static CSHARP: Language = Language {
    extensions: &["cs", "csx"],
    version: "0.25.0+1",
    aliases: &["c#", "cs", "dotnet", "dotnet-script"],
    overloads: true,
    comments: &["comment", "documentation_comment", "shebang_directive", "preproc_region"],
    atoms: &[
        ("identifier", Spacing::Exact), ("modifier", Spacing::Exact), ("implicit_type", Spacing::Exact), ("boolean_literal", Spacing::Exact),
        ("character_literal", Spacing::Exact), ("string_literal", Spacing::LineEnds), ("verbatim_string_literal", Spacing::LineEnds),
        ("raw_string_literal", Spacing::LineEnds), ("interpolation_format_clause", Spacing::Exact), ("attribute_target_specifier", Spacing::Free),
        ("directive", Spacing::Words),
    ],
    layout: &["interpolation_brace", "interpolation_quote"],
    inlined: &["global_statement", "explicit_interface_specifier", "collection_element", "expression_element", "constant_pattern"],
    silent: &[
        "(", ")", "{", "}", "[", "]", "<", ">", ",", ";", ".", ":", "::", "?", "=", "=>", "\"", "as", "break", "case", "catch", "class", "continue",
        "default", "delegate", "do", "else", "enum", "event", "finally", "for", "foreach", "goto", "if", "in", "interface", "is", "lock",
        "namespace", "new", "operator", "params", "record", "return", "sizeof", "struct", "switch", "throw", "try", "typeof", "using", "when",
        "where", "while", "yield",
    ],
    kept: &[
        ("assignment_expression", "*"), ("binary_expression", "*"), ("relational_pattern", "*"), ("type_parameter_constraint", "*"),
        ("argument", "in"), ("type_parameter", "in"), ("goto_statement", "case"), ("goto_statement", "default"), ("array_rank_specifier", ","),
        ("local_declaration_statement", "using"), ("record_declaration", "struct"), ("anonymous_object_creation_expression", "="),
        ("attribute_argument", ":"),
    ],
    wrapped: &[("for_statement", "initializer", "for_init"), ("for_statement", "update", "for_update")],
    groups: &[from(&["parameter_list", "bracketed_parameter_list"], &["'params'"], &["','", "')'", "']'"], "params_parameter")],
    renamed: &[("implicit_parameter", "identifier"), ("verbatim_string_literal", "string_literal"), ("raw_string_literal", "string_literal")],
    roles: &[
        (Role::Type, &[
            "class_declaration", "struct_declaration", "interface_declaration", "enum_declaration", "record_declaration", "delegate_declaration",
            "union_declaration",
        ]),
        (Role::Method, &[
            "method_declaration", "local_function_statement", "operator_declaration", "conversion_operator_declaration", "indexer_declaration",
            "destructor_declaration",
        ]),
        (Role::Constructor, &["constructor_declaration"]),
        (Role::Field, &["field_declaration", "property_declaration", "event_field_declaration", "event_declaration", "enum_member_declaration"]),
        (Role::Members, &[
            "compilation_unit", "namespace_declaration", "declaration_list", "enum_member_declaration_list", "extension_declaration", "extension_body",
        ]),
        (Role::Package, &["file_scoped_namespace_declaration"]),
        (Role::Import, &["using_directive", "extern_alias_directive"]),
        (Role::Statement, &[
            "expression_statement", "local_declaration_statement", "if_statement", "try_statement", "switch_statement", "using_statement",
            "lock_statement", "checked_statement", "unsafe_statement", "fixed_statement", "labeled_statement", "yield_statement",
            "constructor_initializer", "global_attribute",
        ]),
        (Role::Jump, &["return_statement", "throw_statement", "break_statement", "continue_statement", "goto_statement", "arrow_expression_clause"]),
        (Role::Loop, &["for_statement", "foreach_statement", "while_statement", "do_statement"]),
        (Role::Block, &["block", "expression_body"]),
        (Role::Clause, &["catch_clause", "finally_clause", "switch_body", "switch_section"]),
        (Role::Name, &["identifier"]),
        (Role::TypeName, &[
            "predefined_type", "implicit_type", "array_type", "nullable_type", "pointer_type", "tuple_type", "ref_type", "scoped_type", "function_pointer_type",
        ]),
        (Role::Declarator, &["variable_declarator", "parameter", "params_parameter", "this_parameter"]),
        (Role::Parameters, &["parameter_list", "bracketed_parameter_list"]),
        (Role::Function, &["lambda_expression", "anonymous_method_expression", "accessor_list", "accessor_declaration"]),
        (Role::Arguments, &["argument_list"]),
        (Role::Modifiers, &["modifier"]),
        (Role::Annotation, &["attribute_list"]),
    ],
    variants: &[
        variant(NAMES, Role::Qualifier, |site| site.within == "explicit_interface_specifier"),
        variant(NAMES, Role::TypeName, is_type),
        variant(&["type_argument_list"], Role::Other, |site| site.node.named_child_count() == 0).leaf(Spacing::Free),
        variant(&["implicit_parameter"], Role::Name, |_| true).called("identifier").inside("parameter_list", Role::Parameters),
        variant(&["'this'"], Role::Name, |site| site.within == "indexer_declaration"),
        variant(&["'this'"], Role::Other, |_| true).called("this"),
        variant(&["'base'"], Role::Other, |_| true).called("base"),
        variant(&["'operator'"], Role::Name, |site| site.within == "conversion_operator_declaration"),
        variant(&["'~'"], Role::Name, |site| site.within == "destructor_declaration"),
        variant(OPERATORS, Role::Name, |site| site.within == "operator_declaration"),
        variant(&["parameter"], Role::Field, |site| site.above.parent().is_some_and(|owner| owner.kind() == "record_declaration")).noted(Note::Anywhere),
        variant(&["parameter"], Role::Declarator, |site| has_modifier(site, "this")).called("this_parameter"),
        variant(&["arrow_expression_clause"], Role::Jump, |_| true).called("arrow_expression_clause").inside("expression_body", Role::Block),
        variant(&["assignment_expression"], Role::Other, |site| site.within == "initializer_expression").called("member_initializer").bare(),
        variant(&["file_scoped_namespace_declaration"], Role::Members, |site| site.node.named_child_count() > 1).called("namespace_declaration"),
        variant(&["constructor_declaration"], Role::Initializer, |site| has_modifier(site, "static")),
        inlined(&["argument", "attribute_argument"], |site| site.node.child_count() == 1),
        inlined(&["variable_declaration"], |site| site.parent == Role::Field || site.within == "local_declaration_statement"),
        variant(&["empty_statement"], Role::Other, |site| site.is_item()).shaped(Form::Silent),
    ],
    repairs: &[
        // Words that later versions gave a meaning.
        name(r"\b(async|await|record|required|file|scoped|partial|extension|union)\s*[=;,).]"),
        // A `;` after a member's braces, or among members.
        blank(r"\}\s*(;)\s*\z|\A(;)\z"),
    ],
    pieces: Some(&PieceFacts {
        blocks: Blocks::Directives(["preproc_if", "preproc_else", "preproc_region", "directive"]),
        continuations: &["else", "catch", "finally"],
        signs: [b"@#~[(", b""],
        is_rough: true,
        declaring: [&[], &["class", "struct", "interface", "enum", "record"]],
        always: Some(hide_directives),
        ..PieceFacts::new(LITERALS, &[
            list(&["compilation_unit"], "", "", ";}"),
            list(&["block"], "{", "}", ";}"),
            list(&["declaration_list"], "class A{", "}", ";}"),
            list(&["enum_member_declaration_list"], "enum A{", "}", ","),
            list(&["accessor_list"], "class A{A a{", "}}", ";}"),
            list(&["switch_body"], "switch(a){", "}", ";}"),
            list(&["initializer_expression"], "a=new A{", "};", ","),
        ])
    }),
    patterns: PatternFacts {
        usual: &[["{", "}"], ["{", ";}"], ["class A{", "}"], ["_=", ";"], ["using(", "){}"], ["enum A{", "}"], ["", " class A{}"]],
        others: &[
            ["", "\n"], ["try{}", ""], ["class A{", ";}"], ["{", " a;}"], ["switch(a){", "}"], ["void a(", "){}"], ["void a", "{}"],
            ["int ", ";"], ["a(", ");"], ["class A ", "{}"], ["class A{A a{", "}}"], ["class A{A a", "}"], ["class A{A()", "{}}"], ["class A{A a ", ";}"],
            ["_=a switch{", "};"], ["_=a is ", ";"], ["_=new A", ";"], ["[", "]class A{}"], ["class A<", ">{}"], ["a", ";"],
        ],
        stand_ins: &[["", ";"], ["int ", ""], ["int ", ";"], ["{", ";}"], ["case ", ":"], ["{int ", ";}"], ["", "=>a"], ["", "=a"]],
        ..PatternFacts::PLAIN
    },
    rules: super::rules::csharp::RULES,
    ..Language::new("csharp", || tree_sitter_c_sharp::LANGUAGE.into())
};
