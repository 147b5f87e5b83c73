//! A dataset as one ZIP file, which unpacks into the folder that `load_dataset` reads.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use zip::write::SimpleFileOptions;

/// The archive of these files of a folder. It is written once, and lies in that folder.
pub(crate) fn of(folder: &Path, name: &str, files: &[String]) -> io::Result<PathBuf> {
    let path = folder.join(".archive.zip");
    if path.exists() {
        return Ok(path);
    }
    let mut partial = tempfile::NamedTempFile::new_in(folder)?;
    let mut zip = zip::ZipWriter::new(BufWriter::new(partial.as_file_mut()));
    for own in files {
        let mut file = File::open(folder.join(own))?;
        let options = SimpleFileOptions::default().large_file(file.metadata()?.len() >= u32::MAX.into());
        zip.start_file(format!("{name}/{own}"), options)?;
        io::copy(&mut file, &mut zip)?;
    }
    zip.finish()?.into_inner()?;
    partial.persist(&path)?;
    Ok(path)
}
