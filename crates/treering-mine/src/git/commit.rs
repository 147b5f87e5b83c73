//! Reads commit objects as leniently as git does, for old histories hold malformed ones.

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use gix::ObjectId;
use gix::bstr::ByteSlice;
use gix::objs::Kind;
use treering_change::Commit;

use super::{Reader, Unreadable};

pub(crate) struct RawCommit {
    pub id: ObjectId,
    pub tree: ObjectId,
    pub parents: Vec<ObjectId>,
    bytes: Vec<u8>,
}

/// The values of the headers with this name.
fn headers<'a>(bytes: &'a [u8], name: &'a str) -> impl Iterator<Item = &'a [u8]> {
    let lines = bytes.split_str("\n").take_while(|line| !line.is_empty());
    lines.filter_map(move |line| line.strip_prefix(name.as_bytes())?.strip_prefix(b" "))
}

/// The name, the address and the Unix time of `Name <address> time zone`. The zone is not needed.
fn signature(line: &[u8]) -> (&[u8], &[u8], i64) {
    let (name, rest) = line.split_once_str("<").unwrap_or((line, b""));
    let email = rest.split_once_str(">").map_or(rest, |parts| parts.0);
    let time = rest.rsplit_once_str(">").and_then(|parts| parts.1.fields().next()?.to_str().ok()?.parse().ok());
    (name.trim_ascii(), email, time.unwrap_or(0))
}

impl Reader {
    pub(crate) fn commit(&self, id: ObjectId) -> Result<RawCommit, Unreadable> {
        let bytes = self.read(id, Kind::Commit)?;
        let ids = |name| {
            headers(&bytes, name)
                .filter_map(|hex| ObjectId::from_hex(hex).ok())
                .filter(|other| other.kind() == id.kind())
        };
        let tree = ids("tree").next().ok_or_else(|| Unreadable { id, cause: Some("it names no tree".into()) })?;
        Ok(RawCommit { id, tree, parents: ids("parent").collect(), bytes })
    }
}

impl RawCommit {
    fn header<'a>(&'a self, name: &'a str) -> &'a [u8] {
        headers(&self.bytes, name).next().unwrap_or_default()
    }

    pub(crate) fn time(&self) -> i64 {
        signature(self.header("committer")).2
    }

    /// Its metadata, decoded by its `encoding` header, else as UTF-8, else as Windows-1252.
    pub(crate) fn meta(&self) -> Commit {
        let declared =
            Encoding::for_label(self.header("encoding")).filter(|encoding| encoding.output_encoding() == *encoding);
        let text = |bytes: &[u8]| {
            let mut encodings = declared.into_iter().chain([UTF_8, WINDOWS_1252]);
            encodings
                .find_map(|encoding| encoding.decode_without_bom_handling_and_without_replacement(bytes))
                .unwrap_or_default()
                .into_owned()
        };
        let (name, email, author_time) = signature(self.header("author"));
        Commit {
            sha: self.id.to_string(),
            parents: self.parents.iter().map(ToString::to_string).collect(),
            author_name: text(name),
            author_email: text(email),
            author_time,
            commit_time: self.time(),
            message: text(self.bytes.split_once_str("\n\n").map_or(&[], |parts| parts.1)),
        }
    }
}
