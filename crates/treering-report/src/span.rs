//! From places in trees to places in files.

use std::cell::OnceCell;

use serde::Serialize;
use treering_analyses::Study;
use treering_change::{Compared, Version};
use treering_dag::{Kind, New, Old, Place, View};
use treering_diff::{Declarations, Diff, Edit, Op, Pair};
use treering_syntax::Offsets;

use crate::Report;

/// Where a node stands in a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
pub struct Span {
    /// The file.
    pub path: String,
    /// The first byte, in the file as it is stored.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
    /// The first line, from 1. Zero for a tree that came without its text.
    pub line: u32,
    /// The first character on that line, from 1. Zero for a tree that came without its text.
    pub column: u32,
    /// The node's post-order index in its file, from 0.
    pub node: u32,
}

/// An edit, with its places in the files.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
pub struct EditSpans {
    /// What it does.
    #[schema(value_type = String)]
    pub op: Op,
    /// The grammar's name for the node.
    pub kind: String,
    /// The nodes that it inserts, deletes or moves.
    pub size: u32,
    /// The node before. An insert has none.
    pub old: Option<Span>,
    /// The node after. A delete has none.
    pub new: Option<Span>,
    /// The text of a leaf or the path of a file, before.
    pub old_label: Option<String>,
    /// The same after.
    pub new_label: Option<String>,
    /// The name of the innermost declaration around it: after the change, if it has a new side.
    pub declaration: Option<String>,
    /// The type of the refactoring that explains it, or `formatting`.
    pub explained_by: Option<String>,
}

/// An old node and the new node that it became.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
pub struct SpanPair {
    /// Before.
    pub old: Span,
    /// After.
    pub new: Span,
}

/// A file's offsets and columns.
struct Positions {
    offsets: Offsets,
    /// The column of each byte of its text.
    columns: Vec<u32>,
}

fn columns(text: &str) -> Vec<u32> {
    let mut columns = Vec::with_capacity(text.len() + 1);
    let mut column = 1;
    for (at, character) in text.char_indices() {
        columns.extend(std::iter::repeat_n(column, character.len_utf8()));
        column = match character {
            '\n' | '\r' => 1,
            '\u{FEFF}' if at == 0 => 1,
            _ => column + 1,
        };
    }
    columns.push(column);
    columns
}

/// Finds spans, reading each file's text at most once.
pub(crate) struct Locator<'r> {
    pub report: &'r Report,
    pub diff: Diff<'r>,
    positions: Vec<[OnceCell<Option<Positions>>; 2]>,
}

impl<'r> Locator<'r> {
    pub(crate) fn new(report: &'r Report) -> Self {
        Self {
            report,
            diff: report.change.diff(),
            positions: report.change.files().iter().map(|_| Default::default()).collect(),
        }
    }

    pub(crate) fn old(&self, place: Place<Old>) -> Span {
        let (file, node) = self.diff.trees().locate_old(place);
        self.span(
            &self.diff.trees().old,
            place,
            node,
            self.report.change.files()[file].old.as_ref(),
            &self.positions[file][0],
        )
    }

    pub(crate) fn new_side(&self, place: Place<New>) -> Span {
        let (file, node) = self.diff.trees().locate_new(place);
        self.span(
            &self.diff.trees().new,
            place,
            node,
            self.report.change.files()[file].new.as_ref(),
            &self.positions[file][1],
        )
    }

    fn span<S>(
        &self,
        view: &View<'_, S>,
        place: Place<S>,
        node: u32,
        version: Option<&Version>,
        positions: &OnceCell<Option<Positions>>,
    ) -> Span {
        let range = view.text_range(place);
        let path = version.map(|version| version.path.clone()).unwrap_or_default();
        let positions = positions.get_or_init(|| {
            let (source, dag) = (version?.source?, view.dag());
            Some(Positions { offsets: source.offsets(dag), columns: columns(&source.text(dag)) })
        });
        let Some(Positions { offsets, columns }) = positions else {
            return Span { path, start: range.start, end: range.end, line: 0, column: 0, node };
        };
        let column = columns.get(range.start as usize).copied().unwrap_or(1);
        Span {
            path,
            start: offsets.stored(range.start),
            end: offsets.stored(range.end),
            line: view.line(place),
            column,
            node,
        }
    }

    pub(crate) fn edit(&self, edit: &Edit) -> EditSpans {
        let trees = self.diff.trees();
        let (old, new) = (edit.old.map(|a| trees.old.node(a)), edit.new.map(|b| trees.new.node(b)));
        let label = |node: Option<treering_dag::Node<'_>>| {
            node.map(|node| String::from_utf8_lossy(&node.label()).into_owned()).filter(|label| !label.is_empty())
        };
        EditSpans {
            op: edit.op,
            kind: new.or(old).map(|node| node.info().name.to_string()).unwrap_or_default(),
            size: edit.size,
            old: edit.old.map(|a| self.old(a)),
            new: edit.new.map(|b| self.new_side(b)),
            old_label: label(old),
            new_label: label(new),
            declaration: None,
            explained_by: None,
        }
    }

    /// Every edit that the report shows, with its declaration and what explains it.
    pub(crate) fn edits(
        &self,
        all: &Declarations<'_, '_>,
        study: Option<&Study<'_, '_>>,
    ) -> impl Iterator<Item = EditSpans> {
        let name = |study: &Study<'_, '_>| {
            Vec::from_iter(study.explanation().edits.iter().map(|own| own.map(|own| own.name(&study.refactorings))))
        };
        let causes = study.map(name).unwrap_or_default();
        let shown = self.diff.edits().iter().enumerate().filter(|&(at, _)| !self.report.hides(at));
        shown.map(move |(at, edit)| {
            let declaration = match (edit.old, edit.new) {
                (_, Some(b)) => all.new.enclosing(b).map(|j| all.new.name(j)),
                (a, None) => a.and_then(|a| all.old.enclosing(a)).map(|i| all.old.name(i)),
            };
            let explained_by = causes.get(at).copied().flatten().map(String::from);
            EditSpans { declaration, explained_by, ..self.edit(edit) }
        })
    }

    pub(crate) fn old_path(&self, place: Place<Old>) -> String {
        self.report.change.files()[self.diff.trees().locate_old(place).0]
            .versions()
            .next()
            .map_or(String::new(), |version| version.path.clone())
    }

    pub(crate) fn new_path(&self, place: Place<New>) -> String {
        self.report.change.files()[self.diff.trees().locate_new(place).0].path().into()
    }

    /// The mapped pairs of syntax nodes.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = Pair> {
        self.diff.pairs().filter(|&(a, _)| ![Kind::FILE, Kind::DIRECTORY].contains(&self.diff.trees().old.kind(a)))
    }

    pub(crate) fn span_pairs(&self) -> impl Iterator<Item = SpanPair> {
        self.pairs().map(|(a, b)| SpanPair { old: self.old(a), new: self.new_side(b) })
    }
}

impl Report {
    /// The edit script. A subtree that is inserted or deleted whole is one entry.
    pub fn edits(&self) -> Vec<EditSpans> {
        let locator = Locator::new(self);
        let change = Compared::new(&locator.diff, self.change.files());
        locator.edits(&change.declarations, self.study(&change).as_ref()).collect()
    }

    /// Every mapped pair in the changed files, inside identical subtrees too.
    pub fn mappings(&self) -> Vec<SpanPair> {
        Locator::new(self).span_pairs().collect()
    }
}
