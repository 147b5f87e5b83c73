//! How a declaration is named, and found again in its commit.

use serde::Serialize;
use treering_code::Outline;
use xxhash_rust::xxh3::xxh3_128;

use crate::Side;

/// A declaration, as it is known at one commit.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
pub struct DeclarationName {
    /// Its file.
    pub path: String,
    /// Its name, after those of the types around it: `Outer.Inner.method`.
    pub name: String,
    /// The types of its parameters, as in `(int, String)`. Empty for what has none.
    pub signature: String,
    /// Its first line, from 1.
    pub line: u32,
}

impl DeclarationName {
    /// That of the declaration at `index`, whose file has this path.
    pub fn of<S>(outline: &Outline<'_, '_, S>, index: usize, path: String) -> Self {
        let line = outline.view.line(outline.start(index));
        Self { path, name: outline.name(index), signature: outline.signature(index), line }
    }

    /// Whether it is the declaration at `index`, whatever path that has. Earlier releases stored the line after its annotations.
    pub fn is_at<S>(&self, outline: &Outline<'_, '_, S>, index: usize) -> bool {
        let lines = outline.view.line(outline.start(index))..=outline.view.line(outline.all[index].place);
        lines.contains(&self.line) && outline.name(index) == self.name && outline.signature(index) == self.signature
    }
}

impl std::fmt::Display for DeclarationName {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.name, self.signature)
    }
}

/// A declaration's name in its file.
#[derive(Clone, Debug)]
pub struct Name {
    /// Its name, after those of the types around it.
    pub name: String,
    /// The types of its parameters.
    pub signature: String,
    /// `type`, `method` and so on.
    pub kind: &'static str,
    /// Stands for the three, so that nobody needs to keep or compare their text.
    pub key: u128,
}

impl Name {
    pub(crate) fn of<S>(outline: &Outline<'_, '_, S>, index: usize) -> Self {
        let (name, signature, kind) = (outline.name(index), outline.signature(index), outline.kind(index));
        Self { key: Self::key([&name, &signature, kind]), name, signature, kind }
    }

    /// The key of a name, a signature and a kind.
    pub fn key(parts: [&str; 3]) -> u128 {
        xxh3_128(parts.map(|part| xxh3_128(part.as_bytes()).to_le_bytes()).as_flattened())
    }
}

/// Where a declaration is listed in its commit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slot {
    /// The side of its file.
    pub side: Side,
    /// The index of its file.
    pub file: u32,
    /// Its index among the declarations of that version.
    pub index: u32,
}

/// A declaration of a commit.
#[derive(Clone, Debug)]
pub struct Named {
    /// Where it is listed.
    pub slot: Slot,
    /// What it is called there.
    pub name: Name,
}

/// The code that a change to one declaration can reach.
#[derive(Clone, Debug, Default)]
pub struct Users {
    /// The declarations outside tests that use it, each with the line of its first use.
    pub callers: Vec<DeclarationName>,
    /// The tests that lead to it through a few uses, the nearest first.
    pub tests: Vec<DeclarationName>,
    /// Whether it is a test, or a part of one.
    pub is_test: bool,
}

impl Users {
    /// The name of a user that is in no declaration.
    pub const TOP_LEVEL: &str = "(top level)";
}
