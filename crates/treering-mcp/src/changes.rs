//! The tool that tells what a commit, a range or the work tree changed.

use std::ffi::OsString;

use anyhow::{Context, Result};
use schemars::JsonSchema;
use serde::Deserialize;
use treering_files::DiffOptions;
use treering_report::{Report, TextOptions};
use treering_workspace::{Choice, Workspace};

use crate::tool::{Call, Tool, inside};

#[derive(Clone, Copy, Default, Deserialize, JsonSchema, PartialEq)]
#[serde(rename_all = "snake_case")]
#[schemars(inline)]
enum View {
    #[default]
    Summary,
    Diff,
    Impact,
}

#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(crate) struct Changes {
    /// A commit such as `HEAD~2`, or a range such as `main..HEAD`, which counts as one change from where its ends
    /// part. Leave it out for the uncommitted changes of tracked files, staged or not.
    rev: Option<String>,
    /// `summary`: the refactorings, and each file with its changed declarations. `diff`: the changed lines, with old and
    /// new numbers; `<` and `>` mark moved code, `~` a changed token. `impact`: the callers and tests that each
    /// changed declaration reaches.
    #[serde(default)]
    view: View,
    /// Only these files or folders, from the top of the clone.
    #[serde(default)]
    paths: Vec<String>,
    /// Leave out the edits that refactorings or formatting explain, to see what else changed.
    #[serde(default)]
    hide_refactorings: bool,
}

impl Tool for Changes {
    const NAME: &str = "changes";
    const DESCRIPTION: &str = "What a commit, a range of commits or the work tree changed, by syntax: refactorings, changed \
        functions and types, and moved code, without layout. Start with the summary, then ask for the diff of the paths that \
        matter, or for the impact to learn which tests to run first.";

    fn answer(self, call: &Call) -> Result<String> {
        let mut workspace = Workspace::open(Choice::Own, None, call.listener.clone())?;
        let paths: Vec<_> = self.paths.iter().map(|path| inside(path)).collect::<Result<_>>()?;
        let (report, [old, new], commits): (Report, _, _) = match self.rev.as_deref() {
            Some(range) if range.contains("..") && !workspace.knows(range) => {
                let (report, ends) = workspace.combined(range, &paths)?;
                (report, ends.map(Some), workspace.commits(range)?)
            }
            Some(revision) => {
                let report = workspace.show(revision, &paths, None)?;
                let parent = report.change().commit().and_then(|commit| commit.parents.first().cloned());
                (report, [parent, Some(revision.into())], Vec::new())
            }
            None => {
                let (clone, paths) =
                    (workspace.checkout().context("there is no clone")?, paths.iter().map(OsString::from));
                let head = clone.resolve("HEAD").context("the branch has no commits yet")?;
                let change = clone.diff(false, &[(&head).into()], &Vec::from_iter(paths), &DiffOptions::default())?;
                (change.into(), [Some(head), None], Vec::new())
            }
        };
        let (report, mut out) =
            (if self.hide_refactorings { report.hiding_refactorings() } else { report }, Vec::new());
        if self.view == View::Impact {
            report.write_markdown(&mut out, &workspace.review(&report, [old.as_deref(), new.as_deref()], commits)?)?;
        } else {
            report.write_text(
                &mut out,
                TextOptions { stat: self.view == View::Summary, context: 2, ..TextOptions::default() },
            )?;
        }
        Ok(String::from_utf8_lossy(&out).into())
    }
}
