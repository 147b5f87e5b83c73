//! Languages, and how files are read.

use std::sync::LazyLock;

use thiserror::Error;
use treering_syntax as inner;

use crate::convert::{Convert, opaque, settings};

/// A programming language that treering can parse.
#[derive(PartialEq, Eq, Hash)]
pub struct Language(&'static inner::Language);

impl Language {
    /// Every language of this build.
    pub fn all() -> &'static [&'static Self] {
        static LANGUAGES: LazyLock<Vec<Language>> =
            LazyLock::new(|| inner::Language::all().iter().copied().map(Language).collect());
        static ALL: LazyLock<Vec<&Language>> = LazyLock::new(|| LANGUAGES.iter().collect());
        &ALL
    }

    /// The language with this name, in any case.
    pub fn named(name: &str) -> Option<&'static Self> {
        inner::Language::named(name).convert()
    }

    /// The language of a file, by its extension in any case.
    pub fn of_path(path: &str) -> Option<&'static Self> {
        inner::Language::of_path(path).convert()
    }

    /// Its name, in lower case.
    pub fn name(&self) -> &'static str {
        self.0.name()
    }

    /// The version of its grammar and of treering's rules for it.
    pub fn version(&self) -> &'static str {
        self.0.version()
    }
}

impl std::fmt::Debug for Language {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl Convert<&'static Language> for &'static inner::Language {
    fn convert(self) -> &'static Language {
        Language::all().iter().find(|own| own.0 == self).expect("every table is of a language of this build")
    }
}

impl Convert<&'static inner::Language> for &'static Language {
    fn convert(self) -> &'static inner::Language {
        self.0
    }
}

opaque! {
    /// A text encoding.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    pub struct Encoding = inner::Encoding;
}

impl Encoding {
    /// UTF-8, with or without a byte-order mark.
    pub const UTF_8: Self = Self(inner::Encoding::UTF_8);
    /// What a file is read as when nothing else fits.
    pub const FALLBACK: Self = Self(inner::Encoding::FALLBACK);

    /// The encoding with this name, such as `shift_jis`, `gbk` or `latin1`.
    pub fn named(name: &str) -> Option<Self> {
        inner::Encoding::named(name).convert()
    }

    /// Its standard name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }
}

settings! {
    /// How files are read, and when they are given up.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    #[non_exhaustive]
    pub struct ParseSettings = inner::ParseSettings {
        /// The encoding of files that are not Unicode. Without it they are read as Windows-1252.
        pub encoding: Option<Encoding>,
        /// The most bytes in a file.
        pub max_file_size: u64,
        /// The most levels in a file's tree.
        pub max_depth: u32,
        /// The most parser steps for each byte of a file.
        pub max_parse_work: u32,
    }
}

impl ParseSettings {
    /// Refuses a file by its size alone, so that it need not be read.
    pub fn check_size(&self, size: u64) -> Result<(), Skip> {
        inner::ParseSettings::check_size(&(*self).convert(), size).convert()
    }
}

opaque! {
    /// Why a file is not parsed.
    #[derive(Clone, Debug, Error, PartialEq, Eq)]
    #[error(transparent)]
    pub struct Skip = inner::Skip;
}
