//! A conflict may lose nothing whichever side is taken, and one that git would not have has a reason.

use hashbrown::{HashMap, HashSet};

use super::lines::{self, Region};
use super::markers::parts;
use super::sides::{BASE, OURS, Outcome, SIDES, THEIRS};
use crate::checks::{Fault, brief};
use crate::tree::is_word;

/// The most changes of one side that are tried one by one. Each costs a check of the whole file.
const TRIED: usize = 40;

fn census(text: &str) -> HashMap<&str, usize> {
    let mut counts = HashMap::new();
    text.split(|c| !is_word(c)).filter(|word| !word.is_empty()).for_each(|word| *counts.entry(word).or_default() += 1);
    counts
}

/// Whether every choice of sides has each word that both kept, and each new word is in some choice.
pub(super) fn loses_nothing(outcome: &Outcome, texts: [&str; 3]) -> bool {
    let count = |counts: &HashMap<&str, usize>, word: &str| counts.get(word).copied().unwrap_or(0);
    let (parts, [base, ours, theirs]) = (parts(outcome), texts.map(census));
    let (mut sure, mut seen) = (HashMap::<&str, usize>::new(), HashSet::new());
    for part in &parts {
        let [a, b] = SIDES.map(|side| census(&part.0[side]));
        a.iter().for_each(|(&word, &own)| *sure.entry(word).or_default() += own.min(count(&b, word)));
        seen.extend(a.into_keys().chain(b.into_keys()));
    }
    let is_kept = |(&word, &all): (&&str, &usize)| {
        count(&sure, word) + all >= count(&ours, word).min(all) + count(&theirs, word).min(all)
    };
    base.iter().all(is_kept)
        && ours.keys().chain(theirs.keys()).all(|word| base.contains_key(word) || seen.contains(word))
}

/// A reason for each conflict that shares no line with any of git's.
pub(super) fn further_reasons(outcome: &Outcome, by_lines: &[Region]) -> Vec<String> {
    fn telling(part: &Region) -> impl Iterator<Item = &str> {
        part.0.iter().flat_map(|text| text.lines()).map(str::trim).filter(|line| line.contains(is_word))
    }
    let known = HashSet::<_>::from_iter(by_lines.iter().filter(|region| region.winner().is_none()).flat_map(telling));
    let parts = parts(outcome);
    let further =
        parts.iter().filter(|part| part.0[OURS] != part.0[THEIRS] && !telling(part).any(|line| known.contains(line)));
    let reason =
        |line| format!("`{}` is declared by both sides, or one moves it while the other changes it", brief(line));
    further.filter_map(|part| telling(part).next()).map(reason).collect()
}

fn mentions(region: &Region, code: &str) -> bool {
    let has = |text: &String| match code.chars().all(is_word) {
        true => text.split(|c| !is_word(c)).any(|word| word == code),
        false => text.contains(code),
    };
    !code.is_empty() && region.0.iter().any(has)
}

/// The merged text without those of the other side's changes that `own` cannot take and still pass `check`. Notes their faults.
fn fitting(merged: &str, own: &str, faults: &mut Vec<Fault>, check: &impl Fn(&str) -> Result<(), Fault>) -> String {
    let regions = lines::regions([merged, own, merged]);
    let text = |held: &[bool]| -> String {
        regions.iter().zip(held).map(|(region, &is_held)| &*region.0[usize::from(is_held)]).collect()
    };
    let others = Vec::from_iter((0..regions.len()).filter(|&at| regions[at].0[BASE] != regions[at].0[OURS]));
    let suspects = Vec::from_iter(others.iter().copied().filter(|&at| mentions(&regions[at], faults[0].parts().1)));
    let mut held = vec![false; regions.len()];
    suspects.iter().for_each(|&at| held[at] = true);
    let tried = if check(&text(&held)).is_ok() { suspects } else { others };
    tried.iter().for_each(|&at| held[at] = true);
    // A use can come only after its declaration, wherever that stands.
    let turns = tried.iter().chain(tried.iter().rev()).filter(|_| tried.len() <= TRIED);
    for (turn, &at) in turns.enumerate() {
        if std::mem::take(&mut held[at])
            && let Err(found) = check(&text(&held))
        {
            held[at] = true;
            faults.extend(
                Some(found).filter(|found| turn >= tried.len() && *found != Fault::Garbled && !faults.contains(found)),
            );
        }
    }
    text(&held)
}

/// Marks the changes that are at fault in a merged text, and gives a reason for each.
pub(super) fn isolate(
    merged: &str,
    texts: [&str; 3],
    fault: Fault,
    check: impl Fn(&str) -> Result<(), Fault>,
) -> (Outcome, Vec<String>) {
    let mut faults = vec![fault];
    let mut sides = SIDES.map(|side| fitting(merged, texts[side], &mut faults, &check));
    if sides[0] == sides[1] {
        sides = SIDES.map(|side| texts[side].into());
    }
    // The base has neither side's marked changes.
    let base = lines::settled(&lines::regions([merged, &sides[0], &sides[1]]), BASE);
    let [ours, theirs] = sides;
    ([base, ours, theirs], faults.iter().map(Fault::describe).collect())
}
