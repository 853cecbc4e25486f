//! Numbers for the elements of inner steps, which TJFast never reads and knows only by their labels.

use rustc_hash::FxHashMap;
use twiglab_model::NodeId;

use crate::prefix::Prefix;

/// The elements of one step that are in some path solution.
pub(super) struct Numbers<'a> {
    prefixes: Vec<Prefix<'a>>,
    /// For a step on several leaves' paths, which must all give an element the same number.
    known: Option<FxHashMap<&'a [u8], NodeId>>,
}

impl<'a> Numbers<'a> {
    pub(super) fn new(is_shared: bool) -> Self {
        Self { prefixes: Vec::new(), known: is_shared.then(FxHashMap::default) }
    }

    /// The number that stands for a prefix's node in path solutions.
    #[inline]
    pub(super) fn of(&mut self, prefix: Prefix<'a>) -> NodeId {
        let mut fresh = || {
            self.prefixes.push(prefix);
            NodeId::new(self.prefixes.len() as u32 - 1)
        };
        match &mut self.known {
            Some(known) => *known.entry(prefix.label.as_bytes()).or_insert_with(fresh),
            None => fresh(),
        }
    }

    pub(super) fn prefix(&self, number: NodeId) -> Prefix<'a> {
        self.prefixes[number.index()]
    }
}
