//! Brings stored nodes and changes back as values.

mod cache;
mod commit;
mod fetcher;
mod files;
mod kinds;
mod mentions;
mod records;
mod sources;
mod stored_dag;

pub use cache::{NodeCache, Nodes};
pub use commit::{StoredCommit, StoredDiff};
pub(crate) use fetcher::Fetcher;
pub use files::StoredFile;
pub use records::{BlobTree, RepoRecords};
pub use sources::StoredSource;
pub(crate) use stored_dag::Loader;
pub use stored_dag::{BlobKey, StoredDag};
