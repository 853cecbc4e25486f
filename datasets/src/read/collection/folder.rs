//! The files of a folder.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use super::choice::Choice;
use crate::read::ReadError;

/// The chosen files below a folder, in path order: each one's path from there, and its size.
pub(super) fn list(
    folder: &Path,
    choice: &mut Choice<'_>,
) -> Result<Vec<(PathBuf, Option<u64>)>, ReadError> {
    let mut paths = Vec::new();
    for entry in WalkDir::new(folder).min_depth(1).sort_by_file_name() {
        let entry = entry.map_err(|error| {
            let path = error.path().unwrap_or(folder).to_owned();
            let cause = error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into());
            ReadError::io(&path, cause)
        })?;
        // A broken link is kept, so that opening it reports the loss.
        let metadata = entry.path().metadata().ok();
        if metadata.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            continue;
        }
        let relative = entry.path().strip_prefix(folder).unwrap_or(entry.path());
        if choice.takes(relative) {
            paths.push((relative.to_owned(), metadata.map(|metadata| metadata.len())));
        } else if let Ok(file) = File::open(entry.path()) {
            choice.pass_over(entry.into_path(), file);
        }
    }
    Ok(paths)
}
