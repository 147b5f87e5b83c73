//! The settings that all of one repository's rows must share.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use treering_syntax::{Encoding, Language};

use crate::MineOptions;
use crate::error::{MineError, Result};

#[derive(Debug, Default, Deserialize, Serialize)]
#[serde(default)]
pub(crate) struct Scope {
    /// Flags with their values, in the words of the command line.
    flags: BTreeMap<String, String>,
    /// Each language that is parsed, with its grammar's version.
    grammars: BTreeMap<String, String>,
}

impl Scope {
    pub(crate) fn of(options: &MineOptions) -> Self {
        let list = |items: Vec<&str>| Vec::from_iter(BTreeSet::from_iter(items)).join(",");
        // Commas separate the items, so one inside a path is escaped.
        let texts = |items: &[String]| {
            list(
                Vec::from_iter(items.iter().map(|item| item.replace(',', "\\x2C")))
                    .iter()
                    .map(String::as_str)
                    .collect(),
            )
        };
        let parsing = &options.parsing;
        let flags = [
            ("lang", list(options.languages.iter().map(|language| language.name()).collect())),
            ("path", texts(&options.paths)),
            ("exclude", texts(&options.exclude)),
            ("first-parent", if options.first_parent { "on" } else { "" }.into()),
            ("encoding", parsing.encoding.map_or("", |encoding| encoding.name()).into()),
            ("max-file-size", parsing.max_file_size.to_string()),
            ("max-depth", parsing.max_depth.to_string()),
            ("max-parse-work", parsing.max_parse_work.to_string()),
        ];
        let languages = named_languages(options);
        Self {
            flags: flags
                .into_iter()
                .filter(|flag| !flag.1.is_empty())
                .map(|(flag, value)| (flag.into(), value))
                .collect(),
            grammars: languages.iter().map(|language| (language.name().into(), language.version().into())).collect(),
        }
    }

    pub(crate) fn parse(json: &str) -> Self {
        serde_json::from_str(json).unwrap_or_default()
    }

    fn flag(&self, name: &str) -> String {
        match self.flags.get(name).map(String::as_str) {
            None => format!("no --{name}"),
            Some("on") => format!("--{name}"),
            Some(list) if ["path", "exclude"].contains(&name) => {
                let flags = list.split(',').map(|item| format!("--{name} {}", quoted(&item.replace("\\x2C", ","))));
                flags.collect::<Vec<_>>().join(" ")
            }
            Some(value) => format!("--{name} {value}"),
        }
    }

    /// The names of the flags in which two scopes differ.
    fn differences<'a>(&'a self, other: &'a Self) -> Vec<&'a str> {
        let names = BTreeSet::from_iter(self.flags.keys().chain(other.flags.keys()));
        names.into_iter().filter(|&name| self.flags.get(name) != other.flags.get(name)).map(String::as_str).collect()
    }

    /// Gives this stored scope to options that name none, and returns its flags if they are not the default.
    pub(crate) fn adopt(&self, options: &mut MineOptions) -> Option<String> {
        let (given, default) = (Self::of(options), Self::of(&MineOptions::default()));
        let own = self.differences(&default);
        if options.exact_scope || given.flags != default.flags || own.is_empty() {
            return None;
        }
        let list = |name: &str| -> Vec<String> {
            self.flags
                .get(name)
                .iter()
                .flat_map(|list| list.split(','))
                .map(|item| item.replace("\\x2C", ","))
                .collect()
        };
        let number = |name: &str| self.flags.get(name).and_then(|value| value.parse::<u64>().ok());
        options.languages = list("lang").iter().filter_map(|name| Language::named(name)).collect();
        options.paths = list("path");
        options.exclude = list("exclude");
        options.first_parent = self.flags.contains_key("first-parent");
        let parsing = &mut options.parsing;
        parsing.encoding = self.flags.get("encoding").and_then(|name| Encoding::named(name));
        parsing.max_file_size = number("max-file-size").unwrap_or(parsing.max_file_size);
        parsing.max_depth = number("max-depth").map_or(parsing.max_depth, |depth| depth as u32);
        parsing.max_parse_work = number("max-parse-work").map_or(parsing.max_parse_work, |work| work as u32);
        Some(own.into_iter().map(|name| self.flag(name)).collect::<Vec<_>>().join(" "))
    }

    /// Checks that this scope can go on from a stored one, and returns the languages whose tables changed since.
    pub(crate) fn extend<'s>(&self, repo: &str, stored: &'s Self) -> Result<Vec<&'s str>> {
        let refusal = |old: Vec<String>, new: Vec<String>| MineError::Scope {
            repo: repo.into(),
            stored: old.join(" and "),
            wanted: new.join(" and "),
        };
        let differences = self.differences(stored);
        if !differences.is_empty() {
            let flags = |scope: &Self| differences.iter().map(|name| scope.flag(name)).collect();
            return Err(refusal(flags(stored), flags(self)));
        }
        if let Some((name, version)) = stored.grammars.iter().find(|(name, _)| !self.grammars.contains_key(*name)) {
            return Err(refusal(vec![format!("{name} grammar {version}")], vec![format!("no {name} grammar")]));
        }
        let changed = stored.grammars.iter().filter(|&(name, version)| self.grammars[name] != *version);
        Ok(changed.map(|(name, _)| name.as_str()).collect())
    }

    /// Those of a run's languages that this stored scope has as plain text.
    pub(crate) fn lacks(&self, options: &MineOptions) -> Vec<&'static Language> {
        named_languages(options)
            .iter()
            .copied()
            .filter(|language| !self.grammars.contains_key(language.name()))
            .collect()
    }

    pub(crate) fn to_json(&self) -> String {
        serde_json::to_string(self).expect("maps of strings are JSON")
    }
}

/// A value as a shell takes it.
fn quoted(value: &str) -> String {
    let is_plain = value.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
    if is_plain { value.into() } else { format!("'{}'", value.replace('\'', r"'\''")) }
}

pub(crate) fn named_languages(options: &MineOptions) -> &[&'static Language] {
    if options.languages.is_empty() { Language::all() } else { &options.languages }
}

/// The flags with which a stored repository's files were chosen, if any were.
pub fn narrowing_flags(repo: &treering_db::Repo) -> Option<String> {
    let scope = Scope::parse(&repo.scope);
    let given = ["path", "exclude", "lang"].into_iter().filter(|name| scope.flags.contains_key(*name));
    Some(given.map(|name| scope.flag(name)).collect::<Vec<_>>().join(" ")).filter(|flags| !flags.is_empty())
}
