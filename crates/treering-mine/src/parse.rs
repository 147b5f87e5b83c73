//! Parses the blobs that a batch needs, each once, each from the version before it.
//!
//! The versions of one file form a chain that one thread works through. Chains run side by side.

use gix::ObjectId;
use gix::objs::Kind;
use hashbrown::HashMap;
use parking_lot::Mutex;
use rayon::prelude::*;
use treering_change::{FileChange, Problem, Version};
use treering_db::BlobKey;
use treering_syntax::{ParseSettings, Skip, Source};

use crate::git::Unreadable;
use crate::plan::{Against, Plan};
use crate::recent_texts::RecentTexts;
use crate::workers::{Worker, Workers};

enum Failure {
    Skipped(Skip),
    Unreadable(Unreadable),
}

struct Job {
    key: BlobKey,
    base: Option<BlobKey>,
}

/// Every blob parsed so far.
pub(crate) struct Sources {
    pub known: HashMap<BlobKey, Source>,
    pub settings: ParseSettings,
    pub texts: Mutex<RecentTexts>,
}

fn file_name(version: &Version) -> &str {
    version.path.rsplit('/').next().unwrap_or_default()
}

impl Sources {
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
        for side in plans.iter().flat_map(|plan| &plan.parents) {
            let sources = || side.files.iter().filter_map(|file| Some((file, file.language?)));
            // Renames are found after parsing. Until then, a deleted file of the same name is a good guess.
            let mut deleted = HashMap::new();
            for (file, language) in sources() {
                if let Some(old) = &file.old {
                    add((old.blob.clone(), language), None);
                    deleted.extend(file.new.is_none().then_some((file_name(old), old)));
                }
            }
            for (file, language) in sources() {
                if let Some(new) = &file.new {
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
                *worker.parser.last() = base.and_then(|base| self.texts.lock().take(base.root));
            }
            let result = self.parse_blob(worker, &key, base);
            done.insert(key, result);
        }
        if let Some(last) = worker.parser.last().take() {
            self.texts.lock().put(last);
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
        worker.parser.parse(language, &bytes, base).map_err(Failure::Skipped)
    }

    fn resolve(&self, plan: &mut Plan<'_>, failures: &HashMap<BlobKey, Failure>) {
        let mut parents = std::mem::take(&mut plan.parents);
        for (position, Against { files, spare }) in parents.iter_mut().enumerate() {
            for FileChange { language, old, new, .. } in files {
                let Some(language) = *language else { continue };
                for version in old.iter_mut().chain(new) {
                    let key = (version.blob.clone(), language);
                    version.source = self.known.get(&key).copied();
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
