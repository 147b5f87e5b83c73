//! The refactorings of a change.

use serde::Serialize;

use crate::Report;
use crate::convert::{Convert, record};

record! {
    /// What a refactoring started from, or led to.
    #[derive(Clone, Debug, PartialEq, Eq, Serialize)]
    #[non_exhaustive]
    pub struct RefactoringEnd = treering_report::RefactoringEnd {
        /// The simple name of the innermost named type. For a renamed package, that package.
        pub class: Option<String>,
        /// The method or field.
        pub member: Option<String>,
        /// The local variable or parameter.
        pub name: Option<String>,
        /// The file.
        pub path: String,
        /// The first byte.
        pub start: u32,
        /// The byte after the last.
        pub end: u32,
        /// The first line, from 1.
        pub line: u32,
    }
}

/// One refactoring.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Refactoring {
    /// Its type under RefactoringMiner's name, such as `Extract Method`.
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// Its type and what it did, in one line.
    pub description: String,
    /// Before.
    pub old: RefactoringEnd,
    /// After.
    pub new: RefactoringEnd,
}

impl Report {
    /// The same report without the edits and the declarations that refactorings or formatting explain.
    #[must_use]
    pub fn hiding_refactorings(mut self) -> Self {
        self.inner = self.inner.hiding_refactorings();
        self
    }

    /// Its refactorings, from those of packages down to those of variables.
    pub fn refactorings(&self) -> Vec<Refactoring> {
        let own = |found: treering_report::NamedRefactoring| Refactoring {
            kind: found.kind,
            description: found.description,
            old: found.old.convert(),
            new: found.new.convert(),
        };
        self.inner.refactorings().into_iter().map(own).collect()
    }
}
