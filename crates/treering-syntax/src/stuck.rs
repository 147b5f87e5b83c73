//! Finds the token at which a grammar cannot go on.
//!
//! A tree does not say: its `ERROR` node starts wherever recovery was cheapest, often at the start of the text.
//! So this follows the parser's log up to the first recovery.

use std::sync::Arc;

use parking_lot::Mutex;
use tree_sitter::LogType;

use crate::lr::{Runtime, Tables};

#[derive(Default)]
struct Progress {
    /// The row and column after the furthest token that was accepted.
    point: (usize, usize),
    is_stuck: bool,
}

/// The point in `process version:0, version_count:1, state:1, row:0, col:4`.
fn point(message: &str) -> Option<(usize, usize)> {
    let (row, column) = message.strip_prefix("process ")?.split_once("row:")?.1.split_once(", col:")?;
    Some((row.parse().ok()?, column.parse().ok()?))
}

/// The offset of the first token that no reading of `text` accepts, or its length if it ends too soon.
pub(crate) fn offset(grammar: &tree_sitter::Language, text: &[u8]) -> usize {
    let mut runtime = Runtime::new(Tables::of(grammar));
    let progress = Arc::new(Mutex::new(Progress::default()));
    let logged = progress.clone();
    runtime.log_to(move |kind, message| {
        let mut progress = logged.lock();
        if kind == LogType::Parse && !progress.is_stuck {
            progress.is_stuck = message.starts_with("resume ");
            progress.point = progress.point.max(point(message).unwrap_or_default());
        }
    });
    runtime.parse(text, u64::MAX, |_| progress.lock().is_stuck);

    let (row, column) = progress.lock().point;
    let line_start: usize = text.split_inclusive(|&byte| byte == b'\n').take(row).map(<[u8]>::len).sum();
    text.len() - text.get(line_start + column..).unwrap_or_default().trim_ascii_start().len()
}
