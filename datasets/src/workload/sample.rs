//! Picks nodes at random, in time that does not grow with the document.

use twiglab_model::{Document, NodeId};

use crate::dice::Dice;

/// How often a draw is repeated in search of a node that fits.
const TRIES: usize = 200;

/// A node that `fits`, each such node being equally likely. It may miss a rare kind of node.
pub(super) fn node(
    document: &Document,
    dice: &mut Dice,
    fits: impl Fn(NodeId) -> bool,
) -> Option<NodeId> {
    (0..TRIES)
        .map(|_| NodeId::new(dice.place(document.id_bound()) as u32))
        .find(|&node| node != NodeId::DOCUMENT && document.contains(node) && fits(node))
}

/// An element that `fits`, as [`node`] finds one.
pub(super) fn element(
    document: &Document,
    dice: &mut Dice,
    fits: impl Fn(NodeId) -> bool,
) -> Option<NodeId> {
    node(document, dice, |node| !document.is_attribute(node) && fits(node))
}

/// Places that are random and yet cover a document evenly, however few are taken: each lies the
/// golden ratio of the way round from the last.
pub(super) struct Spread(u32);

impl Spread {
    pub(super) fn new(dice: &mut Dice) -> Self {
        Self(dice.roll(0..=u32::MAX.into()) as u32)
    }

    pub(super) fn advance(&mut self) {
        const GOLDEN_TURN: u32 = 0x9E37_79B9;
        self.0 = self.0.wrapping_add(GOLDEN_TURN);
    }

    /// The current place among so many.
    pub(super) fn place(&self, length: usize) -> usize {
        ((u64::from(self.0) * length as u64) >> 32) as usize
    }

    /// An element that `fits`, near the current place if there is one, and otherwise anywhere.
    pub(super) fn element(
        &self,
        document: &Document,
        dice: &mut Dice,
        fits: impl Fn(NodeId) -> bool,
    ) -> Option<NodeId> {
        let bound = document.id_bound();
        let near = |_| (self.place(bound) + dice.place(bound / 256 + 8)) % bound;
        let is_element = |node| {
            node != NodeId::DOCUMENT && document.contains(node) && !document.is_attribute(node)
        };
        let mut nearby = (0..TRIES).map(near).map(|id| NodeId::new(id as u32));
        nearby
            .find(|&node| is_element(node) && fits(node))
            .or_else(|| element(document, dice, fits))
    }
}

pub(super) fn is_root(document: &Document, node: NodeId) -> bool {
    document.parent(node) == Some(NodeId::DOCUMENT)
}

/// The nodes in a subtree, if they are no more than `most`.
pub(super) fn size_within(document: &Document, root: NodeId, most: usize) -> Option<usize> {
    Some(document.subtree(root).take(most + 1).count()).filter(|&size| size <= most)
}
