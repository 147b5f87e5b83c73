//! A name, as a number.

use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

/// A name or a path of names. Two are taken for the same if their 64-bit hashes are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Word(u64);

impl Word {
    /// No name, and the empty path.
    pub const NONE: Self = Self(0);
    /// The name under which constructors are filed, which no text has.
    pub const CONSTRUCTOR: Self = Self(1);

    /// The word with this text.
    #[inline]
    pub fn of(text: impl AsRef<[u8]>) -> Self {
        match text.as_ref() {
            [] => Self::NONE,
            text => Self(xxh3_64(text)),
        }
    }

    /// This path with one more name.
    #[must_use]
    pub fn join(self, name: Self) -> Self {
        Self(xxh3_64_with_seed(&name.0.to_le_bytes(), self.0))
    }

    /// Whether it is one of these.
    pub fn is_among(self, names: &[&str]) -> bool {
        names.iter().any(|name| Self::of(name) == self)
    }
}
