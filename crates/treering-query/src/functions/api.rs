//! `api_changes(old, new)` and `releases(repo)`.

use treering_api::{ApiChange, End, Library};
use treering_db::Result;

use crate::tables::{Request, TableFunction, Whole};
use crate::{Texts, Value};

#[rustfmt::skip]
pub(super) static API_CHANGES: TableFunction = TableFunction {
    name: "api_changes",
    columns: &[
        "repo TEXT", "name TEXT", "change TEXT", "breaking INTEGER", "detail TEXT", "kind TEXT", "language TEXT", "also TEXT", "sha TEXT",
        "refactoring TEXT", "old_signature TEXT", "old_path TEXT", "old_line INTEGER", "old_is_deprecated INTEGER",
        "new_signature TEXT", "new_path TEXT", "new_line INTEGER", "new_is_deprecated INTEGER",
    ],
    arguments: &["old_rev", "new_rev", "in_repo", "below"],
    example: "api_changes('v1.0', 'v2.0')",
    rows: |texts, request| Ok(Box::new(Whole(changes(texts, request)?))),
};

pub(super) static RELEASES: TableFunction = TableFunction {
    name: "releases",
    columns: &[
        "repo TEXT",
        "tag TEXT",
        "sha TEXT",
        "commit_time INTEGER",
        "is_release INTEGER",
        "previous TEXT",
        "previous_sha TEXT",
    ],
    arguments: &["in_repo"],
    example: "SELECT r.* FROM repos, releases(repos.repo) r",
    rows: |texts, request| Ok(Box::new(releases(texts, request)?)),
};

fn cells(end: Option<End>) -> [Value; 4] {
    end.map_or([const { Value::Null }; 4], |End { signature, path, line, is_deprecated, .. }| {
        [signature.into(), path.into(), line.into(), u32::from(is_deprecated).into()]
    })
}

fn changes(texts: &Texts, Request { arguments, .. }: &Request) -> Result<Vec<Vec<Value>>> {
    let (db, repo) = (&texts.db, arguments[2].given());
    let Some(old) = arguments[0].given() else { return Ok(Vec::new()) };
    let new = arguments[1].given().unwrap_or("HEAD".into());
    let commits = [db.resolve(&old, repo.as_deref())?, db.resolve(&new, repo.as_deref())?];
    let library = Library { paths: Vec::from_iter(arguments[3].given()), exclude: Vec::new() };
    let (found, repo) = (db.api_changes(commits, &library, &texts.interfaces)?, db.repo_name(commits[0].repo)?);
    texts.notes.add(found.notes);
    let row = |ApiChange { name, change, breaking, detail, kind, language, old, new, also, sha, refactoring }| {
        #[rustfmt::skip]
        let own = [
            repo.as_str().into(), Value::from(name), change.name().into(), u32::from(breaking).into(), detail.into(), kind.into(),
            language.into(), serde_json::json!(also).to_string().into(), sha.into(), refactoring.into(),
        ];
        own.into_iter().chain(cells(old)).chain(cells(new)).collect()
    };
    Ok(found.changes.into_iter().map(row).collect())
}

fn releases(texts: &Texts, Request { arguments, .. }: &Request) -> Result<Vec<Vec<Value>>> {
    /// The most tags that a note names.
    const NAMED: usize = 20;
    let repo = texts.db.one_repo(arguments[0].given().as_deref())?.name;
    let tags = texts.db.tags(Some(&repo))?;
    let lacking =
        Vec::from_iter(tags.iter().filter(|tag| tag.is_release && tag.commit_time.is_none()).map(|tag| &*tag.name));
    if !lacking.is_empty() {
        let more = if lacking.len() > NAMED { format!(" and {} more", lacking.len() - NAMED) } else { String::new() };
        let names = lacking[..lacking.len().min(NAMED)].join(", ");
        texts.notes.add([format!("these releases of {repo} were not mined, and are paired with none: {names}{more}; `treering mine --all` adds them")]);
    }
    let sha_of = |name: &String| tags.iter().find(|tag| tag.name == *name).map(|tag| &*tag.sha);
    let row = |tag: &crate::Tag| {
        #[rustfmt::skip]
        return vec![
            repo.as_str().into(), tag.name.as_str().into(), tag.sha.as_str().into(), tag.commit_time.into(), u32::from(tag.is_release).into(),
            tag.previous.as_deref().into(), tag.previous.as_ref().and_then(sha_of).into(),
        ];
    };
    Ok(tags.iter().map(row).collect())
}
