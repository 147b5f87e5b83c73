//! Ruby. A block is the same in braces as between `do` and `end`, and a call with its parentheses as without.

use treering_dag::{Note, Role, Spacing};

use super::{ruby_text, titles};
use crate::groups::between;
use crate::language::Language;
use crate::pattern_facts::PatternFacts;
use crate::piece_facts::{Blocks, PieceFacts, list};
use crate::repair::Repair;
use crate::variant::{Form, Site, down, inlined, parts, variant};

const VISIBILITIES: &[&str] = &["private", "protected", "public", "module_function", "private_class_method"];
const ATTRIBUTES: &[&str] =
    &["attr", "attr_reader", "attr_writer", "attr_accessor", "class_attribute", "cattr_accessor", "mattr_accessor"];

/// The name that a call with no receiver has.
fn bare_name<'t>(site: &Site<'t>, call: crate::tree::Node<'t>) -> &'t str {
    site.text_of(call.child_by_field_name("method").filter(|_| call.child_by_field_name("receiver").is_none()))
}

/// What a call with a block declares: an example, a group of them, a helper or a task.
fn declared(site: &Site<'_>) -> Option<Role> {
    if !site.is_item() || site.kind_at(&["block"]).is_empty() || !matches!(site.text_at(&["receiver"]), "" | "RSpec") {
        return None;
    }
    match (site.text_at(&["method"]), site.kind_at(&["arguments", ""])) {
        ("shared_examples" | "shared_examples_for" | "shared_context" | "feature", "string") => Some(Role::Type),
        ("should" | "scenario" | "example", "string") | ("around" | "subject", "") => Some(Role::Method),
        ("namespace", "simple_symbol") => Some(Role::Type),
        ("let" | "let!" | "subject" | "define_method" | "task", "simple_symbol") | ("task", "pair") => {
            Some(Role::Method)
        }
        (callee, "string") if !titles::is_hook(callee) => titles::declared_by(callee),
        (callee, "constant" | "scope_resolution") => titles::declared_by(callee).filter(|&role| role == Role::Type),
        (callee, _) => titles::is_hook(callee).then_some(Role::Method),
    }
}

/// Whether it is a part of such a call, which goes by its first argument.
fn is_in_titled(site: &Site<'_>) -> bool {
    site.within == "call"
        && site.parent.is_declaration()
        && site.above.child_by_field_name("arguments").is_some()
        && !titles::is_hook(bare_name(site, site.above))
}

/// How many attributes a call declares.
fn attributes(site: &Site<'_>) -> usize {
    let arguments = down(site.node, &["arguments"])
        .filter(|_| site.is_member() && ATTRIBUTES.contains(&bare_name(site, site.node)));
    arguments.map_or(0, |all| parts(all).filter(|one| one.kind() == "simple_symbol").count())
}

/// Whether a call only says who can reach the method that it is given.
fn modifies(call: crate::tree::Node<'_>) -> bool {
    down(call, &["arguments", ""]).is_some_and(|only| matches!(only.kind(), "method" | "singleton_method"))
        && call.child_by_field_name("receiver").is_none()
}

fn is_statement(site: &Site<'_>) -> bool {
    match site.parent {
        Role::Block => true,
        Role::Members => {
            !matches!(site.within, "singleton_class" | "call" | "argument_list")
                && !VISIBILITIES.contains(&site.text_at(&[]))
        }
        _ => site.is("body") && site.within.ends_with("_modifier"),
    }
}

const BODIES: &[&str] = &["body_statement"];

