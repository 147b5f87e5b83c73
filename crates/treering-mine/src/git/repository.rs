//! An open repository, and reading its objects and refs.

use std::path::{Path, PathBuf};

use gix::ObjectId;
use gix::objs::{Find, Kind};
use gix::odb::pack::cache;
use hashbrown::HashSet;
use treering_syntax::path_text;

use crate::error::{MineError, Result, describe};

/// An object that cannot be read.
#[derive(Clone, Debug)]
pub(crate) struct Unreadable {
    pub id: ObjectId,
    /// `None` if it is simply not there.
    pub cause: Option<String>,
}

impl Unreadable {
    /// The words for `problems`.
    pub(crate) fn reason(&self, what: &str) -> String {
        match &self.cause {
            None => format!("missing object: {what} {} is not in this clone; fetch it and mine again", self.id),
            Some(cause) => format!("unreadable object: {what} {}: {cause}", self.id),
        }
    }
}

/// An open repository, shared by all threads.
pub(crate) struct Repository {
    shared: gix::ThreadSafeRepository,
    /// What to call it in messages.
    pub label: String,
    /// Its main work tree, or its git folder if it is bare.
    pub folder: PathBuf,
    /// The commits whose parents a shallow clone left out.
    pub shallow: HashSet<ObjectId>,
}

impl Repository {
    /// Opens the repository at or above `path`. No object above `most_bytes` will be unpacked.
    pub(crate) fn open(path: &Path, label: String, most_bytes: u64) -> Result<Self> {
        let absolute = path.canonicalize().map_err(|_| MineError::NotFound(path.into()))?;
        let unreadable = |cause| MineError::Unreadable { repo: label.clone(), cause };
        let found = gix::discover::upwards(&absolute).map_err(|_| MineError::NotARepository(absolute.clone()))?;
        let git_dir = found.0.into_repository_and_work_tree_directories().0;
        let settings = [format!("gitoxide.objects.allocLimit={most_bytes}"), "core.useReplaceRefs=false".into()];
        let options = gix::open::Options::isolated().config_overrides(settings);
        let reftable = || {
            unreadable("its refs are in a reftable, which treering cannot read; convert it with `git refs migrate --ref-format=files`, or mine a clone made with `git clone --ref-format=files`".into())
        };
        if git_dir.join("reftable").is_dir() {
            return Err(reftable());
        }
        let repo = gix::open_opts(&git_dir, options).map_err(|error| unreadable(describe(&error)))?;
        let shallow = repo.shallow_commits().map_err(|error| unreadable(describe(&error)))?;
        let common = repo.common_dir().canonicalize().map_err(|error| unreadable(error.to_string()))?;
        let folder = common.parent().filter(|_| common.ends_with(".git")).unwrap_or(&common).into();
        let shallow = shallow.iter().flat_map(|commits| commits.iter().copied()).collect();
        Ok(Self { shared: repo.into_sync(), label, folder, shallow })
    }

    /// A handle for one thread, with its own caches.
    pub(crate) fn reader(&self) -> Reader {
        let mut repo = self.shared.to_thread_local();
        repo.objects.ignore_replacements = true;
        // Else each missing object of a partial clone makes gix scan the packs again.
        repo.objects.refresh_never();
        let mut trees = repo.objects.clone();
        repo.objects.set_pack_cache(|| Box::new(cache::lru::MemoryCappedHashmap::new(12 << 20)));
        trees.set_pack_cache(|| Box::new(cache::lru::MemoryCappedHashmap::new(4 << 20)));
        trees.set_object_cache(|| Box::new(cache::object::MemoryCappedHashmap::new(1 << 20)));
        Reader { repo, trees }
    }
}

/// One thread's access to a repository.
pub(crate) struct Reader {
    pub(super) repo: gix::Repository,
    /// For trees and commits. Each is read again for its child, and blobs would push it out of a cache.
    trees: gix::OdbHandle,
}

impl Reader {
    /// The content of an object of that kind.
    pub(crate) fn read(&self, id: ObjectId, kind: Kind) -> Result<Vec<u8>, Unreadable> {
        if id.is_empty_tree() || id.is_empty_blob() {
            return Ok(Vec::new());
        }
        let mut buffer = Vec::new();
        let objects = if kind == Kind::Blob { &self.repo.objects } else { &self.trees };
        let len = match objects.try_find(&id, &mut buffer) {
            Ok(Some(object)) if object.kind == kind => object.data.len(),
            Ok(Some(object)) => return Err(Unreadable { id, cause: Some(format!("it is a {}", object.kind)) }),
            Ok(None) => return Err(Unreadable { id, cause: None }),
            Err(error) => return Err(Unreadable { id, cause: Some(describe(&error)) }),
        };
        buffer.truncate(len);
        Ok(buffer)
    }

    /// An object's size, without unpacking it.
    pub(crate) fn size(&self, id: ObjectId) -> Option<u64> {
        self.repo.find_header(id).ok().map(|header| header.size())
    }

    pub(crate) fn kind(&self, id: ObjectId) -> Option<Kind> {
        self.repo.find_header(id).ok().map(|header| header.kind())
    }

    /// Whether the object with this hexadecimal id is there.
    pub(crate) fn has(&self, id: &str) -> bool {
        ObjectId::from_hex(id.as_bytes())
            .is_ok_and(|id| id.kind() == self.repo.object_hash() && self.repo.has_object(id))
    }

    /// `HEAD` and every ref that leads to a commit, by full name. It fails if the packs cannot be opened.
    pub(crate) fn refs(&self) -> Result<Vec<(String, ObjectId)>, String> {
        if let Some(head) = self.repo.head().ok().and_then(|head| head.id())
            && let Err(Unreadable { cause: Some(cause), .. }) = self.read(head.detach(), Kind::Commit)
        {
            return Err(cause);
        }
        let mut refs = Vec::from_iter(self.repo.head_id().ok().map(|id| ("HEAD".to_owned(), id.detach())));
        let Ok(platform) = self.repo.references() else { return Ok(refs) };
        for mut reference in platform.all().into_iter().flatten().flatten() {
            let name = path_text(reference.name().as_bstr());
            // These hold notes and stand-ins, not history.
            if !name.starts_with("refs/notes/") && !name.starts_with("refs/replace/") {
                refs.extend(reference.peel_to_id().ok().map(|id| (name, id.detach())));
            }
        }
        Ok(refs)
    }

    /// What `HEAD`'s `.mailmap` makes of a name and an address.
    pub(crate) fn mailmap(&self) -> impl Fn(&str, &str) -> (String, String) + use<> {
        let blob =
            self.repo.rev_parse_single("HEAD:.mailmap").ok().and_then(|id| self.read(id.detach(), Kind::Blob).ok());
        let mailmap = gix::mailmap::Snapshot::from_bytes(&blob.unwrap_or_default());
        move |name, email| {
            let found = mailmap.resolve_cow(gix::actor::SignatureRef {
                name: name.into(),
                email: email.into(),
                time: "0 +0000",
            });
            (found.name.to_string(), found.email.to_string())
        }
    }
}

/// An id as text, in one allocation where `to_string` takes several.
pub(crate) fn hex(id: ObjectId) -> String {
    id.hex_to_buf(&mut gix::hash::Kind::hex_buf()).into()
}
