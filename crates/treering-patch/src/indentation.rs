//! What a language that indents forbids, and its grammar lets pass.

use treering_dag::{Node, Note, Role};

use crate::tree::{Spot, Tree};

/// The offset of the first empty block, misplaced statement or statement that a line's end cuts short.
pub(crate) fn first_fault(tree: &Tree<'_>) -> Option<usize> {
    let mut stack = vec![tree.root()];
    while let Some(spot) = stack.pop() {
        let node = tree.node(spot);
        let is_list = matches!(node.role(), Role::Block | Role::Members);
        if is_list && let Some(offset) = misplaced(tree, spot) {
            return Some(offset);
        }
        let lacks_block = node.role() != Role::Other
            && node.size() > 1
            && node.gaps().last().is_some_and(|gap| gap.trim_ascii_end().ends_with(b":"));
        if lacks_block {
            return Some(tree.range(spot).start);
        }
        if node.role().is_list() || node.holds_block() {
            stack.extend(tree.view.children(spot).rev());
        } else if node.line_breaks() > 0 && is_cut_short(node) {
            return Some(tree.range(spot).start);
        }
    }
    None
}

fn misplaced(tree: &Tree<'_>, list: Spot) -> Option<usize> {
    let start = |spot: Spot| tree.range(spot).start;
    let mut code = tree
        .view
        .children(list)
        .filter(|&item| tree.view.role(item) != Role::Comment || tree.node(item).has(Note::Inside))
        .peekable();
    let wanted = match code.peek() {
        _ if list == tree.root() => "",
        Some(&first) => {
            // Tabs and spaces must not be mixed in such a way that their width would decide.
            let head = tree.view.parent(list).map_or("", |head| tree.indent(start(head)));
            if tree.starts_line(first) && !tree.indent(start(first)).starts_with(head) {
                return Some(start(first));
            }
            tree.indent(start(first))
        }
        None => return Some(start(list)),
    };
    code.find(|&item| tree.starts_line(item) && tree.indent(start(item)) != wanted).map(start)
}

/// Whether a line ends outside all brackets, with more of the node to come.
fn is_cut_short(node: Node<'_>) -> bool {
    let (mut depth, mut has_ended, mut last) = (0, false, b' ');
    let mut open = vec![(node.gaps(), node.children())];
    while let Some((gaps, children)) = open.last_mut() {
        for &byte in gaps.next().unwrap_or_default().iter().filter(|&&byte| byte != b'\r') {
            depth += i64::from(b"([{".contains(&byte)) - i64::from(b")]}".contains(&byte));
            has_ended |= byte == b'\n' && last != b'\\' && depth == 0;
            last = byte;
        }
        match children.next() {
            Some(child) if has_ended && child.role() != Role::Comment => return true,
            Some(child) if child.raw_label().is_empty() => open.push((child.gaps(), child.children())),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    false
}
