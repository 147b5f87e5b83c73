//! What each language's trees mean. The file beside each table is its prelude.

#[cfg(any(feature = "c", feature = "cpp"))]
pub(super) mod c;
#[cfg(feature = "csharp")]
pub(super) mod csharp;
#[cfg(feature = "go")]
pub(super) mod go;
#[cfg(feature = "java")]
pub(super) mod java;
#[cfg(any(feature = "javascript", feature = "typescript"))]
pub(super) mod javascript;
#[cfg(feature = "kotlin")]
pub(super) mod kotlin;
#[cfg(feature = "lua")]
pub(super) mod lua;
#[cfg(any(feature = "javascript", feature = "typescript"))]
mod npm;
#[cfg(feature = "php")]
pub(super) mod php;
#[cfg(feature = "python")]
pub(super) mod python;
#[cfg(feature = "ruby")]
pub(super) mod ruby;
#[cfg(feature = "rust")]
pub(super) mod rust;

/// The words that the tables are written in.
#[allow(unused_imports, dead_code, reason = "each language uses some, and is a feature")]
mod words {
    pub(super) use treering_dag::{Node, Role};

    pub(super) use crate::meaning::{Meant, has_word, is_kind};
    pub(super) use crate::rules::Step::*;
    pub(super) use crate::rules::{
        Assigning, Construct as C, Conventions, EntryPoint, Form, Importing, Merging, ModuleSystem, Modules, Part as P,
        Publishing, Rules, Running, Scoping, Sight, Step, Tag, Typing, Visibility, form, purpose,
    };
    pub(super) use crate::variant::Names;

    /// Whether a member says that it is abstract, or is a method of an interface that has no code.
    pub(super) fn lacks_code(member: Node<'_>, owner: Node<'_>) -> bool {
        let is_bare = member.role() == Role::Method && !member.holds_block() && !has_word(member, &["static"]);
        has_word(member, &["abstract"]) || (owner.is(Tag::Interface) && is_bare)
    }

    pub(super) type Way = &'static [Step];
    pub(super) type Parts = &'static [(P, Way)];

    pub(super) const ALL: Way = &[];
    pub(super) const FIRST: Way = &[First];
    pub(super) const SECOND: Way = &[Skip(1), First];
    pub(super) const LAST: Way = &[Last];
    pub(super) const NAME: Way = &[Plays(Role::Name), First];
    pub(super) const ASSIGNED: Way = &[After("=")];
    pub(super) const TYPE_NAME: Way = &[Plays(Role::TypeName), First];
    pub(super) const DECLARATORS: Way = &[Plays(Role::Declarator)];
    pub(super) const ARGUMENTS: Way = &[Plays(Role::Arguments), Inside];
    pub(super) const PARAMETERS: Way = &[Plays(Role::Parameters), Inside];
    pub(super) const TYPE_ARGUMENTS: Way = &[Is(Tag::TypeArguments), Inside];
    pub(super) const TYPE_PARAMETERS: Way = &[Is(Tag::TypeParameters), Inside];

    pub(super) const OF_FIRST: Parts = &[(P::Value, FIRST)];
    pub(super) const OF_LAST: Parts = &[(P::Value, LAST)];
    pub(super) const OF_ALL: Parts = &[(P::Value, ALL)];
    pub(super) const ACCESS: Parts = &[(P::Receiver, &[DropLast(1)]), (P::Name, LAST)];
    pub(super) const PAIR: Parts = &[(P::Key, FIRST), (P::Value, &[Skip(1), Last])];
    pub(super) const APPLIED: Parts = &[(P::Value, FIRST), (P::TypeArguments, TYPE_ARGUMENTS)];
    pub(super) const SETS: Parts = &[(P::Target, FIRST), (P::Value, &[Skip(1), Last])];

    pub(super) const INDEX: C = C::Through(&["__index__"]);

    /// Whether a node has a child of one of these kinds.
    pub(super) fn has_child(node: Node<'_>, kinds: &[&str]) -> bool {
        node.children().any(|child| is_kind(child, kinds))
    }

    /// Whether a call is of a function with this name.
    pub(super) fn calls(call: Node<'_>, name: &str) -> bool {
        call.children().next().is_some_and(|callee| callee.raw_label() == name.as_bytes())
    }

    /// Whether a leaf is one of these words.
    pub(super) fn spells(leaf: Node<'_>, words: &[&str]) -> bool {
        words.iter().any(|word| word.as_bytes() == leaf.raw_label())
    }

    /// Whether a leaf ends in one of these letters.
    pub(super) fn ends_in(leaf: Node<'_>, letters: &[u8]) -> bool {
        leaf.raw_label().last().is_some_and(|last| letters.contains(last))
    }
}
