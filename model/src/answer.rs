//! What a query returns.

use std::borrow::Cow;
use std::cmp::Reverse;

use crate::document::{Run, TextNode};
use crate::{Document, NodeId, meter};

/// One member of an [`Answer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    /// An element, an attribute or the document node.
    Node(NodeId),
    /// A text node.
    Text(TextNode),
}

impl Item {
    /// XPath's string value.
    pub fn string_value(self, document: &Document) -> Cow<'_, str> {
        match self {
            Self::Node(node) => document.string_value(node),
            Self::Text(text) => Cow::Borrowed(document.text(text)),
        }
    }

    /// A key that sorts items in document order: the last node that starts at or before the item,
    /// and among the texts that follow one node, the innermost first.
    fn order(self, document: &Document) -> (u32, Option<(Reverse<u32>, usize)>) {
        match self {
            Self::Node(node) => (document.rank(node), None),
            Self::Text(TextNode { run, piece }) => {
                let before = match run {
                    Run::Lead(node) => document.attributes(node).last().unwrap_or(node),
                    Run::Tail(node) => document.last_descendant(node),
                };
                let owner = document.rank(document.owner(run));
                (document.rank(before), Some((Reverse(owner), piece)))
            }
        }
    }
}

/// A set of nodes. Each list is in document order, with no repeats.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answer {
    /// The elements and attributes.
    pub nodes: Vec<NodeId>,
    /// The text nodes, which only a query that ends in `text()` has.
    pub texts: Vec<TextNode>,
}

impl Answer {
    /// The number of items.
    pub fn len(&self) -> usize {
        self.nodes.len() + self.texts.len()
    }

    /// Whether there is no item.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The nodes and the texts together, in document order.
    pub fn items(&self, document: &Document) -> Vec<Item> {
        let texts = self.texts.iter().copied().map(Item::Text);
        let mut items: Vec<Item> =
            self.nodes.iter().copied().map(Item::Node).chain(texts).collect();
        if !self.nodes.is_empty() && !self.texts.is_empty() {
            items.sort_by_cached_key(|item| item.order(document));
        }
        items
    }

    /// Puts lists that were gathered in any order into document order, and drops repeats.
    pub fn sort(&mut self, document: &Document) {
        document.sort(&mut self.nodes);
        // No method pays for the order of its answer.
        meter::paused(|| self.texts.sort_by_cached_key(|&text| Item::Text(text).order(document)));
        self.texts.dedup();
    }
}
