//! Patches the files of a folder, all or none.

use std::io::Write;
use std::path::{Component, Path, PathBuf};

use rayon::prelude::*;
use thiserror::Error;
use treering_patch::{FilePatch, Misfit, Patch};

/// Why a patch was not applied. No file has changed, unless writing failed.
#[derive(Debug, Error)]
pub enum ApplyError {
    /// The patch does not fit.
    #[error("the patch does not fit {path}: {cause}")]
    Misfit {
        /// The file.
        path: PathBuf,
        /// The place, and what the patch expects there.
        cause: String,
    },
    /// The patch names a file that is not inside the folder.
    #[error("the patch names `{0}`, which leads out of the folder, through a link or into .git")]
    Outside(String),
    /// A file cannot be read or written.
    #[error("cannot use {path}: {cause}")]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
}

fn unusable(path: &Path) -> impl Fn(std::io::Error) -> ApplyError {
    |cause| ApplyError::File { path: path.into(), cause }
}

fn misfit(path: &Path, cause: impl ToString) -> ApplyError {
    ApplyError::Misfit { path: path.into(), cause: cause.to_string() }
}

/// A patch's path below `folder`.
fn inside(folder: &Path, name: &str) -> Result<PathBuf, ApplyError> {
    let step = |path: PathBuf, part| match part {
        Component::CurDir => Some(path),
        Component::Normal(name) if !name.eq_ignore_ascii_case(".git") => {
            Some(path.join(name)).filter(|path| !path.is_symlink())
        }
        _ => None,
    };
    let path = Path::new(name).components().try_fold(folder.into(), step);
    path.filter(|path| path != folder).ok_or_else(|| ApplyError::Outside(name.escape_debug().to_string()))
}

/// Writes `bytes` beside `path`, with the permissions of `like`, ready to take its name.
fn stage(folder: &Path, like: Option<&Path>, bytes: &[u8]) -> std::io::Result<tempfile::TempPath> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let mut file = builder.prefix(".treering-").tempfile_in(folder)?;
    file.write_all(bytes)?;
    like.map_or(Ok(()), |like| file.as_file().set_permissions(like.metadata()?.permissions()))?;
    Ok(file.into_temp_path())
}

/// Gives a file other content, all at once or not at all.
pub fn replace_file(path: &Path, bytes: &[u8]) -> Result<(), ApplyError> {
    let replace = || {
        let path = path.canonicalize()?;
        Ok(stage(path.parent().unwrap_or(&path), Some(&path), bytes)?.persist(&path)?)
    };
    replace().map_err(unusable(path))
}

/// Patches the files of a folder, once all are known to fit. With `dry_run` it only finds that out.
pub fn apply_patch(patch: &Patch, folder: impl AsRef<Path>, dry_run: bool) -> Result<(), ApplyError> {
    let folder = folder.as_ref();
    let prepare = |file: &FilePatch| {
        let [old, new] =
            [file.old_path(), file.new_path()].map(|name| name.map(|name| inside(folder, name)).transpose());
        let (old, new) = (old?, new?);
        let bytes = match &old {
            Some(old) if !old.is_file() => return Err(misfit(old, "there is no such file")),
            Some(old) => std::fs::read(old).map_err(unusable(old))?,
            None => Vec::new(),
        };
        let bytes = file
            .apply(&bytes)
            .map_err(|cause: Misfit| misfit(old.as_ref().or(new.as_ref()).map_or(folder, |path| path), cause))?;
        Ok((old, new, bytes))
    };
    let results: Vec<Result<_, ApplyError>> =
        crate::threads::in_parallel(|| patch.files.par_iter().map(prepare).collect());
    let results = results.into_iter().collect::<Result<Vec<_>, _>>()?;
    let sources: std::collections::HashSet<_> = results.iter().filter_map(|result| result.0.as_deref()).collect();
    let mut targets = std::collections::HashSet::new();
    for new in results.iter().filter_map(|result| result.1.as_deref()) {
        let stays = |path: &Path| path.is_file() && !sources.contains(path);
        let mut contents = walkdir::WalkDir::new(new).into_iter().flatten();
        if !targets.insert(new) || new.ancestors().any(stays) || contents.any(|entry| stays(entry.path())) {
            return Err(misfit(new, "the patch adds this file, and another is in its way"));
        }
    }
    if dry_run {
        return Ok(());
    }

    let staged =
        results.iter().filter_map(|(old, new, bytes)| Some((new.as_deref()?, stage(folder, old.as_deref(), bytes))));
    let staged =
        staged.map(|(new, file)| Ok((new, file.map_err(unusable(new))?))).collect::<Result<Vec<_>, ApplyError>>()?;
    for gone in sources.difference(&targets) {
        std::fs::remove_file(gone).map_err(unusable(gone))?;
        // Folders go with their last file, as in git.
        let _ = gone.ancestors().skip(1).take_while(|parent| *parent != folder).try_for_each(std::fs::remove_dir);
    }
    staged.into_iter().try_for_each(|(new, file)| {
        std::fs::create_dir_all(new.parent().unwrap_or(folder))
            .and_then(|()| Ok(file.persist(new)?))
            .map_err(unusable(new))
    })
}
