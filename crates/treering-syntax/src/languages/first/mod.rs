//! The first table of each language. Patches that name no version were made with these, so they never change.

#[cfg(any(feature = "c", feature = "cpp"))]
pub(super) mod c;
#[cfg(feature = "go")]
pub(super) mod go;
#[cfg(feature = "java")]
pub(super) mod java;
#[cfg(any(feature = "javascript", feature = "typescript"))]
pub(super) mod javascript;
#[cfg(feature = "lua")]
pub(super) mod lua;
#[cfg(feature = "python")]
pub(super) mod python;
#[cfg(feature = "rust")]
pub(super) mod rust;
