//! One refactoring, and its two ends.

use std::borrow::Cow;

use treering_change::Location;

use super::RefactoringType;

/// What an end is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sort {
    /// A type, a module or a package.
    Type,
    Method,
    Attribute,
    Parameter,
    Variable,
}

/// What a refactoring started from, or led to.
#[derive(Clone, Debug)]
pub struct End {
    /// The innermost named type, or a package.
    pub class: Option<String>,
    /// The method or field.
    pub member: Option<String>,
    /// The local variable or parameter.
    pub name: Option<String>,
    /// Where its code stands.
    pub location: Location,
    /// That code's index in its side's tree.
    pub(super) place: u32,
    /// The index there of the declaration that it is, or stands in.
    pub(super) declaration: u32,
    /// That of the name which declares a variable.
    pub(super) leaf: Option<u32>,
    pub(super) sort: Sort,
    /// The class after its package and outer types, or else the module.
    pub(super) owner: String,
    /// The types of a method's parameters, as in `(int, String)`.
    pub(super) signature: String,
    /// The member as RefactoringMiner writes it: `public size(all boolean) : int`.
    pub(super) head: String,
    /// The type that the variable or field has or the method returns, if it is written.
    pub(super) declared_type: String,
    /// The modifier, annotation, type or code that the refactoring is about.
    pub(super) element: String,
}

/// The most characters of code in a description.
const BRIEF: usize = 60;

/// The start of a text, or its part from just before the character `telling`.
fn brief(text: &str, telling: usize) -> String {
    let skipped = if telling > BRIEF * 3 / 4 { telling - BRIEF / 4 } else { 0 };
    let mut rest = text.chars().skip(skipped);
    let shown = String::from_iter(rest.by_ref().take(BRIEF));
    format!("{}{shown}{}", if skipped > 0 { "…" } else { "" }, if rest.next().is_some() { "…" } else { "" })
}

/// A type without the spaces that RefactoringMiner leaves out.
pub(super) fn tight(written: &str) -> String {
    written.replace(", ", ",")
}

impl End {
    /// The same for another field of its class.
    pub(super) fn of_field(self, name: &str) -> Self {
        let head = match &self.member {
            Some(own) => self.head.replacen(&format!("{own} :"), &format!("{name} :"), 1),
            None => name.into(),
        };
        Self { head, member: Some(name.into()), sort: Sort::Attribute, ..self }
    }

    /// The same, about a modifier, a type or some code.
    pub(super) fn about(self, element: impl Into<String>) -> Self {
        Self { element: element.into(), ..self }
    }

    fn title(&self) -> String {
        let names = Vec::from_iter(self.class.iter().chain(&self.member).map(String::as_str));
        if names.is_empty() { self.owner.clone() } else { names.join(".") + &self.signature }
    }

    /// One of the parts that a [wording](super::wording) names. `other` is the other end.
    pub(super) fn part(&self, name: &str, other: &Self) -> Cow<'_, str> {
        let own = || self.name.as_deref().or(self.member.as_deref()).unwrap_or_default();
        let member = || match (self.member.is_some(), self.signature.is_empty()) {
            (true, false) => format!("method {} from class {}", self.head, self.owner),
            (true, true) => format!("attribute {} from class {}", self.head, self.owner),
            (false, _) => format!("class {}", self.owner),
        };
        let same_start = || self.element.chars().zip(other.element.chars()).take_while(|(a, b)| a == b).count();
        match name {
            "names" if own() != other.part("name", self) => format!("{} → {}", own(), other.part("name", self)).into(),
            "name" | "names" => own().into(),
            "filed" if !self.element.is_empty() => format!("{} in {}", self.owner, self.element).into(),
            "owner" | "filed" => (&self.owner).into(),
            "head" => (&self.head).into(),
            "type" => (&self.declared_type).into(),
            "element" => tight(&self.element).into(),
            "brief" => brief(&self.element, 0).into(),
            "changed" if self.place == self.declaration => (&self.element).into(),
            "changed" => brief(&self.element, same_start()).into(),
            "place" if self.class == other.class && !self.element.is_empty() => {
                format!("{} in {}", self.title(), self.element).into()
            }
            "subject" if self.name.is_some() => format!("{} in {}", own(), self.title()).into(),
            "variable" if self.declared_type.is_empty() => own().into(),
            "variable" => format!("{} : {}", own(), tight(&self.declared_type)).into(),
            "home" if self.name.is_some() => {
                let noun = if self.sort == Sort::Parameter { "parameter" } else { "variable" };
                format!("{noun} {} in {}", self.part("variable", other), member()).into()
            }
            "home" | "member" => member().into(),
            _ => self.title().into(),
        }
    }
}

/// A wording with the parts of some ends in it. A part of several ends is a list.
pub(super) fn fill(wording: &str, ends: [&[&End]; 2]) -> String {
    let mut pieces = wording.split(['{', '}']);
    let mut text = String::new();
    while let Some(plain) = pieces.next() {
        text += plain;
        if let Some((side, name)) = pieces.next().and_then(|part| part.split_once('.')) {
            let (side, is_list) = (usize::from(side == "1"), plain.ends_with('['));
            let own = &ends[side][..if is_list { ends[side].len() } else { 1 }];
            text += &Vec::from_iter(own.iter().map(|end| end.part(name, ends[1 - side][0]))).join(", ");
        }
    }
    text
}

/// One refactoring.
#[derive(Clone, Debug)]
pub struct Refactoring {
    /// Its type.
    pub kind: RefactoringType,
    /// Before. For what is extracted or added, it is the code that this came from or went into.
    pub old: End,
    /// After. For what is inlined or removed, it is the code that is left.
    pub new: End,
    /// The changed declaration that it is about.
    pub(crate) about: Option<usize>,
}

impl Refactoring {
    /// Its type and what it did, in one line.
    pub fn description(&self) -> String {
        format!("{} {}", self.kind.name(), self.detail())
    }

    pub(crate) fn detail(&self) -> String {
        fill(self.kind.wording().ours, [&[&self.old], &[&self.new]])
    }
}
