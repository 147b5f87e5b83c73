//! From a change to facts about it: patterns, verdicts and refactorings.
//!
//! An analysis is a function of one [`Compared`](treering_change::Compared) change, and gives records of
//! plain values. So mining runs, reuses and stores all analyses in one way, and can add one to a
//! stored commit without its clone. `docs/architecture.md` says how to write one.

mod analysis;
mod fact;
mod list;
mod patterns;
mod refactoring_facts;
mod refactorings;
mod verdicts;

pub use analysis::{Analysis, Parts};
pub use fact::{Fact, Value};
pub use list::{Analyser, Analyses, Facts};
pub use patterns::PATTERNS;
pub use refactoring_facts::{EXPLANATIONS, REFACTORINGS};
pub use refactorings::{
    Cause, End, Explanation, MinerPlace, MinerReport, Refactoring, RefactoringType, Study, miner_reports,
};
pub use verdicts::{Judged, VERDICTS, judge_methods};
