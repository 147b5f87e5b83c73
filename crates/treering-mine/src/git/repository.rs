//! An open repository, and reading its objects and refs.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use gix::ObjectId;
use gix::objs::{Find, FindHeader, Kind};
use gix::odb::pack::cache;
use gix::zlib::Inflate;
use hashbrown::HashSet;

use super::packs::Packs;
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
#[derive(Clone)]
pub(crate) struct Repository {
    shared: gix::ThreadSafeRepository,
    packs: Option<Arc<Packs>>,
    most_bytes: u64,
    /// What to call it in messages.
    pub label: String,
    /// Its main work tree, or its git folder if it is bare.
    pub folder: PathBuf,
    /// The work tree that was opened, which may be a linked one.
    pub work_tree: Option<PathBuf>,
    /// The commits whose parents a shallow clone left out.
    pub shallow: HashSet<ObjectId>,
}

/// The work tree that holds a `.git` folder. Any other folder stands for itself.
pub(crate) fn main_folder(folder: &Path) -> &Path {
    folder.parent().filter(|_| folder.ends_with(".git")).unwrap_or(folder)
}

fn options(most_bytes: u64) -> gix::open::Options {
    let settings = [format!("gitoxide.objects.allocLimit={most_bytes}"), "core.useReplaceRefs=false".into()];
    gix::open::Options::isolated().config_overrides(settings)
}

impl Repository {
    /// Opens the repository at or above `path`. No object above `most_bytes` will be unpacked.
    pub(crate) fn open(path: &Path, label: String, most_bytes: u64) -> Result<Self> {
        let absolute = path.canonicalize().map_err(|_| MineError::NotFound(path.into()))?;
        let unreadable = |cause| MineError::Unreadable { repo: label.clone(), cause };
        let found = gix::discover::upwards(&absolute).map_err(|_| MineError::NotARepository(absolute.clone()))?;
        let git_dir = found.0.into_repository_and_work_tree_directories().0;
        let reftable = || {
            unreadable("its refs are in a reftable, which treering cannot read; convert it with `git refs migrate --ref-format=files`, or mine a clone made with `git clone --ref-format=files`".into())
        };
        if git_dir.join("reftable").is_dir() {
            return Err(reftable());
        }
        let repo = gix::open_opts(&git_dir, options(most_bytes)).map_err(|error| unreadable(describe(&error)))?;
        let shallow = repo.shallow_commits().map_err(|error| unreadable(describe(&error)))?;
        let common = repo.common_dir().canonicalize().map_err(|error| unreadable(error.to_string()))?;
        let folder = main_folder(&common).into();
        let shallow = shallow.iter().flat_map(|commits| commits.iter().copied()).collect();
        let work_tree = repo.workdir().and_then(|folder| folder.canonicalize().ok());
        Ok(Self { shared: repo.into_sync(), packs: None, most_bytes, label, folder, work_tree, shallow })
    }

    /// The same repository with its own maps of the packs. The pages that its readers touch leave memory with them.
    pub(crate) fn remapped(&self) -> Self {
        let opened = gix::open_opts(self.shared.path(), options(self.most_bytes));
        // The maps that are open still serve, even if the folder is gone.
        let shared = opened.map_or_else(|_| self.shared.clone(), gix::Repository::into_sync);
        let packs = self.packs.as_ref().map(|packs| packs.reopened(&shared.objects).into());
        Self { shared, packs, ..self.clone() }
    }

    /// The same for reading a whole history. Its readers share caches of about this many bytes.
    pub(crate) fn caching(self, bytes: usize) -> Self {
        Self { packs: Some(Packs::new(&self.shared.objects, bytes).into()), ..self }
    }

    /// A handle for one thread.
    pub(crate) fn reader(&self) -> Reader {
        let mut repo = self.shared.to_thread_local();
        repo.objects.ignore_replacements = true;
        let mut objects = repo.objects.clone();
        objects.refresh_never();
        objects.set_pack_cache(|| Box::new(cache::lru::MemoryCappedHashmap::new(2 << 20)));
        Reader { repo, objects, packs: self.packs.clone(), inflate: RefCell::default(), looks: Cell::default() }
    }
}

/// One thread's access to a repository.
pub(crate) struct Reader {
    /// Looks for new packs after every miss.
    pub(super) repo: gix::Repository,
    /// Never does.
    objects: gix::OdbHandle,
    /// Are asked first.
    packs: Option<Arc<Packs>>,
    inflate: RefCell<Inflate>,
    /// How often it has looked for new packs, and when their folder had last changed.
    looks: Cell<(u32, Option<SystemTime>)>,
}

/// A partial clone misses so many objects that after this many, a look needs a reason.
const FREE_LOOKS: u32 = 200;

impl Reader {
    /// Whether to look again for an object, which `git gc` may have moved into a new pack.
    fn should_look_again(&self) -> bool {
        let packs = self.repo.objects.store_ref().path().join("pack");
        let changed = packs.metadata().and_then(|folder| folder.modified()).ok();
        let (count, before) = self.looks.get();
        let count = if changed == before { count.saturating_add(1) } else { 0 };
        self.looks.set((count, changed));
        count < FREE_LOOKS
    }

    fn header(&self, id: ObjectId) -> Option<gix::objs::Header> {
        let find = |objects: &gix::OdbHandle| objects.try_header(&id).ok().flatten();
        find(&self.objects).or_else(|| self.should_look_again().then(|| find(&self.repo.objects))?)
    }

    /// The content of an object of that kind.
    pub(crate) fn read(&self, id: ObjectId, kind: Kind) -> Result<Vec<u8>, Unreadable> {
        if id.is_empty_tree() || id.is_empty_blob() {
            return Ok(Vec::new());
        }
        if let Some(bytes) = self.packs.as_ref().and_then(|packs| packs.read(id, kind, &mut self.inflate.borrow_mut()))
        {
            return Ok(bytes);
        }
        let found = Self::read_from(&self.objects, id, kind);
        if found.is_err() && self.should_look_again() { Self::read_from(&self.repo.objects, id, kind) } else { found }
    }

    fn read_from(objects: &gix::OdbHandle, id: ObjectId, kind: Kind) -> Result<Vec<u8>, Unreadable> {
        let mut buffer = Vec::new();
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
        self.header(id).map(|header| header.size)
    }

    pub(crate) fn kind(&self, id: ObjectId) -> Option<Kind> {
        self.header(id).map(|header| header.kind)
    }

    /// Whether the object with this hexadecimal id is there.
    pub(crate) fn has(&self, id: &str) -> bool {
        ObjectId::from_hex(id.as_bytes())
            .is_ok_and(|id| id.kind() == self.repo.object_hash() && self.header(id).is_some())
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
