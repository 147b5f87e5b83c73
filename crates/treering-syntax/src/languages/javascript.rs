//! JavaScript, and TypeScript, whose grammar extends it. Both have JSX.

use treering_dag::{Role, Spacing};

use super::titles;
use crate::language::Language;
use crate::literals;
use crate::pattern_facts::PatternFacts;
use crate::piece_facts::{List, PieceFacts, list};
use crate::repair::{Repair, blank, name};
use crate::variant::{Form, Site, down, variant};

#[cfg(feature = "javascript")]
pub(super) static JAVASCRIPT: Language = Language {
    earlier: &[&super::first::javascript::JAVASCRIPT, &Language { version: "0.25.0+2", pieces: Some(&SECOND), ..JS }],
    ..JS
};

#[cfg(feature = "typescript")]
pub(super) static TYPESCRIPT: Language = Language {
    earlier: &[&super::first::javascript::TYPESCRIPT, &Language { version: "0.23.2+2", pieces: Some(&SECOND), ..TS }],
    ..TS
};

#[cfg(feature = "javascript")]
const JS: Language = Language {
    extensions: &["js", "jsx", "mjs", "cjs"],
    version: "0.25.0+3",
    aliases: &["js", "jsx", "node", "nodejs", "bun"],
    ..table("javascript", || tree_sitter_javascript::LANGUAGE.into())
};

#[cfg(feature = "typescript")]
const TS: Language = Language {
    extensions: &["ts", "tsx", "mts", "cts"],
    version: "0.23.2+3",
    aliases: &["ts", "tsx", "deno", "ts-node"],
    dialect: Some(crate::language::Dialect {
        grammar: || tree_sitter_typescript::LANGUAGE_TSX.into(),
        signs: &["</", "/>"],
    }),
    repairs: TYPESCRIPT_REPAIRS,
    extends: Some("javascript"),
    ..table("typescript", || tree_sitter_typescript::LANGUAGE_TYPESCRIPT.into())
};

#[cfg(feature = "typescript")]
#[rustfmt::skip]
const TYPESCRIPT_REPAIRS: &[Repair] = &[
    // In an interface, a generic call signature on the line after a member with no `;`.
    Repair { pattern: r"[\w>\]})]\r?\n[ \t]*([ \t])<\s*(?:const\s+)?[A-Z][^/]*?>\(", filler: b';' },
    // interface Sink<in T, out U>
    blank(r"(?:[<,]|\*/|//[^\n]*\n)\s*(in\s+out|in|out)\s+[A-Z_]"),
    // export type * from, import defer * as
    blank(r"\b(?:export|import)\s+(type|defer)\s+\*"),
    // import("a").B<C>, which is a type.
    name(r#"\b(import\(["'][^"'\n]*["']\))\."#),
    name(r#"\btypeof\s+(import\(["'][^"'\n]*["']\))"#),
    // sql<Row[]>`text`
    blank(r"[\w)](<(?:=>|[^<>`]|<[^<>`]*>)*>)`"),
    AMPERSAND,
    EXPORT_WITH,
    // A member that has a reserved word for its name.
    name(r"\b(abstract|accessor|unique|using|in|instanceof)\s*\??[:(]"),
];

#[rustfmt::skip]
const JAVASCRIPT_REPAIRS: &[Repair] = &[
    // import defer * as, import source a
    blank(r"\bimport\s+(defer)\s+\*|\bimport\s+(source)\s+\w+\s+from\b"),
    // import a from "a" assert {}
    blank(r#"["']\s*(assert\s*\{[^}]*\})"#),
    blank(r"\b(accessor)\s+[\w#]"),
    AMPERSAND,
    EXPORT_WITH,
];

/// One that starts no entity, in JSX.
const AMPERSAND: Repair = blank(r"[\w >](&)[\w <]");
const EXPORT_WITH: Repair = blank(r#"\Aexport\b[^;]*["']\s*(with\s*\{[^}]*\})"#);

#[rustfmt::skip]
const PIECES: PieceFacts = PieceFacts {
    continuations: &["else", "catch", "finally", "instanceof", "in", "as", "satisfies", "extends", "implements", "from"],
    dangling: &["new", "typeof", "await", "in", "instanceof", "else", "do", "extends", "export", "default", "const", "let", "var"],
    declaring: [&["function"], &["class", "interface", "enum", "namespace"]],
    has_bare_heads: |list| list > 0,
    ..PieceFacts::new(literals::JAVASCRIPT, &lists("<"))
};

/// The second tables took a call with an error for a function, and `<` on a new line for type arguments.
const SECOND: PieceFacts = PieceFacts { has_bare_heads: |_| true, lists: &lists(""), ..PIECES };

/// `signature` starts a call signature in an interface.
#[rustfmt::skip]
const fn lists(signature: &'static str) -> [List; 11] {
    [
        list(&["program"], "", "", ";\n"),
        list(&["statement_block"], "function a(){", "}", ";\n"),
        list(&["class_body"], "class A{", "}", ";\n"),
        list(&["object"], "a={", "}", ","),
        list(&["object_pattern"], "let{", "}=a", ","),
        list(&["switch_body"], "switch(a){", "}", ";\n"),
        list(&["named_imports"], "import{", "}from'a'", ","),
        list(&["export_clause"], "export{", "}", ","),
        list(&["interface_body"], "interface A{", "}", ";,\n").starting(signature),
        list(&["object_type"], "type A={", "}", ";,\n").starting(signature),
        list(&["enum_body"], "enum A{", "}", ","),
    ]
}

const FUNCTIONS: &[&str] = &["arrow_function", "function_expression", "generator_function"];
const VARIABLES: &[&str] = &["lexical_declaration", "variable_declaration"];

/// The kind of what is assigned, at the end of any chain such as `a = b = c`.
fn assigned<'t>(site: &Site<'t>, way: &[&str]) -> &'t str {
    let next = |node: &crate::tree::Node<'t>| {
        node.child_by_field_name("right").filter(|_| node.kind() == "assignment_expression")
    };
    let value = std::iter::successors(down(site.node, way), next).take(8).last();
    value.map_or("", |value| wrapped_function(site, value).unwrap_or(value).kind())
}

/// Calls that give back the function which they are given, in some way improved.
const WRAPPERS: &[&str] = &[
    "memo",
    "forwardRef",
    "useCallback",
    "observer",
    "debounce",
    "throttle",
    "memoize",
    "once",
    "asyncHandler",
    "catchAsync",
];
const WRAPPINGS: &[&str] = &["call_expression", "as_expression", "satisfies_expression", "parenthesized_expression"];

/// The function that a value is, or only wraps, as `memo(() => {})` and `(() => {}) as F` do.
fn wrapped_function<'t>(site: &Site<'t>, value: crate::tree::Node<'t>) -> Option<crate::tree::Node<'t>> {
    let inner = |outer: &crate::tree::Node<'t>| match outer.kind() {
        "call_expression" => {
            let callee = site.text_of(outer.child_by_field_name("function")).rsplit('.').next()?;
            down(*outer, &["arguments", ""]).filter(|_| WRAPPERS.contains(&callee))
        }
        kind => down(*outer, &[""]).filter(|_| WRAPPINGS.contains(&kind)),
    };
    std::iter::successors(Some(value), inner).take(6).last().filter(|last| FUNCTIONS.contains(&last.kind()))
}

