//! How each family of refactorings is put in words: ours, and RefactoringMiner's, which scripts take apart.
//!
//! `{0.name}` stands for a part of the old end and `{1.name}` for one of the new. [`End::part`](super::End) has the parts. In
//! RefactoringMiner's form, a refactoring with several old or new ends is one, and `[…]` lists a part of each.

/// Which ends of a refactoring RefactoringMiner gathers into one report.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Gathers {
    Nothing,
    /// The old ones that share a new one.
    Old,
    /// The new ones that share an old one.
    New,
}

#[derive(Clone, Copy)]
pub(super) struct Wording {
    pub ours: &'static str,
    pub theirs: &'static str,
    pub gathers: Gathers,
}

const fn one(ours: &'static str, theirs: &'static str) -> Wording {
    Wording { ours, theirs, gathers: Gathers::Nothing }
}

const fn merged(ours: &'static str, theirs: &'static str) -> Wording {
    Wording { ours, theirs, gathers: Gathers::Old }
}

const fn split(ours: &'static str, theirs: &'static str) -> Wording {
    Wording { ours, theirs, gathers: Gathers::New }
}

const OWNERS: &str = "{0.owner} → {1.owner}";
const TITLES: &str = "{0.title} → {1.title}";
/// Titles that are the same are told apart by their modules.
const PLACES: &str = "{0.place} → {1.place}";
const FROM: &str = "{1.title} from {0.title}";
const INTO: &str = "{0.title} into {1.title}";
const NAMES: &str = "{0.name} → {1.name} in {1.title}";
const CODE: &str = "{0.brief} → {1.brief} in {1.title}";

pub(super) const PACKAGE: Wording = one(OWNERS, "{0.owner} to {1.owner}");
pub(super) const SPLIT_PACKAGE: Wording = split(OWNERS, "{0.owner} to [{1.owner}]");
pub(super) const MERGED_PACKAGE: Wording = merged(OWNERS, "[{0.owner}] to {1.owner}");

pub(super) const MOVED_TYPE: Wording = one("{0.filed} → {1.filed}", "{0.owner} moved to {1.owner}");
pub(super) const RENAMED_TYPE: Wording = one(TITLES, "{0.owner} renamed to {1.owner}");
pub(super) const MOVED_AND_RENAMED_TYPE: Wording = one(OWNERS, "{0.owner} moved and renamed to {1.owner}");
pub(super) const EXTRACTED_TYPE: Wording = one(FROM, "{1.owner} from class {0.owner}");
pub(super) const EXTRACTED_SUPERTYPE: Wording = merged(FROM, "{1.owner} from classes [{0.owner}]");
pub(super) const MERGED_TYPE: Wording = merged(INTO, "[{0.owner}] to {1.owner}");
pub(super) const SPLIT_TYPE: Wording = split(INTO, "{0.owner} to [{1.owner}]");
pub(super) const COLLAPSED: Wording = one(INTO, "{0.owner} to {1.owner}");
pub(super) const NAMED_TYPE: Wording =
    one("{0.brief} in {0.title} → {1.title}", "{0.owner}.{0.element} was replaced with {1.owner}");
pub(super) const CHANGED_KIND: Wording =
    one("{0.element} → {1.element} of {1.title}", "{0.element} to {1.element} in type {1.owner}");

pub(super) const ADDED: Wording = one("{1.brief} to {1.subject}", "{1.element} in {1.home}");
pub(super) const REMOVED: Wording = one("{0.brief} from {0.subject}", "{0.element} in {0.home}");
pub(super) const CHANGED: Wording =
    one("{0.changed} → {1.changed} of {1.subject}", "{0.element} to {1.element} in {1.home}");

pub(super) const EXTRACTED: Wording = one(FROM, "{1.head} extracted from {0.head} in class {1.owner}");
pub(super) const EXTRACTED_AND_MOVED: Wording =
    one(FROM, "{1.head} extracted from {0.head} in class {0.owner} & moved to class {1.owner}");
pub(super) const INLINED: Wording = one(INTO, "{0.head} inlined to {1.head} in class {1.owner}");
pub(super) const MOVED_AND_INLINED: Wording =
    one(INTO, "{0.head} moved from class {0.owner} to class {1.owner} & inlined to {1.head}");
pub(super) const MOVED_CODE: Wording =
    one("from {0.title} to {1.title}", "from {0.head} to {1.head} in class {1.owner}");
pub(super) const RENAMED_METHOD: Wording = one(TITLES, "{0.head} renamed to {1.head} in class {1.owner}");
pub(super) const MOVED: Wording = one(PLACES, "{0.head} from class {0.owner} to {1.head} from class {1.owner}");

pub(super) const RENAMED_ATTRIBUTE: Wording = one(TITLES, "{0.variable} to {1.variable} in class {1.owner}");
pub(super) const MOVED_AND_RENAMED_ATTRIBUTE: Wording =
    one(PLACES, "{0.head} renamed to {1.head} and moved from class {0.owner} to class {1.owner}");
pub(super) const RETYPED_ATTRIBUTE: Wording =
    one("{0.type} → {1.type} of {1.title}", "{0.variable} to {1.variable} in class {1.owner}");
pub(super) const EXTRACTED_ATTRIBUTE: Wording = one(FROM, "{1.variable} in class {1.owner}");
pub(super) const INLINED_ATTRIBUTE: Wording = one(INTO, "{0.variable} in class {0.owner}");
pub(super) const ENCAPSULATED: Wording = one("{1.title}", "{1.head} with {1.element} in class {1.owner}");

pub(super) const NEW_VARIABLE: Wording = one("{1.name} in {1.title}", "{1.variable} in {1.member}");
pub(super) const FORMER_VARIABLE: Wording = one("{0.name} in {0.title}", "{0.variable} in {0.member}");
pub(super) const REORDERED: Wording = one(TITLES, "[{0.element}] to [{1.element}] in {1.member}");
pub(super) const RENAMED_VARIABLE: Wording = one(NAMES, "{0.variable} to {1.variable} in {1.member}");
pub(super) const RETYPED_VARIABLE: Wording =
    one("{0.type} → {1.type} of {1.subject}", "{0.variable} to {1.variable} in {1.member}");
pub(super) const CONVERTED: Wording = one("{0.names} in {1.title}", "{0.variable} to {1.variable} in {1.member}");
pub(super) const MERGED_VARIABLE: Wording = merged(NAMES, "[{0.variable}] to {1.variable} in {1.member}");
pub(super) const SPLIT_VARIABLE: Wording = split(NAMES, "{0.variable} to [{1.variable}] in {1.member}");

pub(super) const CHANGED_CODE: Wording = one(CODE, "{0.element} to {1.element} in {1.member}");
pub(super) const REPLACED_CODE: Wording = one(CODE, "{0.element} with {1.element} in {1.member}");
pub(super) const MERGED_CODE: Wording = merged(CODE, "[{0.element}] to {1.element} in {1.member}");
pub(super) const SPLIT_CODE: Wording = split(CODE, "{0.element} to [{1.element}] in {1.member}");
