//! A diff for people: numbered lines, each with a sign, so that it reads without colour too.

use std::borrow::Cow;
use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use treering_change::{Commit, Compared, FileChange, Status};
use treering_diff::{Edit, Op, Stats};

use crate::columns::{Run, wrapped};
use crate::marks::{self, Painted};
use crate::rows::{self, Row};
use crate::span::Locator;
use crate::{Report, Span};

/// How [`Report::write_text`] prints.
#[derive(Clone, Copy, Debug)]
pub struct TextOptions {
    /// Whether to use ANSI colours.
    pub color: bool,
    /// The unchanged lines around each change.
    pub context: usize,
    /// The width in which to set the two versions side by side.
    pub columns: Option<usize>,
    /// Whether to count each file's edits instead of printing its lines.
    pub stat: bool,
}

impl Default for TextOptions {
    fn default() -> Self {
        Self { color: false, context: 3, columns: None, stat: false }
    }
}

const BOLD: Style = Style::new().bold();
const DIM: Style = Style::new().dimmed();
/// The most declarations in the summary.
const HEADLINES: usize = 50;
/// The most notes after one line.
const NOTES: usize = 3;

fn style(op: Op) -> Style {
    match op {
        Op::Insert => AnsiColor::Green.on_default(),
        Op::Delete => AnsiColor::Red.on_default(),
        Op::Update => AnsiColor::Yellow.on_default().underline(),
        Op::Move => AnsiColor::Cyan.on_default(),
    }
}

/// Text that a terminal shows instead of obeying: control characters other than tab are escaped.
pub fn printable(text: &str) -> Cow<'_, str> {
    let hidden =
        |c: char| (c.is_control() && c != '\t') || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    if !text.contains(hidden) {
        return Cow::Borrowed(text);
    }
    text.chars().map(|c| if hidden(c) { c.escape_default().to_string() } else { c.into() }).collect()
}

pub(crate) fn paint(options: TextOptions, style: Style, text: &str) -> String {
    let style = if options.color { style } else { Style::new() };
    format!("{style}{}{style:#}", printable(text))
}

/// The start of a label, to fit in a note.
fn brief(label: Option<&str>) -> String {
    let label = label.unwrap_or_default();
    let start: String = label.chars().take_while(|&c| c != '\n').take(40).collect();
    if start.len() < label.len() { start + "…" } else { start }
}

struct Printer<'r, W> {
    report: &'r Report,
    locator: Locator<'r>,
    options: TextOptions,
    out: W,
}

