//! Reading XML as people really have it.
//!
//! The input streams through these stages, so it is never in memory beside the document:
//!
//! | Module | Job |
//! |---|---|
//! | `files` | Lists a collection, and meters the bytes as given |
//! | `text` | Unzips and decodes them, and cuts the text into pieces |
//! | `prolog`, `dtd` | Read the XML declaration and the DTD |
//! | `scan` | Turns a piece into a tape of checked events with `quick-xml`, on any thread |
//! | `assemble` | Plays the tapes in order into the document |
//! | `relay` | Shares the pieces of a file among threads |
//! | `load` | Runs those stages for one file after another |
//! | `idrefs` | Adds the reference edges |

mod address;
mod assemble;
mod declared;
mod dtd;
mod entities;
mod error;
mod files;
mod idrefs;
mod load;
mod namespaces;
mod options;
mod position;
mod prolog;
mod relay;
mod scan;
mod syntax;
mod text;
mod warning;

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use twiglab_model::Document;

pub use error::{ReadError, ReadErrorKind};
pub use options::{Limits, Progress, ReadOptions};
pub use position::Position;
pub use warning::Warning;

use files::{Meter, Source};
use load::Load;

/// A document, and what was learned in reading it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The document, or the collection under one document node.
    pub document: Document,
    /// What the reader had to forgive or guess: at most one warning of each kind.
    pub warnings: Vec<Warning>,
    /// The size of the XML once unzipped, without its DTDs.
    pub xml_bytes: u64,
    /// Every file that was read, DTDs and external entities too.
    pub files: Vec<PathBuf>,
    /// With [`ReadOptions::checksum`], the SHA-256 of the bytes as given, in hexadecimal. For a
    /// collection it covers the files one after another.
    pub sha256: Option<String>,
}

/// Parses XML text with the default options.
///
/// ```
/// let document = twiglab_datasets::parse("<bib><book year='2001'/></bib>")?;
/// assert_eq!(document.node_count(), 3);
///
/// let error = twiglab_datasets::parse("<bib>\n<book></bib>").unwrap_err();
/// assert!(error.to_string().starts_with("<text>:2:7: expected `</book>`"));
/// # Ok::<(), twiglab_datasets::ReadError>(())
/// ```
pub fn parse(xml: &str) -> Result<Document, ReadError> {
    parse_with(xml, &ReadOptions::default()).map(|loaded| loaded.document)
}

/// Parses XML text. A declared encoding is ignored, as the text is already decoded. The text lies
/// in no folder, so an external DTD is read only if [`ReadOptions::dtd`] names it.
pub fn parse_with(xml: &str, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let mut meter = Meter::new(options, Some(xml.len() as u64));
    let mut load = Load::new(options);
    load.add(Source::Text, meter.watch(xml.as_bytes()))?;
    Ok(load.finish(meter.checksum()))
}

/// Reads a file, standard input (`-`), or a folder as a collection. A file may be gzipped, and in
/// any encoding that it declares.
pub fn read(path: &Path, options: &ReadOptions) -> Result<Loaded, ReadError> {
    let mut load = Load::new(options);
    if path == Path::new("-") {
        let mut meter = Meter::new(options, None);
        load.add(Source::StandardInput, meter.watch(io::stdin()))?;
        return Ok(load.finish(meter.checksum()));
    }
    let is_collection = path.is_dir();
    let paths = if is_collection { files::collection(path)? } else { vec![path.to_owned()] };
    let mut meter = Meter::new(options, files::total_size(&paths));
    for member in &paths {
        let file = File::open(member).map_err(|error| ReadError::io(member, error))?;
        load.add(Source::File(member), meter.watch(file))?;
        if is_collection {
            load.name_last_root(files::relative_name(member, path));
        }
    }
    Ok(load.finish(meter.checksum()))
}
