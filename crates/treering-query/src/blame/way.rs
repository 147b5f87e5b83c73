//! Where the code of one line stood in an earlier commit, and just before that.

use serde::Serialize;
use treering_change::Version;
use treering_dag::{Old, Place, View};
use treering_db::{CommitId, DbError, Result};
use utoipa::ToSchema;

use super::parts::{Blamed, blamed};
use super::steps::{IgnoreRevs, Steps};
use super::trace::{Goal, Tracer};
use crate::Queries;

/// A line of a file at a commit.
#[derive(Serialize, ToSchema)]
pub(crate) struct LineAt {
    sha: String,
    path: String,
    /// From 1.
    line: u32,
}

/// A statement on both sides of one commit.
#[derive(Serialize, ToSchema)]
pub struct Crossing {
    after: LineAt,
    /// Where it was before, or else the code around it. There is none if the commit added the file.
    before: Option<LineAt>,
}

impl Queries {
    /// Follows the statement on a line of a file at the revision `at` back to `commit`, which its blame names.
    pub fn crossing(
        &self,
        (path, line): (&str, u32),
        at: Option<&str>,
        commit: &str,
        repo: Option<&str>,
    ) -> Result<Crossing> {
        let start = self.resolve_or_latest(at, repo, &mut Vec::new())?;
        let goal = self.resolve(commit, repo)?.id;
        let steps = Steps::new(self, start.repo, &IgnoreRevs::default())?;
        let (path, dag) = (self.full_path(&steps.nodes, start, path)?, &steps.nodes.dag);
        let version = steps.read(&path, &steps.nodes.blob_at(self, start, &path)?.unwrap_or_default())?;
        let lost = || DbError::Lookup(format!("line {line} of {path} does not come from {commit:.12}"));
        let view = View::<Old>::new(dag, version.source.ok_or_else(lost)?.root);
        let holds = |part: &Blamed<Old>| {
            (part.line..=view.line(part.place) + view.node(part.place).line_breaks()).contains(&line)
        };
        // Those that start on the line, and then those around it, the innermost first.
        let (own, around): (Vec<_>, Vec<_>) =
            blamed(&view).into_iter().filter(holds).partition(|part| part.line == line);
        let nodes = Vec::from_iter(own.iter().chain(around.iter().rev()).map(|part| part.place.0));
        let mut tracer = Tracer::new(Goal::Life);
        tracer.start(&steps, Some(start.id), &version, &nodes)?;
        let (traces, mut passed) = tracer.through(&steps, goal)?;
        let is_other = |index: usize| ![traces[index].own_changed, traces[index].introduced].contains(&Some(goal));
        passed.sort_by_key(|own| (is_other(own.index), own.index));
        let line_at = |id: i64, version: &Version, node: Option<u32>| {
            let line = version
                .source
                .zip(node)
                .map_or(1, |(source, node)| View::<Old>::new(dag, source.root).line(Place::new(node)));
            Ok::<_, DbError>(LineAt {
                sha: self.commit(CommitId { id, ..start })?.sha,
                path: version.path.clone(),
                line,
            })
        };
        let first = passed.first().ok_or_else(lost)?;
        let after = line_at(goal, first.file.new.as_ref().ok_or_else(lost)?, Some(first.node))?;
        let before = match passed.iter().find_map(|own| own.earlier.as_ref()) {
            Some((parent, version, node)) => Some(line_at(*parent, version, Some(*node))?),
            None => {
                let file = steps.parents(goal)?.first().copied().flatten().zip(first.file.old.as_ref());
                file.map(|(parent, version)| line_at(parent, version, None))
                    .transpose()?
                    .map(|own| LineAt { line: after.line, ..own })
            }
        };
        Ok(Crossing { after, before })
    }
}
