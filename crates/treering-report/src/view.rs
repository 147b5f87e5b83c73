//! A diff laid out side by side, for a page to draw.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Serialize;
use treering_change::{Commit, Compared, Problem, Version};
use treering_diff::Op;
use utoipa::ToSchema;

use crate::colours::{DIFFERING, PLAIN, colours};
use crate::differences::{differences, remarks};
use crate::marks::{self, Painted};
use crate::span::Locator;
use crate::{Report, printable, rows};

/// The most declarations in the summary.
const HEADLINES: usize = 500;

/// A diff side by side: all of its files by name, and some of them line by line.
#[derive(Serialize, ToSchema)]
pub struct DiffView {
    commit: Option<Commit>,
    /// Nodes inserted, deleted, updated and moved.
    stats: [u64; 4],
    problems: Vec<Problem>,
    refactorings: Vec<crate::NamedRefactoring>,
    /// How many more there are than `refactorings` lists.
    more_refactorings: usize,
    /// How many edits are left out because refactorings or formatting explain them.
    hidden_edits: usize,
    declarations: Vec<Headline>,
    /// How many more there are than `declarations` lists.
    more_declarations: usize,
    files: Vec<FileHead>,
    /// The files that were asked for and have edits, by their index in `files`.
    bodies: BTreeMap<usize, FileBody>,
    /// The edits that `bodies` names.
    edits: BTreeMap<usize, EditView>,
}

#[derive(Serialize, ToSchema)]
struct Headline {
    text: String,
    /// Where it is after the change, as `PATH:LINE`.
    target: Option<String>,
    path: String,
    /// 0 if `path` and `line` are those of the old side, else 1.
    side: u8,
    line: u32,
    /// `textual`, or `semantic` and the reason, if the method was judged.
    verdict: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct FileHead {
    status: &'static str,
    old_path: Option<String>,
    new_path: Option<String>,
    parsed: bool,
    /// Whether it has no language, and is compared by its lines.
    plain: bool,
    /// Why it is not compared, such as `binary`.
    skipped: Option<String>,
    /// What changed that no line shows, such as its mode or its line ends. They come with the first files.
    remarks: Vec<String>,
    /// Its lines added and deleted. They come with the first files.
    lines: Option<[u32; 2]>,
    /// Its nodes inserted, deleted, updated and moved.
    edits: [u32; 4],
}

/// Text, its syntax colour, and the index of its edit or -1.
#[derive(Serialize, ToSchema)]
struct Piece(String, u8, i64);

#[derive(Serialize, ToSchema)]
struct FileBody {
    /// The lines of the old side and of the new.
    sides: [Vec<Vec<Piece>>; 2],
    /// For each row, the index of its old and of its new line, or -1.
    rows: Vec<[i64; 2]>,
    /// The indexes of the new lines whose text stayed and whose values may differ.
    affected: Vec<u32>,
    /// The indexes of the rows that a change touches, even if neither of their lines has a mark.
    changed: Vec<usize>,
    /// Those of the other rows whose lines are not the same: in layout, or by an edit that is hidden.
    differing: Vec<usize>,
}

#[derive(Serialize, ToSchema)]
struct EditView {
    op: &'static str,
    kind: String,
    /// The file's index and the line, before. An insert has none.
    old: Option<[u32; 2]>,
    /// The same after. A delete has none.
    new: Option<[u32; 2]>,
}

fn lines(report: &Report, version: Option<&Version>, painted: &Painted, differing: &[Range<usize>]) -> Vec<Vec<Piece>> {
    let Some(source) = version.and_then(Version::content) else { return Vec::new() };
    let root = report.change.dag().node(source.root);
    let mut colours = if painted.is_plain { vec![PLAIN; painted.text.len()] } else { colours(root, &painted.text) };
    differing.iter().for_each(|range| colours[range.clone()].fill(DIFFERING));
    let line = |line: usize| {
        let (mut at, mut pieces) = (painted.lines[line].start, Vec::new());
        for (piece, edit) in painted.pieces(line) {
            for run in colours[at..at + piece.len()].chunk_by(|a, b| a == b) {
                let text = printable(painted.text.get(at..at + run.len()).unwrap_or_default());
                pieces.push(Piece(
                    text.into(),
                    run[0],
                    edit.filter(|_| !painted.is_plain).map_or(-1, |edit| edit as i64),
                ));
                at += run.len();
            }
        }
        pieces
    };
    (0..painted.lines.len()).map(line).collect()
}

impl Locator<'_> {
    fn edit_view(&self, index: usize) -> EditView {
        let (trees, edit) = (self.diff.trees(), self.diff.edits()[index]);
        let node = edit.new.map(|b| trees.new.node(b)).or(edit.old.map(|a| trees.old.node(a)));
        EditView {
            op: edit.op.name(),
            kind: node.map(|node| node.info().name.to_string()).unwrap_or_default(),
            old: edit.old.map(|a| [trees.locate_old(a).0 as u32, trees.old.line(a)]),
            new: edit.new.map(|b| [trees.locate_new(b).0 as u32, trees.new.line(b)]),
        }
    }

