//! A scratch folder of input files.

use std::path::{Path, PathBuf};

use twiglab_datasets::{Loaded, ReadError, ReadOptions, read};
use twiglab_model::NodeId;

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        for (name, text) in files {
            folder.write(name, text);
        }
        folder
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        path
    }

    pub(crate) fn read(&self, name: &str) -> Result<Loaded, ReadError> {
        read(&self.path().join(name), &ReadOptions::default())
    }

    /// All that reading a file gives: its XML and then its warnings, or its error.
    pub(crate) fn outcome(&self, name: &str, options: &ReadOptions) -> String {
        let prefix = format!("{}{}", self.path().display(), std::path::MAIN_SEPARATOR);
        outcome(read(&self.path().join(name), options)).replace(&prefix, "")
    }
}

pub(crate) fn outcome(result: Result<Loaded, ReadError>) -> String {
    result.map_or_else(
        |error| error.to_string(),
        |loaded| {
            let warnings = loaded.warnings.iter().map(|warning| format!("\nwarning: {warning}"));
            loaded.document.to_xml() + &warnings.collect::<String>()
        },
    )
}

/// The outcome of reading these bytes as `in.xml`, which must be the same however they are cut.
pub(crate) fn outcome_of(bytes: impl AsRef<[u8]>) -> String {
    outcome_with(bytes, &ReadOptions::default())
}

pub(crate) fn outcome_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> String {
    let folder = Folder::with(&[]);
    folder.write("in.xml", bytes);
    let (whole, mut options) = (folder.outcome("in.xml", options), options.clone());
    for size in [1, 7] {
        options.piece_bytes = size;
        assert_eq!(folder.outcome("in.xml", &options), whole);
    }
    whole
}

/// The label of each root.
pub(crate) fn labels(loaded: &Loaded) -> Vec<&str> {
    let document = &loaded.document;
    document.children(NodeId::DOCUMENT).flat_map(|root| document.file(root)).collect()
}

pub(crate) fn options(change: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    change(&mut options);
    options
}

#[track_caller]
pub(crate) fn assert_starts(text: &str, start: &str) {
    assert!(text.starts_with(start), "expected a start of\n{start}\nbut got\n{text}");
}
