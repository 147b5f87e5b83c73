//! A change as the summary of a pull request.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use treering_change::{Commit, DeclarationName, Users};
use treering_diff::Change;

use crate::digest::by_file;
use crate::style::{fitted, printable};
use crate::{DeclarationChange, Report};

/// The most items in a section, so that the whole fits into a comment.
const ITEMS: usize = 60;
/// The most callers, and tests, that are named in one line.
const USERS: usize = 4;
/// The most columns of one name or description.
const NAME: usize = 160;

/// What a summary says beside the diff.
#[derive(Default)]
pub struct Review {
    /// The commits that made the change, oldest first.
    pub commits: Vec<Commit>,
    /// The users of each of [`Report::headlines`], where they are known.
    pub users: Vec<Option<Users>>,
    /// For each that is removed or renamed, the code that used it and that the change leaves alone.
    pub left_behind: Vec<Vec<DeclarationName>>,
    /// What those lack.
    pub notes: Vec<String>,
}

/// Any text as code, in which nothing is markup, a link or a mention.
pub(crate) fn code(text: &str) -> String {
    let text = fitted(&printable(text), NAME);
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0) + 1);
    let margin = if fence.len() > 1 || text.is_empty() { " " } else { "" };
    format!("{fence}{margin}{text}{margin}{fence}")
}

/// Any text as prose.
pub(crate) fn prose(text: &str) -> String {
    // A word joiner keeps a mention or a number from becoming a link.
    let escaped = |c: char| match c {
        '@' | '#' => format!("{c}\u{2060}"),
        _ if "\\`*_[]<>&~|$".contains(c) => format!("\\{c}"),
        _ => c.into(),
    };
    printable(text).chars().map(escaped).collect()
}

pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A heading and a list, unless that is empty.
fn section(out: &mut impl Write, title: &str, items: &[String]) -> io::Result<()> {
    if !items.is_empty() {
        writeln!(out, "\n### {title}\n")?;
    }
    items.iter().take(ITEMS).try_for_each(|item| writeln!(out, "- {item}"))?;
    if items.len() > ITEMS { writeln!(out, "- and {} more", items.len() - ITEMS) } else { Ok(()) }
}

fn names(all: &[DeclarationName]) -> String {
    let name = |own: &DeclarationName| format!("{} ({})", code(&own.name), code(&format!("{}:{}", own.path, own.line)));
    let more = (all.len() > USERS).then(|| format!("and {} more", all.len() - USERS));
    Vec::from_iter(all.iter().take(USERS).map(name).chain(more)).join(", ")
}

fn declaration(
    out: &mut impl Write,
    change: &DeclarationChange,
    users: Option<&Users>,
    left_behind: &[DeclarationName],
) -> io::Result<()> {
    let Some(subject) = change.subject() else { return Ok(()) };
    let other = [&change.old, &change.new].into_iter().flatten().find(|other| other.to_string() != subject.to_string());
    let word = match change.changes[..] {
        [Change::Extracted] => " from",
        [Change::Inlined] => " into",
        _ => "; was",
    };
    let other = other.map_or(String::new(), |other| format!("{word} {}", code(&other.to_string())));
    writeln!(out, "- {} {}: {}{other}", change.kind, code(&subject.to_string()), change.words())?;
    if !left_behind.is_empty() {
        writeln!(out, "  - **Its old name is still used** by {}", names(left_behind))?;
    }
    let Some(Users { callers, tests, .. }) = users.filter(|users| !users.is_test && change.new.is_some()) else {
        return Ok(());
    };
    if !callers.is_empty() {
        writeln!(out, "  - Used by {}", names(callers))?;
    }
    match tests.len() {
        0 if change.kind == "method" && left_behind.is_empty() => {
            writeln!(out, "  - No test was found that reaches it")
        }
        0 => Ok(()),
        1 => writeln!(out, "  - Reached by the test {}", names(tests)),
        all => writeln!(out, "  - Reached by {all} tests, the nearest {}", names(&tests[..1])),
    }
}

