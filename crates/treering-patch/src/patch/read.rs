//! A patch from its text. What it accepts is balanced and closed, which applying relies on.

use std::str::FromStr;

use base64::Engine;
use hashbrown::HashSet;
use thiserror::Error;
use treering_syntax::{Encoding, Language};

use super::branch::Branch;
use super::instruction::{Anchor, Hole, Hunk, Instruction, Part};
use super::items::Step;
use super::originals::{Demand, Original};
use super::write::{HEADER, NO_FILE};
use super::{FilePatch, Patch};
use crate::checks::Sort;
use crate::tree::indent_of;

/// Why a text is no patch.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("line {line}: {reason}")]
pub struct PatchSyntaxError {
    /// The line of the patch, from 1.
    pub line: usize,
    /// What is wrong there.
    pub reason: String,
}

type Result<T> = std::result::Result<T, String>;

fn push_text(parts: &mut Vec<Part>, text: &str) {
    match parts.last_mut() {
        Some(Part::Text(last)) => *last += text,
        _ if text.is_empty() => {}
        _ => parts.push(Part::Text(text.into())),
    }
}

/// What follows a `$`, and the text after that.
fn code(text: &str) -> Option<(Part, &str)> {
    let hole =
        |number: &str, skip: &str| Some(Part::Hole(Hole { number: number.parse().ok()?, skip: skip.parse().ok()? }));
    if let Some(rest) = text.strip_prefix('$') {
        return Some((Part::Text("$".into()), rest));
    }
    let Some(braced) = text.strip_prefix('{') else {
        let rest = text.trim_start_matches(|c: char| c.is_ascii_digit());
        return Some((hole(&text[..text.len() - rest.len()], "0")?, rest));
    };
    let (inside, rest) = braced.split_once('}')?;
    let part = match inside.strip_prefix('x') {
        Some(digits) => Part::Text(char::from_u32(u32::from_str_radix(digits, 16).ok()?)?.into()),
        None => inside.split_once('~').map_or_else(|| hole(inside, "0"), |(number, skip)| hole(number, skip))?,
    };
    Some((part, rest))
}

fn push_code(parts: &mut Vec<Part>, mut text: &str) -> Result<()> {
    while let Some((before, after)) = text.split_once('$') {
        push_text(parts, before);
        let (part, rest) = code(after).ok_or("a `$` starts a hole such as `$1`; write `$$` for the character")?;
        match part {
            Part::Text(character) => push_text(parts, &character),
            hole => parts.push(hole),
        }
        text = rest;
    }
    push_text(parts, text);
    Ok(())
}

fn plain(text: &str) -> Result<String> {
    let mut parts = Vec::new();
    push_code(&mut parts, text)?;
    match &parts[..] {
        [] => Ok(String::new()),
        [Part::Text(text)] => Ok(text.clone()),
        _ => Err("a path or a label can have no hole".into()),
    }
}

/// A step, and the list that it leads into.
fn step(text: &str) -> Result<(Step, (usize, usize))> {
    let place = |text: &str| {
        let (number, count) = text.split_once('/')?;
        Some((number.parse::<usize>().ok()?.checked_sub(1)?, count.parse().ok()?))
            .filter(|(index, count)| index < count)
    };
    let wrong = "expected a kind, its place and a label, as in `method_declaration 2/5: total()`";
    let (head, label) = text.split_once(':').ok_or(wrong)?;
    let (mut words, label) = (head.split(' '), label.strip_prefix(' ').unwrap_or(label));
    let (kind, rank) = words.next().zip(words.next().and_then(place)).ok_or(wrong)?;
    let (mut twin, mut list, indent) = ((0, 1), (0, 1), indent_of(label));
    while let Some(word) = words.next() {
        match (word, words.next().and_then(place)) {
            ("twin", Some(place)) => twin = place,
            ("block", Some(place)) => list = place,
            _ => return Err(wrong.into()),
        }
    }
    Ok((Step { kind: kind.into(), rank, twin, indent: indent.into(), label: plain(&label[indent.len()..])? }, list))
}

struct Reader<'a> {
    lines: Vec<&'a str>,
    /// How many were taken.
    taken: usize,
}

impl<'a> Reader<'a> {
    /// Takes the next line that is not blank, as its first word and the rest.
    fn next(&mut self) -> Result<(&'a str, &'a str)> {
        self.taken += self.lines[self.taken..].iter().take_while(|line| line.trim().is_empty()).count();
        let line = self.lines.get(self.taken).ok_or("the patch stops before its `end`, so it was cut short")?;
        self.taken += 1;
        Ok(line.split_once(' ').unwrap_or((line, "")))
    }

