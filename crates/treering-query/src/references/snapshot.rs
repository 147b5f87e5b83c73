//! The files of one commit, as the resolver reads them.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;
use std::sync::Arc;

use treering_code::{FileId, Files, Summary, Word};
use treering_dag::{Node, NodeId};
use treering_db::{CommitId, DbError, Nodes, Reading, Result, StoredSource};
use treering_syntax::{Language, Source};

use crate::Queries;

pub(crate) struct Snapshot<'q> {
    pub db: &'q Queries,
    pub commit: CommitId,
    pub nodes: Arc<Nodes>,
    pub paths: Vec<String>,
    pub blobs: Vec<String>,
    reading: Reading,
    /// For each file, the names of the types that it ever had.
    types: Vec<OnceCell<Vec<Word>>>,
    roots: Vec<OnceCell<Option<NodeId>>>,
    /// The files of code that were asked for, and that mining did not parse.
    lacking: RefCell<BTreeSet<usize>>,
    /// The first error that the resolver's reading met.
    failure: RefCell<Option<DbError>>,
}

impl<'q> Snapshot<'q> {
    pub(crate) fn new(db: &'q Queries, commit: CommitId) -> Result<Self> {
        let nodes = db.nodes(commit.repo);
        let (paths, blobs): (Vec<_>, _) = nodes.dag.node(nodes.root(db, commit)?).entries().into_iter().unzip();
        Ok(Self {
            db,
            commit,
            nodes,
            types: vec![OnceCell::new(); paths.len()],
            roots: vec![OnceCell::new(); paths.len()],
            paths,
            blobs,
            reading: db.reading_of(commit)?,
            lacking: RefCell::default(),
            failure: RefCell::default(),
        })
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.paths.len() as u32).map(FileId)
    }

    pub(crate) fn path(&self, file: FileId) -> &str {
        &self.paths[file.0 as usize]
    }

    pub(crate) fn blob(&self, file: FileId) -> &str {
        &self.blobs[file.0 as usize]
    }

    pub(crate) fn file_at(&self, path: &str) -> Option<FileId> {
        self.files().find(|&file| self.path(file) == path)
    }

    /// A file's stored tree, with the rows of the declarations in its outline.
    pub(crate) fn outlined(&self, file: FileId) -> Result<Option<(StoredSource, Arc<[u32]>)>> {
        let found = self.db.outlined(self.commit.repo, self.reading, self.path(file), self.blob(file))?;
        self.note_if(found.is_none(), file);
        Ok(found)
    }

    /// Its tree as this build reads it.
    pub(crate) fn current(&self, file: FileId) -> Result<Option<Source>> {
        let sources = self.db.sources_at(self.commit.repo, self.path(file), self.blob(file))?;
        let stored = sources.iter().find(|stored| stored.is_current).or(sources.first());
        let source = stored.map(|stored| self.nodes.current(self.db, stored)).transpose()?.flatten();
        self.note_if(source.is_none(), file);
        Ok(source)
    }

    /// The same for code that cannot pass an error on. [`Self::finish`] then gives that.
    pub(crate) fn tree(&self, file: FileId) -> Option<Node<'_>> {
        let root = self.roots.get(file.0 as usize)?.get_or_init(|| Some(self.kept(self.current(file))?.root));
        root.map(|root| self.nodes.dag.node(root))
    }

    fn note_if(&self, is_missing: bool, file: FileId) {
        if is_missing && Language::of_path(self.path(file)).is_some() {
            self.lacking.borrow_mut().insert(file.0 as usize);
        }
    }

    /// Notes which of these files mining did not parse, without reading any.
    pub(crate) fn note_lacking(&self, files: impl Iterator<Item = FileId>) -> Result<()> {
        for file in files {
            let sql = "SELECT 1 FROM _sources WHERE blob = ?1 AND repo_id = ?2 AND language <> ''";
            self.note_if(self.db.first(sql, (self.blob(file), self.commit.repo), |_| Ok(()))?.is_none(), file);
        }
        Ok(())
    }

    /// Ends a question: the error that reading met, or else a note on the files that the answer lacks.
    pub(crate) fn finish(&self) -> Result<Option<String>> {
        if let Some(error) = self.failure.take() {
            return Err(error);
        }
        let lacking = self.lacking.borrow();
        let Some(first) = lacking.first().map(|&file| &self.paths[file]) else { return Ok(None) };
        let more =
            if lacking.len() > 1 { format!(" and {} more files of code", lacking.len() - 1) } else { String::new() };
        let sha = self.db.commit(self.commit)?.sha;
        Ok(Some(format!(
            "at {sha:.10}, the answer lacks {first}{more}: mining did not parse them, since no mined commit changed them or a filter or limit left them out"
        )))
    }

    fn kept<T>(&self, result: Result<Option<T>>) -> Option<T> {
        result.unwrap_or_else(|error| {
            self.failure.borrow_mut().get_or_insert(error);
            None
        })
    }
}

impl Files for &Snapshot<'_> {
    fn paths(&self) -> &[String] {
        &self.paths
    }

    fn summary(&self, file: usize) -> Option<Arc<Summary>> {
        let (key, cache) = ((self.paths[file].clone(), self.blobs[file].clone()), self.db.cache.summaries());
        cache.get(&key).or_else(|| {
            let summary = Arc::new(Summary::of_file(&key.0, self.tree(FileId(file as u32))?)?);
            cache.put(key, summary.clone(), summary.bytes());
            Some(summary)
        })
    }

    fn text(&self, file: usize) -> Option<String> {
        let source = self.kept(self.nodes.source(self.db, &self.blobs[file], None, Reading::default()))?;
        Some(source.text(&self.nodes.dag))
    }

    fn may_declare(&self, file: usize, name: Word) -> bool {
        // It is asked of the files beside one that uses a name, for a type that has no file of its own.
        let read = || self.kept(self.db.types_in(&self.paths[file]).map(Some)).unwrap_or_default();
        let types = self.types[file].get_or_init(read);
        types.is_empty() || types.contains(&name)
    }
}

impl Queries {
    /// The names of the types that any version of a file has had.
    fn types_in(&self, path: &str) -> Result<Vec<Word>> {
        let sql = "SELECT name FROM _names WHERE path_id = (SELECT id FROM _paths WHERE path = ?1) AND kind = 'type'";
        self.all(sql, [path], |row| Ok(Word::of(row.get_ref(0)?.as_bytes()?)))
    }
}
