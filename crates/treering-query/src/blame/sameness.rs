//! Whether code is the same for blame, which sees through all that a formatter does.

use treering_dag::{Node, Role};
use treering_syntax::{Construct, Meant, Tag};

use super::parts::{Entries, is_item};

/// How much of a node is compared. Comments never are.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Extent {
    All,
    /// Without the statements and declarations in it.
    Own,
    /// Without the entries of its long literals as well.
    Frame,
}

/// The only child that is code.
fn only_code(node: Node<'_>) -> Option<Node<'_>> {
    let mut code = node.children().filter(|child| child.role() != Role::Comment);
    code.next().filter(|_| code.next().is_none())
}

/// What stands in a pair of parentheses. The tree's shape says all that they do.
pub(crate) fn in_parentheses(node: Node<'_>) -> Option<Node<'_>> {
    only_code(node).filter(|_| node.is(Tag::Parentheses))
}

struct Comparison<'r> {
    extent: Extent,
    is_renamed: &'r dyn Fn(&[u8], &[u8]) -> bool,
}

impl Comparison<'_> {
    /// A node without the parentheses or braces around it alone.
    fn bare<'d>(&self, node: Node<'d>) -> Node<'d> {
        let inner = |&outer: &Node<'d>| match outer.role() {
            Role::Block if self.extent == Extent::All => only_code(outer),
            _ => in_parentheses(outer),
        };
        std::iter::successors(Some(node), inner).last().unwrap_or(node)
    }

    /// The children that count. Where its parts do not, a list stands for what else it holds.
    fn children<'d>(&self, node: Node<'d>, entries: Entries) -> Vec<Node<'d>> {
        let (mut found, mut stack) = (Vec::new(), Vec::from_iter(node.children().rev().map(|child| (child, node))));
        while let Some((child, parent)) = stack.pop() {
            let is_empty = child.size() == 1 && child.raw_label().is_empty();
            let is_last_comma = child.raw_label() == b","
                && stack.last().is_none_or(|next| matches!(next.0.raw_label(), b")" | b"]" | b"}"))
                && parent.is(Tag::Tokens);
            match child.role() {
                Role::Comment => {}
                // As in `class A():` and `new A()`.
                Role::Arguments | Role::TypeName if is_empty => {}
                _ if is_last_comma || entries.has(child) || (self.extent != Extent::All && is_item(child, parent)) => {}
                role if role.is_list() && self.extent != Extent::All => {
                    stack.extend(child.children().rev().map(|inner| (inner, child)))
                }
                _ => found.push(child),
            }
        }
        found
    }

    /// Whether two nodes are the same, their children aside. `is_key` says that they name a property.
    fn same_node(&self, a: Node<'_>, b: Node<'_>, is_key: bool) -> bool {
        let (old, new) = (a.label(), b.label());
        let unquoted = |label: &[u8]| Vec::from_iter(label.iter().copied().filter(|byte| !b"\"'".contains(byte)));
        // A tuple is one with its parentheses and without.
        let are_tuples = [a, b].iter().all(|node| node.construct() == Some(Construct::Tuple) && node.is(Tag::Sequence));
        if !a.same_sort(b) && !are_tuples {
            return is_key && a.size() + b.size() == 2 && unquoted(&old) == unquoted(&new);
        }
        let is_number = old.first().is_some_and(u8::is_ascii_digit) && a.role() == Role::Other;
        a.same_label(b)
            || (is_number && old.eq_ignore_ascii_case(&new))
            || (self.is_renamed)(a.raw_label(), b.raw_label())
    }

    fn holds(&self, old: Node<'_>, new: Node<'_>) -> bool {
        let mut pending = vec![(old, new, false)];
        while let Some((a, b, is_key)) = pending.pop() {
            let (a, b) = (self.bare(a), self.bare(b));
            if a.syntax() == b.syntax() {
                continue;
            }
            let entries = if self.extent == Extent::Frame { Entries::of(b) } else { Entries::None };
            let (olds, news) = (self.children(a, entries), self.children(b, entries));
            if olds.len() != news.len() || !self.same_node(a, b, is_key) {
                return false;
            }
            let has_key = b.is(Tag::Property);
            pending.extend(olds.into_iter().zip(news).enumerate().map(|(at, (a, b))| (a, b, has_key && at == 0)));
        }
        true
    }
}

/// Whether two nodes have the same code. `is_renamed` excuses a name that was replaced.
pub(crate) fn same_code(
    old: Node<'_>,
    new: Node<'_>,
    extent: Extent,
    is_renamed: &dyn Fn(&[u8], &[u8]) -> bool,
) -> bool {
    old.syntax() == new.syntax() || Comparison { extent, is_renamed }.holds(old, new)
}

/// What the own code of a node is compared by, given how it is written where it is blamed.
pub(super) fn own_extent(node: Node<'_>) -> Extent {
    if node.line_breaks() > 0 { Extent::Frame } else { Extent::Own }
}

#[cfg(test)]
mod tests {
    use treering_dag::Dag;
    use treering_syntax::{Language, ParseSettings, Parser};

    use super::{Extent, same_code};

    fn same(language: &str, old: &str, new: &str) -> bool {
        let dag = Dag::default();
        let mut parser = Parser::new(&dag, ParseSettings::default());
        let [old, new] =
            [old, new].map(|text| parser.parse(Language::named(language).unwrap(), text.as_bytes()).unwrap());
        same_code(dag.node(old.root), dag.node(new.root), Extent::All, &|_, _| false)
    }

    #[test]
    fn what_formatters_do_is_no_change() {
        for (language, old, new) in [
            ("javascript", "x = {'a': b && c || d, e: new E};", "x = {\n  a: (b && c) || d,\n  e: new E(),\n}"),
            ("typescript", "type A = B | C & D", "type A = B | (C & D);"),
            (
                "python",
                "class A():\n  a, b = 0XFF, 'c'\n",
                "class A:\n    (a, b) = (\n        0xFF,\n        \"c\",\n    )\n",
            ),
            ("rust", "fn f() { g(|a| h(a), m!(a => b)) }", "fn f() { g(|a| { h(a) }, m!(a => b,),) }"),
            ("java", "class A { int a = b + c * d; }", "class A { int a = (b + (c * d)); }"),
            ("go", "package a\nvar a = (b)\n", "package a\nvar a = b\n"),
            ("typescript", "g = x => x", "g = (x) => x"),
            ("go", "package a\nfunc f() (int)\n", "package a\nfunc f() int\n"),
            ("c", "int f() { return (a); }", "int f() { return a; }"),
            ("cpp", "int f() { return (a); }", "int f() { return a; }"),
        ] {
            assert!(same(language, old, new), "{old}");
        }
    }

    #[test]
    fn parentheses_that_matter_are_one() {
        for (language, old, new) in [
            ("java", "class A { int a = b + c * d; }", "class A { int a = (b + c) * d; }"),
            ("python", "a = (b)", "a = (b,)"),
            ("javascript", "a = {b: 'c'}", "a = {b: c}"),
            ("lua", "return f()", "return (f())"),
        ] {
            assert!(!same(language, old, new), "{old}");
        }
    }
}
