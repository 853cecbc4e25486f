//! Finding and reading the files that a DTD names. Only local files are ever opened.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::read::address::{is_remote, without_file_scheme};
use crate::read::prolog::declaration_end;
use crate::read::syntax::check_characters;
use crate::read::text::Decoder;
use crate::read::warning::Notes;
use crate::read::{Limits, Position, ReadError};

/// The file that `system` names: at its path from `base`, or else by its name alone in `base` or
/// beside the document. A device or a pipe is never taken, as reading it might not end.
pub(super) fn locate(system: &str, base: Option<&Path>, beside: Option<&Path>) -> Option<PathBuf> {
    let spellings = [system.into(), percent_decode_str(system).decode_utf8_lossy()];
    spellings.iter().find_map(|system| {
        let path = without_file_scheme(system).replace('\\', "/");
        let name = path.rsplit('/').next().unwrap_or_default();
        let at_path = base.filter(|_| !is_remote(system)).map(|base| base.join(&path));
        let by_name = base.into_iter().chain(beside).map(|folder| folder.join(name));
        at_path.into_iter().chain(by_name).find(|path| path.is_file())
    })
}

/// The text of a DTD file or an external entity, and the length of its XML declaration.
pub(super) fn read(
    path: &Path,
    limits: &Limits,
    notes: &mut Notes,
) -> Result<(String, usize), ReadError> {
    let open = || {
        let file = File::open(path)?;
        // Some system files claim to be empty and then never end. A pipe is the user's own choice.
        let metadata = file.metadata()?;
        Ok(file.take(if metadata.is_file() { metadata.len() } else { u64::MAX }))
    };
    let file = open().map_err(|error| ReadError::io(path, error))?;
    notes.files.push(path.to_owned());
    let mut decoder = Decoder::detect(file, path, limits)?;
    let mut text = String::new();
    let mut block = String::new();
    while !decoder.is_done() {
        block.clear();
        decoder.fill(&mut block, 1 << 20)?;
        check_characters(&block)
            .map_err(|fault| fault.locate(path, Position::START.after(&text), &block))?;
        text.push_str(&block);
    }
    decoder.finish(notes);
    let end = declaration_end(&text);
    let start = if text[..end].ends_with("?>") { end } else { 0 };
    Ok((text, start))
}
