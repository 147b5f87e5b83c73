//! Whether a method's change is one of text or of behaviour.

use serde::Serialize;

use crate::convert::{Convert, choice, record};

choice! {
    /// What a change did to a method or a component.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, serde::Deserialize)]
    #[serde(rename_all = "lowercase")]
    #[non_exhaustive]
    pub enum Verdict = treering_semantic::Verdict {
        /// A component has the same text and behaviour.
        Unchanged,
        /// Only the text differs.
        Textual,
        /// It is new, or its behaviour may differ.
        Semantic,
        /// A component of the old version has no counterpart.
        Deleted,
    }
}

impl Verdict {
    /// Every verdict.
    pub const ALL: &[Self] = &[Self::Unchanged, Self::Textual, Self::Semantic, Self::Deleted];

    /// Its name in JSON and SQL.
    pub fn name(self) -> &'static str {
        treering_semantic::Verdict::name(self.convert())
    }
}

choice! {
    /// How the components of two versions are paired. It decides their labels, and not the method's verdict.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    #[non_exhaustive]
    pub enum Correspondence = treering_semantic::Correspondence {
        /// As the matcher paired their syntax, and the rest greedily.
        #[default]
        Tree,
        /// Among components that behave alike, those with equal text first.
        Greedy,
        /// The fewest changed components and new dependences that a search finds within its budget.
        Search,
    }
}

record! {
    /// The verdict on a changed method.
    #[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
    #[non_exhaustive]
    pub struct MethodVerdict = treering_report::MethodVerdict {
        /// Its name, after those of the types around it.
        pub name: String,
        /// The types of its parameters.
        pub signature: String,
        /// Its file: after the change, unless it was removed.
        pub path: String,
        /// Its first line there.
        pub line: u32,
        /// `textual` or `semantic`.
        #[schema(value_type = String)]
        pub verdict: Verdict,
        /// Why it is semantic.
        pub reason: Option<String>,
        /// The components of its new version.
        pub components: Vec<ComponentVerdict>,
        /// Those of its old version that have no counterpart.
        pub deleted: Vec<ComponentVerdict>,
    }
}

record! {
    /// The verdict on a statement, a condition or a parameter.
    #[derive(Clone, Debug, Serialize, utoipa::ToSchema)]
    #[non_exhaustive]
    pub struct ComponentVerdict = treering_report::ComponentVerdict {
        /// `parameter`, `statement`, `condition`, `return`, `throw` or `jump`.
        pub kind: String,
        /// `unchanged`, `textual`, `semantic` or `deleted`.
        #[schema(value_type = String)]
        pub verdict: Verdict,
        /// Why it is semantic: `new`, `edited`, `values` or `effects`.
        pub cause: Option<String>,
        /// Its source.
        pub text: String,
        /// Its first byte, in the file as it is stored.
        pub start: u32,
        /// The byte after its last.
        pub end: u32,
        /// Its first line.
        pub line: u32,
        /// That of its counterpart in the old version.
        pub old_line: Option<u32>,
    }
}
