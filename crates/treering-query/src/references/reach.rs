//! The callers and the tests that a change to some declarations can reach.

use std::ops::Range;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use treering_change::{DeclarationName, Users};
use treering_code::{Certainty, Def, FileId, Outline, Reference, Relation, SymbolId, Use, UseId, Word};
use treering_dag::{Old, View};
use treering_db::Result;
use treering_syntax::{Language, is_test_path};

use super::places::Named;
use super::wanted::{constructed, is_always_named, spellings};
use super::{Binder, Snapshot};
use crate::Queries;

/// The most callers that are followed further at each step.
const WIDTH: usize = 2000;

type Declared = (FileId, Arc<Named>);

/// A declaration that uses another.
struct User {
    key: Option<String>,
    name: DeclarationName,
    is_test: bool,
}

struct Reach<'b, 's, 'q> {
    binder: &'b Binder<'s, 'q>,
    /// The most uses between a declaration and a test that counts for it.
    depth: usize,
    /// How many uses of the names that were followed could not be bound.
    unbound: usize,
    /// By the identity of what they use.
    users: HashMap<String, Vec<User>>,
    /// The text of the tests inside each file.
    tests: HashMap<FileId, Vec<Range<u32>>>,
}

impl Reach<'_, '_, '_> {
    /// Whether a place is in a declaration that is marked as a test.
    fn is_marked(&mut self, file: FileId, offset: u32) -> Result<bool> {
        let snapshot = self.binder.snapshot;
        if let Some(source) = snapshot.current(file)?.filter(|_| !self.tests.contains_key(&file)) {
            let view = View::<Old>::new(&snapshot.nodes.dag, source.root);
            let outline = Outline::new(&view);
            let marked = (0..outline.all.len()).filter(|&index| {
                outline.is_marked_as_test(index)
                    && outline.inside(index).all(|inner| inner == index || !outline.is_marked_as_test(inner))
            });
            self.tests.insert(file, marked.map(|index| outline.text_range(index)).collect());
        }
        Ok(self.tests.get(&file).is_some_and(|tests| tests.iter().any(|text| text.contains(&offset))))
    }

    /// The identities whose uses reach a declaration: its own, and those of the methods that it overrides.
    fn answers_to(&self, (file, named): &Declared, names: &[String]) -> Result<Vec<String>> {
        let (binder, mut keys) = (self.binder, Vec::from_iter(named.key.clone()));
        let symbols = binder.resolver.summary(*file).into_iter().flat_map(|summary| (0..).zip(&summary.symbols));
        for (symbol, _) in symbols.filter(|(_, own)| names.iter().any(|name| Word::of(name) == own.name)) {
            let def = Def { file: *file, symbol: SymbolId(symbol) };
            if binder.target(def)?.named.key == named.key {
                for above in binder.resolver.overridden(def) {
                    keys.extend(binder.target(above)?.named.key.clone());
                }
            }
        }
        Ok(keys)
    }

    /// The files that may use declarations of these languages and names.
    fn files(&self, languages: &[&Language], names: &HashSet<String>) -> Result<Vec<FileId>> {
        let snapshot = self.binder.snapshot;
        let is_kin =
            |own: &Language| languages.iter().any(|other| other.rules.modules.family == own.rules.modules.family);
        let mut files =
            Vec::from_iter(snapshot.files().filter(|&file| Language::of_path(snapshot.path(file)).is_some_and(is_kin)));
        if !files.is_empty() && languages.iter().all(|language| is_always_named(language)) {
            let named =
                snapshot.db.blobs_with(snapshot.commit.repo, &Vec::from_iter(names.iter().map(String::as_str)))?;
            files.retain(|&file| named.contains(snapshot.blob(file)));
        }
        Ok(files)
    }

    /// Finds the users of some declarations in one pass, and returns those that may have users of their own.
    fn step(&mut self, wanted: &[Declared]) -> Result<Vec<Declared>> {
        let (binder, snapshot) = (self.binder, self.binder.snapshot);
        let (mut meant, mut names, mut languages) = (HashMap::<String, Vec<String>>::new(), HashSet::new(), Vec::new());
        let mut has_constructor = false;
        for declared @ (file, named) in wanted {
            let Some(key) = named.key.clone().filter(|key| self.users.try_insert(key.clone(), Vec::new()).is_ok())
            else {
                continue;
            };
            let language = Language::of_path(snapshot.path(*file));
            let own = spellings(&named.name, language);
            for other in self.answers_to(declared, &own)? {
                meant.entry(other).or_default().push(key.clone());
            }
            names.extend(own);
            has_constructor |= constructed(&named.name, language).is_some();
            languages.extend(language.filter(|language| !languages.contains(language)));
        }
        let files = self.files(&languages, &names)?;
        let words =
            HashSet::<_>::from_iter(names.iter().map(Word::of).chain(has_constructor.then_some(Word::CONSTRUCTOR)));
        let aliases =
            files.iter().filter_map(|&file| binder.resolver.summary(file)).flat_map(|summary| summary.aliases());
        let (aliases, mut next) = (HashSet::<_>::from_iter(aliases), Vec::new());
        let may_be_one = |used: &Use| {
            used.relation != Relation::Import && (words.contains(&used.name) || aliases.contains(&used.name))
        };
        for file in files {
            let mut found = binder.references(file, may_be_one);
            let is_unbound = |(id, own): &&(UseId, Reference)| {
                own.certainty == Certainty::Unknown
                    && binder.resolver.summary(file).is_some_and(|all| words.contains(&all[*id].name))
            };
            self.unbound += found.iter().filter(is_unbound).count();
            let is_named = |name: Word| name == Word::NONE || words.contains(&name);
            found.retain(|(_, own)| own.target.is_some_and(|def| is_named(binder.resolver.symbol(def).name)));
            for row in binder.rows(file, found)? {
                let Some(keys) = row.target.as_ref().and_then(|target| meant.get(target.named.key.as_ref()?)) else {
                    continue;
                };
                let (is_marked, around) = (self.is_marked(file, row.at.offset)?, row.around.as_ref());
                let is_test = is_marked || is_test_path(snapshot.path(file));
                let name = around.map_or(Users::TOP_LEVEL.into(), |around| around.name.clone());
                let name = DeclarationName {
                    path: snapshot.path(file).into(),
                    name,
                    signature: String::new(),
                    line: row.at.line,
                };
                let key = around.and_then(|around| around.key.clone());
                for users in keys.iter().filter(|&used| Some(used) != key.as_ref()) {
                    let users = self.users.entry_ref(users).or_default();
                    if users.last().is_none_or(|last| (&last.key, &last.name.path) != (&key, &name.path)) {
                        users.push(User { key: key.clone(), name: name.clone(), is_test });
                        next.extend(around.filter(|_| !is_marked).map(|around| (file, around.clone())));
                    }
                }
            }
        }
        Ok(next)
    }

    fn of(&self, key: &str, is_test: bool) -> Users {
        let (mut found, mut seen, mut level) = (Users { is_test, ..Users::default() }, HashSet::new(), vec![key]);
        for depth in 0..self.depth {
            for user in std::mem::take(&mut level).into_iter().filter_map(|key| self.users.get(key)).flatten() {
                if !seen.insert((&user.key, &user.name.path)) {
                    continue;
                }
                level.extend(user.key.as_deref());
                // What other code of the tests uses is only their helper.
                let is_used = user.key.as_ref().and_then(|key| self.users.get(key)).is_some_and(|own| !own.is_empty());
                match user.is_test {
                    true if !is_used => found.tests.push(user.name.clone()),
                    false if depth == 0 => found.callers.push(user.name.clone()),
                    _ => {}
                }
            }
        }
        found
    }
}

