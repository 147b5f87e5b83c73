//! PHP. The text around its tags is a statement that prints it.

use treering_dag::{Note, Role, Spacing};

use crate::language::Language;
use crate::literals::{Literal, Quoting, closing_line, escaped, first_word, line_end, long, slashed};
use crate::pattern_facts::{PatternFacts, may_be_cast};
use crate::piece_facts::{PieceFacts, Prologue, list};
use crate::repair::{Repair, name};
use crate::variant::{Form, Site, inlined, parts, variant};

/// The end of the first tag that starts code, or else of the text.
fn after_tag(text: &[u8]) -> usize {
    let Some(start) = memchr::memmem::find(text, b"<?") else { return text.len() };
    let rest = &text[start + 2..];
    start
        + 2
        + if rest.get(..3).is_some_and(|word| word.eq_ignore_ascii_case(b"php")) {
            3
        } else {
            usize::from(rest.starts_with(b"="))
        }
}

fn literal(text: &[u8], at: usize) -> Option<Literal> {
    match text[at..] {
        [b'#', b'[', ..] => None,
        [b'#', ..] | [b'/', b'/', ..] => {
            let end = line_end(text, at);
            Some(Literal::Comment(memchr::memmem::find(&text[at..end], b"?>").map_or(end, |len| at + len)))
        }
        [b'/', ..] => slashed(text, at),
        [b'?', b'>', ..] => Some(Literal::Text(at + after_tag(&text[at..]))),
        [b'<', b'<', b'<', ..] => {
            let word =
                first_word(&text[at + 3 + text[at + 3..].iter().take_while(|byte| b" \t\"'".contains(byte)).count()..]);
            (!word.is_empty()).then(|| long(closing_line(text, at, word, true)))?
        }
        [b'"', ..] => Quoting::double(b"{$", true).read(text, at + 1),
        [b'\'' | b'`', ..] => long(escaped(text, at + 1, &text[at..=at], true)),
        _ => None,
    }
}

/// Whether a name stands where only a type can.
fn is_type(site: &Site<'_>) -> bool {
    matches!(
        site.within,
        "named_type"
            | "base_clause"
            | "class_interface_clause"
            | "object_creation_expression"
            | "use_declaration"
            | "attribute"
    ) || site.parent == Role::TypeName
        || (site.is("right")
            && site.above.child_by_field_name("operator").is_some_and(|sign| sign.kind() == "instanceof"))
}

/// Whether a variable is the name of a property, which goes without its `$`.
fn is_property(site: &Site<'_>) -> bool {
    site.is("name") && matches!(site.within, "property_element" | "scoped_property_access_expression")
}

fn has_body(site: &Site<'_>) -> bool {
    !site.kind_at(&["body"]).is_empty()
}

const STRINGS: &[&str] = &["string", "encapsed_string"];