impl<W: Write> Printer<'_, W> {
    fn put(&mut self, style: Style, text: &str) -> io::Result<()> {
        write!(self.out, "{}", paint(self.options, style, text))
    }

    fn line(&mut self, style: Style, text: &str) -> io::Result<()> {
        self.put(style, text)?;
        writeln!(self.out)
    }

    fn commit(&mut self, commit: &Commit) -> io::Result<()> {
        self.line(AnsiColor::Yellow.on_default(), &format!("commit {}", commit.sha))?;
        self.line(Style::new(), &format!("Author: {} <{}>", commit.author_name, commit.author_email))?;
        let date = jiff::Timestamp::from_second(commit.author_time).map(|time| time.strftime("%F %T UTC").to_string());
        writeln!(self.out, "Date:   {}\n", date.unwrap_or_else(|_| commit.author_time.to_string()))?;
        for line in commit.message.trim_end().lines() {
            self.line(Style::new(), format!("    {line}").trim_end())?;
        }
        if commit.parents.len() > 1 && self.report.change.files().is_empty() {
            self.line(DIM, "")?;
            self.line(DIM, "This merge took every file from one of its parents.")?;
        }
        writeln!(self.out)
    }

    fn file(&mut self, file: &FileChange, sides: Option<&[Painted; 2]>, counts: [u64; 4]) -> io::Result<()> {
        let paths: Vec<_> = file.versions().map(|version| &*version.path).collect();
        let renamed = file.status() == Status::Renamed;
        self.put(BOLD, &if renamed { paths.join(" → ") } else { file.path().to_owned() })?;
        let status = self.report.change.status(file);
        let is_other = file.old.as_ref().zip(file.new.as_ref()).is_some_and(|(old, new)| old.blob != new.blob);
        let skipped = self.report.change.skipped(file).map(|reason| format!(", {reason}"));
        let remark = match sides {
            None if skipped.is_some() => skipped.as_deref().unwrap_or_default(),
            None if file.is_plain_text() && is_other => ", in its line ends or its encoding",
            Some(_) if file.is_plain_text() => ", by lines",
            None if status == Status::Modified && (is_other || file.mode_change().is_none()) => ", no change of syntax",
            _ => "",
        };
        let mode = file.mode_change().map_or(String::new(), |(old, new)| format!(", mode {old:06o} → {new:06o}"));
        self.put(DIM, &format!(" ({}{remark}{mode})", status.name()))?;
        for (op, count) in Op::ALL.iter().zip(counts).filter(|&(_, count)| count > 0) {
            self.put(style(*op), &format!(" {}{count}", ["+", "-", "~", "<>"][*op as usize]))?;
        }
        if self.options.stat
            && let Some([added, deleted]) = self.report.change.line_counts(file)
        {
            let nodes = if counts.iter().any(|&count| count > 0) { " nodes," } else { "" };
            self.put(DIM, &format!("{nodes} +{added} -{deleted} lines"))?;
        }
        writeln!(self.out)?;
        let Some(sides) = sides.filter(|_| !self.options.stat) else { return Ok(()) };
        let width = sides.iter().map(|side| side.lines.len()).max().unwrap_or(0).to_string().len();
        for (index, run) in rows::unified(sides, self.options.context).into_iter().enumerate() {
            if index > 0 {
                self.line(DIM, &format!("{:>width$} {:>width$}", "⋮", "⋮"))?;
            }
            match self.options.columns {
                Some(columns) => self.side_by_side(sides, &run, width, columns)?,
                None => run.into_iter().try_for_each(|(row, is_changed)| self.row(sides, row, is_changed, width))?,
            }
        }
        writeln!(self.out)
    }

    fn row(&mut self, sides: &[Painted; 2], row: Row, is_changed: bool, width: usize) -> io::Result<()> {
        let number = |line: Option<usize>| line.map_or(String::new(), |line| (line + 1).to_string());
        self.put(DIM, &format!("{:>width$} {:>width$} ", number(row.old), number(row.new)))?;
        let (side, line) = row.shown();
        for (style, text) in self.runs(sides, side, line, is_changed) {
            self.put(style, &text)?;
        }
        writeln!(self.out)
    }

    fn side_by_side(
        &mut self,
        sides: &[Painted; 2],
        run: &[(Row, bool)],
        width: usize,
        columns: usize,
    ) -> io::Result<()> {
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
                            .map_or(Vec::new(), |&(line, is_changed)| self.runs(sides, side, line, is_changed)),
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
                    writeln!(self.out, "{}", text.trim_end())?;
                }
            }
        }
        Ok(())
    }

    /// A line's sign, its text and its notes.
    fn runs(&self, sides: &[Painted; 2], side: usize, line: usize, is_changed: bool) -> Vec<Run> {
        let mut indexes: Vec<_> = sides[side].edits_on(line).filter(|_| !sides[side].is_plain).collect();
        indexes.sort_unstable();
        indexes.dedup();
        let edits: Vec<Edit> = indexes.iter().map(|&index| self.locator.diff.edits()[index]).collect();
        let op = [Op::Insert, Op::Delete, Op::Update, Op::Move]
            .into_iter()
            .find(|&op| edits.iter().any(|edit| edit.op == op))
            .filter(|_| !sides[side].is_plain)
            .or(is_changed.then_some([Op::Delete, Op::Insert][side]));
        let sign = op.map_or(" ", |op| ["+", "-", "~", ["<", ">"][side]][op as usize]);
        let mut runs = vec![(op.map_or(DIM, |op| style(op).effects(anstyle::Effects::BOLD)), sign.into())];
        for (index, (piece, edit)) in sides[side].pieces(line).into_iter().enumerate() {
            runs.extend((index == 0).then(|| (Style::new(), " ".into())));
            let op = if sides[side].is_plain { op } else { edit.map(|edit| self.locator.diff.edits()[edit].op) };
            runs.push((op.map_or(Style::new(), style), printable(piece).into()));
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

    /// For each file, its nodes that each operation edits. A move counts where it ends.
    fn counts(&self) -> Vec<[u64; 4]> {
        let (diff, mut counts) = (&self.locator.diff, vec![[0; 4]; self.report.change.files().len()]);
        for (_, edit) in diff.edits().iter().enumerate().filter(|&(at, _)| self.options.stat && !self.report.hides(at))
        {
            let file =
                edit.new.map(|b| diff.trees().locate_new(b).0).or(edit.old.map(|a| diff.trees().locate_old(a).0));
            if let Some(counts) = file.and_then(|file| counts.get_mut(file)) {
                counts[edit.op as usize] += Stats::of(std::slice::from_ref(edit)).total();
            }
        }
        counts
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
        let short = labels.iter().flatten().all(|label| label.len() <= 40 && !label.contains('\n'));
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
            _ if side == 1 && short => Some(labels.map(|label| label.unwrap_or_default()).join(" → ")),
            _ => None,
        }
    }

    /// Bare trees have no text, so their edits are listed.
    fn list(&mut self) -> io::Result<()> {
        for edit in self.report.edits() {
            let side = |span: &Option<Span>, label: &Option<String>| {
                span.as_ref().map(|span| {
                    format!("{} [{},{}]", brief(label.as_deref()), span.start, span.end).trim_start().to_owned()
                })
            };
            let sides: Vec<_> =
                [side(&edit.old, &edit.old_label), side(&edit.new, &edit.new_label)].into_iter().flatten().collect();
            self.put(style(edit.op), edit.op.name())?;
            self.line(Style::new(), &format!(" {} {}", edit.kind, sides.join(" → ")))?;
        }
        Ok(())
    }

    fn verdicts(&mut self) -> io::Result<()> {
        let all = &self.report.judged;
        for judged in all.iter().take(HEADLINES) {
            self.line(Style::new(), &format!("{}{} is {}", judged.name, judged.signature, judged.describe()))?;
            let lines = Vec::from_iter(
                std::collections::BTreeSet::from_iter(judged.affected_lines()).iter().map(u32::to_string),
            );
            if !lines.is_empty() {
                self.line(DIM, &format!("    same text, other values: line {}", lines.join(", ")))?;
            }
        }
        if all.len() > HEADLINES {
            self.line(DIM, &format!("and {} more verdicts", all.len() - HEADLINES))?;
        }
        if all.is_empty() { Ok(()) } else { writeln!(self.out) }
    }

    /// The first of some lines, and how many more there are.
    fn summary(&mut self, lines: impl ExactSizeIterator<Item = String>, most: usize, noun: &str) -> io::Result<()> {
        let count = lines.len();
        for line in lines.take(most) {
            self.line(Style::new(), &line)?;
        }
        if count > most {
            self.line(DIM, &format!("and {} more {noun}", count - most))?;
        }
        if count > 0 { writeln!(self.out) } else { Ok(()) }
    }

    fn print(&mut self) -> io::Result<()> {
        let report = self.report;
        let change = Compared::new(&self.locator.diff, report.change.files());
        let focus = self.locator.focus(report, &change.declarations);
        let (refactorings, headlines) = match report.focus {
            None => (
                report.named_refactorings(report.study(&change).as_ref()),
                self.locator.headlines(&change.declarations),
            ),
            Some(_) => Default::default(),
        };
        let painted = marks::paint(report, &self.locator.diff, focus.as_ref(), 0..usize::MAX);
        drop(change);
        if report.focus.is_some() {
            let mut changed = report.change.files().iter().zip(&painted).filter(|(_, sides)| sides.is_some());
            return changed.try_for_each(|(file, sides)| self.file(file, sides.as_ref(), [0; 4]));
        }
        if let Some(commit) = report.change.commit() {
            self.commit(commit)?;
        }
        // Where their edits are hidden, the list is all that tells of them.
        let hidden = report.hidden_count();
        let most = if hidden > 0 { usize::MAX } else { HEADLINES };
        self.summary(refactorings.into_iter().map(|found| found.description), most, "refactorings")?;
        self.summary(headlines.iter().map(|headline| headline.describe()), HEADLINES, "declarations")?;
        self.verdicts()?;
        if report.change.is_bare() {
            self.list()?;
        } else {
            let all = report.change.files().iter().zip(&painted).zip(self.counts()).enumerate();
            for (_, ((file, sides), counts)) in all.filter(|(at, _)| report.hidden.files.get(*at) != Some(&true)) {
                self.file(file, sides.as_ref(), counts)?;
            }
        }
        for problem in report.change.problems() {
            let path = problem.path.as_ref().map_or(String::new(), |path| format!("{path}: "));
            self.line(AnsiColor::Magenta.on_default(), &format!("note: {path}{}", problem.reason))?;
        }
        let stats = report.stats();
        if hidden > 0 {
            let (edits, rest) = (
                if hidden == 1 { "edit" } else { "edits" },
                if report.hidden.is_whole() { " Nothing else changed." } else { "" },
            );
            self.line(DIM, &format!("Hidden: {hidden} {edits} that refactorings or formatting explain.{rest}"))?;
            if stats.total() == 0 {
                return Ok(());
            }
        }
        if stats.total() == 0 {
            let differs = |file: &&FileChange| {
                file.old.as_ref().zip(file.new.as_ref()).is_none_or(|(old, new)| old.blob != new.blob)
            };
            let files = || report.change.files().iter().filter(differs);
            return match files().filter(|file| !file.has_text()).count() {
                0 if files().any(FileChange::is_plain_text) => Ok(()),
                0 if report.change.files().is_empty() && !report.change.problems().is_empty() => Ok(()),
                0 => self.line(DIM, "No change of syntax."),
                1 => self.line(DIM, "1 changed file was not compared."),
                count => self.line(DIM, &format!("{count} changed files were not compared.")),
            };
        }
        let (insert, delete, update, moved) = (stats.insert, stats.delete, stats.update, stats.r#move);
        self.line(
            DIM,
            &format!("Nodes: {insert} inserted (+), {delete} deleted (-), {update} updated (~), {moved} moved (< >)"),
        )
    }
}

impl Report {
    /// Writes the changed lines with their context.
    pub fn write_text(&self, out: impl Write, options: TextOptions) -> io::Result<()> {
        Printer { report: self, locator: Locator::new(self), options, out }.print()
    }
}
