//! Guesses what a piece declares where the grammar cannot say.

use std::ops::Range;

use treering_dag::Role;

use crate::literals::{is_among, is_macro, is_word};
use crate::piece_facts::PieceFacts;
use crate::tokens::{closer, tokens};

/// Only so many tokens are looked at.
const HEAD: usize = 200;

/// Words before a bracket that name no function.
#[rustfmt::skip]
const STATEMENTS: &[&str] = &[
    "if", "for", "while", "switch", "catch", "return", "sizeof", "decltype", "static_assert", "noexcept", "__attribute__",
    "__declspec", "alignas", "requires", "function", "func", "pub", "import", "new", "const", "var",
];

/// The role and the name of a piece whose text before its first body is `head`. `may_call` says that a call could stand there.
pub(super) fn declared(
    head: &[u8],
    facts: &PieceFacts,
    is_member: bool,
    may_call: bool,
) -> Option<(Role, Range<usize>)> {
    let all: Vec<_> = tokens(head, facts.literals).take(HEAD).collect();
    let text = |at: usize| all.get(at).map_or(&[][..], |token| &head[token.clone()]);
    let is_name = |at: usize| text(at).first().is_some_and(|&first| is_word(first) && !first.is_ascii_digit());
    let joins = |at: usize| matches!(text(at), b"." | b":" | b"::");
    let path = |mut first: usize, mut last: usize| {
        while first > 1 && joins(first - 1) && is_name(first - 2) {
            first -= 2;
        }
        while joins(last + 1) && is_name(last + 2) && all[last].end + 2 >= all[last + 2].start && text(last + 3) != b"{"
        {
            last += 2;
        }
        all[first].start..all[last].end
    };
    let [functions, types] = facts.declaring;
    let (mut at, mut found_type, mut called) = (0, None, None);
    while at < all.len() {
        match text(at) {
            b"template" if text(at + 1) == b"<" => at = closer(head, &all, at + 1)?,
            b"@" | b"#" => at = closer(head, &all, at + 2).or(closer(head, &all, at + 1)).unwrap_or(at + 1),
            word if is_among(word, functions) => {
                let after_receiver = closer(head, &all, at + 1).filter(|&end| word == b"func" && text(end + 2) == b"(");
                let after_generics = || closer(head, &all, at + 1).filter(|_| text(at + 1) == b"<");
                let name = after_receiver.or_else(after_generics).unwrap_or(at) + 1;
                return is_name(name).then(|| (Role::Method, path(name, name)));
            }
            word if is_among(word, types) && found_type.is_none() => {
                let skips = is_macro(text(at + 1))
                    && is_name(at + 2)
                    && !matches!(text(at + 2), b"extends" | b"implements" | b"final");
                found_type =
                    Some(at + 1 + usize::from(skips || text(at + 1) == b"class")).filter(|&name| is_name(name));
                // Only in C does a function start with such a word.
                if !functions.is_empty() || word == b"record" {
                    break;
                }
            }
            b"=" if at > 0 && is_name(at - 1) && text(at - 1) != b"operator" => {
                let is_function =
                    (at..all.len()).any(|at| is_among(text(at), functions) || head[all[at].start..].starts_with(b"=>"));
                let role = if is_function { Role::Method } else { Role::Field };
                return (is_function || is_member).then(|| (role, path(at - 1, at - 1)));
            }
            b"operator" => {
                let end = (at + 2..all.len()).find(|&end| text(end) == b"(")?;
                return is_member.then(|| (Role::Method, path(at, at).start..all[end - 1].end));
            }
            b"(" if at > 0 && is_name(at - 1) && !is_among(text(at - 1), STATEMENTS) && !is_macro(text(at - 1)) => {
                return (is_member && !may_call).then(|| (Role::Method, path(at - 1, at - 1)));
            }
            b"(" => {
                // `TEST(name)`, unless a plainer name follows.
                called = called.or(Some(at + 1).filter(|&name| at > 0 && is_macro(text(at - 1)) && is_name(name)));
                at = closer(head, &all, at).unwrap_or(at);
            }
            b":" | b"{" if found_type.is_some() => break,
            _ => {}
        }
        at += 1;
    }
    let has_body = head.trim_ascii_end().ends_with(b"{");
    let by_macro = called.filter(|_| is_member && has_body).map(|name| (Role::Method, all[name].clone()));
    found_type.map(|name| (Role::Type, all[name].clone())).or(by_macro)
}
