//! Follows nodes back through the versions of their files.
//!
//! A step reads the commit's stored script. Where there is none to trust, as for a merge's further parents, it matches only the
//! file that holds the nodes, with the files that gave it code.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use treering_change::{FileChange, Version, trees_of};
use treering_dag::{New, Node, Old, Place, View};
use treering_db::{CommitId, Result, StoredFile};
use treering_diff::{Diff, MatchSettings};

use super::sameness::{Extent, in_parentheses, own_extent, same_code};
use super::steps::{Steps, Stop};

/// Stands for the row of the commit that the work tree would be.
pub(super) const UNCOMMITTED: i64 = i64::MAX;

/// What was found of one node. Commits go by their rows.
#[derive(Clone, Copy, Default)]
pub(crate) struct Trace {
    /// The earliest commit that is known to have it.
    pub introduced: Option<i64>,
    /// The last that changed any of its code.
    pub changed: Option<i64>,
    /// The last that changed its own code, the parts inside it aside.
    pub own_changed: Option<i64>,
    /// Whether it is older than the stored commits.
    pub is_cut_short: bool,
}

/// What is asked of the nodes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    /// All of a trace.
    Life,
    /// Only `own_changed`, for which a rename is no change.
    Culprit,
    /// Only `changed`.
    Latest,
}

/// A node's index among those that are followed, and its post-order index in the current version.
type Followed = (usize, u32);

/// The names that a commit replaced by others.
type Renames = HashSet<(Vec<u8>, Vec<u8>)>;

/// A node one step back.
struct Earlier {
    parent: usize,
    /// The index of its file in that parent's diff.
    file: usize,
    node: u32,
    is_same: bool,
    is_own_same: bool,
}

/// The last commit that had some code, the file that it was in, and its nodes there by their index among the followed.
type Removal = (Option<i64>, Vec<FileChange>, Vec<(usize, Earlier)>);

/// Nodes on their way back. It holds none of them, so the DAG may change between two steps.
pub(super) struct Tracer {
    goal: Goal,
    traces: Vec<Trace>,
    /// For each node, what its own code is.
    extents: Vec<Extent>,
    /// By the row of the change that made their version, so that ways which part at a merge meet again.
    pending: BTreeMap<i64, (StoredFile, Vec<Followed>)>,
    done: HashSet<i64>,
    /// A commit, and the nodes that were followed through it.
    watched: Option<(i64, Vec<Passed>)>,
}

/// A node in the commit that is watched.
pub(super) struct Passed {
    /// Its index among those that are followed.
    pub index: usize,
    pub file: FileChange,
    pub node: u32,
    /// The commit, the version and the node that it came from.
    pub earlier: Option<(i64, Version, u32)>,
}

/// Traces nodes of the version that the commit `at` has. They go by their post-order indexes.
pub(super) fn trace(
    steps: &Steps<'_>,
    at: Option<i64>,
    version: &Version,
    nodes: &[u32],
    goal: Goal,
) -> Result<Vec<Trace>> {
    let mut tracer = Tracer::new(goal);
    tracer.start(steps, at, version, nodes)?;
    tracer.finish(steps)
}

/// The same for the new side of a change from `at` that is not committed.
pub(super) fn trace_edited(steps: &Steps<'_>, at: i64, change: &FileChange, nodes: &[u32]) -> Result<Vec<Trace>> {
    let Some(version) = &change.new else { return Ok(Vec::new()) };
    let (mut tracer, files) = (Tracer::new(Goal::Life), vec![change.clone()]);
    let followed = tracer.add(steps, version, nodes);
    let found = tracer.earlier(steps, UNCOMMITTED, 0, &files, &followed)?;
    tracer.pass_on(steps, UNCOMMITTED, &followed, found, &[files], &[Some(at)])?;
    tracer.finish(steps)
}

/// What a node was: by the script, or as a copy, or in another kind.
fn origin(diff: &Diff<'_>, place: Place<New>) -> Option<Place<Old>> {
    let (old, new) = (&diff.trees().old, &diff.trees().new);
    let copied = |&(a, b): &(Place<Old>, Place<New>)| {
        (b == place || (old.syntax(a) == new.syntax(b) && new.contains(b, place)))
            .then(|| Place::new(a.0 - (b.0 - place.0)))
    };
    diff.old_of(place).or_else(|| diff.extra_pairs().iter().find_map(copied))
}

impl Tracer {
    pub(super) fn new(goal: Goal) -> Self {
        Self {
            goal,
            extents: Vec::new(),
            traces: Vec::new(),
            pending: BTreeMap::new(),
            done: HashSet::new(),
            watched: None,
        }
    }

