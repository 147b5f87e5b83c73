//! Paths as text, and choosing files by them.

use std::sync::LazyLock;

use gix_glob::wildmatch;
use regex::Regex;

/// Folders, files and patterns to keep and to leave out. As in git's pathspecs, a pattern matches a
/// path or one of its folders, and `*` crosses `/`.
#[derive(Clone, Debug)]
pub struct PathFilter {
    paths: Vec<String>,
    exclude: Vec<String>,
}

fn matches(pattern: &str, path: &str) -> bool {
    let mut prefixes = path.match_indices('/').map(|(at, _)| &path[..at]).chain([path]);
    pattern.is_empty()
        || prefixes
            .any(|prefix| prefix == pattern || wildmatch(pattern.into(), prefix.into(), wildmatch::Mode::empty()))
}

impl PathFilter {
    /// With no `paths`, all is kept that is not excluded.
    pub fn new(paths: &[String], exclude: &[String]) -> Self {
        let tidy = |pattern: &String| {
            pattern.split('/').filter(|part| !["", "."].contains(part)).collect::<Vec<_>>().join("/")
        };
        Self { paths: paths.iter().map(tidy).collect(), exclude: exclude.iter().map(tidy).collect() }
    }

    /// Whether a path is wanted.
    pub fn keeps(&self, path: &str) -> bool {
        let any = |patterns: &[String]| patterns.iter().any(|pattern| matches(pattern, path));
        (self.paths.is_empty() || any(&self.paths)) && !any(&self.exclude)
    }
}

/// Whether a path is that of a test, by the usual names of folders and files.
pub fn is_test_path(path: &str) -> bool {
    static TEST: LazyLock<Regex> = LazyLock::new(|| {
        let folders = r"(^|/)([Tt]ests?|__tests__|__mocks__|specs?|e2e|testsuite[\w-]*|testdata|unittests?|[\w-]+[-_]tests?|[\w.]+\.\w*Tests?(\.\w+)*|src/it|src/\w+Test)/";
        let files = r"(^|/)(test[_-][^/]*|conftest\.py|tests?\.\w+)$|(Tests?|TestCase|[a-z]IT|[_.-](test|unittest)s?|[_.]specs?)\.\w+$";
        Regex::new(&format!("{folders}|{files}").replace(r"\w", "[0-9A-Za-z_]")).expect("the pattern is fixed")
    });
    TEST.is_match(path)
}

/// A path as text. In one that is not UTF-8, each stray byte is written `\xNN`.
pub fn path_text(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    text
}

/// Whether a file's name says that it is a program, in a language that has a table or in another. Prose, data,
/// settings, styles and markup are none.
pub fn is_code_path(path: &str) -> bool {
    #[rustfmt::skip]
    const OTHERS: &[&str] = &[
        "asm", "bash", "clj", "cljs", "coffee", "cu", "d", "dart", "el", "elm", "erl", "ex", "exs", "f", "f90", "fs", "groovy",
        "hs", "ino", "jl", "lisp", "m", "ml", "mm", "nim", "pas", "pl", "pm", "ps1", "pyx", "r", "s",
        "scala", "scm", "sh", "sol", "sql", "svelte", "swift", "tcl", "v", "vb", "vue", "zig", "zsh",
    ];
    let is_other = |(_, extension): (&str, &str)| OTHERS.iter().any(|known| known.eq_ignore_ascii_case(extension));
    crate::Language::of_path(path).is_some() || path.rsplit_once('.').is_some_and(is_other)
}
