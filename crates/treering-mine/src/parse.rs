//! Parses the blobs that a batch needs, each once, each from the version before it.
//!
//! The versions of one file form a chain that one thread works through. Chains run side by side.

use gix::ObjectId;
use gix::objs::Kind;
use hashbrown::HashMap;
use parking_lot::Mutex;
use rayon::prelude::*;
use treering_change::{FileChange, Problem, Version, is_license_path};
use treering_db::BlobKey;
use treering_syntax::{Language, ParseSettings, Skip, Source};

use crate::git::Unreadable;
use crate::line_counter::LineCounter;
use crate::plan::{Against, Plan};
use crate::recent::Recent;
use crate::workers::{Worker, Workers};

enum Failure {
    Skipped(Skip),
    Unreadable(Unreadable),
}

struct Job {
    key: BlobKey,
    base: Option<BlobKey>,
}

/// Every blob that an epoch has parsed or loaded.
pub(crate) struct Sources<'a> {
    pub known: HashMap<BlobKey, Source>,
    pub settings: ParseSettings,
    /// Whether files of no known language are read too. Licence files always are.
    pub reads_text: bool,
    /// The latest text of the files that changed lately, against which the next version is cut.
    pub texts: Mutex<Recent<Vec<u8>>>,
    pub lines: &'a LineCounter,
}

fn file_name(version: &Version) -> &str {
    version.path.rsplit('/').next().unwrap_or_default()
}

impl Sources<'_> {
    /// Whether a version is read. A merge's further parents serve only to follow declarations.
    fn reads(&self, language: Option<&Language>, version: &Version, parent: usize) -> bool {
        let is_wanted = self.reads_text || is_license_path(&version.path);
        language.is_some() || (is_wanted && parent == 0 && !version.is_submodule())
    }

    /// The blobs that these plans read and that have no tree yet.
    pub(crate) fn lacking(&self, plans: &[Plan<'_>]) -> Vec<BlobKey> {
        self.chains(plans).into_iter().flatten().map(|job| job.key).collect()
    }

    /// Fills in the sources of the plans' files, and notes their problems.
    pub(crate) fn parse(&mut self, workers: &Workers<'_>, plans: &mut [Plan<'_>]) {
        let mut chains = self.chains(plans);
        // The longest chain starts first, so that no thread is left with it at the end.
        chains.sort_by_key(|chain| std::cmp::Reverse(chain.len()));
        let results: Vec<_> = chains.into_iter().par_bridge().map(|chain| self.run(workers, chain)).collect();
        let mut failures = HashMap::new();
        for (key, result) in results.into_iter().flatten() {
            match result {
                Ok(source) => drop(self.known.insert(key, source)),
                Err(failure) => drop(failures.insert(key, failure)),
            }
        }
        for plan in plans {
            self.resolve(plan, &failures);
        }
    }

    fn chains(&self, plans: &[Plan<'_>]) -> Vec<Vec<Job>> {
        let mut chains: Vec<Vec<Job>> = Vec::new();
        let mut chain_of: HashMap<BlobKey, usize> = HashMap::new();
        let mut add = |key: BlobKey, base: Option<BlobKey>| {
            if !self.known.contains_key(&key) && !chain_of.contains_key(&key) {
                let chain = base.as_ref().and_then(|base| chain_of.get(base).copied()).unwrap_or(chains.len());
                chains.resize_with(chains.len().max(chain + 1), Vec::new);
                chain_of.insert(key.clone(), chain);
                chains[chain].push(Job { key, base });
            }
        };
        for (parent, side) in plans.iter().flat_map(|plan| plan.parents.iter().enumerate()) {
            let sources = || side.files.iter().map(|file| (file, file.language));
            // Renames are found after parsing. Until then, a deleted file of the same name is a good guess.
            let mut deleted = HashMap::new();
            for (file, language) in sources() {
                if let Some(old) = file.old.as_ref().filter(|old| self.reads(language, old, parent)) {
                    add((old.blob.clone(), language), None);
                    deleted.extend(file.new.is_none().then_some((file_name(old), old)));
                }
            }
            for (file, language) in sources() {
                if let Some(new) = file.new.as_ref().filter(|new| self.reads(language, new, parent)) {
                    let base = file.old.as_ref().or_else(|| deleted.get(file_name(new)).copied());
                    add((new.blob.clone(), language), base.map(|base| (base.blob.clone(), language)));
                }
            }
        }
        chains
    }

    fn run(&self, workers: &Workers<'_>, chain: Vec<Job>) -> HashMap<BlobKey, Result<Source, Failure>> {
        let mut done: HashMap<BlobKey, Result<Source, Failure>> = HashMap::new();
        let worker = &mut *workers.current();
        for Job { key, base } in chain.into_iter().take_while(|_| !workers.cancelled()) {
            let base = base.and_then(|base| self.known.get(&base).or_else(|| done.get(&base)?.as_ref().ok()));
            if done.is_empty() {
                *worker.parser.last() = base.and_then(|base| Some((base.root, self.texts.lock().take(base.root)?)));
            }
            let result = self.parse_blob(worker, &key, base);
            done.insert(key, result);
        }
        if let Some((root, text)) = worker.parser.last().take() {
            let bytes = text.len();
            self.texts.lock().put(root, text, bytes);
        }
        done
    }

    fn parse_blob(
        &self,
        worker: &mut Worker<'_>,
        (blob, language): &BlobKey,
        base: Option<&Source>,
    ) -> Result<Source, Failure> {
        let id = ObjectId::from_hex(blob.as_bytes()).expect("a plan holds git's own ids");
        let bytes = worker.reader.read(id, Kind::Blob).map_err(|object| {
            // gix refuses to unpack a huge blob.
            let too_large = worker.reader.size(id).and_then(|size| self.settings.check_size(size).err());
            too_large.map_or(Failure::Unreadable(object), Failure::Skipped)
        })?;
        let source = match language {
            Some(language) => worker.parser.parse(language, &bytes, base),
            None => worker.parser.blocks(&bytes),
        };
        source.inspect(|source| self.lines.note(source, &bytes)).map_err(Failure::Skipped)
    }

    fn resolve(&self, plan: &mut Plan<'_>, failures: &HashMap<BlobKey, Failure>) {
        let mut parents = std::mem::take(&mut plan.parents);
        for (position, Against { files, spare }) in parents.iter_mut().enumerate() {
            for FileChange { language, old, new, .. } in files {
                for version in old.iter_mut().chain(new).filter(|version| self.reads(*language, version, position)) {
                    let key = (version.blob.clone(), *language);
                    *if language.is_some() { &mut version.source } else { &mut version.text } =
                        self.known.get(&key).copied();
                    match failures.get(&key).filter(|_| position == 0 && !spare.contains(&version.path)) {
                        Some(Failure::Skipped(skip)) => {
                            plan.problems.push(Problem::new(Some(&version.path), skip.to_string()))
                        }
                        Some(Failure::Unreadable(object)) => plan.lacks(Some(&version.path), "blob", object),
                        None => {}
                    }
                }
            }
        }
        plan.problems.dedup();
        plan.parents = parents;
    }
}
