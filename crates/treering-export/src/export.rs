//! One export: built in a hidden folder, which gets its name only when it is whole.

use std::path::Path;
use std::sync::atomic::Ordering;

use treering_analyses::{EXPLANATIONS, VERDICTS};
use treering_query::Queries;

use crate::error::{ExportError, Result};
use crate::manifest::{self, Manifest};
use crate::progress::{Progress, Watch};
use crate::{ExportOptions, Recipe, card, table};

/// Writes a dataset into the new folder `out`. The same database and settings give the same bytes.
pub fn export(
    db: &Queries,
    recipe: &Recipe,
    out: impl AsRef<Path>,
    options: &ExportOptions,
) -> Result<Manifest, ExportError> {
    export_observed(db, recipe, out, options, |_| {})
}

/// The same as [`export`], telling `observer` of each row.
pub fn export_observed(
    db: &Queries,
    recipe: &Recipe,
    out: impl AsRef<Path>,
    options: &ExportOptions,
    mut observer: impl FnMut(Progress),
) -> Result<Manifest, ExportError> {
    let written = write(db, recipe, out.as_ref(), options, Watch { observer: &mut observer, cancel: &options.cancel });
    written.map_err(|error| if options.cancel.load(Ordering::Relaxed) { ExportError::Cancelled } else { error })
}

fn write(db: &Queries, recipe: &Recipe, out: &Path, options: &ExportOptions, mut watch: Watch<'_>) -> Result<Manifest> {
    let out = std::path::absolute(out)?;
    options.check()?;
    // One repository of many may well have no Java method, or no fix.
    if options.verdict.is_some() && !options.piece && !db.has_analysis(&VERDICTS, None)? {
        return Err(ExportError::Recipe(
            "the database has no verdicts; add them with `treering mine --semantic`".into(),
        ));
    }
    if options.no_refactorings
        && let count @ 1.. = db.count_lacking(&EXPLANATIONS)?
    {
        return Err(ExportError::Recipe(format!(
            "an earlier release mined {count} of the commits, and did not store what refactorings explain; redo them with `treering mine --refresh`"
        )));
    }
    if recipe.name == "bug-origins" && !options.piece && !db.has_origins()? {
        return Err(ExportError::Recipe(
            "the database has no origins; add them with `treering origins --store`".into(),
        ));
    }
    check_target(&out, options)?;
    let parent = out.parent().unwrap_or(&out);
    std::fs::create_dir_all(parent)?;
    let work = tempfile::Builder::new().prefix(".treering-partial-").tempdir_in(parent)?;
    let root = work.path().join("new");

    // Both passes must see the same rows, even while another process mines.
    let sandbox = db.sandbox()?.until(options.cancel.clone())?;
    let tables = recipe.tables.iter().map(|table| table::write(&sandbox, table, &root, options, &mut watch));
    let manifest = manifest::write(&sandbox, recipe, options, tables.collect::<Result<_>>()?, &root)?;
    std::fs::write(root.join("README.md"), card::card(&manifest, recipe))?;

    check_target(&out, options)?;
    let replaced = out.exists().then(|| work.path().join("old"));
    if let Some(old) = &replaced {
        std::fs::rename(&out, old)?;
    }
    if let Err(error) = std::fs::rename(&root, &out) {
        if let Some(old) = &replaced {
            let _ = std::fs::rename(old, &out);
        }
        return Err(error.into());
    }
    Ok(manifest)
}

fn check_target(out: &Path, options: &ExportOptions) -> Result<()> {
    if !out.exists() || out.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
        Ok(())
    } else if !manifest::is_dataset(out) {
        Err(ExportError::Foreign(out.into()))
    } else if options.force {
        Ok(())
    } else {
        Err(ExportError::Exists(out.into()))
    }
}
