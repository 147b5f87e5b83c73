//! The changed lines of one file: numbered, and each with a sign, so that they read without colour too.

use std::io::{self, Write};

use anstyle::Style;
use treering_code::Outline;
use treering_dag::{Node, Place, Role};
use treering_diff::{Declarations, Edit, Op};

use crate::Span;
use crate::columns::{Run, wrapped};
use crate::folds::{Fold, fold_at};
use crate::marks::Painted;
use crate::rows::{self, Row};
use crate::span::Locator;
use crate::style::{DIM, TextOptions, fitted, paint, printable, style};

/// The most notes after one line.
const NOTES: usize = 3;
/// The most columns for a name in a note or above a hunk.
const NAME: usize = 80;

pub(crate) struct Hunks<'a, 'r> {
    pub locator: &'a Locator<'r>,
    pub declarations: &'a Declarations<'a, 'r>,
    pub options: TextOptions,
    /// The file's index.
    pub file: usize,
    pub sides: &'a [Painted; 2],
    pub folds: &'a [Vec<Fold>; 2],
}

/// The name of the innermost declaration that has the line with this index.
fn name_at<S>(outline: &Outline<'_, '_, S>, file: Option<Place<S>>, line: usize) -> Option<String> {
    let index = outline.in_file(file?).rfind(|&index| outline.lines(index).contains(&(line as u32 + 1)))?;
    Some(fitted(&outline.name(index), NAME))
}

