//! The members of a zip archive, each of which can be read when its turn comes.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};

use zip::ZipArchive;
use zip::result::ZipError;

use super::archive::Sorter;
use crate::read::error::Cause;
use crate::read::source::tidy;

pub(super) struct Zip<R>(ZipArchive<R>);

impl<R: Read + Seek + Send> Zip<R> {
    pub(super) fn open(input: R) -> io::Result<Self> {
        ZipArchive::new(input).map(Self).map_err(explain)
    }

    /// The path and number of each chosen member. Of two with one path the later holds.
    pub(super) fn list(&mut self, sorter: &mut Sorter) -> io::Result<BTreeMap<PathBuf, usize>> {
        let mut chosen = BTreeMap::new();
        for number in 0..self.0.len() {
            let name = self.0.name_for_index(number).transpose().map_err(explain)?;
            // Some Windows tools write their own separator.
            let name = name.unwrap_or_default().replace('\\', "/");
            let path = tidy(Path::new(&name));
            if name.ends_with('/') {
                continue;
            } else if sorter.choice.takes(&path) {
                chosen.insert(path, number);
            } else if let Ok(member) = self.member(number) {
                sorter.pass_over(&path, sorter.allowance.charge(member))?;
            }
        }
        Ok(chosen)
    }

    pub(super) fn member(&mut self, number: usize) -> io::Result<impl Read + Send> {
        self.0.by_index(number).map(Member).map_err(explain)
    }
}

struct Member<R>(R);

impl<R: Read> Read for Member<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| Cause::blame("zip", error))
    }
}

fn explain(error: ZipError) -> io::Error {
    io::Error::other(match error {
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            Cause::Foreign("an encrypted file")
        }
        ZipError::CompressionMethodNotSupported(_) => {
            Cause::Foreign("a file packed by a rare method")
        }
        // Its table of contents is at its end, so nothing can be recovered from one that is cut.
        damage => Cause::Damaged("zip", damage.to_string()),
    })
}
