//! Guesses which authors are one person. Nothing uses that unless it is asked to.

use hashbrown::HashMap;
use treering_db::{Repo, Result};

use crate::Queries;

/// A name with an address.
pub(crate) type Author = (String, String);

/// What several people may have as their name, or before the `@`.
#[rustfmt::skip]
const COMMON: &[&str] = &[
    "admin", "contact", "git", "github", "hello", "info", "mail", "me", "nobody", "none", "noreply", "no-reply", "root", "support", "ubuntu", "unknown", "user",
];

/// The keys that one person's signatures may share: an address, a full name, and an account's name.
fn keys((name, email): &Author) -> Vec<String> {
    let (name, email) = (name.to_lowercase(), email.to_lowercase());
    let mut words = Vec::from_iter(name.split(|sign: char| !sign.is_alphanumeric()).filter(|word| !word.is_empty()));
    let (local, host) = email.split_once('@').unwrap_or((&email, ""));
    let mut keys = Vec::from_iter(
        (host.contains('.') && !host.starts_with("example.") && !local.starts_with("no")).then(|| email.clone()),
    );
    // One word may be a given name, so it is the same person only as an account.
    let account = local.rsplit('+').next().filter(|_| host == "users.noreply.github.com");
    let handle = Some(&*name).filter(|_| words.len() == 1 && name == local);
    keys.extend(
        account
            .into_iter()
            .chain(handle)
            .filter(|own| own.len() > 5 && !COMMON.contains(own))
            .map(|own| own.replace(['-', '_', '.'], "")),
    );
    if words.len() > 1 && words != ["your", "name"] {
        keys.push(words.concat());
        words.sort_unstable();
        keys.push(words.join(" "));
    }
    keys
}

/// For each author, the index of the first that is the same person.
fn joined(authors: &[Author]) -> Vec<usize> {
    let (mut first, mut seen) = (Vec::from_iter(0..authors.len()), HashMap::new());
    let root = |first: &[usize], at: usize| {
        std::iter::successors(Some(at), |&at| Some(first[at]).filter(|&up| up != at)).last().unwrap_or(at)
    };
    for (at, key) in authors.iter().enumerate().flat_map(|(at, own)| keys(own).into_iter().map(move |key| (at, key))) {
        let (a, b) = (root(&first, *seen.entry(key).or_insert(at)), root(&first, at));
        first[a.max(b)] = a.min(b);
    }
    (0..authors.len()).map(|at| root(&first, at)).collect()
}

impl Queries {
    /// Each author of a repository, with the signature under which that person made the most commits.
    pub(crate) fn aliases(&self, repo: &Repo) -> Result<Vec<[Author; 2]>> {
        let sql = "SELECT name, email FROM _people a CROSS JOIN _commits c ON c.author_id = a.id WHERE a.repo_id = ?1 GROUP BY 1, 2 ORDER BY count(*) DESC, 1, 2";
        let authors: Vec<Author> = self.all(sql, [repo.id], |row| row.try_into())?;
        Ok(authors.iter().zip(joined(&authors)).map(|(own, first)| [own.clone(), authors[first].clone()]).collect())
    }
}
