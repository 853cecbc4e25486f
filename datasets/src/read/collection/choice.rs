//! Which files of a folder or an archive are read, and which of the others look like XML.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use glob::{MatchOptions, Pattern};

use crate::read::error::{Cause, InvalidOption};
use crate::read::source::slashed;
use crate::read::syntax::{is_name_start, is_space};
use crate::read::unpack::{Allowance, Origin, SUFFIXES, unpack};
use crate::read::{Limits, Note};

/// A pattern for files of a collection, such as `*.nxml` or `2021/**/*.svg`.
///
/// One with no `/` is matched against a file's name, and any other against its path in the
/// collection. Case does not matter, nor does an ending such as `.gz`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Glob(Pattern);

impl FromStr for Glob {
    type Err = InvalidOption;

    fn from_str(text: &str) -> Result<Self, InvalidOption> {
        let pattern = Pattern::new(text.trim_start_matches("./"));
        pattern.map(Self).map_err(|error| InvalidOption(error.msg.to_owned()))
    }
}

impl Glob {
    fn matches(&self, path: &str) -> bool {
        let options = MatchOptions { require_literal_separator: true, ..MatchOptions::default() };
        let subject = if self.0.as_str().contains('/') { path } else { file_name(path) };
        [subject, uncompressed(subject)].iter().any(|text| self.0.matches_with(text, options))
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// The path without an ending such as `.gz`.
fn uncompressed(path: &str) -> &str {
    let ending = path.rfind('.').map_or("", |dot| &path[dot..]);
    let is_compressed = SUFFIXES.iter().any(|suffix| suffix.eq_ignore_ascii_case(ending));
    if is_compressed { &path[..path.len() - ending.len()] } else { path }
}

/// What the first bytes of a file suggest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Look {
    Document,
    /// Markup with no element in sight, as in a DTD.
    Declarations,
    Other,
}

impl Look {
    fn of(head: &[u8]) -> Self {
        // Dropping zeros makes UTF-16 and UTF-32 legible.
        let text: String = head.iter().filter(|&&byte| byte != 0).map(|&b| char::from(b)).collect();
        let mut rest = text.trim_start_matches(|c| is_space(c) || "ï»¿þÿ".contains(c));
        let is_declared = rest.starts_with("<?xml");
        while let Some((_, end)) =
            [("<?", "?>"), ("<!--", "-->")].iter().find(|(start, _)| rest.starts_with(start))
        {
            let Some((_, after)) = rest.split_once(end) else { return Self::Declarations };
            rest = after.trim_start_matches(is_space);
        }
        let rest = rest.to_ascii_lowercase();
        match rest.strip_prefix("<!doctype ").or(rest.strip_prefix('<')) {
            Some(name) if name.starts_with("html") && !is_declared => Self::Other,
            Some(name) if name.starts_with(is_name_start) => Self::Document,
            _ if rest.starts_with(['<', '%']) => Self::Declarations,
            _ => Self::Other,
        }
    }
}

/// The choice of files in one load.
pub(super) struct Choice<'o> {
    include: &'o [Glob],
    /// The files that look like XML and were not chosen: how many, the first, and their kinds.
    passed_over: usize,
    first: Option<PathBuf>,
    patterns: BTreeSet<String>,
}

impl<'o> Choice<'o> {
    pub(super) fn new(include: &'o [Glob]) -> Self {
        Self { include, passed_over: 0, first: None, patterns: BTreeSet::new() }
    }

    /// Whether to read the file at this path in its collection.
    pub(super) fn takes(&self, path: &Path) -> bool {
        let path = slashed(path);
        // macOS leaves a binary `._name.xml` beside each file that it copies or archives.
        !file_name(&path).starts_with("._")
            && match self.include {
                [] => uncompressed(&path).to_ascii_lowercase().ends_with(".xml"),
                globs => globs.iter().any(|glob| glob.matches(&path)),
            }
    }

    /// Looks at the start of a file that is not taken.
    pub(super) fn pass_over(&mut self, name: PathBuf, start: impl Read + Send) -> Look {
        let allowance = Allowance::new(&Limits::default());
        let unpacked = unpack(start, Origin::Given, &allowance);
        let look = unpacked.map_or(Look::Other, |unpacked| Look::of(unpacked.stream.held()));
        if look == Look::Document {
            let file = name.file_name().unwrap_or_default().to_string_lossy();
            let ending = uncompressed(&file).rsplit_once('.').map(|(_, ending)| ending);
            self.patterns.insert(ending.map_or("*".to_owned(), |ending| format!("*.{ending}")));
            self.passed_over += 1;
            self.first.get_or_insert(name);
        }
        look
    }

    /// Why a folder or an archive gave nothing.
    pub(super) fn nothing_taken(&self) -> Cause {
        let wanted: Vec<&str> = self.include.iter().map(|glob| glob.0.as_str()).collect();
        let wanted = if wanted.is_empty() { "*.xml".to_owned() } else { wanted.join("` or `") };
        let remedy = match self.patterns.first() {
            Some(pattern) => format!("--include '{pattern}' reads files in it that look like XML"),
            None => "--include chooses other files".to_owned(),
        };
        Cause::NoFiles { wanted, remedy }
    }

    /// What was passed over, unless the user has said what to take.
    pub(super) fn into_note(self) -> Option<Note> {
        let first = self.first.filter(|_| self.include.is_empty())?;
        let patterns = self.patterns.into_iter().collect();
        Some(Note::PassedOver { count: self.passed_over, first, patterns })
    }
}
