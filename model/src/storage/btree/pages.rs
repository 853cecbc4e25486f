//! The pages of a B+-tree. Leaves and inner nodes split and merge alike, so one type holds either.

use rustc_hash::FxHashSet;

use crate::storage::{Run, reserve_gently};
use crate::{HeapSize, meter};

/// A page of some [`Pages`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct PageId(u32);

struct Page<K, T> {
    /// It has room for a whole page of them, and so is an array of one page to the meter.
    entries: Vec<(K, T)>,
    /// The page to the right on the same level.
    next: Option<PageId>,
}

/// Pages of `PAGE` bytes, and a note of which were written.
pub(super) struct Pages<K, T, const PAGE: usize> {
    pages: Vec<Page<K, T>>,
    vacant: Vec<PageId>,
    written: FxHashSet<PageId>,
}

impl<K, T, const PAGE: usize> Default for Pages<K, T, PAGE> {
    fn default() -> Self {
        Self { pages: Vec::new(), vacant: Vec::new(), written: FxHashSet::default() }
    }
}

impl<K: Copy, T: Copy, const PAGE: usize> Pages<K, T, PAGE> {
    /// The most entries in a page.
    const ORDER: usize = PAGE / size_of::<(K, T)>();

    /// Spreads sorted entries over a chain of new pages, and lists those by their first keys. Pages
    /// are left a tenth empty, or the first insertion into each would split it.
    pub(super) fn load(&mut self, entries: &[(K, T)]) -> Vec<(K, PageId)> {
        let count = entries.len().div_ceil(Self::ORDER * 9 / 10);
        let start = |page: usize| page * entries.len() / count;
        self.pages.reserve_exact(count);
        let load_page = |page| {
            let next = (page + 1 < count).then_some(PageId(self.pages.len() as u32 + 1));
            let share = &entries[start(page)..start(page + 1)];
            (share[0].0, self.add(share, next))
        };
        (0..count).map(load_page).collect()
    }

    pub(super) fn add(&mut self, entries: &[(K, T)], next: Option<PageId>) -> PageId {
        let mut page = Page { entries: Vec::with_capacity(Self::ORDER), next };
        page.entries.extend_from_slice(entries);
        let Some(id) = self.vacant.pop() else {
            reserve_gently(&mut self.pages, 1);
            self.pages.push(page);
            return PageId(self.pages.len() as u32 - 1);
        };
        *self.page(id) = page;
        id
    }

    pub(super) fn free(&mut self, id: PageId) {
        self.vacant.push(id);
        self.page(id).entries = Vec::new();
    }

    fn page(&mut self, id: PageId) -> &mut Page<K, T> {
        &mut self.pages[id.0 as usize]
    }

    #[inline]
    pub(super) fn entries(&self, id: PageId) -> Run<'_, (K, T)> {
        Run::stored(&self.pages[id.0 as usize].entries)
    }

    /// The entries of a page that a search comes to.
    #[inline]
    pub(super) fn enter(&self, id: PageId) -> Run<'_, (K, T)> {
        meter::enter_tree_node();
        self.entries(id)
    }

    pub(super) fn next(&self, id: PageId) -> Option<PageId> {
        self.pages[id.0 as usize].next
    }

    /// A page's entries, to be changed.
    pub(super) fn write(&mut self, id: PageId) -> &mut Vec<(K, T)> {
        self.written.insert(id);
        &mut self.page(id).entries
    }

    /// Inserts an entry. If the page is full, its right half becomes a new page, which is returned
    /// with its first key.
    pub(super) fn insert(&mut self, id: PageId, at: usize, entry: (K, T)) -> Option<(K, PageId)> {
        let entries = self.write(id);
        if entries.len() < Self::ORDER {
            entries.insert(at, entry);
            return None;
        }
        let all = [&entries[..at], &[entry], &entries[at..]].concat();
        let right = self.add(&[], self.next(id));
        self.page(id).next = Some(right);
        Some((self.share(&all, id, right), right))
    }

    pub(super) fn remove(&mut self, id: PageId, at: usize) -> T {
        self.write(id).remove(at).1
    }

    pub(super) fn is_underfull(&self, id: PageId) -> bool {
        self.entries(id).len() < Self::ORDER / 2
    }

    /// Evens out two neighbours and returns the first key of `right`, or merges them into `left` if
    /// they fit.
    pub(super) fn rebalance(&mut self, left: PageId, right: PageId) -> Option<K> {
        let all = [self.entries(left).read(), self.enter(right).read()].concat();
        if all.len() > Self::ORDER {
            return Some(self.share(&all, left, right));
        }
        self.page(left).next = self.next(right);
        self.free(right);
        all[..].clone_into(self.write(left));
        None
    }

    /// Gives each of two pages half the entries, and returns the first key of `right`.
    fn share(&mut self, entries: &[(K, T)], left: PageId, right: PageId) -> K {
        let (first, second) = entries.split_at(entries.len() / 2);
        first.clone_into(self.write(left));
        second.clone_into(self.write(right));
        second[0].0
    }

    pub(super) fn page_count(&self) -> usize {
        self.pages.len() - self.vacant.len()
    }

    pub(super) fn entry_count(&self) -> usize {
        self.pages.iter().map(|page| page.entries.len()).sum()
    }

    pub(super) fn take_writes(&mut self) -> usize {
        std::mem::take(&mut self.written).len()
    }
}

impl<K, T, const PAGE: usize> HeapSize for Pages<K, T, PAGE> {
    fn heap_bytes(&self) -> usize {
        let entries: usize = self.pages.iter().map(|page| page.entries.heap_bytes()).sum();
        entries + self.pages.heap_bytes() + self.vacant.heap_bytes() + self.written.heap_bytes()
    }

    fn upkeep_bytes(&self) -> usize {
        let room: usize = self.pages.iter().map(|page| page.entries.upkeep_bytes()).sum();
        room + self.pages.upkeep_bytes() + self.vacant.heap_bytes() + self.written.heap_bytes()
    }
}