impl Hunks<'_, '_> {
    pub(crate) fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let width = self.sides.iter().map(|side| side.lines.len()).max().unwrap_or(0).to_string().len();
        let is_whole = self.sides.iter().any(|side| side.lines.is_empty());
        for (index, run) in rows::unified(self.sides, self.folds, self.options.context).into_iter().enumerate() {
            let name = self.name_of(&run).filter(|_| !is_whole);
            if index > 0 || name.is_some() {
                let name = name.map_or(String::new(), |name| format!("   in {name}"));
                writeln!(out, "{}", paint(self.options, DIM, &format!("{:>width$} {:>width$}{name}", "⋮", "⋮")))?;
            }
            match self.options.columns {
                Some(columns) => self.side_by_side(out, &run, width, columns)?,
                None => run.into_iter().try_for_each(|(row, is_changed)| self.row(out, row, is_changed, width))?,
            }
        }
        Ok(())
    }

    fn name_at(&self, side: usize, (file, line): (usize, usize)) -> Option<String> {
        let (all, trees) = (self.declarations, self.locator.diff.trees());
        if side == 0 {
            name_at(&all.old, trees.old_file(file), line)
        } else {
            name_at(&all.new, trees.new_file(file), line)
        }
    }

    /// The declaration in which a hunk's changes begin.
    fn name_of(&self, run: &[(Row, bool)]) -> Option<String> {
        /// A hunk that begins with more changes than this outside all declarations has no name.
        const REACH: usize = 20;
        let changed = run.iter().filter(|(_, is_changed)| *is_changed).map(|(row, _)| row.shown());
        let mut code = changed.filter(|&(side, line)| !self.sides[side].is_blank(line)).take(REACH);
        code.find_map(|(side, line)| self.name_at(side, (self.file, line)))
    }

    fn row(&self, out: &mut impl Write, row: Row, is_changed: bool, width: usize) -> io::Result<()> {
        let number = |line: Option<usize>| line.map_or(String::new(), |line| (line + 1).to_string());
        let (numbers, (side, line)) =
            (format!("{:>width$} {:>width$} ", number(row.old), number(row.new)), row.shown());
        for (style, text) in std::iter::once((DIM, numbers)).chain(self.runs(side, line, is_changed)) {
            write!(out, "{}", paint(self.options, style, &text))?;
        }
        writeln!(out)
    }

    fn side_by_side(&self, out: &mut impl Write, run: &[(Row, bool)], width: usize, columns: usize) -> io::Result<()> {
        /// The least that is left for a line's text.
        const NARROWEST: usize = 12;
        let room = (columns.saturating_sub(3) / 2).saturating_sub(width + 1).max(NARROWEST);
        let is_shared = |row: &Row| row.old.is_some() && row.new.is_some();
        for group in run.chunk_by(|a, b| !is_shared(&a.0) && !is_shared(&b.0)) {
            let lines = |side: usize| {
                Vec::from_iter(
                    group.iter().filter_map(|&(row, is_changed)| Some(([row.old, row.new][side]?, is_changed))),
                )
            };
            let lines = [lines(0), lines(1)];
            for at in 0..lines[0].len().max(lines[1].len()) {
                let cells = [0, 1].map(|side| {
                    wrapped(
                        &lines[side]
                            .get(at)
                            .map_or(Vec::new(), |&(line, is_changed)| self.runs(side, line, is_changed)),
                        room,
                    )
                });
                for part in 0..cells[0].len().max(cells[1].len()) {
                    let mut text = String::new();
                    for side in [0, 1] {
                        let number = lines[side]
                            .get(at)
                            .filter(|_| part == 0)
                            .map_or(String::new(), |(line, _)| (line + 1).to_string());
                        text += &paint(self.options, DIM, &format!("{}{number:>width$} ", ["", " │ "][side]));
                        match cells[side].get(part) {
                            Some(runs) => {
                                text.extend(runs.iter().map(|(style, text)| paint(self.options, *style, text)))
                            }
                            None => text += &" ".repeat(room),
                        }
                    }
                    writeln!(out, "{}", text.trim_end())?;
                }
            }
        }
        Ok(())
    }

    /// Whether an update is of a token that a note can give before and after.
    fn is_short(&self, edit: &Edit) -> bool {
        let trees = self.locator.diff.trees();
        let is_short =
            |node: Node<'_>| node.role() != Role::Comment && node.label().len() <= 40 && !node.label().contains(&b'\n');
        edit.old.is_none_or(|a| is_short(trees.old.node(a))) && edit.new.is_none_or(|b| is_short(trees.new.node(b)))
    }

    /// What an edit looks like on one side. A comment or a long text that is updated is taken out and put in.
    fn shown_op(&self, edit: &Edit, side: usize) -> Op {
        if edit.op == Op::Update && !self.is_short(edit) { [Op::Delete, Op::Insert][side] } else { edit.op }
    }

    /// A line's sign, its text and its notes.
    fn runs(&self, side: usize, line: usize, is_changed: bool) -> Vec<Run> {
        let (painted, all) = (&self.sides[side], self.locator.diff.edits());
        let mut indexes: Vec<_> = painted.edits_on(line).filter(|_| !painted.is_plain).collect();
        indexes.sort_unstable();
        indexes.dedup();
        let edits: Vec<Edit> = indexes.iter().map(|&index| all[index]).collect();
        let fold = fold_at(&self.folds[side], line);
        let op = [Op::Insert, Op::Delete, Op::Update, Op::Move]
            .into_iter()
            .find(|&op| edits.iter().any(|edit| self.shown_op(edit, side) == op))
            .or(fold.map(|_| Op::Move))
            .or(is_changed.then_some([Op::Delete, Op::Insert][side]));
        let sign = op.map_or(" ", |op| ["+", "-", "~", ["<", ">"][side]][op as usize]);
        let mut runs = vec![(op.map_or(DIM, |op| style(op).effects(anstyle::Effects::BOLD)), sign.into())];
        for (index, (piece, edit)) in painted.pieces(line).into_iter().enumerate() {
            runs.extend((index == 0).then(|| (Style::new(), " ".into())));
            let op = if painted.is_plain { op } else { edit.map(|edit| self.shown_op(&all[edit], side)) };
            runs.push((op.map_or(Style::new(), style), printable(piece).into()));
        }
        if let Some(fold) = fold {
            runs.push((DIM, format!(" ⋯    « {} »", printable(&self.fold_note(fold, side)))));
            return runs;
        }
        let mut notes: Vec<_> =
            edits.iter().filter_map(|edit| self.note(edit, side, line as u32 + 1)).take(NOTES + 1).collect();
        if notes.len() > NOTES {
            notes[NOTES] = "…".into();
        }
        notes.dedup();
        runs.extend((!notes.is_empty()).then(|| (DIM, format!("    « {} »", printable(&notes.join("; "))))));
        runs
    }

    fn fold_note(&self, Fold { lines, there }: &Fold, side: usize) -> String {
        let file = &self.locator.report.change.files()[there.0];
        let path = [&file.new, &file.old][side].as_ref().filter(|_| there.0 != self.file);
        let place = path.map_or("line ".into(), |version| format!("{}:", version.path));
        let name = self.name_at(1 - side, *there).map_or(String::new(), |name| format!(", in {name}"));
        format!("{} lines moved {} {place}{}{name}", lines.len(), ["to", "from"][side], there.1 + 1)
    }

    /// What a move or a short update did, said on its first line.
    fn note(&self, edit: &Edit, side: usize, line: u32) -> Option<String> {
        let spans = self.locator.edit(edit);
        let (old, new) = (spans.old?, spans.new?);
        let (here, there) = if side == 0 { (&old, &new) } else { (&new, &old) };
        let trees = self.locator.diff.trees();
        let same_file = trees.locate_old(edit.old?).0 == trees.locate_new(edit.new?).0;
        let place = |span: &Span| {
            if same_file { format!("line {}", span.line) } else { format!("{}:{}", span.path, span.line) }
        };
        let labels = [spans.old_label, spans.new_label];
        let is_within_line = || {
            let parents = edit.old.and_then(|a| trees.old.parent(a)).zip(edit.new.and_then(|b| trees.new.parent(b)));
            parents.is_some_and(|(a, b)| {
                trees.old.node(a).line_breaks() + trees.new.node(b).line_breaks() == 0
                    && (old.line == new.line || self.locator.diff.new_of(a) == Some(b))
            })
        };
        match edit.op {
            _ if here.line != line => None,
            Op::Move if same_file && is_within_line() => {
                let kept_parent = self.locator.diff.new_of(trees.old.parent(edit.old?)?) == trees.new.parent(edit.new?);
                (side == 1 && kept_parent).then(|| "reordered".into())
            }
            Op::Move => Some(format!("moved {} {}", ["to", "from"][side], place(there))),
            _ if side == 1 && self.is_short(edit) => Some(labels.map(|label| label.unwrap_or_default()).join(" → ")),
            _ => None,
        }
    }
}
