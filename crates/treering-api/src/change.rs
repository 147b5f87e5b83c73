//! One change to an interface.

use std::sync::Arc;

use serde::Serialize;

use crate::item::Item;

/// What sort of change it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Change {
    /// Clients can no longer write its name.
    Removed,
    /// Fewer or more can reach it.
    Visibility,
    /// A type became a function, or the like.
    Kind,
    /// A parameter came or went, or is given in another way.
    Parameter,
    /// A parameter has another default.
    Default,
    /// It, its result or a parameter has another type.
    Type,
    /// A supertype came or went.
    Supertypes,
    /// Subtypes must supply it, or no longer need to.
    Abstract,
    /// A modifier such as `final` or `static` came or went.
    Modifiers,
    /// It declares other exceptions.
    Throws,
    /// A field has another value.
    Value,
    /// It was deprecated, or no longer is.
    Deprecated,
    /// It is new.
    Added,
}

impl Change {
    /// Its name in JSON and SQL.
    pub fn name(self) -> &'static str {
        #[rustfmt::skip]
        const NAMES: [&str; 13] = [
            "removed", "visibility", "kind", "parameter", "default", "type", "supertypes", "abstract", "modifiers", "throws", "value",
            "deprecated", "added",
        ];
        NAMES[self as usize]
    }

    /// Words of which a refactoring's type has one if it can make such a change.
    fn causes(self) -> &'static [&'static str] {
        match self {
            Self::Removed | Self::Added => &[
                "Rename",
                "Move",
                "Pull Up",
                "Push Down",
                "Inline Method",
                "Extract",
                "Merge",
                "Split",
                "Parameter",
                "Encapsulate",
            ],
            Self::Visibility => &["Access Modifier", "Encapsulate"],
            Self::Parameter | Self::Default => &["Parameter"],
            Self::Type => &["Type"],
            Self::Kind => &["Type Declaration"],
            Self::Supertypes => &["Superclass", "Interface", "Hierarchy"],
            Self::Abstract | Self::Modifiers => &["Modifier"],
            Self::Throws => &["Exception"],
            Self::Value | Self::Deprecated => &[],
        }
    }
}

impl Serialize for Change {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// One way in which two versions of an item differ.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Difference {
    pub change: Change,
    pub breaking: bool,
    pub detail: String,
}

/// A declaration on one side.
#[derive(Clone, Debug, Serialize)]
pub struct End {
    /// Its head, as it is written.
    pub signature: String,
    /// Its file.
    pub path: String,
    /// The line of its name.
    pub line: u32,
    /// Whether it is marked as deprecated.
    pub is_deprecated: bool,
    #[serde(skip)]
    pub(crate) item: Arc<Item>,
    /// What passes it on under the change's name.
    #[serde(skip)]
    pub(crate) by: Option<Arc<Item>>,
}

impl End {
    pub(crate) fn new(item: &Arc<Item>, by: Option<Arc<Item>>) -> Self {
        let Item { signature, path, line, is_deprecated, .. } = &**item;
        Self {
            signature: signature.clone(),
            path: path.clone(),
            line: *line,
            is_deprecated: *is_deprecated,
            item: item.clone(),
            by,
        }
    }

    /// The first byte of its name, if it is a declaration of its file's outline.
    pub fn offset(&self) -> Option<u32> {
        self.item.is_declared.then_some(self.item.offset)
    }

    /// The file that gives it the change's name: that of a re-export, or else its own.
    pub fn offering_path(&self) -> &str {
        &self.by.as_ref().unwrap_or(&self.item).path
    }
}

/// One change, told once although several names may show it.
#[derive(Clone, Debug, Serialize)]
pub struct ApiChange {
    /// What clients write, in full and with dots.
    pub name: String,
    /// What sort of change it is.
    pub change: Change,
    /// Whether a client that worked may no longer build, or may do something else.
    pub breaking: bool,
    /// What changed, in words that follow the name.
    pub detail: String,
    /// `type`, `method`, `constructor`, `field` or `import`.
    pub kind: &'static str,
    /// The language of its file.
    pub language: &'static str,
    /// Before, unless it is new.
    pub old: Option<End>,
    /// After, unless it is gone.
    pub new: Option<End>,
    /// The other names that show it, through re-exports and subtypes.
    pub also: Vec<String>,
    /// The commit that made it.
    pub sha: Option<String>,
    /// The refactoring that made it, with its type first.
    pub refactoring: Option<String>,
}

impl ApiChange {
    /// Of the descriptions of refactorings that it [may come from](Self::may_come_from), the one about the right parameter.
    pub fn likeliest(&self, mut descriptions: impl Iterator<Item = String>) -> Option<String> {
        let parameter = self.detail.split_once("parameter `").and_then(|(_, rest)| rest.split('`').next());
        descriptions.find(|own| match parameter {
            Some(name) => {
                own.starts_with("Reorder")
                    || own.split(" in ").next().filter(|_| own.contains("Parameter")).is_some_and(|head| {
                        head.split(|sign: char| !sign.is_alphanumeric() && !"_$".contains(sign))
                            .any(|word| word == name)
                    })
            }
            None => self.change != Change::Type || !own.contains("Parameter"),
        })
    }

    /// Whether a refactoring of this type, with a class and a member at each end, can be what made it.
    pub fn may_come_from(&self, refactoring: &str, ends: [[Option<&str>; 2]; 2]) -> bool {
        let is_about = |(end, [class, member]): (&Option<End>, [Option<&str>; 2])| {
            end.as_ref().is_some_and(|End { item, .. }| match member {
                Some(member) => {
                    member == item.name && class.is_none_or(|class| item.owner.is_empty() || class == item.owner)
                }
                None => class == Some(&item.name),
            })
        };
        let is_inner =
            refactoring.contains("Variable") || refactoring.contains("Code") || refactoring.contains("Conditional");
        let is_from_it = self.new.is_none() && refactoring.starts_with("Extract");
        !is_inner
            && !is_from_it
            && self.change.causes().iter().any(|word| refactoring.contains(word))
            && [&self.old, &self.new].into_iter().zip(ends).any(is_about)
    }
}
