//! The commits that brought in what a fix repairs: the SZZ method, on syntax.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use serde::Serialize;
use treering_change::{FileChange, Version, trees_of};
use treering_dag::{Kind, New, Node, Old, Place, Role, View};
use treering_db::{CommitId, Result};
use treering_diff::{Diff, Edit, MatchSettings, Op};
use treering_syntax::{is_code_path, is_test_path};

use super::parts::is_part;
use super::recent::{self, Mentions};
use super::sameness::{Extent, same_code};
use super::steps::{IgnoreRevs, Steps};
use super::trace::{Goal, trace};
use crate::Queries;
use crate::queries::subject_of;

/// The weight of a statement beside new code. One that the fix changed has 1.
const NEAR: f64 = 0.2;
/// What is left of a candidate's weight for each later candidate. A fault mostly comes with the last change to its code.
const AGEING: f64 = 0.2;
/// A candidate with less than this share of the best one's score is left out.
const LEAST: f64 = 0.5;
/// A file's last change is likelier than a suspect's own, if that is so many times as many commits back.
const STALE: usize = 40;

/// A commit that probably brought in what another fixes.
#[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
pub struct Origin {
    /// The commit.
    pub sha: String,
    /// Its share of the evidence, up to 1. A candidate counts for less with each later one.
    pub score: f64,
    /// Who wrote it.
    pub author_name: String,
    /// When it was committed, in Unix seconds.
    pub commit_time: i64,
    /// The first line of its message.
    pub subject: String,
    /// The file of the code that points to it most, just before the fix.
    pub path: String,
    /// That file's blob.
    pub blob: String,
    /// The code's line.
    pub line: u32,
    /// Its first byte.
    pub start: u32,
    /// The byte after its last.
    pub end: u32,
}

/// The code that points to one commit, each with its weight.
type Votes = Vec<(f64, Place<Old>)>;

/// The innermost statement or declaration that a node is or lies in.
fn part_around<S>(view: &View<'_, S>, place: Place<S>) -> Option<Place<S>> {
    let mut around = std::iter::once(place).chain(view.ancestors(place));
    around.find(|&at| is_part(view, at))
}

/// The old code that one fix calls into question.
struct Suspects<'a, 'd> {
    diff: &'a Diff<'d>,
    /// Each node with its weight, by the part that it lies in.
    touched: BTreeMap<Place<Old>, Vec<Place<Old>>>,
    /// What stands around new statements.
    near: Vec<Place<Old>>,
    /// Imports, and statements that went into another block. They count only if nothing else does.
    faint: Vec<Place<Old>>,
}

impl Suspects<'_, '_> {
    fn touch(&mut self, place: Place<Old>) {
        let old = &self.diff.trees().old;
        match part_around(old, place) {
            Some(part) if matches!(old.role(part), Role::Import | Role::Package) => self.faint.push(part),
            Some(part) => self.touched.entry(part).or_default().push(place),
            None => {}
        }
    }

    fn add_insertion(&mut self, place: Place<New>) {
        let (diff, new) = (self.diff, &self.diff.trees().new);
        let Some(parent) = new.parent(place).filter(|_| !matches!(new.role(place), Role::Import | Role::Block)) else {
            return;
        };
        if part_around(new, place) != Some(place) {
            let part = part_around(new, place);
            let kept =
                new.ancestors(place).take_while(|&above| Some(above) <= part).find_map(|above| diff.old_of(above));
            if let Some(kept) = kept {
                self.touch(kept);
            }
            return;
        }
        let kept = |at: Place<New>| diff.old_of(at).filter(|_| is_part(new, at));
        let after = new.children(parent).skip(new.index_in_parent(place) as usize).find_map(kept);
        let inside = new
            .subtree(place)
            .rev()
            .take(2000)
            .find_map(|at| diff.old_of(at).filter(|_| part_around(new, at) == Some(at)));
        let around = || {
            new.ancestors(place).find_map(|above| diff.old_of(above).filter(|_| part_around(new, above) == Some(above)))
        };
        let neighbours = if inside.is_some() { [inside, None] } else { [new.before(place).find_map(kept), after] };
        self.near.extend(neighbours.into_iter().flatten());
        self.near.extend(neighbours.iter().all(Option::is_none).then(around).flatten());
    }

