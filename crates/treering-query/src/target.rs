//! Finds the declaration that a user means by `PATH:LINE`, a name or `PATH:name`.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use treering_change::DeclarationName;
use treering_code::Outline;
use treering_dag::{Node, Old, View};
use treering_db::{CommitId, DbError, Nodes, Reading, Result};
use treering_diff::{Change, Changes};
use treering_syntax::{Construct, Language, Meant};

use crate::Queries;
use crate::wanted_name::WantedName;

/// Whether the last part of the name `n` is `?1`.
const ENDS_IN: &str = "instr(n.name, ?1) AND (n.name = ?1 OR substr(n.name, -length(?1) - 1) = '.' || ?1)";
/// The most names that are suggested.
const NEAR: usize = 5;

/// A declaration that a target names.
struct Found {
    name: DeclarationName,
    id: Option<u32>,
    is_stub: bool,
    is_extension: bool,
}

/// The declaration that a target names.
pub(crate) struct Identified {
    pub key: String,
    pub path: String,
    pub name: String,
    pub signature: String,
    /// Whether it only adds members to a type, as an `impl` does.
    pub is_extension: bool,
    /// How it was found, if the commit no longer has it.
    pub note: Option<String>,
}

/// Looks into the files of one commit.
struct Checkout<'a> {
    db: &'a Queries,
    commit: CommitId,
    reading: Reading,
    nodes: &'a Nodes,
    root: Node<'a>,
}

impl Checkout<'_> {
    /// The declarations of a file that `pick` chooses, or `None` if the file is not stored.
    fn search(&self, path: &str, pick: impl Fn(&Outline<'_, '_, Old>) -> Vec<usize>) -> Result<Option<Vec<Found>>> {
        let Some(blob) = self.root.blob_at(path) else { return Ok(None) };
        let Some((stored, ids)) = self.db.outlined(self.commit.repo, self.reading, path, &blob)? else {
            return Ok(None);
        };
        let source = self.nodes.stored(self.db, &stored)?;
        let view = View::new(&self.nodes.dag, source.root);
        let outline = Outline::new(&view);
        let found = |index| Found {
            name: DeclarationName::of(&outline, index, path.into()),
            is_stub: outline.is_stub(index),
            is_extension: outline.node(index).construct() == Some(Construct::Extension),
            id: ids.get(index).copied(),
        };
        Ok(Some(pick(&outline).into_iter().map(found).collect()))
    }

    fn at_line(&self, path: &str, line: u32) -> Result<Vec<Found>> {
        let path = self.db.full_path(self.nodes, self.commit, path)?;
        match self.search(&path, |outline| Vec::from_iter(outline.at_line(line)))? {
            None => Err(DbError::Lookup(format!(
                "{path} was not parsed: it is in no known language, no mined commit changed it, or it was filtered out or skipped"
            ))),
            Some(found) if found.is_empty() => {
                Err(DbError::Lookup(format!("line {line} of {path} is in no declaration")))
            }
            Some(found) => Ok(found),
        }
    }

    fn by_name(&self, path: Option<&str>, wanted: &WantedName) -> Result<Vec<Found>> {
        let paths: Vec<String> = match path {
            Some(path) => vec![self.db.full_path(self.nodes, self.commit, path)?],
            None => {
                let sql = format!(
                    "SELECT path FROM _paths WHERE id IN (SELECT path_id FROM _names n WHERE {ENDS_IN}) ORDER BY path"
                );
                self.db.all(&sql, [wanted.last()], |row| row.get(0))?
            }
        };
        let mut found = Vec::new();
        for path in paths {
            let pick = |outline: &Outline<'_, '_, Old>| {
                (0..outline.all.len())
                    .filter(|&index| wanted.fits(&path, &outline.name(index), || outline.signature(index)))
                    .collect()
            };
            found.extend(self.search(&path, pick)?.into_iter().flatten());
        }
        // `Cart` is the class, and `Cart.Cart` its constructor.
        if found.iter().any(|each| each.name.name == wanted.name) {
            found.retain(|each| each.name.name == wanted.name);
        }
        // A name means the type, and not the blocks that add to it.
        if found.iter().any(|each| !each.is_extension) {
            found.retain(|each| !each.is_extension);
        }
        // A function's life is with its code, and not with its prototype or its overloads' stubs.
        let overloads =
            |name: &DeclarationName| Language::of_path(&name.path).is_some_and(|language| language.overloads);
        let bodied: Vec<_> = found.iter().filter(|each| !each.is_stub).map(|each| each.name.clone()).collect();
        let has_body = |stub: &DeclarationName| {
            bodied.iter().any(|own| own.name == stub.name && (own.signature == stub.signature || !overloads(own)))
        };
        found.retain(|each| !each.is_stub || !has_body(&each.name));
        Ok(found)
    }

    /// Stored names like this one, in files that the commit has.
    fn near(&self, wanted: &WantedName) -> Result<Vec<String>> {
        let mut near = BTreeSet::new();
        self.db.all::<(), ()>("SELECT n.name, p.path FROM _names n JOIN _paths p ON p.id = n.path_id", [], |row| {
            let (name, path) = (row.get_ref(0)?.as_str()?, row.get_ref(1)?.as_str()?);
            near.extend(
                wanted
                    .distance(name)
                    .filter(|_| self.root.blob_at(path).is_some())
                    .map(|distance| (distance, name.to_owned())),
            );
            Ok(())
        })?;
        Ok(near.into_iter().take(NEAR).map(|(_, name)| name).collect())
    }
}

