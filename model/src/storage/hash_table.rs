//! An unordered map.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::HeapSize;
use crate::meter::{self, Array};

/// A hash table on pages of its own. A look-up reads one entry, on the page that its hash picks.
#[derive(Clone, Debug)]
pub struct HashTable<K, V = ()>(FxHashMap<K, V>);

impl<K: Eq + Hash, V> HashTable<K, V> {
    /// The number of entries.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Whether there is no entry.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Reads the value of a key, if it has one.
    #[inline]
    pub fn get(&self, key: &K) -> Option<&V> {
        if meter::is_on() && !self.0.is_empty() {
            let byte = (FxBuildHasher.hash_one(key) % self.heap_bytes() as u64) as usize;
            Array::of(self).read(1, byte..byte + 1);
        }
        self.0.get(key)
    }

    /// Reads whether a key is there.
    #[inline]
    pub fn contains(&self, key: &K) -> bool {
        self.get(key).is_some()
    }

    /// Reads every entry, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (&K, &V)> {
        Array::of(self).read(self.len(), 0..self.heap_bytes());
        self.0.iter()
    }

    /// The entries, for a build or an update to change.
    #[inline]
    pub fn edit(&mut self) -> &mut FxHashMap<K, V> {
        &mut self.0
    }
}

impl<K, V> Default for HashTable<K, V> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<K, V> HeapSize for HashTable<K, V> {
    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}
