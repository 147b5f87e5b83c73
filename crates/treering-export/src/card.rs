//! A dataset's `README.md`: what it holds, what was left out, and what a reviewer should know of it.

use std::fmt::{Result, Write};

use serde_json::json;

use crate::recipe::{Column, Type};
use crate::{Dedupe, ExportOptions, Format, Manifest, Recipe, Split, TableSummary, card_header, overlap, split};

/// Text for a cell of a Markdown table, in which it is only text.
fn cell(text: &str) -> String {
    text.chars()
        .flat_map(|c| ["\\`*[]<>|&".contains(c).then_some('\\'), Some(if c.is_control() { ' ' } else { c })])
        .flatten()
        .collect()
}

pub(crate) fn card(manifest: &Manifest, recipe: &Recipe) -> String {
    let mut card = String::new();
    write(&mut card, manifest, recipe).expect("a string takes any text");
    card
}

fn write(out: &mut String, manifest: &Manifest, recipe: &Recipe) -> Result {
    card_header::write(out, manifest)?;
    writeln!(out, "\n# {}\n\n{}\n", cell(&manifest.recipe), recipe.description)?;
    let version = manifest.treering;
    writeln!(
        out,
        "Made with treering {version}. `manifest.json` has the recipe, the commits and each file's checksum."
    )?;
    for table in &manifest.tables {
        writeln!(out, "\n## {}", table.name)?;
        counts(out, table, &manifest.settings)?;
        overlaps(out, table)?;
        columns(out, table, manifest.settings.format)?;
    }
    settings(out, &manifest.settings)?;
    reading(out, &manifest.settings)?;
    sources(out, manifest)
}

fn counts(out: &mut String, table: &TableSummary, options: &ExportOptions) -> Result {
    writeln!(out, "\n| Rows | |\n|---|---:|\n| From the recipe | {} |", table.selected)?;
    for (filter, rows) in &table.filtered {
        writeln!(out, "| Removed by the {filter} filter | {rows} |")?;
    }
    writeln!(out, "| Removed as duplicates | {} |", table.duplicates)?;
    if let Some(limit) = options.max_per_commit.filter(|_| table.over_limit > 0) {
        writeln!(out, "| Removed to leave at most {limit} of a commit | {} |", table.over_limit)?;
    }
    if table.near_duplicates > 0 {
        writeln!(out, "| Removed rows {} | {} |", options.split.clash(), table.near_duplicates)?;
    }
    for (name, rows) in split::NAMES.iter().filter_map(|name| Some((name, table.rows.get(name)?))) {
        writeln!(out, "| In `{name}` | {rows} |")?;
    }
    for (license, rows) in &table.licenses {
        writeln!(out, "| With the licence {} at their commit | {rows} |", cell(license))?;
    }
    if table.is_empty() {
        writeln!(out, "\nIt has no rows, so it is no config for `load_dataset`.")?;
    }
    for warning in &table.warnings {
        writeln!(out, "\n**Warning:** {}.", cell(warning))?;
    }
    Ok(())
}

fn overlaps(out: &mut String, table: &TableSummary) -> Result {
    if table.overlaps.is_empty() {
        return Ok(());
    }
    writeln!(out, "\n| Overlap that remains | validation | test |\n|---|---:|---:|")?;
    for kind in &overlap::KINDS {
        let [validation, test] = ["validation", "test"].map(|split| match table.overlaps.get(kind.name) {
            Some(rows) => rows.get(split).unwrap_or(&0).to_string(),
            None => "not known".into(),
        });
        writeln!(out, "| Rows {} | {validation} | {test} |", kind.words)?;
    }
    writeln!(
        out,
        "\nThe input is the code before, and the output the code after. Near-duplicates differ only in layout, in \
         comments, or by a consistent renaming."
    )
}

