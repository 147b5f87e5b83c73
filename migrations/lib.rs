//! The SQL that makes and upgrades a database. This folder is a package, so that a build needs no link to it.

/// `TRNG`, in the file's header.
pub const APPLICATION_ID: u32 = 0x5452_4E47;

/// The size of a page.
pub const PAGE_BYTES: u32 = 16384;

/// Format `n` is the result of the first `n`. A released one never changes.
pub const MIGRATIONS: &[&str] = &[
    include_str!("0001_history.sql"),
    include_str!("0002_declarations.sql"),
    include_str!("0003_datasets.sql"),
    include_str!("0004_patterns.sql"),
    include_str!("0005_verdicts.sql"),
    include_str!("0006_readings.sql"),
    include_str!("0007_generated.sql"),
    include_str!("0008_sources.sql"),
    include_str!("0009_everything.sql"),
    include_str!("0010_refactorings.sql"),
    include_str!("0011_links.sql"),
];
