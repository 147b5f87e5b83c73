//! Which files of a repository are those that it publishes.

use treering_syntax::{Language, PathFilter, is_generated_path, is_test_path};

/// Folders that hold no code for clients, where they stand above the sources.
#[rustfmt::skip]
const BESIDE: &[&str] = &[
    "example", "examples", "sample", "samples", "demo", "demos", "doc", "docs", "bench", "benches", "benchmark", "benchmarks", "microbench",
    "scripts", "fuzz", "fixtures", "dist", "build", "target", "buildSrc", "playground",
];

/// The files that count.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Library {
    /// Only these folders, files or patterns. What they name counts even if it looks like tests or examples.
    pub paths: Vec<String>,
    /// Not these.
    pub exclude: Vec<String>,
}

impl Library {
    /// The indexes of those that do.
    pub fn among<'a>(&'a self, paths: &'a [String]) -> impl Iterator<Item = usize> + 'a {
        let (filter, named) = (PathFilter::new(&self.paths, &self.exclude), self.paths.iter());
        let named = Vec::from_iter(named.map(|path| path.trim_start_matches("./").trim_end_matches('/')));
        (0..paths.len()).filter(move |&at| {
            let path = &*paths[at];
            let below = named
                .iter()
                .find_map(|folder| path.strip_prefix(folder))
                .map_or(path, |rest| rest.trim_start_matches('/'));
            let folders = Vec::from_iter(below.split('/').rev().skip(1));
            // Below `src`, a folder is a package, and `com/example` is a good name for one.
            let above =
                folders.iter().position(|folder| *folder == "src").map_or(folders.len().saturating_sub(1), |at| at + 1);
            let is_beside = folders[above..].iter().any(|folder| {
                BESIDE.contains(&folder.rsplit(['-', '_']).next().unwrap_or(folder)) || folder.starts_with('.')
            });
            Language::of_path(path).is_some()
                && filter.keeps(path)
                && !is_beside
                && !is_test_path(below)
                && !is_generated_path(below)
        })
    }
}
