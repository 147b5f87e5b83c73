//! What all tools share.

use std::path::{Component, Path};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::{Result, ensure};
use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use treering_workspace::{Choice, Listener, Workspace};

/// A tool, as its arguments. Their doc comments are its schema's descriptions.
pub(crate) trait Tool: DeserializeOwned + JsonSchema + 'static {
    const NAME: &str;
    const DESCRIPTION: &str;

    /// The whole answer.
    fn answer(self, call: &Call) -> Result<String>;
}

/// One call of a tool.
pub(crate) struct Call {
    pub listener: Arc<dyn Listener>,
    /// Is set once nobody waits for the answer.
    pub cancel: Arc<AtomicBool>,
}

impl Call {
    /// The clone and its own database, with `HEAD` and these revisions.
    pub(crate) fn current<'r>(&self, revisions: impl IntoIterator<Item = &'r str>) -> Result<Workspace> {
        Workspace::current(Choice::Own, None, &Vec::from_iter(revisions), self.listener.clone())
    }

    pub(crate) fn notes<'n>(&self, notes: impl IntoIterator<Item = &'n String>) {
        notes.into_iter().for_each(|note| self.listener.note(note));
    }
}

/// A path in the clone as one from its top, which is the current folder.
pub(crate) fn inside(given: &str) -> Result<String> {
    let top = std::env::current_dir()?;
    let path = Path::new(given).strip_prefix(&top).unwrap_or(Path::new(given));
    let stays = path.components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    ensure!(stays, "{given} leads out of the clone; give a path from its top, {}", top.display());
    Ok(Some(path.to_string_lossy().into_owned()).filter(|path| !path.is_empty()).unwrap_or(".".into()))
}

/// A commit in one line.
pub(crate) fn commit_line(sha: &str, time: i64, author: &str, subject: &str) -> String {
    let day = jiff::Timestamp::from_second(time).map(|time| time.strftime("%F").to_string()).unwrap_or_default();
    format!("{sha:.10} {day} {author}: {subject}")
}

/// Code on one line, cut to what a list needs.
pub(crate) fn brief(code: &str) -> String {
    const MOST: usize = 160;
    let line = Vec::from_iter(code.split_whitespace()).join(" ");
    if line.len() > MOST { format!("{}…", &line[..line.floor_char_boundary(MOST)]) } else { line }
}
