//! The diff between any two stored commits, computed from their stored trees.

use treering_change::{Changeset, FileChange, Problem, pair_renames};
use treering_db::{CommitId, DbError, Result};
use treering_diff::MatchSettings;
use treering_syntax::Language;

use crate::Queries;

impl Queries {
    /// Diffs two commits of one repository, unless more than `most` files differ.
    pub fn compare(&self, [old, new]: [CommitId; 2], settings: &MatchSettings, most: usize) -> Result<Changeset> {
        if old.repo != new.repo {
            return Err(DbError::Query("the two commits are of different repositories".into()));
        }
        let (repo, nodes) = (old.repo, self.nodes(old.repo));
        let (mut files, mut problems) = (Vec::new(), Vec::new());
        self.transaction(|| {
            let (old, new) = (nodes.dag.node(nodes.root(self, old)?), nodes.dag.node(nodes.root(self, new)?));
            let blobs = new.entries_changed_since(Some(old));
            if blobs.len() > most {
                let cause = format!("{} files differ, and the limit is {most}; choose closer commits", blobs.len());
                return Err(DbError::Query(cause));
            }
            for (path, [old, new]) in blobs {
                self.goes_on()?;
                let version = |blob| self.version(&nodes, repo, &path, blob);
                let (old, old_language) = old.map(version).transpose()?.unzip();
                let (new, new_language) = new.map(version).transpose()?.unzip();
                let language = new_language.flatten().or(old_language.flatten()).or_else(|| Language::of_path(&path));
                let file = FileChange { language, old, new, generated: None };
                if language.is_some() && !file.is_parsed() {
                    problems
                        .push(Problem::new(Some(&path), "not stored: mining did not parse one of its two versions"));
                }
                files.push(file);
            }
            Ok(())
        })?;
        pair_renames(&nodes.dag, &mut files);
        Ok(Changeset::of_files(nodes.dag.clone(), files, problems, settings))
    }
}
