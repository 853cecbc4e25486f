//! Records of a fixed size in consecutive pages.

use std::io;
use std::ops::Range;

use twiglab_model::meter::PAGE_BYTES;
use twiglab_model::storage::Run;
use twiglab_model::{MethodError, Work};

use crate::paging::{PageId, Pool};

/// A list of records of `WORDS` numbers each.
#[derive(Clone, Copy)]
pub(super) struct Tape<const WORDS: usize> {
    first_page: PageId,
}

impl<const WORDS: usize> Tape<WORDS> {
    const RECORD_BYTES: usize = WORDS * size_of::<u32>();
    const PER_PAGE: usize = PAGE_BYTES / Self::RECORD_BYTES;

    pub(super) fn write(
        pool: &mut Pool<'_>,
        mut records: impl Iterator<Item = [u32; WORDS]>,
    ) -> io::Result<Self> {
        let (mut first_page, mut page) = (None, Vec::new());
        loop {
            page.clear();
            for word in records.by_ref().take(Self::PER_PAGE).flatten() {
                page.extend_from_slice(&word.to_le_bytes());
            }
            if let Some(first_page) = first_page.filter(|_| page.is_empty()) {
                return Ok(Self { first_page });
            }
            let id = pool.allocate();
            first_page.get_or_insert(id);
            pool.write(id, &page)?;
        }
    }

    /// Visits some records, with their places.
    pub(super) fn read(
        self,
        pool: &mut Pool<'_>,
        mut places: Range<usize>,
        work: &mut Work,
        mut visit: impl FnMut(usize, [u32; WORDS]),
    ) -> Result<(), MethodError> {
        while !places.is_empty() {
            let (number, skipped) = (places.start / Self::PER_PAGE, places.start % Self::PER_PAGE);
            let page = pool.read(PageId(self.first_page.0 + number as u32), work)?;
            // The pool has paid for the page.
            let records = Run::intermediate(page.as_chunks().0.as_chunks::<WORDS>().0);
            let records = records.part(skipped..Self::PER_PAGE.min(skipped + places.len()));
            for (record, place) in records.read().iter().zip(&mut places) {
                visit(place, record.map(u32::from_le_bytes));
            }
        }
        Ok(())
    }
}
