//! Makes the empty database that a new one is copied from. To run the migrations takes as long as to mine a hundred commits.

use std::path::Path;

use rusqlite::Connection;
use treering_migrations::{APPLICATION_ID, MIGRATIONS, PAGE_BYTES};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let mut connection = Connection::open_in_memory()?;
    connection.pragma_update(None, "page_size", PAGE_BYTES)?;
    MIGRATIONS.iter().try_for_each(|migration| connection.execute_batch(migration))?;
    connection.pragma_update(None, "application_id", APPLICATION_ID)?;
    connection.pragma_update(None, "user_version", MIGRATIONS.len() as u32)?;
    let path = Path::new(&std::env::var_os("OUT_DIR").ok_or("cargo names no folder for the output")?).join("blank.db");
    Ok(std::fs::write(path, &*connection.serialize(rusqlite::MAIN_DB)?)?)
}