/// Whether it stands between a name and the function that this is given.
fn wraps_named(site: &Site<'_>) -> bool {
    let is_value = || match site.parent {
        Role::Declarator | Role::Method => matches!(site.node.field(), "value" | "right"),
        parent => parent == Role::Function && !FUNCTIONS.contains(&site.within),
    };
    is_value() && wrapped_function(site, site.node).is_some()
}

/// The role of a statement that gives a name to what is at the end of this way.
fn naming(site: &Site<'_>, name: &[&str], value: &[&str]) -> Option<Role> {
    if !site.is_item() || !matches!(site.kind_at(name), "identifier" | "member_expression") {
        return None;
    }
    match assigned(site, value) {
        "class" => Some(Role::Type),
        kind if FUNCTIONS.contains(&kind) => Some(Role::Method),
        _ => site.is_member().then_some(Role::Field),
    }
}

fn variable_role(site: &Site<'_>) -> Option<Role> {
    naming(site, &["", "name"], &["", "value"])
}

/// What an assignment, a test or a hook declares.
fn statement_role(site: &Site<'_>) -> Option<Role> {
    match site.kind_at(&[""]) {
        "assignment_expression" => naming(site, &["", "left"], &["", "right"]),
        "call_expression" if site.is_item() => {
            let callee = site.text_at(&["", "function"]);
            let role = titles::declared_by(callee).filter(|_| site.kind_at(&["", "arguments", ""]).ends_with("string"));
            let role = role.or(titles::is_hook(callee).then_some(Role::Method))?;
            let arguments = down(site.node, &["", "arguments"])?;
            crate::variant::parts(arguments).any(|argument| FUNCTIONS.contains(&argument.kind())).then_some(role)
        }
        _ => None,
    }
}

fn is_in_test(site: &Site<'_>) -> bool {
    site.parent == Role::Declarator
        && site.within == "call_expression"
        && !titles::is_hook(site.text_of(site.above.child_by_field_name("function")))
}

