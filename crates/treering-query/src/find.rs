//! Declarations, files and authors by a part of their name, gone ones too.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use serde::Serialize;
use treering_db::{CommitId, Repo, Result};
use treering_syntax::is_test_path;
use utoipa::ToSchema;

use crate::Queries;
use crate::folding::folded;
use crate::wanted_name::WantedName;

/// The fewest candidates that are looked up at the head, before the best of them are chosen.
const CHECKED: usize = 200;

#[derive(Serialize, ToSchema)]
struct FoundDeclaration {
    /// Its identity.
    declaration: String,
    /// Its last name, with the types of its parameters.
    name: String,
    kind: String,
    path: String,
    /// The name that fits, if that is an earlier one.
    was: Option<String>,
    /// Whether the head lacks it.
    is_gone: bool,
    /// When it last changed, in Unix seconds.
    commit_time: i64,
}

#[derive(Serialize, ToSchema)]
struct FoundFile {
    path: String,
    /// If the head lacks it, the last commit that wrote it.
    last_sha: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct FoundAuthor {
    name: String,
    email: String,
    commits: u32,
}

/// The best candidates of one kind.
#[derive(Serialize, ToSchema)]
struct Best<T> {
    rows: Vec<T>,
    /// How many there are in all.
    total: usize,
}

/// What some words may mean.
#[derive(Serialize, ToSchema)]
pub struct Candidates {
    declarations: Best<FoundDeclaration>,
    files: Best<FoundFile>,
    authors: Best<FoundAuthor>,
}

impl<T> Best<T> {
    fn of<K: Ord>(mut ranked: Vec<(K, T)>, total: usize, limit: usize) -> Self {
        ranked.sort_by(|a, b| a.0.cmp(&b.0));
        Self { rows: ranked.into_iter().take(limit).map(|own| own.1).collect(), total }
    }
}

/// From 0 if `part` is all of a text after some separator, to 3 if it only stands in it. Both are folded.
fn fit(text: &str, part: &str, separator: char) -> Option<u8> {
    let at = text.rfind(part)?;
    let (starts, rest) = (at == 0 || text[..at].ends_with(separator), &text[at + part.len()..]);
    Some(if rest.contains(separator) {
        3
    } else if starts {
        u8::from(!rest.is_empty())
    } else {
        2
    })
}

impl Queries {
    /// At most `limit` of each kind, the likeliest first.
    pub fn find(&self, repo: &Repo, words: &str, limit: usize) -> Result<Candidates> {
        let (head, words) = (self.resolve_or_latest(None, Some(&repo.name), &mut Vec::new())?, words.trim());
        let sql = "SELECT name, email, count(*) FROM _people a CROSS JOIN _commits c ON c.author_id = a.id
                   WHERE a.repo_id = ?1 AND instr(folded(name || ' <' || email || '>'), ?2) GROUP BY 1, 2 ORDER BY 3 DESC, 1, 2";
        let mut rows: Vec<_> = self.all(sql, (repo.id, folded(words)), |row| {
            Ok(FoundAuthor { name: row.get(0)?, email: row.get(1)?, commits: row.get(2)? })
        })?;
        let total = rows.len();
        rows.truncate(limit);
        Ok(Candidates {
            declarations: self.find_declarations(head, words, limit)?,
            files: self.find_files(head, words, limit)?,
            authors: Best { rows, total },
        })
    }

    fn find_files(&self, head: CommitId, words: &str, limit: usize) -> Result<Best<FoundFile>> {
        let part = folded(words.split(':').next().unwrap_or_default().trim_start_matches("./"));
        let sql = "SELECT path, c.sha, max(c.commit_time) FROM _paths p CROSS JOIN _files f ON f.new_path = p.id CROSS JOIN _commits c ON c.id = f.commit_id
                   WHERE instr(folded(path), ?2) AND c.repo_id = ?1 GROUP BY p.id";
        let (nodes, mut ranked) = (self.nodes(head.repo), Vec::new());
        for (path, sha) in
            self.all::<(String, String), Vec<_>>(sql, (head.repo, &part), |row| Ok((row.get(0)?, row.get(1)?)))?
        {
            let last_sha = nodes.blob_at(self, head, &path)?.is_none().then_some(sha);
            let rank =
                (fit(&folded(&path), &part, '/'), last_sha.is_some(), is_test_path(&path), path.len(), path.clone());
            ranked.push((rank, FoundFile { path, last_sha }));
        }
        let total = ranked.len();
        Ok(Best::of(ranked, total, limit))
    }