impl Queries {
    /// The users of some declarations at the revision `at`, and what the answer lacks. Each goes by the first of its
    /// names that the commit has, and is `None` if it has none. Tests are looked for through `depth` uses.
    pub fn reach(
        &self,
        wanted: &[Vec<DeclarationName>],
        depth: usize,
        at: Option<&str>,
        repo: Option<&str>,
    ) -> Result<(Vec<Option<Users>>, Vec<String>)> {
        self.transaction(|| {
            let mut notes = Vec::new();
            let snapshot = Snapshot::new(self, self.resolve_or_latest(at, repo, &mut notes)?)?;
            let binder = Binder::new(&snapshot);
            let find = |own: &DeclarationName| {
                let file = snapshot.file_at(&own.path)?;
                Some(
                    binder
                        .declared(file, &own.name, &own.signature)
                        .transpose()?
                        .map(|(named, start)| ((file, named), start)),
                )
            };
            let found = wanted.iter().map(|names| names.iter().find_map(find).transpose());
            let found: Vec<Option<(Declared, u32)>> = found.collect::<Result<_>>()?;
            let mut reach = Reach { binder: &binder, depth, unbound: 0, users: HashMap::new(), tests: HashMap::new() };
            let (mut level, mut is_cut) = (Vec::from_iter(found.iter().flatten().map(|own| own.0.clone())), false);
            for depth in 0..reach.depth {
                is_cut |= depth > 0 && level.len() > WIDTH;
                level.truncate(if depth > 0 { WIDTH } else { usize::MAX });
                level = reach.step(&level)?;
                level.sort_by_key(|(file, named)| (is_test_path(snapshot.path(*file)), file.0, named.key.clone()));
                level.dedup();
            }
            notes.extend(is_cut.then(|| format!("only {WIDTH} callers were followed to their tests")));
            notes.extend((reach.unbound > 0).then(|| {
                format!("callers and tests may be missing: on the way to them, uses of a name could not be bound, {} in all", reach.unbound)
            }));
            notes.extend(snapshot.finish()?);
            let users = |own: &Option<(Declared, u32)>| {
                let Some(((file, named), start)) = own else { return Ok(None) };
                let is_test = is_test_path(snapshot.path(*file)) || reach.is_marked(*file, *start)?;
                Ok(named.key.as_ref().map(|key| reach.of(key, is_test)))
            };
            Ok((found.iter().map(users).collect::<Result<_>>()?, notes))
        })
    }
}
