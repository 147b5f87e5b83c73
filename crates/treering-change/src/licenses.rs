//! Knows licence files by their names, and licences by SPDX's texts.
//!
//! The `spdx` crate's matcher, which is askalono's, decides. To prepare all of its texts would take longer than mining a small
//! history, so it gets only the few that start most like some part of the file.

use hashbrown::HashSet;
use spdx::detection::scan::Scanner;
use spdx::detection::{Store, TextData};

/// The name of a licence that is not recognised.
pub const UNKNOWN_LICENSE: &str = "unknown";

/// The texts that are compared in full, and the bytes at their start by which they are chosen.
const CANDIDATES: usize = 6;
const START: usize = 1200;
/// The least likeness of a match, from 0 to 1.
const CONFIDENCE: f32 = 0.85;
/// A longer file is no mere notice, and a licence that starts further down is that of bundled code.
const NOTICE: usize = 1500;
/// Of a file with many licences, only so many bytes are read.
const MOST: usize = 60_000;

/// Parts of the ids that have the text of another, and differ only in how it is applied.
const VARIANTS: &[&str] = &["-or-later", "-no-copyleft", "-invariants", "-RFN"];

/// How a notice names a licence whose text it does not give.
const NOTICES: &[(&str, &str)] = &[
    ("apache license version 2 0", "apache-2.0"),
    ("apache org licenses license 2 0", "apache-2.0"),
    ("gnu affero general public license version 3", "agpl-3.0"),
    ("gnu lesser general public license version 3", "lgpl-3.0"),
    ("gnu lesser general public license version 2 1", "lgpl-2.1"),
    ("gnu general public license version 3", "gpl-3.0"),
    ("gnu general public license version 2", "gpl-2.0"),
    ("eclipse public license v 2 0", "epl-2.0"),
    ("eclipse public license v 1 0", "epl-1.0"),
    ("mozilla public license version 2 0", "mpl-2.0"),
    ("business source license 1 1", "busl-1.1"),
    ("permission is hereby granted free of charge", "mit"),
    ("the mit license", "mit"),
];

/// Words that put terms of their own before a licence that follows them.
const RESERVATIONS: &[&str] = &[
    "commons clause",
    "business source",
    "non commercial",
    "noncommercial",
    "proprietary",
    "source available",
    "enterprise",
];

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty())
}

fn plain(text: &str) -> String {
    Vec::from_iter(words(text)).join(" ").to_lowercase()
}

/// A hash of each two words in a row.
fn pairs(text: &str) -> impl Iterator<Item = u64> {
    let hash =
        |word: &str| word.bytes().fold(0u64, |hash, byte| hash.wrapping_mul(131).wrapping_add((byte | 0x20).into()));
    words(text).map(hash).scan(0u64, |last, own| Some(std::mem::replace(last, own).rotate_left(32) ^ own))
}

fn start(text: &str, bytes: usize) -> &str {
    &text[..text.floor_char_boundary(bytes)]
}

/// The licences whose start has the most in common with a text.
fn candidates(text: &str) -> Store {
    let own = HashSet::<_>::from_iter(pairs(text));
    let is_listed = |id: &str| {
        spdx::license_id(id).is_some_and(|own| !own.is_deprecated()) && !VARIANTS.iter().any(|part| id.contains(part))
    };
    let fitting =
        spdx::text::LICENSE_TEXTS.iter().filter(|(id, full)| full.len() * 2 <= text.len() * 3 && is_listed(id));
    let score = |(id, full): &(&'static str, &'static str)| {
        let (shared, all) = pairs(start(full, START))
            .fold((0, 20), |(shared, all), pair| (shared + usize::from(own.contains(&pair)), all + 1));
        (shared * 100 / all, *id, *full)
    };
    let (mut best, mut store) = (Vec::from_iter(fitting.map(score).filter(|own| own.0 >= 60)), Store::new());
    best.sort_unstable_by_key(|&(score, id, _)| (std::cmp::Reverse(score), id));
    for (_, id, full) in best.into_iter().take(CANDIDATES) {
        store.add_license(id.into(), TextData::new(full));
        // Many projects leave out the advice that follows the terms.
        if let Some((terms, _)) = full.split_once("END OF TERMS AND CONDITIONS") {
            let _ = store.add_variant(id, spdx::detection::LicenseType::Alternate, TextData::new(terms));
        }
    }
    store
}

