//! Which leaves use a name, and with which arguments.

use treering_dag::{Node, Role};
use treering_diff::name_of;
use treering_syntax::{Rules, is_kind};

use super::names::{Names, Sort};
use crate::declared::entry_name;
use crate::tree::{Spot, Tree, is_word, label};

pub(super) struct Use {
    pub spot: Spot,
    pub name: String,
    pub scope: usize,
    /// Whether it stands after a dot.
    pub is_member: bool,
    pub arguments: Option<Spot>,
}

pub(super) fn is_access(sign: &[u8]) -> bool {
    matches!(sign.trim_ascii(), b"." | b"?." | b"->" | b"::")
}

/// A label's name, which no variable can have.
pub(super) fn jump_label(name: Node<'_>) -> String {
    label(name) + ":"
}

/// The words of a macro's body, and those that a string which a macro is given names, as in `{a:b$}`.
fn words_in(text: &str, is_string: bool) -> impl Iterator<Item = (&str, bool)> {
    let before = move |word: &str| &text[..word.as_ptr() as usize - text.as_ptr() as usize];
    let words = text.split(|c| !is_word(c)).filter(|word| word.starts_with(|c: char| !c.is_ascii_digit()));
    let is_width = move |word: &str| {
        text[before(word).len() + word.len()..].starts_with('$')
            && before(word).chars().rev().take(40).find(|c| "{}".contains(*c)) == Some('{')
    };
    let counts = move |word: &&str| {
        !is_string || is_width(word) || (before(word).ends_with('{') && !before(word).ends_with("{{"))
    };
    let is_member = move |word: &str| !is_string && (before(word).ends_with('.') || before(word).ends_with("->"));
    words.filter(counts).map(move |word| (word, is_member(word)))
}

/// The arguments that follow a node, after any type arguments.
fn arguments_after(tree: &Tree<'_>, spot: Spot) -> Option<Spot> {
    let next = tree.after(spot).find(|&next| !is_kind(tree.node(next), &["type_arguments"]))?;
    // In `A a(1)`, they go to the type.
    let is_variable = tree.view.role(spot) == Role::TypeName && tree.view.role(next) == Role::Declarator;
    let next = if is_variable { tree.view.children(next).next_back()? } else { next };
    (tree.view.role(next) == Role::Arguments || is_kind(tree.node(next), &["field_initializer_list"])).then_some(next)
}

/// The type whose constructor a leaf calls without naming it: `this(..)`, `super(..)` or an enum's constant.
fn constructed(tree: &Tree<'_>, spot: Spot, parent: Spot) -> Option<String> {
    let is_super = is_kind(tree.node(spot), &["super"]);
    let is_own = is_kind(tree.node(spot), &["this"]) || is_kind(tree.node(parent), &["enum_constant"]);
    (is_super || is_own).then(|| arguments_after(tree, spot))??;
    let owner = tree.node(tree.around(spot).find(|&above| tree.view.role(above) == Role::Type)?);
    if is_own {
        return name_of(owner).map(label);
    }
    let heritage = owner.children().find(|&part| is_kind(part, &["superclass", "class_heritage"]))?;
    heritage.walk().find(|part| part.size() == 1 && matches!(part.role(), Role::Name | Role::TypeName)).map(label)
}

impl Names<'_, '_> {
    /// Notes the uses in a leaf.
    pub(super) fn leaf(&mut self, rules: &Rules, spot: Spot, scope: usize) {
        let (tree, view, node) = (self.tree, &self.tree.view, self.tree.node(spot));
        let Some(parent) = view.parent(spot) else { return };
        let plain = |name: String| Use { spot, name, scope, is_member: false, arguments: None };
        if let Some(name) = constructed(tree, spot, parent) {
            return self.uses.push(Use { arguments: arguments_after(tree, spot), ..plain(name) });
        }
        if let Some(own) = self.scope_of(spot) {
            // Where to assign is to declare, another version may assign to an outer variable here.
            if !rules.outers.is_empty() && self.scopes[own].sort == Sort::Local {
                self.uses.push(plain(label(node)));
            }
            return;
        }
        let is_string = is_kind(node, &["string_literal"]) && is_kind(view.node(parent), &["token_tree"]);
        if is_string || node.role() == Role::Value {
            let words = words_in(tree.text_of(spot), is_string);
            return self.uses.extend(words.map(|(word, is_member)| Use { is_member, ..plain(word.into()) }));
        }
        let jumps = is_kind(view.node(parent), &["break_statement", "continue_statement", "goto_statement"]);
        if (jumps && !is_kind(node, &["keyword"])) || is_kind(node, &["label"]) {
            return self.uses.push(plain(jump_label(node)));
        }
        if is_kind(node, &["self"]) && !is_kind(view.node(parent), &["scoped_identifier", "scoped_type_identifier"]) {
            return self.uses.push(plain(label(node)));
        }
        let before = view.before(spot).next();
        let is_key = before.is_none()
            && entry_name(view.node(parent)).is_some()
            && !is_kind(view.node(parent), &["assignment_expression", "assignment_statement", "assignment"]);
        if !matches!(node.role(), Role::Name | Role::TypeName | Role::Loose)
            || is_key
            || !tree.text_of(spot).starts_with(|c| is_word(c) || c == '#')
        {
            return;
        }
        let sign = before.map(|before| &tree.text.as_bytes()[tree.range(before).end..tree.range(spot).start]);
        let is_method = is_kind(view.node(parent), &["method_index_expression"]) && before.is_some();
        let is_member = is_method
            || (sign.is_some_and(is_access)
                && !is_kind(view.node(parent), &["lambda_expression", "switch_rule", "function_item"]))
            || before.is_some_and(|before| is_access(view.node(before).raw_label()));
        let ends_callee = is_member || (before.is_none() && is_kind(view.node(parent), &["generic_type"]));
        let arguments = arguments_after(tree, spot).or_else(|| ends_callee.then(|| arguments_after(tree, parent))?);
        self.uses.push(Use { spot, name: label(node), scope, is_member, arguments });
    }
}
