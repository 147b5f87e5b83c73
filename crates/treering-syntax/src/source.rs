//! A parsed file, or the reason that there is none.

use thiserror::Error;
use treering_dag::{Dag, NodeId};

use crate::{Encoding, Offsets};

/// One version of a file, in a DAG.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Source {
    /// Its syntax tree, which prints as its text in UTF-8.
    pub root: NodeId,
    /// The encoding of its bytes.
    pub encoding: Encoding,
    /// The line of its first syntax error, if it has any.
    pub error_line: Option<u32>,
}

impl Source {
    /// Its text.
    pub fn text(&self, dag: &Dag) -> String {
        String::from_utf8(dag.node(self.root).print())
            .unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into())
    }

    /// The bytes that it was parsed from.
    pub fn bytes(&self, dag: &Dag) -> Vec<u8> {
        if self.encoding == Encoding::UTF_8 {
            return dag.node(self.root).print();
        }
        self.encoding.encode(&self.text(dag)).into_owned()
    }

    /// The way from offsets in its text to offsets in its bytes.
    pub fn offsets(&self, dag: &Dag) -> Offsets {
        if self.encoding == Encoding::UTF_8 { Offsets::default() } else { Offsets::new(self.encoding, &self.text(dag)) }
    }

    /// What a user should know about how it was read. `legacy` is the encoding that they named.
    pub fn problems(&self, legacy: Option<Encoding>) -> impl Iterator<Item = String> + use<> {
        let guessed = self.encoding == Encoding::FALLBACK && legacy != Some(Encoding::FALLBACK);
        let encoding = if self.encoding == Encoding::NEARLY_UTF_8 {
            Some("encoding: UTF-8, but for some stray bytes".to_owned())
        } else {
            guessed.then(|| "encoding: not Unicode, so read as windows-1252 (--encoding names another)".to_owned())
        };
        encoding.into_iter().chain(self.error_line.map(|line| format!("syntax error: first at line {line}")))
    }
}

/// Why a file was not parsed.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
pub enum Skip {
    /// It is not text.
    #[error("binary: the file is not text")]
    Binary,
    /// Its content is kept elsewhere.
    #[error("lfs pointer: the content is in Git LFS")]
    LfsPointer,
    /// It has more bytes than the limit.
    #[error("too large: {size} bytes, over --max-file-size {limit}")]
    TooLarge {
        /// Its size.
        size: u64,
        /// The limit.
        limit: u64,
    },
    /// Its tree is higher than the limit.
    #[error("too deep: {depth} levels, over --max-depth {limit}")]
    TooDeep {
        /// Its height.
        depth: u32,
        /// The limit.
        limit: u32,
    },
    /// The parser ran out of steps.
    #[error("parse budget: the parser took more steps than --max-parse-work allows")]
    ParseBudget,
}
