//! The members of a tar archive.
//!
//! It can only be read from front to back, and its members are wanted in path order, after any DTD
//! among them. So the chosen ones wait in memory.

use std::collections::BTreeMap;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use tar::{Entry, EntryType};

use super::archive::Sorter;
use crate::read::error::Cause;
use crate::read::source::{slashed, tidy};
use crate::read::unpack::Allowance;

/// The chosen members. Of two with one path the later holds, as it would on disk.
#[derive(Default)]
pub(super) struct Members {
    pub(super) files: BTreeMap<PathBuf, Vec<u8>>,
    /// Each link, and the path that it leads to.
    links: Vec<(PathBuf, PathBuf)>,
}

impl Members {
    /// Reads the archive to its end. After an error, what came before is still there.
    pub(super) fn gather(&mut self, input: impl Read, sorter: &mut Sorter) -> io::Result<()> {
        let mut archive = tar::Archive::new(input);
        // Archives may be joined with `cat`. Reading on also checks the compression's own sums.
        archive.set_ignore_zeros(true);
        let gathered = archive.entries()?.try_for_each(|entry| self.add(entry?, sorter));
        gathered.map_err(|error| {
            let has_ended = matches!(archive.into_inner().read(&mut [0]), Ok(0));
            let is_cut = has_ended && Cause::within(&error).is_none();
            Cause::blame("tar", if is_cut { io::ErrorKind::UnexpectedEof.into() } else { error })
        })
    }

    fn add(&mut self, entry: Entry<'_, impl Read>, sorter: &mut Sorter) -> io::Result<()> {
        let path = tidy(&entry.path()?);
        match entry.header().entry_type() {
            EntryType::Regular | EntryType::Continuous => self.add_file(path, entry, sorter),
            // Its holes take no room in the archive.
            EntryType::GNUSparse => self.add_file(path, sorter.allowance.charge(entry), sorter),
            kind @ (EntryType::Link | EntryType::Symlink) if sorter.choice.takes(&path) => {
                let base = path.parent().filter(|_| kind.is_symlink()).unwrap_or(Path::new(""));
                let target = tidy(&base.join(entry.link_name()?.unwrap_or_default()));
                self.links.push((path, target));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn add_file(
        &mut self,
        path: PathBuf,
        mut content: impl Read,
        sorter: &mut Sorter,
    ) -> io::Result<()> {
        if !sorter.choice.takes(&path) {
            return sorter.pass_over(&path, content);
        }
        let bytes = self.files.entry(path).or_default();
        bytes.clear();
        content.read_to_end(bytes)?;
        bytes.shrink_to_fit();
        Ok(())
    }

    /// Gives each link the content of the file that it leads to.
    pub(super) fn follow_links(&mut self, allowance: &Allowance) -> io::Result<()> {
        for (link, target) in std::mem::take(&mut self.links) {
            let lost = || Cause::LostLink { link: slashed(&link), target: slashed(&target) };
            let content = self.files.get(&target).ok_or_else(|| io::Error::other(lost()))?;
            let mut copy = Vec::new();
            allowance.charge(content.as_slice()).read_to_end(&mut copy)?;
            self.files.insert(link, copy);
        }
        Ok(())
    }
}
