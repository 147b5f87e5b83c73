//! The three-way merge: by lines where that is enough, else by syntax, and checked either way.

mod checks;
mod copies;
mod gaps;
mod lines;
mod lists;
mod nodes;
mod rivals;
mod sides;

use thiserror::Error;
use treering_dag::Dag;
use treering_syntax::{Encoding, Language};

use crate::checks::Fault;
use crate::line_ends::{from_lf, is_crlf, to_lf};
use crate::pairing::Pairing;
use crate::tree::{Tree, is_word};
use checks::Made;
use sides::{BASE, OURS, Outcome, SIDES, THEIRS, changed};

/// How to merge.
#[derive(Clone, Debug)]
pub struct MergeOptions {
    /// The language. Without one, the merge is by lines.
    pub language: Option<&'static Language>,
    /// What the conflict markers call our side and theirs.
    pub labels: [String; 2],
    /// The length of a conflict marker.
    pub marker_size: u8,
}

impl Default for MergeOptions {
    fn default() -> Self {
        Self { language: None, labels: ["ours".into(), "theirs".into()], marker_size: 7 }
    }
}

/// A merged file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Merged {
    /// Its bytes, with git's markers around each conflict.
    pub bytes: Vec<u8>,
    /// The number of conflicts.
    pub conflicts: usize,
    /// Why syntax was not used, or why changes that do not overlap are marked as conflicts.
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
    let (outcome, note) = match options.language {
        Some(language) => merge_source(language, texts),
        None => (lines::merge(texts, |_| false), None),
    };
    let (text, conflicts) = lines::with_markers(&outcome, &options.labels, options.marker_size);
    Ok(Merged { bytes: encoding.encode(&from_lf(text, changed(crlf))).into(), conflicts, note })
}

fn merge_source(language: &'static Language, texts: [&str; 3]) -> (Outcome, Option<String>) {
    let (dag, by_lines) = (Dag::default(), lines::merge(texts, |_| false));
    let parse = |side: usize, like| Tree::parse(&dag, language, texts[side], like).filter(Tree::is_sound);
    let base = parse(BASE, None);
    let sides = SIDES.map(|side| parse(side, base.as_ref()));
    let (Some(base), [Some(ours), Some(theirs)]) = (&base, &sides) else {
        return (by_lines, Some("a version does not parse, so it was merged by lines".into()));
    };
    let mut fault = None;
    if by_lines[0] == by_lines[1] {
        fault = checks::check(language, [ours, theirs], &by_lines[0], Made::ByLines).err();
        if fault.is_none() {
            return (by_lines, None);
        }
    }

    let pairings = [Pairing::new(base, ours), Pairing::new(base, theirs)];
    // Each order of the sides gets its turn, so that being clean cannot depend on which is ours.
    let mut outcome = Outcome::default();
    for first in [0, 1] {
        let result = nodes::merge([&pairings[first], &pairings[1 - first]], OURS);
        if !result.has_conflicts {
            match result.tree.map_or(Err(Fault::Garbled), |tree| {
                checks::check(language, [ours, theirs], &result.text, Made::BySyntax(tree, pairings.each_ref()))
            }) {
                Ok(()) => return ([result.text.clone(), result.text], None),
                Err(found) => fault = fault.or(Some(found)),
            }
        } else if first == 0 {
            outcome = [result.text, nodes::merge([&pairings[0], &pairings[1]], THEIRS).text];
        }
    }
    let note = fault.as_ref().map(Fault::describe);
    let is_valid = |text: &String| Tree::parse(&dag, language, text, Some(ours)).is_some_and(|tree| tree.is_sound());
    if outcome[0] != outcome[1] && outcome.iter().all(is_valid) {
        return (outcome, note);
    }
    // The result is wrong as a whole, so the changes that may be at fault are marked.
    let code = fault.as_ref().map_or("", |fault| fault.parts().1);
    let is_suspect = |text: &str| {
        if code.chars().all(is_word) {
            text.split(|c| !is_word(c)).any(|word| word == code)
        } else {
            text.contains(code)
        }
    };
    let suspects = lines::merge(texts, |text| !code.is_empty() && is_suspect(text));
    (if suspects[0] != suspects[1] { suspects } else { lines::merge(texts, |_| true) }, note)
}
