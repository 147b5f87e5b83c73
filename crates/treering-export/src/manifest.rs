//! `manifest.json`: what a dataset was made from, and how.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;
use treering_query::{Sandbox, Value};

use crate::error::Result;
use crate::{ExportOptions, Recipe, TableSummary};

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Source {
    pub repo: String,
    /// Only a URL: a path would differ from machine to machine.
    pub url: Option<String>,
    pub commits: i64,
    /// The stored commits that have no stored child.
    tips: Vec<String>,
    /// The flags and grammars with which it was mined.
    scope: serde_json::Value,
    /// The commits that an earlier release read, with other grammars.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_earlier: Option<u64>,
    /// The copy of each licence file, with the licence that its words suggest.
    pub licenses: BTreeMap<String, String>,
    /// The same for the last text of each licence that it had before.
    pub earlier_licenses: BTreeMap<String, String>,
}

/// All that is needed to check a dataset, or to make it again.
#[derive(Clone, Debug, Serialize)]
pub struct Manifest {
    pub(crate) treering: &'static str,
    pub(crate) recipe: String,
    recipe_text: String,
    pub(crate) settings: ExportOptions,
    matchers: Vec<String>,
    pub(crate) repositories: Vec<Source>,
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

fn sources(sandbox: &Sandbox) -> Result<Vec<Source>> {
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
        earlier_licenses: BTreeMap::new(),
        repo: row[0].clone(),
    };
    Ok(texts(sandbox, sql)?.into_iter().map(source).collect())
}

/// Copies each repository's licence files into `folder`, with the last text of any other licence that it once had.
fn copy_licenses(sandbox: &Sandbox, sources: &mut [Source], root: &Path, folder: &str) -> Result<()> {
    let present = "SELECT repo, path, license, text FROM licenses ORDER BY repo, path";
    let earlier = "SELECT repo, old_path, license_of(old_path, old_blob) AS license, source(old_blob)
                   FROM file_changes JOIN commits USING (repo, sha)
                   WHERE old_path NOT LIKE '%/%' AND license <> 'unknown' ORDER BY repo, commit_time DESC, sha, old_path";
    for (sql, is_present) in [(present, true), (earlier, false)] {
        for row in texts(sandbox, sql)? {
            let [repo, path, license, text] = &row[..] else { continue };
            let Some(at) = sources.iter().position(|source| source.repo == *repo) else { continue };
            let Source { licenses, earlier_licenses, .. } = &mut sources[at];
            let own = format!("{folder}/{}-{}", at + 1, file_name(repo));
            let (folder, copies) = if is_present {
                (own, licenses)
            } else if licenses.values().chain(earlier_licenses.values()).any(|known| known == license) {
                continue;
            } else {
                (format!("{own}/earlier-{license}"), earlier_licenses)
            };
            std::fs::create_dir_all(root.join(&folder))?;
            let path = format!("{folder}/{}", file_name(path));
            std::fs::write(root.join(&path), text)?;
            copies.insert(path, license.clone());
        }
    }
    Ok(())
}

/// Writes the manifest and the licence files that it lists.
pub(crate) fn write(
    sandbox: &Sandbox,
    recipe: &Recipe,
    options: &ExportOptions,
    tables: Vec<TableSummary>,
    root: &Path,
) -> Result<Manifest> {
    // Readers take all in a table's folder for its rows. No table's name has a hyphen.
    let is_taken = tables.iter().any(|table| table.name.eq_ignore_ascii_case("licenses"));
    let mut repositories = sources(sandbox)?;
    copy_licenses(sandbox, &mut repositories, root, if is_taken { "license-files" } else { "licenses" })?;
    let manifest = Manifest {
        treering: env!("CARGO_PKG_VERSION"),
        recipe: recipe.name.clone(),
        recipe_text: recipe.text.clone(),
        settings: options.clone(),
        matchers: texts(sandbox, "SELECT matcher FROM matchers ORDER BY 1")?.concat(),
        repositories,
        tables,
    };
    std::fs::write(root.join("manifest.json"), format!("{:#}\n", serde_json::json!(manifest)))?;
    Ok(manifest)
}
