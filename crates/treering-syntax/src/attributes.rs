//! What `.gitattributes` tells GitHub's Linguist of a file: its language, and whether people wrote it.

use std::collections::BTreeMap;

use gix_attributes::State;
use gix_attributes::parse::Kind;
use gix_glob::pattern::Case;
use gix_glob::{Pattern, wildmatch};

/// What is said of one file. Each is `None` where nothing is.
#[derive(Clone, Debug, Default)]
pub struct Attributes {
    /// The value of `linguist-language`.
    pub language: Option<String>,
    generated: Option<bool>,
    vendored: Option<bool>,
}

impl Attributes {
    /// What some files say of a path. Each comes with its folder, with a closing slash unless it is the top. Outer ones go first.
    pub fn of<'a>(path: &str, files: impl DoubleEndedIterator<Item = (&'a str, &'a AttributesFile)> + Clone) -> Self {
        // Only the top folder defines macros.
        let macros = files.clone().find(|(folder, _)| folder.is_empty()).map(|(_, top)| &top.macros);
        let expansion = |name: &str| macros.and_then(|macros| macros.get(name));
        let is_wanted = |(name, _): &Setting| name.starts_with("linguist-") || expansion(name).is_some();
        let mut said = BTreeMap::<&str, &State>::new();
        // The last word counts, so the lines are read backwards.
        for (folder, file) in files.rev() {
            let Some(inner) = path.strip_prefix(folder) else { continue };
            let (name, mode) = (inner.rfind('/').map(|slash| slash + 1), wildmatch::Mode::NO_MATCH_SLASH_LITERAL);
            for (pattern, settings) in file.lines.iter().rev().filter(|line| line.1.iter().any(is_wanted)) {
                let fits = pattern.matches_repo_relative_path(inner.into(), name, Some(false), Case::Sensitive, mode);
                let mut pending = Vec::from_iter(settings.iter().filter(|_| fits));
                while let Some((name, state)) = pending.pop() {
                    if !said.contains_key(&**name) {
                        said.insert(name, state);
                        pending.extend(expansion(name).filter(|_| *state == State::Set).into_iter().flatten());
                    }
                }
            }
        }
        let value = |name: &str| said.get(name)?.as_ref().as_bstr().map(ToString::to_string);
        let is_set = |name: &str| match said.get(name)? {
            State::Unspecified => None,
            State::Unset => Some(false),
            _ => Some(value(name).as_deref() != Some("false")),
        };
        let (generated, vendored) = (is_set("linguist-generated"), is_set("linguist-vendored"));
        Self { language: value("linguist-language"), generated, vendored }
    }

    /// Whether it is generated or vendored.
    pub fn is_generated(&self) -> Option<bool> {
        self.generated.max(self.vendored)
    }
}

/// An attribute's name, and what a line makes of it.
type Setting = (String, State);

/// One `.gitattributes`.
#[derive(Debug, Default)]
pub struct AttributesFile {
    lines: Vec<(Pattern, Vec<Setting>)>,
    macros: BTreeMap<String, Vec<Setting>>,
}

impl AttributesFile {
    /// Its name in a folder.
    pub const NAME: &str = ".gitattributes";

    /// Reads one. As in git, a line that makes no sense is passed over.
    pub fn parse(bytes: &[u8]) -> Self {
        let mut file = Self::default();
        for (kind, assignments, _) in gix_attributes::parse(bytes).flatten() {
            let settings = assignments.flatten().map(|own| (own.name.as_str().into(), own.state.to_owned())).collect();
            match kind {
                Kind::Pattern(pattern) => file.lines.push((pattern, settings)),
                Kind::Macro(name) => drop(file.macros.insert(name.as_str().into(), settings)),
            }
        }
        file
    }
}
