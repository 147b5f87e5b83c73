//! What narrows a search.

use std::collections::BTreeMap;

use serde::Deserialize;
use treering_search::Limits;
use utoipa::ToSchema;

/// The filters and bounds of a search. The default searches all that is stored.
#[derive(Clone, Debug, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct SearchOptions {
    /// Only these languages. None means each stored one that reads the pattern.
    pub languages: Vec<String>,
    /// Only this repository.
    pub repo: Option<String>,
    /// Only the commits in `A..B`, or those up to one revision.
    pub rev: Option<String>,
    /// Only the main line, on which a merge counts with all that it brings.
    pub first_parent: bool,
    /// The earliest commit time, in Unix seconds.
    pub since: Option<i64>,
    /// The latest commit time, in Unix seconds.
    pub until: Option<i64>,
    /// Only these folders, files or patterns. None means all.
    pub paths: Vec<String>,
    /// Not these folders, files or patterns.
    pub exclude: Vec<String>,
    /// Only tests, or no tests, judged by their paths.
    pub tests: Option<bool>,
    /// Leaves out generated and vendored code.
    pub no_generated: bool,
    /// By a hole's name, a regular expression that must find something in its text.
    pub holes: BTreeMap<String, String>,
    /// By a hole's name, a declaration as `uses` takes it. The name that ends the hole must denote that.
    pub denotes: BTreeMap<String, String>,
    /// Only matches within a match of this pattern.
    pub inside: Option<String>,
    /// Reads the pattern only as a node of this kind. None and `any` read it in every way.
    pub kind: Option<String>,
    /// The most rows. A timeline has all of its own.
    pub limit: Option<usize>,
    /// Matching steps for each subtree that is tested.
    pub max_work: u32,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            languages: Vec::new(),
            repo: None,
            rev: None,
            first_parent: false,
            since: None,
            until: None,
            paths: Vec::new(),
            exclude: Vec::new(),
            tests: None,
            no_generated: false,
            holes: BTreeMap::new(),
            denotes: BTreeMap::new(),
            inside: None,
            kind: None,
            limit: None,
            max_work: Limits::default().max_work,
        }
    }
}

impl SearchOptions {
    pub(super) fn has_time(&self, time: i64) -> bool {
        self.since.is_none_or(|since| since <= time) && self.until.is_none_or(|until| time <= until)
    }
}