    /// The rows of `_names` that fit, each with how well and its name. Where none does, those with a near or the same last part.
    fn fitting_names(&self, words: &str) -> Result<HashMap<i64, (u8, String)>> {
        let in_file = words.split_once(':').filter(|(path, rest)| path.contains(['/', '.']) && !rest.starts_with(':'));
        let (file, rest) = in_file.unwrap_or(("", words));
        let wanted = WantedName::new(if rest.parse::<u32>().is_ok() && in_file.is_some() { "" } else { rest });
        let (part, last) = (folded(&wanted.name), folded(wanted.last()));
        let sql =
            "SELECT n.id, name, path, signature FROM _names n JOIN _paths p ON p.id = n.path_id WHERE instr(path, ?1)";
        let scan = |rank: &dyn Fn(&str, &str, &str) -> Option<u8>| {
            let mut found = HashMap::new();
            self.all::<(), ()>(sql, [file], |row| {
                let [name, path, signature] = [1, 2, 3].map(|at| row.get_ref_unwrap(at).as_str().unwrap_or_default());
                if let Some(rank) = rank(name, path, signature) {
                    found.insert(row.get(0)?, (rank, name.to_owned()));
                }
                Ok(())
            })
            .map(|()| found)
        };
        let found = scan(&|name, path, signature| {
            let own = Some(folded(name)).filter(|own| own.contains(&last))?;
            if wanted.fits(path, name, || signature.into()) {
                Some(0)
            } else {
                fit(&own, &part, '.').map(|rank| rank + 1)
            }
        })?;
        if found.is_empty() { scan(&|name, _, _| wanted.distance(name)?.try_into().ok()) } else { Ok(found) }
    }

    fn find_declarations(&self, head: CommitId, words: &str, limit: usize) -> Result<Best<FoundDeclaration>> {
        let (names, mut by_key) = (self.fitting_names(words)?, BTreeMap::new());
        let sql = "SELECT DISTINCT key, coalesce(new_name, old_name) FROM _declaration_changes x CROSS JOIN _declarations d ON d.id = x.declaration_id
                   WHERE coalesce(new_name, old_name) IN (SELECT value FROM json_each(?2)) AND d.repo_id = ?1";
        let ids = serde_json::json!(Vec::from_iter(names.keys())).to_string();
        for (key, name) in self.all::<(String, i64), Vec<_>>(sql, (head.repo, ids), |row| row.try_into())? {
            let known = by_key.entry(key).or_insert(&names[&name]);
            *known = (*known).min(&names[&name]);
        }
        let (mut all, mut ranked) = (Vec::from_iter(by_key), Vec::new());
        all.sort_by_key(|(_, (rank, name))| (*rank, name.len()));
        for (key, (rank, name)) in all.iter().take(limit.max(CHECKED)) {
            let Some(found) = self.last_seen(head, key, name)? else { continue };
            ranked
                .push(((*rank, found.is_gone, is_test_path(&found.path), found.name.len(), found.path.clone()), found));
        }
        Ok(Best::of(ranked, all.len(), limit))
    }

    /// A declaration as the head has it, or else as it last was.
    fn last_seen(&self, head: CommitId, key: &str, fitting: &str) -> Result<Option<FoundDeclaration>> {
        let sql = "SELECT name, signature, kind, path, max(c.commit_time) FROM _declarations d CROSS JOIN _declaration_changes x ON x.declaration_id = d.id
                   CROSS JOIN _commits c ON c.id = x.commit_id CROSS JOIN _names n ON n.id = iif(x.changes & ?3, old_name, coalesce(new_name, old_name))
                   CROSS JOIN _paths p ON p.id = n.path_id WHERE d.key = ?1 AND d.repo_id = ?2 GROUP BY n.id ORDER BY max(c.commit_time) DESC, max(c.id) DESC";
        let inlined = treering_diff::Changes::from(treering_diff::Change::Inlined).0;
        let names: Vec<(String, String, String, String, i64)> =
            self.all(sql, (key, head.repo, inlined), |row| row.try_into())?;
        let ids: Vec<u32> = self.all("SELECT id FROM _declarations WHERE key = ?1", [key], |row| row.get(0))?;
        let (nodes, mut present) = (self.nodes(head.repo), None);
        for own in &names {
            let Some(blob) = nodes.blob_at(self, head, &own.3)? else { continue };
            if self
                .outlines(head.repo, &own.3, &blob)?
                .iter()
                .any(|outline| outline.1.iter().any(|id| ids.contains(id)))
            {
                present = Some(own);
                break;
            }
        }
        Ok(present.or(names.first()).map(|(name, signature, kind, path, time)| FoundDeclaration {
            declaration: key.into(),
            name: format!("{name}{signature}"),
            kind: kind.clone(),
            path: path.clone(),
            was: (name != fitting).then(|| fitting.into()),
            is_gone: present.is_none(),
            commit_time: *time,
        }))
    }
}
