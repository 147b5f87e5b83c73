//! The recipe that takes patterns. They become part of its text, so a manifest or a cluster needs only that.

use treering_recipes::SEARCHES;

use crate::Recipe;
use crate::error::ExportError;

/// SQL for a text, on one line: in a recipe, a line that starts with `--` has a meaning.
fn literal(text: &str) -> String {
    let quoted = format!("'{}'", text.replace('\'', "''"));
    quoted.replace('\r', "' || char(13) || '").replace('\n', "' || char(10) || '")
}

impl Recipe {
    /// The matches of a pattern that commits added or removed, or with `to` the edits from the one to the other.
    /// With no `languages`, each stored one that reads the patterns is searched.
    pub fn search(pattern: &str, to: Option<&str>, languages: &[String]) -> Result<Self, ExportError> {
        let languages = Some(languages.join(",")).filter(|names| !names.is_empty());
        let arguments = Vec::from_iter([Some(pattern), to, languages.as_deref()].into_iter().flatten().map(literal));
        Self::from_sql("search", &SEARCHES[usize::from(to.is_some())].replace("{arguments}", &arguments.join(", ")))
    }
}
