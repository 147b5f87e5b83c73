//! The ids of paths, of modules and of declarations' names, each added when it is first met.

use hashbrown::HashMap;
use treering_change::Name;
use treering_syntax::is_test_path;

use crate::Database;
use crate::error::Result;

#[derive(Default)]
pub(super) struct Names {
    paths: HashMap<String, i64>,
    modules: HashMap<String, i64>,
    /// For each path that was met, all of its names by their keys.
    declared: HashMap<i64, HashMap<u128, i64>>,
}

impl Names {
    pub(super) fn path_id(&mut self, db: &Database, path: &str) -> Result<i64> {
        if let Some(&id) = self.paths.get(path) {
            return Ok(id);
        }
        let sql = "SELECT id, is_test IS NULL FROM _paths WHERE path = ?1";
        let id = match db.first(sql, [path], |row| row.try_into())? {
            Some((id, false)) => id,
            Some((id, true)) => {
                db.run("UPDATE _paths SET is_test = ?2 WHERE id = ?1", (id, is_test_path(path))).map(|_| id)?
            }
            None => {
                db.run("INSERT INTO _paths VALUES (NULL, ?1, ?2)", (path, is_test_path(path)))?;
                self.declared.insert(db.connection.last_insert_rowid(), HashMap::new());
                db.connection.last_insert_rowid()
            }
        };
        self.paths.insert(path.into(), id);
        Ok(id)
    }

    pub(super) fn module_id(&mut self, db: &Database, name: &str) -> Result<i64> {
        if let Some(&id) = self.modules.get(name) {
            return Ok(id);
        }
        let id = db.find_or_add("_modules", "name", "?1", &[&name])?;
        Ok(*self.modules.entry_ref(name).or_insert(id))
    }

    pub(super) fn name_id(&mut self, db: &Database, path: &str, name: &Name) -> Result<i64> {
        let path = self.path_id(db, path)?;
        if !self.declared.contains_key(&path) {
            let stored = db.all("SELECT name, signature, kind, id FROM _names WHERE path_id = ?1", [path], |row| {
                let text = |column| Ok::<_, rusqlite::Error>(row.get_ref(column)?.as_str()?);
                Ok((Name::key([text(0)?, text(1)?, text(2)?]), row.get(3)?))
            })?;
            self.declared.insert(path, stored);
        }
        let names = self.declared.entry(path).or_default();
        if let Some(&id) = names.get(&name.key) {
            return Ok(id);
        }
        db.run("INSERT INTO _names VALUES (NULL, ?1, ?2, ?3, ?4)", (path, &name.name, &name.signature, name.kind))?;
        Ok(*names.entry(name.key).or_insert(db.connection.last_insert_rowid()))
    }
}
