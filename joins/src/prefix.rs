//! An element that a join knows only as a prefix of a descendant's Dewey label.

use twiglab_labeling::dewey::DeweyLabel;
use twiglab_model::twig::{Twig, TwigId};
use twiglab_model::{Document, NodeId, Work};

use crate::{Result, selection};

/// The label is all that a join compares. Which node has it only the document can say, so that is
/// asked only for a result or a value test.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Prefix<'a> {
    pub(crate) label: DeweyLabel<'a>,
    /// The node whose label this is a prefix of.
    pub(crate) witness: NodeId,
    /// How many levels further down that node lies.
    pub(crate) height: u32,
}

impl<'a> Prefix<'a> {
    /// A node's whole label.
    #[inline]
    pub(crate) fn whole((witness, label): (NodeId, DeweyLabel<'a>)) -> Self {
        Self { label, witness, height: 0 }
    }

    /// The prefix that is so many levels shorter.
    #[inline]
    pub(crate) fn up(self, levels: usize) -> Self {
        let label = (0..levels).fold(self.label, |label, _| label.parent().unwrap_or(label));
        Self { label, height: self.height + levels as u32, ..self }
    }

    /// The node, by a climb in the document.
    #[inline]
    pub(crate) fn node(self, document: &Document, work: &mut Work) -> Result<NodeId> {
        work.tick(self.height as usize)?;
        Ok((0..self.height).fold(self.witness, |node, _| document.parent(node).unwrap_or(node)))
    }

    /// Whether the node meets the conditions of step `id`.
    #[inline]
    pub(crate) fn is_accepted(self, twig: &Twig<'_>, id: TwigId, work: &mut Work) -> Result<bool> {
        Ok(!twig.has_condition(id)
            || selection::accepts(twig, id, self.node(twig.document(), work)?, work)?)
    }
}
