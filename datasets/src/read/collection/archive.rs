//! What zip and tar archives have in common.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::choice::{Choice, Look};
use crate::read::source::{Companions, Source};
use crate::read::unpack::{Ahead, Allowance};

#[derive(Clone, Copy)]
pub(super) enum Archive {
    Zip,
    Tar,
}

impl Archive {
    /// The format that these first bytes belong to.
    pub(super) fn of(head: &[u8]) -> Option<Self> {
        match head {
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Some(Self::Zip),
            _ => (head.get(256..262) == Some(b"\0ustar")).then_some(Self::Tar),
        }
    }
}

/// Sorts the members of one archive into documents, files that they may name, and the rest.
pub(super) struct Sorter<'s, 'o> {
    pub(super) archive: &'s Source,
    pub(super) choice: &'s mut Choice<'o>,
    pub(super) allowance: &'s Allowance,
    /// Whether entities may bring in text, which any member could then be.
    pub(super) keeps_all: bool,
    pub(super) kept: Vec<(PathBuf, Vec<u8>)>,
}

impl Sorter<'_, '_> {
    /// Looks at a member that is not read as a document, and keeps it if it may be part of a DTD.
    pub(super) fn pass_over(&mut self, path: &Path, member: impl Read) -> io::Result<()> {
        let mut member = Ahead::new(member);
        member.hold(4 << 10);
        let look = self.choice.pass_over(self.archive.name.join(path), member.held());
        let is_named_dtd = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("dtd"));
        if look == Look::Declarations || is_named_dtd || self.keeps_all {
            let mut bytes = Vec::new();
            member.read_to_end(&mut bytes)?;
            self.kept.push((path.to_owned(), bytes));
        }
        member.take_error_if(|_| true).map_or(Ok(()), Err)
    }

    pub(super) fn finish(self) -> Rc<Companions> {
        Companions::new(self.archive, self.kept)
    }
}
