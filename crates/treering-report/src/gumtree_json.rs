//! The shape of GumTree's `textdiff -f JSON`, for programs that already read it.

use std::io::{self, Write};

use serde::Serialize;
use treering_dag::{New, Node, Old, Place};
use treering_diff::{Edit, Op, Parent};

use crate::json::stream;
use crate::span::Locator;
use crate::{Report, Span};

#[derive(Serialize)]
struct Document<M, A> {
    matches: M,
    actions: A,
}

/// The two paths are an addition, present where a diff has several files.
#[derive(Serialize)]
struct Paths {
    #[serde(skip_serializing_if = "Option::is_none")]
    src_path: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dest_path: Option<String>,
}

#[derive(Serialize)]
struct Match {
    src: String,
    dest: String,
    #[serde(flatten)]
    paths: Paths,
}

#[derive(Serialize)]
struct Action {
    action: &'static str,
    tree: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    parent: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    at: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    #[serde(flatten)]
    paths: Paths,
}

/// `kind: label [start,end]`
fn describe(node: Node<'_>, span: &Span) -> String {
    let label = node.label();
    let colon = if label.is_empty() { "" } else { ": " };
    format!("{}{colon}{} [{},{}]", node.info().name, String::from_utf8_lossy(&label), span.start, span.end)
}

struct Writer<'r> {
    locator: Locator<'r>,
    with_paths: bool,
}

impl Writer<'_> {
    fn old(&self, a: Place<Old>) -> String {
        describe(self.locator.diff.trees().old.node(a), &self.locator.old(a))
    }

    fn new_side(&self, b: Place<New>) -> String {
        describe(self.locator.diff.trees().new.node(b), &self.locator.new_side(b))
    }

    fn paths(&self, a: Option<Place<Old>>, b: Option<Place<New>>) -> Paths {
        Paths {
            src_path: a.filter(|_| self.with_paths).map(|a| self.locator.old(a).path),
            dest_path: b.filter(|_| self.with_paths).map(|b| self.locator.new_side(b).path),
        }
    }

    fn action(&self, edit: &Edit) -> Action {
        let diff = &self.locator.diff;
        let parent = |parent| match parent {
            Parent::Old(a) => Some(self.old(a)),
            Parent::Inserted(by) => diff.edits()[by as usize].new.map(|b| self.new_side(b)),
        };
        let label = |b| String::from_utf8_lossy(&diff.trees().new.node(b).label()).into_owned();
        Action {
            action: match (edit.op, edit.size) {
                (Op::Insert, 1) => "insert-node",
                (Op::Insert, _) => "insert-tree",
                (Op::Delete, 1) => "delete-node",
                (Op::Delete, _) => "delete-tree",
                (Op::Update, _) => "update-node",
                (Op::Move, _) => "move-tree",
            },
            tree: edit.old.map(|a| self.old(a)).or_else(|| edit.new.map(|b| self.new_side(b))).unwrap_or_default(),
            parent: edit.target.and_then(|target| parent(target.parent)),
            at: edit.target.map(|target| target.position),
            label: edit.new.filter(|_| edit.op == Op::Update).map(label),
            paths: self.paths(edit.old, edit.new),
        }
    }
}

impl Report {
    /// Writes `matches` and `actions` as GumTree does.
    pub fn write_gumtree_json(&self, mut out: impl Write) -> io::Result<()> {
        let writer = Writer { locator: Locator::new(self), with_paths: !self.change.is_nameless() };
        let pair =
            |(a, b)| Match { src: writer.old(a), dest: writer.new_side(b), paths: writer.paths(Some(a), Some(b)) };
        let document = Document {
            matches: stream(writer.locator.pairs().map(pair)),
            actions: stream(writer.locator.diff.edits().iter().map(|edit| writer.action(edit))),
        };
        serde_json::to_writer_pretty(&mut out, &document)?;
        writeln!(out)
    }
}
