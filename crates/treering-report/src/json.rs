//! The JSON of `diff` and `show`.

use std::cell::RefCell;
use std::io::{self, Write};

use serde::{Serialize, Serializer};
use treering_change::{Commit, Compared, Problem};
use treering_diff::Stats;
use treering_syntax::Language;
use utoipa::ToSchema;

use crate::span::Locator;
use crate::{DeclarationChange, EditSpans, Report, SpanPair};

/// Writes an iterator as an array, without collecting it.
pub(crate) struct Stream<I>(RefCell<I>);

pub(crate) fn stream<I>(items: I) -> Stream<I> {
    Stream(RefCell::new(items))
}

impl<I: Iterator<Item: Serialize>> Serialize for Stream<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&mut *self.0.borrow_mut())
    }
}

#[derive(Serialize, ToSchema)]
struct FileEntry<'a> {
    status: &'static str,
    language: Option<&'static str>,
    old_path: Option<&'a str>,
    new_path: Option<&'a str>,
    /// Null if its text is not known.
    added_lines: Option<u32>,
    deleted_lines: Option<u32>,
    /// git's modes, in octal, if they are known and differ.
    #[serde(skip_serializing_if = "Option::is_none")]
    modes: Option<[String; 2]>,
}

type Items<'a, T> = Stream<Box<dyn Iterator<Item = T> + 'a>>;

/// A diff as its edits.
#[derive(Serialize, ToSchema)]
pub struct JsonReport<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    commit: Option<Commit>,
    /// The nodes by `insert`, `delete`, `update` and `move`.
    #[schema(value_type = std::collections::BTreeMap<String, u64>)]
    stats: Stats,
    /// With refactorings hidden, how many edits `edits` and `stats` leave out.
    #[serde(skip_serializing_if = "Option::is_none")]
    hidden_edits: Option<usize>,
    files: Vec<FileEntry<'a>>,
    problems: Vec<Problem>,
    refactorings: Vec<crate::NamedRefactoring>,
    declarations: Vec<DeclarationChange>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    verdicts: Vec<crate::MethodVerdict>,
    #[schema(value_type = Vec<EditSpans>, required = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    edits: Option<Items<'a, EditSpans>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schema(value_type = Option<Vec<SpanPair>>)]
    mappings: Option<Items<'a, SpanPair>>,
}

impl Report {
    /// Writes one JSON object: `stats`, `edits`, `refactorings`, `declarations`, `files`, `problems`, and `commit`, `verdicts`
    /// and `mappings` if any.
    pub fn write_json(&self, out: impl Write, mappings: bool) -> io::Result<()> {
        self.write_object(out, true, mappings)
    }

    /// The same without `edits` and `mappings`.
    pub fn write_json_stat(&self, out: impl Write) -> io::Result<()> {
        self.write_object(out, false, false)
    }

    fn write_object(&self, mut out: impl Write, edits: bool, mappings: bool) -> io::Result<()> {
        let locator = Locator::new(self);
        let files = self.change.files().iter().map(|file| (file, self.change.line_counts(file)));
        let files = files.map(|(file, lines)| FileEntry {
            added_lines: lines.map(|lines| lines[0]),
            deleted_lines: lines.map(|lines| lines[1]),
            status: self.change.status(file).name(),
            language: file.language.map(Language::name),
            old_path: file.old.as_ref().map(|version| &*version.path),
            new_path: file.new.as_ref().map(|version| &*version.path),
            modes: file.mode_change().map(|(old, new)| [format!("{old:06o}"), format!("{new:06o}")]),
        });
        let change = Compared::new(&locator.diff, self.change.files());
        let (all, study) = (&change.declarations, self.study(&change));
        let report = JsonReport {
            commit: self.change.commit().cloned(),
            stats: self.stats(),
            hidden_edits: Some(self.hidden_count()).filter(|_| !self.hidden.files.is_empty()),
            files: files.collect(),
            problems: self.change.problems().to_vec(),
            refactorings: self.named_refactorings(study.as_ref()),
            declarations: locator.declaration_changes(all),
            verdicts: self.verdicts(),
            edits: if edits { Some(stream(Box::new(locator.edits(all, study.as_ref())))) } else { None },
            mappings: if mappings { Some(stream(Box::new(locator.span_pairs()))) } else { None },
        };
        serde_json::to_writer(&mut out, &report)?;
        writeln!(out)
    }
}