/// The licence whose text a file is, or starts with.
fn matched(text: &str) -> Option<String> {
    let store = Some(candidates(text)).filter(|store| !store.is_empty())?;
    let scanner =
        Scanner::new(&store).confidence_threshold(CONFIDENCE).shallow_limit(CONFIDENCE).optimize(true).max_passes(3);
    let found = scanner.scan(&TextData::new(text));
    let first =
        found.containing.iter().min_by_key(|own| own.line_range.0).map(|own| (own.license.name, own.line_range.0));
    let (id, line) = found.license.map(|own| (own.name, 0)).or(first)?;
    let before = Vec::from_iter(text.lines().take(line)).join(" ");
    let has_terms =
        id != "BUSL-1.1" && RESERVATIONS.iter().any(|words| plain(start(text, before.len().max(200))).contains(words));
    (before.len() <= NOTICE && !has_terms).then(|| id.trim_end_matches("-only").to_ascii_lowercase())
}

/// The licence that a short file names before any other.
fn noticed(text: &str) -> Option<String> {
    let all = plain(start(text, NOTICE));
    let (at, id) = NOTICES.iter().filter_map(|(phrase, id)| Some((all.find(phrase)?, *id))).min()?;
    let is_other = words(&all[..at].replace("mit licen", "")).any(|word| ["license", "licence"].contains(&word));
    (!is_other
        && !RESERVATIONS.iter().any(|words| all[..at].contains(words))
        && (text.len() <= NOTICE || at < 200)
        && (id != "mit" || text.len() < 500))
        .then(|| id.into())
}

/// The SPDX id of a file's licence, in lower case. A text does not say whether later versions may be used, so no id does.
pub fn guess_license(text: &str) -> String {
    // A long licence would outweigh a short one before it.
    let first = Some(text).filter(|text| text.len() > 4 * NOTICE).and_then(|text| matched(start(text, NOTICE + START)));
    first.or_else(|| matched(start(text, MOST))).or_else(|| noticed(text)).unwrap_or(UNKNOWN_LICENSE.into())
}

/// Whether a path is that of a licence file at the top of a repository.
pub fn is_license_path(path: &str) -> bool {
    let starts_with = |start: &&str| path.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
    ["license", "licence", "copying", "unlicense", "mit-licen"].iter().any(starts_with) && !path.contains('/')
}

#[cfg(test)]
mod tests {
    use super::guess_license;

    fn text(id: &str) -> &'static str {
        spdx::license_id(id).unwrap().text()
    }

    #[test]
    fn the_usual_licences_are_known_by_their_texts() {
        for id in [
            "MIT",
            "Apache-2.0",
            "BSD-2-Clause",
            "BSD-3-Clause",
            "ISC",
            "MPL-2.0",
            "EPL-2.0",
            "Unlicense",
            "BUSL-1.1",
            "SSPL-1.0",
            "Elastic-2.0",
            "Zlib",
            "BSL-1.0",
            "CC0-1.0",
            "GPL-2.0-only",
            "GPL-3.0-only",
            "AGPL-3.0-only",
            "LGPL-2.1-only",
            "0BSD",
        ] {
            let file = format!("Copyright 2020 The Authors\n\n{}", text(id));
            assert_eq!(guess_license(&file), id.trim_end_matches("-only").to_lowercase());
        }
    }

    #[test]
    fn terms_without_their_appendix_are_no_derived_licence() {
        assert_eq!(guess_license(text("Apache-2.0").split("END OF TERMS").next().unwrap()), "apache-2.0");
    }

    #[test]
    fn a_licence_that_is_only_mentioned_or_bundled_is_not_the_files() {
        assert_eq!(guess_license(&format!("{}\n\nBundled code:\n\n{}", text("MIT"), text("Apache-2.0"))), "mit");
        assert_eq!(
            guess_license(&format!("\"Commons Clause\" License Condition v1.0\n\n{}", text("Apache-2.0"))),
            "unknown"
        );
        assert_eq!(
            guess_license("Business Source License 1.1\n\nChange License: Apache License, Version 2.0"),
            "busl-1.1"
        );
        assert_eq!(guess_license("Our Own License\n\nIt is modelled on the Apache License, Version 2.0."), "unknown");
        assert_eq!(guess_license("Licensed under the Apache License, Version 2.0 (the \"License\");"), "apache-2.0");
    }
}
