//! What `.gitattributes` tells GitHub's Linguist of a file: its language, and whether people wrote it.

use gix_attributes::StateRef;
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
    /// Whether it is generated or vendored.
    pub fn is_generated(&self) -> Option<bool> {
        self.generated.max(self.vendored)
    }
}

#[derive(Debug)]
enum Setting {
    Language(Option<String>),
    Generated(Option<bool>),
    Vendored(Option<bool>),
}

/// The lines of one `.gitattributes` that Linguist reads.
#[derive(Debug, Default)]
pub struct AttributesFile(Vec<(Pattern, Setting)>);

impl AttributesFile {
    /// Its name in a folder.
    pub const NAME: &str = ".gitattributes";

    /// Reads one. As in git, a line that makes no sense is passed over.
    pub fn parse(bytes: &[u8]) -> Self {
        let mut rules = Vec::new();
        for (kind, assignments, _) in gix_attributes::parse(bytes).flatten() {
            let Kind::Pattern(pattern) = kind else { continue };
            for assignment in assignments.flatten() {
                let value = assignment.state.as_bstr().map(ToString::to_string);
                let is_set = match assignment.state {
                    StateRef::Unspecified => None,
                    StateRef::Unset => Some(false),
                    _ => Some(value.as_deref() != Some("false")),
                };
                let setting = match assignment.name.as_str() {
                    "linguist-language" => Setting::Language(value),
                    "linguist-generated" => Setting::Generated(is_set),
                    "linguist-vendored" => Setting::Vendored(is_set),
                    _ => continue,
                };
                rules.push((pattern.clone(), setting));
            }
        }
        Self(rules)
    }

    /// Applies it to a file whose path from its folder is `path`. Those of outer folders go first.
    pub fn apply(&self, path: &str, attributes: &mut Attributes) {
        let (name, mode) = (path.rfind('/').map(|slash| slash + 1), wildmatch::Mode::NO_MATCH_SLASH_LITERAL);
        for (pattern, setting) in &self.0 {
            match setting {
                _ if !pattern.matches_repo_relative_path(path.into(), name, Some(false), Case::Sensitive, mode) => {}
                Setting::Language(name) => attributes.language.clone_from(name),
                Setting::Generated(is_set) => attributes.generated = *is_set,
                Setting::Vendored(is_set) => attributes.vendored = *is_set,
            }
        }
    }
}
