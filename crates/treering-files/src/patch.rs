//! Patches of files, folders and stored commits.

use std::path::Path;

use rayon::prelude::*;
use treering_change::Changeset;
use treering_patch::{FilePatch, Patch, PatchOptions};

use crate::DiffError;
use crate::inputs::{Input, are_folders, files_in, name_of};
use crate::threads::in_parallel;

fn file_patch(inputs: &[Option<Input>; 2], options: &PatchOptions) -> FilePatch {
    let [old, new] = inputs.each_ref().map(|side| side.as_ref().map(|input| (&*input.name, &*input.bytes)));
    FilePatch::make(old, new, options)
}

/// The patch between two files or two folders.
pub fn patch_paths(old: impl AsRef<Path>, new: impl AsRef<Path>, options: &PatchOptions) -> Result<Patch, DiffError> {
    let (old, new, mut patch) = (old.as_ref(), new.as_ref(), Patch::default());
    if are_folders(old, new)? {
        let make = |entry| Ok(Input::changed(entry)?.map(|inputs| file_patch(&inputs, options)));
        let made = files_in(old, new)?.into_par_iter().map(make).filter_map(Result::transpose);
        patch.files = in_parallel(|| made.collect::<Result<_, DiffError>>())?;
    } else {
        patch.files.push(file_patch(
            &[Input::unless_null(old, name_of(old))?, Input::unless_null(new, name_of(new))?],
            options,
        ));
    }
    Ok(patch)
}

/// The patch of a stored commit, and the paths that it leaves out because their text is not stored.
pub fn patch_commit(commit: &Changeset, options: &PatchOptions) -> (Patch, Vec<String>) {
    let (mut patch, mut left_out) = (Patch::default(), Vec::new());
    for file in commit.files() {
        if !file.has_text() {
            left_out.push(file.path().into());
            continue;
        }
        let inputs = [&file.old, &file.new].map(|side| {
            side.as_ref().and_then(|version| {
                Some(Input { name: version.path.clone(), mode: None, bytes: version.content()?.bytes(commit.dag()) })
            })
        });
        patch.files.push(file_patch(&inputs, options));
    }
    (patch, left_out)
}
