//! A change's refactorings, in our JSON and in RefactoringMiner's.

use serde::Serialize;
use treering_analyses::{End, MinerPlace, MinerReport, Refactoring, Study, miner_reports};
use treering_change::{Compared, Side};
use treering_dag::Place;
use utoipa::ToSchema;

use crate::span::Locator;
use crate::{Report, Span};

/// What a refactoring started from, or led to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct RefactoringEnd {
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

/// One refactoring.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, ToSchema)]
pub struct NamedRefactoring {
    /// Such as `Extract Method`.
    #[serde(rename = "type")]
    pub kind: &'static str,
    /// Its type and what it did, in one line.
    pub description: String,
    /// Before.
    pub old: RefactoringEnd,
    /// After.
    pub new: RefactoringEnd,
}

#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
struct MinerLocation {
    file_path: String,
    start_line: u32,
    end_line: u32,
    start_column: u32,
    end_column: u32,
    code_element_type: String,
    description: String,
    code_element: Option<String>,
}

/// One refactoring in the shape of RefactoringMiner's `-json` output.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct MinerRefactoring {
    /// Such as `Extract Method`.
    #[serde(rename = "type")]
    pub kind: &'static str,
    description: String,
    left_side_locations: Vec<MinerLocation>,
    right_side_locations: Vec<MinerLocation>,
}

fn miner_location(place: MinerPlace, span: Span, text: &[u8]) -> MinerLocation {
    let text = String::from_utf8_lossy(text);
    let (more_lines, last) = (text.matches('\n').count() as u32, text.rsplit('\n').next().unwrap_or_default());
    MinerLocation {
        start_line: span.line,
        end_line: span.line + more_lines,
        start_column: span.column,
        end_column: last.chars().count() as u32 + if more_lines == 0 { span.column } else { 1 },
        file_path: span.path,
        code_element_type: place.element_type,
        description: place.description,
        code_element: place.element,
    }
}

impl Report {
    /// The refactorings of a change of this report's files.
    pub(crate) fn named_refactorings(&self, study: Option<&Study<'_, '_>>) -> Vec<NamedRefactoring> {
        let end = |side: Side, End { class, member, name, location: at, .. }: End| {
            let path =
                self.change.files()[at.file as usize].version(side).map(|own| own.path.clone()).unwrap_or_default();
            RefactoringEnd { class, member, name, path, start: at.start, end: at.end, line: at.line }
        };
        let named = |found: &Refactoring| NamedRefactoring {
            kind: found.kind.name(),
            description: found.description(),
            old: end(Side::Old, found.old.clone()),
            new: end(Side::New, found.new.clone()),
        };
        study.into_iter().flat_map(|study| &study.refactorings).map(named).collect()
    }

    /// Its refactorings, from those of packages down to those of variables.
    pub fn refactorings(&self) -> Vec<NamedRefactoring> {
        self.named_refactorings(self.study(&Compared::new(&self.change.diff(), self.change.files())).as_ref())
    }

    /// The same, for scripts that were written for RefactoringMiner.
    pub fn miner_refactorings(&self) -> Vec<MinerRefactoring> {
        let locator = Locator::new(self);
        let trees = locator.diff.trees();
        let old = |own: MinerPlace| {
            let a = Place::new(own.place);
            miner_location(own, locator.old(a), &trees.old.node(a).print())
        };
        let new = |own: MinerPlace| {
            let b = Place::new(own.place);
            miner_location(own, locator.new_side(b), &trees.new.node(b).print())
        };
        let shaped = |MinerReport { kind, description, places: [left, right] }| MinerRefactoring {
            kind: kind.name(),
            description,
            left_side_locations: left.into_iter().map(old).collect(),
            right_side_locations: right.into_iter().map(new).collect(),
        };
        let change = Compared::new(&locator.diff, self.change.files());
        miner_reports(&change, &Study::of(&change).refactorings).into_iter().map(shaped).collect()
    }
}
