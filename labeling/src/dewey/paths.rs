//! Giving out and shifting Dewey labels, under any rule for choosing ordinals.

use twiglab_model::document::Visit;
use twiglab_model::{Document, HeapSize, MethodError, NodeId, Work};

use super::{DeweyLabel, code};
use crate::storage::Arena;
use crate::tags::{parent_of, tags};

/// A node's previous sibling and its ordinal, if it has one.
pub(crate) type Left = Option<(NodeId, u64)>;

/// The Dewey labels of a document. Where a method takes a `rule`, that gives the least ordinal
/// that a node may have, given what is to its left.
#[derive(Clone, Debug)]
pub(crate) struct Paths(Arena);

impl Paths {
    pub(crate) fn build(
        document: &Document,
        rule: impl Fn(NodeId, Left) -> u64,
        work: &mut Work,
    ) -> Result<Self, MethodError> {
        let mut paths = Self(Arena::new(document.id_bound()));
        paths.label(document, NodeId::DOCUMENT, None, rule, work)?;
        paths.0.seal();
        Ok(paths)
    }

    #[inline]
    pub(crate) fn get(&self, node: NodeId) -> DeweyLabel<'_> {
        DeweyLabel(self.0.get(node.index()))
    }

    /// The last component of a node's label.
    fn ordinal(&self, document: &Document, node: NodeId) -> u64 {
        let above = self.get(parent_of(document, node)).0.len();
        code::decode(&self.get(node).0[above..])
    }

    /// Labels a subtree. Returns how many of its nodes had another label before.
    fn label(
        &mut self,
        document: &Document,
        root: NodeId,
        mut left: Left,
        rule: impl Fn(NodeId, Left) -> u64,
        work: &mut Work,
    ) -> Result<u64, MethodError> {
        let mut path = self.get(parent_of(document, root)).0.to_vec();
        let (mut open, mut changed) = (Vec::new(), 0);
        for (tag, _) in tags(document, root, 0) {
            match tag {
                Visit::Enter(node) => {
                    let ordinal = rule(node, left.take());
                    open.push((path.len(), ordinal));
                    code::encode(ordinal, &mut path);
                    let old = self.get(node).0;
                    changed += u64::from(!old.is_empty() && old != path);
                    self.0.set(node.index(), &path, work)?;
                }
                Visit::Leave(node) => {
                    let (length, ordinal) = open.pop().unwrap_or_default();
                    path.truncate(length);
                    left = Some((node, ordinal));
                }
            }
        }
        Ok(changed)
    }

    /// Labels all that is inside these elements again. Returns how many labels that changed.
    pub(crate) fn relabel_inside(
        &mut self,
        document: &Document,
        mut elements: Vec<NodeId>,
        rule: impl Fn(NodeId, Left) -> u64,
        work: &mut Work,
    ) -> Result<u64, MethodError> {
        self.0.cover(document.id_bound());
        elements.sort_by_key(|&element| self.get(element));
        elements.dedup_by(|inner, outer| self.get(*outer).is_prefix_of(self.get(*inner)));
        let mut touched = 0;
        for element in elements {
            let own = self.ordinal(document, element);
            let rule = |node, left| if node == element { own } else { rule(node, left) };
            touched += self.label(document, element, None, rule, work)?;
        }
        self.0.collect_garbage();
        Ok(touched)
    }

    /// Labels a new subtree, and moves its following siblings up until one is out of the way.
    /// Returns how many labels that changed.
    pub(crate) fn insert(
        &mut self,
        document: &Document,
        root: NodeId,
        rule: impl Fn(NodeId, Left) -> u64,
        work: &mut Work,
    ) -> Result<u64, MethodError> {
        self.0.cover(document.id_bound());
        let left = document.previous_sibling(root).map(|node| (node, self.ordinal(document, node)));
        self.label(document, root, left, &rule, work)?;

        let (mut last, mut touched) = ((root, self.ordinal(document, root)), 0);
        while let Some(sibling) = document.next_sibling(last.0) {
            let least = rule(sibling, Some(last));
            if self.ordinal(document, sibling) >= least {
                break;
            }
            touched += self.renumber(document, sibling, least, work)?;
            last = (sibling, least);
        }
        self.0.collect_garbage();
        Ok(touched)
    }

    /// Gives `root` another ordinal, in every label of its subtree. Returns how many those are.
    fn renumber(
        &mut self,
        document: &Document,
        root: NodeId,
        ordinal: u64,
        work: &mut Work,
    ) -> Result<u64, MethodError> {
        let old = self.get(parent_of(document, root)).0.len()..self.get(root).0.len();
        let mut new = Vec::new();
        code::encode(ordinal, &mut new);
        let (mut count, mut path) = (0, Vec::new());
        for node in document.subtree(root) {
            if new.len() == old.len() {
                self.0.get_mut(node.index())[old.clone()].copy_from_slice(&new);
            } else {
                self.get(node).0.clone_into(&mut path);
                path.splice(old.clone(), new.iter().copied());
                self.0.set(node.index(), &path, work)?;
            }
            count += 1;
        }
        work.tick(count)?;
        Ok(count as u64)
    }

    pub(crate) fn delete(&mut self, document: &Document, root: NodeId) {
        self.0.forget(document, root);
    }
}

impl HeapSize for Paths {
    fn heap_bytes(&self) -> usize {
        self.0.heap_bytes()
    }

    fn upkeep_bytes(&self) -> usize {
        self.0.upkeep_bytes()
    }
}
