//! What a dataset says of itself: `manifest.json` for programs, and `README.md` for people and Hugging Face.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::io::Read;
use std::path::Path;

use serde::Serialize;
use sha2::{Digest, Sha256};
use treering_query::{Sandbox, Value};

use crate::error::Result;
use crate::recipe::{Column, Type};
use crate::{ExportOptions, Recipe, split};

#[derive(Clone, Debug, Serialize)]
struct FileEntry {
    path: String,
    split: &'static str,
    rows: u64,
    bytes: u64,
    sha256: String,
}

/// One table of a dataset.
#[derive(Clone, Debug, Default, Serialize)]
pub struct TableSummary {
    /// Its folder: `data`, unless the recipe names its tables.
    pub name: String,
    /// The rows that the recipe gave.
    pub selected: u64,
    /// The rows that each filter removed.
    pub filtered: BTreeMap<String, u64>,
    /// The rows that deduplication removed.
    pub duplicates: u64,
    /// The rows in each split that has a file.
    pub rows: BTreeMap<&'static str, u64>,
    pub(crate) columns: Vec<Column>,
    files: Vec<FileEntry>,
}

impl TableSummary {
    pub(crate) fn add_files(&mut self, root: &Path, split: &'static str, files: Vec<(String, u64)>) -> Result<()> {
        for (path, rows) in files {
            let (mut file, mut hasher, mut buffer, mut bytes) =
                (std::fs::File::open(root.join(&path))?, Sha256::new(), vec![0; 1 << 16], 0);
            while let count @ 1.. = file.read(&mut buffer)? {
                hasher.update(&buffer[..count]);
                bytes += count as u64;
            }
            *self.rows.entry(split).or_default() += rows;
            self.files.push(FileEntry {
                path,
                split,
                rows,
                bytes,
                sha256: Value::Blob(hasher.finalize().to_vec()).to_string(),
            });
        }
        Ok(())
    }
}

#[derive(Clone, Debug, Serialize)]
struct Source {
    repo: String,
    /// Only a URL: a path would differ from machine to machine.
    url: Option<String>,
    commits: i64,
    /// The stored commits that have no stored child.
    tips: Vec<String>,
    /// The flags and grammars with which it was mined.
    scope: serde_json::Value,
    /// The commits that an earlier release read, with other grammars.
    #[serde(skip_serializing_if = "Option::is_none")]
    read_earlier: Option<u64>,
    /// The copy of each licence file, with the licence that its words suggest.
    licenses: BTreeMap<String, String>,
}

/// All that is needed to check a dataset, or to make it again.
#[derive(Clone, Debug, Serialize)]
pub struct Manifest {
    treering: &'static str,
    recipe: String,
    recipe_text: String,
    settings: ExportOptions,
    matchers: Vec<String>,
    repositories: Vec<Source>,
    /// What was written.
    pub tables: Vec<TableSummary>,
}

pub(crate) fn is_dataset(folder: &Path) -> bool {
    let manifest = std::fs::read(folder.join("manifest.json")).unwrap_or_default();
    serde_json::from_slice::<serde_json::Value>(&manifest).is_ok_and(|manifest| manifest["treering"].is_string())
}

fn texts(sandbox: &Sandbox, sql: &str) -> Result<Vec<Vec<String>>> {
    Ok(sandbox
        .query(sql, |rows| rows.map(|row| row.map(|row| row.iter().map(Value::to_string).collect())).collect())?)
}

/// A name that is safe as one part of a path.
fn file_name(name: &str) -> String {
    name.chars()
        .map(|c| if c.is_alphanumeric() || "-_.".contains(c) { c } else { '_' })
        .collect::<String>()
        .trim_start_matches('.')
        .into()
}

fn sources(sandbox: &Sandbox, root: &Path) -> Result<Vec<Source>> {
    let sql = "SELECT repo, location, scope, (SELECT count(*) FROM commits c WHERE c.repo = r.repo),
                      (SELECT group_concat(sha, ' ' ORDER BY sha) FROM commits c WHERE c.repo = r.repo
                       AND NOT EXISTS (SELECT 1 FROM commit_parents p WHERE p.parent_sha = c.sha AND p.repo = c.repo)),
                      (SELECT nullif(count(*), 0) FROM earlier_readings e WHERE e.repo = r.repo)
               FROM repos r ORDER BY repo";
    let source = |row: Vec<String>| Source {
        url: Some(row[1].clone())
            .filter(|location| !Path::new(location).is_absolute() && !location.starts_with("file:")),
        scope: serde_json::from_str(&row[2]).unwrap_or_default(),
        commits: row[3].parse().unwrap_or_default(),
        tips: row[4].split_whitespace().map(Into::into).collect(),
        read_earlier: row[5].parse().ok(),
        licenses: BTreeMap::new(),
        repo: row[0].clone(),
    };
    let mut sources: Vec<_> = texts(sandbox, sql)?.into_iter().map(source).collect();
    for row in texts(sandbox, "SELECT repo, path, license, text FROM licenses ORDER BY repo, path")? {
        let Some(at) = sources.iter().position(|source| source.repo == row[0]) else { continue };
        let folder = format!("licenses/{}-{}", at + 1, file_name(&row[0]));
        std::fs::create_dir_all(root.join(&folder))?;
        let path = format!("{folder}/{}", file_name(&row[1]));
        std::fs::write(root.join(&path), &row[3])?;
        sources[at].licenses.insert(path, row[2].clone());
    }
    Ok(sources)
}

