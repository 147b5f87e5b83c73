//! Names the change to one statement: with one of the 16 patterns of ManySStuBs4J (Karampatsis and Sutton, 2020)
//! where one fits, and else with a broader one.

use treering_code::is_type;
use treering_dag::{Node, Role};
use treering_syntax::{Construct, Meant, Tag};

use super::code_parts::{binary, callee, code, is_number, is_string, is_token, last_leaf, same};

/// The smallest pair that holds the whole difference.
pub(super) struct Site<'a, 'd> {
    pub old: Node<'d>,
    pub new: Node<'d>,
    /// The old side's ancestors, outermost first.
    pub above: &'a [Node<'d>],
}

/// Whether `short` is `long` with some items left out.
fn is_subsequence(short: &[Node<'_>], long: &[Node<'_>]) -> bool {
    let mut rest = long.iter();
    short.len() < long.len() && short.iter().all(|item| rest.any(|other| same(*item, *other)))
}

fn is_bracket(node: Node<'_>) -> bool {
    node.is(Tag::Parentheses)
}

/// Whether `outer` is `inner` joined to something by one of these operators.
fn is_joined(inner: Node<'_>, outer: Node<'_>, operators: [&str; 2]) -> bool {
    let is_inner = |side| same(side, inner) || (is_bracket(side) && code(side).iter().all(|only| same(*only, inner)));
    binary(outer).is_some_and(|(left, operator, right)| {
        operators.iter().any(|known| known.as_bytes() == operator) && (is_inner(left) || is_inner(right))
    })
}

fn is_unary_of(outer: Node<'_>, inner: Node<'_>) -> bool {
    matches!(code(outer)[..], [operator, operand] if is_token(operator) && same(operand, inner)) && outer.is(Tag::Unary)
}

fn holds(outer: Node<'_>, inner: Node<'_>) -> bool {
    outer.size() > inner.size() && outer.walk().any(|part| part.syntax() == inner.syntax())
}

