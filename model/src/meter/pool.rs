//! The buffer pool that pages are counted in. It holds their numbers, and no data.

use std::num::NonZeroUsize;
use std::ops::Range;

use lru::LruCache;
use rustc_hash::FxBuildHasher;

use super::{Array, PAGE_BYTES};

type Page = (Array, usize);

/// A join goes back and forth among a few pages, which then need no look-up.
const RECENT: usize = 4;

/// The pages that were used last. The least recently used makes way for a new one.
pub(super) struct Pool {
    capacity: usize,
    pages: LruCache<Page, (), FxBuildHasher>,
    /// The very latest pages, the last one first. Each moves up in `pages` only as it leaves here.
    recent: Vec<Page>,
}

impl Pool {
    pub(super) fn new(capacity: NonZeroUsize) -> Self {
        let pages = LruCache::unbounded_with_hasher(FxBuildHasher);
        Self { capacity: capacity.get(), pages, recent: Vec::with_capacity(RECENT) }
    }

    /// Uses the pages of some bytes, and returns how many of them were not in the pool.
    #[inline]
    pub(super) fn misses(&mut self, array: Array, bytes: Range<usize>) -> usize {
        if bytes.is_empty() {
            return 0;
        }
        let numbers = bytes.start / PAGE_BYTES..bytes.end.div_ceil(PAGE_BYTES);
        numbers
            .filter(|&number| !self.is_recent((array, number)) && self.fetch((array, number)))
            .count()
    }

    #[inline]
    fn is_recent(&mut self, page: Page) -> bool {
        let place = self.recent.iter().position(|&other| other == page);
        (0..place.unwrap_or(0)).rev().for_each(|at| self.recent.swap(at, at + 1));
        place.is_some()
    }

    /// Makes a page the latest, and says whether it had to be read.
    #[inline(never)]
    fn fetch(&mut self, page: Page) -> bool {
        if self.recent.len() == RECENT.min(self.capacity)
            && let Some(oldest) = self.recent.pop()
        {
            self.pages.promote(&oldest);
        }
        let is_miss = !self.pages.contains(&page);
        while is_miss && self.pages.len() == self.capacity {
            match self.pages.pop_lru() {
                Some((old, ())) if self.recent.contains(&old) => _ = self.pages.put(old, ()),
                _ => break,
            }
        }
        if is_miss {
            self.pages.put(page, ());
        }
        self.recent.insert(0, page);
        is_miss
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;
    use crate::testing::config;

    proptest! {
        #![proptest_config(config(300))]

        #[test]
        fn misses_as_a_plain_list_of_the_latest_pages(
            capacity in 1..10_usize,
            uses in vec((1..3_usize, 0..7_usize), 0..300),
        ) {
            let (mut pool, mut latest) = (Pool::new(capacity.try_into()?), Vec::new());
            for (array, number) in uses {
                let is_miss = !latest.contains(&(array, number));
                latest.retain(|&page| page != (array, number));
                latest.insert(0, (array, number));
                latest.truncate(capacity);
                let byte = number * PAGE_BYTES + 7;
                prop_assert_eq!(pool.misses(Array(array), byte..byte + 1), usize::from(is_miss));
            }
        }
    }
}
