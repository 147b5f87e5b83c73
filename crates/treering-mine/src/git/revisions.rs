//! Reads revisions and ranges as git does. gix names single commits; the marks around them are read here.

use gix::ObjectId;
use hashbrown::HashSet;
use treering_db::RevRange;

use super::{RawCommit, Reader, Refs, Repository};
use crate::error::{MineError, Result};

/// The commits to start from, and those to leave out.
#[derive(Default)]
pub(super) struct Selection {
    pub tips: Vec<ObjectId>,
    pub hidden: HashSet<ObjectId>,
}

pub(super) struct Revisions<'a> {
    pub repo: &'a Repository,
    pub reader: &'a Reader,
    pub refs: &'a Refs,
}

impl Revisions<'_> {
    pub(super) fn select(&self, revision: &str, into: &mut Selection) -> Result<()> {
        self.add(revision, into).map_err(|cause| MineError::Revision {
            repo: self.repo.label.clone(),
            revision: revision.into(),
            cause,
        })
    }

    fn add(&self, revision: &str, into: &mut Selection) -> Result<(), String> {
        let ancestry = |ids: Vec<ObjectId>| -> HashSet<_> {
            self.repo.reachable(self.reader, ids, &HashSet::new(), false).into_keys().collect()
        };
        let end = |name: &str| self.commit(if name.is_empty() { "HEAD" } else { name }).map(|commit| commit.id);
        let RevRange { from, to, is_symmetric } = RevRange::parse(revision);
        if let Some(left) = from.filter(|_| is_symmetric) {
            let [a, b] = [end(left)?, end(to)?];
            into.hidden.extend(ancestry(vec![a]).intersection(&ancestry(vec![b])));
            into.tips.extend([a, b]);
        } else if let Some(from) = from {
            into.hidden.extend(ancestry(vec![end(from)?]));
            into.tips.push(end(to)?);
        } else if let Some(name) = revision.strip_prefix('^') {
            into.hidden.extend(ancestry(self.commits(name)?));
        } else if let Some(name) = revision.strip_suffix("^!") {
            let commit = self.commit(name)?;
            into.hidden.extend(ancestry(commit.parents));
            into.tips.push(commit.id);
        } else if let Some((name, digits)) =
            revision.rsplit_once("^-").filter(|(_, digits)| digits.bytes().all(|byte| byte.is_ascii_digit()))
        {
            let (commit, number) = (self.commit(name)?, if digits.is_empty() { "1" } else { digits });
            let parent = number.parse::<usize>().ok().and_then(|number| commit.parents.get(number.checked_sub(1)?));
            into.hidden.extend(ancestry(vec![*parent.ok_or("that commit has no such parent")?]));
            into.tips.push(commit.id);
        } else {
            into.tips.extend(self.commits(revision)?);
        }
        Ok(())
    }

    /// One commit, or with `^@` its parents.
    fn commits(&self, name: &str) -> Result<Vec<ObjectId>, String> {
        match name.strip_suffix("^@") {
            Some(child) => Ok(self.commit(child)?.parents),
            None => Ok(vec![self.commit(name)?.id]),
        }
    }

    fn commit(&self, name: &str) -> Result<RawCommit, String> {
        let repo = &self.reader.repo;
        let of_git = |name: &str| name.contains("@{").then(|| self.repo.ask_git(name))?;
        let parse = |name: &str| repo.rev_parse_single(name).ok().map(gix::Id::detach).or_else(|| of_git(name));
        let (branch, steps) = name.split_at(name.find(['~', '^']).unwrap_or(name.len()));
        let id = match parse(name) {
            Some(id) => id,
            None if name == "HEAD" => {
                return Err("its branch has no commits; name another with --rev, or use --all".into());
            }
            None if ["@{u}", "@{upstream}", "@{push}"].iter().any(|mark| branch.ends_with(mark))
                && parse(branch).is_none() =>
            {
                return Err("that branch has no upstream there".into());
            }
            None => {
                let names = self.refs.named.iter().map(|entry| entry.0.as_str());
                let other = treering_db::other_branch(branch, names)?;
                other
                    .and_then(|other| parse(&format!("{other}{steps}")))
                    .ok_or("it names no branch, tag or commit there")?
            }
        };
        let peeled = repo.find_object(id).and_then(|object| object.peel_tags_to_end()).map_or(id, |object| object.id);
        self.reader.commit(peeled).map_err(|unreadable| unreadable.reason("commit"))
    }
}
