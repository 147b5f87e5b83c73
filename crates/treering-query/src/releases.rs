//! A repository's tags, each with the release that it follows by ancestry.

use std::rc::Rc;
use std::sync::LazyLock;

use hashbrown::HashMap;
use regex::Regex;
use serde::Serialize;
use treering_db::Result;
use utoipa::ToSchema;

use crate::Queries;
use crate::bits::Bits;
use crate::graph::Graph;

/// A tag.
#[derive(Serialize, ToSchema)]
pub struct Tag {
    /// Without `refs/tags/`.
    pub name: String,
    /// Its commit.
    pub sha: String,
    /// When that was committed, if it is stored.
    pub commit_time: Option<i64>,
    /// Whether it has a version number, and is no alpha, beta or candidate.
    pub is_release: bool,
    /// The nearest tag among its ancestors. For a release, the nearest release.
    pub previous: Option<String>,
    #[serde(skip)]
    id: Option<i64>,
}

/// What a tag's name says.
#[derive(Default)]
struct Name {
    /// What stands before the number. A repository of several packages has one for each.
    family: String,
    numbers: Vec<u64>,
    is_final: bool,
}

impl Name {
    fn of(tag: &str) -> Self {
        static VERSION: LazyLock<Regex> = LazyLock::new(|| {
            Regex::new(r"^(.*?)[vV]?([0-9]+(?:[._][0-9]+)+|[0-9]+$)(.*)$").expect("the pattern is fixed")
        });
        let Some(parts) = VERSION.captures(tag) else { return Self::default() };
        let rest = parts[3].trim_start_matches(['.', '-', '_']).to_ascii_lowercase();
        Self {
            family: parts[1].trim_end_matches(['-', '_', '/', '@']).to_ascii_lowercase(),
            numbers: parts[2].split(['.', '_']).filter_map(|number| number.parse().ok()).collect(),
            is_final: ["", "final", "release", "ga", "stable"].contains(&&*rest)
                || rest.starts_with("post")
                || rest.starts_with('+'),
        }
    }
}

/// For each commit, the marks that it or its ancestors have.
fn inherited(graph: &Graph, marks: &HashMap<i64, Vec<usize>>) -> HashMap<i64, Rc<Bits>> {
    let mut all = HashMap::<i64, Rc<Bits>>::new();
    for id in graph.parents_first() {
        let mut own = Bits::union(graph.parents(id).filter_map(|parent| all.get(&parent).cloned()));
        marks.get(&id).into_iter().flatten().for_each(|&at| Rc::make_mut(&mut own).add(at));
        all.insert(id, own);
    }
    all
}

/// The index of the tag that each follows.
fn predecessors(tags: &[Tag], names: &[Name], graph: &Graph) -> Vec<Option<usize>> {
    let (mut on, mut beside) = (HashMap::<i64, Vec<usize>>::new(), HashMap::<i64, Vec<usize>>::new());
    for (at, id) in tags.iter().enumerate().filter_map(|(at, tag)| Some((at, tag.id?))) {
        on.entry(id).or_default().push(at);
        graph.parents(id).take(1).for_each(|parent| beside.entry(parent).or_default().push(at));
    }
    let (below, near) = (inherited(graph, &on), inherited(graph, &beside));
    let holds = |sets: &HashMap<i64, Rc<Bits>>, own: usize, other: usize| {
        tags[own].id != tags[other].id && tags[own].id.is_some_and(|id| sets[&id].has(other))
    };
    let previous = |own: usize| {
        let fits = |&other: &usize| tags[other].is_release || !tags[own].is_release;
        let is_kin = |&other: &usize| names[other].family == names[own].family;
        let ancestors = Vec::from_iter((0..tags.len()).filter(fits).filter(|&other| holds(&below, own, other)));
        let mut all = Vec::from_iter(ancestors.iter().copied().filter(is_kin));
        if all.is_empty() {
            // Some projects tag a commit of its own, beside the branch.
            let is_lower = |&other: &usize| names[other].numbers < names[own].numbers;
            all.extend(
                (0..tags.len()).filter(fits).filter(is_kin).filter(is_lower).filter(|&other| holds(&near, own, other)),
            );
        }
        if all.is_empty() {
            // A project may have changed the names of its tags.
            let later = Vec::from_iter(
                (0..tags.len()).filter(|&other| holds(&below, other, own)).map(|other| &names[other].family),
            );
            all.extend(
                ancestors.into_iter().filter(|&other| {
                    !later.contains(&&names[other].family) && names[other].numbers <= names[own].numbers
                }),
            );
        }
        let parents = all.iter().filter_map(|&other| tags[other].id).flat_map(|id| graph.parents(id));
        let behind = Bits::union(parents.map(|id| below[&id].clone()));
        all.into_iter()
            .filter(|&other| !behind.has(other))
            .max_by_key(|&other| (&names[other].numbers, names[other].is_final, &tags[other].name))
    };
    (0..tags.len()).map(previous).collect()
}

impl Queries {
    /// A repository's tags, newest first.
    pub fn tags(&self, repo: Option<&str>) -> Result<Vec<Tag>> {
        let sql = "SELECT substr(r.name, 11), r.sha, c.commit_time, c.id FROM _refs r LEFT JOIN _commits c USING (sha, repo_id)
                   WHERE r.repo_id = ?1 AND r.name GLOB 'refs/tags/*' ORDER BY 3 DESC, 1 DESC";
        let repo = self.one_repo(repo)?.id;
        let rows: Vec<(String, String, Option<i64>, Option<i64>)> = self.all(sql, [repo], |row| row.try_into())?;
        let names = Vec::from_iter(rows.iter().map(|row| Name::of(&row.0)));
        let tag = |((name, sha, commit_time, id), own): (_, &Name)| Tag {
            name,
            sha,
            commit_time,
            is_release: own.is_final,
            previous: None,
            id,
        };
        let mut tags = Vec::from_iter(rows.into_iter().zip(&names).map(tag));
        if !tags.is_empty() {
            for (at, previous) in predecessors(&tags, &names, &Graph::load(self, repo)?).into_iter().enumerate() {
                tags[at].previous = previous.map(|other| tags[other].name.clone());
            }
        }
        Ok(tags)
    }
}