impl Queries {
    /// The one declaration that `target` names at a commit, or else once did among its `ancestors`.
    pub(crate) fn identify<'a>(
        &self,
        target: &str,
        commit: CommitId,
        ancestors: &dyn Fn() -> &'a HashMap<i64, i64>,
    ) -> Result<Identified> {
        let nodes = self.nodes(commit.repo);
        let root = nodes.dag.node(nodes.root(self, commit)?);
        let checkout = Checkout { db: self, commit, reading: self.reading_of(commit)?, nodes: &nodes, root };
        let in_file =
            target.split_once(':').filter(|(path, rest)| Language::of_path(path).is_some() && !rest.starts_with(':'));
        let in_file = in_file.or_else(|| {
            target.rsplit_once(':').filter(|(path, rest)| path.contains('/') || rest.parse::<u32>().is_ok())
        });
        let (path, rest) = in_file.map_or((None, target), |(path, rest)| (Some(path), rest));
        let wanted = WantedName::new(rest);
        let found = match (path, rest.parse()) {
            (Some(path), Ok(line)) => checkout.at_line(path, line)?,
            _ => match checkout.by_name(path, &wanted) {
                Ok(found) if !found.is_empty() => found,
                none => match self.former(path, &wanted, ancestors())? {
                    Some(found) => {
                        let note = Some(format!("nothing is named `{target}` any more; this is what last was"));
                        return Ok(Identified { note, ..found });
                    }
                    None => none?,
                },
            },
        };
        match &found[..] {
            [] => {
                let overloads = checkout.by_name(path, &WantedName::new(&wanted.name)).unwrap_or_default();
                let mut near = Vec::from_iter(overloads.iter().map(|found| found.name.to_string()));
                if near.is_empty() && !wanted.name.is_empty() {
                    near = checkout.near(&wanted)?;
                }
                let remedy = if overloads.is_empty() && near.contains(&wanted.name) {
                    "another stored commit has it, so name that with --at".into()
                } else if near.is_empty() {
                    "give PATH:LINE or Class.method".into()
                } else {
                    format!("did you mean {}?", near.join(", "))
                };
                Err(DbError::Lookup(format!("nothing is named `{target}` at that commit or before it; {remedy}")))
            }
            [Found { name, id, is_extension, .. }] => {
                let key = self.declaration_key(*id)?;
                let key = key.ok_or_else(|| DbError::Lookup(format!("no mined commit changed {}", name.path)))?;
                let DeclarationName { path, name, signature, .. } = name.clone();
                Ok(Identified { key, path, name, signature, is_extension: *is_extension, note: None })
            }
            several => {
                let list: String = several
                    .iter()
                    .map(|Found { name, .. }| format!("\n  {}:{}  {name}", name.path, name.line))
                    .collect();
                Err(DbError::Lookup(format!(
                    "`{target}` names {} declarations; give one of these as PATH:LINE:{list}",
                    several.len()
                )))
            }
        }
    }

    /// The one declaration that lost this name in one of these commits.
    fn former(
        &self,
        path: Option<&str>,
        wanted: &WantedName,
        commits: &HashMap<i64, i64>,
    ) -> Result<Option<Identified>> {
        let sql = format!(
            "SELECT x.commit_id, d.key, c.sha, p.path, n.name, n.signature, x.old_line FROM _declaration_changes x
             CROSS JOIN _names n ON n.id = x.old_name CROSS JOIN _paths p ON p.id = n.path_id
             CROSS JOIN _declarations d ON d.id = x.declaration_id CROSS JOIN _commits c ON c.id = x.commit_id
             WHERE x.old_name IN (SELECT id FROM _names n WHERE {ENDS_IN}) AND NOT x.changes & ?2"
        );
        let extracted = Changes::from(Change::Extracted).0;
        let mut rows: Vec<(i64, String, String, String, String, String, u32)> =
            self.all(&sql, (wanted.last(), extracted), |row| row.try_into())?;
        rows.retain(|row| commits.contains_key(&row.0));
        rows.sort_by_key(|row| commits[&row.0]);
        let mut last = BTreeMap::new();
        for (_, key, sha, own_path, name, signature, line) in rows {
            let is_there = path
                .is_none_or(|path| format!("/{own_path}").ends_with(&format!("/{}", path.trim_start_matches("./"))));
            if is_there && wanted.fits(&own_path, &name, || signature.clone()) {
                let (is_exact, choice) =
                    (name == wanted.name, format!("\n  {own_path}:{line} --at {sha:.10}^  {name}{signature}"));
                last.insert(
                    key.clone(),
                    (
                        is_exact,
                        choice,
                        Identified { key, path: own_path, name, signature, is_extension: false, note: None },
                    ),
                );
            }
        }
        if last.values().any(|(is_exact, ..)| *is_exact) {
            last.retain(|_, (is_exact, ..)| *is_exact);
        }
        if last.len() > 1 {
            let list: BTreeSet<_> = last.into_values().map(|(_, line, _)| line).collect();
            return Err(DbError::Lookup(format!(
                "`{}` once named {} declarations; give one of these:{}",
                wanted.name,
                list.len(),
                String::from_iter(list)
            )));
        }
        Ok(last.into_values().next().map(|(.., found)| found))
    }
}
