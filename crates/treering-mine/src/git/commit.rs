//! Reads commit objects as leniently as git does, for old histories hold malformed ones.

use gix::ObjectId;
use gix::bstr::ByteSlice;
use gix::objs::Kind;
use treering_change::{Commit, zone_minutes};
use treering_syntax::Encoding;

use super::encodings::Declared;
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

/// The name, the address and the Unix time of `Name <address> time zone`.
fn signature(line: &[u8]) -> (&[u8], &[u8], i64) {
    let (name, rest) = line.split_once_str("<").unwrap_or((line, b""));
    let email = rest.split_once_str(">").map_or(rest, |parts| parts.0);
    let time = rest.rsplit_once_str(">").and_then(|parts| parts.1.fields().next()?.to_str().ok()?.parse().ok());
    (name.trim_ascii(), email, time.unwrap_or(0))
}

/// The zone at the end of such a line, in minutes east of UTC.
fn offset(line: &[u8]) -> Option<i32> {
    zone_minutes(line.rsplit_once_str(">")?.1.fields().nth(1)?.to_str().ok()?)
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

    /// What a user should know if its text is not read as its `encoding` header says.
    pub(crate) fn problem(&self) -> Option<String> {
        let name = self.header("encoding").to_str_lossy();
        let fault = match Declared::named(&name) {
            _ if name.is_empty() => return None,
            None => "which treering does not know",
            Some(declared) if declared.decode(&self.bytes).is_none() => "and is not in it",
            Some(_) => return None,
        };
        Some(format!("encoding: the commit declares {name:.40}, {fault}; its message and names may be misread"))
    }

    /// Its metadata, decoded by its `encoding` header, else as a file would be.
    pub(crate) fn meta(&self) -> Commit {
        let declared = Some(self.header("encoding"))
            .filter(|name| !name.is_empty())
            .and_then(|name| Declared::named(&name.to_str_lossy()));
        let text = |bytes: &[u8]| {
            let guessed =
                || bytes.to_str().map_or_else(|_| Encoding::guess(&self.bytes).decode_lossy(bytes), Into::into);
            declared.as_ref().and_then(|declared| declared.decode(bytes)).unwrap_or_else(guessed)
        };
        let (name, email, author_time) = signature(self.header("author"));
        let (committer_name, committer_email, commit_time) = signature(self.header("committer"));
        Commit {
            committer_name: Some(text(committer_name)),
            committer_email: Some(text(committer_email)),
            author_offset: offset(self.header("author")),
            commit_offset: offset(self.header("committer")),
            sha: self.id.to_string(),
            parents: self.parents.iter().map(ToString::to_string).collect(),
            author_name: text(name),
            author_email: text(email),
            author_time,
            commit_time,
            message: text(self.bytes.split_once_str("\n\n").map_or(&[], |parts| parts.1)),
        }
    }
}
