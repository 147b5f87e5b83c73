//! One table for each language. `docs/languages.md` says how to add one.

use crate::Language;

#[cfg(any(feature = "c", feature = "cpp"))]
mod c;
#[cfg(any(feature = "c", feature = "cpp"))]
mod c_macros;
#[cfg(feature = "csharp")]
mod csharp;
mod first;
#[cfg(feature = "go")]
mod go;
#[cfg(feature = "java")]
mod java;
#[cfg(any(feature = "javascript", feature = "typescript"))]
mod javascript;
#[cfg(feature = "kotlin")]
mod kotlin;
#[cfg(feature = "lua")]
mod lua;
#[cfg(feature = "php")]
mod php;
#[cfg(feature = "python")]
mod python;
#[cfg(feature = "ruby")]
mod ruby;
#[cfg(feature = "ruby")]
mod ruby_text;
mod rules;
#[cfg(feature = "rust")]
mod rust;
#[cfg(any(feature = "go", feature = "javascript", feature = "lua", feature = "ruby", feature = "typescript"))]
mod titles;

static ALL: &[&Language] = &[
    #[cfg(feature = "c")]
    &c::C,
    #[cfg(feature = "cpp")]
    &c::CPP,
    #[cfg(feature = "csharp")]
    &csharp::CSHARP,
    #[cfg(feature = "go")]
    &go::GO,
    #[cfg(feature = "java")]
    &java::JAVA,
    #[cfg(feature = "javascript")]
    &javascript::JAVASCRIPT,
    #[cfg(feature = "kotlin")]
    &kotlin::KOTLIN,
    #[cfg(feature = "lua")]
    &lua::LUA,
    #[cfg(feature = "php")]
    &php::PHP,
    #[cfg(feature = "python")]
    &python::PYTHON,
    #[cfg(feature = "ruby")]
    &ruby::RUBY,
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

    /// The language of a file, by its extension in any case, or by a name such as `Rakefile`.
    pub fn of_path(path: &str) -> Option<&'static Self> {
        Self::of_path_among(path, Self::all())
    }

    /// The same among some languages. A `.h` file is C only where C++ is not among them.
    pub fn of_path_among(path: &str, languages: &[&'static Self]) -> Option<&'static Self> {
        let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
        let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
        let has = |language: &&Self| {
            language.extensions.iter().any(|known| known.eq_ignore_ascii_case(extension))
                || language.file_names.contains(&name)
        };
        languages.iter().copied().filter(has).max_by_key(|language| language.name)
    }

    /// The language that Linguist calls so, or whose interpreter has this name.
    pub fn known_as(name: &str) -> Option<&'static Self> {
        let has = |language: &&Self| language.aliases.iter().any(|alias| alias.eq_ignore_ascii_case(name));
        Self::named(name).or_else(|| Self::all().iter().copied().find(has))
    }

    /// The language that a script's first line names, as in `#!/usr/bin/env python3`.
    pub fn of_shebang(bytes: &[u8]) -> Option<&'static Self> {
        let line = bytes.strip_prefix(b"#!")?.split(|&byte| byte == b'\n').next()?;
        let words = std::str::from_utf8(line).ok()?.split_whitespace().filter_map(|word| word.rsplit('/').next());
        let program = words.into_iter().find(|word| *word != "env" && !word.starts_with('-') && !word.contains('='))?;
        Self::known_as(program.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'))
    }

    /// Whether a file's name leaves its language to its first line.
    pub fn may_be_script(path: &str) -> bool {
        let name = path.rsplit('/').next().unwrap_or(path);
        name.rsplit_once('.').is_none_or(|(_, extension)| ["cgi", "fcgi", "command"].contains(&extension))
            && Self::of_path(name).is_none()
    }

    /// The language whose kinds have this namespace.
    pub fn of_namespace(namespace: &str) -> Option<&'static Self> {
        namespace.split('/').next().and_then(Self::named)
    }
}
