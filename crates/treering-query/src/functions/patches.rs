//! `commit_patch(repo, sha, part)`: a commit as a patch for `git apply`, whole or divided into code and tests.

use std::fmt::Write;
use std::ops::Range;

use treering_change::{FileChange, Version};
use treering_code::TestCode;
use treering_db::{DbError, Result};
use treering_syntax::{Encoding, LineRange, TextDiff, is_test_path};

use super::code::text;
use crate::{Sandbox, Texts};

/// The unchanged lines on each side of a change.
const CONTEXT: usize = 3;

/// One side of a file.
#[derive(Default)]
struct Side {
    text: String,
    tests: TestCode,
}

impl Side {
    /// `None` if a patch of text cannot hold it.
    fn read(texts: &mut Texts, version: Option<&Version>, is_parsed: bool) -> Result<Option<Self>> {
        let Some(version) = version else { return Ok(Some(Self::default())) };
        let source = texts
            .current(&version.blob)?
            .filter(|(_, source)| source.encoding == Encoding::UTF_8 && !version.path.contains("\\x"));
        Ok(source.and_then(|(dag, source)| {
            let tests = if is_parsed { TestCode::of(dag, source.root) } else { TestCode::default() };
            Some(Self { text: String::from_utf8(source.bytes(dag)).ok()?, tests })
        }))
    }

    /// For each of some lines that is not blank, whether it is in a test.
    fn marks(&self, range: &LineRange) -> impl Iterator<Item = bool> {
        let starts = self.text[range.bytes.clone()].split_inclusive('\n').scan(range.bytes.start, |start, line| {
            let first = *start + line.len() - line.trim_start().len();
            *start += line.len();
            Some((!line.trim().is_empty()).then_some(first as u32))
        });
        starts.flatten().map(|offset| self.tests.has(offset))
    }
}

/// A path as git writes it in a patch.
fn quoted(prefix: &str, path: &str) -> String {
    let escaped = |sign: char| match sign {
        '"' | '\\' => format!("\\{sign}"),
        _ if sign.is_ascii_control() => format!("\\{:03o}", sign as u32),
        _ => sign.into(),
    };
    let inner = String::from_iter(path.chars().map(escaped));
    if inner == path { format!("{prefix}{path}") } else { format!("\"{prefix}{inner}\"") }
}

fn write_head(
    out: &mut String,
    FileChange { old, new, .. }: &FileChange,
    has_lines: bool,
    has_rest: bool,
) -> std::fmt::Result {
    let [Some(from), Some(to)] = [old.as_ref().or(new.as_ref()), new.as_ref().or(old.as_ref())] else { return Ok(()) };
    let mode = |version: &Version| version.mode.unwrap_or(0o100_644);
    writeln!(out, "diff --git {} {}", quoted("a/", &from.path), quoted("b/", &to.path))?;
    match (old, new) {
        (None, _) => writeln!(out, "new file mode {:06o}", mode(to))?,
        (_, None) => writeln!(out, "deleted file mode {:06o}", mode(from))?,
        _ if mode(from) != mode(to) && has_rest => {
            writeln!(out, "old mode {:06o}\nnew mode {:06o}", mode(from), mode(to))?
        }
        _ => {}
    }
    if from.path != to.path {
        writeln!(out, "rename from {}\nrename to {}", quoted("", &from.path), quoted("", &to.path))?;
    }
    for (sign, prefix, side) in [("---", "a/", old), ("+++", "b/", new)].into_iter().filter(|_| has_lines) {
        let name = side.as_ref().map_or("/dev/null".into(), |own| quoted(prefix, &own.path));
        writeln!(out, "{sign} {name}{}", if name.contains(' ') { "\t" } else { "" })?;
    }
    Ok(())
}