    fn expect(&mut self, word: &str) -> Result<&'a str> {
        Some(self.next()?).filter(|line| line.0 == word).map(|line| line.1).ok_or(format!("expected `{word}`"))
    }

    fn context(&mut self, sign: char) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        while let Some(line) = self.lines.get(self.taken).and_then(|line| line.strip_prefix(sign)) {
            self.taken += 1;
            let (start, text) = match line.split_at_checked(1) {
                Some(("|", text)) => ("", text),
                Some((" ", text)) => ("\n", text),
                _ if line.is_empty() => ("\n", ""),
                _ => return Err(format!("a space or a `|` must follow the `{sign}`")),
            };
            push_text(&mut parts, start);
            push_code(&mut parts, text)?;
        }
        Ok(parts)
    }

    fn hunk(&mut self, word: &str, rest: &str) -> Result<Instruction> {
        let or_edge = |text: &str, edge: &str| (text.trim_end() != edge).then(|| Ok(step(text)?.0)).transpose();
        let anchor = match word {
            "at" => or_edge(rest, "end").map(|step: Option<Step>| step.map_or(Anchor::End, Anchor::At)),
            _ => or_edge(rest, "start")
                .and_then(|after| Ok(Anchor::Between(after, or_edge(self.expect("before")?, "end")?))),
        };
        let anchor: Result<Anchor> = anchor;
        let (anchor, originals) = (anchor?, self.originals()?);
        Ok(Instruction::Hunk(Hunk { anchor, originals, contexts: [self.context('-')?, self.context('+')?] }))
    }

    fn originals(&mut self) -> Result<Vec<Original>> {
        let Some(line) = self.lines.get(self.taken).and_then(|line| line.strip_prefix("held ")) else {
            return Ok(Vec::new());
        };
        self.taken += 1;
        let original = |word: &str| {
            let signed = |demand: Demand| Some((word.strip_suffix(demand.sign())?, demand));
            let (word, demand) = [Demand::Same, Demand::Unwrapped, Demand::Any].into_iter().find_map(signed)?;
            let (hash, count) = word.split_once('*').unwrap_or((word, "1"));
            Some(Original { hash: u32::from_str_radix(hash, 16).ok()?, count: count.parse().ok()?, demand })
        };
        line.split_whitespace()
            .map(original)
            .collect::<Option<_>>()
            .ok_or("expected hashes, as in `held 1f0c22d9 7be0a1c4*2`".into())
    }

    /// Reads up to the next file or the end.
    fn file(&mut self, old: &str) -> Result<FilePatch> {
        let path = |text: &str| (text != NO_FILE).then(|| plain(text)).transpose();
        let mut file = FilePatch { paths: [path(old)?, path(self.expect("new")?)?], ..FilePatch::default() };
        let mut depth = 0;
        loop {
            match (self.next()?, &mut file.binary) {
                (("old" | "end", _), _) if depth == 0 => break,
                (("checked", _), _) => _ = file.meaning.get_or_insert_default(),
                (("uses", rest), _) => {
                    let mut words = rest.split_whitespace();
                    let sort = words.next().and_then(|word| Sort::ALL.into_iter().find(|sort| sort.word() == word));
                    let sort = sort.ok_or("expected where the names are declared, as in `uses local a b`")?;
                    for name in words {
                        file.meaning.get_or_insert_default().needs.names.insert((plain(name)?, sort));
                    }
                }
                (("hides", rest), _) => {
                    let hidden =
                        rest.split_once(' ').and_then(|(name, count)| Some((name, count.trim().parse::<u32>().ok()?)));
                    let (name, count) = hidden.ok_or("expected a name and a number, as in `hides a 1`")?;
                    file.meaning.get_or_insert_default().needs.depths.insert(plain(name)?, count as usize + 1);
                }
                (("calls", rest), _) => {
                    let (name, filled) =
                        rest.split_once(' ').ok_or("expected a function and its parameters, as in `calls f a b`")?;
                    let filled = filled.split_whitespace().map(plain).collect::<Result<_>>()?;
                    file.meaning.get_or_insert_default().needs.calls.insert((plain(name)?, filled));
                }
                (("branch", rest), None) => {
                    let hash = |word: &str| u32::from_str_radix(word.trim(), 16).ok();
                    let branch = rest
                        .split_once(' ')
                        .and_then(|(head, own)| Some(Branch { head: hash(head)?, own: hash(own)? }));
                    file.spine.push(Instruction::Branch(branch.ok_or("expected two hashes")?));
                }
                (("allows", rest), _) => {
                    let (word, code) = rest.split_once(' ').unwrap_or((rest, ""));
                    file.meaning.get_or_insert_default().allows.push((word.into(), plain(code)?));
                }
                (("ambiguous", number), _) => {
                    file.ambiguous.push(
                        number
                            .trim()
                            .parse::<usize>()
                            .ok()
                            .and_then(|number| number.checked_sub(1))
                            .ok_or("expected a hunk's number")?,
                    );
                }
                (("result", hash), _) => {
                    file.result = Some(u64::from_str_radix(hash.trim(), 16).map_err(|_| "expected a hash")?)
                }
                (("language", name), _) => {
                    let language =
                        Language::named(name.trim()).ok_or(format!("this build has no language `{name}`"))?;
                    file.language = Some(language.at_version(None));
                }
                (("grammar", version), _) => {
                    let language = file.language.and_then(|table| Language::named(table.name()));
                    file.language =
                        Some(language.ok_or("`grammar` must follow `language`")?.at_version(Some(version.trim())));
                }
                (("encoding", name), _) => file.encoding = Some(Encoding::named(name).ok_or("unknown encoding")?),
                (("exact-line-ends", _), _) => file.exact_line_ends = true,
                (("unchecked", _), _) => file.unchecked = true,
                (("binary", hash), binary) => {
                    *binary = Some((u128::from_str_radix(hash.trim(), 16).map_err(|_| "expected a hash")?, Vec::new()));
                }
                (("data", text), Some((_, bytes))) => {
                    base64::engine::general_purpose::STANDARD
                        .decode_vec(text.trim(), bytes)
                        .map_err(|_| "expected base64")?;
                }
                (("in", rest), None) => {
                    depth += 1;
                    file.spine.push(step(rest).map(|(step, list)| Instruction::In(step, list))?);
                }
                (("out", _), None) if depth > 0 => {
                    depth -= 1;
                    file.spine.push(Instruction::Out);
                }
                (("@@", _), None) => file.spine.push(Instruction::Change),
                ((word @ ("at" | "after"), rest), None) => file.spine.push(self.hunk(word, rest)?),
                ((word, _), _) => return Err(format!("`{}` cannot stand here", word.escape_debug())),
            }
        }
        self.taken -= 1;
        if file.paths == [None, None] {
            return Err("the file above has no path".into());
        }
        unbound_hole(&file.spine)
            .map_or(Ok(file), |hole| Err(format!("the file above inserts a ${hole} that its change does not bind")))
    }

    fn patch(&mut self) -> Result<Patch> {
        match self.next().map(|(first, rest)| format!("{first} {}", rest.trim_end())) {
            Ok(line) if line == HEADER => {}
            Ok(line) if line.starts_with("treering patch ") => {
                return Err(format!("this treering reads `{HEADER}`, not `{}`; upgrade it", line.escape_debug()));
            }
            _ => return Err(format!("expected `{HEADER}`; a patch for treering comes from `treering patch make`")),
        }
        let mut patch = Patch::default();
        loop {
            match self.next()? {
                ("old", path) => patch.files.push(self.file(path)?),
                ("end", _) if self.next().is_err() => return Ok(patch),
                ("end", _) => return Err("there is more after the patch's `end`".into()),
                _ => return Err("expected `old` or `end`".into()),
            }
        }
    }
}

fn unbound_hole(spine: &[Instruction]) -> Option<u32> {
    spine.split(|instruction| *instruction == Instruction::Change).find_map(|change| {
        let holes = |side: usize| {
            let hunks =
                change.iter().filter_map(|step| if let Instruction::Hunk(hunk) = step { Some(hunk) } else { None });
            let parts = hunks.flat_map(move |hunk| &hunk.contexts[side]);
            parts.filter_map(|part| if let Part::Hole(hole) = part { Some(hole.number) } else { None })
        };
        let bound: HashSet<_> = holes(0).collect();
        holes(1).find(|number| !bound.contains(number))
    })
}

impl FromStr for Patch {
    type Err = PatchSyntaxError;

    fn from_str(text: &str) -> std::result::Result<Self, PatchSyntaxError> {
        // A patch's own carriage returns are codes, so any other is a line end that an editor chose.
        let text = text.replace("\r\n", "\n");
        let mut reader = Reader { lines: text.split_terminator(['\n', '\r']).collect(), taken: 0 };
        reader.patch().map_err(|reason| PatchSyntaxError { line: reader.taken.max(1), reason })
    }
}
