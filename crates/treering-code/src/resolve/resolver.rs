//! The resolver's state: the summaries that it has read, and what it has worked out of them.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use treering_syntax::{Language, Rules};

use super::folders::Folders;
use super::prelude;
use super::types::{Def, FileId, Found, Hit, Ty};
use crate::summary::{ScopeId, Space, Summary, Symbol, SymbolId, TermId};
use crate::word::Word;

/// The files that names are resolved among: those of a commit, of a change, or just one.
pub trait Files {
    /// The path of each, with `/` between its parts.
    fn paths(&self) -> &[String];

    /// The summary of the one at an index. It is asked for once, and `None` if the file is no code.
    fn summary(&self, file: usize) -> Option<Arc<Summary>>;

    /// The text of one that names a package, such as `go.mod`.
    fn text(&self, _file: usize) -> Option<String> {
        None
    }

    /// Whether the one at an index may declare a name. To say no spares its summary.
    fn may_declare(&self, _file: usize, _name: Word) -> bool {
        true
    }

    /// Whether they are a whole program, so that what none declares lies outside it.
    fn is_whole(&self) -> bool {
        true
    }
}

/// One file by itself, as a merge sees it.
pub struct Single(Arc<Summary>, [String; 1]);

impl Single {
    /// Its id.
    pub const ID: FileId = FileId(0);

    /// The file with this summary.
    pub fn new(summary: Arc<Summary>) -> Self {
        Self(summary, [String::new()])
    }
}

impl Files for Single {
    fn paths(&self) -> &[String] {
        &self.1
    }

    fn summary(&self, _: usize) -> Option<Arc<Summary>> {
        Some(self.0.clone())
    }

    fn is_whole(&self) -> bool {
        false
    }
}

/// The most steps that one answer may rest on, one upon the other.
const DEPTH: u32 = 64;

/// What the files of one family of languages declare for each other.
#[derive(Default)]
pub(super) struct Index {
    /// By their namespace and name.
    pub shared: HashMap<(Word, Word), Vec<Def>>,
    /// By the name of their type.
    pub extensions: HashMap<Word, Vec<Def>>,
    /// The members of all types, by name.
    pub members: HashMap<Word, Vec<Def>>,
    /// The functions and properties that extend a type from outside it, by name.
    pub extending: HashMap<Word, Vec<Def>>,
    /// The paths of all packages and namespaces.
    pub packages: HashSet<Word>,
    /// The files whose imports hold for all others.
    pub importers: Vec<FileId>,
}

/// What the types of one file have.
#[derive(Default)]
pub(super) struct Holdings {
    /// Those of each type and each extension.
    pub members: HashMap<SymbolId, Vec<Def>>,
    /// The extensions that assignments make, by the type that they add to.
    pub assignments: HashMap<Def, Vec<Def>>,
}

/// Answers that are asked for again and again.
#[derive(Default)]
pub(super) struct Known {
    /// The type of each term, by file.
    pub terms: Vec<Vec<Option<Ty>>>,
    pub symbols: HashMap<Def, Ty>,
    pub imports: HashMap<(Def, Space), Found>,
    /// The function that each call goes to, and whether that is sure.
    pub callees: HashMap<(FileId, TermId), Option<(Hit, bool)>>,
    /// What a name that no scope of a file has means there, by the namespace around it.
    pub outer: HashMap<(FileId, ScopeId, Word, Space), Found>,
    pub exported: HashMap<(FileId, Word, Space), Option<Found>>,
    pub extensions: HashMap<Def, Rc<[Def]>>,
    pub holdings: HashMap<FileId, Rc<Holdings>>,
    pub parents: HashMap<FileId, Option<FileId>>,
    pub included: HashMap<FileId, Rc<HashSet<FileId>>>,
}

/// Binds names among some files. It serves one thread.
pub struct Resolver<'f> {
    pub(super) files: Box<dyn Files + 'f>,
    /// One for each file, then one for each prelude.
    summaries: Vec<OnceCell<Option<Arc<Summary>>>>,
    folders: OnceCell<Folders>,
    pub(super) indexes: Vec<OnceCell<Index>>,
    /// The name of each package that a manifest declares, with its folder.
    pub(super) packages: OnceCell<Vec<(String, u32)>>,
    pub(super) known: RefCell<Known>,
    depth: Cell<u32>,
}