impl<'d> Site<'_, 'd> {
    fn both(&self, test: impl Fn(Node<'d>) -> bool) -> bool {
        test(self.old) && test(self.new)
    }

    fn parent(&self) -> Option<Node<'d>> {
        self.above.last().copied()
    }

    /// If the two differ only in a child that passes `test`, whether the old and the new one have such a child.
    fn only_differs_in(&self, test: impl Fn(Node<'d>) -> bool) -> Option<[bool; 2]> {
        let split = |node| code(node).into_iter().partition::<Vec<_>, _>(|&part| test(part));
        let ((old, old_rest), (new, new_rest)) = (split(self.old), split(self.new));
        let same_rest = old_rest.len() == new_rest.len() && old_rest.iter().zip(&new_rest).all(|(a, b)| same(*a, *b));
        (self.old.kind() == self.new.kind() && same_rest && old.len() + new.len() > 0)
            .then_some([!old.is_empty(), !new.is_empty()])
    }

    fn in_condition(&self) -> bool {
        let holder = self.above.iter().rfind(|&&node| binary(node).is_none() && !is_bracket(node));
        holder.is_some_and(|&node| {
            node.is(Tag::Guard) || (node.is(Tag::Conditional) && (node.role() != Role::Other || node.holds_block()))
        })
    }

    /// Inside what a call calls, whether it is the function's name, and not the object before it.
    fn is_function_name(&self) -> Option<bool> {
        // Most grammars have a node for `object.name`. Java's has both directly in the call.
        let near = self.above.iter().rev().take(2).zip([self.old].into_iter().chain(self.parent()));
        for (depth, (&call, part)) in near.enumerate() {
            let Some(callee) = callee(call).filter(|parts| parts.iter().any(|own| own.id() == part.id())) else {
                continue;
            };
            let is_new = call.construct() == Some(Construct::New);
            let is_member = callee.len() == 1 && part.child_count() >= 2 && self::callee(part).is_none();
            if !is_new && (depth == 0 || is_member) {
                return Some(last_leaf(*callee.last()?).id() == self.old.id() && self.new.child_count() == 0);
            }
        }
        None
    }

    fn has_swap(&self) -> bool {
        let (olds, news) = (code(self.old), code(self.new));
        let moved: Vec<_> =
            (0..olds.len()).filter(|&at| olds.len() == news.len() && !same(olds[at], news[at])).collect();
        matches!(moved[..], [i, j] if same(olds[i], news[j]) && same(olds[j], news[i]))
    }

    fn changes_modifier(&self) -> bool {
        let is_modifiers = |node: Node<'_>| node.role() == Role::Modifiers;
        let words = |node: Node<'d>| {
            let own = |part: &Node<'_>| {
                (part.is(Tag::Token) && !part.is(Tag::Operator)) || (is_modifiers(*part) && part.child_count() == 0)
            };
            node.walk().filter(own).map(Node::syntax).collect::<Vec<_>>()
        };
        let is_there = self.both(is_modifiers) || self.parent().is_some_and(is_modifiers);
        (is_there || self.only_differs_in(is_modifiers).is_some()) && words(self.old) != words(self.new)
    }

    /// One of the 16.
    pub(super) fn known_pattern(&self) -> Option<&'static str> {
        let (old, new) = (self.old, self.new);
        let (grows, shrinks) = (is_subsequence(&code(old), &code(new)), is_subsequence(&code(new), &code(old)));
        let is_throws = |node: Node<'_>| node.is(Tag::Throws);
        let (throws, had_throws) = (self.both(is_throws), self.only_differs_in(is_throws));
        let arguments = self.both(|node| node.role() == Role::Arguments);
        let in_binary = self.parent().and_then(binary).is_some();
        let in_assignment = self
            .parent()
            .is_some_and(|parent| matches!(parent.construct(), Some(Construct::Assignment | Construct::Update)));
        let function_name = self.is_function_name();
        let rules = [
            ("ADD_THROWS_EXCEPTION", (throws && grows) || had_throws == Some([false, true])),
            ("DELETE_THROWS_EXCEPTION", (throws && shrinks) || had_throws == Some([true, false])),
            ("CHANGE_MODIFIER", self.changes_modifier()),
            ("MORE_SPECIFIC_IF", self.in_condition() && is_joined(old, new, ["&&", "and"])),
            ("LESS_SPECIFIC_IF", self.in_condition() && is_joined(old, new, ["||", "or"])),
            (
                "SWAP_BOOLEAN_LITERAL",
                self.both(|node| matches!(node.raw_label(), b"true" | b"false" | b"True" | b"False")),
            ),
            ("CHANGE_NUMERAL", self.both(is_number)),
            ("CHANGE_OPERATOR", self.both(is_token) && in_binary),
            ("CHANGE_UNARY_OPERATOR", old.is(Tag::Operator) || is_unary_of(old, new) || is_unary_of(new, old)),
            ("SWAP_ARGUMENTS", arguments && self.has_swap()),
            ("OVERLOAD_METHOD_MORE_ARGS", arguments && grows),
            ("OVERLOAD_METHOD_DELETED_ARGS", arguments && shrinks),
            ("DIFFERENT_METHOD_SAME_ARGS", function_name == Some(true)),
            ("CHANGE_CALLER_IN_FUNCTION_CALL", function_name == Some(false)),
            ("CHANGE_OPERAND", in_binary && !in_assignment && !self.both(is_string)),
            ("CHANGE_IDENTIFIER", self.both(|node| node.is(Tag::Identifier) && node.child_count() == 0)),
        ];
        rules.into_iter().find(|rule| rule.1).map(|rule| rule.0)
    }

    /// What is left to say where none of the 16 fits.
    pub(super) fn broad_pattern(&self) -> &'static str {
        let in_statement = || self.above.iter().rev().take_while(|node| !node.role().is_list()).chain([&self.old]);
        let inside = |role| in_statement().any(|node| node.role() == role);
        let is_type = |node: Node<'_>| is_type(node) || node.is(Tag::TypeArguments) || node.is(Tag::TypeParameters);
        let is_annotation = |node: Node<'_>| matches!(node.role(), Role::Annotation | Role::Modifiers);
        let in_loop = in_statement().any(|node| node.role() == Role::Loop);
        let rules = [
            (
                "CHANGE_ANNOTATION",
                inside(Role::Annotation) || self.both(is_annotation) || self.only_differs_in(is_annotation).is_some(),
            ),
            ("CHANGE_STRING", self.both(is_string)),
            (
                "CHANGE_TYPE",
                self.both(is_type) || self.parent().is_some_and(is_type) || self.only_differs_in(is_type).is_some(),
            ),
            ("CHANGE_PARAMETERS", inside(Role::Parameters)),
            ("CHANGE_CONDITION", self.in_condition() || in_loop),
            ("WRAP_EXPRESSION", holds(self.new, self.old)),
            ("UNWRAP_EXPRESSION", holds(self.old, self.new)),
            ("CHANGE_ARGUMENT", inside(Role::Arguments)),
            ("CHANGE_CALL", self.both(|node| callee(node).is_some())),
            ("CHANGE_STATEMENT", self.old.role().is_statement() || self.old.role().is_declaration()),
        ];
        rules.into_iter().find(|rule| rule.1).map_or("CHANGE_EXPRESSION", |rule| rule.0)
    }
}