    fn heads(&self, report: &Report, with_lines: bool) -> Vec<FileHead> {
        let path = |version: &Option<Version>| version.as_ref().map(|version| version.path.clone());
        let mut heads = Vec::from_iter(report.change.files().iter().map(|file| FileHead {
            status: report.change.status(file).name(),
            old_path: path(&file.old),
            new_path: path(&file.new),
            parsed: file.is_parsed(),
            plain: file.is_plain_text(),
            skipped: report.change.skipped(file).map(Into::into),
            remarks: if with_lines { remarks(report, file) } else { Vec::new() },
            lines: with_lines.then(|| report.change.line_counts(file)).flatten(),
            edits: [0; 4],
        }));
        let trees = self.diff.trees();
        for edit in self.diff.edits() {
            let (old, new) = (edit.old.map(|a| trees.locate_old(a).0), edit.new.map(|b| trees.locate_new(b).0));
            let renames = edit.op == Op::Update && new.is_some_and(|file| trees.new_file(file) == edit.new);
            for file in old.filter(|_| old != new).into_iter().chain(new).filter(|_| !renames) {
                heads[file].edits[edit.op as usize] += if edit.op == Op::Move { 1 } else { edit.size };
            }
        }
        heads
    }
}

impl Report {
    /// The diff side by side, with the lines of the files that have these indexes.
    pub fn view(&self, files: Range<usize>) -> DiffView {
        self.view_listing(files, HEADLINES)
    }

    /// The same with up to `most` declarations and refactorings.
    pub fn view_listing(&self, files: Range<usize>, most: usize) -> DiffView {
        let locator = Locator::new(self);
        // The summary comes with the first files. It is the one part that reads all of them.
        let is_first = files.start == 0;
        let all = (is_first || self.focus.is_some()).then(|| Compared::new(&locator.diff, self.change.files()));
        let focus = all.as_ref().and_then(|all| locator.focus(self, &all.declarations));
        let all = all.filter(|_| self.focus.is_none());
        let mut refactorings =
            all.as_ref().map(|all| self.named_refactorings(self.study(all).as_ref())).unwrap_or_default();
        let more_refactorings = if self.hidden_count() > 0 { 0 } else { refactorings.len().saturating_sub(most) };
        refactorings.truncate(refactorings.len() - more_refactorings);
        let headlines = all.map(|all| locator.headlines(&all.declarations)).unwrap_or_default();
        let more_declarations = headlines.len().saturating_sub(most);
        let declarations = headlines.into_iter().take(most).filter_map(|change| {
            let name = change.new.as_ref().or(change.old.as_ref())?;
            let target = change.new.as_ref().map(|new| format!("{}:{}", new.path, new.line));
            let side = change.new.is_some().into();
            let is_it = |judged: &&treering_analyses::Judged| {
                let place = judged.sides[1]
                    .and_then(|(file, extent)| Some((self.change.files().get(file)?.path(), extent.line)));
                judged.name == name.name && place == Some((&name.path, name.line))
            };
            let verdict = self.judged.iter().find(is_it).map(treering_analyses::Judged::describe);
            Some(Headline { text: change.describe(), target, path: name.path.clone(), side, line: name.line, verdict })
        });
        let (mut bodies, mut edits) = (BTreeMap::new(), BTreeMap::new());
        for (index, sides) in marks::paint(self, &locator.diff, focus.as_ref(), files).into_iter().enumerate() {
            let (Some(sides), file) = (sides, &self.change.files()[index]) else { continue };
            let rows = rows::side_by_side(&sides);
            let (changed, differing, bytes) = differences(&sides, &rows);
            let rows = rows
                .into_iter()
                .map(|row| [row.old, row.new].map(|line| line.map_or(-1, |line| line as i64)))
                .collect();
            let sides = [
                lines(self, file.old.as_ref(), &sides[0], &bytes[0]),
                lines(self, file.new.as_ref(), &sides[1], &bytes[1]),
            ];
            for edit in sides.iter().flatten().flatten().filter_map(|piece| usize::try_from(piece.2).ok()) {
                edits.entry(edit).or_insert_with(|| locator.edit_view(edit));
            }
            let judged = self
                .judged
                .iter()
                .filter(|judged| self.focus.is_none() && judged.sides[1].is_some_and(|side| side.0 == index));
            let affected =
                judged.flat_map(treering_analyses::Judged::affected_lines).map(|line| line.saturating_sub(1)).collect();
            bodies.insert(index, FileBody { sides, rows, affected, changed, differing });
        }
        let stats = self.stats();
        DiffView {
            commit: self.change.commit().cloned(),
            stats: [stats.insert, stats.delete, stats.update, stats.r#move],
            problems: self.change.problems().to_vec(),
            declarations: declarations.collect(),
            more_declarations,
            refactorings,
            more_refactorings,
            hidden_edits: self.hidden_count(),
            files: locator.heads(self, is_first),
            bodies,
            edits,
        }
    }
}
