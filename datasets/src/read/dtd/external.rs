//! Finding and reading the files that a DTD names. Only local files are ever opened.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

use crate::read::address::{is_remote, without_file_scheme};
use crate::read::flaws::Flaws;
use crate::read::prolog::declaration_end;
use crate::read::source::Source;
use crate::read::syntax::check_characters;
use crate::read::text::{Authority, Decoder};
use crate::read::unpack::{Allowance, Origin, unpack};
use crate::read::warning::Log;
use crate::read::{Position, ReadError, ReadOptions};

/// The file that `system` names: at its path from `base`, or else by its name alone in `base` or
/// beside the document. A device or a pipe is never taken, as reading it might not end.
pub(super) fn locate(system: &str, base: Option<&Path>, document: &Source) -> Option<PathBuf> {
    let spellings = [system.into(), percent_decode_str(system).decode_utf8_lossy()];
    spellings.iter().find_map(|system| {
        let path = without_file_scheme(system).replace('\\', "/");
        let name = path.rsplit('/').next().unwrap_or_default();
        let at_path = base.filter(|_| !is_remote(system)).map(|base| base.join(&path));
        let by_name =
            base.into_iter().chain(document.surroundings()).map(|folder| folder.join(name));
        let mut places = at_path.into_iter().chain(by_name);
        places.find(|path| document.companion(path).is_some() || path.is_file())
    })
}

/// The text of a DTD file or an external entity, and the length of its XML declaration.
pub(super) fn read(
    path: &Path,
    document: &Source,
    options: &ReadOptions,
    log: &mut Log,
) -> Result<(String, usize), ReadError> {
    let bytes: Box<dyn Read + Send> = match document.companion(path) {
        Some(bytes) => Box::new(bytes),
        None => {
            log.files.push(path.to_owned());
            Box::new(open(path).map_err(|error| ReadError::io(path, error))?)
        }
    };
    let allowance = Allowance::new(&options.limits);
    let unpacked = unpack(bytes, Origin::Given, &allowance);
    let stream = unpacked.map_err(|error| ReadError::at_start(path, error.into()))?.stream;
    let authority = options.encoding.map_or(Authority::File, Authority::UserIfSilent);
    let mut decoder = Decoder::new(stream, path, authority, Flaws::new(options.recover));
    decoder.begin_document()?;
    decoder.never_pause();
    let mut text = String::new();
    let mut block = String::new();
    loop {
        block.clear();
        decoder.fill(&mut block, 1 << 20)?;
        check_characters(&block)
            .map_err(|fault| fault.locate(path, Position::START.after(&text), &block))?;
        text.push_str(&block);
        if decoder.is_done() {
            break;
        }
    }
    decoder.finish(log);
    let end = declaration_end(&text);
    let start = if text[..end].ends_with("?>") { end } else { 0 };
    Ok((text, start))
}

fn open(path: &Path) -> io::Result<io::Take<File>> {
    let file = File::open(path)?;
    // Some system files claim to be empty and then never end. A pipe is the user's own choice.
    let metadata = file.metadata()?;
    Ok(file.take(if metadata.is_file() { metadata.len() } else { u64::MAX }))
}
