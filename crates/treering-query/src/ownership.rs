//! Who wrote the code that a repository has now, and when.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use serde::Serialize;
use treering_db::{Repo, Result};
use treering_syntax::is_generated_path;
use utoipa::ToSchema;

use crate::Queries;

/// The lines that one year brought in.
#[derive(Clone, Serialize, ToSchema)]
struct Cohort {
    year: String,
    /// Those that are still there.
    lines: u64,
}

/// One author's part.
#[derive(Clone, Serialize, ToSchema)]
struct Owner {
    name: String,
    email: String,
    /// The lines whose statement they changed last.
    lines: u64,
    /// The files in which nobody has more of those.
    files: u64,
}

/// The age and the owners of the code at a repository's head. Generated code is left out.
#[derive(Clone, Serialize, ToSchema)]
pub struct Ownership {
    /// By the year in which their statement was introduced.
    years: Vec<Cohort>,
    /// Those with the most files first. Bots own nothing.
    owners: Vec<Owner>,
    /// The fewest owners who together have more than half of the files.
    truck_factor: usize,
    /// What the answer lacks.
    notes: Vec<String>,
}

impl Queries {
    /// The ownership of a repository's code. With `joins_aliases`, authors who seem to be one person count as one.
    pub fn ownership(&self, repo: &Repo, joins_aliases: bool) -> Result<Ownership> {
        let mut notes = Vec::new();
        let head = self.resolve_or_latest(None, Some(&repo.name), &mut notes)?;
        let (files, more) = self.blame_tree(head, |_| true)?;
        let sql = "SELECT c.id, coalesce(strftime('%Y', author_time, 'unixepoch'), ''), name, email, coalesce(a.is_bot OR by_release_tool, 0)
                   FROM _commits c JOIN _people a ON a.id = c.author_id WHERE c.repo_id = ?1";
        let commits: HashMap<i64, (String, (String, String), bool)> =
            self.all(sql, [repo.id], |row| Ok((row.get(0)?, (row.get(1)?, (row.get(2)?, row.get(3)?), row.get(4)?))))?;
        let aliases = if joins_aliases { self.aliases(repo)? } else { Vec::new() };
        let aliases = HashMap::<_, _>::from_iter(aliases.iter().map(|[own, first]| (own, first)));
        let (mut years, mut owners) = (BTreeMap::<&str, u64>::new(), BTreeMap::<&str, Owner>::new());
        for file in &files {
            if self.was_generated(&file.path, Some(&file.blob))?.unwrap_or_else(|| is_generated_path(&file.path)) {
                continue;
            }
            let mut shares = BTreeMap::<&str, u64>::new();
            for own in file.statements.iter().filter(|own| own.lines > 0) {
                let introduced = own.trace.introduced.unwrap_or(head.id);
                let Some((first, (_, author, is_bot))) =
                    commits.get(&introduced).zip(commits.get(&own.trace.own_changed.unwrap_or(introduced)))
                else {
                    continue;
                };
                *years.entry(&first.0).or_default() += u64::from(own.lines);
                if !is_bot {
                    let (name, email) = aliases.get(author).copied().unwrap_or(author);
                    owners
                        .entry(email)
                        .or_insert_with(|| Owner { name: name.clone(), email: email.clone(), lines: 0, files: 0 })
                        .lines += u64::from(own.lines);
                    *shares.entry(email).or_default() += u64::from(own.lines);
                }
            }
            let first = shares.into_iter().min_by_key(|&(email, lines)| (std::cmp::Reverse(lines), email));
            first.and_then(|(email, _)| owners.get_mut(email)).into_iter().for_each(|owner| owner.files += 1);
        }
        let mut owners = Vec::from_iter(owners.into_values());
        owners.sort_by_key(|own| std::cmp::Reverse((own.files, own.lines)));
        let total: u64 = owners.iter().map(|own| own.files).sum();
        let before = owners.iter().scan(0, |sum, own| Some(std::mem::replace(sum, *sum + own.files)));
        let truck_factor = before.take_while(|&files| files * 2 <= total && total > 0).count();
        let years = years.into_iter().map(|(year, lines)| Cohort { year: year.into(), lines }).collect();
        Ok(Ownership { years, owners, truck_factor, notes: [notes, more].concat() })
    }
}