impl<'f> Resolver<'f> {
    /// One that has read nothing yet.
    pub fn new(files: impl Files + 'f) -> Self {
        let count = files.paths().len() + Language::all().len();
        Self {
            files: Box::new(files),
            summaries: (0..count).map(|_| OnceCell::new()).collect(),
            folders: OnceCell::new(),
            indexes: Language::all().iter().map(|_| OnceCell::new()).collect(),
            packages: OnceCell::new(),
            known: RefCell::new(Known { terms: vec![Vec::new(); count], ..Known::default() }),
            depth: Cell::new(0),
        }
    }

    /// A file's summary, unless it is no code.
    pub fn summary(&self, file: FileId) -> Option<&Summary> {
        let read = || match (file.0 as usize).checked_sub(self.files.paths().len()) {
            Some(language) => prelude::summary(language),
            None => self.files.summary(file.0 as usize),
        };
        self.summaries.get(file.0 as usize)?.get_or_init(read).as_deref()
    }

    /// The summary of a file that a name or a symbol came from.
    pub(super) fn of(&self, file: FileId) -> &Summary {
        self.summary(file).expect("a symbol's file has a summary")
    }

    /// The symbol of a declaration that this resolver gave.
    pub fn symbol(&self, def: Def) -> &Symbol {
        &self.of(def.file)[def.symbol]
    }

    pub(super) fn rules(&self, file: FileId) -> &'static Rules {
        self.of(file).rules()
    }

    /// The path of each file.
    pub fn paths(&self) -> &[String] {
        self.files.paths()
    }

    /// A file's path.
    pub fn path(&self, file: FileId) -> &str {
        self.files.paths().get(file.0 as usize).map_or("", String::as_str)
    }

    pub(super) fn folders(&self) -> &Folders {
        self.folders.get_or_init(|| Folders::new(self.files.paths()))
    }

    /// Whether it stands for a standard library, and is none of the files.
    pub fn is_prelude(&self, file: FileId) -> bool {
        file.0 as usize >= self.files.paths().len()
    }

    /// The prelude of a file's language.
    pub(super) fn prelude(&self, file: FileId) -> Option<FileId> {
        let prelude = FileId((self.files.paths().len() + prelude::index_of(self.of(file).language)) as u32);
        self.summary(prelude).map(|_| prelude)
    }

    /// Whether another file is code that this one can use.
    pub(super) fn is_kin(&self, file: FileId, other: FileId) -> bool {
        let family = self.rules(file).modules.family;
        let is_of = |language: &Language| language.rules.modules.family == family;
        Language::of_path(self.path(other)).is_none_or(is_of)
            && self.summary(other).is_some_and(|own| is_of(own.language))
    }

    /// Does one step on which others may rest. `None` if too many do already.
    pub(super) fn step<T>(&self, work: impl FnOnce() -> T) -> Option<T> {
        let depth = self.depth.get();
        (depth < DEPTH).then(|| {
            self.depth.set(depth + 1);
            let result = work();
            self.depth.set(depth);
            result
        })
    }

    /// Works an answer out once. While that is under way, and if it lies too deep, the answer is `meanwhile`.
    pub(super) fn once<K: std::hash::Hash + Eq + Copy, V: Clone>(
        &self,
        table: fn(&mut Known) -> &mut HashMap<K, V>,
        (key, meanwhile): (K, V),
        work: impl FnOnce() -> V,
    ) -> V {
        if let Some(known) = table(&mut self.known.borrow_mut()).get(&key) {
            return known.clone();
        }
        let worked_out = self.step(|| {
            table(&mut self.known.borrow_mut()).insert(key, meanwhile.clone());
            let answer = work();
            table(&mut self.known.borrow_mut()).insert(key, answer.clone());
            answer
        });
        worked_out.unwrap_or(meanwhile)
    }
}
