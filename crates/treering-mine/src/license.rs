//! Finds a repository's licence files, so that a dataset can carry them.

use gix::ObjectId;
use gix::objs::{Kind, TreeRefIter};
use treering_syntax::path_text;

use crate::git::Reader;

/// A phrase of each licence's text, with its SPDX id in lower case. The more specific come first.
const PHRASES: &[(&str, &str)] = &[
    ("apache license version 2.0", "apache-2.0"),
    ("apache license, version 2.0", "apache-2.0"),
    ("gnu affero general public license version 3", "agpl-3.0"),
    ("gnu lesser general public license version 3", "lgpl-3.0"),
    ("gnu lesser general public license version 2.1", "lgpl-2.1"),
    ("gnu general public license version 3", "gpl-3.0"),
    ("gnu general public license version 2", "gpl-2.0"),
    ("eclipse public license - v 2.0", "epl-2.0"),
    ("eclipse public license - v 1.0", "epl-1.0"),
    ("mozilla public license version 2.0", "mpl-2.0"),
    ("permission is hereby granted, free of charge", "mit"),
    ("permission to use, copy, modify, and/or distribute this software", "isc"),
    ("this is free and unencumbered software", "unlicense"),
    ("redistribution and use in source and binary forms", "bsd"),
];

/// The licence whose phrase comes first in the text: later ones tend to be those of bundled code.
fn guess(text: &str) -> &'static str {
    let words = text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
    PHRASES.iter().filter_map(|(phrase, id)| Some((words.find(phrase)?, *id))).min().map_or("unknown", |found| found.1)
}

/// The path, licence and text of each licence file at the top of a commit.
pub(crate) fn find(reader: &Reader, commit: ObjectId) -> Vec<(String, &'static str, String)> {
    let tree = reader.commit(commit).and_then(|commit| reader.read(commit.tree, Kind::Tree)).unwrap_or_default();
    let files =
        TreeRefIter::from_bytes(&tree, commit.kind()).map_while(Result::ok).filter(|entry| entry.mode.is_blob());
    let license = |entry: gix::objs::tree::EntryRef<'_>| {
        let name = path_text(entry.filename);
        let is_license =
            ["license", "licence", "copying", "unlicense"].iter().any(|start| name.to_lowercase().starts_with(start));
        let bytes =
            reader.read(entry.oid.into(), Kind::Blob).ok().filter(|bytes| is_license && bytes.len() < 1 << 20)?;
        let text = treering_syntax::decode_text(&bytes)?;
        Some((name, guess(&text), text))
    };
    files
        .filter(|entry| entry.filename.first().is_some_and(|first| b"LlCcUu".contains(first)))
        .filter_map(license)
        .collect()
}