    fn add(&mut self, edit: &Edit, renames: &HashSet<(Vec<u8>, Vec<u8>)>) {
        let (old, new) = (&self.diff.trees().old, &self.diff.trees().new);
        let node = edit.old.map(|a| old.node(a)).or(edit.new.map(|b| new.node(b)));
        if node.is_none_or(|node| node.role() == Role::Comment || node.kind() == Kind::FILE) {
            return;
        }
        match (edit.op, edit.old, edit.new) {
            (Op::Insert, _, Some(b)) => self.add_insertion(b),
            (Op::Update, Some(a), Some(b))
                if !renames.contains(&(old.node(a).raw_label().into(), new.node(b).raw_label().into())) =>
            {
                self.touch(a)
            }
            (Op::Delete, Some(a), _) if old.role(a) != Role::Block || edit.size > 1 => self.touch(a),
            // Only a statement's place among its own neighbours can be the fault.
            (Op::Move, Some(a), Some(b))
                if !old.role(a).is_declaration()
                    && old.parent(a).and_then(|up| self.diff.new_of(up)) == new.parent(b) =>
            {
                self.touch(a)
            }
            (Op::Move, Some(a), _) if old.role(a).is_statement() => self.faint.push(a),
            _ => {}
        }
    }

    /// Whether the fix did no more to a part than a formatter would.
    fn is_only_formatted(&self, part: Place<Old>) -> bool {
        let (old, new) = (&self.diff.trees().old, &self.diff.trees().new);
        self.diff.new_of(part).is_some_and(|now| {
            old.syntax(part) != new.syntax(now) && same_code(old.node(part), new.node(now), Extent::All, &|_, _| false)
        })
    }

    /// Each node to trace, with its weight. A part counts once, however many of its nodes were touched.
    fn weighed(self) -> Vec<(Place<Old>, Place<Old>, f64)> {
        let mut all = Vec::new();
        for (part, nodes) in self.touched.iter().filter(|(part, _)| !self.is_only_formatted(**part)) {
            all.push((*part, *part, 0.5));
            all.extend(nodes.iter().map(|&node| (node, *part, 0.5 / nodes.len() as f64)));
        }
        all.extend(self.near.iter().map(|&near| (near, near, NEAR)));
        if all.is_empty() {
            all.extend(self.faint.iter().map(|&faint| (faint, faint, NEAR)));
        }
        all.sort_by_key(|suspect| suspect.0);
        all
    }
}

/// The names in what a diff edits, and in the small expressions around that.
fn mentions<'d>(diff: &Diff<'d>) -> Mentions<'d> {
    fn names<'d, S>(view: &View<'d, S>, place: Place<S>) -> impl Iterator<Item = &'d [u8]> {
        let around = part_around(view, place).filter(|&part| !view.node(part).holds_block());
        let leaves = view.node(around.unwrap_or(place)).walk();
        leaves.filter(|leaf| matches!(leaf.role(), Role::Name | Role::TypeName)).map(Node::raw_label)
    }
    let (trees, mut found) = (diff.trees(), Mentions::default());
    for edit in diff.edits().iter().filter(|edit| edit.op != Op::Move) {
        found.before.extend(edit.old.into_iter().flat_map(|place| names(&trees.old, place)));
        found.after.extend(edit.new.into_iter().flat_map(|place| names(&trees.new, place)));
    }
    found
}