#[rustfmt::skip]
pub(super) static PHP: Language = Language {
    extensions: &["php", "phtml", "php3", "php4", "php5", "php7"],
    version: "0.25.2+1",
    aliases: &["html+php"],
    comments: &["comment"],
    atoms: &[
        ("string", Spacing::LineEnds), ("encapsed_string", Spacing::LineEnds), ("heredoc", Spacing::LineEnds), ("nowdoc", Spacing::LineEnds),
        ("shell_command_expression", Spacing::LineEnds), ("text", Spacing::LineEnds), ("text_interpolation", Spacing::LineEnds),
        ("name", Spacing::Exact), ("primitive_type", Spacing::Exact),
        ("relative_scope", Spacing::Exact), ("visibility_modifier", Spacing::Free), ("static_modifier", Spacing::Exact), ("final_modifier", Spacing::Exact),
        ("abstract_modifier", Spacing::Exact), ("readonly_modifier", Spacing::Exact), ("reference_modifier", Spacing::Exact),
    ],
    inlined: &["attribute_list", "named_type"],
    silent: &[
        "(", ")", "{", "}", "[", "]", ",", ";", ":", "::", "?", "=", "=>", "->", "\\", "$", "#[", "\"", "...", "|", "&", "@", "array", "as", "break", "case",
        "catch", "class", "clone", "const", "continue", "declare", "default", "do", "echo", "else", "elseif", "enddeclare", "endfor", "endforeach",
        "endif", "endswitch", "endwhile", "enum", "extends", "finally", "fn", "for", "foreach", "function", "global", "goto", "if", "implements",
        "interface", "list", "match", "namespace", "new", "return", "switch", "throw", "trait", "try", "unset", "use", "while",
    ],
    kept: &[
        ("binary_expression", "*"), ("namespace_use_clause", "function"), ("namespace_use_clause", "const"), ("namespace_use_declaration", "function"),
        ("namespace_use_declaration", "const"), ("list_literal", "=>"), ("member_access_expression", "{"), ("member_call_expression", "{"),
    ],
    sparse: &["list_literal"],
    wrapped: &[("for_statement", "initialize", "for_init"), ("for_statement", "update", "for_update")],
    renamed: &[
        ("encapsed_string", "string"), ("colon_block", "compound_statement"), ("nullsafe_member_access_expression", "member_access_expression"),
        ("nullsafe_member_call_expression", "member_call_expression"), ("visibility_modifier", "modifier"), ("static_modifier", "modifier"),
        ("final_modifier", "modifier"), ("abstract_modifier", "modifier"), ("readonly_modifier", "modifier"), ("var_modifier", "modifier"),
    ],
    roles: &[
        (Role::Type, &["class_declaration", "interface_declaration", "trait_declaration", "enum_declaration"]),
        (Role::Method, &["function_definition", "method_declaration"]),
        (Role::Field, &["property_declaration", "const_declaration", "enum_case"]),
        (Role::Members, &["program", "declaration_list", "enum_declaration_list"]),
        (Role::Package, &["namespace_definition"]),
        (Role::Import, &["namespace_use_declaration", "use_declaration"]),
        (Role::Statement, &[
            "expression_statement", "echo_statement", "if_statement", "switch_statement", "try_statement", "unset_statement", "global_declaration",
            "function_static_declaration", "declare_statement", "named_label_statement", "exit_statement", "text_interpolation",
        ]),
        (Role::Jump, &["return_statement", "break_statement", "continue_statement", "goto_statement"]),
        (Role::Loop, &["for_statement", "foreach_statement", "while_statement", "do_statement"]),
        (Role::Block, &["compound_statement"]),
        (Role::Clause, &["else_clause", "else_if_clause", "catch_clause", "finally_clause", "switch_block", "case_statement", "default_statement"]),
        (Role::Name, &["name", "variable_name"]),
        (Role::TypeName, &["primitive_type", "optional_type", "union_type", "intersection_type", "disjunctive_normal_form_type", "bottom_type", "type_list"]),
        (Role::Declarator, &["property_element", "const_element", "simple_parameter", "variadic_parameter", "static_variable_declaration"]),
        (Role::Parameters, &["formal_parameters"]),
        (Role::Function, &["anonymous_function", "arrow_function", "property_hook_list", "property_hook"]),
        (Role::Arguments, &["arguments"]),
        (Role::Modifiers, &["modifier", "reference_modifier"]),
        (Role::Annotation, &["attribute_group"]),
    ],
    variants: &[
        variant(&["namespace_definition"], Role::Members, has_body),
        variant(&["compound_statement"], Role::Members, |site| site.within == "namespace_definition"),
        variant(&["property_promotion_parameter"], Role::Field, |_| true).noted(Note::Anywhere),
        inlined(&["variable_name"], |site| is_property(site) || site.within == "property_promotion_parameter"),
        variant(&["variable_name"], Role::Name, |_| true).called("variable_name"),
        variant(&["name", "qualified_name", "relative_name"], Role::TypeName, is_type),
        inlined(&["namespace_name"], |site| site.within.ends_with("_name")),
        inlined(&["argument", "array_element_initializer", "namespace_use_clause"], |site| site.node.child_count() == 1),
        inlined(&["anonymous_class"], |_| true),
        // The one that starts a name at the root.
        variant(&["'\\'"], Role::Other, |site| site.above.child(0) == Some(site.node)).called("root"),
        variant(STRINGS, Role::Other, |site| parts(site.node).any(|part| !matches!(part.kind(), "string_content" | "escape_sequence")))
            .called("encapsed_string").shaped(Form::Tree),
        variant(STRINGS, Role::Other, |site| !site.text_at(&[]).contains(['\\', '$'])).leaf(Spacing::Quoted),
        variant(&["empty_statement"], Role::Other, |site| site.is_item()).shaped(Form::Silent),
        variant(&["arguments"], Role::Other, |site| site.within == "attribute").called("attribute_arguments"),
        variant(&["expression_statement"], Role::Jump, |site| site.kind_at(&[""]) == "throw_expression"),
    ],
    repairs: &[
        // Words that later versions gave a meaning.
        name(r"(?i)\b(?:function\s+|class\s+|const\s+|new\s+|\\)(match|enum|fn|readonly)\b"),
        // $text{0}
        Repair { pattern: r"\$\w+(\{)[^{}\n]+\}", filler: b'[' },
        Repair { pattern: r"\$\w+\{[^{}\n]+(\})", filler: b']' },
    ],
    pieces: Some(&PieceFacts {
        prologue: Some(Prologue { end: after_tag, stand_in: "<?php " }),
        continuations: &["else", "elseif", "catch", "finally", "endif", "endforeach", "endfor", "endwhile", "endswitch"],
        signs: [b"@#\\[", b""],
        is_rough: true,
        declaring: [&["function"], &["class", "interface", "trait", "enum"]],
        has_bare_heads: |_| false,
        ..PieceFacts::new((b"/\"'`#?<", literal), &[
            list(&["program"], "", "", ";}"),
            list(&["compound_statement"], "{", "}", ";}"),
            list(&["declaration_list"], "class A{", "}", ";}"),
            list(&["enum_declaration_list"], "enum A{", "}", ";}"),
            list(&["switch_block"], "switch(a){", "}", ";}"),
        ])
    }),
    patterns: PatternFacts {
        usual: &[["<?php ", "\n"], ["<?php ", ";"], ["<?php class A{", "}"], ["<?php function a():", "{}"], ["<?php [", "];"], ["<?php match(a){", "};"]],
        others: &[
            ["<?php try{}", ""], ["<?php if(a){}", ""], ["<?php class A{", ";}"], ["<?php function a(", "){}"], ["<?php function a", "{}"],
            ["<?php a(", ");"], ["<?php switch(a){", "}"], ["<?php enum A{", "}"], ["<?php ", " class A{}"],
            ["<?php class A ", "{}"], ["<?php use ", ";"], ["<?php a", ";"], ["<?php class A{var ", ";}"], ["<?php function()", "{};"],
        ],
        stand_ins: &[["", ";"], ["$", ""], ["const ", "=1;"], ["{", ";}"], ["case ", ":"], ["", "=>a"], ["{const ", "=1;}"]],
        variables: &["$GLOBALS", "$_COOKIE", "$_ENV", "$_FILES", "$_GET", "$_POST", "$_REQUEST", "$_SERVER", "$_SESSION"],
        twins: &[("int", may_be_cast)],
        optional_lists: &["arguments"],
        ..PatternFacts::PLAIN
    },
    rules: super::rules::php::RULES,
    ..Language::new("php", || tree_sitter_php::LANGUAGE_PHP.into())
};
