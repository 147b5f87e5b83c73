//! Authors and committers.

use treering_change::is_bot;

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
        for (id, raw_name, raw_email, stored_name, stored_email, was_bot) in people {
            let (name, email) = mailmap(&raw_name, &raw_email);
            let bot = is_any_bot(&raw_name, &raw_email) || is_any_bot(&name, &email);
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
