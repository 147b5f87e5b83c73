//! Knows licence files by their names, and licences by their words.

/// The name of a licence that has none of the known phrases.
pub const UNKNOWN_LICENSE: &str = "unknown";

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
pub fn guess_license(text: &str) -> &'static str {
    let words = text.to_lowercase().split_whitespace().collect::<Vec<_>>().join(" ");
    PHRASES
        .iter()
        .filter_map(|(phrase, id)| Some((words.find(phrase)?, *id)))
        .min()
        .map_or(UNKNOWN_LICENSE, |found| found.1)
}

/// Whether a path is that of a licence file at the top of a repository.
pub fn is_license_path(path: &str) -> bool {
    let starts_with = |start: &&str| path.get(..start.len()).is_some_and(|own| own.eq_ignore_ascii_case(start));
    ["license", "licence", "copying", "unlicense"].iter().any(starts_with) && !path.contains('/')
}
