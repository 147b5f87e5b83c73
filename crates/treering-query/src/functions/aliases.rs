//! `aliases(repo)`: the authors that seem to be one person.

use crate::Value;
use crate::tables::TableFunction;

pub(super) static ALIASES: TableFunction = TableFunction {
    name: "aliases",
    columns: &["repo TEXT", "author_name TEXT", "author_email TEXT", "person_name TEXT", "person_email TEXT"],
    arguments: &["in_repo"],
    example: "SELECT a.* FROM repos, aliases(repos.repo) a",
    rows: |texts, request| {
        let repo = texts.db.one_repo(request.arguments[0].given().as_deref())?;
        let row = |[(name, email), (first_name, first_email)]: [(String, String); 2]| {
            Vec::from([repo.name.clone(), name, email, first_name, first_email].map(Value::from))
        };
        Ok(Box::new(Vec::from_iter(texts.db.aliases(&repo)?.into_iter().map(row))))
    },
};
