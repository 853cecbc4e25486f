//! The meter: what a query reads, counted by the storage and not by the method.
//!
//! While [`Work::metered`](crate::Work::metered) runs, the [`Document`](crate::Document) and the
//! containers of [`storage`](crate::storage) report each look to the meter of their thread. So an
//! algorithm holds no counting, and a counter means the same for every method. At other times a
//! look costs one test of a flag.
//!
//! A method needs this module only to build a container of its own.

mod pool;

use std::cell::{Cell, RefCell};
use std::num::NonZeroUsize;
use std::ops::Range;

use crate::{Counter, NodeId};
use pool::Pool;

/// The bytes in a page.
pub const PAGE_BYTES: usize = 4096;

/// The pages in the pool unless a user says otherwise: one megabyte.
pub const DEFAULT_POOL: NonZeroUsize = NonZeroUsize::new(256).unwrap();

/// A stretch of storage that lies on pages of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Array(usize);

impl Array {
    /// Where intermediate results lie. They take no pages.
    pub const INTERMEDIATE: Self = Self(0);

    /// The array that `owner` stands for. Its address only tells it from others: pages are numbered
    /// from an array's start, so no count depends on where the allocator put it.
    #[inline]
    pub fn of<T: ?Sized>(owner: &T) -> Self {
        Self(std::ptr::from_ref(owner).addr())
    }

    /// Pays for a look at so many entries, which take these bytes of the array.
    #[inline]
    pub fn read(self, entries: usize, bytes: Range<usize>) {
        if is_on() {
            read_index(self, entries, bytes);
        }
    }

    /// How far `item`, which is in the slice that the array was named after, lies from its start.
    #[inline]
    pub(crate) fn offset_of<T>(self, item: *const T) -> usize {
        item.addr() - self.0
    }
}

/// How much a [`Work`](crate::Work) measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Setting {
    Off,
    Looks,
    LooksAndPages(NonZeroUsize),
}

/// What the meter counts. The first four are reported even when they are 0.
const COUNTERS: [Counter; 7] = [
    Counter::ENTRIES_READ,
    Counter::NODES_VISITED,
    Counter::INDEX_PAGES,
    Counter::DOCUMENT_PAGES,
    Counter::ENTRIES_SKIPPED,
    Counter::PAGES_READ,
    Counter::LABELS_READ,
];

#[derive(Default)]
struct Meter {
    entries: usize,
    nodes: usize,
    index_pages: usize,
    document_pages: usize,
    skipped: usize,
    tree_nodes: usize,
    labels: usize,
    /// The node looked at last. Further looks at it are part of the same visit.
    visiting: Option<NodeId>,
    pool: Option<Pool>,
    /// The one array that takes pages, while the others that are read are a query's own.
    only_stored: Option<Array>,
}

thread_local! {
    /// Apart from the meter, so that testing it needs no check for a destructor.
    static IS_ON: Cell<bool> = const { Cell::new(false) };
    static METER: RefCell<Meter> = RefCell::default();
}

/// Whether looks are being counted on this thread.
#[inline]
pub fn is_on() -> bool {
    IS_ON.get()
}

/// Whether pages are being counted too.
#[inline]
pub fn counts_pages() -> bool {
    is_on() && METER.with_borrow(|meter| meter.pool.is_some())
}

/// Runs something that is no part of a query's work, such as describing it.
pub fn paused<T>(run: impl FnOnce() -> T) -> T {
    let _resume = Switch::to(false);
    run()
}

/// Runs a part of a query that makes containers of its own. Those hold intermediate results, so
/// nothing but `stored` takes pages.
pub fn with_only_stored<T>(stored: Array, run: impl FnOnce() -> T) -> T {
    let outer = METER.with_borrow_mut(|meter| meter.only_stored.replace(stored));
    let result = run();
    METER.with_borrow_mut(|meter| meter.only_stored = outer);
    result
}

/// Notes entries that a search jumped over with no look at them.
#[inline]
pub fn skip(entries: usize) {
    if is_on() {
        METER.with_borrow_mut(|meter| meter.skipped += entries);
    }
}

/// Notes a visit to a node of a B+-tree, whether or not the pool has its page.
#[inline]
pub fn enter_tree_node() {
    if is_on() {
        METER.with_borrow_mut(|meter| meter.tree_nodes += 1);
    }
}

/// Notes that an entry which is being read is a label in a stored list.
#[inline]
pub fn note_label() {
    if is_on() {
        METER.with_borrow_mut(|meter| meter.labels += 1);
    }
}

#[cold]
fn read_index(array: Array, entries: usize, bytes: Range<usize>) {
    METER.with_borrow_mut(|meter| {
        meter.entries += entries;
        let is_stored =
            meter.only_stored.map_or(array != Array::INTERMEDIATE, |only| array == only);
        if let Some(pool) = meter.pool.as_mut().filter(|_| is_stored) {
            meter.index_pages += pool.misses(array, bytes);
        }
    });
}

/// Pays for a look at a node whose record takes these bytes of the document's `table`.
#[inline]
pub(crate) fn visit(node: NodeId, table: Array, bytes: Range<usize>) {
    METER.with_borrow_mut(|meter| {
        if meter.visiting.replace(node) != Some(node) {
            meter.nodes += 1;
            meter.document_pages += meter.pool.as_mut().map_or(0, |pool| pool.misses(table, bytes));
        }
    });
}

/// Pays for the pages of some of the document's text, and for a visit to so many text nodes.
#[cold]
pub(crate) fn read_text(text: Array, text_nodes: usize, bytes: Range<usize>) {
    METER.with_borrow_mut(|meter| {
        meter.nodes += text_nodes;
        meter.document_pages += meter.pool.as_mut().map_or(0, |pool| pool.misses(text, bytes));
    });
}

/// Sets the flag until it is dropped, which a panic does too.
pub(crate) struct Switch(bool);

impl Switch {
    fn to(is_on: bool) -> Self {
        Self(IS_ON.replace(is_on))
    }
}

impl Drop for Switch {
    fn drop(&mut self) {
        IS_ON.set(self.0);
    }
}

/// Starts counting from zero, with an empty pool if there is to be one.
pub(crate) fn start(pool: Option<NonZeroUsize>) -> Switch {
    METER.set(Meter { pool: pool.map(Pool::new), ..Meter::default() });
    Switch::to(true)
}

/// What was counted since the last call.
pub(crate) fn take() -> impl Iterator<Item = (Counter, usize)> {
    let (counts, always) = METER.with_borrow_mut(|meter| {
        let Meter {
            entries, nodes, index_pages, document_pages, skipped, tree_nodes, labels, ..
        } = meter;
        let counts = [entries, nodes, index_pages, document_pages, skipped, tree_nodes, labels];
        (counts.map(std::mem::take), if meter.pool.is_some() { 4 } else { 2 })
    });
    let all = COUNTERS.into_iter().zip(counts).enumerate();
    all.filter_map(move |(place, count)| (place < always || count.1 > 0).then_some(count))
}
