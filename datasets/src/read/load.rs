//! Loading one file after another into a document.

use std::io::Read;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::assemble::Assembler;
use super::declared::Dtd;
use super::dtd::DtdLoader;
use super::entities::Expansion;
use super::files::Source;
use super::idrefs::{self, Part};
use super::prolog::Prolog;
use super::relay::Body;
use super::text::{Decoder, Pieces};
use super::warning::Notes;
use super::{Loaded, ReadError, ReadOptions, Warning};

/// A load in progress.
pub(super) struct Load<'o> {
    options: &'o ReadOptions,
    assembler: Assembler,
    /// One account for a whole collection, or many small bombs would add up to a large one.
    expansion: Expansion,
    dtds: DtdLoader<'o>,
    parts: Vec<Part>,
    notes: Notes,
    xml_bytes: u64,
}

impl<'o> Load<'o> {
    pub(super) fn new(options: &'o ReadOptions) -> Self {
        Self {
            options,
            assembler: Assembler::new(options.limits.depth),
            expansion: Expansion::new(options.limits.expansion_quota()),
            dtds: DtdLoader::new(options),
            parts: Vec::new(),
            notes: Notes::default(),
            xml_bytes: 0,
        }
    }

    /// Adds one XML document under the document node.
    pub(super) fn add(
        &mut self,
        source: Source<'_>,
        input: impl Read + Send,
    ) -> Result<(), ReadError> {
        let file = source.name();
        if let Source::File(path) = source {
            self.notes.files.push(path.to_owned());
        }
        let decoder = match source {
            Source::Text => Decoder::utf8(Box::new(input), file),
            _ => Decoder::detect(input, file, &self.options.limits)?,
        };
        let mut pieces = Pieces::new(decoder, self.options.piece_bytes);
        let dtd = self.read_prolog(source, &mut pieces)?;
        self.expansion.read += dtd.entity_file_bytes;

        let mut body = Body::new(file, &mut self.assembler, &mut self.expansion);
        body.read(&mut pieces, &dtd)?;
        if let Some(first) = body.first_html.or_else(|| dtd.first_html.clone()) {
            self.notes.warn(Warning::HtmlEntities { file: file.to_owned(), first });
        }
        let end = self.assembler.position;
        let root =
            self.assembler.end_file().map_err(|cause| ReadError::new(file, Some(end), cause))?;
        self.xml_bytes += pieces.decoder.finish(&mut self.notes);
        let dtd = if self.options.idrefs { dtd } else { Arc::default() };
        self.parts.push(Part { file: file.to_owned(), root, dtd });
        Ok(())
    }

    /// Takes the XML declaration and the DOCTYPE off the front of the text.
    fn read_prolog(
        &mut self,
        source: Source<'_>,
        pieces: &mut Pieces<'_>,
    ) -> Result<Arc<Dtd>, ReadError> {
        let Prolog { declaration_end, doctype } = Prolog::find(pieces)?;
        let text = &pieces.ahead;
        self.assembler.pass(&text[..declaration_end]);
        let start = doctype.as_ref().map_or(declaration_end, |doctype| doctype.start);
        Body::new(source.name(), &mut self.assembler, &mut self.expansion)
            .read_whole(&text[declaration_end..start], &Dtd::default())?;

        let doctype = doctype.map(|doctype| (&text[doctype], self.assembler.position));
        let (dtd, length) = self.dtds.load(source, doctype, &mut self.notes)?;
        self.assembler.pass(&text[start..start + length]);
        self.expansion.read += length as u64;
        pieces.ahead.drain(..start + length);
        Ok(dtd)
    }

    /// Records which file of a collection the latest document came from.
    pub(super) fn name_last_root(&mut self, relative_path: String) {
        if let Some(part) = self.parts.last() {
            self.assembler.builder.set_file(part.root, relative_path);
        }
    }

    pub(super) fn finish(self, sha256: Option<String>) -> Loaded {
        let Notes { mut warnings, mut files } = self.notes;
        let mut document = self.assembler.builder.finish();
        if self.options.idrefs {
            warnings.extend(idrefs::connect(&mut document, &self.parts));
        }
        let mut listed = FxHashSet::default();
        files.retain(|file| listed.insert(file.clone()));
        Loaded { document, warnings, xml_bytes: self.xml_bytes, files, sha256 }
    }
}
