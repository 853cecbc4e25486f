//! Reading DTDs. Nothing is validated against them.
//!
//! Each file here uses only those after it: this one, `declarations`, `input`, `external`.

mod declarations;
mod external;
mod input;

use std::path::PathBuf;
use std::sync::Arc;

use super::declared::Dtd;
use super::source::Source;
use super::warning::Log;
use super::{Position, ReadError, ReadOptions, Warning};
use declarations::DtdReader;

/// Reads the DTD of each file of a load.
pub(super) struct DtdLoader<'o> {
    options: &'o ReadOptions,
    /// The latest DTD that was one external file alone, and the folder of its document. The files
    /// of a collection mostly share one, which may be larger than they are.
    latest: Option<(PathBuf, Option<PathBuf>, Arc<Dtd>)>,
}

impl<'o> DtdLoader<'o> {
    pub(super) fn new(options: &'o ReadOptions) -> Self {
        Self { options, latest: None }
    }

    /// The DTD of `source`, and the length of its DOCTYPE. `doctype` is its text and its place.
    pub(super) fn load(
        &mut self,
        source: &Source,
        doctype: Option<(&str, Position)>,
        log: &mut Log,
    ) -> Result<(Arc<Dtd>, usize), ReadError> {
        let mut reader = DtdReader::new(source, self.options, log);
        let doctype = doctype.map(|(text, start)| reader.doctype(text, start)).transpose()?;
        let doctype = doctype.unwrap_or_default();
        let path = self.options.dtd.clone().or_else(|| reader.locate(doctype.system.as_deref()?));
        let folder = source.folder.clone();
        let dtd = match (path, &self.latest) {
            (None, _) => Arc::new(reader.finish()),
            (Some(path), Some((known, beside, dtd)))
                if !doctype.has_subset && path == *known && folder == *beside =>
            {
                Arc::clone(dtd)
            }
            (Some(path), _) => {
                reader.external_subset(&path)?;
                let dtd = Arc::new(reader.finish());
                self.latest = (!doctype.has_subset).then(|| (path, folder, Arc::clone(&dtd)));
                dtd
            }
        };
        if let Some(missing) = dtd.missing.clone() {
            log.warn(Warning::MissingDtd { file: source.name.clone(), missing });
        }
        Ok((dtd, doctype.length))
    }
}
