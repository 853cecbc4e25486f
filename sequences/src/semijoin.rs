//! Semi-joins along the edges of a tree, in time linear in the nodes that they pass.
//!
//! The tree may be a record, all records together, or ViST's table of prefixes. It is given as a
//! *lineage*: a function from an item to its own key and then those of its ancestors.

use twiglab_model::Axis;
use twiglab_model::storage::{Run, retain};

/// A map from small keys to numbers that is emptied in constant time.
#[derive(Default)]
pub(crate) struct Marks {
    /// For each key, the round in which it was last set, and its number.
    slots: Vec<(u32, u32)>,
    round: u32,
}

impl Marks {
    /// An empty map for keys below `bound`.
    pub(crate) fn new(bound: usize) -> Self {
        Self { slots: vec![(0, 0); bound], round: 1 }
    }

    /// Makes room for keys below `bound`, which may empty the map.
    pub(crate) fn fit(&mut self, bound: usize) {
        if self.slots.len() < bound {
            *self = Self::new(2 * bound);
        }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        match self.round.checked_add(1) {
            Some(round) => self.round = round,
            None => *self = Self::new(self.slots.len()),
        }
    }

    #[inline]
    pub(crate) fn get(&self, key: u32) -> Option<u32> {
        let (round, number) = self.slots[key as usize];
        (round == self.round).then_some(number)
    }

    #[inline]
    pub(crate) fn set(&mut self, key: u32, number: u32) {
        self.slots[key as usize] = (self.round, number);
    }

    /// Marks a key, and says whether it was unmarked.
    #[inline]
    pub(crate) fn insert(&mut self, key: u32) -> bool {
        let is_new = self.get(key).is_none();
        self.set(key, YES);
        is_new
    }

    /// Keeps the `upper` items that have one of `lower` as a child or descendant.
    #[inline]
    pub(crate) fn keep_upper<T: Copy, L: Iterator<Item = u32>>(
        &mut self,
        (upper, axis, lower): (&mut Vec<T>, Axis, &[T]),
        lineage: impl Fn(T) -> L,
    ) {
        self.clear();
        for &item in Run::intermediate(lower).read() {
            // Whoever marked a key has marked those above it too.
            _ = lineage(item).skip(1).take(reach(axis)).all(|key| self.insert(key));
        }
        retain(upper, |&item| lineage(item).next().is_some_and(|key| self.get(key).is_some()));
    }

    /// Keeps the `lower` items that have one of `upper` as a parent or ancestor.
    #[inline]
    pub(crate) fn keep_lower<T: Copy, L: Iterator<Item = u32>>(
        &mut self,
        (upper, axis, lower): (&[T], Axis, &mut Vec<T>),
        lineage: impl Fn(T) -> L,
    ) {
        self.clear();
        for key in Run::intermediate(upper).read().iter().filter_map(|&item| lineage(item).next()) {
            self.set(key, YES);
        }
        retain(lower, |&item| {
            let mut above = lineage(item).skip(1);
            if axis == Axis::Child {
                return above.next().is_some_and(|parent| self.get(parent).is_some());
            }
            // The verdict is left on the way up, so that no later item climbs it again.
            let verdict = above.find_map(|key| self.get(key)).unwrap_or(NO);
            for key in lineage(item).skip(1) {
                match self.get(key) {
                    Some(_) => break,
                    None => self.set(key, verdict),
                }
            }
            verdict == YES
        });
    }
}

const YES: u32 = 1;
const NO: u32 = 0;

/// How many levels an axis can span.
#[inline]
pub(crate) fn reach(axis: Axis) -> usize {
    match axis {
        Axis::Child => 1,
        Axis::Descendant => usize::MAX,
    }
}
