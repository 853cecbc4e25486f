//! A document that claims are measured on, and why a measurement may be lacking.

use twiglab_datasets::{ReadOptions, Shape, parse_with};
use twiglab_model::{Document, MethodError};

use crate::results::{Dataset, Status};

/// A megabyte, the papers' unit.
pub(super) const MB: f64 = 1e6;

/// A document, and what is recorded of it.
pub(crate) struct Subject {
    pub(crate) dataset: Dataset,
    pub(crate) document: Document,
}

/// Why a claim has no figures.
#[derive(Clone, Debug)]
pub(super) struct Unmeasured {
    pub(super) status: Status,
    pub(super) reason: String,
}

impl Subject {
    pub(super) fn synthetic(name: &str, shape: &str, xml: &str, idrefs: bool) -> Self {
        let mut options = ReadOptions::default();
        (options.idrefs, options.checksum) = (idrefs, true);
        let loaded = parse_with(xml, &options).expect("generated XML is well-formed");
        let sha256 = loaded.sha256.unwrap_or_default();
        let mut dataset = Dataset::new(name, &loaded.document, loaded.xml_bytes, sha256);
        dataset.shape = Some(shape.to_owned());
        Self { dataset, document: loaded.document }
    }

    pub(super) fn name(&self) -> &str {
        &self.dataset.name
    }

    /// Files in two folders may have the same name, so the checksum is part of it.
    pub(super) fn key(&self) -> String {
        format!("{} {}", self.dataset.name, self.dataset.sha256)
    }

    /// The shape that imitates this file, if it is one of the papers' files or like one.
    pub(super) fn kind(&self) -> Option<Shape> {
        let has = |name| self.document.names().find("", name).is_some();
        match &*self.dataset.statistics.root {
            "site" if has("open_auctions") => Some(Shape::Auction),
            "dblp" => Some(Shape::Bibliography),
            "FILE" if has("EMPTY") => Some(Shape::Treebank),
            "PLAY" | "PLAYS" => Some(Shape::Plays),
            "ProteinDatabase" => Some(Shape::Protein),
            "table" if has("O_ORDERKEY") => Some(Shape::Orders),
            "table" if has("L_ORDERKEY") => Some(Shape::Lineitem),
            _ => None,
        }
    }

    /// Whether it is the very file that the papers measured, as far as its kind and size can tell.
    /// Another treebank, or one play, has another share of text.
    pub(super) fn is_papers_file(&self) -> bool {
        let megabytes = match self.kind().filter(|_| self.dataset.shape.is_none()) {
            Some(Shape::Orders) => 5.1,
            Some(Shape::Plays) => 7.5,
            Some(Shape::Lineitem) => 30.8,
            Some(Shape::Treebank) => 84.0,
            Some(Shape::Protein) => 700.0,
            _ => return false,
        };
        (0.9..=1.1).contains(&(self.dataset.xml_bytes as f64 / (megabytes * MB)))
    }
}

impl Unmeasured {
    pub(super) fn wrong(what: &str) -> Self {
        Self { status: Status::Wrong, reason: format!("{what}: a wrong answer") }
    }

    pub(super) fn lacking(reason: impl ToString) -> Self {
        Self { status: Status::Unsupported, reason: reason.to_string() }
    }

    /// The same, naming the method and the document.
    pub(super) fn of(self, method: &str, subject: &Subject) -> Self {
        Self { reason: format!("{method} on {}: {}", subject.name(), self.reason), ..self }
    }
}

impl From<MethodError> for Unmeasured {
    fn from(error: MethodError) -> Self {
        Self { status: Status::after(&error), reason: error.to_string() }
    }
}
