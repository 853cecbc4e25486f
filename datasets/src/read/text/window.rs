//! The bytes that wait to be decoded, up to the next place where another document may begin.
//!
//! Documents that follow each other in one file each have their own encoding and DTD. So decoding
//! pauses at every XML declaration and DOCTYPE, a *seam*, until the parser can say whether the
//! document has ended or the seam is just text in a comment or a CDATA section.

use std::io::{self, Read};
use std::ops::Range;

use memchr::memmem::Finder;

use super::encoding::Charset;
use crate::read::error::Cause;

/// How far in front of a seam the end of the document before is looked for.
const LOOK_BEHIND: usize = 64;

/// The last bytes are not yet clear, as a seam and what is in front of it may start among them.
const HELD_BACK: usize = 2 * LOOK_BEHIND;

pub(super) struct Window<'i> {
    input: Box<dyn Read + Send + 'i>,
    bytes: Vec<u8>,
    /// How many of the bytes come before any seam.
    clear: usize,
    /// The length of the seam that follows them, if one does.
    seam: Option<usize>,
    /// `None` once no more seams are wanted.
    seams: Option<Seams>,
    /// The bytes consumed since the document began.
    passed: u64,
    is_exhausted: bool,
    pub(super) bytes_read: u64,
    /// What ended the input early. It is due once the bytes before it are decoded.
    pub(super) failure: Option<Cause>,
}

impl<'i> Window<'i> {
    pub(super) fn new(input: Box<dyn Read + Send + 'i>) -> Self {
        Self {
            input,
            bytes: Vec::new(),
            clear: 0,
            seam: None,
            seams: None,
            passed: 0,
            is_exhausted: false,
            bytes_read: 0,
            failure: None,
        }
    }

    /// The next `length` bytes or as many as there are, seams or not.
    pub(super) fn head(&mut self, length: usize) -> &[u8] {
        self.fetch(length.saturating_sub(self.bytes.len()));
        &self.bytes[..length.min(self.bytes.len())]
    }

    /// Begins a document after a byte-order mark of this length.
    pub(super) fn begin(&mut self, mark: usize, charset: Charset) {
        self.bytes.drain(..mark);
        (self.clear, self.seam, self.passed) = (0, None, 0);
        if self.seams.as_ref().is_none_or(|seams| seams.charset != charset) {
            self.seams = Some(Seams::new(charset));
        }
    }

    /// The bytes that may be decoded now.
    pub(super) fn clear(&self) -> &[u8] {
        &self.bytes[..self.clear]
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.bytes.drain(..count);
        self.clear -= count;
        self.passed += count as u64;
    }

    /// Whether the clear bytes are the last of the file.
    pub(super) fn is_at_end(&self) -> bool {
        self.is_exhausted && self.clear == self.bytes.len()
    }

    /// Whether the clear bytes reach a seam or the end.
    pub(super) fn is_full(&self) -> bool {
        self.seam.is_some() || self.is_at_end()
    }

    /// Goes on past a seam that begins no document.
    pub(super) fn cross(&mut self) {
        self.clear += self.seam.take().unwrap_or(0);
    }

    /// Takes all the rest for one document.
    pub(super) fn ignore_seams(&mut self) {
        (self.seams, self.seam) = (None, None);
    }

    /// Makes at least `more` further bytes clear, unless the window is full first.
    pub(super) fn widen(&mut self, more: usize) {
        let wanted = self.clear + more;
        self.search();
        while self.clear < wanted && !self.is_full() {
            self.fetch(wanted + HELD_BACK - self.bytes.len());
            self.search();
        }
    }

    fn search(&mut self) {
        if self.seam.is_some() {
            return;
        }
        let rest = &self.bytes[self.clear..];
        let offset = self.passed + self.clear as u64;
        let seam = self.seams.as_ref().and_then(|seams| seams.first(rest, offset));
        self.clear += match &seam {
            Some(seam) => seam.start,
            None if self.is_exhausted => rest.len(),
            None => rest.len().saturating_sub(HELD_BACK),
        };
        self.seam = seam.map(|seam| seam.len());
    }

    fn fetch(&mut self, bytes: usize) {
        if self.is_exhausted {
            return;
        }
        let (start, mut count) = (self.bytes.len(), 0);
        self.bytes.resize(start + bytes, 0);
        while count < bytes && !self.is_exhausted {
            match self.input.read(&mut self.bytes[start + count..]) {
                Ok(0) => self.is_exhausted = true,
                Ok(more) => count += more,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => (self.is_exhausted, self.failure) = (true, Some(error.into())),
            }
        }
        self.bytes.truncate(start + count);
        self.bytes_read += count as u64;
    }
}

/// Finds seams in the bytes of one charset.
struct Seams {
    charset: Charset,
    declaration: Finder<'static>,
    doctype: Finder<'static>,
    spaces: [Vec<u8>; 4],
    mark: Vec<u8>,
}

impl Seams {
    fn new(charset: Charset) -> Self {
        let finder = |text| Finder::new(&charset.spell(text)).into_owned();
        Self {
            charset,
            declaration: finder("<?xml"),
            doctype: finder("<!DOCTYPE"),
            spaces: [" ", "\t", "\n", "\r"].map(|space| charset.spell(space)),
            mark: charset.spell("\u{FEFF}"),
        }
    }

    /// The first seam in `bytes`, which start at `offset` in their document.
    fn first(&self, bytes: &[u8], offset: u64) -> Option<Range<usize>> {
        let length = self.declaration.needle().len();
        let seam = |at: usize| {
            let before = bytes[..at].strip_suffix(self.mark.as_slice()).unwrap_or(&bytes[..at]);
            let is_aligned = (offset + at as u64).is_multiple_of(self.charset.width() as u64);
            (is_aligned && may_end_document(before)).then_some(before.len()..at + length)
        };
        // `<?xml-stylesheet` is no declaration.
        let is_whole = |at: &usize| self.spaces.iter().any(|s| bytes[at + length..].starts_with(s));
        let declaration = self.declaration.find_iter(bytes).filter(is_whole).find_map(seam);
        let before = &bytes[..declaration.as_ref().map_or(bytes.len(), |seam| seam.start)];
        self.doctype.find_iter(before).find_map(seam).or(declaration)
    }
}

/// Whether the last sign may be a `>`. This spares a pause at each message in a CDATA section.
fn may_end_document(bytes: &[u8]) -> bool {
    let mut near = bytes.iter().rev().take(LOOK_BEHIND);
    near.find(|&&byte| byte > b' ').is_none_or(|&byte| byte == b'>')
}
