//! What git gives an external diff or a difftool.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use treering_change::Changeset;
use treering_files::{DiffOptions, Input};

pub fn is_from_git() -> bool {
    std::env::var_os("GIT_DIFF_PATH_COUNTER").is_some()
}

fn mode(word: impl AsRef<Path>) -> Option<u32> {
    u32::from_str_radix(word.as_ref().to_str().filter(|word| word.len() == 6)?, 8).ok()
}

/// Whether words are a path, then a file, an id and a mode for each side, then maybe a new path and a message.
pub fn is_call(words: &[impl AsRef<Path>]) -> bool {
    let is_mode = |at: usize| mode(&words[at]).is_some() || words[at].as_ref() == Path::new(".");
    (7..=9).contains(&words.len()) && is_mode(3) && is_mode(6)
}

/// The arguments, with `./` before each path of git's that would read as a flag.
pub fn guarded(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let start = (7..=9)
        .filter_map(|count| arguments.len().checked_sub(count))
        .find(|&start| start > 1 && is_call(&arguments[start..]));
    for (at, argument) in arguments.iter_mut().enumerate().filter(|_| is_from_git()) {
        let is_path = start.map_or_else(|| Path::new(argument).is_file(), |start| at >= start);
        if is_path && argument.as_encoded_bytes().starts_with(b"-") {
            *argument = Path::new(".").join(&argument).into();
        }
    }
    arguments
}

fn name(path: &Path) -> String {
    treering_syntax::path_text(path.strip_prefix(".").unwrap_or(path).as_os_str().as_encoded_bytes())
}

/// The change in words that pass [`is_call`].
pub fn diff(words: &[PathBuf], options: &DiffOptions) -> Result<Changeset> {
    let side = |path: &Path, at: usize| {
        let input = Input::unless_null(&words[at], name(path))?;
        anyhow::Ok(input.map(|input| Input { mode: mode(&words[at + 2]), ..input }))
    };
    let inputs = [side(&words[0], 1)?, side(words.get(7).unwrap_or(&words[0]), 4)?];
    Ok(treering_files::diff_inputs(options.language, inputs, options))
}

/// The change between a difftool's two files. It has their real name only in its environment.
pub fn difftool(old: &Path, new: &Path, options: &DiffOptions) -> Result<Changeset> {
    let name = std::env::var("BASE").unwrap_or_else(|_| name(new));
    let inputs = [Input::unless_null(old, name.clone())?, Input::unless_null(new, name)?];
    Ok(treering_files::diff_inputs(options.language, inputs, options))
}
