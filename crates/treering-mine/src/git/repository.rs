//! An open repository, and reading its objects and refs.

use std::cell::{Cell, RefCell};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use gix::ObjectId;
use gix::objs::{Find, FindHeader, Kind};
use gix::odb::pack::cache;
use hashbrown::HashSet;
use libdeflater::Decompressor;
use treering_checkout::main_folder;

use super::mailmap::Mailmap;
use super::packs::Packs;
use super::stand_in::{ask, stand_in};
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
    /// What `shared` reads in its place, if anything.
    _stand_in: Option<Arc<tempfile::TempDir>>,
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

fn options(most_bytes: u64) -> gix::open::Options {
    let settings = [format!("gitoxide.objects.allocLimit={most_bytes}"), "core.useReplaceRefs=false".into()];
    gix::open::Options::isolated().config_overrides(settings)
}

impl Repository {
    /// Opens the repository at or above `path`. No object above `most_bytes` will be unpacked.
    pub(crate) fn open(path: &Path, label: String, most_bytes: u64) -> Result<Self> {
        let absolute = dunce::canonicalize(path).map_err(|_| MineError::NotFound(path.into()))?;
        let unreadable = |cause| MineError::Unreadable { repo: label.clone(), cause };
        let found = gix::discover::upwards(&absolute).map_err(|_| MineError::NotARepository(absolute.clone()))?;
        let (git_dir, work_tree) = found.0.into_repository_and_work_tree_directories();
        let linked = std::fs::read_to_string(git_dir.join("commondir")).unwrap_or_default();
        let common = dunce::canonicalize(git_dir.join(linked.trim_end()));
        let common = common.map_err(|error| unreadable(error.to_string()))?;
        let stand_in = stand_in(work_tree.as_ref().unwrap_or(&git_dir), &git_dir, &common);
        let stand_in = stand_in.map_err(|error| unreadable(error.to_string()))?.map(Arc::new);
        let repo = gix::open_opts(stand_in.as_ref().map_or(&*git_dir, |own| own.path()), options(most_bytes));
        let repo = repo.map_err(|error| unreadable(describe(&error)))?;
        let shallow = repo.shallow_commits().map_err(|error| unreadable(describe(&error)))?;
        let shallow = shallow.iter().flat_map(|commits| commits.iter().copied()).collect();
        let work_tree = if stand_in.is_some() { work_tree.as_deref() } else { repo.workdir() };
        let work_tree = work_tree.and_then(|folder| dunce::canonicalize(folder).ok());
        let (shared, folder) = (repo.into_sync(), main_folder(&common).into());
        Ok(Self { shared, _stand_in: stand_in, packs: None, most_bytes, label, folder, work_tree, shallow })
    }

    /// What a revision means to the user's git, which also reads the settings and the logs that gix here does not.
    pub(super) fn ask_git(&self, revision: &str) -> Option<ObjectId> {
        let folder = self.work_tree.as_ref().unwrap_or(&self.folder);
        let id = ask(folder, &["rev-parse", "--quiet", "--verify", "--end-of-options", revision]).ok()?;
        ObjectId::from_hex(id.trim_ascii()).ok()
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
    inflate: RefCell<Decompressor>,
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
        let mailmap = Mailmap::parse(&blob.unwrap_or_default());
        move |name, email| mailmap.resolve(name, email)
    }
}

/// An id as text, in one allocation where `to_string` takes several.
pub(crate) fn hex(id: ObjectId) -> String {
    id.hex_to_buf(&mut gix::hash::Kind::hex_buf()).into()
}