/// A line for each file with tests that reach the change, those with the nearest first.
fn test_files(review: &Review) -> Vec<String> {
    let mut files = BTreeMap::<&str, (usize, BTreeSet<&str>)>::new();
    for (rank, test) in review.users.iter().flatten().flat_map(|users| users.tests.iter().enumerate()) {
        let (best, names) = files.entry(&test.path).or_insert((rank, BTreeSet::new()));
        *best = rank.min(*best);
        names.insert(&test.name);
    }
    let mut files = Vec::from_iter(files);
    files.sort_by_key(|(_, (rank, _))| *rank);
    let line = |(path, (_, names)): (&str, (usize, BTreeSet<&str>))| match names.len() {
        ..=USERS => format!("{}: {}", code(path), Vec::from_iter(names.into_iter().map(code)).join(", ")),
        all => format!("{}: {all} tests", code(path)),
    };
    files.into_iter().map(line).collect()
}

impl Report {
    /// Writes its commits, refactorings and changed declarations, with the callers and tests that those reach.
    pub fn write_markdown(&self, mut out: impl Write, review: &Review) -> io::Result<()> {
        let (out, files, headlines) = (&mut out, self.change.files(), self.headlines());
        let lines = files.iter().filter_map(|file| self.change.line_counts(file));
        let [added, deleted] = lines.fold([0, 0], |sum, own| [0, 1].map(|at| sum[at] + u64::from(own[at])));
        let (changed, declarations) = (count(files.len(), "file"), count(headlines.len(), "changed declaration"));
        writeln!(out, "## Summary\n\n{changed} changed, +{added} -{deleted} lines, with {declarations}.")?;
        let commit = |own: &Commit| format!("{:.10} {}", own.sha, code(own.message.lines().next().unwrap_or_default()));
        section(out, "Commits", &Vec::from_iter(review.commits.iter().map(commit)))?;
        let refactorings = self.refactorings().into_iter().map(|found| {
            format!("{} {}", found.kind, code(found.description.trim_start_matches(found.kind).trim_start()))
        });
        section(out, "Refactorings", &Vec::from_iter(refactorings))?;

        let mut files_with = Vec::from_iter(by_file(&headlines));
        files_with.sort_by_key(|(path, _)| treering_syntax::is_test_path(path));
        if !files_with.is_empty() {
            writeln!(out, "\n### Changed declarations")?;
        }
        let mut left = ITEMS;
        for (path, changes) in files_with.iter() {
            if left > 0 {
                writeln!(out, "\n{}\n", code(path))?;
            }
            for &change in changes.iter().take(left) {
                let at = headlines.iter().position(|own| std::ptr::eq(own, change));
                let left_behind = at.and_then(|at| review.left_behind.get(at)).map_or(&[][..], Vec::as_slice);
                declaration(out, change, at.and_then(|at| review.users.get(at)?.as_ref()), left_behind)?;
            }
            left = left.saturating_sub(changes.len());
        }
        if headlines.len() > ITEMS {
            writeln!(out, "\nAnd {}; `--stat` lists all.", count(headlines.len() - ITEMS, "more declaration"))?;
        }

        section(out, "Tests that reach the change", &test_files(review))?;
        let has_declarations = BTreeSet::from_iter(files_with.iter().map(|(path, _)| *path));
        let others = files.iter().filter(|file| !has_declarations.contains(file.path()));
        let others = others.map(|file| format!("{}: {}", code(file.path()), self.change.status(file).name()));
        section(out, "Other files", &Vec::from_iter(others))?;
        let problems = self.change.problems().iter();
        let problems = problems.map(|own| format!("{}: {}", own.path.as_deref().unwrap_or("the diff"), own.reason));
        section(
            out,
            "What this lacks",
            &Vec::from_iter(problems.chain(review.notes.iter().cloned()).map(|note| prose(&note))),
        )
    }
}