/// Writes the chosen changes. Their context stops at the others, so that either patch applies before or after the other.
fn write_hunks(out: &mut String, sides: &[Side; 2], changes: &[[LineRange; 2]], chosen: &[bool]) -> std::fmt::Result {
    let [old, new] = [0, 1].map(|side| Vec::from_iter(sides[side].text.split_inclusive('\n')));
    let lines = |at: usize, side: usize| changes[at][side].lines.start as usize..changes[at][side].lines.end as usize;
    let is_joined = |&a: &usize, &b: &usize| a + 1 == b && lines(b, 0).start - lines(a, 0).end <= 2 * CONTEXT;
    let (wanted, mut shift) = (Vec::from_iter((0..changes.len()).filter(|&at| chosen[at])), 0isize);
    for hunk in wanted.chunk_by(is_joined) {
        let (first, last) = (hunk[0], hunk[hunk.len() - 1]);
        let start = lines(first, 0)
            .start
            .saturating_sub(CONTEXT)
            .max(first.checked_sub(1).map_or(0, |before| lines(before, 0).end));
        let end = (lines(last, 0).end + CONTEXT).min(if last + 1 < changes.len() {
            lines(last + 1, 0).start
        } else {
            old.len()
        });
        let growth: isize = hunk.iter().map(|&at| lines(at, 1).len() as isize - lines(at, 0).len() as isize).sum();
        let span = |start: usize, len: usize| format!("{},{len}", start + usize::from(len > 0));
        writeln!(
            out,
            "@@ -{} +{} @@",
            span(start, end - start),
            span(start.saturating_add_signed(shift), (end - start).saturating_add_signed(growth))
        )?;
        let mut put = |sign: char, all: &[&str], range: Range<usize>| {
            all[range].iter().try_for_each(|line| {
                write!(
                    out,
                    "{sign}{line}{}",
                    if line.ends_with('\n') { "" } else { "\n\\ No newline at end of file\n" }
                )
            })
        };
        let mut next = start;
        for &at in hunk {
            put(' ', &old, next..lines(at, 0).start)?;
            put('-', &old, lines(at, 0))?;
            put('+', &new, lines(at, 1))?;
            next = lines(at, 0).end;
        }
        put(' ', &old, next..end)?;
        shift += growth;
    }
    Ok(())
}

/// Adds one file's part of a patch. `tests` says whether only tests are wanted, or only the rest. False if it is no text.
fn add_file(texts: &mut Texts, file: &FileChange, tests: Option<bool>, out: &mut String) -> Result<bool> {
    let is_test = is_test_path(file.path());
    let stays = file.old.as_ref().zip(file.new.as_ref()).is_some_and(|(old, new)| old.path == new.path);
    let may_be_mixed = tests.is_some() && !is_test && stays && file.language.is_some();
    if !may_be_mixed && tests.is_some_and(|tests| tests != is_test) {
        return Ok(true);
    }
    let is_same = file.old.as_ref().zip(file.new.as_ref()).is_some_and(|(old, new)| old.blob == new.blob);
    let mut read = |version: &Option<Version>| Side::read(texts, version.as_ref().filter(|_| !is_same), may_be_mixed);
    let (Some(old), Some(new)) = (read(&file.old)?, read(&file.new)?) else { return Ok(false) };
    let changes =
        if old.text == new.text { Vec::new() } else { TextDiff::new(old.text.as_bytes(), new.text.as_bytes()).0 };
    let is_wanted = |[before, after]: &[LineRange; 2]| {
        let marks = Vec::from_iter(old.marks(before).chain(new.marks(after)));
        !may_be_mixed || tests == Some(!marks.is_empty() && !marks.contains(&false))
    };
    let chosen = Vec::from_iter(changes.iter().map(is_wanted));
    let (has_lines, has_rest) = (chosen.contains(&true), !may_be_mixed || tests == Some(false));
    let has_mode = file.old.as_ref().map(|own| own.mode) != file.new.as_ref().map(|own| own.mode);
    if has_lines || (has_rest && (!stays || has_mode)) {
        write_head(out, file, has_lines, has_rest)
            .and_then(|()| write_hunks(out, &[old, new], &changes, &chosen))
            .expect("a string takes any text");
    }
    Ok(true)
}

pub(super) fn add(sandbox: &Sandbox) -> Result<()> {
    sandbox.add_function("commit_patch", 3, |texts, context| {
        let Some((repo, sha)) = text(context, 0)?.zip(text(context, 1)?) else { return Ok(None) };
        let tests = match text(context, 2)?.as_deref() {
            Some("all") => None,
            Some(part @ ("code" | "tests")) => Some(part == "tests"),
            _ => return Err(DbError::Query("the third argument of commit_patch is 'code', 'tests' or 'all'".into())),
        };
        let (commit, mut patch) = (texts.db.resolve(&sha, Some(&repo))?, String::new());
        for stored in texts.db.stored_files("commit_id = ?1 ORDER BY f.id", [commit.id])? {
            if !add_file(texts, &stored.file, tests, &mut patch)? {
                return Ok(None);
            }
        }
        Ok(Some(patch))
    })
}
