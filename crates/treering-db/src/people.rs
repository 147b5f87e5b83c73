//! Authors and committers.

use hashbrown::HashSet;
use treering_change::{are_routine, is_bot};

use crate::error::Result;
use crate::{Database, Repo};

impl Database {
    /// The row of a name and an address as a commit gives them.
    pub(crate) fn person_id(&self, repo: i64, name: &str, email: &str) -> Result<i64> {
        let sql = "SELECT id FROM _people WHERE (repo_id, raw_name, raw_email) = (?1, ?2, ?3)";
        if let Some(id) = self.first(sql, (repo, name, email), |row| row.get(0))? {
            return Ok(id);
        }
        self.run(
            "INSERT INTO _people VALUES (NULL, ?1, ?2, ?3, ?2, ?3, ?4)",
            (repo, name, email, is_bot(name, email)),
        )?;
        Ok(self.connection.last_insert_rowid())
    }

    /// Replaces the texts by which a user names further bots.
    pub fn set_bots(&self, repo: &Repo, texts: &[String]) -> Result<()> {
        self.run("DELETE FROM _bots WHERE repo_id = ?1", [repo.id])?;
        for text in texts.iter().filter(|text| !text.is_empty()) {
            self.run("INSERT OR IGNORE INTO _bots VALUES (?1, ?2)", (repo.id, text.to_lowercase()))?;
        }
        Ok(())
    }

    /// Whether a person's commits are a program's. A sample says no for most.
    fn is_routine(&self, person: i64) -> Result<bool> {
        let sql = "SELECT substr(message, 1, min(200, instr(message || char(10), char(10)) - 1)) FROM _commits WHERE author_id = ?1 AND NOT is_merge LIMIT ?2";
        let subjects = |most: i64| self.all::<String, Vec<_>>(sql, (person, most), |row| row.get(0));
        let first = subjects(40)?;
        let texts =
            HashSet::<_>::from_iter(first.iter().map(|own| own.split(|sign: char| sign.is_ascii_digit()).next()));
        Ok(texts.len() <= 20 && are_routine(subjects(-1)?.iter().map(String::as_str)))
    }

    /// Gives each person the name and address that `mailmap` makes of the raw ones, and tells the bots by either.
    pub fn settle_people(&self, repo: &Repo, mailmap: impl Fn(&str, &str) -> (String, String)) -> Result<()> {
        let named: Vec<String> = self.all("SELECT text FROM _bots WHERE repo_id = ?1", [repo.id], |row| row.get(0))?;
        let is_any_bot = |name: &str, email: &str| {
            let whole = format!("{name} <{email}>").to_lowercase();
            is_bot(name, email) || named.iter().any(|text| whole.contains(text))
        };
        let sql = "SELECT id, raw_name, raw_email, name, email, is_bot FROM _people WHERE repo_id = ?1";
        let people: Vec<(i64, String, String, String, String, Option<bool>)> =
            self.all(sql, [repo.id], |row| row.try_into())?;
        let sql = "SELECT id FROM _people a WHERE repo_id = ?1 AND EXISTS (SELECT 1 FROM _commits WHERE author_id = a.id LIMIT 1 OFFSET 10)";
        let busy: HashSet<i64> = self.all(sql, [repo.id], |row| row.get(0))?;
        for (id, raw_name, raw_email, stored_name, stored_email, was_bot) in people {
            let (name, email) = mailmap(&raw_name, &raw_email);
            let bot = is_any_bot(&raw_name, &raw_email)
                || is_any_bot(&name, &email)
                || (busy.contains(&id) && self.is_routine(id)?);
            if (&name, &email, Some(bot)) != (&stored_name, &stored_email, was_bot) {
                self.run(
                    "UPDATE _people SET name = ?2, email = ?3, is_bot = ?4 WHERE id = ?1",
                    (id, name, email, bot),
                )?;
            }
        }
        Ok(())
    }
}
