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

pub(crate) static ALL: &[&Language] = &[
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
