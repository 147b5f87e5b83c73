//! A diff for people: its commit, a summary, and each file's changed lines.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};
use treering_change::{Commit, Compared, FileChange, Status};
use treering_diff::{Op, Stats};

use crate::digest::{by_file, digest, rows};
use crate::hunks::Hunks;
use crate::marks::{self, Painted};
use crate::span::Locator;
use crate::style::{BOLD, DIM, TextOptions, paint, style};
use crate::{DeclarationChange, Report, Span, folds};

/// The most verdicts that are listed.
const VERDICTS: usize = 50;

/// The start of a label, to fit in a note.
fn brief(label: Option<&str>) -> String {
    let label = label.unwrap_or_default();
    let start: String = label.chars().take_while(|&c| c != '\n').take(40).collect();
    if start.len() < label.len() { start + "…" } else { start }
}

/// The lines that tell of a commit, below the one with its id.
fn head(commit: &Commit) -> Vec<String> {
    let date = jiff::Timestamp::from_second(commit.author_time).map(|time| time.strftime("%F %T UTC").to_string());
    let date = format!("Date:   {}", date.unwrap_or_else(|_| commit.author_time.to_string()));
    let message = commit.message.trim_end().lines().map(|line| format!("    {line}").trim_end().into());
    let author = format!("Author: {} <{}>", commit.author_name, commit.author_email);
    [author, date, String::new()].into_iter().chain(message).chain([String::new()]).collect()
}

struct Printer<'a, 'r, W> {
    report: &'r Report,
    locator: &'a Locator<'r>,
    options: TextOptions,
    out: W,
}

impl<W: Write> Printer<'_, '_, W> {
    fn put(&mut self, style: Style, text: &str) -> io::Result<()> {
        write!(self.out, "{}", paint(self.options, style, text))
    }

    fn line(&mut self, style: Style, text: &str) -> io::Result<()> {
        self.put(style, text)?;
        writeln!(self.out)
    }

    /// Returns the rows that it fills.
    fn commit(&mut self, commit: &Commit) -> io::Result<usize> {
        self.line(AnsiColor::Yellow.on_default(), &format!("commit {}", commit.sha))?;
        let lines = head(commit);
        lines.iter().try_for_each(|line| self.line(Style::new(), line))?;
        if commit.parents.len() > 1 && self.report.change.files().is_empty() {
            self.line(DIM, "This merge took every file from one of its parents.")?;
            writeln!(self.out)?;
        }
        Ok(1 + rows(&lines))
    }

    /// A file's name, and what happened to it.
    fn title(&mut self, file: &FileChange, sides: Option<&[Painted; 2]>, counts: [u64; 4]) -> io::Result<()> {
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
        writeln!(self.out)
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
        for judged in all.iter().take(VERDICTS) {
            self.line(Style::new(), &format!("{}{} is {}", judged.name, judged.signature, judged.describe()))?;
            let lines = Vec::from_iter(
                std::collections::BTreeSet::from_iter(judged.affected_lines()).iter().map(u32::to_string),
            );
            if !lines.is_empty() {
                self.line(DIM, &format!("    same text, other values: line {}", lines.join(", ")))?;
            }
        }
        if all.len() > VERDICTS {
            self.line(DIM, &format!("and {} more verdicts", all.len() - VERDICTS))?;
        }
        if all.is_empty() { Ok(()) } else { writeln!(self.out) }
    }

    /// With `--stat` each file lists its own declarations. Where refactorings' edits are hidden, their list is all that tells of them.
    fn summary(
        &mut self,
        mut refactorings: Vec<String>,
        headlines: &[DeclarationChange],
        head: usize,
    ) -> io::Result<()> {
        let is_whole = self.options.stat || self.report.hidden_count() > 0;
        let mut lines = if is_whole { std::mem::take(&mut refactorings) } else { Vec::new() };
        if !self.options.stat {
            lines.extend(digest(refactorings, headlines, self.report.change.files().len(), head));
        }
        lines.iter().try_for_each(|line| self.line(Style::new(), line))?;
        if lines.is_empty() { Ok(()) } else { writeln!(self.out) }
    }

    fn print(&mut self) -> io::Result<()> {
        let (report, locator, options) = (self.report, self.locator, self.options);
        let change = Compared::new(&locator.diff, report.change.files());
        let (declarations, is_focused) = (&change.declarations, report.focus.is_some());
        let painted = marks::paint(report, &locator.diff, locator.focus(report, declarations).as_ref(), 0..usize::MAX);
        let headlines = if is_focused { Vec::new() } else { locator.headlines(declarations) };
        if !is_focused {
            let head = report.change.commit().map_or(Ok(0), |commit| self.commit(commit))?;
            let refactorings = report.named_refactorings(report.study(&change).as_ref());
            self.summary(refactorings.into_iter().map(|found| found.description).collect(), &headlines, head)?;
            self.verdicts()?;
        }
        if report.change.is_bare() {
            self.list()?;
            return self.ending();
        }
        let (folds, mut by_file) = (folds::folds(&painted, locator.diff.edits()), by_file(&headlines));
        let mut is_after_code = false;
        for (at, ((file, sides), counts)) in report.change.files().iter().zip(&painted).zip(self.counts()).enumerate() {
            if report.hidden.files.get(at) == Some(&true) || (is_focused && sides.is_none()) {
                continue;
            }
            if std::mem::take(&mut is_after_code) {
                writeln!(self.out)?;
            }
            self.title(file, sides.as_ref(), counts)?;
            if options.stat {
                for headline in file.versions().filter_map(|version| by_file.remove(&*version.path)).flatten() {
                    self.line(Style::new(), &format!("    {}", headline.describe()))?;
                }
            } else if let Some(sides) = sides {
                Hunks { locator, declarations, options, file: at, sides, folds: &folds[at] }.write(&mut self.out)?;
                is_after_code = true;
            }
        }
        match is_focused {
            true if is_after_code => writeln!(self.out),
            true => Ok(()),
            false => self.ending(),
        }
    }

    /// What was not diffed or is hidden, and the count of edits.
    fn ending(&mut self) -> io::Result<()> {
        let (report, hidden) = (self.report, self.report.hidden_count());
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
                0 if report.change.files().is_empty() => self.line(DIM, "No file differs."),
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
        Printer { report: self, locator: &Locator::new(self), options, out }.print()
    }
}