    fn add(&mut self, steps: &Steps<'_>, version: &Version, nodes: &[u32]) -> Vec<Followed> {
        let (first, view) =
            (self.traces.len(), version.source.map(|source| View::<Old>::new(&steps.nodes.dag, source.root)));
        let extent = |&node: &u32| {
            view.as_ref().map_or(Extent::Own, |view| own_extent(view.node(Place::new(node.min(view.root().0)))))
        };
        self.extents.extend(nodes.iter().map(extent));
        self.traces.resize(first + nodes.len(), Trace::default());
        (first..).zip(nodes.iter().copied()).collect()
    }

    /// Adds nodes of the version that the commit `at` has to those that are followed.
    pub(super) fn start(&mut self, steps: &Steps<'_>, at: Option<i64>, version: &Version, nodes: &[u32]) -> Result<()> {
        let followed = self.add(steps, version, nodes);
        if version.source.is_some() { self.follow(steps, at, version, followed) } else { Ok(()) }
    }

    /// Takes the latest step that waits. False if there is none.
    pub(super) fn advance(&mut self, steps: &Steps<'_>) -> Result<bool> {
        let Some((_, (file, mut followed))) = self.pending.pop_last() else { return Ok(false) };
        steps.db.goes_on()?;
        followed.sort_by_key(|own| own.1);
        self.step(steps, &file, &followed).map(|()| true)
    }

    /// The traces, in the order in which their nodes were added.
    pub(super) fn finish(mut self, steps: &Steps<'_>) -> Result<Vec<Trace>> {
        while self.advance(steps)? {}
        Ok(self.traces)
    }

    /// The traces as far as one commit, and the nodes that pass through it.
    pub(super) fn through(mut self, steps: &Steps<'_>, commit: i64) -> Result<(Vec<Trace>, Vec<Passed>)> {
        self.watched = Some((commit, Vec::new()));
        while self.watched.as_ref().is_some_and(|own| own.1.len() < self.traces.len()) && self.advance(steps)? {}
        Ok((self.traces, self.watched.map(|own| own.1).unwrap_or_default()))
    }

    fn follow(&mut self, steps: &Steps<'_>, at: Option<i64>, version: &Version, followed: Vec<Followed>) -> Result<()> {
        let find = |is_sure| at.map_or(Ok(None), |at| steps.maker(at, &version.path, &version.blob, is_sure));
        let maker = match find(false)? {
            Some(maker) if self.done.contains(&maker.id) => find(true)?,
            found => found,
        };
        match maker {
            Some(maker) => self.pending.entry(maker.id).or_insert((maker, Vec::new())).1.extend(followed),
            None => followed.iter().for_each(|&(index, _)| self.traces[index].is_cut_short = true),
        }
        Ok(())
    }

    /// Where each node of the first of these files was in one parent.
    fn earlier(
        &self,
        steps: &Steps<'_>,
        commit: i64,
        parent: usize,
        files: &[FileChange],
        followed: &[Followed],
    ) -> Result<Vec<Option<Earlier>>> {
        let diff = Diff::compute(trees_of(&steps.nodes.dag, files), &MatchSettings::default());
        let renames = if self.goal == Goal::Culprit { steps.renames(commit)? } else { HashSet::new() };
        let trees = diff.trees();
        let one = |&(index, node): &Followed| {
            let b = Some(Place::new(node)).filter(|b| trees.new_file(0).is_some_and(|file| *b < file))?;
            let inner = |&outer: &Place<New>| {
                let inner = in_parentheses(trees.new.node(outer))?;
                trees.new.children(outer).find(|&child| trees.new.node(child).id() == inner.id())
            };
            let a = std::iter::successors(Some(b), inner).find_map(|b| origin(&diff, b))?;
            let (file, node) = trees.locate_old(a);
            let (is_same, is_own_same) =
                self.likeness(steps, commit, index, [trees.old.node(a), trees.new.node(b)], &renames);
            Some(Earlier { parent, file, node, is_same, is_own_same })
        };
        Ok(followed.iter().map(one).collect())
    }

