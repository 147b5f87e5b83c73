//! A search's patterns, read in the languages that it is about.

use treering_db::{Database, DbError, Result};
use treering_search::{Meaning, Pattern, Stop};
use treering_syntax::{Language, PathFilter};

use super::options::SearchOptions;
use crate::users_regex::users_regex;

pub(super) struct Question {
    /// One, or for edits the old and the new.
    pub patterns: Vec<Pattern>,
    pub inside: Option<Pattern>,
    /// Those that read every pattern.
    pub languages: Vec<&'static Language>,
    pub paths: PathFilter,
    /// The given paths that some stored file fits.
    pub met: Vec<String>,
    pub notes: Vec<String>,
    pub reading: String,
}

pub(crate) fn stopped(stop: Stop) -> DbError {
    match stop {
        Stop::Damaged(error) => error.into(),
        other => DbError::Search(other.to_string()),
    }
}

/// The one with the most kinds of node comes first, so that an error in a pattern speaks of the main language.
fn stored_languages(db: &Database, repo: Option<&str>) -> Result<Vec<&'static Language>> {
    let sql = "SELECT language FROM _kinds GROUP BY 1 ORDER BY count(*) DESC, 1";
    let all: Vec<_> = db.all(sql, [], |row| Ok(Language::of_namespace(row.get_ref(0)?.as_str()?)))?;
    let firsts = all.iter().enumerate().filter(|&(at, language)| !all[..at].contains(language));
    let mut languages = Vec::from_iter(firsts.filter_map(|(_, language)| *language));
    if repo.is_some() && languages.len() > 1 {
        let sql = "SELECT DISTINCT language FROM _sources WHERE repo_id = (SELECT id FROM _repos WHERE name = ?1)";
        let own: Vec<_> = db.all(sql, [repo], |row| Ok(row.get_ref(0)?.as_str_or_null()?.and_then(Language::named)))?;
        languages.retain(|&language| own.contains(&Some(language)));
    }
    Ok(languages)
}

fn languages(stored: &[&'static Language], names: &[String]) -> Result<Vec<&'static Language>> {
    let all = || Language::all().iter().copied();
    if let Some(name) = names.iter().find(|name| Language::named(name).is_none()) {
        let known = Vec::from_iter(all().map(Language::name)).join(", ");
        return Err(DbError::Search(format!("there is no language `{name}`; give one of {known}")));
    }
    let is_named = |language| names.iter().any(|name| Language::named(name) == Some(language));
    let found = if names.is_empty() { stored.to_vec() } else { all().filter(|&language| is_named(language)).collect() };
    // With nothing stored, a wrong pattern is still an error.
    Ok(if found.is_empty() { all().collect() } else { found })
}

/// A note for each name that looks like a hole and is none, unless it is one of a language's own variables.
fn holes_that_are_text(pattern: &Pattern, languages: &[&Language]) -> Vec<String> {
    let is_variable = |name: &str| languages.iter().any(|language| language.patterns.variables.contains(&name));
    let idle = pattern.names().iter().filter(|name| pattern.slot(name).is_none()).map(|name| format!("${name}"));
    idle.filter(|name| !is_variable(name))
        .map(|name| {
            format!("`{name}` is no hole in a comment or in a part of a string; `\"{name}\"` takes a whole string")
        })
        .collect()
}

impl Question {
    pub(super) fn new(db: &Database, texts: &[&str], options: &SearchOptions) -> Result<Self> {
        let stored = stored_languages(db, options.repo.as_deref())?;
        let asked = languages(&stored, &options.languages)?;
        let mut languages = asked.clone();
        let mut read = |text: &str, meaning, whose: &str| {
            let pattern = Pattern::parse(text, &languages, meaning);
            let pattern = pattern.map_err(|error| DbError::Search(format!("{whose}{error}")))?;
            languages.retain(|language| pattern.reads(language));
            Ok::<_, DbError>(pattern)
        };
        // The two sides of an edit pin each other down, so a name may as well be a type's.
        let meaning = match options.kind.as_deref() {
            None | Some("any") if texts.len() > 1 => Meaning::SideOfEdit,
            None | Some("any") => Meaning::All,
            Some(kind) => Meaning::Kind(kind),
        };
        let mut patterns = vec![read(texts[0], meaning, "")?];
        patterns.extend(texts.get(1).map(|to| read(to, Meaning::SideOfEdit, "after --to, ")).transpose()?);
        let mut inside =
            options.inside.as_ref().map(|text| read(text, Meaning::All, "after --inside, ")).transpose()?;
        if inside.as_ref().is_some_and(Pattern::is_several) {
            return Err(DbError::Search("--inside takes one statement, declaration or expression".into()));
        }
        for (name, regex) in &options.holes {
            let (name, regex) = (name.trim_start_matches('$'), users_regex(regex).map_err(DbError::Search)?);
            let mut is_known = false;
            for pattern in patterns.iter_mut().chain(&mut inside) {
                is_known |= pattern.require(name, &regex);
            }
            if !is_known {
                return Err(DbError::Search(format!("the pattern has no hole `${name}`")));
            }
        }
        if let Some(name) = options
            .denotes
            .keys()
            .find(|name| patterns.iter().all(|own| own.slot(name.trim_start_matches('$')).is_none()))
        {
            return Err(DbError::Search(format!("the pattern has no hole `${}`", name.trim_start_matches('$'))));
        }
        let others = Vec::from_iter(asked.iter().filter(|one| !languages.contains(one)).map(|one| one.name()));
        let note = || format!("the pattern is not {}, so those files were not searched", others.join(" or "));
        let mut notes = Vec::from_iter((!others.is_empty()).then(note));
        notes.extend(patterns.iter().chain(&inside).find_map(|pattern| pattern.refusal(asked[0])).map(String::from));
        notes.extend(patterns.iter().chain(&inside).flat_map(|pattern| holes_that_are_text(pattern, &languages)));
        let absent = asked.iter().filter(|one| !options.languages.is_empty() && !stored.contains(one));
        notes.extend(absent.map(|one| format!("the database has no {} code", one.name())));
        let (mut paths, mut met) = (Vec::new(), Vec::new());
        for given in &options.paths {
            let stored = stored_path(db, given)?;
            notes.extend(stored.is_none().then(|| format!("no stored file matches the path `{given}`")));
            met.extend(stored.is_some().then(|| given.clone()));
            paths.push(stored.unwrap_or_else(|| given.clone()));
        }
        let read_as = |language: &&Language| match patterns[0].kinds(language).join(", ") {
            kinds if kinds.is_empty() => language.name().into(),
            kinds => format!("{} ({kinds})", language.name()),
        };
        let reading = Vec::from_iter(languages.iter().map(read_as)).join(" and ");
        Ok(Self { patterns, inside, languages, paths: PathFilter::new(&paths, &options.exclude), met, notes, reading })
    }
}

/// A path as it is given if any stored file fits that, and else as the end of a longer one.
fn stored_path(db: &Database, given: &str) -> Result<Option<String>> {
    for path in [given.into(), format!("*/{given}")] {
        let filter = PathFilter::new(std::slice::from_ref(&path), &[]);
        for repo in db.repos()? {
            if db.has_path(&repo, |path| filter.keeps(path))? {
                return Ok(Some(path));
            }
        }
    }
    Ok(None)
}
