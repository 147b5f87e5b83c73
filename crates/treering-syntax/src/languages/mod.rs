//! One table for each language. `docs/languages.md` says how to add one.

use crate::Language;

#[cfg(any(feature = "c", feature = "cpp"))]
mod c;
#[cfg(feature = "go")]
mod go;
#[cfg(feature = "java")]
mod java;
#[cfg(any(feature = "javascript", feature = "typescript"))]
mod javascript;
#[cfg(feature = "lua")]
mod lua;
#[cfg(feature = "python")]
mod python;
#[cfg(feature = "rust")]
mod rust;

static ALL: &[&Language] = &[
    #[cfg(feature = "c")]
    &c::C,
    #[cfg(feature = "cpp")]
    &c::CPP,
    #[cfg(feature = "go")]
    &go::GO,
    #[cfg(feature = "java")]
    &java::JAVA,
    #[cfg(feature = "javascript")]
    &javascript::JAVASCRIPT,
    #[cfg(feature = "lua")]
    &lua::LUA,
    #[cfg(feature = "python")]
    &python::PYTHON,
    #[cfg(feature = "rust")]
    &rust::RUST,
    #[cfg(feature = "typescript")]
    &javascript::TYPESCRIPT,
];

impl Language {
    /// Every language of this build.
    pub fn all() -> &'static [&'static Self] {
        ALL
    }

    /// The language with this name, in any case.
    pub fn named(name: &str) -> Option<&'static Self> {
        Self::all().iter().copied().find(|language| language.name.eq_ignore_ascii_case(name))
    }

    /// The language of a file, by its extension in any case.
    pub fn of_path(path: &str) -> Option<&'static Self> {
        Self::of_path_among(path, Self::all())
    }

    /// The same among some languages. A `.h` file is C only where C++ is not among them.
    pub fn of_path_among(path: &str, languages: &[&'static Self]) -> Option<&'static Self> {
        let (_, extension) = path.rsplit_once('.')?;
        let has = |language: &&Self| language.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension));
        languages.iter().copied().filter(has).max_by_key(|language| language.name)
    }

    /// The language whose kinds have this namespace.
    pub fn of_namespace(namespace: &str) -> Option<&'static Self> {
        namespace.split('/').next().and_then(Self::named)
    }
}
