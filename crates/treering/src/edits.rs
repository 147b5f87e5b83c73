//! Edits, and where they stand.

use serde::Serialize;

use crate::convert::{Convert, choice, record};

choice! {
    /// What an edit does.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize)]
    #[serde(rename_all = "lowercase")]
    pub enum Op = treering_diff::Op {
        /// A node or a whole subtree is new.
        Insert,
        /// A node or a whole subtree is gone.
        Delete,
        /// A node's label changed.
        Update,
        /// A subtree has another parent, or another place among its siblings.
        Move,
    }
}

impl Op {
    /// Every operation.
    pub const ALL: [Self; 4] = [Self::Insert, Self::Delete, Self::Update, Self::Move];

    /// Its name in JSON and SQL.
    pub fn name(self) -> &'static str {
        treering_diff::Op::name(self.convert())
    }
}

record! {
    /// Chawathe's actions: one for each node inserted, deleted or updated, and each subtree moved.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
    #[non_exhaustive]
    pub struct Stats = treering_diff::Stats {
        /// Nodes inserted.
        pub insert: u64,
        /// Nodes deleted.
        pub delete: u64,
        /// Labels changed.
        pub update: u64,
        /// Subtrees moved.
        pub r#move: u64,
    }
}

impl Stats {
    /// All actions.
    pub fn total(&self) -> u64 {
        self.insert + self.delete + self.update + self.r#move
    }
}

record! {
    /// Where a node stands in a file.
    #[derive(Clone, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
    #[non_exhaustive]
    pub struct Span = treering_report::Span {
        /// The file.
        pub path: String,
        /// The first byte, in the file as it is stored.
        pub start: u32,
        /// The byte after the last.
        pub end: u32,
        /// The first line, from 1. Zero for a tree that came without its text.
        pub line: u32,
        /// The first character on that line, from 1. Zero for a tree that came without its text.
        pub column: u32,
        /// The node's post-order index in its file, from 0.
        pub node: u32,
    }
}

record! {
    /// An edit, with its places in the files.
    #[derive(Clone, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
    #[non_exhaustive]
    pub struct EditSpans = treering_report::EditSpans {
        /// What it does.
        #[schema(value_type = String)]
        pub op: Op,
        /// The grammar's name for the node.
        pub kind: String,
        /// The nodes that it inserts, deletes or moves.
        pub size: u32,
        /// The node before. An insert has none.
        pub old: Option<Span>,
        /// The node after. A delete has none.
        pub new: Option<Span>,
        /// The text of a leaf or the path of a file, before.
        pub old_label: Option<String>,
        /// The same after.
        pub new_label: Option<String>,
        /// The name of the innermost declaration around it: after the change, if it has a new side.
        pub declaration: Option<String>,
        /// The type of the refactoring that explains it, or `formatting`.
        pub explained_by: Option<String>,
    }
}

record! {
    /// An old node and the new node that it became.
    #[derive(Clone, Debug, PartialEq, Eq, Serialize, utoipa::ToSchema)]
    #[non_exhaustive]
    pub struct SpanPair = treering_report::SpanPair {
        /// Before.
        pub old: Span,
        /// After.
        pub new: Span,
    }
}