fn columns(out: &mut String, table: &TableSummary, format: Format) -> Result {
    writeln!(out, "\n| Column | Type | |\n|---|---|---|")?;
    for Column { name, kind, description } in &table.columns {
        let kind = match kind {
            Type::Integer if card_header::widened(table, format).any(|widened| widened == name) => {
                "integer, loaded as a float because some are missing"
            }
            Type::Integer => "integer",
            Type::Real => "real",
            Type::Text => "text",
        };
        writeln!(out, "| {} | {kind} | {} |", cell(name), description.replace('|', "\\|"))?;
    }
    Ok(())
}

fn settings(out: &mut String, options: &ExportOptions) -> Result {
    writeln!(out, "\n## Settings\n\n| Setting | Value |\n|---|---|")?;
    for (name, value) in json!(options).as_object().into_iter().flatten() {
        if !value.is_null() && *value != json!([]) && (*value != false || name == "tests") {
            writeln!(out, "| {name} | {} |", cell(&value.as_str().map_or(value.to_string(), Into::into)))?;
        }
    }
    writeln!(out)?;
    if options.dedupe != Dedupe::None {
        writeln!(out, "Of equal rows the earliest is kept.")?;
    } else if matches!(options.split, Split::Time | Split::Repo) {
        writeln!(
            out,
            "Equal rows and near-duplicates are in the split of the earliest, whatever their own time or repository."
        )?;
    }
    if !options.authors {
        writeln!(
            out,
            "Authors' columns, credit lines and addresses in messages were removed. Source text is unchanged, and may name people."
        )?;
    }
    Ok(())
}

/// How the text that a reader gets can differ from the text that was mined.
fn reading(out: &mut String, options: &ExportOptions) -> Result {
    match options.format {
        Format::Parquet => Ok(()),
        Format::Jsonl => writeln!(
            out,
            "\n## Reading the files\n\nThe files hold all text as it was. Arrow's own reader takes \
             a column of dates for timestamps. So this card gives such a column the type `json`, with which `load_dataset` \
             keeps its text. Parquet has no such limit."
        ),
        Format::Csv => {
            writeln!(
                out,
                "\n## Reading the files\n\nIn CSV, text can differ from what was mined. Parquet keeps all of it.\n"
            )?;
            if !options.raw_csv {
                writeln!(
                    out,
                    "- Text has a `'` in front if it starts with a tab or a carriage return, or after any spaces with `=`, \
                     `+`, `-` or `@`, so that a spreadsheet does not run it as a formula. An export with `--raw` has no such guard."
                )?;
            }
            writeln!(
                out,
                "- Empty text and a missing value are both an empty cell, and are read as missing.\n\
                 - pandas ends a text at a NUL character, and may round the last digit of a real number.\n\
                 - `load_dataset` keeps words such as `null` and `NA` as text. `pandas.read_csv` does so with \
                 `keep_default_na=False, na_values=[\"\"]`, and keeps digits as text with `dtype=str`."
            )
        }
    }
}

fn sources(out: &mut String, manifest: &Manifest) -> Result {
    writeln!(
        out,
        "\n## Sources\n\nThe code keeps its own licences. Their names here are guessed from the files' words."
    )?;
    if manifest.tables.iter().any(|table| table.licenses.contains_key("unknown")) {
        writeln!(out, "A row's licence is `unknown` if its commit had no licence file, or none that could be named.")?;
    }
    writeln!(out, "\n| Repository | Commits | Licence files |\n|---|---:|---|")?;
    for source in &manifest.repositories {
        let mut files: Vec<_> = source.licenses.iter().map(|(path, license)| format!("[{license}]({path})")).collect();
        files.extend(source.earlier_licenses.iter().map(|(path, license)| format!("earlier [{license}]({path})")));
        let files = if files.is_empty() { "none found".into() } else { files.join(", ") };
        writeln!(out, "| {} | {} | {files} |", cell(source.url.as_ref().unwrap_or(&source.repo)), source.commits)?;
    }
    for source in &manifest.repositories {
        if let Some(count) = source.read_earlier {
            let repo = cell(&source.repo);
            writeln!(
                out,
                "\nAn earlier release read {count} of the commits of {repo}, so their kinds and hashes may differ."
            )?;
        }
    }
    Ok(())
}
