//! Tells changes that leave what the code does alone: of layout, comments, versions, messages or inert annotations.

use std::sync::LazyLock;

use regex::Regex;
use treering_dag::{Node, Role};
use treering_syntax::{Meant, Tag};

use super::code_parts::{callee, code, is_number, is_string, text};
use crate::blame::{Extent, in_parentheses, same_code};

/// A pair that differs in several of these ways is named by the last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trivial {
    Comments,
    Annotation,
    Message,
    Version,
}

impl Trivial {
    fn name(self) -> &'static str {
        match self {
            Self::Comments => "comments",
            Self::Annotation => "annotation",
            Self::Message => "message",
            Self::Version => "version",
        }
    }
}

macro_rules! regex {
    ($pattern:expr) => {{
        static REGEX: LazyLock<Regex> = LazyLock::new(|| Regex::new($pattern).expect("the pattern is fixed"));
        &*REGEX
    }};
}

/// Whether it speaks only to the compiler, a linter or a reader.
fn is_inert(node: Node<'_>) -> bool {
    let inert = regex!(
        r"^(@|#!?\[|\[\[)\s*([a-z]+\.)*([Oo]verride|[Ss]uppress[A-Za-z0-9]*|[Dd]eprecated|Nullable|No[nt][Nn]ull|SafeVarargs|FunctionalInterface|VisibleForTesting|CanIgnoreReturnValue|CheckReturnValue|allow|expect|must_use|inline|doc|nodiscard|maybe_unused)([^A-Za-z0-9_]|$)"
    );
    let is_own = |part: Node<'_>| part.role() == Role::Annotation && inert.is_match(&text(part));
    is_own(node) || (node.role() == Role::Modifiers && node.child_count() > 0 && code(node).into_iter().all(is_own))
}

/// Whether two texts differ only in numbers such as `2.10.1-beta`. An address of four numbers is none.
fn differ_in_version(old: &str, new: &str, least_dots: usize) -> bool {
    let blanked = |text: &str| {
        let version = regex!(r"([0-9]+(?:\.[0-9]+)+)(?i:[.-]?(?:snapshot|final|alpha|beta|rc|cr|dev|a|b)[.-]?[0-9]*)*");
        let blank = |found: &regex::Captures<'_>| {
            if (least_dots..=2).contains(&found[1].matches('.').count()) { "\0".into() } else { found[0].to_owned() }
        };
        version.replace_all(text, blank).into_owned()
    };
    old != new && blanked(old) == blanked(new)
}

/// Whether a string is written for people: several words in a row, and no query.
fn is_prose(string: &str) -> bool {
    regex!(r"[A-Za-z][a-z]+,? [a-z]+,? [a-z]{2,}").is_match(string)
        && !regex!(r"(?i)^[^a-z]*(select .* from|insert into|update .* set|delete from|create table)").is_match(string)
}

/// Whether a node hands its strings to a log, an error or an assertion.
fn reports(node: Node<'_>) -> bool {
    let reporter = regex!(
        r"(Exception|Error|Errorf|Warning)$|^errors\.New$|(^|\.)(?i:log|logger|logging|console|warnings)\.[A-Za-z]+$|(^|\.)(warn|panic|fatal|expect|error|eprintln|bail|anyhow|unreachable)$"
    );
    let called = if node.is(Tag::Macro) { node.children().next().map(|name| vec![name]) } else { callee(node) };
    // What is called may be a long chain of calls, which reports nothing.
    called
        .filter(|parts| !parts.iter().any(|part| part.holds_call()))
        .is_some_and(|parts| reporter.is_match(&parts.into_iter().map(text).collect::<Vec<_>>().join(".")))
}

fn names_version(declaration: Node<'_>) -> bool {
    let name = declaration.walk().find(|part| part.role() == Role::Name).map(text).unwrap_or_default();
    regex!(r"(?i)(^|_)version(_(major|minor|patch|info|string))?_*$|^__build__$|^serialVersionUID$").is_match(&name)
}

/// What stands around a pair.
#[derive(Clone, Copy, Default)]
struct Context {
    in_report: bool,
    in_version: bool,
}