    /// Whether a commit left all of a node's code as it was, and whether it left its own.
    fn likeness(
        &self,
        steps: &Steps<'_>,
        commit: i64,
        index: usize,
        [old, new]: [Node<'_>; 2],
        renames: &Renames,
    ) -> (bool, bool) {
        let is_same = steps.ignored.contains(&commit) || same_code(old, new, Extent::All, &|_, _| false);
        let is_renamed =
            |old: &[u8], new: &[u8]| !renames.is_empty() && renames.contains(&(old.to_vec(), new.to_vec()));
        (
            is_same,
            is_same
                || (self.traces[index].own_changed.is_none() && same_code(old, new, self.extents[index], &is_renamed)),
        )
    }

    /// The same by the stored script, for the first parent. The files that gave code to the first of `files` are added to them.
    fn earlier_by_script(
        &self,
        steps: &Steps<'_>,
        stop: &Stop,
        made: &StoredFile,
        files: &mut Vec<FileChange>,
        followed: &[Followed],
    ) -> Result<Option<Vec<Option<Earlier>>>> {
        let (dag, is_current) = (&steps.nodes.dag, |file: &StoredFile| {
            file.is_parsed && file.file.language.is_some_and(|own| steps.is_current(own))
        });
        let root = |version: &Option<Version>| Some(dag.node(version.as_ref()?.source?.root));
        let (Some(script), Some(new)) = (stop.script.as_ref().filter(|_| is_current(made)), root(&files[0].new)) else {
            return Ok(None);
        };
        let renames = if self.goal == Goal::Culprit { steps.renames(made.commit)? } else { Renames::new() };
        let (mut rows, mut spots) = (vec![made.id], Vec::from_iter(followed.iter().map(|_| None)));
        let old_root = |row: i64| {
            if !rows.contains(&row) {
                let Some(donor) = steps.db.stored_files("f.id = ?1", [row])?.pop().filter(is_current) else {
                    return Ok(None);
                };
                files.push(steps.read_file(&FileChange { new: None, ..donor.file })?);
                rows.push(row);
            }
            Ok(rows.iter().position(|&own| own == row).and_then(|at| root(&files[at].old)))
        };
        let found = |at: usize, spot, pair: Option<_>| {
            let likeness =
                pair.map_or((true, true), |pair| self.likeness(steps, made.commit, followed[at].0, pair, &renames));
            spots[at].get_or_insert((spot, likeness));
        };
        if !script.origins((made.id, new), followed, old_root, found)? {
            files.truncate(1);
            return Ok(None);
        }
        let earlier = |((row, node), (is_same, is_own_same))| {
            Some(Earlier { parent: 0, file: rows.iter().position(|&own| own == row)?, node, is_same, is_own_same })
        };
        Ok(Some(spots.into_iter().map(|spot| spot.and_then(earlier)).collect()))
    }

    /// The same by matching anew.
    fn earlier_by_matching(
        &self,
        steps: &Steps<'_>,
        made: &StoredFile,
        files: &mut Vec<FileChange>,
        followed: &[Followed],
    ) -> Result<Vec<Option<Earlier>>> {
        let alone = self.earlier(steps, made.commit, 0, files, followed)?;
        if alone.iter().any(Option::is_none) {
            files.extend(steps.donors(made)?);
        }
        if files.len() > 1 { self.earlier(steps, made.commit, 0, files, followed) } else { Ok(alone) }
    }

    /// Where those nodes that seem new were, if they come back with their declaration or their file.
    fn before_removal(
        &self,
        steps: &Steps<'_>,
        made: &StoredFile,
        file: &FileChange,
        followed: &[Followed],
        known: &[Option<Earlier>],
    ) -> Result<Vec<Removal>> {
        let Steps { db, nodes, repo, .. } = steps;
        let mut returns = steps.returns.in_file(db, CommitId { id: made.commit, repo: *repo }, made.id)?;
        let Some(source) = file.new.as_ref().and_then(|new| new.source).filter(|_| !returns.is_empty()) else {
            return Ok(Vec::new());
        };
        let (view, offsets) = (View::<New>::new(&nodes.dag, source.root), source.offsets(&nodes.dag));
        returns.sort_by_key(|one| one.file);
        let mut found = Vec::new();
        for same in returns.chunk_by(|a, b| a.file == b.file) {
            let Some(removal) = db.stored_files("f.id = ?1", [same[0].file])?.pop() else { continue };
            let is_whole = made.file.old.is_none() && removal.file.new.is_none();
            let is_back = |node: u32| {
                let start = (node < view.len()).then(|| offsets.stored(view.text_range(Place::new(node)).start));
                is_whole || start.is_some_and(|start| same.iter().any(|one| one.bytes.contains(&start)))
            };
            let (places, open): (Vec<_>, Vec<_>) =
                followed.iter().enumerate().filter(|&(at, own)| known[at].is_none() && is_back(own.1)).unzip();
            if open.is_empty() {
                continue;
            }
            let files = vec![FileChange { old: steps.read_file(&removal.file)?.old, ..file.clone() }];
            let earlier = places.into_iter().zip(self.earlier(steps, made.commit, 0, &files, &open)?);
            let parent = steps.parents(same[0].removed_by)?.first().copied().flatten();
            found.push((parent, files, earlier.filter_map(|(at, earlier)| Some((at, earlier?))).collect()));
        }
        Ok(found)
    }

    fn step(&mut self, steps: &Steps<'_>, made: &StoredFile, followed: &[Followed]) -> Result<()> {
        self.done.insert(made.id);
        let (commit, stop) = (made.commit, steps.stop(made.commit)?);
        let mut parents = stop.parents.clone();
        if made.file.old.is_none() && steps.is_boundary(commit)? {
            for &(index, _) in followed {
                self.traces[index] = Trace { introduced: Some(commit), is_cut_short: true, ..self.traces[index] };
            }
            return Ok(());
        }
        let mut diffs = vec![vec![steps.read_file(&made.file)?]];
        let mut best = match self.earlier_by_script(steps, &stop, made, &mut diffs[0], followed)? {
            Some(found) => found,
            None => self.earlier_by_matching(steps, made, &mut diffs[0], followed)?,
        };
        // A merge passes each node to the first parent that has it as it is, or else most nearly so.
        let rank = |found: &Option<Earlier>| found.as_ref().map(|found| (found.is_same, found.is_own_same));
        for (position, parent) in parents.iter().enumerate().skip(1) {
            let is_open = best.iter().any(|found| rank(found) < Some((true, true)));
            let old = parent.filter(|_| is_open).map(|parent| steps.version_in(parent, made)).transpose()?.flatten();
            diffs.push(vec![FileChange { old, ..diffs[0][0].clone() }]);
            if diffs[position][0].old.is_some() {
                for (known, found) in
                    best.iter_mut().zip(self.earlier(steps, commit, position, &diffs[position], followed)?)
                {
                    if rank(&found) > rank(known) {
                        *known = found;
                    }
                }
            }
        }
        parents.resize(diffs.len(), None);
        if best.iter().any(Option::is_none) {
            for (before, files, found) in self.before_removal(steps, made, &diffs[0][0], followed, &best)? {
                for (at, earlier) in found {
                    best[at] = Some(Earlier { parent: diffs.len(), ..earlier });
                }
                diffs.push(files);
                parents.push(before);
            }
        }
        self.pass_on(steps, commit, followed, best, &diffs, &parents)
    }

    /// Notes what a commit did to each node, and follows those that are older into the parents that have them.
    fn pass_on(
        &mut self,
        steps: &Steps<'_>,
        commit: i64,
        followed: &[Followed],
        best: Vec<Option<Earlier>>,
        diffs: &[Vec<FileChange>],
        parents: &[Option<i64>],
    ) -> Result<()> {
        // Nearly all go one way.
        let mut ways: Vec<((usize, usize), Vec<Followed>)> = Vec::new();
        for (&(index, node), found) in followed.iter().zip(best) {
            if let Some((_, passed)) = self.watched.as_mut().filter(|own| own.0 == commit) {
                let earlier = found.as_ref().and_then(|own| {
                    Some(((*parents.get(own.parent)?)?, diffs[own.parent][own.file].old.clone()?, own.node))
                });
                passed.push(Passed { index, file: diffs[0][0].clone(), node, earlier });
            }
            let trace = &mut self.traces[index];
            trace.introduced = Some(commit);
            trace.changed = trace.changed.or(found.as_ref().is_none_or(|found| !found.is_same).then_some(commit));
            trace.own_changed =
                trace.own_changed.or(found.as_ref().is_none_or(|found| !found.is_own_same).then_some(commit));
            let is_open = match self.goal {
                Goal::Life => true,
                Goal::Culprit => trace.own_changed.is_none(),
                Goal::Latest => trace.changed.is_none(),
            };
            if let Some(found) = found.filter(|_| is_open) {
                match ways.iter_mut().find(|way| way.0 == (found.parent, found.file)) {
                    Some(way) => way.1.push((index, found.node)),
                    None => ways.push(((found.parent, found.file), vec![(index, found.node)])),
                }
            }
        }
        for ((parent, file), followed) in ways {
            if let Some(version) = &diffs[parent][file].old {
                self.follow(steps, parents.get(parent).copied().flatten(), version, followed)?;
            }
        }
        Ok(())
    }
}
