//! The storage manager: a record for each node, labeled `<sIndex, eIndex, level>`.

use std::ops::Index;

use twiglab_model::document::{NameTest, Visit};
use twiglab_model::storage::Column;
use twiglab_model::{Document, HeapSize, NameId, NodeId};

/// A preorder rank, which is 1 for the root element and 0 for the document node.
pub(super) type SIndex = u32;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Record {
    /// The document node's name marks a deleted record too. No test matches it.
    name: NameId,
    /// The highest sIndex in the node's subtree.
    pub(super) e_index: SIndex,
    pub(super) level: u32,
    pub(super) parent: SIndex,
    pub(super) node: NodeId,
}

/// The records, by sIndex.
pub(super) struct Storage(Column<Record>);

impl Storage {
    pub(super) fn load(document: &Document) -> Self {
        let mut records = Vec::with_capacity(document.node_count() + 1);
        push_records(&mut records, document, NodeId::DOCUMENT, 0, (0, 0));
        Self(records.into())
    }

    /// The records of the document's elements and attributes, in order.
    pub(super) fn live(&self) -> impl Iterator<Item = (SIndex, &Record)> {
        (0..).zip(self.0.all().iter()).filter(|(_, record)| record.name != NameId::DOCUMENT)
    }

    /// The number of records, deleted ones included.
    pub(super) fn bound(&self) -> usize {
        self.0.len()
    }

    /// The nodes that pass a name test, by a scan of all records.
    pub(super) fn named(&self, test: NameTest) -> Vec<SIndex> {
        (0..)
            .zip(self.0.all().read())
            .filter(|(_, r)| test.matches(r.name))
            .map(|(s_index, _)| s_index)
            .collect()
    }

    fn find(&self, node: NodeId) -> SIndex {
        self.0.all().read().iter().position(|record| record.node == node).unwrap_or_default()
            as SIndex
    }

    /// Makes room for a new subtree, and returns the number of labels that this changed.
    pub(super) fn insert(&mut self, document: &Document, root: NodeId) -> u64 {
        let parent = self.find(document.parent(root).unwrap_or_default());
        let first =
            1 + document.previous_sibling(root).map_or(parent, |n| self[self.find(n)].e_index);
        let mut new = Vec::new();
        push_records(&mut new, document, root, first, (parent, self[parent].level + 1));
        let (count, mut touched) = (new.len() as SIndex, u64::from(self[parent].level));

        let mut ancestor = parent;
        for _ in 0..=self[parent].level {
            self.0[ancestor as usize].e_index += count;
            ancestor = self[ancestor].parent;
        }
        for record in &mut self.0.edit()[first as usize..] {
            record.e_index += count;
            record.parent += if record.parent >= first { count } else { 0 };
            touched += u64::from(record.name != NameId::DOCUMENT);
        }
        // `Vec`'s own doubling would let one insertion double the reported size.
        self.0.edit().reserve_exact(new.len());
        self.0.edit().splice(first as usize..first as usize, new);
        touched
    }

    /// Blanks the records of a subtree. No label changes.
    pub(super) fn delete(&mut self, root: NodeId) -> u64 {
        let first = self.find(root);
        let subtree = first as usize..=self[first].e_index as usize;
        self.0.edit()[subtree].iter_mut().for_each(|record| record.name = NameId::DOCUMENT);
        0
    }
}

/// Fills `records` with a subtree's, numbered from `first`, given its root's parent and level.
fn push_records(
    records: &mut Vec<Record>,
    document: &Document,
    root: NodeId,
    first: SIndex,
    (mut parent, mut level): (SIndex, u32),
) {
    for visit in document.walk(root) {
        let next = first + records.len() as SIndex;
        match visit {
            Visit::Enter(node) => {
                records.push(Record { name: document.name(node), e_index: 0, level, parent, node });
                (parent, level) = (next, level + 1);
            }
            Visit::Leave(_) => {
                let record = &mut records[(parent - first) as usize];
                record.e_index = next - 1;
                (parent, level) = (record.parent, record.level);
            }
        }
    }
}

impl Index<SIndex> for Storage {
    type Output = Record;

    #[inline]
    fn index(&self, s_index: SIndex) -> &Record {
        &self.0[s_index as usize]
    }
}

impl HeapSize for Storage {
    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }
}