/// Whether it is a side of `module.exports = function name() {}`, which goes by the function's name.
fn exports_named(site: &Site<'_>) -> bool {
    site.parent == Role::Declarator
        && site.text_of(site.above.child_by_field_name("left")) == "module.exports"
        && down(site.above, &["right", "name"])
            .is_some_and(|name| name.parent().is_some_and(|value| FUNCTIONS.contains(&value.kind())))
}

/// Whether an export has a declaration, or a function or a class that stands for one.
fn exports_declaration(export: crate::tree::Node<'_>) -> bool {
    let value = export.child_by_field_name("value").map_or("", |value| value.kind());
    export.child_by_field_name("declaration").is_some() || value == "class" || FUNCTIONS.contains(&value)
}

#[rustfmt::skip]
const fn table(language: &'static str, grammar: fn() -> tree_sitter::Language) -> Language {
    Language {
        comments: &["comment", "html_comment", "hash_bang_line"],
        atoms: &[
            ("string", Spacing::Quoted), ("regex", Spacing::Exact), ("jsx_text", Spacing::Markup), ("predefined_type", Spacing::Free),
            ("accessibility_modifier", Spacing::Exact), ("meta_property", Spacing::Free),
        ],
        silent: &[
            "(", ")", "[", "]", "{", "}", "<", ">", "</", "/>", ",", ";", ".", ":", "=", "=>", "@", "`", "${", "break", "case", "catch",
            "class", "continue", "do", "else", "enum", "export", "finally", "for", "from", "function", "if", "implements",
            "import", "interface", "new", "return", "switch", "throw", "try", "while",
        ],
        kept: &[("assignment_expression", "="), ("binary_expression", "*")],
        sparse: &["array", "array_pattern"],
        roles: &[
            (Role::Type, &[
                "class_declaration", "abstract_class_declaration", "interface_declaration", "enum_declaration",
                "type_alias_declaration", "internal_module", "module",
            ]),
            (Role::Method, &[
                "function_declaration", "generator_function_declaration", "function_signature", "method_definition",
                "abstract_method_signature",
            ]),
            (Role::Field, &["field_definition", "public_field_definition", "property_signature", "enum_assignment"]),
            (Role::Initializer, &["class_static_block"]),
            (Role::Members, &["program", "class_body", "interface_body", "enum_body", "ambient_declaration"]),
            (Role::Import, &["import_statement", "export_statement"]),
            (Role::Statement, &[
                "expression_statement", "lexical_declaration", "variable_declaration", "if_statement", "switch_statement",
                "try_statement", "labeled_statement", "with_statement", "debugger_statement", "using_declaration",
            ]),
            (Role::Jump, &["return_statement", "throw_statement", "break_statement", "continue_statement"]),
            (Role::Loop, &["for_statement", "for_in_statement", "while_statement", "do_statement"]),
            (Role::Block, &["statement_block"]),
            (Role::Clause, &["else_clause", "catch_clause", "finally_clause", "switch_body", "switch_case", "switch_default"]),
            (Role::Name, &["identifier", "property_identifier", "private_property_identifier", "shorthand_property_identifier"]),
            (Role::TypeName, &["type_identifier", "type_annotation", "predefined_type"]),
            (Role::Declarator, &["variable_declarator", "assignment_pattern", "required_parameter", "optional_parameter"]),
            (Role::Parameters, &["formal_parameters"]),
            (Role::Function, FUNCTIONS),
            (Role::Arguments, &["arguments"]),
            (Role::Modifiers, &["accessibility_modifier", "override_modifier"]),
            (Role::Annotation, &["decorator"]),
        ],
        wrapped: &[("arrow_function", "parameter", "formal_parameters"), ("enum_body", "name", "enum_assignment")],
        renamed: &[("variable_declaration", "lexical_declaration"), ("html_character_reference", "jsx_text")],
        markup: Some((&["jsx_element"], "jsx_text")),
        variants: const { &[
            variant(&["export_statement"], Role::Other, |site| exports_declaration(site.node)).shaped(Form::Absorbed),
            variant(&["export_statement"], Role::Field, |site| !site.kind_at(&["value"]).is_empty()),
            variant(&["'default'"], Role::Name, |site| {
                site.within == "export_statement" && site.above.child_by_field_name("value").is_some_and(|value| value.child_by_field_name("name").is_none())
            }),
            variant(&["'export'", "'default'"], Role::Modifiers, |site| site.within == "export_statement" && site.parent != Role::Import),
            variant(&["'const'", "'let'", "'var'", "'static'", "'async'", "'declare'", "'abstract'", "'readonly'"], Role::Modifiers, |_| true),
            variant(&["ambient_declaration"], Role::Other, |site| site.kind_at(&["$"]) != "statement_block").shaped(Form::Absorbed),
            variant(&["expression_statement"], Role::Other, |site| site.kind_at(&[""]) == "internal_module").shaped(Form::Absorbed),

            variant(VARIABLES, Role::Import, |site| site.is_member() && site.kind_at(&["", "name"]) != "identifier" && site.text_at(&["", "value", "function"]) == "require"),
            variant(VARIABLES, Role::Type, |site| variable_role(site) == Some(Role::Type)),
            variant(VARIABLES, Role::Method, |site| variable_role(site) == Some(Role::Method)),
            variant(VARIABLES, Role::Field, |site| variable_role(site).is_some()),
            variant(&["expression_statement"], Role::Type, |site| statement_role(site) == Some(Role::Type)),
            variant(&["expression_statement"], Role::Method, |site| statement_role(site) == Some(Role::Method)),
            variant(&["expression_statement"], Role::Field, |site| statement_role(site).is_some()),
            variant(&["pair", "field_definition", "public_field_definition"], Role::Method, |site| FUNCTIONS.contains(&assigned(site, &["value"]))),
            variant(WRAPPINGS, Role::Function, wraps_named),
            variant(&["arguments"], Role::Function, |site| site.parent == Role::Function && site.within == "call_expression"),
            variant(&["method_signature"], Role::Method, |site| site.is_member()),
            variant(FUNCTIONS, Role::Method, |site| site.within == "export_statement"),
            variant(FUNCTIONS, Role::Declarator, exports_named),
            variant(FUNCTIONS, Role::Method, |site| !site.kind_at(&["name"]).is_empty() && !matches!(site.parent, Role::Method | Role::Declarator) && !wraps_named(site)),
            variant(&["class"], Role::Members, |site| site.parent == Role::Declarator),
            variant(&["class"], Role::Type, |site| site.within == "export_statement" || !site.kind_at(&["name"]).is_empty()),

            variant(&["assignment_expression", "call_expression"], Role::Declarator, |site| site.parent.is_declaration() && site.within == "expression_statement"),
            variant(&["assignment_expression"], Role::Value, |site| site.parent == Role::Declarator && site.within == "assignment_expression").shaped(Form::Inlined),
            variant(&["member_expression"], Role::Modifiers, |site| site.is("left") && exports_named(site)).leaf(Spacing::Free),
            variant(&["member_expression"], Role::Name, |site| site.parent == Role::Declarator && site.is("left")),
            variant(&["identifier", "member_expression"], Role::Modifiers, is_in_test).leaf(Spacing::Free),
            variant(&["arguments"], Role::Declarator, is_in_test),
            variant(&["string", "template_string"], Role::Name, titles::is_title).leaf(Spacing::Quoted),
            variant(&["type_identifier", "nested_identifier", "computed_property_name", "string", "number"], Role::Name, |site| {
                site.parent.is_declaration() && matches!(site.node.field(), "name" | "key" | "property")
            }),
            // An attribute's string has no escapes.
            variant(&["string"], Role::Other, |site| site.within == "jsx_attribute" && site.text_at(&[]).contains('\\')).leaf(Spacing::LineEnds),
            // The `|` before the first of a union's types.
            variant(&["union_type"], Role::Other, |site| site.node.child(0).is_some_and(|first| first.kind() == "|")).shaped(Form::Inlined),
            variant(&["'|'"], Role::Other, |site| site.within == "union_type" && site.above.child(0) == Some(site.node)).shaped(Form::Silent),
            variant(&["statement_block", "object_type"], Role::Members, |site| site.parent == Role::Type || site.within == "ambient_declaration"),
        ] },
        repairs: JAVASCRIPT_REPAIRS,
        pieces: Some(&PIECES),
        patterns: PatternFacts {
            usual: &[["", "\n"], ["async function* a(){", "\n}"]],
            others: &[
                ["a=", "\n"], ["try{}", ""], ["if(a){}", ""], ["class A{", "\n}"], ["a={", "}"], ["let a:", "\n"], ["interface A{", "\n}"],
                ["function a(", "){}"], ["function a", "{}"], ["let ", "\n"], ["a.", ""], ["a(", ")"],
                ["switch(a){", "\n}"], ["", "\nclass A{}"], ["import{", "}from'a'"], ["<a ", "/>"],
                ["let a", "\n"], ["class A ", "{}"], ["class A<", ">{}"], ["enum A{", "}"], ["a", ""],
                ["let{", "}=a"], ["let[", "]=a"], ["class A<B ", ">{}"], ["let a:A<", ">"], ["let a:[", "]"], ["function a():", "{}"], ["export{", "}"],
            ],
            stand_ins: &[["", ";"], ["{", "}"], ["case ", ":"], ["'", "'"]],
            outside: &["export", "default"],
            optional_lists: &["arguments"],
            templates: &["template_string"],
            ..PatternFacts::PLAIN
        },
        rules: super::rules::javascript::rules(matches!(language.as_bytes(), b"javascript")),
        ..Language::new(language, grammar)
    }
}
