//! A partition of the document's nodes into the extents of a summary's nodes.

use twiglab_model::storage::{Lists, set_growing};
use twiglab_model::{Document, HeapSize, NodeId};

use super::SummaryId;

/// The class of each node, and the members of each class in the order of their ids.
#[derive(Clone, Debug)]
pub(crate) struct Extents {
    /// A query goes from classes to members, so only updates need this.
    class_of: Vec<SummaryId>,
    members: Lists<NodeId>,
}

impl Extents {
    /// The extents of classes with at most these sizes. The class of a deleted node is ignored.
    pub(crate) fn new(document: &Document, class_of: Vec<SummaryId>, sizes: &[u32]) -> Self {
        let nodes = class_of.iter().zip(0..).map(|(class, id)| (class.index(), NodeId::new(id)));
        let members = match document.is_packed() {
            true => Lists::group_counted(sizes, nodes),
            false => Lists::group_counted(sizes, nodes.filter(|&(_, n)| document.contains(n))),
        };
        Self { class_of, members }
    }

    #[inline]
    pub(crate) fn class_of(&self, node: NodeId) -> SummaryId {
        self.class_of[node.index()]
    }

    /// Reads a whole extent.
    #[inline]
    pub(crate) fn of(&self, class: SummaryId) -> &[NodeId] {
        self.members.get(class.index()).read()
    }

    #[inline]
    pub(crate) fn size_of(&self, class: SummaryId) -> usize {
        self.members.len_of(class.index())
    }

    /// The entries of all extents but the document node's.
    pub(crate) fn entry_count(&self) -> usize {
        self.members.item_count() - 1
    }

    /// Adds nodes, sorted by id, that are in no class.
    pub(crate) fn add(&mut self, nodes: &[NodeId], class: SummaryId) {
        for node in nodes {
            set_growing(&mut self.class_of, node.index(), class);
        }
        self.members.grow_to(class.index() + 1);
        self.members.insert_sorted(class.index(), nodes);
    }

    /// Moves all the members of one class to another, and returns them.
    pub(crate) fn merge(&mut self, gone: SummaryId, kept: SummaryId) -> Vec<NodeId> {
        let moved = self.of(gone).to_vec();
        self.members.truncate(gone.index(), 0);
        self.add(&moved, kept);
        moved
    }

    /// Takes nodes out of their classes, and returns the classes that this leaves empty.
    pub(crate) fn remove(&mut self, nodes: impl IntoIterator<Item = NodeId>) -> Vec<SummaryId> {
        let mut nodes: Vec<NodeId> = nodes.into_iter().collect();
        let Self { class_of, members } = self;
        nodes.sort_unstable_by_key(|&node| (class_of[node.index()], node));
        let mut emptied = Vec::new();
        for group in nodes.chunk_by(|a, b| class_of[a.index()] == class_of[b.index()]) {
            let class = class_of[group[0].index()];
            members.remove_sorted(class.index(), group);
            if members.len_of(class.index()) == 0 {
                emptied.push(class);
            }
        }
        emptied
    }
}

impl HeapSize for Extents {
    fn heap_bytes(&self) -> usize {
        self.class_of.heap_bytes() + self.members.heap_bytes()
    }

    fn upkeep_bytes(&self) -> usize {
        self.class_of.heap_bytes() + self.members.upkeep_bytes()
    }
}
