//! The size and the complexity of declarations.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use treering_code::{Code, Outline, parameter_count};
use treering_dag::{Node, Role};
use treering_syntax::{Construct, Meant, Part, Tag};

/// What is measured of one declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Metrics {
    /// The lines that it spans, without the comments above it.
    pub lines: u32,
    /// For a function, or a property with code in its accessors, McCabe's cyclomatic complexity.
    pub complexity: Option<u32>,
    /// For a function, how many it takes.
    pub parameters: Option<u32>,
}

/// Measures the declarations of one DAG. Threads share it.
pub struct Measurer {
    /// The branches in subtrees that were counted lately: the high bits of each one's hash, and the count.
    counted: Box<[AtomicU64]>,
}

impl Default for Measurer {
    fn default() -> Self {
        Self { counted: bytemuck::zeroed_slice_box(1 << 18) }
    }
}

/// `default:` and `_ =>`. Only a guard can make them a path of their own.
fn is_fallback(case: Node<'_>) -> bool {
    let first = case.children().next();
    let is_blank =
        |pattern: Node<'_>| pattern.is(Tag::Holder) && pattern.children().next().unwrap_or(pattern).prints_as(b"_");
    case.gaps().next().is_some_and(|gap| gap.starts_with(b"default"))
        || case.raw_label().starts_with(b"default")
        || first.is_some_and(|first| {
            (first.is(Tag::Token) && matches!(first.raw_label(), b"default" | b"else")) || is_blank(first)
        })
}

/// Whether a node adds a path through its function.
fn is_branch(node: Node<'_>, parent: Node<'_>) -> bool {
    if node.is(Tag::Token) {
        matches!(node.raw_label(), b"&&" | b"||" | b"and" | b"or") && parent.is(Tag::Logical)
    } else if node.role() == Role::Loop || node.is(Tag::Branch) {
        !is_fallback(node)
    } else {
        node.is(Tag::Holder) && node.construct() == Some(Construct::Arm) && Code::root(node).part(Part::Guard).is_some()
    }
}

impl Measurer {
    /// The branches below a node. Those of a nested declaration are its own.
    fn branches(&self, root: Node<'_>) -> u32 {
        /// A smaller subtree is counted again.
        const KEPT: u32 = 24;
        let slot = |node: Node<'_>| &self.counted[node.hash() as usize % self.counted.len()];
        let known = |node: Node<'_>| {
            let entry = (node.size() >= KEPT).then(|| slot(node).load(Relaxed))?;
            (entry >> 16 == node.hash() >> 16).then_some(entry as u16)
        };
        if let Some(count) = known(root) {
            return count.into();
        }
        let mut open = vec![(root, root.children(), 0u32)];
        loop {
            let last = open.len() - 1;
            let (node, children, count) = &mut open[last];
            if let Some(child) = children.next() {
                *count += u32::from(is_branch(child, *node));
                if child.size() > 1 && !matches!(child.role(), Role::Method | Role::Constructor | Role::Type) {
                    match known(child) {
                        Some(below) => *count += u32::from(below),
                        None => open.push((child, child.children(), 0)),
                    }
                }
                continue;
            }
            let count = *count;
            if node.size() >= KEPT && count <= u16::MAX.into() {
                slot(*node).store(node.hash() >> 16 << 16 | u64::from(count), Relaxed);
            }
            open.pop();
            match open.last_mut() {
                Some(outer) => outer.2 += count,
                None => return count,
            }
        }
    }

    /// The metrics of a declaration, with its annotations.
    pub fn measure_in<S>(&self, outline: &Outline<'_, '_, S>, index: usize) -> Metrics {
        let before = outline.view.line(outline.all[index].place) - outline.view.line(outline.start(index));
        let metrics = self.measure(outline.node(index));
        Metrics { lines: metrics.lines + before, ..metrics }
    }

    /// The metrics of a declaration's node.
    pub fn measure(&self, node: Node<'_>) -> Metrics {
        let is_function = matches!(node.role(), Role::Method | Role::Constructor);
        let is_computed =
            || node.role() == Role::Field && node.rules().is_some_and(|rules| (rules.conventions.is_computed)(node));
        // A directive of C ends after its line's end.
        let is_open = node.child_count() > 0 && node.gaps().last().is_some_and(|gap| gap.ends_with(b"\n"));
        Metrics {
            lines: node.line_breaks() + u32::from(!is_open),
            complexity: (is_function || is_computed()).then(|| 1 + self.branches(node)),
            parameters: is_function.then(|| parameter_count(node) as u32),
        }
    }
}
