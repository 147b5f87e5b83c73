//! The names that keep commits alive.

use gix::ObjectId;
use gix::objs::Kind;
use treering_syntax::path_text;

use super::{Reader, Unreadable};

#[derive(Default)]
pub(crate) struct Refs {
    /// `HEAD` and every ref that leads to a commit, by full name.
    pub named: Vec<(String, ObjectId)>,
    /// The detached `HEAD` of each work tree.
    detached: Vec<ObjectId>,
    /// Whether one could not be read or followed.
    pub has_broken: bool,
}

impl Refs {
    /// The named ones, as they are stored.
    pub(crate) fn listed(&self) -> Vec<(String, String)> {
        self.named.iter().map(|(name, id)| (name.clone(), id.to_string())).collect()
    }

    pub(crate) fn tips(&self) -> impl Iterator<Item = ObjectId> {
        self.named.iter().map(|entry| entry.1).chain(self.detached.iter().copied())
    }
}

impl Reader {
    /// It fails if the packs cannot be opened.
    pub(crate) fn refs(&self) -> Result<Refs, String> {
        if let Some(head) = self.repo.head().ok().and_then(|head| head.id())
            && let Err(Unreadable { cause: Some(cause), .. }) = self.read(head.detach(), Kind::Commit)
        {
            return Err(cause);
        }
        let mut refs = Refs { detached: self.detached_heads(), ..Refs::default() };
        refs.named.extend(self.repo.head_id().ok().map(|id| ("HEAD".to_owned(), id.detach())));
        let platform = self.repo.references().ok();
        let Some(all) = platform.as_ref().and_then(|platform| platform.all().ok()) else {
            return Ok(Refs { has_broken: true, ..refs });
        };
        for reference in all {
            let Ok(mut reference) = reference else {
                refs.has_broken = true;
                continue;
            };
            let (name, is_symbolic) = (path_text(reference.name().as_bstr()), reference.try_id().is_none());
            // These hold notes and stand-ins, not history.
            if name.starts_with("refs/notes/") || name.starts_with("refs/replace/") {
                continue;
            }
            match reference.peel_to_id().ok().and_then(|id| Some((id.detach(), self.kind(id.detach())?))) {
                Some((id, Kind::Commit)) => refs.named.push((name, id)),
                // A tag may name a tree or a blob, and `origin/HEAD` a branch that is gone.
                found => refs.has_broken |= found.is_none() && !is_symbolic,
            }
        }
        Ok(refs)
    }

    /// The commits of `git stash list`. Only the latest has a ref.
    pub(super) fn stashes(&self) -> Vec<ObjectId> {
        let log = std::fs::read(self.repo.common_dir().join("logs/refs/stash")).unwrap_or_default();
        let entry = |line: &[u8]| ObjectId::from_hex(line.split(|&byte| byte == b' ').nth(1)?).ok();
        log.split(|&byte| byte == b'\n').filter_map(entry).collect()
    }

    fn detached_heads(&self) -> Vec<ObjectId> {
        let common = self.repo.common_dir();
        let linked = common.join("worktrees").read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let head =
            |folder: std::path::PathBuf| ObjectId::from_hex(std::fs::read(folder.join("HEAD")).ok()?.trim_ascii()).ok();
        linked.chain([common.into()]).filter_map(head).collect()
    }
}
