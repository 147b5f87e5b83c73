//! Decides what a run has to do for each commit.

use gix::ObjectId;
use hashbrown::{HashMap, HashSet};
use treering_analyses::{Analyses, EXPLANATIONS, VERDICTS};
use treering_db::{CommitId, Reading, Stored};
use treering_diff::MatchSettings;

use crate::MineOptions;
use crate::git::RawCommit;
use crate::source::Source;

/// The results that a commit is to get.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Wanted {
    pub matchers: Vec<MatchSettings>,
    pub analyses: Analyses,
}

impl Wanted {
    fn of_run(options: &MineOptions) -> Self {
        let asked = if options.semantic { Analyses::only(&VERDICTS) } else { Analyses::default() };
        Self { matchers: vec![options.matching], analyses: Analyses::by_default().with(asked) }
    }

    fn of_stored(stored: &Stored) -> Self {
        Self { matchers: stored.matchers.clone(), analyses: stored.analyses }
    }

    fn without(&self, other: &Self) -> Self {
        // Settings that differ only in what their matcher ignores have one label, and one result.
        let is_new =
            |own: &&MatchSettings| other.matchers.iter().all(|other| other != *own && other.label() != own.label());
        Self {
            matchers: self.matchers.iter().filter(is_new).copied().collect(),
            analyses: self.analyses.without(other.analyses),
        }
    }

    /// What of it can be added to a stored commit. An explanation counts the edits of this release's script, and an earlier one's differs.
    fn for_stored(self, stored: &Stored, current: Reading) -> Self {
        let barred = if stored.reading == current { Analyses::default() } else { Analyses::only(&EXPLANATIONS) };
        Self { analyses: self.analyses.without(barred), ..self }
    }

    fn with(mut self, other: &Self) -> Self {
        self.matchers.extend(other.without(&self).matchers);
        Self { analyses: self.analyses.with(other.analyses), ..self }
    }
}

/// Why a commit is read from git.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reason {
    New,
    /// Objects that it lacked have come.
    Mended,
    /// An earlier release read it, when the clone lacked this many of its objects.
    Reread {
        missing: usize,
    },
}

/// A commit to mine.
pub(crate) struct Task {
    pub id: ObjectId,
    pub reason: Reason,
    /// Whether its first parent's tree will be stored before it.
    pub has_base: bool,
    pub wanted: Wanted,
}

/// A stored commit that lacks a matcher's diff, an analysis or some columns.
pub(crate) struct Lacking {
    pub commit: CommitId,
    /// Whether it is a merge of which only its own work is stored.
    pub is_confined: bool,
    /// Its id in git, if it lacks the columns of this format.
    pub incomplete: Option<ObjectId>,
    pub wanted: Wanted,
}

#[derive(Default)]
pub(crate) struct Work {
    /// The selected ones come parents first.
    pub tasks: Vec<Task>,
    pub lacking: Vec<Lacking>,
    /// The selected commits that this run's matcher has diffed before.
    pub already_stored: u64,
}

impl Work {
    pub(crate) fn of(
        source: &Source,
        stored: &HashMap<String, Stored>,
        current: Reading,
        options: &MineOptions,
    ) -> Self {
        let (mut work, wanted) = (Self::default(), Wanted::of_run(options));
        let reread = |known: &Stored| {
            (options.reread && known.reading != current).then_some(Reason::Reread { missing: known.missing.len() })
        };
        let has_root = |id: &ObjectId| stored.get(&id.to_string()).is_some_and(|known| known.has_root);
        let is_confined = |known: &Stored, parents: &[ObjectId]| {
            !options.first_parent && parents.iter().skip(1).any(|parent| !known.missing.contains(&parent.to_string()))
        };
        let (mut pending, mut any_mended) = (HashSet::new(), false);
        for step in &source.history.steps {
            let has_base = step.parents.first().is_some_and(|parent| pending.contains(parent) || has_root(parent));
            let Some(known) = stored.get(&step.id.to_string()) else {
                work.tasks.push(Task { id: step.id, reason: Reason::New, has_base, wanted: wanted.clone() });
                pending.insert(step.id);
                continue;
            };
            let can_read = |object: &String| source.reader.has(object) && !source.repo.shallow.contains(&step.id);
            // A tree that was stored without its base may be whole once an earlier commit is.
            let is_mended = known.missing.iter().any(can_read) || (any_mended && !known.has_root);
            any_mended |= is_mended;
            let has = Wanted::of_stored(known);
            let lacks = wanted.without(&has).for_stored(known, current);
            work.already_stored += u64::from(!is_mended && lacks.matchers.is_empty());
            if let Some(reason) = is_mended.then_some(Reason::Mended).or(reread(known)) {
                work.tasks.push(Task { id: step.id, reason, has_base, wanted: has.with(&wanted) });
                pending.extend(is_mended.then_some(step.id));
            } else if !lacks.matchers.is_empty() || !lacks.analyses.is_empty() || !known.is_complete {
                let is_confined = is_confined(known, &step.parents);
                work.lacking.push(Lacking {
                    commit: known.id,
                    is_confined,
                    incomplete: (!known.is_complete).then_some(step.id),
                    wanted: lacks,
                });
            }
        }
        // Those that this run does not select are brought up to date too, as far as the clone has them.
        let selected: HashSet<_> = source.history.steps.iter().map(|step| step.id).collect();
        let mut others: Vec<_> =
            stored.iter().filter(|(_, known)| !known.is_complete || reread(known).is_some()).collect();
        others.sort_by_key(|(_, known)| known.id);
        for (sha, known) in others {
            let id =
                ObjectId::from_hex(sha.as_bytes()).ok().filter(|id| !selected.contains(id) && source.reader.has(sha));
            let Some(RawCommit { id, parents, .. }) = id.and_then(|id| source.reader.commit(id).ok()) else { continue };
            let (commit, has) = (known.id, Wanted::of_stored(known));
            let lacks = Wanted { matchers: Vec::new(), analyses: Analyses::by_default().without(has.analyses) };
            match reread(known) {
                Some(reason) => {
                    let has_base = parents.first().is_some_and(has_root);
                    work.tasks.push(Task { id, reason, has_base, wanted: has.with(&lacks) });
                }
                None => {
                    let is_confined = is_confined(known, &parents);
                    work.lacking.push(Lacking {
                        commit,
                        is_confined,
                        incomplete: Some(id),
                        wanted: lacks.for_stored(known, current),
                    });
                }
            }
        }
        work
    }
}
