//! A count over time, drawn with blocks.

use std::io::{self, Write};

use crate::output::day;

const ROWS: u64 = 8;
const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// For each of `width` equal spans of time, the count at its end. `points` are times and counts, in the order of history.
fn columns(points: &[(i64, u64)], [first, last]: [i64; 2], width: usize) -> Vec<u64> {
    let (mut next, span) = (0, i128::from(last) - i128::from(first));
    let count_at = |column: usize| {
        let end = i128::from(first) + span * (column as i128 + 1) / width as i128;
        // A commit with a wrong clock waits for those before it.
        next += points[next..].iter().take_while(|point| i128::from(point.0) <= end).count();
        points[next.max(1) - 1].1
    };
    (0..width).map(count_at).collect()
}

/// Draws nothing if there are no points.
pub fn write(out: &mut dyn Write, points: &[(i64, u64)], width: usize) -> io::Result<()> {
    let (Some(&(first, _)), Some(last)) = (points.first(), points.iter().map(|point| point.0).max()) else {
        return Ok(());
    };
    let most = points.iter().map(|point| point.1).max().unwrap_or(0);
    let margin = most.to_string().len();
    let width = width.saturating_sub(margin + 2).clamp(24, 100);
    let columns = columns(points, [first, last], width);
    for row in (0..ROWS).rev() {
        // Rounding up keeps a single match visible.
        let block = |&count: &u64| (count * ROWS * 8).div_ceil(most.max(1)).saturating_sub(row * 8).min(8);
        let blocks = String::from_iter(columns.iter().map(|count| EIGHTHS[block(count) as usize]));
        let label = if row == ROWS - 1 { most.to_string() } else { String::new() };
        writeln!(out, "{label:>margin$} │{}", blocks.trim_end())?;
    }
    writeln!(out, "{:>margin$} └{}", 0, "─".repeat(width))?;
    writeln!(out, "{:margin$}  {}{:>rest$}", "", day(first), day(last), rest = width - 10)
}
