//! A pattern, in each language that reads it.

use regex::Regex;
use treering_dag::{Dag, KindInfo};
use treering_syntax::Language;

use crate::error::PatternError;
use crate::holes::{self, Hole, Takes};
use crate::parts::is_string;
use crate::program::{Program, Start, Step};
use crate::readings::{Meaning, kinds, meanings};

const MOST_BYTES: usize = 10_000;
const MOST_HOLES: usize = 200;

/// Code with holes. It belongs to no DAG.
#[derive(Clone, Debug)]
pub struct Pattern {
    pub(crate) programs: Vec<Program>,
    /// The names of its holes, by slot.
    names: Vec<String>,
    /// What each hole's text must match.
    pub(crate) regexes: Vec<Vec<Regex>>,
    /// Why each other language does not read it.
    refusals: Vec<(&'static str, PatternError)>,
}

impl Pattern {
    /// Reads a text in each of these languages. It is an error only if none of them reads it.
    pub fn parse(text: &str, languages: &[&'static Language], meaning: Meaning<'_>) -> Result<Self, PatternError> {
        let text = &dedented(text);
        let (holes, names) = holes::find(text);
        if text.is_empty() {
            return Err(PatternError::new("the pattern is empty; give some code, such as `$A == null`"));
        }
        if text.len() > MOST_BYTES || holes.len() > MOST_HOLES {
            return Err(PatternError::new(format!("a pattern may have {MOST_BYTES} bytes and {MOST_HOLES} holes")));
        }
        if holes.iter().any(|hole| hole.takes == Takes::Run && hole.range == (0..text.len())) {
            return Err(PatternError::new("`$$$` stands for the items of a list, so put it in one, as in `f($$$)`"));
        }
        let (dag, mut programs, mut errors) = (Dag::default(), Vec::new(), Vec::new());
        for &language in languages {
            let is_hole = |hole: &&Hole| !language.patterns.variables.contains(&&text[hole.range.clone()]);
            match meanings(&dag, language, text, &Vec::from_iter(holes.iter().filter(is_hole).cloned()), meaning) {
                Ok(found) => programs.extend(found),
                Err(error) => errors.push((language.name(), error)),
            }
        }
        match errors.iter().rev().max_by_key(|(_, error)| error.reach()) {
            Some((_, error)) if programs.is_empty() => Err(error.clone()),
            _ => Ok(Self { programs, regexes: vec![Vec::new(); names.len()], names, refusals: errors }),
        }
    }

    /// The names of its holes, without `$`.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The index of a name, if a hole has it. In a comment or within a string, `$A` is no hole.
    pub fn slot(&self, name: &str) -> Option<usize> {
        let slot = self.names.iter().position(|own| own == name);
        let has = |step: &Step| match step {
            Step::One { slot: own, .. } | Step::Run { slot: own, .. } | Step::Quoted { slot: own, .. } => *own == slot,
            _ => false,
        };
        slot.filter(|_| self.programs.iter().flat_map(|program| &program.steps).any(has))
    }

    /// Lets a hole take only text in which `regex` finds something. Returns false if it has no such hole.
    pub fn require(&mut self, name: &str, regex: &Regex) -> bool {
        let Some(slot) = self.slot(name) else { return false };
        self.regexes[slot].push(regex.clone());
        true
    }

    /// Whether it has a meaning in this language.
    pub fn reads(&self, language: &Language) -> bool {
        self.programs.iter().any(|program| program.language == language.name())
    }

    /// Why a language does not read it, in one line.
    pub fn refusal(&self, language: &Language) -> Option<&str> {
        self.refusals.iter().find(|own| own.0 == language.name()).map(|(_, error)| &*error.cause)
    }

    /// The kinds of node that it is in a language.
    pub fn kinds(&self, language: &Language) -> Vec<&str> {
        kinds(self.programs.iter().filter(|program| program.language == language.name()))
    }

    /// Whether it is several statements or members, in every language that reads it.
    pub fn is_several(&self) -> bool {
        !self.programs.is_empty() && self.programs.iter().all(|program| program.start == Start::InList)
    }
}

impl Program {
    /// Whether it is to be tried at nodes of this kind.
    #[inline]
    pub(crate) fn starts_at(&self, kind: &KindInfo) -> bool {
        let fits = match &self.start {
            Start::Kind(name) => *name == kind.name,
            Start::String(name) => *name == kind.name || is_string(kind),
            Start::Anywhere => true,
            Start::InList => kind.traits.role.is_list(),
        };
        fits && self.is_of(kind)
    }

    /// Whether a kind is of its language.
    pub(crate) fn is_of(&self, kind: &KindInfo) -> bool {
        kind.namespace.strip_prefix(self.language).is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }
}

/// The text without the white space around it, and without the indentation that all its lines have.
fn dedented(text: &str) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let least = text.lines().filter(|line| !line.trim().is_empty()).map(indent).min().unwrap_or(0);
    Vec::from_iter(text.lines().map(|line| &line[least.min(indent(line))..])).join("\n").trim().into()
}
