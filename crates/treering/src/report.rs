//! A diff, as values and in each format.

use std::io::{self, Write};

use crate::convert::{Convert, settings};
use crate::{Commit, Correspondence, DeclarationChange, EditSpans, MethodVerdict, Problem, SpanPair, Stats};

settings! {
    /// How [`Report::write_text`] prints.
    #[derive(Clone, Copy, Debug)]
    #[non_exhaustive]
    pub struct TextOptions = treering_report::TextOptions {
        /// Whether to use ANSI colours.
        pub color: bool,
        /// The unchanged lines around each change.
        pub context: usize,
    }
}

/// The difference between two files, two folders or two commits.
pub struct Report {
    pub(crate) inner: treering_report::Report,
    commit: Option<Commit>,
    problems: Vec<Problem>,
}

impl Report {
    pub(crate) fn new(inner: impl Into<treering_report::Report>) -> Self {
        let inner = inner.into();
        Self {
            commit: inner.change().commit().cloned().convert(),
            problems: inner.change().problems().to_vec().convert(),
            inner,
        }
    }

    /// The script's actions, counted.
    pub fn stats(&self) -> Stats {
        self.inner.stats().convert()
    }

    /// The commit, if this is one.
    pub fn commit(&self) -> Option<&Commit> {
        self.commit.as_ref()
    }

    /// What could not be diffed in full.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// The edit script. A subtree that is inserted or deleted whole is one entry.
    pub fn edits(&self) -> Vec<EditSpans> {
        self.inner.edits().convert()
    }

    /// Every mapped pair in the changed files, inside identical subtrees too.
    pub fn mappings(&self) -> Vec<SpanPair> {
        self.inner.mappings().convert()
    }

    /// What happened to each type, method, constructor and field.
    pub fn declarations(&self) -> Vec<DeclarationChange> {
        self.inner.declarations().convert()
    }

    /// The same report, with a verdict on each Java method that was changed, added or removed.
    #[must_use]
    pub fn with_semantics(self, correspondence: Correspondence) -> Self {
        Self { inner: self.inner.with_semantics(correspondence.convert()), ..self }
    }

    /// The verdicts that were stored, or that [`with_semantics`](Self::with_semantics) found.
    pub fn verdicts(&self) -> Vec<MethodVerdict> {
        self.inner.verdicts().convert()
    }

    /// Writes the changed lines with their context.
    pub fn write_text(&self, out: impl Write, options: TextOptions) -> io::Result<()> {
        self.inner.write_text(out, options.convert())
    }

    /// Writes each judged method, with a label on each line whose text or behaviour changed.
    pub fn write_verdicts(&self, out: impl Write, options: TextOptions) -> io::Result<()> {
        self.inner.write_verdicts(out, options.convert())
    }

    /// Writes one JSON object: `stats`, `edits`, `refactorings`, `declarations`, `files`, `problems`, and `commit`,
    /// `verdicts` and `mappings` if any.
    pub fn write_json(&self, out: impl Write, mappings: bool) -> io::Result<()> {
        self.inner.write_json(out, mappings)
    }

    /// Writes `matches` and `actions` as GumTree does.
    pub fn write_gumtree_json(&self, out: impl Write) -> io::Result<()> {
        self.inner.write_gumtree_json(out)
    }

    /// Writes a page with the diff side by side. It loads nothing, and runs only its own script.
    pub fn write_html(&self, out: impl Write) -> io::Result<()> {
        self.inner.write_html(out)
    }
}
