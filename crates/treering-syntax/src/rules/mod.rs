//! The part of a language's table that says what its trees mean. `treering-code` reads it, and knows no kind by name.

mod forms;
mod habits;
mod publishing;
mod running;
mod tags;

pub(crate) use forms::form;
pub use forms::{Construct, Form, Importing, Part, Step};
pub use habits::{Assigning, Conventions, Merging, ModuleSystem, Modules, Scoping, Sight, Typing, Visibility};
pub use publishing::{EntryPoint, Publishing};
pub use running::Running;
pub(crate) use running::purpose;
pub use tags::Tag;

use crate::variant::Names;

/// A few small tables, each for one question.
#[derive(Clone)]
pub struct Rules {
    /// What construct is a kind, and where are its parts? The first form that holds of a node counts.
    pub(crate) forms: &'static [Form],
    /// What else is true of a kind?
    pub(crate) tags: &'static [(Tag, Names)],
    /// Where is a name seen?
    pub scoping: Scoping,
    /// What type has a value?
    pub typing: Typing,
    /// How do files find each other?
    pub modules: Modules,
    /// What is public, deprecated or a test?
    pub conventions: Conventions,
    /// What can clients rely on?
    pub publishing: Publishing,
    /// What may a merge repeat or reorder?
    pub merging: Merging,
    /// What may a refactoring change that its text does not show?
    pub running: Running,
}

impl Rules {
    pub(crate) const USUAL: Self = Self {
        forms: &[],
        tags: &[],
        scoping: Scoping::USUAL,
        typing: Typing::USUAL,
        modules: Modules::USUAL,
        conventions: Conventions::USUAL,
        publishing: Publishing::USUAL,
        merging: Merging::USUAL,
        running: Running::USUAL,
    };
}
