//! Parses the blobs that a batch needs, each once, and compares the lines of each with the version before it.
//!
//! The versions of one file form a chain that one thread works through. Chains run side by side.

use gix::ObjectId;
use gix::objs::Kind;
use hashbrown::HashMap;
use treering_change::{FileChange, LineDiff, Problem, Version, is_license_path};
use treering_dag::NodeId;
use treering_db::BlobKey;
use treering_syntax::{Encoding, Language, ParseSettings, Skip, Source, TextDiff};

use crate::git::Unreadable;
use crate::plan::{Against, Plan};
use crate::workers::{Worker, Workers};

enum Failure {
    Skipped(Skip),
    Unreadable(Unreadable),
}

struct Job {
    key: BlobKey,
    base: Option<BlobKey>,
}

/// Blobs of which each is compared with an earlier one.
#[derive(Default)]
pub(crate) struct Chain(Vec<Job>);

/// A blob's lines against those of the blob with this root, or against none.
type Lines = (Option<NodeId>, LineDiff);

/// What came of a chain's blobs.
pub(crate) struct Parsed(HashMap<BlobKey, Result<(Source, Option<Lines>), Failure>>);

/// What a batch's plans are to learn, beside their sources.
#[derive(Default)]
struct Outcomes {
    failures: HashMap<BlobKey, Failure>,
    lines: HashMap<BlobKey, Lines>,
}

/// Every blob that an epoch has parsed or loaded.
pub(crate) struct Sources {
    pub known: HashMap<BlobKey, Source>,
    pub settings: ParseSettings,
    /// Whether files of no known language are read too. Licences and the manifests of packages always are.
    pub reads_text: bool,
}

fn file_name(version: &Version) -> &str {
    version.path.rsplit('/').next().unwrap_or_default()
}

/// `base` comes with its text.
fn parse_blob(
    Worker { parser, .. }: &mut Worker<'_>,
    language: Option<&'static Language>,
    bytes: &[u8],
    base: Option<(Source, Vec<u8>)>,
) -> Result<(Source, Option<Lines>), Skip> {
    let (base, old) = base.map_or((None, Vec::new()), |(source, text)| (Some(source), text));
    let diff = TextDiff::new(&old, bytes);
    let source = match language {
        Some(language) => parser.parse(language, bytes),
        None => parser.blocks(bytes),
    }?;
    // In any other encoding the bytes are not the text.
    let lines = (source.encoding == Encoding::UTF_8).then(|| (base.map(|base| base.root), LineDiff::from(&diff)));
    Ok((source, lines))
}

impl Sources {
    /// Whether a version is read. A merge's further parents serve only to follow declarations.
    fn reads(&self, language: Option<&Language>, version: &Version, parent: usize) -> bool {
        let name = version.path.rsplit('/').next();
        let names_package = |language: &&Language| Some(language.rules.modules.manifest[0]) == name;
        let is_wanted = self.reads_text || is_license_path(&version.path) || Language::all().iter().any(names_package);
        language.is_some() || (is_wanted && parent == 0 && !version.is_submodule())
    }

    /// The blobs that these plans read and that have no tree yet.
    pub(crate) fn lacking(&self, plans: &[Plan<'_>]) -> Vec<BlobKey> {
        self.chains(plans).into_iter().flat_map(|chain| chain.0).map(|job| job.key).collect()
    }

    /// Fills in the sources of the plans' files from their chains, and notes their problems.
    pub(crate) fn fill_in(&mut self, plans: &mut [Plan<'_>], chains: Vec<Parsed>) {
        let mut outcomes = Outcomes::default();
        for (key, result) in chains.into_iter().flat_map(|parsed| parsed.0) {
            match result {
                Ok((source, lines)) => {
                    outcomes.lines.extend(lines.map(|lines| (key.clone(), lines)));
                    self.known.insert(key, source);
                }
                Err(failure) => drop(outcomes.failures.insert(key, failure)),
            }
        }
        for plan in plans {
            self.resolve(plan, &mut outcomes);
        }
    }

    /// What these plans need parsed. The longest chain is first, so that no thread is left with it at the end.
    pub(crate) fn chains(&self, plans: &[Plan<'_>]) -> Vec<Chain> {
        let mut chains: Vec<Chain> = Vec::new();
        let mut chain_of: HashMap<BlobKey, usize> = HashMap::new();
        let mut add = |key: BlobKey, base: Option<BlobKey>| {
            if !self.known.contains_key(&key) && !chain_of.contains_key(&key) {
                let chain = base.as_ref().and_then(|base| chain_of.get(base).copied()).unwrap_or(chains.len());
                chains.resize_with(chains.len().max(chain + 1), Chain::default);
                chain_of.insert(key.clone(), chain);
                chains[chain].0.push(Job { key, base });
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
        chains.sort_by_key(|chain| std::cmp::Reverse(chain.0.len()));
        chains
    }

    pub(crate) fn parse(&self, workers: &Workers<'_>, Chain(jobs): Chain) -> Parsed {
        let (Parsed(mut done), worker) = (Parsed(HashMap::with_capacity(jobs.len())), &mut *workers.current());
        let mut last: Option<(NodeId, Vec<u8>)> = None;
        for Job { key, base } in jobs.into_iter().take_while(|_| !workers.cancelled()) {
            let base = base.and_then(|base| {
                let source = *self.known.get(&base).or_else(|| Some(&done.get(&base)?.as_ref().ok()?.0))?;
                let text = last.take().filter(|(root, _)| *root == source.root).map(|(_, text)| text);
                Some((source, text.unwrap_or_else(|| workers.base_text(worker, &base.0, source))))
            });
            let result = self.read(worker, &key.0).and_then(|bytes| {
                let (source, lines) = parse_blob(worker, key.1, &bytes, base).map_err(Failure::Skipped)?;
                last = (source.encoding == Encoding::UTF_8).then_some((source.root, bytes));
                Ok((source, lines))
            });
            done.insert(key, result);
        }
        last.into_iter().for_each(|(root, text)| workers.keep_text(root, text));
        Parsed(done)
    }

    fn read(&self, worker: &Worker<'_>, blob: &str) -> Result<Vec<u8>, Failure> {
        let id = ObjectId::from_hex(blob.as_bytes()).expect("a plan holds git's own ids");
        let bytes = worker.reader.read(id, Kind::Blob).map_err(|object| {
            // gix refuses to unpack a huge blob.
            let too_large = worker.reader.size(id).and_then(|size| self.settings.check_size(size).err());
            too_large.map_or(Failure::Unreadable(object), Failure::Skipped)
        })?;
        self.settings.check_size(bytes.len() as u64).map_err(Failure::Skipped)?;
        Ok(bytes)
    }

    fn resolve(&self, plan: &mut Plan<'_>, Outcomes { failures, lines }: &mut Outcomes) {
        let mut parents = std::mem::take(&mut plan.parents);
        for (position, Against { files, spare }) in parents.iter_mut().enumerate() {
            for FileChange { language, old, new, .. } in files {
                for version in old.iter_mut().chain(new).filter(|version| self.reads(*language, version, position)) {
                    let key = (version.blob.clone(), *language);
                    let source = self.known.get(&key).copied();
                    *if language.is_some() { &mut version.source } else { &mut version.text } = source;
                    if let Some((base, lines)) = lines.remove(&key) {
                        plan.lines.insert([base, source.map(|source| source.root)], lines);
                    }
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
