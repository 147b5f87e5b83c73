//! Mines a repository and prints its most frequent identifier renames.
//!
//! `cargo run --release --example renames -- path/to/repo`

use treering::{Database, MineOptions};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let repo = std::env::args().nth(1).unwrap_or(".".into());
    let summary = treering::mine(repo, "treering.db", &MineOptions::default())?;
    println!("{} new commits, {} edits", summary.commits, summary.edits);

    let sql = "SELECT old_label, new_label, count(*) FROM edits WHERE matcher = 'auto' AND op = 'update' AND kind = 'identifier'
               GROUP BY 1, 2 ORDER BY 3 DESC LIMIT 10";
    for row in Database::open("treering.db")?.query(sql)? {
        println!("{} -> {}: {}", row[0], row[1], row[2]);
    }
    Ok(())
}
