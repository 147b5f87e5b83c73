//! The built-in recipes. This folder is a package, so that a build needs no link to it.

/// Each one's name and text.
pub const BUILT_IN: &[(&str, &str)] = &[
    ("method-pairs", include_str!("method-pairs.sql")),
    ("bug-fixes", include_str!("bug-fixes.sql")),
    ("bug-origins", include_str!("bug-origins.sql")),
    ("file-pairs", include_str!("file-pairs.sql")),
    ("refactorings", include_str!("refactorings.sql")),
    ("patterns", include_str!("patterns.sql")),
    ("fix-tasks", include_str!("fix-tasks.sql")),
    ("commit-features", include_str!("commit-features.sql")),
    ("api-changes", include_str!("api-changes.sql")),
    ("tables", include_str!("tables.sql")),
];

/// The recipes for one pattern and for two. In each, `{arguments}` stands for those of its search.
pub const SEARCHES: [&str; 2] = [include_str!("search.sql"), include_str!("search-edits.sql")];