/// How two nodes in the same place differ, if that can be told without looking at their children.
fn judge(old: Node<'_>, new: Node<'_>, context: Context) -> Option<Trivial> {
    let both = |test: fn(Node<'_>) -> bool| test(old) && test(new);
    let has_words = |node: Node<'_>| {
        !node.holds_block() && node.walk().any(|part| is_string(part) && part.raw_label().contains(&b' '))
    };
    if both(is_inert) {
        Some(Trivial::Annotation)
    } else if (context.in_version && (both(is_string) || both(is_number)))
        || (both(is_string) && differ_in_version(&text(old), &text(new), 2))
    {
        Some(Trivial::Version)
    } else if both(is_string)
        && old.child_count() + new.child_count() == 0
        && is_prose(&text(old))
        && is_prose(&text(new))
    {
        Some(Trivial::Message)
    } else {
        (context.in_report && old.role() != Role::Arguments && has_words(old) && has_words(new))
            .then_some(Trivial::Message)
    }
}

/// Each side's children without those at both ends that are equal.
fn differing_children<'d>(old: Node<'d>, new: Node<'d>) -> [Vec<Node<'d>>; 2] {
    let (olds, news) = (code(old), code(new));
    let is_equal = |(a, b): &(&Node<'_>, &Node<'_>)| a.syntax() == b.syntax();
    let head = olds.iter().zip(&news).take_while(is_equal).count();
    let tail = olds[head..].iter().rev().zip(news[head..].iter().rev()).take_while(is_equal).count();
    [olds, news].map(|side| side[head..side.len() - tail].to_vec())
}

fn of_code(old: Node<'_>, new: Node<'_>) -> Option<Trivial> {
    let (mut found, mut pairs) = (Trivial::Comments, vec![(old, new, Context::default())]);
    while let Some((old, new, mut context)) = pairs.pop() {
        let [old, new] = [old, new]
            .map(|node| std::iter::successors(Some(node), |&outer| in_parentheses(outer)).last().unwrap_or(node));
        if old.syntax() == new.syntax() {
            continue;
        }
        if let Some(trivial) = judge(old, new, context) {
            found = found.max(trivial);
            continue;
        }
        if old.kind() != new.kind() || !old.same_label(new) {
            return None;
        }
        context.in_report = (context.in_report && !old.role().is_list()) || (reports(old) && reports(new));
        context.in_version |= old.role() == Role::Field && !old.holds_block() && names_version(old);
        let [mut olds, mut news] = differing_children(old, new);
        if olds.iter().chain(&news).any(|&child| is_inert(child)) {
            let inert = |side: &[Node<'_>]| Vec::from_iter(side.iter().filter(|n| is_inert(**n)).map(|n| n.syntax()));
            found = if inert(&olds) == inert(&news) { found } else { found.max(Trivial::Annotation) };
            olds.retain(|&child| !is_inert(child));
            news.retain(|&child| !is_inert(child));
        }
        if olds.len() != news.len() {
            return None;
        }
        pairs
            .extend(olds.into_iter().zip(news).filter(|(a, b)| a.syntax() != b.syntax()).map(|(a, b)| (a, b, context)));
    }
    Some(found)
}

/// `layout`, `comments`, `annotation`, `message` or `version`, if the two differ in nothing else.
pub(crate) fn trivial_change([old, new]: [Node<'_>; 2]) -> Option<String> {
    let is_plain = |node: Node<'_>| &*node.info().namespace == "text";
    let name = if is_plain(old) || is_plain(new) {
        let [old, new] = [old, new].map(|node| text(node).split_whitespace().collect::<Vec<_>>().join(" "));
        if old == new { Some("layout") } else { differ_in_version(&old, &new, 1).then_some("version") }
    } else if old.syntax() == new.syntax() {
        Some("layout")
    } else if same_code(old, new, Extent::All, &|_, _| false) {
        let comments =
            |node: Node<'_>| Vec::from_iter(node.walk().filter(|own| own.role() == Role::Comment).map(Node::hash));
        Some(if comments(old) == comments(new) { "layout" } else { "comments" })
    } else {
        of_code(old, new).map(Trivial::name)
    };
    name.map(Into::into)
}
