//! Commits, and what they did to declarations.

use serde::Serialize;

use crate::convert::{Convert, choice, record};

record! {
    /// A commit's metadata.
    #[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
    #[derive(utoipa::ToSchema)]
    #[non_exhaustive]
    pub struct Commit = treering_change::Commit {
        /// Its id, in hexadecimal.
        pub sha: String,
        /// Its parents' ids.
        pub parents: Vec<String>,
        /// Who wrote the change.
        pub author_name: String,
        /// Their address.
        pub author_email: String,
        /// When, in Unix seconds.
        pub author_time: i64,
        /// When it was committed, in Unix seconds.
        pub commit_time: i64,
        /// The whole message.
        pub message: String,
    }
}

record! {
    /// Something that kept a file or a commit from being diffed in full.
    #[derive(Clone, Debug, PartialEq, Eq, Serialize)]
    #[derive(utoipa::ToSchema)]
    #[non_exhaustive]
    pub struct Problem = treering_change::Problem {
        /// The file, unless it concerns the whole commit.
        pub path: Option<String>,
        /// A category, a colon, and what happened.
        pub reason: String,
    }
}

choice! {
    /// One way in which a declaration changed.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
    #[serde(rename_all = "lowercase")]
    #[non_exhaustive]
    pub enum Change = treering_diff::Change {
        /// It is new.
        Added,
        /// It is gone.
        Removed,
        /// It has another name.
        Renamed,
        /// It is in another type or file, or its type or file was moved or renamed.
        Moved,
        /// It is new, and holds code from the method named as its old side.
        Extracted,
        /// It is gone, and its code is in the method named as its new side.
        Inlined,
        /// Its parameters, type, supertypes or exceptions changed.
        Signature,
        /// Its modifiers changed.
        Modifiers,
        /// Its annotations changed.
        Annotations,
        /// Its statements, members or value changed.
        Body,
        /// The comments above it or inside it changed.
        Comments,
    }
}

impl Change {
    /// Every change.
    pub const ALL: &[Self] = &[
        Self::Added,
        Self::Removed,
        Self::Renamed,
        Self::Moved,
        Self::Extracted,
        Self::Inlined,
        Self::Signature,
        Self::Modifiers,
        Self::Annotations,
        Self::Body,
        Self::Comments,
    ];

    /// Its name in JSON and SQL.
    pub fn name(self) -> &'static str {
        treering_diff::Change::name(self.convert())
    }
}

record! {
    /// A declaration, as it is known at one commit.
    #[derive(Clone, Debug, PartialEq, Eq, Serialize)]
    #[derive(utoipa::ToSchema)]
    #[non_exhaustive]
    pub struct DeclarationName = treering_change::DeclarationName {
        /// Its file.
        pub path: String,
        /// Its name, after those of the types around it: `Outer.Inner.method`.
        pub name: String,
        /// The types of its parameters, as in `(int, String)`. Empty for what has none.
        pub signature: String,
        /// Its first line, from 1.
        pub line: u32,
    }
}

impl std::fmt::Display for DeclarationName {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.name, self.signature)
    }
}

record! {
    /// What happened to one declaration.
    #[derive(Clone, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
    #[non_exhaustive]
    pub struct DeclarationChange = treering_report::DeclarationChange {
        /// `type`, `method`, `constructor`, `field` or `initializer`.
        pub kind: &'static str,
        /// What happened.
        #[schema(value_type = Vec<String>)]
        pub changes: Vec<Change>,
        /// Before. For an extracted method, the one that it came from.
        pub old: Option<DeclarationName>,
        /// After. For an inlined method, the one that it went into.
        pub new: Option<DeclarationName>,
    }
}
