//! The three-way merge: by lines where that is enough, else by syntax, and checked either way.

mod careful;
mod checks;
mod copies;
mod gaps;
mod lines;
mod lists;
mod markers;
mod nodes;
mod rivals;
mod sides;
mod truth;
mod unordered;

use thiserror::Error;
use treering_dag::Dag;
use treering_syntax::{Encoding, Language};

use crate::checks::Fault;
use crate::line_ends::{from_lf, is_crlf, to_lf};
use crate::pairing::Pairing;
use crate::tree::Tree;
use checks::Made;
use sides::{BASE, OURS, Outcome, SIDES, THEIRS, changed};

/// What stands between a conflict's markers, as git's `merge.conflictStyle` names it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ConflictStyle {
    /// The lines in which the sides differ.
    #[default]
    Merge,
    /// All lines of both sides, and those of the base.
    Diff3,
    /// The same without the lines that both sides start or end with.
    Zdiff3,
}

/// How to merge.
#[derive(Clone, Debug)]
pub struct MergeOptions {
    /// The language. Without one, the merge is by lines.
    pub language: Option<&'static Language>,
    /// What the conflict markers call our side and theirs.
    pub labels: [String; 2],
    /// The length of a conflict marker.
    pub marker_size: u8,
    /// What stands between the markers.
    pub style: ConflictStyle,
    /// Also merges inside a function or a statement where its lines conflict.
    pub fine: bool,
}

impl Default for MergeOptions {
    fn default() -> Self {
        Self {
            language: None,
            labels: ["ours".into(), "theirs".into()],
            marker_size: 7,
            style: ConflictStyle::Merge,
            fine: false,
        }
    }
}

/// A merged file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Merged {
    /// Its bytes, with git's markers around each conflict.
    pub bytes: Vec<u8>,
    /// The number of conflicts.
    pub conflicts: usize,
    /// Why syntax was not used, or why changes that do not overlap are marked as conflicts. Each reason has a line.
    pub note: Option<String>,
}

/// Both sides changed a file that is not text.
#[derive(Clone, Copy, Debug, Error, PartialEq, Eq)]
#[error("both sides changed binary data, which cannot be merged")]
pub struct BinaryMerge;

/// The result's encoding, and the three texts.
fn decode(versions: [&[u8]; 3]) -> Option<(Encoding, [String; 3])> {
    let [base, ours, theirs] = versions.map(|bytes| Encoding::detect(bytes, None));
    let all = [base?, ours?, theirs?];
    let encodings = all.each_ref().map(|version| version.0);
    if encodings.iter().any(|encoding| encoding.is_utf16()) || encodings == [encodings[BASE]; 3] {
        let encoding =
            Some(changed(encodings)).filter(|&encoding| encoding != Encoding::FALLBACK || encodings == [encoding; 3]);
        return Some((encoding.unwrap_or(Encoding::UTF_8), all.map(|version| version.1.into())));
    }
    // The guesses disagree. This one gives back any bytes, so each side's stay as they are.
    let [base, ours, theirs] = versions.map(|bytes| Encoding::FALLBACK.decode(bytes));
    Some((Encoding::FALLBACK, [base?, ours?, theirs?].map(Into::into)))
}

/// Merges the changes from `base` to `ours` and from `base` to `theirs`.
pub fn merge(base: &[u8], ours: &[u8], theirs: &[u8], options: &MergeOptions) -> Result<Merged, BinaryMerge> {
    if base == ours || base == theirs || ours == theirs {
        return Ok(Merged { bytes: changed([base, ours, theirs]).into(), conflicts: 0, note: None });
    }
    let (encoding, texts) = decode([base, ours, theirs]).ok_or(BinaryMerge)?;
    let crlf = texts.each_ref().map(|text| is_crlf(text));
    let texts = [BASE, OURS, THEIRS].map(|side| to_lf(&texts[side], crlf[side]));
    let texts = texts.each_ref().map(String::as_str);
    let (outcome, reasons) = match options.language {
        Some(language) => merge_source(language, texts, options.fine),
        None => (lines::merge(texts), Vec::new()),
    };
    let (text, conflicts) = markers::write(&outcome, options);
    let note = (!reasons.is_empty()).then(|| reasons.join("\n"));
    Ok(Merged { bytes: encoding.encode(&from_lf(text, changed(crlf))).into(), conflicts, note })
}

fn merge_source(language: &'static Language, texts: [&str; 3], is_fine: bool) -> (Outcome, Vec<String>) {
    let (dag, regions) = (Dag::default(), lines::regions(texts));
    let by_lines = [BASE, OURS, THEIRS].map(|side| lines::settled(&regions, side));
    let parse = |side: usize, like| Tree::parse(&dag, language, texts[side], like).filter(Tree::is_sound);
    let base = parse(BASE, None);
    let sides = SIDES.map(|side| parse(side, base.as_ref()));
    let (Some(base), [Some(ours), Some(theirs)]) = (&base, &sides) else {
        return (by_lines, vec!["a version does not parse, so it was merged by lines".into()]);
    };
    let check = |text: &str, made| checks::check(language, [ours, theirs], text, made);
    let mut by_git = None;
    if by_lines[OURS] == by_lines[THEIRS] {
        match check(&by_lines[OURS], Made::ByLines) {
            Ok(()) => return (by_lines, Vec::new()),
            Err(found) => by_git = Some(found),
        }
    }

    let pairings = [Pairing::new(base, ours), Pairing::new(base, theirs)];
    // Each order of the sides gets its turn, so that being clean cannot depend on which is ours.
    let (mut marked, mut by_syntax) = (None, None);
    for first in [0, 1] {
        let result = nodes::merge([&pairings[first], &pairings[1 - first]], OURS, is_fine);
        if !result.has_conflicts {
            let made = |tree| Made::BySyntax(tree, is_fine.then(|| pairings.each_ref()));
            match result.tree.map_or(Err(Fault::Garbled), |tree| check(&result.text, made(tree))) {
                Ok(()) => return ([(); 3].map(|()| result.text.clone()), Vec::new()),
                Err(found) => by_syntax = by_syntax.or((found != Fault::Garbled).then_some((result.text, found))),
            }
        } else if first == 0 && by_git.is_none() && !result.is_left_to_lines {
            let [base, theirs] = [BASE, THEIRS].map(|side| nodes::merge(pairings.each_ref(), side, is_fine).text);
            marked = Some([base, result.text, theirs]);
        }
    }
    let isolate = |merged: &str, fault| truth::isolate(merged, texts, fault, |text| check(text, Made::ByLines));
    if let Some(fault) = by_git {
        return isolate(&by_lines[OURS], fault);
    }
    let is_valid = |text: &String| Tree::parse(&dag, language, text, Some(ours)).is_some_and(|tree| tree.is_sound());
    let is_true = |own: &Outcome| {
        own[OURS] != own[THEIRS] && own[OURS..].iter().all(is_valid) && truth::loses_nothing(own, texts)
    };
    if let Some(outcome) = marked.filter(is_true) {
        let reasons = truth::further_reasons(&outcome, &regions);
        return (outcome, reasons);
    }
    let Some((merged, fault)) = by_syntax else { return (by_lines, Vec::new()) };
    // What is only doubtful, or cannot be marked truly, leaves git's own conflicts.
    let reason = fault.describe();
    let isolated = check(&merged, Made::ByLines).is_err().then(|| isolate(&merged, fault));
    isolated.filter(|(outcome, _)| is_true(outcome)).unwrap_or((by_lines, vec![reason]))
}
