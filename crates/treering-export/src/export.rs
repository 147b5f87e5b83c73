//! One export: built in a hidden folder, which gets its name only when it is whole.

use std::path::Path;
use std::sync::atomic::Ordering;

use treering_analyses::{EXPLANATIONS, VERDICTS};
use treering_query::{Notes, Queries};

use crate::error::{ExportError, Result};
use crate::manifest::{self, Manifest};
use crate::partial::Partial;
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
    let partial = Partial::beside(&out)?;
    let root = partial.root();
    check_target(&out, options)?;

    // Both passes must see the same rows, even while another process mines.
    let (notes, mut tables) = (Notes::default(), Vec::new());
    let sandbox = db.only_of(&options.repos)?.sandbox()?.noting(&notes).until(options.cancel.clone())?;
    for table in &recipe.tables {
        let table = if options.context { table.with_context(&sandbox)? } else { table.clone() };
        let mut summary = table::write(&sandbox, &table, &root, options, &mut watch)?;
        summary.warnings.extend(notes.take());
        tables.push(summary);
    }
    let manifest = manifest::write(&sandbox, recipe, options, tables, &root)?;
    std::fs::write(root.join("README.md"), card::card(&manifest, recipe))?;

    check_target(&out, options)?;
    partial.finish(&out)?;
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
