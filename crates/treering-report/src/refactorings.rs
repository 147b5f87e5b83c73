//! A change's refactorings, in our JSON and in RefactoringMiner's.

use serde::Serialize;
use treering_analyses::{End, Refactoring, RefactoringType, refactorings};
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
    code_element_type: &'static str,
    description: String,
    code_element: String,
}

/// One refactoring in the shape of RefactoringMiner's `-json` output.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct MinerRefactoring {
    /// Such as `Extract Method`.
    #[serde(rename = "type")]
    pub kind: &'static str,
    description: String,
    left_side_locations: [MinerLocation; 1],
    right_side_locations: [MinerLocation; 1],
}

fn miner_location(kind: RefactoringType, end: &End, span: Span, text: &[u8], when: &str) -> MinerLocation {
    let (code_element_type, noun) = match (&end.name, &end.member) {
        (Some(_), _) if kind.name().contains("Parameter") => ("SINGLE_VARIABLE_DECLARATION", "parameter"),
        (Some(_), _) => ("VARIABLE_DECLARATION_STATEMENT", "variable"),
        (None, Some(_)) if end.signature.is_empty() => ("FIELD_DECLARATION", "attribute"),
        (None, Some(_)) => ("METHOD_DECLARATION", "method"),
        (None, None) => ("TYPE_DECLARATION", "type"),
    };
    let text = String::from_utf8_lossy(text);
    let (more_lines, last) = (text.matches('\n').count() as u32, text.rsplit('\n').next().unwrap_or_default());
    MinerLocation {
        start_line: span.line,
        end_line: span.line + more_lines,
        start_column: span.column,
        end_column: last.chars().count() as u32 + if more_lines == 0 { span.column } else { 1 },
        file_path: span.path,
        code_element_type,
        description: format!("{noun} declaration {when} the refactoring"),
        code_element: end.element(),
    }
}

impl Report {
    /// The refactorings of a change of this report's files.
    pub(crate) fn named_refactorings(&self, change: &Compared<'_, '_>) -> Vec<NamedRefactoring> {
        let end = |side: Side, End { class, member, name, location: at, .. }: End| {
            let path = change.files[at.file as usize].version(side).map(|own| own.path.clone()).unwrap_or_default();
            RefactoringEnd { class, member, name, path, start: at.start, end: at.end, line: at.line }
        };
        let named = |found: Refactoring| NamedRefactoring {
            kind: found.kind.name(),
            description: found.description(),
            old: end(Side::Old, found.old),
            new: end(Side::New, found.new),
        };
        if self.change.is_bare() { Vec::new() } else { refactorings(change).into_iter().map(named).collect() }
    }

    /// Its refactorings, from those of packages down to those of variables.
    pub fn refactorings(&self) -> Vec<NamedRefactoring> {
        self.named_refactorings(&Compared::new(&self.change.diff(), self.change.files()))
    }

    /// The same, for scripts that were written for RefactoringMiner.
    pub fn miner_refactorings(&self) -> Vec<MinerRefactoring> {
        let locator = Locator::new(self);
        let trees = locator.diff.trees();
        let shaped = |found: Refactoring| {
            let (a, b) = (Place::new(found.old.place), Place::new(found.new.place));
            MinerRefactoring {
                kind: found.kind.name(),
                description: found.miner_description(),
                left_side_locations: [miner_location(
                    found.kind,
                    &found.old,
                    locator.old(a),
                    &trees.old.node(a).print(),
                    "before",
                )],
                right_side_locations: [miner_location(
                    found.kind,
                    &found.new,
                    locator.new_side(b),
                    &trees.new.node(b).print(),
                    "after",
                )],
            }
        };
        refactorings(&Compared::new(&locator.diff, self.change.files())).into_iter().map(shaped).collect()
    }
}
