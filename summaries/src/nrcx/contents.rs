//! The content index: the texts of each step, side by side.

use twiglab_model::storage::Column;
use twiglab_model::{Document, HeapSize, NodeId};

use crate::keys::{push_number, take_number};
use crate::summary::SummaryId;

/// Each text follows its length plus one. A zero stands for a node with child elements.
pub(super) struct Contents {
    bytes: Column<u8>,
    /// Where each step's texts start, and where the last one's end.
    starts: Column<usize>,
}

impl Contents {
    /// Stores the texts of the extents of all steps.
    pub(super) fn build<'e>(
        document: &Document,
        extents: impl ExactSizeIterator<Item = &'e [NodeId]>,
    ) -> Self {
        let (mut bytes, mut starts) = (Vec::new(), Vec::with_capacity(extents.len() + 1));
        for extent in extents {
            starts.push(bytes.len());
            let is_leaf = |&node: &NodeId| document.has_simple_value(node);
            // An attribute's value is part of its path, and so the same for the whole extent.
            let is_uniform = document.is_attribute(extent[0]) || !extent.iter().any(is_leaf);
            for node in if is_uniform { &extent[..1] } else { extent } {
                let text = is_leaf(node).then(|| document.string_value(*node));
                push_number(&mut bytes, text.as_ref().map_or(0, |text| text.len() + 1));
                bytes.extend_from_slice(text.unwrap_or_default().as_bytes());
            }
        }
        starts.push(bytes.len());
        bytes.shrink_to_fit();
        Self { bytes: bytes.into(), starts: starts.into() }
    }

    /// The texts of a step's nodes in order, or just one if it holds for them all. A node with child
    /// elements has none.
    pub(super) fn of(&self, step: SummaryId) -> impl Iterator<Item = Option<&[u8]>> + Clone {
        let mut rest =
            self.bytes.all().part(self.starts[step.index()]..self.starts[step.index() + 1]);
        let length = |bytes: &[u8]| {
            let mut text = bytes;
            take_number(&mut text).saturating_sub(1) + bytes.len() - text.len()
        };
        std::iter::from_fn(move || {
            let mut entry = (!rest.is_empty()).then(|| rest.take_entry(length))?;
            Some((take_number(&mut entry) > 0).then_some(entry))
        })
    }

    /// Whether any node at a step is a leaf.
    pub(super) fn has_text(&self, step: SummaryId) -> bool {
        self.of(step).any(|text| text.is_some())
    }
}

impl HeapSize for Contents {
    fn heap_bytes(&self) -> usize {
        self.bytes.heap_bytes() + self.starts.heap_bytes()
    }
}
