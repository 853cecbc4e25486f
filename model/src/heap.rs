//! Counting the bytes that an index holds.

use std::collections::{HashMap, HashSet};

/// The bytes that a collection itself holds on the heap, spare capacity included. What its
/// elements hold in turn is the caller's to add.
pub trait HeapSize {
    /// The bytes held.
    fn heap_bytes(&self) -> usize;

    /// The part of those bytes that only updates need, such as room to grow.
    fn upkeep_bytes(&self) -> usize {
        0
    }
}

impl<T> HeapSize for Vec<T> {
    fn heap_bytes(&self) -> usize {
        self.capacity() * size_of::<T>()
    }

    fn upkeep_bytes(&self) -> usize {
        (self.capacity() - self.len()) * size_of::<T>()
    }
}

impl<T: ?Sized> HeapSize for Box<T> {
    fn heap_bytes(&self) -> usize {
        size_of_val::<T>(self)
    }
}

impl HeapSize for String {
    fn heap_bytes(&self) -> usize {
        self.capacity()
    }
}

impl<K, V, S> HeapSize for HashMap<K, V, S> {
    fn heap_bytes(&self) -> usize {
        table_bytes(self.capacity(), size_of::<(K, V)>())
    }
}

impl<T, S> HeapSize for HashSet<T, S> {
    fn heap_bytes(&self) -> usize {
        table_bytes(self.capacity(), size_of::<T>())
    }
}

/// The standard hash table has a power of two of buckets, at most 7/8 full, a control byte for
/// each, and one spare group of control bytes.
fn table_bytes(capacity: usize, entry: usize) -> usize {
    const GROUP: usize = 16;
    match capacity {
        0 => 0,
        _ => (capacity * 8 / 7).max(capacity + 1).next_power_of_two() * (entry + 1) + GROUP,
    }
}
