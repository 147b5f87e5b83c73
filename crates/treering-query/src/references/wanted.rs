//! The declaration whose uses are wanted, and the search for them in some files.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use treering_code::{Certainty, Def, FileId, Reference, Relation, SymbolId, UseId, Word};
use treering_db::{CommitId, DbError, Result};
use treering_diff::{Change, Changes};
use treering_syntax::{Language, ModuleSystem};

use super::{Binder, Bound, Snapshot};
use crate::Queries;
use crate::graph::Graph;

pub(super) struct Wanted {
    pub key: String,
    pub name: String,
    pub path: String,
    /// The last part of each name that it ever had.
    pub names: Vec<String>,
    /// Whether code may use it without naming it, or under another name.
    pub is_constructor: bool,
    pub language: Option<&'static Language>,
    pub notes: Vec<String>,
}

/// The uses in some files, and what was seen beside them.
#[derive(Default)]
pub(super) struct Findings {
    pub rows: Vec<Bound>,
    /// The uses of its name that could not be bound.
    pub unknown: Vec<(FileId, (UseId, Reference))>,
    /// How many each other declaration of its name has.
    others: BTreeMap<Def, usize>,
}

/// The type that a declaration of this name is a constructor of.
pub(super) fn constructed<'n>(name: &'n str, language: Option<&Language>) -> Option<&'n str> {
    let mut parts = name.rsplit('.');
    let (own, owner) = (parts.next()?, parts.next().unwrap_or_default());
    (own == owner || language?.rules.scoping.constructors.contains(&own)).then_some(owner)
}

/// The words by which code names a declaration of this name.
pub(super) fn spellings(name: &str, language: Option<&Language>) -> Vec<String> {
    let owner = constructed(name, language).filter(|owner| !owner.is_empty());
    let own = Vec::from_iter(name.rsplit('.').next().into_iter().chain(owner));
    let others =
        language.iter().flat_map(|language| own.iter().flat_map(|name| language.rules.typing.other_spellings(name)));
    others.chain(own.iter().map(|&name| name.into())).collect()
}

/// Whether each file that uses a declaration has its name. Elsewhere an import may give it another.
pub(super) fn is_always_named(language: &Language) -> bool {
    matches!(language.rules.modules.system, ModuleSystem::Packages | ModuleSystem::Folders)
}

impl Wanted {
    /// Whether a file's code can use it.
    pub(super) fn is_kin(&self, path: &str) -> bool {
        let family = |language: &Language| language.rules.modules.family;
        Language::of_path(path).map(family) == self.language.map(family)
    }

    pub(super) fn is_always_named(&self) -> bool {
        self.language.is_some_and(is_always_named)
    }

    /// Its uses in these files.
    pub(super) fn find(&self, binder: &Binder<'_, '_>, files: &[FileId]) -> Result<Findings> {
        let own = HashSet::<_>::from_iter(self.names.iter().map(Word::of));
        let summaries = files.iter().filter_map(|&file| binder.resolver.summary(file));
        let aliases = HashSet::<_>::from_iter(summaries.flat_map(|summary| summary.aliases()));
        let may_be_it = |used: &treering_code::Use| {
            own.contains(&used.name)
                || aliases.contains(&used.name)
                || (self.is_constructor && used.relation == Relation::Call)
                || used.name == Word::CONSTRUCTOR
                || used.relation == Relation::Import
        };
        let mut found = Findings::default();
        for &file in files {
            let mut kept = Vec::new();
            for (id, reference) in binder.references(file, may_be_it) {
                let is_named = binder.resolver.summary(file).is_some_and(|summary| own.contains(&summary[id].name));
                if self.is_meant(binder, &reference, &own)? {
                    kept.push((id, reference));
                } else if let Some(other) = reference.target.filter(|_| is_named) {
                    *found.others.entry(other).or_default() += 1;
                } else if is_named && reference.certainty == Certainty::Unknown {
                    found.unknown.push((file, (id, reference)));
                }
            }
            found.rows.extend(binder.rows(file, kept)?);
        }
        Ok(found)
    }