/// A commit that came after all of `known`, and is likelier than they are, with the index of the file that it bears on.
fn later_cause(
    steps: &Steps<'_>,
    fix: i64,
    (files, diff): (&[FileChange], &Diff<'_>),
    known: &BTreeMap<i64, Votes>,
) -> Result<Option<(i64, usize)>> {
    let changes_code = |file: &FileChange| {
        let root = |version: &Option<Version>| Some(steps.nodes.dag.node(version.as_ref()?.source?.root));
        root(&file.old).zip(root(&file.new)).is_some_and(|(a, b)| !same_code(a, b, Extent::All, &|_, _| false))
    };
    let changed = Vec::from_iter((0..files.len()).filter(|&file| changes_code(&files[file])));
    let Some(&first) = changed.first() else { return Ok(None) };
    let mut later = recent::ancestors(steps, fix)?;
    later.truncate(later.iter().position(|commit| known.contains_key(commit)).unwrap_or(later.len()));
    if let Some(commit) = recent::renamer(steps, &later, &mentions(diff))? {
        return Ok(Some((commit, first)));
    }
    later.truncate(if known.is_empty() { later.len() } else { (later.len() + 1) / STALE });
    let (parent, mut found) = (steps.parents(fix)?.first().copied().flatten(), Vec::new());
    for file in changed.into_iter().filter(|_| !later.is_empty()) {
        let Some((version, source)) = files[file].old.as_ref().and_then(|old| Some((old, old.source?))) else {
            continue;
        };
        let root = steps.nodes.dag.node(source.root).size() - 1;
        let last = trace(steps, parent, version, &[root], Goal::Latest)?[0].changed;
        if let Some(last) = last.filter(|commit| !steps.ignored.contains(commit))
            && steps.parents(last)?.len() < 2
        {
            found.extend(later.iter().position(|&commit| commit == last).map(|at| (at, file)));
        }
    }
    Ok(found.into_iter().min().map(|(at, file)| (later[at], file)))
}

/// Turns the candidates' weights into shares, and keeps the best. They come parents first, which orders those of one second.
fn likeliest(mut origins: Vec<Origin>) -> Vec<Origin> {
    origins.sort_by_key(|origin| origin.commit_time);
    origins.reverse();
    for (later, origin) in (0..).zip(&mut origins) {
        origin.score *= AGEING.powi(later);
    }
    origins.sort_by(|a, b| b.score.total_cmp(&a.score));
    let (total, best): (f64, _) =
        (origins.iter().map(|own| own.score).sum(), origins.first().map_or(0.0, |own| own.score));
    origins.retain(|origin| origin.score >= LEAST * best);
    for origin in &mut origins {
        origin.score = (1000.0 * origin.score / total).round() / 1000.0;
    }
    origins
}

impl Queries {
    /// The commits that probably brought in what a commit fixes, likeliest first.
    pub fn origins(&self, revision: &str, repo: Option<&str>, ignore: &IgnoreRevs) -> Result<Vec<Origin>> {
        self.transaction(|| self.origins_of(self.resolve(revision, repo)?, ignore))
    }

    /// The files in which a fault is looked for: the program's, or else its tests, or else code in other languages.
    fn fixed_files(&self, steps: &Steps<'_>, fix: CommitId) -> Result<Vec<FileChange>> {
        let mut files = self.stored_files("commit_id = ?1 ORDER BY f.id", [fix.id])?;
        files.retain(|stored| stored.is_parsed || (stored.has_text && is_code_path(stored.file.path())));
        let rank = |stored: &treering_db::StoredFile| {
            (stored.file.generated == Some(true), !stored.is_parsed, is_test_path(stored.file.path()))
        };
        let best = files.iter().filter(|stored| stored.file.old.is_some()).map(rank).min();
        files.iter().filter(|stored| Some(rank(stored)) == best).map(|stored| steps.read_file(&stored.file)).collect()
    }

    /// The same for a commit that is known by its row.
    pub fn origins_of(&self, fix: CommitId, ignore: &IgnoreRevs) -> Result<Vec<Origin>> {
        let steps = Steps::new(self, fix.repo, ignore)?;
        let (files, parent) = (self.fixed_files(&steps, fix)?, steps.parents(fix.id)?.first().copied().flatten());
        let diff = Diff::compute(trees_of(&steps.nodes.dag, &files), &MatchSettings::default());
        let (mut suspects, renames) = (
            Suspects { diff: &diff, touched: BTreeMap::new(), near: Vec::new(), faint: Vec::new() },
            steps.renames(fix.id)?,
        );
        for edit in diff.edits() {
            suspects.add(edit, &renames);
        }
        let (trees, mut votes) = (diff.trees(), BTreeMap::<i64, Votes>::new());
        for group in suspects.weighed().chunk_by(|a, b| trees.locate_old(a.0).0 == trees.locate_old(b.0).0) {
            let Some(version) = &files[trees.locate_old(group[0].0).0].old else { continue };
            let nodes = Vec::from_iter(group.iter().map(|suspect| trees.locate_old(suspect.0).1));
            for (found, &(_, part, weight)) in trace(&steps, parent, version, &nodes, Goal::Culprit)?.iter().zip(group)
            {
                if let Some(commit) = found.own_changed.filter(|commit| !steps.ignored.contains(commit)) {
                    votes.entry(commit).or_default().push((weight, part));
                }
            }
        }
        if let Some((commit, file)) = later_cause(&steps, fix.id, (&files, &diff), &votes)? {
            let suspects = votes.values().flatten().map(|vote| vote.1);
            let edited = diff.edits().iter().filter_map(|edit| edit.old);
            let mut places = suspects.chain(edited).chain(trees.old_file(file).map(|file| Place::new(file.0 - 1)));
            if let Some(part) = places.find(|&place| trees.locate_old(place).0 == file) {
                let weight = votes.values().flatten().map(|vote| vote.0).sum::<f64>().max(NEAR);
                votes.insert(commit, vec![(weight, part)]);
            }
        }

        let mut origins = Vec::new();
        for (id, votes) in votes {
            let commit = self.commit(CommitId { id, ..fix })?;
            let part = votes.iter().rev().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(trees.old.root(), |vote| vote.1);
            let Some((version, source)) =
                files[trees.locate_old(part).0].old.as_ref().and_then(|old| Some((old, old.source?)))
            else {
                continue;
            };
            let (text, offsets) = (trees.old.text_range(part), source.offsets(&steps.nodes.dag));
            origins.push(Origin {
                score: votes.iter().map(|vote| vote.0).sum(),
                subject: subject_of(&commit.message),
                sha: commit.sha,
                author_name: commit.author_name,
                commit_time: commit.commit_time,
                path: version.path.clone(),
                blob: version.blob.clone(),
                line: trees.old.line(part),
                start: offsets.stored(text.start),
                end: offsets.stored(text.end),
            });
        }
        Ok(likeliest(origins))
    }
}
