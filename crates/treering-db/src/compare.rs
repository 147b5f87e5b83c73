//! The diff between any two stored commits, computed from their stored trees.

use std::collections::BTreeMap;

use treering_diff::MatchSettings;
use treering_report::{FileChange, Problem, Report, Version, pair_renames};

use crate::cache::Nodes;
use crate::error::{DbError, Result};
use crate::{CommitId, Database};

impl Database {
    /// The root folder of a commit.
    pub(crate) fn root(&self, nodes: &Nodes, commit: CommitId) -> Result<treering_dag::NodeId> {
        let root =
            self.first("SELECT root FROM _commits WHERE id = ?1", [commit.id], |row| row.get::<_, Option<u32>>(0))?;
        let missing = || DbError::Lookup("part of that commit's tree was missing when it was mined".into());
        nodes.node(self, root.flatten().ok_or_else(missing)?)
    }

    /// Diffs two commits of one repository, unless more than `most` files differ.
    #[doc(hidden)]
    pub fn compare(&self, [old, new]: [CommitId; 2], settings: &MatchSettings, most: usize) -> Result<Report> {
        if old.repo != new.repo {
            return Err(DbError::Query("the two commits are of different repositories".into()));
        }
        let (repo, nodes) = (old.repo, self.nodes(old.repo)?);
        let (mut files, mut problems) = (Vec::new(), Vec::new());
        self.transaction(|| {
            let mut blobs: BTreeMap<String, [Option<String>; 2]> = BTreeMap::new();
            for (side, commit) in [old, new].into_iter().enumerate() {
                for (path, blob) in nodes.dag.node(self.root(&nodes, commit)?).entries() {
                    blobs.entry(path).or_default()[side] = Some(blob);
                }
            }
            blobs.retain(|_, [old, new]| old != new);
            if blobs.len() > most {
                let cause = format!("{} files differ, and the limit is {most}; choose closer commits", blobs.len());
                return Err(DbError::Query(cause));
            }
            for (path, [old, new]) in blobs {
                let language = self.language_of(repo, &path, new.as_ref().or(old.as_ref()).map_or("", |blob| blob))?;
                let version = |blob: String| {
                    let source = language.map(|language| nodes.source(self, &blob, language)).transpose()?.flatten();
                    Ok::<_, DbError>(Version { path: path.clone(), blob, source })
                };
                let file =
                    FileChange { language, old: old.map(version).transpose()?, new: new.map(version).transpose()? };
                if language.is_some() && !file.is_parsed() {
                    problems
                        .push(Problem::new(Some(&path), "not stored: mining did not parse one of its two versions"));
                }
                files.push(file);
            }
            Ok(())
        })?;
        pair_renames(&nodes.dag, &mut files);
        Ok(Report::of_files(nodes.dag.clone(), files, problems, settings))
    }
}