    fn is_meant(&self, binder: &Binder<'_, '_>, reference: &Reference, names: &HashSet<Word>) -> Result<bool> {
        for &def in reference.target.iter().chain(&reference.others) {
            let name = binder.resolver.symbol(def).name;
            let may_be =
                names.contains(&name) || name == Word::NONE || (self.is_constructor && name == Word::CONSTRUCTOR);
            if may_be && binder.target(def)?.named.key.as_ref() == Some(&self.key) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What a list of its uses may lack.
    pub(super) fn doubts(&self, binder: &Binder<'_, '_>, found: &Findings) -> Result<Vec<String>> {
        let count = |count: usize| format!("{count} {}", if count == 1 { "use" } else { "uses" });
        let mut notes = Vec::new();
        let home = binder.snapshot.file_at(&self.path).filter(|_| !found.others.is_empty());
        let symbols = home.and_then(|file| Some((file, binder.resolver.summary(file)?)));
        for (file, (symbol, own)) in
            symbols.iter().flat_map(|&(file, summary)| (0..).zip(&summary.symbols).map(move |own| (file, own)))
        {
            let def = Def { file, symbol: SymbolId(symbol) };
            if self.names.iter().any(|name| Word::of(name) == own.name)
                && binder.target(def)?.named.key.as_ref() == Some(&self.key)
            {
                for (above, &uses) in
                    binder.resolver.overridden(def).iter().filter_map(|above| found.others.get_key_value(above))
                {
                    let above = &binder.target(*above)?.named;
                    notes.push(format!(
                        "it overrides {}{}, whose {} may reach it too",
                        above.name,
                        above.signature,
                        count(uses)
                    ));
                }
            }
        }
        if !found.unknown.is_empty() {
            notes.push(format!(
                "{} of its name could not be bound, and may be its own; `references_at` lists them as `unknown`",
                count(found.unknown.len())
            ));
        }
        Ok(notes)
    }
}

impl Queries {
    /// What a user means by a target. Beside a declaration, that may be a member that is none, as in `Class.attribute`.
    pub(super) fn wanted(&self, target: &str, commit: CommitId, mut notes: Vec<String>) -> Result<Wanted> {
        let ancestors = std::cell::LazyCell::new(|| {
            Graph::load(self, commit.repo).map(|graph| graph.ancestors(commit.id)).unwrap_or_default()
        });
        let (found, member) = match (self.identify(target, commit, &|| &*ancestors), target.rsplit_once('.')) {
            (Err(DbError::Lookup(cause)), Some((owner, member))) => match self.identify(owner, commit, &|| &*ancestors)
            {
                Ok(found) if self.has_member(commit, &found.path, &found.key, member)? => (found, Some(member)),
                _ => return Err(DbError::Lookup(cause)),
            },
            (found, _) => (found?, None),
        };
        if found.is_extension {
            let owner = found.name.split(" as ").next().unwrap_or_default();
            return Err(DbError::Lookup(format!(
                "`{target}` only adds to a type, and has no uses of its own; ask for `{owner}`"
            )));
        }
        notes.extend(found.note);
        let sql =
            "SELECT DISTINCT n.name FROM _declarations d CROSS JOIN _declaration_changes x ON x.declaration_id = d.id
                   CROSS JOIN _names n ON n.id IN (x.old_name, x.new_name) WHERE d.key = ?1 AND NOT x.changes & ?2";
        let events = Changes::from(Change::Extracted).0 | Changes::from(Change::Inlined).0;
        let mut all: Vec<String> = self.all(sql, (&found.key, events), |row| row.get(0))?;
        let language = Language::of_path(&found.path);
        let is_constructor = member.is_none() && constructed(&found.name, language).is_some();
        all.push(found.name.clone());
        let mut names = Vec::from_iter(all.iter().flat_map(|name| spellings(name, language)));
        names.sort_unstable();
        names.dedup();
        let (key, name, names) = match member {
            Some(member) => {
                (format!("{}:{member}", found.key), format!("{}.{member}", found.name), vec![member.into()])
            }
            None => (found.key, found.name + &found.signature, names),
        };
        Ok(Wanted { key, name, path: found.path, names, is_constructor, language, notes })
    }

    fn has_member(&self, commit: CommitId, path: &str, owner: &str, member: &str) -> Result<bool> {
        let (snapshot, key) = (Snapshot::new(self, commit)?, Some(format!("{owner}:{member}")));
        let binder = Binder::new(&snapshot);
        let Some((file, summary)) =
            snapshot.file_at(path).and_then(|file| Some((file, binder.resolver.summary(file)?)))
        else {
            return Ok(false);
        };
        for (symbol, _) in (0..).map(SymbolId).zip(&summary.symbols).filter(|(_, own)| own.name == Word::of(member)) {
            if binder.target(Def { file, symbol })?.named.key == key {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
