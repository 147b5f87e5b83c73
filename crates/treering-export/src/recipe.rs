//! Recipes: SQL, with comments that describe the dataset and its columns.

use std::path::Path;

use serde::Serialize;
use treering_query::Sandbox;
use treering_recipes::BUILT_IN;

use crate::error::{ExportError, Result};

/// The type of a column. Each can hold the values of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Type {
    Integer,
    Real,
    Text,
}

impl Type {
    /// From SQLite's name. Bytes are written as hexadecimal text.
    pub(crate) fn named(name: &str) -> Option<Self> {
        match &*name.to_ascii_lowercase() {
            "integer" | "int" => Some(Self::Integer),
            "real" => Some(Self::Real),
            "text" | "blob" => Some(Self::Text),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Column {
    pub name: String,
    #[serde(rename = "type")]
    pub kind: Type,
    pub description: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    /// Set by `-- table NAME`. A named table is copied whole.
    pub name: Option<String>,
    pub sql: String,
    /// Those that the recipe describes.
    pub columns: Vec<Column>,
}

impl Table {
    /// The same with its `_context` as a column to write.
    pub(crate) fn with_context(&self, sandbox: &Sandbox) -> Result<Self> {
        if !sandbox.columns(&format!("SELECT * FROM ({}\n)", self.sql))?.iter().any(|column| column.0 == "_context") {
            let cause =
                "--context needs a column `_context`, which the recipe lacks; method-pairs and bug-fixes have one";
            return Err(ExportError::Recipe(cause.into()));
        }
        let description = "A JSON list of the declarations that `before` uses, as they were before the change, each with its `path`, `line`, \
                           `kind`, `name` and `code`. Of a type, `code` has the head.";
        let column = Column { name: "context".into(), kind: Type::Text, description: description.into() };
        let sql = format!("SELECT *, _context AS context FROM ({}\n)", self.sql);
        Ok(Self { name: self.name.clone(), sql, columns: self.columns.iter().cloned().chain([column]).collect() })
    }
}

/// What a dataset is made from.
#[derive(Clone, Debug)]
pub struct Recipe {
    pub(crate) name: String,
    pub(crate) text: String,
    pub(crate) description: String,
    pub(crate) tables: Vec<Table>,
}

impl Recipe {
    /// The names of the built-in recipes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        BUILT_IN.iter().map(|recipe| recipe.0)
    }

    /// The built-in recipe of that name.
    pub fn built_in(name: &str) -> Option<Self> {
        BUILT_IN.iter().find(|recipe| recipe.0 == name).and_then(|(name, text)| Self::from_sql(name, text).ok())
    }

    /// A built-in recipe's name, a recipe's file, or a query.
    pub fn find(what: &str) -> Result<Self, ExportError> {
        let path = Path::new(what);
        let first_word = what.split_whitespace().next().unwrap_or_default().to_ascii_lowercase();
        if let Some(recipe) = Self::built_in(what) {
            Ok(recipe)
        } else if path.is_file() {
            let text =
                std::fs::read(path).map_err(|error| ExportError::Recipe(format!("cannot read {what}: {error}")))?;
            let text = treering_syntax::decode_text(&text)
                .ok_or_else(|| ExportError::Recipe(format!("{what} is not text")))?;
            Self::from_sql(&path.file_stem().unwrap_or_default().to_string_lossy(), &text)
        } else if ["select", "with", "--"].contains(&&*first_word) {
            Self::from_sql("query", what)
        } else {
            let names = Self::names().collect::<Vec<_>>().join(", ");
            Err(ExportError::Recipe(format!(
                "there is no recipe `{what}`; give one of {names}, a .sql file or a query"
            )))
        }
    }

    /// A recipe from its text.
    pub fn from_sql(name: &str, text: &str) -> Result<Self, ExportError> {
        let (mut description, mut tables) = (String::new(), vec![Table::default()]);
        for line in text.lines() {
            let wrong = |expected: &str| ExportError::Recipe(format!("in the recipe, `{line}` should be `{expected}`"));
            let (last, comment) = (tables.len() - 1, line.strip_prefix("--").map(str::trim));
            if let Some(table) =
                comment.and_then(|comment| comment.strip_prefix("table ")).filter(|name| !name.contains(' '))
            {
                let is_new = tables.iter().all(|other| other.name.as_deref() != Some(table));
                if !is_new || !table.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
                    return Err(wrong("-- table a_name_of_its_own"));
                }
                tables.push(Table { name: Some(table.into()), ..Table::default() });
            } else if let Some((head, about)) =
                comment.and_then(|comment| comment.strip_prefix("column ")?.split_once(':'))
            {
                let column = head.split_once(' ').and_then(|(name, kind)| Some((name, Type::named(kind)?)));
                let (name, kind) = column.ok_or_else(|| wrong("-- column NAME text|integer|real: DESCRIPTION"))?;
                tables[last].columns.push(Column { name: name.into(), kind, description: about.trim().into() });
            } else if let Some(comment) = comment.filter(|_| last == 0 && tables[0].sql.trim().is_empty()) {
                description += &format!("{comment}\n");
            } else {
                tables[last].sql += &format!("{line}\n");
            }
        }
        for table in &mut tables {
            table.sql = table.sql.trim().trim_end_matches(';').into();
        }
        tables.retain(|table| !table.sql.is_empty());
        if tables.is_empty() {
            return Err(ExportError::Recipe("the recipe has no query".into()));
        }
        Ok(Self { name: name.into(), text: text.into(), description: description.trim().into(), tables })
    }

    /// Its text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What it says of itself.
    pub fn description(&self) -> &str {
        &self.description
    }
}
