//! A patch as text. `docs/patches.md` describes the format.

use std::fmt::{Display, Formatter, Result, Write};

use base64::Engine;

use super::instruction::{Anchor, Hunk, Instruction, Part};
use super::items::Step;
use super::originals::Original;
use super::{FilePatch, Patch};
use crate::checks::Sort;

pub(super) const HEADER: &str = "treering patch 1";
pub(super) const NO_FILE: &str = "/dev/null";

/// Text in which `$` is doubled, and what an editor or a terminal would not keep is a code.
fn escaped(text: &str, keep_lines: bool) -> String {
    text.chars().fold(String::new(), |mut out, c| {
        let hidden = c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}');
        match c {
            '$' => out += "$$",
            _ if hidden && c != '\t' && !(c == '\n' && keep_lines) => _ = write!(out, "${{x{:X}}}", u32::from(c)),
            _ => out.push(c),
        }
        out
    })
}

fn write_step(f: &mut Formatter<'_>, word: &str, step: &Step, list: (usize, usize)) -> Result {
    write!(f, "{word} {} {}/{}", step.kind, step.rank.0 + 1, step.rank.1)?;
    for (name, (index, count)) in [("twin", step.twin), ("block", list)] {
        if count > 1 {
            write!(f, " {name} {}/{count}", index + 1)?;
        }
    }
    writeln!(f, ": {}{}", step.indent, escaped(&step.label, false))
}

fn write_context(f: &mut Formatter<'_>, sign: char, parts: &[Part]) -> Result {
    let mut text = String::new();
    for (at, part) in parts.iter().enumerate() {
        let digit_follows =
            matches!(parts.get(at + 1), Some(Part::Text(next)) if next.starts_with(|c: char| c.is_ascii_digit()));
        match part {
            Part::Text(part) => text += &escaped(part, true),
            Part::Hole(hole) if hole.skip > 0 => write!(text, "${{{}~{}}}", hole.number, hole.skip)?,
            Part::Hole(hole) if digit_follows => write!(text, "${{{}}}", hole.number)?,
            Part::Hole(hole) => write!(text, "${}", hole.number)?,
        }
    }
    for (at, line) in text.split('\n').enumerate() {
        match (at, line) {
            (0, "") => {}
            (0, _) => writeln!(f, "{sign}|{line}")?,
            (_, "") => writeln!(f, "{sign}")?,
            _ => writeln!(f, "{sign} {line}")?,
        }
    }
    Ok(())
}

fn write_hunk(f: &mut Formatter<'_>, hunk: &Hunk) -> Result {
    let mut step = |word: &str, step: Option<&Step>, otherwise: &str| match step {
        Some(step) => write_step(f, word, step, (0, 1)),
        None => writeln!(f, "{word} {otherwise}"),
    };
    match &hunk.anchor {
        Anchor::At(first) => step("at", Some(first), "")?,
        Anchor::End => step("at", None, "end")?,
        Anchor::Between(after, before) => {
            step("after", after.as_ref(), "start")?;
            step("before", before.as_ref(), "end")?;
        }
    }
    if !hunk.originals.is_empty() {
        let word = |&Original { hash, count, demand }: &Original| match count {
            1 => format!(" {hash:08x}{}", demand.sign()),
            _ => format!(" {hash:08x}*{count}{}", demand.sign()),
        };
        writeln!(f, "held{}", hunk.originals.iter().map(word).collect::<String>())?;
    }
    write_context(f, '-', &hunk.contexts[0])?;
    write_context(f, '+', &hunk.contexts[1])
}

fn write_file(f: &mut Formatter<'_>, file: &FilePatch) -> Result {
    for (word, path) in ["old", "new"].into_iter().zip(&file.paths) {
        writeln!(f, "{word} {}", escaped(path.as_deref().unwrap_or(NO_FILE), false))?;
    }
    if let Some(language) = file.language {
        writeln!(f, "language {}", language.name())?;
        // A patch that names no version has the language's first table.
        if !language.earlier.is_empty() {
            writeln!(f, "grammar {}", language.version())?;
        }
    }
    file.encoding.iter().try_for_each(|encoding| writeln!(f, "encoding {}", encoding.name()))?;
    for (word, is_set) in [("exact-line-ends", file.exact_line_ends), ("unchecked", file.unchecked)] {
        if is_set {
            writeln!(f, "{word}")?;
        }
    }
    if let Some(meaning) = &file.meaning {
        writeln!(f, "checked")?;
        for sort in Sort::ALL {
            let names = meaning
                .needs
                .names
                .iter()
                .filter(|need| need.1 == sort)
                .map(|need| format!(" {}", escaped(&need.0, false)));
            let names: String = names.collect();
            if !names.is_empty() {
                writeln!(f, "uses {}{names}", sort.word())?;
            }
        }
        for (name, depth) in &meaning.needs.depths {
            writeln!(f, "hides {} {}", escaped(name, false), depth.saturating_sub(1))?;
        }
        for (name, parameters) in &meaning.needs.calls {
            writeln!(f, "calls {} {}", escaped(name, false), escaped(&parameters.join(" "), false))?;
        }
        meaning.allows.iter().try_for_each(|(word, code)| writeln!(f, "allows {word} {}", escaped(code, false)))?;
    }
    file.ambiguous.iter().try_for_each(|hunk| writeln!(f, "ambiguous {}", hunk + 1))?;
    file.result.iter().try_for_each(|hash| writeln!(f, "result {hash:016x}"))?;
    if let Some((hash, bytes)) = &file.binary {
        writeln!(f, "binary {hash:032x}")?;
        let base64 = base64::engine::general_purpose::STANDARD;
        bytes.chunks(57).try_for_each(|chunk| writeln!(f, "data {}", base64.encode(chunk)))?;
    }
    file.spine.iter().try_for_each(|instruction| match instruction {
        Instruction::In(step, list) => write_step(f, "in", step, *list),
        Instruction::Branch(branch) => writeln!(f, "branch {:08x} {:08x}", branch.head, branch.own),
        Instruction::Out => writeln!(f, "out"),
        Instruction::Change => writeln!(f, "@@"),
        Instruction::Hunk(hunk) => write_hunk(f, hunk),
    })
}

impl Display for Patch {
    fn fmt(&self, f: &mut Formatter<'_>) -> Result {
        writeln!(f, "{HEADER}")?;
        self.files.iter().try_for_each(|file| writeln!(f).and_then(|()| write_file(f, file)))?;
        writeln!(f, "\nend")
    }
}
