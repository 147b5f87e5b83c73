//! Finds the declaration that a user means by `PATH:LINE`, a name or `PATH:name`.

use treering_change::DeclarationName;
use treering_dag::{Node, Old, View};
use treering_db::{CommitId, DbError, Nodes, Reading, Result};
use treering_diff::Outline;
use treering_syntax::Language;

use crate::Queries;

/// A declaration that a target names.
struct Found {
    name: DeclarationName,
    id: Option<u32>,
}

/// Looks into the files of one commit.
struct Checkout<'a> {
    db: &'a Queries,
    repo: i64,
    reading: Reading,
    nodes: &'a Nodes,
    root: Node<'a>,
}

impl Checkout<'_> {
    /// The declarations of a file that `pick` chooses, or `None` if the file is not stored.
    fn search(&self, path: &str, pick: impl Fn(&Outline<'_, '_, Old>) -> Vec<usize>) -> Result<Option<Vec<Found>>> {
        let Some(blob) = self.root.blob_at(path) else { return Ok(None) };
        // Ids belong to one reading's outline. The commit's own reading is the best of those that have any.
        let outlines = self.db.outlines(self.repo, path, &blob)?;
        let ids_in = |reading| outlines.iter().find(|outline| outline.0 == reading).map(|outline| &outline.1);
        let sources = self.db.sources_at(self.repo, path, &blob)?;
        let best =
            sources.iter().min_by_key(|stored| (ids_in(stored.reading).is_none(), stored.reading != self.reading));
        let Some(stored) = best else { return Ok(None) };
        let (source, ids) = (self.nodes.stored(self.db, stored)?, ids_in(stored.reading));
        let view = View::new(&self.nodes.dag, source.root);
        let outline = Outline::new(&view);
        let found = |index| Found {
            name: DeclarationName::of(&outline, index, path.into()),
            id: ids.and_then(|ids| ids.get(index).copied()),
        };
        Ok(Some(pick(&outline).into_iter().map(found).collect()))
    }

    /// The path as given, or else the one file whose path ends in it.
    fn full_path(&self, path: &str) -> Result<String> {
        let path = path.trim_start_matches("./").replace('\\', "/");
        if self.root.blob_at(&path).is_some() {
            return Ok(path);
        }
        let ending = format!("/{path}");
        let mut paths: Vec<_> =
            self.root.entries().into_iter().map(|entry| entry.0).filter(|full| full.ends_with(&ending)).collect();
        match paths.len() {
            0 => Err(DbError::Lookup(format!("there is no file {path} at that commit"))),
            1 => Ok(paths.remove(0)),
            _ => Err(DbError::Lookup(format!("{path} could be any of:\n  {}", paths.join("\n  ")))),
        }
    }

    fn at_line(&self, path: &str, line: u32) -> Result<Vec<Found>> {
        let path = self.full_path(path)?;
        let innermost = |outline: &Outline<'_, '_, Old>| {
            (0..outline.all.len()).rfind(|&index| outline.lines(index).contains(&line)).into_iter().collect()
        };
        match self.search(&path, innermost)? {
            None => Err(DbError::Lookup(format!(
                "{path} was not parsed: no mined commit changed it, or it was filtered out or skipped"
            ))),
            Some(found) if found.is_empty() => {
                Err(DbError::Lookup(format!("line {line} of {path} is in no declaration")))
            }
            Some(found) => Ok(found),
        }
    }

    /// `method`, `Class.method` or `Class.method(int, String)`, also with `#` or `::`.
    fn by_name(&self, path: Option<&str>, target: &str) -> Result<Vec<Found>> {
        let (name, signature) = target.split_at(target.find('(').unwrap_or(target.len()));
        let name = dotted(name.trim());
        let squeeze = |text: &str| text.replace(' ', "");
        let (ending, last) = (format!(".{name}"), name.rsplit('.').next().unwrap_or_default());
        let paths: Vec<String> = match path {
            Some(path) => vec![self.full_path(path)?],
            None => {
                let sql = "SELECT path FROM _paths WHERE id IN
                           (SELECT path_id FROM _names WHERE instr(name, ?1) AND (name = ?1 OR substr(name, -length(?2)) = ?2))
                           ORDER BY path";
                self.db.all(sql, (last, format!(".{last}")), |row| row.get(0))?
            }
        };
        let pick = |outline: &Outline<'_, '_, Old>| {
            let fits = |&index: &usize| {
                let own = format!(".{}", dotted(&outline.name(index)));
                (own.ends_with(&ending) || without_traits(&own).ends_with(&ending))
                    && (signature.is_empty() || squeeze(&outline.signature(index)) == squeeze(signature))
            };
            (0..outline.all.len()).filter(fits).collect()
        };
        let mut found = Vec::new();
        for path in paths {
            found.extend(self.search(&path, pick)?.into_iter().flatten());
        }
        // `Cart` is the class, and `Cart.Cart` its constructor.
        if found.iter().any(|each| each.name.name == name) {
            found.retain(|each| each.name.name == name);
        }
        Ok(found)
    }
}

/// A name with dots, however its language joins the parts.
fn dotted(name: &str) -> String {
    name.replace("::", ".").replace(['#', ':'], ".").replace(".prototype.", ".")
}

/// `Box.fmt` for `Box as Display.fmt`.
fn without_traits(name: &str) -> String {
    name.split('.').map(|part| part.split(" as ").next().unwrap_or(part)).collect::<Vec<_>>().join(".")
}

impl Queries {
    /// The identity of the one declaration that `target` names at a commit.
    pub(crate) fn identify(&self, target: &str, commit: CommitId) -> Result<String> {
        let nodes = self.nodes(commit.repo);
        let root = nodes.dag.node(nodes.root(self, commit)?);
        let checkout = Checkout { db: self, repo: commit.repo, reading: self.reading_of(commit)?, nodes: &nodes, root };
        let in_file = target.rsplit_once(':').filter(|(path, rest)| {
            Language::of_path(path).is_some() || path.contains('/') || rest.parse::<u32>().is_ok()
        });
        let found = match in_file.map(|(path, rest)| (path, rest, rest.parse())) {
            Some((path, _, Ok(line))) => checkout.at_line(path, line)?,
            Some((path, name, _)) => checkout.by_name(Some(path), name)?,
            None => checkout.by_name(None, target)?,
        };
        let [Found { name, id }] = &found[..] else {
            let list: Vec<_> =
                found.iter().map(|Found { name, .. }| format!("\n  {}:{}  {name}", name.path, name.line)).collect();
            return Err(DbError::Lookup(match list.len() {
                0 => format!(
                    "nothing is named `{target}` at that commit; give PATH:LINE or Class.method, and --at for an earlier commit"
                ),
                count => {
                    format!("`{target}` names {count} declarations; give one of these as PATH:LINE:{}", list.concat())
                }
            }));
        };
        let key = self.first("SELECT key FROM _declarations WHERE id = ?1", [id], |row| row.get(0))?;
        key.ok_or_else(|| DbError::Lookup(format!("no mined commit changed {}", name.path)))
    }
}