pub(crate) fn write(
    sandbox: &Sandbox,
    recipe: &Recipe,
    options: &ExportOptions,
    tables: Vec<TableSummary>,
    root: &Path,
) -> Result<Manifest> {
    let manifest = Manifest {
        treering: env!("CARGO_PKG_VERSION"),
        recipe: recipe.name.clone(),
        recipe_text: recipe.text.clone(),
        settings: options.clone(),
        matchers: texts(sandbox, "SELECT matcher FROM matchers ORDER BY 1")?.concat(),
        repositories: sources(sandbox, root)?,
        tables,
    };
    std::fs::write(root.join("manifest.json"), format!("{:#}\n", serde_json::json!(manifest)))?;
    let mut card = String::new();
    manifest.metadata(&mut card).and_then(|()| manifest.prose(&mut card, recipe)).expect("a string takes any text");
    std::fs::write(root.join("README.md"), card)?;
    Ok(manifest)
}

/// Text for a cell of a Markdown table, in which it is only text.
fn cell(text: &str) -> String {
    text.chars()
        .flat_map(|c| ["\\`*[]<>|&".contains(c).then_some('\\'), Some(if c.is_control() { ' ' } else { c })])
        .flatten()
        .collect()
}

impl Manifest {
    /// Hugging Face's YAML header. Names are written as JSON strings, which YAML reads too.
    fn metadata(&self, out: &mut String) -> std::fmt::Result {
        let quoted = |text: &str| serde_json::json!(text);
        let named = self.repositories.iter().flat_map(|source| source.licenses.values()).map(String::as_str);
        let unlicensed = self.repositories.iter().any(|source| source.licenses.is_empty()).then_some("unknown");
        let licenses: BTreeSet<_> = named.chain(unlicensed).collect();
        writeln!(
            out,
            "---\npretty_name: {}\nlicense: {}\ntags: [code, treering]",
            quoted(&self.recipe),
            serde_json::json!(licenses)
        )?;
        let config = |table: &TableSummary| quoted(if table.name == "data" { "default" } else { &table.name });
        let splits = |table: &TableSummary| {
            split::NAMES.into_iter().filter_map(|name| Some((name, *table.rows.get(name)?))).collect::<Vec<_>>()
        };
        writeln!(out, "configs:")?;
        for table in &self.tables {
            writeln!(out, "- config_name: {}\n  data_files:", config(table))?;
            splits(table)
                .iter()
                .try_for_each(|(name, _)| writeln!(out, "  - split: {name}\n    path: {}/{name}-*", table.name))?;
        }
        writeln!(out, "dataset_info:")?;
        for table in &self.tables {
            writeln!(out, "- config_name: {}\n  features:", config(table))?;
            for Column { name, kind, .. } in &table.columns {
                writeln!(
                    out,
                    "  - name: {}\n    dtype: {}",
                    quoted(name),
                    ["int64", "float64", "string"][*kind as usize]
                )?;
            }
            writeln!(out, "  splits:")?;
            for (name, rows) in splits(table) {
                let bytes: u64 = table.files.iter().filter(|file| file.split == name).map(|file| file.bytes).sum();
                writeln!(out, "  - name: {name}\n    num_bytes: {bytes}\n    num_examples: {rows}")?;
            }
        }
        writeln!(out, "---")
    }

    fn prose(&self, out: &mut String, recipe: &Recipe) -> std::fmt::Result {
        writeln!(out, "\n# {}\n\n{}\n", cell(&self.recipe), recipe.description)?;
        writeln!(
            out,
            "Made with treering {}. `manifest.json` has the recipe, the commits and each file's checksum.",
            self.treering
        )?;
        for table in &self.tables {
            writeln!(out, "\n## {}\n\n| Rows | |\n|---|---:|\n| From the recipe | {} |", table.name, table.selected)?;
            table
                .filtered
                .iter()
                .try_for_each(|(filter, rows)| writeln!(out, "| Removed by the {filter} filter | {rows} |"))?;
            writeln!(out, "| Removed as duplicates | {} |", table.duplicates)?;
            split::NAMES
                .iter()
                .filter_map(|name| Some((name, table.rows.get(name)?)))
                .try_for_each(|(name, rows)| writeln!(out, "| In `{name}` | {rows} |"))?;
            writeln!(out, "\n| Column | Type | |\n|---|---|---|")?;
            for Column { name, kind, description } in &table.columns {
                let kind = match kind {
                    Type::Integer => "integer",
                    Type::Real => "real",
                    Type::Text => "text",
                };
                writeln!(out, "| {} | {kind} | {} |", cell(name), description.replace('|', "\\|"))?;
            }
        }
        writeln!(out, "\n## Settings\n\n| Setting | Value |\n|---|---|")?;
        for (name, value) in serde_json::json!(self.settings).as_object().into_iter().flatten() {
            if !value.is_null() && *value != serde_json::json!([]) && (*value != false || name == "tests") {
                writeln!(out, "| {name} | {} |", cell(&value.as_str().map_or(value.to_string(), Into::into)))?;
            }
        }
        writeln!(out, "\nOf equal rows the earliest is kept, and equal rows are never in two splits.")?;
        if !self.settings.authors {
            writeln!(
                out,
                "Authors' columns, credit lines and addresses in messages were removed. Source text is unchanged, and may name people."
            )?;
        }
        writeln!(
            out,
            "\n## Sources\n\nThe code keeps its own licences. Their names here are guessed from the files' words.\n"
        )?;
        writeln!(out, "| Repository | Commits | Licence files |\n|---|---:|---|")?;
        for source in &self.repositories {
            let files: Vec<_> = source.licenses.iter().map(|(path, license)| format!("[{license}]({path})")).collect();
            let files = if files.is_empty() { "none found".into() } else { files.join(", ") };
            writeln!(out, "| {} | {} | {files} |", cell(source.url.as_ref().unwrap_or(&source.repo)), source.commits)?;
        }
        for source in &self.repositories {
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
}
