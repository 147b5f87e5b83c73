//! The YAML at the top of a card, from which Hugging Face's `load_dataset` learns the files and their types.

use std::collections::BTreeSet;
use std::fmt::{Result, Write};

use serde_json::json;

use crate::recipe::Type;
use crate::{Format, Manifest, TableSummary, split};

/// The columns of whole numbers that must be loaded as floats: in CSV, pandas takes no null for an integer.
pub(crate) fn widened(table: &TableSummary, format: Format) -> impl Iterator<Item = &str> {
    let nullable = table.nullable.iter().map(|&at| &table.columns[at]);
    nullable.filter(move |column| format == Format::Csv && column.kind == Type::Integer).map(|column| &*column.name)
}

fn features(out: &mut String, table: &TableSummary, format: Format) -> Result {
    writeln!(out, "  features:")?;
    for (at, column) in table.columns.iter().enumerate() {
        let dtype = match column.kind {
            Type::Integer if !widened(table, format).any(|name| name == column.name) => "int64",
            Type::Integer | Type::Real => "float64",
            Type::Text if table.dated.contains(&at) => "json",
            Type::Text => "string",
        };
        writeln!(out, "  - name: {}\n    dtype: {dtype}", json!(column.name))?;
    }
    Ok(())
}

fn licenses(manifest: &Manifest) -> BTreeSet<&str> {
    let mut licenses = BTreeSet::new();
    for source in &manifest.repositories {
        licenses.extend(source.licenses.values().chain(source.earlier_licenses.values()).map(String::as_str));
        licenses.extend(source.licenses.is_empty().then_some("unknown"));
    }
    licenses.extend(manifest.tables.iter().flat_map(|table| table.licenses.keys()).map(String::as_str));
    licenses
}

/// Names are written as JSON strings, which YAML reads too.
pub(crate) fn write(out: &mut String, manifest: &Manifest) -> Result {
    let (name, format) = (json!(manifest.recipe), manifest.settings.format);
    writeln!(out, "---\npretty_name: {name}\nlicense: {}\ntags: [code, treering]", json!(licenses(manifest)))?;
    // `load_dataset` rejects a config that has no rows.
    let tables: Vec<_> = manifest.tables.iter().filter(|table| !table.is_empty()).collect();
    if tables.is_empty() {
        return writeln!(out, "---");
    }
    let config = |table: &TableSummary| json!(if table.name == "data" { "default" } else { &table.name });
    let splits = |table: &TableSummary| {
        split::NAMES.into_iter().filter_map(|name| Some((name, *table.rows.get(name)?))).collect::<Vec<_>>()
    };
    writeln!(out, "configs:")?;
    for table in &tables {
        writeln!(out, "- config_name: {}\n  data_files:", config(table))?;
        for (name, _) in splits(table) {
            writeln!(out, "  - split: {name}\n    path: {}", json!(format!("{}/{name}-*", table.name)))?;
        }
        if format == Format::Csv {
            // Without these, pandas reads `null` and `NA` as missing, and `007` as a number.
            writeln!(out, "  keep_default_na: false\n  na_values: [\"\"]\n  skip_blank_lines: false")?;
            features(out, table, format)?;
        }
    }
    writeln!(out, "dataset_info:")?;
    for table in &tables {
        writeln!(out, "- config_name: {}", config(table))?;
        features(out, table, format)?;
        writeln!(out, "  splits:")?;
        for (name, rows) in splits(table) {
            let bytes: u64 = table.files.iter().filter(|file| file.split == name).map(|file| file.bytes).sum();
            writeln!(out, "  - name: {name}\n    num_bytes: {bytes}\n    num_examples: {rows}")?;
        }
    }
    writeln!(out, "---")
}
