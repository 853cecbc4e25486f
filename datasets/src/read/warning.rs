//! What the reader forgives or guesses, and says so.

use std::fmt;
use std::path::PathBuf;

use super::Position;
use super::address::is_remote;

/// Something about the input that the user should know, though it was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Bytes that should be UTF-8 are not, and were read as Windows-1252.
    #[non_exhaustive]
    Windows1252 {
        /// The file.
        file: PathBuf,
        /// The first such byte.
        position: Position,
    },
    /// The bytes contradict the declared encoding, and were believed.
    #[non_exhaustive]
    WrongEncoding {
        /// The file.
        file: PathBuf,
        /// The encoding that it declares.
        declared: String,
        /// The encoding that it was read in.
        used: &'static str,
    },
    /// The DTD, or a part of it, is missing or remote.
    #[non_exhaustive]
    MissingDtd {
        /// The document.
        file: PathBuf,
        /// The first part that is missing: a file, an address or a parameter entity.
        missing: String,
    },
    /// Entities that nothing declares were given their meaning in HTML.
    #[non_exhaustive]
    HtmlEntities {
        /// The file.
        file: PathBuf,
        /// The first such entity's name.
        first: String,
    },
    /// Some IDs repeat, or some references name no ID.
    #[non_exhaustive]
    BrokenReferences {
        /// The first file that has either.
        file: PathBuf,
        /// How many IDs repeat an earlier one.
        duplicates: usize,
        /// How many references name no ID.
        dangling: usize,
        /// The first such ID or reference.
        first: String,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Windows1252 { file, position } => write!(
                f,
                "{}:{position}: text that is not UTF-8 was read as Windows-1252; \
                 if that is wrong, name the encoding in the XML declaration",
                file.display()
            ),
            Self::WrongEncoding { file, declared, used } => write!(
                f,
                "{}: the file declares the encoding `{declared}`, but its bytes are {used}, \
                 and were read as that",
                file.display()
            ),
            Self::MissingDtd { file, missing } => write!(
                f,
                "{}: the DTD is incomplete without `{missing}`, which {}; \
                 reading on without it (--dtd names a local DTD)",
                file.display(),
                if is_remote(missing) { "is never fetched" } else { "was not found" }
            ),
            Self::HtmlEntities { file, first } => write!(
                f,
                "{}: undeclared entities such as `&{first};` were read as in HTML",
                file.display()
            ),
            Self::BrokenReferences { file, duplicates, dangling, first } => {
                let counts = [(duplicates, "duplicate ID"), (dangling, "dangling reference")];
                let parts = counts.iter().filter_map(|(count, what)| match count {
                    0 => None,
                    1 => Some(format!("1 {what}")),
                    _ => Some(format!("{count} {what}s")),
                });
                let parts = parts.collect::<Vec<_>>().join(" and ");
                write!(f, "ignored {parts}, starting with `{first}` in {}", file.display())
            }
        }
    }
}

/// What a load has to report beside the document.
#[derive(Debug, Default)]
pub(super) struct Notes {
    pub(super) warnings: Vec<Warning>,
    pub(super) files: Vec<PathBuf>,
}

impl Notes {
    /// Keeps the first warning of each kind, so that a collection does not repeat it for each file.
    pub(super) fn warn(&mut self, warning: Warning) {
        let kind = std::mem::discriminant(&warning);
        if !self.warnings.iter().any(|earlier| std::mem::discriminant(earlier) == kind) {
            self.warnings.push(warning);
        }
    }
}