#[rustfmt::skip]
pub(super) static RUBY: Language = Language {
    extensions: &["rb", "rake", "gemspec", "ru", "podspec", "jbuilder", "thor"],
    file_names: &["Rakefile", "Gemfile", "Guardfile", "Capfile", "Vagrantfile", "Podfile", "Fastfile", "Brewfile", "Dangerfile", "Thorfile", "Appraisals"],
    version: "0.23.1+1",
    aliases: &["rb", "jruby", "rake"],
    comments: &["comment"],
    atoms: &[
        ("string", Spacing::LineEnds), ("regex", Spacing::LineEnds), ("subshell", Spacing::LineEnds), ("delimited_symbol", Spacing::LineEnds),
        ("heredoc_body", Spacing::LineEnds), ("bare_string", Spacing::Exact), ("bare_symbol", Spacing::Exact), ("nil", Spacing::Exact),
        ("rational", Spacing::Exact), ("complex", Spacing::Exact), ("setter", Spacing::Exact), ("operator", Spacing::Exact),
        ("forward_parameter", Spacing::Exact), ("forward_argument", Spacing::Exact),
    ],
    layout: &["empty_statement"],
    inlined: &["then", "do", "block_body", "pattern", "in"],
    silent: &[
        "(", ")", "{", "}", "[", "]", ",", ";", ".", ":", "::", "?", "=", "=>", "->", "|", "<", "<<", "*", "**", "&", "#{", "%w(", "%i(", "alias", "begin",
        "break", "case", "class", "def", "do", "else", "elsif", "end", "ensure", "for", "if", "in", "module", "next", "redo", "rescue", "retry",
        "return", "then", "undef", "unless", "until", "when", "while", "yield",
    ],
    hidden: &["\\", "__END__"],
    kept: &[("binary", "*"), ("pair", "=>"), ("block_parameters", ";"), ("lambda_parameters", ";")],
    groups: &[
        between(&["block"], &["'{'"], &["'}'"], "body_statement"),
        between(&["then", "do", "else", "ensure"], &[], &[], "body_statement"),
        between(&["method", "singleton_method"], &["'='"], &[], "body_statement"),
        between(&["begin"], &[], &["rescue", "else", "ensure"], "body_statement"),
    ],
    statement: Some(("expression_statement", is_statement)),
    trailing: &["heredoc_body"],
    renamed: &[("do_block", "block"), ("operator", "identifier"), ("setter", "identifier")],
    roles: &[
        (Role::Type, &["class", "module"]),
        (Role::Method, &["method", "singleton_method"]),
        (Role::Members, &["program", "singleton_class"]),
        (Role::Statement, &[
            "expression_statement", "if", "unless", "if_modifier", "unless_modifier", "case", "case_match", "begin", "alias", "undef", "begin_block",
            "end_block", "uninterpreted",
        ]),
        (Role::Jump, &["return", "break", "next", "redo", "retry"]),
        (Role::Loop, &["for", "while", "until", "while_modifier", "until_modifier"]),
        (Role::Block, &["body_statement", "then", "do", "block_body"]),
        (Role::Clause, &["elsif", "else", "when", "in_clause", "rescue", "ensure"]),
        (Role::Name, &["identifier", "constant", "instance_variable", "class_variable", "global_variable"]),
        (Role::TypeName, &["superclass"]),
        (Role::Declarator, &["optional_parameter", "keyword_parameter"]),
        (Role::Parameters, &["method_parameters", "block_parameters", "lambda_parameters"]),
        (Role::Function, &["block", "lambda"]),
        (Role::Arguments, &["argument_list"]),
    ],
    notes: &[(Note::Names, &["method_parameters"])],
    variants: &[
        variant(BODIES, Role::Members, |site| matches!(site.within, "class" | "module" | "singleton_class")),
        variant(&["call"], Role::Other, |site| site.is_item() && modifies(site.node)).shaped(Form::Absorbed),
        variant(&["call"], Role::Import, |site| site.is_member() && matches!(bare_name(site, site.node), "require" | "require_relative")),
        variant(&["call"], Role::Type, |site| declared(site) == Some(Role::Type)),
        variant(&["call"], Role::Method, |site| declared(site) == Some(Role::Method)),
        variant(&["call"], Role::Field, |site| attributes(site) == 1),
        variant(&["call"], Role::Members, |site| attributes(site) > 1),
        variant(&["identifier", "constant"], Role::Modifiers, |site| is_in_titled(site) || (site.within == "call" && site.is_item())),
        variant(&["identifier", "constant", "self"], Role::Modifiers, |site| site.within == "singleton_method" && site.is("object")),
        variant(&["identifier"], Role::Other, |site| site.is_member() && VISIBILITIES.contains(&site.text_at(&[]))).called("visibility"),
        inlined(&["argument_list"], |site| site.parent == Role::Jump || site.is_item()),
        variant(&["argument_list"], Role::Declarator, is_in_titled),
        variant(&["argument_list", "method_parameters"], Role::Other, |site| {
            site.text_at(&[]) == "()" && (site.within != "call" || site.above.child_by_field_name("receiver").is_some())
        }).shaped(Form::Silent),
        variant(&["simple_symbol"], Role::Name, |site| site.within == "argument_list" && site.is_member()).inside("attribute", Role::Field),
        variant(&["pair"], Role::Declarator, titles::is_title),
        variant(&["simple_symbol", "hash_key_symbol"], Role::Name, |site| titles::is_title(site) || (site.parent == Role::Declarator && site.is("key"))),
        variant(&["string"], Role::Name, titles::is_title).leaf(Spacing::Quoted),
        variant(&["scope_resolution"], Role::Name, |site| titles::is_title(site) || (site.parent == Role::Type && site.is("name"))),
        variant(&["assignment"], Role::Declarator, |site| site.is_member() && matches!(site.kind_at(&["left"]), "constant" | "class_variable"))
            .inside("expression_statement", Role::Field),
        variant(&["string"], Role::Other, |site| site.has("interpolation")).called("interpolated").shaped(Form::Tree),
        variant(&["regex", "subshell", "delimited_symbol", "heredoc_body"], Role::Other, |site| site.has("interpolation")).shaped(Form::Tree),
        variant(&["string"], Role::Other, |site| !site.text_at(&[]).contains(['\\', '#'])).leaf(Spacing::Quoted),
        variant(&["'\"'"], Role::Other, |_| true).shaped(Form::Silent),
        variant(&["','"], Role::Other, |site| site.is_in_single(&["block_parameters"])),
        variant(&["'%w('", "'%i('"], Role::Other, |site| {
            site.text_at(&[]).contains(['W', 'I']) && site.text_of(Some(site.above)).contains(['#', '\\'])
        }),
        // `f(a:)` passes the variable `a`.
        variant(&["hash_key_symbol"], Role::Name, |site| site.is_in_single(&["pair"])).called("identifier"),
        variant(&["alias"], Role::Method, |site| site.is_member() && site.kind_at(&["name"]) == "identifier"),
        inlined(&["block", "do_block"], |site| site.within == "lambda"),
    ],
    repairs: &[
        // `when 1: a` and `if a: b`, before Ruby 1.9.
        Repair { pattern: r#"(?m)^\s*(?:when|if|elsif|unless)\s[^?\n]*?[\w"'/)\]] ?(:)\s"#, filler: b';' },
    ],
    pieces: Some(&PieceFacts {
        blocks: Blocks::Words {
            opening: &["def", "class", "module", "do", "begin", "case", "if", "unless", "while", "until", "for", "else", "elsif", "when", "in", "rescue", "ensure"],
            closing: &["end", "else", "elsif", "when", "in", "rescue", "ensure"],
        },
        is_keyword: ruby_text::is_keyword,
        head_goes_on: Some(ruby_text::head_goes_on),
        placeholder: "a",
        continuations: &["end", "else", "elsif", "when", "in", "rescue", "ensure", "then", "do"],
        dangling: &["and", "or", "not", "if", "unless", "while", "until"],
        decorates: |_| false,
        signs: [b"@[(:\"'%", b"?!"],
        is_rough: true,
        declaring: [&["def"], &["class", "module"]],
        has_bare_heads: |_| false,
        ..PieceFacts::new(ruby_text::LITERALS, &[
            list(&["program"], "", "", ";\n"),
            list(BODIES, "", "", ";\n"),
            list(BODIES, "", "", ";\n"),
            list(&["block"], "a{", "}", ";\n").headed("|"),
            list(&["hash"], "a={", "}", ","),
        ])
    }),
    patterns: PatternFacts {
        usual: &[["def a\n", "\nend"], ["", "\n"]],
        others: &[
            ["a(", ")"], ["", "=a\n"], ["def a(", ")end"], ["def a", "\nend"], ["case a\n", "\nend"], ["begin\n", "\nend"], ["if a\n", "\nend"], ["a ", "\n"], ["a{", "}"],
            ["a.", "\n"], ["class A ", "\nend"], ["a", "\n"],
        ],
        stand_ins: &[["", "\n"], ["A", ""], ["", ":1"], ["when ", "\n"], [":", ""]],
        variables: &["$DEBUG", "$LOAD_PATH", "$LOADED_FEATURES", "$PROGRAM_NAME", "$VERBOSE"],
        bodies: &["\n1\nend", "\n1"],
        optional_lists: &["argument_list", "method_parameters"],
        ..PatternFacts::PLAIN
    },
    rules: super::rules::ruby::RULES,
    ..Language::new("ruby", || tree_sitter_ruby::LANGUAGE.into())
};
