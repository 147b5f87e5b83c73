//! What a job is, in the API and on disk.

use serde::{Deserialize, Serialize};
use treering_export::ExportOptions;
use utoipa::ToSchema;

/// What a job does.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(tag = "kind", rename_all = "lowercase", deny_unknown_fields)]
pub(crate) enum Task {
    /// Adds a repository, or mines the new commits of one that is stored, with its stored settings.
    Mine {
        /// A path or URL that the operator allowed.
        location: String,
        /// Its name in the database.
        name: Option<String>,
        /// A revision or range. The default is `HEAD`.
        rev: Option<String>,
        /// A matcher with any of its flags. The default is the repository's first, or `auto`.
        matcher: Option<String>,
    },
    /// Writes a dataset, to be downloaded from `/api/jobs/{id}/files/`.
    Export {
        /// A built-in recipe.
        recipe: String,
        /// The settings of `treering export`, named as in a dataset's manifest.
        #[serde(default)]
        #[schema(value_type = Object)]
        options: Box<ExportOptions>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub(crate) enum JobState {
    Queued,
    Running,
    Done,
    Failed,
    Cancelled,
}

impl JobState {
    pub(crate) const ALL: [Self; 5] = [Self::Queued, Self::Running, Self::Done, Self::Failed, Self::Cancelled];

    pub(crate) fn has_ended(self) -> bool {
        !matches!(self, Self::Queued | Self::Running)
    }
}

/// Work in the background. Jobs run one at a time, in order.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
pub(crate) struct Job {
    pub id: u64,
    pub task: Task,
    pub state: JobState,
    /// What it is doing, what it did, or why it failed.
    pub message: String,
    /// The commits that it has stored since it last started, or the rows that an export has passed.
    pub done: u64,
    /// All that it will store.
    pub total: u64,
    /// An export's files.
    pub files: Vec<String>,
    /// The repository that it has mined.
    #[serde(default)]
    pub repo: Option<String>,
    /// Whether `--watch` started it.
    pub watch: bool,
}
